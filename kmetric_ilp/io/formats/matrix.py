"""Adjacency matrices, with names above, beside, both or neither. Unnamed vertices are numbered from 1."""

from collections.abc import Iterator, Sequence

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import NUMBER, Builder, is_zero
from kmetric_ilp.io.cells import Cells, Table


def read(table: Table, header: bool | None) -> Iterator[nx.Graph]:
    rows = without_title(table.rows)
    line, top = rows[0]
    above = header or (header is None and (has_names(rows) or len(rows) == len(top) + 1 or _is_text(top[-1])))
    body = rows[1:] if above else rows
    beside = has_names(rows) or (bool(body) and _is_text(body[0][1][0]))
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
        name, values = (cells[0], cells[1:]) if beside else (column, cells)
        if name not in unused:
            raise LineError(line, f"the row {excerpt(name)} has no column of that name, or comes twice")
        unused.remove(name)
        if len(values) > len(columns) or (len(values) < len(columns) and not blank_zeros):
            shape = f"{len(columns)} rows" if len(widths) == 1 else f"{len(columns)} columns"
            raise LineError(line, f"the matrix has {shape}, but this row has {len(values)} entries")
        entries += [(name, v, line, x) for v, x in zip(columns, values) if x != "0" and not is_zero(x, line)]
    add_entries(builder, entries)
    yield builder.graph()


def add_entries(builder: Builder, entries: Sequence[tuple[str, str, int, str | None]]) -> None:
    """Add a matrix's non-zero entries. An entry and its equal mirror image are one edge."""
    unmatched: dict[tuple[str, str], str | None] = {}
    plain = all(value in ("1", "1.0", None) or value.lower() == "true" for *_, value in entries if value)
    for u, v, line, value in entries:
        if (v, u) in unmatched and unmatched[v, u] == value:
            del unmatched[v, u]
            continue
        if u != v:
            unmatched[u, v] = value
        builder.edges.append((u, v, line, {} if plain or not value else {"weight": value.replace(",", ".")}))
    builder.directed |= bool(unmatched)


def without_title(rows: list[Cells]) -> list[Cells]:
    """Drop lone cells of text above a table."""
    start = 0
    while start < min(5, len(rows) - 2) and len(rows[start][1]) == 1 and _is_text(rows[start][1][0]):
        start += 1
    return rows[start:]


def has_names(rows: list[Cells]) -> bool:
    """Tell whether the first row and the first column name the same vertices."""
    top = rows[0][1]
    if not top[0]:
        return True
    if len(rows) - 1 not in (len(top), len(top) - 1):
        return False
    names = top[len(top) - len(rows) + 1 :]
    if len(set(names)) < len(names) or set(names) != {cells[0] for _, cells in rows[1:]}:
        return False
    full = all(len(cells) == len(names) + 1 for _, cells in rows[1:])
    entries = [cell for _, cells in rows[1:] for cell in cells[1:]]
    numeric_corner = len(top) > len(names) and not _is_text(top[0])
    return len(names) > 1 and not numeric_corner and (full or len(top) > 3) and not any(map(_is_text, entries))


def _is_text(cell: str) -> bool:
    return bool(cell) and not NUMBER.fullmatch(cell) and cell.lower() not in ("true", "false")
