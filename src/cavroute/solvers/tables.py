"""The paper's recursion as it is printed: every message a table, for the cost Σ|I|^γ.

This is the slow twin of `cavity`, and what Figure 8 times. A message is a table over the change
ΔI = −width … width from a starting flow I*. With I* = 0 and width M it is the intact algorithm.
"""

import math
from typing import NamedTuple

import numpy as np

from cavroute.jit import kernel
from cavroute.solvers.certificate import conserves, find_potentials
from cavroute.solvers.problem import PRIORITY_UNITS, Floats, Ints, Problem, imbalance
from cavroute.solvers.schedule import advance, begin

# The paper's stopping rule, with the bias that it needs to have a fixed point worth reading.
TOLERANCE, QUIET_STEPS_PER_NODE, MAX_STEPS, FIXED_BIAS = 1e-8, 100, 5_000_000, 0.1


class Run(NamedTuple):
    flow: Ints
    steps: int  # messages updated
    certified: bool


@kernel
def solve(problem: Problem, start: Ints, width: int, until_quiet: bool) -> Run:
    """Sweep from cold messages until the flow is certified or, as in the paper, all is quiet."""
    schedule = begin(False)
    costs = link_costs(problem, start, width, FIXED_BIAS if until_quiet else schedule.bias)
    messages, flow = costs.copy(), start
    potential = np.empty(len(problem.sink), np.complex128)
    steps = quiet = 0
    while steps < MAX_STEPS and quiet < QUIET_STEPS_PER_NODE * len(problem.sink):
        change = sweep(problem, start, costs, messages)
        steps += len(messages)
        previous, flow = flow, read_out(problem, start, costs, messages)
        if until_quiet:
            quiet = quiet + len(messages) if change < TOLERANCE else 0
            continue
        balanced = conserves(problem, flow)
        if balanced and find_potentials(problem, flow, potential):
            break
        schedule = advance(schedule, not balanced or _differ(flow, previous))
        if schedule.age == 0:
            costs = link_costs(problem, start, width, schedule.bias)
    return Run(flow, steps, conserves(problem, flow) and find_potentials(problem, flow, potential))


@kernel
def link_costs(problem: Problem, start: Ints, width: int, bias: float) -> Floats:
    """For each arc, |I* + ΔI|^γ + ε·p·|I* + ΔI| by the ΔI that leaves its node."""
    costs = np.empty((len(problem.arcs), 2 * width + 1))
    for index in range(len(costs)):
        arc = problem.arcs[index]
        terms = problem.links[arc.link]
        for change in range(-width, width + 1):
            load = abs(arc.sign * start[arc.link] + change)
            cost = load * (terms.linear + bias * terms.priority / PRIORITY_UNITS)
            cost += terms.weight * float(load) ** terms.power
            broken = load > 0 and not problem.allowed[arc.link, 0]
            costs[index, width + change] = math.inf if broken else cost
    return costs


@kernel
def sweep(problem: Problem, start: Ints, costs: Floats, messages: Floats) -> float:
    """E_{i→l}(ΔI) = cost(ΔI) + min Σ_{j≠l} E_{j→i}(ΔI_j), where node i conserves vehicles.

    `messages[arc]` is the table that the arc's node has received. Returns the largest change.
    """
    width = costs.shape[1] // 2
    excess = imbalance(problem, start)
    largest = 0.0
    for node in range(len(problem.sink)):
        for index in range(problem.first[node], problem.first[node + 1]):
            others = np.zeros(1)
            for other in range(problem.first[node], problem.first[node + 1]):
                if other != index and not problem.sink[node]:
                    others = _convolve(others, messages[other])
            twin = problem.arcs[index].twin
            table = costs[twin].copy()
            for change in range(-width, width + 1):
                if not problem.sink[node]:
                    at = len(others) // 2 + excess[node] + change
                    table[width + change] += others[at] if 0 <= at < len(others) else math.inf
            largest = max(largest, _replace(messages[twin], table))
    return largest


@kernel
def read_out(problem: Problem, start: Ints, costs: Floats, messages: Floats) -> Ints:
    """ΔI = argmin E_{i→l}(ΔI) + E_{l→i}(−ΔI) − cost(ΔI): the link's cost is in both messages."""
    size = costs.shape[1]
    flow = start.copy()
    for link in range(len(flow)):
        out = problem.links[link].arc
        back, least = problem.arcs[out].twin, math.inf
        for at in range(size):
            energy = messages[out, at] + messages[back, size - 1 - at] - costs[out, at]
            if energy < least:
                flow[link], least = start[link] + at - size // 2, energy
    return flow


@kernel
def _convolve(a: Floats, b: Floats) -> Floats:
    """c(x) = min over y of a(y) + b(x − y)."""
    c = np.full(len(a) + len(b) - 1, math.inf)
    for i in range(len(a)):
        row, offset = c[i:], a[i]
        for j in range(len(b)):
            row[j] = offset + b[j] if offset + b[j] < row[j] else row[j]
    return c


@kernel
def _replace(message: Floats, table: Floats) -> float:
    """Store a table less its minimum, since E(0) can be infinite. Returns the largest change."""
    least, change = table.min(), 0.0
    for at in range(len(table)):
        value = table[at] - least if least < math.inf else 0.0
        if value != message[at]:
            change = max(change, abs(value - message[at]))
        message[at] = value
    return change


@kernel
def _differ(a: Ints, b: Ints) -> bool:
    return bool((a != b).any())
