"""Where a table of observations has the names of its rows, those of its candidates, and its cells.

A wrong column of names gives a wrong answer that looks right: names that are taken for a candidate tell all rows apart,
and a candidate that is taken for the names is lost. So a table whose names could be in two places is refused, with the
options that say where they are.
"""

import math
from itertools import takewhile
from typing import NamedTuple

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.io.builder import counted
from kmetric_ilp.io.cells import NUMBER, SAMPLE_ROWS, Table, is_missing, is_value, is_whole
from kmetric_ilp.io.columns import Places, heading
from kmetric_ilp.io.document import Document, Doubt, Remedy
from kmetric_ilp.io.headers import TITLE_ROWS, counts_rows, digit_pattern, heads_scenarios, heads_vertices
from kmetric_ilp.io.tables import CleanTable

_NO_NAMES = "none"
_DETECTED = "1"
"""The cell of a pair that a long table lists without a value. That of a pair which it does not list is blank."""
_TOTAL_NAMES = ("total", "totals", "sum", "grandtotal")
_TOTAL_ROUNDING = 0.01
"""The share by which a total may differ from the sum of its column, whose cells are often shown rounded."""
_MOST_OFFERS = 5
_LEAST_PAIRS = 5
"""Two candidates that see only 0 and 1 can give four different pairs."""
_AS_LONG = Remedy("if each row is a scenario, a sensor and a value", {"long": True})
_AS_UNNAMED = Remedy("if the rows have no names", {"row_names": _NO_NAMES})


class Observed(NamedTuple):
    """A table's contents. `cells` has a row for each target, with a cell for each candidate."""

    targets: list[str]
    candidates: list[str]
    cells: list[list[str]]
    description: list[str]
    """The parts of `read as:` that name the columns."""
    notices: list[str]


def wide_form(clean: CleanTable, table: Table, document: Document) -> Observed:
    """Read a table with a column for each candidate. Without names, columns and rows are numbered from 1."""
    name_place = _place_of_names(clean, document)
    other_places = [place for place in range(len(clean.names) or clean.width) if place != name_place]
    # Before the names there may be an index, or other names for the same rows.
    left_out = [
        place
        for place in other_places
        if place < clean.index_width or (place < (name_place or 0) and _heads_names(clean, place))
    ]
    places = [place for place in other_places if place not in left_out]
    if not places or (clean.names and not all(map(clean.name, places))):
        line, _ = (clean.above[-1:] or clean.rows)[0]
        raise LineError(line, "the header must name a candidate for each column but that of the rows' names")
    clean = _without_units(clean, places, document)
    _refuse_ragged(clean, table, name_place)
    candidates = [clean.name(place) or clean.number(place) for place in places]
    if document.header is None and any(map(_is_fraction, candidates)):
        remedies = [Remedy("if it is one", {"header": True}), Remedy("if there is none", {"header": False})]
        raise Doubt(clean.above[-1][0], "the first row has measurements, and may be no header", remedies)

    if name_place is None:
        targets = [str(number) for number in range(1, len(clean.rows) + 1)]
        description = ["rows numbered from 1"]
    else:
        targets = clean.column(name_place)
        _refuse_bad_names(clean, targets)
        description = [f"rows named in column {clean.label(name_place)}"]
    description += [f"column {clean.label(place)} left out" for place in left_out]
    width = places[-1] + 1
    filled = (cells + [""] * (width - len(cells)) for _, cells in clean.rows)
    cells = [[row[place] for place in places] for row in filled]
    if heading(targets[-1]) in _TOTAL_NAMES and all(map(_ends_in_its_sum, zip(*cells))):
        cause = f"the row {excerpt(targets[-1])} sums up the others"
        raise LineError(clean.rows[-1][0], f"{cause}; delete it, or rename it if it is a thing to tell apart")
    return Observed(targets, candidates, cells, description, _notices(clean, name_place, cells, document))


def _place_of_names(clean: CleanTable, document: Document) -> int | None:
    """Return the column that names the rows: the user's, the one after an index that is headed so, or the first."""
    if document.row_names == _NO_NAMES:
        return None
    if document.row_names is not None:
        return clean.chosen((document.row_names,))[0]
    line = clean.rows[0][0]
    has_index = clean.index_width > 0
    if not (has_index or _heads_names(clean, 0)) and _looks_like_cells(clean):
        headed = [place for place in range(len(clean.names)) if _heads_names(clean, place)]
        remedies = [*(_as_names(clean, place) for place in headed), _AS_UNNAMED, _as_names(clean, 0)]
        raise Doubt(line, f"the column {clean.label(0)} could name the rows or be a candidate", remedies)
    second = max(1, clean.index_width)
    is_headed_as_names = _heads_names(clean, second) and not any(map(_is_fraction, clean.column(second)))
    if has_index and is_headed_as_names:
        return second
    if (has_index or is_headed_as_names) and _looks_like_names(clean, second):
        remedies = [_as_names(clean, second), Remedy("if it is a candidate", {"row_names": clean.as_typed((0,))})]
        has_repeats = any(len(set(clean.column(place))) < len(clean.rows) for place in (0, second))
        sign = f"the column {clean.label(second)} could hold names or be a candidate"
        raise Doubt(line, sign, [_AS_LONG, *remedies] if has_repeats else remedies)
    return 0


