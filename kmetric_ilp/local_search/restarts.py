"""Run the search by swaps again and again, from different starts.

A search that has not improved for a while rarely does, and on very regular graphs its start decides where it ends. So
the work is cut into *attempts*. They start in turn from

1. the best set known,
2. a new greedy set, and
3. the best union of orbits of a random automorphism, if k is 1 and the graph has symmetries.

An attempt ends when it has made a number of moves without finding a lighter set. That number follows the sequence 1, 1,
2, 1, 1, 2, 4, ... of Luby, Sinclair and Zuckerman (1993), so short and long attempts get about equal time.
"""

from collections.abc import Callable, Generator, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from kmetric_ilp.local_search.class_splitting import greedy_resolving_set
from kmetric_ilp.local_search.critical_pairs import SwapProblem
from kmetric_ilp.local_search.prescribed_symmetry import merge_orbits, random_automorphism
from kmetric_ilp.local_search.swapping import NO_LIMIT, SwapSearch, swap_problem
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock

_UNIT_OF_PATIENCE = 200
"""The moves without a lighter set that end the shortest attempts."""
_SLICE_STEPS = 2_000_000
"""The work between two reports: a few milliseconds."""
_FEWEST_ORBITS = 3
"""An automorphism is used only if about this many of its orbits fit into the best set known."""


class WorkSlice(NamedTuple):
    steps: int
    found: VertexSet | None = None
    """A set that leaves no pair short, and is the lightest of its attempt so far."""


class Restarts:
    """An endless search. Iterating over it does the work, one slice at a time."""

    def __init__(
        self,
        problem: SwapProblem,
        weights: Array,
        taken: VertexSet,
        best_known: Callable[[], VertexSet | None],
        symmetries: Callable[[], Array | None],
        clock: Clock,
    ) -> None:
        """Every set holds the taken columns. These have the weight 0, and so do the columns that no set may hold.

        `symmetries` gives permutations of the columns that keep the problem, or None. It is called only when needed.
        """
        self._problem = problem
        self._weights = weights
        self._taken = taken
        self._best_known = best_known
        self._symmetries = symmetries
        self._clock = clock
        self._rng = np.random.default_rng(0)

    def __iter__(self) -> Iterator[WorkSlice]:
        for round_number in count(1):
            patience = _UNIT_OF_PATIENCE * luby(round_number)
            best = self._best_known()
            if best is not None:
                yield from self._descend(self._problem, self._weights, best | self._taken, patience)
            greedy = yield from self._greedy_start(self._problem, self._weights, self._taken)
            yield from self._descend(self._problem, self._weights, greedy, patience)
            symmetric = yield from self._symmetric_start(greedy if best is None else best, patience)
            if symmetric is not None:
                yield from self._descend(self._problem, self._weights, symmetric, patience)

    def _greedy_start(
        self, problem: SwapProblem, weights: Array, taken: VertexSet
    ) -> Generator[WorkSlice, None, VertexSet]:
        """Return a greedy set for k = 1. The search by swaps adds whatever it lacks.

        The greedy algorithm separates all pairs, so it is of no use if only some listed pairs count.
        """
        if len(problem.listed_pairs):
            return taken
        chosen, steps = greedy_resolving_set(problem.by_column, weights, taken, self._rng, self._clock)
        yield WorkSlice(steps)
        return chosen

    def _descend(self, problem: SwapProblem, weights: Array, start: VertexSet, patience: int) -> Iterator[WorkSlice]:
        """Make one attempt. The ceiling starts out infinite, so the first solution is the start, once completed."""
        search = SwapSearch(problem, weights, start, int(self._rng.integers(2**31)))
        ceiling = NO_LIMIT
        last_move = patience
        while search.moves < last_move:
            steps_before = search.steps
            set_before = search.current.copy()
            moves_before = search.moves
            if search.advance(ceiling, _SLICE_STEPS, self._clock):
                ceiling = search.ceiling
                last_move = search.moves + patience
                yield WorkSlice(search.steps - steps_before, search.best.copy())
                continue
            yield WorkSlice(search.steps - steps_before)
            is_stuck = search.moves == moves_before and (search.current == set_before).all()
            if is_stuck:
                return

    def _symmetric_start(self, best: VertexSet, patience: int) -> Generator[WorkSlice, None, VertexSet | None]:
        """Search among the unions of orbits of a random automorphism, and return the lightest solution, if any.

        Each orbit becomes one column, whose entries are hashes of a target's distances to all of its vertices. So an
        orbit counts as one separator, which is exact only for k = 1.
        """
        generators = self._symmetries() if self._problem.k == 1 else None
        if generators is None:
            return None
        longest_orbit = max(2, int(np.count_nonzero(best & ~self._taken)) // _FEWEST_ORBITS)
        permutation = random_automorphism(generators, longest_orbit, self._rng)
        if permutation is None:
            return None
        orbit_of, by_orbit = merge_orbits(self._problem.by_column, permutation)
        problem = swap_problem(by_orbit.T, 1, self._problem.listed_pairs)
        weights = np.zeros(len(by_orbit), np.int64)
        np.add.at(weights, orbit_of, self._weights)
        yield WorkSlice(work.STEPS_PER_MERGED_ENTRY * self._problem.by_column.size)

        start = yield from self._greedy_start(problem, weights, vertex_set(len(by_orbit), orbit_of[self._taken]))
        lightest = None
        for piece in self._descend(problem, weights, start, patience):
            if piece.found is not None:
                lightest = piece.found[orbit_of]
            yield WorkSlice(piece.steps)
        return lightest


def luby(position: int) -> int:
    """Return a term of Luby's sequence, counting from 1.

    >>> [luby(position) for position in range(1, 16)]
    [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
    """
    half = 1 << (position.bit_length() - 1)
    if position == 2 * half - 1:
        return half
    return luby(position - (half - 1))
