"""The checker's compiled searches: breadth-first search, plain and bit-parallel, and Dijkstra's algorithm.

Each kernel also returns a count of the work that it did, by which its caller shares out the time.
"""

from __future__ import annotations

from typing import Annotated, NamedTuple

import numpy as np

from kmetric_ilp.runtime.arrays import Array, Flags, Int32s, Int64Matrix, Int64s, Words
from kmetric_ilp.runtime.jit import helper, kernel

Checksums = Annotated[Array, "u2[:, ::1]"]

SETS = 64
"""`grow_balls` searches from this many sets at once, one for each bit of a word."""
UNREACHED = -1
UNLIMITED = 2**62

# The work of each kind of operation, relative to following one arc in `grow_balls`.
_WORK_PER_RIM_VERTEX = 10
_WORK_PER_HEAP_ARC = 8
_WORK_PER_STATE = 4


class ArcGraph(NamedTuple):
    """A graph with each edge as two arcs. The arcs that leave v are numbered from starts[v] up to starts[v + 1]."""

    starts: Int64s
    heads: Int32s
    """The vertex that each arc leads to."""
    lengths: Int64s
    """Of each arc. They are all 1 where distances count edges."""
    reach: int
    """A search leaves the vertices at this distance or more unreached, since those distances count as equal."""


class Balls(NamedTuple):
    """The state of `grow_balls`. Each vertex has words in which bit s is about the ball around set s."""

    inside: Words
    """The balls that hold the vertex."""
    rim: Words
    """The balls that reached the vertex at the present radius."""
    next_rim: Words
    """The balls that will reach it at the next radius."""
    active: Int32s
    """A list of the vertices that are on some rim."""
    next_active: Int32s

    @staticmethod
    def around(n: int, members: Array, sets: Array) -> Balls:
        """Return the balls of radius 0, where the vertex members[i] is in the set numbered sets[i]."""
        inside = np.zeros(n, np.uint64)
        inside[members] = np.uint64(1) << sets.astype(np.uint64)
        return Balls(inside, inside.copy(), np.zeros(n, np.uint64), np.empty(n, np.int32), np.empty(n, np.int32))


class DijkstraQueue(NamedTuple):
    """A binary heap of items by their distances. Its entries are at the places from 1 to its size."""

    distances: Int64s
    items: Int64s

    @staticmethod
    def for_graph(graph: ArcGraph) -> DijkstraQueue:
        """Return a heap with room for two searches, each of which may queue every vertex and every arc."""
        room = 2 * (len(graph.starts) + len(graph.heads)) + 1
        return DijkstraQueue(np.empty(room, np.int64), np.empty(room, np.int64))


class TwoSearches(NamedTuple):
    """The memory of `count_up_to_k`. The *state* 2w is the vertex w as reached from u, and 2w + 1 as from v."""

    best: Int64s
    """The least distance found to each state, or UNREACHED."""
    touched: Int64s
    """A list of the states that have been reached, by which `best` is cleared for the next pair."""
    shell: Int64s
    """A list of the states at the present distance."""
    queue: DijkstraQueue

    @staticmethod
    def for_graph(graph: ArcGraph) -> TwoSearches:
        states = 2 * (len(graph.starts) - 1)
        best = np.full(states, UNREACHED, np.int64)
        return TwoSearches(best, np.empty_like(best), np.empty_like(best), DijkstraQueue.for_graph(graph))


@kernel
def grow_balls(graph: ArcGraph, balls: Balls, checksums: Checksums, salt: int) -> int:
    """Grow the balls around 64 sets, edge by edge. Return the work done.

    When ball s reaches v, checksums[v, s] grows by a number that depends only on the radius and the salt. Nothing is
    added where v is out of reach.
    """
    active_count = 0
    for v in range(len(balls.inside)):
        if balls.inside[v]:
            balls.active[active_count] = v
            active_count += 1
    work = 0
    radius = 0
    while active_count and radius < graph.reach:
        stamp = np.uint16((radius + 1) * salt & 0xFFFF)
        next_count = 0
        for v in balls.active[:active_count]:
            rim = balls.rim[v]
            _add_stamp(checksums[v], rim, stamp)
            for w in graph.heads[graph.starts[v] : graph.starts[v + 1]]:
                entering = rim & ~balls.inside[w]
                if entering and not balls.next_rim[w]:
                    balls.next_active[next_count] = w
                    next_count += 1
                balls.next_rim[w] |= entering
            work += _WORK_PER_RIM_VERTEX + graph.starts[v + 1] - graph.starts[v]
        for place in range(next_count):
            w = balls.next_active[place]
            balls.active[place] = w
            balls.rim[w] = balls.next_rim[w]
            balls.inside[w] |= balls.next_rim[w]
            balls.next_rim[w] = 0
        active_count = next_count
        radius += 1
    return work


@helper
def _add_stamp(row: Array, bits: np.uint64, stamp: np.uint16) -> None:
    """Add the stamp to row[s] for each bit s that is set. Eight at a time, with no branch, make one vector step."""
    for first in range(0, SETS, 8):
        if (bits >> np.uint64(first)) & np.uint64(0xFF):
            for offset in range(8):
                s = np.uint64(first + offset)
                row[s] += stamp * np.uint16((bits >> s) & np.uint64(1))


