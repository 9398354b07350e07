"""Optimal traffic on an intact network, and its diversion when links close."""

import numpy as np

from cavroute.base.arrays import Flags, Floats, Ints
from cavroute.base.errors import InputError
from cavroute.model.costs import BPRCost, Terms
from cavroute.model.solution import Setting, Solution
from cavroute.routing.vehicles.routes import flow_avoiding
from cavroute.routing.vehicles.state import Basis, Restart, solution_of
from cavroute.solvers.flow import Answer, NoRoom, solve
from cavroute.solvers.flow.building import (
    build,
    with_change_penalty,
    with_closures,
    with_limits,
    with_one_sink,
    with_selfish_drivers,
)
from cavroute.solvers.flow.problem import Problem, imbalance

__all__ = ["NoRoom", "divert", "measured", "optimize", "optimum_of", "problem_of"]


def optimize(
    setting: Setting, supply: Ints, vehicles: int, solver: str, objective: str = "cost"
) -> Solution:
    """The intact optimum. `supply` holds the vehicles at each node, and `vehicles` their sum."""
    closed = setting.network.barred.copy()
    return _settled(_basis(setting, supply, vehicles), closed, objective, solver)


def measured(setting: Setting, supply: Ints, vehicles: int, counts: Ints) -> Solution:
    """Counted flows as a solution, if they balance with the supply."""
    network = setting.network
    basis = _basis(setting, supply, vehicles + int(abs(counts).sum()))._replace(measured=True)
    closed = network.barred.copy()
    if counts[closed].any():
        link = int((closed & (counts != 0)).argmax())
        raise InputError(f"{network.describe(link)} has a flow, but vehicles may not use it")
    problem = with_closures(basis.intact, closed)
    excess = imbalance(problem, counts)
    (faults,) = np.where(problem.sink, excess < 0, excess != 0).nonzero()
    if len(faults):
        lines = [
            f"{network.nodes[node]!r}: {abs(excess[node])} more "
            + ("arrive or start than leave" if excess[node] > 0 else "leave than arrive or start")
            for node in faults[:20]
        ] + [f"and {len(faults) - 20} more"] * (len(faults) > 20)
        raise InputError("\n  ".join(["the flows do not balance at these nodes:", *lines]))
    return solution_of(Restart(basis, problem.supply), counts, closed, None)


def divert(
    before: Solution,
    closed: Flags,
    objective: str,
    solver: str,
    change_penalty: float = 0.0,
    least_change_ties: bool = False,
    share: Floats | None = None,
) -> Solution:
    """The traffic with these links closed, which include those that were closed before.

    `share` is what is left of each link's full capacity; without it, that stays as it was.
    """
    basis, start = before.restart.basis, before.restart.optimum
    if share is not None:
        closed = closed | (share == 0)
        if basis.share is None or not np.array_equal(share, basis.share):
            basis = _reduced(basis, share)
    ties = least_change_ties or basis.measured
    if objective in ("cost", "selfish") and not change_penalty and not ties:
        start = start if objective == before.objective else None
        return _settled(basis, closed, objective, solver, start)

    problem = with_closures(_priced(basis, objective), closed)
    restart = Restart(basis, problem.supply)
    if objective == "detour":
        flow, detours = _detours(before, problem, closed, solver)
        return solution_of(restart, flow, closed, detours, objective)
    if objective in ("change", "shortest") and len(basis.values):
        problem = with_limits(problem, basis.intact.table)
    if objective == "change":
        problem = with_one_sink(with_change_penalty(problem, before.flow, 1.0, False))
    elif change_penalty or ties:
        problem = with_one_sink(with_change_penalty(problem, before.flow, change_penalty, ties))
    answer = solve(problem, solver)
    return solution_of(restart, answer.flow[: len(closed)], closed, answer, objective)


def _settled(
    basis: Basis, closed: Flags, objective: str, solver: str, start: Answer | None = None
) -> Solution:
    """The optimum with these links closed, from that with fewer closed if it is given."""
    problem = with_closures(_priced(basis, objective), closed)
    routed = problem.supply
    if len(problem.table):
        problem = with_one_sink(problem)
    answer = solve(problem, solver, start)
    return solution_of(
        Restart(basis, routed, answer), answer.flow[: len(closed)], closed, answer, objective
    )


def _detours(before: Solution, problem: Problem, closed: Flags, solver: str) -> tuple[Ints, Answer]:
    """The flow when only those who used a closed link move, each to a shortest path."""
    kept, costs = flow_avoiding(before, closed), before.restart.basis.intact.table
    displaced = problem._replace(supply=np.where(problem.sink, 0, imbalance(problem, kept)))
    try:
        detours = solve(with_limits(displaced, costs, kept) if len(costs) else displaced, solver)
    except NoRoom:
        # Unless nothing fits, it is those who stay that are in the way. The links then overflow.
        solve(with_limits(problem, costs), "exact")
        detours = solve(displaced, solver)
    return kept + detours.flow, detours


def optimum_of(before: Solution, objective: str) -> Solution:
    """The least cost or the equilibrium on the roads of `before`, with ties going by priority.

    Further closures restart from it, as they cannot from measured traffic.
    """
    start = before.restart.optimum if objective == before.objective else None
    basis = before.restart.basis._replace(measured=False)
    return _settled(basis, before.closed, objective, "exact", start)


def problem_of(solution: Solution) -> Problem:
    """The arrays of a solution's network, cost and closures, for timing a solver alone."""
    return with_closures(solution.restart.basis.intact, solution.closed)


def _priced(basis: Basis, objective: str) -> Problem:
    """The intact problem at the prices that an objective goes by."""
    (network, cost, *_), intact = basis.setting, basis.intact
    if objective == "cost":
        return intact
    if objective == "selfish":
        return with_selfish_drivers(intact, basis.values)
    if objective == "change":
        return build(network, Terms(), intact.supply, intact.sink, intact.most)
    times = cost._free_flow(network)
    if len(intact.table):  # a link that is barred forwards is as long as it is backwards
        back = -intact.table[:, intact.most - 1]
        times = np.where(times < np.inf, times, np.where(back < np.inf, np.maximum(back, 0), 0))
    terms = Terms(linear=times)
    return build(network, terms, intact.supply, intact.sink, intact.most)


def _reduced(basis: Basis, share: Floats) -> Basis:
    (network, cost, *_), intact = basis.setting, basis.intact
    if not isinstance(cost, BPRCost):
        raise InputError(f"only the BPR cost has a capacity to reduce, and the cost is {cost}")
    terms = cost._terms(network, intact.most).reduced(np.where(share > 0, share, 1))
    intact = build(network, terms, intact.supply, intact.sink, intact.most)
    return basis._replace(intact=intact, share=share)


def _basis(setting: Setting, supply: Ints, busiest: int) -> Basis:
    """`busiest` is the most that any link could carry."""
    network = setting.network
    sink = np.zeros(len(network.nodes), np.bool_)
    for goal in setting.destinations:
        sink[network.position(goal)] = True
    terms = setting.cost._terms(network, busiest + 1)
    return Basis(setting, build(network, terms, supply, sink, busiest + 1), terms.values)
