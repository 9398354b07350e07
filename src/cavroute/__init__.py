"""Optimally coordinated traffic diversion.

The names in `__all__` are the whole public interface. They are imported on first use, so that
`cavroute --help` does not wait for Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cavroute.errors import InputError
    from cavroute.network import Network

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Network",
]

_HOMES = {
    "InputError": "errors",
    "Network": "network",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cavroute' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"cavroute.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
