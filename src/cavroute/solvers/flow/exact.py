"""Convex min-cost flow by successive shortest paths, with scaling in the step size.

Vehicles move in platoons of `step`, which halves down to one. Each phase settles every link at the
flow that its potentials ask for, which leaves some nodes with too many vehicles or too few, and
then sends these along shortest paths. A search stops at the first node that can help, so its work
stays near the disturbance. No link is ever expanded into one arc for each vehicle.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cavroute.base.arrays import Ints
from cavroute.base.jit import inline, inner, kernel
from cavroute.solvers.flow.certificate import certify
from cavroute.solvers.flow.heap import ENTRY, pop, push
from cavroute.solvers.flow.initial import electric_current, shortest_paths
from cavroute.solvers.flow.problem import Prices, Problem, imbalance, less, slope

FIRST_PLATOONS = 8  # the largest flow starts as at most this many: a phase costs several searches

# What a search knows of a node: how far it is, the arc that led there, and which search saw it.
LABEL = np.dtype([("distance", "c16"), ("seen", "i8"), ("arc", "u4")], align=True)


class Work(NamedTuple):
    flow: Ints
    potential: Prices
    excess: Ints
    leaving: Prices  # for each arc, the price by the vehicle of one more platoon out of its node
    arriving: Prices  # and of one into it
    labels: Any
    heap: Any
    reached: Any  # the nodes whose distance a search is sure of, in order


@kernel
def solve(problem: Problem, flow: Ints, potential: Prices, warm: bool) -> bool:
    """Make `flow` optimal, in place, and return the certificate's verdict on it.

    It starts at zero or, if `warm`, as the optimum from before some closures.
    """
    if warm:
        largest = _empty_closed_links(problem, flow)
    elif electric_current(problem, flow, potential):
        largest = 0
    else:
        largest = shortest_paths(problem, flow, potential)
    nodes, arcs = len(potential), len(problem.arcs)
    work = Work(
        flow,
        potential,
        imbalance(problem, flow),
        np.empty(arcs, np.complex128),
        np.empty(arcs, np.complex128),
        np.zeros(nodes, LABEL),
        np.empty(arcs + 1, ENTRY),
        np.empty(nodes, np.uint32),
    )
    step, search = 1, 1
    while FIRST_PLATOONS * step <= largest:
        step *= 2
    while step:
        _settle_links(problem, work, step)
        # Sending first fills most gaps too, and a search that fetches tends to go far.
        search = _balance_nodes(problem, work, step, search)
        search = _balance_nodes(problem, work, -step, search)
        step //= 2
    return certify(problem, flow, potential)


@inner
def _empty_closed_links(problem: Problem, flow: Ints) -> int:
    """Returns the largest flow that one of them had."""
    largest = 0
    for link in range(len(flow)):
        if not problem.allowed[link, 0 if flow[link] > 0 else 1]:
            largest, flow[link] = max(largest, abs(flow[link])), 0
    return largest


@inner
def _settle_links(problem: Problem, work: Work, step: int) -> None:
    """Move platoons until no link gains from another, whatever that does to the nodes."""
    for link in range(len(work.flow)):
        ends = problem.links[link]
        drop = work.potential[ends.tail] - work.potential[ends.head]
        while True:
            more, fewer = _reprice(problem, work, link, step)
            if less(more, drop):
                _move(problem, work, link, step)
            elif less(fewer, -drop):
                _move(problem, work, link, -step)
            else:
                break


@inner
def _balance_nodes(problem: Problem, work: Work, platoon: int, search: int) -> int:
    """Send off all spare platoons or, if negative, fetch all missing ones.

    Returns the next unused search number.
    """
    for node in range(len(work.excess)):
        while _has(work.excess[node], platoon) and not problem.sink[node]:
            end = _search(problem, work, node, platoon, search)
            search += 2
            if end < 0:
                break  # smaller platoons may get through
            while end != node:
                arc = problem.arcs[work.labels[end].arc]
                _move(problem, work, arc.link, arc.sign * platoon)
                _reprice(problem, work, arc.link, abs(platoon))
                end = problem.arcs[arc.twin].to
    return search


@inner
def _search(problem: Problem, work: Work, start: int, platoon: int, search: int) -> int:
    """Dijkstra to the nearest node that takes `platoon` (gives it, if negative), or −1.

    Potentials then shift so that the path is level. Labels carry `search` once seen, and
    `search + 1` once sure, so that none is ever cleared.
    """
    labels, potential, reached = work.labels, work.potential, work.reached
    fares, sign = (work.leaving, 1.0) if platoon > 0 else (work.arriving, -1.0)
    labels[start].distance, labels[start].seen, reached[0] = 0j, search + 1, start
    visited, count, size = 0, 1, 0
    while True:
        while visited == count:
            if size == 0:
                return -1
            node = pop(work.heap, size)
            size -= 1
            if labels[node].seen == search:
                labels[node].seen, reached[count] = search + 1, node
                count += 1
        node = reached[visited]
        here = labels[node].distance
        if problem.sink[node] or _has(work.excess[node], -platoon):
            break
        visited += 1
        for index in range(problem.first[node], problem.first[node + 1]):
            fare, to = fares[index], problem.arcs[index].to
            label = labels[to]
            if fare.real == math.inf or label.seen > search:
                continue
            reduced = fare + _times(sign, potential[to] - potential[node])
            if reduced == 0:  # as near as this node, so it can skip the heap
                label.distance, label.arc, label.seen, reached[count] = here, index, search + 1, to
                count += 1
            elif label.seen < search or less(here + reduced, label.distance):
                label.distance, label.arc, label.seen = here + reduced, index, search
                push(work.heap, size, here + reduced, to)
                size += 1
    for nearer in reached[:visited]:
        potential[nearer] += _times(sign, here - labels[nearer].distance)
    return node


@inline
def _has(excess: int, platoon: int) -> bool:
    return excess >= platoon if platoon > 0 else excess <= platoon


@inline
def _times(sign: float, price: complex) -> complex:
    return complex(sign * price.real, sign * price.imag)


@inline
def _move(problem: Problem, work: Work, link: int, vehicles: int) -> None:
    work.flow[link] += vehicles
    work.excess[problem.links[link].tail] -= vehicles
    work.excess[problem.links[link].head] += vehicles


@inline
def _reprice(problem: Problem, work: Work, link: int, step: int) -> tuple[complex, complex]:
    """Price a platoon more and a platoon fewer, each by its middle vehicle if its last fits."""
    flow = work.flow[link]
    more = slope(problem, link, flow + step - 1)
    fewer = -slope(problem, link, flow - step)
    if step > 1 and more.real < math.inf:
        more = slope(problem, link, flow + step // 2)
    if step > 1 and fewer.real < math.inf:
        fewer = -slope(problem, link, flow - step // 2)
    out = problem.links[link].arc
    back = problem.arcs[out].twin
    work.leaving[out] = work.arriving[back] = more
    work.leaving[back] = work.arriving[out] = fewer
    return more, fewer
