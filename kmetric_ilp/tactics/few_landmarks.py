"""The opening and the two tactics for a large graph that needs few landmarks, such as a cycle or a grid.

Nearly every row of such a graph holds a large part of its vertices, and a table of all distances may not fit in memory.
So these methods work with the distances from single vertices, and add next to nothing to the shared rows.

- The opening takes a greedy set from sampled candidates, and the bound of `sphere_bounds.py`.
- `SizeBySizeSearch` tries all sets of one size after another, which settles the optimum if it has very few landmarks.
- `SampledSearch` looks for lighter sets by local search on sampled candidates.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, count
from math import comb
from typing import TypeVar

import numpy as np

from kmetric_ilp import separation
from kmetric_ilp.engines.branch_and_bound.orbital_branching import PermutationGroup
from kmetric_ilp.engines.small_sets import SmallSetProblem, SmallSetSearch
from kmetric_ilp.local_search import swap_kernels
from kmetric_ilp.local_search.sampled_columns import ColumnSampler, SampledProblem
from kmetric_ilp.model.cover import Weight, weight_of
from kmetric_ilp.model.greedy import coarse
from kmetric_ilp.model.sphere_bounds import least_set_sizes, least_weight
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.separation.distance_vectors import FEW_LANDMARKS, DistanceVectors
from kmetric_ilp.separation.multi_source import MultiSourceGraph
from kmetric_ilp.separation.on_demand import OnDemandSeparation
from kmetric_ilp.tactics.state import SolveState

T = TypeVar("T")

_BALL_VERTICES = 7
"""The first rows are those of pairs among so many vertices nearest to a landmark."""
_SEED_ENTRIES_PER_VERTEX = 8
_MOST_BEGINNINGS = 3_000_000
"""A size is not searched if there are more ways to pick all landmarks but the last two."""
STEPS_BEFORE_SYMMETRY = 600
"""For each vertex. A shorter search ends sooner than the symmetries are found."""


def open_with_few_landmarks(state: SolveState) -> bool:
    """Open the solve if the graph is large and a greedy set has few landmarks. Tell whether that is so."""
    if not _may_need_few(state):
        return False
    pool = state.relaxation.pool
    bounds = state.bounds
    problem = _sampled_problem(state)
    vectors = _new_vectors(state)
    bound = least_weight(_least_sizes(state), bounds.weights, problem.taken, problem.free)
    bounds.prove(min(bound, bounds.upper))
    greedy = None
    for greedy in ColumnSampler(problem, vectors, state.clock).greedy_sets():
        bounds.offer(greedy)
        if bounds.closed:
            return True
    if greedy is None:
        return False
    u, v = _shortest_pairs_near(greedy, vectors, state).T
    pool.add(u, v, state.clock)
    return True


def _may_need_few(state: SolveState) -> bool:
    relaxation = state.relaxation
    network = relaxation.pool.network
    is_large = network.n > separation.SMALL_GRAPH_VERTICES
    is_plain = OnDemandSeparation.serves(network) and network.reductions.counting
    if not (is_large and is_plain) or relaxation.extra is not None:
        return False
    return max(relaxation.pool.k, int(np.count_nonzero(relaxation.current().taken))) <= FEW_LANDMARKS


def _has_few(state: SolveState) -> bool:
    """Tell whether these methods serve the problem, and the best set so far has few landmarks."""
    incumbent = state.bounds.incumbent
    return _may_need_few(state) and (incumbent is None or int(np.count_nonzero(incumbent)) <= FEW_LANDMARKS)


def _new_vectors(state: SolveState) -> DistanceVectors:
    """Return vectors that nobody shares, so that their user can work without the solve's lock."""
    return DistanceVectors(MultiSourceGraph(state.relaxation.pool.network))


def _least_sizes(state: SolveState) -> Array:
    pool = state.relaxation.pool
    return least_set_sizes(pool.network, pool.k, pool.has_exemptions, state.clock)


def _sampled_problem(state: SolveState) -> SampledProblem:
    pool = state.relaxation.pool
    taken = state.relaxation.current().taken
    prices = coarse(state.bounds.weights).prices
    return SampledProblem(pool.network, pool.k, pool.has_exemptions, prices, taken, ~taken & ~state.relaxation.banned)


def _shortest_pairs_near(landmarks: VertexSet, vectors: DistanceVectors, state: SolveState) -> Array:
    """Return, as rows (u, v) with u < v, some pairs near the landmarks that have few separators.

    Their rows often show the engines why so many landmarks are needed.
    """
    size_by_pair = {}
    for landmark in np.flatnonzero(landmarks).tolist():
        # Without its sign, the mark of an unreached vertex is the largest distance.
        ball = np.argsort(vectors.of(landmark, state.clock).view(np.uint64), kind="stable")[:_BALL_VERTICES]
        for u, v in combinations(sorted(ball.tolist()), 2):
            size_by_pair[u, v] = np.count_nonzero(vectors.separating(u, v, state.clock))
    pairs = sorted(size_by_pair, key=size_by_pair.__getitem__)
    entries = np.cumsum([size_by_pair[pair] for pair in pairs])
    return np.array(pairs, np.int64).reshape(-1, 2)[entries <= _SEED_ENTRIES_PER_VERTEX * len(landmarks)]


