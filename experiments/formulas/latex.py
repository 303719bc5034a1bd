"""A formula as LaTeX. Cases need the package amsmath."""

import ast

_MARKS = {
    ast.Add: "+", ast.Sub: "-", ast.Mod: r"\bmod", ast.And: r"\text{ and }", ast.Or: r"\text{ or }", ast.Eq: "=",
    ast.NotEq: r"\ne", ast.Lt: "<", ast.LtE: r"\le", ast.Gt: ">", ast.GtE: r"\ge", ast.In: r"\in",
    ast.NotIn: r"\notin", ast.USub: "-", ast.UAdd: "+", ast.Not: r"\neg ",
}  # fmt: skip
_LOGIC, _RELATION, _SUM, _REMAINDER, _PRODUCT, _ATOM = range(6)
"""How tightly each kind of term binds."""


def latex(node: ast.expr) -> str:
    r"""Write a checked expression.

    >>> print(latex(ast.parse("floor((2*n + 2)/5) - 1", mode="eval").body))
    \left\lfloor \frac{2n + 2}{5} \right\rfloor - 1
    """
    return _term(node)[0]


def _within(node: ast.expr, binding: int) -> str:
    text, own = _term(node)
    return text if own >= binding else rf"\left({text}\right)"


def _term(node: ast.expr) -> tuple[str, int]:
    match node:
        case ast.BinOp(left, ast.Div(), right):
            return rf"\frac{{{latex(left)}}}{{{latex(right)}}}", _PRODUCT
        case ast.BinOp(left, ast.FloorDiv(), right):
            return rf"\left\lfloor \frac{{{latex(left)}}}{{{latex(right)}}} \right\rfloor", _ATOM
        case ast.BinOp(left, ast.Pow(), right):
            return f"{_within(left, _ATOM)}^{{{latex(right)}}}", _PRODUCT
        case ast.BinOp(left, ast.Mult(), right):
            second = _within(right, _PRODUCT)
            return _within(left, _PRODUCT) + r" \cdot " * second.startswith(
                (*"0123456789", r"\frac")
            ) + second, _PRODUCT
        case ast.BinOp(left, ast.Mod(), right):
            return rf"{_within(left, _PRODUCT)} \bmod {_within(right, _ATOM)}", _REMAINDER
        case ast.BinOp(left, op, right):
            return f"{_within(left, _SUM)} {_MARKS[type(op)]} {_within(right, _PRODUCT)}", _SUM
        case ast.UnaryOp(sign, operand):
            return _MARKS[type(sign)] + _within(operand, _PRODUCT), _SUM
        case ast.BoolOp(op, values):
            return _MARKS[type(op)].join(_within(value, _RELATION) for value in values), _LOGIC
        case ast.Compare(left, ops, rest):
            others = (f" {_MARKS[type(op)]} {_within(one, _SUM)}" for op, one in zip(ops, rest))
            return _within(left, _SUM) + "".join(others), _RELATION
        case ast.Call(ast.Name("floor" | "ceil" as name), [argument]):
            return rf"\left\l{name} {latex(argument)} \right\r{name}", _ATOM
        case ast.Call(ast.Name(name), arguments):
            return rf"\{name}\left({', '.join(map(latex, arguments))}\right)", _ATOM
        case ast.Tuple(values) | ast.List(values) | ast.Set(values):
            return rf"\{{{', '.join(map(latex, values))}\}}", _ATOM
        case ast.IfExp():
            cases = []
            while isinstance(node, ast.IfExp):
                cases.append(rf"{latex(node.body)} & \text{{if }} {latex(node.test)} \\ ")
                node = node.orelse
            return rf"\begin{{cases}} {''.join(cases)}{latex(node)} & \text{{otherwise}} \end{{cases}}", _LOGIC
    return ast.unparse(node), _ATOM
