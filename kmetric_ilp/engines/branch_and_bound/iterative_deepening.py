"""The engine of branch and bound, which raises its bound by iterative deepening.

One tree answers one question: is there a solution lighter than a *threshold*? `engines/deepening.py` chooses those.

The tree may lack some rows. Then each solution is shown to an examiner, and the rows that it breaks join the tree.
The *pool* holds the tree's open nodes. Work is counted in *steps* of the compiled search, and a unit of *effort* is as
many steps as take about a second.
"""

from collections.abc import Callable

from kmetric_ilp.engines.branch_and_bound.bit_rows import BitRows
from kmetric_ilp.engines.branch_and_bound.node_pool import NodePool
from kmetric_ilp.engines.branch_and_bound.search_tree import SearchNode, SearchTree
from kmetric_ilp.engines.deepening import Thresholds
from kmetric_ilp.engines.interface import EngineResult, Limits
from kmetric_ilp.model.cover import Cover, Weight
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock, OutOfTime

_NO_TREE = 0
"""As the threshold, this says that no tree is under way. No set is lighter than 0, so it claims nothing."""

Examiner = Callable[[VertexSet], BitRows | None]
"""Returns rows that a solution of the tree's rows breaks, or None if it is a true solution."""


def solve(cover: Cover, limits: Limits) -> EngineResult:
    """Search a cover's own rows."""
    tree = SearchTree(BitRows.of(cover.rows, cover.width, limits.clock), cover.weights, limits.clock)
    search = IterativeDeepening(tree, NodePool(limits.threads))
    return search.advance(limits.lower, limits.ceiling(cover), limits.effort, limits.clock)


class IterativeDeepening:
    """A search that can be resumed, with bounds that others may have improved meanwhile."""

    def __init__(self, tree: SearchTree, pool: NodePool, examine: Examiner = lambda chosen: None) -> None:
        self._tree = tree
        self._pool = pool
        self._examine = examine
        self._symmetries: Array | None = None
        self._threshold: Weight = _NO_TREE
        """If any solution is lighter than this, the nodes in the pool hold one."""
        self._thresholds = Thresholds(tree.weights)

    def use_symmetries(self, symmetries: Array) -> None:
        """Start the current tree again, branching on the orbits of these permutations of the columns."""
        self._symmetries = symmetries
        self._threshold = _NO_TREE

    def advance(self, lower: Weight, upper: Weight, effort: float, clock: Clock) -> EngineResult:
        """Spend that effort on each of the pool's threads or workers, or less if the bounds meet."""
        from kmetric_ilp.engines.branch_and_bound import search_kernels  # This loads Numba, which is slow.

        search_kernels.explore.compiled(clock)  # Any wait for the compiler belongs here, where the clock is heard.
        best = None
        steps = 0
        budget = effort * work.SEARCH_STEPS_PER_EFFORT
        try:
            while lower < upper and steps < budget * self._pool.size:
                if self._threshold <= lower:
                    self._start_tree(lower, upper)
                self._threshold = min(self._threshold, upper)
                for explored in self._pool.work(self._tree, self._threshold, budget, clock):
                    steps += explored.steps
                    self._thresholds.steps_in_tree += explored.steps
                    found = explored.found
                    if found is not None and self._tree.weight(found) < upper and self._is_solution(found, clock):
                        best = self._tree.columns(found)
                        upper = self._tree.weight(found)
                if self._pool.idle:
                    lower = min(self._threshold, upper)
        except (OutOfTime, KeyboardInterrupt) as stop:
            if isinstance(stop, KeyboardInterrupt):
                clock.interrupted = True
            # A node may have been in hand, so emptying the pool would prove nothing.
            self._threshold = _NO_TREE
        return EngineResult(
            lower >= upper, best, min(lower, upper), steps / work.SEARCH_STEPS_PER_EFFORT / self._pool.size
        )

    def _start_tree(self, lower: Weight, upper: Weight) -> None:
        self._threshold = self._thresholds.start_tree(lower, upper)
        self._pool.restart([self._tree.root(self._symmetries)])

    def _is_solution(self, node: SearchNode, clock: Clock) -> bool:
        """Ask the examiner. If it objects, add its rows and put the node back, since a superset may still do."""
        missed = self._examine(self._tree.columns(node))
        if missed is None:
            return True
        self._tree = self._tree.with_rows(missed, clock)
        self._pool.put_back(node)
        return False
