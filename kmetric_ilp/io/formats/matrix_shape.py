"""The one shape of matrix that is read without options: a square of numbers, perhaps with names above and beside.

A few edges with their weights can form a square too. So either the rows are named like the columns, or the entries
have a pattern: they are all 0 and 1, or symmetric, or zero on the diagonal.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from kmetric_ilp.io.cells import Cells, blocks, is_value, means_no_edge
from kmetric_ilp.io.columns import heading
from kmetric_ilp.io.document import Evidence
from kmetric_ilp.io.headers import counts_rows
from kmetric_ilp.io.tables import title_height

_ONE = re.compile(r"(?i)1([.,]0*(e\+0+)?)?(`[\d.]*)?|true")
_EDGE_CELLS = 3
"""Rows of at most this many entries could as well be edges with their weights."""


class Margins(NamedTuple):
    """Where a matrix has the names of its vertices."""

    above: bool
    beside: bool

    def entries(self, rows: Sequence[Cells]) -> list[list[str]]:
        return [cells[1:] if self.beside else cells for _, cells in (rows[1:] if self.above else rows)]


def matrices(rows: list[Cells]) -> list[list[Cells]]:
    """Return the rows of each matrix, if there are several between empty lines or comments, or else all rows as one."""
    # A row such as 0110 has no delimiter, and each of its digits is an entry.
    if all(len(cells) == 1 and not cells[0].strip("01") for _, cells in rows):
        rows = [(line, list(cells[0])) for line, cells in rows]
    has_breaks = rows[-1][0] - rows[0][0] >= len(rows)
    parts = [_without_title(part) for part in blocks(rows)] if has_breaks else []
    are_matrices = bool(parts) and all(len(part) > 2 and evidence(part) for part in parts)
    return parts if are_matrices else [_without_title(rows)]


def evidence(rows: Sequence[Cells]) -> Evidence:
    """Say how well some rows show that they are one matrix."""
    top = rows[0][1]
    margins = find_margins(rows, None)
    entries = margins.entries(rows)
    size = len(entries)
    widest = max(map(len, entries), default=0)
    # A triangle below a blank diagonal is one cell short in its last row too.
    is_square = size > 0 and widest in (size - 1, size)
    if not is_square:
        return Evidence.NONE
    distinct = {cell for row in entries for cell in row}
    if not all(map(is_value, distinct)):
        return Evidence.NONE
    is_small = size <= _EDGE_CELLS
    # A matrix is *hollow* if its diagonal has no edge. A row may be short, having lost blank cells at its end.
    is_hollow = all(i >= len(row) or means_no_edge(row[i]) for i, row in enumerate(entries))
    if _rows_match_columns(rows):
        # pandas puts 0, 1, 2 above and beside a few edges too.
        counts_from_zero = top[1:2] == ["0"]
        could_be_edges = is_small and counts_from_zero and not (is_hollow and is_symmetric(entries))
        return Evidence.SHAPE if could_be_edges else Evidence.STRUCTURE
    has_short_rows = min(map(len, entries)) < size
    if has_short_rows:
        blanks_explain_them = "" in distinct and size > 2 and is_symmetric(entries)
        return Evidence.STRUCTURE if blanks_explain_them else Evidence.NONE
    could_be_two_edges_under_a_header = size == 2 and margins.above
    if could_be_two_edges_under_a_header:
        return Evidence.NONE
    if _are_bits(distinct):
        return Evidence.SHAPE if size == 2 else Evidence.STRUCTURE
    if is_small:
        return Evidence.SHAPE if is_hollow and is_symmetric(entries) else Evidence.NONE
    return Evidence.STRUCTURE if is_hollow or is_symmetric(entries) else Evidence.NONE


def find_margins(rows: Sequence[Cells], header: bool | None) -> Margins:
    """Tell where the names are: they are words, or match one another, or make one row or column too many."""
    top = rows[0][1]
    if header is not False and _rows_match_columns(rows):
        return Margins(above=True, beside=True)
    if header is None:
        is_extra_row = len(rows) == len(top) + 1 if top[0] else counts_rows(rows[1:])
        header = is_extra_row or not is_value(top[-1])
    body = rows[1:] if header else rows
    is_extra_column = header and any(len(cells) > len(body) for _, cells in body[:2])
    starts_with_words = not all(is_value(cells[0]) for _, cells in body[:2])
    return Margins(above=header, beside=is_extra_column or starts_with_words)


def in_same_order(beside: list[str], above: list[str]) -> bool:
    """Compare names as R alters those of columns: it puts X before a digit, and a dot for a space or a sign."""
    is_reordered = beside != above and set(beside) == set(above)
    if is_reordered:
        return False
    return all(column in (row, "x" + row) for row, column in zip(map(heading, beside), map(heading, above)))


def is_symmetric(entries: list[list[str]]) -> bool:
    """Tell whether the entries are symmetric, once short rows are filled up with blanks."""
    filled = [row + [""] * (len(entries) - len(row)) for row in entries]
    return filled == [list(column) for column in zip(*filled)]


def _rows_match_columns(rows: Sequence[Cells]) -> bool:
    """Tell whether the first row and the first column name the same vertices."""
    top = rows[0][1]
    size = len(rows) - 1
    has_corner = len(top) == size + 1
    if size == 0 or not (has_corner or len(top) == size):
        return False
    above = top[-size:]
    beside = [cells[0] for _, cells in rows[1:]]
    could_be_entries = len(set(above)) < size and all(map(is_value, above))
    names_agree = set(above) == set(beside) or in_same_order(beside, above)
    if could_be_entries or not names_agree:
        return False
    if not top[0]:
        return True
    if has_corner and is_value(top[0]):
        # With a number in the corner, the names could be entries, unless all the others are 0 and 1.
        return size > _EDGE_CELLS and _are_bits({cell for _, cells in rows[1:] for cell in cells[1:]})
    has_column_for_names = any(len(cells) > size for _, cells in rows[1:])
    return size > 1 and has_column_for_names


def _are_bits(cells: set[str]) -> bool:
    return all(means_no_edge(cell) or _ONE.fullmatch(cell) for cell in cells)


def _without_title(rows: list[Cells]) -> list[Cells]:
    return rows[title_height(rows) :]
