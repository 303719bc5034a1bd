"""Count the pairs that a set leaves short, and what each further vertex would gain.

All counters give the numbers that `local_search/annealing_problem.py` defines.

- `CodeCounter` serves the variants in which any two targets form a pair, and a vertex separates them if their codes are
  further apart than the table's slack. Where it can, it sorts the targets into classes, and never lists all pairs.
  Otherwise `pair_listing.py` finds the short ones. If they are very many, the gains are estimated from a sample.
- `DifferenceCounter` does the same for the doubly variant, where one landmark's distances are taken off the others'.
- `EveryPairCounter` looks at every pair. It serves the local and the strong variant.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from kmetric_ilp.local_search.annealing_problem import Outlook, ShortCounter
from kmetric_ilp.local_search.class_splitting import TargetClasses
from kmetric_ilp.placement import short_pair_kernels
from kmetric_ilp.placement.pair_listing import KEPT_CELLS, PairLister, ShortPairs, as_signed
from kmetric_ilp.placement.short_pair_kernels import NO_ANCHOR
from kmetric_ilp.problem import Problem
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable
from kmetric_ilp.separation.chunking import chunks
from kmetric_ilp.separation.collisions import differ, differences
from kmetric_ilp.separation.distance_codes import whole_distances

_SMALL_CLASS = 64
"""Up to this size, comparing a class's pairs in vectors is quicker than tallying its distances column by column."""


def counter_for(problem: Problem, table: DistanceTable, clock: Clock) -> ShortCounter:
    """Return the counter that suits a problem. In the doubly variant, the table is that of the plain distances."""
    variant = problem.network.variant
    if variant.anchored:
        return DifferenceCounter(problem, table, clock)
    if variant.sorts_into_classes:
        return CodeCounter(problem, table)
    return EveryPairCounter(problem, table)


