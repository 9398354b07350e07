"""The paper's recursion as it is printed: every message a table, for the cost Σ|I|^γ.

This is the slow twin of `cavity`, and what Figure 8 times. A message is a table over the change
ΔI = −width … width from a starting flow I*. With I* = 0 and width M it is the intact algorithm.
"""

import math
from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.base.jit import inner, kernel
from cavroute.solvers.flow.certificate import conserves, find_potentials
from cavroute.solvers.flow.problem import PRIORITY_UNITS, Problem, imbalance
from cavroute.solvers.flow.schedule import advance, begin
from cavroute.solvers.flow.window import higher, lower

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
    size = costs.shape[1]
    excess = imbalance(problem, start)
    others, scratch = np.empty(size), np.full((2, 2 * size + 8), math.inf)
    largest = 0.0
    for node in range(len(problem.sink)):
        for index in range(problem.first[node], problem.first[node + 1]):
            # By the ΔI that arrives along this arc, the least cost of passing it on.
            others[:] = 0.0 if problem.sink[node] else math.inf
            if not problem.sink[node]:
                others[size // 2 - excess[node]] = 0.0
                for other in range(problem.first[node], problem.first[node + 1]):
                    if other != index:
                        _add_link(others, messages[other], scratch)
            twin = problem.arcs[index].twin
            largest = max(largest, _replace(messages[twin], costs[twin], others))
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


@inner
def _add_link(table: Floats, message: Floats, scratch: Floats) -> None:
    """table(x) ← min over y of table(y) + message(x − y), eight values of y at a time.

    Written so, it compiles to vector instructions, and the comparison with `cavity` is fair.
    """
    size = len(table)
    old, padded = scratch[0], scratch[1]
    for at in range(size):
        old[at], table[at], padded[8 + size // 2 + at] = table[at], math.inf, message[at]
    for y in range(0, size, 8):
        low, high = max(0, y - size // 2), y + 8 + size // 2  # the x that these y can reach
        a, b, new = old[y:], padded[size - y + low :], table[low:high]
        eight = a[7], a[6], a[5], a[4], a[3], a[2], a[1], a[0]
        for x in range(len(new) if min(eight) < math.inf else 0):
            least = new[x]
            for n in range(8):
                least = lower(eight[n] + b[x + n], least)
            new[x] = least


@inner
def _replace(message: Floats, cost: Floats, others: Floats) -> float:
    """Store cost + others less its minimum, as E(0) can be infinite. Returns the largest change."""
    least, change = math.inf, 0.0
    for at in range(len(message)):
        least = lower(cost[at] + others[at], least)
    for at in range(len(message)):
        value = cost[at] + others[at] - least if least < math.inf else 0.0
        change = higher(abs(value - message[at]), change)  # NaN, from ∞ − ∞, is no change
        message[at] = value
    return change


@kernel
def _differ(a: Ints, b: Ints) -> bool:
    return bool((a != b).any())
