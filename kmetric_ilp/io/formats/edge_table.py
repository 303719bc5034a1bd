"""Edge lists and edge tables: plain, SNAP, KONECT, networkx's own, and named columns in any order."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io import columns
from kmetric_ilp.io.builder import Attributes, Builder
from kmetric_ilp.io.cells import NUMBER, SAMPLE_ROWS, Cells, is_whole
from kmetric_ilp.io.columns import NoSuchColumns, end_columns, heading
from kmetric_ilp.io.document import Claim, Document, Evidence, once_per_document
from kmetric_ilp.io.formats import edge_counts, edge_doubts

_DICT_ITEM = re.compile(r"""['"]([^'"]+)['"]: *(?:np\.\w+\()?['"]?([^,'"})]*)""")
_SETTLE = "say which with --header yes or --header no"


class _Layout(NamedTuple):
    names: list[str]
    """Of the columns; empty without a header."""
    rows: list[Cells]
    ends: tuple[int, int]
    ends_named: bool
    """Whether the header or the user said which columns hold the ends."""
    set_aside: Sequence[str] = ()


def claim(document: Document) -> Claim:
    """Claim rows that each have two ends, unless they look like something else."""
    names, rows, ends, ends_named, _ = _layout(document)
    edge_doubts.two_ends(rows, ends)
    edge_doubts.only_bits(rows, ends)
    edge_doubts.end_markers(rows, ends)
    edge_doubts.several_lists(rows, ends)
    if not ends_named:
        edge_doubts.syntax(rows)
        if not names:
            edge_doubts.uneven_rows(rows, document.table.delimiter == " ")
        edge_doubts.other_columns(rows, names, ends)
        if not names or ends != (0, 1) or len(rows) > 3:
            edge_doubts.other_tables([(line, cells[ends[0] :]) for line, cells in rows[: SAMPLE_ROWS + 1]])
    return Claim(Evidence.SHAPE)


def read(document: Document) -> Iterator[nx.Graph]:
    table, builder = document.table, Builder()
    names, rows, (first, second), _, set_aside = _layout(document)
    edge_doubts.two_ends(rows, (first, second))
    builder.set_aside += set_aside
    extras = [(i, name) for i, name in enumerate(names) if i not in (first, second) and name]
    kind = next((i for i, name in extras if heading(name) == "type"), None)
    if commented := [line for line, _ in table.comments if rows[0][0] < line]:
        builder.set_aside.append(f"comments among the edges (first on line {commented[0]})")
    after = max(first, second) + 1
    for line, cells in rows:
        if len(cells) > len(names) > 0:
            raise LineError(line, f"the header has {len(names)} columns, but this row has {len(cells)}")
        data = _attributes(cells, extras, after) if len(cells) > 2 else {}
        builder.edges.append((cells[first], cells[second], line, data))
        if kind is not None and kind < len(cells) and cells[kind].lower() == "directed":
            builder.directed = True
    if document.format != "edgelist":
        builder.merge_spellings()
    if document.header:
        edge_counts.heed_count_line(table.rows[0], builder)
    edge_counts.heed_comments(table, builder)
    yield builder.graph()


def _attributes(cells: list[str], extras: list[tuple[int, str]], after: int) -> Attributes:
    """Return the named columns; without names, the cell `after` the ends is the weight."""
    if extras:
        return {name: _with_point(cells[i]) for i, name in extras if i < len(cells) and cells[i]}
    if after >= len(cells):
        return {}
    if cells[after].startswith("{"):
        return dict(_DICT_ITEM.findall(cells[after]))
    return {"weight": _with_point(cells[after])}


def _with_point(cell: str) -> str:
    """Turn a decimal comma into a point, unless it could be setting off thousands."""
    decimal = "," in cell and NUMBER.fullmatch(cell) and not re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell)
    return cell.replace(",", ".") if decimal else cell


@once_per_document
def _layout(document: Document) -> _Layout:
    """Find the header, the rows of edges and the columns of their ends."""
    table, given = document.table, document.columns
    numbered = given and columns.by_number(given)
    layout = _Layout([], table.rows, (0, 1), False) if document.header is False else _with_header(document)
    if numbered:
        if max(numbered) >= max(len(cells) for _, cells in table.rows):
            raise NoSuchColumns(f"there is no column {max(numbered) + 1}")
        layout = layout._replace(ends=numbered, ends_named=True)
    elif given:
        if not (ends := columns.by_name(layout.names, given)):
            top = ", ".join(layout.names or table.rows[0][1])
            raise NoSuchColumns(f"no header has the columns {excerpt(given[0])} and {excerpt(given[1])}: {top[:200]}")
        layout = layout._replace(ends=ends, ends_named=True)
    rows = [row for row in layout.rows if row[1] != layout.names] if layout.names else layout.rows
    if not rows:
        raise LineError(table.rows[-1][0], "the table has a header and no edges")
    return layout._replace(rows=rows)


