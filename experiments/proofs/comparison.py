"""Decide whether a formula equals a theorem's dimension for all n, and find the least n at which it does not.

The sizes are kept as arithmetic progressions, n = first + step * t. On one progression the formula is evaluated with
polynomials in t in place of numbers. That is exact as long as each comparison has one outcome on the whole progression,
and each floor or ceiling is itself a polynomial there. Where this fails the progression is split, by size or into
residue classes, and the parts wait their turn. A progression is done when the two polynomials are the same.

The progression with the least first member always goes next, and that member is compared as a plain number. Every
smaller n is done by then, so the first difference that is met is the least. What is no polynomial, such as 2**n, is
compared one n at a time. So is a polynomial of very high degree. That can refute a formula, but proves it only where
finitely many n are left. After a fixed amount of work the formula is refused.
"""

import ast
import heapq
import math
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from experiments.language.expressions import COMPARISONS, Expression
from experiments.proofs.exact_polynomials import ExactPolynomial
from experiments.proofs.theorem import Theorem
from kmetric_ilp.errors import InputError, excerpt

_MOST_PROGRESSIONS = 20_000
_MOST_RESIDUES = 5000
"""A floor such as n // 10**6 would need more classes than this. The sizes are cut wherever it changes instead."""
_HIGHEST_DEGREE = 8


class _SizeProgression(NamedTuple):
    """The numbers first + step * t, for t from 0 up to but excluding `length`. A length of None has no end."""

    first: int
    step: int
    length: int | None

    def cut(self, count: int) -> list["_SizeProgression"]:
        rest = None if self.length is None else self.length - count
        return [self._replace(length=count), _SizeProgression(self.first + count * self.step, self.step, rest)]

    def classes(self, modulus: int) -> list["_SizeProgression"]:
        parts = []
        for t in range(modulus):
            length = None if self.length is None else (self.length - t + modulus - 1) // modulus
            if length != 0:
                parts.append(_SizeProgression(self.first + t * self.step, modulus * self.step, length))
        return parts


class _MustSplit(Exception):
    """The formula is not one polynomial on the progression. The parts make up that progression."""

    def __init__(self, parts: list[_SizeProgression]) -> None:
        self.parts = parts


def first_difference(formula: Expression, k: int, theorem: Theorem, least: int) -> int | None:
    """Return the least n at which the formula is not the dimension, or None if there is none.

    Only those n count that are at least `least`, and at least the theorem's start.

    Raises:
        InputError: If the formula has no value at some n before any difference, or if it cannot be decided.
    """
    # The classes come in increasing order, so the list is a heap already.
    waiting = _SizeProgression(max(least, theorem.start), 1, None).classes(theorem.period)
    made = len(waiting)
    while waiting:
        sizes = heapq.heappop(waiting)
        if formula(sizes.first, k) != theorem.at(sizes.first):
            return sizes.first
        parts = [] if sizes.length == 1 else _parts_in_doubt(formula, k, theorem, sizes)
        made += len(parts)
        if made > _MOST_PROGRESSIONS:
            raise InputError(
                f"the expression {excerpt(formula.text)} cannot be decided for all n, though it holds for "
                f"n < {sizes.first}; write it with polynomials, and divide only by constants. "
                f"Their degree may be at most {_HIGHEST_DEGREE}"
            )
        for part in parts:
            heapq.heappush(waiting, part)
    return None


def _parts_in_doubt(formula: Expression, k: int, theorem: Theorem, sizes: _SizeProgression) -> list[_SizeProgression]:
    """Return nothing if the formula holds on a progression, given that it does at its first member."""
    evaluation = _SymbolicEvaluation(formula, k, sizes)
    # The theorem's polynomial is in n. Putting first + step * t in the place of n makes it one in t.
    dimension = ExactPolynomial.of(*theorem.polynomials[sizes.first % theorem.period]).after(evaluation.n)
    try:
        # `sign` is called for its exception. The difference starts at 0, so it has one sign only if it stays 0.
        evaluation.sign(evaluation.value(formula.tree) - dimension)
    except _MustSplit as split:
        return split.parts
    return []


