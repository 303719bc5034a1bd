"""Tell a file's format: by its content where that is plain, and otherwise by its name."""

import re

from kmetric_ilp.errors import LineError
from kmetric_ilp.io.builder import NUMBER
from kmetric_ilp.io.cells import Cells, Table
from kmetric_ilp.io.formats import adjacency_list, edge_table, graph6, matrix
from kmetric_ilp.io.names import EXTENSIONS
from kmetric_ilp.io.source import Source

_SIGNATURES = [
    ("graph6", r"\s*>>(graph6|sparse6|digraph6)<<"),
    ("mtx", r"(?i)\s*%+ ?MatrixMarket"),
    ("graphml", r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)\b)"),
    ("json", r'\s*\{\s*"'),
    ("pajek", r"(?i)(\s*[%#].*\n)*+\s*\*(vertices|network)\b"),
    ("dimacs", r"(?i)(\s*[c%#].*\n)*+\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+"),
    ("gml", r'(?i)(\s*(#.*\n|(?!graph\b)\w+\s+("[^"]*"|[\d.]+)))*+\s*graph\s*\['),
    ("dot", r'(?i)(\s*(//.*\n|#.*\n|/\*(?s:.*?)\*/))*+\s*(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?\s*\{'),
]


def detect_format(source: Source) -> str | None:
    """Return the format, or None for a table whose kind only its cells can tell."""
    if source.is_zip:
        return "xlsx"
    opening = source.opening
    for name, signature in _SIGNATURES:
        if re.match(signature, opening):
            return name
    if source.name.suffix in EXTENSIONS:
        return EXTENSIONS[source.name.suffix]
    first, second, *_ = [*opening.split(None, 2), "", ""]
    if not first or opening.strip().partition("\n")[0].strip() != first:
        return None
    long = (len(first) > 4000 or "~~" in first[:3]) and re.fullmatch(r"[:&]?[?-~]+", first)
    if long or (graph6.is_record(first) and re.fullmatch(r"[:&]?[?-~]*", second)):
        return "graph6" if not second or graph6.is_record(second) or first[0] == second[0] else None
    return None


def table_kind(table: Table, header: bool | None) -> str:
    """Return "edgelist", "matrix" or "adjlist", or refuse a table that could well be two of them."""
    if not table.rows or edge_table.named_header(table) is not None:
        return "edgelist"
    if _is_matrix(matrix.without_title(table.rows)):
        return "matrix"
    by_networkx = any(comment.startswith("# GMT ") for _, comment in table.comments[:3])
    if by_networkx or adjacency_list.has_colons(table) or _is_adjacency_list(table, table.rows[bool(header) :]):
        return "adjlist"
    return "edgelist"


def _is_matrix(rows: list[Cells]) -> bool:
    if matrix.has_names(rows):
        return True
    width = len(rows[-1][1])
    if len(rows) > max(width, len(rows[0][1])) + 1 and width < 5:
        return False
    body = [cells for _, cells in rows]
    if len(body) == width + 1 and len(set(body[0])) == width and not {"0", "1"} >= set(body[0]):
        body = body[1:]
    elif len(body) == width - 1 and not any(NUMBER.fullmatch(cells[0]) for cells in body):
        body = [cells[1:] for cells in body]
    values = {cell for cells in body for cell in cells}
    if not all(NUMBER.fullmatch(cell) or cell.lower() in ("true", "false") for cell in values):
        return False
    zeros = {cell for cell in values if re.fullmatch(r"(?i)0([.,]0*(e\+0+)?)?|false", cell)}
    binary = all(re.fullmatch(r"(?i)1([.,]0*(e\+0+)?)?|true", cell) for cell in values - zeros)
    n = len(body)
    if any(len(cells) != n for cells in body):
        return binary and len(body[0]) > 3
    hollow = all(cells[i] in zeros for i, cells in enumerate(body))
    symmetric = body == [list(column) for column in zip(*body)]
    if (n == 2 and binary) or (n in (2, 3) and hollow and symmetric and not binary):
        raise _unclear(rows[0][0], "an adjacency matrix", "matrix")
    return binary or (n > 3 and (hollow or symmetric))


def _is_adjacency_list(table: Table, rows: list[Cells]) -> bool:
    widths = {len(cells) for _, cells in rows}
    if max(widths, default=0) <= 2 or all(len(cells) < 3 or cells[2].startswith("{") for _, cells in rows):
        return False
    once = len({cells[0] for _, cells in rows}) == len(rows)
    if len(widths) == 1 and not once:
        return False
    near = {cells[0]: cells[1:] for _, cells in rows}
    odd = next((line for line, cells in rows if len(cells) != len(rows[0][1])), None)
    closed = once and all(v in near for listed in near.values() for v in listed)
    arcs = {(u, v) for u, listed in near.items() for v in listed} if closed else set()
    mutual = len(arcs) == sum(map(len, near.values())) and all((v, u) in arcs and u != v for u, v in arcs)
    if odd is None:
        if mutual and widths == {3}:
            raise _unclear(rows[0][0], "an adjacency list", "adjlist")
        return mutual
    if mutual or (closed and (max(widths) > 3 or 1 in widths)):
        return True
    numeric_extras = all(NUMBER.fullmatch(cell) for _, cells in rows for cell in cells[2:])
    ends = {cell for _, cells in rows for cell in cells[:2]}
    could_be_vertices = once and (max(widths) > 3 or all(c in ends for _, cells in rows for c in cells[2:]))
    if could_be_vertices or (once and not numeric_extras):
        raise _unclear(odd, "an adjacency list, as its rows differ in length", "adjlist")
    if not numeric_extras and table.delimiter == " ":
        raise LineError(
            odd,
            "the rows differ in length; quote names that hold spaces, or use --format edgelist to take "
            "the first two words of each row",
        )
    return False


def _unclear(line: int, what: str, name: str) -> LineError:
    return LineError(line, f"this could be an edge list or {what}; use --format edgelist or --format {name}")
