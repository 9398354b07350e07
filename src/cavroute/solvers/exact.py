"""Convex min-cost flow by successive shortest paths, with scaling in the step size.

Vehicles move in platoons of `step`, which halves down to one. Each phase settles every link at the
flow that its potentials ask for, which leaves some nodes with too many vehicles or too few, and
then sends these along shortest paths. A search stops at the first node that can help, so its work
stays near the disturbance. No link is ever expanded into one arc for each vehicle.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cavroute.jit import inline, inner, kernel
from cavroute.solvers.heap import ENTRY, pop, push
from cavroute.solvers.problem import (
    NEVER,
    Ints,
    Prices,
    Problem,
    imbalance,
    less,
    price,
    slope,
)

# What a search knows of a node: how far it is, the arc that led there, and which search saw it.
LABEL = np.dtype([("distance", "c16"), ("arc", "i4"), ("seen", "i4")], align=True)


class Work(NamedTuple):
    flow: Ints
    potential: Prices
    excess: Ints
    prices: Prices  # for each arc, of one more platoon, by the vehicle
    labels: Any
    heap: Any
    settled: Any  # the nodes that a search has finished with, in order
    level: Any  # a stack of nodes as near as the one being visited, which can skip the heap


@kernel
def solve(problem: Problem, flow: Ints, potential: Prices, warm: bool) -> None:
    """Make `flow` optimal, in place. If `warm`, it was so before some links were closed."""
    nodes = len(potential)
    work = Work(
        flow,
        potential,
        imbalance(problem, flow),
        np.empty(len(problem.arcs), np.complex128),
        np.zeros(nodes, LABEL),
        np.empty(len(problem.arcs) + nodes + 1, ENTRY),
        np.empty(nodes, np.int32),
        np.empty(nodes, np.int32),
    )
    largest = _empty_closed_links(problem, work) if warm else _follow_shortest_paths(problem, work)
    step = 1
    while 4 * step <= largest:
        step *= 2
    search = 2
    while step:
        _settle_links(problem, work, step)
        search = _balance_nodes(problem, work, step, search)
        step //= 2


@inner
def _empty_closed_links(problem: Problem, work: Work) -> int:
    """The warm start. Returns the most vehicles that now wait at one node."""
    for link in range(len(work.flow)):
        if not problem.allowed[link, 0 if work.flow[link] > 0 else 1]:
            _move(problem, work, link, -work.flow[link])
    largest = 0
    for node in range(len(work.excess)):
        if not problem.sink[node]:
            largest = max(largest, abs(work.excess[node]))
    return largest


@inner
def _follow_shortest_paths(problem: Problem, work: Work) -> int:
    """The cold start: all take their shortest path on empty roads. Returns the largest flow."""
    labels, potential = work.labels, work.potential
    size = count = 0
    for node in range(len(potential)):
        potential[node] = 0 if problem.sink[node] else NEVER
        if problem.sink[node]:
            push(work.heap, size, 0j, node)
            size += 1
    farthest = 0j
    while size:
        node = pop(work.heap, size)
        size -= 1
        if labels[node].seen:
            continue
        labels[node].seen, work.settled[count], farthest = 1, node, potential[node]
        count += 1
        for index in range(problem.first[node], problem.first[node + 1]):
            arc = problem.arcs[index]
            if not labels[arc.to].seen:
                fare = price(problem, arc.link, -arc.sign, 0)
                offer = farthest + fare if less(0j, fare) else farthest
                if offer.real < math.inf and less(offer, potential[arc.to]):
                    potential[arc.to], labels[arc.to].arc = offer, arc.twin
                    push(work.heap, size, offer, arc.to)
                    size += 1
    for node in range(len(potential)):
        if not labels[node].seen:
            potential[node] = farthest
    largest = 0
    for position in range(count - 1, -1, -1):
        node = work.settled[position]
        if not problem.sink[node]:
            arc = problem.arcs[labels[node].arc]
            largest = max(largest, work.excess[node])
            _move(problem, work, arc.link, arc.sign * work.excess[node])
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
def _balance_nodes(problem: Problem, work: Work, step: int, search: int) -> int:
    """Send off, or fetch, each node's whole platoons. Returns the next unused search number."""
    for node in range(len(work.excess)):
        while abs(work.excess[node]) >= step and not problem.sink[node]:
            direction = 1 if work.excess[node] > 0 else -1
            end = _search(problem, work, node, direction * step, search)
            search += 2
            if end < 0:
                break  # smaller platoons may get through
            while end != node:
                arc = problem.arcs[work.labels[end].arc]
                _move(problem, work, arc.link, direction * arc.sign * step)
                _reprice(problem, work, arc.link, step)
                end = problem.arcs[arc.twin].to
    return search


@inner
def _search(problem: Problem, work: Work, start: int, platoon: int, search: int) -> int:
    """Dijkstra to the nearest node that takes `platoon` (gives it, if negative), or −1.

    Potentials then shift so that the path is level. Labels carry `search` once seen, and
    `search + 1` once final, so that none is ever cleared.
    """
    labels, potential, forward = work.labels, work.potential, platoon > 0
    labels[start].distance, work.level[0] = 0j, start
    labels[start].seen = search + 1
    waiting, size, count = 1, 0, 0
    while True:
        if waiting:
            waiting -= 1
            node = work.level[waiting]
        elif size:
            node = pop(work.heap, size)
            size -= 1
            if labels[node].seen > search:
                continue
            labels[node].seen = search + 1
        else:
            return -1
        here = labels[node].distance
        excess = work.excess[node]
        if problem.sink[node] or (excess <= -platoon if forward else excess >= -platoon):
            break
        work.settled[count] = node
        count += 1
        for index in range(problem.first[node], problem.first[node + 1]):
            arc = problem.arcs[index]
            label = labels[arc.to]
            if label.seen > search:
                continue
            rise = potential[arc.to] - potential[node]
            reduced = work.prices[index] + rise if forward else work.prices[arc.twin] - rise
            if reduced == 0:
                label.distance, label.arc, label.seen = here, index, search + 1
                work.level[waiting] = arc.to
                waiting += 1
            elif reduced.real < math.inf and (
                label.seen < search or less(here + reduced, label.distance)
            ):
                label.distance, label.arc, label.seen = here + reduced, index, search
                push(work.heap, size, here + reduced, arc.to)
                size += 1
    for position in range(count):
        nearer = work.settled[position]
        shift = here - labels[nearer].distance
        potential[nearer] += shift if forward else -shift
    return node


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
    work.prices[out], work.prices[problem.arcs[out].twin] = more, fewer
    return more, fewer
