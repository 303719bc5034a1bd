"""Place landmarks for one budget after another: start greedily, then let a search and several provers take turns.

The scheduler is that of `solve`, and stops them all once the bounds meet.

- `spread_out.py` has a set at once, in case the time is too short for anything better.
- `local_search/annealing.py` looks for better sets.
- `subset_search.py` tries all sets, which settles small budgets.
- `short_pair_bounds.py` gives bounds at once, on a graph of any size.
- `budget_program.py` solves the integer program, which settles budgets that leave few pairs short.
- `whole_cover.py` tells whether some set within the budget leaves no pair short at all.

In the doubly variant, the provers reach their problem through `anchors.py`.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from kmetric_ilp.local_search import splitting_kernels
from kmetric_ilp.local_search.annealing import Annealing
from kmetric_ilp.local_search.annealing_problem import BudgetedSets, ShortCounter
from kmetric_ilp.model.cover import Weight
from kmetric_ilp.placement import anchors, short_pair_kernels
from kmetric_ilp.placement.budget_problem import BudgetProblem, ShortBounds
from kmetric_ilp.placement.budget_program import solve_program
from kmetric_ilp.placement.pair_counters import counter_for
from kmetric_ilp.placement.short_pair_bounds import bounds_from_gains, counting_bound, lagrangian_bounds
from kmetric_ilp.placement.spread_out import spread_out
from kmetric_ilp.placement.subset_search import search_all_sets
from kmetric_ilp.placement.whole_cover import CoverSolver, WholeCover
from kmetric_ilp.placement.workers import Prover, Worker
from kmetric_ilp.problem import Problem
from kmetric_ilp.problem.variants import METRIC
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock, OutOfTime
from kmetric_ilp.runtime.compiler_processes import Urgency
from kmetric_ilp.runtime.jit import is_ready
from kmetric_ilp.separation import DistanceTable, distance_kernels, multi_source_kernels
from kmetric_ilp.tactics.interface import SharedState
from kmetric_ilp.tactics.scheduling import close_bounds

_LARGE_GRAPH = 500
"""From this many vertices on, a short time limit may end before the greedy algorithm does."""
_SHARE_FOR_SPREADING = 0.25
_POLL_SECONDS = 0.02
_INTERPRETED_CELLS = 20_000
"""With a table of distances up to this size, a first set is found without any compiled code."""


class PlacedSet(NamedTuple):
    """A set within the budget, before the checker has seen it."""

    landmarks: list[int]
    short_count: int | None
    """None if time ran out before any set was counted."""
    lower_bound: int


class _Prepared(NamedTuple):
    table: DistanceTable
    counter: ShortCounter


class Placer:
    """Keeps the table of distances, and the last set, from one budget to the next."""

    def __init__(self, problem: Problem, threads: int, cover_solver: CoverSolver) -> None:
        self._problem = problem
        self._threads = threads
        self._whole_cover = WholeCover(problem, cover_solver)
        self._prepared: _Prepared | None = None
        self._bounds: ShortBounds | None = None
        """Those of the latest budget, once a set has been counted for it."""
        self._uncounted_set = vertex_set(problem.network.n, problem.required)
        """The answer until then."""

    def wait_for_compiler(self) -> bool:
        """Have the kernels compiled that a first set needs, unless the graph is small. Tell whether that took time."""
        network = self._problem.network
        if network.n * network.target_count <= _INTERPRETED_CELLS:
            return False
        modules = (distance_kernels, multi_source_kernels, short_pair_kernels, splitting_kernels)
        has_waited = False
        # Asking about a module starts its compilation, so all are asked about each time.
        while sum(is_ready(module.__name__, Urgency.AWAITED) for module in modules) < len(modules):
            has_waited = True
            time.sleep(_POLL_SECONDS)
        return has_waited

    @property
    def best_so_far(self) -> PlacedSet:
        """The set and the bound of the latest budget."""
        bounds = self._bounds
        if bounds is None:
            return PlacedSet(np.flatnonzero(self._uncounted_set).tolist(), None, 0)
        return PlacedSet(np.flatnonzero(bounds.best).tolist(), bounds.upper, bounds.lower)

    def place(self, budget: Weight, clock: Clock, progress: Callable[[int, int], object] | None = None) -> PlacedSet:
        """Return the best set and bound that the clock allows. The required vertices must fit the budget."""
        earlier = self._bounds
        self._bounds = None
        sets = BudgetedSets(self._problem, budget)
        self._uncounted_set = sets.taken
        network = self._problem.network
        try:
            if earlier is not None and sets.room_left(earlier.best | sets.taken) >= 0:
                start = earlier.best | sets.taken
                self._uncounted_set = start
            else:
                start = sets.taken
                has_paths = network.observations is None and network.matrix is None
                if has_paths and network.n >= _LARGE_GRAPH:
                    self._uncounted_set = spread_out(sets, clock.phase(clock.remaining * _SHARE_FOR_SPREADING))
            prepared = self._prepare(clock)
            bounds = ShortBounds(self._uncounted_set, prepared.counter.count(self._uncounted_set, clock))
            self._bounds = bounds
            with suppress(OutOfTime):
                self._close(sets, start, prepared, bounds, clock.phase(), progress)
            self._drop_useless(prepared.counter, bounds, clock)
        except OutOfTime:
            pass
        except KeyboardInterrupt:
            clock.interrupted = True
        return self.best_so_far

    def _prepare(self, clock: Clock) -> _Prepared:
        if self._prepared is None:
            problem = self._problem
            network = problem.network
            if network.variant.anchored:
                # There is no anchor yet. The plain table tells the counter all that it needs: which pairs are exempt.
                network = replace(network, variant=METRIC)
            table = DistanceTable(network, clock)
            self._prepared = _Prepared(table, counter_for(problem, table, clock))
        return self._prepared

    def _close(
        self,
        sets: BudgetedSets,
        start: VertexSet,
        prepared: _Prepared,
        bounds: ShortBounds,
        clock: Clock,
        progress: Callable[[int, int], object] | None,
    ) -> None:
        """Fill up the set `start` greedily. Then work until the bounds meet, and stop the clock."""

        def on_change() -> None:
            if progress is not None:
                progress(bounds.upper, bounds.lower)
            if bounds.closed:
                clock.stop()

        bounds.on_change = on_change
        if sets.most_picks == 0:
            bounds.prove(bounds.upper)
        if bounds.closed:
            return
        annealing = Annealing(sets, prepared.counter, bounds, clock)
        annealing.start_greedily(start)
        state = SharedState(bounds, clock, self._threads, most_lanes=self._threads)
        workers = [Worker("annealing", annealing.moves(), state), *self._provers(sets, prepared, state)]
        close_bounds({worker.phase: worker for worker in workers}, state)

    def _provers(self, sets: BudgetedSets, prepared: _Prepared, state: SharedState[ShortBounds]) -> list[Prover]:
        """Those that have to load a solver wait for the quick bounds, which often make them needless."""
        bounds = state.bounds
        clock = state.clock
        is_anchored = self._problem.network.variant.anchored
        lacks_anchor = is_anchored and not sets.taken.any()

        @cache
        def with_table() -> BudgetProblem:
            if not is_anchored:
                return BudgetProblem(self._problem, sets.budget, prepared.table)
            preferred = next(vertices for vertices in (sets.taken, bounds.best, sets.free) if vertices.any())
            return anchors.with_one_anchor(sets, int(preferred.argmax()), clock)

        def quick_bounds() -> Iterator[int]:
            yield counting_bound(with_table())
            yield from bounds_from_gains(with_table(), prepared.counter, bounds, clock)
            yield from lagrangian_bounds(with_table(), bounds, clock)

        def exactly(prover: anchors.ExactProver) -> Iterator[int]:
            """These provers find sets too, so no anchor may be given away to them."""
            if not lacks_anchor:
                yield from prover(with_table(), prepared.counter, bounds, clock)
            elif self._problem.network.n <= anchors.MOST_TRIED_ANCHORS:
                yield from anchors.for_each_anchor(sets, prover, prepared.counter, bounds, clock)

        quick = Prover("quick bounds", quick_bounds(), state)
        whole_cover = self._whole_cover.prove(sets.budget, bounds, clock)
        return [
            Prover("all sets", exactly(search_all_sets), state),
            quick,
            Prover("integer program", exactly(solve_program), state, work.EFFORT_TO_LOAD_SOLVER, follows=quick),
            Prover("whole cover", whole_cover, state, work.EFFORT_TO_LOAD_SOLVER, follows=quick),
        ]

    def _drop_useless(self, counter: ShortCounter, bounds: ShortBounds, clock: Clock) -> None:
        """Drop the landmarks that the best set does as well without, the heaviest first."""
        problem = self._problem
        optional = bounds.best & ~vertex_set(problem.network.n, problem.required)
        for landmark in sorted(np.flatnonzero(optional), key=problem.weights.__getitem__, reverse=True):
            clock.check()
            smaller = bounds.best.copy()
            smaller[landmark] = False
            if counter.count(smaller, clock) == bounds.upper:
                bounds.best = smaller
