"""What every engine takes and returns.

An engine solves a `Cover`: a weighted set multicover problem, whose columns are the candidate landmarks and whose
rows each ask for some of them. The problem must be feasible. Weights are integers of any size, and an engine's bound
has to be exact for them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kmetric_ilp.model.cover import Cover, Weight
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.runtime.clock import Clock


@dataclass(frozen=True)
class Limits:
    """Bounds on the answer, and on the work."""

    lower: Weight = 0
    """The caller knows that no solution is lighter. So a solution of this weight ends the work."""
    upper: Weight | None = None
    """Only solutions lighter than this are wanted."""
    clock: Clock = field(default_factory=Clock)
    effort: float = math.inf
    """The effort that each thread may spend. An engine that cannot count its work is bound only by the clock."""
    threads: int = 1
    memory: dict[str, Any] = field(default_factory=dict)
    """Where an engine may keep its work on this cover for the next call."""

    def ceiling(self, cover: Cover) -> Weight:
        """Return the upper limit as a number. It is at most one more than all columns weigh together."""
        beyond_any_set = int(cover.weights.sum()) + 1
        if self.upper is None:
            return beyond_any_set
        return min(self.upper, beyond_any_set)


class EngineResult(NamedTuple):
    """What one call of an engine has found and proven."""

    finished: bool
    """Whether `chosen` is proven optimal or, if there is no set, that nothing is lighter than the upper limit."""
    chosen: VertexSet | None
    """The lightest solution that this call found below the upper limit."""
    bound: Weight
    """It is proven that no solution is lighter than this."""
    effort: float = 0.0
    """What each thread spent."""


Engine = Callable[[Cover, Limits], EngineResult]
"""When time runs out or Ctrl-C comes, an engine returns what it has, or raises `OutOfTime` if it has not started."""
