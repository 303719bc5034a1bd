"""Find the separators of pairs of vertices: by a search from both vertices at once, or from their distance vectors.

A search from the pair u, v marks each vertex with the side that reaches it first, or as a *tie* if both do together.
The untied vertices are the pair's separators. Every shortest path from the nearer side to an untied vertex is untied
all along. So the search may stop as soon as only ties are left to expand, which is often close to the pair.
It also stops at the graph's cap, from which on all distances count as equal.

Under a tolerance, t separates the pair if one side is nearer by more than the slack. So there are two searches, and
in each one side starts late by the slack. The vertices that it reaches first all the same are its separators, and
again every shortest path to one of them consists of such vertices.

Only short pairs need their separators listed, so the work on a pair ends at its k-th landmark.
"""

from typing import NamedTuple

import numpy as np

from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Bytes, Flags, Int32s, Int64Matrix, Int64s, WordMatrix
from kmetric_ilp.runtime.jit import helper, kernel
from kmetric_ilp.separation.distance_kernels import ArcArrays
from kmetric_ilp.separation.heap import nearest, pop, push

GAVE_UP = -1
"""The count of a pair whose search needed more steps than it was allowed."""

# A vertex's mark is a set of bits.
_UNREACHED = 0
_FROM_U = 1
_FROM_V = 2
_TIE = _FROM_U | _FROM_V
_NEW = 4
"""The vertex is on the level that is being built, so the other side may still reach it as well."""

_WORDS_PER_LINE = 8
"""Distance vectors are compared 64 bytes at a time, and most such lines are equal."""


class LandmarkTest(NamedTuple):
    """What a pair is tested for: do k of the chosen vertices separate it?"""

    chosen: Flags
    k: int
    slack: int = 0
    """A vertex separates a pair if its two distances are further apart than this. A positive one needs lengths."""


class PairFindings(NamedTuple):
    """Room for the results, with a place in `counts` and `sizes` for each pair."""

    counts: Int64s
    """The landmarks among the pair's separators: exact if it is short, and otherwise k or more, or `GAVE_UP`."""
    sizes: Int64s
    """The number of its separators if it is short, and otherwise 0."""
    separators: Int32s
    """Those of the short pairs, one pair after another."""


class PairSearchRoom(NamedTuple):
    """The working memory of one search."""

    marks: Bytes
    """Each vertex's mark. All are `_UNREACHED` between two searches."""
    reached: Int32s
    """The marked vertices, in the order in which they were reached. The first two are the pair."""
    distance: Int64s
    """With edge lengths, each marked vertex's distance to the nearer of the pair."""
    heap: Int64Matrix


@kernel
def search_pairs(
    graph: ArcArrays,
    test: LandmarkTest,
    pairs: Int64Matrix,
    steps_per_pair: int,
    steps_in_all: int,
    findings: PairFindings,
    room: PairSearchRoom,
) -> tuple[int, int, int]:
    """Search from each row (u, v) of `pairs` in turn, until the steps or the room for separators run out.

    Return how many pairs are done, the steps taken, and the steps wasted on pairs that proved not to be short.
    """
    counts, sizes, separators = findings
    marks = room.marks
    reached = room.reached
    steps = 0
    wasted_steps = 0
    written = 0
    for i in range(len(pairs)):
        if steps > steps_in_all or written + len(marks) > len(separators):
            return i, steps, wasted_steps
        count = 0
        pair_steps = work.STEPS_PER_SEARCHED_PAIR
        written_before = written
        # The mark of a vertex that is no separator has all of these bits.
        tie_bits = _FROM_V if test.slack else _TIE
        for late_side in range(2 if test.slack else 1):
            reached[0] = pairs[i, late_side]
            reached[1] = pairs[i, 1 - late_side]
            marks[reached[0]] = _FROM_U
            marks[reached[1]] = _FROM_V
            if len(graph.lengths):
                count, reached_count, search_steps = _dijkstra_search(graph, test, steps_per_pair, room, count)
            else:
                count, reached_count, search_steps = _breadth_first_search(graph, test, steps_per_pair, room)
            pair_steps += search_steps + reached_count

            is_short = count != GAVE_UP and count < test.k
            for j in range(reached_count):
                t = reached[j]
                if is_short and marks[t] & tie_bits != tie_bits:
                    separators[written] = t
                    written += 1
                marks[t] = _UNREACHED
            if not is_short:
                written = written_before
                break
        counts[i] = count
        sizes[i] = written - written_before

        steps += pair_steps
        if count >= test.k:
            wasted_steps += pair_steps
    return len(pairs), steps, wasted_steps


