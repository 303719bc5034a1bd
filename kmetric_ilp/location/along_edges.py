"""Find the points of the edges that fit some readings, exactly.

Take an edge of length L from a to b, and the point at *position* x from a. A path from there to a landmark t leaves by
one of the ends, so its length is

    min(x + d(a, t), L - x + d(b, t)).

That is a tent: it rises and then falls, with the slopes 1 and -1. On an edge that goes only from a to b, the first term
is missing, except at x = 0, which is the vertex a itself.

A point is judged by which readings are wrong there, and by its *deviation*: the sum of the differences between the
readings and its distances. Both change their course only at a few *breakpoints*:

- where a tent has its peak, or meets the maximum distance;
- with a known start, where a distance equals its reading, or is just the tolerance away from it;
- with an unknown start, where two landmarks' estimates of that start (reading less distance) are equal, or just twice
  the tolerance apart.

Between two breakpoints the same readings are wrong throughout, and the deviation is linear. It is therefore enough to
try the breakpoints, and one point between each two.

`DistanceReadings` scales all lengths, readings and the tolerance to multiples of 4. A breakpoint is at worst half a sum
of those, and so even, and the middle between two breakpoints is whole. Every `// 2` here is therefore exact.

Most edges are never cut up in that way. No distance changes by more than L/2 from the middle of an edge, so one
comparison there, with L/2 more tolerance, bounds how well any of its points can do.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from kmetric_ilp.location.readings import Comparison, DistanceReadings, Distances, Verdict, nearer
from kmetric_ilp.runtime.arrays import Array

_CELLS_AT_A_TIME = 200_000
"""The most entries of an array of possible breakpoints. It has one for each edge of a batch and each landmark, or with
an unknown start each two landmarks, so this limits the edges in a batch."""
_MOST_EDGES_AT_A_TIME = 200


class Edges(NamedTuple):
    """The edges on which the source may lie."""

    first_ends: Array
    second_ends: Array
    lengths: Array
    """In the unit of the readings."""
    is_two_way: Array
    """False for an edge that can be followed only towards its second end."""

    def take(self, which: Array) -> "Edges":
        """Return the edges with these numbers, in this order."""
        return Edges(*(column[which] for column in self))


class EdgeFit(NamedTuple):
    """A stretch of an edge, with the verdict on its best point. Positions are in the user's unit."""

    edge: int
    interval: tuple[Fraction, Fraction]
    position: Fraction
    verdict: Verdict


class _Pieces(NamedTuple):
    """Some edges, cut into their breakpoints and the open stretches between those, in order along each edge."""

    edges: Array
    """The number of each piece's edge."""
    lows: Array
    highs: Array
    """A piece reaches from its low to its high position. For a breakpoint the two are equal."""

    @property
    def middles(self) -> Array:
        middles: Array = (self.lows + self.highs) // 2
        return middles


