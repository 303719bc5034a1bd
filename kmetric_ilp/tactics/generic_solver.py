"""The generic solver: the entry to solving a landmark problem on any graph.

A problem is solved in three steps.

1. Some vertices are decided at once: the required and the forbidden ones, the weightless ones, and twins.
2. `opening.py` finds the first rows of the integer program, a landmark set, and a lower bound.
3. `scheduling.py` lets the tactics of `portfolio.py` take turns until the bounds meet.

A graph of a few vertices skips all that, and so does the method `textbook`: all rows go to one engine.
A further solve with the same k and model may be answered at once, by the decision diagram of `diagram_search.py`.
"""

from functools import cached_property

import numpy as np

from kmetric_ilp.engines import engine, subset_enumeration
from kmetric_ilp.engines.branch_and_bound.node_pool import Cluster
from kmetric_ilp.engines.interface import Engine, Limits
from kmetric_ilp.model import structure
from kmetric_ilp.model.blocks import as_block
from kmetric_ilp.model.cover import Cover, Rows, weight_of
from kmetric_ilp.model.presolve import propagate
from kmetric_ilp.model.row_pool import RowPool, check_complete_size, every_row
from kmetric_ilp.problem import Model, Problem
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable, Separation, TightestPair, separation_for, tightest_pair
from kmetric_ilp.tactics.diagram_search import DiagramSearch
from kmetric_ilp.tactics.opening import open_solve
from kmetric_ilp.tactics.portfolio import tactics_for
from kmetric_ilp.tactics.scheduling import close_bounds
from kmetric_ilp.tactics.state import Bounds, RowRelaxation, SolveState

_CARRIED_PAIRS_PER_VERTEX = 4
"""The rows for a new k start from this many of the pairs that the last k needed."""
_EFFORT_FOR_REUSE = 0.001
_SETUP_FOR_REUSE = 0.05
"""A repeated solve first gives the decision diagram a short turn, if it takes less than this effort to start."""
_TINY_TARGETS = 200
"""A table with few candidates may have very many rows, whose pairs are better found as they are needed."""


