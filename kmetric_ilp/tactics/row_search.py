"""Look for a lighter landmark set by row-weighting local search on the known rows.

Each unsolved block of the rows is searched by itself; the method is in the package `local_search`. The union of the
blocks' solutions may still break rows that are not known. Those are then added, the union is repaired, and the search
begins again with fresh penalties. This suits graphs whose rows are short, where a move touches few of them.
"""

from kmetric_ilp.local_search import row_weighting_kernels
from kmetric_ilp.local_search.row_weighting import lighter_solution
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.tactics.decomposition import BlockProgress, Decomposition, TrackedBlock
from kmetric_ilp.tactics.repair import repair
from kmetric_ilp.tactics.table_search import suits_table_search

_PATIENCE_PER_ENTRY = 20
"""While rows are missing, a solution is tested once this many steps for each entry have brought no better one."""


class RowWeightingSearch:
    """The tactic. It proves no bound."""

    phase = "local search"
    setup_effort = 0.01
    kernels = (row_weighting_kernels.__name__,)

    def __init__(self, decomposition: Decomposition) -> None:
        self._decomposition = decomposition
        self._state = decomposition.state
        self._steps_to_test = 0
        """What it last cost to presolve, test and repair a solution. A walk is worth at least as much as that."""
        self._walks = 0
        """How many searches have been started. It serves as the seed of the next."""

    def applies(self) -> bool:
        # Where the search on the table finds better sets, this one is still the quickest to find missing rows.
        rows_give_the_bound = self._decomposition.presolver.best_bound >= self._state.bounds.lower
        return rows_give_the_bound or not suits_table_search(self._state)

    def run(self, effort: float) -> float:
        lock = self._state.lock
        first_step = lock.own_steps
        walked_steps = 0
        while not self._state.bounds.closed:
            steps_left = effort * work.STEPS_PER_EFFORT - walked_steps - (lock.own_steps - first_step)
            if steps_left <= 0:
                break
            before_round = lock.own_steps
            self._decomposition.refresh()
            solution_by_block, steps = self._search_blocks(max(steps_left, self._steps_to_test))
            walked_steps += steps
            almost = self._decomposition.combine(solution_by_block)
            if almost is not None:
                repair(almost, self._state)
                self._steps_to_test = lock.own_steps - before_round
        return walked_steps / work.STEPS_PER_EFFORT

    def _search_blocks(self, budget: float) -> tuple[dict[BlockProgress, VertexSet], int]:
        """Share the steps among the unsolved blocks by size. Return each one's solution, and the steps taken."""
        all_entries = self._decomposition.unsolved_entries
        patience = budget
        if not self._state.relaxation.complete:
            patience = min(budget, max(_PATIENCE_PER_ENTRY * all_entries, self._steps_to_test))
        solution_by_block = {}
        steps = work.STEPS_PER_WALK
        for block in self._decomposition.unsolved:
            part = block.cover.rows.entries / all_entries
            solution, spent = self._search(block, int(part * budget), int(part * patience))
            block.progress.offer(solution, block.cover)
            solution_by_block[block.progress] = solution
            steps += spent
        return solution_by_block, steps

    def _search(self, block: TrackedBlock, budget: int, patience: int) -> tuple[VertexSet, int]:
        self._walks += 1
        state = self._state
        start = self._decomposition.some_solution(block)
        lower = block.progress.lower
        with state.lock.released():
            return lighter_solution(
                block.cover, start, lower=lower, steps=budget, patience=patience, seed=self._walks, clock=state.clock
            )
