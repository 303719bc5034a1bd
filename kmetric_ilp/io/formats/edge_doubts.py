"""Reasons to doubt that rows of cells are edges.

Nearly any text splits into rows whose first two cells could be names, so that alone shows nothing. Each function
here raises `LineError` for one kind of file that is no edge list, or no longer the same graph if read as one.
"""

import re
from collections.abc import Sequence
from itertools import combinations

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.cells import NUMBER, SAMPLE_ROWS, Cells, blocks, is_balanced, is_whole, lists_neighbours
from kmetric_ilp.io.columns import counts_rows, heading

_FORCE = "if they are edges, use --format edgelist"
_NOT_SQUARE = "this looks like a matrix, but an adjacency matrix is square, and all numbers"
_BITS = {"0", "1", "-1", "0.0", "1.0"}
_END_MARKER = re.compile(r"(?i)-1|0|-?9{3,}|end|eof")
_OPERATOR = re.compile(r"[-=<>:~|↔→\u2013\u2014]+")
_ROW_ID = re.compile(r"(edge|link|branch|line|row|pipe|arc)?(id|no|nr|number)?|x")


def two_ends(rows: Sequence[Cells], ends: tuple[int, int]) -> None:
    first, second = ends
    last = max(ends)
    for place, (line, cells) in enumerate(rows):
        if len(cells) <= last or not (cells[first] and cells[second]):
            # A lone cell at the top is a count or a title, and one at the bottom may be an end marker.
            lone = len(cells) == 1 and place > 1 and not _END_MARKER.fullmatch(cells[0]) and cells[0].isalnum()
            isolated = lone and all(len(other) <= 2 for _, other in rows) and all(len(c) == 2 for _, c in rows[:2])
            hint = "; if lone names are isolated vertices, use --format adjlist" * isolated
            raise LineError(line, f"an edge needs two ends, but the line has {excerpt(' '.join(cells))}{hint}")


def end_markers(rows: Sequence[Cells], ends: tuple[int, int]) -> None:
    """A row such as `-1 -1` or `0 0` closes a list, unless edges use that name too."""
    i, j = ends
    loops = {cells[i]: line for line, cells in rows[:0:-1] if cells[i] == cells[j]}
    suspects = {name: line for name, line in loops.items() if _END_MARKER.fullmatch(name)}
    last_line, last = rows[-1]
    if "-1" in (last[i], last[j]) and rows[1:] and all(is_whole(cells[end]) for _, cells in rows[:-1] for end in ends):
        raise LineError(last_line, "'-1' looks like an end marker, not a vertex; delete the line")
    for name, line in suspects.items():
        if not any((cells[i] == name) != (cells[j] == name) for _, cells in rows):
            raise LineError(line, f"{excerpt(f'{name} {name}')} looks like an end marker, not an edge; delete the line")


def several_lists(rows: Sequence[Cells], ends: tuple[int, int]) -> None:
    """Lists with a break between them are different graphs if edges come again, but never within one list."""
    if rows[-1][0] - rows[0][0] < len(rows) or min(map(len, parts := blocks(rows))) < 2:
        return
    edges = [{(cells[ends[0]], cells[ends[1]]) for _, cells in part} for part in parts]
    if sum(map(len, edges)) == len(rows) > len(set().union(*edges)):
        cause = "a second list starts here and repeats edges of the first"
        raise LineError(parts[1][0][0], f"{cause}; put each graph in a file of its own")


def only_bits(rows: Sequence[Cells], ends: tuple[int, int]) -> None:
    """Many wide rows whose ends are all 0 or 1 are those of a matrix that is cut short or has a column too many."""
    if len(rows) > 2 and all(len(cells) > 2 and cells[end] in _BITS for _, cells in rows for end in ends):
        raise LineError(rows[0][0], _NOT_SQUARE)


def syntax(rows: Sequence[Cells]) -> None:
    """Arrows and halves of brackets belong to some notation, not to names."""
    sample = rows[:SAMPLE_ROWS]
    for line, cells in sample:
        operator = next((cell for cell in cells[1:-1] if _OPERATOR.fullmatch(cell)), None)
        if operator and (cells[1] == operator or all(operator in other for _, other in sample)):
            raise LineError(line, f"{excerpt(operator)} stands where a name or a number should")
    broken = [(line, cell) for line, cells in sample for cell in cells[:2] if not is_balanced(cell)]
    if 2 * len(broken) >= len(sample):
        line, name = broken[0]
        raise LineError(line, f"{excerpt(name)} is no whole name; put names that hold commas or spaces in quotes")


