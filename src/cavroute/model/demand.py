"""Demand in whole vehicles by origin."""

from array import array
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from cavroute.base.arrays import Ints
from cavroute.base.checks import whole
from cavroute.base.errors import InputError
from cavroute.model.network import Network

MAX_VEHICLES = 100_000_000


def as_mapping(demand: Any) -> dict[Any, Any]:
    """A copy of a mapping, a pandas Series or a list of (key, amount), where no key repeats."""
    if type(demand) is dict or isinstance(demand, Mapping):
        return dict(demand)
    if hasattr(demand, "columns"):
        raise InputError("demand is a table; read it with read_demand or read_trips first")
    try:
        items = list(demand.items() if hasattr(demand, "items") else demand)
        if any(isinstance(item, str | bytes) for item in items):
            raise TypeError
        mapping = dict(items)
    except (TypeError, ValueError):
        raise InputError(
            f"demand is a {type(demand).__name__}; it must be a mapping {{origin: vehicles}} or "
            "{(origin, destination): trips}, as read_demand and read_trips return"
        ) from None
    if len(mapping) < len(items):
        ((repeated, _),) = Counter(key for key, _ in items).most_common(1)
        raise InputError(f"the demand names {repeated!r} more than once; add its amounts up")
    return mapping


def supply_of(network: Network, demand: Mapping[Any, Any]) -> tuple[Ints, int]:
    """The vehicles at each node, and their number."""
    supply, positions = array("Q", [0]) * len(network.nodes), network._positions
    try:
        if set(map(type, demand.values())) != {int}:
            raise TypeError
        for node, count in demand.items():
            supply[positions[node]] = count  # the quickest check of a name and a plain count
    except (KeyError, TypeError, OverflowError):
        for node, count in demand.items():
            supply[_origin(network, node)] = _within_limit(whole(f"the demand at {node!r}", count))
    return np.frombuffer(supply, np.int64), _within_limit(sum(supply))


def _origin(network: Network, node: Hashable) -> int:
    known = network._positions
    if node not in known and isinstance(node, tuple) and all(end in known for end in node):
        raise InputError(f"the demand names the pair {node!r}: for a matrix, give no destinations")
    return network.position(node)


def _within_limit(vehicles: int) -> int:
    if vehicles > MAX_VEHICLES:
        raise InputError(f"there are {vehicles:,} vehicles; the limit is {MAX_VEHICLES:,}")
    return vehicles
