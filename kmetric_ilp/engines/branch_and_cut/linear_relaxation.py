"""The linear relaxation of a system of inequalities, solved by the dual simplex method of HiGHS.

The system is A x >= b with 0 <= x <= 1, and the entries of b are its *sides*. HiGHS minimises *costs*, which are the
exact weights divided by a unit and capped, as `cost_scaling` explains.

Most inequalities are slack at the optimum. So HiGHS holds only those that have been binding lately. Violated ones
are added and the program is solved again from its last basis, and those that stay slack are dropped.

Nothing here is trusted. The solution guides branching and cutting, and the dual values are handed on as integer
multipliers, from which `Inequalities.bound` derives an exact bound. Work is estimated in *steps* of a few
nanoseconds, which is how all engines count it.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from kmetric_ilp.engines.branch_and_cut.cost_scaling import CostScale, cost_scale
from kmetric_ilp.engines.branch_and_cut.inequalities import SAFE_BITS, Combination, Inequalities, SparseMatrix
from kmetric_ilp.engines.loading import load_highs
from kmetric_ilp.model.cover import Weight
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock

EPSILON = 1e-6
"""A difference below this may be the simplex method's noise."""
NOTICEABLE = 100 * EPSILON
"""A violation, a slack or a distance from an integer is acted on only if it exceeds this."""

_HIGHS_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "parallel": "off",
    "threads": 1,
    "simplex_iteration_limit": 1000,  # HiGHS returns this often, so that the clock can be read.
}
_FEW_ROWS = 300
"""Up to this many violated inequalities are all added at once. Of more, many would only repeat one another."""
_ENTRIES_AT_A_TIME = 100_000
"""If there are more, adding stops at about this many non-zero entries."""
_LEADING_SHARE = 0.1
"""Past the first `_FEW_ROWS`, a row is added only if this share of its columns is in no earlier violated row."""
_IDLE_SOLVES = 3
"""An inequality that has been slack for more solves than this leaves. It comes back if it is violated."""
_DUAL_BITS = 30
"""Dual values are rounded to multiples of 2^-30, and limited to 2^30."""
_RAY_LENGTH = 1000
"""A dual ray is followed for this many times the weight of all columns."""
_CLEARLY_FRACTIONAL = 0.05
"""Only a column that is further than this from 0 and from 1 is used for Gomory's cuts."""

_ITERATIONS_PER_RUN = 8
"""Starting a run costs about as much as this many iterations."""


def fractionality(x: Array) -> Array:
    """Return the distance of each value from the nearer of 0 and 1."""
    distances: Array = np.minimum(x, 1 - x)
    return distances


