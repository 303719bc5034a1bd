"""A separation oracle for graphs that are too large for a table of all distances. It filters, and then verifies.

Finding the short pairs of a set takes three steps.

1. Each vertex gets a fingerprint of its distances to the landmarks (`fingerprints.py`). Two vertices whose
   fingerprints differ in k bytes are certainly not short.
2. Hashing lists the other pairs, the *candidates*, without looking at all pairs (`collisions.py`).
3. A search from both vertices of a candidate decides it exactly, and gives its separators (`pair_search_kernels.py`).
   Each search is allowed few steps at first, and more in later rounds, so pairs with few separators come first.
   Where searches would cost more, the two vertices' whole distance vectors are compared (`distance_cache.py`).

Only step 3 reports a pair, and steps 1 and 2 drop none that is short. So the estimates of cost here affect only speed.
They count *steps*, which are turns of a search's inner loop. A *pass* is one search of the whole graph from 64 sources
at once, which is the number `GROUPS`.

A candidate that is exempt is dropped before step 3, and one that has all the separators that it can have after it.

A set of few landmarks in a large graph skips all three steps, and is left to `distance_vectors.py`.

Inside this module, vertices have the numbers of `MultiSourceGraph`, and a list of pairs has a row (u, v) for each.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet, starts_of, vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import pair_search_kernels
from kmetric_ilp.separation.collisions import close_rows
from kmetric_ilp.separation.distance_cache import DistanceCache
from kmetric_ilp.separation.distance_kernels import NO_LIMIT, DijkstraRoom
from kmetric_ilp.separation.distance_vectors import FEW_LANDMARKS, PAIRS_AT_A_TIME, DistanceVectors
from kmetric_ilp.separation.fingerprints import (
    DistanceFingerprints,
    IncrementalFingerprints,
    RoughFingerprints,
    group_distances,
)
from kmetric_ilp.separation.multi_source import MultiSourceGraph
from kmetric_ilp.separation.multi_source_kernels import GROUPS
from kmetric_ilp.separation.pair_search_kernels import GAVE_UP, LandmarkTest, PairFindings, PairSearchRoom
from kmetric_ilp.separation.separation_oracle import Pairs, Shortfall

VECTOR_VERTICES = 3000
"""In a larger graph, the short pairs of few landmarks have too many separators to be listed in bulk."""
FIRST_LIMIT = 1000
"""The steps that each search is allowed in the first round."""
_LIMIT_GROWTH = 8
_STEPS_PER_WANTED_PAIR = 2000
_ENTRIES_PER_WANTED_PAIR = 40
"""Once a short pair is known, looking for more ends at this much work, or memory, for each pair that was asked for."""
_SLICE_STEPS = 20_000_000
"""The work between two looks at the clock, which takes about a tenth of a second."""
SLICE_ENTRIES = 500_000
"""The room for the separators that are found in that time."""


class _ShortPairs(NamedTuple):
    """Short pairs with their separators."""

    pairs: Array
    counts: Array
    """The number of each one's separators that are landmarks."""
    sizes: Array
    """The number of all its separators."""
    separators: Array
    """Those of one pair after another, in any order."""


class _SliceOutcome(NamedTuple):
    done: int
    """How many of the first pairs were worked on."""
    wasted_steps: int
    """The steps spent on pairs that proved not to be short."""


