"""The signs that a table was misread: the one place that tests what came out.

Nearly any text splits into rows whose first two cells could be names, so a reading proves nothing by succeeding.
Each function in `_SIGNS` looks for one way in which a misread graph differs from a real one. It yields a `Doubt`,
which refuses the file, or a plain sentence, which is shown as a notice because an honest graph can look like that.
No sign changes the graph. `io.refusals` tries the remedies that a doubt names.

A table is *named* if its header names exactly one pair of ends, and *plain* if it has two columns of ends and at most
two of numbers. In an `EdgeLayout`, `firsts` and `seconds` are the columns of ends, `top` is the first edge's row, and
`names` is the header.

The signs are rules of thumb. Most pass over a table of very few rows, where anything can happen by chance, and some
look only at the first rows of a long one.
"""

import re
from collections.abc import Iterator
from itertools import combinations, islice
from operator import eq

import networkx as nx

from kmetric_ilp.errors import excerpt
from kmetric_ilp.io import cells, headers
from kmetric_ilp.io.cells import SAMPLE_ROWS, is_value, is_whole, means_no_edge
from kmetric_ilp.io.columns import Places, heading
from kmetric_ilp.io.document import Document, Doubt, Remedy
from kmetric_ilp.io.formats.edge_layout import EdgeLayout
from kmetric_ilp.io.formats.edge_shapes import counts_in, has_room, is_plain, text_rows

Signs = Iterator[Doubt | str]

_FRACTION = re.compile(r"[+-]?\d*[.,](0*[1-9]\d*|\d+[eE]-\d+)")
_STAND_IN = re.compile(r"-1(\.0*)?|-?9{3,}(\.0*)?|10{4,}(\.0*)?|1(\.0*)?[eE]\+?(0?[4-9]|[1-9]\d+)|2147483647")
"""Numbers that programs write for "no edge", or at the end of a list."""
_LIST_MARK = re.compile(r"[,;|]")
_COLUMNS_TRIED = 12
_NAME_COLUMNS = "if two columns hold the ends, name them with --columns"
_AS_HEADER = Remedy("if the first row is no edge", {"header": True})
_AS_EDGE = Remedy("if it is an edge", {"header": False})
_AS_MATRIX = Remedy("if it is an adjacency matrix", {"format": "matrix"})
_AS_DYADS = Remedy("if those are not joined", {"format": "dyads"})
_AS_IT_STANDS = Remedy("if every row is an edge", {"format": "edgelist"})


def look_for_signs(edges: EdgeLayout, document: Document) -> list[str]:
    """Raise the first doubt, or return the notices. A doubt that the user's options override is a notice.

    --format edgelist overrides any that is yielded. So does --columns, except that it cannot say whether the first
    row is an edge. Neither overrides a missing end, which is raised at once.
    """
    # While a remedy is on trial, the columns are kmetric's suggestion and not the user's choice.
    chose_columns = document.columns and not document.is_trial
    notices = []
    for found in (found for sign in _SIGNS for found in sign(edges, document)):
        if isinstance(found, str):
            notices.append(found)
        elif document.format == "edgelist" or (chose_columns and _AS_HEADER not in found.remedies):
            notices.append(found.sign)
        else:
            raise found
    return notices


def _no_shape(edges: EdgeLayout, document: Document) -> Signs:
    """The table is neither named nor plain. No option overrides a missing end."""
    rows = document.table.rows
    if 3 < len(rows) <= SAMPLE_ROWS and cells.lists_neighbours([row for _, row in rows]):
        yield Doubt(edges.line, "row i seems to list the neighbours of vertex i", advice="put i in front of each row")
    if "" in edges.vertices:
        line, row = next(row for row, u, v in zip(edges.rows, edges.firsts, edges.seconds) if not (u and v))
        sign = f"an edge needs two ends, but the line has {excerpt(' '.join(row))}"
        raise Doubt(line, sign, _other_readings(edges, document), "each line is to hold one edge")
    if not (edges.ends_are_known or is_plain(edges) or document.format == "edgelist"):
        sign = "no header names exactly one pair of ends, and the rows are not two ends and at most two numbers"
        advice = f"{_NAME_COLUMNS}; a name that holds the separator needs quotes"
        yield Doubt(edges.line, sign, _other_readings(edges, document), advice)


