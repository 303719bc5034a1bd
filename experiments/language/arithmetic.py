"""Exact arithmetic on what an expression can stand for: a number, infinity, or an interval around an unproven value.

A *number* is a `Fraction`, or else an infinite float. In a proof it may also be a stand-in that acts as a `Fraction`
does for infinitely many n at once, so nothing here asks a finite number for more than its operators. True and false are
1 and 0. An operation on intervals gives an interval that holds its result for every choice of values from them.
If some choice may have no result, it raises `MayHaveNoValue`.
"""

import ast
import math
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from kmetric_ilp.for_experiments import approximate, spell

MOST_BITS = 4000

Bounds = tuple[float, float]
"""The least and the greatest value that a count may have. Each is an integer or infinite."""
NOTHING_KNOWN: Bounds = (0, math.inf)

Number = Any


class Interval(NamedTuple):
    """A value of which only bounds are known. It may equal either of them, and they differ."""

    low: Number
    high: Number
    is_whole: bool = False
    """Whether the value is known to be a whole number, or else infinite."""


Value = Any
"""A number or an `Interval`."""

FALSE = Fraction(0)
TRUE = Fraction(1)
MAYBE = Interval(FALSE, TRUE, is_whole=True)
ANYTHING = Interval(-math.inf, math.inf)


class NoValue(Exception):
    """An operation is not defined on its operands. The message is a clause, such as "it divides by zero"."""


class TooLarge(NoValue):
    """A result has a value, but one past the limit on size."""


class MayHaveNoValue(NoValue):
    """The bounds on an operation's operands leave open whether it is defined."""


def is_infinite(number: Number) -> bool:
    return isinstance(number, float)


def exactly(number: Any) -> Number:
    """Turn an integer, or a stand-in for one, into a number whose quotients are exact."""
    if isinstance(number, Fraction | float):
        return number
    return Fraction(number) if isinstance(number, int) else number * TRUE


def whole_between(low: Any, high: Any) -> Value:
    """Return what is known of a count, such as a dimension, from its bounds."""
    return _between(exactly(low), exactly(high), is_whole=True)


def _between(low: Number, high: Number, is_whole: bool = False) -> Value:
    return low if low == high else Interval(low, high, is_whole)


def _ends(value: Value) -> tuple[Number, Number]:
    return (value.low, value.high) if isinstance(value, Interval) else (value, value)


def _are_whole(*values: Value) -> bool:
    """Tell whether all are known to be whole or infinite. A stand-in is not asked, since that would split its n."""

    def is_whole(value: Value) -> bool:
        if isinstance(value, Interval):
            return value.is_whole
        return is_infinite(value) or (isinstance(value, Fraction) and value.denominator == 1)

    return all(map(is_whole, values))


def _may_be_infinite(value: Value) -> bool:
    return any(map(is_infinite, _ends(value)))


def _may_be_zero(value: Value) -> bool:
    return truth(value) is not True


def _has_interval(*values: Value) -> bool:
    return any(isinstance(value, Interval) for value in values)


def hull(*values: Value) -> Value:
    """Return the least interval that holds all of these values."""
    lows, highs = zip(*map(_ends, values))
    return _between(min(lows), max(highs), _are_whole(*values))


def truth(value: Value) -> bool | None:
    """Tell whether a value differs from 0. None says that its bounds leave that open."""
    if not isinstance(value, Interval):
        return bool(value != 0)
    return None if value.low <= 0 <= value.high else True


def from_truth(answer: bool | None) -> Value:
    if answer is None:
        return MAYBE
    return TRUE if answer else FALSE


def negated(answer: bool | None) -> bool | None:
    return None if answer is None else not answer


def all_true(answers: Iterable[bool | None]) -> bool | None:
    """One false answer decides, even if others are open. None after it is asked for."""
    result: bool | None = True
    for answer in answers:
        if answer is False:
            return False
        if answer is None:
            result = None
    return result


