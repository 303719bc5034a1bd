"""How results show themselves in a notebook, and become pandas tables.

IPython looks for a method `_repr_html_` on whatever a cell ends in, so nothing here imports it. A label is the user's
text. It is escaped, and marked so that the notebook does not set what lies between two dollar signs as mathematics.
"""

from __future__ import annotations

import weakref
from collections.abc import Hashable, Iterable, Mapping, Sequence
from html import escape
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

Record = Mapping[str, Any]
"""One line of a table: a value for the name of each column."""

SHOWN_RECORDS = 60
_SHOWN_MEMBERS = 40
"""A cell lists at most this many members of a set, and counts the others."""

_PICTURED_VERTICES = 100
_PICTURED_ARCS = 2000
"""A larger graph makes no readable picture in a cell, so it is not kept."""

_NO_MATHEMATICS = 'class="tex2jax_ignore mathjax_ignore"'
_ON_THE_LEFT = 'style="text-align: left"'


class SolvedGraph(NamedTuple):
    """A graph as it was when it was solved. The user may have changed the original since."""

    original: nx.Graph
    """The picture takes only the vertices' coordinates from it."""
    labels: list[Hashable]
    neighbours: list[list[int]]
    """For each vertex, the numbers of the vertices that have an edge or an arc to it."""
    directed: bool


_graph_by_id: dict[int, SolvedGraph] = {}
"""A result does not hold its graph, so that it stays a plain record that can be compared, pickled and tabulated."""


def keep_graph(result: object, solved: SolvedGraph) -> None:
    """Keep a small graph for a result's picture, for as long as that result lives."""
    if 0 < len(solved.labels) <= _PICTURED_VERTICES and sum(map(len, solved.neighbours)) <= _PICTURED_ARCS:
        _graph_by_id[id(result)] = solved
        weakref.finalize(result, _graph_by_id.pop, id(result), None)


def graph_of(result: object) -> SolvedGraph | None:
    """Return the graph that was kept for a result, if any was."""
    return _graph_by_id.get(id(result))


def text_fields(fields: Record) -> str:
    """Return a line of plain text for each field. A field whose value is None is left out."""
    width = max(map(len, fields), default=0) + len(":")
    return "\n".join(f"{name + ':':{width}} {_text(value)}" for name, value in fields.items() if value is not None)


def html_fields(fields: Record) -> str:
    """Return a table with a line for each field. A field whose value is None is left out.

    >>> "&lt;b&gt;, 2" in html_fields({"landmarks": ("<b>", 2)})
    True
    """
    lines = [_cell("th", name) + _cell("td", value) for name, value in fields.items() if value is not None]
    return _table(lines)


def html_table(records: Iterable[Record]) -> str:
    """Return a table with a line for each of the first `SHOWN_RECORDS` records. It reads at most one more."""
    first = list(islice(records, SHOWN_RECORDS + 1))
    if not first:
        return "<p>(none)</p>"
    head = "".join(_cell("th", name) for name in first[0])
    lines = ["".join(_cell("td", value) for value in record.values()) for record in first[:SHOWN_RECORDS]]
    table = _table([head, *lines])
    if len(first) > SHOWN_RECORDS:
        table += f"<p>These are the first {SHOWN_RECORDS} lines. <code>to_frame()</code> gives them all.</p>"
    return table


def data_frame(records: Iterable[Record], columns: Sequence[str]) -> pd.DataFrame:
    """Return the records as a pandas table, which has these columns even if it has no line.

    Labels keep their own types and fractions stay exact. A column of whole numbers stays one where some are missing.
    """
    import pandas as pd

    listed = list(records)
    frame = pd.DataFrame(listed, columns=list(columns))
    for name in columns:
        values = [record[name] for record in listed]
        if {type(value) for value in values} == {int, type(None)}:
            frame[name] = pd.array(values, dtype="Int64")
    return frame


def _table(lines: Iterable[str]) -> str:
    return f"<table {_NO_MATHEMATICS}>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _cell(tag: str, value: object) -> str:
    return f"<{tag} {_ON_THE_LEFT}>{escape(_text(value))}</{tag}>"


def _text(value: object) -> str:
    """Write a value for a reader. A tuple or a list stands for a set of labels."""
    if value is None:
        return ""
    if not isinstance(value, tuple | list):
        return str(value)
    text = ", ".join(map(str, value[:_SHOWN_MEMBERS])) or "(none)"
    if len(value) > _SHOWN_MEMBERS:
        text += f" and {len(value) - _SHOWN_MEMBERS:,} more"
    return text