class GenericSolver:
    """Solves problems on one network, and keeps its distances and rows from one problem to the next."""

    def __init__(self, network: Network, threads: int, cluster: Cluster | None = None) -> None:
        self.network = network
        self.threads = threads
        self.cluster = cluster
        self._separation: Separation | None = None
        self._pool_by_model: dict[Model, RowPool] = {}

    def separation(self, clock: Clock) -> Separation:
        """Return the oracle that finds the pairs which a set leaves short, and their separators."""
        if self._separation is None:
            self._separation = separation_for(self.network, clock)
        return self._separation

    def every_row(self, problem: Problem, clock: Clock) -> Rows:
        """Return the whole integer program: one row for each pair."""
        check_complete_size(self.network)
        separation = self.separation(clock)
        table = separation if isinstance(separation, DistanceTable) else DistanceTable(self.network, clock)
        return every_row(table, problem.k, problem.model, clock)

    def pool(self, problem: Problem, clock: Clock) -> RowPool:
        """Return the rows found so far for the problem's k and model."""
        last = self._pool_by_model.get(problem.model)
        if last is not None and last.k == problem.k:
            return last
        pool = RowPool(self.separation(clock), self._twins, problem.k, problem.model)
        if last is not None and last.needed:
            u, v = np.unique(last.needed[-_CARRIED_PAIRS_PER_VERTEX * self.network.n :], axis=0).T
            pool.add(u, v, clock)
        self._pool_by_model[problem.model] = pool
        return pool

    def obstacle(self, problem: Problem, clock: Clock) -> TightestPair | None:
        """Return the pair that makes a problem infeasible, or None if there is a landmark set.

        Adding a landmark never hurts, so there is a landmark set exactly if all allowed vertices together are one.
        """
        network = self.network
        forbidden_count = len(problem.forbidden)
        if problem.k <= network.reductions.own_separators - forbidden_count or network.target_count < 2:
            return None
        if network.attainable and problem.forbidden <= network.unavailable:
            return None  # No pair demands more than the allowed vertices give it.
        if problem.model is Model.NL and forbidden_count < 2:
            return None  # There is no pair of holes.
        banned = vertex_set(network.n, problem.forbidden)
        among = banned if problem.model is Model.NL else np.ones(network.target_count, bool)
        return tightest_pair(self.separation(clock), ~banned, among, problem.k, clock)

    def minimise(self, problem: Problem, method: str, bounds: Bounds, clock: Clock, extra: Rows | None = None) -> None:
        """Close the bounds of a feasible problem, as far as the clock allows. Sets must satisfy any extra rows too."""
        n = self.network.n
        taken = vertex_set(n, problem.required)
        banned = vertex_set(n, problem.forbidden)
        bounds.prove(sum(problem.weights[v] for v in problem.required))
        if n < 2 and len(self.network.asked) < 2:  # There is no pair to separate.
            bounds.offer(taken if extra is None else ~banned)
            bounds.prove(bounds.upper)
            return
        bounds.offer(~banned)

        is_tiny = method == "generic" and n <= subset_enumeration.COLUMNS and self.network.target_count <= _TINY_TARGETS
        if is_tiny or method == "textbook":
            rows = self.every_row(problem, clock)
            if extra is not None:
                rows = Rows.joined([rows, extra])
            solve = subset_enumeration.solve if is_tiny else engine(method)
            with bounds.statistics.turn("all subsets" if is_tiny else method) as record:
                self._solve_at_once(solve, rows, taken, banned, bounds, clock)
                record.note_bound(bounds.lower)
            return

        # Adding a vertex never breaks a row, so the weightless ones may all be taken.
        taken |= (bounds.weights == 0) & ~banned
        if extra is None:  # An extra row could tell twins apart.
            taken |= structure.cheap_twins(problem, self._twins)
        bounds.prove(weight_of(taken, bounds.weights))
        bounds.on_phase("distances")
        own_clock = clock.phase()
        relaxation = RowRelaxation(self.pool(problem, clock), taken, banned, own_clock, extra)
        state = SolveState(relaxation, bounds, own_clock, self.threads, self.cluster)
        if method == "generic" and relaxation.pool.seeded:
            _try_diagram_first(state, taken)
            if bounds.closed:
                return
        with bounds.statistics.turn("opening") as record:
            open_solve(state)
            record.note_bound(bounds.lower)
        close_bounds(tactics_for(method, state), state)

    @cached_property
    def _twins(self) -> list[list[int]]:
        return structure.twin_classes(self.network)

    def _solve_at_once(
        self, solve: Engine, rows: Rows, taken: VertexSet, banned: VertexSet, bounds: Bounds, clock: Clock
    ) -> None:
        """Hand all rows to one engine, after substituting the decided vertices if there are any."""
        cover = Cover(rows, bounds.weights)
        vertices = np.arange(len(taken))
        taken_weight = 0
        if bounds.lower or np.count_nonzero(taken | banned):
            reduced = propagate(rows, taken, banned, clock)
            taken = reduced.taken
            cover, vertices = as_block(reduced.rows, bounds.weights)
            taken_weight = weight_of(taken, bounds.weights)
        result = solve(cover, Limits(clock=clock, threads=self.threads))
        if result.chosen is not None:
            taken[vertices] = result.chosen
            bounds.offer(taken)
        bounds.prove(taken_weight + result.bound)


def _try_diagram_first(state: SolveState, taken: VertexSet) -> None:
    """Rows that are solved a second time are likely to be solved many times, and their diagram serves all of those."""
    tactic = DiagramSearch(state, taken)
    if tactic.applies() and tactic.setup_effort < _SETUP_FOR_REUSE:
        with state.lock.held(), state.bounds.statistics.turn("diagram") as record:
            record.effort += tactic.run(_EFFORT_FOR_REUSE)
            record.note_bound(tactic.bound)
