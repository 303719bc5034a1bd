"""The cells of a table of observations as exact numbers, which is how a tolerance compares them.

A cell that holds no finite number is a *mark*: a blank, an infinity or, under the tolerance 0, any other text. A mark
equals only the same mark, however large the tolerance is.
"""

import re
import warnings
from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from kmetric_ilp.errors import InputError, RoundingWarning, excerpt
from kmetric_ilp.problem.observation_tables import ObservationTable, cell_number
from kmetric_ilp.problem.rationals import Exact, Ratio, decimal_ratio, integers_of_ratios
from kmetric_ilp.runtime.arrays import Array

NO_MARK = 0

_MANY_DIGITS = re.compile(r"[+-]?\d*\.\d{2,}[1-9]0*(?:[eE][+-]?\d+)?", re.ASCII)
"""A number with three decimals or more looks like a measurement, and not like the name of a level."""
_CELLS_LOOKED_AT = 100_000


class CellNumbers(NamedTuple):
    """Both arrays are indexed [candidate, target]."""

    values: Array
    """How many units each number lies above the table's least, or 0 for a mark. Python's integers, if they are long."""
    marks: Array
    """`NO_MARK` for a finite number. The different marks are numbered from 1."""
    unit: Fraction


def read_numbers(table: ObservationTable, candidates: Sequence[Hashable], tolerance: Exact) -> CellNumbers:
    """Read the columns of some candidates. Each distinct cell is converted only once.

    Raises:
        InputError: If the tolerance is positive and a cell is neither a number nor blank.

    >>> table = ObservationTable(["a", "b", "c", "d"], {"p": ["0.5", "-1", "NA", "0.50"]})
    >>> read_numbers(table, ["p"], 0)
    CellNumbers(values=array([[3, 0, 0, 3]]), marks=array([[0, 0, 1, 0]]), unit=Fraction(1, 2))
    """
    # The type is part of the key. The float 0.1 means 1/10, and not the binary fraction that it compares equal to.
    place_of: dict[tuple[type, Hashable], int] = {}
    places = np.empty((len(candidates), len(table.targets)), np.int64)
    for row, candidate in zip(places, candidates):
        row[:] = [place_of.setdefault((type(cell), cell), len(place_of)) for cell in table.columns[candidate]]

    numbers: list[Ratio] = []
    mark_of: dict[Hashable, int] = {}
    marks = np.full(len(place_of), NO_MARK, np.int64)
    for place, (_, cell) in enumerate(place_of):
        ratio = decimal_ratio(cell)
        if ratio is not None:
            numbers.append(ratio)
            continue
        try:
            number = cell_number(cell)
        except InputError as error:
            if tolerance:
                column, target = np.argwhere(places == place)[0].tolist()
                where = f"row {excerpt(table.targets[target])}, candidate {excerpt(candidates[column])}"
                raise InputError(f"a tolerance compares numbers, but in {where}, the cell {error}") from None
            marks[place] = mark_of.setdefault(cell, len(mark_of) + 1)
            continue
        if number is None or isinstance(number, float):
            marks[place] = mark_of.setdefault(number, len(mark_of) + 1)
        else:
            numbers.append(number.as_integer_ratio())

    scaled, unit = integers_of_ratios(numbers)
    least = min(scaled, default=0)
    values = np.zeros(len(place_of), np.int64 if max(scaled, default=0) - least < 2**62 else object)
    values[marks == NO_MARK] = [value - least for value in scaled]
    return CellNumbers(values[places], marks[places], unit)


def warn_of_many_digits(table: ObservationTable) -> None:
    """Warn once if cells that look like measurements are about to be compared digit by digit."""
    for cell in dict.fromkeys(islice(chain.from_iterable(table.columns.values()), _CELLS_LOOKED_AT)):
        if _MANY_DIGITS.fullmatch(str(cell)):
            cause = f"cells such as {excerpt(cell)} count as different even if only their last digits differ"
            advice = "pass a tolerance (--tolerance X) for what a sensor can tell apart, or 0 to compare them exactly"
            warnings.warn(RoundingWarning(f"{cause}; {advice}"), stacklevel=2)
            return
