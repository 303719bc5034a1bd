"""Lazy rounds: solve the rows so far with an engine, add rows that the solution breaks, and repeat."""

from kmetric_ilp.engines import table
from kmetric_ilp.engines.interface import STEPS_PER_EFFORT, Engine, Limits
from kmetric_ilp.tactics.decomposition import Decomposition

_PARALLEL_EFFORT = 0.1
"""An engine is quickest on one thread while its runs are shorter than this."""
_STARTING_EFFORT, _EFFORT_PER_ENTRY = 0.001, 3e-7
"""What it takes to build an engine's model and start it, beyond what the engine counts."""


class Rounds:
    phase = "integer program"
    setup_effort = 0.0

    def __init__(self, decomposition: Decomposition, engine: Engine, table_columns: int = table.COLUMNS) -> None:
        """Blocks of up to `table_columns` go to the truth table."""
        self._decomposition, self._engine, self._table_columns = decomposition, engine, table_columns

    def applies(self) -> bool:
        return True

    def run(self, effort: float) -> float:
        """Run rounds, with that effort for each block, while they finish and the turn lasts."""
        decomposition, solve = self._decomposition, self._decomposition.solve
        spent, first_step = 0.0, solve.relaxation.steps
        while spent + (solve.relaxation.steps - first_step) / STEPS_PER_EFFORT < effort and not solve.bounds.closed:
            decomposition.refresh()
            spent += self._solve_blocks(effort)
            decomposition.conclude(repairing=True)
            if decomposition.open:
                decomposition.strengthen()
                break
        return spent

    def _solve_blocks(self, effort: float) -> float:
        decomposition, solve = self._decomposition, self._decomposition.solve
        bounds, clock, bound, spent = solve.bounds, solve.clock, decomposition.bound, 0.0
        for (cover, _), knowledge in decomposition.open:
            clock.check()
            if not knowledge.solved and bound < bounds.upper:
                # A solution is of use only if it leaves the other blocks' bounds room below the incumbent.
                others = bound - knowledge.lower
                upper = min(bounds.upper - others, bounds.upper if knowledge.upper is None else knowledge.upper)
                limits = Limits(
                    knowledge.lower, upper, clock, effort, solve.threads if effort > _PARALLEL_EFFORT else 1
                )
                if cover.width <= self._table_columns:
                    outcome = table.solve(cover, limits)
                else:
                    outcome = self._engine(cover, limits)
                    spent += outcome.effort / limits.threads + _STARTING_EFFORT + _EFFORT_PER_ENTRY * cover.rows.entries
                if outcome.chosen is not None:
                    knowledge.offer(outcome.chosen, cover)
                knowledge.lower = max(knowledge.lower, min(upper, outcome.bound))
                bound = others + knowledge.lower
                bounds.prove(bound)
        return spent
