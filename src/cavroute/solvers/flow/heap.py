"""A binary heap of nodes by price, in an array that the caller owns."""

from typing import Any

import numpy as np

from cavroute.base.routines import inline
from cavroute.solvers.flow.problem import less

ENTRY = np.dtype([("key", "c16"), ("node", "u4")], align=True)


@inline
def push(heap: Any, size: int, key: complex, node: int) -> None:
    """Add to a heap of `size` entries."""
    hole = size
    while hole > 0:
        parent = (hole - 1) >> 1
        if not less(key, heap[parent].key):
            break
        heap[hole].key, heap[hole].node = heap[parent].key, heap[parent].node
        hole = parent
    heap[hole].key, heap[hole].node = key, node


@inline
def pop(heap: Any, size: int) -> int:
    """Take the cheapest node from a heap of `size` entries."""
    cheapest = heap[0].node
    last = size - 1
    hole, child = 0, 1
    # The hole sinks to a leaf without a branch to mispredict; the last entry rises from there.
    while child < last:
        child += less(heap[child + 1].key, heap[child].key)
        heap[hole].key, heap[hole].node = heap[child].key, heap[child].node
        hole, child = child, 2 * child + 1
    push(heap, hole, heap[last].key, heap[last].node)
    return cheapest
