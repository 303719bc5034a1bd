"""Count the pairs that a set leaves short of k separators, and what each further vertex would gain.

A *target* is a thing to be told apart, and its *code* for a vertex is what that vertex sees of it. A pair of targets
is *short* if the set has fewer than k of its separators and, in NL, neither of the two.

A pair's *need* is the number of separators that it still lacks. A vertex's *gain* is the number of short pairs that it
helps: those that it separates and whose need is within a given *reach*, and in NL those that it is one of. With the
reach 1, the gain is just what adding the vertex takes off the count. A longer reach looks ahead to further vertices.

There are three counters, which give the same numbers:

- `ClassCounter`, for k = 1, sorts the targets into classes of equal distance vectors, and never lists all pairs.
- `SamplingCounter`, for larger k, lists the short pairs. If they are very many, it estimates gains from a sample.
- `EveryPairCounter` looks at every pair. It serves the local and the strong variant.
"""

from typing import NamedTuple, Protocol

import numpy as np

from kmetric_ilp.local_search import splitting_kernels
from kmetric_ilp.model.cover import has_exemptions
from kmetric_ilp.placement import short_pair_kernels
from kmetric_ilp.problem import Problem
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet, starts_of
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable
from kmetric_ilp.separation.collisions import close_rows, count_collisions, differences

_LARGEST_KEY = 2**62
_SMALL_CLASS = 64
"""Up to this size, comparing a class's pairs in vectors is quicker than tallying its distances column by column."""
_CELLS_PER_SAMPLE = 200_000_000
"""A sample has as many pairs as take this many comparisons with all columns."""
_LARGEST_SAMPLE = 500_000
"""However few the columns are, a longer list of pairs would take too long to handle."""
_PAIRS_PER_COLLISION = 100
"""Looking at this many pairs in the kernel takes as long as looking at one pair that hashing has found."""
_MOST_SCANNED_LANDMARKS = 2**16 - 1
"""The kernel counts a pair's separators in 16 bits."""


class Outlook(NamedTuple):
    """What a set leaves, and what could be gained."""

    short_count: int
    gains: Array
    """One for each vertex. It has no meaning for those in the set."""
    gains_are_exact: bool = True


class ShortCounter(Protocol):
    """Counts of short pairs are always exact. Several threads may use one counter."""

    def count(self, chosen: VertexSet, clock: Clock) -> int: ...

    def outlook(self, chosen: VertexSet, reach: int, clock: Clock) -> Outlook: ...


def counter_for(problem: Problem, table: DistanceTable) -> ShortCounter:
    """Return the counter that suits a problem."""
    if not problem.network.variant.sorts_into_classes:
        return EveryPairCounter(problem, table)
    if problem.k == 1:
        return ClassCounter(table)
    return SamplingCounter(problem, table)


class _AskedCodes:
    """The table's rows for the targets that need telling apart, stored both by target and by column."""

    def __init__(self, table: DistanceTable) -> None:
        network = table.network
        codes = table.codes if network.chosen_targets is None else table.codes[network.asked]
        self.by_target = np.ascontiguousarray(codes, codes.dtype if codes.itemsize <= 2 else np.int32)
        self.by_column = np.ascontiguousarray(self.by_target.T)
        self.height, self.width = codes.shape

    def separated_within(self, groups: Lists, clock: Clock) -> Array:
        """Count, for each vertex, the pairs within a group that it separates."""
        totals = np.zeros(self.width, np.int64)
        steps = _pair_count(groups) * self.width
        recent = np.zeros(self.width, np.uint8)
        short_pair_kernels.count_separated_pairs(steps, clock, self.by_target, groups, recent, totals)
        return totals


def _pair_count(groups: Lists) -> int:
    return int(groups.sizes @ (groups.sizes - 1)) // 2


class ClassCounter:
    """For k = 1, the short pairs are those within a class. In NL too, since a landmark is alone in its class."""

    def __init__(self, table: DistanceTable) -> None:
        self._codes = _AskedCodes(table)
        self._value_counts: list[int] = (self._codes.by_column.max(axis=1, initial=0).astype(np.int64) + 1).tolist()

    def count(self, chosen: VertexSet, clock: Clock) -> int:
        return _pair_count(self._classes(chosen))

    def outlook(self, chosen: VertexSet, reach: int, clock: Clock) -> Outlook:
        codes = self._codes
        classes = self._classes(chosen)
        is_small = classes.sizes <= _SMALL_CLASS
        gains = codes.separated_within(classes.take(np.flatnonzero(is_small)), clock)
        if not is_small.all():
            large = classes.take(np.flatnonzero(~is_small))
            tally = np.zeros(max(self._value_counts), np.int32)
            unsplit = np.empty(codes.width, np.int64)
            steps = codes.width * len(large.items)
            columns = np.arange(codes.width)
            splitting_kernels.count_unsplit_pairs(steps, clock, codes.by_column, columns, large, tally, unsplit)
            gains += _pair_count(large) - unsplit
        return Outlook(_pair_count(classes), gains)

    def _classes(self, chosen: VertexSet) -> Lists:
        """Return the classes of two targets or more.

        A target's key has its codes as digits. Before the keys could overflow, they become the numbers of the classes.
        """
        targets = np.arange(self._codes.height, dtype=np.int32)
        keys = np.zeros(len(targets), np.int64)
        key_count = 1
        for landmark in np.flatnonzero(chosen).tolist():
            value_count = self._value_counts[landmark]
            if key_count * value_count > _LARGEST_KEY:
                classes = _sharing_keys(targets, keys)
                targets = classes.items
                keys = classes.owners.astype(np.int64)
                key_count = len(classes.starts)
            keys = keys * value_count + self._codes.by_column[landmark, targets]
            key_count *= value_count
        return _sharing_keys(targets, keys)