def search_edges(
    readings: DistanceReadings, edges: Edges, errors: int, nearest_count: int
) -> tuple[list[EdgeFit], list[EdgeFit]]:
    """Return all longest intervals that fit and, if there is none, the best point of each of the nearest edges.

    Both lists have the best first. An interval includes its ends, but on an edge with a direction it may start just
    after the first end.
    """
    least_wrong, least_deviations = _best_conceivable(readings, edges)
    promising_first = np.argsort(least_deviations, kind="stable")
    promising_first = promising_first[np.argsort(least_wrong[promising_first], kind="stable")]
    breakpoints_per_edge = max(1, len(readings.values)) ** (2 if readings.unknown_start else 1)
    batch_size = min(_MOST_EDGES_AT_A_TIME, 1 + _CELLS_AT_A_TIME // breakpoints_per_edge)

    fits: list[EdgeFit] = []
    nearest: list[EdgeFit] = []
    for start in range(0, len(promising_first), batch_size):
        batch = promising_first[start : start + batch_size]
        best_rank_left = int(least_wrong[batch[0]]), int(least_deviations[batch[0]]) * readings.unit
        none_left_fits = least_wrong[batch[0]] > errors
        nearest_are_known = len(nearest) == nearest_count and nearest[-1].verdict.rank <= best_rank_left
        if none_left_fits and (fits or nearest_are_known):
            break
        pieces = _cut(readings, edges, batch)
        comparison = _compare_pieces(readings, edges, pieces)
        for run in _runs(pieces.edges, comparison.wrong_counts <= errors):
            fits.append(_fit_of(run, pieces, comparison))
        if not fits:
            whole_edges = _runs(pieces.edges, np.ones(len(pieces.edges), bool))
            best_points = (_fit_of(run, pieces, comparison) for run in whole_edges)
            nearest += (point._replace(interval=(point.position, point.position)) for point in best_points)
            nearest = _best_first(nearest)[:nearest_count]
    return _best_first(fits), [] if fits else nearest


def _best_first(fits: list[EdgeFit]) -> list[EdgeFit]:
    return sorted(fits, key=lambda fit: (fit.verdict.rank, fit.edge, fit.position))


def _best_conceivable(readings: DistanceReadings, edges: Edges) -> tuple[Array, Array]:
    """Return, for each edge, lower bounds on the wrong readings and on the deviation at any of its points."""
    halves = edges.lengths // 2
    in_the_middle = readings.compare(_distances_at(readings, edges, halves), leeway=halves)
    least_wrong = in_the_middle.wrong_counts
    least_deviations = np.maximum(0, in_the_middle.deviations - len(readings.values) * halves)
    if edges.is_two_way.all():
        return least_wrong, least_deviations
    # Distances may jump at the first end of an edge with a direction, since that vertex has other ways out.
    at_first_end = readings.compare(readings.vertices.of(edges.first_ends))
    return np.minimum(least_wrong, at_first_end.wrong_counts), np.minimum(least_deviations, at_first_end.deviations)


def _distances_at(readings: DistanceReadings, edges: Edges, positions: Array) -> Distances:
    """Return the distances of one point inside each edge: by its first end or by its second, whichever is shorter.

    `is_far` flags a landmark that cannot be reached. On a one-way edge that is every landmark, by the first end.
    """
    from_first = readings.vertices.of(edges.first_ends)
    from_second = readings.vertices.of(edges.second_ends)
    backwards = Distances(from_first.lengths + positions, from_first.is_far | ~edges.is_two_way)
    forwards = Distances(from_second.lengths + (edges.lengths - positions), from_second.is_far)
    return nearer(backwards, forwards)


def _breakpoints(readings: DistanceReadings, edges: Edges) -> Iterator[Array]:
    """Yield arrays of positions, indexed [anything, edge], among which are all breakpoints. Others do no harm."""
    # The distance at x is the lesser of rising + x and falling - x.
    rising = readings.vertices.lengths[:, edges.first_ends]
    falling = readings.vertices.lengths[:, edges.second_ends] + edges.lengths
    yield (falling - rising) // 2
    if readings.cap is not None:
        yield readings.cap - rising
        yield falling - readings.cap
    # A reading less its distance is over_rising - x on the one side of the peak, and over_falling + x on the other.
    over_rising = readings.values[:, None] - rising
    over_falling = readings.values[:, None] - falling
    for gap in {-readings.tolerance, 0, readings.tolerance}:
        if readings.unknown_start:
            # Two estimates keep their difference while both rise or both fall.
            crossings = (over_rising[:, None] - over_falling[None, :]) // 2 + gap
            yield crossings.reshape(-1, len(edges.lengths))
        else:
            yield over_rising + gap
            yield gap - over_falling


def _cut(readings: DistanceReadings, edges: Edges, batch: Array) -> _Pieces:
    """Cut some edges at their breakpoints. Even an edge of length 0 has a piece for each of its two ends."""
    chosen = edges.take(batch)
    inner_points: list[set[int]] = [set() for _ in batch]
    for positions in _breakpoints(readings, chosen):
        is_inside = (positions > 0) & (positions < chosen.lengths)
        for place in np.flatnonzero(is_inside.any(axis=0)).tolist():
            inner_points[place].update(positions[is_inside[:, place], place].tolist())

    lows = []
    highs = []
    for inner, length in zip(inner_points, chosen.lengths.tolist()):
        twice_each = np.repeat(np.array([0, *sorted(inner), length], readings.number_type), 2)
        lows.append(twice_each[:-1])
        highs.append(twice_each[1:])
    return _Pieces(np.repeat(batch, list(map(len, lows))), np.concatenate(lows), np.concatenate(highs))


def _compare_pieces(readings: DistanceReadings, edges: Edges, pieces: _Pieces) -> Comparison:
    """Compare the readings with the middle of each piece. The first piece of an edge is its first end itself."""
    distances = _distances_at(readings, edges.take(pieces.edges), pieces.middles)
    firsts = np.flatnonzero(np.diff(pieces.edges, prepend=-1))
    at_first_end = readings.vertices.of(edges.first_ends[pieces.edges[firsts]])
    distances.lengths[:, firsts] = at_first_end.lengths
    distances.is_far[:, firsts] = at_first_end.is_far
    return readings.compare(distances)


def _runs(edge_of_piece: Array, is_wanted: Array) -> Iterator[range]:
    """Yield the longest runs of wanted pieces that follow one another on one edge."""
    joins_next = is_wanted[:-1] & is_wanted[1:] & (edge_of_piece[:-1] == edge_of_piece[1:])
    firsts = np.flatnonzero(is_wanted & ~np.append(False, joins_next))
    lasts = np.flatnonzero(is_wanted & ~np.append(joins_next, False))
    return map(range, firsts.tolist(), (lasts + 1).tolist())


def _fit_of(run: range, pieces: _Pieces, comparison: Comparison) -> EdgeFit:
    """Describe a run of pieces. Of several equally good points, the middle one is named."""
    wrong_counts = np.count_nonzero(~comparison.is_right[:, run.start : run.stop], axis=0)
    best = run.start + np.flatnonzero(wrong_counts == wrong_counts.min())
    best = best[comparison.deviations[best] == comparison.deviations[best].min()]
    piece = int(best[len(best) // 2])
    unit = comparison.unit
    interval = int(pieces.lows[run[0]]) * unit, int(pieces.highs[run[-1]]) * unit
    position = int(pieces.lows[piece] + pieces.highs[piece]) * unit / 2
    return EdgeFit(int(pieces.edges[piece]), interval, position, comparison.verdict_on(piece))
