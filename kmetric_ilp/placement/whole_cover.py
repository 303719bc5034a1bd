"""Ask the solver of `solve` whether some set within the budget leaves no pair short at all.

That settles the last step, from one short pair to none, at which the other provers are weakest.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Protocol

from kmetric_ilp.model.cover import Weight
from kmetric_ilp.placement.budget_problem import ShortBounds
from kmetric_ilp.problem import Problem
from kmetric_ilp.runtime.arrays import exact_array
from kmetric_ilp.runtime.clock import Clock, OutOfTime
from kmetric_ilp.separation import TightestPair
from kmetric_ilp.tactics.state import Bounds

_FIRST_SECONDS = 0.5
"""The solver gets this long for its first portion, and twice as long for each further one."""


class CoverSolver(Protocol):
    """The generic solver, or for the doubly variant the branching on anchors."""

    def obstacle(self, problem: Problem, clock: Clock) -> TightestPair | None: ...

    def minimise(self, problem: Problem, method: str, bounds: Bounds, clock: Clock) -> None: ...


class WholeCover:
    """Keeps what is known of the lightest landmark set from one budget to the next."""

    def __init__(self, problem: Problem, solver: CoverSolver) -> None:
        self._problem = problem
        self._solver = solver
        self._lightest = Bounds(exact_array(problem.weights))

    def prove(self, budget: Weight, bounds: ShortBounds, clock: Clock) -> Iterator[int]:
        """A prover, which ends with the bound 1 or with a set that leaves no pair short."""
        # With more short pairs than targets, the budget is so far from enough that the other provers say much more.
        is_nearly_enough = bounds.upper <= len(self._problem.network.asked)
        if bounds.lower > 0 or not is_nearly_enough:
            return
        if self._solver.obstacle(self._problem, clock) is not None:
            yield 1
            return
        lightest = self._lightest
        seconds = _FIRST_SECONDS
        while bounds.lower == 0:
            if lightest.lower > budget:
                yield 1
                return
            if lightest.incumbent is not None and lightest.upper <= budget:
                bounds.offer(lightest.incumbent, 0)
                return
            self._solve_until_decided(budget, clock.phase(seconds))
            seconds *= 2
            yield 0

    def _solve_until_decided(self, budget: Weight, clock: Clock) -> None:
        def stop_once_decided(upper: Weight, lower: Weight) -> None:
            if upper <= budget or lower > budget:
                clock.stop()

        self._lightest.on_bounds = stop_once_decided
        with suppress(OutOfTime):
            self._solver.minimise(self._problem, "generic", self._lightest, clock)
