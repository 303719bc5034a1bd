"""The checker's own distances, by breadth-first search and Dijkstra's algorithm.

They are found in plain Python, with integers of any size. Only many searches in a large graph use compiled code.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import chain
from typing import Any

import numpy as np

from kmetric_ilp.checker import checker_kernels
from kmetric_ilp.checker.checker_kernels import UNLIMITED, UNREACHED, ArcGraph, DijkstraQueue
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, Lists
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.runtime.compiler_processes import Urgency
from kmetric_ilp.runtime.jit import Kernel

PLAIN_STEPS = 1_000_000
"""Plain Python does so many steps of search sooner than the compiled search would load."""
_STEPS_WHILE_COMPILING = 10 * PLAIN_STEPS


def search_steps(network: Network) -> int:
    """Return the work of one search: the number of vertices and arcs."""
    return network.n + len(network.arcs.items)


def fits_kernels(network: Network) -> bool:
    """Tell whether the distances come from the edges, and fit into machine integers."""
    return network.matrix is None and network.observations is None and network.arc_lengths.dtype != object


def arc_graph(network: Network) -> ArcGraph:
    """Return a network that `fits_kernels` in the form that they take."""
    reach = UNLIMITED
    if network.max_distance is not None:
        reach = min(UNLIMITED, math.ceil(network.max_distance / network.length_unit))
    return ArcGraph(network.arcs.starts, network.arcs.items, network.arc_lengths, reach)


def distances_from(network: Network, source: int) -> list[Any]:
    """Return the distance to every vertex, or infinity, whatever the network's `max_distance`.

    A matrix gives its own numbers. Other distances are integers, in the network's unit of length. A directed network
    lists its arcs backwards, so this gives the distances at which the source sees the vertices.
    """
    if network.matrix is not None:
        return [network.matrix.levels[rank] for rank in network.matrix.ranks[source].tolist()]
    if network.lengths is None:
        return _breadth_first(network.neighbours, [source])
    return _dijkstra(network.neighbours, network.lengths, [source])


class Searches:
    """Searches in a network's graph, in plain Python until enough work has been announced or done."""

    def __init__(self, network: Network, announced: int) -> None:
        self._network = network
        self._count = announced

    def distances(self, vertices: Sequence[int], to_it: bool, reach: int | None = None) -> Array:
        """Return the distances to or from the nearest of some vertices, or UNREACHED from `reach` on."""
        network = self._network
        is_reversed = network.directed and not to_it
        self._count += 1
        search = checker_kernels.edge_counts_to_set if network.lengths is None else checker_kernels.distances_to_set
        if fits_kernels(network) and _compiling_pays(search, self._count * search_steps(network)):
            graph = self._reversed_graph if is_reversed else arc_graph(network)
            graph = graph._replace(reach=UNLIMITED if reach is None else min(reach, UNLIMITED))
            found = np.full(network.n, UNREACHED, np.int64)
            search.compiled(Clock())(graph, np.array(vertices, np.int64), found, self._queue)
            return found
        if network.lengths is None and reach is None and not is_reversed:
            listed = _breadth_first(network.neighbours, vertices)
        else:
            neighbours, lengths = self._reversed_lists if is_reversed else (network.neighbours, self._lengths)
            listed = _dijkstra(neighbours, lengths, vertices, math.inf if reach is None else reach)
        return np.array([UNREACHED if d is math.inf else d for d in listed], network.arc_lengths.dtype)

    @cached_property
    def _lengths(self) -> list[list[int]]:
        return self._network.lengths or [[1] * len(tails) for tails in self._network.neighbours]

    @cached_property
    def _reversed_lists(self) -> tuple[list[list[int]], list[list[int]]]:
        """The heads of each vertex's arcs, and their lengths. The network itself lists the tails."""
        heads: list[list[int]] = [[] for _ in range(self._network.n)]
        lengths: list[list[int]] = [[] for _ in range(self._network.n)]
        for head, (tails, own_lengths) in enumerate(zip(self._network.neighbours, self._lengths)):
            for tail, length in zip(tails, own_lengths):
                heads[tail].append(head)
                lengths[tail].append(length)
        return heads, lengths

    @cached_property
    def _reversed_graph(self) -> ArcGraph:
        heads, lengths = self._reversed_lists
        return ArcGraph(*Lists.of(heads), np.fromiter(chain.from_iterable(lengths), np.int64), UNLIMITED)

    @cached_property
    def _queue(self) -> DijkstraQueue:
        return DijkstraQueue.for_graph(arc_graph(self._network))


def _compiling_pays(search: Kernel, steps: int) -> bool:
    if steps > _STEPS_WHILE_COMPILING:
        return True
    return steps > PLAIN_STEPS and search.is_ready(Urgency.INTERPRETED)


def _breadth_first(neighbours: list[list[int]], sources: Sequence[int]) -> list[Any]:
    found: list[Any] = [math.inf] * len(neighbours)
    queue = list(sources)
    for source in sources:
        found[source] = 0
    for u in queue:
        for v in neighbours[u]:
            if found[v] is math.inf:
                found[v] = found[u] + 1
                queue.append(v)
    return found


def _dijkstra(
    neighbours: list[list[int]], lengths: list[list[int]], sources: Sequence[int], reach: float = math.inf
) -> list[Any]:
    found: list[Any] = [math.inf] * len(neighbours)
    heap = [(0, source) for source in sorted(sources)]
    while heap and heap[0][0] < reach:
        distance, u = heappop(heap)
        if found[u] is math.inf:
            found[u] = distance
            for v, length in zip(neighbours[u], lengths[u]):
                if found[v] is math.inf:
                    heappush(heap, (distance + length, v))
    return found


def capped(network: Network, distances: list[Any]) -> list[Any]:
    """Lower each distance to the network's `max_distance`, if it has one."""
    if network.max_distance is None:
        return distances
    cap = network.max_distance
    if network.matrix is None:
        cap = cap / network.length_unit
    if cap.denominator == 1:
        cap = int(cap)  # Integers are much quicker to compare than fractions.
    return [min(distance, cap) for distance in distances]


def distances_to_targets(network: Network, landmark: int) -> list[Any]:
    """Return a landmark's capped distance to each target. That to an edge is the lesser of those to its ends.

    In a table of observations, the landmark's cells take the place of distances.
    """
    if network.observations is not None:
        return list(network.observations.columns[network.labels[landmark]])
    found = capped(network, distances_from(network, landmark))
    if network.variant.edges:
        return [min(found[u], found[v]) for u, v in network.targets.tolist()]
    return found
