"""Tables that say something about the vertices of a known graph: a weight or a reading for each, or just their names.

These need little guessing, because the names are known. The sheet and the delimiter are those under which most rows
name a vertex, and whatever stands above the first such row is a title or a header.
"""

import re
import unicodedata
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.io.cells import SAMPLE_ROWS, Table, is_missing
from kmetric_ilp.io.columns import Columns, Places, by_name, by_number, heading
from kmetric_ilp.io.document import Document
from kmetric_ilp.io.headers import heads_scenarios, heads_vertices
from kmetric_ilp.io.spelling import join_labels
from kmetric_ilp.io.tables import CleanTable, clean_table

_STRONG_DELIMITER = re.compile("[\t;]")
_MADE_UP_HEADINGS = ("x", "V1", "0")
"""What R and pandas call a single column that was given no name."""
_MOST_OFFERS = 4


class VertexNames:
    """Vertices by their names, in whichever way Unicode spells the accents."""

    def __init__(self, vertices: Mapping[str, Hashable]) -> None:
        self._vertices = {_composed(name): v for name, v in vertices.items() if not name.isascii()} | dict(vertices)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and (name in self._vertices or _composed(name) in self._vertices)

    def __getitem__(self, name: str) -> Hashable:
        return self._vertices[name if name in self._vertices else _composed(name)]

    def fit(self, table: Table) -> tuple[int, int]:
        """Count the first rows that have a vertex and another cell, and then those that have a vertex at all.

        A tab or a semicolon within a cell suggests that the row was split at the wrong mark, so it does not count.
        """
        rows = [cells for _, cells in self.as_rows(table, SAMPLE_ROWS).rows if any(cell in self for cell in cells)]
        rows = [cells for cells in rows if all(cell in self or not _STRONG_DELIMITER.search(cell) for cell in cells)]
        return sum(len(cells) > 1 for cells in rows), len(rows)

    def as_rows(self, table: Table, most: int | None = None) -> Table:
        """Restore the names that look like comments, and those that were split for want of quotation marks."""
        table = table._replace(rows=table.rows[:most]).uncommented(lambda _, cells: cells[0] in self)
        for row, (line, cells) in enumerate(table.rows):
            if table.delimiter and len(cells) > 2 and (name := table.delimiter.join(cells[:-1])) in self:
                table.rows[row] = (line, [name, cells[-1]])
        return table


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


@dataclass(frozen=True)
class ValueKind:
    """What a table gives for each vertex."""

    noun: str
    """Such as "weight". The option that chooses the columns is named after it."""
    headings: re.Pattern[str]
    """What a header calls its column."""
    is_value: Callable[[str], bool]


class WrittenValue(NamedTuple):
    """A vertex's value as it is written."""

    line: int | None
    vertex: Hashable
    text: str


class VertexValues(NamedTuple):
    values: list[WrittenValue]
    description: list[str]
    """The parts of `read as:` that say where they were found."""


def vertex_values(table: Table, names: VertexNames, kind: ValueKind, columns: Columns | None) -> VertexValues:
    """Take a vertex and its value from each row: in the user's columns, in the only two, or in those that are named."""
    clean = _divided(names.as_rows(table), names, kind, columns)
    places = clean.chosen(columns) if columns else _evident_columns(clean, names, kind)
    vertex_place, value_place = places
    allowed_width = len(clean.names) or (clean.width if columns else 2)
    values = []
    for (line, cells), name, text in zip(clean.rows, clean.column(vertex_place), clean.column(value_place)):
        if name not in names:
            offers = _offers(clean, names, kind)
            raise LineError(line, f"{excerpt(name)} is not a vertex of the graph{offers}")
        if len(cells) > allowed_width:
            cause = f"vertex {excerpt(name)}: expected one {kind.noun}, but found {excerpt(cells[1:])}"
            raise LineError(line, cause + _offers(clean, names, kind))
        values.append(WrittenValue(line, names[name], text))
    where = f"vertices in column {clean.label(vertex_place)}, {kind.noun}s in column {clean.label(value_place)}"
    return VertexValues(values, [*clean.layout(), where])


def _divided(table: Table, names: VertexNames, kind: ValueKind, columns: Columns | None) -> CleanTable:
    """Find the header and the data. A row with a misspelt vertex must count as data, so that it is refused."""
    # Between spaces, several words and a number are a title, unless the vertices' names have several words too.
    may_have_sentences = table.delimiter == " " and not any(" " in cells[0] for _, cells in table.rows[:SAMPLE_ROWS])

    def is_header(cells: list[str]) -> bool:
        if columns and not by_number(columns):
            return by_name(cells, columns) is not None
        return any(map(heads_vertices, cells)) and any(kind.headings.fullmatch(heading(cell)) for cell in cells)

    def is_data(cells: list[str]) -> bool:
        first, *rest = cells
        if not first:
            is_numbered_by_pandas = rest == [str(number) for number in range(len(rest))]
            return any(cell in names for cell in rest) and not is_numbered_by_pandas
        if first in names:
            return True
        could_be_sentence = may_have_sentences and len(rest) > 1 and rest[0] not in names
        has_value = any(map(kind.is_value, filter(None, rest)))
        has_value_first = kind.is_value(first) and any(cell in names for cell in rest)
        return has_value_first or (has_value and not could_be_sentence and not heads_vertices(first))

    clean = clean_table(table, is_header, is_data)
    for line, cells in clean.above:
        if cells[0] in names and len(cells) > 1 and kind.is_value(cells[-1]) and not is_header(cells):
            raise LineError(line, f"vertex {excerpt(cells[0])} has a {kind.noun} above the header")
    return clean


