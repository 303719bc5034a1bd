"""Find the simplest formula that is a polynomial of degree at most 2 on each residue class, from some n on.

A candidate's coefficients are fixed by the largest values, and it must then predict the smaller ones exactly. Its
complexity is the number of its coefficients and exceptions together.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

Polynomial = tuple[Fraction, Fraction, Fraction]
"""The coefficients of 1, n and n squared."""
Unknown = tuple[int, int | None]
"""A power of n, and the residue class whose coefficient it is; None for all classes."""

_LEAST_PREDICTED = 3
_LONGEST_PERIOD = 60
_MOST_EXCEPTIONS = 0.6
"""As a share of the range. A function that grows slowly is constant on the last stretch of any range."""


class Fit(NamedTuple):
    period: int
    classes: dict[int, Polynomial]
    """For the residues that the range has."""
    fitted: int
    predicted: int


def simplest_fit(values: Mapping[int, int | None]) -> Fit | None:
    """A value of None, for no landmark set, is an exception to every formula."""
    fits = filter(None, (_fit(values, *shape) for shape in _shapes(len(values))))
    # The fitted values and the exceptions are all that is not predicted.
    return min(fits, key=lambda fit: (-fit.predicted, fit.fitted, fit.period), default=None)


def _shapes(count: int) -> Iterator[tuple[int, int, int]]:
    """Yield each period and degree, and the highest power whose coefficient may differ between the classes."""
    for period in range(1, min(_LONGEST_PERIOD, count) + 1):
        yield from ((period, degree, own) for degree in range(3) for own in range(degree + 1 if period > 1 else 1))


def _fit(values: Mapping[int, int | None], period: int, degree: int, own: int) -> Fit | None:
    """Eliminate the unknowns one value at a time, from the largest n down to the first value that disagrees."""
    residues = sorted({n % period for n in values})
    unknowns = len(residues) * (own + 1) + degree - own
    if 2 * unknowns > len(values):
        return None

    def unknown(power: int, n: int) -> Unknown:
        return power, n % period if power <= own else None

    pivots: list[tuple[Unknown, dict[Unknown, Fraction], Fraction]] = []
    predicted: list[int] = []
    for n in sorted(values, reverse=True):
        if (value := values[n]) is None:
            break
        terms, side = {unknown(power, n): Fraction(n**power) for power in range(degree + 1)}, Fraction(value)
        for pivot, others, constant in pivots:
            if factor := terms.pop(pivot, 0):
                terms |= {x: terms.get(x, 0) - factor * c for x, c in others.items()}
                side -= factor * constant
        if terms := {x: c for x, c in terms.items() if c}:
            factor = terms.pop(pivot := min(terms))
            pivots.append((pivot, {x: c / factor for x, c in terms.items()}, side / factor))
        elif side:
            break
        else:
            predicted.append(n)
    exceptions = len(values) - unknowns - len(predicted)
    # Exceptions are a freedom too, so with them a candidate must predict up to twice as much as it was fitted to.
    enough = len(predicted) >= max(_LEAST_PREDICTED, unknowns + min(unknowns, exceptions))
    enough &= exceptions <= _MOST_EXCEPTIONS * len(values)
    if not enough or len(pivots) < unknowns or len({n % period for n in predicted}) < len(residues):
        return None
    solution: dict[Unknown, Fraction] = {}
    for pivot, others, constant in reversed(pivots):
        solution[pivot] = constant - sum(c * solution[x] for x, c in others.items())
    classes = {r: tuple(solution.get(unknown(power, r), Fraction(0)) for power in range(3)) for r in residues}
    return Fit(period, classes, unknowns, len(predicted))  # type: ignore[arg-type]
