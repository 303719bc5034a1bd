"""Rows of cells from delimited text or a workbook, for edge tables, matrices and weights alike."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, LineError
from kmetric_ilp.io.builder import NUMBER

Cells = tuple[int, list[str]]
"""A line's number, and its cells without surrounding space or empty ones at the end."""

DELIMITERS = ("\t", ";", ",", "|", " ")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?=\s|$)|(\([^()]*\)(?=\s|$)|\{.*\}$|\S+)')
_PADDED = re.compile(r"[^\S\n]")
_DICT = re.compile(r"[\s,;]\{('.*)?\}\s*$")


class Table(NamedTuple):
    rows: list[Cells]
    comments: list[tuple[int, str]]
    delimiter: str | None
    """None for a workbook; a space stands for any white space."""


def split_text(text: str, delimiter: str) -> Table:
    """Split text. # and % open a comment at the start of a line; between spaces, a lone # does too."""
    limits.enforce(text.count("\n"), limits.EDGES + 1000, "lines in a table")
    table = Table([], [], delimiter)
    lines = iter(enumerate(text.split("\n"), 1))
    plain = not re.search(r'["#%({]|^sep=', text) and (delimiter == " " or not _PADDED.search(text))
    if plain:
        cut = None if delimiter == " " else delimiter
        table.rows.extend((number, cells) for number, line in lines if (cells := _trimmed(line.split(cut))))
    for number, line in lines:
        start = line.lstrip()[:1]
        if start in ("#", "%") or (number == 1 and re.match(r"sep=.\s*$", line)):
            table.comments.append((number, line.strip()))
        elif start and (cells := _cells(line, delimiter, number, lines)):
            table.rows.append((number, cells))
    return table


def words(line: str) -> list[str]:
    """Split at white space, but keep "quoted names", (tuples) and a final {dictionary} whole."""
    if '"' in line or "(" in line or "{" in line:
        return [plain or quoted.replace('""', '"') for quoted, plain in _WORD.findall(line.strip())]
    return line.split()


def _cells(line: str, delimiter: str, number: int, rest: Iterator[tuple[int, str]]) -> list[str]:
    if delimiter == " ":
        cells = words(line)
        return cells[: cells.index("#")] if "#" in cells else cells
    if "{" in line and (found := _DICT.search(line)):
        return [*_cells(line[: found.start()], delimiter, number, rest), found[0][1:].strip()]
    cells = _quoted(line, delimiter, number, rest) if '"' in line else line.split(delimiter)
    return _trimmed([cell.strip() for cell in cells])


def _quoted(line: str, delimiter: str, number: int, rest: Iterator[tuple[int, str]]) -> list[str]:
    def lines() -> Iterator[str]:
        yield line + "\n"
        yield from (more + "\n" for _, more in rest)
        raise csv.Error

    try:
        return next(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise LineError(number, "a quotation mark is never closed") from None


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def guess_delimiter(text: str, suffix: str) -> str:
    """Return the delimiter that most lines hold outside quotes and brackets."""
    if declared := re.match(r"sep=(.)\s*\n", text):
        return declared[1]
    sample = re.sub(r'"[^"]*"', "q", re.sub(r"(?m)^\s*[#%].*", "", text[:200_000]))
    lines = [re.sub(r"\([^()]*\)", "q", _DICT.sub("", line)) for line in sample.split("\n") if line.strip()]
    lines = [re.sub(r"\s#(\s.*)?$", "", line).strip(" ").rstrip() for line in lines[:500]]
    share = {mark: sum(mark in line for line in lines) / max(1, len(lines)) for mark in DELIMITERS[:-1]}
    best = max(share, key=lambda mark: min(share[mark], 0.8))
    if share[best] < (0.01 if suffix in (".csv", ".tsv") else 0.5):
        return " "
    spaced = [line.split() for line in lines]
    if best == "\t" and all(all(map(NUMBER.fullmatch, cells)) for cells in spaced) and " " in "".join(lines):
        return " "
    decimal_commas = all(len(c) > 2 and "," not in c[0] + c[1] and NUMBER.fullmatch(c[2]) for c in spaced)
    listed = all(cells[0].endswith(":") for cells in spaced)
    return " " if best == "," and (listed or (decimal_commas and suffix != ".csv")) else best


def read_workbook(data: bytes | bytearray) -> dict[str, Table]:
    """Return each sheet that holds anything, by name."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.enforce(sum(item.file_size for item in archive.infolist()), limits.FILE_BYTES, "bytes")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: Table(list(_sheet_rows(sheet)), [], None) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"this is no readable xlsx workbook ({type(error).__name__})") from None
    if not any(table.rows for table in sheets.values()):
        raise LineError(1, "the workbook is empty")
    return {name: table for name, table in sheets.items() if table.rows}


def _sheet_rows(sheet: Any) -> Iterator[Cells]:
    sheet.reset_dimensions()
    seen = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        limits.enforce(seen := seen + 1 + len(values), limits.LINES, "cells")
        if cells := _trimmed([_cell_text(value) for value in values]):
            yield number, cells


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value).strip()


def heading(cell: str) -> str:
    """Reduce a column's name to its lower-case letters and digits."""
    return re.sub(r"[\W_]", "", cell.lower())
