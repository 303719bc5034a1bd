"""What every engine takes and returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kmetric_ilp.model.cover import Cover, Weight
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.runtime.clock import Clock

STEPS_PER_EFFORT = 2e8
"""Effort is counted and not timed, so that one thread is reproducible. This many steps of a kernel take a second."""


@dataclass(frozen=True)
class Limits:
    """Bounds on the answer, and on the work."""

    lower: Weight = 0
    """No solution is lighter, so one this light ends the work."""
    upper: Weight | None = None
    """Only lighter solutions are wanted."""
    clock: Clock = field(default_factory=Clock)
    effort: float = math.inf
    """Work in units of roughly one second of each thread."""
    threads: int = 1
    memory: dict[str, Any] = field(default_factory=dict)
    """Where an engine may keep its work on this cover for the next call."""

    def ceiling(self, cover: Cover) -> Weight:
        """Return the upper limit as a number: at most one more than all columns weigh."""
        everything = int(cover.weights.sum()) + 1
        return everything if self.upper is None else min(self.upper, everything)


class Outcome(NamedTuple):
    """`finished` with no set means that nothing is lighter than the upper limit."""

    finished: bool
    chosen: VertexSet | None
    bound: Weight
    """Proven: no solution is lighter."""
    effort: float = 0.0


Engine = Callable[[Cover, Limits], Outcome]
"""Solves a feasible covering problem.

When time runs out or Ctrl-C comes, it returns what it has, or raises `OutOfTime` if it has not started.
"""
