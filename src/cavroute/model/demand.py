"""Demand in whole vehicles by origin."""

from array import array
from collections.abc import Hashable

import numpy as np

from cavroute.base.arrays import Ints
from cavroute.base.errors import InputError
from cavroute.model.network import Network

MAX_VEHICLES = 100_000_000


def supply_of(network: Network, demand: dict[Hashable, int]) -> tuple[Ints, int]:
    """The vehicles at each node, and their number."""
    supply, positions = array("Q", [0]) * len(network.nodes), network._positions
    for node, count in demand.items():
        try:
            supply[positions[node]] = count  # the quickest check of a name and a plain count
        except (KeyError, TypeError, OverflowError):
            whole = _whole(count, f"the demand at {node!r}")
            supply[network.position(node)] = _within_limit(whole)
    return np.frombuffer(supply, np.int64), _within_limit(sum(supply))


def _within_limit(vehicles: int) -> int:
    if vehicles > MAX_VEHICLES:
        raise InputError(f"there are {vehicles:,} vehicles; the limit is {MAX_VEHICLES:,}")
    return vehicles


def _whole(count: float, what: str) -> int:
    try:
        if count >= 0 and count == int(count):
            return int(count)
    except (TypeError, OverflowError):
        pass
    raise InputError(f"{what} is {count!r}; it must be a whole number, zero or more")
