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
from cavroute.base.jit import kernel
from cavroute.base.routines import inline, routine, signed
from cavroute.solvers.flow.certificate import certify
from cavroute.solvers.flow.heap import ENTRY, pop, push
from cavroute.solvers.flow.initial import electric_current, shortest_paths
from cavroute.solvers.flow.problem import (
    EXACT,
    NEVER,
    Prices,
    Problem,
    imbalance,
    is_open,
    less,
    slope,
)

FIRST_PLATOONS = 8  # the largest flow starts as at most this many: a phase costs several searches

AFRESH = 0  # in place of a platoon: the flow is empty, and the solver chooses its own start
OPTIMAL, PAUSED, NO_ROOM, OUT_OF_RANGE, PHASE_DONE = range(5)

# What a search knows of a node: how far it is, the arc that led there, and which search saw it.
LABEL = np.dtype([("distance", "c16"), ("seen", "i8"), ("arc", "u4")], align=True)
TALLY = np.dtype([("search", "i8"), ("visits", "i8"), ("allowance", "i8")])


class Work(NamedTuple):
    flow: Ints
    potential: Prices
    excess: Ints
    leaving: Prices  # for each arc, the price by the vehicle of one more platoon out of its node
    arriving: Prices  # and of one into it
    labels: Any
    heap: Any
    reached: Any  # the nodes whose distance a search is sure of, in order
    tally: Any  # one TALLY


@kernel
def solve(
    problem: Problem, flow: Ints, potential: Prices, step: int, allowance: int
) -> tuple[int, int, int]:
    """Make `flow` optimal, in place, from any flow and potentials, in platoons of `step` or more.

    Returns the verdict, the step to resume with if that is `PAUSED`, and the nodes visited.
    """
    if step != AFRESH:
        largest = _empty_closed_links(problem, flow)
    elif electric_current(problem, flow, potential):
        largest = 0
    else:
        largest = shortest_paths(problem, flow, potential)
    step = max(step, first_platoon(largest))
    nodes, arcs = len(potential), len(problem.arcs)
    work = Work(
        flow,
        potential,
        imbalance(problem, flow),
        np.empty(arcs, np.complex128),
        np.empty(arcs, np.complex128),
        np.empty(nodes, LABEL),
        np.empty(arcs + 1, ENTRY),
        np.empty(nodes, np.uint32),
        np.empty(1, TALLY),
    )
    tally = work.tally[0]
    tally.search, tally.visits, tally.allowance = 1, 0, allowance
    for node in range(nodes):
        work.labels[node].seen = 0
        if not abs(potential[node].real) < EXACT:
            return OUT_OF_RANGE, step, tally.visits
    while step:
        verdict = _settle_links(problem, work, step)
        # Sending first fills most gaps too, and a search that fetches tends to go far.
        for platoon in (step, -step):
            if verdict == PHASE_DONE:
                verdict = _balance_nodes(problem, work, platoon)
        if verdict != PHASE_DONE:
            return verdict, step, tally.visits
        step //= 2
    return OPTIMAL if certify(problem, flow, potential) else OUT_OF_RANGE, step, tally.visits


@routine
def first_platoon(largest: int) -> int:
    """The step to begin with, when flows up to `largest` have to move."""
    step = 1
    while FIRST_PLATOONS * step <= largest:
        step *= 2
    return step


@routine
def _empty_closed_links(problem: Problem, flow: Ints) -> int:
    """Returns the largest flow that one of them had."""
    largest = 0
    for link in range(len(flow)):
        if not problem.allowed[link, 0 if flow[link] > 0 else 1]:
            largest, flow[link] = max(largest, abs(flow[link])), 0
    return largest


@routine
def _settle_links(problem: Problem, work: Work, step: int) -> int:
    """Move platoons until no link gains from another, whatever that does to the nodes."""
    tally = work.tally[0]
    for link in range(len(work.flow)):
        ends = problem.links[link]
        drop = work.potential[ends.tail] - work.potential[ends.head]
        while True:
            more, fewer = _reprice(problem, work, link, step)
            if not (less(more, drop) or less(fewer, -drop)):
                break
            _move(problem, work, link, step if less(more, drop) else -step)
            tally.visits += 1
            if tally.visits > tally.allowance:
                return PAUSED
    tally.visits += len(work.flow) // 4
    return PHASE_DONE


@routine
def _balance_nodes(problem: Problem, work: Work, platoon: int) -> int:
    """Send off all spare platoons or, if negative, fetch all missing ones."""
    tally, nodes = work.tally[0], len(work.excess)
    # Taken row by row, the nodes of a grid would push their mismatch ahead of them, and searches
    # would grow long. A stride near the golden section spreads them evenly.
    stride = int(0.618 * nodes)
    while math.gcd(stride, nodes) != 1:
        stride += 1
    node, shut_in = 0, -1
    for _ in range(nodes):
        node += stride - nodes if node + stride >= nodes else stride
        while _has(work.excess[node], platoon) and not problem.sink[node]:
            if work.labels[node].seen == shut_in:
                break
            if tally.visits > tally.allowance:
                return PAUSED
            end = signed(_search(problem, work, node, platoon, tally.search))
            tally.search += 2
            if end < 0:
                if abs(platoon) == 1:
                    return NO_ROOM
                shut_in = tally.search - 1  # all that this search reached wait for smaller platoons
                break
            if not abs(work.potential[node].real) < EXACT:
                return OUT_OF_RANGE
            while end != node:
                arc = problem.arcs[work.labels[end].arc]
                _move(problem, work, signed(arc.link), arc.sign * platoon)
                _reprice(problem, work, signed(arc.link), abs(platoon))
                end = problem.arcs[arc.twin].to
    return PHASE_DONE


@routine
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
                work.tally[0].visits += visited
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
    work.tally[0].visits += visited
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
    more = fewer = NEVER
    # A start may put a link over its limit, and the way back towards zero is never barred.
    if flow + step <= 0 or is_open(problem, link, flow + step - 1):
        more = slope(problem, link, flow + step // 2)
    if flow - step >= 0 or is_open(problem, link, flow - step):
        fewer = -slope(problem, link, flow - (step + 1) // 2)
    out = problem.links[link].arc
    back = problem.arcs[out].twin
    work.leaving[out] = work.arriving[back] = more
    work.leaving[back] = work.arriving[out] = fewer
    return more, fewer
