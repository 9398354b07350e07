"""Where the exact solver begins on an intact network. The answer does not depend on it."""

import math

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.base.jit import kernel
from cavroute.solvers.flow.heap import ENTRY, pop, push
from cavroute.solvers.flow.problem import NEVER, Prices, Problem, less, price

RESIDUAL = 0.05  # vehicles astray at a typical node: well below what rounding adds
ITERATIONS = 80  # enough on a random graph of any size; a grid needs `divisible`


@kernel
def shortest_paths(problem: Problem, flow: Ints, potential: Prices) -> int:
    """All take their shortest path on empty roads. Returns the largest flow."""
    nodes = len(potential)
    heap = np.empty(len(problem.arcs) + nodes + 1, ENTRY)
    exits, order = np.empty(nodes, np.uint32), np.empty(nodes, np.uint32)
    done = np.zeros(nodes, np.bool_)
    size = count = 0
    for node in range(nodes):
        potential[node] = 0 if problem.sink[node] else NEVER
        if problem.sink[node]:
            push(heap, size, 0j, node)
            size += 1
    farthest = 0j
    while size:
        node = pop(heap, size)
        size -= 1
        if done[node]:
            continue
        done[node], order[count], farthest = True, node, potential[node]
        count += 1
        for arc in problem.arcs[problem.first[node] : problem.first[node + 1]]:
            if not done[arc.to]:
                fare = price(problem, arc.link, -arc.sign, 0)
                offer = farthest + fare if less(0j, fare) else farthest
                if offer.real < math.inf and less(offer, potential[arc.to]):
                    potential[arc.to], exits[arc.to] = offer, arc.twin
                    push(heap, size, offer, arc.to)
                    size += 1
    for node in range(nodes):
        if not done[node]:
            potential[node] = farthest
    passing, largest = problem.supply.copy(), 0
    for node in order[:count][::-1]:
        if not problem.sink[node]:
            arc = problem.arcs[exits[node]]
            flow[arc.link] = arc.sign * passing[node]
            passing[arc.to] += passing[node]
            largest = max(largest, passing[node])
    return largest


@kernel
def electric_current(problem: Problem, flow: Ints, potential: Prices) -> bool:
    """Round the optimum for divisible vehicles, if that is easily had; say whether it was.

    At cost Σ weight·x² on two-way links it is the current through resistors of 2·weight.
    """
    conductance = np.empty(len(flow))
    for link in range(len(flow)):
        terms, is_open = problem.links[link], problem.allowed[link, 0]
        quadratic = terms.power == 2 and terms.weight > 0 and terms.linear == 0
        if not quadratic or terms.penalty != 0 or is_open != problem.allowed[link, 1]:
            return False
        conductance[link] = is_open / (terms.weight * (1 if problem.selfish else 2))
    voltage = np.zeros(len(potential))
    if not _kirchhoff(problem, conductance, voltage):
        return False
    for node in range(len(potential)):
        potential[node] = np.rint(voltage[node] * problem.scale)
    for link in range(len(flow)):
        ends = problem.links[link]
        flow[link] = np.rint(conductance[link] * (voltage[ends.tail] - voltage[ends.head]))
    return True


@kernel
def _kirchhoff(problem: Problem, conductance: Floats, voltage: Floats) -> bool:
    """Conjugate gradients, with the sinks earthed. False if they are slow to converge."""
    nodes = len(voltage)
    residual, direction, outflow = np.empty(nodes), np.zeros(nodes), np.empty(nodes)
    error, last_error = 0.0, math.inf
    for node in range(nodes):
        residual[node] = 0 if problem.sink[node] else problem.supply[node]
        error += residual[node] ** 2
    for _ in range(ITERATIONS):
        if error <= RESIDUAL**2 * nodes:
            return True
        memory, heat = error / last_error, 0.0
        for node in range(nodes):
            direction[node], outflow[node] = residual[node] + memory * direction[node], 0
        for link in range(len(conductance)):
            tail, head = problem.links[link].tail, problem.links[link].head
            drop = direction[tail] - direction[head]
            current = conductance[link] * drop
            outflow[tail] += current
            outflow[head] -= current
            heat += current * drop
        stride, last_error, error = error / heat, error, 0.0
        for node in range(nodes):
            voltage[node] += stride * direction[node]
            residual[node] = 0 if problem.sink[node] else residual[node] - stride * outflow[node]
            error += residual[node] ** 2
    return False
