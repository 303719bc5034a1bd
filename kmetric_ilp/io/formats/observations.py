"""Read a table of observations: what each candidate landmark sees of each thing to be told apart.

In the *wide* form, the header names the candidates and one column names the rows. In the *long* form, each row has a
scenario, a sensor, and perhaps what that sensor sees. `observation_shapes` finds the names and the cells of either.
A cell is any text, an empty one too. Only in a table of numbers are decimal commas turned into points.
"""

from collections.abc import Hashable, Iterator
from contextlib import suppress

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import note_unclear
from kmetric_ilp.io.cells import DELIMITERS, SAMPLE_ROWS, Table, is_value
from kmetric_ilp.io.decimals import Decimals
from kmetric_ilp.io.document import Document
from kmetric_ilp.io.formats.observation_shapes import long_form, wide_form
from kmetric_ilp.io.headers import has_word_above_values
from kmetric_ilp.io.tables import CleanTable, clean_table, title_height
from kmetric_ilp.problem.observation_tables import ObservationTable, table_as_graph, table_in

CELLS = "the cells"
"""What stands for the table's cells where an edge attribute's name would, in `G.graph["unclear_numbers"]`."""
WITHOUT_TOLERANCE = "without a tolerance"
"""The opening of a notice that lapses when a tolerance is given."""


def read(document: Document) -> Iterator[nx.Graph]:
    """Yield the one graph that carries the table. Its vertices are the candidates."""
    table = document.table = _with_commented_rows(document.best_table(_evenness))
    clean = _divided(table, document.header)
    if not clean.rows:
        raise LineError(1, "a table of observations needs a header, and a row for each thing to tell apart")
    observed = long_form(clean, document) if document.long else wide_form(clean, table, document)

    distinct_cells = set().union(*observed.cells)
    decimals = document.decimals(distinct_cells, table)
    is_numeric = all(is_value(cell) or cell in decimals.unclear for cell in map(decimals.plain, distinct_cells))
    if not is_numeric:
        decimals = Decimals({}, set())
    cells = [list(map(decimals.plain, row)) for row in observed.cells] if decimals.respelled else observed.cells

    G = table_as_graph(observed.targets, observed.candidates, cells, document.transpose)
    contents = table_in(G)
    assert contents is not None
    G.graph["set_aside"] = []
    G.graph["notices"] = observed.notices + _two_spellings(contents, set(map(decimals.plain, distinct_cells)))
    note_unclear(G, CELLS, decimals)
    storage = "a sheet" if table.delimiter is None else f"cells between {DELIMITERS.get(table.delimiter, 'marks')}"
    parts = ["observations", storage, *clean.layout(), *observed.description]
    parts += ["transposed"] if document.transpose else []
    parts += [f"first candidate {next(iter(G))}", f"first row {contents.targets[0]}"]
    G.graph["read_as"] = "; ".join(parts)
    yield G


def _evenness(table: Table) -> tuple[bool, int]:
    """Tell whether a sheet or a way to split the text gives rows of one width. If so, the shortest title is best.

    Spaces do not count where a word has another delimiter in it, or a ragged table would be split within its cells.
    """
    title = title_height(table.rows)
    rows = table.rows[title:][:SAMPLE_ROWS]
    if len(rows) < 2:
        return False, 0
    (_, top), *body = rows
    if table.delimiter is None:
        return len(top) > 1, 0
    width, *other_widths = set(map(table.width, body))
    is_even = width > 1 and not other_widths and len(top) >= width - 1
    if is_even and table.delimiter == " ":
        words = (cell for _, cells in rows for cell in cells if not is_value(cell))
        is_even = not any(mark in word for word in words for mark in DELIMITERS if mark != " ")
    return is_even, -title if is_even else 0


def _with_commented_rows(table: Table) -> Table:
    """A line that starts with # or % is a row if it has a row's width, since names such as #1 are common.

    Above the other rows it could as well be a remark with some commas in it. It is one if a header follows it.
    """
    rows = table.rows[title_height(table.rows) :]
    if not rows:
        return table.uncommented(lambda line, cells: len(cells) > 1)
    first_line, first_row = rows[0]
    width = table.width(rows[-1])
    has_own_header = not first_row[0] or has_word_above_values(first_row[1:], [(n, row[1:]) for n, row in rows[1:]])

    def is_row(line: int, cells: list[str]) -> bool:
        is_remark = table.delimiter == " " and cells[0] in ("#", "%")
        return len(cells) == width and not is_remark and (line > first_line or not has_own_header)

    return table.uncommented(is_row)


def _divided(table: Table, header: bool | None) -> CleanTable:
    """The header is the first row below any title, unless the user says that there is none."""
    title = [cells for _, cells in table.rows[: title_height(table.rows)]]
    if len(title) == 1 and header is not False and all(len(cells) <= 2 for _, cells in table.rows):
        # R gives one candidate a header of one cell. Only a second row of words above numbers shows it to be a title.
        _, (_, second), *later = table.rows
        if table.delimiter == " " and not has_word_above_values(second[1:], [(n, row[1:]) for n, row in later]):
            title = []

    def is_below_title(cells: list[str]) -> bool:
        return not any(cells == lone[-len(cells) :] for lone in title)

    if header is False:
        return clean_table(table, is_header=lambda _: False, is_data=is_below_title)
    return clean_table(table, is_header=is_below_title, is_data=lambda _: True)


def _two_spellings(table: ObservationTable, distinct_cells: set[str]) -> list[str]:
    """Point out the first column that spells one number in two ways, since those count as different."""
    numbers: dict[Hashable, float] = {}
    for cell in filter(is_value, distinct_cells):
        with suppress(ValueError):
            numbers[cell] = float(cell)
    if len(set(numbers.values())) == len(numbers):
        return []
    for candidate, column in table.columns.items():
        spelling_of: dict[float, Hashable] = {}
        for spelling in filter(numbers.__contains__, dict.fromkeys(column)):
            other = spelling_of.setdefault(numbers[spelling], spelling)
            if other != spelling:
                difference = f"{excerpt(candidate)} tells {excerpt(other)} from {excerpt(spelling)}"
                return [f"{WITHOUT_TOLERANCE} cells are text, so {difference}"]
    return []
