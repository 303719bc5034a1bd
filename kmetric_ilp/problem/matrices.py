"""A user's matrix of distances, read exactly.

The matrix may be a NumPy array, a sequence of rows, a DataFrame, or a mapping of mappings. Its entries may be numbers
of any library, of any size. So that later stages can work on small integers, each entry is stored as its *rank* in the
ascending list of the distinct distances, which are called *levels*.
"""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.problem.rationals import Distance, Exact, Ratio, decimal_ratio, exact, integers_of_ratios
from kmetric_ilp.problem.rounding import DOUBLE_NOISE, SINGLE_NOISE, differ_by_rounding, tolerance_advice
from kmetric_ilp.runtime.arrays import Array

_SPELLINGS_OF_INFINITY = ("inf", "+Infinity", "Infinity")
"""As Python and NumPy, Sage, and Decimal print it."""
_LARGEST_FLOAT = 1e300
_EXACT_IN_A_FLOAT = 2**53


class WholeLevels(NamedTuple):
    """The levels of a matrix as multiples of one unit."""

    multiples: Array
    """Infinity is -1, as it is for a search. They are Python's own integers if they are long."""
    unit: Fraction


class _MachineLevels(Sequence[Distance]):
    """Levels that are NumPy's numbers. There may be millions, so each is made exact only when it is asked for."""

    def __init__(self, ascending: Array) -> None:
        self.ascending = ascending

    def __len__(self) -> int:
        return len(self.ascending)

    def __getitem__(self, rank: Any) -> Any:
        number = self.ascending[rank]
        return math.inf if number == math.inf else exact(number)

    def finite_ratios(self) -> list[Ratio]:
        finite = self.ascending[np.isfinite(self.ascending)]
        # Python's own floats are quicker to spell, but a float of another precision would gain digits as one.
        numbers = finite.tolist() if finite.dtype == np.float64 else finite
        return [decimal_ratio(number) or exact(number).as_integer_ratio() for number in numbers]


@dataclass(frozen=True, eq=False)
class DistanceMatrix:
    """All distances. The one from landmark t to vertex v is `levels[ranks[t, v]]`.

    It is symmetric, to within the tolerance, unless the graph is directed.
    """

    ranks: Array
    levels: Sequence[Distance]
    """Distinct distances, ascending."""
    noise: Fraction
    """The relative rounding error to expect in the user's numbers; 0 if they are all exact."""

    @cached_property
    def whole_levels(self) -> WholeLevels:
        """The levels in a form that can be subtracted quickly."""
        if isinstance(self.levels, _MachineLevels):
            ratios = self.levels.finite_ratios()
        else:
            ratios = [level.as_integer_ratio() for level in self.levels if level != math.inf]
        multiples, unit = integers_of_ratios(ratios)
        number_type = np.int64 if max(multiples, default=0) < 2**61 else object
        multiples += [-1] * (len(self.levels) - len(multiples))
        return WholeLevels(np.array(multiples, number_type), unit)

    def corner(self, size: int) -> list[list[Distance]]:
        """Return the distances among the first so many vertices."""
        return [[self.levels[rank] for rank in row] for row in self.ranks[:size, :size].tolist()]

    def near_values_by_row(self) -> Iterator[list[Distance]]:
        """Yield, for each row, those of its distances that may be within the noise of another, ascending."""
        if isinstance(self.levels, _MachineLevels):
            rough = self.levels.ascending.astype(float)
        else:
            rough = np.array([float(min(level, _LARGEST_FLOAT)) for level in self.levels])
        # Floats pick out the levels that may be near, with room to spare. The caller decides exactly.
        for row in self.ranks:
            ranks = np.unique(row)
            is_near = rough[ranks[:-1]] >= rough[ranks[1:]] * (1 - 2 * float(self.noise))
            yield [self.levels[rank] for rank in np.union1d(ranks[:-1][is_near], ranks[1:][is_near]).tolist()]


class _DistinctEntries(NamedTuple):
    """A matrix's entries, with each distinct one listed once, so that it is converted only once."""

    entries: list[Any]
    first_cells: list[int]
    """Where each first occurs, counting the cells row by row."""
    entry_of_cell: Array


