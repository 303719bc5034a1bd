"""The families that networkx has no generator for, or none with names that a paper could print."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import combinations, product
from string import ascii_lowercase
from typing import Any, NamedTuple

import networkx as nx

from kmetric_ilp.errors import InputError

_LONGEST_NAME = 80
"""Nested operations can double the length of names at each level. Past this, the vertices are numbered instead."""


class Size(NamedTuple):
    """About; known before anything is built."""

    vertices: float
    edges: float
    degree: float = 0
    """Some vertex has at least this many neighbours."""


class Link(NamedTuple):
    """Vertex i of one layer is joined to vertex i + step of another."""

    first: str
    second: str
    step: int


def spelled(plain: nx.Graph, numbered: bool) -> nx.Graph:
    """Return the simple graph with strings for vertices: their own names, or numbers from 1."""
    numbered = numbered or any(len(v) > _LONGEST_NAME for v in plain)
    names = {v: str(i) if numbered else v for i, v in enumerate(plain, 1)}
    G = renamed(plain, names.__getitem__)
    # Its cached views refer back to it, so it would outlive this call.
    plain.clear()
    return G


def renamed(G: nx.Graph, name: Callable[[Any], str], order: Iterable[Hashable] | None = None) -> nx.Graph:
    """Return a copy without loops, in which the vertices have new names and may have another order."""
    names = {v: name(v) for v in (G if order is None else order)}
    H = nx.Graph()
    H.add_nodes_from(names.values())
    H.add_edges_from((names[u], names[v]) for u, v in G.edges if u != v)
    return H


def as_tuple(parts: Iterable[object]) -> str:
    return f"({','.join(map(str, parts))})"


def _as_set(members: Iterable[int]) -> str:
    return "{" + ",".join(str(member + 1) for member in sorted(members)) + "}"


def _by_neighbours(vertices: Iterable[Any], near: Callable[[Any], Iterable[Any]]) -> nx.Graph:
    G = nx.Graph()
    G.add_nodes_from(vertices)
    G.add_edges_from([(u, v) for u in G for v in near(u) if v in G and u < v])
    return G


def with_hub(G: nx.Graph, spokes: Iterable[Hashable], hub: Hashable = "h") -> nx.Graph:
    """The hub comes last, as in the paper."""
    G.add_edges_from([(v, hub) for v in spokes])
    return G


def layers_of(links: Sequence[Link]) -> list[str]:
    return sorted({letter for link in links for letter in link[:2]})


def layered(n: int, *links: Link) -> nx.Graph:
    G = nx.empty_graph(f"{letter}{i}" for letter in layers_of(links) for i in range(n))
    G.add_edges_from((f"{a}{i}", f"{b}{(i + step) % n}") for a, b, step in links for i in range(n))
    return G


def petersen(n: int = 5, step: int = 2) -> nx.Graph:
    G = nx.empty_graph(2 * n)
    for v in range(n):
        G.add_edges_from([(v, (v + 1) % n), (v, n + v), (n + v, n + (v + step) % n)])
    return G


def paley(q: int) -> nx.Graph:
    if q % 4 != 1 or any(q % d == 0 for d in range(2, q)):
        raise InputError("N must be a prime that leaves 1 when divided by 4")
    return nx.circulant_graph(q, {x * x % q for x in range(1, q)})


def ladder(n: int) -> nx.Graph:
    return renamed(nx.ladder_graph(n), lambda v: f"{'ab'[v // n]}{v % n}", range(2 * n))


def multipartite(*parts: int) -> nx.Graph:
    letters = len(parts) <= len(ascii_lowercase)
    places = [(part, i) for part, size in enumerate(parts) for i in range(size)]
    names = [f"{ascii_lowercase[part]}{i}" if letters else as_tuple((part, i)) for part, i in places]
    return renamed(nx.complete_multipartite_graph(*parts), names.__getitem__)


def lattice(sides: Sequence[int], periodic: bool) -> nx.Graph:
    """With two sides the vertices are numbered row by row, and beyond that they have coordinates."""
    if len(sides) == 2:
        return spelled(nx.grid_2d_graph(*sides, periodic), numbered=True)

    def onward(point: tuple[int, ...]) -> Iterable[tuple[int, ...]]:
        for axis, (x, side) in enumerate(zip(point, sides)):
            yield (*point[:axis], side if periodic and x == 1 else x, *point[axis + 1 :])
            yield (*point[:axis], x + 1, *point[axis + 1 :])

    return renamed(_by_neighbours(product(*(range(1, side + 1) for side in sides)), onward), as_tuple)


def hamming(length: int, letters: int) -> nx.Graph:
    def changed(word: tuple[int, ...]) -> Iterable[tuple[int, ...]]:
        return ((*word[:i], x, *word[i + 1 :]) for i in range(length) for x in range(word[i] + 1, letters))

    G = _by_neighbours(product(range(letters), repeat=length), changed)
    return renamed(G, (lambda word: "".join(map(str, word))) if letters <= 10 else as_tuple)


def johnson(n: int, r: int) -> nx.Graph:
    def exchanged(subset: tuple[int, ...]) -> Iterable[tuple[int, ...]]:
        others = set(range(n)).difference(subset)
        return (tuple(sorted({*subset, new} - {old})) for old in subset for new in others)

    return renamed(_by_neighbours(combinations(range(n), r), exchanged), _as_set)


def kneser(n: int, r: int) -> nx.Graph:
    return renamed(nx.kneser_graph(n, r), _as_set, combinations(range(n), r))


def board(n: int, moves: Sequence[tuple[int, int]]) -> nx.Graph:
    """Squares are named as in chess, as far as the letters go."""
    G = _by_neighbours(product(range(n), repeat=2), lambda at: ((at[0] + dx, at[1] + dy) for dx, dy in moves))
    lettered = n <= len(ascii_lowercase)
    return renamed(G, lambda at: f"{ascii_lowercase[at[0]]}{at[1] + 1}" if lettered else as_tuple(x + 1 for x in at))


def lines(reach: int) -> list[tuple[int, int]]:
    """Return the moves along ranks, files and diagonals, one way each."""
    return [(d * dx, d * dy) for dx, dy in ((0, 1), (1, -1), (1, 0), (1, 1)) for d in range(1, reach + 1)]
