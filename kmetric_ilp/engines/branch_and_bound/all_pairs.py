"""Branch and bound on all pairs of targets, with its tables built straight from the table of distances.

A *target* is a vertex or an edge to be told apart. The *row* of a pair of targets asks for k of its separators or, in
the model NL, for one of its own two vertices, its *exemptions*. A pair is *short* while its row is not satisfied.
*Effort* is counted work, in units of about a second.

Some vertices are already *taken*, some are *free*, and the rest are forbidden. The free ones are the search's columns.
Its rows are those of all pairs that the taken vertices leave short, or the shortest ones if not all fit. Leaving a
row out only relaxes the problem, so every bound is valid. Each solution is shown to the caller, and the rows that it
breaks join the search. So a set that is returned is a true landmark set, however many pairs there are.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kmetric_ilp.engines.branch_and_bound.bit_rows import BitRows, pack
from kmetric_ilp.engines.branch_and_bound.iterative_deepening import IterativeDeepening
from kmetric_ilp.engines.branch_and_bound.node_pool import NodePool
from kmetric_ilp.engines.branch_and_bound.search_tables import largest_untracked
from kmetric_ilp.engines.branch_and_bound.search_tree import SearchTree, TiedTargets
from kmetric_ilp.engines.interface import EngineResult
from kmetric_ilp.model.counting_bounds import capacity
from kmetric_ilp.model.cover import NO_EXEMPTION, Rows, Weight, weight_of
from kmetric_ilp.model.presolve import substitute
from kmetric_ilp.problem import Model, needs_exemptions
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable

MOST_PICKS = 30
"""If more landmarks than this remain to be chosen, the tree is out of reach."""
_ROW_BITS = 2**27
"""The rows stay within this size, so that they mostly fit a processor's cache."""
_EXAMINED_CELLS = 2**29
"""At most this many distances are compared to write rows out."""
_SAMPLED_COLUMNS = 128
"""If not all rows can be written out, their lengths are estimated on this many columns."""
_MOST_LEVELS = 4
"""If a vertex sees the targets at more distances than this, counting tied targets prunes too little."""
_UNEVEN_SPLIT = 2 / 3
"""Counting incidences pays if a landmark leaves this share of a class together, on average."""


class PairProblem(NamedTuple):
    """A landmark problem with some vertices decided."""

    table: DistanceTable
    k: int
    model: Model
    taken: VertexSet
    free: VertexSet
    weights: Array
    """Of all vertices."""
    known_rows: Rows
    """Rows over the free vertices that every solution keeps. They may say more than the pairs do."""
    known_rows_suffice: bool
    """Whether they imply the row of every pair, so that no pair has to be looked at."""


class AllPairsSearch:
    """A search that can be resumed. Sets, weights and symmetries are those of the whole graph, taken vertices too."""

    def __init__(
        self, problem: PairProblem, pool: NodePool, violated: Callable[[VertexSet], Rows], clock: Clock
    ) -> None:
        """Build the tables. `violated` returns rows that a set breaks, and no row only if the set is a solution."""
        self._problem = problem
        self._violated = violated
        self._clock = clock
        self._taken_weight = weight_of(problem.taken, problem.weights)
        self._column_of = np.cumsum(problem.free) - 1
        rows = self._as_bits(problem.known_rows)
        if not problem.known_rows_suffice:
            rows = _shortest_distinct([_rows_of_pairs(problem, self._column_of, clock), rows])
        tree = SearchTree(rows, problem.weights[problem.free], clock, _tied_targets(problem))
        self._deepening = IterativeDeepening(tree, pool, self._missed_rows)

    def use_symmetries(self, generators: Array) -> None:
        """Branch on orbits. The permutations must keep the solutions, the weights, and the taken and free vertices."""
        self._deepening.use_symmetries(self._column_of[generators[:, self._problem.free]])

    def advance(self, lower: Weight, upper: Weight, effort: float) -> EngineResult:
        """Look for a set lighter than `upper`, given that none is lighter than `lower`, with about that effort."""
        fixed = self._taken_weight
        result = self._deepening.advance(max(0, lower - fixed), upper - fixed, effort, self._clock)
        chosen = None if result.chosen is None else self._as_vertices(result.chosen)
        return result._replace(chosen=chosen, bound=fixed + result.bound)

    def _as_vertices(self, columns: VertexSet) -> VertexSet:
        chosen = self._problem.taken.copy()
        chosen[self._problem.free] = columns
        return chosen

    def _as_bits(self, rows: Rows) -> BitRows:
        return BitRows.of(rows.renumbered(self._column_of), int(self._problem.free.sum()), self._clock)

    def _missed_rows(self, columns: VertexSet) -> BitRows | None:
        taken = self._problem.taken
        forbidden = ~taken & ~self._problem.free
        rows = substitute(self._violated(self._as_vertices(columns)), taken, forbidden, self._clock)
        return self._as_bits(rows) if rows.height else None


def setup_effort(network: Network) -> float:
    """Estimate the effort of building the tables."""
    cells = network.target_count**2 // 2 * network.n
    return work.EFFORT_TO_START_SEARCH + work.EFFORT_PER_EXAMINED_CELL * min(cells, _EXAMINED_CELLS)


