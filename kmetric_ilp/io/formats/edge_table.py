"""Edge lists and edge tables: plain, SNAP, KONECT, networkx's own, and Gephi's columns in any order."""

import re
from collections.abc import Iterator

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import NUMBER, Attributes, Builder, whole
from kmetric_ilp.io.cells import Cells, Table, heading

_NOUN = "(?:node|vertex|id|name|label|user|index)*"
_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst|dest|tgt|trg"),
    ("source|origin", "destination|dest"),
    ("start", "end"),
    ("tail", "head"),
    ("(?:node|vertex|id|name|user)(?:1|a)", "(?:node|vertex|id|name|user)(?:2|b)"),
]
_END_PATTERNS = [[re.compile(f"{_NOUN}(?:{end}){_NOUN}") for end in ends] for ends in _ENDS]
_DICT_ITEM = re.compile(r"""['"]([^'"]+)['"]: *(?:np\.\w+\()?['"]?([^,'"})]*)""")
_SETTLE = "say which with --header yes or --header no"


def end_columns(cells: list[str]) -> tuple[int, int] | None:
    """Return the columns of the two ends if this row is a header that names them."""
    names = [heading(cell[:40]) for cell in cells[:100]]
    for patterns in _END_PATTERNS:
        found = [
            sorted((len(name), i) for i, name in enumerate(names) if pattern.fullmatch(name)) for pattern in patterns
        ]
        if all(found):
            return found[0][0][1], found[1][0][1]
    return None


def named_header(table: Table) -> int | None:
    """Return the index of a header that names the ends, below any title."""
    for i, (_, cells) in enumerate(table.rows[:10]):
        if end_columns(cells) and not _recurs(cells, table.rows[i + 1 :], table.rows[:i]):
            return i
    return None


def read(table: Table, header: bool | None) -> Iterator[nx.Graph]:
    builder = Builder()
    columns, rows = _header(table, header, builder)
    first, second = end_columns(columns) or (0, 1)
    extras = [(i, name) for i, name in enumerate(columns) if i not in (first, second) and name]
    kind = next((i for i, name in extras if heading(name) == "type"), None)
    needed = max(first, second) + 1
    commented = [line for line, _ in table.comments if rows and rows[0][0] < line]
    if commented:
        builder.set_aside.append(f"comments among the edges (first on line {commented[0]})")
    for line, cells in rows:
        if len(cells) < needed or not (cells[first] and cells[second]):
            hint = "; if lone names are isolated vertices, use --format adjlist" * (len(cells) == 1)
            raise LineError(line, f"an edge needs two ends, but the line has {excerpt(' '.join(cells))}{hint}")
        if cells == columns:
            continue
        if len(cells) > len(columns) > 0:
            raise LineError(line, f"the header has {len(columns)} columns, but this row has {len(cells)}")
        data = _attributes(cells, extras) if len(cells) > 2 else {}
        builder.edges.append((cells[first], cells[second], line, data))
        if kind is not None and kind < len(cells) and cells[kind].lower() == "directed":
            builder.directed = True
    _apply_comments(table, builder)
    yield builder.graph()


def _attributes(cells: list[str], extras: list[tuple[int, str]]) -> Attributes:
    if extras:
        data = {}
        for i, name in extras:
            if i < len(cells) and (cell := cells[i]):
                data[name] = _with_point(cell)
        return data
    if cells[2].startswith("{"):
        return dict(_DICT_ITEM.findall(cells[2]))
    return {"weight": _with_point(cells[2])}


def _with_point(cell: str) -> str:
    """Turn a decimal comma into a point, unless it could be setting off thousands."""
    decimal = "," in cell and NUMBER.fullmatch(cell) and not re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell)
    return cell.replace(",", ".") if decimal else cell


def _header(table: Table, header: bool | None, builder: Builder) -> tuple[list[str], list[Cells]]:
    """Return the columns' names, if there are any, and the rows of edges."""
    rows = table.rows
    if header is False or not rows:
        return [], rows
    if (start := named_header(table)) is not None:
        builder.set_aside += ["the text above the header"] * bool(start)
        return rows[start][1], rows[start + 1 :]
    line, top = rows[0]
    if header:
        return (top if len(top) > 1 and not NUMBER.fullmatch(top[0]) else []), rows[1:]
    for _, comment in (item for item in table.comments[:50] if item[0] < line):
        names = [name.strip() for name in comment[1:].split((table.delimiter or "").strip() or None)]
        if end_columns(names) and len(names) == len(top) and ":" not in comment:
            return names, rows
    if len(top) > 1 and len(rows) > 1 and _first_row_is_header(table):
        builder.set_aside.append(f"line {line}, as a header")
        return top, rows[1:]
    return [], rows