def _odd_first_row(edges: EdgeLayout, document: Document) -> Signs:
    """A header, a title or a row of counts that is taken for an edge is unlike the others, or touches none."""
    if document.header is not None or len(edges.rows) < 2:
        return
    quoted = excerpt(" ".join(edges.top))
    if text_rows(edges.rows, edges.ends, below_header=bool(edges.names)):
        yield Doubt(edges.line, f"{quoted} has words where the other rows have numbers", [_AS_HEADER, _AS_IT_STANDS])
    if edges.above or edges.names:
        return
    ends = [edges.firsts[0], edges.seconds[0]]
    # The first row's ends that come in no other row.
    lone = {v for v in ends if all(v not in islice(column, 1, None) for column in (edges.firsts, edges.seconds))}
    counts = counts_in(edges.rows[:1])
    if len(counts) == 2 and edges.ends == (0, 1):
        n, m = counts
        height = len(edges.rows) - 1
        later_vertices = edges.vertices - lone
        lists_each_edge_twice = height == 2 * m and m >= n - 1
        # In a file that is cut short, m is not the number of rows. But it is too large to be one of n vertices.
        m_is_no_vertex = height > 2 and m > n + 1
        m_could_count_edges = height == m or lists_each_edge_twice or m_is_no_vertex
        counts_vertices_first = m_could_count_edges and has_room(n, later_vertices)
        n_counts_rows = n == height
        m_counts_vertices = m == len(later_vertices)
        counts_edges_first = n_counts_rows and m_counts_vertices and n > m
        if counts_vertices_first or counts_edges_first:
            yield Doubt(edges.line, f"{quoted} could count the vertices and edges", [_AS_HEADER, _AS_EDGE])
    if lone.issuperset(ends):
        has_weight = not is_value(ends[0]) and any(map(is_value, filter(None, edges.top[2:])))
        if headers.end_pairs(edges.top) or (not has_weight and headers.is_foreign(ends, edges.rows[1:])):
            yield Doubt(edges.line, f"{quoted} could be a header or an edge", [_AS_HEADER, _AS_EDGE])
        else:
            yield f"the first edge, {quoted}, touches no other (see --header)"


def _odd_last_row(edges: EdgeLayout, document: Document) -> Signs:
    """A footnote or a total that is taken for an edge touches no other. It is also set off from them, or shorter."""
    if len(edges.rows) < 4:
        return
    (previous_line, _), (line, last) = edges.rows[-2:]
    is_set_off = line > previous_line + 1 and previous_line - edges.line == len(edges.rows) - 2
    is_shorter = len(last) < min(edges.widths[:-1])
    if not (is_set_off or is_shorter):
        return
    if {edges.firsts[-1], edges.seconds[-1]}.isdisjoint(edges.firsts[:-1] + edges.seconds[:-1]):
        sign = f"the last edge, {excerpt(' '.join(last))}, touches no other and could be a footnote"
        yield Doubt(line, sign, [_AS_IT_STANDS], "if it is no edge, delete it") if is_set_off and is_shorter else sign


