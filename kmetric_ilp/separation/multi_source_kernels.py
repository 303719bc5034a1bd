"""Search a graph from 64 groups of sources, and record each vertex's distance to each group in a byte.

The distance to a group is that to its nearest member. It is *mixed* into a byte by exclusive or, as a code that
depends on the distance alone. Vertices at equal distances therefore get equal codes, and mixing twice undoes it.
A vertex that the group does not reach, or only at the cap or beyond, gets the code 0.

Where distances count edges, all 64 searches run at once, each in one bit of a word. This is multi-source
breadth-first search (MS-BFS): Then, Kaufmann and others, "The more the merrier: efficient multi-source graph
traversal", VLDB 2014.
"""

from typing import NamedTuple

import numpy as np

from kmetric_ilp.runtime.arrays import ByteMatrix, Int32Matrix, Int64s, WordMatrix, Words
from kmetric_ilp.runtime.jit import helper, kernel
from kmetric_ilp.separation.distance_kernels import UNREACHED, ArcArrays, DijkstraRoom, settle
from kmetric_ilp.separation.heap import push

GROUPS = 64
"""The number of searches in one pass, which is the number of bits in a word."""
WORDS_PER_VERTEX = GROUPS // 8
"""The words that hold a vertex's bytes, one byte for each group."""
_BYTE = 255
_BITS_TO_BYTES = np.unpackbits(np.arange(256, dtype=np.uint8), bitorder="little").view(np.uint64)
"""Entry x is the word whose byte i is bit i of x."""


class Frontiers(NamedTuple):
    """Room for two levels of a breadth-first search: row 0 for the even level, and row 1 for the odd one."""

    vertices: Int32Matrix
    """The list of the vertices that some group reaches on that level."""
    arrivals: WordMatrix
    """For each vertex, the bits of the groups that reach it on that level. It comes as zeros."""


@kernel
def mix_edge_counts(
    graph: ArcArrays, seen: Words, factor: int, cells: WordMatrix, frontiers: Frontiers
) -> tuple[int, int]:
    """Mix factor * (1 + the distance from v to group g), modulo 256, into byte g of cells[v].

    `seen[v]` has a bit for each group that has reached v, and comes with those of the groups that hold v.
    Return the steps taken, and the number of different distances.
    """
    starts = graph.starts
    heads = graph.heads
    vertices, arrivals = frontiers
    size = 0
    for v in range(len(seen)):
        if seen[v]:
            arrivals[0, v] = seen[v]
            vertices[0, size] = v
            size += 1

    steps = 0
    distance = 0
    while size and distance < graph.cap:
        now = distance % 2
        later = 1 - now
        code = np.uint64(((distance + 1) * factor) & _BYTE)
        next_size = 0
        for i in range(size):
            u = vertices[now, i]
            groups = arrivals[now, u]
            arrivals[now, u] = 0
            _mix_code(cells, u, groups, code)
            steps += WORDS_PER_VERTEX + starts[u + 1] - starts[u]
            for arc in range(starts[u], starts[u + 1]):
                v = heads[arc]
                new_groups = groups & ~seen[v]
                if new_groups:
                    if not arrivals[later, v]:
                        vertices[later, next_size] = v
                        next_size += 1
                    arrivals[later, v] |= new_groups
                    seen[v] |= new_groups
        size = next_size
        distance += 1
    return steps, distance


@helper
def _mix_code(cells: WordMatrix, v: int, groups: np.uint64, code: np.uint64) -> None:
    """Mix a code into the byte of cells[v] for each group whose bit is set, eight groups at a time."""
    for word in range(WORDS_PER_VERTEX):
        eight_groups = (groups >> np.uint64(8 * word)) & np.uint64(_BYTE)
        cells[v, word] ^= code * _BITS_TO_BYTES[eight_groups]


@kernel
def mix_lengths(
    graph: ArcArrays, groups: Words, factor: int, cells: ByteMatrix, distance: Int64s, room: DijkstraRoom
) -> int:
    """Mix factor * (the rank of the distance from v to group g), modulo 256, into cells[v, g].

    `groups[v]` has a bit for each group that holds v. Dijkstra's algorithm runs for one group after another, with
    `distance` as its room. Return the steps taken.
    """
    steps = 0
    for group in range(GROUPS):
        waiting = 0
        for v in range(len(groups)):
            distance[v] = UNREACHED
            if (groups[v] >> np.uint64(group)) & np.uint64(1):
                distance[v] = 0
                waiting = push(room.heap, waiting, 0, v)
        reached, search_steps = settle(graph, distance, room, waiting)
        steps += search_steps

        rank = 0
        last_distance = UNREACHED
        for place in range(reached):
            v = room.order[place]
            if distance[v] != last_distance:
                rank += 1
                last_distance = distance[v]
            cells[v, group] ^= np.uint8((rank * factor) & _BYTE)
    return steps