@helper
def _breadth_first_search(
    graph: ArcArrays, test: LandmarkTest, limit: int, room: PairSearchRoom
) -> tuple[int, int, int]:
    """Search level by level. Return the separating landmarks or `GAVE_UP`, the vertices reached, and the steps.

    Expanding a tied hub would flood the graph. So a level's untied vertices are expanded first, and only the new
    vertices that they reach can be untied. Which of those are ties after all is found in the cheaper of two ways:
    top down, by expanding the level's ties, or bottom up, by looking for a tie beside each new vertex. After the
    second way, the ties are expanded only if the search goes on.
    """
    starts = graph.starts
    marks = room.marks
    reached = room.reached
    chosen = test.chosen
    k = test.k
    count = 0
    for i in range(2):
        if chosen[reached[i]]:
            count += 1

    level_start = 0
    size = 2
    steps = 0
    new_distance = 1
    while count < k and new_distance < graph.cap:
        level_stop = size
        tie_arcs = 0
        for i in range(level_start, level_stop):
            u = reached[i]
            degree = starts[u + 1] - starts[u]
            if marks[u] == _TIE:
                tie_arcs += degree
            else:
                steps += 1 + degree
                if steps < limit:
                    size = _expand(graph, room, u, size)
        maybe_untied = reached[level_stop:size]

        new_arcs = 0
        for v in maybe_untied:
            new_arcs += starts[v + 1] - starts[v]
        if steps + min(new_arcs, tie_arcs) >= limit:
            return GAVE_UP, size, min(steps, limit)
        bottom_up = new_arcs < tie_arcs
        if bottom_up:
            steps += _tie_neighbours_of_ties(graph, marks, maybe_untied)
        else:
            size = _expand_ties(graph, room, level_start, level_stop, size)
            steps += tie_arcs

        any_untied = False
        for v in maybe_untied:
            if marks[v] != _NEW | _TIE:
                any_untied = True
                if chosen[v]:
                    count += 1
        goes_on = any_untied and count < k
        if not goes_on:
            _finish_level(room, level_stop, size)
            break
        if bottom_up:
            if steps + tie_arcs >= limit:
                return GAVE_UP, size, steps
            size = _expand_ties(graph, room, level_start, level_stop, size)
            steps += tie_arcs
        _finish_level(room, level_stop, size)
        level_start = level_stop
        new_distance += 1
    return count, size, steps


@helper
def _expand(graph: ArcArrays, room: PairSearchRoom, u: int, size: int) -> int:
    """Pass u's mark on to its neighbours on the new level. Return the new number of reached vertices."""
    marks = room.marks
    for arc in range(graph.starts[u], graph.starts[u + 1]):
        v = graph.heads[arc]
        if marks[v] == _UNREACHED:
            marks[v] = _NEW | marks[u]
            room.reached[size] = v
            size += 1
        elif marks[v] & _NEW:
            marks[v] |= marks[u]
    return size


@helper
def _expand_ties(graph: ArcArrays, room: PairSearchRoom, start: int, stop: int, size: int) -> int:
    """Expand the ties among reached[start:stop]. Return the new number of reached vertices."""
    for i in range(start, stop):
        u = room.reached[i]
        if room.marks[u] == _TIE:
            size = _expand(graph, room, u, size)
    return size


