"""A table of observations, which stands in for a graph: what each candidate landmark sees of each target.

A *target* is a thing to be told apart, such as a simulated leak, and has a row. A *candidate* has a column. It
separates two targets whose cells differ. No distance is involved.

The table travels as a networkx graph without edges, whose vertices are the candidates. So weights, required vertices
and forbidden ones are given for it just as for any graph.
"""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.problem.rationals import Distance, signed_exact

_BYTES_OF_A_DOUBLE = 8
_KEY = "observations"
_SPELLINGS_OF_BLANK = ("", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null")
_SPELLINGS_OF_INFINITY = ("inf", "infinity", "∞")


class ObservationTable(NamedTuple):
    """The cells, by candidate. Each column has one cell for each of the targets, in their order."""

    targets: list[Hashable]
    columns: dict[Hashable, Sequence[Hashable]]


def observations(table: Any, *, transpose: bool = False) -> nx.Graph:
    """Turn a table of what each candidate sees into something that `solve`, `place` and `locate` take as a graph.

    A candidate separates two rows if its cells for them are not equal. If the question has a `tolerance`, the cells
    are numbers, and must differ by more than it. Only the model AP applies.

    Args:
        table: A DataFrame, or a mapping of mappings in which `table[row][candidate]` is a cell. The rows are the things
            to tell apart. A cell is any hashable value. None, NaN and pandas's missing values are all one blank cell.
        transpose: Whether the table's rows are the candidates, and its columns the things to tell apart.

    Returns:
        A graph without edges, whose vertices are the candidates. It carries the table in `G.graph["observations"]`.

    Raises:
        InputError: If the table has another form, names a row or a candidate twice, or lacks a cell.

    Example:
        >>> import kmetric
        >>> seen = {"burst": {"A": "low", "B": "low"}, "drip": {"A": "low", "B": "ok"}, "none": {"A": "ok", "B": "ok"}}
        >>> kmetric.solve(observations(seen)).landmarks
        ('A', 'B')
    """
    if hasattr(table, "columns") and hasattr(table, "isna"):
        columns = [values_of(column) for _, column in table.items()]
        rows = [[column[row] for column in columns] for row in range(len(table))]
        return table_as_graph(list(table.index), list(table.columns), rows, transpose)
    if not isinstance(table, Mapping) or not all(isinstance(row, Mapping) for row in table.values()):
        raise InputError("observations must be a DataFrame, or map each row's name to a mapping from the candidates")
    candidates = list(dict.fromkeys(candidate for row in table.values() for candidate in row))
    for name, row in table.items():
        if len(row) < len(candidates):
            missing = next(candidate for candidate in candidates if candidate not in row)
            raise InputError(f"the row {excerpt(name)} has no cell for {excerpt(missing)}")
    rows = [[row[candidate] for candidate in candidates] for row in table.values()]
    return table_as_graph(list(table), candidates, rows, transpose)


def table_as_graph(
    targets: Sequence[Hashable], candidates: Sequence[Hashable], rows: list[list[Any]], transpose: bool = False
) -> nx.Graph:
    """Return the graph that carries a table. Each target has a row, with a cell for each candidate.

    With `transpose` the two lists of names change roles, so that each row holds what one candidate sees.
    """
    if transpose:
        targets, candidates = candidates, targets
    limits.enforce(len(targets) * len(candidates), limits.TABLE_CELLS, "cells in a table of observations")
    for names, kind in ((targets, "rows"), (candidates, "candidates")):
        for name, count in Counter(names).items():
            if count > 1:
                raise InputError(f"two {kind} have the name {excerpt(name)}")
    columns: dict[Hashable, Sequence[Hashable]] = {}
    for place, candidate in enumerate(candidates):
        cells = rows[place] if transpose else (row[place] for row in rows)
        columns[candidate] = tuple(map(_comparable, cells))
    G = nx.empty_graph(candidates)
    G.graph[_KEY] = ObservationTable(list(targets), columns)
    return G


def table_in(G: nx.Graph) -> ObservationTable | None:
    """Return the table that a graph carries, or None if it is an ordinary graph."""
    table = G.graph.get(_KEY)
    return table if isinstance(table, ObservationTable) else None


def is_missing(cell: Any) -> bool:
    """Tell whether a value is None, a NaN, or pandas's NA or NaT. All but None differ even from themselves."""
    try:
        return cell is None or bool(cell != cell)
    except TypeError:  # pandas's NA is neither equal nor unequal to anything.
        return True


def values_of(series: Any) -> list[Any]:
    """List a pandas Series. Narrow floats keep their type, since as a double the float32 0.1 is 0.10000000149."""
    values = series.to_numpy()
    is_narrow_float = values.dtype.kind == "f" and values.dtype.itemsize < _BYTES_OF_A_DOUBLE
    return list(values) if is_narrow_float else list(series.astype(object))


def cell_number(cell: object) -> Distance | None:
    """Return a cell as an exact number of either sign, as an infinity, or as None if it is blank.

    Raises:
        InputError: With a message such as "'low' is not a finite number", to be put after the cell's name.

    >>> cell_number("-0.25"), cell_number("NA"), cell_number(float("inf"))
    (Fraction(-1, 4), None, inf)
    """
    try:
        return signed_exact(cell)
    except InputError:
        text = str(cell).strip().lower()
        if is_missing(cell) or text in _SPELLINGS_OF_BLANK:
            return None
        if text.removeprefix("+") in _SPELLINGS_OF_INFINITY:
            return math.inf
        if text.removeprefix("-") in _SPELLINGS_OF_INFINITY:
            return -math.inf
        raise


def _comparable(cell: Any) -> Hashable:
    """A missing value would separate rows that look alike. It becomes None."""
    try:
        hash(cell)
    except TypeError:
        raise InputError(f"a cell must be hashable, such as a number or a text, and not {excerpt(cell)}") from None
    comparable: Hashable = None if is_missing(cell) else cell
    return comparable
