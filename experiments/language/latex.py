"""Write an expression as LaTeX, with brackets only where they are needed. Cases need the package amsmath."""

import ast
from enum import IntEnum, auto
from typing import NamedTuple

from experiments.language.expressions import DIMENSION, PARAMETERS
from experiments.language.statements import Statement
from kmetric_ilp.for_experiments import latex_text

_SYMBOLS = {
    ast.Add: "+", ast.Sub: "-", ast.And: r"\text{ and }", ast.Or: r"\text{ or }", ast.Eq: "=",
    ast.NotEq: r"\ne", ast.Lt: "<", ast.LtE: r"\le", ast.Gt: ">", ast.GtE: r"\ge", ast.In: r"\in",
    ast.NotIn: r"\notin", ast.USub: "-", ast.UAdd: "+", ast.Not: r"\neg ",
}  # fmt: skip


class _Binding(IntEnum):
    """How tightly a kind of term holds together, from the loosest to the tightest."""

    LOGIC = auto()
    RELATION = auto()
    SUM = auto()
    REMAINDER = auto()
    PRODUCT = auto()
    ATOM = auto()


class _Typeset(NamedTuple):
    text: str
    binding: _Binding


def latex(node: ast.expr) -> str:
    r"""Write the tree of an `Expression`, or a part of one.

    >>> print(latex(ast.parse("floor((2*n + 2)/5) - 1", mode="eval").body))
    \left\lfloor \frac{2n + 2}{5} \right\rfloor - 1
    """
    return _typeset(node).text


def statement_latex(statement: Statement) -> str:
    r"""Write a statement with its condition.

    >>> print(statement_latex(Statement("dim(k=2, model='nl') > leaves", where="n > 2")))
    \mathrm{dim}_{k=2,\,\text{nl}} > \mathrm{leaves} \quad \text{if } n > 2
    """
    text = latex(statement.test.tree)
    if statement.is_implicit:
        is_a_number = not isinstance(statement.test.tree, ast.Compare | ast.BoolOp)
        text = rf"{_word(DIMENSION)} = {text if is_a_number else _operand(statement.test.tree, _Binding.SUM)}"
    return text if statement.where is None else rf"{text} \quad \text{{if }} {latex(statement.where.tree)}"


def _word(name: str) -> str:
    return r"\infty " if name == "inf" else r"\mathrm{" + name.replace("_", r"\_") + "}"


def _subscript(argument: ast.keyword) -> str:
    """Write an argument of `dim`. The statement has checked that a word is the name of a model or a variant."""
    value = argument.value
    if argument.arg in ("model", "variant"):
        return rf"\text{{{latex_text(str(value.value) if isinstance(value, ast.Constant) else ast.unparse(value))}}}"
    is_unlimited = isinstance(value, ast.Constant) and not isinstance(value.value, int)
    return ("k=" if argument.arg == "k" else r"d \le ") + (_word("inf") if is_unlimited else latex(value))


def _operand(node: ast.expr, least: _Binding) -> str:
    """Write a term, in brackets if it binds less tightly than its place requires."""
    term = _typeset(node)
    if term.binding >= least:
        return term.text
    return rf"\left({term.text}\right)"


def _typeset(node: ast.expr) -> _Typeset:
    match node:
        case ast.Name(name) if name not in PARAMETERS:
            return _Typeset(_word(name), _Binding.ATOM)
        case ast.Call(ast.Name(name), [], arguments) if name == DIMENSION:
            subscript = r",\,".join(map(_subscript, arguments))
            return _Typeset(f"{_word(name)}_{{{subscript}}}", _Binding.ATOM)
        case ast.Call(ast.Name("abs"), [argument]):
            return _Typeset(rf"\left| {latex(argument)} \right|", _Binding.ATOM)
        case ast.Name() | ast.Constant():
            return _Typeset(ast.unparse(node), _Binding.ATOM)
        case ast.BinOp(left, op, right):
            return _arithmetic(left, op, right)
        case ast.UnaryOp(sign, operand):
            return _Typeset(_SYMBOLS[type(sign)] + _operand(operand, _Binding.PRODUCT), _Binding.SUM)
        case ast.BoolOp(connective, values):
            operands = [_operand(value, _Binding.RELATION) for value in values]
            return _Typeset(_SYMBOLS[type(connective)].join(operands), _Binding.LOGIC)
        case ast.Compare(left, relations, rest):
            text = _operand(left, _Binding.SUM)
            for relation, right in zip(relations, rest):
                text += f" {_SYMBOLS[type(relation)]} {_operand(right, _Binding.SUM)}"
            return _Typeset(text, _Binding.RELATION)
        case ast.Call(ast.Name("floor" | "ceil" as name), [argument]):
            return _Typeset(rf"\left\l{name} {latex(argument)} \right\r{name}", _Binding.ATOM)
        case ast.Call(ast.Name("min" | "max" as name), arguments):
            return _Typeset(rf"\{name}\left({', '.join(map(latex, arguments))}\right)", _Binding.ATOM)
        case ast.Tuple(values) | ast.List(values) | ast.Set(values):
            return _Typeset(rf"\{{{', '.join(map(latex, values))}\}}", _Binding.ATOM)
        case ast.IfExp():
            return _Typeset(_cases(node), _Binding.LOGIC)
    raise ValueError(f"{ast.unparse(node)} is not part of a formula")


def _arithmetic(left: ast.expr, op: ast.operator, right: ast.expr) -> _Typeset:
    match op:
        case ast.Div():
            return _Typeset(_fraction(left, right), _Binding.PRODUCT)
        case ast.FloorDiv():
            return _Typeset(rf"\left\lfloor {_fraction(left, right)} \right\rfloor", _Binding.ATOM)
        case ast.Pow():
            return _Typeset(f"{_operand(left, _Binding.ATOM)}^{{{latex(right)}}}", _Binding.PRODUCT)
        case ast.Mult():
            first = _operand(left, _Binding.PRODUCT)
            second = _operand(right, _Binding.PRODUCT)
            # Without a dot, 2 times 3 would read as 23, 2 times a fraction as a mixed number, and two words as one.
            needs_dot = second[0].isdigit() or second.startswith(r"\frac") or r"\mathrm" in first + second
            joint = r" \cdot " if needs_dot else ""
            return _Typeset(first + joint + second, _Binding.PRODUCT)
        case ast.Mod():
            text = rf"{_operand(left, _Binding.PRODUCT)} \bmod {_operand(right, _Binding.ATOM)}"
            return _Typeset(text, _Binding.REMAINDER)
        case ast.Add() | ast.Sub():
            text = f"{_operand(left, _Binding.SUM)} {_SYMBOLS[type(op)]} {_operand(right, _Binding.PRODUCT)}"
            return _Typeset(text, _Binding.SUM)
    raise ValueError(f"{type(op).__name__} is not an operator of formulas")


def _fraction(numerator: ast.expr, denominator: ast.expr) -> str:
    return rf"\frac{{{latex(numerator)}}}{{{latex(denominator)}}}"


def _cases(node: ast.expr) -> str:
    """Write a chain of conditional expressions as one list of cases."""
    lines = []
    while isinstance(node, ast.IfExp):
        lines.append(rf"{latex(node.body)} & \text{{if }} {latex(node.test)}")
        node = node.orelse
    lines.append(rf"{latex(node)} & \text{{otherwise}}")
    return r"\begin{cases} " + r" \\ ".join(lines) + r" \end{cases}"
