"""What a run's rows come to, in the parts that the report and the commands show."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from experiments.runs.records import Fields
from kmetric_ilp.cli import Exit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_ROWS = 250
"""Of one table in a report; the CSV files hold the rest."""

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "∞": r"$\infty$"}
_LATEX |= {
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}


@dataclass(frozen=True)
class Table:
    head: Sequence[str]
    rows: Sequence[Sequence[object]]

    @property
    def shown(self) -> list[list[str]]:
        return [["" if cell is None else str(cell)[:700] for cell in row] for row in self.rows[:MOST_ROWS]]

    def latex(self) -> str:
        r"""Return a tabular that needs no package.

        >>> print(Table(["a_b"], [["5%"]]).latex().split("\n")[2:5:2])
        ['a\\_b \\\\', '5\\% \\\\']
        """
        head, *body = (" & ".join(map(_escape, row)) + r" \\" for row in (self.head, *self.shown))
        opening = rf"\begin{{tabular}}{{l{'r' * (len(self.head) - 1)}}}"
        return "\n".join([opening, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"])

    def text(self) -> str:
        rows = [list(self.head), *self.shown]
        widths = [max(map(len, column)) for column in zip(*rows)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _escape(text: str) -> str:
    return re.sub(r"[\\~^∞<>|\[\]*&%$#_{}]", lambda mark: _LATEX.get(mark[0], "\\" + mark[0]), text)


@dataclass(frozen=True)
class Section:
    title: str
    text: str = ""
    table: Table | None = None
    with_latex: bool = False
    picture: str = ""
    """An image as a data address."""
    facts: dict[str, str] = field(default_factory=dict)
    command: str = ""
    minor: bool = False


@dataclass(frozen=True)
class Findings:
    verdict: str
    exit: Exit
    summary_columns: Sequence[str]
    summary: Sequence[Fields]
    sections: list[Section]
    details: str = ""
    """What a command prints above the verdict."""


def picture(figure: "Figure") -> str:
    from kmetric_ilp.output.drawing import render

    return "data:image/svg+xml;base64," + base64.b64encode(render(figure, "svg")).decode()
