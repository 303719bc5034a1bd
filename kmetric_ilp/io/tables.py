"""The one step from a file to a clean table. Edges, matrices, observations, weights, readings and lists all take it.

1. `source` unpacks and decodes the file.
2. `cells` splits text into rows of cells, without comments, rules and the separators that close lines. `workbook` does
   the same for sheets. `Document.table` is the result, from the sheet or the delimiter that suits the table's use.
3. This module divides the rows into a title, a header and the data, and finds an index.
4. `decimals` reads the numbers of those columns that the use wants.

A *use* is one of those kinds of table. Its reader only says which rows could be its header or its data, and which
columns it needs. A row is a `Cells`: the number of its line, and its cells.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from kmetric_ilp.io.cells import SAMPLE_ROWS, Cells, Table
from kmetric_ilp.io.columns import Columns, NoSuchColumns, Places, by_name, by_number
from kmetric_ilp.io.headers import TITLE_ROWS, is_index

RowTest = Callable[[list[str]], bool]


@dataclass
class CleanTable:
    """A table's data, with the names of its columns."""

    above: list[Cells]
    """The rows above the data: a title, a header, units or counts."""
    names: list[str]
    """The header's name for each column; empty without a header."""
    rows: list[Cells]
    margin: int = 0
    """How many empty columns were cut from the left. A user's numbers of columns still count them."""

    @classmethod
    def below(cls, rows: list[Cells], start: int, names: list[str], margin: int = 0) -> "CleanTable":
        """Take the rows from `start` on as the data. Files that were joined repeat their header, which is left out."""
        data = [(line, cells) for line, cells in rows[start:] if cells != names] if names else rows[start:]
        return cls(rows[:start], names, data, margin)

    @cached_property
    def width(self) -> int:
        return max(len(self.names), max((len(cells) for _, cells in self.rows), default=0))

    @cached_property
    def index_width(self) -> int:
        """How many columns at the left are an index. A table that pandas has saved twice has two."""
        could_be_index = range(len(self.names) - 1)
        return len(list(takewhile(lambda place: is_index(self.names, self.rows, place), could_be_index)))

    def column(self, place: int) -> list[str]:
        """Return a column's cells, with blanks for the rows that are too short."""
        return [cells[place] if place < len(cells) else "" for _, cells in self.rows]

    def name(self, place: int) -> str:
        """Return what the header calls a column, which may be nothing."""
        return self.names[place] if place < len(self.names) else ""

    def label(self, place: int) -> str:
        """Name a column for `read as:`, by the header or else by its number."""
        return f'"{self.name(place)}"' if self.name(place) else self.number(place)

    def number(self, place: int) -> str:
        """Return the number by which a user would choose a column."""
        return str(self.margin + place + 1)

    def as_typed(self, places: Places) -> str:
        """Return what a user would type to choose some columns: their names if those are plain words, else numbers."""
        names = tuple(map(self.name, places))
        are_usable = all(map(str.isidentifier, names)) and by_name(self.names, names) == places
        return ",".join(names if are_usable else map(self.number, places))

    def chosen(self, columns: Columns) -> Places:
        """Return the places of the columns that the user gave."""
        if places := by_number(columns):
            for place in places:
                if not 0 <= place - self.margin < self.width:
                    raise NoSuchColumns(f"there is no column {place + 1}")
            return tuple(place - self.margin for place in places)
        if places := by_name(self.names, columns):
            return places
        raise NoSuchColumns.among(columns, self.names or [cell for _, cells in self.rows[:1] for cell in cells])

    def layout(self) -> list[str]:
        """Return the remarks for `read as:` on what stands above the data."""
        remarks = [] if self.names else ["no header"]
        if self.rows and len(self.above) > (1 if self.names else 0):
            remarks.append(f"rows from line {self.rows[0][0]}")
        return remarks


def clean_table(table: Table, is_header: RowTest, is_data: RowTest, ends_search: RowTest | None = None) -> CleanTable:
    """Divide a table into a title, a header and the data, by tests that its use gives.

    Args:
        table: The rows of cells.
        is_header: The header is the first row near the top that passes this test. If none does, it is the row just
            above the data, if that is as wide as they are.
        is_data: The data start at the first row below any header that passes this test. Rows between hold units.
        ends_search: No row below one that passes this test can be the header.
    """
    if not table.rows:
        return CleanTable([], [], [])
    margin = _margin(table.rows)
    rows = [(line, cells[margin:]) for line, cells in table.rows] if margin else table.rows
    top = [cells for _, cells in rows[:TITLE_ROWS]]
    searched = takewhile(lambda cells: not (ends_search and ends_search(cells)), top)
    header = next((place for place, cells in enumerate(searched) if is_header(cells)), None)
    earliest = 0 if header is None else header + 1
    start = next((place for place in range(earliest, len(top)) if is_data(top[place])), earliest)
    if header is not None:
        names = _aligned(table, rows[header], rows[start:])
    elif start > 0:
        names = _aligned(table, rows[start - 1], rows[start:])
        names = names if len(names) >= len(top[start]) else []
    else:
        names = []
    return CleanTable.below(rows, start, names, margin)


def title_height(rows: Sequence[Cells]) -> int:
    """Count the lone cells above a table of several columns, which give its title or a count of its rows."""
    return next((place for place, (_, cells) in enumerate(rows[:-1]) if sum(map(bool, cells)) > 1 or not cells[0]), 0)


def _margin(rows: Sequence[Cells]) -> int:
    """Count the columns at the left that are wholly empty, as in a Markdown table or a sheet that starts in B."""
    if any(cells[0] for _, cells in rows[:SAMPLE_ROWS]):
        return 0
    return min(len(list(takewhile(lambda cell: not cell, cells))) for _, cells in rows)


def _aligned(table: Table, header: Cells, body: Sequence[Cells]) -> list[str]:
    """Give the first column an empty name where the header has none for it, as R's write.table leaves it."""
    line, names = header
    # A header that starts or ends in a blank cell has a place for each column.
    if not body or line in table.blank_ends or not names[0]:
        return names
    width = len(names) + 1
    is_one_short = max(len(cells) for _, cells in body) == width and all(table.width(row) >= width for row in body)
    return ["", *names] if is_one_short and len({cells[0] for _, cells in body}) == len(body) else names
