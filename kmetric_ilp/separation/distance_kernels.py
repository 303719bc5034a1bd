"""Shortest paths from each of some sources in turn, by breadth-first search or by Dijkstra's algorithm.

Row i of `found` receives the distances from source i. It comes filled with `UNREACHED`, which stays where there is
no path.
"""

from typing import NamedTuple

import numpy as np

from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Flags, Int32s, Int64Matrix, Int64s, Lists
from kmetric_ilp.runtime.jit import helper, kernel
from kmetric_ilp.separation.heap import nearest, pop, push

UNREACHED = -1
NO_LIMIT = 2**62
"""More than any distance or count of steps, and safe to pass to a kernel."""


class ArcArrays(NamedTuple):
    """A graph. The arcs that leave vertex u are those from starts[u] up to starts[u + 1]."""

    starts: Int64s
    heads: Int32s
    """The vertex that each arc leads to."""
    lengths: Int64s
    """Each arc's length. The array is empty where distances count edges."""
    cap: int
    """All distances from this one on count as equal."""


class DijkstraRoom(NamedTuple):
    """The working memory of Dijkstra's algorithm."""

    heap: Int64Matrix
    order: Int32s
    """The vertices that the last search reached, the nearest first."""

    @staticmethod
    def for_graph(graph: ArcArrays) -> "DijkstraRoom":
        n = len(graph.starts) - 1
        return DijkstraRoom(np.empty((len(graph.heads) + n, 2), np.int64), np.empty(n, np.int32))


@kernel
def breadth_first(arcs: Lists, sources: Int32s, found: Int64Matrix, queue: Int32s) -> None:
    """Count edges. `arcs` lists each vertex's neighbours, and `queue` has one place for each vertex."""
    starts, heads = arcs
    n = len(queue)
    for i in range(len(sources)):
        distance = found[i]
        distance[sources[i]] = 0
        queue[0] = sources[i]
        expanded = 0
        reached = 1
        while expanded < reached < n:
            u = queue[expanded]
            expanded += 1
            one_further = distance[u] + 1
            for arc in range(starts[u], starts[u + 1]):
                v = heads[arc]
                if distance[v] == UNREACHED:
                    distance[v] = one_further
                    queue[reached] = v
                    reached += 1


@helper
def settle(graph: ArcArrays, distance: Int64s, room: DijkstraRoom, waiting: int) -> tuple[int, int]:
    """Run Dijkstra's algorithm up to the graph's cap. Return how many vertices it reached, and the steps taken.

    The sources are the `waiting` entries of the heap. They have the distance 0, and all others `UNREACHED`.
    """
    starts, heads, lengths, cap = graph
    heap, order = room
    reached = 0
    steps = 0
    while waiting:
        to_u, u = nearest(heap)
        waiting = pop(heap, waiting)
        if to_u > distance[u]:
            continue  # A shorter path was found after this entry was made.
        order[reached] = u
        reached += 1
        steps += work.STEPS_PER_HEAP_ENTRY + starts[u + 1] - starts[u]
        for arc in range(starts[u], starts[u + 1]):
            v = heads[arc]
            through_u = to_u + lengths[arc]
            if through_u < cap and (distance[v] == UNREACHED or through_u < distance[v]):
                distance[v] = through_u
                waiting = push(heap, waiting, through_u, v)
    return reached, steps


@kernel
def dijkstra(graph: ArcArrays, sources: Lists, found: Int64Matrix, room: DijkstraRoom) -> None:
    """Add up lengths, below the cap. Each source is a list of vertices, and the distance is that from the nearest."""
    for i in range(len(found)):
        waiting = 0
        for place in range(sources.starts[i], sources.starts[i + 1]):
            found[i, sources.items[place]] = 0
            waiting = push(room.heap, waiting, 0, sources.items[place])
        settle(graph, found[i], room, waiting)


@kernel
def flag_near_pairs(graph: ArcArrays, pairs: Int64Matrix, is_near: Flags, distance: Int64s, room: DijkstraRoom) -> int:
    """Flag the rows (u, v) of `pairs` whose distance is below the cap, and return the steps taken.

    Consecutive pairs with the same u share one search. `distance` comes filled with `UNREACHED`.
    """
    reached = 0
    steps = 0
    for i in range(len(pairs)):
        u = pairs[i, 0]
        if i == 0 or u != pairs[i - 1, 0]:
            for place in range(reached):
                distance[room.order[place]] = UNREACHED
            distance[u] = 0
            reached, search_steps = settle(graph, distance, room, push(room.heap, 0, 0, u))
            steps += search_steps
        is_near[i] = distance[pairs[i, 1]] != UNREACHED
    return steps
