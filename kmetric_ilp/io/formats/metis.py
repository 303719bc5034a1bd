"""METIS: a line `n m [code [weights]]`, then a line of neighbours for each vertex, numbered from 1.

The code's three digits say whether each line starts with a vertex size, goes on with vertex weights, and has
a weight after each neighbour. An empty line is an isolated vertex.
"""

import re
from collections.abc import Iterator
from itertools import islice

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, LineError
from kmetric_ilp.io.builder import Builder, whole, within
from kmetric_ilp.io.cells import is_whole, lists_neighbours
from kmetric_ilp.io.document import NO_CLAIM, Claim, Document, Evidence, once_per_document

_HEADER = re.compile(r"(?:\s*%.*\n)*+\s*(\d{1,9})[ \t]+(\d{1,9})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*(\n|$)")
_SURE_EDGES = 3
"""With fewer edges, the counts and both ends agree by chance."""


def claim(document: Document) -> Claim:
    """Claim a file whose counts are right, and which lists each edge at both ends."""
    if not (header := _HEADER.match(document.text)) or len(document.table.rows) > int(header[1]) + 1:
        return NO_CLAIM
    try:
        edges = len(_parse(document).edges)
    except InputError as fault:
        rows = [cells for _, cells in document.table.rows[1:]]
        uneven = len({len(cells) for cells in rows}) > 1
        if not (uneven and all(is_whole(cell) for cells in rows for cell in cells)):
            return NO_CLAIM
        # No edge list looks like this, so it is claimed where it shows METIS's pattern, and reading names the fault.
        return Claim(Evidence.STRUCTURE if _is_cut_short(rows) else Evidence.READABLE, fault)
    return Claim(Evidence.STRUCTURE if edges >= _SURE_EDGES else Evidence.SHAPE if edges > 1 else Evidence.READABLE)


def read(document: Document) -> Iterator[nx.Graph]:
    yield _parse(document).graph()


def _is_cut_short(rows: list[list[str]]) -> bool:
    """Tell whether the vertices that have a line list their edges to one another at both ends."""
    among = [[v for v in cells if 0 < int(v) <= len(rows)] for cells in rows]
    return sum(map(len, among)) > 2 and lists_neighbours(among) == "1"


@once_per_document
def _parse(document: Document) -> Builder:
    text = document.text
    if not (header := _HEADER.match(text)):
        raise LineError(1, "expected METIS's first line: the numbers of vertices and of edges")
    first = text.count("\n", 0, header.end(2)) + 1
    n, m = int(header[1]), int(header[2])
    sizes, weighted, edge_weights = (digit == "1" for digit in (header[3] or "").zfill(3))
    skipped = sizes + weighted * int(header[4] or 1)
    within(m, limits.EDGES, "edges", first)
    numbered = islice(enumerate(text.split("\n"), 1), first, None)
    rows = [(number, line) for number, line in numbered if not line.lstrip().startswith("%")]
    while rows and not rows[-1][1].strip():
        rows.pop()
    if len(rows) > n:
        raise LineError(rows[n][0], f"this METIS file has more lines than the {n:,} vertices it announces")
    last = rows[-1][0] if rows else first
    fields = [(number, line.split()) for number, line in rows]
    listed = sum(len(cells[skipped :: 1 + edge_weights]) for _, cells in fields)
    if listed != 2 * m:
        raise LineError(last, f"this METIS file announces {m:,} edges, but lists {listed:,} ends, not {2 * m:,}")
    builder, entries = Builder(), []
    builder.number(n, first)
    for (number, cells), u in zip(fields, builder.vertices):
        if len(cells) < skipped or (len(cells) - skipped) % (1 + edge_weights):
            raise LineError(number, "a METIS weight is missing")
        if weighted:
            builder.vertices[u]["weight"], builder.lines[u] = str(whole(cells[sizes], number)), number
        for i in range(skipped, len(cells), 1 + edge_weights):
            entries.append((u, builder.numbered(cells[i], number), number, cells[i + 1] if edge_weights else None))
    builder.add_entries(entries, keep_ones=True)
    if builder.directed or len(builder.edges) != m:
        raise LineError(last, "this METIS file does not list every edge once at each of its ends")
    return builder
