"""Split delimited text into rows of cells, and tell what kind of value a cell holds.

`split_table` is the way in. It knows nothing of graphs or of headers, so every kind of table shares it.
"""

import csv
import re
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError

Cells = tuple[int, list[str]]
"""A line's number, and its cells without surrounding space or empty ones at the end."""

NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)(``?[\d.]*)?(([eE]|\*\^)[+-]?\d+)?|\d+/\d+", re.ASCII)
"""With a decimal point or comma, as a fraction, or with Mathematica's marks of precision and exponent."""
SAMPLE_ROWS = 2000
"""What a column holds is judged by a table's first rows, at most this many."""
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces", "\n": "line ends"}
"""With the last of them, each line is one cell."""
_GUESSED_MARKS = ("\t", ";", ",", "|")
"""A comma may be part of a number, so the semicolon comes before it."""
_SAMPLE_CHARACTERS = 20_000
"""The marks at the ends of lines, and the rule of a Markdown table, are looked for in this much of the text."""
_DELIMITER_CHARACTERS = 200_000
_DELIMITER_LINES = 500
"""The delimiter is guessed from the start of the text: at most that many characters, and this many lines."""
_NEARLY_ALL_LINES = 0.8
_LEAST_SHARE = 0.5
_LEAST_SHARE_WITH_SUFFIX = 0.01
"""A delimiter must be in half of those lines, or only in this share if the file's name ends in .csv or .tsv."""
_WORD = re.compile(r'"((?:[^"]|"")*)"(?=\s|$)|(\([^()]*\)(?=\s|$)|\{.*\}$|\S+)')
_MISSING = frozenset(
    ["", "-", "na", "n/a", "#n/a", "<na>", "nan", "none", "null", "inf", "+inf", "-inf", "infinity", "∞"]
)
_ZERO = re.compile(r"(?i)[+-]?0+([.,]0*)?(e[+-]?\d+)?(`[\d.]*)?|false")
_OTHER_VALUE = re.compile(r"(?i)true|false|\d{1,4}([-/]\d\d?[-/]|:)\d[\d:.TZ +-]*|\{('.*|\".*)?\}")
_RULE = re.compile(r"\s*[|+]?( *:?--+:? *[|+])+( *:?--+:?)?\s*|```\w*\s*")
"""A line drawn across a table, as Markdown and the shells of databases write it, or Markdown's fence around one."""
_PADDED = re.compile(r"[^\S\n]")
_DICT = re.compile(r"[\s,;]\{('.*)?\}\s*$")


class Table(NamedTuple):
    """A file or a sheet as rows of cells."""

    rows: list[Cells]
    """The rows that are neither empty nor comments."""
    comments: list[tuple[int, str]]
    """Each comment's line number and text."""
    delimiter: str | None
    """None for a workbook; a space stands for any white space."""
    blank_ends: dict[int, int]
    """For each line that ends in blank cells, how many they are."""

    def width(self, row: Cells) -> int:
        """Return the number of cells that the file has for a row, with the blank ones at its end."""
        line, cells = row
        return len(cells) + self.blank_ends.get(line, 0)

    def add(self, line: int, cells: list[str]) -> None:
        """Add a row, unless it is empty."""
        written = len(cells)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            self.rows.append((line, cells))
            if written > len(cells):
                self.blank_ends[line] = written - len(cells)

    def uncommented(self, is_row: Callable[[int, list[str]], bool]) -> "Table":
        """Return the table in which the comments that pass a test are rows, since a name may start with # or %."""
        if not self.comments:
            return self
        table = Table(list(self.rows), [], self.delimiter, dict(self.blank_ends))
        for line, comment in self.comments:
            cells = []
            with suppress(LineError):
                cells = _splitter(self.delimiter or " ", iter(()))(comment, line)
            if cells and is_row(line, cells):
                table.add(line, cells)
            else:
                table.comments.append((line, comment))
        table.rows.sort()
        return table


def split_table(text: str, suffix: str = "", delimiter: str | None = None) -> Table:
    """Split text into rows of cells. The delimiter is found, with the help of the file's suffix, unless it is given.

    >>> split_table("1 2;\\n2 3;").rows
    [(1, ['1', '2']), (2, ['2', '3'])]
    """
    text = without_line_endings(text)
    return split_text(text, delimiter or guess_delimiter(text, suffix))


def every_split(text: str, suffix: str) -> Iterator[Table]:
    """Yield the text as each delimiter splits it, the likeliest first. A fault under that one is the text's own."""
    text = without_line_endings(text)
    guessed = guess_delimiter(text, suffix)
    yield split_text(text, guessed)
    for delimiter in DELIMITERS:
        if delimiter != guessed and (delimiter == "\n" or delimiter in text):
            with suppress(LineError):
                yield split_text(text, delimiter)


