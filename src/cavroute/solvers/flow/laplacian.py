"""The voltages in a network of resistors, in nearly linear time.

Conjugate gradients are preconditioned by approximate Gaussian elimination (Kyng and Sachdeva).
Eliminating a node joins all of its neighbours in pairs; here a random tree stands for that clique,
so that the network never gains links. On lines and trees nothing is approximated.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cavroute.base.arrays import Flags, Floats, Ints
from cavroute.base.jit import inner
from cavroute.base.routines import routine, signed

MOST_ITERATIONS = 200
GOLDEN = 0.6180339887498949  # its multiples serve as random numbers

# One end of a resistor, in a list for its node. `conductance` is zero once it is gone.
END = np.dtype([("to", "i4"), ("next", "i4"), ("conductance", "f8")])
# `latest` heads a node's list. `round` is the last in which a neighbour was eliminated, and `place`
# is where the node stands among the neighbours of the one being eliminated.
NODE = np.dtype([(name, "i4") for name in ("latest", "degree", "round", "place")])
# An eliminated node passes `share` of its current on `to` a neighbour. An entry to the node
# itself closes its list, and holds its resistance.
ENTRY = np.dtype([("node", "u4"), ("to", "u4"), ("share", "f8")])


class Circuit:
    """Links between nodes, of which the `earthed` ones are held at zero."""

    def __init__(self, tail: NDArray[np.integer], head: NDArray[np.integer], earthed: Flags):
        self.free = np.flatnonzero(~earthed)
        merged = np.where(earthed, earthed.argmax(), np.arange(len(earthed)))
        self.tail, self.head, self.earthed = merged[tail], merged[head], earthed

    def drops(self, voltage: Floats) -> Floats:
        return voltage[self.tail] - voltage[self.head]

    def outflow(self, current: Floats) -> Floats:
        nodes = len(self.earthed)
        leaving, arriving = (np.bincount(end, current, nodes) for end in (self.tail, self.head))
        return np.subtract(leaving, arriving, dtype=float)

    def voltages(self, conductance: Floats, source: Floats, astray: float) -> Floats | None:
        """Those that carry off each node's `source`, but for `astray` in all; or else None."""
        if not 0 < conductance.min(initial=1) <= conductance.max(initial=1) < np.inf:
            return None
        factor = self._factor(conductance)
        residual = np.where(self.earthed, 0.0, source)
        voltage, direction, guess, outflow = np.zeros((4, len(source)))
        error = np.inf
        for _ in range(MOST_ITERATIONS):
            if abs(residual).sum() <= astray:
                return voltage
            guess[:] = residual
            _substitute(factor, guess, int(self.earthed.argmax()))
            last_error, error = error, (residual * guess).sum()
            direction = guess + error / last_error * direction
            stride = error / _conduct(self.tail, self.head, conductance, direction, outflow)
            voltage += stride * direction
            residual -= stride * outflow
            residual[self.earthed] = 0
        return None

    def _factor(self, conductance: Floats) -> NDArray[Any]:
        nodes, ends = np.zeros(len(self.earthed), NODE), np.empty(2 * len(conductance), END)
        nodes["latest"] = -1
        _join(self.tail, self.head, conductance, nodes, ends)
        left, parts = self.free.copy(), [np.empty(0, ENTRY)]
        star = np.empty(len(nodes) + 1, END)
        while len(left):
            degrees = nodes["degree"][left]
            most = int(degrees.mean() + 0.75)
            part = np.empty(degrees.sum() + len(left), ENTRY)
            count, size = _eliminate(nodes, ends, left, len(parts), most, star, part)
            left = left[:count]
            parts.append(part[:size])
        return np.concatenate([part.view("V16") for part in parts]).view(ENTRY)


@inner
def _join(tail: Ints, head: Ints, conductance: Floats, nodes: Any, ends: Any) -> None:
    """Link e has the ends 2e and 2e + 1."""
    for link in range(len(tail)):
        if tail[link] != head[link]:
            _attach(nodes, ends, 2 * link, tail[link], head[link], conductance[link])
            _attach(nodes, ends, 2 * link + 1, head[link], tail[link], conductance[link])


