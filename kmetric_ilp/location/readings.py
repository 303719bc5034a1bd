"""Compare readings with the distances of many sources at once, in whole numbers.

With an unknown start, a reading is the distance plus one unknown constant. Each reading less the source's distance is
then an *estimate* of that constant, and the largest cluster of estimates is taken to be right.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.rationals import Distance, Exact, exact, integers
from kmetric_ilp.runtime.arrays import Array, exact_array
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.distance_kernels import UNREACHED
from kmetric_ilp.separation.shortest_paths import shortest_paths

_SUBDIVISION = 4
"""Every given number is a multiple of this many units, so that sums of them can be halved twice."""


class Distances(NamedTuple):
    """How far some sources are from the landmarks. Both arrays are indexed [landmark, source]."""

    lengths: Array
    """Whole numbers. They have no meaning where there is no path."""
    is_far: Array
    """True where no path leads to the landmark."""

    def of(self, sources: Array) -> "Distances":
        """Return the distances of the sources with these numbers."""
        return Distances(self.lengths[:, sources], self.is_far[:, sources])


class Comparison(NamedTuple):
    """All readings against some sources. Numbers are multiples of `unit`."""

    is_right: Array
    """Indexed [landmark, source]."""
    deviations: Array
    unit: Fraction = Fraction(1)
    doubled_starts: Array | None = None
    """With an unknown start, twice the one for each source."""
    has_start: Array | None = None
    """False for a source that explains no finite reading, whose start has no meaning."""

    @property
    def wrong_counts(self) -> Array:
        """For each source, the number of readings that are wrong."""
        counts: Array = len(self.is_right) - self.is_right.sum(axis=0)
        return counts

    def verdict_on(self, source: int) -> "Verdict":
        """Return the details of one source, in the user's unit."""
        wrong = np.flatnonzero(~self.is_right[:, source]).tolist()
        deviation = int(self.deviations[source]) * self.unit
        if self.doubled_starts is None or self.has_start is None or not self.has_start[source]:
            return Verdict(wrong, deviation, start=None)
        return Verdict(wrong, deviation, start=int(self.doubled_starts[source]) * self.unit / 2)


class Verdict(NamedTuple):
    """How well one source explains the readings."""

    wrong: list[int]
    """The places of the wrong readings among all readings."""
    deviation: Fraction
    start: Fraction | None

    @property
    def rank(self) -> tuple[int, Fraction]:
        """The better of two sources has the lesser rank."""
        return len(self.wrong), self.deviation


class DistanceReadings:
    """The readings of some landmarks and their distances to all vertices, as multiples of one `unit`."""

    def __init__(
        self,
        network: Network,
        reading_of: dict[int, Distance],
        tolerance: Exact,
        unknown_start: bool,
        edge_lengths: Sequence[Exact] = (),
    ) -> None:
        """The unit also measures the `edge_lengths`, and a source may lie that much further off than any vertex."""
        cap = network.max_distance
        readings = [reading if cap is None else min(reading, cap) for reading in reading_of.values()]
        finite_readings = [Fraction(0 if reading == math.inf else reading) for reading in readings]
        seen, length_unit = _distances_to_landmarks(network, list(reading_of))
        _, common_unit = integers([length_unit, tolerance, cap or 0, *finite_readings, *edge_lengths])
        self.unit = common_unit / _SUBDIVISION
        self.unknown_start = unknown_start
        self.tolerance = self.whole(tolerance)
        self.cap = None if cap is None else self.whole(cap)

        farthest = max(1, int(seen.max(initial=0))) * length_unit + 2 * max(edge_lengths, default=0)
        largest_reading = max(map(abs, finite_readings), default=0)
        self._largest = self.whole(farthest + largest_reading + tolerance + (cap or 0))
        """No difference of a reading and a distance is larger, even with the tolerance added."""
        sums_fit_a_word = 8 * (len(readings) + 1) * self._largest < 2**63
        self.number_type = np.dtype(np.int64 if sums_fit_a_word else object)
        self.values = np.array([self.whole(reading) for reading in finite_readings], self.number_type)
        """The readings, with 0 for an infinite one."""
        self.is_finite = np.array([reading != math.inf for reading in readings], bool)
        self.vertices = Distances(seen.astype(self.number_type) * self.whole(length_unit), seen == UNREACHED)

    def whole(self, number: Exact) -> int:
        """Return a number that the unit measures as a multiple of it."""
        return int(number / self.unit)

    def compare(self, distances: Distances, leeway: Array | int = 0) -> Comparison:
        """Compare the readings with some sources. `leeway` is added to the tolerance, for each source or for all."""
        lengths, is_far = distances
        if self.cap is not None:
            lengths = lengths.copy()
            lengths[is_far | (lengths > self.cap)] = self.cap
            is_far = np.zeros_like(is_far)
        tolerances = np.full(lengths.shape[1], self.tolerance, self.number_type) + leeway
        differences = self.values[:, None] - lengths
        are_both_finite = self.is_finite[:, None] & ~is_far
        are_both_infinite = ~self.is_finite[:, None] & is_far
        if not self.unknown_start or len(self.values) == 0:
            sizes = abs(differences) * are_both_finite
            is_near = are_both_finite & (sizes <= tolerances)
            return Comparison(are_both_infinite | is_near, sizes.sum(axis=0), self.unit)

        # The estimates that do not exist are put beyond all others, and too far apart to form a cluster.
        beyond = np.array([3 * self._largest * (2 + place) for place in range(len(self.values))], self.number_type)
        estimates = np.sort(np.where(are_both_finite, differences, beyond[:, None]), axis=0)
        lowest, highest = _largest_cluster(estimates, 2 * tolerances)
        in_cluster = are_both_finite & (differences >= lowest) & (differences <= highest)
        middle_place = np.maximum(0, are_both_finite.sum(axis=0) - 1) // 2
        medians = estimates[middle_place, np.arange(estimates.shape[1])]
        deviations = (abs(differences - medians) * are_both_finite).sum(axis=0)
        is_right = are_both_infinite | in_cluster
        return Comparison(is_right, deviations, self.unit, lowest + highest, in_cluster.any(axis=0))


def nearer(one: Distances, other: Distances) -> Distances:
    """Return the lesser of two distances, for each landmark and source."""
    one_is_nearer = other.is_far | (~one.is_far & (one.lengths <= other.lengths))
    return Distances(np.where(one_is_nearer, one.lengths, other.lengths), one.is_far & other.is_far)


def _distances_to_landmarks(network: Network, landmarks: list[int]) -> tuple[Array, Fraction]:
    """Return whole distances as [landmark, vertex], with `UNREACHED` for infinity, and their unit."""
    if network.matrix is None:
        return shortest_paths(network, np.array(landmarks, np.int32), Clock()), network.length_unit
    finite, unit = integers([exact(level) for level in network.matrix.levels if level != math.inf])
    return np.append(exact_array(finite), UNREACHED)[network.matrix.ranks[landmarks]], unit


def _largest_cluster(estimates: Array, widths: Array) -> tuple[Array, Array]:
    """For each sorted column, return the ends of a longest run of entries that lie within its width of each other."""
    lowest = estimates[0].copy()
    highest = estimates[0].copy()
    columns = np.arange(estimates.shape[1])
    for steps in range(1, len(estimates)):
        is_run = estimates[steps:, columns] - estimates[:-steps, columns] <= widths[columns]
        has_run = is_run.any(axis=0)
        columns = columns[has_run]
        first = is_run[:, has_run].argmax(axis=0)
        lowest[columns] = estimates[first, columns]
        highest[columns] = estimates[first + steps, columns]
    return lowest, highest
