"""The operations on named graphs, such as `cartesian(G,H)`. An entry of `OPERATIONS` is all that one needs.

networkx does most of the building. This module adds an estimate of each result's size, and names for its vertices:
`(u,v)` for a pair, `u-v` for an edge, and a prime where a new name would clash with an old one.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice, product
from math import comb
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.families.graph_sizes import GraphSize
from kmetric_ilp.families.vertex_names import as_tuple, renamed

_SAMPLED_VERTICES = 20
"""The size of a graph's power is estimated from the degrees of about this many of its vertices."""

Origin = tuple[tuple[int, str], ...]
"""What a vertex of a result is made of: one or two vertices, each with the place of its graph among the operands."""


class Locality(NamedTuple):
    """Declares that an operation turns a family in layers into another one. A proof for all n relies on it.

    The result has a vertex for each origin of a certain form, such as an edge, or a vertex of G with one of H. Whether
    two of them are joined depends only on the paths of at most `radius` edges between their parts in the growing
    operand. Without such a path, two that both have a part there are not joined.
    """

    growing_operands: tuple[int, ...]
    """The places of the operands of which any one may grow with n."""
    radius: Callable[..., int] = lambda *operands: 1
    """Takes the operands, and looks only at the numbers among them. The paths include the edges that are origins."""
    takes_hubs: bool = True
    """False if a path through a hub would count, since that can join any two columns."""


@dataclass(frozen=True, kw_only=True)
class Operation:
    """One operation. Its functions take its operands in order."""

    parameters: str
    """G and H are graphs, and a final R is a positive whole number."""
    example: str
    meaning: str
    build: Callable[..., nx.Graph]
    origins: Callable[..., list[Origin]]
    """What the result's vertices are made of, in their order."""
    locality: Locality | None
    size: Callable[..., GraphSize]
    """The result's size from the operands' sizes, before those are built."""
    closer_size: Callable[..., GraphSize] | None = None
    """The result's size from the operands themselves, where their sizes do not settle it."""

    def size_of(self, *operands: nx.Graph | int) -> GraphSize:
        """Estimate the result's size from operands that have been built."""
        if self.closer_size is not None:
            return self.closer_size(*operands)
        return self.size(*(G if isinstance(G, int) else GraphSize(len(G), G.number_of_edges()) for G in operands))


_EITHER_OPERAND = Locality(growing_operands=(0, 1))
_FIRST_OPERAND = Locality(growing_operands=(0,))


def _vertices_of(G: nx.Graph, place: int = 0) -> list[Origin]:
    return [((place, v),) for v in G]


def _pairs_of(G: nx.Graph, H: nx.Graph) -> list[Origin]:
    return [((0, u), (1, v)) for u, v in product(G, H)]


def _edges_of(G: nx.Graph) -> list[Origin]:
    return [((0, u), (0, v)) for u, v in G.edges]


def _sorted_edges_of(G: nx.Graph) -> list[Origin]:
    rank = {v: number for number, v in enumerate(G)}
    return sorted(_edges_of(G), key=lambda origin: sorted(rank[v] for _, v in origin))


def _product(
    meaning: str,
    build: Callable[..., nx.Graph],
    edges: Callable[[GraphSize, GraphSize], float],
    locality: Locality = _EITHER_OPERAND,
) -> Operation:
    """An operation whose vertices are the pairs of a vertex of G and a vertex of H."""
    return Operation(
        parameters="G,H",
        example="cycle:5,path:3",
        meaning=meaning,
        build=lambda G, H: renamed(build(G, H), as_tuple),
        origins=_pairs_of,
        locality=locality,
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
        _FIRST_OPERAND,
    ),
    "corona": Operation(
        parameters="G,H",
        example="cycle:5,path:2",
        meaning="each vertex of G joined to its own copy of H",
        build=_corona,
        origins=lambda G, H: _vertices_of(G) + _pairs_of(G, H),
        locality=_EITHER_OPERAND,
        size=_corona_size,
    ),
    "join": Operation(
        parameters="G,H",
        example="cycle:5,empty:2",
        meaning="all of G joined to all of H, whose names get a prime if need be",
        build=_join,
        origins=lambda G, H: _vertices_of(G) + _vertices_of(H, place=1),
        locality=_EITHER_OPERAND,
        size=_join_size,
    ),
    "line": Operation(
        parameters="G",
        example="wheel:6",
        meaning="the edges, adjacent when they share an end",
        build=_line,
        origins=_sorted_edges_of,
        locality=Locality(growing_operands=(0,), radius=lambda G: 2, takes_hubs=False),
        size=_line_size,
        closer_size=_exact_line_size,
    ),
    "complement": Operation(
        parameters="G",
        example="cycle:7",
        meaning="the edges that G lacks",
        build=nx.complement,
        origins=_vertices_of,
        locality=None,
        size=lambda G: GraphSize(G.vertices, max(0, comb(int(G.vertices), 2) - G.edges)),
    ),
    "subdivision": Operation(
        parameters="G",
        example="complete:4",
        meaning="a new vertex on each edge",
        build=_subdivision,
        origins=lambda G: _vertices_of(G) + _edges_of(G),
        locality=_FIRST_OPERAND,
        size=lambda G: GraphSize(G.vertices + G.edges, 2 * G.edges, G.degree),
    ),
    "power": Operation(
        parameters="G,R",
        example="cycle:12,2",
        meaning="vertices within distance R, joined",
        build=nx.power,
        origins=lambda G, r: _vertices_of(G),
        locality=Locality(growing_operands=(0,), radius=lambda G, r: r, takes_hubs=False),
        size=_power_size,
        closer_size=_sampled_power_size,
    ),
}
