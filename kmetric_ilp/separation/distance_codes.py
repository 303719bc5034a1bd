"""All distances from targets to vertices, as small integer codes.

The distance to an edge is that to its nearer end. Usually it matters only whether two targets lie equally far from a
vertex. So in each vertex's column the distances may be replaced by any codes that are equal exactly where they are, and
those mostly fit a byte. A variant with a rule of its own computes with distances, so its codes are the distances
themselves, in a signed type.

The same table says what each vertex sees of each target where that is no plain distance. In a directed graph it is
the distance from the target. In the doubly variant it is the distance less that of the network's anchor. And for a
table of observations it is the cell. Under a tolerance, `tolerant_codes.py` gives codes that are compared by their
difference.
"""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from kmetric_ilp.errors import InternalError
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.observation_tables import ObservationTable
from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.chunking import chunks
from kmetric_ilp.separation.distance_kernels import UNREACHED
from kmetric_ilp.separation.multi_source import MultiSourceGraph
from kmetric_ilp.separation.multi_source_kernels import GROUPS
from kmetric_ilp.separation.shortest_paths import shortest_paths
from kmetric_ilp.separation.tolerant_codes import TolerantCoding

BIT_PARALLEL_VERTICES = 1000
"""From here on it pays to prepare a graph for searches from 64 vertices at once."""
_BIT_PARALLEL_LEVELS = 64
"""Those searches share their work only where they reach a vertex together, so they need few different distances."""
_LONG_NUMBER_SLOWDOWN = 20
"""Python's own integers take about this many times as long as the machine's."""


class DistanceCodes(NamedTuple):
    """All that the solver knows of the distances."""

    codes: Array
    """Indexed [target, vertex], in the narrowest type of integer that holds them."""
    slack: int = 0
    """A vertex separates two targets if their codes are further apart than this."""
    near: Array | None = None
    """If the network has a radius: packed bits, indexed [t, v], for whether t sees the vertex v within it."""


