"""Expressions, written in a part of Python's syntax.

An expression is a user's text, so it is never executed. Python's parser turns it into a syntax tree, every node of
which must be of a kind listed here. The tree is then evaluated by `arithmetic`. Limits on the size of the text and of
every number keep an evaluation quick.
"""

import ast
import math
import warnings
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise

from experiments.language import arithmetic
from experiments.language.arithmetic import COMPARISONS, FUNCTIONS, OPERATORS, NoValue, Value, from_truth, truth
from experiments.language.invariants import INVARIANTS
from kmetric_ilp.errors import InputError, excerpt

PARAMETERS = ("n", "m", "k")
DIMENSION = "dim"
_INFINITY = "inf"
_MOST_CHARACTERS = 4000
_ALLOWED = (
    f"{', '.join([*PARAMETERS, DIMENSION, *INVARIANTS, _INFINITY])}, whole numbers, + - * / // % **, comparisons, "
    f"in, and, or, not, if ... else, {', '.join(FUNCTIONS)}"
)

Variable = ast.Name | ast.Call
"""The node of a parameter or a quantity. Only a dimension with arguments is a call."""


class Expression:
    """A checked expression. A formula is called with its parameters. What is bad or undefined raises InputError.

    Attributes:
        text: The expression as it was written.
        tree: Its syntax tree.
        uses: The nodes of its parameters and quantities, from left to right.

    >>> Expression("5 if n % 6 in (1, 2) else ceil(2*n/5) + k")(n=9, k=1)
    Fraction(5, 1)
    """

    def __init__(self, text: str) -> None:
        self.text = str(text).strip()
        if len(self.text) > _MOST_CHARACTERS:
            raise self.error(f"it has more than {_MOST_CHARACTERS:,} characters")
        try:
            self.tree = syntax_tree(self.text)
            self.uses = list(self._checked_uses(self.tree))
        except InputError:
            raise
        except (SyntaxError, ValueError):
            examples = "floor(2*n/3) + 1 or dim == 3"
            raise self.error(f"this is no expression; write it as in Python, such as {examples}") from None
        except (RecursionError, MemoryError):
            raise self.error("it is nested too deeply") from None

    @property
    def variables(self) -> set[str]:
        """The names of its parameters and quantities, as the parser reads them: an italic letter is the plain one."""
        return {name_of(node) for node in self.uses}

    def __call__(self, n: int, k: int, m: int | None = None) -> Fraction:
        """Return a formula's value."""
        parameters = {"n": n, "k": k, "m": m}

        def parameter(node: Variable) -> Fraction:
            value = parameters.get(name_of(node))
            if value is None:
                raise self.error(f"{name_of(node)} has no value here")
            return Fraction(value)

        try:
            value = self.value(parameter)
        except NoValue as reason:
            raise self.error(f"{reason} at n = {n}") from None
        if not isinstance(value, Fraction):
            raise self.error(f"it is infinite at n = {n}")
        return value

    def value(self, look_up: Callable[[Variable], Value], part: ast.expr | None = None) -> Value:
        """Evaluate the tree, or a part of it. `look_up` gives each variable's value. This may raise `NoValue`."""
        try:
            return _Evaluation(look_up).value(part or self.tree)
        except RecursionError:
            raise self.error("it is nested too deeply") from None

    def source(self, part: ast.expr) -> str:
        """Return a part of the tree as it was written, on one line."""
        return " ".join((ast.get_source_segment(self.text, part) or ast.unparse(part)).split())

    def error(self, cause: str) -> InputError:
        return InputError(f"the expression {excerpt(self.text)}: {cause}")

    def _checked_uses(self, node: ast.expr) -> Iterator[Variable]:
        """Refuse any syntax that is not listed, even in a branch that no n takes.

        A dimension's arguments are left to `statements`, which knows what they mean.
        """
        parts: list[ast.expr] = []
        match node:
            case ast.Name(name) if name in (*PARAMETERS, DIMENSION, *INVARIANTS):
                yield node
            case ast.Call(ast.Name(name)) if name == DIMENSION:
                yield node
            case ast.Name(name) if name == _INFINITY:
                pass
            case ast.Constant(value) if type(value) is int:
                pass
            case ast.BinOp(left, op, right) if type(op) in OPERATORS:
                parts = [left, right]
            case ast.UnaryOp(ast.USub() | ast.UAdd() | ast.Not(), operand):
                parts = [operand]
            case ast.BoolOp(_, values) | ast.Call(ast.Name("min" | "max"), [_, _, *_] as values, []):
                parts = values
            case ast.Call(ast.Name("floor" | "ceil" | "abs"), [argument], []):
                parts = [argument]
            case ast.IfExp(test, body, orelse):
                parts = [body, test, orelse]
            case ast.Compare(left, [ast.In() | ast.NotIn()], [ast.Tuple(values) | ast.List(values) | ast.Set(values)]):
                parts = [left, *values]
            case ast.Compare(left, ops, rest) if all(type(op) in COMPARISONS for op in ops):
                parts = [left, *rest]
            case _:
                raise self.error(f"{excerpt(ast.unparse(node))} is not allowed; use {_ALLOWED}")
        for part in parts:
            yield from self._checked_uses(part)


