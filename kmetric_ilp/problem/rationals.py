"""Exact non-negative numbers: from a user's value to a fraction, and from fractions to integers."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
from numbers import Integral, Rational, Real
from operator import index
from typing import Any

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt

Exact = int | Fraction

_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)
_MATHEMATICA = re.compile(r"([\d.])``?[\d.]*")
"""The mark of precision in 0.75` and 0.75`16.; its exponents are written 1.5*^3."""
_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)", re.ASCII)


def exact(value: object) -> Exact:
    """Return a value as an exact non-negative number. A float means its shortest decimal spelling.

    >>> exact(0.1), exact("1/3"), exact("1e3")
    (Fraction(1, 10), Fraction(1, 3), Fraction(1000, 1))
    """
    number: Exact
    if isinstance(value, int | Fraction):
        number = value
    elif (ratio := _as_ratio(value)) is not None:
        number = ratio
    elif isinstance(value, str | Decimal | Real):
        number = _parse(str(value).strip())
    else:
        raise InputError("is missing" if value is None else f"{excerpt(value)} is not a number")
    if number.numerator < 0:
        raise InputError(f"{excerpt(str(value))} is negative")
    return number


def _as_ratio(value: Any) -> Exact | None:
    """Take another library's integer or rational. In Sage, numerator and denominator are methods."""
    if isinstance(value, Integral):
        return index(value)
    if not isinstance(value, Rational):
        return None
    parts: tuple[Any, Any] = value.numerator, value.denominator
    top, bottom = (index(part() if callable(part) else part) for part in parts)
    return Fraction(top, bottom)


def _parse(text: str) -> Fraction:
    if len(text) > limits.DIGITS:
        raise InputError(f"{excerpt(text)} has more than {limits.DIGITS:,} digits, which is the limit")
    text = _MATHEMATICA.sub(r"\1", text).replace("*^", "e")
    if match := _DECIMAL.fullmatch(text):
        if abs(int(match[1] or 0)) > limits.DIGITS:
            raise InputError(f"{excerpt(text)} has an exponent past the limit of {limits.DIGITS:,}")
        return Fraction(Decimal(text))
    if (match := _RATIO.fullmatch(text)) and int(match[2]):
        return Fraction(int(match[1]), int(match[2]))
    raise InputError(f"{excerpt(text)} is not a finite number" if text else "is missing")


def integers(numbers: Sequence[Exact]) -> tuple[list[int], Fraction]:
    """Return the smallest integers in the same proportions, and the value of 1 among them.

    >>> integers([Fraction(2, 3), 2, 0])
    ([1, 3, 0], Fraction(2, 3))
    """
    common = 1
    for denominator in {number.denominator for number in numbers}:
        common = lcm(common, denominator)
        limits.enforce(common.bit_length(), limits.SCALE_BITS, "bits in the common denominator")
    scaled = [number.numerator * (common // number.denominator) for number in numbers]
    divisor = gcd(*scaled) or 1
    return [value // divisor for value in scaled], Fraction(divisor, common)


def spell(number: Exact) -> str:
    """Write a fraction exactly, even one longer than Python's limit for printing an integer."""
    top, bottom = (format(Decimal(part), "f") for part in number.as_integer_ratio())
    return top if bottom == "1" else f"{top}/{bottom}"


def approximate(number: Fraction) -> int | float:
    """Return the nearest JSON number: an integer if the value is one or no float is that large."""
    if number.denominator == 1 or number > 1e300:
        return number.numerator // number.denominator
    return float(number)
