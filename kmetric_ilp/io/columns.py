"""The columns that a user chooses, by name or by number."""

import re
from collections.abc import Iterable, Sequence

from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.io.spelling import split_labels

GivenColumns = str | Iterable[str | int] | None
Columns = tuple[str, ...]
"""Columns as a user gave them: names, or numbers from 1."""
Places = tuple[int, ...]
"""The places of some columns."""


class NoSuchColumns(InputError):
    """The columns that the user gave are not in this file."""

    @classmethod
    def among(cls, columns: Columns, names: Sequence[str]) -> "NoSuchColumns":
        noun = "column" if len(columns) == 1 else "columns"
        return cls(f"no header has the {noun} {' and '.join(map(excerpt, columns))}: {', '.join(names)[:200]}")

    def in_file(self, name: str) -> InputError:
        return NoSuchColumns(str(super().in_file(name)))


def parse_columns(given: GivenColumns, may_be_three: bool = False) -> Columns | None:
    """Return the two columns in a text "A,B" or in a pair."""
    if given is None:
        return None
    parts = split_labels(given) if isinstance(given, str) else [str(part) for part in given]
    if len(parts) not in ((2, 3) if may_be_three else (2,)) or len(set(parts)) < len(parts):
        count = "two or three" if may_be_three else "two"
        raise InputError(f"expected {count} different columns, by name or by number from 1; not {excerpt(given)}")
    return tuple(parts)


def heading(cell: str) -> str:
    """Reduce a column's name to its lower-case letters and digits."""
    return re.sub(r"[\W_]", "", cell.lower())


def by_number(columns: Columns) -> Places | None:
    """Return the places of columns that are all given by number."""
    if not all(re.fullmatch(r"\d{1,6}", column, re.ASCII) for column in columns):
        return None
    if not all(map(int, columns)):
        raise InputError("columns are numbered from 1")
    return tuple(int(column) - 1 for column in columns)


def by_name(names: Sequence[str], columns: Columns) -> Places | None:
    """Return the places of named columns. Letter case and punctuation count only where they must."""
    for spelling in (str, heading):
        known = list(map(spelling, names))
        wanted = list(map(spelling, columns))
        if len(set(wanted)) == len(wanted) and all(known.count(name) == 1 for name in wanted):
            return tuple(map(known.index, wanted))
    return None
