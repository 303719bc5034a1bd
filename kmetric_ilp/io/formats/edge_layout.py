"""A table of edges once its header and the columns of its ends are decided, and the plain facts about its rows."""

from itertools import count
from operator import eq

from kmetric_ilp.io.columns import Places, heading
from kmetric_ilp.io.tables import CleanTable

_TIE_HEADINGS = ("weight", "value", "tie", "length")
DIRECTED_HEADINGS = ("directed", "isdirected")
ONE_WAY_HEADINGS = ("oneway", "isoneway")
_DIRECTION_HEADINGS = DIRECTED_HEADINGS + ONE_WAY_HEADINGS


class EdgeLayout:
    """The rows of a table that are edges."""

    def __init__(self, table: CleanTable, ends: Places, known: bool) -> None:
        self.table = table
        self.above = table.above
        self.names = table.names
        self.rows = rows = table.rows
        self.ends = ends
        """The places of the first ends and of the second."""
        self.ends_are_known = known
        """Whether the user or the header said which two columns hold the ends."""
        self.line, self.top = rows[0]  # The line number and the cells of the first edge.
        self.widths = [len(cells) for _, cells in rows]
        self._columns: dict[int, list[str]] = {}
        self._names: dict[int, set[str]] = {}
        # The first and the second end of each row, and then the distinct names among each of those.
        self.firsts, self.seconds = map(self.column, ends)
        self.first_names, self.second_names = map(self.names_in, ends)
        self.vertices = self.first_names | self.second_names
        self.loops = sum(map(eq, self.firsts, self.seconds))
        self.firsts_differ = len(self.first_names) == len(rows)
        """Whether no name comes twice as a first end."""

    def column(self, place: int) -> list[str]:
        """Return a column's cells, with blanks for the rows that are too short."""
        if place not in self._columns:
            self._columns[place] = self.table.column(place)
        return self._columns[place]

    def names_in(self, place: int) -> set[str]:
        """Return the distinct cells of a column."""
        if place not in self._names:
            self._names[place] = set(self.column(place))
        return self._names[place]

    def ties(self) -> list[str]:
        """Return each row's *tie*, the value of its pair: in a column named as a weight, or else after the ends."""
        weights = (place for place, name in enumerate(self.names) if heading(name) in _TIE_HEADINGS)
        # A no in a column of directions is an edge that goes both ways, and not a missing one.
        directions = {place for place, name in enumerate(self.names) if heading(name) in _DIRECTION_HEADINGS}
        after_the_ends = next(place for place in count(max(self.ends) + 1) if place not in directions)
        return self.column(next(weights, after_the_ends))
