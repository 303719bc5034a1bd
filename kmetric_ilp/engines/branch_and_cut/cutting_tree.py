"""Branch and cut for weighted set multicover: rounds of cuts at the root, then best-first branching on columns.

A node fixes some columns to 1 or 0. Its linear relaxation is solved in floating point, and the dual values become
integer multipliers from which the node's *bound* is computed exactly. The relaxation's own value is only an
*estimate*, which orders the nodes. Solutions come from rounding the relaxation, and from dives.

The leaves always cover all solutions, so the least of their bounds is the bound of the whole problem. The tree is
kept, with the multipliers of each node, so that the search can be resumed and a certificate can be written from it.
Work is counted in *steps* of a few nanoseconds, and a unit of *effort* is about a second of them.

The caller gives an *upper limit*, and only lighter solutions are *wanted*. Each solution that is found lowers it.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from kmetric_ilp.engines.branch_and_cut.cost_scaling import cost_scale
from kmetric_ilp.engines.branch_and_cut.cut_separation import CutSeparator
from kmetric_ilp.engines.branch_and_cut.inequalities import Combination, Inequalities
from kmetric_ilp.engines.branch_and_cut.linear_relaxation import EPSILON, NOTICEABLE, LinearRelaxation, fractionality
from kmetric_ilp.engines.branch_and_cut.pseudocosts import Pseudocosts
from kmetric_ilp.engines.interface import EngineResult, Limits
from kmetric_ilp.engines.loading import in_own_thread
from kmetric_ilp.model.cover import Cover, Weight, weight_of
from kmetric_ilp.model.greedy import coarse, completed, pruned
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock, OutOfTime

_STALLED_ROUNDS = 8
_LEAST_PROGRESS = Fraction(1, 100)
"""Cutting at the root ends when that many rounds have gained less than this share of the gap that is left."""
_CUTTING_DEPTHS = 3
"""Below the root, the nodes at every third depth get one round of cuts."""
_MOST_SOLVES_AT_ROOT = 10
_MOST_SOLVES = 3
"""For one node. The rows that are still violated after these would move the bound very little."""
_SAFE_MARGIN = 1000 * EPSILON
"""A relaxation that is this far above the best wanted weight will close its node in spite of rounding."""
_LARGEST_RISE = Fraction(10**100)
"""Rises of the estimate are limited to this many units of cost, so that their products fit a float."""

_FIRST_DIVE_STEPS = 100_000_000
"""Dives start after about half a second."""
_ROUNDS_BEFORE_DIVING = 4
"""The first rounds of cuts gain the most, and on a large network one dive takes as long as all of them."""
_WORK_PER_DIVE = 4
"""After a dive, this many times its steps go to other work, times the number of dives since one found a solution."""
_DIVING_STRIDE = 40
"""Each step of a dive fixes one in so many of the fractional columns."""
_DIVING_NOISE = 0.1

_EMPTY_COMBINATION = Combination(np.zeros(0, np.int64), np.zeros(0, np.int64), 1)


class Fixing(NamedTuple):
    """The decision of one branch."""

    column: int
    chosen: bool


@dataclass(eq=False)
class CuttingNode:
    """The solutions that agree with some fixings.

    Its *combination* has a multiplier for some inequalities, which prove that no such solution is below its bound.
    """

    fixed: tuple[Fixing, ...]
    bound: Weight
    combination: Combination
    estimate: Fraction = Fraction(0)
    children: list[CuttingNode] = field(default_factory=list)
    """Once it is split: the node with one more column chosen, and the node without that column."""


class _FixedColumns(NamedTuple):
    ones: VertexSet
    zeros: VertexSet


class _QueuedLeaf(NamedTuple):
    """Sorts by estimate, and among equals the newest first."""

    estimate: Fraction
    negated_arrival: int
    node: CuttingNode


class BranchAndCut:
    """The tree for one cover."""

    def __init__(self, cover: Cover) -> None:
        self.cover = cover
        self.system = Inequalities(cover)
        self.root = CuttingNode((), 0, _EMPTY_COMBINATION)
        self._rng = np.random.default_rng(0)
        self._relaxation = LinearRelaxation(self.system)
        self._separator = CutSeparator(self.system, self._relaxation, self._rng)
        self._pseudocosts = Pseudocosts(cover.width)

        self._open: list[_QueuedLeaf] = []
        """A heap of the leaves that may hold a wanted solution."""
        self._closed: list[CuttingNode] = []
        """The leaves whose bounds have reached the upper limit."""
        self._arrivals = count()
        self._is_cutting_root = True
        self._root_values: list[Fraction] = []
        """The relaxation's value before each round of cuts at the root."""

        self._upper: Weight = 0
        """Only lighter solutions are wanted."""
        self._best: VertexSet | None = None
        self._own_steps = 0
        self._last_step = 0.0
        """Where the current call's effort runs out."""
        self._next_dive_step = _FIRST_DIVE_STEPS
        self._fruitless_dives = 0
        self._queue(self.root)

    def advance(self, limits: Limits) -> EngineResult:
        """Go on from where the last call stopped."""
        return in_own_thread(lambda: self._advance(limits), limits.clock)

    def _advance(self, limits: Limits) -> EngineResult:
        first_step = self._steps
        self._last_step = first_step + limits.effort * work.STEPS_PER_EFFORT
        self._upper = limits.ceiling(self.cover)
        self._best = None
        try:
            self._reopen_leaves()
            while self._open and self._steps < self._last_step and limits.lower < self._upper:
                node = heapq.heappop(self._open).node
                if node.bound < self._upper:
                    self._work_on(node, limits.clock)
                for leaf in node.children or [node]:
                    self._queue(leaf)
        except OutOfTime:
            self._gather_leaves()
        least_open_bound = min((leaf.node.bound for leaf in self._open), default=self._upper)
        bound = min(self._upper, max(limits.lower, least_open_bound))
        return EngineResult(bound >= self._upper, self._best, bound, (self._steps - first_step) / work.STEPS_PER_EFFORT)

    @property
    def _steps(self) -> int:
        return self._own_steps + self._relaxation.steps + self._separator.steps

    # The leaves

    def _queue(self, leaf: CuttingNode) -> None:
        if leaf.bound >= self._upper:
            self._closed.append(leaf)
        else:
            heapq.heappush(self._open, _QueuedLeaf(leaf.estimate, -next(self._arrivals), leaf))

    def _reopen_leaves(self) -> None:
        """Queue the closed leaves anew, since this call may want heavier solutions than the one that closed them."""
        closed = self._closed
        self._closed = []
        for leaf in closed:
            self._queue(leaf)

    def _gather_leaves(self) -> None:
        """Queue all leaves anew from the tree itself. After an interruption, the one in hand is in neither list."""
        self._open = []
        self._closed = []
        waiting = [self.root]
        while waiting:
            node = waiting.pop()
            waiting += node.children
            if not node.children:
                self._queue(node)

    # One node

    def _work_on(self, node: CuttingNode, clock: Clock) -> None:
        """Raise a leaf's bound. Then split it, unless it is closed or is to be worked on again first."""
        relaxation = self._relaxation
        fixed = self._move_to(node)
        is_solved = self._solve_with_all_rows(node, fixed, clock)
        if self._is_promising(node):
            self._round(clock)
            has_had_first_cuts = not self._is_cutting_root or len(self._root_values) >= _ROUNDS_BEFORE_DIVING
            if is_solved and has_had_first_cuts and self._steps > self._next_dive_step:
                self._dive(fixed, clock)
            relaxation.drop_idle_rows()
        # A lighter solution may have shown that heavy columns do not matter, which allows finer costs.
        has_finer_costs = cost_scale(self.system.weights, fixed.ones, fixed.zeros, self._upper) != relaxation.scale
        if not is_solved or has_finer_costs:
            return

        if self._is_promising(node):
            if self._is_cutting_root:
                self._root_values.append(relaxation.value)
                if not self._root_has_stalled() and self._separator.cut_at_root(clock):
                    return
                self._is_cutting_root = False
                self._solve_with_all_rows(node, fixed, clock)
            elif len(node.fixed) % _CUTTING_DEPTHS == 0 and self._separator.cut_in_tree(clock):
                self._solve_with_all_rows(node, fixed, clock)
        if node.bound < self._upper:
            self._split(node, fixed, clock)

    def _is_promising(self, node: CuttingNode) -> bool:
        """Tell whether the node that was just solved is still open, and has a fractional solution to work with."""
        return node.bound < self._upper and self._relaxation.feasible

    def _root_has_stalled(self) -> bool:
        values = self._root_values
        if len(values) <= _STALLED_ROUNDS:
            return False
        progress = values[-1] - values[-1 - _STALLED_ROUNDS]
        is_noise = progress / self._relaxation.scale.unit < EPSILON
        return is_noise or progress < _LEAST_PROGRESS * (self._upper - values[-1])

    def _move_to(self, node: CuttingNode) -> _FixedColumns:
        """Fix a node's columns in the relaxation, and return them."""
        fixed = _FixedColumns(np.zeros(self.system.width, bool), np.zeros(self.system.width, bool))
        for column, chosen in node.fixed:
            if chosen:
                fixed.ones[column] = True
            else:
                fixed.zeros[column] = True
        self._relaxation.fix(fixed.ones, fixed.zeros, self._upper)
        return fixed

    def _solve_with_all_rows(self, node: CuttingNode, fixed: _FixedColumns, clock: Clock) -> bool:
        """Solve a node's relaxation, adding the rows that it violates, up to `_MOST_SOLVES` times.

        Rows that are still left out only weaken the bound. Return False if the effort ran out first. That is heeded
        only at the root, whose first solves can take far longer than any others.
        """
        relaxation = self._relaxation
        self._solve_once(node, fixed, clock)
        most_solves = _MOST_SOLVES_AT_ROOT if self._is_cutting_root else _MOST_SOLVES
        for _ in range(most_solves - 1):
            if relaxation.exceeds(self._upper - 1, _SAFE_MARGIN) or not relaxation.add_violated():
                break
            self._solve_once(node, fixed, clock)
            if self._is_cutting_root and self._steps > self._last_step:
                return False
        return True

    def _solve_once(self, node: CuttingNode, fixed: _FixedColumns, clock: Clock) -> None:
        relaxation = self._relaxation
        relaxation.solve(clock)
        # The exact bound is at most the relaxation's value, so it is worked out only if that could raise the node's.
        if relaxation.exceeds(node.bound, -_SAFE_MARGIN):
            self._offer_bound(node, relaxation.combination(), fixed)
        upper = Fraction(self._upper)
        node.estimate = min(relaxation.value, upper) if relaxation.feasible else upper

    def _offer_bound(self, node: CuttingNode, combination: Combination, fixed: _FixedColumns) -> None:
        self._own_steps += work.STEPS_PER_EXACT_BOUND
        bound = self.system.bound(combination, fixed.ones, fixed.zeros)
        if bound >= node.bound:
            node.combination = combination
            node.bound = bound

    # Finding solutions

    def _round(self, clock: Clock) -> None:
        """Complete the relaxation's solution greedily, with the columns that it nearly chooses made cheap."""
        rows = self.cover.rows
        x = self._relaxation.x[: self.cover.width]
        prices = coarse(self.cover.weights).prices * (1.01 - x)  # The extra 0.01 keeps each price positive at x = 1.
        no_columns = np.zeros(len(x), bool)
        chosen = completed(x > 1 - EPSILON, rows, no_columns, prices, clock)
        chosen = pruned(chosen, rows, no_columns, prices, clock)
        self._own_steps += work.STEPS_PER_ROUNDING + work.STEPS_PER_ROUNDED_ENTRY * rows.entries
        if weight_of(chosen, self.cover.weights) < self._upper and self.cover.keeps_groups(chosen):
            self._accept(chosen)

    def _accept(self, solution: VertexSet) -> None:
        self._best = solution
        self._upper = weight_of(solution, self.cover.weights)

    def _dive(self, fixed: _FixedColumns, clock: Clock) -> None:
        """Fractional diving: fix the largest fractional columns to 1, a few at a time, and round each solution."""
        relaxation = self._relaxation
        first_step = self._steps
        upper_before = self._upper
        ones = fixed.ones.copy()
        while not relaxation.exceeds(self._upper - 1, EPSILON):
            x = relaxation.x[: self.cover.width]
            fractional = np.flatnonzero(fractionality(x) > NOTICEABLE)
            if len(fractional) == 0:
                break
            largest_first = np.argsort(-x[fractional] - _DIVING_NOISE * self._rng.random(len(fractional)))
            ones[fractional[largest_first[: 1 + len(fractional) // _DIVING_STRIDE]]] = True
            relaxation.fix(ones, fixed.zeros, self._upper)
            relaxation.solve(clock)
            self._round(clock)
        relaxation.fix(fixed.ones, fixed.zeros, self._upper)
        relaxation.solve(clock)
        self._fruitless_dives = self._fruitless_dives + 1 if self._upper == upper_before else 0
        self._next_dive_step = self._steps + _WORK_PER_DIVE * max(1, self._fruitless_dives) * (self._steps - first_step)

    # Branching

    def _split(self, node: CuttingNode, fixed: _FixedColumns, clock: Clock) -> None:
        relaxation = self._relaxation
        width = self.cover.width
        is_free = ~(fixed.ones | fixed.zeros)[:width]
        if not is_free.any():
            self._close_point(node, fixed)
            return
        x = relaxation.x[:width].copy()
        is_candidate = is_free & (fractionality(x) > NOTICEABLE) & ~relaxation.scale.hidden(self.cover.weights)
        if relaxation.feasible and is_candidate.any():
            candidates = np.flatnonzero(is_candidate)
            column = self._pseudocosts.best_column(candidates, x, lambda trial: self._children(node, trial, x, clock))
        else:
            # The solution is integral as far as the costs can see, but rounding keeps it from being proven.
            # Fixing its heavy columns leaves less to round, and lets the costs become finer.
            free = np.flatnonzero(is_free)
            costs = relaxation.costs[free]
            column = int(free[np.lexsort((costs, x[free] * costs))[-1]])
        node.children = self._children(node, column, x, clock)

    def _children(self, node: CuttingNode, column: int, x: Array, clock: Clock) -> list[CuttingNode]:
        """Solve the two children for a column, and add what they gain to the pseudocosts. x is the node's solution."""
        children = []
        for chosen in (True, False):
            child = CuttingNode((*node.fixed, Fixing(column, chosen)), node.bound, node.combination)
            self._solve_once(child, self._move_to(child), clock)
            rise = max(Fraction(0), child.estimate - node.estimate) / self._relaxation.scale.unit
            self._pseudocosts.record(column, chosen, x[column], float(min(rise, _LARGEST_RISE)))
            children.append(child)
        return children

    def _close_point(self, node: CuttingNode, fixed: _FixedColumns) -> None:
        """Close a node in which every column is fixed.

        If it breaks a row, that row times the upper limit proves the bound. If not, the empty combination proves the
        node's own weight, and the node is a solution.
        """
        chosen = fixed.ones[: self.cover.width]
        broken = np.flatnonzero(self.cover.rows.broken(chosen))[:1]
        self._offer_bound(node, Combination(broken, np.full(len(broken), self._upper, object), 1), fixed)
        if node.bound < self._upper:
            self._accept(chosen.copy())