def _rows_of_pairs(problem: PairProblem, column_of: Array, clock: Clock) -> BitRows:
    """Return the rows of the pairs that the taken vertices leave short.

    If those are too many, return the rows of the pairs that have the fewest separators in a sample of the columns.
    """
    table = problem.table
    u, v = table.every_pair
    has_exemptions = needs_exemptions(table.network, problem.k, problem.model)
    # No pair has more separators than there are vertices, so any larger k acts the same.
    k = min(problem.k, len(problem.free) + 1)
    separated_already = table.count(u, v, table.codes.compress(problem.taken, axis=1), clock)
    needs = k - separated_already
    is_short = needs > 0
    if has_exemptions:
        is_short &= ~(problem.taken[u] | problem.taken[v])
    pairs = np.flatnonzero(is_short)

    columns = table.codes.compress(problem.free, axis=1)
    width = columns.shape[1]
    if len(pairs) * width > _EXAMINED_CELLS:
        sample = columns.take(np.random.default_rng(0).permutation(width)[:_SAMPLED_COLUMNS], axis=1)
        sizes = table.count(u[pairs], v[pairs], sample, clock).astype(np.uint8)
        pairs = pairs[np.argsort(sizes, kind="stable")[: _EXAMINED_CELLS // width]]
    u = u[pairs]
    v = v[pairs]
    needs = needs[pairs]
    if table.network.attainable:
        needs = table.demands(u, v, k, clock) - separated_already[pairs]
        u, v, needs = (column[needs > 0] for column in (u, v, needs))

    words = [pack(np.zeros((0, width), bool))]
    for part in table.chunks(len(u), clock):
        bits = table.separated(u[part], v[part], columns)
        if has_exemptions:
            # `BitRows` wants the exemptions among the bits. Under a tolerance they need not be separators.
            for ends in (u[part], v[part]):
                (free_ends,) = problem.free[ends].nonzero()
                bits[free_ends, column_of[ends[free_ends]]] = True
        words.append(pack(bits))
    exemptions = np.full((len(u), 2), NO_EXEMPTION, np.int32)
    if has_exemptions:
        ends = np.stack([u, v], axis=1)
        # In a row that needs one more, an exemption is no different from a member.
        exempts = problem.free[ends] & (needs[:, None] > 1)
        exemptions[exempts] = column_of[ends[exempts]]
    return BitRows(np.concatenate(words), needs.astype(np.int32), exemptions)


def _shortest_distinct(parts: list[BitRows]) -> BitRows:
    """Return the shortest distinct rows that fit. Rows are compared by a hash, and a false match only drops a row."""
    words, needs, exemptions = (np.concatenate(field) for field in zip(*parts))
    # A product carries bits only upwards, so each word's high half is first folded into its low half.
    folded = words ^ (words >> np.uint64(31))
    contents = np.hstack([folded, np.column_stack([needs, exemptions]).astype(np.uint64)])
    halves = np.random.default_rng(0).integers(0, 2**63, contents.shape[1], np.uint64)
    odd_factors = halves * np.uint64(2) + np.uint64(1)
    _, distinct = np.unique(contents @ odd_factors, return_index=True)
    sizes = np.bitwise_count(words[distinct]).sum(axis=1, dtype=np.int64)
    most_rows = _ROW_BITS // (64 * words.shape[1])
    kept = distinct[np.argsort(sizes, kind="stable")[:most_rows]]
    return BitRows(words[kept], needs[kept], exemptions[kept])


def _tied_targets(problem: PairProblem) -> TiedTargets | None:
    """Return the tables for counting tied targets, or None if that rule does not hold here or would not prune.

    Targets are *tied* while every landmark so far is equally far from them. If each further landmark sees only a few
    distances, a few of them can tell only so many tied targets apart. A *class* is a maximal set of tied targets, and
    a *level* of a column is the set of the targets at one distance from it.
    """
    codes = problem.table.codes
    network = problem.table.network
    if not network.reductions.counting or int(codes.max()) > 2 * _MOST_LEVELS or problem.k > MOST_PICKS:
        return None
    vertices = np.flatnonzero(problem.free)
    targets = np.arange(len(codes))
    # Flags, indexed [column, distance, target].
    levels = codes[:, vertices].T[:, None] == np.arange(int(codes.max()) + 1)[:, None]
    if network.variant.vertices:
        # A landmark leaves its class. In NL it need not be separated, and in AP this only weakens the rule.
        levels[np.arange(len(vertices)), :, vertices] = False
        targets = np.delete(targets, np.flatnonzero(problem.taken))
    occurs = levels.any(axis=2)
    level_count = int(occurs.sum(axis=1).max())
    if not 2 <= level_count <= _MOST_LEVELS:
        return None
    occurring_first = np.argsort(~occurs, axis=1, kind="stable")
    levels = np.take_along_axis(levels, occurring_first[:, :level_count, None], axis=1)

    capacities = [1]
    while capacities[-1] < len(codes):
        capacities.append(capacity(len(capacities), level_count, problem.k))

    distances_to_taken = codes[targets][:, problem.taken]
    class_of = np.zeros(len(targets), int)
    if distances_to_taken.size:
        class_of = np.unique(distances_to_taken, axis=0, return_inverse=True)[1].ravel()
    large = np.flatnonzero(np.bincount(class_of) > largest_untracked(capacities))
    classes = np.zeros((len(large), len(codes)), bool)
    classes[:, targets] = class_of == large[:, None]
    if not _splits_unevenly(levels):
        return TiedTargets(classes, levels, capacities)
    from kmetric_ilp.engines.branch_and_bound.incidence_rule import demand_tables  # This loads Numba, which is slow.

    return TiedTargets(classes, levels, capacities, *demand_tables(MOST_PICKS, len(codes), problem.k))


def _splits_unevenly(levels: Array) -> bool:
    """Tell whether, once the first column has split the targets, the others see most of each class at one distance."""
    part_sizes = levels.astype(np.float32) @ levels[0].T.astype(np.float32)  # Indexed [column, distance, class].
    return bool(part_sizes.max(axis=1).sum() >= _UNEVEN_SPLIT * part_sizes.sum())
