"""The results that `formula` returns, and how they show themselves in a notebook."""

import json
import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from experiments.language.arithmetic import Interval, NoValue, Value, as_json, is_infinite
from experiments.language.fitting import Fit
from experiments.language.latex import statement_latex
from experiments.language.statements import Facts, Judgement, Question, Statement
from experiments.proofs.theorem import ClassBasis
from experiments.runs.records import Record
from experiments.sweeps.graph_facts import bounds_of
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
    """The least n at which a tested statement is known to be wrong.

    Attributes:
        n: The family's parameter.
        stated: What the formula gives there, or the bound that `dim` is compared with. None if there is no such number.
        dimension: The true value. It is None if there is no landmark set, or if only bounds exclude the stated value.
        landmarks: The best set found there, or None.

    Example:
        >>> Counterexample(n=8, stated=4, dimension=3, landmarks=["1", "2", "4"]).dimension
        3
    """

    n: int
    stated: int | float | None
    dimension: int | None
    landmarks: list[str] | None


class JudgedSize(NamedTuple):
    """What a statement comes to at one n."""

    n: int
    judgement: Judgement
    stated: Value | None
    """The value that `dim` is compared with, if there is one."""
    quantities: dict[str, Value]
    """Those that the statement names, as it writes them."""

    @staticmethod
    def of(statement: Statement, own: Question, n: int, facts: Facts) -> "JudgedSize":
        try:
            stated = None if statement.other_side is None else statement.value(statement.other_side, own, facts)
        except NoValue:
            stated = None
        quantities = {text: facts(quantity) for text, quantity in statement.named(own).items()}
        return JudgedSize(n, statement.judge(own, facts), stated, quantities)

    def as_counterexample(self, value: BoundedDimension) -> Counterexample:
        is_number = self.stated is not None and not isinstance(self.stated, Interval) and not is_infinite(self.stated)
        stated = approximate(Fraction(self.stated or 0)) if is_number else None
        return Counterexample(self.n, stated, value.dimension, value.landmarks)


@dataclass(frozen=True)
class Conclusion:
    """What `formula` found. Without `prove`, it speaks only of the values of n that were solved.

    In a notebook it shows its verdict, with the formula or the statement as mathematics.

    Attributes:
        verdict: For a statement that was tested, "holds" or "refuted". Otherwise "guessed", or "none" if no formula
            fits. In both cases it is "undecided" if it would depend on a value that was not proven in time.
            With `prove` it is "proved", "refuted" or "undecided".
        values: What is known at each n, in increasing order of n.
        formula: The tested statement, or the guessed or proved formula. With the verdict "proved" it holds for every n
            from `start` on, and None says that there is no landmark set for these n.
        start: The least n from which it holds up to the end of the range, or for ever if it is proved.
        counterexample: Where a refuted statement first fails.
        fit: For a guess, its polynomials, and how many values it was fitted to and how many more it predicts.
        bases: Under `prove`, a basis for each residue class of n, if the dimension is bounded. Each has a `modulus`, a
            `residue`, the `start` from which it serves, and `landmarks`: pairs of a layer and a formula for the column.
        steps: The finite computations that a proof rests on, as sentences.
        latex: A proved theorem with its proof, as in theorem.tex.
        question: Which dimension of which family this is about, in words.
        text: The verdict in words, as the command prints it.
        where: The statement's condition.
        tight: For an inequality on a range, the n at which it holds with equality.
        short_certificates: The n whose certificates were asked for, but prove only a lower bound.
        m: The second parameter of this family, or of the counterexample if there are several families.
        by_m: If values of m were given, the conclusion for each. The verdict is then the worst of theirs.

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
    question: str = ""
    text: str = ""
    where: str | None = None
    tight: list[int] | None = None
    short_certificates: tuple[int, ...] = ()
    m: int | None = None
    by_m: dict[int, "Conclusion"] | None = None
    judged: tuple[JudgedSize, ...] = field(default=(), repr=False)
    """The statement at each n that the report shows."""
    failing: JudgedSize | None = field(default=None, repr=False)
    """The statement at its counterexample."""
    failures: tuple[str, ...] = field(default=(), repr=False)
    """Each graph that could not be solved, with the reason."""
    is_vacuous: bool = field(default=False, repr=False)
    """Whether the condition leaves out every n."""

    def as_json(self) -> dict[str, Any]:
        """Return the object that `kmetric formula --json` prints."""
        below = [value for value in self.values if self.start is not None and value.n < self.start]
        fields: dict[str, Any] = {
            "verdict": self.verdict,
            "formula": self.formula,
            "from": self.start,
            "counterexample": self._counterexample_as_json(),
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
                    "labels": list(basis.labels),
                }
                for basis in self.bases
            ]
        if self.where is not None:
            fields["where"] = self.where
        if self.tight is not None:
            fields["tight"] = len(self.tight)
        if self.short_certificates:
            fields["short_certificates"] = list(self.short_certificates)
        if self.by_m is not None:
            fields["by_m"] = [{"m": m, **one.as_json()} for m, one in self.by_m.items()]
        return fields

    def _counterexample_as_json(self) -> dict[str, Any] | None:
        if self.counterexample is None:
            return None
        fields = self.counterexample._asdict()
        if self.m is not None:
            fields["m"] = self.m
        if self.failing is not None and not Statement(str(self.formula)).is_formula:
            fields["values"] = {text: as_json(value) for text, value in self.failing.quantities.items()}
        return fields

    def _mathematics(self) -> str | None:
        """Return the statement as LaTeX. It is made from a checked syntax tree, so it holds no text of the user's."""
        if self.formula is None and (self.verdict != "proved" or self.by_m is not None):
            return None
        text = statement_latex(Statement(self.formula or "inf", self.where))
        has_start = self.verdict in ("proved", "guessed") and self.start is not None
        return rf"{text} \qquad (n \ge {self.start})" if has_start else text

    def _repr_latex_(self) -> str | None:
        mathematics = self._mathematics()
        return None if mathematics is None else rf"$\displaystyle \text{{{self.verdict}: }} {mathematics}$"

    def _repr_markdown_(self) -> str:
        paragraphs = [f"**{self.verdict.capitalize()}.** {_as_plain_text(self.question)}"]
        if mathematics := self._mathematics():
            paragraphs.append(f"$${mathematics}$$")
        paragraphs.append(_as_plain_text(self.text))
        paragraphs += [one._repr_markdown_() for one in (self.by_m or {}).values()]
        return "\n\n".join(paragraphs)


def _as_plain_text(text: str) -> str:
    """Keep a notebook from reading any of a text as Markdown, HTML or mathematics."""
    escaped = "".join(letter if letter.isalnum() or letter in " ,." else f"&#{ord(letter)};" for letter in text)
    return f'<span class="tex2jax_ignore mathjax_ignore">{escaped}</span>'


def value_of(n: int, row: Record | None) -> BoundedDimension:
    """Return what a row of results.csv establishes. Nothing is known at an n whose row is missing or failed."""
    lower, upper = bounds_of(row)
    return BoundedDimension(n, lower, upper, None if row is None or upper == math.inf else json.loads(row["landmarks"]))
