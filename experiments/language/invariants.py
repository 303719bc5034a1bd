"""The invariants that an expression may name. Each is a function of a simple, undirected graph of igraph."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx


def _diameter(graph: Any) -> float:
    if graph.vcount() <= 1:
        return 0
    return int(graph.diameter()) if graph.is_connected() else math.inf


def _girth(graph: Any) -> float:
    length = graph.girth()
    return int(length) if 0 < length < math.inf else math.inf


INVARIANTS: dict[str, Callable[[Any], float]] = {
    "vertices": lambda graph: graph.vcount(),
    "edges": lambda graph: graph.ecount(),
    "diameter": _diameter,
    "girth": _girth,
    "leaves": lambda graph: graph.degree().count(1),
    "min_degree": lambda graph: min(graph.degree(), default=0),
    "max_degree": lambda graph: max(graph.degree(), default=0),
}


def invariants_of(G: nx.Graph, names: Iterable[str]) -> dict[str, float]:
    """Return some invariants of a graph. Loops and repeated edges do not count, since they change no distance.

    >>> invariants_of(nx.path_graph(4), ["diameter", "girth", "leaves"])
    {'diameter': 3, 'girth': inf, 'leaves': 2}
    """
    import igraph

    number_of = {vertex: number for number, vertex in enumerate(G)}
    graph = igraph.Graph(len(G), [(number_of[u], number_of[v]) for u, v in G.edges()])
    graph.simplify()
    return {name: INVARIANTS[name](graph) for name in names}
