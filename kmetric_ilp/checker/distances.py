"""The checker's own distances. Any value that no path can have stands for infinity."""

from heapq import heappop, heappush
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kmetric_ilp.network import Network


def distances_from(network: Network, source: int) -> list[int]:
    """Return the distance to every vertex, or -1."""
    if network.ranks is not None:
        return network.ranks[source]
    found = [-1] * network.n
    if network.lengths is None:
        found[source] = 0
        queue = [source]
        for u in queue:
            for v in network.neighbours[u]:
                if found[v] < 0:
                    found[v] = found[u] + 1
                    queue.append(v)
        return found
    heap = [(0, source)]
    while heap:
        distance, u = heappop(heap)
        if found[u] < 0:
            found[u] = distance
            for v, length in zip(network.neighbours[u], network.lengths[u]):
                if found[v] < 0:
                    heappush(heap, (distance + length, v))
    return found


def distance_table(network: Network, sources: list[int]) -> NDArray[Any]:
    """Return integers, as [vertex, source], that are equal exactly where the distances are."""
    longest = sum(map(sum, network.lengths)) if network.lengths else 0
    if len(sources) > 40 and network.ranks is None and longest < 2**61:
        return _relax(network, sources, longest)
    columns = np.empty((len(sources), network.n), dtype=np.int64)
    code: dict[int, int] = {}
    for column, source in zip(columns, sources):
        found = distances_from(network, source)
        column[:] = found if longest < 2**61 else [code.setdefault(d, len(code)) for d in found]
    return np.ascontiguousarray(columns.T)


def _relax(network: Network, sources: list[int], longest: int) -> NDArray[Any]:
    """Bellman-Ford for all sources at once: sweep to and fro until no vertex can be improved."""
    if network.lengths is None:
        roots = [component[0] for component in network.components]
        longest = 2 * max(distances_from(network, roots[0])) if len(roots) == 1 else network.n
    far = longest + 1
    kind = np.min_scalar_type(far + (1 if network.lengths is None else longest))
    table = np.full((network.n, len(sources)), far, dtype=kind)
    table[sources, range(len(sources))] = 0
    order = [v for component in network.components if len(component) > 1 for v in component]
    stale = [True] * network.n
    changed = True
    while changed:
        changed = False
        order.reverse()
        for v in order:
            if not stale[v]:
                continue
            stale[v] = False
            near = network.neighbours[v]
            if network.lengths is None:
                offer = table[near].min(axis=0) + 1
            else:
                offer = (table[near] + np.array(network.lengths[v], dtype=kind)[:, None]).min(axis=0)
            if (offer < table[v]).any():
                np.minimum(table[v], offer, out=table[v])
                changed = True
                for u in near:
                    stale[u] = True
    return table
