"""Let the scheduler give turns to generators, which is the form that the search and the provers of placement have."""

import time
from collections.abc import Iterator

from kmetric_ilp.placement.budget_problem import ShortBounds
from kmetric_ilp.tactics.interface import SharedState


class Worker:
    """A tactic that takes a generator through its portions of work. Their effort is the time that they take."""

    def __init__(
        self,
        phase: str,
        portions: Iterator[object],
        state: SharedState[ShortBounds],
        setup_effort: float = 0.0,
        follows: "Worker | None" = None,
    ) -> None:
        """It gets no turn until the worker that it `follows` has ended."""
        self.phase = phase
        self.setup_effort = setup_effort
        self.has_ended = False
        self._portions = portions
        self._state = state
        self._follows = follows

    def applies(self) -> bool:
        return not self.has_ended and (self._follows is None or self._follows.has_ended)

    def run(self, effort: float) -> float:
        started = time.monotonic()
        # The bounds have a lock of their own, and nothing else that the workers share is ever changed.
        with self._state.lock.released():
            for _ in self._portions:
                if time.monotonic() - started >= effort or self._state.bounds.closed:
                    break
                self._state.clock.check()
            else:
                self.has_ended = True
        return time.monotonic() - started


class Prover(Worker):
    """A worker that reports the bounds which its generator yields."""

    parallel = False

    def __init__(
        self,
        phase: str,
        proven_bounds: Iterator[int],
        state: SharedState[ShortBounds],
        setup_effort: float = 0.0,
        follows: Worker | None = None,
    ) -> None:
        super().__init__(phase, map(self._report, proven_bounds), state, setup_effort, follows)
        self.bound = 0

    def _report(self, bound: int) -> None:
        self.bound = max(self.bound, bound)
        self._state.bounds.prove(bound)
