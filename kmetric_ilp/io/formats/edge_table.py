"""Edge lists and edge tables: one edge in each row, in text or in a workbook.

`edge_shapes` finds the rows of edges and the two columns of their ends, and `table_signs` tests the result for signs
of a misreading. This module builds the graph, and says how it was read.
With `--format dyads`, a row is a pair of vertices and a value, and the pair is an edge unless the value is zero,
false or missing.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.errors import LineError
from kmetric_ilp.io.builder import Attributes, Builder, counted, note_unclear
from kmetric_ilp.io.cells import is_whole, means_no_edge
from kmetric_ilp.io.decimals import Decimals
from kmetric_ilp.io.document import Document, Evidence, FormatClaim, once_per_document
from kmetric_ilp.io.formats.edge_counts import heed_comments, heed_counts
from kmetric_ilp.io.formats.edge_directions import heed_directions
from kmetric_ilp.io.formats.edge_layout import EdgeLayout
from kmetric_ilp.io.formats.edge_shapes import announced, find_layout
from kmetric_ilp.io.formats.table_signs import look_for_signs

_DICT_ITEM = re.compile(r"""['"]([^'"]+)['"]: *(?:np\.\w+\()?['"]?([^,'"})]*)""")


class _Attribute(NamedTuple):
    """A column that gives the edges an attribute."""

    name: str
    place: int
    decimals: Decimals


def claim(document: Document) -> FormatClaim:
    """Claim a table whose edges show no sign of a misreading."""
    _tested(document)
    return FormatClaim(Evidence.SHAPE)


def read(document: Document) -> Iterator[nx.Graph]:
    """Yield the one graph of a table of edges."""
    layout, notices = _tested(document)
    vertices = layout.vertices
    builder = Builder()
    builder.notices += notices
    builder.set_aside += _unread_parts(document, layout)
    if document.format == "dyads":
        layout = _without_zeros(layout, builder)
    attributes = _attribute_columns(layout, document)
    _add_edges(layout, attributes, builder)
    direction_column = heed_directions(layout, builder, document.directed)
    if document.format != "edgelist":
        builder.merge_spellings(vertices)
    if counts := announced(layout):
        heed_counts(counts, layout.above[0][0], builder)
    elif any(all(map(is_whole, cells)) for _, cells in layout.above):
        builder.set_aside.append("the numbers above the edges")
    heed_comments(document.table, builder)
    G = builder.graph(directed=document.directed)
    for attribute in attributes:
        note_unclear(G, attribute.name, attribute.decimals)
    G.graph["read_as"] = _description(layout, builder, document.directed)
    if direction_column is not None and document.directed:
        G.graph["read_as"] += f"; directions in column {layout.table.label(direction_column)}"
    yield G


@once_per_document
def _tested(document: Document) -> tuple[EdgeLayout, list[str]]:
    """Return the table's edges and the notices about them, or raise a doubt."""
    layout = find_layout(document)
    return layout, look_for_signs(layout, document)


def _without_zeros(layout: EdgeLayout, builder: Builder) -> EdgeLayout:
    """Leave out the pairs that are not joined, but keep their vertices."""
    ties = layout.ties()
    if not any(ties):
        raise LineError(layout.rows[0][0], "dyads need a column of values after the ends, or one named weight")
    builder.vertices = {cells[end]: {} for _, cells in layout.rows for end in layout.ends}
    rows = [row for row, tie in zip(layout.rows, ties) if not means_no_edge(tie)]
    if not rows:
        raise LineError(layout.rows[-1][0], "none of the pairs is joined")
    if len(rows) < len(layout.rows):
        builder.set_aside.append(f"{counted(len(layout.rows) - len(rows), 'pair')} with no tie")
    return EdgeLayout(replace(layout.table, rows=rows), layout.ends, layout.ends_are_known)


def _attribute_columns(layout: EdgeLayout, document: Document) -> list[_Attribute]:
    """Return the named columns other than the ends. Without any, the column after the ends is `weight`."""
    named = [(name, place) for place, name in enumerate(layout.names) if name and place not in layout.ends]
    after_ends = max(layout.ends) + 1
    if not named and max(layout.widths) > after_ends:
        named = [("weight", after_ends)]
    return [_Attribute(name, place, document.decimals(layout.column(place), document.table)) for name, place in named]


def _add_edges(layout: EdgeLayout, attributes: list[_Attribute], builder: Builder) -> None:
    """Add an edge for each row. In place of a weight that no header names, a row may have networkx's dictionary."""
    width = len(layout.names)
    first, second = layout.ends
    columns = [(name, place, decimals.respelled) for name, place, decimals in attributes]
    may_be_dictionary = bool(attributes) and not layout.table.name(attributes[0].place)
    for line, cells in layout.rows:
        if width and len(cells) > width:
            raise LineError(line, f"the header has {width} columns, but this row has {len(cells)}")
        data: Attributes = {}
        for name, place, respelled in columns:
            if place < len(cells) and (cell := cells[place]):
                data[name] = respelled.get(cell, cell)
        if may_be_dictionary and data and data["weight"].startswith("{"):
            data = dict(_DICT_ITEM.findall(data["weight"]))
        builder.edges.append((cells[first], cells[second], line, data))


def _unread_parts(document: Document, layout: EdgeLayout) -> list[str]:
    """List what was passed over without the user or the header saying so."""
    parts = []
    texts = [line for line, cells in layout.above if not all(map(is_whole, cells))]
    if len(texts) > 1:
        parts.append("the text above the edges")
    elif texts and not layout.ends_are_known and not document.header:
        parts.append(f"line {texts[0]}, as a header")
    if layout.ends == (1, 2) and not layout.ends_are_known:
        parts.append("the first column, as an index")
    if commented := [line for line, _ in document.table.comments if line > layout.rows[0][0]]:
        parts.append(f"comments among the edges (first on line {commented[0]})")
    return parts


def _description(layout: EdgeLayout, builder: Builder, directed: bool) -> str:
    """Say how the table was read: its header, the columns of the ends, and the first edge."""
    parts = ["edge table"]
    if not layout.names:
        parts.append("no header")
    if len(layout.above) > (1 if layout.names else 0):
        parts.append(f"edges from line {layout.rows[0][0]}")
    first, second = map(layout.table.label, layout.ends)
    u, v, _, _ = builder.edges[0]
    joint = "->" if directed and (builder.directed or builder.one_way[:1] == [0]) else "-"
    return "; ".join([*parts, f"ends in columns {first} and {second}", f"first edge {u} {joint} {v}"])
