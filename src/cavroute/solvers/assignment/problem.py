"""An assignment problem as arrays: one-way arcs, their prices, and the trips of each origin."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cavroute.base.arrays import Flags, Floats, Ints

# Numba tests every signed index for a negative value, which is slow in the innermost loops.
Indices = NDArray[np.uint32]
Index = int | np.integer


class Graph(NamedTuple):
    """Arcs between nodes, with the arcs that leave and enter each node listed together.

    Zones are origins and destinations only. So the arcs out of a zone leave from a second node,
    which no arc enters. Trips from node v start at `source[v]`.
    """

    tail: Indices
    head: Indices
    source: Indices
    first_out: Indices
    out_arc: Indices
    out_head: Indices
    first_in: Indices
    in_arc: Indices
    key: Ints  # random; a route's key is the sum of its arcs' keys


class Costs(NamedTuple):
    """With flow x, an arc's price is fixed + scale·x^exponent. `fixed` is infinite if it is closed.

    The solver makes every used route of a pair cheapest under these prices.
    """

    fixed: Floats
    scale: Floats
    exponent: Floats


class Demand(NamedTuple):
    """The trips of some origins. Origin o has the pairs from first[o] up to first[o + 1]."""

    source: Indices
    first: Indices
    destination: Indices
    trips: Floats
    order: Indices  # a row for each batch of origins: the nodes, nearest first


def build_graph(tail: ArrayLike, head: ArrayLike, through: Flags) -> Graph:
    zones = int(np.count_nonzero(~through))
    source = np.arange(len(through), dtype=np.uint32)
    source[~through] = len(through) + np.arange(zones)
    tails, heads = source[np.asarray(tail, np.intp)], np.array(head, np.uint32)
    first_out, out_arc = _by_node(tails, len(through) + zones)
    first_in, in_arc = _by_node(heads, len(through) + zones)
    # Keys are long enough that sums hardly ever coincide, and short enough that none overflows.
    key = np.random.PCG64(0).random_raw(len(heads)).view(np.int64) >> 10
    return Graph(tails, heads, source, first_out, out_arc, heads[out_arc], first_in, in_arc, key)


def build_costs(
    linear: Floats, weight: Floats, power: Floats, closed: Flags, *, selfish: bool
) -> Costs:
    """The prices for arcs whose total cost is linear·x + weight·x^power.

    Selfish drivers respond to their own cost t, and a coordinator to the marginal cost t + x·t′.
    """
    scale = weight if selfish else weight * power
    constant = (power == 1) | (scale == 0) | closed
    fixed = np.where(closed, np.inf, linear + np.where(constant, scale, 0.0))
    return Costs(fixed, np.where(constant, 0.0, scale), np.where(constant, 1.0, power - 1))


def _by_node(ends: Indices, nodes: int) -> tuple[Indices, Indices]:
    first = np.zeros(nodes + 1, np.uint32)
    first[1:] = np.bincount(ends, minlength=nodes).cumsum()
    return first, ends.argsort(kind="stable").astype(np.uint32)
