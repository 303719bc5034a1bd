"""Matrix Market: a square matrix as coordinates or as a full array. Vertices are numbered from 1."""

from collections.abc import Iterator

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError
from kmetric_ilp.io.builder import Builder, is_zero, whole, within
from kmetric_ilp.io.document import Document


def read(document: Document) -> Iterator[nx.Graph]:
    text = document.text
    banner = text.lstrip().partition("\n")[0].lower().split()
    numbered = ((number, line.split()) for number, line in enumerate(text.split("\n"), 1))
    rows = ((number, fields) for number, fields in numbered if fields and fields[0][0] not in "%#")
    line, size = next(rows, (text.count("\n") + 1, []))
    dense, mirrored = "array" in banner, bool({"symmetric", "skew-symmetric", "hermitian"} & set(banner))
    if len(size) != 3 - dense:
        raise LineError(line, f"expected the size line: rows, columns{'' if dense else ' and entries'}")
    n, columns, *listed = (whole(field, line) for field in size)
    if n != columns:
        raise LineError(line, f"an adjacency matrix is square, but this one is {n} by {columns}")
    skipped = "skew-symmetric" in banner
    announced = listed[0] if listed else n * (n + 1 - 2 * skipped) // 2 if mirrored else n * n
    within(announced, limits.LINES if dense else limits.EDGES, "entries", line)
    builder = Builder()
    builder.number(n, line)
    places = ((str(i + 1), str(j + 1)) for j in range(n) for i in range(j + skipped if mirrored else 0, n))
    entries, found = [], 0
    for found, (line, fields) in enumerate(rows, 1):
        if found > announced:
            raise LineError(line, f"there are more than the {announced:,} entries announced")
        if dense:
            (u, v), values = next(places), fields
        elif len(fields) < 2:
            raise LineError(line, "an entry needs a row and a column")
        else:
            u, v, values = builder.numbered(fields[0], line), builder.numbered(fields[1], line), fields[2:]
        if not values or not all(is_zero(value, line) for value in values):
            entries.append((u, v, line, values[0] if values else None))
    if found < announced:
        raise LineError(line, f"the file ends after {found:,} of the {announced:,} entries it announces")
    if not dense and len(entries) < found:
        builder.set_aside.append(f"{found - len(entries):,} entries that are zero")
    if mirrored:
        builder.edges = [(u, v, at, {"weight": value} if value else {}) for u, v, at, value in entries]
    else:
        builder.add_entries(entries)
    yield builder.graph()
