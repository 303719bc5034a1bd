"""Codes for a tolerance: integers that differ by more than one number, the slack, exactly where the values do.

Values are whole multiples of a unit. Two of them differ by more than the tolerance exactly if their multiples differ by
more than the whole part of tolerance / unit, which is the slack. Infinity and a blank cell each get an integer that
keeps this true, so that later stages know of one rule only.
"""

from contextlib import suppress

import numpy as np

from kmetric_ilp.problem.cell_numbers import NO_MARK
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.separation.distance_kernels import UNREACHED

_MACHINE_INTEGERS = 2**62


class TolerantCoding:
    """The coding for one network. Its methods take and return arrays that have a row for each of some landmarks."""

    def __init__(self, network: Network) -> None:
        self._largest = _largest_value(network)
        self._slack = network.slack
        # A cap that is more than the slack above all finite distances acts as infinity does.
        self._cap = None if network.cap is None or network.cap > self._largest + self._slack else network.cap
        marks = 1 if network.cell_numbers is None else int(network.cell_numbers.marks.max(initial=0))
        self._is_long = self._largest + (marks + 1) * (self._slack + 1) >= _MACHINE_INTEGERS
        self.slack = network.target_count if self._is_long and self._slack else self._slack
        """Two codes count as different if they are further apart than this."""

    def of_distances(self, distances: Array) -> Array:
        """Give an integer to each distance. One that is `UNREACHED` gets the largest of its row."""
        if self._is_long:
            distances = distances.astype(object)
        is_far = distances == UNREACHED
        if self._cap is not None:
            return np.where(is_far | (distances > self._cap), np.array(self._cap, distances.dtype), distances)
        if not is_far.any():
            return distances
        return np.where(is_far, distances.max(axis=1, keepdims=True) + self._slack + 1, distances)

    def of_cells(self, values: Array, marks: Array) -> Array:
        """Give an integer to each cell. The marks lie beyond all numbers, and too far apart to be confused."""
        if self._is_long:
            marks = marks.astype(object)
        return np.where(marks == NO_MARK, values, self._largest + marks * (self._slack + 1))

    def narrowed(self, integers: Array) -> Array:
        """Return the codes of such integers, in the narrowest signed type, which then holds their differences too."""
        if self._is_long:
            integers = np.array([self._shortened(row) for row in integers]).reshape(integers.shape)
        largest = max(int(integers.max(initial=0)), self.slack)
        return integers.astype(np.promote_types(np.int16, np.min_scalar_type(-largest - 1)))

    def _shortened(self, row: Array) -> Array:
        """Replace integers of any length by ones below 2 * len(row)^2, for which the slack is len(row).

        Write each as quotient * slack + remainder. One exceeds another by more than the slack exactly if its quotient
        is at least 2 more, or is 1 more while its remainder is larger. So the remainders may be replaced by their
        ranks, and each gap between quotients that is wider than 2 by 2.
        """
        if not self._slack:
            return _distinct(row)[1]
        quotients, which_quotient = _distinct(row // self._slack)
        gaps = np.minimum(np.diff(quotients), 2).astype(np.int64)
        small_quotients = np.append(0, np.cumsum(gaps))[which_quotient]
        small_remainders = _distinct(row % self._slack)[1]
        shortened: Array = small_quotients * len(row) + small_remainders
        return shortened


def _distinct(numbers: Array) -> tuple[Array, Array]:
    """Return the distinct ones of Python's integers, ascending, and each one's place among them."""
    with suppress(OverflowError):
        numbers = numbers.astype(np.int64)  # These are sorted many times as fast.
    return np.unique(numbers, return_inverse=True)


def _largest_value(network: Network) -> int:
    """Return a number of units that no finite value exceeds."""
    if network.cell_numbers is not None:
        return int(network.cell_numbers.values.max(initial=0))
    if network.matrix is not None:
        return int(network.matrix.whole_levels.multiples.max(initial=0))
    return int(network.arc_lengths.sum())
