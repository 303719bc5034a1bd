"""The exact distances from some sources to all vertices, for lengths of any size."""

import numpy as np

from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, Lists
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import distance_kernels
from kmetric_ilp.separation.distance_kernels import NO_LIMIT, UNREACHED, ArcArrays, DijkstraRoom

_DENSE_VERTICES = 16
"""Up to here a few products of matrices take no longer than calling a kernel, and a census need not load Numba."""


def shortest_paths(network: Network, sources: Array, clock: Clock) -> Array:
    """Return the lengths at which some sources see each vertex, as [source, vertex]; `UNREACHED` without a path."""
    if network.lengths is None and network.n <= _DENSE_VERTICES:
        return _by_matrix_products(network.neighbours).take(sources, axis=0)
    arcs = network.arcs
    if network.lengths is None:
        found = np.full((len(sources), network.n), UNREACHED, np.int64)
        steps = len(sources) * (len(arcs.items) + 3 * network.n)
        distance_kernels.breadth_first(steps, clock, arcs, sources, found, np.empty(network.n, np.int32))
        return found
    if network.arc_lengths.dtype == object:
        return _by_scaling(network, sources, clock)
    return _dijkstra(arcs, network.arc_lengths, sources, clock)


def _by_matrix_products(neighbours: list[list[int]]) -> Array:
    """Search from all vertices at once. A distance is the number of rounds before its vertex is reached."""
    n = len(neighbours)
    step: Array = np.zeros(n * n, bool)
    step.put([u * n + v for u, others in enumerate(neighbours) for v in (u, *others)], True)
    step = step.reshape(n, n)
    found = 1 - np.eye(n, dtype=np.int64)
    reached = step
    last_count = 0
    while (count := int(np.count_nonzero(reached))) < n * n:
        if count == last_count:
            found[~reached] = UNREACHED
            break
        found += ~reached
        reached = reached @ step
        last_count = count
    return found


def _dijkstra(arcs: Lists, lengths: Array, sources: Array, clock: Clock) -> Array:
    n = len(arcs.starts) - 1
    graph = ArcArrays(arcs.starts, arcs.items, lengths, NO_LIMIT)
    found = np.full((len(sources), n), UNREACHED, np.int64)
    steps = len(sources) * (len(lengths) + work.STEPS_PER_HEAP_ENTRY * n)
    each_alone = Lists(np.arange(len(sources) + 1), sources)
    distance_kernels.dijkstra(steps, clock, graph, each_alone, found, DijkstraRoom.for_graph(graph))
    return found


def _by_scaling(network: Network, sources: Array, clock: Clock) -> Array:
    """Search with lengths whose sums overflow a machine word, as those of floats with all their digits do.

    The lengths are written in a large base, and each round takes in one more digit (Gabow, "Scaling algorithms for
    network problems", 1985). Let d be the distances for the digits so far. The *reduced length* of an arc from u to v
    is its length + d(u) - d(v). That changes all paths to a vertex by the same amount, and makes the shortest cost 0.
    With the next digit appended, that path costs less than n * base, which fits a word. An arc whose reduced length
    has reached n is on no shortest path in this round or a later one, so it is kept at n.
    """
    n = network.n
    arcs = network.arcs
    tails = arcs.owners
    digit_bits = NO_LIMIT.bit_length() - 2 - n.bit_length()
    shifts = range(0, int(network.arc_lengths.max()).bit_length(), digit_bits)
    digits = [(network.arc_lengths >> shift & (1 << digit_bits) - 1).astype(np.int64) for shift in reversed(shifts)]

    found = np.empty((len(sources), n), object)
    for row in range(len(sources)):
        clock.check()
        distances = np.zeros(n, object)
        reduced = np.zeros(len(tails), np.int64)
        for digit in digits:
            lengths = (reduced << digit_bits) + digit
            (added,) = _dijkstra(arcs, lengths, sources[row : row + 1], clock)
            reduced = np.clip(lengths + added[tails] - added[arcs.items], 0, n)
            distances = (distances << digit_bits) + added
        distances[added == UNREACHED] = UNREACHED
        found[row] = distances
    return found
