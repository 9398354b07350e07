"""The paper's recursion as it is printed: every message a table, for the cost Σ|I|^γ.

This is the slow twin of `cavity`, and what Figure 8 times. A message is a table over the change
ΔI = −width … width from a starting flow I*. With I* = 0 and width M it is the intact algorithm.
Every sweep computes every entry of every table, at a cost that is linear in the width.
"""

import math
from typing import NamedTuple

import numpy as np

from cavroute.base.arrays import Floats, Ints
from cavroute.base.jit import inline, inner, kernel
from cavroute.solvers.flow.certificate import conserves, find_potentials
from cavroute.solvers.flow.problem import PRIORITY_UNITS, Problem, imbalance
from cavroute.solvers.flow.schedule import advance, begin
from cavroute.solvers.flow.window import lower

# The paper's stopping rule, with the bias that it needs to have a fixed point worth reading.
TOLERANCE, QUIET_STEPS_PER_NODE, MAX_STEPS, FIXED_BIAS = 1e-8, 100, 5_000_000, 0.1
MARGIN = 2  # a scratch table has this many tables of infinities on each side, for `_add_link`


class Run(NamedTuple):
    flow: Ints
    steps: int  # messages updated
    certified: bool


def solve(problem: Problem, start: Ints, width: int, until_quiet: bool) -> Run:
    """Sweep from cold messages until the flow is certified or, as in the paper, all is quiet."""
    return Run(*_solve(problem, start, width, until_quiet))


@kernel
def _solve(problem: Problem, start: Ints, width: int, until_quiet: bool) -> tuple[Ints, int, bool]:
    """A plain tuple, since Numba crashes if Ctrl-C arrives while it returns a named one."""
    schedule = begin(False)
    costs = link_costs(problem, start, width, FIXED_BIAS if until_quiet else schedule.bias)
    messages, flow = costs.copy(), start
    potential = np.empty(len(problem.sink), np.complex128)
    steps = quiet = 0
    while steps < MAX_STEPS and quiet < QUIET_STEPS_PER_NODE * len(problem.sink):
        changed = sweep(problem, start, costs, messages)
        steps += len(messages)
        if until_quiet:
            quiet = 0 if changed else quiet + len(messages)
            continue
        previous, flow = flow, read_out(problem, start, costs, messages)
        balanced = conserves(problem, flow)
        if balanced and find_potentials(problem, flow, potential):
            return flow, steps, True
        schedule = advance(schedule, not balanced or _differ(flow, previous))
        if schedule.age == 0:
            costs = link_costs(problem, start, width, schedule.bias)
    flow = read_out(problem, start, costs, messages)
    return flow, steps, conserves(problem, flow) and find_potentials(problem, flow, potential)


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
            cost += terms.weight * (load * load if terms.power == 2 else float(load) ** terms.power)
            broken = load > 0 and not problem.allowed[arc.link, 0]
            costs[index, width + change] = math.inf if broken else cost
    return costs


@kernel
def sweep(problem: Problem, start: Ints, costs: Floats, messages: Floats) -> bool:
    """E_{i→l}(ΔI) = cost(ΔI) + min Σ_{j≠l} E_{j→i}(ΔI_j), where node i conserves vehicles.

    `messages[arc]` is the table that the arc's node has received. Returns whether any entry
    changed by `TOLERANCE` or more.
    """
    scratch = np.full((3, (2 * MARGIN + 1) * costs.shape[1]), math.inf)
    return _update_all(problem, imbalance(problem, start), costs, messages, scratch) > 0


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
def _update_all(
    problem: Problem, excess: Ints, costs: Floats, messages: Floats, scratch: Floats
) -> int:
    size, changes = costs.shape[1], 0
    # By the ΔI that arrives along an arc, the least cost of passing it on.
    others = scratch[0, MARGIN * size : (MARGIN + 1) * size]
    for node in range(len(problem.sink)):
        sink, spare = problem.sink[node], excess[node]
        for index in range(problem.first[node], problem.first[node + 1]):
            for at in range(size):
                others[at] = 0.0 if sink else math.inf
            joined = 0
            for other in range(problem.first[node], problem.first[node + 1]):
                if other == index or sink:
                    continue
                if joined:
                    _add_link(others, messages[other], scratch)
                else:  # alone, a link must also take the vehicles that the node has to spare
                    _copy(messages[other, max(spare, 0) :], others[max(-spare, 0) :])
                joined += 1
            if not joined and not sink and abs(spare) <= size // 2:  # a dead end
                others[size // 2 - spare] = 0.0
            twin = problem.arcs[index].twin
            changes += _replace(messages[twin], costs[twin], others)
    return changes


@inline
def _add_link(table: Floats, message: Floats, scratch: Floats) -> None:
    """table(x) ← min over y of table(y) + message(x − y). `table` lies within scratch[0].

    Both are convex, so the best y for x ± 1 is the best y for x, or y ± 1. The search starts where
    both are least and works outwards, on both sides at once.
    """
    size = len(table)
    a, b, new = scratch[0], scratch[1], scratch[2]
    edge, one = MARGIN * size, np.uint64(1)  # unsigned indices need no test for wrapping
    _copy(message, b[edge:])
    y, z = _lowest(table), _lowest(message)
    x = y + z - size // 2
    a_up = a_down = np.uint64(edge + y)
    b_up = b_down = np.uint64(edge + z)
    up = down = np.uint64(edge + x)
    new[up] = a[a_up] + b[b_up]
    for _ in range(max(x, size - 1 - x)):
        up, down = up + one, down - one
        by_a, by_b = a[a_up + one] + b[b_up], a[a_up] + b[b_up + one]
        new[up], moved = lower(by_a, by_b), np.uint64(by_a < by_b)
        a_up, b_up = a_up + moved, b_up + one - moved
        by_a, by_b = a[a_down - one] + b[b_down], a[a_down] + b[b_down - one]
        new[down], moved = lower(by_a, by_b), np.uint64(by_a < by_b)
        a_down, b_down = a_down - moved, b_down - one + moved
    _copy(new[edge:], table)


@inline
def _replace(message: Floats, cost: Floats, others: Floats) -> int:
    """Store cost + others less its minimum, as E(0) can be infinite. Counts entries that change."""
    for at in range(len(others)):
        others[at] += cost[at]
    least, changes = others[_lowest(others)], 0
    for at in range(len(message)):
        value = others[at] - least if least < math.inf else 0.0
        changes += abs(value - message[at]) >= TOLERANCE  # NaN, from ∞ − ∞, is no change
        message[at] = value
    return changes


@inline
def _lowest(table: Floats) -> int:
    """Where a convex table is least: at the end of its last descent."""
    found, later = 0, table[1:]
    for at in range(len(later)):
        found = max(found, at + 1 if later[at] < table[at] else 0)
    return found


@inline
def _copy(source: Floats, target: Floats) -> None:
    for at in range(min(len(source), len(target))):
        target[at] = source[at]


@kernel
def _differ(a: Ints, b: Ints) -> bool:
    return bool((a != b).any())
