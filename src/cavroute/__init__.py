"""Optimally coordinated traffic diversion.

The names in `__all__` are the whole public interface. They are imported on first use, so that
`cavroute --help` does not wait for Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cavroute.costs import BPRCost, ConvexCost, PowerCost
    from cavroute.diversion import divert, measured, optimize
    from cavroute.errors import InputError
    from cavroute.formats.networks import read_network
    from cavroute.formats.traffic import read_demand, read_flows
    from cavroute.network import Network
    from cavroute.ranking import rank_links
    from cavroute.routes import RouteChange, route_changes
    from cavroute.solution import Solution
    from cavroute.study.records import load_records

__version__ = "0.1.0"

__all__ = [
    "BPRCost",
    "ConvexCost",
    "InputError",
    "Network",
    "PowerCost",
    "RouteChange",
    "Solution",
    "divert",
    "load_records",
    "measured",
    "optimize",
    "rank_links",
    "read_demand",
    "read_flows",
    "read_network",
    "route_changes",
]

_HOMES = {
    "BPRCost": "costs",
    "ConvexCost": "costs",
    "InputError": "errors",
    "Network": "network",
    "PowerCost": "costs",
    "RouteChange": "routes",
    "Solution": "solution",
    "divert": "diversion",
    "load_records": "study.records",
    "measured": "diversion",
    "optimize": "diversion",
    "rank_links": "ranking",
    "read_demand": "formats.traffic",
    "read_flows": "formats.traffic",
    "read_network": "formats.networks",
    "route_changes": "routes",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cavroute' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"cavroute.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
