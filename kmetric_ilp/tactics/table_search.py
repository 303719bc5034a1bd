"""Look for a lighter landmark set by local search on the table of distances.

The search is in the package `local_search`. It sees all pairs at every move and builds no rows. That suits graphs whose
rows are long and many, where the known rows say little about the others. Every set that it finds is tested once more,
by the same exact test as any other tactic's.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from kmetric_ilp.local_search import splitting_kernels, swap_kernels
from kmetric_ilp.local_search.restarts import Restarts, WorkSlice
from kmetric_ilp.local_search.swapping import swap_problem
from kmetric_ilp.model.cover import weight_of
from kmetric_ilp.model.greedy import coarse
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.separation import SMALL_GRAPH_VERTICES
from kmetric_ilp.tactics.state import SolveState

_LONG_ROW = 10
_LANDMARKS_PER_MEMBER = 6
"""A move on the table costs more the larger the set is, and a move on rows the longer they are. The table wins if the
known rows are at least `_LONG_ROW` long on average, and the set has at most this many landmarks for each of a row's."""


def suits_table_search(state: SolveState) -> bool:
    """Tell whether a problem is one on which the search on the table finds better sets than the search on rows."""
    relaxation = state.relaxation
    pool = relaxation.pool
    # The search knows only pairs, and only separation by unequal distances.
    if pool.table is None or pool.network.variant.rule is not None or relaxation.extra is not None:
        return False
    # It also takes every pair to need k separators, and a vertex to tell itself from all others.
    if not pool.network.is_plain_question:
        return False
    rows = relaxation.current().rows
    incumbent = state.bounds.incumbent
    size = 0 if incumbent is None else int(np.count_nonzero(incumbent))
    least_length = max(_LONG_ROW, size // _LANDMARKS_PER_MEMBER)
    return not relaxation.complete and len(rows.members.items) >= least_length * rows.height


class TableSearch:
    """The tactic. It proves no bound, and goes on in each turn where the last one stopped."""

    phase = "local search"
    kernels = (swap_kernels.__name__, splitting_kernels.__name__)

    def __init__(self, state: SolveState) -> None:
        self._state = state
        # On a small graph an engine often finishes before these kernels have loaded. On a large one they go first.
        is_small = state.relaxation.pool.network.n <= SMALL_GRAPH_VERTICES
        self.setup_effort = work.EFFORT_TO_LOAD_SWAPS if is_small else 0.0

    def applies(self) -> bool:
        return suits_table_search(self._state)

    def run(self, effort: float) -> float:
        state = self._state
        slices = self._slices
        steps = 0
        with state.lock.released():
            while steps < effort * work.SWAP_STEPS_PER_EFFORT and not state.bounds.closed:
                state.clock.check()
                piece = next(slices)
                steps += piece.steps
                if piece.found is not None:
                    self._offer(piece.found)
        return steps / work.SWAP_STEPS_PER_EFFORT

    def _offer(self, found: VertexSet) -> None:
        state = self._state
        if weight_of(found, state.bounds.weights) < state.bounds.upper:
            with state.lock.held():
                if not state.relaxation.violated(found).height:
                    state.bounds.offer(found)

    @cached_property
    def _slices(self) -> Iterator[WorkSlice]:
        state = self._state
        pool = state.relaxation.pool
        network = pool.network
        assert pool.table is not None
        taken = state.relaxation.current().taken
        free = ~taken & ~state.relaxation.banned
        problem = swap_problem(
            pool.table.codes if network.chosen_targets is None else pool.table.codes[network.asked],
            min(pool.k, network.n + 1),  # No pair has more separators than there are vertices.
            listed_pairs=network.edges if network.variant.only_adjacent else None,
            exempted_by=network.asked if pool.has_exemptions else None,
        )

        def symmetries() -> Array | None:
            with state.lock.held():
                return state.symmetries(taken)

        weights = np.where(free, coarse(state.bounds.weights).prices, 0)
        return iter(Restarts(problem, weights, taken, lambda: state.bounds.incumbent, symmetries, state.clock))
