"""What a tactic is, and the account by which it gets its turns: stride scheduling.

Each tactic has a *share*. Its account adds up the effort of its turns, each divided by the share that it had then.
The next turn is due to the tactic whose account would be least after that turn. Turns grow: each is half as long again
as all of the tactic's earlier ones together.

Shares follow success, and are never zero, so no tactic starves.

| Share | For a tactic that |
| --- | --- |
| Full | has just raised its own bound to the best one, or is a *promising* search for sets |
| Half | still has the best bound, or has just found a lighter set |
| Halved after each turn, down to 1/8 | does neither |
| Quartered after each turn, down to 1/32 | looks *hopeless*, unless it is eager and the bounds are far apart |

A tactic looks hopeless if its bound is far below the best one, or if it only searches for sets and has found none for
long. An `EagerSearch` is promising if it does not look hopeless and the solve's two bounds are far apart.

*Effort* is work that is counted, in units of roughly a second. It is never timed, so one thread without a time limit
always takes the same path.
"""

import math
from fractions import Fraction
from typing import Any, Protocol, runtime_checkable

import numpy as np

from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.jit import is_ready
from kmetric_ilp.tactics.interface import CompiledTactic, ProvingTactic, SharedState, Tactic
from kmetric_ilp.tactics.state import Bounds

_FIRST_EFFORT = 0.008
_FIRST_EFFORT_PER_VERTEX = 2e-5
"""With a first turn this long, most small graphs need no second one."""
_GROWTH = 1.5
"""CP-SAT starts afresh in each turn, so the turns must grow geometrically for it to waste only a constant share."""
_LONGEST_PARALLEL_TURN = 0.25
"""A parallel tactic resumes where it stopped, so its turn is cut into parts. A core can change hands between them."""
_FIRST_TURNS_IN_A_SEARCH = 100
"""A search for sets gains little from running longer than this at a stretch, so its turn is cut into parts too."""
_FULL_SHARE = 1.0
_HALF_SHARE = 0.5
_LEAST_SHARE = 1 / 8
_HOPELESS_SHARE = 1 / 32
_HOPELESS_BOUND = Fraction(3, 5)
"""A tactic looks hopeless if its own bound is less than this part of the best one."""
_PATIENCE = 0.5
"""A search for sets looks hopeless once it has spent this much more after finding its last set than up to then."""
_PATIENCE_IF_FAR_APART = 3.0
_FAR_APART = 2
_FAR_APART_SHARE = Fraction(1, 20)
"""Bounds are far apart if they differ by more than two of the incumbent's average landmarks, and by more than 5%."""


@runtime_checkable
class EagerSearch(Tactic, Protocol):
    """A search for sets that is worth a core of its own while it is promising."""

    eager: bool


class TacticAccount:
    """One tactic, with the effort that it has had and the share that it has earned."""

    def __init__(self, name: str, tactic: Tactic, state: SharedState[Any]) -> None:
        self.name = name
        self.tactic = tactic
        self._prover = tactic if isinstance(tactic, ProvingTactic) else None
        """The tactic again, if it proves bounds."""
        self._is_eager = isinstance(tactic, EagerSearch) and tactic.eager
        self.spent = 0.0
        self._spent_at_last_set = 0.0
        """What it had spent when the incumbent last improved in one of its turns."""
        self._state = state
        self._share = _FULL_SHARE if self._prover is not None or self.is_promising else _HALF_SHARE
        self._used = tactic.setup_effort
        """The sum, over its turns, of the effort divided by the share that it had then."""
        vertex_count = len(state.bounds.weights) if isinstance(state.bounds, Bounds) else 0
        self._first_effort = _FIRST_EFFORT + _FIRST_EFFORT_PER_VERTEX * vertex_count

    def awaits_compiler(self) -> bool:
        """One thread without a time limit waits in the tactic's turn instead, and so stays reproducible."""
        must_be_reproducible = self._state.threads == 1 and self._state.clock.deadline == math.inf
        if must_be_reproducible or not isinstance(self.tactic, CompiledTactic):
            return False
        return sum(map(is_ready, self.tactic.kernels)) < len(self.tactic.kernels)

    def can_run(self) -> bool:
        return self.tactic.applies() and not self.awaits_compiler()

    @property
    def next_effort(self) -> float:
        if self.is_parallel:
            return min(self._full_turn, max(self._first_effort, _LONGEST_PARALLEL_TURN))
        if self._prover is None:
            return min(self._full_turn, _FIRST_TURNS_IN_A_SEARCH * self._first_effort)
        return self._full_turn

    @property
    def _full_turn(self) -> float:
        return max(self._first_effort, _GROWTH * self.spent)

    @property
    def due_at(self) -> float:
        """The account for which this is least is next. A turn in parts counts whole, or it would always be next."""
        return self._used + self._full_turn / self._share

    @property
    def is_parallel(self) -> bool:
        return self._prover is not None and self._prover.parallel

    @property
    def has_best_bound(self) -> bool:
        return self._prover is not None and self._prover.bound >= self._state.bounds.lower

    @property
    def is_near_a_proof(self) -> bool:
        return self.has_best_bound and not self._bounds_are_far_apart()

    @property
    def is_promising(self) -> bool:
        """Whether this is a search for sets that deserves a core of its own, because much may still be gained."""
        return self._is_eager and self._bounds_are_far_apart() and not self._looks_hopeless()

    def _bounds_are_far_apart(self) -> bool:
        bounds = self._state.bounds
        if not isinstance(bounds, Bounds) or bounds.incumbent is None:
            return False
        size = int(np.count_nonzero(bounds.incumbent))
        gap = bounds.upper - bounds.lower
        return gap * size > _FAR_APART * bounds.upper and gap > _FAR_APART_SHARE * bounds.upper

    def _looks_hopeless(self) -> bool:
        if self._prover is not None:
            return self._prover.bound < _HOPELESS_BOUND * self._state.bounds.lower
        patience = _PATIENCE_IF_FAR_APART if self._bounds_are_far_apart() else _PATIENCE
        return self.spent - self._spent_at_last_set > patience + self._spent_at_last_set

    def take_turn(self, effort: float) -> None:
        bounds = self._state.bounds
        lock = self._state.lock
        upper_before = bounds.upper
        own_bound_before = 0 if self._prover is None else self._prover.bound
        steps_before = lock.own_steps

        with bounds.statistics.turn(self.name) as record:
            try:
                spent = self.tactic.run(effort)
            finally:
                if self._prover is not None:
                    record.note_bound(self._prover.bound)
        spent += (lock.own_steps - steps_before) / work.STEPS_PER_EFFORT
        spent = max(spent, self._first_effort)
        self.spent += spent
        record.effort += spent
        self._used += spent / self._share

        found_set = bounds.upper < upper_before
        if found_set:
            self._spent_at_last_set = self.spent
        has_raised_bound = self._prover is not None and self._prover.bound > own_bound_before
        if (self.has_best_bound and has_raised_bound) or self.is_promising:
            self._share = _FULL_SHARE
        elif self.has_best_bound or found_set:
            self._share = _HALF_SHARE
        elif self._looks_hopeless() and not (self._is_eager and self._bounds_are_far_apart()):
            self._share = max(_HOPELESS_SHARE, self._share / 4)
        else:
            self._share = max(_LEAST_SHARE, self._share / 2)
