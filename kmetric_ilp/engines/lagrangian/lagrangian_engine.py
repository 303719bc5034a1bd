"""The engine's entry: exact weights on the outside, and costs that fit a machine word in the kernel.

A column's *cost* is its weight times a common *scale*, rounded down. The kernel is given a *cost limit*: the
largest weight below the threshold, scaled in the same way. Every solution that is lighter than the threshold costs at
most that. So if the kernel finds none, the threshold is a lower bound. With huge weights, rounding may also let a
heavier solution through, and so each is weighed again here.
"""

from fractions import Fraction
from math import ceil, floor, gcd

import numpy as np

from kmetric_ilp.engines.branch_and_cut.inequalities import SAFE_BITS, Inequalities
from kmetric_ilp.engines.deepening import Thresholds
from kmetric_ilp.engines.interface import EngineResult, Limits
from kmetric_ilp.engines.lagrangian import lagrangian_kernels as kernels
from kmetric_ilp.model.cover import Cover, Weight, weight_of
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.runtime.clock import Clock, OutOfTime

_SLICE_STEPS = 10_000_000
"""The clock is read this often."""
_FIRST_RISE = 0.6
_FIRST_COUNT = 0.5
"""Each pseudocost starts as if it had been seen `_FIRST_COUNT` times to be `_FIRST_RISE` typical weights."""


def solve(cover: Cover, limits: Limits) -> EngineResult:
    """Work on the cover's search. That is kept in `limits.memory`, so a later call goes on where this one stops."""
    if __name__ not in limits.memory:
        limits.memory[__name__] = LagrangianSearch(cover)
    search: LagrangianSearch = limits.memory[__name__]
    return search.advance(limits)


class LagrangianSearch:
    """The trees for one cover."""

    def __init__(self, cover: Cover) -> None:
        self._cover = cover
        inequalities = Inequalities(cover)
        matrix = inequalities.matrix
        weights = inequalities.weights.tolist()
        self._divisor = max(1, gcd(*weights))
        """Every solution weighs a multiple of this."""

        # A bound adds up the costs, and each multiplier times its row's entries and side. No multiplier is allowed
        # above the sum of the costs. So that sum times this magnitude has to fit a machine word.
        magnitude = 2 + 2 * int(abs(matrix.data).sum()) + int(abs(inequalities.sides).sum())
        self._scale = Fraction(2) ** (SAFE_BITS - magnitude.bit_length() - sum(weights).bit_length())
        costs = np.array([floor(weight * self._scale) for weight in weights], np.int64)
        self._system = kernels.System(
            starts=matrix.indptr.astype(np.uint32),
            columns=matrix.indices.astype(np.uint32),
            coefficients=matrix.data.astype(np.int32),
            sides=inequalities.sides,
            costs=costs,
            unit=float(np.median(costs[costs > 0])) if costs.any() else 1.0,
            largest_multiplier=float(costs.sum()),
        )
        height, width = matrix.shape
        self._stack = _empty_stack(height, width)
        self._rows = _room_for_rows(height, width, matrix.nnz)
        counts = np.full((kernels.LEFT_OUT + 1, width), _FIRST_COUNT)
        self._pseudocosts = kernels.Pseudocosts(_FIRST_RISE * counts, counts)

        self._thresholds = Thresholds(cover.weights.tolist())
        self._threshold: Weight = 0
        """If any solution is lighter than this, the open nodes hold one."""
        self._depth = 0
        self._bound: Weight | None = None
        self._steps = 0

    def advance(self, limits: Limits) -> EngineResult:
        """Go on from where the last call stopped."""
        first_step = self._steps
        last_step = first_step + limits.effort * work.LAGRANGIAN_STEPS_PER_EFFORT
        upper = limits.ceiling(self._cover)
        if self._bound is None:
            self._bound = self._bound_at_root(upper, limits.clock)
        lower = max(limits.lower, self._bound)
        best = None
        try:
            while lower < upper and self._steps < last_step:
                if self._threshold <= lower:
                    self._start_tree(self._thresholds.start_tree(lower, upper))
                self._threshold = min(self._threshold, upper)
                progress = self._search(min(_SLICE_STEPS, last_step - self._steps), limits.clock)
                if progress.has_solution:
                    solution = self._solution_above_stack()
                    if weight_of(solution, self._cover.weights) < upper:
                        best = solution
                        upper = weight_of(solution, self._cover.weights)
                if self._depth == 0:
                    lower = min(self._threshold, upper)
        except (OutOfTime, KeyboardInterrupt) as stop:
            if isinstance(stop, KeyboardInterrupt):
                limits.clock.interrupted = True
            # The kernel may have returned a solution that was not yet taken in. So this tree is given up.
            self._threshold = 0
        self._bound = lower
        effort = (self._steps - first_step) / work.LAGRANGIAN_STEPS_PER_EFFORT
        return EngineResult(lower >= upper, best, min(lower, upper), effort)

    def _bound_at_root(self, upper: Weight, clock: Clock) -> Weight:
        """Look at the root alone, so that the first tree starts from its bound. This leaves no tree under way."""
        self._start_tree(upper)
        cost = self._search(1, clock).last_bound
        self._threshold = 0
        return max(0, ceil(cost / self._scale))

    def _start_tree(self, threshold: Weight) -> None:
        self._threshold = threshold
        self._depth = 1
        self._stack.statuses[0] = kernels.FREE
        self._stack.branched_on[0] = kernels.NO_COLUMN

    def _search(self, budget: float, clock: Clock) -> kernels.Progress:
        clock.check()
        heaviest_wanted = (self._threshold - 1) // self._divisor * self._divisor
        cost_limit = floor(heaviest_wanted * self._scale)
        search = kernels.search.compiled(clock)
        fields = search(self._system, self._stack, self._pseudocosts, self._rows, self._depth, cost_limit, ceil(budget))
        progress = kernels.Progress(*fields)
        self._depth = progress.depth
        self._steps += work.STEPS_PER_LAGRANGIAN_CALL + progress.steps
        self._thresholds.steps_in_tree += progress.steps
        return progress

    def _solution_above_stack(self) -> VertexSet:
        chosen: VertexSet = self._stack.statuses[self._depth, : self._cover.width] == kernels.CHOSEN
        return chosen


def _empty_stack(height: int, width: int) -> kernels.Stack:
    nodes = width + 1
    return kernels.Stack(
        statuses=np.zeros((nodes, width), np.uint8),
        multipliers=np.zeros((nodes, height)),
        fractions=np.zeros((nodes, width)),
        branched_on=np.zeros(nodes, np.int64),
        parent_estimates=np.zeros(nodes),
    )


def _room_for_rows(height: int, width: int, entries: int) -> kernels.NodeRows:
    return kernels.NodeRows(
        starts=np.zeros(height + 1, np.uint32),
        columns=np.zeros(entries, np.uint32),
        coefficients=np.zeros(entries),
        sides=np.zeros(height),
        origins=np.zeros(height, np.uint32),
        step_sizes=np.zeros(height),
        targets=np.zeros(width),
        reduced_costs=np.zeros(width, np.int64),
        leverages=np.zeros(width),
    )
