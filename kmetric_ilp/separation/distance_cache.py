"""A cache of distance vectors: for some vertices, the distances to all others, in a fixed amount of memory.

Beside a hub, a search from one pair of vertices soon covers the whole graph, and the same few vertices make up
thousands of pairs. It is then cheaper to compute each vertex's distances once, 64 vertices in one pass over the
graph, and to find a pair's separators as the places where its two vectors differ.

A vector has one byte for each vertex: 1 plus the distance, or 0 for infinity. That is exact only for distances up to
254, as graphs with hubs have. The cache turns itself off when it meets a larger one, and for edge lengths.
"""

from math import ceil

import numpy as np

from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.distance_kernels import NO_LIMIT
from kmetric_ilp.separation.multi_source import MultiSourceGraph
from kmetric_ilp.separation.multi_source_kernels import GROUPS

CACHE_BYTES = 2**28
"""What the vectors may take in all. However large the graph, there is room for those of two passes."""
_LEVELS_IN_A_BYTE = 255
_TILE = 512
"""Vertices whose bytes are transposed at a time, so that they stay in the processor's cache."""
_ABSENT = -1


class DistanceCache:
    """Distance vectors, computed when they are first wanted. When the cache is full, it is emptied."""

    def __init__(self, graph: MultiSourceGraph) -> None:
        self.usable = not graph.has_lengths
        """Whether every distance that has been met fits a byte."""
        self.vectors = np.zeros((0, 0), np.uint8)
        """A row for each cached vertex, padded with zeros to a multiple of 64 bytes. It is allocated on first use."""
        self._graph = graph
        self._capacity = min(graph.n, max(2 * GROUPS, CACHE_BYTES // graph.n))
        self._used = 0
        self._row_of = np.full(graph.n, _ABSENT, np.int64)

    def steps_per_pair(self, pairs: Array) -> float:
        """Estimate what it costs to find the separators of one of these pairs here, if all are to be done so."""
        if not self.usable:
            return NO_LIMIT
        missing = int(np.count_nonzero(self._row_of[np.unique(pairs)] == _ABSENT))
        # Vectors that do not all fit are computed again after the cache is emptied.
        repeats = max(1, missing / self._capacity)
        loading = ceil(missing / GROUPS) * repeats * self._graph.pass_steps
        return loading / len(pairs) + self._graph.n / work.COMPARED_BYTES_PER_STEP

    def load(self, pairs: Array, clock: Clock) -> Array:
        """Cache the vectors of as many of the first pairs as possible, and return their two rows of `vectors` each.

        `pairs` has a row (u, v) for each pair. The result is empty only if the cache has turned itself off.
        """
        if not self.vectors.size:
            self.vectors = np.zeros((self._capacity, ceil(self._graph.n / GROUPS) * GROUPS), np.uint8)
        is_full = self._used + 2 > self._capacity
        if is_full and (self._row_of[pairs[0]] == _ABSENT).any():
            self._row_of[:] = _ABSENT
            self._used = 0

        vertices, first_mentions = np.unique(pairs, return_index=True)
        vertices = vertices[np.argsort(first_mentions)]
        wanted = vertices[self._row_of[vertices] == _ABSENT][: self._capacity - self._used]
        for start in range(0, len(wanted), GROUPS):
            if self.usable:
                self._compute(wanted[start : start + GROUPS], clock)

        rows = self._row_of[pairs]
        unserved = np.flatnonzero((rows == _ABSENT).any(axis=1))
        return rows[: unserved[0]] if len(unserved) else rows

    def _compute(self, sources: Array, clock: Clock) -> None:
        """Add the vectors of up to 64 vertices, unless some distance does not fit a byte."""
        cells = self._graph.new_cells()
        levels = self._graph.mix_distances(sources, cells, clock)
        if levels > _LEVELS_IN_A_BYTE:
            self.usable = False
            return
        new_vectors = self.vectors[self._used : self._used + len(sources)]
        for first in range(0, self._graph.n, _TILE):
            tile = cells[first : first + _TILE, : len(sources)]
            new_vectors[:, first : first + len(tile)] = tile.T
        self._row_of[sources] = self._used + np.arange(len(sources))
        self._used += len(sources)
