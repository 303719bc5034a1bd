"""The findings of a run: what its rows come to, in the parts that its report and its command show.

Each kind of experiment has a function that turns a run folder into `Findings`. All text here is plain text.
The report's template escapes it.
"""

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any

from experiments.runs.records import Fields
from kmetric_ilp.for_experiments import latex_table, plain_table, render

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_ROWS = 250
"""The most rows that one table of a report shows. The CSV files hold the rest."""
MOST_PRINTED_FAILURES = 5
_MOST_CHARACTERS_IN_A_CELL = 700


class RunStatus(Enum):
    """How a run came out as a whole."""

    PROVEN = "proven"
    """Every row is proven, and every check agrees."""
    RANGE_ONLY = "range-only"
    """Every row is proven, but the verdict is about a formula for all n, of which the rows are only a sample."""
    REJECTED = "rejected"
    """A check disagrees, or a statement is refuted."""
    FAILED = "failed"
    """Some row could not be computed, as when its graph could not be read."""
    UNPROVEN = "unproven"
    """Nothing disagrees, but a proof is missing or the run is unfinished."""


@dataclass(frozen=True)
class ReportTable:
    """A table with one row of headings. A cell that is None is shown empty."""

    head: Sequence[str]
    rows: Sequence[Sequence[object]]

    @property
    def shown(self) -> list[list[str]]:
        """The cells as text, cut to the size that a report shows."""
        return [[_cell_text(cell) for cell in row] for row in self.rows[:MOST_ROWS]]

    def latex(self) -> str:
        return latex_table(self.head, self.shown)

    def text(self) -> str:
        return plain_table([self.head, *self.shown])


def _cell_text(cell: object) -> str:
    if cell is None:
        return ""
    return str(cell)[:_MOST_CHARACTERS_IN_A_CELL]


@dataclass(frozen=True)
class Section:
    """One section of a report. The parts that are left empty are not shown."""

    title: str
    text: str = ""
    table: ReportTable | None = None
    with_latex: bool = False
    """Whether the table is also offered as LaTeX."""
    picture: str = ""
    """An image, as `picture` returns it."""
    facts: dict[str, str] = field(default_factory=dict)
    """Short texts by their labels, shown beside the picture."""
    command: str = ""
    """Text to be copied, such as a command line."""
    minor: bool = False
    """Whether this is a subsection of the last section that is not minor."""
    folded: dict[str, str] = field(default_factory=dict)
    """Long texts by their labels. Each is hidden until the reader opens it."""
    steps: Sequence[str] = ()
    """Texts that are shown as a numbered list."""
    folds_last_column: bool = False
    """Whether each cell of the table's last column is hidden until the reader opens it."""


@dataclass(frozen=True)
class Findings:
    """All that is said about one run."""

    verdict: str
    """A few sentences, which open the report and end the command's output."""
    status: RunStatus
    summary_columns: Sequence[str]
    summary: Sequence[Fields]
    """The rows of summary.csv."""
    sections: list[Section]
    details: str = ""
    """What a command prints above the verdict."""
    result: Any = None
    """The verdict as an object with a method `as_json`, for the kinds of experiment that have one."""


def failure_lines(failures: Iterable[str]) -> list[str]:
    """Return a line for each of the first few distinct failures."""
    return [f"failed: {failure}" for failure in dict.fromkeys(failures)][:MOST_PRINTED_FAILURES]


def picture(figure: "Figure") -> str:
    """Return a figure as a data URL, so that the report needs no other file."""
    return "data:image/svg+xml;base64," + base64.b64encode(render(figure, "svg")).decode()
