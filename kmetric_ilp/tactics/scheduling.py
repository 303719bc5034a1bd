"""Let tactics take turns until the bounds meet: an algorithm portfolio.

Nobody knows beforehand which tactic suits a graph. `accounts.py` says whose turn is due, and how long it is. With one
thread, that is all.

With more threads, a second *lane* opens once the turns get long. Each lane takes the next tactic that the other is not
running, so two searches for bounds can run side by side. There are three exceptions.

- Once the bounds are close, a lane is kept for the tactic with the best one, which could otherwise wait long for it.
- While they are far apart, a lane goes first to a search for sets that is still *promising* (see `accounts.py`).
- A lane stays idle if the other is running a *parallel* tactic that is due before all others. Such a tactic takes up
  the idle core at once.
"""

import time
from collections.abc import Mapping
from concurrent.futures import Future, wait
from typing import Any

from kmetric_ilp.runtime.clock import OutOfTime, in_background
from kmetric_ilp.tactics.accounts import TacticAccount
from kmetric_ilp.tactics.interface import SharedState, Tactic

_EFFORT_WORTH_A_LANE = 0.1
"""The second lane opens when a turn would last about this many seconds."""
_IDLE_SECONDS = 0.02


def close_bounds(tactics: Mapping[str, Tactic], state: SharedState[Any]) -> None:
    """Give the tactics turns until the bounds meet or none applies. Raise `OutOfTime` if the clock runs out first."""
    if state.bounds.closed:
        return
    lanes = _Lanes(tactics, state)
    try:
        lanes.run()
    except OutOfTime:
        if not (state.bounds.closed or lanes.is_exhausted):
            raise


class _Lanes:
    """The first lane is the calling thread. Each holds the state's lock, except where a tactic lets go of it."""

    def __init__(self, tactics: Mapping[str, Tactic], state: SharedState[Any]) -> None:
        self._state = state
        self._accounts = [TacticAccount(name, tactic, state) for name, tactic in tactics.items()]
        self._running: list[TacticAccount] = []
        self.is_exhausted = False
        self._second_lane: Future[None] | None = None

    def run(self) -> None:
        try:
            self._run_lane()
        finally:
            if self._second_lane is not None:
                # No thread may be left behind to touch the rows, which later solves use again.
                wait([self._second_lane])
                error = self._second_lane.exception()
                if error is not None and not isinstance(error, OutOfTime):
                    raise error

    def _run_lane(self) -> None:
        """Take turns until the solve ends. However it ends, stop the clock, which halts the other lane."""
        state = self._state
        try:
            with state.lock.held():
                while not state.bounds.closed:
                    state.clock.check()
                    account = self._next_account()
                    if account is None and not self._running and not any(a.tactic.applies() for a in self._accounts):
                        self.is_exhausted = True
                        return
                    if account is None:
                        with state.lock.released():
                            time.sleep(_IDLE_SECONDS)
                    else:
                        self._take_turn(account)
                        state.lock.give_way()
        finally:
            state.clock.stop()

    def _next_account(self) -> TacticAccount | None:
        """Return the tactic for a free lane, or None if the lane should stay idle or nothing applies."""
        queue = sorted(self._accounts, key=lambda account: account.due_at)
        if self._running:
            other = self._running[0]
            for account in queue:
                if account.is_near_a_proof and not other.is_near_a_proof and account.can_run():
                    return account
            for account in queue:
                if account is not other and account.is_promising and account.can_run():
                    return account
        for account in queue:
            if account in self._running:
                if account.is_parallel:
                    return None
            elif account.can_run():
                return account
        return None

    def _take_turn(self, account: TacticAccount) -> None:
        state = self._state
        can_open_lane = self._second_lane is None and state.most_lanes > 1 and len(self._accounts) > 1
        if can_open_lane and account.next_effort >= _EFFORT_WORTH_A_LANE:
            state.lanes = 2
            self._second_lane = in_background(self._run_lane)
        self._running.append(account)
        state.busy_lanes = len(self._running)
        state.bounds.on_phase(account.tactic.phase)
        account.take_turn(account.next_effort)
        self._running.remove(account)
        state.busy_lanes = len(self._running)
