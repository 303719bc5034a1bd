"""Separation for a few landmarks in a large graph, from whole vectors of distances.

A *distance vector* holds the distances from one vertex to all others, and takes one search of the graph. The vectors of
the landmarks show which pairs are short. Distances are symmetric, so a pair's separators are the places where its own
two vectors differ.

Few landmarks leave very many pairs short, and most of those have a large part of the graph as separators. Nothing is
gained from listing them all, so only a handful is reported.
"""

from collections import OrderedDict
from collections.abc import Sequence

import numpy as np

from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import distance_kernels
from kmetric_ilp.separation.collisions import close_rows, differ
from kmetric_ilp.separation.distance_kernels import UNREACHED, DijkstraRoom
from kmetric_ilp.separation.multi_source import MultiSourceGraph
from kmetric_ilp.separation.separation_oracle import Pairs, Shortfall

FEW_LANDMARKS = 24
"""Up to here, a set is tested by the vectors of its landmarks."""
PAIRS_AT_A_TIME = 12
_CACHED_VECTORS = 64
_CACHED_DISTANCES = 2**25


class DistanceVectors:
    """The distance vectors of one graph. The latest are kept. Vertices have the network's numbers."""

    def __init__(self, graph: MultiSourceGraph) -> None:
        self.graph = graph
        self.steps = 0
        """The work done so far."""
        self._capacity = min(_CACHED_VECTORS, 1 + _CACHED_DISTANCES // max(1, graph.n))
        self._latest: OrderedDict[int, Array] = OrderedDict()

    def of(self, source: int, clock: Clock) -> Array:
        """Return the distances from a vertex. Those that are infinite or reach the cap are `UNREACHED`."""
        if source not in self._latest:
            clock.check()
            if len(self._latest) == self._capacity:
                self._latest.popitem(last=False)
            self._latest[source] = self._search(source, clock)
        self._latest.move_to_end(source)
        return self._latest[source]

    def separating(self, u: int, v: int, clock: Clock) -> VertexSet:
        """Flag the separators of two vertices."""
        flags: VertexSet = differ(self._codes(self.of(u, clock)), self._codes(self.of(v, clock)), self.graph.slack)
        return flags

    def short_pairs(self, landmarks: Sequence[int], k: int, among: Array, most: int, clock: Clock) -> Array:
        """Return up to `most` short pairs of the vertices `among`, as rows (u, v) with u < v; none only if none is.

        Exempt pairs are left out. A pair that demands fewer than k separators is not.

        The first are the nearest to each landmark in turn. Such a pair is close together, so it tends to have few
        separators, and it says why the landmark is badly placed. The rest come from all over the graph.
        """
        vertices = np.flatnonzero(among)
        distances = np.empty((len(vertices), len(landmarks)), np.int64)
        for column, landmark in enumerate(landmarks):
            distances[:, column] = self.of(landmark, clock)[vertices]
        self.steps += (
            work.STEPS_PER_CALL_ON_VECTORS
            + distances.size
            + work.STEPS_PER_HASHED_VERTEX * min(k, len(landmarks)) * len(vertices)
        )
        for found in close_rows(self._codes(distances), k, 1, clock, slack=self.graph.slack):
            found = found[:, ~self.graph.are_exempt(self.graph.new_number[vertices[found.T]], clock)]
            if found.size:
                break
        else:
            return np.zeros((0, 2), np.int64)

        # Without its sign, `UNREACHED` is the largest distance.
        to_landmarks = distances[:, :most].view(np.uint64)
        nearest = np.maximum(to_landmarks[found[0]], to_landmarks[found[1]]).argmin(axis=0)
        scattered = np.random.default_rng(self.steps).integers(found.shape[1], size=most)
        picked = list(dict.fromkeys([*nearest.tolist(), *scattered.tolist()]))[:most]
        return np.sort(vertices[found[:, picked]].T, axis=1)

    def short(self, chosen: VertexSet, k: int, among: Array, clock: Clock) -> Shortfall:
        """Return a handful of the pairs of the vertices `among` that fewer than k of `chosen` separate."""
        pairs = self.short_pairs(np.flatnonzero(chosen).tolist(), k, among, PAIRS_AT_A_TIME, clock)
        u, v = pairs.T
        separators = self.separators(u, v, clock)
        return Shortfall(Pairs(u, v, separators.count_in(chosen), separators.sizes), whole=not len(pairs))

    def separators(self, u: Array, v: Array, clock: Clock) -> Lists:
        """Return all vertices that separate each pair (u[i], v[i]), in increasing order."""
        flags = np.empty((len(u), self.graph.n), bool)
        for i, (one, other) in enumerate(zip(u.tolist(), v.tolist())):
            flags[i] = self.separating(one, other, clock)
        self.steps += flags.size
        return Lists.from_flags(flags)

    def _codes(self, distances: Array) -> Array:
        """Where distances are subtracted, the cap must stand for `UNREACHED`."""
        return np.where(distances == UNREACHED, self.graph.arrays.cap, distances) if self.graph.slack else distances

    def _search(self, source: int, clock: Clock) -> Array:
        graph = self.graph
        starts, heads, _, cap = graph.arrays
        arcs = Lists(starts, heads)
        sources = graph.new_number[[source]]
        found = np.full((1, graph.n), UNREACHED, np.int64)
        steps = graph.n + len(heads) // 2
        if graph.has_lengths:
            steps += work.STEPS_PER_HEAP_ENTRY * graph.n
            room = DijkstraRoom.for_graph(graph.arrays)
            distance_kernels.dijkstra(steps, clock, graph.arrays, Lists.of([sources.tolist()]), found, room)
        else:
            distance_kernels.breadth_first(steps, clock, arcs, sources, found, np.empty(graph.n, np.int32))
        self.steps += steps
        distances: Array = found[0].take(graph.new_number)
        distances[distances >= cap] = UNREACHED
        return distances
