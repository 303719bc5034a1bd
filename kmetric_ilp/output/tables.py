"""Tables for the terminal, for LaTeX and for spreadsheets, in all of which a user's text stays text."""

import re
from collections.abc import Iterable, Sequence

from kmetric_ilp.io.spelling import printable

_FORMULA_STARTS = tuple("=+-@'")
_LATEX = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "∞": r"$\infty$",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}",
}  # fmt: skip


def plain_table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def latex_table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    r"""Return a tabular that needs no package.

    >>> print(latex_table(["a_b"], [["5%"]]).split("\n")[2:5:2])
    ['a\\_b \\\\', '5\\% \\\\']
    """
    top, *body = (" & ".join(map(_escape, row)) + r" \\" for row in (head, *rows))
    opening = rf"\begin{{tabular}}{{l{'r' * (len(head) - 1)}}}"
    return "\n".join([opening, r"\hline", top, r"\hline", *body, r"\hline", r"\end{tabular}"])


def _escape(text: str) -> str:
    return re.sub(r"[\\~^∞<>|\[\]*&%$#_{}]", lambda mark: _LATEX.get(mark[0], "\\" + mark[0]), printable(text))


def guard(cell: object) -> object:
    """Put an apostrophe in front of text that a spreadsheet would evaluate."""
    if not isinstance(cell, str) or cell.isalnum():
        return cell
    return printable("'" + cell if cell.lstrip().startswith(_FORMULA_STARTS) else cell)


def unguard(cell: str) -> str:
    return cell.removeprefix("'")