def distance_codes(network: Network, clock: Clock) -> DistanceCodes:
    """Search from every vertex."""
    coding = TolerantCoding(network) if network.tolerance else None
    if network.observations is not None:
        return _observed_codes(network, network.observations, coding, clock)
    is_plain = network.counts_edges and not network.directed and not network.variant.computes_with_distances
    if network.n >= BIT_PARALLEL_VERTICES and is_plain and coding is None and network.within is None:
        found = _bit_parallel_codes(network, clock)
        if found is not None:
            return DistanceCodes(found)

    vertices = np.arange(network.n, dtype=np.int32)
    cost_per_vertex = network.target_count + len(network.arcs.items)
    if network.arc_lengths.dtype == object:
        cost_per_vertex *= _LONG_NUMBER_SLOWDOWN
    codes = np.empty((network.target_count, network.n), np.uint8 if coding is None else np.int16)
    near = None if network.within is None else np.empty((network.n, (network.n + 7) // 8), np.uint8)
    for chunk in chunks(network.n, cost_per_vertex, clock):
        distances = whole_distances(network, vertices[chunk], clock)
        if near is not None:
            near[chunk] = np.packbits((distances != UNREACHED) & (distances <= _radius(network)), axis=1)
        if coding is None:
            part = _exact_codes(network, distances, clock)
        else:
            part = coding.narrowed(_to_targets(network, coding.of_distances(distances)))
        if not np.can_cast(part.dtype, codes.dtype):
            narrow = codes
            codes = np.empty(codes.shape, np.result_type(part.dtype, codes.dtype))
            codes[:, : chunk.start] = narrow[:, : chunk.start]
            del narrow
        # One part is small enough to be transposed within the processor's cache.
        codes[:, chunk] = part.T
    return DistanceCodes(codes, 0 if coding is None else coding.slack, near)


def _observed_codes(
    network: Network, table: ObservationTable, coding: TolerantCoding | None, clock: Clock
) -> DistanceCodes:
    """Without a tolerance, number the different cells of each column from 0."""
    numbers = network.cell_numbers
    if numbers is not None and coding is not None:
        columns = []
        for values, marks in zip(numbers.values, numbers.marks):
            clock.check()
            columns.append(coding.narrowed(coding.of_cells(values[None], marks[None])).T)
        return DistanceCodes(np.hstack([np.empty((network.target_count, 0), np.int16), *columns]), coding.slack)

    codes = np.empty((network.target_count, network.n), np.min_scalar_type(network.target_count))
    for t, label in enumerate(network.labels):
        clock.check()
        cells = table.columns[label]
        if numbers is not None:
            cells = list(zip(numbers.values[t].tolist(), numbers.marks[t].tolist()))
        code_of = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
        codes[:, t] = [code_of[cell] for cell in cells]
    return DistanceCodes(codes.astype(np.min_scalar_type(int(codes.max(initial=0)))))


def _bit_parallel_codes(network: Network, clock: Clock) -> Array | None:
    """Return the codes by multi-source breadth-first search, or None if there are too many different distances."""
    graph = MultiSourceGraph(network)
    one_end, other_end = graph.new_number[network.targets].T
    codes = np.empty((network.target_count, network.n), np.uint8)
    for first in range(0, network.n, GROUPS):
        clock.check()
        sources = graph.new_number[first : first + GROUPS]
        cells = graph.new_cells()
        levels = graph.mix_distances(sources, cells, clock)
        if levels > _BIT_PARALLEL_LEVELS:
            return None
        # A cell holds 1 plus the distance, or 0 for a far vertex. Subtracting 1 takes those round to 255.
        cells -= 1
        np.minimum(cells, levels, out=cells)
        columns = cells.take(one_end, axis=0)
        if network.variant.edges:
            np.minimum(columns, cells.take(other_end, axis=0), out=columns)
        codes[:, first : first + len(sources)] = columns[:, : len(sources)]
    return codes


def _exact_codes(network: Network, distances: Array, clock: Clock) -> Array:
    """Turn the distances from some vertices into their codes, indexed [source, target]."""
    is_far = distances == UNREACHED
    if network.cap is not None:
        is_far |= distances >= network.cap
    if np.count_nonzero(is_far):
        distances = np.where(is_far, distances.max(axis=1, keepdims=True) + 1, distances)
    codes = _to_targets(network, distances)
    if network.variant.anchored:
        if network.anchor is None:
            raise InternalError("the doubly variant has a table only once its anchor is chosen")
        codes = codes - whole_distances(network, np.array([network.anchor], np.int32), clock)
        codes -= codes.min(axis=1, keepdims=True)
    if network.variant.rule is not None:
        # A signed type that holds -largest - 1 holds +largest too, and so every difference of two distances.
        return codes.astype(np.min_scalar_type(-int(codes.max(initial=0)) - 1))
    if not network.counts_edges:
        ranks = [np.unique(row, return_inverse=True)[1] for row in codes]
        codes = np.array(ranks).reshape(codes.shape)
    return codes.astype(np.min_scalar_type(int(codes.max(initial=0))))


def _to_targets(network: Network, to_vertices: Array) -> Array:
    """The distance to an edge is that to its nearer end."""
    if not network.variant.edges:
        return to_vertices
    one_end, other_end = network.targets.T
    nearer: Array = np.minimum(to_vertices[:, one_end], to_vertices[:, other_end])
    return nearer


def _subtracts_distances(network: Network) -> bool:
    return bool(network.tolerance) or network.variant.computes_with_distances


def whole_distances(network: Network, sources: Array, clock: Clock) -> Array:
    """Return whole distances as [source, vertex], with `UNREACHED` for infinity; or a matrix's ranks, if those do."""
    if network.matrix is None:
        return shortest_paths(network, sources, clock)
    ranks: Array = network.matrix.ranks[sources]
    return network.matrix.whole_levels.multiples[ranks] if _subtracts_distances(network) else ranks


def _radius(network: Network) -> int:
    """Return the largest number from `whole_distances` that is within the network's radius."""
    assert network.within is not None
    if network.matrix is None:
        return int(network.within // network.length_unit)
    if _subtracts_distances(network):
        return int(network.within // network.matrix.whole_levels.unit)
    return bisect_right(network.matrix.levels, network.within) - 1
