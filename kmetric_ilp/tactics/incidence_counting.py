"""Prove a bound by counting incidences, as `model/incidence_bounds.py` derives it.

The count is strong where each landmark sees most vertices at one distance, as in finite geometries. It takes one pass
over the table of distances, so it is a tactic with a single turn, which easy graphs never reach.
"""

from fractions import Fraction

import numpy as np

from kmetric_ilp.model import incidence_bounds
from kmetric_ilp.model.cover import Weight
from kmetric_ilp.problem import Problem
from kmetric_ilp.runtime import work
from kmetric_ilp.tactics.state import SolveState


class IncidenceCounting:
    """The tactic."""

    phase = "counting"
    parallel = False

    def __init__(self, state: SolveState) -> None:
        self._state = state
        self._has_run = False
        network = state.relaxation.pool.network
        self.setup_effort = (
            work.EFFORT_TO_START_COUNTING + work.EFFORT_PER_COUNTED_CELL * network.n * network.target_count
        )
        self.bound: Weight = 0

    def applies(self) -> bool:
        pool = self._state.relaxation.pool
        return not self._has_run and pool.table is not None and incidence_bounds.applies_to(pool.network)

    def run(self, effort: float) -> float:
        state = self._state
        pool = state.relaxation.pool
        assert pool.table is not None
        # Some lightest set holds the taken vertices, so a bound for the sets that hold them is one for all.
        problem = Problem(
            network=pool.network,
            k=pool.k,
            model=pool.model,
            weights=state.bounds.weights.tolist(),
            unit=Fraction(1),
            required=frozenset(np.flatnonzero(state.relaxation.current().taken).tolist()),
            forbidden=frozenset(np.flatnonzero(state.relaxation.banned).tolist()),
        )
        self._has_run = True
        self.bound = incidence_bounds.incidence_bound(problem, pool.table.codes, state.clock).weight
        state.bounds.prove(self.bound)
        return self.setup_effort
