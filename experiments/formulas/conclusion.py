"""Say what a family's solved values show about a formula.

A value that was not proven in time counts only as its two bounds. It can refute a formula that lies outside them, but
it never confirms one.
"""

import json
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from experiments.language.expressions import Expression
from experiments.language.fitting import Fit, simplest_fit
from experiments.language.wording import write_fit
from experiments.proofs.theorem import ClassBasis
from experiments.row_status import RowStatus
from experiments.runs.folder import RunFolder
from experiments.runs.records import Record
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import approximate

FormulaVerdict = Literal["holds", "refuted", "guessed", "none", "undecided", "proved"]


class BoundedDimension(NamedTuple):
    """What is known of a family's dimension at one n.

    Attributes:
        n: The family's parameter.
        lower: A proven lower bound. It is infinite if there is no landmark set.
        upper: The size of the best set found. It is infinite if none was found.
        landmarks: That set. It is None if there is none, or if a proof gave the value without a set.

    Example:
        >>> value = BoundedDimension(n=9, lower=2, upper=3, landmarks=["1", "2", "4"])
        >>> str(value), value.proven, value.dimension
        ('2..3', False, None)
    """

    n: int
    lower: float
    upper: float
    landmarks: list[str] | None

    @property
    def proven(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper

    @property
    def dimension(self) -> int | None:
        """The dimension. It is None if it is not proven, or if there is no landmark set."""
        if self.proven and self.upper < math.inf:
            return int(self.upper)
        return None

    def excludes(self, stated: Fraction) -> bool:
        """Tell whether the dimension is known to differ from a stated number."""
        is_whole = stated.denominator == 1
        return not (is_whole and self.lower <= stated <= self.upper)

    def __str__(self) -> str:
        if self.proven:
            return _bound_text(self.upper)
        return f"{_bound_text(self.lower)}..{_bound_text(self.upper)}"


def _bound_text(bound: float) -> str:
    return "∞" if bound == math.inf else str(bound)


class Counterexample(NamedTuple):
    """The least n at which a tested formula is known to be wrong.

    Attributes:
        n: The family's parameter.
        stated: What the formula gives there.
        dimension: The true value. It is None if there is no landmark set, or if only bounds exclude the stated value.
        landmarks: The best set found there, or None.

    Example:
        >>> Counterexample(n=8, stated=4, dimension=3, landmarks=["1", "2", "4"]).dimension
        3
    """

    n: int
    stated: int | float
    dimension: int | None
    landmarks: list[str] | None


@dataclass(frozen=True)
class Conclusion:
    """What `formula` found. Without `prove`, it speaks only of the values of n that were solved.

    Attributes:
        verdict: For a formula that was tested, "holds" or "refuted". Otherwise "guessed", or "none" if no formula
            fits. In both cases it is "undecided" if it would depend on a value that was not proven in time.
            With `prove` it is "proved", "refuted" or "undecided".
        values: What is known at each n, in increasing order of n.
        formula: The tested, guessed or proved formula, as an expression in n and k. With the verdict "proved" it is the
            dimension for every n from `start` on, and None says that there is no landmark set for these n.
        start: The least n from which the formula gives every value up to the end of the range, or for ever if it
            is proved.
        counterexample: Where a refuted formula first fails.
        fit: For a guess, its polynomials, and how many values it was fitted to and how many more it predicts.
        bases: For a ring under `prove`, a basis for each residue class of n, once its dimension is proved. Each has
            a `modulus`, a `residue`, the `start` from which it serves, and `landmarks`: pairs of a layer and an
            expression in n for the column.
        steps: The finite computations that a proof rests on, as sentences.
        latex: A proved theorem with its exceptions, bases and steps, for a paper that uses the package amsmath.

    Example:
        >>> values = [BoundedDimension(n, 1, 1, ["1"]) for n in (2, 3)]
        >>> Conclusion("holds", values, formula="1", start=2).as_json()["from"]
        2
    """

    verdict: FormulaVerdict
    values: list[BoundedDimension]
    formula: str | None = None
    start: int | None = None
    counterexample: Counterexample | None = None
    fit: Fit | None = None
    bases: list[ClassBasis] | None = None
    steps: tuple[str, ...] = ()
    latex: str | None = None

    def as_json(self) -> dict[str, Any]:
        """Return the object that `kmetric formula --json` prints."""
        below = [value for value in self.values if self.start is not None and value.n < self.start]
        fields: dict[str, Any] = {
            "verdict": self.verdict,
            "formula": self.formula,
            "from": self.start,
            "counterexample": None if self.counterexample is None else self.counterexample._asdict(),
            "below": [{"n": value.n, "dimension": value.dimension} for value in below if value.proven],
            "unproven": [value.n for value in self.values if not value.proven],
        }
        if self.bases is not None:
            fields["bases"] = [
                {
                    "modulus": basis.modulus,
                    "residue": basis.residue,
                    "from": basis.start,
                    "landmarks": [list(landmark) for landmark in basis.landmarks],
                }
                for basis in self.bases
            ]
        return fields


def conclusion_in(folder: RunFolder) -> Conclusion:
    """Return the conclusion of a formula's run. Nothing is known at an n whose row is missing or failed."""
    arguments = folder.manifest()["arguments"]
    solved = {value.n: value for value in map(value_of, folder.records())}
    values = [solved.get(n, _nothing_known(n)) for n in arguments["n"]]
    if arguments.get("test") is None:
        return guess_formula(values, arguments["k"])
    return judge_formula(values, Expression(arguments["test"]), arguments["k"])


def refuse_failed_rows(folder: RunFolder) -> None:
    """Raise the error of the first row that failed, for callers who get a conclusion and never see the rows."""
    for row in folder.records():
        if row["status"] == RowStatus.ERROR:
            raise InputError(f"{row['graph']}: {row['note']}")


def value_of(row: Record) -> BoundedDimension:
    """Return what a row of results.csv establishes."""
    n = int(row["n"])
    match RowStatus(row["status"]):
        case RowStatus.OPTIMAL | RowStatus.FEASIBLE:
            return BoundedDimension(n, int(row["lower_bound"]), int(row["weight"]), json.loads(row["landmarks"]))
        case RowStatus.UNKNOWN:
            return BoundedDimension(n, int(row["lower_bound"]), math.inf, None)
        case RowStatus.INFEASIBLE:
            return BoundedDimension(n, math.inf, math.inf, None)
        case RowStatus.ERROR:
            return _nothing_known(n)


def _nothing_known(n: int) -> BoundedDimension:
    return BoundedDimension(n, 0, math.inf, None)


def judge_formula(values: list[BoundedDimension], formula: Expression, k: int) -> Conclusion:
    """Test a formula. One value that excludes it refutes it, and it holds only if every value is proven."""
    start = _start_of_agreement(values, formula, k)
    for value in values:
        stated = formula(value.n, k)
        if value.excludes(stated):
            counterexample = Counterexample(value.n, approximate(stated), value.dimension, value.landmarks)
            return Conclusion("refuted", values, formula.text, start, counterexample)
    if all(value.proven for value in values):
        return Conclusion("holds", values, formula.text, start)
    return Conclusion("undecided", values, formula.text, start)


def guess_formula(values: list[BoundedDimension], k: int) -> Conclusion:
    """Guess a formula, with the n from which it fits.

    Every value from that n on must be proven. The value just before must be known to differ, or else the start would
    only mark where time ran out.
    """
    fit = simplest_fit({value.n: value.dimension for value in values})
    if fit is None:
        all_proven = all(value.proven for value in values)
        return Conclusion("none" if all_proven else "undecided", values)
    formula = Expression(write_fit(fit))
    start = _start_of_agreement(values, formula, k)
    below = [value for value in values if start is not None and value.n < start]
    if below and not below[-1].excludes(formula(below[-1].n, k)):
        return Conclusion("undecided", values)
    return Conclusion("guessed", values, formula.text, start, fit=fit)


def _start_of_agreement(values: list[BoundedDimension], formula: Expression, k: int) -> int | None:
    """Return the least n from which every value is proven and equals the formula; None if the last one does not."""
    start = None
    for value in reversed(values):
        if value.dimension != formula(value.n, k):
            break
        start = value.n
    return start
