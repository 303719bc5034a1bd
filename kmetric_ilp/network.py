"""A graph or a distance matrix with its vertices numbered: what every later stage reads."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.memory import without_collection
from kmetric_ilp.rationals import Exact, exact, integers


@dataclass(frozen=True)
class Network:
    """Vertices 0 to n-1 with their labels, and what the distances come from."""

    labels: list[Hashable]
    neighbours: list[list[int]]
    lengths: list[list[int]] | None = None
    """Positive integers beside `neighbours`; None when distances count edges."""
    ranks: list[list[int]] | None = None
    """A user's matrix, each distance replaced by its rank. It overrides the edges."""

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def counts_edges(self) -> bool:
        return self.lengths is None and self.ranks is None

    @cached_property
    def components(self) -> list[list[int]]:
        """The vertices of each component, in breadth-first order."""
        seen = [False] * self.n
        found = []
        for root in range(self.n):
            if not seen[root]:
                seen[root] = True
                order = [root]
                for u in order:
                    for v in self.neighbours[u]:
                        if not seen[v]:
                            seen[v] = True
                            order.append(v)
                found.append(order)
        return found

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: v for v, label in enumerate(self.labels)}

    def indices(self, labels: Iterable[Hashable], role: str) -> frozenset[int]:
        """Return the numbers of labelled vertices; `role` names them in an error."""
        if isinstance(labels, str) or not isinstance(labels, Iterable):
            raise InputError(f"{role} must be a collection of vertices, not {excerpt(labels)}")
        found = set()
        for label in labels:
            try:
                found.add(self._index[label])
            except (KeyError, TypeError):
                raise InputError(f"{role}: {excerpt(label)} is not a vertex of the graph") from None
        return frozenset(found)


def number_vertices(G: nx.Graph, edge_length: str | None = None, distances: Any = None) -> Network:
    """Number a networkx graph. Loops change no distance, and of parallel edges the shortest counts."""
    if not isinstance(G, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(G).__name__}")
    if G.is_directed():
        raise InputError("directed graphs are not supported; pass G.to_undirected()")
    if edge_length is not None and distances is not None:
        raise InputError("give edge_length or distances, not both")
    labels = list(G)
    index = {label: v for v, label in enumerate(labels)}
    adjacent = dict(G.adjacency())
    with without_collection():
        neighbours = [[v for v in map(index.__getitem__, adjacent[a]) if v != u] for u, a in enumerate(labels)]
    if distances is not None:
        limits.enforce(len(labels), limits.LENGTH_VERTICES, "vertices in a distance matrix")
        return Network(labels, neighbours, ranks=_ranks(labels, distances))
    if edge_length is None:
        return Network(labels, neighbours)
    given = [_length(G, a, labels[v], edge_length) for a, near in zip(labels, neighbours) for v in near]
    scaled = iter(integers(given)[0])
    return Network(labels, neighbours, lengths=[[next(scaled) for _ in near] for near in neighbours])


def _length(G: nx.Graph, a: Hashable, b: Hashable, attribute: str) -> Exact:
    parallel = G[a][b].values() if G.is_multigraph() else [G[a][b]]
    try:
        if length := min(exact(data.get(attribute)) for data in parallel):
            return length
        raise InputError("is zero, but lengths must be positive")
    except InputError as error:
        raise InputError(f"edge {excerpt(a)} - {excerpt(b)}: length ({attribute}) {error}") from None


def _ranks(labels: Sequence[Hashable], distances: Any) -> list[list[int]]:
    """Check that a matrix is symmetric and zero exactly on its diagonal, and rank its entries."""
    if hasattr(distances, "to_dict"):
        distances = distances.to_dict()
    n = len(labels)
    try:
        if isinstance(distances, Mapping):
            rows = [[distances[a].get(b, 0 if a == b else math.inf) for b in labels] for a in labels]
        else:
            rows = [list(row) for row in distances]
    except (KeyError, TypeError, AttributeError):
        rows = []
    if len(rows) != n or any(len(row) != n for row in rows):
        raise InputError(f"distances must be a {n} by {n} matrix, or map every vertex to a mapping")
    values = [[_distance(a, b, entry) for b, entry in zip(labels, row)] for a, row in zip(labels, rows)]
    for u, (row, column) in enumerate(zip(values, zip(*values))):
        if tuple(row) != column or row[u] != 0 or row.count(0) != 1:
            raise InputError(f"distances from {excerpt(labels[u])} must equal those to it, and be zero to itself alone")
    rank = {value: i for i, value in enumerate(sorted({value for row in values for value in row}))}
    return [[rank[value] for value in row] for row in values]


def _distance(a: Hashable, b: Hashable, entry: object) -> Exact | float:
    try:
        return math.inf if entry == math.inf else exact(entry)
    except InputError as error:
        raise InputError(f"from {excerpt(a)} to {excerpt(b)}: distance {error}") from None
