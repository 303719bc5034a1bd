"""The operations on named graphs, each with the size of its result and names for the result's vertices."""

from collections.abc import Callable, Iterable
from itertools import islice
from math import comb
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.io.named.builders import Size, as_tuple, renamed

_SAMPLED_BALLS = 20


class Operation(NamedTuple):
    parameters: str
    example: str
    meaning: str
    build: Callable[..., nx.Graph]
    size: Callable[..., Size]
    """From the operands' sizes."""
    closer_size: Callable[..., Size] | None = None
    """From the operands themselves, where their sizes do not settle it."""

    def size_of(self, *operands: nx.Graph | int) -> Size:
        if self.closer_size is not None:
            return self.closer_size(*operands)
        return self.size(*(G if isinstance(G, int) else Size(len(G), G.number_of_edges()) for G in operands))


def _product(meaning: str, build: Callable[..., nx.Graph], edges: Callable[[Size, Size], float]) -> Operation:
    def size(G: Size, H: Size) -> Size:
        return Size(G.vertices * H.vertices, edges(G, H), max(G.degree, H.degree))

    def named(G: nx.Graph, H: nx.Graph) -> nx.Graph:
        return renamed(build(G, H), as_tuple)

    return Operation("G,H", "cycle:5,path:3", meaning, named, size)


def _cartesian_edges(G: Size, H: Size) -> float:
    return G.edges * H.vertices + G.vertices * H.edges


def _primes(new: Iterable[str], G: nx.Graph) -> str:
    """Return as many primes as it takes to keep new names apart from a graph's."""
    names, primes = list(new), ""
    while any(name + primes in G for name in names):
        primes += "'"
    return primes


def _edge_name(edge: tuple[str, str]) -> str:
    return "-".join(f"({end})" if "-" in end else end for end in edge)


def _join(G: nx.Graph, H: nx.Graph) -> nx.Graph:
    primes = _primes(H, G)
    return nx.full_join(G, renamed(H, lambda v: v + primes))


def _corona(G: nx.Graph, H: nx.Graph) -> nx.Graph:
    primes = _primes((as_tuple((u, v)) for u in G for v in H), G)
    return renamed(nx.corona_product(G, H), lambda v: v if isinstance(v, str) else as_tuple(v) + primes)


def _line(G: nx.Graph) -> nx.Graph:
    """networkx passes the edges through a set, whose order is the same in every process only for numbers."""
    names, L = list(G), nx.line_graph(nx.convert_node_labels_to_integers(G))
    return renamed(L, lambda edge: _edge_name((names[edge[0]], names[edge[1]])), sorted(L))


def _subdivision(G: nx.Graph) -> nx.Graph:
    primes, S = _primes(map(_edge_name, G.edges), G), nx.empty_graph(G.nodes)
    S.add_edges_from((end, _edge_name(edge) + primes) for edge in G.edges for end in edge)
    return S


def _line_size(G: Size) -> Size:
    """The edges are the fewest when all degrees are equal."""
    edges = max(comb(int(G.degree), 2), 2 * G.edges**2 / max(1, G.vertices) - G.edges)
    return Size(G.edges, edges, max(0, G.degree - 1))


def _power_size(G: Size, r: int) -> Size:
    edges = min(comb(int(G.vertices), 2), max(G.edges * r, comb(int(G.degree), 2) * (r > 1)))
    return Size(G.vertices, edges, G.degree)


def _sampled_power_size(G: nx.Graph, r: int) -> Size:
    sample = islice(G, 0, None, 1 + len(G) // _SAMPLED_BALLS)
    degrees = [len(nx.single_source_shortest_path_length(G, v, r)) - 1 for v in sample]
    return Size(len(G), len(G) * sum(degrees) / max(1, 2 * len(degrees)))


OPERATIONS = {
    "cartesian": _product(
        "pairs, adjacent in one place and equal in the other", nx.cartesian_product, _cartesian_edges
    ),
    "strong": _product(
        "pairs, adjacent or equal in both places",
        nx.strong_product,
        lambda G, H: _cartesian_edges(G, H) + 2 * G.edges * H.edges,
    ),
    "tensor": _product("pairs, adjacent in both places", nx.tensor_product, lambda G, H: 2 * G.edges * H.edges),
    "lexicographic": _product(
        "a copy of H in place of each vertex of G",
        nx.lexicographic_product,
        lambda G, H: G.edges * H.vertices**2 + G.vertices * H.edges,
    ),
    "corona": Operation(
        "G,H",
        "cycle:5,path:2",
        "each vertex of G joined to its own copy of H",
        _corona,
        lambda G, H: Size(
            G.vertices * (1 + H.vertices), G.edges + G.vertices * (H.edges + H.vertices), G.degree + H.vertices
        ),
    ),
    "join": Operation(
        "G,H",
        "cycle:5,empty:2",
        "all of G joined to all of H, whose names get a prime if need be",
        _join,
        lambda G, H: Size(
            G.vertices + H.vertices, G.edges + H.edges + G.vertices * H.vertices, max(G.vertices, H.vertices)
        ),
    ),
    "line": Operation(
        "G",
        "wheel:6",
        "the edges, adjacent when they share an end",
        _line,
        _line_size,
        lambda G: Size(G.number_of_edges(), sum(comb(degree, 2) for _, degree in G.degree)),
    ),
    "complement": Operation(
        "G",
        "cycle:7",
        "the edges that G lacks",
        nx.complement,
        lambda G: Size(G.vertices, max(0, comb(int(G.vertices), 2) - G.edges)),
    ),
    "subdivision": Operation(
        "G",
        "complete:4",
        "a new vertex on each edge",
        _subdivision,
        lambda G: Size(G.vertices + G.edges, 2 * G.edges, G.degree),
    ),
    "power": Operation(
        "G,R", "cycle:12,2", "vertices within distance R, joined", nx.power, _power_size, _sampled_power_size
    ),
}