def _heads_names(clean: CleanTable, place: int) -> bool:
    return heads_scenarios(clean.name(place)) or heads_vertices(clean.name(place))


def _as_names(clean: CleanTable, place: int) -> Remedy:
    return Remedy(f"if {clean.label(place)} names the rows", {"row_names": clean.as_typed((place,))})


def _is_fraction(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) and any(mark in cell for mark in ".,")


def _cells_after(clean: CleanTable, place: int) -> set[str]:
    """Return the distinct cells to the right of a column, in the first rows."""
    return {cell for _, cells in clean.rows[:SAMPLE_ROWS] for cell in cells[place + 1 :]}


def _looks_like_cells(clean: CleanTable) -> bool:
    """Tell whether the first column, which would name the rows, is like the columns of candidates."""
    has_blank_heading = bool(clean.names) and not heading(clean.name(0))
    if has_blank_heading:
        return False
    column = clean.column(0)
    others = _cells_after(clean, 0)
    if not all(map(is_value, column)):
        return others.issuperset(column)
    is_headed_like_them = bool(clean.names) and digit_pattern(clean.name(0)) in map(digit_pattern, clean.names[1:])
    # Whole numbers pass for names if they count the rows, or if the cells are of another kind.
    are_cells_whole = all(is_whole(cell.lstrip("-")) or is_missing(cell) for cell in others)
    pass_for_names = not any(map(_is_fraction, column)) and (counts_rows(clean.rows) or not are_cells_whole)
    return is_headed_like_them or not pass_for_names


def _looks_like_names(clean: CleanTable, place: int) -> bool:
    """Tell whether the second column, which would be a candidate, is unlike the other candidates."""
    column = clean.column(place)
    others = _cells_after(clean, place)
    if not others or any(_is_fraction(cell) or not cell for cell in column):
        return False
    is_distinct = len(set(column)) == len(column)
    words = [cell for cell in column if not is_value(cell)]
    has_own_words = bool(words) and others.isdisjoint(words)
    return has_own_words or (is_distinct and not others.issuperset(column)) or _lists_pairs(clean, place)


def _lists_pairs(clean: CleanTable, place: int) -> bool:
    """Tell whether three columns could be the long form: the first two have no fractions, and no pair comes twice."""
    if clean.width != place + 3 or len(clean.rows) < _LEAST_PAIRS:
        return False
    scenarios = clean.column(place)
    sensors = clean.column(place + 1)
    both_repeat = max(len(set(scenarios)), len(set(sensors))) < len(clean.rows)
    return both_repeat and len(set(zip(scenarios, sensors))) == len(clean.rows) and not any(map(_is_fraction, sensors))


def _without_units(clean: CleanTable, places: list[int], document: Document) -> CleanTable:
    """Refuse the rows of words at the top of a table of numbers, such as units, or leave them out with --header yes."""
    first, last = places[0], places[-1]

    def has_only_words(cells: list[str]) -> bool:
        filled = [cell for cell in cells[first : last + 1] if not is_missing(cell)]
        return bool(filled) and not any(map(is_value, filled))

    top = clean.rows[: min(TITLE_ROWS, len(clean.rows) - 2)]
    worded = list(takewhile(lambda row: has_only_words(row[1]), top))
    later = clean.rows[len(worded) :]
    if not worded or not all(is_value(cell) for _, cells in later for cell in cells[first : last + 1]):
        return clean
    if not document.header:
        remedy = Remedy("if it holds units or more of the header", {"header": True})
        sign = "this row has words where the others have numbers"
        raise Doubt(worded[0][0], sign, [remedy], "if it is a thing to tell apart, move it down")
    return CleanTable(clean.above + worded, clean.names, later, clean.margin)


