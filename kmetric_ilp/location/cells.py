"""Compare readings with the rows of a table of observations, by the rule with which `solve` compares two rows."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.location.readings import Comparison
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.observation_tables import cell_number, is_missing
from kmetric_ilp.problem.rationals import Exact, integers


def has_blank_cell(network: Network, landmark: int) -> bool:
    """Tell whether the network is a table, in which a landmark's column has a blank cell."""
    if network.observations is None:
        return False
    for cell in set(_column(network, landmark)):
        with suppress(InputError):
            if cell_number(cell) is None:
                return True
    return False


def compare_cells(network: Network, reading_of: dict[int, Any], tolerance: Exact | None) -> Comparison:
    """Compare the readings with the asked rows. Without a tolerance, a reading is right if it equals the cell.

    A missing value stands for a blank cell, however the table spells that.
    """
    is_right = np.zeros((len(reading_of), len(network.asked)), bool)
    deviations: list[Exact] = [0] * len(network.asked)
    for place, (landmark, reading) in enumerate(reading_of.items()):
        column = _column(network, landmark)
        cells = [column[row] for row in network.asked.tolist()]
        if tolerance is None and not is_missing(reading):
            is_right[place] = [cell == reading for cell in cells]
            continue
        name = f"landmark {excerpt(network.labels[landmark])}"
        value = _value(reading, f"{name}: the reading", must_be_number=bool(tolerance))
        for row, cell in enumerate(cells):
            own_value = _value(cell, f"a tolerance compares numbers, but for {name}, the cell", bool(tolerance))
            if isinstance(value, Fraction) and isinstance(own_value, Fraction):
                difference = abs(value - own_value)
                is_right[place, row] = difference <= (tolerance or 0)
                deviations[row] += difference
            else:
                is_right[place, row] = value == own_value
    whole_deviations, unit = integers(deviations)
    return Comparison(is_right, np.array(whole_deviations, object), unit)


def _column(network: Network, landmark: int) -> Sequence[Hashable]:
    assert network.observations is not None
    return network.observations.columns[network.labels[landmark]]


def _value(cell: object, name: str, must_be_number: bool) -> object:
    """Return a finite number as a fraction, an infinity as a float, a blank as None, and any other cell as it is."""
    try:
        number = cell_number(cell)
    except InputError as error:
        if must_be_number:
            raise InputError(f"{name} {error}") from None
        return cell
    return Fraction(number) if isinstance(number, int) else number
