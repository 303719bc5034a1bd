"""Share the effort among tactics until the bounds meet.

Tactics take turns, and each turn is twice as long as all of that tactic's earlier ones. The next turn goes to the
tactic that has used the least for its share. The tactic that last raised the bound has the largest share. Any other
gets a fair share after a turn that moved a bound, and half as much after each turn that did not, down to a floor.
Effort is counted and not timed, so one thread without a time limit always takes the same path.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from kmetric_ilp.engines.interface import STEPS_PER_EFFORT
from kmetric_ilp.tactics.state import Solve

_FIRST_EFFORT, _FIRST_EFFORT_PER_VERTEX = 0.004, 5e-5
"""In seconds, roughly: most small graphs need no second turn."""
_GROWTH = 2
"""An engine starts afresh in each turn, so the turns must grow geometrically for it to waste only a constant share."""
_LEADING_SHARE, _FAIR_SHARE, _LEAST_SHARE = 8.0, 4.0, 1.0


class Tactic(Protocol):
    phase: str
    """What the user is told while it runs."""
    setup_effort: float
    """What it has to spend before it can gain anything."""

    def applies(self) -> bool: ...

    def run(self, effort: float) -> float:
        """Spend about that effort on the bounds. Return what was spent, apart from work on the shared rows."""


@dataclass
class _Account:
    tactic: Tactic
    share: float = _FAIR_SHARE
    spent: float = 0.0
    used: float = 0.0
    """Each turn's effort over the share that it had then."""


def pursue(tactics: Sequence[Tactic], solve: Solve) -> None:
    """Return only when the bounds have met; the clock raises `OutOfTime` before that."""
    bounds, relaxation = solve.bounds, solve.relaxation
    first = _FIRST_EFFORT + _FIRST_EFFORT_PER_VERTEX * len(bounds.weights)
    accounts = [_Account(tactic, used=tactic.setup_effort / _FAIR_SHARE) for tactic in tactics]
    leader = None

    def share(account: _Account) -> float:
        return _LEADING_SHARE if account is leader else account.share

    def next_effort(account: _Account) -> float:
        return max(first, min(_GROWTH * account.spent, solve.clock.remaining * share(account) / _LEADING_SHARE))

    while not bounds.closed:
        solve.clock.check()
        queue = sorted(accounts, key=lambda account: account.used + next_effort(account) / share(account))
        account = next(account for account in queue if account.tactic.applies())
        bounds.on_phase(account.tactic.phase)
        lower, upper, steps, effort = bounds.lower, bounds.upper, relaxation.steps, next_effort(account)
        spent = max(first, account.tactic.run(effort) + (relaxation.steps - steps) / STEPS_PER_EFFORT)
        account.spent += spent
        account.used += spent / share(account)
        moved = (bounds.lower, bounds.upper) != (lower, upper)
        account.share = _FAIR_SHARE if moved else max(_LEAST_SHARE, account.share / 2)
        leader = account if bounds.lower > lower else leader
