"""Optimal traffic on an intact network, and its diversion when links close."""

import math
from array import array
from collections.abc import Hashable, Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from cavroute.costs import Cost, Terms, default_cost
from cavroute.errors import InputError
from cavroute.network import Network
from cavroute.routes import flow_avoiding
from cavroute.solution import Setting, Solution
from cavroute.solvers import Answer, solve
from cavroute.solvers.pose import (
    pose,
    with_change_penalty,
    with_closures,
    with_one_sink,
)
from cavroute.solvers.problem import Flags, Ints, Problem, imbalance

MAX_VEHICLES = 100_000_000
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
    closed = np.zeros(len(network.tail), np.bool_)
    return least_cost(setting, closed, solver)


def measured(
    network: Network,
    flow: ArrayLike,
    demand: Mapping[Hashable, int],
    destinations: Iterable[Hashable],
    cost: Cost | None = None,
) -> Solution:
    """Traffic as it was counted on each link, to divert from. It need not be optimal."""
    counts = _whole_flows(network, flow)
    setting = _setting(network, demand, destinations, cost, int(abs(counts).sum()))
    closed = np.zeros(len(counts), np.bool_)
    problem = with_closures(setting.intact, closed)
    excess = imbalance(problem, counts)
    (faults,) = np.where(problem.sink, excess < 0, excess != 0).nonzero()
    if len(faults):
        lines = [
            f"{network.nodes[node]!r}: {abs(excess[node])} more "
            + ("arrive or start than leave" if excess[node] > 0 else "leave than arrive or start")
            for node in faults[:20]
        ] + [f"and {len(faults) - 20} more"] * (len(faults) > 20)
        raise InputError("\n  ".join(["the flows do not balance at these nodes:", *lines]))
    setting = setting._replace(measured=True)
    return Solution(counts, closed, False, False, 0, setting, problem.supply)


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
    setting = before._setting
    shut = _closures(before, closed, closed_links)
    ties = least_change_ties or setting.measured
    if objective == "cost" and not change_penalty and not ties:
        return least_cost(setting, shut, solver, before._optimum)

    problem = with_closures(_priced(setting, objective), shut)
    routed = problem.supply
    if objective == "detour":
        kept = flow_avoiding(before, shut)
        displaced = np.where(problem.sink, 0, imbalance(problem, kept))
        detours = solve(problem._replace(supply=displaced), solver)
        flow = kept + detours.flow
        return Solution(flow, shut, True, detours.repaired, detours.sweeps, setting, routed)
    if objective == "change":
        problem = with_one_sink(with_change_penalty(problem, before.flow, 1.0, False))
    elif change_penalty or ties:
        problem = with_one_sink(with_change_penalty(problem, before.flow, change_penalty, ties))
    answer = solve(problem, solver)
    flow = answer.flow[: len(shut)]
    return Solution(flow, shut, True, answer.repaired, answer.sweeps, setting, routed)


def least_cost(
    setting: Setting, closed: Flags, solver: str, start: Answer | None = None
) -> Solution:
    """The optimum with these links closed, from that with fewer closed if it is given."""
    problem = with_closures(setting.intact, closed)
    routed = problem.supply
    if len(problem.table):
        problem = with_one_sink(problem)
    if start and start.problem.scale != problem.scale:
        problem = problem._replace(scale=start.problem.scale)
    answer = solve(problem, solver, start)
    flow = answer.flow[: len(closed)]
    return Solution(flow, closed, True, answer.repaired, answer.sweeps, setting, routed, answer)


def _priced(setting: Setting, objective: str) -> Problem:
    """The intact problem at the prices that an objective goes by."""
    network, intact = setting.network, setting.intact
    if objective == "cost":
        return intact
    terms = Terms() if objective == "change" else Terms(linear=setting.cost._free_flow(network))
    return pose(network, terms, intact.supply, intact.sink, intact.most)


def _setting(
    network: Network,
    demand: Mapping[Hashable, int],
    destinations: Iterable[Hashable],
    cost: Cost | None,
    counted: int = 0,
) -> Setting:
    if isinstance(destinations, str):
        raise InputError(f"destinations must be a list of nodes, such as [{destinations!r}]")
    goals = tuple(dict.fromkeys(destinations))
    if not goals:
        raise InputError("there is no destination")
    sink = np.zeros(len(network.nodes), np.bool_)
    for goal in goals:
        sink[network.position(goal)] = True
    demand = dict(demand)
    supply, vehicles = _supply(network, demand)
    cost = default_cost(network) if cost is None else cost
    most = vehicles + counted + 1
    terms = cost._terms(network, most)
    intact = pose(network, terms, supply, sink, most)
    return Setting(network, cost, demand, goals, intact, terms.values)


def _supply(network: Network, demand: dict[Hashable, int]) -> tuple[Ints, int]:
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


def _whole_flows(network: Network, flow: ArrayLike) -> Ints:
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


def _closures(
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
