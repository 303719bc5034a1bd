"""The account by which a tactic gets its turns: the effort that it has spent, and the share that it has earned."""

from fractions import Fraction
from typing import Any

from kmetric_ilp.runtime import work
from kmetric_ilp.tactics.interface import ProvingTactic, SharedState, Tactic

_GROWTH = 1.5
"""A turn is this many times as long as all of the tactic's earlier ones together.

An engine may start afresh in each turn, so the turns must grow geometrically for it to waste only a constant part."""
_LONGEST_PARALLEL_TURN = 0.25
"""A parallel tactic resumes where it stopped, so its turn is cut into parts of this effort, between which a core can
change hands."""
_FIRST_TURNS_IN_A_SEARCH = 100
"""A search for sets gains little from running longer than this at a stretch, so its turn is cut into parts too.

A part is at most this many times as long as the first turn."""
_LEAST_SHARE = 1 / 32
"""A tactic may gain nothing for long and yet be the one that ends the solve, so none may starve."""
_LEAST_SHARE_OF_A_RUNNER_UP = 1 / 4
_RUNNER_UP_PROGRESS = Fraction(9, 10)
"""A *runner-up* has come at least this part of the way from the bound before the first turn to the best one.

On sparse networks in NL, CP-SAT often trails branch and cut until the turn in which it proves the optimum. So it
should have most of the second lane, and not split that evenly with searches that have nothing left to find."""


class TacticAccount:
    """One tactic, as the scheduler sees it."""

    def __init__(self, name: str, tactic: Tactic, state: SharedState[Any]) -> None:
        self.name = name
        self.tactic = tactic
        self.spent = 0.0
        self._spent_at_last_gain = 0.0
        """What it had spent when a turn of its own last ended with the best bound, or with a better set."""
        self._prover = tactic if isinstance(tactic, ProvingTactic) else None
        """The tactic again, if it proves bounds."""
        self._state = state
        self._first_bound = state.bounds.lower

    @property
    def share(self) -> float:
        """The part of its effort that led up to its last gain. So it halves whenever the effort doubles in vain."""
        if self._has_best_bound:
            return 1.0
        first_effort = self._state.first_effort
        earned = (first_effort + self._spent_at_last_gain) / (first_effort + self.spent)
        return max(earned, _LEAST_SHARE_OF_A_RUNNER_UP if self._is_runner_up else _LEAST_SHARE)

    @property
    def due_at(self) -> float:
        """What it will have spent after its next whole turn, divided by its share. The least of these is due."""
        return (self.tactic.setup_effort + self.spent + self._whole_turn) / self.share

    @property
    def next_effort(self) -> float:
        """The length of its next turn, or of that turn's next part."""
        first_effort = self._state.first_effort
        if self.is_parallel:
            return min(self._whole_turn, max(first_effort, _LONGEST_PARALLEL_TURN))
        if self._prover is None:
            return min(self._whole_turn, _FIRST_TURNS_IN_A_SEARCH * first_effort)
        return self._whole_turn

    @property
    def is_parallel(self) -> bool:
        return self._prover is not None and self._prover.parallel

    @property
    def _whole_turn(self) -> float:
        return max(self._state.first_effort, _GROWTH * self.spent)

    @property
    def _has_best_bound(self) -> bool:
        return self._prover is not None and self._prover.bound >= self._state.bounds.lower

    @property
    def _is_runner_up(self) -> bool:
        if self._prover is None:
            return False
        best_progress = self._state.bounds.lower - self._first_bound
        return bool(self._prover.bound - self._first_bound >= _RUNNER_UP_PROGRESS * best_progress)

    def take_turn(self) -> None:
        """Run the tactic, and charge it for the effort that it reports and for its work on the shared rows.

        That work is presolving the rows and testing sets against all pairs. It is counted once for the whole solve,
        and only the holder of the lock can do it. So the lock knows which part of the count is this thread's.
        """
        state = self._state
        shared_steps_before = state.lock.own_steps
        with state.bounds.statistics.turn(self.name) as record:
            sets_before = record.sets_found
            try:
                own_effort = self.tactic.run(self.next_effort)
            finally:
                if self._prover is not None:
                    record.note_bound(self._prover.bound)
        shared_effort = (state.lock.own_steps - shared_steps_before) / work.STEPS_PER_EFFORT
        # Even a turn that did nothing costs something, or the same tactic would be next for ever.
        effort = max(own_effort + shared_effort, state.first_effort)
        record.effort += effort
        self.spent += effort
        if self._has_best_bound or record.sets_found > sets_before:
            self._spent_at_last_gain = self.spent
