"""What an experiment gives the driver: numbered rows, grouped into jobs."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from experiments.runs.records import Fields


class Job(Protocol):
    """Work for a few consecutive rows. It travels to a worker, so it carries all that it needs."""

    @property
    def name(self) -> str:
        """What its rows hold in the experiment's key column."""

    @property
    def rows(self) -> int: ...

    @property
    def cost(self) -> float:
        """The share of a batch that it fills."""

    def run(self, wanted: Sequence[int]) -> Iterable[Fields]:
        """Return the rows at those offsets. They depend on nothing but the job."""

    def failure(self, offset: int, message: str) -> Fields:
        """Return the row that says this one failed."""


class Task(NamedTuple):
    """A job, the number of its first row, and the offsets that are still missing."""

    job: Job
    first: int
    wanted: Sequence[int]


@dataclass(frozen=True)
class Experiment:
    command: str
    arguments: dict[str, Any]
    """All that decides the rows, as JSON values. A folder resumes only under the same ones."""
    columns: Sequence[str]
    key: str
    jobs: Iterator[Job]
    total: int | None
    """The number of rows, if it is known ahead."""
    added_columns: Fields = field(default_factory=dict)
    """What the rows of an older folder get in the columns that they lack."""
    added_arguments: Fields = field(default_factory=dict)
    """What an older folder was run with, in the arguments that it lacks. None needs no entry."""
    for_report: Fields = field(default_factory=dict)
    """Arguments that change no row, so that a folder may be run again with others."""


def digest(*parts: object) -> int:
    """Return 48 bits that depend on the parts alone, the same on every machine."""
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=6).digest())


def describe(error: BaseException) -> str:
    return str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
