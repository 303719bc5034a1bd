"""Passes over a large graph from 64 groups of vertices at once, and the two things that are built from them."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import search_kernels
from kmetric_ilp.separation.collisions import count_collisions, differences

NO_LIMIT = 2**62
WORD = 64
_GROUPS_PER_SEPARATOR = 16
"""Each of the k blocks in which suspects collide needs about this many groups to tell most vertices apart."""
_MOST_WORDS = 8
_COMPARISON_STEPS = 20
"""Comparing two vertices' bytes costs about as much as this many steps of a search."""
_VIEW_BYTES = 2**28
"""What the views may take in all, however large the graph."""
_BYTE_LEVELS = 255
_TILE = 512
"""Vertices whose bytes are transposed at a time, so that they stay in the cache."""


class SweptGraph:
    """The graph with its vertices renumbered in breadth-first order, which keeps neighbours close in memory."""

    def __init__(self, network: Network) -> None:
        self.n, self.steps = network.n, 0
        self.order = np.fromiter(chain.from_iterable(network.components), np.int32, network.n)
        self.place = np.argsort(self.order).astype(np.int32)
        self.starts, arcs = Lists(network.arcs.starts, np.arange(len(network.arcs.items))).take(self.order)
        self.heads = self.place[network.arcs.items[arcs]]
        self.lengths = np.zeros(0, np.int64) if network.lengths is None else network.arc_lengths[arcs]
        self.cap = min(network.cap or NO_LIMIT, NO_LIMIT)
        self.pass_steps = len(self.heads) + 8 * self.n
        """What the last pass took."""

    @property
    def arrays(self) -> tuple[Array, Array, Array, int]:
        return self.starts, self.heads, self.lengths, self.cap

    def heap(self) -> Array:
        return np.empty((len(self.lengths) + self.n, 2), np.int64)

    def sweep(self, sources: Array, cells: Array, factor: int, clock: Clock) -> int:
        """Deal the sources into 64 groups in turn, and mix the distance to each group into its byte of `cells`.

        Return how many different distances there were, where they count edges.
        """
        groups = np.zeros(self.n, np.uint64)
        groups[sources] = np.uint64(1) << (np.arange(len(sources), dtype=np.uint64) % np.uint64(WORD))
        most_steps, levels = WORD * (len(self.heads) + 8 * self.n), NO_LIMIT
        if len(self.lengths):
            arguments = *self.arrays, groups, np.empty(self.n, np.int64), self.heap(), cells, factor
            self.pass_steps = search_kernels.sketch_by_lengths(most_steps, clock, *arguments)
        else:
            scratch = np.zeros((2, self.n), np.uint64), np.empty((2, self.n), np.int32)
            graph = self.starts, self.heads, self.cap
            self.pass_steps, levels = search_kernels.sketch_by_edges(
                most_steps, clock, *graph, groups, *scratch, cells.view(np.uint64), factor
            )
        self.steps += self.pass_steps
        return levels


