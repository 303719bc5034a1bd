"""Solve the short rows of all pairs at once, as a shortest path in their decision diagram.

Where lookalike vertices lie along a ring or a chain, as around a hub, each pair of them has a short row. The linear
bound of those rows is weak, above all in NL, but their diagram is narrow. `engines/decision_diagram` builds it.

The short rows are some of all rows, so their optimum is a lower bound, in AP and in NL and for every variant. If their
lightest solution breaks no long row either, it is optimal. The diagram does not depend on the weights or on which
vertices are decided. So it is kept for as long as the pool is, and a further solve costs one shortest path.
"""

from weakref import WeakKeyDictionary

import numpy as np

from kmetric_ilp.engines.decision_diagram.building import DiagramBuilder
from kmetric_ilp.engines.decision_diagram.diagram import lightest_solution
from kmetric_ilp.model.cover import Rows, Weight, weight_of
from kmetric_ilp.model.row_pool import RowPool
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.tactics.state import SolveState

_SHORT_ROW = 24
"""A row is short if its pair has at most this many separators. A diagram is exponential in the length of its rows."""
_MOST_VERTICES = 1500
"""With more vertices or targets, the short rows could take gigabytes."""
_SAMPLED_PAIRS = 100
_MOST_SAMPLED_TARGETS = 200
"""With more targets, a solve takes long enough that it hardly matters which tactic is first."""
_TURNS_TO_FINISH = 30
"""An unfinished diagram proves nothing, and so earns no share. A turn goes on if this many would finish the diagram.

One that keeps widening soon fails that test, so it overruns its turn by little."""


_builder_by_pool: WeakKeyDictionary[RowPool, DiagramBuilder | None] = WeakKeyDictionary()
"""None says that the pool's short rows have no diagram worth keeping."""


class DiagramSearch:
    """The tactic. `taken` are vertices that some optimal set holds, and they include the required ones."""

    phase = "decision diagram"
    parallel = False

    def __init__(self, state: SolveState, taken: VertexSet) -> None:
        self._state = state
        self._pool = state.relaxation.pool
        self._taken = taken
        self._has_answered = False
        self.setup_effort = 0.0 if self.has_started else self._effort_before_first_turn()
        self.bound: Weight = 0

    def _effort_before_first_turn(self) -> float:
        """Most diagrams turn out too wide, so the tactic is not the first, unless most targets are lookalikes."""
        network = self._pool.network
        finding_rows = work.DIAGRAM_EFFORT_PER_TABLE_CELL * network.n * network.target_count**2 / 2
        return finding_rows if self._has_mostly_lookalikes() else finding_rows + work.EFFORT_TO_START_DIAGRAM

    def _has_mostly_lookalikes(self) -> bool:
        """In most graphs, a typical pair is separated by half of all vertices or more. Around a hub, by a few."""
        table = self._pool.table
        if table is None or len(table.codes) > _MOST_SAMPLED_TARGETS:
            return False
        u, v = table.every_pair
        sample = slice(0, None, 1 + len(u) // _SAMPLED_PAIRS)
        counts = table.count(u[sample], v[sample], table.codes, self._state.clock)
        return bool(2 * np.count_nonzero(3 * counts <= self._pool.network.n) > len(counts))

    @property
    def has_started(self) -> bool:
        """Whether this solve or an earlier one has worked on the pool's diagram."""
        return self._pool in _builder_by_pool

    def applies(self) -> bool:
        pool = self._pool
        if pool.table is None or max(pool.table.codes.shape) > _MOST_VERTICES:
            return False
        if self._has_answered or self._state.relaxation.extra is not None:
            return False
        if self.has_started:
            return _builder_by_pool[pool] is not None
        # The pool starts with the shortest rows. If even those are mostly long, the short ones prove little.
        sizes = pool.pairs().sizes
        return bool(2 * np.count_nonzero(sizes <= _SHORT_ROW) > len(sizes))

    def run(self, effort: float) -> float:
        state = self._state
        pool = self._pool
        builder = _builder_by_pool.get(pool)
        steps_before = 0 if builder is None else builder.steps
        if builder is None:
            builder = DiagramBuilder(self._short_rows(), pool.network.n, state.clock)
            _builder_by_pool[pool] = builder
        turn_steps = effort * work.STEPS_PER_EFFORT
        with state.lock.released():
            while not (builder.is_finished or builder.is_too_wide):
                if builder.steps > steps_before + turn_steps and builder.steps_left > _TURNS_TO_FINISH * turn_steps:
                    break
                state.clock.check()
                builder.add_layer()
        if builder.is_finished:
            self._answer(builder)
        elif builder.is_too_wide:
            _builder_by_pool[pool] = None
        return (builder.steps - steps_before) / work.STEPS_PER_EFFORT

    def _short_rows(self) -> Rows:
        pool = self._pool
        clock = self._state.clock
        table = pool.table
        assert table is not None
        u, v = table.every_pair
        is_short = table.count(u, v, table.codes, clock) <= _SHORT_ROW
        return pool.rows_of(u[is_short], v[is_short], clock)

    def _answer(self, builder: DiagramBuilder) -> None:
        state = self._state
        bounds = state.bounds
        chosen = lightest_solution(builder.layers, bounds.weights, self._taken, state.relaxation.banned)
        self._has_answered = True
        self.bound = weight_of(chosen, bounds.weights)
        bounds.prove(self.bound)
        if not bounds.closed and not self._pool.violated(chosen, state.clock).height:
            bounds.offer(chosen)
