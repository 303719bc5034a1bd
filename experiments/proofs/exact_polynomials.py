"""Polynomials with exact coefficients, and how long one keeps its sign at t = 0, 1, 2, and so on."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest


@dataclass(frozen=True)
class ExactPolynomial:
    """A polynomial in t.

    >>> square = ExactPolynomial.of(0, 1) * ExactPolynomial.of(0, 1)
    >>> (square - ExactPolynomial.of(10**18)).steady_sign_length()
    1000000000
    """

    coefficients: tuple[Fraction, ...]
    """From the constant upwards. The last is not 0, unless it is the only one."""

    @staticmethod
    def of(*coefficients: int | Fraction) -> ExactPolynomial:
        kept = list(coefficients)
        while len(kept) > 1 and kept[-1] == 0:
            kept.pop()
        return ExactPolynomial(tuple(map(Fraction, kept)))

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def is_constant(self) -> bool:
        return self.degree == 0

    @property
    def denominator(self) -> int:
        """The common denominator of the coefficients."""
        return math.lcm(*(coefficient.denominator for coefficient in self.coefficients))

    def __add__(self, other: ExactPolynomial) -> ExactPolynomial:
        return self.of(*(a + b for a, b in zip_longest(self.coefficients, other.coefficients, fillvalue=Fraction(0))))

    def __neg__(self) -> ExactPolynomial:
        return self.of(*(-coefficient for coefficient in self.coefficients))

    def __sub__(self, other: ExactPolynomial) -> ExactPolynomial:
        return self + -other

    def __mul__(self, other: ExactPolynomial) -> ExactPolynomial:
        product = [Fraction(0)] * (self.degree + other.degree + 1)
        for power, coefficient in enumerate(self.coefficients):
            for other_power, other_coefficient in enumerate(other.coefficients):
                product[power + other_power] += coefficient * other_coefficient
        return self.of(*product)

    def at(self, t: int) -> Fraction:
        return sum((coefficient * t**power for power, coefficient in enumerate(self.coefficients)), Fraction(0))

    def after(self, inner: ExactPolynomial) -> ExactPolynomial:
        """Return the polynomial that results from putting another one in the place of t."""
        result = self.of(0)
        for coefficient in reversed(self.coefficients):
            result = result * inner + self.of(coefficient)
        return result

    def sign_at(self, t: int) -> int:
        value = self.at(t)
        if value == 0:
            return 0
        return 1 if value > 0 else -1

    def steady_sign_length(self) -> int | None:
        """Return a positive number below which every t gives the sign that 0 gives, or None if all t do.

        The number may be smaller than it could be. The polynomial is monotone as long as its differences keep their
        sign, and only that stretch is searched, by bisection.
        """
        if self.is_constant:
            return None
        if self.degree == 1:
            constant, slope = self.coefficients
            root = -constant / slope
            return None if root < 0 else max(1, math.ceil(root))
        sign = self.sign_at(0)
        differences = self.after(self.of(1, 1)) - self
        end = differences.steady_sign_length()
        if end is None:
            if differences.sign_at(0) == sign:
                return None
            # It moves towards the other sign for ever, and a polynomial is unbounded.
            end = 1
            while self.sign_at(end) == sign:
                end *= 2
        elif self.sign_at(end) == sign:
            return end + 1
        last_steady = 0
        while end - last_steady > 1:
            middle = (last_steady + end) // 2
            if self.sign_at(middle) == sign:
                last_steady = middle
            else:
                end = middle
        return end
