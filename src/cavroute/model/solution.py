"""Traffic on a network, and what it costs."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import NDArray

from cavroute.base.arrays import Flags
from cavroute.model.costs import Cost
from cavroute.model.network import Network


class Setting(NamedTuple):
    """All that stays the same when links close."""

    network: Network
    cost: Cost
    demand: dict[Hashable, int]
    destinations: tuple[Hashable, ...]


@dataclass(eq=False, repr=False, slots=True)
class Solution:
    """The traffic on every link, from `optimize`, `measured` or `divert`.

    `flow` is negative against a two-way link's direction, and `closed` flags the closed links.
    `total_cost` is summed over links, without any tie-break or penalty. `stranded` holds the
    vehicles, by origin, that have no way to a destination; they add nothing to the cost.
    `certified` says that the flow is proven optimal for what it was asked to minimise.
    `repaired` says that the cavity solver gave up after `sweeps` and the exact one finished.
    """

    setting: Setting
    flow: NDArray[Any]
    closed: Flags
    total_cost: float
    stranded: dict[Any, Any]
    certified: bool
    restart: Any  # what the solver resumes from; only the routing that made it looks inside
    repaired: bool = False
    sweeps: int = 0

    def __post_init__(self) -> None:
        self.flow.setflags(write=False)
        self.closed.setflags(write=False)

    def __repr__(self) -> str:
        routed = sum(self.setting.demand.values()) - sum(self.stranded.values())
        return f"<Solution: {routed:,} vehicles at a cost of {self.total_cost:g}>"

    @property
    def network(self) -> Network:
        return self.setting.network

    @property
    def cost(self) -> Cost:
        return self.setting.cost

    @property
    def demand(self) -> dict[Hashable, int]:
        return dict(self.setting.demand)

    @property
    def destinations(self) -> tuple[Hashable, ...]:
        return self.setting.destinations
