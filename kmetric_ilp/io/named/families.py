"""The families of graphs that have names, each declared once."""

from collections.abc import Callable
from math import comb, prod
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.errors import InputError
from kmetric_ilp.io.named import builders, layouts
from kmetric_ilp.io.named.builders import Link, with_hub
from kmetric_ilp.io.named.layouts import CENTRE, Point, ring

_FAR_TOO_LARGE = 999
"""An exponent past this is not worked out."""


class Family(NamedTuple):
    parameters: str
    """Letters for whole numbers, P and RADIUS for real ones; a final SEED may be left out, and ... repeats."""
    example: str
    meaning: str
    build: Callable[..., nx.Graph]
    size: Callable[..., tuple[float, ...]]
    """The fields of a `Size`."""
    least: int = 0
    """Of N or T, or else of every parameter."""
    layout: Callable[..., list[Point] | None] | None = None
    names_vertices: bool = False
    """If not, they are numbered from 1."""


def _fixed(meaning: str, build: Callable[[], nx.Graph], vertices: int, edges: int) -> Family:
    return Family("", "", meaning, build, lambda: (vertices, edges))


def _two_layers(meaning: str, *links: Link) -> Family:
    def layout(n: int) -> list[Point]:
        """Pendant vertices go outside."""
        places = layouts.rings(n, *links)
        return places if any(link[:2] == ("b", "b") for link in links) else places[n:] + places[:n]

    return Family(
        "N", "8", meaning, lambda n: builders.layered(n, *links), lambda n: (2 * n, len(links) * n), 3, layout, True
    )


def _on_spokes(meaning: str, links: list[Link], outer: float, turned: float) -> Family:
    """The hub h is joined to the layer a. The layer b is drawn at that radius and turn."""
    return Family(
        "N", "8", meaning,
        lambda n: with_hub(builders.layered(n, *links), (f"a{i}" for i in range(n))),
        lambda n: (2 * n + 1, 3 * n, n),
        3, lambda n: [*ring(n), *ring(n, outer, turned), CENTRE], True,
    )  # fmt: skip


def _piece(name: str, moves: Callable[[int], list[tuple[int, int]]], edges: Callable[[int], float]) -> Family:
    meaning = f"the {name}'s moves on an N by N board"
    return Family(
        "N", "6", meaning, lambda n: builders.board(n, moves(n)), lambda n: (n * n, edges(n)), 1, layouts.board, True
    )


