"""Rounds of cutting planes: look for valid inequalities that the linear relaxation's solution violates.

Zero-half cuts are cheap and sparse, so every round has them. Gomory's cuts are denser, and are kept for the root.
Both kinds are only choices of multipliers, which `chvatal_gomory` rounds exactly. A cut never uses a node's fixed
columns, so it holds in the whole tree. Cuts join the *system*, which is all inequalities A x >= b that are known. The
relaxation takes from it those that are violated.
"""

import numpy as np

from kmetric_ilp.engines.branch_and_cut.chvatal_gomory import add_deepest_cuts, gomory_multipliers
from kmetric_ilp.engines.branch_and_cut.inequalities import Inequalities, SparseMatrix
from kmetric_ilp.engines.branch_and_cut.linear_relaxation import EPSILON, LinearRelaxation, fractionality
from kmetric_ilp.engines.branch_and_cut.zero_half import zero_half_multipliers
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.clock import Clock

_CUTS_PER_ROUND = 40
"""A round adds at most this many cuts of each kind."""
_COLUMNS_PER_CUT = 4
"""At the root, one more cut is allowed for each so many fractional columns."""
_GOMORY_ROWS = 60
"""A round tries at most this many rows of the basis inverse."""
_NEARLY_TIGHT = 0.5
_MOST_NEARLY_TIGHT = 3000
"""Zero-half cuts use the relaxation's inequalities, and up to this many more with a slack below `_NEARLY_TIGHT`.

Those are taken from the *given* inequalities, which are the ones that are not cuts."""


class CutSeparator:
    """Adds cuts to a system, for the current solution of its relaxation."""

    def __init__(self, system: Inequalities, relaxation: LinearRelaxation, rng: np.random.Generator) -> None:
        self._system = system
        self._relaxation = relaxation
        self._rng = rng
        self.steps = 0
        """An estimate of the work so far, in steps of a few nanoseconds, which is how all engines count it."""

    def cut_at_root(self, clock: Clock) -> bool:
        """Add zero-half cuts and Gomory's cuts. Tell whether there were any."""
        relaxation = self._relaxation
        x = relaxation.x
        most = _CUTS_PER_ROUND + int(np.count_nonzero(fractionality(x) > EPSILON)) // _COLUMNS_PER_CUT
        added = self._add(self._zero_half(clock), x, most)
        relaxation.solve(clock)  # Dropping idle rows has cost HiGHS its factorisation of the basis.
        inverse_rows = relaxation.inverse_rows(_GOMORY_ROWS, self._rng)
        added += self._add(gomory_multipliers(self._system, relaxation.rows, inverse_rows), x, most)
        return added > 0

    def cut_in_tree(self, clock: Clock) -> bool:
        """Add zero-half cuts. Tell whether there were any."""
        return self._add(self._zero_half(clock), self._relaxation.x, _CUTS_PER_ROUND) > 0

    def _zero_half(self, clock: Clock) -> SparseMatrix:
        system = self._system
        x = self._relaxation.x
        given_slacks = (system.matrix @ x - system.sides)[: system.given]
        nearly_tight = np.flatnonzero(given_slacks < _NEARLY_TIGHT)[:_MOST_NEARLY_TIGHT]
        return zero_half_multipliers(system, np.union1d(self._relaxation.rows, nearly_tight), x, self._rng, clock)

    def _add(self, multipliers: SparseMatrix, x: Array, most: int) -> int:
        cuts = add_deepest_cuts(self._system, multipliers, x, most)
        self.steps += (
            work.STEPS_PER_CUT_SELECTION + work.STEPS_PER_CUT_ENTRY * cuts.entries_seen + self._system.matrix.nnz
        )
        return cuts.added
