"""Run a Python function of n on all n at once.

The function is given a `Size`, which stands for an arithmetic progression. Whenever the function's path would differ
within the progression, at a comparison or a remainder, the progression is split and the function starts again. So
each result holds on a whole progression, and whatever a `Size` cannot do ends the attempt.

>>> [(sizes.first, sizes.step, odd) for sizes, odd in by_progressions(lambda n: n > 4 and n % 2 == 1, 3, None)]
[(3, 1, False), (4, 1, False), (5, 2, True), (6, 2, False)]
"""

from __future__ import annotations

import heapq
import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn, TypeVar

from experiments.claims.automata import NotRegular

T = TypeVar("T")

_MOST_PROGRESSIONS = 5000


class Progression(NamedTuple):
    """The numbers first + step * t, for t from 0 up to `length`, which may be infinite."""

    first: int
    step: int
    length: float

    def cut(self, at: int) -> list[Progression]:
        return [self._replace(length=at), Progression(self.first + at * self.step, self.step, self.length - at)]

    def residues(self, modulus: int) -> list[Progression]:
        if modulus > _MOST_PROGRESSIONS:
            raise NotRegular("its period is too long")
        lengths = (self.length if self.length == math.inf else -((t - self.length) // modulus) for t in range(modulus))
        return [Progression(self.first + t * self.step, modulus * self.step, n) for t, n in enumerate(lengths) if n > 0]


class _Split(BaseException):
    def __init__(self, parts: list[Progression]) -> None:
        self.parts = parts


def by_progressions(function: Callable[[Any], T], first: int, last: int | None) -> Iterator[tuple[Progression, T]]:
    """Yield progressions that make up the range, by their first members, each with the function's value on it."""
    waiting = [Progression(first, 1, math.inf if last is None else last - first + 1)]
    for _ in range(_MOST_PROGRESSIONS):
        if not waiting or (sizes := heapq.heappop(waiting)).length <= 0:
            return
        try:
            value = function(sizes.first if sizes.length == 1 else Size(sizes, sizes.first, sizes.step))
        except _Split as split:
            for part in split.parts:
                heapq.heappush(waiting, part)
        else:
            yield sizes, value
    raise NotRegular("it tells too many sizes apart")


def _comparison(relation: Callable[[Any, Any], bool]) -> Callable[[Size, Any], Any]:
    def compare(size: Size, other: Any) -> Any:
        if other is None:
            return NotImplemented
        return (
            relation(0, other) if isinstance(other, float) and math.isinf(other) else relation(_sign(size - other), 0)
        )

    return compare


def _sign(value: Any) -> Any:
    """Return a number with the sign that the value has on its whole progression."""
    if not isinstance(value, Size):
        return value
    zero = Fraction(-value.start, value.slope)
    if 0 <= zero <= value.sizes.length - 1:
        raise _Split(value.sizes.cut(max(1, math.ceil(zero))))
    return value.start


class Size:
    """The number start + slope * t, where t counts through a progression of sizes. The slope is never 0."""

    def __init__(self, sizes: Progression, start: int | Fraction, slope: int | Fraction) -> None:
        self.sizes, self.start, self.slope = sizes, start, slope

    def _line(self, start: int | Fraction, slope: int | Fraction) -> Any:
        return Size(self.sizes, start, slope) if slope else int(start) if start.denominator == 1 else start

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Size):
            return self._line(self.start + other.start, self.slope + other.slope)
        return self._line(self.start + _constant(other), self.slope)

    def __mul__(self, other: Any) -> Any:
        return self._line(self.start * _constant(other), self.slope * _constant(other))

    def __floor__(self) -> Any:
        if self.slope.denominator > 1:
            raise _Split(self.sizes.residues(self.slope.denominator))
        return self._line(math.floor(self.start), self.slope)

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * Fraction(1, _constant(other))

    def __floordiv__(self, other: Any) -> Any:
        return math.floor(self / other)

    def __mod__(self, other: Any) -> Any:
        return self - self // other * other

    def __ceil__(self) -> Any:
        return -math.floor(-self)

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return bool(_sign(self))

    def __index__(self) -> NoReturn:
        """Only a single size is an actual number."""
        if self.sizes.length == math.inf:
            raise NotRegular("it needs n as an actual number")
        raise _Split(self.sizes.cut(1))

    __radd__, __rmul__, __hash__, __repr__ = __add__, __mul__, __index__, __index__
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = map(_comparison, (operator.eq, operator.ne))


def _constant(value: Any) -> int | Fraction:
    if not isinstance(value, int | Fraction):
        raise NotRegular("it is not linear in n, with exact coefficients")
    return value
