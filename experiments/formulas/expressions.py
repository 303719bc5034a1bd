"""Formulas in n and k, in a part of Python's syntax. They are parsed and computed exactly, and never executed."""

import ast
import math
import operator
import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from kmetric_ilp.errors import InputError, excerpt

_MOST_CHARACTERS, _MOST_BITS = 4000, 4000
_ARITHMETIC: dict[type, Callable[[Fraction, Fraction], Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv, ast.Mod: operator.mod, ast.Pow: operator.pow,
}  # fmt: skip
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}  # fmt: skip
_RELATIONS: dict[type, Callable[[Any, Any], bool]] = {
    **_COMPARISONS, ast.In: lambda a, b: a in b, ast.NotIn: lambda a, b: a not in b,
}  # fmt: skip
_SIGNS: dict[type, Callable[[Fraction], Any]] = {ast.USub: operator.neg, ast.UAdd: operator.pos, ast.Not: operator.not_}
_ALLOWED = "n, k, whole numbers, + - * / // % **, comparisons, in, and, or, if ... else, floor, ceil, min and max"


class Expression:
    """A formula.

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
            return Fraction(self._value(self.tree, {"n": n, "k": k}))
        except ZeroDivisionError:
            raise self._error(f"it divides by zero at n = {n}") from None
        except RecursionError:
            raise self._error("it is nested too deeply") from None

    def _error(self, cause: str) -> InputError:
        return InputError(f"the expression {excerpt(self.text)}: {cause}")

    def _check(self, node: ast.expr) -> None:
        """Look at every branch, also those that no n takes."""
        parts: list[ast.expr] = []
        match node:
            case ast.Name("n" | "k"):
                pass
            case ast.Constant(value) if type(value) is int:
                pass
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                parts = [left, right]
            case ast.UnaryOp(op, operand) if type(op) in _SIGNS:
                parts = [operand]
            case ast.BoolOp(_, values) | ast.Call(ast.Name("min" | "max"), [_, _, *_] as values, []):
                parts = values
            case ast.Call(ast.Name("floor" | "ceil"), [argument], []):
                parts = [argument]
            case ast.IfExp(test, body, orelse):
                parts = [test, body, orelse]
            case ast.Compare(left, [ast.In() | ast.NotIn()], [ast.Tuple(values) | ast.List(values) | ast.Set(values)]):
                parts = [left, *values]
            case ast.Compare(left, ops, rest) if all(type(op) in _COMPARISONS for op in ops):
                parts = [left, *rest]
            case _:
                raise self._error(f"{excerpt(ast.unparse(node))} is not allowed; use {_ALLOWED}")
        for part in parts:
            self._check(part)

    def _value(self, node: ast.expr, names: dict[str, int]) -> Any:
        def value(part: ast.expr) -> Any:
            return self._value(part, names)

        match node:
            case ast.Name(name):
                return Fraction(names[name])
            case ast.Constant(int(number)):
                return self._bounded(Fraction(number))
            case ast.BinOp(left, op, right):
                a, b = value(left), value(right)
                if isinstance(op, ast.Pow) and b.denominator > 1:
                    raise self._error(f"at n = {names['n']} an exponent is no whole number")
                if isinstance(op, ast.Pow) and abs(b) * (_bits(a) - 1) > _MOST_BITS:
                    raise self._error(f"at n = {names['n']} a power is too large")
                return self._bounded(Fraction(_ARITHMETIC[type(op)](a, b)))
            case ast.UnaryOp(sign, operand):
                return Fraction(_SIGNS[type(sign)](value(operand)))
            case ast.BoolOp(op, [*others, last]):
                deciding = (one for one in map(value, others) if bool(one) == isinstance(op, ast.Or))
                return value(last) if (first := next(deciding, None)) is None else first
            case ast.Call(ast.Name(name), arguments):
                functions: dict[str, Any] = {"floor": math.floor, "ceil": math.ceil, "min": min, "max": max}
                return Fraction(functions[name](*map(value, arguments)))
            case ast.IfExp(test, body, orelse):
                return value(body if value(test) else orelse)
            case ast.Compare(left, ops, rest):
                values = [value(left), *map(value, rest)]
                return Fraction(all(_RELATIONS[type(op)](a, b) for op, a, b in zip(ops, values, values[1:])))
        assert isinstance(node, ast.Tuple | ast.List | ast.Set)
        return list(map(value, node.elts))

    def _bounded(self, number: Fraction) -> Fraction:
        if _bits(number) > _MOST_BITS:
            raise self._error("a number in it is too large")
        return number


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())
