"""Greedy and local search in a graph that is too large for a table of distances, on a sample of the table's columns.

A column holds the distances from one possible landmark, and takes one search of the graph. A few dozen columns fit in
memory for any graph. The best landmarks usually lie far apart and at the rim, like the corners of a grid. So a sample
starts with the *periphery*: vertices that are each as far as possible from those before (farthest-point sampling,
Gonzalez 1985). Neighbours of good landmarks, the lightest vertices and random ones fill it up.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kmetric_ilp.local_search.class_splitting import greedy_resolving_set
from kmetric_ilp.local_search.critical_pairs import NO_COLUMN
from kmetric_ilp.local_search.restarts import WorkSlice
from kmetric_ilp.local_search.swapping import SwapSearch, swap_problem
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.distance_vectors import FEW_LANDMARKS, DistanceVectors

_PERIPHERY = 12
_FIRST_SAMPLE = 48
_LATER_SAMPLES = 192
_MOST_ENTRIES = 2**27
"""A very large graph gets smaller samples, so that their columns fit in memory."""
_NEIGHBOURS_PER_LANDMARK = 4
_SLICE_STEPS = 2_000_000
_STEPS_PER_SAMPLED_ENTRY = 25
"""A sample is searched for about ten times as long as it took to compute."""


class SampledProblem(NamedTuple):
    network: Network
    k: int
    has_exemptions: bool
    """Whether a pair needs no separators once one of its own two vertices is a landmark."""
    prices: Array
    """Positive integers that stand for the weights."""
    taken: VertexSet
    """The vertices that every set holds."""
    free: VertexSet
    """The vertices that a set may hold besides."""


class ColumnSampler:
    """Draws samples for one problem, and searches them."""

    def __init__(self, problem: SampledProblem, vectors: DistanceVectors, clock: Clock) -> None:
        self._problem = problem
        self._vectors = vectors
        self._clock = clock
        self._rng = np.random.default_rng(0)

    def greedy_sets(self) -> Iterator[VertexSet]:
        """Yield a landmark set from a sample, and one from the periphery alone. Stop if few landmarks make none."""
        periphery = self._periphery()
        for sample in self._sample(periphery, _FIRST_SAMPLE), self._sample(periphery, 0):
            chosen = self._completed(self._greedy_layers(sample))
            if chosen is None:
                return
            yield self._pruned(chosen)

    def search(self, best: VertexSet) -> Iterator[WorkSlice]:
        """Search by swaps for a while, on a new sample around a landmark set."""
        problem = self._problem
        n = problem.network.n
        core = [*np.flatnonzero(best).tolist(), *self._periphery()]
        sample = self._sample(core, min(_LATER_SAMPLES, _MOST_ENTRIES // n))
        column_of = np.full(n, NO_COLUMN)
        column_of[sample] = np.arange(len(sample))
        exempted_by = column_of if problem.has_exemptions else None
        on_sample = swap_problem(self._columns(sample).T, problem.k, exempted_by=exempted_by)
        prices = np.where(problem.free, problem.prices, 0)[sample]
        search = SwapSearch(on_sample, prices, best[sample], int(self._rng.integers(2**31)))
        ceiling = int(prices[best[sample]].sum())
        while search.steps <= _STEPS_PER_SAMPLED_ENTRY * on_sample.by_column.size:
            steps_before = search.steps
            found = None
            if search.advance(ceiling, _SLICE_STEPS, self._clock):
                ceiling = search.ceiling
                found = vertex_set(n, sample[search.best])
            yield WorkSlice(search.steps - steps_before, found)

    def _periphery(self) -> list[int]:
        """Return free vertices that lie far apart. Among equally far ones, that with fewest neighbours wins."""
        free = self._rng.permutation(np.flatnonzero(self._problem.free))
        free = free[np.argsort(self._problem.network.arcs.sizes[free], kind="stable")]
        periphery: list[int] = []
        to_nearest = np.full(len(free), np.iinfo(np.uint64).max)
        for _ in range(min(_PERIPHERY, len(free))):
            periphery.append(int(free[to_nearest.argmax()]))
            # Without its sign, the mark of an unreached vertex is the largest distance.
            to_nearest = np.minimum(to_nearest, self._vectors.of(periphery[-1], self._clock)[free].view(np.uint64))
        return periphery

    def _sample(self, core: list[int], size: int) -> Array:
        """Return the taken vertices and the core, with others up to that size: neighbours, light and random ones."""
        problem = self._problem
        sample = dict.fromkeys([*np.flatnonzero(problem.taken).tolist(), *core])
        room = max(0, size - len(sample))
        shuffled = self._rng.permutation(np.flatnonzero(problem.free))
        lightest = shuffled[np.argsort(problem.prices[shuffled], kind="stable")]
        neighbours = [
            v
            for landmark in core
            for v in self._rng.permutation(problem.network.neighbours[landmark])[:_NEIGHBOURS_PER_LANDMARK].tolist()
            if problem.free[v]
        ]
        for v in [*neighbours[: room // 3], *lightest[: room // 2].tolist(), *shuffled[::-1][:size].tolist()]:
            if len(sample) < size:
                sample[v] = None
        return np.array(list(sample), np.int64)

    def _columns(self, sample: Array) -> Array:
        """Return entries of 16 bits, indexed [column, vertex]. Equal distances get equal entries."""
        network = self._problem.network
        columns = np.empty((len(sample), network.n), np.uint16)
        for column, source in enumerate(sample.tolist()):
            distances = self._vectors.of(source, self._clock)
            columns[column] = distances if network.counts_edges else np.unique(distances, return_inverse=True)[1]
        return columns

    def _greedy_layers(self, sample: Array) -> VertexSet:
        """Return the union of k disjoint greedy sets, each of which separates as many pairs as it can."""
        problem = self._problem
        columns = self._columns(sample)
        chosen = problem.taken[sample]
        start = chosen.copy()
        for _ in range(problem.k):
            prices = np.where(chosen, 0, problem.prices[sample])
            layer, _ = greedy_resolving_set(columns, prices, start, self._rng, self._clock)
            chosen |= layer
            start[:] = False
        return vertex_set(problem.network.n, sample[chosen])

    def _completed(self, chosen: VertexSet) -> VertexSet | None:
        """Add vertices that separate most short pairs for their price. Give up once the landmarks are not few."""
        problem = self._problem
        while np.count_nonzero(chosen) <= FEW_LANDMARKS:
            pairs = self._short_pairs(chosen, most=4)
            if not len(pairs):
                return chosen
            gains = np.sum([self._vectors.separating(u, v, self._clock) for u, v in pairs.tolist()], axis=0)
            merits = np.where(problem.free & ~chosen, gains / problem.prices, 0)
            chosen[merits.argmax()] = True
            if not merits.any():
                break
        return None

    def _pruned(self, chosen: VertexSet) -> VertexSet:
        """Drop the landmarks that are not needed, dearest first."""
        droppable = np.flatnonzero(chosen & self._problem.free)
        for landmark in droppable[np.argsort(-self._problem.prices[droppable], kind="stable")]:
            chosen[landmark] = False
            if len(self._short_pairs(chosen, most=1)):
                chosen[landmark] = True
        return chosen

    def _short_pairs(self, chosen: VertexSet, most: int) -> Array:
        among = ~chosen if self._problem.has_exemptions else np.ones_like(chosen)
        return self._vectors.short_pairs(np.flatnonzero(chosen).tolist(), self._problem.k, among, most, self._clock)