def _with_header(document: Document) -> _Layout:
    table = document.table
    (line, top), body = table.rows[0], table.rows[1:]
    if found := columns.named_header(table, document.columns):
        if document.header is None and not document.columns and _could_be_an_edge(table.rows, table.delimiter):
            raise LineError(line, f"{excerpt(' '.join(top))} could be a header or an edge; {_SETTLE}")
        above = ["the text above the header"] * bool(found.place)
        return _Layout(found.names, table.rows[found.place + 1 :], found.ends, True, above)
    names = columns.aligned(top, body)
    if names is not top and not (document.header or _names_columns(top, body)):
        names = top
    if columns.has_index(names, body) and not edge_counts.announces(top, body):
        return _Layout(names, body, (1, 2), False, ["the first column, as an index"])
    if not top[0] and not document.columns:
        raise LineError(line, "the first column looks like an index, but no two columns of ends follow it")
    if document.header:
        return _Layout(top if len(top) > 1 and not NUMBER.fullmatch(top[0]) else [], body, (0, 1), False)
    for _, comment in (item for item in table.comments[:50] if item[0] < line):
        names = [name.strip() for name in comment[1:].split((table.delimiter or "").strip() or None)]
        ends = end_columns(names) or (document.columns and columns.by_name(names, document.columns))
        if ends and len(names) == len(top) and ":" not in comment:
            return _Layout(names, table.rows, ends, True)
    if len(top) > 1 and body and _first_row_is_header(document):
        return _Layout(top, body, (0, 1), False, [f"line {line}, as a header"])
    return _Layout([], table.rows, (0, 1), False)


def _could_be_an_edge(rows: list[Cells], delimiter: str | None) -> bool:
    """`u v` above edges between other single letters may be one of them."""
    letters = all(len(cells) == 2 and all(len(c) == 1 and c.isalpha() for c in cells) for _, cells in rows)
    return letters and len(rows) > 1 and delimiter == " "


def _names_columns(top: list[str], body: list[Cells]) -> bool:
    """Tell whether a first row that is one cell short holds names of columns: words, or pandas's 0, 1, ..."""
    if top == [str(i) for i in range(len(top))]:
        return len(body) > 1 and columns.counts_rows(body) and body[0][1][0] == "0"
    return not any(map(NUMBER.fullmatch, top)) and all(set(top).isdisjoint(cells) for _, cells in body)


def _first_row_is_header(document: Document) -> bool:
    table = document.table
    (line, top), body = table.rows[0], table.rows[1:]
    quoted, sample = excerpt(" ".join(top)), body[:SAMPLE_ROWS]
    if end_columns(top) and {*map(heading, top[:2])} != {"u", "v"}:
        raise LineError(line, f"{quoted} could be a header or an edge; {_SETTLE}")
    if all(map(is_whole, top)):
        if edge_counts.announces(top, body) and (document.format != "edgelist" or len(body) >= edge_counts.SURE_ROWS):
            raise LineError(line, f"{quoted} could be the numbers of vertices and edges, or an edge; {_SETTLE}")
        if document.format != "edgelist":
            edge_counts.refuse_several(table.rows)
            if top[:2] == ["0", "1"] and not any(NUMBER.fullmatch(c) for _, cells in body for c in cells[:2]):
                raise LineError(line, f"{quoted} could be a header from pandas or an edge; {_SETTLE}")
        return False
    numbered = document.columns and columns.by_number(document.columns)
    places = numbered or (0, 1)
    ends = {top[i] for i in places if i < len(top)}
    if any(map(NUMBER.fullmatch, ends)) or any(cell in ends for _, cells in body for cell in cells[: max(places) + 1]):
        return False
    if not numbered and {"source", "target"} & set(map(heading, top)) and table.delimiter != " ":
        raise LineError(line, f"the header {quoted} names only one end of the edges; name both with --columns")
    for i, name in enumerate(top):
        numbers = all(len(cells) > i and NUMBER.fullmatch(cells[i]) for _, cells in body)
        if numbers and not NUMBER.fullmatch(name) and (i > 1 or len(body) > 1):
            return True
    if top[:2] in (["V1", "V2"], ["X1", "X2"]) and not any(re.fullmatch(r"[VX]\d+", c[0]) for _, c in sample):
        return True
    styles = {re.sub(r"\d+", "0", cell) for _, cells in sample for cell in cells[:2]}
    stands_out = len(styles) == 1 and not re.search(r"\d", top[0] + top[1]) and document.format != "edgelist"
    if (table.delimiter != " " or stands_out) and not any(map(NUMBER.fullmatch, top[2:])):
        raise LineError(line, f"{quoted} could be a header or an edge, as neither name comes again; {_SETTLE}")
    return False