def _sharing_keys(targets: Array, keys: Array) -> Lists:
    """Group the targets by their keys, and leave out those that are alone."""
    order = np.argsort(keys)
    in_order = keys[order]
    boundaries = np.flatnonzero(in_order[1:] != in_order[:-1]) + 1
    sizes = np.diff(boundaries, prepend=0, append=len(keys))
    return Lists(starts_of(sizes[sizes > 1]), targets[order][np.repeat(sizes > 1, sizes)])


class SamplingCounter:
    """For any k, in the variants where a vertex separates two targets whose codes differ."""

    def __init__(self, problem: Problem, table: DistanceTable) -> None:
        self._codes = _AskedCodes(table)
        self._asked = problem.network.asked
        self._k = min(problem.k, self._codes.width + 1)
        self._has_exemptions = has_exemptions(problem.k, problem.model)
        self.sample_size = min(_LARGEST_SAMPLE, _CELLS_PER_SAMPLE // max(1, self._codes.width))

    def count(self, chosen: VertexSet, clock: Clock) -> int:
        short_count, _ = self._short_pairs(chosen, clock)
        return short_count

    def outlook(self, chosen: VertexSet, reach: int, clock: Clock) -> Outlook:
        short_count, pairs = self._short_pairs(chosen, clock)
        columns = self._codes.by_target.compress(chosen, axis=1)
        within_reach = self._k - differences(columns, pairs[:, 0], pairs[:, 1], clock) <= reach
        ends = pairs[within_reach].ravel()
        gains = self._codes.separated_within(Lists(np.arange(0, len(ends) + 1, 2), ends), clock)
        if self._has_exemptions:
            # A pair within reach has been counted for its own vertices, since they separate it.
            gains += np.bincount(self._asked[pairs[~within_reach].ravel()], minlength=len(gains))
        if len(pairs) == short_count:
            return Outlook(short_count, gains)
        return Outlook(short_count, gains * short_count // len(pairs), gains_are_exact=False)

    def _short_pairs(self, chosen: VertexSet, clock: Clock) -> tuple[int, Array]:
        """Return the number of short pairs, and all or some of them as rows of two targets."""
        codes = self._codes
        landmarks = np.flatnonzero(chosen)
        is_exempt = chosen[self._asked] if self._has_exemptions else np.zeros(codes.height, bool)
        columns = codes.by_target.take(landmarks, axis=1)
        pair_count = codes.height**2 // 2
        hashing_pays = count_collisions(columns, self._k, clock) * _PAIRS_PER_COLLISION < pair_count
        if hashing_pays or len(landmarks) > _MOST_SCANNED_LANDMARKS:
            batches = close_rows(columns, self._k, self.sample_size, clock)
            pairs = np.hstack([np.zeros((2, 0), np.int32), *batches]).T.astype(np.int32)
            pairs = pairs[~is_exempt[pairs].any(axis=1)]
            return len(pairs), pairs
        sample = np.empty((2 * (1 + min(pair_count, self.sample_size) // 2), 2), np.int32)
        separators = np.zeros(codes.height, np.uint16)
        steps = pair_count * (len(landmarks) + 2)
        short_count, sampled = short_pair_kernels.sample_short_pairs(
            steps, clock, codes.by_column, landmarks, self._k, is_exempt, separators, sample
        )
        return int(short_count), sample[:sampled]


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
        near = np.flatnonzero(needs <= reach)
        for chunk in self._table.chunks(len(near), clock):
            gains += self._table.separated(u[near[chunk]], v[near[chunk]]).sum(axis=0)
        if has_exemptions(self._problem.k, self._problem.model):
            gains += np.bincount(np.append(u[needs > reach], v[needs > reach]), minlength=len(gains))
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
    if has_exemptions(problem.k, problem.model):
        is_short &= ~chosen[u] & ~chosen[v]
    return PairNeeds(u[is_short], v[is_short], needs[is_short])
