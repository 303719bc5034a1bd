"""Lists of whole numbers and of names, as people type and read them."""

import re
from collections.abc import Iterable, Sequence
from numbers import Number

from kmetric_ilp.errors import InputError, excerpt

Numbers = int | str | Iterable[int]
Names = str | Iterable[str]

_MOST = 100_000


def numbers(given: Numbers, name: str) -> list[int]:
    """Return distinct positive numbers in order.

    >>> numbers("7,2..4", "k")
    [2, 3, 4, 7]
    """
    parts = (
        given.split(",")
        if isinstance(given, str)
        else [given]
        if isinstance(given, Number) or not isinstance(given, Iterable)
        else given
    )
    found: set[int] = set()
    for part in parts:
        span = re.fullmatch(r"\s*(\d{1,9})(?:\.\.(\d{1,9}))?\s*", str(part), re.ASCII)
        low, high = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if not 1 <= low <= high or len(found) + high - low >= _MOST:
            raise InputError(
                f"{name}: expected up to {_MOST:,} numbers from 1, such as 3, 2..5 or 1,4; not {excerpt(part)}"
            )
        found.update(range(low, high + 1))
    if not found:
        raise InputError(f"{name}: the list is empty")
    return sorted(found)


def names(given: Names, known: Sequence[str], name: str) -> list[str]:
    """Return the known names that are given, in any letter case, in the known order."""
    wanted = {part.strip().lower() for part in (given.split(",") if isinstance(given, str) else given)}
    if not wanted or wanted - {choice.lower() for choice in known}:
        raise InputError(f"{name}: expected some of {', '.join(known)}; not {excerpt(given)}")
    return [choice for choice in known if choice.lower() in wanted]


def spans(values: Iterable[int]) -> str:
    """Write numbers with their runs joined.

    >>> spans([9, 2, 3, 4, 7])
    '2..4, 7, 9'
    """
    known = set(values)
    starts, ends = (sorted(v for v in known if v + step not in known) for step in (-1, 1))
    return ", ".join(str(a) if a == b else f"{a}..{b}" for a, b in zip(starts, ends))