def without_line_endings(text: str) -> str:
    """Remove a semicolon or a comma from the ends of lines if it closes most of the first ones, and is no delimiter."""
    sample = text[:_SAMPLE_CHARACTERS]
    lines = [line.rstrip() for line in sample.split("\n") if line.strip() and line.lstrip()[0] not in "#%"]
    for mark in ";,":
        if 2 * sum(line.endswith(mark) for line in lines) > len(lines) and not text.startswith("sep="):
            shortened = "\n".join(line.rstrip().removesuffix(mark) for line in text.split("\n"))
            # Where the mark is the delimiter, the lines only end in blank cells.
            return text if guess_delimiter(shortened, "") == mark else shortened
    return text


def split_text(text: str, delimiter: str) -> Table:
    """Split text at a delimiter. # and % open a comment at the start of a line; between spaces, a lone # does too."""
    # The extra lines leave room for a header and comments.
    limits.enforce(text.count("\n"), limits.EDGES + 1000, "lines in a table")
    table = Table([], [], delimiter, {})
    lines = iter(enumerate(text.split("\n"), 1))
    has_syntax = re.search(r'["#%({`]|^sep=', text) or "--" in text[:_SAMPLE_CHARACTERS]
    if not has_syntax and (delimiter == " " or not _PADDED.search(text)):
        # Most large files have no quotes, comments or padding. This reads them in half the time. It uses up `lines`,
        # so the general loop below has nothing left to do.
        cut = None if delimiter == " " else delimiter
        for number, line in lines:
            cells = line.split(cut)
            if cells and cells[-1]:
                table.rows.append((number, cells))
            else:
                table.add(number, cells)
    split = _splitter(delimiter, lines)
    for number, line in lines:
        start = line.lstrip()[:1]
        if start in ("#", "%") or (number == 1 and re.match(r"sep=.\s*$", line)):
            table.comments.append((number, line.strip(" ") if delimiter == "\t" else line.strip()))
        elif start and not (("--" in line or start == "`") and _RULE.fullmatch(line)):
            table.add(number, split(line, number))
    return table


def _splitter(delimiter: str, following: Iterator[tuple[int, str]]) -> Callable[[str, int], list[str]]:
    """Return the function that splits a line, given its text and its number."""
    if delimiter == "\n":
        return lambda line, _: [line.strip()]
    return _spaced if delimiter == " " else _Delimited(delimiter, following).split


def words(line: str) -> list[str]:
    """Split at white space, but keep "quoted names", (tuples) and a final {dictionary} whole."""
    if '"' not in line and "(" not in line:
        if "{" not in line:
            return line.split()
        head, brace, tail = line.partition("{")
        if head.endswith(" ") and tail.endswith("}"):
            return [*head.split(), brace + tail]
    return [plain or quoted.replace('""', '"') for quoted, plain in _WORD.findall(line.strip())]


def _spaced(line: str, number: int) -> list[str]:
    cells = words(line)
    return cells[: cells.index("#")] if "#" in cells else cells


class _Delimited:
    """Splits lines at a delimiter. A quoted cell may go on into the lines that follow."""

    def __init__(self, delimiter: str, following: Iterator[tuple[int, str]]) -> None:
        self._delimiter = delimiter
        self._following = following
        self._waiting: list[str] = []
        self._reader = csv.reader(self._lines(), delimiter=delimiter, skipinitialspace=True)

    def split(self, line: str, number: int) -> list[str]:
        if "{" in line and (found := _DICT.search(line)):
            before = line[: found.start()].rstrip().removesuffix(self._delimiter)
            return [*self.split(before, number), found[0][1:].strip()]
        if '"' not in line:
            return [*map(str.strip, line.split(self._delimiter))]
        self._waiting.append(line)
        try:
            return [*map(str.strip, next(self._reader))]
        except csv.Error:
            raise LineError(number, "a quotation mark is never closed") from None

    def _lines(self) -> Iterator[str]:
        """Feed the csv reader the line to be split, and then as many more as an open quotation takes."""
        while True:
            if self._waiting:
                yield self._waiting.pop() + "\n"
            elif more := next(self._following, None):
                yield more[1] + "\n"
            else:
                raise csv.Error


