"""The scheduler, which lets tactics take turns until the bounds meet. `solve` and `place` both use it.

Nobody knows beforehand which tactic suits a graph, so effort follows success, by one rule:

    The next turn goes to the tactic whose effort, divided by its *share*, is least. The share is 1 while the tactic
    holds the best bound or has just found a better set, and halves each time that its effort doubles without either.

That tactic is *due*. `accounts.py` keeps the figures. It lets no share fall below a floor, which is higher for a tactic
whose bound is close to the best.

With more threads, further lanes open once the turns get long. Each lane applies the rule to the tactics that are not
running. If a *parallel* tactic is due while it runs, the lane stays idle instead. Such a tactic watches how many lanes
are busy, and starts threads of its own on the cores of the others.

Effort is counted and not timed, so one thread without a time limit always takes the same path. To keep it so, that
thread waits if a tactic's kernels are still being compiled. With a limit or more threads, the tactic is passed over.
Meanwhile the last free lane takes only tactics that have been passed over. So its core is free for the compiler, and
the tactic can start as soon as it is ready.
"""

import math
import time
from collections.abc import Mapping
from concurrent.futures import Future, wait
from typing import Any

from kmetric_ilp.runtime.clock import OutOfTime, in_background
from kmetric_ilp.runtime.jit import is_ready
from kmetric_ilp.tactics.accounts import TacticAccount
from kmetric_ilp.tactics.interface import CompiledTactic, SharedState, Tactic

_EFFORT_WORTH_A_LANE = 0.1
"""The further lanes open when a turn would last about this many seconds."""
_IDLE_SECONDS = 0.02


def close_bounds(tactics: Mapping[str, Tactic], state: SharedState[Any]) -> None:
    """Give the tactics turns until the bounds meet or none applies. Raise `OutOfTime` if the clock runs out first."""
    if not state.bounds.closed:
        _Lanes(tactics, state).run()


class _Lanes:
    """The first lane is the calling thread. Each holds the state's lock, except where a tactic lets go of it."""

    def __init__(self, tactics: Mapping[str, Tactic], state: SharedState[Any]) -> None:
        self._state = state
        self._accounts = [TacticAccount(name, tactic, state) for name, tactic in tactics.items()]
        self._running: list[TacticAccount] = []
        self._passed_over: set[TacticAccount] = set()
        """The tactics that have had to wait for their kernels."""
        self._further_lanes: list[Future[None]] = []
        self._no_tactic_is_left = False
        self._must_be_reproducible = state.threads == 1 and state.clock.deadline == math.inf

    def run(self) -> None:
        try:
            self._run_lane()
        except OutOfTime:
            # A lane that ends the work stops the clock, to halt the others.
            if not (self._state.bounds.closed or self._no_tactic_is_left):
                raise
        finally:
            # No thread may be left behind to touch the rows, which later solves use again.
            wait(self._further_lanes)
            for lane in self._further_lanes:
                error = lane.exception()
                if error is not None and not isinstance(error, OutOfTime):
                    raise error

    def _run_lane(self) -> None:
        """Take turns until the work ends. However it ends, stop the clock."""
        state = self._state
        try:
            with state.lock.held():
                while not (state.bounds.closed or self._no_tactic_is_left):
                    state.clock.check()
                    account = self._next_account()
                    if account is not None:
                        self._take_turn(account)
                        state.lock.give_way()
                    elif self._running or any(one.tactic.applies() for one in self._accounts):
                        with state.lock.released():
                            time.sleep(_IDLE_SECONDS)
                    else:
                        self._no_tactic_is_left = True
        finally:
            state.clock.stop()

    def _next_account(self) -> TacticAccount | None:
        """Return the tactic for a free lane. None leaves the lane idle, or to a parallel tactic or a compiler."""
        is_last_free_lane = self._state.lanes > 1 and len(self._running) == self._state.lanes - 1
        compiler_has_lane = False
        for account in sorted(self._accounts, key=lambda account: account.due_at):
            if account in self._running:
                if account.is_parallel:
                    return None
            elif account.tactic.applies():
                if self._lacks_kernels(account.tactic):
                    self._passed_over.add(account)
                    compiler_has_lane = is_last_free_lane
                elif not compiler_has_lane or account in self._passed_over:
                    return account
        return None

    def _lacks_kernels(self, tactic: Tactic) -> bool:
        """Asking about kernels has them compiled, so they are compiled in the order in which their tactics fall due."""
        if self._must_be_reproducible or not isinstance(tactic, CompiledTactic):
            return False
        readiness = [is_ready(module) for module in tactic.kernels]
        return not all(readiness)

    def _take_turn(self, account: TacticAccount) -> None:
        state = self._state
        if not self._further_lanes and account.next_effort >= _EFFORT_WORTH_A_LANE:
            state.lanes = min(state.most_lanes, len(self._accounts))
            self._further_lanes = [in_background(self._run_lane) for _ in range(state.lanes - 1)]
        self._running.append(account)
        state.busy_lanes = len(self._running)
        state.bounds.on_phase(account.tactic.phase)
        account.take_turn()
        self._running.remove(account)
        state.busy_lanes = len(self._running)
