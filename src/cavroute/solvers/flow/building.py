"""From a network, its costs and its traffic to the arrays that the solvers take."""

from typing import Any

import numpy as np

from cavroute.base.arrays import Flags, Floats, Ints
from cavroute.base.jit import kernel
from cavroute.base.routines import routine
from cavroute.model.costs import NO_TABLE, Terms
from cavroute.model.network import Network
from cavroute.solvers.flow.precision import Survey, survey, units
from cavroute.solvers.flow.problem import LINK, PRIORITY_UNITS, Problem
from cavroute.solvers.flow.topology import Nodes, connect, hops_to

SHORT_PRIORITIES = 10_000  # priorities of four decimal places were written down, and tend to tie
SCRAMBLE = 48_271, 2**31 - 1  # Park and Miller's multiplier and modulus


def build(network: Network, terms: Terms, supply: Ints, sink: Flags, most: int) -> Problem:
    """The problem of an intact network."""
    links = np.zeros(len(network.tail), LINK)
    links["linear"], links["weight"], links["power"] = terms.linear, terms.weight, terms.power
    roads = network.tail, network.head, network.oneway, network.priority, network.through
    table = _slopes(terms.values) if len(terms.values) else NO_TABLE
    first, arcs, allowed, sizes = _join(roads, sink, links, table)
    return Problem(first, arcs, links, table, allowed, supply, sink, most, *units(sizes, table))


def with_selfish_drivers(problem: Problem, values: Floats) -> Problem:
    """Price each vehicle at what it pays itself: its equal share of the link's cost."""
    if len(values):
        reach = values.shape[1] // 2
        flows = np.r_[-reach:0, 1 : reach + 1]
        shares = (values[:, reach + flows] - values[:, [reach]]) / flows
        table = np.ascontiguousarray(np.maximum.accumulate(shares, axis=1))
        problem = _with_costs(problem, problem.links, table)
    return problem._replace(selfish=True)


def with_limits(problem: Problem, costs: Floats, driving: Ints | None = None) -> Problem:
    """Keep within the hard limits in this table of `costs`, beside the traffic `driving` now."""
    limits = np.where(np.isinf(costs), costs, 0.0)
    if driving is not None:
        places = np.arange(limits.shape[1])
        shifted = np.clip(places + driving[:, None], 0, places[-1])
        limits = np.take_along_axis(limits, shifted, axis=1)
        # Traffic that is over a limit already is not for these vehicles to mend.
        limits[(limits > 0) == (places < problem.most)] = 0
    return problem._replace(table=limits)


def with_change_penalty(problem: Problem, base: Ints, penalty: float, ties: bool) -> Problem:
    """Add penalty·Σ|x − base| to the cost. If `ties`, least change outranks the priorities."""
    links = problem.links.copy()
    links["base"], links["penalty"] = base, complex(penalty, PRIORITY_UNITS * ties)
    if ties:
        # One vehicle's change must outweigh the priorities of the longest cycle.
        links["priority"] = np.ceil(links["priority"] / len(problem.sink))
    return _with_costs(problem, links, problem.table)


def with_one_sink(problem: Problem) -> Problem:
    """Join the sinks to a new one by free one-way links, so that none can send more than it got.

    That matters only where a link can gain from more traffic, as under a penalty on change.
    """
    (sinks,) = problem.sink.nonzero()
    nodes = len(problem.sink)
    if len(sinks) == 1:
        return problem
    exits = np.zeros(len(sinks), LINK)
    exits["tail"], exits["head"] = sinks, nodes
    links = np.concatenate([problem.links, exits], dtype=LINK)
    first, arcs = connect(nodes + 1, links["tail"].copy(), links["head"].copy())
    links["arc"][arcs["link"][arcs["sign"] > 0]] = (arcs["sign"] > 0).nonzero()[0]
    return problem._replace(
        first=first,
        arcs=arcs,
        links=links,
        allowed=np.concatenate([problem.allowed, [[True, False]] * len(sinks)]),
        supply=np.append(problem.supply, 0),
        sink=np.arange(nodes + 1) == nodes,
    )


def with_closures(problem: Problem, closed: Flags) -> Problem:
    """The problem without these links, and without the vehicles that then reach no sink."""
    first, arcs, links, table, allowed, supply, sink, *rest = problem
    allowed, routed = allowed.copy(), supply.copy()
    if _close(first, arcs, sink, closed, allowed, routed):
        supply = routed
    return Problem(first, arcs, links, table, allowed, supply, sink, *rest)  # type: ignore[arg-type]


def _with_costs(problem: Problem, links: Any, table: Floats) -> Problem:
    scale, least, whole = units(survey(links, table), table)
    return problem._replace(links=links, table=table, scale=scale, least_scale=least, whole=whole)


@kernel
def _close(
    first: Nodes, arcs: Any, sink: Flags, closed: Flags, allowed: Flags, supply: Ints
) -> bool:
    """Returns whether any vehicle is stranded."""
    for link in range(len(closed)):
        if closed[link]:
            allowed[link, 0] = allowed[link, 1] = False
    hops, stranded = hops_to(first, arcs, allowed, sink), False
    for node in range(len(supply)):
        if hops[node] < 0 and supply[node]:
            supply[node], stranded = 0, True
    return stranded


@kernel
def _join(roads: tuple, sink: Flags, links: Any, table: Floats) -> tuple[Nodes, Any, Flags, Survey]:
    """`first`, `arcs`, `allowed` and the survey. Fills in the links' ends and priorities."""
    tail, head, oneway, priority, through = roads
    first, arcs = connect(len(sink), tail, head)
    allowed = np.empty((len(tail), 2), np.bool_)
    for index in range(len(arcs)):
        link, to, forward = arcs[index].link, arcs[index].to, arcs[index].sign > 0
        # Zones are origins and destinations only, so links into other zones are barred.
        allowed[link, 0 if forward else 1] = (through[to] or sink[to]) and (
            forward or not oneway[link]
        )
        if forward:
            links[link].tail, links[link].head, links[link].arc = tail[link], head[link], index
    _set_priorities(links, priority, len(sink))
    return first, arcs, allowed, survey(links, table)


@routine
def _set_priorities(links: Any, priority: Floats, nodes: int) -> None:
    """Priorities as whole numbers above zero. Short ones leave room below to settle their ties."""
    short = True
    for link in range(len(links)):
        links[link].priority = np.floor(priority[link] * PRIORITY_UNITS) + 1
        short = (
            short
            and np.rint(priority[link] * SHORT_PRIORITIES) / SHORT_PRIORITIES == priority[link]
        )
    if short:
        spacing, draw = int(PRIORITY_UNITS / SHORT_PRIORITIES), 1
        for link in range(len(links)):
            draw = draw * SCRAMBLE[0] % SCRAMBLE[1]
            lot = 1 + draw % max(spacing // nodes, 1)
            links[link].priority = np.rint(priority[link] * SHORT_PRIORITIES) * spacing + lot


def _slopes(values: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        slopes = np.diff(values)
    beyond = np.where(np.arange(slopes.shape[1]) < slopes.shape[1] // 2, -np.inf, np.inf)
    # Rounding can dent the slopes of a straight line.
    return np.maximum.accumulate(np.where(np.isfinite(slopes), slopes, beyond), axis=1)
