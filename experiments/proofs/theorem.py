"""What a method of proof is asked, what it may use, and what it returns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from experiments.language.fitting import Polynomial
from experiments.proofs.layered_family import LayeredFamily
from kmetric_ilp.for_experiments import Clock, Model


class DimensionQuestion(NamedTuple):
    """Which dimension is asked for. All weights are 1, and distances count edges."""

    k: int
    model: Model
    variant: str
    """A name from the registry of variants. The caller has checked that the model has a meaning in it."""


class ClassBasis(NamedTuple):
    """A smallest landmark set for every n from `start` on that leaves `residue` when divided by `modulus`.

    Attributes:
        modulus: The step from one such n to the next.
        residue: Their remainder.
        start: The least of them.
        landmarks: Each is a layer, and an expression in n for its column, to be taken modulo the number of columns.

    Example:
        >>> ClassBasis(modulus=2, residue=1, start=3, landmarks=[("a", "0"), ("a", "n//2")]).start
        3
    """

    modulus: int
    residue: int
    start: int
    landmarks: list[tuple[str, str]]


@dataclass(frozen=True)
class Theorem:
    """A family's dimension for every n from `start` on. Everything here is in n, and not in columns."""

    method: str
    """The method's name, such as "pumping"."""
    start: int
    """At least the family's `first`. It need not be the least n from which the statement holds."""
    polynomials: tuple[Polynomial, ...]
    """The dimension at n is given by the one at index n modulo their number. If empty, there is no landmark set."""
    steps: list[str]
    """The finite computations that the proof rests on, each as a sentence of plain text."""
    bases: list[ClassBasis] = field(default_factory=list)
    """One for each residue class, or none at all."""
    earlier: dict[int, int | None] = field(default_factory=dict)
    """Dimensions below `start` that the method has proved too. The solver is asked for the others."""

    @property
    def period(self) -> int:
        return max(1, len(self.polynomials))

    def at(self, n: int) -> int | None:
        """Return the dimension at an n from `start` on, or None if there is no landmark set."""
        if not self.polynomials:
            return None
        return int(self.polynomials[n % self.period].at(n))


Basis = list[str] | None
"""The labels of a smallest landmark set, or None if there is no landmark set."""


class MemberSolver(Protocol):
    """Solves the question on single graphs of the family, and remembers the answers."""

    def solve(self, sizes: Iterable[int]) -> dict[int, Basis]:
        """Return a proven answer for each of these n, or raise `OutOfTime`."""


ProofMethod = Callable[[LayeredFamily, DimensionQuestion, MemberSolver, Clock], Theorem]
"""It raises `NoMethod` with the reason if it does not cover the question, and `OutOfTime` when the clock runs out."""
