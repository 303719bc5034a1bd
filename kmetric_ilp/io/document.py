"""One file as the formats see it, and the terms in which they claim it or doubt it.

Some formats have a *signature*, a pattern by which their text starts. Any other *claims* a file by saying how strong
its evidence is.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.io import cells
from kmetric_ilp.io.columns import Columns
from kmetric_ilp.io.decimals import Decimals, read_decimals
from kmetric_ilp.io.headers import named_header
from kmetric_ilp.io.source import Source
from kmetric_ilp.io.workbook import read_workbook

T = TypeVar("T")
Fit = Callable[[cells.Table], tuple[int, ...]]
"""How well one sheet of a workbook, or one way to split a text, suits a table's use. The greatest is best."""


class Evidence(IntEnum):
    """How well a format has shown that a file is its own."""

    NONE = 0
    READABLE = 1
    """Nothing speaks against it, or for it. This counts only beside the format's extension."""
    SHAPE = 2
    """Every line has the format's shape."""
    STRUCTURE = 3
    """Counts, symmetry or syntax hold that would not hold by chance."""
    EXTENSION = 4
    """The format can read the file, and the file's name has the format's extension."""


class FormatClaim(NamedTuple):
    """A format's answer to the question whether a file is its own."""

    evidence: Evidence
    objection: InputError | None = None
    """Why a file that looks like this format is not claimed. It is shown if no other format claims the file."""


NO_CLAIM = FormatClaim(Evidence.NONE)


class Remedy(NamedTuple):
    """Options that might read a refused table. The user's other options stay as they are."""

    condition: str
    """When the options are right, such as "if it is an edge"."""
    options: dict[str, Any]
    """Values for a document's options, such as `format`, `header` or `columns`."""


class Doubt(LineError):
    """A sign that a table would be misread. `advice` says what to do where none of the remedies helps."""

    def __init__(self, line: int, sign: str, remedies: Sequence[Remedy] = (), advice: str = "") -> None:
        super().__init__(line, sign)
        self.sign = sign
        self.remedies = remedies
        self.advice = advice


@dataclass
class Document:
    """A source with the user's options. Its text and cells are made once, when first asked for."""

    source: Source
    format: str | None = None
    header: bool | None = None
    columns: Columns | None = None
    directed: bool = False
    """Whether directions are to be kept."""
    decimal: str | None = None
    """The decimal mark, if the user named it."""
    transpose: bool = False
    long: bool = False
    row_names: str | None = None
    """These three describe a table of observations, as `read_graph` explains."""
    sheet: str | None = None
    """The name of the sheet that was chosen, in a workbook."""
    is_trial: bool = False
    """Whether these options are a remedy that is being tried out. Its columns do not override signs, as a user's do."""
    findings: dict[object, Any] = field(default_factory=dict)
    """The results of the functions that are marked `once_per_document`."""

    @property
    def is_workbook(self) -> bool:
        return self.source.is_zip or self.format == "xlsx"

    @cached_property
    def text(self) -> str:
        return self.source.text()

    @cached_property
    def sheets(self) -> dict[str, cells.Table]:
        return read_workbook(self.source.data())

    @cached_property
    def table(self) -> cells.Table:
        """The file as rows of cells. A workbook gives the first sheet that names the ends of edges, or the first."""
        if self.is_workbook:
            return self.best_table(lambda sheet: (named_header(sheet.rows, self.columns) is not None,))
        suffix = ".csv" if self.format == "csv" else self.source.name.suffix
        table = cells.split_table(self.text, suffix, "\t" if self.format == "tsv" else None)
        if not table.rows:
            raise LineError(1, "the file is empty but for comments")
        return table

    def best_table(self, fit: Fit) -> cells.Table:
        """Return the file as rows of cells, for a use that knows enough of them to choose the sheet or the delimiter.

        Of equally good ones, the first sheet wins, or the delimiter that the text itself suggests.
        """
        if not self.is_workbook:
            return max(cells.every_split(self.text, self.source.name.suffix), key=fit)
        self.sheet = max(self.sheets, key=lambda name: fit(self.sheets[name]))
        return self.sheets[self.sheet]

    def decimals(self, column: Iterable[str], table: cells.Table) -> Decimals:
        """Find out how some cells of this file's table write their numbers."""
        return read_decimals(column, table.delimiter, self.decimal)

    @property
    def set_aside(self) -> list[str]:
        """The parts of the file that were not read at all."""
        other_sheets = [name for name in self.sheets if name != self.sheet] if self.sheet else []
        return [*(f"the sheet {excerpt(name)}" for name in other_sheets), *self.source.set_aside]

    def remarks(self) -> list[str]:
        """Return what `read as:` says of the file as a whole, where it has no notices of its own."""
        remarks = [f"sheet {excerpt(self.sheet)}"] if self.sheet else []
        if self.source.guessed:
            remarks.append(f"text in {self.source.guessed} (see --encoding)")
        return remarks + [f"without {part}" for part in self.source.set_aside]

    def with_remedy(self, remedy: Remedy) -> "Document":
        """Return the same file as it would be read with a remedy's options added."""
        other = replace(self, is_trial=True, findings={}, **remedy.options)
        if self.is_workbook:
            other.sheets = self.sheets
        else:
            other.text = self.text
        if self.is_workbook or self.format not in ("csv", "tsv"):
            other.table = self.table
        return other


def once_per_document(work: Callable[[Document], T]) -> Callable[[Document], T]:
    """Keep what a format works out for its claim, so that reading the file need not work it out again."""

    def remembered(document: Document) -> T:
        if work not in document.findings:
            document.findings[work] = work(document)
        found: T = document.findings[work]
        return found

    return remembered
