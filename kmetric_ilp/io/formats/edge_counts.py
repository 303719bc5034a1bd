"""The numbers of vertices and edges that an edge list may announce, on its first line or in comments."""

import re
from collections.abc import Sequence

from kmetric_ilp.errors import LineError
from kmetric_ilp.io.builder import Attributes, Builder, whole
from kmetric_ilp.io.cells import SAMPLE_ROWS, Cells, Table, is_whole

SURE_ROWS = 8
"""From this many edges on, a first line that counts them is no accident, even under --format edgelist."""


def announces(top: Sequence[str], body: Sequence[Cells]) -> bool:
    """Tell whether a row could be `n m`, `m n` or `n n m` for the edges below it."""
    if not (1 < len(top) < 4 and all(map(is_whole, top)) and body):
        return False
    return _vertices_announced(top, body) is not None


def _vertices_announced(top: Sequence[str], body: Sequence[Cells]) -> int | None:
    numbers = [int(cell) for cell in top]
    if len(numbers) == 3 and numbers[0] == numbers[1]:
        numbers = numbers[1:]
    elif len(numbers) == 3 and len(body[0][1]) == 3:
        return None
    shorter = len(top) == 2 and len(body) > 2 and all(len(cells) == 3 for _, cells in body)
    for n, m in (numbers[:2], numbers[1::-1]):
        both_ways = 2 * m == len(body) and _is_symmetric(body)
        if not ((m == len(body) or both_ways or (shorter and m > len(body))) and _fits(n, body)):
            continue
        # Edges before vertices is the rarer order, so it has to fit exactly.
        if [n, m] == numbers[:2] or (len(_ends(body)) == n and str(m) not in _ends(body) and m > n):
            return n
    return None


def _ends(rows: Sequence[Cells]) -> set[str]:
    return {cell for _, cells in rows for cell in cells[:2]}


def _is_symmetric(rows: Sequence[Cells]) -> bool:
    arcs = {tuple(cells[:2]) for _, cells in rows}
    return all(arc[::-1] in arcs for arc in arcs)


def _fits(n: int, rows: Sequence[Cells]) -> bool:
    """Tell whether the edges could be among n vertices: named, or numbered from 0 or from 1."""
    if len(_ends(rows[:SAMPLE_ROWS])) > n:
        return False
    ends = _ends(rows)
    if not all(map(is_whole, ends)):
        return len(ends) <= n and not any(map(is_whole, ends))
    return len(ends) == n or max(map(int, ends)) <= n - ("0" in ends)


def refuse_several(rows: Sequence[Cells]) -> None:
    """Refuse a series of lists, each under its own line of counts."""
    starts = [0]
    while (start := starts[-1]) < len(rows):
        top = rows[start][1]
        size = int(top[1]) if len(top) == 2 and is_whole(top[1]) else 0
        if size < 2 or not announces(top, rows[start + 1 : start + 1 + size]):
            return
        starts.append(start + 1 + size)
    if len(starts) > 2:
        raise LineError(rows[starts[1]][0], "a second list starts here with its counts; give each a file of its own")


def heed_count_line(top: Cells, builder: Builder) -> None:
    """Where the header is a line of counts, add the vertices that no edge names, and notice missing edges."""
    line, cells = top
    body = [(at, [u, v]) for u, v, at, _ in builder.edges]
    if not all(map(is_whole, cells)) or cells[0] == "0" or len(cells) > 3:
        return
    n = _vertices_announced(cells, body) if len(cells) > 1 else None
    if n is None:
        if not _fits(n := int(cells[0]), body) or (len(cells) == 1 and n == len(body)):
            return
        if len(cells) > 1:
            builder.expect_edges(len(body), int(cells[-1]), body[-1][0])
    ends = _ends(body)
    if len(ends) < n and all(map(is_whole, ends)):
        builder.number(n, line, first=0 if "0" in ends else 1)
    elif len(ends) < n:
        builder.set_aside.append(f"{n - len(ends):,} announced vertices that no edge names")


def heed_comments(table: Table, builder: Builder) -> None:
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
