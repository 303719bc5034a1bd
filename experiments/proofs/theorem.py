"""What a method of proof is asked, what it may use, and what it returns."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from experiments.language.fitting import Polynomial
from experiments.proofs.layered_family import LayeredFamily
from kmetric_ilp.for_experiments import Clock, Model

COVERED_VARIANTS = ("metric", "edge", "mixed", "local", "doubly")
"""The variants for which the lemmas of both methods are proved."""


class DimensionQuestion(NamedTuple):
    """Which dimension is asked for. All weights are 1, and distances count edges."""

    k: int
    model: Model
    variant: str
    """A name from the registry of variants. The caller has checked that the model has a meaning in it."""
    max_distance: int | None = None
    """Distances from this one on count as equal."""


class ClassBasis(NamedTuple):
    """A smallest landmark set for every n from `start` on that leaves `residue` when divided by `modulus`.

    Attributes:
        modulus: The step from one such n to the next.
        residue: Their remainder.
        start: The least of them.
        landmarks: Each is a layer, and an expression in n for its column, to be taken modulo the number of columns.
            A vertex that is in no column has its name and an empty expression.
        labels: The same vertices as label formulas, such as `a{n//2}`. Empty if those have not been worked out.

    Example:
        >>> ClassBasis(modulus=2, residue=1, start=3, landmarks=[("a", "0"), ("a", "n//2")]).start
        3
    """

    modulus: int
    residue: int
    start: int
    landmarks: list[tuple[str, str]]
    labels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Theorem:
    """A family's dimension, or bounds on it, for every n from `start` on. All here is in n, and not in columns."""

    method: str
    """The method's name, such as "pumping"."""
    start: int
    """At least the family's `first`. It need not be the least n from which the statement holds."""
    polynomials: tuple[Polynomial, ...]
    """The dimension at n is given by the one at index n modulo their number. If empty, there is no landmark set.

    Unless the theorem `is_exact`, these give only a lower bound.
    """
    steps: list[str]
    """The finite computations that the proof rests on, each as a sentence of plain text."""
    bases: list[ClassBasis] = field(default_factory=list)
    """One for each residue class, or none at all."""
    earlier: dict[int, int | None] = field(default_factory=dict)
    """Dimensions below `start` that the method has proved too. The solver is asked for the others."""
    upper: tuple[Polynomial, ...] | None = None
    """None if the theorem is exact. Otherwise an upper bound, with a period of its own, or empty if none is known."""
    obstacle: str = ""
    """Why the theorem is not exact, as a clause."""
    argument: str = ""
    """The method's part of theorem.tex: its lemmas and this family's constants, as LaTeX for amsmath and amsthm."""
    attachments: dict[str, str] = field(default_factory=dict)
    """Files to be saved beside theorem.tex: the text for each name."""

    @property
    def is_exact(self) -> bool:
        return self.upper is None

    @property
    def period(self) -> int:
        return max(1, len(self.polynomials))

    def at(self, n: int) -> int | None:
        """Return the dimension at an n from `start` on, or None if there is no landmark set."""
        assert self.is_exact, "a theorem that has only bounds gives no dimension"
        if not self.polynomials:
            return None
        return int(self.polynomials[n % self.period].at(n))

    def bounds_at(self, n: int) -> tuple[float, float]:
        """Return a lower and an upper bound at an n from `start` on. Infinity stands for no landmark set."""
        lower = math.ceil(self.polynomials[n % self.period].at(n)) if self.polynomials else math.inf
        if self.upper is None:
            return lower, lower
        return lower, math.floor(self.upper[n % len(self.upper)].at(n)) if self.upper else math.inf


Basis = list[str] | None
"""The labels of a smallest landmark set, or None if there is no landmark set."""


class MemberSolver(Protocol):
    """Solves the question on single graphs of the family, and remembers the answers."""

    def solve(self, sizes: Iterable[int]) -> dict[int, Basis]:
        """Return a proven answer for each of these n, or raise `OutOfTime`."""


ProofMethod = Callable[[LayeredFamily, DimensionQuestion, MemberSolver, Clock], Theorem]
"""It raises `NoMethod` with the reason if it does not cover the question, and `OutOfTime` when the clock runs out."""
