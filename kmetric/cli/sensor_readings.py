"""The landmarks and the readings of `kmetric locate`, from the command line or from a file.

A file has one of three shapes:

- *down*: a landmark and its reading on each line, perhaps under a header;
- *across*: a line of landmarks, and a line of their readings;
- *bare*: only the readings, on one line or one to a line, in the order of --landmarks.

Each shape is tried. One that gives every landmark of --landmarks a reading wins over one that does not. If two are
left and they differ, the file is refused.
"""

import csv
import os
import re
from argparse import Namespace
from typing import NamedTuple

import networkx as nx

from kmetric.cli.inputs import ENDINGS_OF_TABLES, labels_or_files, note_file
from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.io.cells import Table, is_value
from kmetric_ilp.io.columns import Columns, parse_columns
from kmetric_ilp.io.decimals import Decimals, parse_decimal
from kmetric_ilp.io.document import Document
from kmetric_ilp.io.headers import heads_scenarios
from kmetric_ilp.io.source import open_source
from kmetric_ilp.io.spelling import join_labels
from kmetric_ilp.io.tables import clean_table
from kmetric_ilp.io.vertex_tables import ValueKind, VertexNames, WrittenValue, vertex_values
from kmetric_ilp.problem.observation_tables import table_in
from kmetric_ilp.questions.locating import NO_READING

_HEADINGS = re.compile(r"(sensor)?(reading|value|measurement|observation|distance|time|arrival)s?")
_LANDMARKS_SHOWN = 5


class _Readings(NamedTuple):
    """What a file gives in one of its shapes."""

    values: list[WrittenValue]
    description: list[str]
    """The parts of `read as:`."""

    def by_landmark(self) -> dict[str, str]:
        return {str(landmark): text for _, landmark, text in self.values}


def landmarks_and_readings(args: Namespace, G: nx.Graph) -> tuple[list[str], list[str]]:
    """Return the landmarks, and the text of each one's reading."""
    landmarks = labels_or_files(args.landmarks, G, "landmarks", args.encoding, known=G)
    if args.readings == "-" == args.graph:
        raise InputError("the graph and the readings cannot both come from standard input")
    if args.readings == "-" or os.path.isfile(args.readings) or args.readings.endswith(ENDINGS_OF_TABLES):
        reading_of = _readings_in_file(args, G, landmarks)
        landmarks = landmarks or list(reading_of)
        readings = [reading_of.get(name, NO_READING) for name in landmarks]
    elif landmarks:
        (cells,) = csv.reader([" ".join(args.readings.splitlines())], skipinitialspace=True)
        readings = [cell.strip() for cell in cells]
    else:
        raise InputError("give --landmarks, or as --readings a file with a landmark and its reading on each line")
    if table_in(G) is None:
        # An empty cell is a reading only in a table of observations.
        readings = [reading or NO_READING for reading in readings]
    return landmarks, readings


def _readings_in_file(args: Namespace, G: nx.Graph, landmarks: list[str]) -> dict[str, str]:
    names = VertexNames({v: v for v in G})
    observations = table_in(G)
    cells = set() if observations is None else set().union(*observations.columns.values())
    kind = ValueKind("reading", _HEADINGS, is_value=lambda cell: cell == NO_READING or cell in cells or is_value(cell))
    columns = parse_columns(args.reading_columns)
    with open_source(args.readings, args.encoding) as source:
        document = Document(source, decimal=parse_decimal(args.decimal))
        table = document.best_table(names.fit)
        found = _only_shape(table, names, kind, columns, landmarks)
        decimals = document.decimals((text for _, _, text in found.values), table)
        # Where the observations are text, such as 1,2 for two alarms, a reading is compared as it is written.
        if any("," in cell for cell in cells if isinstance(cell, str)):
            decimals = Decimals({}, set())
        reading_of = {}
        for line, landmark, text in found.values:
            try:
                reading_of[str(landmark)] = decimals.checked(text)
            except InputError as error:
                raise LineError(line or 1, f"the reading {error}") from None
    note_file(G, "readings", args.readings, "; ".join(["readings", *document.remarks(), *found.description]))
    return reading_of


