"""The public functions: they check their arguments, and hand over to a solver family."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from cavroute.base.checks import flag, number, one_of, whole
from cavroute.base.errors import InputError
from cavroute.base.interrupts import interruptible
from cavroute.model.costs import Cost
from cavroute.model.demand import supply_of
from cavroute.model.network import Network
from cavroute.model.solution import Setting, Solution
from cavroute.model.trips import Pair, Trips
from cavroute.routing import arguments, matrix
from cavroute.routing.vehicles import diversion
from cavroute.solvers.flow import SOLVERS


@interruptible
def optimize(
    network: Network,
    demand: Mapping[Any, float],
    destinations: Iterable[Hashable] | None = None,
    cost: Cost | None = None,
    solver: str = "exact",
    *,
    gap: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Solution:
    """Coordinated traffic: the flow of least total cost, or system optimum.

    With `destinations`, the demand is whole vehicles by origin, which may end at any of them, and
    the answer is exact. Without, it is a matrix {(origin, destination): trips}, balanced to a
    relative `gap` of 1e-10 on `workers` threads; `progress` shows the gap falling.
    Without a `cost`, it is BPR where the network has times and capacities, else `PowerCost(2)`.
    """
    setting = arguments.setting_of(network, demand, destinations, cost)
    return _intact(setting, "cost", solver, arguments.gap_of(gap), workers, progress)


@interruptible
def equilibrium(
    network: Network,
    demand: Mapping[Any, float],
    destinations: Iterable[Hashable] | None = None,
    cost: Cost | None = None,
    solver: str = "exact",
    *,
    gap: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Solution:
    """Selfish traffic: the user equilibrium, where no driver gains by changing route alone.

    The arguments are those of `optimize`. Whole vehicles can have several equilibria, and this is
    the one of least Rosenthal potential.
    """
    setting = arguments.setting_of(network, demand, destinations, cost)
    return _intact(setting, "selfish", solver, arguments.gap_of(gap), workers, progress)


def measured(
    network: Network,
    flow: ArrayLike,
    demand: Mapping[Hashable, int],
    destinations: Iterable[Hashable],
    cost: Cost | None = None,
) -> Solution:
    """Whole vehicles as they were counted on each link, to divert from. It need not be optimal."""
    arguments.refuse_for_matrix({"a measured start": destinations is None})
    setting = arguments.setting_of(network, demand, destinations, cost)
    counts = arguments.whole_flows(network, flow)
    return diversion.measured(setting, *supply_of(network, setting.demand), counts)


@interruptible
def divert(
    before: Solution,
    closed: Iterable[Pair] = (),
    solver: str = "exact",
    *,
    closed_links: Iterable[Hashable] = (),
    reduced: Mapping[Pair, float] | None = None,
    objective: str | None = None,
    change_penalty: float = 0.0,
    least_change_ties: bool = False,
    gap: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Solution:
    """The traffic once links close: all those between each pair of nodes, and those given by id.

    `closed_links` may also be a flag for each link. `reduced` leaves the links between each pair
    of nodes that share of their full capacity. What was closed or reduced in `before` stays so.

    The objective is `selfish` after an equilibrium and otherwise `cost`, unless it is given:
      cost      least cost, plus `change_penalty` for each unit of Σ|ΔI|;
      selfish   the user equilibrium;
      change    least Σ|ΔI|;
      shortest  blind to congestion: everyone takes the shortest path on empty roads;
      detour    blind to congestion: only those who used a closed link do.
    Ties go to the least change after measured flows, or with `least_change_ties`.
    A trip matrix takes the first two, without a penalty, and by default the `gap` of `before`.
    """
    arguments.check_solution(before)
    one_of("solver", solver, SOLVERS)
    objective, gap = arguments.objective_after(before, objective), arguments.gap_after(before, gap)
    penalty = number("the change penalty", change_penalty)
    ties = flag("least_change_ties", least_change_ties)
    if penalty and objective != "cost":
        raise InputError(f"a change penalty goes with the objective 'cost', not {objective!r}")
    closure = arguments.closure_of(before.network, closed, closed_links, reduced)
    shut, share = arguments.after_closure(before, closure)
    if before.destinations:
        return diversion.divert(before, shut, objective, solver, penalty, ties, share)
    arguments.check_matrix_options(solver, objective, penalty, ties)
    selfish, effort = objective == "selfish", _effort(workers, progress)
    if not closure.roads and (objective, gap) == (before.objective, before.gap_asked):
        return before  # nothing changes, and a copy of a city's routes is large
    return matrix.divert(before, shut, share, selfish=selfish, gap=gap, **effort)


def _intact(
    setting: Setting, objective: str, solver: str, gap: float, workers: int | None, progress: bool
) -> Solution:
    network, cost, demand, _ = setting
    one_of("solver", solver, SOLVERS)
    if not isinstance(demand, Trips):
        return diversion.optimize(setting, *supply_of(network, demand), solver, objective)
    arguments.check_matrix_options(solver)
    selfish, effort = objective == "selfish", _effort(workers, progress)
    return matrix.assign(network, demand, cost, selfish=selfish, gap=gap, **effort)


def _effort(workers: int | None, progress: bool) -> dict[str, Any]:
    threads = None if workers is None else whole("workers", workers, least=1)
    return {"workers": threads, "progress": flag("progress", progress)}
