"""Prove a placement optimal by trying all sets: branch and bound, with a bound from submodularity.

A node is a set, with a list of *candidates* that may still be added. Its first branch adds the first candidate, and
the later branches do without that one.

A candidate's *score* counts 1/r for each pair of need r that it separates, and in NL 1 for each short pair that it is
one of. Any candidates that settle a pair have a score of at least 1 from it together. So they settle no more pairs
than their scores add up to, and the fractional knapsack bounds that sum. For k = 1 this is the usual bound for
maximising a submodular function. A pair whose need exceeds the number of vertices that still fit scores only in NL.

Two vertices are *twins* if they have the same neighbours. Exchanging them changes no count. A set that does without a
candidate but has a twin of it, which is no lighter, is therefore matched by a set in the candidate's own branch. So the
later branches do without those twins too.

The search keeps a bit for each pair and vertex. A graph too large for that can still be searched to depth 2.
"""

import time
from collections.abc import Iterator

import numpy as np

from kmetric_ilp.engines.branch_and_bound.bit_rows import pack_by_column
from kmetric_ilp.local_search.annealing_problem import ShortCounter, most_that_fit
from kmetric_ilp.model.structure import twin_classes
from kmetric_ilp.placement.budget_problem import BudgetProblem, ShortBounds
from kmetric_ilp.placement.pair_counters import PairNeeds, needs_of_short_pairs
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.runtime.jit import is_ready

_MOST_BITS = 2**28
"""The table of pairs and vertices stays within this size, and so do the pairs' needs along the search's path."""
_WORD_BITS = 64
_STEPS_PER_TURN = 30_000_000
"""The kernel looks at about this many words between two yields, which takes a few hundredths of a second."""
_SECONDS_BETWEEN_LOOKS = 0.02
_SHALLOW = 2
"""The depth to which a search without the table of bits goes."""


def search_all_sets(problem: BudgetProblem, counter: ShortCounter, bounds: ShortBounds, clock: Clock) -> Iterator[int]:
    """A prover that closes the bounds, unless the problem is too large."""
    network = problem.network
    pair_count = len(network.edges) if network.variant.only_adjacent else len(network.asked) ** 2 // 2
    depth = most_that_fit(problem.rounded.costs[problem.free], problem.rounded.room)
    bits_per_pair = max(_WORD_BITS, int(np.count_nonzero(problem.free)), (depth + 1) * min(problem.k, depth + 1))
    if problem.most_picks > 1 and pair_count * bits_per_pair <= _MOST_BITS:
        return branch_and_bound(problem, bounds, clock)
    if problem.most_picks <= _SHALLOW:
        return search_to_depth_two(problem, counter, bounds, clock)
    return iter(())


def search_to_depth_two(
    problem: BudgetProblem, counter: ShortCounter, bounds: ShortBounds, clock: Clock
) -> Iterator[int]:
    """Try all sets of at most two free vertices. The gains of one set give the best last vertex at once."""
    firsts = np.flatnonzero(problem.free).tolist() if problem.most_picks == _SHALLOW else []
    for first in [None, *firsts]:
        chosen = problem.taken.copy()
        if first is not None:
            chosen[first] = True
        outlook = counter.outlook(chosen, 1, clock)
        if not outlook.gains_are_exact:
            return
        bounds.offer(chosen, outlook.short_count)
        affordable = problem.affordable(chosen)
        if len(affordable) > 0:
            last = affordable[outlook.gains[affordable].argmax()]
            chosen[last] = True
            bounds.offer(chosen, outlook.short_count - int(outlook.gains[last]))
        yield 0
    yield bounds.upper


