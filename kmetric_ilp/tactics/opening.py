"""The first rows, sets and bounds of a solve, before any tactic runs.

A *row* is the covering constraint of a pair of vertices. A pair is *short* for a set that holds fewer than k of its
separators. A *hole* is a vertex that is not a landmark.

The rows that matter most are the shortest ones: those of pairs with few separators. A large random set of landmarks
leaves just such pairs short. So ever smaller random sets are tried, and the rows of their short pairs are kept. While
those pairs are few enough to be listed in full, the set is also completed greedily, which gives a landmark set at once.
The first set that has too many adds only its shortest rows, and ends the trials.

The last set tried is that of the taken vertices alone, those that are already decided to be landmarks. In many networks
they leave few pairs short. Then all of those pairs get their rows, and no row is ever missing again.

A large graph that needs few landmarks has no short rows. It is opened by `few_landmarks.py` instead.
"""

from collections.abc import Iterator

import numpy as np

from kmetric_ilp.local_search.class_splitting import greedy_resolving_set
from kmetric_ilp.model.counting_bounds import least_landmarks
from kmetric_ilp.model.cover import Rows, weight_of
from kmetric_ilp.model.greedy import coarse, completed
from kmetric_ilp.model.structure import conflicts_in
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.separation import SMALL_GRAPH_VERTICES
from kmetric_ilp.separation.on_demand import OnDemandSeparation
from kmetric_ilp.tactics.few_landmarks import open_with_few_landmarks
from kmetric_ilp.tactics.repair import repair
from kmetric_ilp.tactics.state import SolveState

_THINNING = 4
"""Each random set is this many times as small as the last."""
_PAIRS_PER_VERTEX = 20
_LEAST_PAIRS = 50_000
"""The taken vertices are asked for so many short pairs. A graph with fewer pairs in all needs no random sets."""
_COMPLETE_ROWS_PER_VERTEX = 12
_COMPLETE_ENTRIES_PER_VERTEX = 300
"""A model up to this size is quicker to presolve whole than to discover row by row."""
_SEED_ROWS_PER_VERTEX = 4
_SEED_ENTRIES_PER_VERTEX = 60
"""A larger model starts with this much of the shortest rows."""


def open_solve(state: SolveState) -> None:
    """Give the solve its first rows, a landmark set, and the bounds that are quick to prove."""
    relaxation = state.relaxation
    bounds = state.bounds
    pool = relaxation.pool
    bounds.on_phase("first rows")
    if pool.network.reductions.components:
        # This reduction declares that any two holes form a pair, and a pair needs k landmarks.
        _prove_size(pool.k, state)
    if not open_with_few_landmarks(state):
        _open_with_rows(state)
    if pool.table is not None and pool.network.reductions.counting and not (bounds.closed or relaxation.complete):
        _prove_size(least_landmarks(pool.table.codes, ~relaxation.banned, pool.k), state)


def _open_with_rows(state: SolveState) -> None:
    relaxation = state.relaxation
    bounds = state.bounds
    pool = relaxation.pool
    if not pool.seeded:
        if pool.has_exemptions:
            pool.add_conflicts(relaxation.current().taken, state.clock)
        _find_first_rows(state)
        if not pool.has_exemptions and _has_many_conflicts(relaxation.current().rows):
            pool.add_conflicts(relaxation.current().taken, state.clock)
        pool.seeded = True
    taken = relaxation.current().taken
    bounds.prove(weight_of(taken, bounds.weights))
    bounds.on_phase("greedy repair")
    if not _found_by_splitting_classes(state):
        repair(taken, state)


def _has_many_conflicts(rows: Rows) -> bool:
    """Tell whether the rows that ask for one of two vertices outnumber those vertices, as they do in a large clique.

    Such rows are common in NL, and rare otherwise. But the strong dimension is a vertex cover, and has little else.
    """
    u, v = conflicts_in(rows)
    return len(u) > len(np.union1d(u, v))


def _found_by_splitting_classes(state: SolveState) -> bool:
    """On a large table, try the greedy algorithm that needs no rows. Tell whether it gave a landmark set."""
    relaxation = state.relaxation
    pool = relaxation.pool
    network = pool.network
    is_large = network.n > SMALL_GRAPH_VERTICES
    is_plain = network.is_plain_question and OnDemandSeparation.serves(network)
    if pool.table is None or not (is_large and pool.k == 1 and is_plain):
        return False
    prices = np.where(relaxation.banned, 0, coarse(state.bounds.weights).prices)
    # Such a network's distances are symmetric, so the table's rows can stand for its columns.
    chosen, _ = greedy_resolving_set(
        pool.table.codes, prices, relaxation.current().taken, np.random.default_rng(0), state.clock
    )
    if relaxation.violated(chosen).height:
        return False
    state.bounds.offer(chosen)
    return True


def _find_first_rows(state: SolveState) -> None:
    relaxation = state.relaxation
    pool = relaxation.pool
    taken = relaxation.current().taken
    size = max(pool.network.n, pool.network.target_count)
    most_pairs = max(_LEAST_PAIRS, _PAIRS_PER_VERTEX * size)
    seed_rows = _SEED_ROWS_PER_VERTEX * size
    seed_entries = _SEED_ENTRIES_PER_VERTEX * size
    has_many_pairs = size * (size - 1) // 2 > most_pairs
    for sample in _thinning_samples(taken, relaxation.banned) if has_many_pairs else [taken]:
        pairs, are_all = pool.short(sample, most_pairs if sample is taken else seed_rows, state.clock)
        entries = int(pairs.sizes.sum())
        are_few = len(pairs.u) <= _COMPLETE_ROWS_PER_VERTEX * size and entries <= _COMPLETE_ENTRIES_PER_VERTEX * size
        if not (are_all and are_few):
            shortest = pairs.smallest_first().take(slice(seed_rows))
            shortest = shortest.take(np.cumsum(shortest.sizes) <= seed_entries)
            pool.add(shortest.u, shortest.v, state.clock)
            return
        rows = pool.add(pairs.u, pairs.v, state.clock)
        if sample is taken:
            pool.complete_beyond = taken
        elif relaxation.extra is None:
            # These are all the rows that the sample breaks, so satisfying them gives a landmark set.
            prices = coarse(state.bounds.weights).prices
            state.bounds.offer(completed(sample, rows, relaxation.banned, prices, state.clock))
            state.bounds.prove(weight_of(relaxation.current().taken, state.bounds.weights))
        if entries > seed_entries:
            return


def _thinning_samples(taken: VertexSet, banned: VertexSet) -> Iterator[VertexSet]:
    """Yield the taken vertices with ever fewer random others, and at last with none."""
    others = np.random.default_rng(0).permutation(np.flatnonzero(~taken & ~banned))
    count = len(others) // _THINNING
    while count > np.count_nonzero(taken):
        sample = taken.copy()
        sample[others[:count]] = True
        yield sample
        count //= _THINNING
    yield taken


def _prove_size(needed: int, state: SolveState) -> None:
    """Prove a bound from this fact: every landmark set has at least `needed` vertices, or else at most one hole.

    Such a set weighs at least as much as the taken vertices together with the lightest that make up the number.
    """
    weights = state.bounds.weights
    taken = state.relaxation.current().taken
    missing = max(0, min(needed, len(weights) - 1) - int(np.count_nonzero(taken)))
    lightest = np.sort(weights[~taken & ~state.relaxation.banned])[:missing]
    state.bounds.prove(weight_of(taken, weights) + int(lightest.sum()))
