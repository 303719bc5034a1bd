"""The operations on named graphs, such as `cartesian(G,H)`. An entry of `OPERATIONS` is all that one needs.

networkx does most of the building. This module adds an estimate of each result's size, and names for its vertices:
`(u,v)` for a pair, `u-v` for an edge, and a prime where a new name would clash with an old one.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from math import comb

import networkx as nx

from kmetric_ilp.families.graph_sizes import GraphSize
from kmetric_ilp.families.vertex_names import as_tuple, renamed

_SAMPLED_VERTICES = 20
"""The size of a graph's power is estimated from the degrees of about this many of its vertices."""


@dataclass(frozen=True, kw_only=True)
class Operation:
    """One operation. Its functions take its operands in order."""

    parameters: str
    """G and H are graphs, and a final R is a positive whole number."""
    example: str
    meaning: str
    build: Callable[..., nx.Graph]
    size: Callable[..., GraphSize]
    """The result's size from the operands' sizes, before those are built."""
    closer_size: Callable[..., GraphSize] | None = None
    """The result's size from the operands themselves, where their sizes do not settle it."""

    def size_of(self, *operands: nx.Graph | int) -> GraphSize:
        """Estimate the result's size from operands that have been built."""
        if self.closer_size is not None:
            return self.closer_size(*operands)
        return self.size(*(G if isinstance(G, int) else GraphSize(len(G), G.number_of_edges()) for G in operands))


def _product(meaning: str, build: Callable[..., nx.Graph], edges: Callable[[GraphSize, GraphSize], float]) -> Operation:
    """An operation whose vertices are the pairs of a vertex of G and a vertex of H."""
    return Operation(
        parameters="G,H",
        example="cycle:5,path:3",
        meaning=meaning,
        build=lambda G, H: renamed(build(G, H), as_tuple),
        size=lambda G, H: GraphSize(G.vertices * H.vertices, edges(G, H), max(G.degree, H.degree)),
    )


def _cartesian_edges(G: GraphSize, H: GraphSize) -> float:
    return G.edges * H.vertices + G.vertices * H.edges


def _tensor_edges(G: GraphSize, H: GraphSize) -> float:
    return 2 * G.edges * H.edges


def _primes_to_avoid(G: nx.Graph, new_names: Iterable[str]) -> str:
    """Return as many primes as it takes to keep new names apart from a graph's."""
    names = list(new_names)
    primes = ""
    while any(name + primes in G for name in names):
        primes += "'"
    return primes


def _edge_name(u: str, v: str) -> str:
    return "-".join(f"({end})" if "-" in end else end for end in (u, v))


def _corona(G: nx.Graph, H: nx.Graph) -> nx.Graph:
    """G's vertices keep their names. In the copy of H that belongs to u, the vertex v is (u,v)."""
    primes = _primes_to_avoid(G, (as_tuple((u, v)) for u in G for v in H))
    return renamed(nx.corona_product(G, H), lambda v: v if isinstance(v, str) else as_tuple(v) + primes)


def _corona_size(G: GraphSize, H: GraphSize) -> GraphSize:
    edges = G.edges + G.vertices * (H.edges + H.vertices)
    return GraphSize(G.vertices * (1 + H.vertices), edges, degree=G.degree + H.vertices)


def _join(G: nx.Graph, H: nx.Graph) -> nx.Graph:
    primes = _primes_to_avoid(G, H)
    return nx.full_join(G, renamed(H, lambda v: v + primes))


def _join_size(G: GraphSize, H: GraphSize) -> GraphSize:
    edges = G.edges + H.edges + G.vertices * H.vertices
    return GraphSize(G.vertices + H.vertices, edges, degree=max(G.vertices, H.vertices))


def _line(G: nx.Graph) -> nx.Graph:
    """networkx passes the edges through a set, whose order is the same in every process only for numbers."""
    names = list(G)
    L = nx.line_graph(nx.convert_node_labels_to_integers(G))
    return renamed(L, lambda edge: _edge_name(*(names[end] for end in edge)), order=sorted(L))