def read_matrix(labels: Sequence[Hashable], distances: Any) -> DistanceMatrix:
    """Rank the entries of a square matrix over the labelled vertices.

    Raises:
        InputError: If the shape or the names are wrong, or an entry is neither a non-negative number nor infinity.
    """
    array = _as_array(labels, distances)
    if array.dtype == object and all(map(_means_its_float, array.flat)):
        array = array.astype(float)
    if array.dtype.kind in "iuf" and (array >= 0).all():
        return _of_machine_numbers(array)
    distinct = _distinct_entries(array)
    values = [_distance(entry, labels, cell) for entry, cell in zip(distinct.entries, distinct.first_cells)]
    levels = sorted(set(values))
    rank_of_level = {level: rank for rank, level in enumerate(levels)}
    rank_of_entry = np.array([rank_of_level[value] for value in values], np.int32)
    ranks = rank_of_entry[distinct.entry_of_cell].reshape(array.shape)
    return DistanceMatrix(ranks, levels, _expected_noise(distinct.entries, values))


def _means_its_float(entry: object) -> bool:
    return type(entry) is float or (type(entry) is int and abs(entry) < _EXACT_IN_A_FLOAT)


def _of_machine_numbers(array: Array) -> DistanceMatrix:
    """A float means its shortest decimal spelling, and those spellings are in the same order as the floats."""
    ascending, ranks = np.unique(array, return_inverse=True)
    noise = Fraction(0)
    if array.dtype.kind == "f" and (ascending != np.floor(ascending)).any():
        noise = SINGLE_NOISE if array.dtype == np.float32 else DOUBLE_NOISE
    return DistanceMatrix(ranks.astype(np.int32).reshape(array.shape), _MachineLevels(ascending), noise)


def check_exact_matrix(labels: Sequence[Hashable], matrix: DistanceMatrix, directed: bool = False) -> None:
    """Raise `InputError` unless the matrix is zero on its diagonal and nowhere else, and symmetric unless directed."""
    asymmetric = np.argwhere(matrix.ranks != matrix.ranks.T)
    if len(asymmetric) > 0 and not directed:
        u, v = asymmetric[0].tolist()
        raise _asymmetry_error(labels, matrix, u, v)
    has_a_zero = len(matrix.levels) > 0 and matrix.levels[0] == 0
    is_zero = (matrix.ranks == 0) & has_a_zero
    misplaced = np.argwhere(is_zero != np.eye(len(labels), dtype=bool))
    if len(misplaced) > 0:
        u, _ = misplaced[0].tolist()
        raise _diagonal_error(labels, matrix, u)