class _SymbolicEvaluation:
    """Evaluates a formula on a whole progression, as `Expression` does at one n, or raises `_MustSplit`."""

    def __init__(self, formula: Expression, k: int, sizes: _SizeProgression) -> None:
        self._formula = formula
        self._k = k
        self._sizes = sizes
        self.n = ExactPolynomial.of(sizes.first, sizes.step)

    def value(self, node: ast.expr) -> ExactPolynomial:
        match node:
            case ast.Name("n"):
                return self.n
            case ast.Name("k"):
                return ExactPolynomial.of(self._k)
            case ast.Constant(int(number)):
                return ExactPolynomial.of(number)
            case ast.BinOp(left, op, right):
                return self._arithmetic(self.value(left), op, self.value(right))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.value(operand)
            case ast.UnaryOp(ast.USub(), operand):
                return -self.value(operand)
            case ast.UnaryOp(ast.Not(), operand):
                return ExactPolynomial.of(self.sign(self.value(operand)) == 0)
            case ast.BoolOp(op, operands):
                for operand in operands[:-1]:
                    result = self.value(operand)
                    if (self.sign(result) != 0) == isinstance(op, ast.Or):
                        return result
                return self.value(operands[-1])
            case ast.Call(ast.Name("floor"), [argument]):
                return self._floor(self.value(argument))
            case ast.Call(ast.Name("ceil"), [argument]):
                return -self._floor(-self.value(argument))
            case ast.Call(ast.Name("min" | "max" as name), arguments):
                best, *others = map(self.value, arguments)
                for other in others:
                    if self.sign(other - best) == (-1 if name == "min" else 1):
                        best = other
                return best
            case ast.IfExp(test, body, orelse):
                return self.value(body if self.sign(self.value(test)) else orelse)
            case ast.Compare(left, [op], [ast.Tuple(members) | ast.List(members) | ast.Set(members)]):
                signs = [self.sign(self.value(left) - self.value(member)) for member in members]
                return ExactPolynomial.of((0 in signs) == isinstance(op, ast.In))
            case ast.Compare(left, ops, rest):
                signs = [self.sign(one - other) for one, other in pairwise(map(self.value, [left, *rest]))]
                outcomes = (COMPARISONS[type(op)](Fraction(sign), Fraction(0)) for op, sign in zip(ops, signs))
                return ExactPolynomial.of(all(outcomes))
        raise self._one_at_a_time()

    def sign(self, value: ExactPolynomial) -> int:
        """Return the sign that a value has on the whole progression. Raise `_MustSplit` if it might change."""
        # The sign is that at t = 0 for all t below this number, or for all t if it is None.
        steady = value.steady_sign_length()
        length = self._sizes.length
        if steady is not None and (length is None or steady < length):
            raise _MustSplit(self._sizes.cut(steady))
        return value.sign_at(0)

    def _one_at_a_time(self) -> _MustSplit:
        return _MustSplit(self._sizes.cut(1))

    def _arithmetic(self, left: ExactPolynomial, op: ast.operator, right: ExactPolynomial) -> ExactPolynomial:
        if left.is_constant and right.is_constant:
            return ExactPolynomial.of(self._formula.arithmetic(op, left.at(0), right.at(0), self._sizes.first))
        match op:
            case ast.Add():
                return left + right
            case ast.Sub():
                return left - right
            case ast.Mult() if left.degree + right.degree <= _HIGHEST_DEGREE:
                return left * right
            case ast.Pow():
                return self._power(left, right)
            case ast.Div() | ast.FloorDiv() | ast.Mod() if right.is_constant:
                # The divisor is not 0, since the formula has a value at the progression's first member.
                quotient = left * ExactPolynomial.of(1 / right.at(0))
                if isinstance(op, ast.Div):
                    return quotient
                whole = self._floor(quotient)
                return whole if isinstance(op, ast.FloorDiv) else left - whole * right
        raise self._one_at_a_time()

    def _power(self, base: ExactPolynomial, exponent: ExactPolynomial) -> ExactPolynomial:
        if exponent.is_constant and 0 <= exponent.at(0) * base.degree <= _HIGHEST_DEGREE:
            return math.prod([base] * int(exponent.at(0)), start=ExactPolynomial.of(1))
        if base.is_constant and abs(base.at(0)) == 1:
            # A power of 1 or -1 depends only on the parity of its exponent.
            parity = self._arithmetic(exponent, ast.Mod(), ExactPolynomial.of(2))
            if parity.is_constant:
                return self._arithmetic(base, ast.Pow(), parity)
        raise self._one_at_a_time()

    def _floor(self, value: ExactPolynomial) -> ExactPolynomial:
        start = ExactPolynomial.of(value.at(0))
        whole_start = ExactPolynomial.of(math.floor(value.at(0)))
        growth = value - start
        if growth.denominator == 1:
            return whole_start + growth
        if growth.denominator <= _MOST_RESIDUES:
            # In each class t is a multiple of the denominator plus a constant, so the growth has whole coefficients.
            raise _MustSplit(self._sizes.classes(growth.denominator))
        # These calls raise `_MustSplit` unless the value stays between the same two whole numbers.
        self.sign(value - whole_start)
        self.sign(value - whole_start - ExactPolynomial.of(1))
        return whole_start