def guess_delimiter(text: str, suffix: str) -> str:
    """Return the delimiter that most of the first lines hold outside quotes and brackets, or else a space."""
    if declared := re.match(r"sep=(.)\s*\n", text):
        return declared[1]
    # Comments and final dictionaries are dropped. Whatever is in quotes or round brackets becomes the letter q.
    sample = re.sub(r'"[^"]*"', "q", re.sub(r"(?m)^\s*[#%].*", "", text[:_DELIMITER_CHARACTERS]))
    lines = [re.sub(r"\([^()]*\)", "q", _DICT.sub("", line)) for line in sample.split("\n") if line.strip()]
    lines = [re.sub(r"\s#(\s.*)?$", "", line).strip(" ").rstrip() for line in lines[:_DELIMITER_LINES]]
    share = {mark: sum(mark in line for line in lines) / max(1, len(lines)) for mark in _GUESSED_MARKS}
    # Of the marks that nearly all lines hold, the first wins, unless it is only part of a cell.
    best = max(share, key=lambda mark: min(share[mark], _NEARLY_ALL_LINES))
    if share[best] < 1 and share[","] == 1 and _commas_make_columns(lines, best):
        best = ","
    least_share = _LEAST_SHARE_WITH_SUFFIX if suffix in (".csv", ".tsv") else _LEAST_SHARE
    if share[best] < least_share:
        return " "
    spaced = [line.split() for line in lines]
    only_numbers = all(all(map(NUMBER.fullmatch, cells)) for cells in spaced) if best == "\t" else False
    if only_numbers and " " in "".join(lines):
        return " "
    # Commas between spaced cells may be decimal commas, as in `a b 1,5`, or part of a list, as in `a: b, c`.
    decimal_commas = all(len(c) > 2 and "," not in c[0] + c[1] and NUMBER.fullmatch(c[2]) for c in spaced)
    listed = all(cells[0].endswith(":") for cells in spaced)
    return " " if best == "," and (listed or (decimal_commas and suffix != ".csv")) else best


def _commas_make_columns(lines: list[str], rival: str) -> bool:
    """Tell whether all lines have equally many commas, and those are not just decimal commas between a rival mark."""
    parts = (part.strip() for line in lines if rival in line for part in line.split(rival))
    are_decimal = all(NUMBER.fullmatch(part) for part in parts if "," in part)
    return len({line.count(",") for line in lines}) == 1 and not are_decimal


def float_text(number: float) -> str:
    """Write a workbook's number as its cell shows it: 7, not 7.0."""
    return str(int(number)) if number.is_integer() and abs(number) < 1e15 else str(number)


def is_whole(cell: str) -> bool:
    """Tell whether a cell is a whole number without a sign, of fewer than 100 digits, so that it is cheap to read."""
    return cell.isascii() and cell.isdigit() and len(cell) < 100


def is_missing(cell: str) -> bool:
    """Tell whether a cell is blank, or says that there is no finite number, as NA, NaN and Inf do."""
    return cell.lower() in _MISSING


def is_value(cell: str) -> bool:
    """Tell whether a cell is a number, a missing one, a truth value, a time, or networkx's dictionary of attributes."""
    return bool(NUMBER.fullmatch(cell) or _OTHER_VALUE.fullmatch(cell)) or is_missing(cell)


def means_no_edge(cell: str) -> bool:
    """Tell whether the value for a pair of vertices says that they are not joined: zero, false or missing."""
    return is_missing(cell) or bool(_ZERO.fullmatch(cell))


def listed_names(cell: str, known: Container[str]) -> list[str]:
    """Return the names in a cell such as `2,6` or `[a; b]`, if it is a list of known names and not one itself.

    For any other cell, return an empty list.
    """
    if cell in known:
        return []
    for separator in (r"[,;|]", r"\s"):
        names = [name.strip(" '") for name in re.split(separator, cell.strip("[]{}"))]
        if all(name in known for name in names):
            return names
    return []


def is_balanced(cell: str) -> bool:
    """Tell whether a cell closes as many brackets as it opens."""
    return sum(map(cell.count, "([{")) == sum(map(cell.count, ")]}"))


def blocks(rows: Sequence[Cells]) -> list[list[Cells]]:
    """Cut rows into *blocks* of consecutive lines: wherever empty lines or comments lie between them."""
    found: list[list[Cells]] = []
    for row in rows:
        if not found or row[0] > found[-1][-1][0] + 1:
            found.append([])
        found[-1].append(row)
    return found


def lists_neighbours(rows: Sequence[Sequence[str]]) -> str | None:
    """If row i lists the neighbours of vertex i, each edge at both ends, return the first vertex: "0" or "1"."""
    for first in (0, 1):
        arcs = [(str(i), v) for i, cells in enumerate(rows, first) for v in cells]
        distinct = set(arcs)
        if len(distinct) == len(arcs) and all(u != v and (v, u) in distinct for u, v in arcs):
            return str(first)
    return None
