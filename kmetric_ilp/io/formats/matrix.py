"""Adjacency matrices, with names above, beside, both or neither. Unnamed vertices are numbered from 1."""

import re
from collections.abc import Iterator, Sequence

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Builder, is_zero
from kmetric_ilp.io.cells import NUMBER, Cells, blocks
from kmetric_ilp.io.columns import counts_rows
from kmetric_ilp.io.document import NO_CLAIM, Claim, Document, Evidence

_ZERO = re.compile(r"(?i)0([.,]0*(e\+0+)?)?(`[\d.]*)?|false")
_ONE = re.compile(r"(?i)1([.,]0*(e\+0+)?)?(`[\d.]*)?|true")
_EDGE_CELLS = 3
"""Rows of at most this many entries could as well be edges with their weights."""


def claim(document: Document) -> Claim:
    """Claim square tables of numbers that are 0 and 1, or symmetric, or zero on the diagonal."""
    parts = _matrices(document.table.rows)
    if parts:
        return Claim(min(map(evidence, parts)))
    rows = _without_title(document.table.rows)
    names = set(rows[0][1])
    wide = len(names) > _EDGE_CELLS + 1 and len(rows) > 1 and not NUMBER.fullmatch(rows[0][1][0])
    if wide and all(cells[0] in names for _, cells in rows[1:]):
        # Rows named like the columns: a matrix with a fault, which reading it will name.
        from_rows(rows, document.header)
    return NO_CLAIM


def read(document: Document) -> Iterator[nx.Graph]:
    rows = document.table.rows
    return (from_rows(part, document.header) for part in _matrices(rows) or [_without_title(rows)])


def from_rows(rows: Sequence[Cells], header: bool | None = None) -> nx.Graph:
    """Return the graph of one matrix."""
    line, top = rows[0]
    named, numbered = _has_names(rows), _has_row_numbers(rows)
    above = header or (header is None and (named or numbered or len(rows) == len(top) + 1 or _is_text(top[-1])))
    body = rows[1:] if above else rows
    beside = named or numbered or (bool(body) and _is_text(body[0][1][0]))
    if above:
        columns = top[1:] if not top[0] or (beside and len(top) == len(body) + 1) else top
    else:
        columns = [cells[0] if beside else str(i) for i, (_, cells) in enumerate(body, 1)]
    if len(body) != len(columns):
        raise LineError(rows[-1][0], f"the matrix has {len(columns)} columns but {len(body)} rows")
    builder = Builder()
    for name in columns:
        builder.declare(name or None, line, {})
    entries, unused = [], set(columns)
    widths = {len(cells) for _, cells in body}
    # A spreadsheet may leave the zeros out, but then it does so throughout.
    blank_zeros = above and beside and not any("0" in cells[1:] for _, cells in body)
    for column, (line, cells) in zip(columns, body):
        name, values = (cells[0] if beside and (named or not numbered) else column), cells[beside:]
        if name not in unused:
            raise LineError(line, f"the row {excerpt(name)} has no column of that name, or comes twice")
        unused.remove(name)
        if len(values) > len(columns) or (len(values) < len(columns) and not blank_zeros):
            shape = f"{len(columns)} rows" if len(widths) == 1 else f"{len(columns)} columns"
            raise LineError(line, f"the matrix has {shape}, but this row has {len(values)} entries")
        entries += [(name, v, line, x) for v, x in zip(columns, values) if x != "0" and not is_zero(x, line)]
    builder.add_entries(entries)
    return builder.graph()


