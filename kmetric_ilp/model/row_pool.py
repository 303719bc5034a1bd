"""The rows of the covering model for one network, k and model: generated on demand in a pool, or all at once.

The model has a row for each pair of targets (vertices, or edges in some variants), which is too many for a large
graph. Constraint generation solves with the rows so far, and then adds rows that the solution breaks. The pool keeps
them.

A *row* asks for a number of its *members*. That of a pair asks for k of its separators. The model AP wants this of all
pairs. The model NL is also content if one of the pair's own two vertices, its *exemptions*, is chosen. A set that
satisfies every pair's row is a *landmark set*. The pool keeps three further kinds of row, from `structure.py`:

- *Twin rows.* Twins are vertices that no third vertex separates. So a landmark set leaves out at most one of a class
  of twins, and none in AP with k >= 2.
- *Size rows.* Two non-landmarks of one component need k separators, and those lie in that component. So the component
  has k landmarks, or at most one non-landmark.
- *Conflict rows.* If a row asks for one of just two vertices, they cannot both be left out. So a landmark set
  leaves out at most one vertex of a clique of such pairs.

Every row here holds for every landmark set, whatever the weights and whichever vertices are required or forbidden.
So one pool serves many solves. With `attainable`, the forbidden vertices that lower demands belong to the network.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.model import structure
from kmetric_ilp.model.cover import NO_EXEMPTION, Rows
from kmetric_ilp.problem import Model, needs_exemptions
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable, Pairs, Separation, Shortfall

_BASE_PAIRS = 400
_PAIRS_PER_VERTEX = 4
"""For n vertices, new rows are picked from at most about _BASE_PAIRS + _PAIRS_PER_VERTEX * n short pairs."""
_BASE_ENTRIES = 50_000
_ENTRIES_PER_VERTEX = 30
"""Picking rows for one set stops once they have _BASE_ENTRIES + _ENTRIES_PER_VERTEX * n entries in all."""
_ROWS_PER_TARGET = 3
"""More rows about one target at a time mostly repeat one another."""
_MOST_CONFLICTS = 300_000
"""Conflict rows are built from at most about this many pairs. Leaving some out only makes them weaker."""
_FAILURES_OF_SIZE_K = 3
"""Once this many sets of exactly k vertices have failed, rows are added against all such sets."""
_MOST_TARGETS_FOR_SIZE_K = 640
"""Those rows take a look at every pair for every vertex, which is too slow for more targets."""


class PooledPairs(NamedTuple):
    """The pairs (u[i], v[i]) whose rows are in a pool."""

    u: Array
    v: Array
    sizes: Array
    """The number of members of each one's row."""


class RowPool:
    """The rows found so far. It grows by the pairs that some set leaves short."""

    def __init__(self, separation: Separation, twins: list[list[int]], k: int, model: Model) -> None:
        self.separation = separation
        self.table = separation if isinstance(separation, DistanceTable) else None
        """The table of all distances, if the separation has one."""
        self.network = separation.network
        self.k = k
        self.model = model
        self.has_exemptions = needs_exemptions(self.network, k, model)
        self.parts = [structure.twin_rows(twins, k, model)]
        """The rows, in the portions in which they came. Portions are only ever appended."""
        self.needed: list[tuple[int, int]] = []
        """The pairs that `violated` has picked: a good start for another k."""

        # The pool's users keep these three here, so that they last from one solve to the next.
        self.seeded = False
        """Whether the first rows have been added."""
        self.complete_beyond: VertexSet | None = None
        """Each pair that this set leaves short has its row here. A superset that satisfies them is a landmark set."""
        self.groups: tuple[Rows, ...] | None = None
        """Sets of rows, in each of which a landmark set breaks at most one; None until a user has computed them.

        `groups.near_twin_groups` derives them, and says why they are valid. The pool itself never reads them."""

        self._pair_keys: set[int] = set()
        nothing = np.zeros(0, np.int64)
        self._pairs = [PooledPairs(nothing, nothing, nothing)]
        self._size_rows = structure.size_rows(self.network, k)
        self._failures_of_size_k = 0

    def short(self, chosen: VertexSet, most: int, clock: Clock) -> Shortfall:
        """Return up to about `most` of the pairs that the model wants separated and that a set leaves short."""
        among = ~chosen if self.model is Model.NL else np.ones(self.network.target_count, bool)
        return self.separation.short(chosen, self.k, among, most, clock)

    def rows_of(self, u: Array, v: Array, clock: Clock) -> Rows:
        """Return the rows of the pairs (u[i], v[i]) with u[i] < v[i], none exempt, without keeping them."""
        return rows_of_pairs(self.separation, u, v, self.k, self.model, clock)

    def add(self, u: Array, v: Array, clock: Clock) -> Rows:
        """Return the rows of the pairs (u[i], v[i]) with u[i] < v[i], none exempt, and keep those that are new."""
        rows = self.rows_of(u, v, clock)
        keys = (u.astype(np.int64) * self.network.target_count + v).tolist()
        new = np.flatnonzero([key not in self._pair_keys for key in keys])
        new = new[rows.needs[new] > 0]
        self._pair_keys.update(keys)
        self.parts.append(rows if len(new) == len(keys) else rows.take(new))
        self._pairs.append(PooledPairs(u[new], v[new], rows.members.sizes[new]))
        return rows

    def add_conflicts(self, taken: VertexSet, clock: Clock) -> None:
        """Add clique inequalities for the vertices that cannot both be left out. In NL, taken ones are passed over.

        The pairs whose rows can say so have at most k + 1 separators. Without a table they are too dear to list, and
        cutting planes have to find the cliques.
        """
        twin_rows_say_it = self.network.reductions.twins and not self.has_exemptions
        if self.table is None or twin_rows_say_it:
            return
        among = ~taken if self.model is Model.NL else np.ones(self.network.target_count, bool)
        tight = self.table.short(np.ones_like(taken), self.k + 2, among, _MOST_CONFLICTS, clock).pairs
        u, v = structure.conflicts_in(self.rows_of(tight.u, tight.v, clock))
        self.parts.append(structure.conflict_rows(u, v, clock))

    def pairs(self) -> PooledPairs:
        """Return every pair whose own row has been added, in the order in which they came."""
        return PooledPairs(*(np.concatenate(portions) for portions in zip(*self._pairs)))

    def violated(self, chosen: VertexSet, clock: Clock) -> Rows:
        """Return some rows that a set breaks, and keep them. There are none exactly when it is a landmark set."""
        n = self.network.n
        pairs = self.short(chosen, _BASE_PAIRS + _PAIRS_PER_VERTEX * n, clock).pairs
        if not len(pairs.u):
            return Rows.of([])
        pairs = _spread_over_targets(pairs.smallest_first(), _BASE_ENTRIES + _ENTRIES_PER_VERTEX * n)
        self.needed.extend(zip(pairs.u.tolist(), pairs.v.tolist()))
        rows = self.add(pairs.u, pairs.v, clock)

        broken_sizes = np.flatnonzero(self._size_rows.broken(chosen))
        if len(broken_sizes):
            size_rows = self._size_rows.take(broken_sizes)
            self.parts.append(size_rows)
            rows = Rows.joined([rows, size_rows])

        if np.count_nonzero(chosen) == self.k:
            self._failures_of_size_k += 1
            if self._failures_of_size_k == _FAILURES_OF_SIZE_K:
                self._add_rows_against_size_k(clock)
        return rows

    def _add_rows_against_size_k(self, clock: Clock) -> None:
        """Add, for each vertex, the rows of some pairs that it does not separate.

        In a set of just k landmarks, each must separate every pair. So one such row rules out all those sets that
        hold the vertex, which would otherwise be refuted one by one. In NL each of the k landmarks can exempt a
        pair, so it takes k+1 disjoint pairs.

        These are ordinary rows of pairs, so adding fewer is valid too. That happens if a vertex has too few such pairs.
        None is added without a table of distances, or for more than `_MOST_TARGETS_FOR_SIZE_K` targets.
        """
        table = self.table
        if table is None or len(table.codes) > _MOST_TARGETS_FOR_SIZE_K:
            return
        u, v = table.every_pair
        pairs_per_vertex = self.k + 1 if self.model is Model.NL else 1
        picked = set()
        for t in range(self.network.n):
            clock.check()
            missed = np.flatnonzero(~table.separated(u, v, table.codes[:, [t]]))
            for _ in range(pairs_per_vertex):
                if not len(missed):
                    break
                pair = missed[-1]
                picked.add(pair)
                for end in (u[pair], v[pair]):
                    missed = missed[(u[missed] != end) & (v[missed] != end)]
        which = np.array(sorted(picked), np.int64)
        self.add(u[which], v[which], clock)