class _PausingTactic(ABC):
    """A tactic whose work is one long computation with many pauses. Each turn goes on where the last one stopped."""

    setup_effort = 0.0

    def __init__(self, state: SolveState) -> None:
        self._state = state
        self._steps = 0
        """The work so far, apart from that on distance vectors."""
        self._pauses = self._work()

    def run(self, effort: float) -> float:
        state = self._state
        steps_before = self._steps + self._vectors.steps
        spent = 0.0
        while not state.bounds.closed:
            state.clock.check()
            next(self._pauses)
            spent = (self._steps + self._vectors.steps - steps_before) / work.STEPS_PER_EFFORT
            if spent >= effort or not self.applies():
                break
        return spent

    @abstractmethod
    def applies(self) -> bool:
        """Tell whether a turn now could be of use."""

    @abstractmethod
    def _work(self) -> Iterator[None]:
        """Work until the bounds meet, and yield at each pause."""

    @cached_property
    def _vectors(self) -> DistanceVectors:
        return _new_vectors(self._state)

    def _without_lock(self, computation: Iterator[T]) -> Iterator[T]:
        """Yield the items of a computation that changes nothing shared, and let others work while each is made."""
        while True:
            try:
                with self._state.lock.released():
                    item = next(computation)
            except StopIteration:
                return
            yield item


class SizeBySizeSearch(_PausingTactic):
    """The tactic that tries all sets of one size after another."""

    phase = "search"
    parallel = False

    def __init__(self, state: SolveState) -> None:
        super().__init__(state)
        self.bound: Weight = 0
        self._size_is_within_reach = True
        self._uses_symmetry = False

    def applies(self) -> bool:
        return self._size_is_within_reach and _has_few(self._state)

    def _work(self) -> Iterator[None]:
        """Search each size in turn. Vertices that are taken after the first turn remain free here."""
        state = self._state
        bounds = state.bounds
        pool = state.relaxation.pool
        weights = bounds.weights
        taken = state.relaxation.current().taken
        free = ~taken & ~state.relaxation.banned
        taken_weight = weight_of(taken, weights)
        least_sizes = _least_sizes(state)
        among = ~taken if pool.has_exemptions else np.ones_like(taken)
        if not len(self._vectors.short_pairs(np.flatnonzero(taken).tolist(), pool.k, among, 1, state.clock)):
            bounds.offer(taken)

        for picks in count(1):
            size = int(np.count_nonzero(taken)) + picks
            # All smaller sets that beat the incumbent have been tried.
            self.bound = min(bounds.upper, least_weight(least_sizes, weights, taken, free, size))
            bounds.prove(self.bound)
            yield
            candidates = free & (least_sizes <= size) & (weights < bounds.upper - taken_weight)
            heaviest = np.sort(weights[candidates])[-picks:]
            may_reach_bound = len(heaviest) == picks and taken_weight + int(heaviest.sum()) >= bounds.lower
            if not may_reach_bound or (least_sizes[taken] > size).any():
                continue
            if comb(int(np.count_nonzero(candidates)), max(0, picks - 2)) > _MOST_BEGINNINGS:
                self._size_is_within_reach = False
            yield from self._search(
                SmallSetProblem(pool.k, pool.has_exemptions, weights, taken, candidates, picks, self._orbits_keeping)
            )

    def _search(self, problem: SmallSetProblem) -> Iterator[None]:
        """Try all sets of one size. If that proves hard and the graph has symmetries, start again with them."""
        state = self._state
        search = SmallSetSearch(problem, self._vectors, lambda: state.bounds.upper, state.clock)
        steps_before = self._steps
        for found in self._without_lock(iter(search)):
            self._steps = steps_before + search.steps
            if found is not None:
                state.bounds.offer(found)
            yield
            is_hard = self._steps + self._vectors.steps >= STEPS_BEFORE_SYMMETRY * len(problem.taken)
            if is_hard and not self._uses_symmetry:
                self._uses_symmetry = True
                if state.symmetries(problem.taken) is not None:
                    yield from self._search(problem)
                    return

    def _orbits_keeping(self, chosen: VertexSet) -> Array | None:
        """The search calls this while it does not hold the lock."""
        if not self._uses_symmetry:
            return None
        with self._state.lock.held():
            generators = self._state.symmetries(chosen)
        return None if generators is None else PermutationGroup(generators).firsts


class SampledSearch(_PausingTactic):
    """The tactic that searches by swaps on sampled candidates, where there is no table. It proves no bound."""

    phase = "local search"
    kernels = (swap_kernels.__name__,)

    def applies(self) -> bool:
        state = self._state
        return state.relaxation.pool.table is None and state.bounds.incumbent is not None and _has_few(state)

    def _work(self) -> Iterator[None]:
        state = self._state
        bounds = state.bounds
        sampler = ColumnSampler(_sampled_problem(state), self._vectors, state.clock)
        while True:
            assert bounds.incumbent is not None
            for piece in self._without_lock(sampler.search(bounds.incumbent)):
                self._steps += piece.steps
                is_lighter = piece.found is not None and weight_of(piece.found, bounds.weights) < bounds.upper
                if piece.found is not None and is_lighter and not state.relaxation.violated(piece.found).height:
                    bounds.offer(piece.found)
                yield
