"""Combinatorial branch and bound on all pairs, for graphs that need few landmarks.

On such graphs the linear bound is weak, but few levels of branching exhaust all small sets. The search itself is in
`engines/branch_and_bound/all_pairs.py`. This tactic says when it is worth running, and brings in the graph's
symmetries once the search has proved hard enough to need them.
"""

from functools import cached_property

import numpy as np

from kmetric_ilp.engines.branch_and_bound import all_pairs
from kmetric_ilp.engines.branch_and_bound.node_pool import NodePool
from kmetric_ilp.model.cover import Rows, Weight, weight_of
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.tactics.state import SolveState

# Effort is work that is counted, in units of roughly a second.
_MOST_TARGETS = 5000
"""Beyond this, even the list of all pairs is too long."""
_EFFORT_BEFORE_SYMMETRY = 0.006
"""A smaller tree is searched sooner than the symmetries are found."""
_REPORTING_EFFORT = 0.05
"""The bounds and the number of threads are brought up to date this often."""


class ExhaustiveSearch:
    """The tactic. It keeps its tree from one turn to the next."""

    phase = "search"
    parallel = True
    kernels = ("kmetric_ilp.engines.branch_and_bound.search_kernels",)  # Importing it would load Numba.

    def __init__(self, state: SolveState) -> None:
        self._state = state
        self._nodes = NodePool(state.threads, state.cluster)
        self._effort_given = 0.0
        self.bound: Weight = 0
        self.setup_effort = all_pairs.setup_effort(state.relaxation.pool.network)

    def applies(self) -> bool:
        state = self._state
        table = state.relaxation.pool.table
        return (
            table is not None and len(table.codes) <= _MOST_TARGETS and 0 < self._picks_left() <= all_pairs.MOST_PICKS
        )

    def _picks_left(self) -> int:
        """Estimate how many landmarks a better set has beyond the taken ones. It is 0 only if no vertex is free."""
        bounds = self._state.bounds
        taken = self._state.relaxation.current().taken
        free_weights = bounds.weights[~taken & ~self._state.relaxation.banned]
        if not len(free_weights):
            return 0
        if bounds.incumbent is not None:
            return max(1, int(np.count_nonzero(bounds.incumbent & ~taken)))
        room = bounds.upper - weight_of(taken, bounds.weights)
        return max(1, int(room // max(1, free_weights.min())))

    def run(self, effort: float) -> float:
        bounds = self._state.bounds
        spent = 0.0 if self._effort_given else self.setup_effort
        while effort > 0 and not bounds.closed:
            without_symmetry = self._effort_given < _EFFORT_BEFORE_SYMMETRY
            portion = _EFFORT_BEFORE_SYMMETRY - self._effort_given if without_symmetry else _REPORTING_EFFORT
            portion = min(portion, effort)
            search = self._search
            self._nodes.use_threads(self._state.threads - (self._state.busy_lanes - 1))
            with self._state.lock.released():
                result = search.advance(self.bound, bounds.upper, portion)
            if result.chosen is not None:
                bounds.offer(result.chosen)
            self.bound = result.bound
            bounds.prove(self.bound)
            self._state.clock.check()
            effort -= portion
            spent += result.effort
            self._effort_given += portion
            if without_symmetry and self._effort_given >= _EFFORT_BEFORE_SYMMETRY and not bounds.closed:
                generators = self._state.symmetries(self._problem.taken)
                if generators is not None:
                    self._search.use_symmetries(generators)
        return spent

    @cached_property
    def _problem(self) -> all_pairs.PairProblem:
        """The problem as it stands at the first turn. Vertices that are taken later remain free here."""
        relaxation = self._state.relaxation
        reduced = relaxation.current()
        assert relaxation.pool.table is not None
        return all_pairs.PairProblem(
            table=relaxation.pool.table,
            k=relaxation.pool.k,
            model=relaxation.pool.model,
            taken=reduced.taken,
            free=~reduced.taken & ~relaxation.banned,
            weights=self._state.bounds.weights,
            known_rows=reduced.rows,
            known_rows_suffice=relaxation.complete,
        )

    @cached_property
    def _search(self) -> all_pairs.AllPairsSearch:
        return all_pairs.AllPairsSearch(self._problem, self._nodes, self._violated, self._state.clock)

    def _violated(self, chosen: VertexSet) -> Rows:
        with self._state.lock.held():
            return self._state.relaxation.violated(chosen)
