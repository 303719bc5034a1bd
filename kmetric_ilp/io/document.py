"""One file as the formats see it, and the terms in which they claim it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.io import cells
from kmetric_ilp.io.columns import Columns, named_header
from kmetric_ilp.io.source import Source
from kmetric_ilp.io.workbook import read_workbook

T = TypeVar("T")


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


class Claim(NamedTuple):
    evidence: Evidence
    objection: InputError | None = None
    """Why a file that looks like this format is not claimed. It is shown if no other format claims the file."""


NO_CLAIM = Claim(Evidence.NONE)


@dataclass
class Document:
    """A source with the user's options. Its text and cells are made once, when first asked for."""

    source: Source
    format: str | None = None
    header: bool | None = None
    columns: Columns | None = None
    set_aside: Sequence[str] = ()
    findings: dict[object, Any] = field(default_factory=dict)

    @property
    def is_workbook(self) -> bool:
        return self.source.is_zip or self.format == "xlsx"

    @cached_property
    def text(self) -> str:
        return self.source.text()

    @cached_property
    def table(self) -> cells.Table:
        if self.is_workbook:
            return self._sheet()
        suffix = ".csv" if self.format == "csv" else self.source.name.suffix
        table = cells.split_text(self.text, "\t" if self.format == "tsv" else cells.guess_delimiter(self.text, suffix))
        if not table.rows:
            raise LineError(1, "the file is empty but for comments")
        return table

    def _sheet(self) -> cells.Table:
        """Take the first sheet whose header names the ends of edges, or else the first."""
        sheets = read_workbook(self.source.data())
        title = next((title for title in sheets if named_header(sheets[title], self.columns)), next(iter(sheets)))
        self.set_aside = [f"the sheet {excerpt(other)}" for other in sheets if other != title]
        return sheets[title]


def once_per_document(work: Callable[[Document], T]) -> Callable[[Document], T]:
    """Keep what a format works out for its claim, so that reading the file need not work it out again."""

    def remembered(document: Document) -> T:
        if work not in document.findings:
            document.findings[work] = work(document)
        found: T = document.findings[work]
        return found

    return remembered