def _first_row_is_header(table: Table) -> bool:
    (line, top), body = table.rows[0], table.rows[1:]
    quoted = excerpt(" ".join(top))
    if end_columns(top):
        raise LineError(line, f"{quoted} could be a header or an edge; {_SETTLE}")
    if all(cell.isascii() and cell.isdigit() and len(cell) < 12 for cell in top):
        if _announces_size(top, body):
            raise LineError(line, f"{quoted} could be the numbers of vertices and edges, or an edge; {_SETTLE}")
        return False
    ends = set(top[:2])
    if any(map(NUMBER.fullmatch, ends)) or any(not ends.isdisjoint(cells[:2]) for _, cells in body):
        return False
    if {"source", "target"} & set(map(heading, top)) and table.delimiter != " ":
        raise LineError(line, f"the header {quoted} names only one end of the edges; if it is an edge, use --header no")
    for i, name in enumerate(top):
        numbers = all(len(cells) > i and NUMBER.fullmatch(cells[i]) for _, cells in body)
        if numbers and not NUMBER.fullmatch(name) and (i > 1 or len(body) > 1):
            return True
    if table.delimiter != " " and not any(map(NUMBER.fullmatch, top[2:])):
        raise LineError(line, f"{quoted} could be a header or an edge, as neither name comes again; {_SETTLE}")
    return False


def _announces_size(top: list[str], body: list[Cells]) -> bool:
    if int(top[-1]) != len(body) or len(body) < 8 or (len(top) > 2 and top[0] != top[1]):
        return False
    ends = [cell for _, cells in body for cell in cells[:2]]
    return all(cell.isdecimal() and len(cell) < 12 for cell in ends) and max(map(int, ends)) <= int(top[0])


def _recurs(header: list[str], *parts: list[Cells]) -> bool:
    """Tell whether a would-be header's names for the ends are vertices of other rows."""
    i, j = end_columns(header) or (0, 1)
    names = {header[i], header[j]}
    wide = max(i, j)
    return any(
        len(cells) > wide and (cells[i] in names or cells[j] in names) and cells != header
        for rows in parts
        for _, cells in rows
    )


def _apply_comments(table: Table, builder: Builder) -> None:
    """Heed the headers of SNAP and KONECT. In KONECT's two-mode files, each side is numbered from 1."""
    comments = "\n".join(comment for _, comment in table.comments[:20])
    last = table.rows[-1][0] if table.rows else 1
    builder.directed |= bool(re.search(r"(?m)^# Directed graph|^% *asym\b", comments))
    if snap := re.search(r"(?m)^# *Nodes: *(\d+) +Edges: *(\d+)", comments):
        builder.expect_edges(len(builder.edges), whole(snap[2], last), last)
        unnamed = whole(snap[1], last) - len({end for edge in builder.edges for end in edge[:2]})
        builder.set_aside += [f"{unnamed:,} announced vertices that no edge names"] * (unnamed > 0)
    konect = re.match(r"% *(sym|asym|bip)\b.*(?:\n% *(\d+) +(\d+) +(\d+) *$)?", comments, re.MULTILINE)
    if not konect:
        return
    left, right = ("L", "R") if konect[1] == "bip" else ("", "")
    if left:
        builder.edges = [(left + u, right + v, line, data) for u, v, line, data in builder.edges]
    if konect[2]:
        builder.expect_edges(len(builder.edges), whole(konect[2], last), last)
        announced: dict[str, Attributes] = {}
        for side, count in ((left, konect[3]), (right, konect[4])):
            numbers = Builder()
            numbers.number(whole(count, 2), 2)
            announced |= {side + v: data for v, data in numbers.vertices.items()}
        if all(u in announced and v in announced for u, v, _, _ in builder.edges):
            builder.vertices = announced
