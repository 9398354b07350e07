"""The public functions: they check their arguments, and hand over to a solver family."""

import math
from collections.abc import Hashable, Iterable, Mapping

from numpy.typing import ArrayLike

from cavroute.base.errors import InputError
from cavroute.model.costs import Cost, default_cost
from cavroute.model.demand import supply_of
from cavroute.model.network import Network
from cavroute.model.solution import Setting, Solution
from cavroute.routing import arguments
from cavroute.routing.vehicles import diversion

OBJECTIVES = ("cost", "change", "shortest", "detour")


def optimize(
    network: Network,
    demand: Mapping[Hashable, int],
    destinations: Iterable[Hashable],
    cost: Cost | None = None,
    solver: str = "exact",
) -> Solution:
    """The flow of least cost that brings each node's vehicles to any of the destinations.

    Without a `cost`, it is BPR where the network has times and capacities, else `PowerCost(2)`.
    """
    setting = _setting(network, demand, destinations, cost)
    return diversion.optimize(setting, *supply_of(network, dict(demand)), solver)


def measured(
    network: Network,
    flow: ArrayLike,
    demand: Mapping[Hashable, int],
    destinations: Iterable[Hashable],
    cost: Cost | None = None,
) -> Solution:
    """Traffic as it was counted on each link, to divert from. It need not be optimal."""
    counts = arguments.whole_flows(network, flow)
    setting = _setting(network, demand, destinations, cost)
    return diversion.measured(setting, *supply_of(network, dict(demand)), counts)


def divert(
    before: Solution,
    closed: Iterable[tuple[Hashable, Hashable]] = (),
    solver: str = "exact",
    *,
    closed_links: Iterable[Hashable] = (),
    objective: str = "cost",
    change_penalty: float = 0.0,
    least_change_ties: bool = False,
) -> Solution:
    """The traffic once links close: all those between each pair of nodes, and those given by id.

    Links that were closed in `before` stay closed. The objective is one of
      cost      least cost, plus `change_penalty` for each unit of Σ|ΔI|;
      change    least Σ|ΔI|;
      shortest  uncoordinated: everyone takes the shortest path on empty roads;
      detour    uncoordinated: only those who used a closed link do.
    Ties go to the least change after measured flows, or with `least_change_ties`.
    """
    if objective not in OBJECTIVES:
        raise InputError(f"objective is {objective!r}; it must be one of {', '.join(OBJECTIVES)}")
    if not 0 <= change_penalty < math.inf:
        raise InputError(f"the change penalty is {change_penalty}; it must be zero or more")
    if change_penalty and objective != "cost":
        raise InputError(f"a change penalty goes with the objective 'cost', not {objective!r}")
    shut = arguments.closed_after(before, closed, closed_links)
    return diversion.divert(before, shut, objective, solver, change_penalty, least_change_ties)


def _setting(
    network: Network,
    demand: Mapping[Hashable, int],
    destinations: Iterable[Hashable],
    cost: Cost | None,
) -> Setting:
    cost = default_cost(network) if cost is None else cost
    return Setting(network, cost, dict(demand), arguments.destinations_of(destinations))
