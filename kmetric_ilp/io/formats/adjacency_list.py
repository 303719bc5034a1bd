"""Adjacency lists: a vertex, perhaps a colon, and its neighbours."""

from collections.abc import Iterator

import networkx as nx

from kmetric_ilp.errors import LineError
from kmetric_ilp.io.builder import Builder
from kmetric_ilp.io.cells import Table
from kmetric_ilp.io.formats.matrix import add_entries


def read(table: Table, header: bool | None) -> Iterator[nx.Graph]:
    rows = table.rows[1:] if header else table.rows
    colons = has_colons(table)
    builder, entries = Builder(), []
    for line, (vertex, *near) in rows:
        if not vertex:
            raise LineError(line, "the row names no vertex")
        if colons:
            vertex, near = vertex.removesuffix(":"), [v.strip(",;") for v in near if v != ":"]
        builder.vertices.setdefault(vertex, {})
        entries += [(vertex, v, line, None) for v in near if v]
    # Listing an edge at one end or at both is a matter of taste, not of direction.
    add_entries(builder, entries)
    builder.directed = False
    yield builder.graph()


def has_colons(table: Table) -> bool:
    return all(cells[0].endswith(":") or cells[1:2] == [":"] for _, cells in table.rows)