@helper
def _tie_neighbours_of_ties(graph: ArcArrays, marks: Bytes, new_vertices: Int32s) -> int:
    """Mark as a tie each new vertex that has a tie of the level before as a neighbour. Return the steps."""
    steps = 0
    for v in new_vertices:
        for arc in range(graph.starts[v], graph.starts[v + 1]):
            steps += 1
            if marks[graph.heads[arc]] == _TIE:
                marks[v] |= _TIE
                break
    return steps


@helper
def _finish_level(room: PairSearchRoom, start: int, stop: int) -> None:
    """Make the marks of reached[start:stop] final."""
    for i in range(start, stop):
        room.marks[room.reached[i]] -= _NEW


@helper
def _dijkstra_search(
    graph: ArcArrays, test: LandmarkTest, limit: int, room: PairSearchRoom, count: int
) -> tuple[int, int, int]:
    """Search by Dijkstra's algorithm while an untied vertex waits. Return what `_breadth_first_search` does.

    `count` landmarks are already known to separate the pair. With a slack, which is less than the cap, u starts late,
    and each vertex that v reaches no later counts as a tie.
    """
    starts, heads, lengths, cap = graph
    marks, reached, distance, heap = room
    distance[reached[0]] = test.slack
    distance[reached[1]] = 0
    waiting = 0
    for i in range(2):
        waiting = push(heap, waiting, distance[reached[i]], reached[i])

    tie_bits = _FROM_V if test.slack else _TIE
    size = 2
    untied_waiting = 1 if test.slack else 2
    steps = 0
    while untied_waiting:
        to_u, u = nearest(heap)
        waiting = pop(heap, waiting)
        if to_u > distance[u]:
            continue  # A shorter path was found after this entry was made.
        if marks[u] & tie_bits != tie_bits:
            untied_waiting -= 1
            if test.chosen[u]:
                count += 1
            if count >= test.k:
                break
        steps += work.STEPS_PER_HEAP_ENTRY + starts[u + 1] - starts[u]
        if steps >= limit:
            return GAVE_UP, size, limit

        for arc in range(starts[u], starts[u + 1]):
            v = heads[arc]
            through_u = to_u + lengths[arc]
            was_reached = marks[v] != _UNREACHED
            if through_u >= cap or (was_reached and through_u > distance[v]):
                continue
            # The mark of v may change, so v is taken out of the count of untied vertices, and put back below.
            if not was_reached:
                reached[size] = v
                size += 1
            elif marks[v] & tie_bits != tie_bits:
                untied_waiting -= 1
            if was_reached and through_u == distance[v]:
                marks[v] |= marks[u]
            else:
                marks[v] = marks[u]
                distance[v] = through_u
                waiting = push(heap, waiting, through_u, v)
            if marks[v] & tie_bits != tie_bits:
                untied_waiting += 1
    return count, size, steps


@kernel
def compare_vectors(vectors: WordMatrix, test: LandmarkTest, pairs: Int64Matrix, findings: PairFindings) -> int:
    """Compare the two distance vectors that each row of `pairs` names, until the room for separators runs out.

    A vector has a byte for each vertex, and is read in words of eight. Return how many pairs are done.
    """
    chosen = test.chosen
    k = test.k
    counts, sizes, separators = findings
    written = 0
    for i in range(len(pairs)):
        if written + len(chosen) > len(separators):
            return i
        left = vectors[pairs[i, 0]]
        right = vectors[pairs[i, 1]]
        count = 0
        written_before = written
        for line in range(len(left) // _WORDS_PER_LINE):
            first_word = line * _WORDS_PER_LINE
            any_difference = np.uint64(0)
            for offset in range(_WORDS_PER_LINE):
                any_difference |= left[first_word + offset] ^ right[first_word + offset]
            if not any_difference:
                continue
            for word in range(first_word, first_word + _WORDS_PER_LINE):
                difference = left[word] ^ right[word]
                t = 8 * word  # The vertex of the word's lowest byte.
                while difference:
                    if difference & np.uint64(255):
                        separators[written] = t
                        written += 1
                        if chosen[t]:
                            count += 1
                    difference >>= np.uint64(8)
                    t += 1
            if count >= k:
                written = written_before
                break
        counts[i] = count
        sizes[i] = written - written_before
    return len(pairs)
