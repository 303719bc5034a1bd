"""The search tree of branch and bound: its tables, its nodes, and the exploring of some nodes for a while.

A node is a list of chosen columns and a set of free ones. It stands for the solutions that have all of the former
and otherwise only the latter. Nodes are plain data, so they can be explored in any order, on any machine.

The *kernel*, the compiled loop of `search_kernels`, does nearly all of the search. This module builds its tables, and
does the one thing that it cannot: near the root, where a node still has symmetries, it branches on orbits as
`orbital_branching` explains.

A node's *room* is the weight that it may still add, and its *picks* are the most columns that fit in that room. Its
*options* are columns of which each of its solutions has one. Work is counted in *steps* of some nanoseconds each.
`search_tables` describes the arrays.
"""

from __future__ import annotations

from copy import copy
from typing import NamedTuple
from uuid import uuid4

import numpy as np

from kmetric_ilp.engines.branch_and_bound.bit_rows import (
    WORD_BITS,
    BitRows,
    exemption_flags,
    pack,
    pack_by_column,
    unpack,
)
from kmetric_ilp.engines.branch_and_bound.orbital_branching import PermutationGroup
from kmetric_ilp.engines.branch_and_bound.search_tables import (
    DEAD,
    SOLVED,
    CoverTables,
    SearchStack,
    TieTables,
    largest_untracked,
)
from kmetric_ilp.model.cover import NO_EXEMPTION, Weight
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.chunking import chunks

_WEIGHT_BITS = 60
"""The kernel prunes by weights that are rounded down to this many bits in all. That can only let too heavy a set
through, so the caller compares each solution's exact weight."""
_WORTH_ORBITS = 300_000
"""Orbits are used while the subtree could have this many nodes, at a third of the columns for each pick."""
_STOP_AT_ONCE = -1
"""With this budget, the kernel only prunes a node's free columns and finds its options."""


class TiedTargets(NamedTuple):
    """Targets that no landmark has told apart so far, and how the columns would split them."""

    classes: Array
    """Flags, indexed [class, target]. The targets of one class are tied."""
    levels: Array
    """Flags, indexed [column, distance, target]."""
    capacities: list[int]
    """The most tied targets that 0, 1, 2, ... further landmarks can tell apart. The last is enough for all."""
    demands: Array = np.zeros((0, 0), np.int64)
    reliefs: Array = np.zeros((0, 0), np.int64)
    """The tables of `incidence_rule`, if that rule is to be used."""


class SearchNode(NamedTuple):
    """Its columns are in the tree's own numbering."""

    chosen: tuple[int, ...]
    free: Array
    """A bit set."""
    symmetries: Array | None = None
    """Permutations of the columns that keep the solutions, the weights, and the chosen and the free columns."""


class Explored(NamedTuple):
    """The result of exploring some nodes. Any solution that they had is in `left` or below `found`."""

    left: list[SearchNode]
    found: SearchNode | None
    """A node whose chosen columns keep every row. It is not among those left."""
    steps: int


