"""From a network, its costs and its traffic to the arrays that the solvers take."""

import math
from typing import Any

import numpy as np

from cavroute.base.arrays import Flags, Floats, Ints
from cavroute.base.jit import kernel
from cavroute.model.costs import NO_TABLE, Terms
from cavroute.model.network import Network
from cavroute.solvers.flow.problem import LINK, PRIORITY_UNITS, Problem, typical_cost
from cavroute.solvers.flow.topology import Nodes, connect, hops_to

DIGITS = 9  # a power of ten keeps ties between decimal lengths, such as 0.1 + 0.2 and 0.3


def build(network: Network, terms: Terms, supply: Ints, sink: Flags, most: int) -> Problem:
    """The problem of an intact network."""
    links = np.zeros(len(network.tail), LINK)
    links["linear"], links["weight"], links["power"] = terms.linear, terms.weight, terms.power
    roads = network.tail, network.head, network.oneway, network.priority, network.through
    first, arcs, allowed = _join(roads, sink, links)
    table = _slopes(terms.values) if len(terms.values) else NO_TABLE
    return Problem(first, arcs, links, table, allowed, supply, sink, most, _scale(links, table))


def with_selfish_drivers(problem: Problem, values: Floats) -> Problem:
    """Price each vehicle at what it pays itself: its equal share of the link's cost."""
    table = problem.table
    if len(values):
        reach = values.shape[1] // 2
        flows = np.r_[-reach:0, 1 : reach + 1]
        table = np.maximum.accumulate((values[:, reach + flows] - values[:, [reach]]) / flows, 1)
    return problem._replace(table=np.ascontiguousarray(table), selfish=True)


def with_change_penalty(problem: Problem, base: Ints, penalty: float, ties: bool) -> Problem:
    """Add penalty·Σ|x − base| to the cost. If `ties`, least change outranks the priorities."""
    links = problem.links.copy()
    links["base"], links["penalty"] = base, complex(penalty, PRIORITY_UNITS * ties)
    if ties:
        # One vehicle's change must outweigh the priorities of the longest cycle.
        links["priority"] = np.ceil(links["priority"] / len(problem.sink))
    return problem._replace(links=links, scale=_scale(links, problem.table))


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
    allowed, supply = problem.allowed.copy(), problem.supply.copy()
    _close(problem.first, problem.arcs, problem.sink, closed, allowed, supply)
    return problem._replace(allowed=allowed, supply=supply)


@kernel
def _close(
    first: Nodes, arcs: Any, sink: Flags, closed: Flags, allowed: Flags, supply: Ints
) -> None:
    for link in range(len(closed)):
        if closed[link]:
            allowed[link, 0] = allowed[link, 1] = False
    hops = hops_to(first, arcs, allowed, sink)
    for node in range(len(supply)):
        if hops[node] < 0:
            supply[node] = 0


@kernel
def _join(roads: tuple, sink: Flags, links: Any) -> tuple[Nodes, Any, Flags]:
    """`first`, `arcs` and `allowed`. Fills in the links' ends and priorities."""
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
            links[link].priority = np.floor(priority[link] * PRIORITY_UNITS) + 1
    return first, arcs, allowed


def _slopes(values: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        slopes = np.diff(values)
    beyond = np.where(np.arange(slopes.shape[1]) < slopes.shape[1] // 2, -np.inf, np.inf)
    # Rounding can dent the slopes of a straight line.
    return np.maximum.accumulate(np.where(np.isfinite(slopes), slopes, beyond), axis=1)


def _scale(links: Any, table: Floats) -> float:
    return 10.0 ** (DIGITS - math.floor(math.log10(typical_cost(links, table))))
