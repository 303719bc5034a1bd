"""Place landmarks for one budget after another: start greedily, then let a search and several provers take turns.

The aim is a set within the budget that leaves the fewest pairs *short*, that is, with fewer than k separators.

Each part is a *worker*: a generator that does a portion of work between two yields, and reports to the bounds.
A thread that is free runs the worker that has had the least time so far. All stop once the bounds meet.

- `annealing.py` looks for better sets.
- `subset_search.py` tries all sets, which settles small budgets.
- `short_pair_bounds.py` gives bounds at once, on a graph of any size.
- `budget_program.py` solves the integer program, which settles budgets that leave few pairs short.
- The generic solver tells whether some set within the budget leaves no pair short at all.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from kmetric_ilp.local_search import splitting_kernels
from kmetric_ilp.model.cover import Weight
from kmetric_ilp.placement import short_pair_kernels
from kmetric_ilp.placement.annealing import Annealing
from kmetric_ilp.placement.budget_problem import BudgetProblem, ShortBounds
from kmetric_ilp.placement.budget_program import solve_program
from kmetric_ilp.placement.pair_counters import ShortCounter, counter_for
from kmetric_ilp.placement.short_pair_bounds import bounds_from_gains, counting_bound, lagrangian_bounds
from kmetric_ilp.placement.subset_search import search_all_sets
from kmetric_ilp.problem import Problem
from kmetric_ilp.runtime.arrays import VertexSet, exact_array, vertex_set
from kmetric_ilp.runtime.clock import Clock, OutOfTime, in_background
from kmetric_ilp.runtime.jit import is_ready
from kmetric_ilp.separation import DistanceTable, distance_kernels, multi_source_kernels
from kmetric_ilp.tactics.generic_solver import GenericSolver
from kmetric_ilp.tactics.state import Bounds

_LOADING_SECONDS = 0.5
"""Most small problems are settled within this time, which is less than it takes to load a solver."""
_POLL_SECONDS = 0.02
_FIRST_COVER_SECONDS = 0.5
"""The generic solver gets this long for its first turn, and twice as long for each further one."""
_INTERPRETED_CELLS = 20_000
"""With a table of distances up to this size, a first set is found without any compiled code."""
_SEARCH_SHARE = 3
"""The search for sets gets this many times the time of a prover, until it gives up."""


class PlacedSet(NamedTuple):
    """A set within the budget, before the checker has seen it."""

    landmarks: list[int]
    short_count: int | None
    """None if time ran out before any set was counted."""
    lower_bound: int


@dataclass(eq=False)
class _Worker:
    portions: Iterator[None]
    share: float = 1
    seconds_used: float = 0
    has_ended: bool = False
    follows: "_Worker | None" = None
    """A worker that has to load a solver waits until this other one has ended, and for `_LOADING_SECONDS`."""


class Placer:
    """Keeps the table of distances, and the last set, from one budget to the next."""

    def __init__(self, problem: Problem, threads: int) -> None:
        self._problem = problem
        self._threads = threads
        self._prepared: tuple[DistanceTable, ShortCounter] | None = None
        self._last_set: VertexSet | None = None
        self._cover_solver = GenericSolver(problem.network, threads=1)
        self._cover_bounds = Bounds(exact_array(problem.weights))
        """What is known about the lightest set that leaves no pair short."""

    def wait_for_compiler(self) -> bool:
        """Have the kernels compiled that a first set needs, unless the graph is small. Tell whether that took time."""
        network = self._problem.network
        if network.n * network.target_count <= _INTERPRETED_CELLS:
            return False
        modules = (distance_kernels, multi_source_kernels, short_pair_kernels, splitting_kernels)
        has_waited = False
        # Asking about a module starts its compilation, so all are asked about each time.
        while sum(is_ready(module.__name__) for module in modules) < len(modules):
            has_waited = True
            time.sleep(_POLL_SECONDS)
        return has_waited

    def place(self, budget: Weight, clock: Clock, progress: Callable[[int, int], object] | None = None) -> PlacedSet:
        """Return the best set and bound that the clock allows. The required vertices must fit the budget."""
        bounds = None
        try:
            if self._prepared is None:
                table = DistanceTable(self._problem.network, clock)
                self._prepared = table, counter_for(self._problem, table)
            table, counter = self._prepared
            problem = BudgetProblem(self._problem, budget, table)
            bounds = ShortBounds(problem.taken, counter.count(problem.taken, clock))
            self._close(problem, counter, bounds, clock, progress)
            self._drop_useless(counter, bounds, clock)
        except OutOfTime:
            pass
        except KeyboardInterrupt:
            clock.interrupted = True
        if bounds is None:
            return PlacedSet(sorted(self._problem.required), None, 0)
        self._last_set = bounds.best
        return PlacedSet(np.flatnonzero(bounds.best).tolist(), bounds.upper, bounds.lower)

    def _close(
        self,
        problem: BudgetProblem,
        counter: ShortCounter,
        bounds: ShortBounds,
        whole_clock: Clock,
        progress: Callable[[int, int], object] | None,
    ) -> None:
        clock = whole_clock.phase()

        def on_change() -> None:
            if progress is not None:
                progress(bounds.upper, bounds.lower)
            if bounds.closed:
                clock.stop()

        bounds.on_change = on_change
        with suppress(OutOfTime):
            bounds.prove(bounds.upper if problem.most_picks == 0 else counting_bound(problem))
            if self._last_set is not None and problem.room_left(self._last_set) >= 0:
                bounds.offer(self._last_set | problem.taken, counter.count(self._last_set | problem.taken, whole_clock))
            if bounds.closed:
                return
            annealing = Annealing(problem, counter, bounds, clock)
            annealing.start_greedily()
            quick_bounds = _Worker(
                chain(bounds_from_gains(problem, counter, bounds, clock), lagrangian_bounds(problem, bounds, clock))
            )
            workers = [
                _Worker(annealing.moves(), share=_SEARCH_SHARE),
                _Worker(search_all_sets(problem, counter, bounds, clock)),
                quick_bounds,
                _Worker(solve_program(problem, counter, bounds, clock), follows=quick_bounds),
                _Worker(self._cover_everything(problem, bounds, clock), follows=quick_bounds),
            ]
            _Turns(workers, clock).run(self._threads)

    def _cover_everything(self, problem: BudgetProblem, bounds: ShortBounds, clock: Clock) -> Iterator[None]:
        """Ask the generic solver whether a landmark set fits the budget. If none does, some pair is short."""
        cover = self._cover_bounds
        is_plausible = bounds.upper <= len(problem.network.asked)
        if bounds.lower > 0 or not is_plausible:
            return
        if self._cover_solver.obstacle(self._problem, clock) is not None:
            bounds.prove(1)
            return
        seconds = _FIRST_COVER_SECONDS
        while bounds.lower == 0:
            if cover.lower > problem.budget:
                bounds.prove(1)
            elif cover.incumbent is not None and cover.upper <= problem.budget:
                bounds.offer(cover.incumbent, 0)
            else:
                self._solve_cover(problem.budget, clock.phase(seconds))
                seconds *= 2
            yield

    def _solve_cover(self, budget: Weight, clock: Clock) -> None:
        def stop_once_decided(upper: Weight, lower: Weight) -> None:
            if upper <= budget or lower > budget:
                clock.stop()

        self._cover_bounds.on_bounds = stop_once_decided
        with suppress(OutOfTime):
            self._cover_solver.minimise(self._problem, "generic", self._cover_bounds, clock)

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


class _Turns:
    """Runs workers on several threads, until all have ended or the clock runs out. This stops the clock on a fault."""

    def __init__(self, workers: list[_Worker], clock: Clock) -> None:
        self._idle = list(workers)
        self._unfinished = len(workers)
        self._clock = clock
        self._started = time.monotonic()
        self._lock = threading.Lock()

    def run(self, threads: int) -> None:
        futures = [in_background(self._take_turns) for _ in range(min(threads, self._unfinished))]
        try:
            while wait(futures, _POLL_SECONDS).not_done:
                pass
        except KeyboardInterrupt:
            self._clock.interrupted = True
            wait(futures)
        for future in futures:
            future.result()

    def _take_turns(self) -> None:
        try:
            while self._unfinished > 0 and self._clock.remaining > 0:
                worker = self._next_worker()
                if worker is None:
                    time.sleep(_POLL_SECONDS)
                else:
                    self._run_portion(worker)
        except OutOfTime:
            pass
        except BaseException:
            self._clock.stop()
            raise

    def _next_worker(self) -> _Worker | None:
        with self._lock:
            may_load = time.monotonic() - self._started >= _LOADING_SECONDS
            ready = [one for one in self._idle if one.follows is None or (may_load and one.follows.has_ended)]
            worker = min(ready, key=lambda one: one.seconds_used / one.share, default=None)
            if worker is not None:
                self._idle.remove(worker)
            return worker

    def _run_portion(self, worker: _Worker) -> None:
        started = time.monotonic()
        try:
            next(worker.portions)
        except StopIteration:
            with self._lock:
                worker.has_ended = True
                self._unfinished -= 1
            return
        worker.seconds_used += time.monotonic() - started
        with self._lock:
            self._idle.append(worker)
