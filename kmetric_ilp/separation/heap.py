"""A binary min-heap for the kernels that run Dijkstra's algorithm.

The heap is the first `size` rows of a matrix with two columns: a distance, which is the key, and a vertex.
The children of row i are the rows 2i + 1 and 2i + 2, and their keys are no less than its own.
"""

from kmetric_ilp.runtime.arrays import Int64Matrix
from kmetric_ilp.runtime.jit import helper

_DISTANCE = 0
_VERTEX = 1


@helper
def push(heap: Int64Matrix, size: int, distance: int, vertex: int) -> int:
    """Add an entry, and return the new size."""
    place = size
    while place > 0:
        parent = (place - 1) // 2
        if heap[parent, _DISTANCE] <= distance:
            break
        _move(heap, parent, place)
        place = parent
    heap[place, _DISTANCE] = distance
    heap[place, _VERTEX] = vertex
    return size + 1


@helper
def nearest(heap: Int64Matrix) -> tuple[int, int]:
    """Return the least distance and its vertex."""
    return heap[0, _DISTANCE], heap[0, _VERTEX]


@helper
def pop(heap: Int64Matrix, size: int) -> int:
    """Remove the entry that `nearest` returns, and return the new size."""
    last = size - 1
    place = 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        if child + 1 < last and heap[child + 1, _DISTANCE] < heap[child, _DISTANCE]:
            child += 1
        if heap[child, _DISTANCE] >= heap[last, _DISTANCE]:
            break
        _move(heap, child, place)
        place = child
    _move(heap, last, place)
    return last


@helper
def _move(heap: Int64Matrix, source: int, destination: int) -> None:
    heap[destination, _DISTANCE] = heap[source, _DISTANCE]
    heap[destination, _VERTEX] = heap[source, _VERTEX]