def evidence(rows: Sequence[Cells]) -> Evidence:
    """Say how well some rows show that they are one matrix."""
    top = rows[0][1]
    body = [cells for _, cells in rows]
    if _has_names(rows):
        # Only pandas's 0, 1, 2 above and beside two or three columns could also head a table of edges.
        if len(rows) > _EDGE_CELLS + 1 or any(map(_is_text, top[1:])) or top[1:2] != ["0"]:
            return Evidence.STRUCTURE
        body = [cells[1:] for cells in body[1:]]
        return Evidence.STRUCTURE if _pattern(body) == (True, True) else Evidence.SHAPE
    if _has_row_numbers(rows):
        body = [cells[1:] for cells in body[1:]]
    elif len(body) == len(top) + 1 and len(set(top)) == len(top) and not {"0", "1"} >= set(top):
        body = body[1:]
    elif len(body) == len(top) - 1 and all(_is_text(cells[0]) for cells in body):
        body = [cells[1:] for cells in body]
    n = len(body)
    if any(len(cells) != n for cells in body) or any(map(_is_text, values := {c for cells in body for c in cells})):
        return Evidence.NONE
    hollow, symmetric = _pattern(body)
    if all(_ZERO.fullmatch(cell) or _ONE.fullmatch(cell) for cell in values):
        # A header above two columns of 0 and 1 is that of an edge list, unless they are K2's matrix.
        return Evidence.STRUCTURE if n != 2 else Evidence.SHAPE if len(rows) == n else Evidence.NONE
    if n > _EDGE_CELLS:
        return Evidence.STRUCTURE if hollow or symmetric else Evidence.NONE
    return Evidence.SHAPE if hollow and symmetric else Evidence.NONE


def _pattern(body: list[list[str]]) -> tuple[bool, bool]:
    """Tell whether the diagonal is zero, and whether the entries are symmetric."""
    hollow = all(i >= len(cells) or not cells[i] or _ZERO.fullmatch(cells[i]) for i, cells in enumerate(body))
    return hollow, body == [list(column) for column in zip(*body)]


def _matrices(rows: list[Cells]) -> list[list[Cells]]:
    """Return the matrices that the rows form: one, or several with or without breaks; none if they do not."""
    if all(len(cells) == 1 and not cells[0].strip("01") for _, cells in rows):
        rows = [(line, list(cells[0])) for line, cells in rows]
    if evidence(whole := _without_title(rows)):
        return [whole]
    if max(len(cells) for _, cells in rows) <= 2:
        return []
    parts = [_without_title(part) for part in blocks(rows)] if rows[-1][0] - rows[0][0] >= len(rows) else []
    if len(parts) > 1 and all(map(evidence, parts)):
        return parts
    parts, start = [], 0
    while start < len(rows):
        parts.append(rows[start : start + len(rows[start][1])])
        if _pattern([cells for _, cells in parts[-1]]) != (True, True) or not evidence(parts[-1]):
            return []
        start += len(parts[-1])
    return parts


def _without_title(rows: list[Cells]) -> list[Cells]:
    """Drop lone cells of text above a table, and a line that only gives its size."""
    start = 0
    while start < min(5, len(rows) - 2) and len(rows[start][1]) == 1 and _is_text(rows[start][1][0]):
        start += 1
    size = str(len(rows) - start - 1)
    sized = rows[start][1] in ([size], [size, size]) and int(size) > _EDGE_CELLS and len(rows[-1][1]) == int(size)
    return rows[start + sized :]


def _has_names(rows: Sequence[Cells]) -> bool:
    """Tell whether the first row and the first column name the same vertices."""
    top = rows[0][1]
    if len(rows) - 1 not in (len(top), len(top) - 1):
        return False
    names = top[len(top) - len(rows) + 1 :]
    if len(set(names)) < len(names) or set(names) != {cells[0] for _, cells in rows[1:]}:
        return False
    if any(_is_text(cell) for _, cells in rows[1:] for cell in cells[1:]):
        return False
    full = all(len(cells) == len(names) + 1 for _, cells in rows[1:])
    numeric_corner = len(top) > len(names) and not _is_text(top[0])
    return not top[0] or (len(names) > 1 and not numeric_corner and (full or len(top) > 3))


def _has_row_numbers(rows: Sequence[Cells]) -> bool:
    """Tell whether the columns have names and the rows only numbers, as R and pandas write them."""
    top, body = rows[0][1], rows[1:]
    names = top if top[0] else top[1:]
    square = len(names) == len(body) and all(len(cells) == len(body) + 1 for _, cells in body)
    return square and (not top[0] or all(map(_is_text, names))) and counts_rows(body)


def _is_text(cell: str) -> bool:
    return bool(cell) and not NUMBER.fullmatch(cell) and cell.lower() not in ("true", "false")
