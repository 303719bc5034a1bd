"""All distances, as bit planes.

Plane b of vertex u is the set of t for which bit b of a code for d(u, t) is 1. Equal distances to t have
equal codes, so the separators of u and v are the OR over b of plane[u, b] XOR plane[v, b].
"""

from collections.abc import Iterator
from itertools import chain
from operator import or_, xor

import networkx as nx
import numpy as np

from kmetric_ilp import compiled, limits
from kmetric_ilp.clock import Clock
from kmetric_ilp.model.bits import Array, pack
from kmetric_ilp.network import Network


def distance_planes(network: Network, clock: Clock) -> Array:
    """Return the planes as words, indexed [vertex, bit, word]."""
    n = network.n
    if network.ranks is not None:
        return _planes(_rank(np.array(network.ranks)).T)
    if network.lengths is not None:
        limits.enforce(n, limits.LENGTH_VERTICES, "vertices with edge lengths")
        return _planes(np.concatenate([_rank(rows) for rows in _by_length(network, clock)]).T)
    if n <= 48:
        return _in_one_word(network)
    depth = _depth(network)
    edge_ends = sum(map(len, network.neighbours))
    if depth * (edge_ends + 4 * n) * n // 64 < 600_000_000:
        return _spread(network, 2 * depth + 1, clock)
    return _one_by_one(network, 2 * depth + 1, clock)


def _planes(codes: Array, largest: int | None = None) -> Array:
    bits = int(codes.max(initial=1) if largest is None else largest).bit_length()
    return np.stack([pack(codes & (1 << b) != 0) for b in range(bits)], axis=1)


def _rank(rows: Array) -> Array:
    """Replace each entry by its rank in its own row."""
    ranked = [np.unique(row, return_inverse=True)[1] for row in rows]
    return np.array(ranked, dtype=np.uint16).reshape(len(rows), len(rows) and -1)


def _by_length(network: Network, clock: Clock) -> Iterator[Array]:
    """Yield exact distances from batches of sources. Doubles serve while no sum can pass 2^53."""
    assert network.lengths is not None
    n = network.n
    arcs = [(u, v, w) for u in range(n) for v, w in zip(network.neighbours[u], network.lengths[u])]
    if n > 100 and sum(map(sum, network.lengths)) < 2**53:
        from scipy.sparse import csgraph, csr_array

        tails, heads, lengths = np.array(arcs, dtype=np.int64).reshape(-1, 3).T
        matrix = csr_array((lengths.astype(float), (tails.astype(np.int32), heads.astype(np.int32))), (n, n))
        for start in range(0, n, 100):
            clock.check()
            yield csgraph.dijkstra(matrix, indices=range(start, min(n, start + 100)))
        return
    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from(arcs)
    for source in range(n):
        clock.check()
        found = nx.single_source_dijkstra_path_length(graph, source)
        yield np.array([[found.get(v, -1) for v in range(n)]], dtype=object)


def _in_one_word(network: Network) -> Array:
    """Grow the balls around all vertices, as Python integers. The code is the distance plus 1, or 0."""
    balls = [1 << v for v in range(network.n)]
    planes = [balls]
    for code in range(2, network.n + 1):
        grown = []
        for ball, near in zip(balls, network.neighbours):
            for u in near:
                ball |= balls[u]
            grown.append(ball)
        if grown == balls:
            break
        if code.bit_length() > len(planes):
            planes.append([0] * network.n)
        spheres, balls = list(map(xor, grown, balls)), grown
        planes = [list(map(or_, plane, spheres)) if code >> b & 1 else plane for b, plane in enumerate(planes)]
    return np.ascontiguousarray(np.array(planes, np.uint64).T[:, :, None])


def _depth(network: Network) -> int:
    """Return the greatest distance from a component's first vertex: at least half the diameter."""
    level = {component[0]: 0 for component in network.components}
    for u in chain.from_iterable(network.components):
        for v in network.neighbours[u]:
            level.setdefault(v, level[u] + 1)
    return max(level.values())


def _spread(network: Network, largest: int, clock: Clock) -> Array:
    """Breadth-first search from 64 sources in each word. The code is the distance plus 1, or 0."""
    n = network.n
    order = sorted(range(n), key=lambda v: -len(network.neighbours[v]))
    place = np.argsort(order)
    slots: list[list[int]] = [[] for _ in network.neighbours[order[0]]]
    for v in order:
        for slot, u in zip(slots, network.neighbours[v]):
            slot.append(u)
    gathers = [place[slot] for slot in slots]
    planes = np.zeros((n, largest.bit_length(), (n + 63) // 64), np.uint64)
    highest = 1
    for start in range(0, n, 1024):
        sources = np.arange(start, min(n, start + 1024))
        frontier = pack(np.array(order)[:, None] == sources)
        unseen = ~frontier
        found = np.zeros((planes.shape[1], *frontier.shape), np.uint64)
        code = 1
        while frontier.any():
            clock.check()
            highest = max(highest, code)
            for b in range(code.bit_length()):
                if code >> b & 1:
                    found[b] |= frontier
            reached = np.zeros_like(frontier)
            for gather in gathers:
                reached[: len(gather)] |= frontier.take(gather, axis=0)
            frontier = reached & unseen
            unseen ^= frontier
            code += 1
        planes[order, :, start // 64 : start // 64 + frontier.shape[1]] = found.transpose(1, 0, 2)
    return np.ascontiguousarray(planes[:, : highest.bit_length()])


def _one_by_one(network: Network, largest: int, clock: Clock) -> Array:
    """Compiled breadth-first search, for graphs too deep to spread level by level."""
    kernel = compiled.load("paths", clock)
    n = network.n
    starts = np.cumsum([0, *map(len, network.neighbours)], dtype=np.int32)
    heads = np.fromiter(chain.from_iterable(network.neighbours), np.int32)
    planes = np.zeros((n, largest.bit_length(), (n + 63) // 64), np.uint64)
    for first in range(0, n, 128):
        clock.check()
        codes = np.zeros((min(128, n - first), n), np.uint16)
        kernel.breadth_first(starts, heads, first, codes)
        planes[first : first + 128] = _planes(codes, largest)
    return planes
