"""Numbers that stand for a value at every n of an arithmetic progression. `progressions` runs functions on them.

With n = first + step * t, such a value is a polynomial in t. An operator gives the right polynomial for the whole
progression, or an answer that is right for all of its members, or else it ends the call by one of two exceptions.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from experiments.proofs.exact_polynomials import ExactPolynomial

HIGHEST_DEGREE = 8
_MOST_RESIDUES = 5000
"""A floor such as n // 10**6 would need more classes than this. The sizes are cut wherever it changes instead."""
_LARGEST_FLOAT_OPERAND = 1000
_LARGEST_FLOAT_START = 10**10
"""Within these two limits, a `_FloatQuotient` is rounded and compared as its exact value is, for all n up to 10^9."""


class KnownSafe:
    """The base of this package's own objects that claims may hold: stand-ins, and callables that are pure."""


class Progression(NamedTuple):
    """The numbers first + step * t for 0 <= t < length. The length may be infinite."""

    first: int
    step: int
    length: float

    def cut(self, at: int) -> list[Progression]:
        """Split it into its first `at` members and the rest."""
        rest = math.inf if self.length == math.inf else self.length - at
        return [self._replace(length=at), Progression(self.first + at * self.step, self.step, rest)]

    def residue_classes(self, modulus: int) -> list[Progression]:
        """Split it by the remainder of t."""
        parts = []
        for t in range(int(min(modulus, self.length))):
            length = math.inf if self.length == math.inf else (self.length - t + modulus - 1) // modulus
            parts.append(Progression(self.first + t * self.step, modulus * self.step, length))
        return parts


class Split(BaseException):
    """Unwinds a call whose path differs within its progression. The parts make up that progression."""

    def __init__(self, parts: list[Progression]) -> None:
        self.parts = parts


class NeedsOneSize(BaseException):
    """Unwinds a call that can only be made with an actual n. The message says why, as a clause after "since"."""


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
        difference = self._minus(other)
        return relation(difference.sign() if isinstance(difference, SymbolicNumber) else difference, 0)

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