def if_true(value: Interval) -> Value:
    """Return what is known of a value, given that it is not 0."""
    if value.is_whole and value.low == 0:
        return _between(TRUE, value.high, is_whole=True)
    return value


def equal(left: Value, right: Value) -> bool | None:
    if not isinstance(left, Interval):
        left, right = right, left
    if not isinstance(left, Interval):
        return bool(left == right)
    low, high = _ends(right)
    if high < left.low or left.high < low:
        return False
    is_fractional = not isinstance(right, Interval) and not is_infinite(right) and right % 1 != 0
    return False if left.is_whole and is_fractional else None


def _less(left: Value, right: Value) -> bool | None:
    left_low, left_high = _ends(left)
    right_low, right_high = _ends(right)
    if left_high < right_low:
        return True
    return False if left_low >= right_high else None


COMPARISONS: dict[type, Callable[[Value, Value], bool | None]] = {
    ast.Eq: equal,
    ast.NotEq: lambda left, right: negated(equal(left, right)),
    ast.Lt: _less,
    ast.LtE: lambda left, right: negated(_less(right, left)),
    ast.Gt: lambda left, right: _less(right, left),
    ast.GtE: lambda left, right: negated(_less(left, right)),
}


def negative(value: Value) -> Value:
    return Interval(-value.high, -value.low, value.is_whole) if isinstance(value, Interval) else -value


def _rounded(rounding: Callable[[Any], Any], value: Value) -> Value:
    if isinstance(value, Interval):
        return whole_between(_rounded(rounding, value.low), _rounded(rounding, value.high))
    return value if is_infinite(value) else exactly(rounding(value))


def _extreme(choose: Callable[..., Any], *values: Value) -> Value:
    if not _has_interval(*values):
        return choose(values)
    lows, highs = zip(*map(_ends, values))
    return _between(choose(lows), choose(highs), _are_whole(*values))


def _absolute(value: Value) -> Value:
    return _extreme(max, FALSE, value, negative(value))


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "floor": partial(_rounded, math.floor),
    "ceil": partial(_rounded, math.ceil),
    "abs": _absolute,
    "min": partial(_extreme, min),
    "max": partial(_extreme, max),
}


def _sum(left: Number, right: Number) -> Number:
    if is_infinite(left) and is_infinite(right) and left != right:
        raise NoValue("it subtracts infinity from infinity")
    if is_infinite(left):
        return left
    return right if is_infinite(right) else left + right


def _product(left: Number, right: Number) -> Number:
    if not (is_infinite(left) or is_infinite(right)):
        return left * right
    if left == 0 or right == 0:
        raise NoValue("it multiplies infinity by zero")
    return math.inf if (left > 0) == (right > 0) else -math.inf


def _quotient(left: Number, right: Number) -> Number:
    if right == 0:
        raise NoValue("it divides by zero")
    if is_infinite(left) and is_infinite(right):
        raise NoValue("it divides infinity by infinity")
    if is_infinite(left):
        return _product(left, right)
    return FALSE if is_infinite(right) else left / right


def _power(base: Number, exponent: Number) -> Number:
    if is_infinite(base) or is_infinite(exponent):
        return _infinite_power(base, exponent)
    if exponent % 1 != 0:
        raise NoValue("an exponent is no whole number")
    if exponent < 0:
        return _quotient(TRUE, _power(base, -exponent))
    if isinstance(base, Fraction) and abs(base) == 1:
        exponent = exponent % 2
    whole_exponent = operator.index(math.floor(exponent))
    # A huge power is refused before it is computed.
    if isinstance(base, Fraction) and whole_exponent * (_bits(base) - 1) > MOST_BITS:
        raise TooLarge("a power is too large")
    return exactly(base**whole_exponent)


def _infinite_power(base: Number, exponent: Number) -> Number:
    if base < 0 or (base == 0 and exponent < 0):
        raise NoValue("it has a power with infinity that is not defined")
    if base == 1 or exponent == 0:
        return TRUE
    return math.inf if (base > 1) == (exponent > 0) else FALSE