class CodeCounter:
    """For any k, with or without a tolerance."""

    def __init__(self, problem: Problem, table: DistanceTable) -> None:
        network = table.network
        self._problem = problem
        self._slack = table.slack
        self._by_target = table.codes if network.chosen_targets is None else table.codes[network.asked]
        self._column = lru_cache(KEPT_CELLS // max(1, len(network.asked)))(lambda t: self._by_target[:, t].copy())
        self.lister = PairLister(problem, table)
        # For k = 1 the short pairs are those within a class. In NL too, if each landmark is alone in its class.
        self._uses_classes = problem.k == 1 and network.sorts_into_classes and not problem.has_exemptions

    def count(self, chosen: VertexSet, clock: Clock) -> int:
        if self._uses_classes:
            return self._classes(chosen).pair_count
        return self.lister.short_pairs(chosen, self._by_landmark(chosen), clock).total

    def outlook(self, chosen: VertexSet, reach: int, clock: Clock) -> Outlook:
        if self._uses_classes:
            return self._outlook_by_classes(chosen, clock)
        by_landmark = self._by_landmark(chosen)
        short = self.lister.short_pairs(chosen, by_landmark, clock)
        u, v = short.listed.T
        within_reach = np.ones(len(u), bool)
        if reach < self.lister.k:
            columns = np.ascontiguousarray(by_landmark.T)
            within_reach = self.lister.k - differences(columns, u, v, clock, self._slack) <= reach
        gains = _separated_within(self._by_target, _as_groups(short.listed[within_reach]), clock, self._slack)
        if self._problem.has_exemptions:
            for end in self._problem.network.asked[short.listed].T:
                is_counted = within_reach & differ(self._by_target[u, end], self._by_target[v, end], self._slack)
                gains += np.bincount(end[~is_counted], minlength=len(gains))
        return short.outlook(gains)

    def _by_landmark(self, chosen: VertexSet) -> Array:
        columns = [self._column(landmark) for landmark in np.flatnonzero(chosen).tolist()]
        return np.array(columns, self._by_target.dtype).reshape(len(columns), len(self._by_target))

    def _classes(self, chosen: VertexSet) -> TargetClasses:
        classes = TargetClasses(len(self._by_target))
        classes.split(*self._by_column[chosen])
        return classes

    def _outlook_by_classes(self, chosen: VertexSet, clock: Clock) -> Outlook:
        classes = self._classes(chosen)
        short_count = classes.pair_count
        gains = _separated_within(self._by_target, classes.remove_up_to(_SMALL_CLASS), clock)
        if classes.pair_count > 0:
            gains += classes.gains(self._by_column, np.arange(len(gains)), self._value_count, clock)
        return Outlook(short_count, gains)

    @cached_property
    def _by_column(self) -> Array:
        codes = self._by_target
        return np.ascontiguousarray(codes.T, codes.dtype if codes.itemsize <= 2 else np.int32)

    @cached_property
    def _value_count(self) -> int:
        return int(self._by_target.max(initial=0)) + 1


class DifferenceCounter:
    """A pair is short if its difference of distances is the same at all landmarks, and so at each and the first."""

    def __init__(self, problem: Problem, table: DistanceTable, clock: Clock) -> None:
        network = problem.network
        self.lister = PairLister(problem, table)
        vertices = np.arange(network.n, dtype=np.int32)
        parts = [np.zeros((len(network.asked), 0), np.uint8)]
        for chunk in chunks(network.n, network.n + len(network.arcs.items), clock):
            distances = whole_distances(network, vertices[chunk], clock)[:, network.asked].T
            # With a bit to spare, a difference of two differences wraps around to 0 only if it is 0.
            parts.append(distances.astype(np.min_scalar_type(2 * int(distances.max(initial=0)))))
        self._distances = np.hstack(parts)
        """Indexed [asked target, vertex]."""
        self._is_long = self._distances.dtype == object
        self._words = (self._distances % 2**64).astype(np.uint64) if self._is_long else self._distances
        """The kernel sees only the last 64 bits of a longer distance. Its gains are then just a guide."""

    def count(self, chosen: VertexSet, clock: Clock) -> int:
        return self._short_pairs(chosen, clock).total

    def outlook(self, chosen: VertexSet, reach: int, clock: Clock) -> Outlook:
        """A first landmark gains nothing by itself, so the empty set is given the gains of the set of vertex 0."""
        short = self._short_pairs(chosen, clock)
        gains = _separated_within(self._words, _as_groups(short.listed), clock, anchor=int(chosen.argmax()))
        outlook = short.outlook(gains)
        return outlook if chosen.any() and not self._is_long else outlook._replace(gains_are_exact=False)

    def _short_pairs(self, chosen: VertexSet, clock: Clock) -> ShortPairs:
        to_landmarks = self._distances[:, np.flatnonzero(chosen)].T
        columns: Array = to_landmarks[1:] - to_landmarks[:1]
        if self._is_long:
            columns = np.unique(columns, return_inverse=True)[1].reshape(columns.shape)
        return self.lister.short_pairs(chosen, columns, clock)


def _as_groups(pairs: Array) -> Lists:
    return Lists(np.arange(0, pairs.size + 1, 2), pairs.ravel())


def _separated_within(by_target: Array, groups: Lists, clock: Clock, slack: int = 0, anchor: int = NO_ANCHOR) -> Array:
    """Count, for each vertex, the pairs within a group that it separates."""
    width = by_target.shape[1]
    totals = np.zeros(width, np.int64)
    steps = int(groups.sizes @ (groups.sizes - 1)) // 2 * width
    recent = np.zeros(width, np.uint8)
    short_pair_kernels.count_separated_pairs(steps, clock, as_signed(by_target), groups, slack, anchor, recent, totals)
    return totals


class EveryPairCounter:
    """For any k and any variant. It leaves it to the table to say which pairs count, and what separates them."""

    def __init__(self, problem: Problem, table: DistanceTable) -> None:
        self._problem = problem
        self._table = table

    def count(self, chosen: VertexSet, clock: Clock) -> int:
        return len(needs_of_short_pairs(self._problem, self._table, chosen, clock).needs)

    def outlook(self, chosen: VertexSet, reach: int, clock: Clock) -> Outlook:
        u, v, needs = needs_of_short_pairs(self._problem, self._table, chosen, clock)
        gains = np.zeros(len(chosen), np.int64)
        for chunk in self._table.chunks(len(needs), clock):
            helps = self._table.separated(u[chunk], v[chunk])
            helps[needs[chunk] > reach] = False
            if self._problem.has_exemptions:
                helps[np.arange(len(helps)), u[chunk]] = True
                helps[np.arange(len(helps)), v[chunk]] = True
            gains += helps.sum(axis=0, dtype=np.int32)
        return Outlook(len(needs), gains)


class PairNeeds(NamedTuple):
    """Short pairs (u[i], v[i]), each with the number of separators that it lacks."""

    u: Array
    v: Array
    needs: Array


def needs_of_short_pairs(problem: Problem, table: DistanceTable, chosen: VertexSet, clock: Clock) -> PairNeeds:
    """List all short pairs of a set, by looking at every pair."""
    u, v = table.every_pair
    needs = min(problem.k, len(chosen) + 1) - table.count(u, v, table.codes.compress(chosen, axis=1), clock)
    is_short = needs > 0
    if problem.has_exemptions:
        is_short &= ~chosen[u] & ~chosen[v]
    return PairNeeds(u[is_short], v[is_short], needs[is_short])
