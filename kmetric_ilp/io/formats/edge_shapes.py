"""The two shapes of edge table that are read without options, and where the edges stand in them.

    named   A header names exactly one pair of ends. They may be in any columns, and the others may hold anything.
    plain   Two columns of ends, and then at most two of numbers or times. A header or an index may come with them.

Lone numbers above either shape are counts. The user's options decide before any of this. What a column holds is mostly
judged by the first `SAMPLE_ROWS` rows. Whether the edges that come out are believable is for `table_signs` to say.
"""

from collections.abc import Sequence
from itertools import takewhile

from kmetric_ilp.errors import LineError
from kmetric_ilp.io import headers
from kmetric_ilp.io.cells import SAMPLE_ROWS, Cells, is_value, is_whole
from kmetric_ilp.io.columns import Places, by_name, heading
from kmetric_ilp.io.document import Document
from kmetric_ilp.io.formats.edge_layout import EdgeLayout
from kmetric_ilp.io.headers import TITLE_ROWS
from kmetric_ilp.io.tables import CleanTable

_PLAIN_WIDTHS = ({2}, {3}, {4}, {2, 3}, {3, 4})
"""The lengths of a plain table's rows, without an index. Some rows may lack their last number."""
_USUAL_HEADINGS = (["v1", "v2"], ["x1", "x2"], ["start", "end"])
"""These mark a header, but columns that hold no ends have such names too."""


def is_plain(edges: EdgeLayout) -> bool:
    """Tell whether a table has the plain shape. A first row that is shorter than all others is a title or counts."""
    first, second = edges.ends
    top_width, *later_widths = edges.widths
    has_short_top = len(later_widths) > 2 and top_width < min(later_widths)
    widths_without_index = {width - first for width in set(edges.widths)}
    fits = widths_without_index in _PLAIN_WIDTHS and not has_short_top
    only_values_follow = all(is_value(cell) for _, cells in edges.rows[:SAMPLE_ROWS] for cell in cells[second + 1 :])
    return fits and only_values_follow and not headers.end_pairs(edges.names)


def find_layout(document: Document) -> EdgeLayout:
    """Divide a document's table into the rows of edges and what is above them."""
    rows = document.table.rows
    start, names = (0, []) if document.header is False else _find_header(document)
    pairs = headers.end_pairs(names)
    if document.columns:
        ends = CleanTable([], names, rows).chosen(document.columns)
    elif pairs:
        ends = pairs[0]
    else:
        ends = (1, 2) if headers.has_index(names, rows[start:]) else (0, 1)
    if document.header:
        start += text_rows(rows[start:], ends, below_header=bool(names))
    table = CleanTable.below(rows, start, names)
    if not table.rows:
        raise LineError(rows[-1][0], "the table has a header and no edges")
    return EdgeLayout(table, ends, known=bool(document.columns) or len(pairs) == 1)


def text_rows(rows: Sequence[Cells], ends: Places, below_header: bool) -> int:
    """Count the rows at the top that hold words, such as a title or units, where all later ends are numbers.

    At most `TITLE_ROWS` are counted, and never the last two. Below a header, both ends of such a row must be words.
    """

    def is_text(row: Cells) -> bool:
        # In a row of units, a dash stands over a column that has none.
        are_words = [cell == "-" or not is_value(cell) for place, cell in enumerate(row[1]) if place in ends]
        return all(are_words) if below_header else any(are_words)

    texts = list(takewhile(is_text, rows[: min(TITLE_ROWS, len(rows) - 2)]))
    later = (cells[end] for _, cells in rows[len(texts) :] for end in ends if end < len(cells))
    are_distinct = len({cells[0] for _, cells in texts}) == len(texts)
    return len(texts) if texts and are_distinct and all(map(is_value, later)) else 0