class SearchTree:
    """Columns are renumbered: lightest first and, among equals, those in most rows first. Rows go shortest first."""

    def __init__(self, rows: BitRows, weights: Array, clock: Clock, tied: TiedTargets | None = None) -> None:
        self.width = len(weights)
        self._order = _column_order(rows, weights, clock)
        """The caller's number for each of the tree's columns."""
        self._place = np.argsort(self._order)
        """The tree's number for each of the caller's columns."""
        self.weights: list[Weight] = weights[self._order].tolist()
        self._shift = max(0, sum(self.weights).bit_length() - _WEIGHT_BITS)
        rounded_weights = np.array([weight >> self._shift for weight in self.weights], np.int64)
        self._lightest_totals = np.cumsum(rounded_weights)

        if tied is None:
            tied = TiedTargets(np.zeros((0, 0), bool), np.zeros((self.width, 0, 0), bool), [0])
        self._root_classes = _pack_tightly(tied.classes)
        self._ties = TieTables(
            levels=_pack_tightly(tied.levels[self._order]),
            capacities=np.array(tied.capacities, np.int64),
            largest_untracked=largest_untracked(tied.capacities),
            demands=tied.demands,
            reliefs=tied.reliefs,
        )
        target_count = tied.classes.shape[1]
        # Tracked classes are disjoint and larger than `largest_untracked`. The spare place is working space.
        self._most_classes = len(tied.classes) + 1 + target_count // (1 + self._ties.largest_untracked)

        self._needs: Array = np.zeros(0, np.int32)
        self._cover = CoverTables(
            rows=pack(np.zeros((0, self.width), bool)),
            exemptions=np.zeros((0, 2), np.int32),
            rows_of=np.zeros((self.width, 0), np.uint64),
            rows_exempted_by=np.zeros((self.width, 0), np.uint64),
            weights=rounded_weights,
        )
        self._add_rows(rows, clock)

    def with_rows(self, rows: BitRows, clock: Clock) -> SearchTree:
        """Return a tree with more rows, in which this one's nodes mean the same."""
        other = copy(self)
        other._add_rows(rows, clock)
        return other

    def _add_rows(self, rows: BitRows, clock: Clock) -> None:
        """Replace the tables by longer ones. The old arrays stay as they are, as other threads may be reading them."""
        old = self._cover
        by_size = np.argsort(np.bitwise_count(rows.words).sum(axis=1), kind="stable")
        # Copies of the first row, which need nothing, fill up the last word of the bit sets over rows.
        padding = np.zeros(-len(by_size) % WORD_BITS, np.int32)
        sources: Array = np.append(by_size, padding)
        needs = np.append(rows.needs[by_size], padding)
        exemptions = rows.exemptions[sources]
        exemptions = np.where(exemptions == NO_EXEMPTION, NO_EXEMPTION, self._place[exemptions]).astype(np.int32)

        words = [old.rows]
        rows_of = [old.rows_of]
        exempted = [old.rows_exempted_by]
        had_exemptions = old.rows_exempted_by.size > 0
        has_exemptions = had_exemptions or bool((exemptions != NO_EXEMPTION).any())
        if has_exemptions and not had_exemptions:
            exempted = [np.zeros_like(old.rows_of)]
        for part in chunks(len(sources) // WORD_BITS, WORD_BITS * self.width, clock):
            some = slice(WORD_BITS * part.start, WORD_BITS * part.stop)
            flags = unpack(rows.words[sources[some]], self.width).take(self._order, axis=1)
            words.append(pack(flags))
            rows_of.append(pack_by_column(flags))
            if has_exemptions:
                exempted.append(pack_by_column(exemption_flags(exemptions[some], self.width)))

        self._cover = CoverTables(
            rows=np.concatenate(words),
            exemptions=np.concatenate([old.exemptions, exemptions]),
            rows_of=np.hstack(rows_of),
            rows_exempted_by=np.hstack(exempted),
            weights=old.weights,
        )
        self._needs = np.append(self._needs, needs)
        self._root_planes = pack_by_column(self._needs[:, None] > np.arange(self._needs.max(initial=1)))
        self.name = uuid4().hex
        """Unique to these tables, so that a worker can tell whether it has them."""

    def root(self, symmetries: Array | None = None) -> SearchNode:
        """Return the node in which all columns are free. `symmetries` permute the caller's columns."""
        if symmetries is not None:
            symmetries = np.ascontiguousarray(self._place[symmetries[:, self._order]], np.int32)
        return SearchNode((), pack(np.ones(self.width, bool)), symmetries)

    def columns(self, node: SearchNode) -> VertexSet:
        """Return a node's chosen columns in the caller's numbering."""
        return vertex_set(self.width, self._order[list(node.chosen)])

    def weight(self, node: SearchNode) -> Weight:
        """Return the exact weight of a node's chosen columns."""
        return sum(self.weights[column] for column in node.chosen)

    def explore(self, nodes: list[SearchNode], below: Weight, budget: int) -> Explored:
        """Search the nodes, last one first, for a solution lighter than `below`, for about `budget` steps."""
        from kmetric_ilp.engines.branch_and_bound import search_kernels  # This loads Numba, which is slow.

        run_kernel = search_kernels.explore.compiled(Clock())
        nodes = list(nodes)
        deepest = max([self._most_picks((below - 1) >> self._shift), *(len(node.chosen) for node in nodes)])
        stack = self._new_stack(deepest)
        steps = 0
        while nodes and steps <= budget:
            node = nodes.pop()
            room = (below - 1 - self.weight(node)) >> self._shift
            if room < 0:
                continue
            top = len(node.chosen)
            stack.path[:top] = node.chosen
            stack.free[top] = node.free
            by_orbits = node.symmetries is not None and self._is_worth_orbits(room)
            allowance = _STOP_AT_ONCE if by_orbits else budget - steps + work.STEPS_PER_HANDED_NODE
            state, depth, spent = run_kernel(self._cover, self._ties, stack, top, room, allowance)
            steps += spent + work.STEPS_PER_HANDED_NODE
            if state == DEAD:
                continue
            *ancestors, reached = (_node_at(stack, level) for level in range(top, depth + 1))
            if state == SOLVED:
                return Explored(nodes + ancestors, reached, steps)
            if by_orbits:
                children = self._orbit_branches(node, stack.free[top], stack.options[top], room)
                nodes += children
                steps += work.STEPS_PER_ORBIT * len(children)
            elif ancestors:
                nodes += [*ancestors, reached]
            else:
                # The steps ran out in the node itself. Splitting it makes sure that every call gets somewhere.
                nodes += self._branches(reached, stack.options[top])
        return Explored(nodes, None, steps)

    def _new_stack(self, deepest: int) -> SearchStack:
        """Return a stack for nodes down to that depth, with the root's planes and classes in place."""
        depths = deepest + 2  # The root has depth 0, and the deepest node uses one more level as working space.
        column_words = self._cover.rows.shape[1]
        stack = SearchStack(
            path=np.zeros(depths, np.int64),
            free=np.zeros((depths, column_words), np.uint64),
            options=np.zeros((depths, column_words), np.uint64),
            planes=np.empty((depths, *self._root_planes.shape), np.uint64),
            classes=np.empty((depths, self._most_classes, self._root_classes.shape[1]), np.uint64),
            class_counts=np.zeros(depths, np.int64),
            packed_columns=np.empty(column_words, np.uint64),
            partners=np.empty((self.width, column_words), np.uint64),
            spare_columns=np.empty(column_words, np.uint64),
            class_sizes=np.empty(self._most_classes, np.int64),
            supplies=np.empty(self.width, np.int64),
            best_supplies=np.empty(len(self._ties.demands), np.int64),
        )
        stack.planes[0] = self._root_planes
        stack.classes[0, : len(self._root_classes)] = self._root_classes
        stack.class_counts[0] = len(self._root_classes)
        return stack

    def _most_picks(self, room: int) -> int:
        """Return how many of the lightest columns fit in a rounded weight."""
        return int(np.searchsorted(self._lightest_totals, room, side="right"))

    def _is_worth_orbits(self, room: int) -> bool:
        branches = 2 + self.width // 3
        levels = min(self._most_picks(room), _WORTH_ORBITS.bit_length())
        return bool(branches**levels >= _WORTH_ORBITS)

    def _branches(self, node: SearchNode, options: Array) -> list[SearchNode]:
        """Return a child for each option, which does without the earlier options. The first child comes last."""
        free = unpack(node.free, self.width)
        children = []
        for column in np.flatnonzero(unpack(options, self.width)).tolist():
            free[column] = False
            children.append(SearchNode((*node.chosen, column), pack(free)))
        return children[::-1]

    def _orbit_branches(self, node: SearchNode, possible: Array, options: Array, room: int) -> list[SearchNode]:
        """Return a child for each orbit that meets the options. That of the largest orbit comes last.

        `possible` has the node's free columns, less those that the kernel has shown to be in no solution.
        """
        assert node.symmetries is not None
        group = PermutationGroup(node.symmetries)
        orbit_of = group.firsts
        # If one column of an orbit is in no solution, then by symmetry none of them is.
        is_ruled_out = vertex_set(self.width, orbit_of[~unpack(possible, self.width)])
        free = ~is_ruled_out[orbit_of]
        orbits = np.unique(orbit_of[unpack(options, self.width) & free])
        largest_first = np.argsort(-np.bincount(orbit_of)[orbits], kind="stable")
        children = []
        for first in orbits[largest_first].tolist():
            free[first] = False
            symmetries = None
            if self._is_worth_orbits(room - self._cover.weights[first]):
                symmetries = group.stabiliser(first)
            children.append(SearchNode((*node.chosen, first), pack(free), symmetries))
            free[orbit_of == first] = False
        return children[::-1]


def _column_order(rows: BitRows, weights: Array, clock: Clock) -> Array:
    """Sort the columns by weight and, among equals, by the number of rows that they are in, most first."""
    uses = np.zeros(len(weights), np.int64)
    for part in chunks(len(rows.needs), len(weights), clock):
        uses += unpack(rows.words[part], len(weights)).sum(axis=0)
    _, weight_ranks = np.unique(weights, return_inverse=True)
    return np.lexsort((-uses, weight_ranks))


def _pack_tightly(flags: Array) -> Array:
    """Pack the last axis into as few words as hold it."""
    words = (flags.shape[-1] + WORD_BITS - 1) // WORD_BITS
    return np.ascontiguousarray(pack(flags)[..., :words])


def _node_at(stack: SearchStack, depth: int) -> SearchNode:
    return SearchNode(tuple(stack.path[:depth].tolist()), stack.free[depth].copy())
