"""The checks on what callers pass, and its translation from names to positions."""

from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from cavroute.base.arrays import Flags, Ints
from cavroute.base.errors import InputError
from cavroute.model.demand import MAX_VEHICLES
from cavroute.model.network import Network
from cavroute.model.solution import Solution


def destinations_of(destinations: Iterable[Hashable]) -> tuple[Hashable, ...]:
    if isinstance(destinations, str):
        raise InputError(f"destinations must be a list of nodes, such as [{destinations!r}]")
    goals = tuple(dict.fromkeys(destinations))
    if not goals:
        raise InputError("there is no destination")
    return goals


def whole_flows(network: Network, flow: ArrayLike) -> Ints:
    counts = np.asarray(flow, dtype=float)
    if counts.shape != network.tail.shape:
        raise InputError(f"there are {counts.size} flows for {len(network.tail)} links")
    for faulty, fault in (
        (counts != np.rint(counts), "is not a whole number"),
        (abs(counts) > MAX_VEHICLES, f"is past the limit of {MAX_VEHICLES:,}"),
        (network.oneway & (counts < 0), "runs against a one-way link"),
    ):
        if faulty.any():
            link = int(faulty.argmax())
            raise InputError(f"{network.describe(link)}: the flow {counts[link]:g} {fault}")
    return counts.astype(np.int64)


def closed_after(
    before: Solution, pairs: Iterable[tuple[Hashable, Hashable]], ids: Iterable[Hashable]
) -> Flags:
    network, shut = before.network, before.closed.copy()
    for pair in pairs:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"closed must be a list of pairs of nodes, but it holds {pair!r}")
        links = network.links_between(*pair)
        if not len(links):
            raise InputError(f"no link joins {pair[0]!r} and {pair[1]!r}")
        shut[links] = True
    for link_id in ids:
        shut[network.link(link_id)] = True
    return shut
