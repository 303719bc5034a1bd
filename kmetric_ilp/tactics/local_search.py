"""Look for a lighter landmark set by walking on the open blocks, and add rows when a walk's set fails."""

import numpy as np

from kmetric_ilp.engines.interface import STEPS_PER_EFFORT
from kmetric_ilp.model.cover import Cover, Weight
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.runtime.jit import is_ready
from kmetric_ilp.tactics import walk_kernels
from kmetric_ilp.tactics.decomposition import Decomposition
from kmetric_ilp.tactics.greedy import coarse

_STEPS_PER_EFFORT = 3 * STEPS_PER_EFFORT
"""A walk's steps are cheaper than most."""
_PATIENCE = 20
"""While rows are missing, a walk's set is tested after this many steps for each entry without a better one."""


class LocalSearch:
    phase = "local search"
    setup_effort = 0.02

    def __init__(self, decomposition: Decomposition) -> None:
        self._decomposition, self._walks = decomposition, 0

    def applies(self) -> bool:
        # Several threads carry on with other tactics while kernels compile. One waits, and so stays reproducible.
        return self._decomposition.solve.threads == 1 or is_ready(walk_kernels.__name__)

    def run(self, effort: float) -> float:
        decomposition, solve = self._decomposition, self._decomposition.solve
        spent, first_step, valid = 0.0, solve.relaxation.steps, True
        while (left := effort - spent - (solve.relaxation.steps - first_step) / STEPS_PER_EFFORT) > 0:
            decomposition.refresh()
            found, steps = self._walk_blocks(left * _STEPS_PER_EFFORT)
            spent += steps / _STEPS_PER_EFFORT
            if not found or solve.bounds.closed:
                break
            valid = decomposition.conclude(repairing=False)
        if not valid and not solve.bounds.closed:
            decomposition.conclude(repairing=True)
        return spent

    def _walk_blocks(self, budget: float) -> tuple[bool, int]:
        """Share the steps among the open blocks by size. Return whether any got a better solution, and the steps."""
        decomposition, solve = self._decomposition, self._decomposition.solve
        blocks = [(block, knowledge) for block, knowledge in decomposition.open if not knowledge.solved]
        entries = sum(block.cover.rows.entries for block, _ in blocks)
        found, steps = False, 0
        for block, knowledge in blocks:
            cover, share = block.cover, budget * block.cover.rows.entries / entries
            found |= knowledge.best is None
            start = decomposition.solution(block, knowledge)
            patience = share if solve.relaxation.complete else min(share, _PATIENCE * cover.rows.entries)
            limits = knowledge.upper or 0, knowledge.lower, int(patience), int(share)
            better, spent = self._walk(cover, start, *limits, solve.clock)
            found |= better is not None and knowledge.offer(better, cover)
            steps += spent
        return found, steps

    def _walk(
        self, cover: Cover, start: VertexSet, target: Weight, floor: Weight, patience: int, budget: int, clock: Clock
    ) -> tuple[VertexSet | None, int]:
        self._walks += 1
        (prices, shift), rows, best = coarse(cover.weights), cover.rows, start.copy()
        state = (
            np.ones((rows.height, 3), np.int64),
            np.zeros((5, cover.width), np.int64),
            np.empty(rows.height, np.int64),
        )
        setup = 10 * rows.entries + 50_000
        limits = target >> shift, floor >> shift, patience, budget + setup, self._walks
        steps = walk_kernels.walk(
            budget + setup, clock, *rows.arrays, *rows.by_column(cover.width), prices, *state, best, *limits
        )
        return best if steps > 0 else None, abs(steps) + setup
