"""The covering rows of some pairs, from which lower bounds on the number of short pairs are proven.

A pair is short exactly if its row is broken. A set breaks at least as many rows of all pairs as of some, so any sample
of the pairs gives a valid bound. The pairs that matter are those with few separators, since a small set can settle
only a few of them. A large random set leaves just such pairs short, and that is how they are found.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kmetric_ilp.model.cover import NO_EXEMPTION, Row
from kmetric_ilp.model.row_pool import rows_of_pairs
from kmetric_ilp.placement.budget_problem import BudgetProblem
from kmetric_ilp.problem import Model
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet
from kmetric_ilp.runtime.clock import Clock

_THINNING = 3
"""Each random set is this many times as small as the last."""
_LOOKED_AT_CELLS = 100_000_000
"""The short pairs of one set are compared with all vertices, until that has taken this many comparisons."""
_MOST_PAIRS_PER_SET = 30_000


class _DistinctRow(NamedTuple):
    """A row in a form that can be hashed. Its members are the bytes of an array of 32-bit integers."""

    members: bytes
    need: int
    exemptions: tuple[int, ...]


class PairSample:
    """Rows over the free vertices, with the taken ones substituted. Pairs that have the same row share it."""

    def __init__(self, problem: BudgetProblem) -> None:
        self._problem = problem
        self._known: set[int] = set()
        self._pairs_with_row: Counter[_DistinctRow] = Counter()
        self.entries = 0
        """The number of separators of all pairs so far."""

    def rows(self) -> list[tuple[Row, int]]:
        """Return each row with the number of its pairs. Its members are an array."""
        return [
            (Row(np.frombuffer(row.members, np.int32), row.need, row.exemptions), count)  # type: ignore[arg-type]
            for row, count in self._pairs_with_row.items()
        ]

    def add_shortest(self, most_entries: int, clock: Clock) -> Iterator[None]:
        """Add the pairs with fewest separators, up to about so many entries. Yield after each random set."""
        problem = self._problem
        rng = np.random.default_rng(0)
        size = int(np.count_nonzero(problem.free))
        while size > 0 and self.entries < most_entries:
            size //= _THINNING
            chosen = problem.taken.copy()
            chosen[rng.choice(np.flatnonzero(problem.free), size, replace=False)] = True
            self.add_short_pairs(chosen, most_entries - self.entries, clock)
            yield

    def add_short_pairs(self, chosen: VertexSet, most_entries: int, clock: Clock) -> int:
        """Add new pairs that a set leaves short, those with fewest separators first. Return how many were added."""
        problem = self._problem
        network = problem.network
        among = ~chosen if problem.problem.model is Model.NL else network.is_asked
        most = min(_MOST_PAIRS_PER_SET, 1 + _LOOKED_AT_CELLS // network.n)
        pairs = problem.table.short(chosen, problem.k, among, most, clock).pairs.smallest_first()
        keys = pairs.u.astype(np.int64) * network.target_count + pairs.v
        new = np.flatnonzero([key not in self._known for key in keys.tolist()])
        entries_before = np.cumsum(pairs.sizes[new]) - pairs.sizes[new]
        new = new[entries_before < most_entries]
        if len(new) > 0:
            self._known.update(keys[new].tolist())
            self.entries += int(pairs.sizes[new].sum())
            self._add_rows(pairs.u[new], pairs.v[new], clock)
        return len(new)

    def _add_rows(self, u: Array, v: Array, clock: Clock) -> None:
        """The pairs are short for some set that holds the taken vertices, so those satisfy none of the rows."""
        problem = self._problem
        rows = rows_of_pairs(problem.table, u, v, problem.k, problem.problem.model, clock)
        needs = rows.needs - rows.members.count_in(problem.taken)
        members: Lists = rows.members.keep(problem.free[rows.members.items])
        for row, (need, ends) in enumerate(zip(needs.tolist(), rows.exemptions.tolist())):
            own_members = members.items[members.starts[row] : members.starts[row + 1]]
            exemptions = tuple(end for end in ends if end != NO_EXEMPTION and problem.free[end])
            if need <= min(len(own_members), problem.most_picks):
                self._pairs_with_row[_DistinctRow(own_members.tobytes(), need, exemptions)] += 1
            else:
                # The members cannot meet the need within the budget, so only an exemption can satisfy the row.
                self._pairs_with_row[_DistinctRow(b"", 1, exemptions)] += 1