class LinearRelaxation:
    """One linear program, which moves from node to node. Call `fix` before the first solve.

    Solve it only within `loading.in_own_thread`.
    """

    def __init__(self, system: Inequalities) -> None:
        highspy = load_highs()
        self._system = system
        self._statuses = highspy.HighsModelStatus
        self._highs: Any = highspy.Highs()
        for name, value in _HIGHS_OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._columns = np.arange(system.width, dtype=np.int32)
        self._highs.addVars(system.width, np.zeros(system.width), np.ones(system.width))
        self._ones = np.zeros(system.width, bool)

        self.scale = CostScale(cap=0, unit=1)
        self.costs = np.zeros(system.width)
        self.rows: Array = np.zeros(0, np.int64)
        """For each row that HiGHS holds, its number in the system."""
        self._idle_solves: Array = np.zeros(0, np.int64)
        self._duals: Array = np.zeros(0)
        self._slacks: Array = np.zeros(0)
        self.feasible = True
        self.x = np.zeros(system.width)
        """The last solution that was found."""
        self.value = Fraction(0)
        """Its weight, roughly. Weights may be too large for a float, and so this is a fraction."""
        self.steps = 0

    def fix(self, ones: VertexSet, zeros: VertexSet, upper: Weight) -> None:
        """Move to a node that has some columns fixed to 1 and some to 0, and wants solutions lighter than `upper`."""
        self._ones = ones.copy()
        self._highs.changeColsBounds(len(ones), self._columns, ones.astype(float), (~zeros).astype(float))
        scale = cost_scale(self._system.weights, ones, zeros, upper)
        if scale != self.scale:
            self.scale = scale
            self.costs = scale.costs(self._system.weights)
            self._highs.changeColsCost(len(ones), self._columns, self.costs)

    def exceeds(self, weight: Weight, margin: float) -> bool:
        """Tell whether there is no solution, or the value is above a weight by more than a margin, which is a cost."""
        return not self.feasible or (self.value - weight) / self.scale.unit > margin

    def solve(self, clock: Clock) -> None:
        """Solve over the inequalities that HiGHS holds."""
        status = self._run(clock)
        if status not in (self._statuses.kOptimal, self._statuses.kInfeasible):
            self._highs.clearSolver()  # Numerical trouble is usually that of one basis, so start afresh.
            status = self._run(clock)
        self.feasible = status != self._statuses.kInfeasible
        if status == self._statuses.kOptimal:
            solution = self._highs.getSolution()
            self.x = np.clip(solution.col_value, 0, 1)
            self._duals = np.array(solution.row_dual)
            self._slacks = np.array(solution.row_value) - self._system.sides[self.rows]
        elif status == self._statuses.kInfeasible:
            _, _, ray = self._highs.getDualRay()
            self._duals = np.abs(ray) / max(EPSILON, np.abs(ray).max(initial=0))
        else:
            # HiGHS has no advice. These values prove only the weight of the fixed columns, so the node is branched on.
            self.x = self._ones.astype(float)
            self._duals = np.zeros(len(self.rows))
            self._slacks = np.zeros(len(self.rows))
        left_out = self.scale.weight_beyond_cap(self._system.weights, self._ones)
        self.value = left_out + Fraction(float(self.costs @ self.x)) * self.scale.unit

    def _run(self, clock: Clock) -> Any:
        """Run the simplex method to its end, and return the status."""
        highs = self._highs
        while True:
            clock.check()
            highs.run()
            _, iterations = highs.getInfoValue("simplex_iteration_count")
            steps_per_iteration = highs.getNumNz() // 2 + work.STEPS_PER_SIMPLEX_ROW * len(self.rows)
            self.steps += work.STEPS_PER_SIMPLEX_RUN + (_ITERATIONS_PER_RUN + iterations) * steps_per_iteration
            status = highs.getModelStatus()
            if status != self._statuses.kIterationLimit:
                return status

    def combination(self) -> Combination:
        """Return the last solve's dual values as integer multipliers for the true weights.

        If there was no solution they lie far out along a dual ray, where the bound passes the weight of any set.
        """
        factor = self.scale.unit
        if not self.feasible:
            factor = _RAY_LENGTH * (1 + int(self._system.weights.sum()))
        numerators = np.rint(np.nan_to_num(self._duals).clip(0, 2.0**_DUAL_BITS) * 2**_DUAL_BITS).astype(np.int64)
        used = np.flatnonzero(numerators)
        fits = (int(numerators.max(initial=1)) * factor).bit_length() < SAFE_BITS
        multipliers = numerators[used].astype(np.int64 if fits else object) * factor
        # Multiplying by the factor adds bits but no precision, so that many are dropped again.
        dropped_bits = min(_DUAL_BITS, factor.bit_length() - 1)
        return Combination(self.rows[used], multipliers >> dropped_bits, 2 ** (_DUAL_BITS - dropped_bits))

    def add_violated(self) -> bool:
        """Give HiGHS the inequalities that the solution violates most for their length. Tell whether there were any."""
        matrix = self._system.matrix
        sides = self._system.sides
        violations = sides - matrix @ self.x
        violations[self.rows] = 0
        self.steps += matrix.nnz // 3
        sizes = np.diff(matrix.indptr)
        new = np.flatnonzero(violations > NOTICEABLE)
        if len(new) == 0:
            return False
        new = new[np.argsort(-violations[new] / np.sqrt(1 + sizes[new]), kind="stable")]
        if len(new) > _FEW_ROWS:
            new = new[_leading(matrix[new])]
            entries_before = np.cumsum(sizes[new]) - sizes[new]
            new = new[entries_before < _ENTRIES_AT_A_TIME]
        self.drop_idle_rows()
        part = matrix[new]
        self._highs.addRows(
            len(new),
            sides[new].astype(float),
            np.full(len(new), np.inf),
            part.nnz,
            part.indptr[:-1].astype(np.int32),
            part.indices.astype(np.int32),
            part.data.astype(float),
        )
        self.rows = np.append(self.rows, new)
        self._idle_solves = np.append(self._idle_solves, np.zeros_like(new))
        return True

    def drop_idle_rows(self) -> None:
        """Note which inequalities the last solution left slack, and take those that long have been out of HiGHS."""
        self._idle_solves = np.where(self._slacks > NOTICEABLE, self._idle_solves + 1, 0)
        idle = np.flatnonzero(self._idle_solves > _IDLE_SOLVES)
        if len(idle):
            self._highs.deleteRows(len(idle), idle.astype(np.int32))
            self.rows = np.delete(self.rows, idle)
            self._idle_solves = np.delete(self._idle_solves, idle)
            self._slacks = np.delete(self._slacks, idle)
            self._duals = np.delete(self._duals, idle)

    def inverse_rows(self, most: int, rng: np.random.Generator) -> Array:
        """Return the rows of the basis inverse for a random choice of fractional columns."""
        # For each place in the basis, HiGHS gives a column, or a negative number for the slack of a row.
        _, basic = self._highs.getBasicVariables()
        is_fractional = (basic >= 0) & (fractionality(self.x)[np.maximum(basic, 0)] > _CLEARLY_FRACTIONAL)
        places = rng.permutation(np.flatnonzero(is_fractional))[:most]
        self.steps += work.STEPS_PER_INVERSE_ENTRY * len(places) * len(self.rows)
        inverse = np.zeros((len(places), len(self.rows)))
        for i, place in enumerate(places.tolist()):
            _, inverse[i] = self._highs.getBasisInverseRow(place)
        return inverse


def _leading(rows: SparseMatrix) -> Array:
    """Flag the first few rows, and each row that is the first to have a fair share of its columns.

    So the rows that are flagged spread over all columns.
    """
    height, width = rows.shape
    sizes = np.diff(rows.indptr)
    first_row_of = np.full(width, height)
    np.minimum.at(first_row_of, rows.indices, np.repeat(np.arange(height), sizes))
    columns_led = np.bincount(first_row_of, minlength=height + 1)[:height]
    flags: Array = (columns_led >= _LEADING_SHARE * sizes) | (np.arange(height) < _FEW_ROWS)
    return flags