def _end_of_list(edges: EdgeLayout, document: Document) -> Signs:
    """A marker such as `-1 -1` closes a list. Counts, or edges that come again after a break, open another."""
    rows = edges.rows
    last = edges.firsts[-1]
    is_marker = len(rows) > 1 and last == edges.seconds[-1] and (last == "0" or _STAND_IN.fullmatch(last))
    if is_marker and edges.firsts.count(last) == edges.seconds.count(last) == 1:
        yield Doubt(rows[-1][0], f"'{last} {last}' looks like an end marker", advice="delete the line")
    # Read a row as "n m", skip the m edges that it announces, and repeat. If that ends just at the last row, after
    # two or more such lists, the file is a series of graphs.
    starts = [0]
    while len(counts := counts_in(rows[starts[-1] : starts[-1] + 1])) == 2 and counts[1] > 1:
        listed = slice(starts[-1] + 1, starts[-1] + 1 + counts[1])
        if not has_room(counts[0], {*edges.firsts[listed], *edges.seconds[listed]}):
            break
        starts.append(listed.stop)
    if len(starts) > 2 and starts[-1] == len(rows) and edges.ends == (0, 1) and document.header is None:
        yield Doubt(rows[starts[1]][0], "a second list starts here", advice="give each a file of its own")
    has_breaks = rows[-1][0] - edges.line >= len(rows)
    if has_breaks and min(map(len, parts := cells.blocks(rows))) > 1:
        lists = [{tuple(row) for _, row in part} for part in parts]
        repeats_within_a_part = sum(map(len, lists)) < len(rows)
        repeats_anywhere = len(set().union(*lists)) < len(rows)
        if repeats_anywhere and not repeats_within_a_part:
            yield Doubt(parts[1][0][0], "a second list starts here", advice="give each a file of its own")


def _like_a_matrix(edges: EdgeLayout, document: Document) -> Signs:
    """Read as edges, a matrix gives mostly loops, or has as many cells in a row as there are rows."""
    height = len(edges.rows)
    is_wide = len(edges.top) > 2 and not headers.end_pairs(edges.names)
    if height > 2 and (2 * edges.loops >= height or (is_wide and len(edges.vertices) < 3)):
        sign = f"{edges.loops:,} of the {height:,} rows are loops, on {len(edges.vertices):,} vertices"
        yield Doubt(edges.line, sign, [_AS_MATRIX], _NAME_COLUMNS) if is_wide else sign
    elif is_wide and height > 3 and len(edges.top) == height:
        yield "there are as many cells in a row as there are rows (see --format matrix)"


def _other_columns(edges: EdgeLayout, document: Document) -> Signs:
    """The ends may be elsewhere, if the first column is an id, a time or a layer, or `from` and `to` are years."""
    if document.columns or len(edges.top) < 3:
        return
    if edges.ends_are_known:
        # Columns "from" and "to" after at least two others may hold a period of time.
        is_suspect = heading(edges.names[edges.ends[0]]) == "from" and min(edges.ends) > 1
    else:
        # No value repeats in a column of ids. Nor does one along a path, where each edge starts at the last one's end.
        is_path = edges.firsts[1:] == edges.seconds[:-1]
        is_id = edges.firsts_differ and not is_path
        look_like_ends = _could_be_ends(edges, edges.ends) or (_are_numbered(edges) and not edges.loops)
        is_suspect = is_id or not look_like_ends
    if is_suspect and (rival := next((pair for pair in _likely_ends(edges) if max(pair) != max(edges.ends)), None)):
        remedies = [*_as_neighbours(edges), _as_columns(rival), _as_columns(edges.ends)]
        yield Doubt(edges.line, "more than one pair of columns could hold the ends", remedies)


def _ends_apart(edges: EdgeLayout, document: Document) -> Signs:
    """The columns of ends share names, unless the graph is bipartite. Those of a table of other data do not."""
    if len(edges.rows) < (2 if edges.names else 3):
        return
    apart = edges.first_names.isdisjoint(edges.second_names) and not _are_numbered(edges)
    has_numbers = is_value(edges.firsts[0]) or is_value(edges.seconds[0])
    headings = [heading(name) for name in edges.names[edges.ends[0] :][:2]]
    # A first column "id" suggests a table of vertices. But "id,parent" lists the edges of a tree.
    is_keyed = headings[:1] == ["id"] and "parent" not in headings[-1]
    describes_each = edges.firsts_differ and (is_keyed or (apart and (has_numbers or edges.names)))
    is_measured = any(map(_FRACTION.fullmatch, edges.seconds[:20])) and not _could_be_ends(edges, edges.ends)
    # A point such as (1,2) that was split at its comma leaves a bracket open.
    is_split_point = not edges.names and not cells.is_balanced(edges.firsts[0])
    if edges.firsts_differ and any(cells.listed_names(v, edges.first_names) for v in edges.seconds[:SAMPLE_ROWS]):
        yield Doubt(edges.line, "a cell lists vertices", _as_neighbours(edges))
    elif is_measured or is_split_point:
        yield Doubt(edges.line, "these look like coordinates or other data, not like names", advice=_NAME_COLUMNS)
    elif edges.ends_are_known:
        return
    elif describes_each:
        yield Doubt(edges.line, "this looks like a table of vertices", _as_neighbours(edges), _NAME_COLUMNS)
    elif apart and edges.names and document.header is None:
        yield Doubt(edges.line, "the first two columns share no name", [_as_columns(edges.ends)])
    elif apart:
        yield "the two columns of ends share no name, so the graph is bipartite"