@helper
def _push(queue: DijkstraQueue, size: int, item: int, distance: int) -> int:
    """Add an item to the heap, and return its new size."""
    place = size + 1
    while place > 1 and queue.distances[place >> 1] > distance:
        queue.distances[place] = queue.distances[place >> 1]
        queue.items[place] = queue.items[place >> 1]
        place >>= 1
    queue.distances[place] = distance
    queue.items[place] = item
    return size + 1


@helper
def _remove_nearest(queue: DijkstraQueue, size: int) -> int:
    """Remove the heap's first entry, and return its new size. The last entry sinks from the top to its place."""
    place = 1
    child = 2
    while child < size:
        if child + 1 < size and queue.distances[child + 1] < queue.distances[child]:
            child += 1
        if queue.distances[size] <= queue.distances[child]:
            break
        queue.distances[place] = queue.distances[child]
        queue.items[place] = queue.items[child]
        place = child
        child = 2 * place
    queue.distances[place] = queue.distances[size]
    queue.items[place] = queue.items[size]
    return size - 1


@kernel
def distances_to_set(graph: ArcGraph, sources: Int64s, best: Int64s, queue: DijkstraQueue) -> int:
    """Write each vertex's distance to the nearest source into `best`, which comes filled with UNREACHED.

    Return the work done.
    """
    size = 0
    for v in sources:
        best[v] = 0
        size = _push(queue, size, v, 0)
    work = 0
    while size:
        distance = queue.distances[1]
        v = queue.items[1]
        size = _remove_nearest(queue, size)
        if distance > best[v]:
            continue
        for arc in range(graph.starts[v], graph.starts[v + 1]):
            w = graph.heads[arc]
            further = distance + graph.lengths[arc]
            if further < graph.reach and (best[w] == UNREACHED or further < best[w]):
                best[w] = further
                size = _push(queue, size, w, further)
            work += _WORK_PER_HEAP_ARC
    return work


@kernel
def edge_counts_to_set(graph: ArcGraph, sources: Int64s, best: Int64s, queue: DijkstraQueue) -> int:
    """Do as `distances_to_set` does, for lengths that are all 1. The vertices then come in order without a heap."""
    waiting = queue.items
    size = 0
    for v in sources:
        best[v] = 0
        waiting[size] = v
        size += 1
    done = 0
    while done < size and best[waiting[done]] + 1 < graph.reach:
        v = waiting[done]
        done += 1
        for arc in range(graph.starts[v], graph.starts[v + 1]):
            w = graph.heads[arc]
            if best[w] == UNREACHED:
                best[w] = best[v] + 1
                waiting[size] = w
                size += 1
    return size


@kernel
def count_up_to_k(
    graph: ArcGraph, is_landmark: Flags, k: int, pairs: Int64Matrix, counts: Int64s, budget: int, memory: TwoSearches
) -> int:
    """Count the landmarks that separate each pair (u, v), stopping at k, until the budget of work is spent.

    Return how many of the first pairs have their entry in `counts`.
    """
    work = 0
    for i in range(len(pairs)):
        if work > budget:
            return i
        separators, pair_work = _count_pair(graph, is_landmark, k, pairs[i, 0], pairs[i, 1], memory)
        counts[i] = separators
        work += pair_work
    return len(pairs)


@helper
def _count_pair(graph: ArcGraph, is_landmark: Flags, k: int, u: int, v: int, memory: TwoSearches) -> tuple[int, int]:
    """Return the number of separators of u and v, or any number from k on if they have k, and the work done.

    The searches from u and from v advance together, one distance at a time. A landmark separates the pair exactly if
    one search reaches it before the other does, and it is counted at that moment.
    """
    best = memory.best
    queue = memory.queue
    size = 0
    touched_count = 0
    for start in (2 * u, 2 * v + 1):
        best[start] = 0
        size = _push(queue, size, start, 0)
        memory.touched[touched_count] = start
        touched_count += 1

    separators = 0
    work = 0
    while size:
        distance = queue.distances[1]
        shell_count = 0
        while size and queue.distances[1] == distance:
            state = queue.items[1]
            size = _remove_nearest(queue, size)
            if best[state] == distance:
                memory.shell[shell_count] = state
                shell_count += 1
                from_the_other = best[state ^ 1]
                if is_landmark[state >> 1] and (from_the_other == UNREACHED or from_the_other > distance):
                    separators += 1
        if separators >= k:
            break
        for state in memory.shell[:shell_count]:
            w = state >> 1
            for arc in range(graph.starts[w], graph.starts[w + 1]):
                further = distance + graph.lengths[arc]
                next_state = 2 * graph.heads[arc] + (state & 1)
                if further < graph.reach and (best[next_state] == UNREACHED or further < best[next_state]):
                    if best[next_state] == UNREACHED:
                        memory.touched[touched_count] = next_state
                        touched_count += 1
                    best[next_state] = further
                    size = _push(queue, size, next_state, further)
            work += _WORK_PER_STATE + graph.starts[w + 1] - graph.starts[w]

    for state in memory.touched[:touched_count]:
        best[state] = UNREACHED
    return separators, work + _WORK_PER_STATE * touched_count
