"""What every engine takes and returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from kmetric_ilp.clock import Clock
from kmetric_ilp.model.cover import Cover


@dataclass(frozen=True)
class Limits:
    """Bounds on the answer, and on the work."""

    lower: int = 0
    """No solution is lighter, so one this light ends the work."""
    upper: int | None = None
    """Only lighter solutions are wanted."""
    clock: Clock = field(default_factory=Clock)
    effort: float = math.inf
    """Work in units of roughly one second, counted and not timed, so that one thread is reproducible."""
    threads: int = 1

    def ceiling(self, cover: Cover) -> int:
        """Return the upper limit as a number: at most one more than all columns weigh."""
        everything = sum(cover.weights) + 1
        return everything if self.upper is None else min(self.upper, everything)


class Outcome(NamedTuple):
    """`finished` with no set means that nothing is lighter than the upper limit."""

    finished: bool
    chosen: int | None
    bound: int
    """Proven: no solution is lighter."""
    effort: float = 0.0


Engine = Callable[[Cover, Limits], Outcome]
"""Solves a feasible covering problem.

When time runs out or Ctrl-C comes, it returns what it has, or raises `OutOfTime` if it has not started.
"""
