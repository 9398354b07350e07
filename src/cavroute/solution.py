"""Traffic on a network, and what it costs."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cavroute.costs import Cost
from cavroute.network import Network
from cavroute.solvers import Answer
from cavroute.solvers.pose import polynomial_cost
from cavroute.solvers.problem import Flags, Floats, Ints, Problem


class Setting(NamedTuple):
    """All that stays the same when links close."""

    network: Network
    cost: Cost
    demand: dict[Hashable, int]
    destinations: tuple[Hashable, ...]
    intact: Problem
    values: Floats  # the costs of a ConvexCost
    measured: bool = False  # traffic began as measured flows, so ties go to the least change


@dataclass(eq=False, repr=False, slots=True)
class Solution:
    """Whole vehicles on every link, from `optimize`, `measured` or `divert`.

    `flow` is negative against a two-way link's direction, and `closed` flags the closed links.
    `certified` says that the flow is proven optimal for what it was asked to minimise.
    `repaired` says that the cavity solver gave up after `sweeps` and the exact one finished.
    """

    flow: Ints
    closed: Flags
    certified: bool
    repaired: bool
    sweeps: int
    _setting: Setting
    _routed: Ints  # the vehicles at each node that have a way to a destination
    _optimum: Answer | None = field(default=None)  # a warm start, if this is the least cost

    def __post_init__(self) -> None:
        self.flow.setflags(write=False)
        self.closed.setflags(write=False)

    def __repr__(self) -> str:
        return f"<Solution: {self._routed.sum():,} vehicles at a cost of {self.total_cost:g}>"

    @property
    def network(self) -> Network:
        return self._setting.network

    @property
    def cost(self) -> Cost:
        return self._setting.cost

    @property
    def demand(self) -> dict[Hashable, int]:
        return dict(self._setting.demand)

    @property
    def destinations(self) -> tuple[Hashable, ...]:
        return self._setting.destinations

    @property
    def total_cost(self) -> float:
        """Summed over links, without any tie-break or penalty. Stranded vehicles add nothing."""
        values = self._setting.values
        if len(values):
            return float(values[np.arange(len(values)), values.shape[1] // 2 + self.flow].sum())
        return polynomial_cost(self._setting.intact.links, self.flow)

    @property
    def stranded(self) -> dict[Hashable, int]:
        """The vehicles, by origin, that have no way to a destination."""
        left = self._setting.intact.supply - self._routed
        return {self.network.nodes[node]: int(left[node]) for node in left.nonzero()[0]}