def _evident_columns(table: CleanTable, names: VertexNames, kind: ValueKind) -> Places:
    """Return the places of the vertex and the value, or refuse a table in which several columns could be meant."""
    places = range(len(table.names))
    vertex_places = [place for place in places if heads_vertices(table.name(place))]
    value_places = [place for place in places if kind.headings.fullmatch(heading(table.name(place)))]
    if len(places) <= 2:
        is_reversed = (vertex_places, value_places) == ([1], [0])
        return (1, 0) if is_reversed else (0, 1)

    after_index = list(places[table.index_width :])
    if not vertex_places and len(after_index) == 2 and after_index[0] not in value_places:
        vertex_places = after_index[:1]
    elif len(vertex_places) != 1:
        vertex_places = [place for place in vertex_places or places if _names_vertices(table, place, names)]
        vertex_places = [place for place in vertex_places if place not in value_places]
    # Two columns that name the same vertices, such as `id` and `name`, leave nothing in doubt.
    if len({tuple(table.column(place)) for place in vertex_places}) == 1:
        vertex_places = vertex_places[:1]
    # A column that is called by the option's own word wins over `value` or `cost`.
    value_places = [place for place in value_places if kind.noun in heading(table.name(place))] or value_places
    value_places = value_places or [place for place in after_index if place not in vertex_places]
    if len(vertex_places) == 1 and len(value_places) == 1:
        return vertex_places[0], value_places[0]
    what = f"{kind.noun}s" if len(vertex_places) == 1 else "vertices"
    offers = _offers(table, names, kind, value_places) or f"; name two with --{kind.noun}-columns"
    raise LineError(table.above[-1][0], f"the header does not show which column holds the {what}{offers}")


def _names_vertices(table: CleanTable, place: int, names: VertexNames) -> bool:
    return all(cell in names for cell in table.column(place))


def _offers(table: CleanTable, names: VertexNames, kind: ValueKind, likely: list[int] | None = None) -> str:
    """Offer the choices of columns that would read a table of more than two, with the `likely` values first."""
    if table.width <= 2:
        return ""
    places = range(table.width)
    columns = {place: table.column(place) for place in places}
    vertex_places = [place for place in places if _names_vertices(table, place, names)]
    # A column of values may happen to hold only names too, but it seldom has each of them once.
    vertex_places = [place for place in vertex_places if len(set(columns[place])) == len(table.rows)] or vertex_places
    value_places = [
        place
        for place in sorted(places[table.index_width :], key=lambda place: place not in (likely or ()))
        if all(columns[place]) or table.name(place)
        if all(kind.is_value(cell) or is_missing(cell) for cell in columns[place])
    ]
    pairs = ((first, second) for first in vertex_places for second in value_places if first != second)
    offers = [f"--{kind.noun}-columns {table.as_typed(pair)}" for pair in islice(pairs, _MOST_OFFERS)]
    return f"; choose with {' or '.join(offers)}" if offers else ""


class NameList(NamedTuple):
    names: list[Hashable]
    description: list[str]


def name_list(document: Document, names: VertexNames, split: Callable[[str], list[str]]) -> NameList:
    """Read a file that lists names: all its cells or, under a header, those of the one column of names.

    `split` divides a cell that holds several names. It gives the cell itself if that is a name.
    """

    def lists_names(cells: list[str]) -> bool:
        return all(name in names for cell in cells if cell for name in split(cell))

    def fit(table: Table) -> tuple[int, int]:
        rows = [cells for _, cells in table.uncommented(lambda _, cells: cells[0] in names).rows[:SAMPLE_ROWS]]
        return sum(map(lists_names, rows)), sum(any(cell in names for cell in cells) for cells in rows)

    def heads_names(cell: str) -> bool:
        return cell not in names and (heads_vertices(cell) or heads_scenarios(cell) or cell in _MADE_UP_HEADINGS)

    def is_header(cells: list[str]) -> bool:
        return not cells[0] or any(map(heads_names, cells))

    table = document.best_table(fit).uncommented(lambda _, cells: cells[0] in names)
    # A header is looked for only above the first name, so that no name is ever passed over as a title.
    clean = clean_table(table, is_header, is_data=lambda _: True, ends_search=lambda cells: cells[0] in names)
    places = [place for place in range(clean.index_width, clean.width) if any(clean.column(place))]
    description = clean.layout()
    if clean.names and clean.rows:
        places = [place for place in places if heads_names(clean.name(place))] or places
        if len(places) != 1:
            header = join_labels(filter(None, clean.names))
            raise InputError(f"the header does not show which column holds the names ({header}); keep only that one")
        description.append(f"names in column {clean.label(places[0])}")
    listed: list[Hashable] = []
    for line, cells in clean.rows:
        for name in (name for place in places if place < len(cells) and cells[place] for name in split(cells[place])):
            if name not in names:
                advice = "" if listed else "; put # before a title"
                raise LineError(line, f"{excerpt(name)} is not in the graph{advice}")
            listed.append(names[name])
    # pandas heads a Series without a name with 0. A plain list starts so just as often, so this is no refusal.
    if not clean.names and len(listed) > 1 and clean.rows[0][1] == ["0"]:
        description.append("0 in the first line is taken as a name (delete that line if it is pandas's header)")
    return NameList(listed, description)
