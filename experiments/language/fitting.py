"""Fit a quasi-polynomial of degree at most 2 to a sequence of whole numbers, from some n on.

A quasi-polynomial has a period p, and is a polynomial on each residue class of n modulo p. A *shape* fixes the period,
the degree, and which coefficients may differ between the classes. For each shape, every value gives one linear
equation in the coefficients. The equations are taken from the largest n downwards, by exact Gaussian elimination:

- An equation that is independent of the earlier ones fixes one more coefficient. Its value is *fitted*.
- An equation that follows from the earlier ones is a test that was passed. Its value is *predicted*.
- An equation that contradicts them ends the fit. Its value and all those at smaller n are *exceptions*.

Any sequence can be fitted with enough coefficients, so only predictions count as evidence. The shape that predicts
the most values wins, if it predicts enough. The result is a guess: it says nothing certain about any other n.
"""

from collections.abc import Iterator, Mapping
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

_HIGHEST_DEGREE = 2
_LONGEST_PERIOD = 60
_LEAST_PREDICTED = 3
_LARGEST_SHARE_OF_EXCEPTIONS = 0.6
"""Without this limit, a function that grows slowly would pass for the constant on the last stretch of its range."""


class Polynomial(NamedTuple):
    """The coefficients of 1, n and n squared."""

    constant: Fraction
    linear: Fraction
    square: Fraction

    def at(self, n: int) -> Fraction:
        return self.constant + self.linear * n + self.square * n**2


class Fit(NamedTuple):
    """A quasi-polynomial, and the evidence for it."""

    period: int
    classes: dict[int, Polynomial]
    """The polynomial of each residue that occurs in the range."""
    fitted: int
    """How many values fixed its coefficients."""
    predicted: int
    """How many more values it gives correctly."""

    def at(self, n: int) -> Fraction:
        return self.classes[n % self.period].at(n)


class _Coefficient(NamedTuple):
    """One unknown of the linear system."""

    power: int
    residue: int | None
    """The class that it belongs to. None if all classes share it."""


class _FitShape(NamedTuple):
    period: int
    degree: int
    highest_varying_power: int
    """The coefficients of the powers up to this one may differ between the classes. The others are shared."""

    def coefficient(self, power: int, n: int) -> _Coefficient:
        if power <= self.highest_varying_power:
            return _Coefficient(power, n % self.period)
        return _Coefficient(power, None)


class _Equation(NamedTuple):
    """The pivot, plus the sum of each other unknown times its factor, equals the right side."""

    pivot: _Coefficient
    others: dict[_Coefficient, Fraction]
    right_side: Fraction


class _Dependence(Enum):
    INDEPENDENT = auto()
    IMPLIED = auto()
    CONTRADICTORY = auto()


class _EchelonForm:
    """Linear equations, each of which is free of the pivots of those before it."""

    def __init__(self) -> None:
        self.equations: list[_Equation] = []

    def add(self, factors: Mapping[_Coefficient, Fraction], right_side: Fraction) -> _Dependence:
        """Eliminate the known pivots from an equation, and keep it if anything is left."""
        terms = dict(factors)
        for known in self.equations:
            multiple = terms.pop(known.pivot, 0)
            if multiple:
                for unknown, factor in known.others.items():
                    terms[unknown] = terms.get(unknown, 0) - multiple * factor
                right_side -= multiple * known.right_side
        terms = {unknown: factor for unknown, factor in terms.items() if factor}
        if not terms:
            return _Dependence.IMPLIED if right_side == 0 else _Dependence.CONTRADICTORY
        pivot = min(terms)
        scale = terms.pop(pivot)
        others = {unknown: factor / scale for unknown, factor in terms.items()}
        self.equations.append(_Equation(pivot, others, right_side / scale))
        return _Dependence.INDEPENDENT

    def solve(self) -> dict[_Coefficient, Fraction]:
        """Substitute backwards. Every unknown must be a pivot."""
        solution: dict[_Coefficient, Fraction] = {}
        for pivot, others, right_side in reversed(self.equations):
            solution[pivot] = right_side - sum(factor * solution[unknown] for unknown, factor in others.items())
        return solution


def simplest_fit(values: Mapping[int, int | None]) -> Fit | None:
    """Return the fit that predicts the most values, or None if no shape predicts enough.

    A value of None, as where there is no landmark set, is an exception to every formula.

    >>> fit = simplest_fit({n: n // 2 for n in range(1, 11)})
    >>> fit.period, fit.fitted, fit.predicted
    (2, 3, 7)
    """
    attempts = (_fit_shape(values, shape) for shape in _shapes(len(values)))
    fits = (fit for fit in attempts if fit is not None)
    return min(fits, key=lambda fit: (-fit.predicted, fit.fitted, fit.period), default=None)


def _shapes(value_count: int) -> Iterator[_FitShape]:
    for period in range(1, min(_LONGEST_PERIOD, value_count) + 1):
        for degree in range(_HIGHEST_DEGREE + 1):
            # With a single class, it makes no difference which coefficients are shared.
            varying_powers = range(degree + 1) if period > 1 else [0]
            for power in varying_powers:
                yield _FitShape(period, degree, power)


def _fit_shape(values: Mapping[int, int | None], shape: _FitShape) -> Fit | None:
    residues = sorted({n % shape.period for n in values})
    powers = range(shape.degree + 1)
    unknowns = len({shape.coefficient(power, residue) for power in powers for residue in residues})
    if 2 * unknowns > len(values):
        return None

    system = _EchelonForm()
    predicted = []
    for n in sorted(values, reverse=True):
        value = values[n]
        if value is None:
            break
        factors = {shape.coefficient(power, n): Fraction(n**power) for power in powers}
        dependence = system.add(factors, Fraction(value))
        if dependence is _Dependence.CONTRADICTORY:
            break
        if dependence is _Dependence.IMPLIED:
            predicted.append(n)

    all_fixed = len(system.equations) == unknowns
    every_class_tested = len({n % shape.period for n in predicted}) == len(residues)
    if not (all_fixed and every_class_tested and _predicts_enough(len(values), unknowns, len(predicted))):
        return None
    solution = system.solve()

    def polynomial(residue: int) -> Polynomial:
        coefficients = (shape.coefficient(power, residue) for power in range(_HIGHEST_DEGREE + 1))
        return Polynomial(*(solution.get(coefficient, Fraction(0)) for coefficient in coefficients))

    return Fit(shape.period, {residue: polynomial(residue) for residue in residues}, unknowns, len(predicted))


def _predicts_enough(value_count: int, fitted: int, predicted: int) -> bool:
    """A fit must predict a value for each one that it was fitted to.

    Exceptions are a freedom too, so each of them asks for another prediction, up to twice as many in all.
    """
    exceptions = value_count - fitted - predicted
    needed = max(_LEAST_PREDICTED, fitted + min(fitted, exceptions))
    return predicted >= needed and exceptions <= _LARGEST_SHARE_OF_EXCEPTIONS * value_count