def _line_size(G: GraphSize) -> GraphSize:
    """A vertex of degree d gives d(d-1)/2 edges. Their sum is the least when all degrees are equal."""
    at_one_vertex = comb(int(G.degree), 2)
    with_equal_degrees = 2 * G.edges**2 / max(1, G.vertices) - G.edges
    return GraphSize(G.edges, max(at_one_vertex, with_equal_degrees), degree=max(0, G.degree - 1))


def _exact_line_size(G: nx.Graph) -> GraphSize:
    return GraphSize(G.number_of_edges(), sum(comb(degree, 2) for _, degree in G.degree))


def _subdivision(G: nx.Graph) -> nx.Graph:
    primes = _primes_to_avoid(G, (_edge_name(u, v) for u, v in G.edges))
    S = nx.empty_graph(G.nodes)
    S.add_edges_from((end, _edge_name(u, v) + primes) for u, v in G.edges for end in (u, v))
    return S


def _power_size(G: GraphSize, r: int) -> GraphSize:
    """A path's power has about r times its edges. From r = 2 on, a vertex's neighbours are all joined."""
    edges = G.edges * r
    if r > 1:
        edges = max(edges, comb(int(G.degree), 2))
    return GraphSize(G.vertices, min(edges, comb(int(G.vertices), 2)), G.degree)


def _sampled_power_size(G: nx.Graph, r: int) -> GraphSize:
    sample = islice(G, 0, None, 1 + len(G) // _SAMPLED_VERTICES)
    degrees = [len(nx.single_source_shortest_path_length(G, v, r)) - 1 for v in sample]
    mean_degree = sum(degrees) / max(1, len(degrees))
    return GraphSize(len(G), len(G) * mean_degree / 2)


OPERATIONS = {
    "cartesian": _product(
        "pairs, adjacent in one place and equal in the other", nx.cartesian_product, _cartesian_edges
    ),
    "strong": _product(
        "pairs, adjacent or equal in both places",
        nx.strong_product,
        lambda G, H: _cartesian_edges(G, H) + _tensor_edges(G, H),
    ),
    "tensor": _product("pairs, adjacent in both places", nx.tensor_product, _tensor_edges),
    "lexicographic": _product(
        "a copy of H in place of each vertex of G",
        nx.lexicographic_product,
        lambda G, H: G.edges * H.vertices**2 + G.vertices * H.edges,
    ),
    "corona": Operation(
        parameters="G,H",
        example="cycle:5,path:2",
        meaning="each vertex of G joined to its own copy of H",
        build=_corona,
        size=_corona_size,
    ),
    "join": Operation(
        parameters="G,H",
        example="cycle:5,empty:2",
        meaning="all of G joined to all of H, whose names get a prime if need be",
        build=_join,
        size=_join_size,
    ),
    "line": Operation(
        parameters="G",
        example="wheel:6",
        meaning="the edges, adjacent when they share an end",
        build=_line,
        size=_line_size,
        closer_size=_exact_line_size,
    ),
    "complement": Operation(
        parameters="G",
        example="cycle:7",
        meaning="the edges that G lacks",
        build=nx.complement,
        size=lambda G: GraphSize(G.vertices, max(0, comb(int(G.vertices), 2) - G.edges)),
    ),
    "subdivision": Operation(
        parameters="G",
        example="complete:4",
        meaning="a new vertex on each edge",
        build=_subdivision,
        size=lambda G: GraphSize(G.vertices + G.edges, 2 * G.edges, G.degree),
    ),
    "power": Operation(
        parameters="G,R",
        example="cycle:12,2",
        meaning="vertices within distance R, joined",
        build=nx.power,
        size=_power_size,
        closer_size=_sampled_power_size,
    ),
}
