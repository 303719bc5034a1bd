"""A graph with its vertices numbered, its distances and its variant: what every later stage reads.

A network says who may be a landmark (every vertex), what the landmarks must tell apart (the *targets*, which are
vertices or edges as the variant says), and where the distances between them come from. There are four sources:

- by default, a distance is the number of edges on a shortest path;
- with `lengths`, it is the least sum of the edges' lengths;
- with `matrix`, it is looked up, and the edges play no part in it;
- with `observations` there are no distances. The targets are the rows of a table, and the vertices are its columns.

If only some targets need telling apart, the others keep their numbers, so that target i is still vertex i. The ones
that count are called *asked*.

Three options fit the question to real measurements. Each is a rule about one pair, so each pair remains one covering
row, and whatever works on rows alone remains valid.

- `tolerance`: a landmark separates a pair only if its two values differ by more than this. That is no equivalence,
  so a landmark no longer sorts the targets into classes, and it may fail to tell even itself from a near vertex.
- `within`: a pair that is at most this far apart is *exempt*, and needs no separator.
- `attainable`: the number of separators that a pair needs, its *demand*, is k or all that it has, whichever is less.

`network_building.build_network` makes one from a user's graph and options.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.problem.cell_numbers import CellNumbers
from kmetric_ilp.problem.matrices import DistanceMatrix
from kmetric_ilp.problem.observation_tables import ObservationTable
from kmetric_ilp.problem.rationals import Exact
from kmetric_ilp.problem.variants import METRIC, Reductions, Variant
from kmetric_ilp.runtime.arrays import Array, Lists, exact_array, vertex_set

_MOST_LABELS_FOR_A_HINT = 200_000
_LONGEST_LABEL_FOR_A_HINT = 100
_LEAST_LIKENESS = 0.8


@dataclass(frozen=True, eq=False)
class Network:
    """A simple graph on the vertices 0 to n-1, with all that decides who separates which pair."""

    labels: list[Hashable]
    """The user's name for each vertex."""
    neighbours: list[list[int]]
    """In a directed graph, the vertices that have an arc *to* each one. A search from t then finds what t sees."""
    lengths: list[list[int]] | None = None
    """`lengths[u][i]` is the length of the edge to `neighbours[u][i]`, as a multiple of `length_unit`."""
    length_unit: Fraction = Fraction(1)
    """The user's length that the integer 1 stands for."""
    matrix: DistanceMatrix | None = None
    """All distances, if the user gave them."""
    variant: Variant = METRIC
    max_distance: Exact | None = None
    """All distances from this one on count as equal, infinite ones too. It is in the user's unit."""
    directed: bool = False
    """Whether landmark t sees v at the length of a shortest path from v to t, which need not equal the one back."""
    observations: ObservationTable | None = None
    cell_numbers: CellNumbers | None = None
    """The cells of the observations, if they are compared as numbers."""
    chosen_targets: frozenset[int] | None = None
    """The targets that need telling apart, unless all do."""
    anchor: int | None = None
    """In the doubly variant, the landmark whose distances are subtracted from those of every other."""
    tolerance: Exact = 0
    """In the user's unit. It is 0 also if the user's tolerance is too small to change anything."""
    within: Exact | None = None
    """In the user's unit. It is about the distances themselves, whatever `max_distance` is."""
    attainable: bool = False
    unavailable: frozenset[int] = frozenset()
    """With `attainable`, the vertices that the user forbids. A search that forbids more lowers no demand."""

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.labels)

    @property
    def counts_edges(self) -> bool:
        """Whether a distance is the number of edges on a shortest path."""
        return self.lengths is None and self.matrix is None and self.observations is None

    @cached_property
    def shortest_length(self) -> Fraction:
        """The length of the shortest edge, in the user's unit."""
        return (int(self.arc_lengths.min()) if len(self.arc_lengths) else 1) * self.length_unit

    @cached_property
    def has_zero_lengths(self) -> bool:
        """Whether some edge has the length 0, so that two vertices lie in one place."""
        return self.lengths is not None and not self.arc_lengths.all()

    @property
    def is_plain_question(self) -> bool:
        """Whether every pair needs k separators, all unequal values differ, and no two vertices lie in one place."""
        return not (self.tolerance or self.within is not None or self.attainable or self.has_zero_lengths)

    @property
    def sorts_into_classes(self) -> bool:
        """Whether any two asked targets need k separators, and a landmark separates them if its values are unequal."""
        return self.variant.sorts_into_classes and not (self.tolerance or self.within is not None or self.attainable)

    @cached_property
    def reductions(self) -> Reductions:
        """The variant's reductions, less those that these distances and targets rule out."""
        valid = self.variant.reductions
        if not self.is_plain_question:
            # An automorphism keeps all distances, and so which pairs are exempt and who separates them. The demands
            # also depend on the unavailable vertices. An automorphism may map one of those to a vertex that is only
            # banned in some branch, and so change them. Symmetry is therefore off if any vertex is unavailable.
            valid = Reductions(
                symmetry=valid.symmetry and not self.unavailable,
                own_separators=self._own_separators(),
                # The shortest-path search from a pair decides whether a vertex separates it when it first settles that
                # vertex. That needs positive lengths, and a distance 0 that differs from the maximum distance.
                on_demand_separation=valid.on_demand_separation and not (self.has_zero_lengths or self._is_blind),
            )
        if self.directed:
            # A vertex is still the only one at distance 0 from itself.
            return Reductions(own_separators=valid.own_separators)
        if self.chosen_targets is not None:
            # Each pair that remains has the same separators as before, but arguments about all pairs fail.
            valid = Reductions(own_separators=valid.own_separators, on_demand_separation=valid.on_demand_separation)
        if self.counts_edges and self.max_distance is None:
            return valid
        # The paper knows only plain distances.
        valid = replace(valid, paper_algorithms=False)
        if not self.counts_edges:
            # Two vertices with the same neighbours may still lie at different distances from them.
            valid = replace(valid, twins=False)
        if self.matrix is not None:
            # The edges say nothing about the distances.
            valid = replace(valid, symmetry=False, on_demand_separation=False)
        return valid

    @property
    def _is_blind(self) -> bool:
        """Whether the tolerance swallows all distances below the maximum."""
        return self.max_distance is not None and self.max_distance <= self.tolerance

    def _own_separators(self) -> int:
        """Return how many of its own ends are sure to separate a pair that is not exempt, in AP and in NL.

        The vertex u sees itself at 0, so it separates u and v if it sees v further away than the tolerance.
        """
        usual = self.variant.reductions.own_separators
        if not self.tolerance and not self.has_zero_lengths:
            return usual
        # Under a tolerance, the diagonal of a matrix need not be 0.
        if self._is_blind or self.matrix is not None or self.observations is not None:
            return 0
        if self.tolerance < self.shortest_length:
            return usual
        if self.within is None or self.within < self.tolerance:
            return 0
        # In a directed graph, only one of a pair's two distances need exceed the radius.
        return min(usual, 1) if self.directed else usual

    @cached_property
    def unit(self) -> Fraction:
        """The user's value that 1 stands for wherever distances or cells are subtracted as integers."""
        if self.cell_numbers is not None:
            return self.cell_numbers.unit
        return self.length_unit if self.matrix is None else self.matrix.whole_levels.unit

    @cached_property
    def slack(self) -> int:
        """`tolerance` in the solver's terms: two such integers count as different if they are further apart."""
        return int(self.tolerance // self.unit) if self.tolerance else 0

    @cached_property
    def cap(self) -> int | None:
        """`max_distance` in the solver's terms: each integer distance is replaced by the lesser of it and this.

        Without a tolerance, a distance of a matrix is represented by its place among the sorted distinct ones, the
        `levels`. With a tolerance, a distance d differs from the maximum if d < max_distance - tolerance. The cap is
        chosen so that this holds exactly if cap - d / unit > slack.
        """
        if self.max_distance is None:
            return None
        if self.matrix is not None and not self.tolerance:
            return bisect_left(self.matrix.levels, self.max_distance)
        return math.ceil((self.max_distance - self.tolerance) / self.unit) + self.slack

    @cached_property
    def arcs(self) -> Lists:
        """The lists of neighbours, packed into arrays. Each edge gives two arcs, one from each end."""
        return Lists.of(self.neighbours)

    @cached_property
    def arc_lengths(self) -> Array:
        """The length of each arc. They are Python's own integers where a sum could overflow 64 bits."""
        if self.lengths is None:
            return np.ones(len(self.arcs.items), np.int64)
        return exact_array(list(chain.from_iterable(self.lengths)))

    @cached_property
    def edges(self) -> Array:
        """Each edge once, as a row of two vertices with the smaller first. It is for undirected graphs."""
        ends = np.stack([self.arcs.owners, self.arcs.items], axis=1)
        return ends[self.arcs.owners < self.arcs.items]

    @property
    def edge_lengths(self) -> Array:
        """The length of each edge, in the order of `edges`."""
        return self.arc_lengths[self.arcs.owners < self.arcs.items]

    @cached_property
    def components(self) -> list[list[int]]:
        """The vertices of each connected component, in breadth-first order. It is for undirected graphs."""
        seen = [False] * self.n
        components = []
        for root in range(self.n):
            if seen[root]:
                continue
            seen[root] = True
            queue = [root]
            for u in queue:
                for v in self.neighbours[u]:
                    if not seen[v]:
                        seen[v] = True
                        queue.append(v)
            components.append(queue)
        return components

    @cached_property
    def targets(self) -> Array:
        """A row for each target, with its two ends. Vertices come first, and a vertex is both of its own ends."""
        vertices = np.arange(self.n if self.variant.vertices else 0, dtype=np.int32)
        vertex_ends = np.stack([vertices, vertices], axis=1)
        if self.variant.edges:
            return np.concatenate([vertex_ends, self.edges])
        return vertex_ends

    @property
    def target_count(self) -> int:
        """The number of targets, asked or not."""
        if self.observations is not None:
            return len(self.observations.targets)
        vertex_targets = self.n if self.variant.vertices else 0
        edge_targets = len(self.edges) if self.variant.edges else 0
        return vertex_targets + edge_targets

    @cached_property
    def is_asked(self) -> Array:
        """A flag for each target, which says whether it needs telling apart."""
        if self.chosen_targets is None:
            return np.ones(self.target_count, bool)
        return vertex_set(self.target_count, self.chosen_targets)

    @cached_property
    def asked(self) -> Array:
        """The targets that need telling apart, in increasing order."""
        return np.flatnonzero(self.is_asked).astype(np.int32)

    def target_label(self, target: int) -> Hashable:
        """Return the user's name for a target: a vertex's or a row's label, or the pair of labels of an edge's ends."""
        if self.observations is not None:
            return self.observations.targets[target]
        u, v = self.targets[target].tolist()
        return self.labels[u] if u == v else (self.labels[u], self.labels[v])

    def indices(self, labels: Iterable[Hashable], role: str) -> frozenset[int]:
        """Return the numbers of labelled vertices, or raise an `InputError` that calls the collection `role`."""
        what = "a vertex of the graph" if self.observations is None else "a candidate in the table's header"
        return _look_up(labels, self._index_of_label, role, what)

    def target_indices(self, labels: Iterable[Hashable]) -> frozenset[int]:
        """Return the numbers of labelled targets, which are vertices or the rows of a table."""
        if self.observations is None:
            return self.indices(labels, "targets")
        index_of_row = {name: row for row, name in enumerate(self.observations.targets)}
        return _look_up(labels, index_of_row, "targets", "a row of the table")

    @cached_property
    def _index_of_label(self) -> dict[Hashable, int]:
        return {label: v for v, label in enumerate(self.labels)}


def _look_up(labels: Iterable[Hashable], index_of: dict[Hashable, int], role: str, what: str) -> frozenset[int]:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise InputError(f"{role} must be a collection of vertices, not {excerpt(labels)}")
    found = set()
    for label in labels:
        try:
            found.add(index_of[label])
        except (KeyError, TypeError):
            raise InputError(f"{role}: {excerpt(label)} is not {what}{label_hint(label, index_of)}") from None
    return frozenset(found)


def label_hint(label: object, labels: Collection[Hashable]) -> str:
    """Return the end of a message about an unknown label: which of the labels may be meant, or nothing."""
    if len(labels) > _MOST_LABELS_FOR_A_HINT:
        return ""
    by_spelling = {str(known).casefold(): known for known in labels}
    spelling = str(label).casefold()
    if spelling not in by_spelling:
        # A number that is nearly another is no slip of the pen.
        is_word = isinstance(label, str) and not label.isdigit() and len(label) <= _LONGEST_LABEL_FOR_A_HINT
        nearest = get_close_matches(spelling, by_spelling, n=1, cutoff=_LEAST_LIKENESS) if is_word else []
        if not nearest:
            return ""
        spelling = nearest[0]
    meant = by_spelling[spelling]
    if isinstance(meant, str) and not isinstance(label, str):
        return f"; did you mean the string {excerpt(meant)}? Named graphs and files have strings as labels"
    return f"; did you mean {excerpt(meant)}?"
