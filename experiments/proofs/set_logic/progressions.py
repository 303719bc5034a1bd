"""Run a Python function of n on all n at once, by symbolic execution over arithmetic progressions.

The function is given a `SymbolicNumber`, which stands for every n of a progression. Sums, multiples and rounded
quotients of it are linear along the progression, and are computed as such. At a comparison or a remainder, the answer
may differ between members. Then the progression is split, by size or into residue classes, and the function starts
again on each part. So a call that returns has taken the path that it takes for every member of its progression.
Whatever is not linear raises `NotRegular`.

That argument needs a function that is pure and cannot tell a symbolic number from an integer by other means.
The caller must first pass a user's function through `safe_code.require_safe`.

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

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import check_time
from experiments.proofs.set_logic.safe_code import KnownSafe

T = TypeVar("T")
Rational = int | Fraction

_MOST_PROGRESSIONS = 5000
_LARGEST_FLOAT_OPERAND = 1000
_LARGEST_FLOAT_START = 10**10
"""Within these two limits, a `_FloatQuotient` is rounded and compared as its exact value is, for all n up to 10^9."""


class Progression(NamedTuple):
    """The numbers first + step * t for 0 <= t < length. The length may be infinite."""

    first: int
    step: int
    length: float

    def cut(self, at: int) -> list[Progression]:
        """Split it into its first `at` members and the rest."""
        rest = Progression(self.first + at * self.step, self.step, self.length - at)
        return [self._replace(length=at), rest]

    def residue_classes(self, modulus: int) -> list[Progression]:
        """Split it by the remainder of t."""
        if modulus > _MOST_PROGRESSIONS:
            raise NotRegular("its period is too long")
        parts = []
        for t in range(int(min(modulus, self.length))):
            length = math.inf if self.length == math.inf else (self.length - t + modulus - 1) // modulus
            parts.append(Progression(self.first + t * self.step, modulus * self.step, length))
        return parts


class _Split(BaseException):
    """Unwinds a call whose path differs within its progression. The parts make up that progression."""

    def __init__(self, parts: list[Progression]) -> None:
        self.parts = parts


def by_progressions(function: Callable[[Any], T], first: int, last: int | None) -> Iterator[tuple[Progression, T]]:
    """Yield progressions that partition first..last, each with the function's value on it.

    They come in the order of their first members. `last` is None for a range without end.
    """
    length = math.inf if last is None else last - first + 1
    waiting = [Progression(first, 1, length)] if length > 0 else []
    calls = 0
    while waiting:
        check_time()
        calls += 1
        if calls > _MOST_PROGRESSIONS:
            raise NotRegular("it tells too many sizes apart")
        sizes = heapq.heappop(waiting)
        n = sizes.first if sizes.length == 1 else SymbolicNumber(sizes, sizes.first, sizes.step)
        try:
            value = function(n)
        except _Split as split:
            for part in split.parts:
                heapq.heappush(waiting, part)
        else:
            yield sizes, value


class _Comparable(KnownSafe):
    """Gives a stand-in for a number its six comparisons, by way of the sign of a difference."""

    def _minus(self, other: Any) -> Any:
        """Return the exact difference, as a number or a `SymbolicNumber`."""
        raise NotImplementedError

    def _compare(self, relation: Callable[[Any, Any], bool], other: Any) -> Any:
        if other is None:
            return NotImplemented
        if isinstance(other, float) and math.isinf(other):
            return relation(0, other)
        return relation(_representative(self._minus(other)), 0)

    def __lt__(self, other: Any) -> Any:
        return self._compare(operator.lt, other)

    def __le__(self, other: Any) -> Any:
        return self._compare(operator.le, other)

    def __gt__(self, other: Any) -> Any:
        return self._compare(operator.gt, other)

    def __ge__(self, other: Any) -> Any:
        return self._compare(operator.ge, other)

    def __eq__(self, other: Any) -> Any:
        return self._compare(operator.eq, other)

    def __ne__(self, other: Any) -> Any:
        return self._compare(operator.ne, other)

    def __bool__(self) -> bool:
        return bool(self != 0)


def _representative(value: Any) -> Any:
    """Return a plain number with the sign that the value has on its whole progression, which is split if need be."""
    if not isinstance(value, SymbolicNumber):
        return value
    zero_at = Fraction(-value.start, value.slope)
    if 0 <= zero_at <= value.sizes.length - 1:
        raise _Split(value.sizes.cut(max(1, math.ceil(zero_at))))
    return value.start


class SymbolicNumber(_Comparable):
    """The number start + slope * t, where t counts through a progression of sizes. The slope is never 0.

    `start` is the very value that the function computes for the first size, so it is an int or a Fraction as that is.
    """

    def __init__(self, sizes: Progression, start: Rational, slope: Rational) -> None:
        self.sizes = sizes
        self.start = start
        self.slope = slope

    def _line(self, start: Rational, slope: Rational) -> Any:
        return SymbolicNumber(self.sizes, start, slope) if slope else start

    def _minus(self, other: Any) -> Any:
        return self - other

    def _compare(self, relation: Callable[[Any, Any], bool], other: Any) -> Any:
        if isinstance(other, _FloatQuotient):
            return NotImplemented  # Python then asks the quotient.
        return super()._compare(relation, other)

    def __add__(self, other: Any) -> Any:
        if isinstance(other, SymbolicNumber):
            return self._line(self.start + other.start, self.slope + other.slope)
        return self._line(self.start + _rational(other), self.slope)

    def __mul__(self, other: Any) -> Any:
        factor = _rational(other)
        return self._line(self.start * factor, self.slope * factor)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __floor__(self) -> Any:
        """With a whole slope, all members have the same fractional part. Each residue class of t has a whole slope."""
        if self.slope.denominator > 1:
            raise _Split(self.sizes.residue_classes(self.slope.denominator))
        return self._line(math.floor(self.start), int(self.slope))

    def __ceil__(self) -> Any:
        return -math.floor(-self)

    def __floordiv__(self, other: Any) -> Any:
        return math.floor(self * Fraction(1, _rational(other)))

    def __mod__(self, other: Any) -> Any:
        return self - (self // other) * other

    def __truediv__(self, other: Any) -> Any:
        quotient = self * Fraction(1, _rational(other))
        if isinstance(self.start, Fraction) or isinstance(other, Fraction):
            return quotient
        too_steep = abs(int(self.slope)) > _LARGEST_FLOAT_OPERAND * self.sizes.step
        if too_steep or abs(self.start) > _LARGEST_FLOAT_START or abs(other) > _LARGEST_FLOAT_OPERAND:
            _refuse_floats()
        return _FloatQuotient(quotient)

    def __index__(self) -> NoReturn:
        """An actual number exists only for a single size, so a finite progression is taken apart one by one."""
        if self.sizes.length == math.inf:
            raise NotRegular("it needs n as an actual number")
        raise _Split(self.sizes.cut(1))

    __hash__ = __index__
    __repr__ = __index__


class _FloatQuotient(_Comparable):
    """The result of `/` on integers, which Python computes in floating point.

    Its error is far below the distance from a fraction with a small denominator to the next integer. So it can be
    moved by a small integer, rounded, and compared with integers, all as its exact value would be. Anything else could
    show the error, as in `math.floor(n / 49 * 49)`, and is refused. For n beyond the precision of floats, a proof
    speaks of the exact quotient.
    """

    def __init__(self, exact: SymbolicNumber) -> None:
        self._exact = exact

    def _minus(self, other: Any) -> Any:
        if not isinstance(other.start if isinstance(other, SymbolicNumber) else other, int):
            _refuse_floats()
        return self._exact - other

    def __add__(self, other: Any) -> _FloatQuotient:
        if not isinstance(other, int) or abs(other) > _LARGEST_FLOAT_OPERAND:
            _refuse_floats()
        return _FloatQuotient(self._exact + other)

    __radd__ = __add__

    def __neg__(self) -> _FloatQuotient:
        return _FloatQuotient(-self._exact)

    def __sub__(self, other: int) -> _FloatQuotient:
        return self + -other

    def __floor__(self) -> Any:
        return math.floor(self._exact)

    def __ceil__(self) -> Any:
        return math.ceil(self._exact)

    def _refuse(self, *_: object) -> NoReturn:
        _refuse_floats()

    __mul__ = __rmul__ = __truediv__ = __floordiv__ = __mod__ = __index__ = __hash__ = __repr__ = _refuse


def _refuse_floats() -> NoReturn:
    raise NotRegular("it computes with floating point, where // or a Fraction would be exact")


def _rational(value: Any) -> Rational:
    if not isinstance(value, int | Fraction):
        raise NotRegular("it is not linear in n, with exact coefficients")
    return value
