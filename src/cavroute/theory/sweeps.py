"""The recursion and the read-out, compiled to run across members in vector instructions.

A member of the population is the cost h(I) of the tree behind a node that is not a destination,
when the node sends I vehicles down one further link. The paper's message adds that link:

    E(I) = h(I) + |I|^γ + ε·p·|I|,        h(I) = min Σ E_j(I_j)  over  Σ I_j + Λ = I,

with Λ = 1 at an origin. A destination has h = 0, and a broken link carries only I = 0. Costs are
convex, so h is kept as its increasing slopes, and the minimum over the I_j is a merge.

`slopes[row, member]` is h(I + 1) − h(I) at I = row − W, for flows in the window −W…W. It is
infinite where the tree cannot send or take that many. The first `LANES` members are repeated after
the last, so that a run of neighbours never wraps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavroute.base.jit import inline, inner
from cavroute.theory.disorder import Links, Nodes
from cavroute.theory.merging import MergeNetwork

LANES = 128  # members handled together: enough to fill vectors, few enough to stay in the cache
BETWEEN_NODES, INTO_DESTINATION = 0, 1

Slopes = NDArray[np.floating]


class Recursion(NamedTuple):
    """What stays the same from sweep to sweep."""

    link_slopes: Slopes  # |I + 1|^γ − |I|^γ for each row
    broken: float  # the share of broken links
    network: MergeNetwork


def run_sweeps(
    start: Slopes, recursion: Recursion, nodes: Nodes, links: Links
) -> tuple[Slopes, NDArray[np.int32]]:
    """The slopes after a block of sweeps, and the flows [sweep, kind of link, member] on the way.

    Each member is read twice: joined to another member, and joined to a destination.
    """
    sweeps, inputs, size = nodes.bias.shape
    wires = np.empty((inputs * len(start), LANES), start.dtype)
    flows = np.zeros((sweeps, 2, size), np.int32)
    slopes = np.empty((2, *start.shape), start.dtype)
    slopes[0] = start
    # The kernel returns nothing: while it hands arrays back, Numba turns Ctrl-C into a SystemError.
    _sweep(slopes, recursion, nodes, links, wires, flows)
    return slopes[sweeps % 2], flows


@inner
def _sweep(
    slopes: Slopes,
    recursion: Recursion,
    nodes: Nodes,
    links: Links,
    wires: Slopes,
    flows: NDArray[np.int32],
) -> None:
    """Each sweep reads one of the two `slopes` and writes the other."""
    sweeps, _, size = flows.shape
    for sweep in range(sweeps):
        old, new = slopes[sweep % 2], slopes[1 - sweep % 2]
        for first in range(0, size, LANES):
            _receive(old, recursion, nodes, sweep, first, wires)
            _merge(wires, recursion.network.pairs)
            _send(wires, recursion.network.outputs, nodes.origin[sweep, first:], first, new)
        for row in range(len(new)):
            for lane in range(LANES):
                new[row, size + lane] = new[row, lane]
        for first in range(0, size, LANES):
            _read(new, recursion.link_slopes, links, sweep, first, flows[sweep])


@inner
def _receive(
    slopes: Slopes, recursion: Recursion, nodes: Nodes, sweep: int, first: int, wires: Slopes
) -> None:
    """Lay the slopes of the incoming messages E_j end to end on the wires."""
    rows, real = len(slopes), slopes.dtype.type
    _, inputs, size = nodes.bias.shape
    broken = np.float32(recursion.broken)
    for j in range(inputs):
        neighbour = (first + nodes.shift[sweep, j]) % size
        bias = nodes.bias[sweep, j, first:]
        strength = nodes.strength[sweep, j, first:]
        to_destination = nodes.to_destination[sweep, j, first:]
        for row in range(rows):
            tree, wire = slopes[row, neighbour:], wires[j * rows + row]
            link_slope, sign = recursion.link_slopes[row], real(_sign(row, rows))
            for lane in range(LANES):
                behind = tree[lane]
                slope = (real(0) if to_destination[lane] else behind) + link_slope
                slope += sign * bias[lane]
                wire[lane] = sign * real(np.inf) if strength[lane] < broken else slope


@inner
def _merge(wires: Slopes, pairs: NDArray[np.uint32]) -> None:
    zero = wires.dtype.type(0)
    for pair in range(len(pairs)):
        low, high = wires[pairs[pair, 0]], wires[pairs[pair, 1]]
        for lane in range(LANES):
            a, b = low[lane], high[lane]
            # Without the zero, LLVM emits a masked store, six times slower on AMD processors.
            low[lane] = min(a, b) + zero
            high[lane] = max(a, b)


@inner
def _send(
    wires: Slopes, outputs: NDArray[np.uint32], origin: NDArray[np.bool_], first: int, new: Slopes
) -> None:
    """Store the merged slopes. An origin sends one vehicle more than it receives."""
    for row in range(len(new)):
        below, level, target = wires[outputs[row]], wires[outputs[row + 1]], new[row, first:]
        for lane in range(LANES):
            with_vehicle, without = below[lane], level[lane]
            target[lane] = with_vehicle if origin[lane] else without


@inner
def _read(
    slopes: Slopes,
    link_slopes: Slopes,
    links: Links,
    sweep: int,
    first: int,
    flows: NDArray[np.int32],
) -> None:
    """I = argmin h₁(I) + |I|^γ + ε·p·|I| + h₂(−I), which is −W plus the steps that go down."""
    rows, real = len(slopes), slopes.dtype.type
    neighbour = (first + links.shift[sweep]) % flows.shape[1]
    bias = links.bias[sweep, first:]
    between, into = flows[BETWEEN_NODES, first:], flows[INTO_DESTINATION, first:]
    for row in range(rows):
        near, far = slopes[row, first:], slopes[rows - 1 - row, neighbour:]
        link_slope, sign = link_slopes[row], real(_sign(row, rows))
        for lane in range(LANES):
            slope = near[lane] + link_slope + sign * bias[lane]
            between[lane] += slope < far[lane]
            into[lane] += slope < 0
    for lane in range(LANES):
        # A step that is infinitely downhill and yet not taken: neither end has a destination.
        stranded = between[lane] < rows and slopes[between[lane], first + lane] == -np.inf
        between[lane] = 0 if stranded else between[lane] - rows // 2
        into[lane] -= rows // 2


@inline
def _sign(row: int, rows: int) -> int:
    """The slope of |I| in that row."""
    return 1 if 2 * row >= rows else -1