class Sketch:
    """A byte for each vertex and each of some disjoint groups of landmarks.

    It is made from distances to members of the group, so two vertices whose bytes differ for k groups have k
    separators. The first pass starts from all members at once; later ones, from fewer, see what that hid.
    """

    def __init__(self, graph: SweptGraph, chosen: VertexSet, k: int, clock: Clock) -> None:
        self._graph, self._k, self._clock = graph, k, clock
        landmarks = np.random.default_rng(0).permutation(np.flatnonzero(chosen))
        words = min(_MOST_WORDS, -(-min(len(landmarks), _GROUPS_PER_SEPARATOR * k) // WORD))
        self._words = [(landmarks[i::words], np.zeros((graph.n, WORD), np.uint8)) for i in range(words)]
        self._passes = enumerate(_layers(-(-len(landmarks) // (WORD * max(1, words)))))
        self._wasted = 0
        self.cells = np.zeros((graph.n, 0), np.uint8)
        self._refine()

    def sharpen(self, subjects: Array) -> None:
        """Make passes for as long as each saves more comparisons among these vertices than it costs."""
        before = NO_LIMIT
        while True:
            left = count_collisions(self.cells[subjects], self._k, self._clock)
            cost = len(self._words) * self._graph.pass_steps / _COMPARISON_STEPS + len(subjects)
            if min(left, before - left) < cost or not self._refine():
                return
            before = left

    def sift(self, pairs: Array) -> Array:
        """Return the rows (u, v, ...) that are still suspects."""
        return pairs[differences(self.cells, pairs.T, self._clock) < self._k]

    def charge(self, wasted: int) -> bool:
        """Count steps spent on false suspects. Once they would have paid for a pass, make one, and say so."""
        self._wasted += wasted
        if self._wasted < len(self._words) * self._graph.pass_steps:
            return False
        self._wasted = 0
        return self._refine()

    def _refine(self) -> bool:
        number, members = next(self._passes, (0, None))
        if members is None:
            return False
        for landmarks, cells in self._words:
            # Any odd factor keeps distances apart in a byte. A new one for each pass keeps them from cancelling.
            self._graph.sweep(landmarks[members], cells, (1 + 74 * number) % 256, self._clock)
        words = [cells for _, cells in self._words]
        self.cells = words[0] if len(words) == 1 else np.concatenate(words, axis=1)
        return True


def _layers(members: int) -> Iterator[slice]:
    """Yield the landmarks that each pass starts from: all of each group, a quarter, ..., and then each alone."""
    size = members
    while size > 1:
        yield slice((members - size) * WORD, None)
        size //= 4
    yield from (slice(member * WORD, (member + 1) * WORD) for member in range(members))


class Views:
    """The distances from some vertices to all others, in a fixed amount of memory.

    Beside a hub, a search from one pair soon covers the whole graph, and the same few vertices make up thousands
    of pairs. One pass then serves 64 of them. A distance must fit a byte, which it does where there are hubs.
    """

    def __init__(self, graph: SweptGraph) -> None:
        self._graph, self._used = graph, 0
        self._capacity = min(graph.n, max(2 * WORD, _VIEW_BYTES // graph.n))
        self._place = np.full(graph.n, -1, np.int64)
        self.table = np.zeros((0, 0), np.uint8)
        self.usable = not len(graph.lengths)

    def steps_for_each(self, pairs: Array) -> float:
        """Return what it would cost to settle each of these pairs by views."""
        if not self.usable:
            return NO_LIMIT
        missing = np.count_nonzero(self._place[np.unique(pairs[:, :2])] < 0)
        overflow = max(1, missing / self._capacity)
        return float(-(-missing // WORD) * overflow * self._graph.pass_steps / len(pairs) + self._graph.n / 16)

    def load(self, pairs: Array, clock: Clock) -> Array:
        """Make the views for as many of the first pairs as there is room for, and return their places."""
        ends, n = pairs[:, :2], self._graph.n
        if not self.table.size:
            self.table = np.zeros((self._capacity, -(-n // WORD) * WORD), np.uint8)
        if self._used + 2 > self._capacity and (self._place[ends[0]] < 0).any():
            self._place[:], self._used = -1, 0
        wanted, first = np.unique(ends, return_index=True)
        wanted = wanted[np.argsort(first)]
        wanted = wanted[self._place[wanted] < 0][: self._capacity - self._used]
        for start in range(0, len(wanted), WORD):
            sources, cells = wanted[start : start + WORD], np.zeros((n, WORD), np.uint8)
            if self._graph.sweep(sources, cells, 1, clock) > _BYTE_LEVELS:
                self.usable = False
                break
            for vertex in range(0, n, _TILE):
                tile = cells[vertex : vertex + _TILE, : len(sources)]
                self.table[self._used : self._used + len(sources), vertex : vertex + len(tile)] = tile.T
            self._place[sources] = self._used + np.arange(len(sources))
            self._used += len(sources)
        places = self._place[ends]
        return places[: np.append((places < 0).any(axis=1), True).argmax()]
