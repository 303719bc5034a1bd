"""DIMACS and PACE: a `p` line, then edges as `e u v`, `a u v` or a bare `u v`, and weights as `n v w`."""

from collections.abc import Iterator

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Builder, whole, within
from kmetric_ilp.io.document import Document


def read(document: Document) -> Iterator[nx.Graph]:
    text = document.text
    builder, announced, problem, number = Builder(), None, "", 0
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        kind = fields[0].lower() if fields else "c"
        if kind[0] in "c#%":
            continue
        if kind == "p" and announced is None and len(fields) >= 4:
            problem = fields[1].lower()
            sides = 2 if problem == "ocr" and len(fields) > 4 else 1
            builder.number(sum(whole(field, number) for field in fields[2 : 2 + sides]), number)
            announced = whole(fields[2 + sides], number)
            within(announced, limits.EDGES, "edges", number)
        elif announced is None:
            raise LineError(number, "expected a line such as 'p edge VERTICES EDGES' before any other")
        elif kind in ("n", "v") and len(fields) == 3 and problem not in ("max", "min"):
            vertex = builder.numbered(fields[1], number)
            if builder.vertices[vertex].setdefault("weight", fields[2]) != fields[2]:
                raise LineError(number, f"vertex {vertex} already has another weight")
            builder.lines[vertex] = number
        elif kind not in ("n", "v", "d", "x"):
            ends = fields[kind in ("e", "a") :]
            if len(ends) < 2 or not ends[0].isdigit():
                raise LineError(number, f"expected an edge, but found {excerpt(line)}")
            builder.directed |= kind == "a"
            u, v = builder.numbered(ends[0], number), builder.numbered(ends[1], number)
            builder.edges.append((u, v, number, {"weight": ends[2]} if len(ends) > 2 else {}))
    if announced is None:
        raise LineError(number, "there is no line such as 'p edge VERTICES EDGES'")
    builder.expect_edges(len(builder.edges), announced, number)
    yield builder.graph()
