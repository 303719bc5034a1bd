"""Headers of tables: which row is one, which columns it names, and the index that R and pandas put in front."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.io.cells import NUMBER, SAMPLE_ROWS, Cells, Table
from kmetric_ilp.io.spelling import split_labels

Columns = tuple[str, str]
"""Two columns as a user gave them: names, or numbers from 1."""

TITLE_ROWS = 10
"""A header is looked for in this many rows, since a title may stand above it."""

_NOUN = "(?:node|vertex|id|name|label|user|index)*"
_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst|dest|tgt|trg"),
    ("source|origin", "destination|dest"),
    ("start", "end"),
    ("tail", "head"),
    ("(?:node|vertex|id|name|user)(?:1|a)", "(?:node|vertex|id|name|user)(?:2|b)"),
    ("u", "v"),
]
_END_PATTERNS = [[re.compile(f"{_NOUN}(?:{end}){_NOUN}") for end in ends] for ends in _ENDS]
_INDEX_NAME = re.compile(r"|unnamed0|index|rownames?")


class NoSuchColumns(InputError):
    """The columns that the user gave are not in this file."""

    def in_file(self, name: str) -> InputError:
        return NoSuchColumns(str(super().in_file(name)))


class Header(NamedTuple):
    place: int
    """Among the rows."""
    names: list[str]
    """One for each column of the rows below."""
    ends: tuple[int, int]


def parse_columns(given: str | Iterable[str | int] | None) -> Columns | None:
    """Take "A,B" or a pair."""
    if given is None:
        return None
    parts = split_labels(given) if isinstance(given, str) else [str(part) for part in given]
    if len(parts) != 2 or parts[0] == parts[1]:
        raise InputError(f"expected two different columns, by name or by number from 1; not {excerpt(given)}")
    return parts[0], parts[1]


def heading(cell: str) -> str:
    """Reduce a column's name to its lower-case letters and digits."""
    return re.sub(r"[\W_]", "", cell.lower())


def by_number(columns: Columns) -> tuple[int, int] | None:
    """Return the places of two columns that are both given by number."""
    if not all(re.fullmatch(r"\d{1,6}", column, re.ASCII) for column in columns):
        return None
    if not all(map(int, columns)):
        raise InputError("columns are numbered from 1")
    return int(columns[0]) - 1, int(columns[1]) - 1


def by_name(names: Sequence[str], columns: Columns) -> tuple[int, int] | None:
    """Return the places of two named columns. Letter case and punctuation count only where they must."""
    for spelling in (str, heading):
        known, wanted = list(map(spelling, names)), list(map(spelling, columns))
        if all(known.count(name) == 1 for name in wanted) and wanted[0] != wanted[1]:
            return known.index(wanted[0]), known.index(wanted[1])
    return None


def end_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns of the two ends if this row is a header that names them."""
    names = [heading(cell[:40]) for cell in cells[:100]]
    for patterns in _END_PATTERNS:
        found = [
            sorted((len(name), i) for i, name in enumerate(names) if pattern.fullmatch(name)) for pattern in patterns
        ]
        if all(found):
            return found[0][0][1], found[1][0][1]
    return None


def named_header(table: Table, columns: Columns | None = None) -> Header | None:
    """Return the header that names the ends, or else the user's columns, below any title."""
    for i, (_, cells) in enumerate(table.rows[:TITLE_ROWS]):
        if not (end_columns(cells) or (columns and by_name(cells, columns))):
            continue
        body = table.rows[i + 1 :]
        names = aligned(cells, body)
        if columns and not by_number(columns):
            if ends := by_name(names, columns):
                return Header(i, names, ends)
        elif ends := end_columns(names):
            is_edge = not names_numbers(names, body) and (
                _recurs(names, ends, table.rows) or _are_vertices(names, ends, body)
            )
            if not is_edge:
                return Header(i, names, ends)
    return None


def aligned(top: list[str], body: Sequence[Cells]) -> list[str]:
    """Give the index column an empty name where a header has none for it, as R's write.table leaves it."""
    one_short = bool(body) and all(len(cells) == len(top) + 1 for _, cells in body)
    return ["", *top] if one_short and len({cells[0] for _, cells in body}) == len(body) else top


def has_index(names: Sequence[str], body: Sequence[Cells]) -> bool:
    """Tell whether the first of three or more columns only labels the rows."""
    unnamed = len(names) > 2 and _INDEX_NAME.fullmatch(heading(names[0]))
    return bool(unnamed) and all(cells[0] for _, cells in body) and (not names[0] or counts_rows(body))


def counts_rows(body: Sequence[Cells]) -> bool:
    """Tell whether the first column counts the rows, from 0 or 1."""
    return any(all(cells[0] == str(i) for i, (_, cells) in enumerate(body, first)) for first in (0, 1))


def names_numbers(top: Sequence[str], body: Sequence[Cells]) -> bool:
    """Tell whether a word stands above a column of numbers other than the ends, as only a header's does."""
    return bool(body) and any(
        not NUMBER.fullmatch(name)
        and heading(name) not in ("", "na", "nan", "none", "null", "inf")
        and all(len(cells) > i and NUMBER.fullmatch(cells[i]) for _, cells in body[:SAMPLE_ROWS])
        for i, name in enumerate(top[2:], 2)
    )


def _recurs(header: list[str], ends: tuple[int, int], rows: Sequence[Cells]) -> bool:
    """Tell whether a would-be header's names for the ends are vertices of other rows."""
    i, j = ends
    names, last = {header[i], header[j]}, max(ends)
    others = (cells for _, cells in rows if len(cells) > last and (cells[i] in names or cells[j] in names))
    return any(cells not in (header, header[not header[0] :]) for cells in others)


def _are_vertices(header: list[str], ends: tuple[int, int], body: Sequence[Cells]) -> bool:
    """u and v are common names for vertices too, so they need more to pass for a header."""
    names = {header[end] for end in ends}
    if {*map(heading, names)} != {"u", "v"}:
        return False
    others = (cell for _, cells in body if cells != header for cell in cells)
    plain = all(map(str.isalpha, names)) and not any(map(NUMBER.fullmatch, header))
    return not (body and plain and names.isdisjoint(others)) or header[0].endswith(":")
