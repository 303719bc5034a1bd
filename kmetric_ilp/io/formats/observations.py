"""Read a table of observations: what each candidate landmark sees of each thing to be told apart.

In the *wide* form, the header names the candidates and one column names the rows. In the *long* form, each row has a
scenario, a sensor, and perhaps what that sensor sees. `observation_shapes` finds the names and the cells of either.
A cell is any text, an empty one too. Only in a table of numbers are decimal commas turned into points.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import note_unclear
from kmetric_ilp.io.cells import DELIMITERS, SAMPLE_ROWS, Table, is_value
from kmetric_ilp.io.decimals import Decimals
from kmetric_ilp.io.document import Document
from kmetric_ilp.io.formats.observation_shapes import Observed, long_form, wide_form
from kmetric_ilp.io.headers import has_word_above_values
from kmetric_ilp.io.tables import CleanTable, clean_table, title_height
from kmetric_ilp.problem.observation_tables import table_as_graph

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
    if document.transpose:
        observed = observed.transposed()

    distinct_cells = set().union(*observed.cells)
    decimals = document.decimals(distinct_cells, table)
    is_numeric = all(is_value(cell) or cell in decimals.unclear for cell in map(decimals.plain, distinct_cells))
    if not is_numeric:
        decimals = Decimals({}, set())
    cells = [list(map(decimals.plain, row)) for row in observed.cells] if decimals.respelled else observed.cells

    G = table_as_graph(observed.targets, observed.candidates, cells)
    G.graph["set_aside"] = []
    G.graph["notices"] = observed.notices + _two_spellings(observed.candidates, cells)
    note_unclear(G, CELLS, decimals)
    G.graph["read_as"] = _description(observed, clean, table)
    yield G


def _evenness(table: Table) -> tuple[int]:
    """Tell whether a way to split the text gives a table whose rows are nearly all of one width.

    Spaces do not count where the first row has another delimiter, or a ragged table would be split within its cells.
    """
    rows = table.rows[title_height(table.rows) :][:SAMPLE_ROWS]
    if not rows:
        return (False,)
    if table.delimiter is None:
        return (len(rows) > 1 and len(rows[-1][1]) > 1,)
    top = "".join(rows[0][1])
    has_other_delimiter = table.delimiter == " " and any(mark in top for mark in DELIMITERS if mark != " ")
    widths = Counter(map(table.width, rows[1:] or rows))
    is_header_split = len(rows[0][1]) >= max(widths) - 1 and len(rows[0][1]) > 1
    return (len(widths) == 1 and is_header_split and not has_other_delimiter,)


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


def _two_spellings(candidates: list[str], cells: list[list[str]]) -> list[str]:
    """Point out the first column that spells one number in two ways, since those count as different."""
    numbers: dict[str, float] = {}
    for cell in set().union(*cells):
        if is_value(cell):
            with suppress(ValueError):
                numbers[cell] = float(cell)
    if len(set(numbers.values())) == len(numbers):
        return []
    for candidate, column in zip(candidates, zip(*cells)):
        spelling_of: dict[float, str] = {}
        for cell in filter(numbers.__contains__, dict.fromkeys(column)):
            other = spelling_of.setdefault(numbers[cell], cell)
            if other != cell:
                difference = f"{excerpt(candidate)} tells {excerpt(other)} from {excerpt(cell)}"
                return [f"{WITHOUT_TOLERANCE} cells are text, so {difference}"]
    return []


def _description(observed: Observed, clean: CleanTable, table: Table) -> str:
    storage = "a sheet" if table.delimiter is None else f"cells between {DELIMITERS.get(table.delimiter, 'marks')}"
    firsts = [f"first candidate {observed.candidates[0]}", f"first row {observed.targets[0]}"]
    return "; ".join(["observations", storage, *clean.layout(), *observed.description, *firsts])
