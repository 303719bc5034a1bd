"""What each vertex sees of each target, as arrays of whole numbers, and when two of those differ.

The numbers are distances in a unit so fine that the maximum distance is whole too, or the cells of a table. Infinity
and blank cells get numbers beyond all others. Two numbers differ by more than the tolerance exactly if they differ by
more than its whole part in that unit, which is called the *margin*.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from kmetric_ilp.checker.checker_kernels import UNREACHED
from kmetric_ilp.checker.distances import Searches
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.rationals import Exact
from kmetric_ilp.runtime.arrays import Array

_KEPT_NUMBERS = 100_000
_kept_numbers: WeakKeyDictionary[Network, dict[tuple[int, ...], Array]] = WeakKeyDictionary()
"""What the landmarks of small networks see, since many sets are checked in one network when only weights change."""


class Sight:
    """The numbers of one network. `searches` is about how many vertices will be asked for."""

    def __init__(self, network: Network, searches: int = 0) -> None:
        self._network = network
        self._searches = Searches(network, searches)
        self._subtracts = bool(network.tolerance) or network.variant.computes_with_distances
        unit, largest = self._unit_and_largest()

        cap: Exact | None = None
        if network.max_distance is not None:
            cap = network.max_distance / unit
            if network.matrix is not None and not self._subtracts:
                cap = bisect_left(network.matrix.levels, network.max_distance)
        self._refinement = 1 if cap is None else cap.denominator
        self.margin = math.floor(network.tolerance * self._refinement / unit)
        self._beyond = largest * self._refinement + self.margin + 1
        """More than the margin above every finite number."""
        self._infinity = self._beyond if cap is None else min(self._beyond, cap.numerator)
        most_marks = 1 if network.cell_numbers is None else int(network.cell_numbers.marks.max(initial=1))
        self.number_type = np.int64 if most_marks * self._beyond + self._refinement < 2**62 else object

    def seen_by(self, *landmarks: int) -> Array:
        """Return a vertex's number for each target. That for an edge is the lesser of those for its ends.

        Where distances come from searches, several vertices may be given. The least of their numbers then counts.
        """
        if len(landmarks) > 1 or self._network.n * self._network.target_count > _KEPT_NUMBERS:
            return self._look(landmarks)
        kept = _kept_numbers.setdefault(self._network, {})
        if landmarks not in kept:
            kept[landmarks] = self._look(landmarks)
        return kept[landmarks]

    def _look(self, landmarks: tuple[int, ...]) -> Array:
        network = self._network
        if network.observations is not None:
            return self._cells(*landmarks)
        numbers = self._capped(self._distances(landmarks, to_it=True))
        if not network.variant.edges:
            return numbers
        nearer: Array = np.minimum(numbers[network.targets[:, 0]], numbers[network.targets[:, 1]])
        return nearer

    def seen_of(self, target: int) -> Array:
        """Return each vertex's number for one target."""
        network = self._network
        if network.observations is not None:
            return np.asarray(self._all_cells[target])
        ends = set(network.targets[target].tolist())
        return np.asarray(np.minimum.reduce([self._capped(self._distances([end], to_it=False)) for end in ends]))

    def table(self, groups: list[list[int]]) -> Array:
        """Return numbers that `differ` takes, as [target, group of landmarks]. Without a margin they are narrow."""
        network = self._network
        if self.margin:
            is_small = self.number_type is np.int64 and network.cell_numbers is None and self._beyond < 2**31
            number_type = np.dtype(np.int32 if is_small else self.number_type)
        else:
            number_type = np.min_scalar_type(max(network.n, network.target_count))
        columns = np.empty((len(groups), network.target_count), number_type)
        for column, group in zip(columns, groups):
            numbers = self.seen_by(*group)
            is_narrow = self.margin or (network.counts_edges and self._refinement == 1)
            column[:] = numbers if is_narrow else np.unique(numbers, return_inverse=True)[1]
        return np.ascontiguousarray(columns.T)

    def differ(self, these: Array, those: Array) -> Array:
        """Apply the definition to two arrays of numbers, place by place."""
        return np.asarray(abs(these - those) > self.margin if self.margin else these != those, bool)

    def around(self, vertex: int, radius: Exact) -> Array:
        """Flag the vertices whose distances to and from a vertex are both at most the radius, in the user's unit."""
        network = self._network
        if network.matrix is not None:
            too_far = bisect_right(network.matrix.levels, radius)
            return np.asarray(np.maximum(network.matrix.ranks[vertex], network.matrix.ranks[:, vertex]) < too_far)
        reach = math.floor(radius / network.length_unit) + 1
        is_near: Array = self._searches.distances([vertex], to_it=True, reach=reach) != UNREACHED
        if network.directed:
            is_near &= self._searches.distances([vertex], to_it=False, reach=reach) != UNREACHED
        return is_near

    def _unit_and_largest(self) -> tuple[Fraction, int]:
        """Return the user's value of the number 1, before any refinement, and a bound on the finite numbers."""
        network = self._network
        if network.cell_numbers is not None:
            return network.cell_numbers.unit, int(network.cell_numbers.values.max(initial=0))
        if network.observations is not None:
            return Fraction(1), network.target_count
        if network.matrix is None:
            longest_path = (network.n - 1) * int(network.arc_lengths.max(initial=0))
            return network.length_unit, max(0, min(longest_path, int(network.arc_lengths.sum())))
        if self._subtracts:
            return network.matrix.whole_levels.unit, int(network.matrix.whole_levels.multiples.max(initial=0))
        return Fraction(1), len(network.matrix.levels)

    def _distances(self, vertices: Sequence[int], to_it: bool) -> Array:
        """Return distances, with `UNREACHED` for infinity. If they are only compared, a matrix's ranks will do."""
        matrix = self._network.matrix
        if matrix is None:
            return self._searches.distances(vertices, to_it)
        (vertex,) = vertices
        ranks: Array = matrix.ranks[vertex] if to_it else matrix.ranks[:, vertex]
        return matrix.whole_levels.multiples[ranks] if self._subtracts else ranks

    def _capped(self, distances: Array) -> Array:
        numbers: Array = distances.astype(self.number_type) * self._refinement
        numbers[(distances == UNREACHED) | (numbers > self._infinity)] = self._infinity
        return numbers

    def _cells(self, candidate: int) -> Array:
        network = self._network
        assert network.observations is not None
        if network.cell_numbers is None:
            number_of: dict[object, int] = {}
            cells = network.observations.columns[network.labels[candidate]]
            return np.array([number_of.setdefault(cell, len(number_of)) for cell in cells], np.int64)
        # A cell has either a value or a mark, and the other is 0.
        values = network.cell_numbers.values[candidate].astype(self.number_type)
        return np.asarray(values + network.cell_numbers.marks[candidate].astype(self.number_type) * self._beyond)

    @cached_property
    def _all_cells(self) -> Array:
        cells = np.empty((self._network.target_count, self._network.n), self.number_type)
        for candidate in range(self._network.n):
            cells[:, candidate] = self._cells(candidate)
        return cells