def _odd_names(edges: EdgeLayout, document: Document) -> Signs:
    """Some names are perhaps not meant as vertices: R's NA, and a word or a -1 among whole numbers."""
    # Only one or two odd names are a sign, so the search stops at the third.
    odd = list(islice((name for name in edges.vertices if not name.isdigit()), 3))
    if "NA" in edges.vertices and (document.is_workbook or '"NA"' not in document.text):
        yield "NA is taken as a vertex, though R writes it for a missing value"
    elif len(odd) in (1, 2) and len(edges.vertices) > 2 * len(odd):
        yield f"{excerpt(min(odd))} is taken as a vertex, among names that are whole numbers"


def _joined_names(edges: EdgeLayout, document: Document) -> Signs:
    """A name such as `Bob, Ed` may be a list, if a part of it is a vertex too."""
    for name in edges.seconds[:SAMPLE_ROWS]:
        parts = [part.strip() for part in _LIST_MARK.split(name)]
        if len(parts) > 1 and not edges.vertices.isdisjoint(parts):
            yield f"{excerpt(name)} is taken as one vertex, though it could list several (see --format adjlist)"
            return


def _zeros(edges: EdgeLayout, document: Document) -> Signs:
    """A list of every possible pair says by a zero which pairs are not joined. A *tie* is the value in a pair's row."""
    ties = edges.ties() if len(edges.top) > 2 and document.format != "dyads" else []
    nothing = {tie for tie in set(ties) if tie and means_no_edge(tie)}
    absent = [tie for u, v, tie in zip(edges.firsts, edges.seconds, ties) if tie in nothing and u != v]
    n = len(edges.vertices)
    left = len(edges.first_names)
    # If the two columns share no name, they are the sides of a bipartite graph, and only pairs across are possible.
    has_sides = edges.first_names.isdisjoint(edges.second_names) and 1 < left < n - 1
    possible = left * (n - left) if has_sides else n * (n - 1) // 2
    is_mixed = 0 < len(absent) < len(ties) - edges.loops
    has_rows_for_all_pairs = 3 < possible <= len(ties)
    if is_mixed and has_rows_for_all_pairs:
        pairs = {frozenset((u, v)) for u, v in zip(edges.firsts, edges.seconds) if u != v}
        if len(pairs) == possible:
            sign = f"every possible pair is listed, some with {absent[0]}"
            yield Doubt(edges.line, sign, [_AS_DYADS, _AS_IT_STANDS])
            return
    zeros = sum(not cells.is_missing(tie) for tie in absent)
    if 0 < zeros < len(ties):
        yield f"weight 0 on {zeros:,} of the edges (if that means no edge, --format dyads leaves them out)"


_SIGNS = (
    _no_shape,
    _like_a_matrix,
    _other_columns,
    _odd_first_row,
    _end_of_list,
    _odd_last_row,
    _ends_apart,
    _odd_names,
    _joined_names,
    _zeros,
)
"""Only the first doubt is shown. So doubts about the shape and the columns come before those about rows and names."""


