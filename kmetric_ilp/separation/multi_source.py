"""A large graph, prepared for searches from many sources.

A *pass* searches from 64 groups of vertices, and gives each vertex one byte for each group, made from its distance to
the group's nearest member. Equal distances give equal bytes. `multi_source_kernels.py` has the algorithms.
"""

from itertools import chain

import numpy as np

from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, Lists
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import distance_kernels, multi_source_kernels
from kmetric_ilp.separation.distance_kernels import NO_LIMIT, UNREACHED, ArcArrays, DijkstraRoom
from kmetric_ilp.separation.multi_source_kernels import GROUPS, WORDS_PER_VERTEX, Frontiers

_PAIRS_AT_A_TIME = 2000
"""Near pairs are looked for among this many between two looks at the clock."""
_INTERPRETED_SLOWDOWN = 5
"""Python is this much slower at operations on 64-bit words than at most steps, so these kernels are compiled sooner."""


class MultiSourceGraph:
    """A network's graph, renumbered in breadth-first order, which keeps neighbours close in memory.

    All methods use the new numbers.
    """

    def __init__(self, network: Network) -> None:
        self.n = network.n
        self.old_number = np.fromiter(chain.from_iterable(network.components), np.int32, network.n)
        """The network's number for each vertex here."""
        self.new_number = np.argsort(self.old_number).astype(np.int32)
        """The number here for each vertex of the network."""

        arc_numbers = Lists(network.arcs.starts, np.arange(len(network.arcs.items)))
        starts, old_arcs = arc_numbers.take(self.old_number)
        heads = self.new_number[network.arcs.items[old_arcs]]
        self.slack = network.slack
        """A vertex separates a pair if its two distances are further apart than this."""
        self._radius = None if network.within is None else int(network.within // network.length_unit)
        if network.attainable and self.slack:
            # By the triangle inequality, nothing separates two vertices within the slack of each other.
            self._radius = max(self.slack, self._radius or 0)
        self._lengths = network.arc_lengths[old_arcs]
        lengths = np.zeros(0, np.int64) if network.lengths is None and not self.slack else self._lengths
        cap = NO_LIMIT if network.cap is None else min(network.cap, NO_LIMIT)
        self.arrays = ArcArrays(starts, heads, lengths, cap)
        self.has_lengths = len(lengths) > 0

        self.steps = 0
        """The work of all searches in this graph so far."""
        self._single_search_steps = len(heads) + WORDS_PER_VERTEX * self.n
        self.pass_steps = self._single_search_steps
        """What the last pass took, as an estimate for the next."""
        self.pass_levels = 0
        """How many different distances the last pass met."""

    def distances_to_groups(self, groups: Lists, clock: Clock) -> Array:
        """Make a pass that keeps whole distances, as [vertex, group]. Those from the cap on are equal to it."""
        found = np.full((len(groups.sizes), self.n), UNREACHED, np.int64)
        self.pass_steps = len(found) * (len(self._lengths) + work.STEPS_PER_HEAP_ENTRY * self.n)
        graph = self.arrays._replace(lengths=self._lengths)
        distance_kernels.dijkstra(self.pass_steps, clock, graph, groups, found, DijkstraRoom.for_graph(graph))
        self.steps += self.pass_steps
        found[found == UNREACHED] = graph.cap
        return np.ascontiguousarray(found.T)

    def are_exempt(self, pairs: Array, clock: Clock) -> Array:
        """Flag the rows (u, v) of `pairs` that are so near that they need no separator."""
        if self._radius is None:
            return np.zeros(len(pairs), bool)
        graph = self.arrays._replace(lengths=self._lengths, cap=min(self._radius + 1, NO_LIMIT))
        room = DijkstraRoom.for_graph(graph)
        is_near = np.empty(len(pairs), bool)
        by_first_vertex = np.argsort(pairs[:, 0], kind="stable")
        for first in range(0, len(pairs), _PAIRS_AT_A_TIME):
            clock.check()
            which = by_first_vertex[first : first + _PAIRS_AT_A_TIME]
            flags = np.empty(len(which), bool)
            distance = np.full(self.n, UNREACHED, np.int64)
            some_pairs = np.ascontiguousarray(pairs[which], np.int64)
            most_steps = len(which) * self.n
            self.steps += distance_kernels.flag_near_pairs(most_steps, clock, graph, some_pairs, flags, distance, room)
            is_near[which] = flags
        return is_near

    def new_cells(self) -> Array:
        """Return a zero byte for each vertex and group."""
        return np.zeros((self.n, GROUPS), np.uint8)

    def mix_distances(
        self, sources: Array, cells: Array, clock: Clock, factor: int = 1, groups: Array | None = None
    ) -> int:
        """Make a pass: mix a code of the distance from v to group g into cells[v, g], by exclusive or.

        Source i is in the group groups[i] modulo 64; by default, in the group i modulo 64. Where distances count
        edges, the code is factor * (1 + distance) modulo 256, or 0 for a distance that is infinite or at the cap.

        Return the number of different distances below the cap. With edge lengths they are not counted, and the
        result is `NO_LIMIT`.
        """
        if groups is None:
            groups = np.arange(len(sources))
        group_bits = np.zeros(self.n, np.uint64)
        group_bits[sources] = np.uint64(1) << (groups % GROUPS).astype(np.uint64)
        most_steps = GROUPS * self._single_search_steps * _INTERPRETED_SLOWDOWN
        if self.has_lengths:
            levels = NO_LIMIT
            distance = np.empty(self.n, np.int64)
            self.pass_steps = multi_source_kernels.mix_lengths(
                most_steps, clock, self.arrays, group_bits, factor, cells, distance, DijkstraRoom.for_graph(self.arrays)
            )
        else:
            frontiers = Frontiers(np.empty((2, self.n), np.int32), np.zeros((2, self.n), np.uint64))
            self.pass_steps, levels = multi_source_kernels.mix_edge_counts(
                most_steps, clock, self.arrays, group_bits, factor, cells.view(np.uint64), frontiers
            )
        self.steps += self.pass_steps
        self.pass_levels = levels
        return levels