def uneven_rows(rows: Sequence[Cells], spaced: bool) -> None:
    """Without a header, rows may differ in length only by a weight and a time that some of them lack."""
    plain = [(line, cells) for line, cells in rows if len(cells) > 2 and not cells[2].startswith("{")]
    odd = next((line for line, cells in rows if len(cells) != len(rows[0][1])), None)
    if odd is None or not plain:
        return
    numeric = all(NUMBER.fullmatch(cell) for _, cells in plain for cell in cells[2:])
    once = len({cells[0] for _, cells in rows}) == len(rows)
    if numeric and max(len(cells) for _, cells in plain) <= (3 if once else 4):
        return
    if spaced and not numeric:
        raise LineError(odd, "the rows differ in length; if they are edges, put names that hold spaces in quotes")
    if spaced or once:
        raise LineError(odd, "the rows differ in length, so they are no edge list, nor in any other known format")


def other_tables(rows: Sequence[Cells]) -> None:
    """Prose, coordinates, matrices that are not square, and lists of neighbours without their vertices."""
    line, sample = rows[0][0], [cells for _, cells in rows[:SAMPLE_ROWS]]
    names = [cell for cells in sample for cell in cells[:2]]
    width = min(map(len, sample))
    if len(set(names)) == len(names):
        words = any(not NUMBER.fullmatch(cell) and cell[:1] != "{" for cells in sample for cell in cells[2:])
        if words and not all(re.search(r"\d", name) and "-" not in name for name in names):
            raise LineError(line, f"these words show no sign of being a graph, as no name comes twice; {_FORCE}")
        decimals = all(map(NUMBER.fullmatch, names)) and any(re.search(r"\.0*[1-9]", name) for name in names)
        if decimals and len(sample) > 2:
            raise LineError(line, f"these look like measurements or coordinates; {_FORCE}")
    if width > 2 and len(sample) > 2 and all(NUMBER.fullmatch(cell) for cells in sample for cell in cells[1:]):
        bits = {cell for cells in sample for cell in cells[1:]} <= _BITS
        mostly_zero = 3 * sum(cells.count("0") for cells in sample) > sum(map(len, sample))
        if (bits and (width > 3 or not NUMBER.fullmatch(sample[0][0]))) or (width > 4 and mostly_zero):
            raise LineError(line, _NOT_SQUARE)
    if 3 < len(rows) <= SAMPLE_ROWS and lists_neighbours(sample):
        raise LineError(line, "each row seems to list the neighbours of one vertex; put that vertex and a colon first")


def other_columns(rows: Sequence[Cells], names: Sequence[str], ends: tuple[int, int]) -> None:
    """The columns taken for the ends must not be a worse guess than two others.

    The ends of edges draw on one stock of names, so a pair of columns that share names, while the first column
    shares none or merely counts the rows, is as likely to be the ends.
    """
    sample = rows[:SAMPLE_ROWS]
    first, second = ends
    width = min(len(cells) for _, cells in sample)
    if width < second + 2 or len(sample) < 3:
        return
    column = [[cells[i] for _, cells in sample] for i in range(min(width, 12))]
    whole = all(is_whole(cell.removeprefix("-")) for cell in column[first])
    unique = len(set(column[first])) == len(sample)
    if whole and unique and names and _ROW_ID.fullmatch(heading(names[first])):
        doubtful = True
    elif first == 0 and counts_rows(sample):
        doubtful = not _is_tree_by_parents(column[first], column[second])
    else:
        doubtful = set(column[first]).isdisjoint(column[second])
    for i, j in combinations(range(first, len(column)), 2) if doubtful else ():
        numbers = all(map(NUMBER.fullmatch, column[i] + column[j]))
        if j == second or not _share_names(column[i], column[j], numbers or i > second) or (numbers and i == first):
            continue
        if not numbers or (i == second and (unique or not whole)) or (names and not whole and unique):
            raise LineError(
                sample[0][0],
                f"the ends could be in columns {first + 1} and {second + 1}, or in {i + 1} and {j + 1}; "
                "say which with --columns",
            )


def _share_names(left: list[str], right: list[str], strictly: bool) -> bool:
    """Columns of numbers or labels overlap by chance, so `strictly` they must also form a nearly simple graph."""
    if set(left).isdisjoint(right) or len({*left, *right}) < 3:
        return False
    loops = sum(map(str.__eq__, left, right))
    if not strictly:
        return 2 * loops < len(left)
    decimals = any(NUMBER.fullmatch(cell) and not is_whole(cell) for cell in left + right)
    return not (loops or decimals) and 10 * len(set(zip(left, right))) > 8 * len(left)


def _is_tree_by_parents(children: list[str], parents: list[str]) -> bool:
    """Paths, cycles and trees are often listed with one edge for each vertex in turn."""
    if not all(map(is_whole, parents)):
        return False
    steps = [int(parent) - int(child) for child, parent in zip(children, parents)]
    within = max(map(int, parents)) <= len(parents) + 1
    return within and 0 not in steps and (max(steps) < 0 or min(steps[:-1]) > 0)
