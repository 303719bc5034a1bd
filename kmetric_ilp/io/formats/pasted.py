"""Edges, matrices and dictionaries of neighbours as Python, Sage, Mathematica, GAP and MATLAB print them."""

import re
from collections.abc import Iterator, Sequence

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Attributes, Builder, Edge
from kmetric_ilp.io.cells import NUMBER, Cells, blocks, is_balanced, lists_neighbours
from kmetric_ilp.io.document import NO_CLAIM, Claim, Document, Evidence, once_per_document
from kmetric_ilp.io.formats import matrix
from kmetric_ilp.io.formats.brackets import ARROW, Atom, Group, Item, Link, parse

_OPENING = re.compile(
    r"(?:\s*(?:[#%].*\n|\(\*(?s:.*?)\*\)))*+\s*(?:Out\[\d+\][=:/]|sage:|gap>|>>|[\w.]++\s*:?=\s*[\w.]*+[(\[{]"
    rf"""|[\w.]*+[(\[{{]|(?:"[^"\n]*"|'[^'\n]*'|[\w.]++)[ \t]*(?:{ARROW}))"""
)
_WRAPPER = re.compile(
    r"(\w+\.)*(|(Multi|Di)?Graph|graph|(Multi|Out)?Edge(Data)?View|(Weighted)?AdjacencyGraph|array|[Mm]atrix|list)"
)
"""Calls that leave their list's meaning alone. Any other, such as GraphComplement, could change the graph."""
_HARMLESS_OPTIONS = ("dtype", "weighted", "loops", "multiedges", "sparse")
_EDGE_HEADS = {"UndirectedEdge": "--", "DirectedEdge": "->", "TwoWayRule": "--", "Rule": "->"}
_DIRECTED = ("->", "-->", "→", "\\[DirectedEdge]", "\uf3d5")


def claim(document: Document) -> Claim:
    """Claim a text that opens with a bracket or an arrow, and is all lists."""
    if not _OPENING.match(document.text):
        return NO_CLAIM
    # Names in an edge list may hold brackets or arrows too, as networkx's `(0, 0) (0, 1)` do.
    first = document.table.rows[0][1] if document.text.count('"') % 2 == 0 else []
    try:
        top = _parsed(document)
    except LineError:
        if len(first) > 1 and first[0][-1:] not in "=([{," and all(map(is_balanced, first)):
            return NO_CLAIM
        raise
    if all(len(row) > 1 for row in top.rows) and (len(top.rows) > 1 or len(top.items) == 2):
        if not all(map(_as_link, top.items)):
            return NO_CLAIM
        if all(len(row) == 2 for row in top.rows):
            return Claim(Evidence.SHAPE)
    for _ in _graphs(top, document):
        pass
    return Claim(Evidence.STRUCTURE)


def read(document: Document) -> Iterator[nx.Graph]:
    return _graphs(_parsed(document), document)


@once_per_document
def _parsed(document: Document) -> Group:
    return parse(document.text)


def _graphs(top: Group, document: Document) -> Iterator[nx.Graph]:
    """The text is one list without its outer brackets, or else a series of whole lists."""
    items = top.items
    if not items:
        raise LineError(1, "the file is empty but for comments")
    if all(map(_as_link, items)):
        yield _from_edges(items)
    elif all(_is_flat(item) and not _is_matlab_matrix(item) for item in items):
        parts = blocks([(item.line, _texts(item)) for item in items])
        if len(parts) > 1 and all(map(matrix.evidence, parts)):
            yield from map(matrix.from_rows, parts)
        else:
            yield from _from_list(top, document)
    else:
        for item in items:
            value = item.right if isinstance(item, Link) and item.joint == "=" else item
            yield from _from_list(_unwrapped(value), document)


def _unwrapped(item: Item) -> Group:
    """Return the list inside a call such as `array([...], dtype=int)`; two lists are vertices and edges."""
    if not isinstance(item, Group) or not _WRAPPER.fullmatch(item.head):
        found = item.head if isinstance(item, Group) else item.text if isinstance(item, Atom) else item.joint
        raise LineError(item.line, f"expected a list of edges or a matrix, but found {excerpt(found)}")
    if not item.head:
        return item
    for option in item.items:
        if isinstance(option, Link) and _name(option.left) not in _HARMLESS_OPTIONS and option.joint == "=":
            raise LineError(option.line, f"the option {excerpt(_name(option.left))} could change the graph")
        if isinstance(option, Link) and _name(option.left) == "EdgeWeight":
            raise LineError(option.line, "EdgeWeight is not read; paste the WeightedAdjacencyMatrix instead")
    lists: list[Item] = [part for part in item.items if isinstance(part, Group)]
    return _unwrapped(lists[0]) if len(lists) == 1 else item._replace(head="", rows=[lists])


def _from_list(group: Group, document: Document) -> Iterator[nx.Graph]:
    if _is_matlab_matrix(group):
        group = group._replace(rows=[[Group("", "[", [row], row[0].line) for row in group.rows]])
    items = group.items
    if not items:
        raise LineError(group.line, "the list is empty")
    if all(isinstance(item, Link) and item.joint == ":" for item in items):
        yield _from_dictionary([item for item in items if isinstance(item, Link)])
    elif all(map(_is_flat, items)):
        yield _from_table(items, document)
    elif all(_as_link(item) or _is_edge(item) for item in items):
        yield _from_edges(items)
    elif len(items) == 2 and _is_flat(items[0]) and isinstance(items[1], Group):
        yield _from_edges(items[1].items, _texts(items[0]))
    else:
        for item in items:
            yield from _from_list(_unwrapped(item), document)