def _only_shape(
    table: Table, names: VertexNames, kind: ValueKind, columns: Columns | None, landmarks: list[str]
) -> _Readings:
    """Return the one way to read a file of readings, or refuse it."""
    if not names.as_rows(table).rows:
        raise LineError(1, "the file has no readings")
    other_shapes = [] if columns else [_across(table, names), _bare(table, kind, landmarks)]
    shapes = [shape for shape in other_shapes if shape is not None]
    try:
        shapes.insert(0, _down(table, names, kind, columns))
    except InputError:
        # Two columns were most likely meant to be read down. Of a wider table, another shape names the fault better.
        is_wide = any(len(cells) > 2 for _, cells in table.rows)
        if all(_fault(shape, landmarks) for shape in shapes) and not (shapes and is_wide):
            raise
    faults = [_fault(shape, landmarks) for shape in shapes]
    sound = [shape for shape, fault in zip(shapes, faults) if fault is None]
    if not sound:
        raise next(filter(None, faults))
    first, *others = [shape for shape in sound if len(shape.values) == len(landmarks)] or sound
    for other in others:
        if other.by_landmark() != first.by_landmark():
            either, or_else = (join_labels(list(shape.by_landmark())[:_LANDMARKS_SHOWN]) for shape in (first, other))
            sign = f"the landmarks could be {either} down the first column, or {or_else} along the first row"
            advice = "give --reading-columns 1,2 for the first, or name exactly the landmarks with --landmarks"
            raise LineError(table.rows[0][0], f"{sign}; {advice}")
    return first


def _down(table: Table, names: VertexNames, kind: ValueKind, columns: Columns | None) -> _Readings:
    values, description = vertex_values(table, names, kind, columns)
    rows = names.as_rows(table).rows
    if not values or all(table.width(row) < 2 for row in rows):
        raise LineError(
            rows[0][0], "expected a landmark and its reading on each line, or --landmarks and only readings"
        )
    return _Readings(values, description)


def _across(table: Table, names: VertexNames) -> _Readings | None:
    """The one row of readings may have an index or a name, as when it is cut from a table of observations."""

    def is_label(heading: str) -> bool:
        return heading not in names and (not heading or heads_scenarios(heading))

    def lists_landmarks(cells: list[str]) -> bool:
        landmarks = cells[1:] if is_label(cells[0]) else cells
        return bool(landmarks) and all(cell in names for cell in landmarks)

    table = table.uncommented(lambda _, cells: cells[0] in names)
    clean = clean_table(table, is_header=lambda _: False, is_data=lists_landmarks)
    has_only_a_title = all(len(cells) == 1 for _, cells in clean.above)
    if not (has_only_a_title and len(clean.rows) == 2 and lists_landmarks(clean.rows[0][1])):
        return None
    (top_line, top), (line, cells) = clean.rows
    is_cut_short = table.delimiter is not None and table.width((line, cells)) < len(top)
    # Under pandas's heading 0 of a Series, the first cell is a landmark and no index.
    is_series = top == ["", "0"] and not cells[0].isdigit()
    if len(cells) > len(top) or is_cut_short or is_series:
        return None
    columns = [clean.column(place) for place in range(1 if is_label(top[0]) else 0, len(top))]
    values = [WrittenValue(line, names[landmark], reading) for landmark, reading in columns]
    return _Readings(values, [f"landmarks in line {top_line}, readings in line {line}"])


def _bare(table: Table, kind: ValueKind, landmarks: list[str]) -> _Readings | None:
    rows = table.rows
    is_column = all(table.width(row) == 1 for row in rows)
    has_header = is_column and len(rows) == len(landmarks) + 1 and not kind.is_value(rows[0][1][0])
    rows = rows[1:] if has_header else rows
    if not landmarks or not (is_column or len(rows) == 1):
        return None
    cells = [(line, cell) for line, row in rows for cell in row + [""] * table.blank_ends.get(line, 0)]
    # A separator that closes the line gives one blank cell too many.
    if len(cells) == len(landmarks) + 1 and not cells[-1][1]:
        cells.pop()
    if len(cells) != len(landmarks):
        return None
    values = [WrittenValue(line, landmark, cell) for landmark, (line, cell) in zip(landmarks, cells)]
    return _Readings(values, [f"from line {rows[0][0]}, in the order of --landmarks"])


def _fault(readings: _Readings, landmarks: list[str]) -> LineError | None:
    """Return what is wrong with the landmarks that one shape gives, if anything."""
    expected = set(landmarks)
    seen = set()
    for line, name, _ in readings.values:
        if name in seen:
            return LineError(line or 1, f"{excerpt(name)} has a second reading")
        if expected and name not in expected:
            return LineError(line or 1, f"{excerpt(name)} has a reading, but is not among --landmarks")
        seen.add(name)
    return None
