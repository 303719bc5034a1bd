"""Write a fitted quasi-polynomial as a person would.

A fit has a polynomial for each residue class of n. If these are all the same, that polynomial is written. If they
differ only in their constants, the fit may be `factor * floor(polynomial) + constant`, or the same with `ceil`; such
candidates are listed, and the shortest one that equals the fit is taken. Otherwise the fit is written by cases.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from experiments.language.expressions import Expression
from experiments.language.fitting import Fit, Polynomial

# A formula with larger numbers than these is no easier to read than its cases.
_LARGEST_FACTOR = 30
_LARGEST_SHIFT = 120


class _RoundedForm(NamedTuple):
    """A candidate with one floor or ceiling."""

    text: str
    denominator: int
    """The common denominator of the polynomial that is rounded."""


def write_fit(fit: Fit) -> str:
    """Return an expression in n that equals the fit on each of its residue classes."""
    polynomials = set(fit.classes.values())
    if len(polynomials) == 1:
        return _polynomial_text(polynomials.pop())
    for candidate in sorted(_rounded_forms(fit), key=_length):
        if _equals(candidate, fit):
            return candidate.text
    return _by_cases(fit)


def _length(candidate: _RoundedForm) -> int:
    """Count characters, but do not hold its extra letter against `floor`."""
    return len(candidate.text.replace("floor", "ceil"))


def _denominator(polynomial: Polynomial) -> int:
    return math.lcm(*(coefficient.denominator for coefficient in polynomial))


def _polynomial_text(polynomial: Polynomial) -> str:
    """Write a polynomial over its common denominator, as in "(2*n + 2)/5"."""
    denominator = _denominator(polynomial)
    terms = []
    if polynomial.square:
        terms.append(_product(int(polynomial.square * denominator), "n**2"))
    if polynomial.linear:
        terms.append(_product(int(polynomial.linear * denominator), "n"))
    if polynomial.constant:
        terms.append(str(polynomial.constant * denominator))
    numerator = _sum(terms)
    if denominator == 1:
        return numerator
    if len(terms) == 1:
        return f"{numerator}/{denominator}"
    return f"({numerator})/{denominator}"


def _product(factor: int, text: str) -> str:
    if factor == 1:
        return text
    if factor == -1:
        return f"-{text}"
    return f"{factor}*{text}"


def _sum(terms: list[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _rounded_forms(fit: Fit) -> Iterator[_RoundedForm]:
    """Yield candidates that have the fit's terms in n, and that equal it at one n."""
    growths = {(polynomial.linear, polynomial.square) for polynomial in fit.classes.values()}
    if len(growths) > 1:
        return
    linear, square = growths.pop()
    if linear == square == 0:
        return
    n = min(fit.classes)
    # A factor outside the rounding must divide what the fit gains over a period.
    gain = math.gcd(int(linear * fit.period), int(square * fit.period)) or 1
    for factor in range(1, _LARGEST_FACTOR + 1):
        if gain % factor != 0:
            continue
        inner_linear = linear / factor
        inner_square = square / factor
        steps = math.lcm(inner_linear.denominator, inner_square.denominator, linear.denominator, square.denominator)
        for shift in _small_numbers_first(min(2 * steps, _LARGEST_SHIFT)):
            inner = Polynomial(Fraction(shift, steps), inner_linear, inner_square)
            for name, rounding in (("floor", math.floor), ("ceil", math.ceil)):
                constant = fit.at(n) - factor * rounding(inner.at(n))
                if constant.denominator > 1:
                    continue
                terms = [_product(factor, f"{name}({_polynomial_text(inner)})")]
                if constant:
                    terms.append(str(constant))
                yield _RoundedForm(_sum(terms), _denominator(inner))


def _small_numbers_first(largest: int) -> Iterator[int]:
    """Yield 0, 1, -1, 2, -2, and so on."""
    yield 0
    for size in range(1, largest + 1):
        yield size
        yield -size


def _equals(candidate: _RoundedForm, fit: Fit) -> bool:
    """Tell whether a candidate equals the fit for every n in the fit's classes.

    Both have the same terms in n. So their difference is the fit's constant, which repeats with its period, and what
    the rounding takes off, which repeats with the denominator. One common period therefore settles it.
    """
    expression = Expression(candidate.text)
    common_period = math.lcm(fit.period, candidate.denominator)
    return all(expression(n, k=0) == fit.at(n) for n in range(common_period) if n % fit.period in fit.classes)


def _by_cases(fit: Fit) -> str:
    """Write a chain of conditional expressions. The polynomial with the most classes comes last, after `else`."""
    residues_of: dict[Polynomial, list[int]] = defaultdict(list)
    for residue, polynomial in fit.classes.items():
        residues_of[polynomial].append(residue)
    *special, usual = sorted(residues_of, key=lambda one: (len(residues_of[one]), residues_of[one]))
    cases = [f"{_polynomial_text(one)} if {_condition(residues_of[one], fit)} else " for one in special]
    return "".join(cases) + _polynomial_text(usual)


def _condition(residues: list[int], fit: Fit) -> str:
    """Write the test for some of the fit's classes, with the least modulus that singles them out."""

    def remainders(modulus: int) -> list[int]:
        return sorted({residue % modulus for residue in residues})

    def singles_out(modulus: int) -> bool:
        wanted = remainders(modulus)
        return [residue for residue in fit.classes if residue % modulus in wanted] == residues

    divisors = [number for number in range(2, fit.period + 1) if fit.period % number == 0]
    modulus = next(filter(singles_out, divisors))
    wanted = remainders(modulus)
    if len(wanted) == 1:
        return f"n % {modulus} == {wanted[0]}"
    return f"n % {modulus} in {tuple(wanted)}"