def counts_in(rows: Sequence[Cells]) -> list[int]:
    """Return `[n]`, `[n, m]` or nothing from the rows of whole numbers. `n n m` is the size of a sparse matrix."""
    numbers = [int(cell) for _, cells in rows if all(map(is_whole, cells)) for cell in cells]
    counts_no_vertices = numbers[:1] == [0]
    if len(numbers) > 3 or counts_no_vertices:
        return []
    is_size_of_matrix = len(numbers) == 3 and numbers[0] == numbers[1]
    return numbers[1:] if is_size_of_matrix else numbers[:2]


def has_room(n: int, vertices: set[str]) -> bool:
    """Tell whether these could be some of n vertices that have names, or numbers from 0 or from 1."""
    if len(vertices) >= n:
        return len(vertices) == n
    if not all(map(is_whole, vertices)):
        return not any(map(is_whole, vertices))
    largest = n - 1 if "0" in vertices else n
    return max(map(int, vertices), default=0) <= largest


def announced(edges: EdgeLayout) -> list[int]:
    """Return `[n]` or `[n, m]` if the rows above the edges count the vertices, and perhaps the edges after that."""
    counts = counts_in(edges.above)
    edges_come_first = counts in ([len(edges.rows)], [len(edges.rows), len(edges.vertices)])
    return counts if counts and has_room(counts[0], edges.vertices) and not edges_come_first else []


def _find_header(document: Document) -> tuple[int, list[str]]:
    """Return the number of rows above the edges, and the names of the columns."""
    rows = document.table.rows
    place = headers.named_header(rows, document.columns)
    if place is not None:
        return place + 1, headers.aligned(rows[place][1], rows[place + 1 :])
    if not document.header and (names := _commented_header(document)):
        return 0, names
    # Lone numbers are counts. Lone words could be isolated vertices, so only the user can call them a title.
    lone = takewhile(lambda row: len(row[1]) == 1 and (document.header or is_whole(row[1][0])), rows[:-1])
    start = len(list(lone))
    top = rows[start][1]
    body = rows[start + 1 :]
    names = _column_names(top, body, document)
    if names:
        is_expected = document.header or [heading(name) for name in top[:2]] in _USUAL_HEADINGS
        names_no_vertex = is_expected and headers.is_foreign(top[:2], body)
        if names_no_vertex or headers.has_index(top, body) or headers.has_word_above_values(top, body):
            return start + 1, names
    must_skip_first_row = document.header and start == 0
    return (1, names) if must_skip_first_row else (start, [])


def _column_names(top: list[str], body: Sequence[Cells], document: Document) -> list[str]:
    """Return a row as the names of the columns below it; nothing if it can only be a title, counts or an edge."""
    spaced = document.table.delimiter == " "
    # A row that is one cell short could be a title, unless its words are quoted or made up as R does it.
    is_from_r = top[0] == "V1" or (spaced and document.text.startswith('"'))
    names = headers.aligned(top, body) if is_from_r else top
    width = max((len(cells) for _, cells in body[:SAMPLE_ROWS]), default=0)
    # Between spaces no cell can be blank, so there a row with more words than columns is a title.
    has_empty_columns = len(names) > width and not spaced
    covers_the_columns = len(names) == width or has_empty_columns
    has_blank_corner = not top[0]
    starts_with_words = not any(map(is_value, top[:2]))
    return names if covers_the_columns and (has_blank_corner or starts_with_words) else []


def _commented_header(document: Document) -> list[str]:
    """Return the names in a comment above the rows that names the ends, such as SNAP's `# FromNodeId ToNodeId`."""
    table = document.table
    first_line, first_row = table.rows[0]
    for line, comment in table.comments[:50]:
        names = [name.strip() for name in comment[1:].split((table.delimiter or "").strip() or None)]
        could_be_header = line < first_line and len(names) == len(first_row) and ":" not in comment
        names_the_ends = headers.end_pairs(names) or (document.columns and by_name(names, document.columns))
        if could_be_header and names_the_ends:
            return names
    return []
