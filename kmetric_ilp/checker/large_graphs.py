"""Check many landmarks in a large graph, without a table of their distances: filter the pairs, then count exactly.

This serves the plain metric dimension.

The landmarks are dealt into 64 disjoint sets. The distance from a vertex to some landmarks is that to the nearest of
them, and one search finds it for all vertices. If two vertices are at different distances from a part of a set, then
a member of that set separates them. So each vertex keeps a checksum for each set, which adds up its distances to
various parts of the set. Two vertices whose checksums differ for k sets have k separators: the pair is *cleared*.

A *pass* adds the distances to one part of each set. Passes are made for as long as they save more work than they
cost. Each pair that is still in doubt is then counted exactly, by a search from both of its vertices. Checksums may
agree by chance, which costs a search and never hides a short pair.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from kmetric_ilp.checker import checker_kernels
from kmetric_ilp.checker.checker_kernels import SETS, UNLIMITED, UNREACHED, Balls, TwoSearches
from kmetric_ilp.checker.demands import beyond_the_radius
from kmetric_ilp.checker.distances import arc_graph, search_steps
from kmetric_ilp.checker.similar_rows import comparisons_needed, rows_differing_little
from kmetric_ilp.checker.variant_definitions import Shortfalls
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, vertex_set
from kmetric_ilp.runtime.clock import Clock

_PAIRS_AT_A_TIME = 100_000
_WORK_PER_COMPARISON = 30
"""Comparing the checksums of two vertices takes as long as following this many arcs."""
_SHRINKING = 3
"""The parts of one pass are this many times smaller than those of the pass before."""
_ODD_MULTIPLIER = 40503
"""Spreads consecutive numbers over 16 bits. It is 2^16 divided by the golden ratio."""
_LARGEST_16_BIT_PRIME = 65521


def shortfalls_by_searches(network: Network, landmarks: list[int], targets: list[int], k: int) -> Shortfalls:
    """Yield the short pairs beyond the radius among some vertices, which are given in increasing order."""
    checker = _ChecksumChecker(network, landmarks, k)
    # A pair within the radius is likely to be short, and counting its separators would then search the whole graph.
    listed = ((u, v, 0) for u, v in checker.pairs_in_doubt(np.array(targets)))
    in_doubt = ((u, v) for u, v, _ in beyond_the_radius(network, listed))
    while batch := list(islice(in_doubt, _PAIRS_AT_A_TIME)):
        yield from checker.short_among(np.array(batch, np.int64))


class _ChecksumChecker:
    """The checksums of one landmark set, and the searches that settle what they leave in doubt."""

    def __init__(self, network: Network, landmarks: list[int], k: int) -> None:
        self._network = network
        self._graph = arc_graph(network)
        self._k = min(k, network.n + 1)  # No pair has more than n separators, and k must fit a machine integer.
        self._is_landmark = vertex_set(network.n, landmarks)
        self._memory = TwoSearches.for_graph(self._graph)
        self._checksums = np.zeros((network.n, SETS), np.uint16)
        self._passes = enumerate(_parts_for_passes(landmarks))
        self._pass_work = search_steps(network)
        """What the last pass cost."""

    def pairs_in_doubt(self, vertices: Array) -> Iterator[tuple[int, int]]:
        """Make the passes that pay, and yield the pairs of these vertices that are not cleared."""
        # A landmark separates itself from any other vertex. So for k = 1 it is in no short pair, and for k = 2 it is
        # in none with another landmark.
        if self._k == 1:
            vertices = vertices[~self._is_landmark[vertices]]
        exempt = self._is_landmark[vertices] if self._k == 2 else None

        comparisons = UNLIMITED
        while self._add_pass():
            before = comparisons
            comparisons = comparisons_needed(self._checksums[vertices], self._k)
            # The next pass is unlikely to save more than this one did, and cannot save more than is left.
            likely_saving = min(comparisons, before - comparisons)
            if _WORK_PER_COMPARISON * likely_saving < self._pass_work:
                break
        listed = vertices.tolist()
        for i, j, _ in rows_differing_little(self._checksums[vertices], self._k, exempt):
            yield listed[i], listed[j]

    def short_among(self, pairs: Array) -> Shortfalls:
        """Yield those of some pairs that are short. Searches and further passes take turns, with equal work."""
        while len(pairs):
            counts = self._count_first(pairs)
            for i in np.flatnonzero(counts < self._k):
                yield int(pairs[i, 0]), int(pairs[i, 1]), int(counts[i])
            pairs = pairs[len(counts) :]
            # If every pair so far was short, the others probably are too, and no pass would clear them.
            if len(pairs) and (counts >= self._k).any():
                self._add_pass()
            differences = np.count_nonzero(self._checksums[pairs[:, 0]] != self._checksums[pairs[:, 1]], axis=1)
            pairs = pairs[differences < self._k]

    def _count_first(self, pairs: Array) -> Array:
        """Count the separators, up to k, of as many of the first pairs as the work of one pass allows."""
        counts = np.empty(len(pairs), np.int64)
        budget = self._pass_work
        done = checker_kernels.count_up_to_k(
            2 * budget, Clock(), self._graph, self._is_landmark, self._k, pairs, counts, budget, self._memory
        )
        return counts[:done]

    def _add_pass(self) -> bool:
        """Add the distances to the next part of each set to the checksums. Return False if no part is left."""
        number, layers = next(self._passes, (0, None))
        if layers is None:
            return False
        members = np.concatenate(layers)
        sets = np.concatenate([np.arange(len(layer)) for layer in layers])
        # Each pass multiplies its distances by another odd number, so that the passes seldom cancel one another.
        salt = _ODD_MULTIPLIER * (2 * number + 1) % 2**16
        steps = SETS * search_steps(self._network)
        if self._network.counts_edges:
            balls = Balls.around(self._network.n, members, sets)
            self._pass_work = int(checker_kernels.grow_balls(steps, Clock(), self._graph, balls, self._checksums, salt))
            return True
        self._pass_work = 0
        for s in np.unique(sets):
            found = np.full(self._network.n, UNREACHED, np.int64)
            sources = members[sets == s]
            work = checker_kernels.distances_to_set(steps, Clock(), self._graph, sources, found, self._memory.queue)
            self._pass_work += int(work)
            self._checksums[:, s] += (found % _LARGEST_16_BIT_PRIME * salt).astype(np.uint16)
        return True


def _parts_for_passes(landmarks: list[int]) -> Iterator[list[Array]]:
    """Deal the landmarks into sets, and yield for each pass a part of every set, as a list of layers.

    Layer j holds the j-th member of each set. The first parts are the whole sets, which show what is near a vertex.
    Later parts are smaller. The last ones are single layers, which together show every distance.
    """
    shuffled = np.random.default_rng(2).permutation(np.array(landmarks, np.int64))
    layers = [shuffled[first : first + SETS] for first in range(0, len(shuffled), SETS)]
    count = len(layers)
    while count > 1:
        yield layers[-count:]
        count //= _SHRINKING
    for layer in layers:
        yield [layer]
