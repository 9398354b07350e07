"""The links whose flow could differ between the optimum for rounded prices and the true one.

The two flows differ by cycles of changes, none of which costs anything at the true prices. At the
rounded prices such a cycle costs at most the sum of its rounding errors. Reduced by the potentials,
none of its prices is negative, so none exceeds that sum: the whole cycle is *nearly level*.
"""

import numpy as np
from numpy.typing import NDArray

from cavroute.base.arrays import Flags, Ints
from cavroute.base.jit import inner
from cavroute.base.routines import routine, signed
from cavroute.solvers.flow.problem import Prices, Problem, price

# A price is off by at most this many units, and by this share of the terms that made it.
ROUNDING, FLOAT_ERROR = 2.0, 1e-12


def doubtful_links(problem: Problem, flow: Ints, potential: Prices) -> NDArray[np.intp]:
    """All links on nearly level cycles, and perhaps some on nearly level paths between them."""
    nodes = len(potential)
    penalty = problem.links["penalty"].real.max(initial=0) * problem.scale
    error = ROUNDING + FLOAT_ERROR * 2 * (abs(potential.real).max() + penalty)
    level = np.empty(len(problem.arcs), np.bool_)
    _mark_level_arcs(problem, flow, potential, nodes * error, level)
    _prune(problem, level, np.zeros((nodes, 3), np.int64), np.empty(nodes, np.int64))
    return np.unique(problem.arcs["link"][level]).astype(np.intp)


@inner
def _mark_level_arcs(
    problem: Problem, flow: Ints, potential: Prices, margin: float, level: Flags
) -> None:
    for node in range(len(potential)):
        for index in range(problem.first[node], problem.first[node + 1]):
            arc = problem.arcs[index]
            fare = price(problem, arc.link, arc.sign, flow[arc.link])
            level[index] = (fare + potential[arc.to] - potential[node]).real <= margin


@inner
def _prune(problem: Problem, level: Flags, ways: Ints, dead_ends: Ints) -> None:
    """Unmark the arcs of nodes that no cycle can pass. `ways` counts arcs out, arcs in, and links.

    A cycle may enter one sink and leave by another, so sinks stay.
    """
    count = 0
    for node in range(len(ways)):
        for index in range(problem.first[node], problem.first[node + 1]):
            leaves, enters = level[index], level[problem.arcs[index].twin]
            ways[node, 0] += leaves
            ways[node, 1] += enters
            ways[node, 2] += leaves | enters
        if not _passable(problem, ways, node):
            dead_ends[count] = node
            count += 1
    while count:
        count -= 1
        node = dead_ends[count]
        for index in range(problem.first[node], problem.first[node + 1]):
            to, twin = signed(problem.arcs[index].to), problem.arcs[index].twin
            was_passable = _passable(problem, ways, to)
            ways[to, 0] -= level[twin]
            ways[to, 1] -= level[index]
            ways[to, 2] -= level[twin] | level[index]
            level[index] = level[twin] = False
            if was_passable and not _passable(problem, ways, to):
                dead_ends[count] = to
                count += 1


@routine
def _passable(problem: Problem, ways: Ints, node: int) -> bool:
    return problem.sink[node] or (ways[node, 0] > 0 and ways[node, 1] > 0 and ways[node, 2] > 1)
