"""The column of an edge table that says which edges have a direction.

Gephi calls it `Type`, and writes Directed or Undirected. GMNS, the specification of road networks, calls it `directed`,
and OpenStreetMap `oneway`. Those two hold yes or no. OpenStreetMap leaves the cell blank for a two-way road, and writes
-1 for one that runs from its second end to its first.
"""

from enum import Enum, auto

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Builder
from kmetric_ilp.io.columns import heading
from kmetric_ilp.io.formats.edge_layout import DIRECTED_HEADINGS, ONE_WAY_HEADINGS, EdgeLayout


class _Way(Enum):
    FORWARD = auto()
    BACKWARD = auto()
    BOTH = auto()


_TYPES = {"directed": _Way.FORWARD, "undirected": _Way.BOTH}
_YES_OR_NO = (
    dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), _Way.FORWARD)
    | dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), _Way.BOTH)
    | _TYPES
)
_DIRECTED = _YES_OR_NO | {"": _Way.FORWARD}
_ONE_WAY = (
    _YES_OR_NO
    | dict.fromkeys(("-1", "-1.0", "reverse"), _Way.BACKWARD)
    | dict.fromkeys(("", "na", "nan", "reversible", "alternating"), _Way.BOTH)
)
_WAYS_BY_HEADING = dict.fromkeys(DIRECTED_HEADINGS, _DIRECTED) | dict.fromkeys(ONE_WAY_HEADINGS, _ONE_WAY)


def heed_directions(layout: EdgeLayout, builder: Builder, directed: bool) -> int | None:
    """Give the builder's edges, which are the layout's rows, their directions. Return the column that has them, if any.

    Without such a column, every edge has a direction if the user asks for one.
    """
    columns = {place: ways for place in range(len(layout.names)) if (ways := _ways(layout, place, directed))}
    if not columns:
        builder.directed = directed
        return None
    (place, ways), *others = columns.items()
    for other_place, other_ways in others if directed else ():
        for (line, _), way, other_way in zip(layout.rows, ways, other_ways):
            if way is not other_way:
                names = f"{excerpt(layout.names[place])} and {excerpt(layout.names[other_place])}"
                raise LineError(line, f"the columns {names} disagree on this edge's direction; rename one of them")
    builder.one_way = [row for row, way in enumerate(ways) if way is not _Way.BOTH]
    for row in builder.one_way:
        if directed and ways[row] is _Way.BACKWARD:
            u, v, line, data = builder.edges[row]
            builder.edges[row] = (v, u, line, data)
    return place


def _ways(layout: EdgeLayout, place: int, directed: bool) -> list[_Way]:
    """Return which way each row goes by one column, or nothing if that column is not about directions."""
    title = heading(layout.names[place])
    if title != "type" and title not in _WAYS_BY_HEADING:
        return []
    marks = [cell.lower() for cell in layout.column(place)]
    if title == "type":
        # Other tables use this name for the kind of an edge, such as pipe or pump.
        unmarked = _Way.FORWARD if directed else _Way.BOTH
        return [] if _TYPES.keys().isdisjoint(marks) else [_TYPES.get(mark, unmarked) for mark in marks]
    known = _WAYS_BY_HEADING[title]
    for (line, cells), mark in zip(layout.rows, marks):
        if directed and mark not in known:
            cause = f"the column {excerpt(layout.names[place])} must hold yes or no, not {excerpt(cells[place])}"
            raise LineError(line, f"{cause}; rename the column if every row goes from its first end to its second")
    return [known.get(mark, _Way.BOTH) for mark in marks]