def _from_table(items: Sequence[Item], document: Document) -> nx.Graph:
    """Flat lists are the rows of a matrix, or edges. Tuples that could be either are edges."""
    rows: list[Cells] = [(item.line, _texts(item)) for item in items]
    line, widths = rows[0][0], {len(cells) for _, cells in rows}
    tuples = all(isinstance(item, Group) and item.bracket == "(" for item in items)
    if document.columns and document.columns != ("1", "2"):
        raise LineError(line, "the ends in a pasted list are its columns 1,2")
    if not document.columns and widths == {len(rows)}:
        shown = matrix.evidence(rows)
        if shown is Evidence.STRUCTURE or (shown and not tuples):
            return matrix.from_rows(rows)
    if not document.columns and not tuples and len(rows) > 3 and (first := lists_neighbours([c for _, c in rows])):
        if widths in ({2}, {3}):
            raise LineError(line, "these could be edges, or each vertex's neighbours; for edges, use --columns 1,2")
        builder = Builder()
        builder.number(len(rows), line, int(first))
        builder.edges = [(u, v, at, {}) for u, (at, near) in zip(builder.vertices, rows) for v in near if u < v]
        return builder.graph()
    if widths == {3} and not document.columns and {c for _, cells in rows for c in cells} <= {"0", "1"}:
        raise LineError(line, "this looks like a matrix, but an adjacency matrix is square")
    return _from_edges(items)


def _from_edges(items: Sequence[Item], vertices: Sequence[str] = ()) -> nx.Graph:
    builder = Builder()
    builder.vertices = {v: {} for v in vertices}
    builder.edges = list(map(_edge, items))
    builder.directed = any(link.joint in _DIRECTED for link in map(_as_link, items) if link)
    builder.merge_spellings()
    return builder.graph()


def _edge(item: Item) -> Edge:
    if link := _as_link(item):
        if isinstance(link.left, Atom) != isinstance(link.right, Atom):
            raise LineError(item.line, "an arrow joins a name to a list; write one arrow for each edge")
        return _name(link.left), _name(link.right), item.line, {}
    if not (isinstance(item, Group) and _is_edge(item)):
        raise LineError(item.line, f"{excerpt(_name(item))} is neither an edge nor a row of a square matrix")
    u, v, *rest = item.items
    return _name(u), _name(v), item.line, _attributes(rest[0]) if rest else {}


def _from_dictionary(entries: Sequence[Link]) -> nx.Graph:
    """Each vertex maps to a list of neighbours, or to a dictionary from neighbours to attributes."""
    builder, seen = Builder(), set()
    for entry in entries:
        u = _name(entry.left)
        builder.declare(u, entry.line, {})
        if not isinstance(entry.right, Group) or entry.right.head not in ("", "set"):
            raise LineError(entry.line, f"expected a list of the neighbours of {excerpt(u)}")
        for item in entry.right.items:
            end, data = (item.left, _attributes(item.right)) if isinstance(item, Link) else (item, {})
            if isinstance(end, Atom) != isinstance(entry.left, Atom) and _is_flat(end):
                raise LineError(item.line, f"{excerpt(_name(end))} is not a name like that of {excerpt(u)}")
            if (_name(end), u) not in seen:
                seen.add((u, _name(end)))
                builder.edges.append((u, _name(end), item.line, data))
    builder.merge_spellings()
    return builder.graph()


def _attributes(item: Item) -> Attributes:
    if isinstance(item, Atom):
        return {} if item.text == "None" else {"weight" if NUMBER.fullmatch(item.text) else "label": item.text}
    links = [link for link in item.items if isinstance(link, Link)] if isinstance(item, Group) else []
    return {_name(link.left): link.right.text for link in links if isinstance(link.right, Atom)}


def _as_link(item: Item) -> Link | None:
    """Return an edge that is written with an arrow, or as Mathematica spells one out."""
    if isinstance(item, Group) and item.head in _EDGE_HEADS and len(item.items) == 2:
        return Link(item.items[0], _EDGE_HEADS[item.head], item.items[1], item.line)
    return item if isinstance(item, Link) and item.joint not in ("=", ":") else None


def _is_edge(item: Item) -> bool:
    """Two ends of one kind, and perhaps a weight, a label or a dictionary."""
    if not isinstance(item, Group) or item.head or len(item.items) not in (2, 3):
        return False
    u, v, *rest = item.items
    if isinstance(u, Group) and item.bracket != "(" and u.bracket == "(":
        return False
    ends = all(isinstance(end, Atom) for end in (u, v)) or all(map(_is_flat, (u, v)))
    return ends and not any(isinstance(x, Link) or (_is_flat(x) and _texts(x)) for x in rest)


def _is_flat(item: Item) -> bool:
    return isinstance(item, Group) and not item.head and all(isinstance(part, Atom) for part in item.items)


def _is_matlab_matrix(item: Item) -> bool:
    return isinstance(item, Group) and _is_flat(item) and item.bracket == "[" and len(item.rows) > 1


def _texts(item: Item) -> list[str]:
    return [_name(part) for part in item.items] if isinstance(item, Group) else []


def _name(item: Item) -> str:
    if isinstance(item, Link):
        return f"{_name(item.left)} {item.joint} {_name(item.right)}"
    return item.text if isinstance(item, Atom) else f"{item.head}({', '.join(_texts(item))})"
