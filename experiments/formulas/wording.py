"""Write a fitted formula as a person would: with one floor or ceiling if that can be done, else by cases."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from experiments.formulas.expressions import Expression
from experiments.formulas.fitting import Fit, Polynomial

_ZERO = Fraction(0)
_LARGEST_FACTOR, _LARGEST_SHIFT = 30, 120
"""A formula with larger numbers in it is no easier to read than its cases."""


def written(fit: Fit) -> str:
    """Return the shortest of some candidates that equals the fit."""
    if len(set(fit.classes.values())) == 1:
        return _polynomial(*next(iter(fit.classes.values())))
    candidates = sorted(_rounded(fit), key=lambda text: len(text.replace("floor", "ceil")))
    return next((text for text in candidates if _equals(text, fit)), None) or _by_cases(fit)


def _polynomial(constant: Fraction, linear: Fraction, square: Fraction = _ZERO) -> str:
    scale = math.lcm(constant.denominator, linear.denominator, square.denominator)
    terms = [_times(int(c * scale), x) for c, x in ((square, "n**2"), (linear, "n"), (constant, "")) if c]
    text = " + ".join(terms).replace("+ -", "- ") or "0"
    return text if scale == 1 else f"{text}/{scale}" if len(terms) == 1 else f"({text})/{scale}"


def _times(factor: int, text: str) -> str:
    return str(factor) if not text else text if factor == 1 else f"-{text}" if factor == -1 else f"{factor}*{text}"


def _rounded(fit: Fit) -> Iterator[str]:
    """Yield guesses of the form factor * floor(polynomial) + constant, and the same with ceil."""
    growths = {polynomial[1:] for polynomial in fit.classes.values()}
    if len(growths) > 1 or not any(growth := growths.pop()):
        return
    scale, n = math.lcm(*(c.denominator for c in growth)), min(fit.classes)
    gain = math.gcd(*(int(c * fit.period) for c in growth)) or 1
    for factor in (d for d in range(1, _LARGEST_FACTOR + 1) if gain % d == 0):
        linear, square = (c / factor for c in growth)
        steps = math.lcm(linear.denominator, square.denominator, scale)
        for shift in sorted(
            range(-min(2 * steps, _LARGEST_SHIFT), min(2 * steps, _LARGEST_SHIFT) + 1), key=lambda t: (abs(t), t < 0)
        ):
            for name in ("floor", "ceil"):
                text = _times(factor, f"{name}({_polynomial(Fraction(shift, steps), linear, square)})")
                rest = _value(fit, n) - Expression(text)(n, 0)
                if rest.denominator == 1:
                    yield f"{text} + {rest}".replace("+ -", "- ") if rest else text


def _value(fit: Fit, n: int) -> Fraction:
    return sum((c * n**power for power, c in enumerate(fit.classes[n % fit.period])), _ZERO)


def _equals(text: str, fit: Fit) -> bool:
    """Both grow alike, and what a rounding takes off repeats with the denominator, so one common period settles it."""
    expression = Expression(text)
    denominator = int(text.rpartition("/")[2].partition(")")[0]) if "/" in text else 1
    sizes = (n for n in range(math.lcm(fit.period, denominator)) if n % fit.period in fit.classes)
    return all(expression(n, 0) == _value(fit, n) for n in sizes)


def _by_cases(fit: Fit) -> str:
    groups = defaultdict(list)
    for residue, polynomial in fit.classes.items():
        groups[polynomial].append(residue)
    ordered: list[tuple[Polynomial, list[int]]] = sorted(groups.items(), key=lambda group: (len(group[1]), group[1]))
    cases = "".join(f"{_polynomial(*one)} if {_condition(residues, fit)} else " for one, residues in ordered[:-1])
    return cases + _polynomial(*ordered[-1][0])


def _condition(residues: list[int], fit: Fit) -> str:
    """Use the least modulus that singles the residues out."""
    for modulus in (d for d in range(2, fit.period + 1) if fit.period % d == 0):
        left = sorted({r % modulus for r in residues})
        if [r for r in fit.classes if r % modulus in left] == residues:
            break
    return f"n % {modulus} == {left[0]}" if len(left) == 1 else f"n % {modulus} in {tuple(left)}"
