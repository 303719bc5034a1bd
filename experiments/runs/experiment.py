"""The interface between an experiment and the code that runs it.

A row depends on nothing but its job, so jobs may run in any order, on any machine, and more than once.
"""

import hashlib
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from experiments.runs.records import Fields, Record

FULL_BATCH = 1.0
"""The cost of a job that is worth sending to a worker by itself."""


class Job(Protocol):
    """The work for a few consecutive rows. It is pickled for a worker, so it carries all that it needs."""

    @property
    def name(self) -> str:
        """What each of its rows holds in the experiment's key column."""

    @property
    def rows(self) -> int:
        """How many rows it has."""

    @property
    def cost(self) -> float:
        """An estimate of its work, as a share of `FULL_BATCH`. Cheap jobs are sent to a worker together."""

    def run(self, wanted: Sequence[int]) -> Iterable[Fields]:
        """Compute the rows at the wanted offsets, in that order."""

    def failure(self, offset: int, message: str) -> Fields:
        """Return the row that stands for one that could not be computed."""


class Task(NamedTuple):
    """The rows of one job that remain to be computed."""

    job: Job
    first_row: int
    """The number of the job's row at offset 0."""
    wanted: Sequence[int]
    """The offsets that are missing from the run folder."""

    def single_rows(self) -> list["Task"]:
        """Split the task into one for each row."""
        return [Task(self.job, self.first_row, [offset]) for offset in self.wanted]


Batch = Sequence[Task]
"""Tasks that go to a worker together."""


@dataclass(frozen=True)
class Experiment:
    """An experiment whose arguments have been checked, and whose rows are still to be computed."""

    command: str
    """The kind of experiment, which is also the name of its command."""
    arguments: dict[str, Any]
    """All that decides the rows, as JSON values. A folder resumes only under the same arguments."""
    columns: Sequence[str]
    key: str
    """The column that holds each job's name. It shows whether a resumed run has the same input."""
    jobs: Iterator[Job]
    total: int | None
    """The number of rows, if it is known ahead."""
    added_columns: Fields = field(default_factory=dict)
    """Values for the columns that an older folder lacks. Other missing columns are left empty."""
    added_arguments: Fields = field(default_factory=dict)
    """Values for the arguments that an older folder lacks. Other missing arguments count as None."""
    for_report: Fields = field(default_factory=dict)
    """Arguments that change the report but no row, so that a folder may be run again with others."""
    code: str | None = None
    """A hash of the code that decides the rows. Rows that were computed under another hash are computed again."""
    keeps_rows: bool = True
    """False if there is no telling whether that code has changed, so that every run computes all rows again."""
    is_outdated: Callable[[Record], bool] | None = None
    """Picks the rows to compute again in a folder whose manifest has no hash of the code. The others are trusted."""
    renamed_jobs: Mapping[str, str] = field(default_factory=dict)
    """The present name for each that an older folder has in its key column."""
    skipped_rows: Container[int] = ()
    """The jobs that start at these rows are not needed now. A later run may want them, so they keep their numbers."""
    further: Iterable[tuple[str, "Experiment"]] = ()
    """More tables that the report needs, each with the subfolder that keeps it. They are listed after these rows."""


def digest(*parts: object) -> int:
    """Hash the `repr` of the parts to 48 bits, which are the same in every process and on every machine.

    Seeds are derived with it, so callers pass plain strings and numbers, whose `repr` never changes.
    """
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=6).digest())


def describe(error: BaseException) -> str:
    """Return an error as text. The message of a ValueError, such as an InputError, needs no type in front."""
    if isinstance(error, ValueError):
        return str(error)
    return f"{type(error).__name__}: {error}"
