"""What a pumping lemma tells the rest of the proof, and what is left to say where no lemma applies."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field
from fractions import Fraction

from experiments.language.fitting import Polynomial
from experiments.proofs.pumping.patterns import LandmarkPattern
from experiments.proofs.theorem import Theorem
from kmetric_ilp.for_experiments import LayeredVertex

METHOD = "pumping"


@dataclass(frozen=True, kw_only=True)
class Pump(ABC):
    """A pumping lemma whose assumptions have been checked for one family and question. All numbers count columns.

    Let m be at least `least_columns`, and let a pattern have the gap g with m columns.

    - If g >= `gap`, and the pattern is a landmark set with m columns, then it is one with m + `step`.
    - If g >= `gap` - P, and the pattern is a landmark set with m + `step` columns, then it is one with m.
    """

    period: int
    gap: int
    least_columns: int
    steps: list[str]
    """What was computed to establish the lemma, as sentences."""
    argument: str
    """The lemma, its proof and its constants, in LaTeX."""
    attachments: dict[str, str] = field(default_factory=dict)
    """The tables that are saved beside it."""

    @property
    @abstractmethod
    def step(self) -> int:
        """The number of columns that one use of the lemma adds."""

    @abstractmethod
    def crowded_below(self, dimension: int) -> int:
        """Return an m from which on fewer landmarks, with m + `step` columns, are a pattern that can be shrunk."""

    @abstractmethod
    def patterns_of(self, landmarks: Collection[LayeredVertex], columns: int) -> list[LandmarkPattern]:
        """Return patterns that give these landmarks, or their image under a rotation."""

    @abstractmethod
    def gap_of(self, pattern: LandmarkPattern, columns: int) -> Fraction | int:
        """Return the length of the shortest of the empty stretches that the lemma lengthens."""

    def threshold(self, dimension: int) -> int:
        """Return a number of columns m from which on the lower bound `dimension` passes from m to m + `step`."""
        return max(self.least_columns, self.crowded_below(dimension))


def theorem_of_growth(start: int, slope: Fraction, constant: Fraction, steps: list[str], argument: str) -> Theorem:
    """Return the lower bound slope * n + constant, which a local pair gives."""
    lower = Polynomial(constant, slope, Fraction(0))
    return Theorem(METHOD, start, (lower,), steps, upper=(), obstacle="the dimension grows with n", argument=argument)


def few_separators(count: int, pair: str) -> str:
    vertices = "1 vertex" if count == 1 else f"{count} vertices"
    return f"only {vertices} can separate {pair}"


def target_name(ends: Collection[LayeredVertex]) -> str:
    return "-".join(end if isinstance(end, str) else f"{end.layer}({end.column})" for end in ends)