def look_at_matrix(G: nx.Graph, line: int) -> None:
    """Notice a matrix that joins every pair, and refuse it if it holds a number that often means "no edge"."""
    if len(G) < 3 or any(len(near) < len(G) - 1 for _, near in G.adjacency()):
        return
    weights = {weight for _, _, weight in G.edges(data="weight", default="1")}
    if len(weights) > 1 and (weight := min(filter(_STAND_IN.fullmatch, weights), default="")):
        advice = f"if {weight} means no edge, replace it by 0 or NA; if not, name the format, which is matrix"
        raise Doubt(line, f"the matrix joins every pair, some of them by {weight}", advice=advice)
    G.graph["notices"].append("the matrix joins every pair of vertices")


def _are_numbered(edges: EdgeLayout) -> bool:
    """Tell whether the n vertices are whole numbers of at most n. Both columns then draw on one numbering."""
    return all(map(is_whole, edges.vertices)) and max(map(int, edges.vertices)) <= len(edges.vertices)


def _could_be_ends(edges: EdgeLayout, pair: Places) -> bool:
    """Tell whether two columns share at least a quarter of their names, and agree in at most one row in a hundred."""
    left, right = map(edges.names_in, pair)
    names = left | right
    share_enough = "" not in names and min(len(names), len(edges.rows)) > 2 and 4 * len(left & right) >= len(names)
    return share_enough and 100 * sum(map(eq, *map(edges.column, pair))) <= len(edges.rows)


def _likely_ends(edges: EdgeLayout) -> Iterator[Places]:
    """Yield the pairs of columns that could be the ends, leaving out a leading id and measurements."""
    places = [place for place, cell in enumerate(edges.top[:_COLUMNS_TRIED]) if not _FRACTION.fullmatch(cell)]
    has_id = len(edges.names_in(0)) == len(edges.rows)
    return (pair for pair in combinations(places, 2) if not (has_id and 0 in pair) and _could_be_ends(edges, pair))


def _other_readings(edges: EdgeLayout, document: Document) -> list[Remedy]:
    """Offer to skip a title if there seems to be one, and else the other ways to read a table."""
    widths = edges.widths
    later_rows_are_even = len(widths) > 2 and len(set(widths[1:])) == 1
    has_title = later_rows_are_even and widths[0] != widths[1]
    if document.header is None and (has_title or text_rows(edges.rows, edges.ends, below_header=False)):
        return [_AS_HEADER]
    if document.table.delimiter == " " and len(set(widths)) > 1:
        return _as_neighbours(edges)
    pairs = headers.end_pairs(edges.names) or list(islice(_likely_ends(edges), 2))
    could_be_sides = not edges.firsts_differ and len(edges.second_names) > 2
    if edges.ends not in pairs and (could_be_sides or _could_be_ends(edges, edges.ends)):
        pairs.append(edges.ends)
    return [*_as_neighbours(edges), *map(_as_columns, pairs), _AS_MATRIX]


def _as_columns(pair: Places) -> Remedy:
    first, second = (str(place + 1) for place in pair)
    return Remedy(f"if the ends are in columns {first} and {second}", {"columns": (first, second)})


def _as_neighbours(edges: EdgeLayout) -> list[Remedy]:
    """Offer to read adjacency lists, if most rows start with a new name, and many go on to that of another row."""
    heads = edges.first_names
    sample = [row for _, row in edges.rows[:SAMPLE_ROWS]]
    near = [{v for cell in row[1:] if cell for v in cells.listed_names(cell, heads) or [cell]} for row in sample]
    names = heads.union(*near)
    one_kind = len({(is_whole(name), is_value(name)) for name in names}) == 1
    linked = sum(not heads.isdisjoint(listed - {row[0]}) for row, listed in zip(sample, near))
    # Rows of one length are more likely columns of data, unless they name nothing but other rows, and have no index.
    is_index = len(edges.top) > 2 and headers.counts_rows(edges.rows)
    are_lists = len(set(edges.widths)) > 1 or (names == heads and not is_index)
    if not (one_kind and are_lists and 3 * linked >= len(sample) and 2 * len(heads) > len(edges.rows)):
        return []
    header = {"header": True} if edges.names else {}
    return [Remedy("if each row is a vertex and its neighbours", {"format": "adjlist", **header})]