def check_near_matrix(labels: Sequence[Hashable], matrix: DistanceMatrix, directed: bool, tolerance: Exact) -> None:
    """Raise `InputError` unless, to within a tolerance, the diagonal is zero and an undirected matrix is symmetric."""
    multiples, unit = matrix.whole_levels
    finite = multiples[multiples >= 0]
    slack = min(tolerance // unit, int(finite.max(initial=0)))
    # For each level, the rank of the highest one that is near it. Infinity is near only to itself.
    highest_near = np.arange(len(matrix.levels))
    highest_near[: len(finite)] = np.searchsorted(finite, finite + slack, side="right") - 1
    for u, row in enumerate(matrix.ranks):
        too_far_back = matrix.ranks[:, u] > highest_near[row]
        if too_far_back.any() and not directed:
            raise _asymmetry_error(labels, matrix, u, int(too_far_back.argmax()))
        if matrix.levels[row[u]] > tolerance:
            raise _diagonal_error(labels, matrix, u)


def _asymmetry_error(labels: Sequence[Hashable], matrix: DistanceMatrix, u: int, v: int) -> InputError:
    """Describe that the distance from u to v is not the one from v to u."""
    there = matrix.levels[matrix.ranks[u, v]]
    back = matrix.levels[matrix.ranks[v, u]]
    message = f"the distance from {excerpt(labels[u])} to {excerpt(labels[v])} must equal the one back"
    if differ_by_rounding(there, back, matrix.noise):
        message += f"; they differ only by rounding, {tolerance_advice(there, back)}"
    return InputError(message)


def _diagonal_error(labels: Sequence[Hashable], matrix: DistanceMatrix, u: int) -> InputError:
    """Describe that u is not at distance zero from itself, or that another vertex is too."""
    own = matrix.levels[matrix.ranks[u, u]]
    message = f"distances from {excerpt(labels[u])} must be zero to itself alone"
    if 0 < own < SINGLE_NOISE:
        message += f"; if {float(own)!r} is rounding, {tolerance_advice(0, own)}"
    elif own == 0:
        message += "; two vertices may lie in one place only under a tolerance, however small"
    return InputError(message)


def _as_array(labels: Sequence[Hashable], distances: Any) -> Array:
    """Return the matrix in the order of the labels, with the user's own numbers in it."""
    n = len(labels)
    wrong_shape = InputError(f"distances must be a {n} by {n} matrix, or map every vertex to a mapping")
    if hasattr(distances, "columns") and hasattr(distances, "to_numpy"):
        return _from_data_frame(labels, distances)
    if isinstance(distances, np.ndarray):
        if distances.shape != (n, n):
            raise wrong_shape
        # This turns a numpy.matrix, whose rows stay two-dimensional, into a plain array.
        return np.asarray(distances)
    try:
        rows = _from_mapping(labels, distances) if isinstance(distances, Mapping) else list(map(list, distances))
    except (TypeError, AttributeError):
        raise wrong_shape from None
    if len(rows) != n or any(len(row) != n for row in rows):
        raise wrong_shape
    return np.fromiter(chain.from_iterable(rows), object).reshape(n, n)


def _from_data_frame(labels: Sequence[Hashable], frame: Any) -> Array:
    """Put a DataFrame's rows and columns in the order of the labels."""
    _check_names(list(frame.index), labels, needs_all=True)
    _check_names(list(frame.columns), labels, needs_all=True)
    number_of = {label: v for v, label in enumerate(labels)}
    row_order = np.argsort([number_of[name] for name in frame.index])
    column_order = np.argsort([number_of[name] for name in frame.columns])
    return np.asarray(frame.to_numpy()[np.ix_(row_order, column_order)])


def _from_mapping(labels: Sequence[Hashable], distances: Mapping[Any, Any]) -> list[list[Any]]:
    """Read distances[a][b]. A missing pair is infinitely far, and a vertex need not list itself."""
    _check_names(list(distances), labels, needs_all=True)
    # A row may be a pandas Series, which iterates over its values and not over its keys.
    inner_names = dict.fromkeys(chain.from_iterable(distances[label].keys() for label in labels))
    _check_names(list(inner_names), labels, needs_all=False)
    return [[distances[a].get(b, 0 if a == b else math.inf) for b in labels] for a in labels]


def _check_names(names: list[Hashable], labels: Sequence[Hashable], needs_all: bool) -> None:
    """Refuse names that are no vertices, repeated names and, with `needs_all`, vertices that are not named."""
    vertices = set(labels)
    for name in names:
        if name not in vertices:
            raise InputError(f"distances: {excerpt(name)} is not a vertex of the graph")
    named = set(names)
    if len(named) < len(names):
        raise InputError("distances: a vertex names two rows or two columns")
    if needs_all and len(named) < len(labels):
        missing = next(label for label in labels if label not in named)
        raise InputError(f"distances: there are none for vertex {excerpt(missing)}")


def _distinct_entries(array: Array) -> _DistinctEntries:
    # The type is part of the key. The float 0.1 means 1/10, and not the binary fraction that it compares equal to.
    position_of: dict[tuple[type, object], int] = {}
    entries: list[Any] = []
    first_cells = []
    entry_of_cell = []
    for cell, entry in enumerate(array.flat):
        key = (type(entry), entry if type(entry) in (int, float, Fraction) else repr(entry))
        position = position_of.setdefault(key, len(entries))
        if position == len(entries):
            entries.append(entry)
            first_cells.append(cell)
        entry_of_cell.append(position)
    return _DistinctEntries(entries, first_cells, np.array(entry_of_cell, np.int64))


def _distance(entry: object, labels: Sequence[Hashable], cell: int) -> Distance:
    """Convert one entry. The labels and the cell serve to say where a bad one is."""
    if str(entry) in _SPELLINGS_OF_INFINITY:
        return math.inf
    try:
        return exact(entry)
    except InputError as error:
        u, v = divmod(cell, len(labels))
        raise InputError(f"from {excerpt(labels[u])} to {excerpt(labels[v])}: distance {error}") from None


def _expected_noise(entries: list[Any], values: list[Distance]) -> Fraction:
    """Return the relative noise of the least precise entry. Fractions and whole numbers have none."""
    inexact = [
        entry
        for entry, value in zip(entries, values)
        if not isinstance(entry, int | Fraction) and value != math.inf and value % 1 != 0
    ]
    if any(isinstance(entry, np.float32) for entry in inexact):
        return SINGLE_NOISE
    return DOUBLE_NOISE if inexact else Fraction(0)
