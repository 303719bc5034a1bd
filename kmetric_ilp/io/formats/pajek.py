"""Pajek networks and project files. Labels name the vertices when they tell them apart."""

from collections.abc import Iterator

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Attributes, Builder, is_zero, whole
from kmetric_ilp.io.cells import NUMBER, Cells, words
from kmetric_ilp.io.document import Document

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OTHER_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

Section = tuple[int, list[str], list[Cells]]


def read(document: Document) -> Iterator[nx.Graph]:
    text = document.text
    networks: list[list[Section]] = []
    rows: list[Cells] | None = None
    skipping = False
    for line, fields in enumerate(map(words, text.split("\n")), 1):
        opening = fields[0][:1] if fields else "%"
        if opening in ("%", "#"):
            continue
        if opening != "*":
            if rows is None:
                raise LineError(line, "expected '*Vertices' and their number")
            rows.append((line, fields))
            continue
        keyword, rows = fields[0].lower(), []
        if keyword == "*network" or keyword in _OTHER_DATA:
            skipping = keyword != "*network"
        elif keyword == "*vertices" and not skipping:
            networks.append([(line, fields, rows)])
        elif keyword in _LINKS and networks:
            networks[-1].append((line, fields, rows))
        elif not skipping:
            raise LineError(line, f"unexpected section {excerpt(fields[0])}")
    if not networks:
        raise LineError(1, "there is no '*Vertices' line")
    return map(_network, networks)


def _network(sections: list[Section]) -> nx.Graph:
    (line, header, rows), builder = sections[0], Builder()
    n = whole(header[1] if len(header) > 1 else "", line)
    builder.number(n, line, first=0 if rows and rows[0][1][0] == "0" else 1)
    if len(sections) == 1 and len(rows) != n:
        raise LineError(rows[-1][0] if rows else line, "the file ends before any *Edges or *Arcs")
    for at, fields in rows:
        vertex = builder.numbered(fields[0], at)
        builder.vertices[vertex], builder.lines[vertex] = _vertex_attributes(fields), at
    first_mode = whole(header[2], line) if len(header) > 2 else 0
    for at, (keyword, *_), rows in sections[1:]:
        builder.directed |= keyword.lower().startswith("*arcs") and bool(rows)
        if keyword.lower() == "*matrix":
            _matrix(builder, rows, first_mode, at)
        else:
            _links(builder, rows, keyword.lower().endswith("list"))
    return builder.graph("label")


def _vertex_attributes(fields: list[str]) -> Attributes:
    """After the label come coordinates, perhaps a shape, and pairs of key and value."""
    rest, coordinates = fields[2:], []
    while rest and NUMBER.fullmatch(rest[0]):
        coordinates.append(rest.pop(0))
    rest = rest[len(rest) % 2 :]
    return (
        dict(zip("xy", coordinates))
        | dict(zip(rest[::2], rest[1::2]))
        | ({"label": fields[1]} if len(fields) > 1 else {})
    )


def _links(builder: Builder, rows: list[Cells], listed: bool) -> None:
    numbered, add = builder.numbered, builder.edges.append
    for line, fields in rows:
        if fields[0].endswith(":"):
            fields = fields[1:]
        if len(fields) < 2 - listed:
            raise LineError(line, "an edge needs two ends")
        u = numbered(fields[0].lstrip("-"), line)
        if listed:
            builder.edges += [(u, numbered(end.lstrip("-"), line), line, {}) for end in fields[1:]]
        else:
            add((u, numbered(fields[1].lstrip("-"), line), line, {"weight": fields[2]} if len(fields) > 2 else {}))


def _matrix(builder: Builder, rows: list[Cells], first_mode: int, line: int) -> None:
    names = list(builder.vertices)
    tails, heads = names[:first_mode] or names, names[first_mode:]
    values = [(at, value) for at, fields in rows for value in fields]
    if len(values) != len(tails) * len(heads):
        raise LineError(line, f"the matrix needs {len(tails) * len(heads)} entries, but has {len(values)}")
    places = ((u, v) for u in tails for v in heads)
    builder.add_entries([(u, v, at, x) for (u, v), (at, x) in zip(places, values) if not is_zero(x, at)])
