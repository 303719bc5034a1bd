"""Exact non-negative numbers: from a user's value to a fraction, from fractions to integers, and back to text.

Weights, lengths and distances are never rounded. Each is read as a fraction, and then all of one kind are scaled by one
factor to integers, in which the solver computes.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd, isfinite, lcm
from numbers import Integral, Rational, Real
from operator import index
from typing import Any

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt

Exact = int | Fraction
Distance = Exact | float
"""An exact number or infinity, which is the only float that occurs."""
Ratio = tuple[int, int]

_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?", re.ASCII)
_SHORT_DECIMAL = re.compile(r"-?\d{1,30}(?:\.\d{1,30})?(?:[eE][+-]?\d\d?)?", re.ASCII)
_PRECISION_MARK = re.compile(r"([\d.])``?[\d.]*")
"""Mathematica writes a number's precision after it, as in 0.75` and 0.75`16."""
_MATHEMATICA_EXPONENT = "*^"
"""Mathematica writes 1.5e3 as 1.5*^3."""
_RATIO = re.compile(r"(?P<numerator>[+-]?\d+)\s*/\s*(?P<denominator>\d+)", re.ASCII)
_LARGEST_FLOAT = 1e300


def exact(value: object) -> Exact:
    """Return a value as an exact non-negative number. A float means its shortest decimal spelling.

    Raises:
        InputError: With a message such as "is missing", which the caller puts after the value's name.

    >>> exact(0.1), exact("1/3"), exact("1e3")
    (Fraction(1, 10), Fraction(1, 3), Fraction(1000, 1))
    """
    number = signed_exact(value)
    if number.numerator < 0:
        raise InputError(f"{excerpt(str(value))} is negative")
    return number


def signed_exact(value: object) -> Exact:
    """Like `exact`, but the number may be negative."""
    number: Exact
    if isinstance(value, str):
        number = _parse(value.strip())
    elif isinstance(value, int | Fraction):
        number = value
    elif isinstance(value, Integral):
        number = index(value)
    elif isinstance(value, Rational):
        number = Fraction(_whole_part(value.numerator), _whole_part(value.denominator))
    elif isinstance(value, Decimal | Real):
        number = _parse(str(value).strip())
    elif value is None:
        raise InputError("is missing")
    else:
        raise InputError(f"{excerpt(value)} is not a number")
    return number


def exact_argument(value: object, name: str) -> Exact:
    """Return a number that is 0 or more, or raise an `InputError` that calls it by `name`."""
    try:
        return exact(value)
    except InputError as error:
        raise InputError(f"{name} {error}") from None


def _whole_part(part: Any) -> int:
    """Take the numerator or the denominator of another library's rational. In Sage they are methods."""
    return index(part() if callable(part) else part)


def _parse(text: str) -> Fraction:
    """Read a decimal number, with or without an exponent, or a ratio of two integers."""
    if not text:
        raise InputError("is missing")
    if len(text) > limits.DIGITS:
        raise InputError(f"{excerpt(text)} has more than {limits.DIGITS:,} digits, which is the limit")
    whole, _, decimals = text.partition(".")
    if text.isascii() and (whole + decimals).isdigit():
        # Nearly all numbers in files are this plain, and the general way takes several times as long.
        return Fraction(int(whole + decimals), 10 ** len(decimals))
    text = _PRECISION_MARK.sub(r"\1", text).replace(_MATHEMATICA_EXPONENT, "e")
    decimal = _DECIMAL.fullmatch(text)
    if decimal is not None:
        if abs(int(decimal["exponent"] or 0)) > limits.DIGITS:
            raise InputError(f"{excerpt(text)} has an exponent past the limit of {limits.DIGITS:,}")
        return Fraction(Decimal(text))
    ratio = _RATIO.fullmatch(text)
    if ratio is not None and int(ratio["denominator"]) != 0:
        return Fraction(int(ratio["numerator"]), int(ratio["denominator"]))
    raise InputError(f"{excerpt(text)} is not a finite number")


def integers(numbers: Sequence[Exact]) -> tuple[list[int], Fraction]:
    """Return the smallest integers in the same proportions, and the value of 1 among them.

    >>> integers([Fraction(2, 3), 2, 0])
    ([1, 3, 0], Fraction(2, 3))
    """
    return integers_of_ratios([(number.numerator, number.denominator) for number in numbers])


def decimal_ratio(value: object) -> Ratio | None:
    """Return a finite float or a plain decimal text as `signed_exact` reads it, or None for any other value.

    Tables hold millions of these, and making a `Fraction` of each takes several times as long.

    >>> decimal_ratio(-0.25), decimal_ratio("1e3"), decimal_ratio("1/3")
    ((-1, 4), (1000, 1), None)
    """
    if type(value) is float:
        return Decimal(repr(value)).as_integer_ratio() if isfinite(value) else None
    if type(value) is str and _SHORT_DECIMAL.fullmatch(value):
        return Decimal(value).as_integer_ratio()
    return None


def integers_of_ratios(ratios: Sequence[Ratio]) -> tuple[list[int], Fraction]:
    """Like `integers`, for numbers that are given by their numerators and denominators."""
    denominators = {denominator for _, denominator in ratios}
    common = 1
    for denominator in denominators:
        common = lcm(common, denominator)
        limits.enforce(common.bit_length(), limits.SCALE_BITS, "bits in the common denominator")
    factor_for = {denominator: common // denominator for denominator in denominators}
    scaled = [numerator * factor_for[denominator] for numerator, denominator in ratios]
    divisor = gcd(*scaled) or 1
    return [value // divisor for value in scaled], Fraction(divisor, common)


def spell(number: Exact) -> str:
    """Write a fraction exactly, even one longer than Python's limit for printing an integer."""
    numerator = format(Decimal(number.numerator), "f")
    if number.denominator == 1:
        return numerator
    return f"{numerator}/{Decimal(number.denominator):f}"


def approximate(number: Exact) -> int | float:
    """Return the nearest JSON number: an integer if the value is one or no float is that large."""
    if number.denominator == 1 or number > _LARGEST_FLOAT:
        return number.numerator // number.denominator
    return float(number)
