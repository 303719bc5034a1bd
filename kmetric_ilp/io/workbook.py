"""Read the sheets of an xlsx workbook as tables of text, so that they go the same way as a CSV file.

A formula gives the value that was saved with it, and is never evaluated.
"""

import datetime
import io
import warnings
import zipfile
from typing import Any

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, LineError
from kmetric_ilp.io.cells import Table, float_text


def read_workbook(data: bytes | bytearray) -> dict[str, Table]:
    """Return each sheet that holds anything, by name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # A workbook is a zip archive, so its size is checked before anything is unpacked.
            size = sum(item.file_size for item in archive.infolist())
            limits.enforce(size, limits.FILE_BYTES, "bytes")
            sheets = _sheets(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"this is no readable xlsx workbook ({type(error).__name__})") from None
    filled = {name: sheet for name, sheet in sheets.items() if sheet.rows}
    if not filled:
        raise LineError(1, "the workbook is empty")
    return filled


def _sheets(data: bytes | bytearray) -> dict[str, Table]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return {sheet.title: _table(sheet) for sheet in book.worksheets}


def _table(sheet: Any) -> Table:
    table = Table(rows=[], comments=[], delimiter=None, blank_ends={})
    # Some programs record a wrong size for a sheet, and openpyxl would stop there.
    sheet.reset_dimensions()
    cells_seen = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        # An empty row counts as one cell, so that the limit bounds those too.
        cells_seen += 1 + len(values)
        limits.enforce(cells_seen, limits.LINES, "cells")
        table.add(number, [_cell_text(value) for value in values])
    return table


def _cell_text(value: object) -> str:
    """Write a value as its cell shows it: a whole number without a point, and a date without a time."""
    if value is None:
        return ""
    if isinstance(value, float):
        return float_text(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value).strip()