@routine
def _attach(nodes: Any, ends: Any, end: int, node: int, to: int, conductance: float) -> None:
    ends[end].to, ends[end].next, ends[end].conductance = to, nodes[node].latest, conductance
    nodes[node].latest = end
    nodes[node].degree += 1


@inner
def _eliminate(
    nodes: Any, ends: Any, left: Ints, round_: int, most: int, star: Any, factor: Any
) -> tuple[int, int]:
    """Eliminate nodes of degree up to `most`, no two of them neighbours.

    Returns how many nodes are `left`, at its front, and how many entries `factor` has.
    """
    count = size = 0
    for node in left:
        if nodes[node].degree > most or nodes[node].round == round_:
            left[count] = node
            count += 1
            continue
        degree, total = _gather(nodes, ends, node, star)
        for at in range(degree):
            nodes[star[at].to].round = round_
            entry = factor[size + at]
            entry.node, entry.to, entry.share = node, star[at].to, star[at].conductance / total
        entry = factor[size + degree]
        entry.node, entry.to, entry.share = node, node, 1 / total
        size += degree + 1
        _replace_star(nodes, ends, star, degree, size * GOLDEN)
    return count, size


@routine
def _gather(nodes: Any, ends: Any, node: int, star: Any) -> tuple[int, float]:
    """Cut a node's resistors, and list them in `star`: parallel ones as one, the weakest first.

    There, `next` is the node's own end. Returns their number and their total conductance.
    """
    degree, total, end = 0, 0.0, nodes[node].latest
    while end >= 0:
        to, conductance = ends[end].to, ends[end].conductance
        if conductance > 0:
            total += conductance
            nodes[to].degree -= 1
            ends[end ^ 1].conductance = 0
            place = nodes[to].place
            if place < degree and star[place].to == to:
                star[place].conductance += conductance
            else:
                star[degree].to, star[degree].next, star[degree].conductance = to, end, conductance
                nodes[to].place = degree
                degree += 1
        end = ends[end].next
    for unsorted in range(1, degree):
        star[degree], hole = star[unsorted], unsorted
        while hole and star[hole - 1].conductance > star[degree].conductance:
            star[hole] = star[hole - 1]
            hole -= 1
        star[hole] = star[degree]
    return degree, total


@routine
def _replace_star(nodes: Any, ends: Any, star: Any, degree: int, chance: float) -> None:
    """Join each neighbour to one stronger, drawn by conductance. On average that is the clique."""
    for at in range(degree - 2, -1, -1):
        star[at].conductance += star[at + 1].conductance  # now that of itself and all stronger
    for at in range(degree - 1):
        stronger = star[at + 1].conductance
        chance = (chance + GOLDEN) - np.floor(chance + GOLDEN)
        other = degree - 1
        while other > at + 1 and star[other].conductance < chance * stronger:
            other -= 1
        joint = (star[at].conductance - stronger) * (stronger / star[0].conductance)
        end, weaker, chosen = signed(star[at].next), signed(star[at].to), star[other].to
        ends[end ^ 1].to, ends[end ^ 1].conductance = chosen, joint
        nodes[weaker].degree += 1
        _attach(nodes, ends, end, signed(chosen), weaker, joint)


@inner
def _substitute(factor: Any, values: Floats, earth: int) -> None:
    """Turn currents into voltages: pass them down the order of elimination, and come back up."""
    for entry in factor:
        passed = entry.share * values[entry.node]
        values[entry.to] = passed if entry.to == entry.node else values[entry.to] + passed
    values[earth] = 0
    for index in range(len(factor) - 1, -1, -1):
        entry = factor[index]
        if entry.to != entry.node:
            values[entry.node] += entry.share * values[entry.to]


@inner
def _conduct(tail: Ints, head: Ints, conductance: Floats, voltage: Floats, out: Floats) -> float:
    """Fill in the current out of each node. Returns the heat."""
    for node in range(len(out)):
        out[node] = 0
    heat = 0.0
    for link in range(len(tail)):
        drop = voltage[tail[link]] - voltage[head[link]]
        out[tail[link]] += conductance[link] * drop
        out[head[link]] -= conductance[link] * drop
        heat += conductance[link] * drop * drop
    return heat