class SymbolicNumber(_Comparable):
    """A polynomial in t that is not constant, where t counts through a progression of sizes.

    Attributes:
        sizes: The progression.
        polynomial: The value.
        is_int: Whether Python would compute the value as an int, and not as a Fraction. That decides what `/` does.
    """

    def __init__(self, sizes: Progression, polynomial: ExactPolynomial, is_int: bool) -> None:
        self.sizes = sizes
        self.polynomial = polynomial
        self.is_int = is_int

    @staticmethod
    def of(sizes: Progression) -> SymbolicNumber:
        """Return n itself."""
        return SymbolicNumber(sizes, ExactPolynomial.of(sizes.first, sizes.step), is_int=True)

    def _number(self, polynomial: ExactPolynomial, is_int: bool) -> Any:
        """A constant becomes the very number that Python would have."""
        if polynomial.degree > HIGHEST_DEGREE:
            _is_no_polynomial()
        if not polynomial.is_constant:
            return SymbolicNumber(self.sizes, polynomial, is_int)
        return int(polynomial.at(0)) if is_int else polynomial.at(0)

    def sign(self) -> int:
        """Return the sign that the value has on its whole progression, which is split if it might change."""
        steady = self.polynomial.steady_sign_length()
        if steady is not None and steady < self.sizes.length:
            raise Split(self.sizes.cut(steady))
        return self.polynomial.sign_at(0)

    def _minus(self, other: Any) -> Any:
        return self - other

    def _compare(self, relation: Callable[[Any, Any], bool], other: Any) -> Any:
        if isinstance(other, _FloatQuotient):
            return NotImplemented  # Python then asks the quotient.
        return super()._compare(relation, other)

    def __add__(self, other: Any) -> Any:
        return self._number(self.polynomial + _polynomial(other), self.is_int and _is_int(other))

    def __mul__(self, other: Any) -> Any:
        return self._number(self.polynomial * _polynomial(other), self.is_int and _is_int(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Any:
        return self._number(-self.polynomial, self.is_int)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def __floor__(self) -> Any:
        """If what the value gains over its first member has whole coefficients, all have the same fractional part."""
        start = self.polynomial.at(0)
        whole_start = math.floor(start)
        gain = self.polynomial - ExactPolynomial.of(start)
        if gain.denominator == 1:
            return self._number(gain + ExactPolynomial.of(whole_start), is_int=True)
        if gain.denominator <= _MOST_RESIDUES:
            # In each class t is a multiple of the denominator plus a constant, so the gain has whole coefficients.
            raise Split(self.sizes.residue_classes(gain.denominator))
        # These calls split the progression unless the value stays between the same two whole numbers.
        (self - whole_start).sign()
        (self - whole_start - 1).sign()
        return whole_start

    def __ceil__(self) -> Any:
        return -math.floor(-self)

    def __floordiv__(self, other: Any) -> Any:
        return math.floor(self * _reciprocal(other))

    def __mod__(self, other: Any) -> Any:
        return self - (self // other) * other

    def __truediv__(self, other: Any) -> Any:
        quotient = self * _reciprocal(other)
        if not (self.is_int and _is_int(other)):
            return quotient
        start, slope, *higher_terms = self.polynomial.coefficients
        too_steep = bool(higher_terms) or abs(slope) > _LARGEST_FLOAT_OPERAND * self.sizes.step
        if too_steep or abs(start) > _LARGEST_FLOAT_START or abs(other) > _LARGEST_FLOAT_OPERAND:
            _needs_floats()
        return _FloatQuotient(quotient)

    def __pow__(self, exponent: Any) -> Any:
        if not (isinstance(exponent, int) and 0 <= exponent <= HIGHEST_DEGREE):
            _is_no_polynomial()
        return math.prod([self] * exponent, start=1 if self.is_int else Fraction(1))

    def __rpow__(self, base: Any) -> Any:
        """A power of 1 or -1 depends only on the parity of its exponent. A negative exponent would give a float."""
        if not (isinstance(base, int) and abs(base) == 1 and self.is_int and self >= 0):
            _is_no_polynomial()
        return base ** (self % 2)

    def _divide_by_it(self, other: Any) -> NoReturn:
        _is_no_polynomial()

    __rtruediv__ = __rfloordiv__ = __rmod__ = _divide_by_it

    def __index__(self) -> NoReturn:
        raise NeedsOneSize("it needs n as an actual number")

    __hash__ = __index__
    __repr__ = __index__


class _FloatQuotient(_Comparable):
    """The result of `/` on integers, which Python computes in floating point.

    Its error is far below the distance from a fraction with a small denominator to the next integer. So it can be
    moved by a small integer, rounded, and compared with integers, all as its exact value would be. Anything else could
    show the error, as in `math.floor(n / 49 * 49)`, and is not followed. For n beyond the precision of floats, a proof
    speaks of the exact quotient.
    """

    def __init__(self, exact: SymbolicNumber) -> None:
        self._exact = exact

    def _minus(self, other: Any) -> Any:
        if not _is_int(other):
            _needs_floats()
        return self._exact - other

    def __add__(self, other: Any) -> _FloatQuotient:
        if not isinstance(other, int) or abs(other) > _LARGEST_FLOAT_OPERAND:
            _needs_floats()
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
        _needs_floats()

    __mul__ = __rmul__ = __truediv__ = __floordiv__ = __mod__ = __index__ = __hash__ = __repr__ = _refuse


def _needs_floats() -> NoReturn:
    raise NeedsOneSize("it computes with floating point, where // or a Fraction would be exact")


def _is_no_polynomial() -> NoReturn:
    raise NeedsOneSize(f"it is not made of polynomials in n, of degree at most {HIGHEST_DEGREE}, and constant divisors")


def _is_int(value: Any) -> bool:
    return value.is_int if isinstance(value, SymbolicNumber) else isinstance(value, int)


def _polynomial(value: Any) -> ExactPolynomial:
    if isinstance(value, SymbolicNumber):
        return value.polynomial
    if not isinstance(value, int | Fraction):
        _needs_floats()
    return ExactPolynomial.of(value)


def _reciprocal(divisor: Any) -> Fraction:
    polynomial = _polynomial(divisor)
    if not polynomial.is_constant:
        _is_no_polynomial()
    return 1 / polynomial.at(0)
