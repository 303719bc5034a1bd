"""A binary heap of (key, value) rows in an array, for the kernels that follow edge lengths."""

from typing import Any

from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.jit import helper


@helper
def push(heap: Array, size: int, key: Any, value: Any) -> int:
    """Add an entry, and return the new size."""
    place = size
    while place and heap[(place - 1) // 2, 0] > key:
        parent = (place - 1) // 2
        heap[place, 0], heap[place, 1] = heap[parent, 0], heap[parent, 1]
        place = parent
    heap[place, 0], heap[place, 1] = key, value
    return size + 1


@helper
def pop(heap: Array, size: int) -> int:
    """Remove the first entry, which has the least key, and return the new size."""
    size -= 1
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and heap[child + 1, 0] < heap[child, 0]:
            child += 1
        if heap[child, 0] >= heap[size, 0]:
            break
        heap[place, 0], heap[place, 1] = heap[child, 0], heap[child, 1]
        place = child
    heap[place, 0], heap[place, 1] = heap[size, 0], heap[size, 1]
    return size