def _spread_over_targets(pairs: Pairs, most_entries: int) -> Pairs:
    """Take pairs in order, only a few for each target, until their rows have that many entries."""
    uses: Counter[int] = Counter()
    kept = []
    entries = 0
    for i, (u, v, size) in enumerate(zip(pairs.u.tolist(), pairs.v.tolist(), pairs.sizes.tolist())):
        if uses[u] < _ROWS_PER_TARGET and uses[v] < _ROWS_PER_TARGET:
            uses[u] += 1
            uses[v] += 1
            kept.append(i)
            entries += size
            if entries >= most_entries:
                break
    return pairs.take(np.array(kept))


def rows_of_pairs(separation: Separation, u: Array, v: Array, k: int, model: Model, clock: Clock) -> Rows:
    """Return the row of each pair (u[i], v[i]), none of which is exempt.

    The need is k, or the number of separators plus 1 if that is less. The members can then meet neither need, so the
    row means the same. With `attainable` it is at most the number of separators that are available, and may be 0.
    """
    network = separation.network
    separators = separation.separators(u, v, clock)
    if network.attainable:
        most_needed = separators.count_in(~vertex_set(network.n, network.unavailable))
    else:
        most_needed = separators.sizes + 1
    needs = np.minimum(most_needed, min(k, network.n + 1)).astype(np.int32)
    if not needs_exemptions(network, k, model):
        return Rows(separators, needs, np.full((len(needs), 2), NO_EXEMPTION, np.int32))
    pair = separators.owners
    is_third_vertex = (separators.items != u[pair]) & (separators.items != v[pair])
    exemptions = np.ascontiguousarray(np.array([u, v], np.int32).T)
    return Rows(separators.keep(is_third_vertex), needs, exemptions)


def check_complete_size(network: Network) -> None:
    """Refuse a network that is too large for `every_row`."""
    target_count = len(network.asked)
    pair_count = len(network.edges) if network.variant.only_adjacent else target_count * (target_count - 1) // 2
    what = f"pairs of {network.variant.pairs} for a model with a row for each, and {network.n:,} variables"
    limits.enforce(pair_count, limits.COMPLETE_ENTRIES // (network.n + limits.ENTRIES_PER_ROW), what)
    limits.enforce(network.n * network.target_count, limits.TABLE_CELLS, "distances for a model with every row")


def every_row(table: DistanceTable, k: int, model: Model, clock: Clock) -> Rows:
    """Return the complete model: one row for each pair that needs a separator."""
    u, v = table.every_pair
    rows = Rows.joined(
        [rows_of_pairs(table, u[part], v[part], k, model, clock) for part in table.chunks(len(u), clock)]
    )
    return rows.take(np.flatnonzero(rows.needs)) if table.network.attainable else rows
