"""Try all sets of a given small size in a large graph, without a table of distances: an implicit hitting set search.

A pair of vertices is *short* for a set that holds fewer than k of its separators. The pair's *row* is the covering
constraint that forbids this. The *taken* vertices are in every set. Work is counted in *steps* of a compiled loop.

The candidates for landmarks stand in order of weight, and each set is picked in that order. The last two picks are
left to `small_set_kernels.py`, which skips every set that breaks a known row. A set that breaks none is tested
exactly, on its distance vectors. Either it is a landmark set, or it leaves some pairs short, whose rows become known.
A row rules out a large part of all sets, so few tests are needed.

Every row holds for every landmark set, so no landmark set is skipped. Forgetting a row costs only time.

Symmetry spares most early picks. Among equally heavy landmark sets, it is enough to find the one that comes first in
lexicographic order of positions. An automorphism that keeps its earlier picks cannot move its next pick to an earlier
position, since the image would be a landmark set that came before it. So only the first candidate of each orbit
is tried.
"""

from collections.abc import Callable, Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from kmetric_ilp.engines import small_set_kernels
from kmetric_ilp.engines.small_set_kernels import NO_POSITION, WORD_BITS, IntersectionRoom, LastTwoPicks, PackedRows
from kmetric_ilp.model.cover import Weight, weight_of
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.distance_vectors import DistanceVectors

ROW_WORDS = 2**25
"""The memory for all known rows, in words of 64 bits. Beyond it, a new row replaces the one that is tried last."""
_MOST_ROWS = 50_000
_ROWS_PER_TEST = 2
_FEW_ORBITS = 3
"""Finding symmetries is slow. They are sought for a further pick only if the last had at most this many choices."""
_SLICE_STEPS = 5_000_000


class SmallSetProblem(NamedTuple):
    """The sets that hold the taken vertices and exactly `picks` of the candidates, with `picks` at least 1."""

    k: int
    has_exemptions: bool
    """Whether a pair needs no separators once one of its own two vertices is a landmark."""
    weights: Array
    taken: VertexSet
    candidates: VertexSet
    """They must include every vertex, other than the taken ones, that some wanted landmark set of this size holds."""
    picks: int
    orbits_keeping: Callable[[VertexSet], Array | None]
    """Numbers each vertex's orbit under symmetries of the problem that map a set onto itself. None if none is known."""


