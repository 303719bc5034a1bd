"""Find the short pairs of a set, without looking at all pairs where that can be helped.

Of any k landmarks, at least one fails to separate a short pair. With no tolerance, hashing makes use of that. With one,
the targets are sorted by their codes for such a landmark. The pairs that it does not separate then lie near each other,
and one *sweep* along that order meets them all. A pair that several sweeps meet is left to the first.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kmetric_ilp.local_search.annealing_problem import Outlook
from kmetric_ilp.placement import short_pair_kernels
from kmetric_ilp.placement.short_pair_kernels import Exemptions, PairTally, Sweep
from kmetric_ilp.problem import Problem
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable
from kmetric_ilp.separation.collisions import close_rows, count_collisions

KEPT_CELLS = 10_000_000
"""A search keeps most landmarks from one set to the next. So what is known of each is kept, up to this size in all."""
_CELLS_PER_SAMPLE = 200_000_000
"""A sample has as many pairs as take this many comparisons with all columns."""
_LARGEST_SAMPLE = 500_000
"""However few the columns are, a longer list of pairs would take too long to handle."""
_PAIRS_PER_COLLISION = 100
"""Looking at this many pairs in the kernel takes as long as looking at one pair that hashing has found."""
_MOST_SCANNED_LANDMARKS = 2**16 - 1
"""The kernel counts a pair's separators in 16 bits."""


class ShortPairs(NamedTuple):
    """The short pairs of one set."""

    total: int
    listed: Array
    """All or some of them, as rows of two places among the asked targets."""

    def outlook(self, gains_among_listed: Array) -> Outlook:
        """Scale the gains up from the listed pairs to all."""
        if len(self.listed) == self.total:
            return Outlook(self.total, gains_among_listed)
        return Outlook(self.total, gains_among_listed * self.total // len(self.listed), gains_are_exact=False)


class _SortedColumn(NamedTuple):
    """The asked targets in the order of their codes for one vertex."""

    targets: Array
    first_partners: Array
    """For each place, the first whose code is within the slack of its own."""
    unseparated_pairs: int


class PairLister:
    """Lists short pairs for one problem."""

    def __init__(self, problem: Problem, table: DistanceTable) -> None:
        network = problem.network
        self._problem = problem
        self._table = table
        self._sorted_column = lru_cache(KEPT_CELLS // max(1, len(network.asked)))(self._sort_column)
        self.k = min(problem.k, network.n + 1)
        self.sample_size = min(_LARGEST_SAMPLE, _CELLS_PER_SAMPLE // max(1, network.n))

    def short_pairs(self, chosen: VertexSet, by_landmark: Array, clock: Clock) -> ShortPairs:
        """`by_landmark` has the set's codes, indexed [landmark, asked target]."""
        table = self._table
        asked = table.network.asked
        is_landmark = chosen[asked] if self._problem.has_exemptions else np.zeros(len(asked), bool)
        if self._hashing_pays(by_landmark, clock):
            batches = close_rows(
                np.ascontiguousarray(by_landmark.T), self.k, self.sample_size, clock, slack=table.slack
            )
            pairs = np.hstack([np.zeros((2, 0), np.int32), *batches]).T.astype(np.int32)
            pairs = pairs[~is_landmark[pairs].any(axis=1) & ~table.is_exempt(*asked[pairs].T)]
            return ShortPairs(len(pairs), pairs)

        exemptions = Exemptions(is_landmark, asked, np.zeros((0, 0), np.uint8) if table.near is None else table.near)
        sample = np.empty((2 * (1 + min(len(asked) ** 2, self.sample_size) // 2), 2), np.int32)
        tally = PairTally(sample, np.zeros(1, np.int64), np.zeros(1, np.int64), spacing=np.ones(1, np.int64))
        separators = np.zeros(len(asked), np.uint16)
        for sweep in self._sweeps(chosen):
            in_order = as_signed(by_landmark.take(sweep.targets, axis=1))
            steps = (len(asked) ** 2 // 2 - int(sweep.first_partners.sum())) * (len(by_landmark) + 2)
            short_pair_kernels.tally_short_pairs(
                steps, clock, in_order, self.k, table.slack, sweep, exemptions, separators, tally
            )
        return ShortPairs(int(tally.count_of_all[0]), sample[: tally.sampled[0]])

    def _hashing_pays(self, by_landmark: Array, clock: Clock) -> bool:
        if len(by_landmark) > _MOST_SCANNED_LANDMARKS:
            return True
        if self._table.slack:
            return False
        pair_count = len(self._table.network.asked) ** 2 // 2
        return count_collisions(by_landmark.T, self.k, clock) * _PAIRS_PER_COLLISION < pair_count

    def _sweeps(self, chosen: VertexSet) -> list[Sweep]:
        """Return the sweeps of the k landmarks that separate most, or one sweep of all pairs if that is shorter."""
        height = len(self._table.network.asked)
        landmarks = np.flatnonzero(chosen).tolist()
        if self._table.slack and len(landmarks) >= self.k:
            columns = [self._sorted_column(landmark) for landmark in landmarks]
            best = np.argsort([column.unseparated_pairs for column in columns], kind="stable")[: self.k]
            if sum(columns[place].unseparated_pairs for place in best) < height**2 // 2:
                return [
                    Sweep(columns[place].targets, columns[place].first_partners, swept_before=best[:turn].copy())
                    for turn, place in enumerate(best)
                ]
        return [Sweep(np.arange(height, dtype=np.int32), np.zeros(height, np.int64), np.zeros(0, np.int64))]

    def _sort_column(self, vertex: int) -> _SortedColumn:
        codes = self._table.codes[self._table.network.asked, vertex]
        targets = np.argsort(codes).astype(np.int32)
        first_partners = np.searchsorted(codes[targets], codes[targets] - self._table.slack)
        return _SortedColumn(targets, first_partners, int((np.arange(len(codes)) - first_partners).sum()))


def as_signed(codes: Array) -> Array:
    """Return the same bits as signed integers, laid out as the kernels want them."""
    return np.ascontiguousarray(codes).view(f"i{codes.itemsize}")
