"""The independent checker. It works from the definition, with distances of its own."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator
from itertools import combinations
from operator import ne
from typing import TYPE_CHECKING, Any

import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.checker.compare import differing_little
from kmetric_ilp.checker.distances import distance_table, distances_from
from kmetric_ilp.checker.nearby import unsettled_pairs
from kmetric_ilp.network import Network, number_vertices
from kmetric_ilp.problem import Model, parse_count, parse_model
from kmetric_ilp.solution import ShortPair

if TYPE_CHECKING:
    import networkx as nx

_PLAIN_VERTICES = 16


def is_landmark_set(
    G: nx.Graph,
    landmarks: Iterable[Hashable],
    k: int = 1,
    model: str = "AP",
    *,
    edge_length: str | None = None,
    distances: Any = None,
) -> bool:
    """Tell whether k of the landmarks separate every pair (AP), or every pair of non-landmarks (NL).

    >>> import networkx as nx
    >>> [is_landmark_set(nx.path_graph(4), [0, 1], k=2, model=model) for model in ("AP", "NL")]
    [False, True]
    """
    pairs = short_pairs(G, landmarks, k, model, edge_length=edge_length, distances=distances)
    return next(pairs, None) is None


def short_pairs(
    G: nx.Graph,
    landmarks: Iterable[Hashable],
    k: int = 1,
    model: str = "AP",
    *,
    edge_length: str | None = None,
    distances: Any = None,
) -> Iterator[ShortPair]:
    """Yield, once each, the pairs that need k separators among the landmarks and have fewer.

    >>> import networkx as nx
    >>> list(short_pairs(nx.path_graph(3), [1]))
    [ShortPair(u=0, v=2, separators=0)]
    """
    network = number_vertices(G, edge_length, distances)
    chosen = network.indices(landmarks, "landmarks")
    found = shortfalls(network, chosen, parse_count(k, "k"), parse_model(model))
    return (ShortPair(network.labels[u], network.labels[v], count) for u, v, count in found)


def shortfalls(network: Network, landmarks: Collection[int], k: int, model: Model) -> Iterator[tuple[int, int, int]]:
    """Yield (u, v, separators) for every pair that falls short."""
    chosen = sorted(landmarks)
    exempt = set(chosen) if model is Model.NL else set()
    subjects = [v for v in range(network.n) if v not in exempt]
    if len(subjects) < 2:
        return
    if network.n <= _PLAIN_VERTICES:
        views = list(zip(*(distances_from(network, t) for t in chosen))) or [()] * network.n
        counts = ((u, v, sum(map(ne, views[u], views[v]))) for u, v in combinations(subjects, 2))
        yield from (pair for pair in counts if pair[2] < k)
        return
    cells = network.n * len(chosen)
    # Where one vertex is next to half of all, the adjacent landmarks tell nearly the whole story.
    screen = cells > 20_000_000 or (cells > 300_000 and 2 * max(map(len, network.neighbours)) >= network.n)
    most = 50 if cells <= limits.CHECKER_CELLS else 1_000_000
    suspects = unsettled_pairs(network, chosen, subjects, k, most) if screen else None
    if suspects is not None:
        counts = ((u, v, count_separators(network, u, v, chosen)) for u, v in suspects)
        yield from (pair for pair in counts if pair[2] < k)
        return
    limits.enforce(min(cells, network.n * len(subjects)), limits.CHECKER_CELLS, "distances to check")
    if len(subjects) < len(chosen):
        table = np.ascontiguousarray(distance_table(network, subjects)[chosen].T)
    else:
        table = distance_table(network, chosen)[subjects if exempt else slice(None)]
    yield from ((subjects[i], subjects[j], count) for i, j, count in differing_little(table, k))


def count_separators(network: Network, u: int, v: int, among: Iterable[int]) -> int:
    """Count the vertices of `among` that separate u and v."""
    from_u, from_v = distances_from(network, u), distances_from(network, v)
    return sum(from_u[t] != from_v[t] for t in among)


def expected_seconds(network: Network) -> float:
    """Return roughly how long the check of a large set takes."""
    return network.n * (network.n + sum(map(len, network.neighbours))) * 1.5e-9