class OnDemandSeparation:
    """The searches in one network. It implements `Separation`."""

    @staticmethod
    def serves(network: Network) -> bool:
        """Tell whether the network's variant allows searches, and its sums of lengths fit a machine word."""
        if not network.reductions.on_demand_separation or network.arc_lengths.dtype == object:
            return False
        return network.slack < NO_LIMIT // 2

    def __init__(self, network: Network) -> None:
        self.network = network
        self._graph = MultiSourceGraph(network)
        self._cache = DistanceCache(self._graph)
        self._vectors = DistanceVectors(self._graph)
        self._incremental = IncrementalFingerprints(self._graph)
        self._is_available = ~vertex_set(network.n, network.unavailable)
        self._wasted_steps = 0
        """All steps so far that went to candidates which were not short."""
        self._rough_steps = 0
        """What rough fingerprints cost the last time, with the steps that they caused to be wasted."""
        self._last_keys = np.zeros(0, np.int64)
        """u * n + v, in the network's numbers, for each of the short pairs that were found last."""
        self._last_separators = Lists.of([])

    @property
    def steps(self) -> int:
        """The work done so far."""
        return self._graph.steps + self._vectors.steps

    @property
    def steps_for_all_distances(self) -> int:
        """What it would take to search from every vertex, judged by the last pass over the graph."""
        return self._graph.pass_steps * self.network.n // GROUPS

    @property
    def distance_count(self) -> int:
        """How many different distances the last pass over the graph met."""
        return self._graph.pass_levels

    def short(self, chosen: VertexSet, k: int, among: Array, most: int, clock: Clock) -> Shortfall:
        """Return about `most` pairs of the vertices `among` that `chosen` leaves short."""
        among = among & self.network.is_asked
        if self.network.n > VECTOR_VERTICES and np.count_nonzero(chosen) <= FEW_LANDMARKS:
            handful = self._vectors.short(chosen, k, among, clock)
            if not self.network.attainable or handful.whole:
                return handful
            pairs = handful.pairs
            pairs = pairs.take(pairs.counts < self.separators(pairs.u, pairs.v, clock).count_in(self._is_available))
            if len(pairs.u):
                return Shortfall(pairs, whole=False)

        chosen = chosen[self._graph.old_number]
        among = among[self._graph.old_number]
        # No pair has more than n separators, so a larger k would mean the same, and might overflow in a kernel.
        test = LandmarkTest(chosen, int(min(k, self.network.n + 1)), self._graph.slack)
        # If each vertex of a pair separates it, then for k = 1 a landmark is in no short pair.
        targets = np.flatnonzero(among & ~chosen if k == 1 and self._ends_separate else among)
        if test.slack:
            return self._shortfall(group_distances(self._graph, chosen, k, clock), test, targets, most, clock)
        if self._incremental.update_steps(chosen, k) < self._rough_steps:
            return self._shortfall(self._incremental.updated(chosen, k, clock), test, targets, most, clock)

        steps_before = self.steps
        wasted_before = self._wasted_steps
        fingerprints = RoughFingerprints(self._graph, chosen, k, clock)
        fingerprints.refine_for(targets)
        fingerprint_steps = self.steps - steps_before
        shortfall = self._shortfall(fingerprints, test, targets, most, clock)
        # Wasted steps count twice, since the fingerprints spend as many again on refinements.
        self._rough_steps = fingerprint_steps + 2 * (self._wasted_steps - wasted_before)
        return shortfall

    def separators(self, u: Array, v: Array, clock: Clock) -> Lists:
        """Return all vertices that separate each pair (u[i], v[i]) with u[i] < v[i], in increasing order."""
        n = self.network.n
        keys = u.astype(np.int64) * n + v
        if not np.isin(keys, self._last_keys).all():
            if n > VECTOR_VERTICES and len(u) <= PAIRS_AT_A_TIME:
                return self._vectors.separators(u, v, clock)
            # With no landmarks every pair is short, so each gets its separators listed.
            no_landmarks = LandmarkTest(np.zeros(n, bool), 1, self._graph.slack)
            no_fingerprints = DistanceFingerprints(np.zeros((n, 0), np.uint8), 1, clock)
            pairs = self._graph.new_number[np.stack([u, v], axis=1)]
            self._remember(list(self._verify(pairs, no_landmarks, no_fingerprints, clock)))
        by_key = np.argsort(self._last_keys)
        places = by_key[np.searchsorted(self._last_keys, keys, sorter=by_key)]
        found = self._last_separators.take(places)
        # One sort orders all lists: the pair's number is the high half of each word, and the vertex the low half.
        words = (found.owners.astype(np.int64) << 32) | self._graph.old_number[found.items]
        words.sort()
        return Lists(found.starts, words.astype(np.int32))

    def _shortfall(
        self, fingerprints: DistanceFingerprints, test: LandmarkTest, targets: Array, most: int, clock: Clock
    ) -> Shortfall:
        """List the candidates among the targets, and verify them until there are enough short pairs."""
        # If each vertex of a pair separates it, then for k = 2 a pair of two landmarks is never short, and only the
        # pairs that hold a non-landmark are listed. `close_rows` calls such vertices anchors.
        anchors = ~test.chosen[targets] if test.k == 2 and self._ends_separate else None
        last_step = self.steps + _STEPS_PER_WANTED_PAIR * most
        found: list[_ShortPairs] = []
        pair_count = 0
        entries = 0
        for candidates in close_rows(fingerprints.cells[targets], test.k, most, clock, anchors, test.slack):
            pairs = targets[candidates].T
            for portion in self._verify(pairs[~self._graph.are_exempt(pairs, clock)], test, fingerprints, clock):
                if self.network.attainable:
                    portion = self._below_what_is_attainable(portion)
                found.append(portion)
                # The counts do not include this portion yet. So the portion that reaches a limit is followed by one
                # more, and if there is none, the result is known to be whole.
                is_enough = pair_count >= most or entries > _ENTRIES_PER_WANTED_PAIR * most or self.steps > last_step
                if pair_count and is_enough:
                    return Shortfall(self._remember(found), whole=False)
                pair_count += len(portion.pairs)
                entries += len(portion.separators)
        return Shortfall(self._remember(found), whole=True)

    def _below_what_is_attainable(self, found: _ShortPairs) -> _ShortPairs:
        """Keep the pairs that have an available separator which is no landmark."""
        separators = Lists(starts_of(found.sizes), found.separators)
        (kept,) = (found.counts < separators.count_in(self._is_available[self._graph.old_number])).nonzero()
        return _ShortPairs(found.pairs[kept], found.counts[kept], found.sizes[kept], separators.take(kept).items)

    @property
    def _ends_separate(self) -> bool:
        return self.network.reductions.own_separators == 2

    def _remember(self, found: list[_ShortPairs]) -> Pairs:
        """Return short pairs in the network's numbers. Keep their separators, which are usually asked for next."""
        nothing = np.zeros(0, np.int64)
        no_pairs = _ShortPairs(np.zeros((0, 2), np.int64), nothing, nothing, np.zeros(0, np.int32))
        joined = _ShortPairs(*(np.concatenate(portions) for portions in zip(no_pairs, *found)))
        u, v = np.sort(self._graph.old_number[joined.pairs], axis=1).T.astype(np.int64)
        self._last_keys = u * self.network.n + v
        self._last_separators = Lists(starts_of(joined.sizes), joined.separators)
        return Pairs(u, v, joined.counts, joined.sizes)

    def _verify(
        self, candidates: Array, test: LandmarkTest, fingerprints: DistanceFingerprints, clock: Clock
    ) -> Iterator[_ShortPairs]:
        """Yield the short pairs among some candidates, after each slice of work."""
        waiting = fingerprints.candidates_among(np.ascontiguousarray(candidates, np.int64))
        limit = FIRST_LIMIT
        while len(waiting):
            prefers_cache = limit > FIRST_LIMIT and self._cache.steps_per_pair(waiting) < limit
            postponed = []
            while len(waiting):
                clock.check()
                findings = self._room_for_findings(len(waiting))
                if prefers_cache and self._cache.usable:
                    done, wasted_steps = self._compare(waiting, test, findings, clock)
                else:
                    done, wasted_steps = self._search(waiting, test, limit, findings, clock)
                pairs = waiting[:done]
                counts = findings.counts[:done]
                sizes = findings.sizes[:done]
                waiting = waiting[done:]
                postponed.append(pairs[counts == GAVE_UP])
                # The kernels list separators only for short pairs.
                is_short = (counts != GAVE_UP) & (counts < test.k)
                separators = findings.separators[: sizes.sum()].copy()
                yield _ShortPairs(pairs[is_short], counts[is_short], sizes[is_short], separators)

                self._wasted_steps += wasted_steps
                if fingerprints.refine_if_due(wasted_steps):
                    waiting = fingerprints.candidates_among(waiting)
            waiting = fingerprints.candidates_among(np.concatenate(postponed))
            limit = min(NO_LIMIT, _LIMIT_GROWTH * limit)

    def _room_for_findings(self, pair_count: int) -> PairFindings:
        return PairFindings(
            counts=np.empty(pair_count, np.int64),
            sizes=np.empty(pair_count, np.int64),
            separators=np.empty(self.network.n + SLICE_ENTRIES, np.int32),
        )

    def _search(
        self, pairs: Array, test: LandmarkTest, limit: int, findings: PairFindings, clock: Clock
    ) -> _SliceOutcome:
        """Search from the first pairs, each for up to `limit` steps."""
        graph = self._graph
        room = PairSearchRoom(
            marks=np.zeros(graph.n, np.uint8),
            reached=np.empty(graph.n, np.int32),
            distance=np.empty(graph.n, np.int64),
            heap=DijkstraRoom.for_graph(graph.arrays).heap,
        )
        # A slice is no longer than a pass over the graph, so that a refinement comes as soon as it is due.
        steps_in_all = min(_SLICE_STEPS, graph.pass_steps)
        done, steps, wasted_steps = pair_search_kernels.search_pairs(
            _SLICE_STEPS, clock, graph.arrays, test, pairs, limit, steps_in_all, findings, room
        )
        graph.steps += steps
        return _SliceOutcome(done, wasted_steps)

    def _compare(self, pairs: Array, test: LandmarkTest, findings: PairFindings, clock: Clock) -> _SliceOutcome:
        """Compare the distance vectors of the first pairs."""
        graph = self._graph
        steps_before = graph.steps
        most_pairs = 1 + _SLICE_STEPS * work.COMPARED_BYTES_PER_STEP // graph.n
        rows = self._cache.load(pairs[:most_pairs], clock)
        vectors = self._cache.vectors.view(np.uint64)
        done = pair_search_kernels.compare_vectors(_SLICE_STEPS, clock, vectors, test, rows, findings)
        graph.steps += done * graph.n // work.COMPARED_BYTES_PER_STEP
        not_short = int(np.count_nonzero(findings.counts[:done] >= test.k))
        return _SliceOutcome(done, (graph.steps - steps_before) * not_short // max(1, done))