def _at_corners(operation: Callable[[Number, Number], Number], left: Value, right: Value, is_whole: bool) -> Value:
    """Apply an operation that is monotone in each operand, and so has its extremes at the ends of their intervals.

    The caller sees to it that the operation is defined between the ends, and says whether its result is whole.
    """
    if not _has_interval(left, right):
        return bounded(operation(left, right))
    try:
        corners = [bounded(operation(one, other)) for one in _ends(left) for other in _ends(right)]
    except NoValue as reason:
        raise MayHaveNoValue(*reason.args) from None
    return _between(min(corners), max(corners), is_whole)


def _add(left: Value, right: Value) -> Value:
    return _at_corners(_sum, left, right, _are_whole(left, right))


def _multiply(left: Value, right: Value) -> Value:
    for one, other in ((left, right), (right, left)):
        if isinstance(one, Interval) and _may_be_infinite(other) and _may_be_zero(one):
            raise MayHaveNoValue("it may multiply infinity by zero")
    return _at_corners(_product, left, right, _are_whole(left, right))


def _divide(left: Value, right: Value) -> Value:
    if truth(right) is None:
        raise MayHaveNoValue("it may divide by zero")
    return _at_corners(_quotient, left, right, is_whole=False)


def _floor_divide(left: Value, right: Value) -> Value:
    return _rounded(math.floor, _divide(left, right))


def _remainder(left: Value, right: Value) -> Value:
    if _may_be_infinite(left) or _may_be_infinite(right):
        fault = MayHaveNoValue if _has_interval(left, right) else NoValue
        raise fault("it takes a remainder with infinity")
    times = _floor_divide(left, right)
    if isinstance(times, Interval):
        low, high = _ends(hull(FALSE, right))
        return _between(low, high, _are_whole(left, right))
    return _add(left, negative(_multiply(times, right)))


def _raise_to(base: Value, exponent: Value) -> Value:
    if not _has_interval(base, exponent):
        return bounded(_power(base, exponent))
    least_base, _ = _ends(base)
    least_exponent, _ = _ends(exponent)
    may_divide_by_zero = least_exponent < 0 and _may_be_zero(base)
    may_have_no_sign = least_base < 0 and (is_infinite(least_base) or _may_be_infinite(exponent))
    if may_divide_by_zero or may_have_no_sign or not _are_whole(exponent):
        raise MayHaveNoValue("it has a power that may not be defined")
    if least_base < 0 or least_exponent < 0:
        return ANYTHING  # Such a power is not monotone.
    return _at_corners(_power, base, exponent, _are_whole(base))


OPERATORS: dict[type, Callable[[Value, Value], Value]] = {
    ast.Add: _add,
    ast.Sub: lambda left, right: _add(left, negative(right)),
    ast.Mult: _multiply,
    ast.Div: _divide,
    ast.FloorDiv: _floor_divide,
    ast.Mod: _remainder,
    ast.Pow: _raise_to,
}


def bounded(number: Number) -> Number:
    """Return a number, unless it is so large that computing with it would be slow."""
    if isinstance(number, Fraction) and _bits(number) > MOST_BITS:
        raise TooLarge("a number in it is too large")
    return number


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def as_text(value: Value) -> str:
    """Write a value for people: ∞ for infinity, and a..b for bounds.

    >>> as_text(Fraction(5, 2)), as_text(whole_between(2, math.inf))
    ('5/2', '2..∞')
    """
    if isinstance(value, Interval):
        return f"{as_text(value.low)}..{as_text(value.high)}"
    if is_infinite(value):
        return "∞" if value > 0 else "-∞"
    return spell(value)


def as_json(value: Value) -> Any:
    """Write a value for programs: null for infinity, and an object for bounds."""
    if isinstance(value, Interval):
        return {"lower": as_json(value.low), "upper": as_json(value.high)}
    return None if is_infinite(value) else approximate(value)