def _subsets(n: int, r: int, degree: Callable[[], int]) -> tuple[int, int, int]:
    if not 0 < r < n:
        raise InputError("R must be from 1 to N - 1")
    if min(r, n - r) > 30 or n > 10**7:
        return 10**31, 0, 0
    # Writing a subset down costs as much as that many edges.
    return comb(n, r), comb(n, r) * max(degree() // 2, r // 10), degree()


def _multipartite_size(*parts: int) -> tuple[int, int, int]:
    return sum(parts), comb(sum(parts), 2) - sum(comb(part, 2) for part in parts), sum(parts) - min(parts)


def _lattice_size(*sides: int) -> tuple[int, int]:
    return prod(sides), prod(sides) * sum(side > 1 for side in sides)


def _words_size(length: int, letters: int) -> tuple[int, int]:
    if letters < 2:
        raise InputError("Q must be at least 2")
    count = letters ** min(length, _FAR_TOO_LARGE)
    return count, count * length * (letters - 1) // 2


_RIM, _SPOKE, _INNER_RIM = Link("a", "a", 1), Link("a", "b", 0), Link("b", "b", 1)

FAMILIES = {
    "path": Family("N", "10", "N vertices in a row", nx.path_graph, lambda n: (n, n)),
    "cycle": Family("N", "9", "N vertices in a ring", nx.cycle_graph, lambda n: (n, n), 3, ring),
    "wheel": Family(
        "N", "12", "a cycle and a hub, N vertices in all, the hub last",
        lambda n: with_hub(nx.cycle_graph(n - 1), range(n - 1), n - 1), lambda n: (n, 2 * n, n - 1), 4,
    ),
    "fan": Family(
        "N", "10", "a path and a hub, N vertices in all, the hub last",
        lambda n: with_hub(nx.path_graph(n - 1), range(n - 1), n - 1), lambda n: (n, 2 * n, n - 1), 2, layouts.fan,
    ),
    "star": Family(
        "N", "6", "N vertices in all, the centre first", lambda n: nx.star_graph(n - 1), lambda n: (n, n, n - 1), 1
    ),
    "empty": Family("N", "3", "no edges", nx.empty_graph, lambda n: (n, 0)),
    "complete": Family("N", "6", "all edges", nx.complete_graph, lambda n: (n, comb(n, 2))),
    "bipartite": Family(
        "A,B", "3,4", "complete bipartite", nx.complete_bipartite_graph, lambda a, b: (a + b, a * b, max(a, b)), 1
    ),
    "multipartite": Family(
        "A,B,...", "2,3,4", "complete, with parts of these sizes", builders.multipartite, _multipartite_size,
        1, lambda *parts: layouts.groups(parts), True,
    ),
    "circulant": Family(
        "N,S,...", "20,1,2", "a ring in which i is joined to i + S, for each S",
        lambda n, *steps: nx.circulant_graph(n, steps), lambda n, *steps: (n, n * len(steps)), 1, lambda n, *_: ring(n),
    ),
    "prism": _two_layers("two cycles of N, joined by rungs", _RIM, _SPOKE, _INNER_RIM),
    "antiprism": _two_layers("two cycles of N, joined by a zigzag", _RIM, _SPOKE, Link("b", "a", 1), _INNER_RIM),
    "ladder": Family(
        "N", "8", "two paths of N, joined by rungs", builders.ladder, lambda n: (2 * n, 3 * n),
        1, lambda n: layouts.rows(2, n), True,
    ),
    "moebius": Family(
        "N", "8", "a cycle of 2N with its N diameters", lambda n: nx.circulant_graph(2 * n, (1, n)),
        lambda n: (2 * n, 3 * n), 2, lambda n: ring(2 * n),
    ),
    "petersen": Family(
        "N,STEP", "10,3", "generalised Petersen, the outer cycle first; `petersen` alone is 5,2", builders.petersen,
        lambda n=5, step=2: (2 * n, 3 * n), 3, lambda n=5, step=2: layouts.rings(n, _SPOKE),
    ),
    "layered": Family(
        "N,LINK,...", "10,a0-a1,a0-b0,b0-b3", "N vertices for each letter; b0-b3 joins b(i) to b(i+3), modulo N",
        builders.layered, lambda n, *links: (n * len(builders.layers_of(links)), n * len(links)),
        1, layouts.rings, True,
    ),
    "friendship": Family(
        "T", "4", "T triangles on one vertex", lambda t: with_hub(G := builders.layered(t, _SPOKE), list(G)),
        lambda t: (2 * t + 1, 3 * t, 2 * t), 1, lambda t: [*ring(t, 1, -0.22), *ring(t, 1, 0.22), CENTRE], True,
    ),
    "helm": _on_spokes("a wheel of N spokes, with a leaf at each rim vertex", [_RIM, _SPOKE], 1.6, 0),
    "gear": _on_spokes("a wheel of N spokes, with each rim edge subdivided", [_SPOKE, Link("b", "a", 1)], 1.15, 0.5),
    "sunlet": _two_layers("a cycle of N, with a leaf at each vertex", _RIM, _SPOKE),
    "grid": Family(
        "A,B,...", "3,3,4", "a product of paths", lambda *sides: builders.lattice(sides, False), _lattice_size,
        1, layouts.lattice, True,
    ),
    "torus": Family(
        "A,B,...", "4,5", "a product of cycles", lambda *sides: builders.lattice(sides, True), _lattice_size,
        3, None, True,
    ),
    "hypercube": Family("D", "6", "the cube in D dimensions", nx.hypercube_graph, lambda d: _words_size(d, 2), 1),
    "hamming": Family(
        "D,Q", "3,4", "words of D letters from Q that differ in one", builders.hamming, _words_size, 1, None, True
    ),
    "johnson": Family(
        "N,R", "6,2", "R-subsets of N that share all but one", builders.johnson,
        lambda n, r: _subsets(n, r, lambda: r * (n - r)), 1, None, True,
    ),
    "kneser": Family(
        "N,R", "7,3", "R-subsets of N that are disjoint", builders.kneser,
        lambda n, r: _subsets(n, r, lambda: comb(n - r, r)), 1, None, True,
    ),
    "king": _piece("king", lambda n: builders.lines(1), lambda n: 4 * n * n),
    "queen": _piece("queen", builders.lines, lambda n: 5 * n**3 // 3),
    "knight": _piece("knight", lambda n: [(1, 2), (1, -2), (2, 1), (2, -1)], lambda n: 4 * n * n),
    "paley": Family(
        "N", "13", "residues modulo a prime that differ by a square", builders.paley, lambda n: (n, n * n // 4), 5, ring
    ),
    "karate": _fixed("Zachary's karate club", nx.karate_club_graph, 34, 78),
    "dodecahedron": _fixed("20 vertices", nx.dodecahedral_graph, 20, 30),
    "icosahedron": _fixed("12 vertices", nx.icosahedral_graph, 12, 30),
    "heawood": Family("", "", "14 vertices", nx.heawood_graph, lambda: (14, 21), 0, lambda: ring(14)),
    "tree": Family("N,SEED", "30,1", "a uniformly random tree", nx.random_labeled_tree, lambda n: (n, n), 1),
    "gnp": Family(
        "N,P,SEED", "30,0.2,1", "each edge with probability P", nx.fast_gnp_random_graph,
        lambda n, p: (n, comb(n, 2) * min(p, 1)),
    ),
    "regular": Family(
        "N,D,SEED", "30,3,1", "random, with every degree D", lambda n, d, seed: nx.random_regular_graph(d, n, seed),
        lambda n, d: (n, n * d // 2),
    ),
    "scalefree": Family(
        "N,M,SEED", "30,2,1", "preferential attachment of M edges each", nx.barabasi_albert_graph,
        lambda n, m: (n, n * m),
    ),
    "geometric": Family(
        "N,RADIUS,SEED", "30,0.3,1", "random points in a square, joined within the radius", nx.random_geometric_graph,
        lambda n, r: (n, n * n * min(0.5, 1.6 * r * r)),
    ),
}  # fmt: skip
