"""Formulas in n and k, written in a part of Python's syntax.

A formula is a user's text, so it is never executed. Python's parser turns it into a syntax tree, every node of which
must be of a kind listed here. The tree is then evaluated in exact fractions, where true and false are 1 and 0. Limits
on the size of the text and of every number keep an evaluation quick.
"""

import ast
import math
import operator
import warnings
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any

from kmetric_ilp.errors import InputError, excerpt

_MOST_CHARACTERS = 4000
_MOST_BITS = 4000
_ARITHMETIC: dict[type, Callable[[Fraction, Fraction], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
}
COMPARISONS: dict[type, Callable[[Fraction, Fraction], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_UNARY: dict[type, Callable[[Fraction], Any]] = {ast.USub: operator.neg, ast.UAdd: operator.pos, ast.Not: operator.not_}
_FUNCTIONS: dict[str, Callable[..., Any]] = {"floor": math.floor, "ceil": math.ceil, "min": min, "max": max}
_ALLOWED = "n, k, whole numbers, + - * / // % **, comparisons, in, and, or, if ... else, floor, ceil, min and max"


class Expression:
    """A checked formula, which is called with n and k. A bad formula or an undefined value raises InputError.

    Attributes:
        text: The formula as it was written.
        tree: Its syntax tree.

    >>> Expression("5 if n % 6 in (1, 2) else ceil(2*n/5) + k")(n=9, k=1)
    Fraction(5, 1)
    """

    def __init__(self, text: str) -> None:
        self.text = str(text).strip()
        if len(self.text) > _MOST_CHARACTERS:
            raise self._error(f"it has more than {_MOST_CHARACTERS:,} characters")
        try:
            with warnings.catch_warnings(action="ignore"):
                self.tree = ast.parse(self.text, mode="eval").body
            self._check(self.tree)
        except InputError:
            raise
        except (SyntaxError, ValueError):
            raise self._error("this is no expression; write it as in Python, such as floor(2*n/3) + 1") from None
        except (RecursionError, MemoryError):
            raise self._error("it is nested too deeply") from None

    def __call__(self, n: int, k: int) -> Fraction:
        try:
            return self._value(self.tree, n, k)
        except ZeroDivisionError:
            raise self._error(f"it divides by zero at n = {n}") from None
        except RecursionError:
            raise self._error("it is nested too deeply") from None

    def _error(self, cause: str) -> InputError:
        return InputError(f"the expression {excerpt(self.text)}: {cause}")

    def _check(self, node: ast.expr) -> None:
        """Refuse any syntax that is not listed, even in a branch that no n takes."""
        parts: list[ast.expr] = []
        match node:
            case ast.Name("n" | "k"):
                pass
            case ast.Constant(value) if type(value) is int:
                pass
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                parts = [left, right]
            case ast.UnaryOp(op, operand) if type(op) in _UNARY:
                parts = [operand]
            case ast.BoolOp(_, values) | ast.Call(ast.Name("min" | "max"), [_, _, *_] as values, []):
                parts = values
            case ast.Call(ast.Name("floor" | "ceil"), [argument], []):
                parts = [argument]
            case ast.IfExp(test, body, orelse):
                parts = [test, body, orelse]
            case ast.Compare(left, [ast.In() | ast.NotIn()], [ast.Tuple(values) | ast.List(values) | ast.Set(values)]):
                parts = [left, *values]
            case ast.Compare(left, ops, rest) if all(type(op) in COMPARISONS for op in ops):
                parts = [left, *rest]
            case _:
                raise self._error(f"{excerpt(ast.unparse(node))} is not allowed; use {_ALLOWED}")
        for part in parts:
            self._check(part)

    def _value(self, node: ast.expr, n: int, k: int) -> Fraction:
        def value(part: ast.expr) -> Fraction:
            return self._value(part, n, k)

        match node:
            case ast.Name("n"):
                return Fraction(n)
            case ast.Name("k"):
                return Fraction(k)
            case ast.Constant(int(number)):
                return self._bounded(Fraction(number))
            case ast.BinOp(left, op, right):
                return self.arithmetic(op, value(left), value(right), n)
            case ast.UnaryOp(op, operand):
                return Fraction(_UNARY[type(op)](value(operand)))
            case ast.BoolOp(op, operands):
                # As in Python, `or` stops at the first true operand and `and` at the first false one.
                stops_at = isinstance(op, ast.Or)
                for result in map(value, operands):
                    if bool(result) == stops_at:
                        break
                return result
            case ast.Call(ast.Name(name), arguments):
                return Fraction(_FUNCTIONS[name](*map(value, arguments)))
            case ast.IfExp(test, body, orelse):
                return value(body if value(test) else orelse)
            case ast.Compare(left, [op], [ast.Tuple(members) | ast.List(members) | ast.Set(members)]):
                is_member = value(left) in [value(member) for member in members]
                return Fraction(is_member if isinstance(op, ast.In) else not is_member)
            case ast.Compare(left, ops, rest):
                neighbours = pairwise([value(left), *map(value, rest)])
                return Fraction(all(COMPARISONS[type(op)](*pair) for op, pair in zip(ops, neighbours)))
        raise self._error(f"{excerpt(ast.unparse(node))} has no value")

    def arithmetic(self, op: ast.operator, left: Fraction, right: Fraction, n: int) -> Fraction:
        """Apply one operator, within the limits on size. An error names this n."""
        if isinstance(op, ast.Pow):
            if right.denominator > 1:
                raise self._error(f"at n = {n} an exponent is no whole number")
            # A huge power is refused before it is computed.
            least_bits = abs(right) * (_bits(left) - 1)
            if least_bits > _MOST_BITS:
                raise self._error(f"at n = {n} a power is too large")
        return self._bounded(Fraction(_ARITHMETIC[type(op)](left, right)))

    def _bounded(self, number: Fraction) -> Fraction:
        if _bits(number) > _MOST_BITS:
            raise self._error("a number in it is too large")
        return number


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())