def syntax_tree(text: str) -> ast.expr:
    """Parse a text without checking it. The parser's own errors pass."""
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(text, mode="eval").body


def name_of(variable: Variable) -> str:
    return variable.id if isinstance(variable, ast.Name) else DIMENSION


class _Evaluation:
    """Walks a checked tree. As in Python, an operand is left alone once the others have decided the result."""

    def __init__(self, look_up: Callable[[Variable], Value]) -> None:
        self._look_up = look_up

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Name(name):
                return math.inf if name == _INFINITY else self._look_up(node)
            case ast.Constant(int(number)):
                return arithmetic.bounded(Fraction(number))
            case ast.BinOp(left, op, right):
                return OPERATORS[type(op)](self.value(left), self.value(right))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.value(operand)
            case ast.UnaryOp(ast.USub(), operand):
                return arithmetic.negative(self.value(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return from_truth(arithmetic.negated(truth(self.value(operand))))
            case ast.BoolOp(op, operands):
                return self._connected(operands, stops_at=isinstance(op, ast.Or))
            case ast.Call(ast.Name(name), arguments):
                return self._look_up(node) if name == DIMENSION else FUNCTIONS[name](*map(self.value, arguments))
            case ast.IfExp(test, body, orelse):
                is_met = truth(self.value(test))
                if is_met is None:
                    return arithmetic.hull(self.value(body), self.value(orelse))
                return self.value(body if is_met else orelse)
            case ast.Compare(left, [op], [ast.Tuple(members) | ast.List(members) | ast.Set(members)]):
                sought = self.value(left)
                values = [self.value(member) for member in members]
                is_absent = arithmetic.all_true(COMPARISONS[ast.NotEq](sought, value) for value in values)
                return from_truth(arithmetic.negated(is_absent) if isinstance(op, ast.In) else is_absent)
            case ast.Compare(left, ops, rest):
                neighbours = pairwise(map(self.value, [left, *rest]))
                answers = (COMPARISONS[type(op)](*pair) for op, pair in zip(ops, neighbours))
                return from_truth(arithmetic.all_true(answers))
        raise AssertionError(f"{ast.unparse(node)} was not checked")

    def _connected(self, operands: list[ast.expr], stops_at: bool) -> Value:
        """`or` gives its first true operand, `and` its first false one, and both give the last if there is none."""
        possible = []
        for operand in operands[:-1]:
            result = self.value(operand)
            answer = truth(result)
            if answer is None:
                possible.append(arithmetic.if_true(result) if stops_at else arithmetic.FALSE)
            elif answer == stops_at:
                break
        else:
            result = self.value(operands[-1])
        return arithmetic.hull(result, *possible) if possible else result
