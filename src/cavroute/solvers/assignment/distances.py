"""Shortest distances from a batch of origins at once.

Each node has a row of labels, one for each origin, and the Bellman–Ford method lowers a whole row
with a few vector instructions. It sweeps outwards and inwards in turn, and visits only the nodes
whose row has changed. Any order of the nodes gives the same distances; a good one saves sweeps.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from cavroute.base.arrays import Flags, Floats
from cavroute.base.jit import inner, kernel
from cavroute.solvers.assignment.problem import Graph, Indices

BATCH = 32


@kernel
def distances(graph: Graph, price: Floats, sources: Indices, order: Indices) -> Floats:
    """The price of the cheapest route from sources[k] to node v, at [v, k]."""
    nodes = len(order)
    distance = np.full((nodes, BATCH), np.inf)
    changed = np.zeros(nodes, np.bool_)
    for lane in range(len(sources)):
        distance[sources[lane], lane] = 0.0
        changed[sources[lane]] = True
    step = 1
    while _sweep(graph, price, order[::step], distance, changed):
        step = -step
    return distance


@inner
def _sweep(graph: Graph, price: Floats, order: Indices, distance: Floats, changed: Flags) -> bool:
    busy = False
    for node in order:
        if changed[node]:
            changed[node], busy = False, True
            for slot in range(graph.first_out[node], graph.first_out[node + 1]):
                head = graph.out_head[slot]
                changed[head] |= lower(distance, node, head, price[graph.out_arc[slot]])
    return busy


@kernel
def breadth_first(graph: Graph, start: int) -> Indices:
    """All nodes, by their number of arcs from `start`, and then those that it does not reach."""
    nodes = len(graph.first_out) - 1
    order, seen = np.empty(nodes, np.uint32), np.zeros(nodes, np.bool_)
    done = size = 0
    for offset in range(nodes):
        root = (start + offset) % nodes
        if not seen[root]:
            order[size], seen[root] = root, True
            size += 1
        while done < size:
            node = order[done]
            done += 1
            for slot in range(graph.first_out[node], graph.first_out[node + 1]):
                head = graph.out_head[slot]
                if not seen[head]:
                    order[size], seen[head] = head, True
                    size += 1
    return order


def lower(distance: Floats, tail: int, head: int, price: float) -> bool:
    """Lower the labels of `head` to those of `tail` plus `price`. Say whether any fell."""
    offered = distance[tail] + price
    fell = offered < distance[head]
    distance[head, fell] = offered[fell]
    return bool(fell.any())


@overload(lower, jit_options={"forceinline": True})
def _compiled_lower(distance, tail, head, price):  # type: ignore[no-untyped-def]
    return lambda distance, tail, head, price: _lower_as_vectors(distance, tail, head, price)


@intrinsic
def _lower_as_vectors(typing: Any, distance: Any, tail: Any, head: Any, price: Any) -> Any:
    """`lower` in LLVM's vector types. The loop that Numba would make takes 2.5 times as long."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row, mask = ir.VectorType(ir.DoubleType(), BATCH), ir.IntType(BATCH)
        data = context.make_array(distance)(context, builder, values[0]).data
        rows = builder.bitcast(data, row.as_pointer())
        start, end = builder.gep(rows, [values[1]]), builder.gep(rows, [values[2]])
        first = builder.insert_element(row(None), values[3], ir.IntType(32)(0))
        prices = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), BATCH)(None))
        offered = builder.fadd(builder.load(start, align=8), prices)
        held = builder.load(end, align=8)
        fell = builder.fcmp_ordered("<", offered, held)
        builder.store(builder.select(fell, offered, held), end, align=8)
        return builder.icmp_unsigned("!=", builder.bitcast(fell, mask), mask(0))

    return types.boolean(distance, types.intp, types.intp, types.float64), emit