def branch_and_bound(problem: BudgetProblem, bounds: ShortBounds, clock: Clock) -> Iterator[int]:
    """Search with the rounded weights, which admit every set that fits the budget and perhaps a few more."""
    from kmetric_ilp.placement import subset_kernels

    while not is_ready(subset_kernels.__name__):
        time.sleep(_SECONDS_BETWEEN_LOOKS)
        yield 0
    # Of two twins the lighter comes first, and the kernel keeps them in that order.
    vertices = np.array(sorted(np.flatnonzero(problem.free), key=problem.weights.__getitem__), np.int64)
    costs = problem.rounded.costs[vertices]
    pairs = needs_of_short_pairs(problem.problem, problem.table, problem.taken, clock)
    bounds.offer(problem.taken, len(pairs.needs))
    separated, exempted = _bit_tables(problem, pairs, vertices, clock)
    tables = subset_kernels.SubsetTables(separated, exempted, costs, _twin_class_of(problem)[vertices])

    depths = 1 + most_that_fit(costs, problem.rounded.room)
    # A pair that needs more separators than can be added is as hopeless as one that needs just one too many.
    levels = min(problem.k, depths)
    words = len(separated)
    path = subset_kernels.SubsetPath(
        depth=np.zeros(1, np.int64),
        picked=np.zeros(depths, np.int32),
        room=np.full(depths, problem.rounded.room, np.int64),
        short_count=np.full(depths, len(pairs.needs), np.int64),
        needing=np.zeros((depths, levels, words), np.uint64),
        words=np.tile(np.arange(words, dtype=np.int32), (depths, 1)),
        word_count=np.full(depths, words, np.int64),
        candidates=np.tile(np.arange(len(vertices), dtype=np.int32), (depths, 1)),
        scores=np.zeros((depths, len(vertices)), np.int64),
        first=np.zeros(depths, np.int64),
        end=np.full(depths, len(vertices), np.int64),
        is_scored=np.zeros(depths, bool),
    )
    path.needing[0] = _as_words(pairs.needs[:, None] > np.arange(levels)).T

    search = subset_kernels.search_subsets.compiled(clock)
    outcome = subset_kernels.PAUSED
    while outcome != subset_kernels.EXHAUSTED:
        yield 0
        outcome = search(tables, path, bounds.upper, _STEPS_PER_TURN)
        if outcome == subset_kernels.FOUND:
            (depth,) = path.depth
            chosen: VertexSet = problem.taken.copy()
            chosen[vertices[path.picked[:depth]]] = True
            if problem.room_left(chosen) >= 0:
                bounds.offer(chosen, int(path.short_count[depth]))
    yield bounds.upper


def _bit_tables(problem: BudgetProblem, pairs: PairNeeds, vertices: Array, clock: Clock) -> tuple[Array, Array]:
    """Return the pairs that each of some vertices separates, and those that it exempts, as [word, vertex].

    The kernel takes it that a vertex separates the pairs that it exempts. Under a tolerance it need not, but then
    saying so changes nothing, since it settles them anyway.
    """
    columns = problem.table.codes.take(vertices, axis=1)
    no_words = np.zeros((0, len(vertices)), np.uint64)
    separated = [no_words]
    exempted = [no_words]
    pairs_at_a_time = _WORD_BITS**2
    for start in range(0, len(pairs.u), pairs_at_a_time):
        clock.check()
        u = pairs.u[start : start + pairs_at_a_time]
        v = pairs.v[start : start + pairs_at_a_time]
        separated.append(_as_words(problem.table.separated(u, v, columns)))
        if problem.has_exemptions:
            exempted.append(_as_words((u[:, None] == vertices) | (v[:, None] == vertices)))
            separated[-1] = separated[-1] | exempted[-1]
    return np.ascontiguousarray(np.concatenate(separated)), np.ascontiguousarray(np.concatenate(exempted))


def _as_words(flags: Array) -> Array:
    """Pack flags that are indexed [pair, column] into words that are indexed [word, column]."""
    missing_pairs = -len(flags) % _WORD_BITS
    return pack_by_column(np.pad(flags, [(0, missing_pairs), (0, 0)])).T


def _twin_class_of(problem: BudgetProblem) -> Array:
    """Give each vertex a number that it shares with just its twins."""
    class_of = np.arange(problem.network.n, dtype=np.int32)
    for twins in twin_classes(problem.network):
        class_of[twins] = twins[0]
    return class_of