class SmallSetSearch:
    """One such search. Iterating does it in small parts. Each yields a landmark set, or None if it found none.

    `ceiling` gives the weight from which sets are of no interest. It must never rise, and the caller must lower it to
    the weight of each set that is yielded. When the iteration ends, no landmark set of this size is below the ceiling.
    """

    def __init__(
        self, problem: SmallSetProblem, vectors: DistanceVectors, ceiling: Callable[[], Weight], clock: Clock
    ) -> None:
        self._problem = problem
        self._vectors = vectors
        self._ceiling = ceiling
        self._clock = clock
        self.steps = 0
        """The work done so far, apart from that on distance vectors."""

        # Among equally heavy candidates, those with few neighbours come first, since they make better landmarks.
        # Breadth-first order breaks the ties. It keeps neighbours together, so rows have long runs of equal bits.
        # `graph` numbers its vertices breadth first, and `old_number` gives the problem's number for each.
        graph = vectors.graph
        vertices = graph.old_number[np.argsort(np.diff(graph.arrays.starts), kind="stable")]
        vertices = vertices[problem.candidates[vertices]]
        self._vertices = vertices[np.argsort(problem.weights[vertices], kind="stable")]
        """The candidate at each position."""
        self._weights = problem.weights[self._vertices]
        self._position_of = np.full(len(problem.taken), NO_POSITION)
        self._position_of[self._vertices] = np.arange(len(vertices))

        word_count = max(1, ceil(len(vertices) / WORD_BITS))
        most_rows = min(_MOST_ROWS, 1 + ROW_WORDS // word_count)
        self._rows = PackedRows(
            bits=np.zeros((most_rows, word_count), np.uint64),
            needs=np.zeros(most_rows, np.int64),
            exemptions=np.zeros((most_rows, 2), np.int64),
            order=np.zeros(0, np.int32),
        )
        self._room = IntersectionRoom(
            lacking=np.empty(most_rows, np.int64),
            words=np.empty(word_count, np.uint64),
            places=np.empty(word_count, np.int64),
        )

    def __iter__(self) -> Iterator[VertexSet | None]:
        taken_weight = weight_of(self._problem.taken, self._problem.weights)
        if self._problem.picks == 1:
            return self._finish([], taken_weight, np.array([NO_POSITION]))
        return self._extend([], taken_weight, use_symmetry=True)

    def _extend(self, earlier: list[int], weight: Weight, use_symmetry: bool) -> Iterator[VertexSet | None]:
        """Try the sets that begin with the earlier picks. `weight` is that of these picks and the taken vertices."""
        picks_left = self._problem.picks - len(earlier)
        first_position = earlier[-1] + 1 if earlier else 0
        next_picks = np.arange(first_position, len(self._vertices) - picks_left + 1)
        orbits = self._problem.orbits_keeping(self._set_of(earlier)) if use_symmetry else None
        if orbits is not None:
            _, firsts_of_orbits = np.unique(orbits[self._vertices], return_index=True)
            next_picks = np.intersect1d(next_picks, firsts_of_orbits)
        if picks_left == 2:
            yield from self._finish(earlier, weight, next_picks)
            return
        symmetry_still_pays = orbits is not None and len(next_picks) <= _FEW_ORBITS
        for pick in next_picks.tolist():
            lightest_completion = weight + int(self._weights[pick : pick + picks_left].sum())
            if lightest_completion >= self._ceiling():
                return
            yield from self._extend([*earlier, pick], weight + int(self._weights[pick]), symmetry_still_pays)

    def _set_of(self, picks: list[int]) -> VertexSet:
        chosen = self._problem.taken.copy()
        chosen[self._vertices[picks]] = True
        return chosen

    def _finish(self, earlier: list[int], weight: Weight, penultimate: Array) -> Iterator[VertexSet | None]:
        """Try the sets that consist of the earlier picks, one of the penultimate picks, and a later candidate."""
        ceiling = None
        resume_at = 0
        while len(penultimate):
            if ceiling != self._ceiling():
                ceiling = self._ceiling()
                own_weights = np.where(penultimate == NO_POSITION, 0, self._weights[penultimate])
                # For each penultimate pick, the first position at which a last pick would reach the ceiling.
                stops = np.searchsorted(self._weights, ceiling - weight - own_weights)
                self.steps += len(self._vertices)
            picks = LastTwoPicks(np.array(earlier, np.int64), penultimate, stops, resume_at)
            expected_steps = min(_SLICE_STEPS, len(penultimate) * self._room.words.size + len(self._rows.order))
            done, last, steps = small_set_kernels.find_last_two(
                expected_steps, self._clock, self._rows, picks, _SLICE_STEPS, self._room
            )
            self.steps += work.STEPS_PER_CALL_ON_SMALL_SETS + int(steps)
            penultimate = penultimate[done:]
            stops = stops[done:]
            if last == NO_POSITION:
                resume_at = 0
                yield None
            else:
                resume_at = int(last) + 1
                yield self._test([pick for pick in (*earlier, penultimate[0], last) if pick != NO_POSITION])

    def _test(self, picks: list[int]) -> VertexSet | None:
        """Return the set with these picks if it is a landmark set. If not, learn some rows that it breaks."""
        problem = self._problem
        chosen = self._set_of(picks)
        landmarks = [*self._vertices[picks].tolist(), *np.flatnonzero(problem.taken).tolist()]
        among = ~chosen if problem.has_exemptions else np.ones_like(chosen)
        pairs = self._vectors.short_pairs(landmarks, problem.k, among, _ROWS_PER_TEST, self._clock)
        for u, v in pairs.tolist():
            self._learn_row(u, v)
        return None if len(pairs) else chosen

    def _learn_row(self, u: int, v: int) -> None:
        """Put the row of a pair first in the order."""
        problem = self._problem
        rows = self._rows
        is_full = len(rows.order) == len(rows.bits)
        row = rows.order[-1] if is_full else len(rows.order)
        others = rows.order[:-1] if is_full else rows.order
        self._rows = rows._replace(order=np.append(row, others).astype(np.int32))

        separators = self._vectors.separating(u, v, self._clock)
        packed = np.packbits(separators[self._vertices], bitorder="little")
        rows.bits[row].view(np.uint8)[: len(packed)] = packed
        rows.needs[row] = problem.k - np.count_nonzero(separators & problem.taken)
        rows.exemptions[row] = self._position_of[[u, v]] if problem.has_exemptions else NO_POSITION
        self.steps += work.STEPS_PER_CALL_ON_SMALL_SETS + len(separators) // 2
