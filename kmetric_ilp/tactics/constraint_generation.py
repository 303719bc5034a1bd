"""Constraint generation, also called row generation or lazy constraints.

The integer program has a row for every pair of vertices, but few of them matter. So an engine solves only the rows
that are known, block by block. Its optimum is a lower bound, since it ignores rows. If its solution is a landmark set,
that set is optimal. If not, some rows that it breaks are added, and the next round begins.
"""

from collections.abc import Callable
from contextlib import nullcontext

from kmetric_ilp.engines import ENGINES, engine, subset_enumeration
from kmetric_ilp.engines.interface import Limits
from kmetric_ilp.model.cover import Weight
from kmetric_ilp.runtime import work
from kmetric_ilp.tactics.decomposition import Decomposition
from kmetric_ilp.tactics.repair import repair

# Effort is work that is counted, in units of roughly a second.
_PARALLEL_EFFORT = 0.1
"""An engine is quickest on one thread while its runs are shorter than this."""
_GLANCE_EFFORT = 0.5
"""New blocks start without a bound. If there are several, all get this much first, before one takes a long time."""
_LEAST_BLOCK_EFFORT = 0.03
"""Enough for nearly all small blocks, which then need no second turn."""


class ConstraintGeneration:
    """The tactic, on one engine."""

    parallel = False

    def __init__(
        self,
        decomposition: Decomposition,
        engine_name: str,
        *,
        enumerated_columns: int = subset_enumeration.COLUMNS,
        loading_effort: float = 0.0,
        is_installed: Callable[[], bool] = lambda: True,
    ) -> None:
        """Blocks of up to `enumerated_columns` are solved by trying all subsets, without loading the engine."""
        self._decomposition = decomposition
        self._state = decomposition.state
        self._engine_name = engine_name
        self._enumerated_columns = enumerated_columns
        entry = ENGINES[engine_name.partition(":")[0]]
        self.phase = entry.title
        self.kernels = entry.kernels
        self._most_columns = entry.most_columns
        self._is_installed = is_installed
        self.setup_effort = (
            loading_effort + work.ENGINE_EFFORT_PER_ENTRY * self._state.relaxation.current().rows.entries
        )
        self.bound: Weight = 0

    def applies(self) -> bool:
        unsolved = self._decomposition.unsolved
        # Blocks come narrowest first. If there are none, the next round makes new ones.
        has_work = not unsolved or unsolved[0].cover.width <= self._most_columns
        return has_work and self._is_installed()

    def run(self, effort: float) -> float:
        """Run rounds until the effort is spent, or until the engine fails to finish one."""
        decomposition = self._decomposition
        lock = self._state.lock
        first_step = lock.own_steps
        spent = 0.0
        while not self._state.bounds.closed:
            spent_on_rows = (lock.own_steps - first_step) / work.STEPS_PER_EFFORT
            if spent + spent_on_rows >= effort:
                break
            decomposition.refresh()
            without_bound = [block for block in decomposition.unsolved if block.progress.lower == 0]
            if effort > _GLANCE_EFFORT and len(without_bound) > 1:
                spent += self._solve_blocks(_GLANCE_EFFORT)
            spent += self._solve_blocks(effort)
            almost = decomposition.combine()
            if almost is not None:
                repair(almost, self._state)
            self.bound = max(self.bound, self._own_bound())
            if decomposition.unsolved:
                decomposition.presolver.use_groups()
                break
            lock.give_way()
        return spent

    def _own_bound(self) -> Weight:
        """Return the blocks' bound, without what other engines have added to it on the unsolved ones."""
        bound = self._decomposition.bound
        for block in self._decomposition.unsolved:
            bound -= block.progress.lower - block.progress.bound_by_engine.get(self._engine_name, 0)
        return bound

    def _solve_blocks(self, effort: float) -> float:
        """Give each unsolved block to the engine, with its share of the effort. Return what was spent."""
        state = self._state
        bound = self._decomposition.bound
        own_bound = self._own_bound()
        all_entries = max(1, self._decomposition.unsolved_entries)
        spent = 0.0
        for cover, _, progress in self._decomposition.unsolved:
            state.clock.check()
            if progress.solved or bound >= state.bounds.upper or cover.width > self._most_columns:
                continue
            # A solution is of use only if, with the other blocks' bounds, it stays below the incumbent.
            bound_of_others = bound - progress.lower
            ceiling = state.bounds.upper - bound_of_others
            if progress.upper is not None:
                ceiling = min(ceiling, progress.upper)
            share = max(min(effort, _LEAST_BLOCK_EFFORT), effort * cover.rows.entries / all_entries)
            is_long = share > _PARALLEL_EFFORT
            limits = Limits(
                lower=progress.bound_by_engine.get(self._engine_name, 0),
                upper=ceiling,
                clock=state.clock,
                effort=share,
                threads=state.threads - (state.lanes - 1) if is_long else 1,
                memory=progress.memory,
            )
            if cover.width <= self._enumerated_columns:
                result = subset_enumeration.solve(cover, limits)
            else:
                with state.lock.released() if is_long else nullcontext():
                    result = engine(self._engine_name)(cover, limits)
                spent += result.effort + work.EFFORT_TO_START_ENGINE
            progress.learn(result, cover, self._engine_name, ceiling)
            bound = bound_of_others + progress.lower
            state.bounds.prove(bound)
            own_bound += progress.bound_by_engine[self._engine_name] - limits.lower
            self.bound = max(self.bound, own_bound)
        return spent
