"""Decimal commas, and marks that may set off thousands. This is the one place that decides what they mean.

`1,5` can only be a decimal, but `1,200` and `1.200` are 1.2 in one country and 1200 in another. Such a number is read
as the others beside it show. If they do not, it is *unclear*: it stays as written, and whoever needs its value refuses
it until the user names the decimal mark.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.io.cells import NUMBER

_MARKS = {"point": ".", "comma": ","}
_WITH_THOUSANDS = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", re.ASCII),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?", re.ASCII),
}
"""For each decimal mark, the numbers in which the other mark sets off thousands."""


class Decimals(NamedTuple):
    """How to read some cells that belong together, such as those of one column."""

    respelled: dict[str, str]
    """The cells that change, each with its plain spelling: a decimal point, and no mark for thousands."""
    unclear: set[str]

    def plain(self, cell: str) -> str:
        return self.respelled.get(cell, cell)

    def checked(self, cell: str) -> str:
        """Return a cell's plain spelling, or refuse it if it is unclear."""
        if cell in self.unclear:
            raise InputError(why_unclear(cell))
        return self.plain(cell)


def parse_decimal(name: str | None) -> str | None:
    """Return the mark that a user calls "point" or "comma"."""
    if name is not None and name not in _MARKS:
        raise InputError(f"decimal must be {' or '.join(map(repr, _MARKS))}, not {excerpt(name)}")
    return _MARKS.get(name or "")


def read_decimals(cells: Iterable[str], delimiter: str | None, given_mark: str | None) -> Decimals:
    """Find out how some cells write their numbers. `delimiter` is their table's, or None if they come from no text.

    The user's mark decides only the unclear numbers. A command has one option for all its files, so cells that plainly
    use the other mark, such as 0,25, are still read as they are meant.

    >>> read_decimals(["1,5", "1,200"], ",", None).plain("1,200"), read_decimals(["950", "1.200"], ";", None).unclear
    ('1.200', {'1.200'})
    >>> read_decimals(["950", "1.200"], ";", ",").plain("1.200")
    '1200'
    """
    listed = list(cells)
    has_commas = "," in "".join(listed)
    # Programs that write decimal commas put semicolons between the cells, and never commas.
    expects_commas = delimiter == ";" or (given_mark == "," and delimiter not in (",", None))
    if not (has_commas or expects_commas):
        return Decimals({}, set())

    distinct = set(listed)
    # For each decimal mark, the cells that would then have thousands: `1,200` is among those of the point.
    grouped = {mark: set(filter(pattern.fullmatch, distinct)) for mark, pattern in _WITH_THOUSANDS.items()}
    numbers = set(filter(NUMBER.fullmatch, distinct))
    with_comma = {cell for cell in numbers if "," in cell}
    shows_comma = bool(with_comma - grouped["."])
    shows_point = any("." in cell for cell in numbers - grouped[","])
    # A number with both marks, such as 1.234,5, shows which is which.
    shown_by_both = [mark for mark in grouped if any(mark in cell for cell in grouped[mark])]
    # Between semicolons, `1,200` is a decimal even beside a stray `0.5`, since no program writes thousands so there.
    trusts_semicolons = delimiter == ";" and bool(with_comma) and given_mark is None
    if shows_comma:
        mark = ","
    elif shown_by_both:
        mark = shown_by_both[0]
    elif shows_point and not trusts_semicolons:
        mark = "."
    else:
        mark = given_mark or ("," if delimiter == ";" else ".")

    respelled = {cell: cell.replace(",", ".") for cell in with_comma} if mark == "," else {}
    if given_mark is None and shown_by_both != [mark]:
        # Thousands are not taken for granted: `1.200` beside `1,5` may be a slip, and `1,200,300` a list.
        with_two_marks = (grouped["."] | grouped[","]) - numbers
        return Decimals(respelled, unclear=grouped[mark] | with_two_marks)
    thousands_mark = "," if mark == "." else "."
    respelled |= {cell: cell.replace(thousands_mark, "").replace(",", ".") for cell in grouped[mark]}
    return Decimals(respelled, unclear=set())


def why_unclear(cell: str) -> str:
    """Say what the doubt about an unclear number is, and which options settle it."""
    options = []
    for name, mark in _MARKS.items():
        digits = cell.replace("," if mark == "." else ".", "")
        if _WITH_THOUSANDS[mark].fullmatch(cell) or (digits == cell and NUMBER.fullmatch(cell)):
            options.append(f"--decimal {name} if it is {_without_last_zeros(digits.replace(',', '.'))}")
    return f"{cell} is ambiguous; give {', or '.join(options)}"


def _without_last_zeros(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number
