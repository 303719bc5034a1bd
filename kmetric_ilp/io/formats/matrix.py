"""Adjacency matrices, with names above, beside, both or neither. Unnamed vertices are numbered from 1.

An entry is an edge unless it is zero, false, blank, or missing like NA, NaN and Inf. A file may hold several matrices.
`matrix_shape` says which tables are matrices, and which *margins* have names: the row above, or the column beside.
This module builds their graphs.
"""

from collections.abc import Iterator, Sequence

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Builder, Entry, is_zero, note_unclear
from kmetric_ilp.io.cells import Cells, is_missing
from kmetric_ilp.io.decimals import read_decimals
from kmetric_ilp.io.document import Document, FormatClaim
from kmetric_ilp.io.formats.matrix_shape import Margins, evidence, find_margins, in_same_order, is_symmetric, matrices
from kmetric_ilp.io.formats.table_signs import look_at_matrix
from kmetric_ilp.io.headers import counts_rows


def claim(document: Document) -> FormatClaim:
    """Claim a table that has the shape of one matrix, or of several."""
    return FormatClaim(min(map(evidence, matrices(document.table.rows))))


def read(document: Document) -> Iterator[nx.Graph]:
    """Yield the graph of each matrix."""
    table = document.table
    for rows in matrices(table.rows):
        G = from_rows(rows, document.directed, document.header, table.delimiter, document.decimal)
        if document.format != "matrix" or document.is_trial:
            look_at_matrix(G, rows[0][0])
        yield G


def from_rows(
    rows: Sequence[Cells],
    directed: bool,
    header: bool | None = None,
    delimiter: str | None = " ",
    decimal: str | None = None,
) -> nx.Graph:
    """Return the graph of one matrix. Except between spaces, a short row may have lost blank cells at its end."""
    margins = find_margins(rows, header)
    body = rows[1:] if margins.above else rows
    builder = Builder()
    row_names, column_names = _vertex_names(rows, margins, builder)
    for name in column_names:
        builder.declare(name or None, rows[0][0], {})
    size = len(column_names)
    values = margins.entries(rows)
    decimals = read_decimals(set().union(*values), delimiter, decimal)
    may_be_short = delimiter != " " and (all(margins) or is_symmetric(values))
    entries: list[Entry] = []
    for u, (line, _), row in zip(row_names, body, values):
        if len(row) > size or (len(row) < size and not may_be_short):
            raise LineError(line, f"the matrix has {size} rows, but this row has {len(row)} entries")
        filled = [(v, cell) for v, cell in zip(column_names, row) if cell != "0" and not is_missing(cell)]
        present = [(v, decimals.plain(cell)) for v, cell in filled]
        entries += [(u, v, line, cell) for v, cell in present if not is_zero(cell, line)]
    builder.add_entries(entries)
    G = builder.graph(directed=directed)
    note_unclear(G, "weight", decimals)
    sides = " and ".join(side for side, has_names in margins._asdict().items() if has_names)
    parts = ["adjacency matrix", f"names {sides}" if sides else "no names"]
    parts += [f"first edge {u} - {v}" for u, v, _, _ in entries if u != v][:1]
    G.graph["read_as"] = "; ".join(parts)
    return G


def _vertex_names(rows: Sequence[Cells], margins: Margins, builder: Builder) -> tuple[list[str], list[str]]:
    """Return the vertex of each row, and that of each column."""
    body = rows[1:] if margins.above else rows
    numbers = [str(number) for number in range(1, len(body) + 1)]
    beside = [cells[0] for _, cells in body]
    if not margins.above:
        return (beside, beside) if margins.beside else (numbers, numbers)
    top = rows[0][1]
    has_corner = not top[0] or (margins.beside and len(top) == len(body) + 1)
    above = top[1:] if has_corner else top
    if len(above) != len(body):
        raise LineError(rows[-1][0], f"the matrix has {len(above)} columns but {len(body)} rows")
    if margins.beside and in_same_order(beside, above):
        if len(set(beside)) == len(beside):
            return beside, beside
        builder.set_aside.append("the names of the rows, as some repeat (numbers name the vertices)")
        return numbers, numbers
    if not margins.beside or (counts_rows(body) and set(beside) != set(above)):
        return above, above
    unused = set(above)
    for (line, _), name in zip(body, beside):
        if name not in unused:
            raise LineError(line, f"the row {excerpt(name)} has no column of that name, or comes twice")
        unused.remove(name)
    return beside, above