def _refuse_ragged(clean: CleanTable, table: Table, name_place: int | None) -> None:
    """A short row of a text must show its blank cells, since a file that is cut short has none."""
    width = len(clean.names) or clean.width
    for row in clean.rows:
        line, cells = row
        written = len(cells) if len(cells) >= width else min(width, table.width(row))
        is_short = written < width and table.delimiter is not None
        if is_short or written > width:
            names = 0 if name_place is None else 1
            found = counted(written - names, "cell")
            raise LineError(line, f"the row {excerpt(cells[0])} has {found}, for {counted(width - names, 'column')}")


def _refuse_bad_names(clean: CleanTable, names: list[str]) -> None:
    seen = set()
    for (line, _), name in zip(clean.rows, names):
        if not name:
            raise Doubt(line, "the row has no name", [_AS_UNNAMED] if all(map(is_value, names)) else [])
        if name in seen:
            # With no names, a column of words would become a candidate that tells most rows apart.
            could_be_cells = all(map(is_value, names)) or not _cells_after(clean, clean.index_width).isdisjoint(names)
            remedies = [_AS_LONG, _AS_UNNAMED] if could_be_cells else [_AS_LONG]
            raise Doubt(line, f"two rows have the name {excerpt(name)}", remedies)
        seen.add(name)


def _ends_in_its_sum(column: tuple[str, ...]) -> bool:
    try:
        *parts, total = (0 if is_missing(cell) else float(cell.replace(",", ".")) for cell in column)
    except ValueError:
        return False
    return math.isclose(sum(parts), total, rel_tol=_TOTAL_ROUNDING)


def _notices(clean: CleanTable, name_place: int | None, cells: list[list[str]], document: Document) -> list[str]:
    notices = []
    if name_place is not None and heading(clean.name(name_place)).startswith("sensor") and not document.transpose:
        notices.append("the rows are headed as sensors, but the columns are the candidates (see --transpose)")
    if len(cells) > 2 and not any(cells[-1]) and all(map(all, cells[:-1])):
        notices.append(f"only the last row, on line {clean.rows[-1][0]}, is blank; if it is a footnote, delete it")
    return notices


def long_form(clean: CleanTable, document: Document) -> Observed:
    """Read a table with a row for each scenario and sensor, such as Chama's of impacts or detection times."""
    if document.row_names is not None:
        raise InputError("with --long, choose the scenario's column with --columns, and not with --row-names")
    places = clean.chosen(document.columns) if document.columns else _long_columns(clean)
    scenarios, sensors, *values = map(clean.column, places)
    rows = {name: place for place, name in enumerate(dict.fromkeys(scenarios))}
    columns = {name: place for place, name in enumerate(dict.fromkeys(sensors))}
    limits.enforce(len(rows) * len(columns), limits.TABLE_CELLS, "cells in a table of observations")
    cells = [[""] * len(columns) for _ in rows]
    seen = values[0] if values else [_DETECTED] * len(scenarios)
    for (line, written), scenario, sensor, cell in zip(clean.rows, scenarios, sensors, seen):
        if clean.names and len(written) > len(clean.names):
            raise LineError(line, f"the header has {len(clean.names)} columns, but this row has {len(written)}")
        if not (scenario and sensor):
            raise LineError(line, "the row needs a scenario and a sensor")
        row = cells[rows[scenario]]
        if row[columns[sensor]] not in ("", cell):
            raise LineError(line, f"{excerpt(sensor)} has a second value for {excerpt(scenario)}")
        row[columns[sensor]] = cell
    roles = zip(("rows", "candidates", "cells"), places)
    where = ", ".join(f"{role} in column {clean.label(place)}" for role, place in roles)
    return Observed(list(rows), list(columns), cells, ["long form", where], [])


def _long_columns(clean: CleanTable) -> Places:
    """Return the places of the scenario, the sensor and any value: as the header names them, or else in that order."""
    places = list(range(clean.index_width, clean.width))
    if len(places) < 2:
        raise LineError(clean.rows[0][0], "the long form needs a column of scenarios and one of sensors")
    scenarios = [place for place in places if heads_scenarios(clean.name(place))][:1]
    sensors = [place for place in places if heading(clean.name(place)).startswith("sensor")][:1]
    rest = [place for place in places if place not in scenarios + sensors]
    scenario = scenarios[0] if scenarios else rest.pop(0)
    sensor = sensors[0] if sensors else rest.pop(0)
    if len(rest) > 1:
        remedies = []
        for value in rest[:_MOST_OFFERS]:
            columns = tuple(clean.as_typed((scenario, sensor, value)).split(","))
            remedies.append(Remedy(f"if the values are in column {clean.label(value)}", {"columns": columns}))
        raise Doubt(clean.rows[0][0], "more than one column could hold the values", remedies)
    return scenario, sensor, *rest
