"""The proof that a flow is optimal, shared by the solvers and the tests.

A node's *potential* is the price of bringing one more vehicle from there to a sink. A flow is the
tie rule's optimum exactly when it conserves vehicles and there are potentials, zero at the sinks,
under which no link gains from one vehicle more or less.
"""

import math

import numpy as np

from cavroute.base.arrays import Ints
from cavroute.base.jit import kernel
from cavroute.base.routines import routine
from cavroute.solvers.flow.problem import EXACT, NEVER, Prices, Problem, imbalance, less, price


@kernel
def certify(problem: Problem, flow: Ints, potential: Prices) -> bool:
    """Whether `potential` proves `flow` optimal. Linear in the size of the network."""
    if not conserves(problem, flow):
        return False
    for node in range(len(potential)):
        here = potential[node]
        if not (abs(here.real) < EXACT and abs(here.imag) < EXACT):
            return False
        if problem.sink[node] and here != 0:
            return False
    for link in range(len(flow)):
        drop = potential[problem.links[link].tail] - potential[problem.links[link].head]
        if less(price(problem, link, 1, flow[link]), drop):
            return False
        if less(price(problem, link, -1, flow[link]), -drop):
            return False
    return True


@kernel
def conserves(problem: Problem, flow: Ints) -> bool:
    """Whether vehicles end only at sinks."""
    excess = imbalance(problem, flow)
    for node in range(len(excess)):  # noqa: SIM110 (Numba has no generators)
        if excess[node] != 0 and not problem.sink[node]:
            return False
    return True


@kernel
def find_potentials(problem: Problem, flow: Ints, potential: Prices) -> bool:
    """Fill `potential` by Bellman–Ford; False if some cycle of changes improves on `flow`.

    It also ends, with True, on prices too large to be exact. `certify` then refuses them.
    """
    nodes = len(potential)
    towards = np.full(nodes, -1, np.int32)
    waiting = problem.sink.copy()
    for node in range(nodes):
        potential[node] = 0 if problem.sink[node] else NEVER
    trail = np.empty(nodes, np.int32)
    queue = np.empty(nodes, np.int32)
    if not _relax(problem, flow, potential, waiting, towards, queue, trail):
        return False

    # Nodes with no way to a sink need only agree among themselves.
    highest = 0.0
    for node in range(nodes):
        waiting[node] = potential[node].real == math.inf
        if not waiting[node]:
            highest = max(highest, potential[node].real)
    for node in range(nodes):
        if waiting[node]:
            potential[node] = highest + EXACT / 4
    return _relax(problem, flow, potential, waiting, towards, queue, trail)


@routine
def _relax(
    problem: Problem,
    flow: Ints,
    potential: Prices,
    waiting: np.ndarray,
    towards: np.ndarray,
    queue: np.ndarray,
    trail: np.ndarray,
) -> bool:
    """Lower potentials, starting from the `waiting` nodes, until they hold or run in a cycle."""
    nodes = len(potential)
    front = size = visits = 0
    for node in range(nodes):
        if waiting[node]:
            queue[size] = node
            size += 1
    while size:
        node = queue[front]
        front = front + 1 if front + 1 < nodes else 0
        size -= 1
        waiting[node] = False
        if abs(potential[node].real) >= EXACT:
            return True
        for index in range(problem.first[node], problem.first[node + 1]):
            arc = problem.arcs[index]
            offer = potential[node] + price(problem, arc.link, -arc.sign, flow[arc.link])
            if offer.real < math.inf and less(offer, potential[arc.to]):
                if problem.sink[arc.to] or offer.real == -math.inf:
                    return False
                potential[arc.to], towards[arc.to] = offer, node
                if not waiting[arc.to]:
                    waiting[arc.to] = True
                    back = front + size
                    queue[back if back < nodes else back - nodes] = arc.to
                    size += 1
        visits += 1
        if visits == nodes:
            visits = 0
            if _has_cycle(towards, trail):
                return False
    return True


@routine
def _has_cycle(towards: np.ndarray, trail: np.ndarray) -> bool:
    trail[:] = -1
    for start in range(len(towards)):
        node = start
        while node >= 0 and trail[node] < 0:
            trail[node] = start
            node = towards[node]
        if node >= 0 and trail[node] == start:
            return True
    return False
