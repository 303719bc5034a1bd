"""results.csv as an append-only log, which any crash leaves fit to resume.

Rows are appended in the order in which they finish, each as one line that starts with its number. A crash can
leave at most a last line without its end, which is cut off when the log is opened again. When all rows are there,
they are sorted by number into a new file, which then replaces the log.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from io import FileIO
from pathlib import Path

from experiments.runs.experiment import digest
from experiments.runs.records import EncodedRows
from kmetric_ilp.for_experiments import replacing

_SECONDS_BETWEEN_SYNCS = 2


class FinishedRows:
    """The numbers of the rows in a log. Its memory grows only with how far they are out of order.

    Attributes:
        count: How many rows there are.
        end: One more than the largest number.
        checksum: The sum of `row_checksum` over the rows.
    """

    def __init__(self) -> None:
        self.count = 0
        self.end = 0
        self.checksum = 0
        self._first_missing = 0
        self._beyond_first_missing: set[int] = set()

    def __contains__(self, row: int) -> bool:
        return row < self._first_missing or row in self._beyond_first_missing

    def add(self, row: int, job_name: str) -> None:
        if row in self:
            raise ValueError(f"row {row} comes twice")
        self.count += 1
        self.end = max(self.end, row + 1)
        self.checksum += row_checksum(row, job_name)
        self._beyond_first_missing.add(row)
        while self._first_missing in self._beyond_first_missing:
            self._beyond_first_missing.remove(self._first_missing)
            self._first_missing += 1


def row_checksum(row: int, job_name: str) -> int:
    """Hash which job a row belongs to. A sum of these compares a log with an input, in any order of rows."""
    return digest(row, job_name)


class ResultsLog:
    """A log that is open for appending."""

    def __init__(self, file: FileIO, folder: Path) -> None:
        self._file = file
        self._folder = folder
        self._last_sync = time.monotonic()

    def append(self, rows: EncodedRows) -> None:
        """Append all of the rows, or none. A row's attachments are on disk before the row is."""
        start = self._file.tell()
        try:
            save_attachments(self._folder, rows.files)
            self._write(rows.lines)
        except OSError as error:
            self._file.truncate(start)
            self._file.seek(start)
            raise OSError(error.errno, f"{error.strerror}; the same command resumes", self._file.name) from None

    def _write(self, lines: bytes) -> None:
        # An unbuffered file may take only a part of what it is given.
        while lines:
            taken = self._file.write(lines)
            lines = lines[taken:]
        if time.monotonic() > self._last_sync + _SECONDS_BETWEEN_SYNCS:
            os.fsync(self._file.fileno())
            self._last_sync = time.monotonic()


def save_attachments(folder: Path, files: dict[str, bytes]) -> None:
    """Write each file whole, at its path within a run folder."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(exist_ok=True)
        with replacing(path) as draft:
            draft.write_bytes(content)


@contextmanager
def open_log(path: Path) -> Iterator[ResultsLog]:
    """Open a log for appending, after cutting off a last line that has no end."""
    with path.open("rb") as lines:
        whole_bytes = sum(len(line) for line in lines if line.endswith(b"\n"))
    with path.open("rb+", buffering=0) as file:
        file.truncate(whole_bytes)
        file.seek(whole_bytes)
        yield ResultsLog(file, path.parent)
        os.fsync(file.fileno())


def sort_log(path: Path) -> None:
    """Put a log's rows in order. Only the rows that came before their turn are held in memory."""
    with replacing(path) as draft, path.open("rb") as source, draft.open("wb") as target:
        header = source.readline()
        target.write(header)
        early_lines = {}
        next_row = 0
        for line in source:
            row = int(line[: line.index(b",")])
            early_lines[row] = line
            while next_row in early_lines:
                target.write(early_lines.pop(next_row))
                next_row += 1
        target.writelines(early_lines[row] for row in sorted(early_lines))
