"""Read and write the CSV files of a run folder.

Every row is exactly one line, so a line without its end can only be a row that a crash cut short. Text that a
spreadsheet would evaluate as a formula is written with an apostrophe in front, which reading takes off again.
"""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from kmetric_ilp.for_experiments import guard, replacing, unguard

Record = dict[str, str]
"""A row as it is read: the text of each cell, by column."""
Fields = Mapping[str, object]
"""A row to be written. A column that is absent or None gives an empty cell."""

ROW_NUMBER = "row"
"""The first column of results.csv."""
_LONGEST_CELL = 2**31 - 1


class Attachment(NamedTuple):
    """A field that is kept as a file of its own. Its cell holds that file's path within the run folder."""

    content: bytes


class EncodedRows(NamedTuple):
    """Rows that are ready to be put on disk."""

    lines: bytes
    files: dict[str, bytes]
    """The content of each attachment, by its path within the run folder."""

    @property
    def row_count(self) -> int:
        return self.lines.count(b"\n")


def attachment_path(column: str, row: int) -> str:
    """Return where an attachment lies within its run folder, such as certificates/3.json."""
    return f"{column}s/{row}.json"


def encode_rows(columns: Sequence[str], numbered_rows: Iterable[Fields]) -> EncodedRows:
    """Encode rows of results.csv, and set their attachments apart."""
    files = {}
    rows = [dict(row) for row in numbered_rows]
    for row in rows:
        for column, value in row.items():
            if isinstance(value, Attachment):
                path = attachment_path(column, int(str(row[ROW_NUMBER])))
                row[column] = path
                files[path] = value.content
    return EncodedRows(_lines([ROW_NUMBER, *columns], rows), files)


def decode_rows(columns: Sequence[str], rows: EncodedRows) -> list[Record]:
    """Return encoded rows as `read_records` would give them."""
    csv.field_size_limit(_LONGEST_CELL)
    lines = csv.reader(line.decode() for line in rows.lines.splitlines())
    return [dict(zip([ROW_NUMBER, *columns], map(unguard, cells), strict=True)) for cells in lines]


def _lines(columns: Sequence[str], rows: Iterable[Fields]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([guard(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode()


def label_list(labels: Iterable[object]) -> str:
    """Return vertex labels as a JSON array. Semicolons are escaped, since some spreadsheets split cells there."""
    return json.dumps([str(label) for label in labels]).replace(";", "\\u003b")


def read_columns(path: Path) -> list[str]:
    """Return the names in a file's header."""
    with path.open("rb") as file:
        return next(csv.reader([file.readline().decode()]), [])


def read_records(path: Path) -> Iterator[Record]:
    """Stream a file's rows, leaving out a last line that was cut short."""
    csv.field_size_limit(_LONGEST_CELL)
    with path.open("rb") as file:
        rows = csv.reader(line.decode() for line in file if line.endswith(b"\n"))
        columns = next(rows, [])
        for cells in rows:
            # Few rows have an apostrophe at all, and looking for one is quicker than looking at each cell.
            yield dict(zip(columns, map(unguard, cells) if "'" in "".join(cells) else cells, strict=True))


class RowsByNumber:
    """Hands out a file's rows by their numbers, each once. Only rows that come before their turn are held in memory."""

    def __init__(self, path: Path) -> None:
        self._unread = read_records(path) if path.exists() else iter(())
        self._early: dict[int, Record] = {}

    def least_left(self, expected: int) -> int | None:
        """Return the least number that is not taken, given that none is below `expected`. None if all are taken."""
        while expected not in self._early:
            if not self._read_one():
                return min(self._early, default=None)
        return expected

    def take(self, number: int) -> Record | None:
        """Return a row, or None if the file lacks it."""
        while number not in self._early:
            if not self._read_one():
                return None
        return self._early.pop(number)

    def _read_one(self) -> bool:
        record = next(self._unread, None)
        if record is not None:
            self._early[int(record[ROW_NUMBER])] = record
        return record is not None


def write_records(path: Path, columns: Sequence[str], rows: Iterable[Fields]) -> None:
    """Write a file with its header. An earlier file is replaced only once the new one is whole."""
    header = _lines(columns, [dict(zip(columns, columns))])
    with replacing(path) as draft:
        draft.write_bytes(header + _lines(columns, rows))
