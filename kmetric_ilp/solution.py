"""What a solve gives back."""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction


class Status(StrEnum):
    """Optimal and infeasible are proven. Feasible is a checked set without a proof; unknown is no set."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class ShortPair:
    """Two vertices, and how many separate them. In the edge and mixed variants, an edge is the pair of its ends."""

    u: Hashable
    v: Hashable
    separators: int


@dataclass(frozen=True)
class Solution:
    """The answer for one graph, k and model."""

    status: Status
    landmarks: tuple[Hashable, ...]
    """The graph's own nodes, in its order; empty unless optimal or feasible."""
    weight: Fraction | None
    lower_bound: Fraction | None
    """Proven. It equals the weight when optimal, and is None when infeasible."""
    method: str
    k: int
    model: str
    seconds: float
    limiting_pair: ShortPair | None = None
    """When infeasible, and for AP in a profile: a pair with the fewest separators that may be landmarks."""
    interrupted: bool = False
    variant: str = "metric"
    max_distance: Fraction | None = None
    certified_bound: Fraction | None = None
    """What the certificate proves, if one was asked for and there is a set. Less than the weight if time ran out."""

    @property
    def size(self) -> int | None:
        return None if self.weight is None else len(self.landmarks)

    @property
    def max_k(self) -> int | None:
        """With a limiting pair, the largest k that works; 0 if none does."""
        return None if self.limiting_pair is None else self.limiting_pair.separators

    @property
    def proven(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)
