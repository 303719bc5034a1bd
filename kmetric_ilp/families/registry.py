"""The families of graphs that have names. An entry of `FAMILIES` is all that a family needs.

Parsing a name, checking its size, drawing it and `kmetric graphs` are all derived from that entry.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb

import networkx as nx

from kmetric_ilp.families import generators, geometries, graph_sizes, usual_pictures
from kmetric_ilp.families.generators import BISHOP_DIRECTIONS, KNIGHT_MOVES, QUEEN_DIRECTIONS, Move, slides
from kmetric_ilp.families.graph_sizes import GraphSize
from kmetric_ilp.families.layered_graphs import HubLink, LayeredGraph, Layering, LayerLink
from kmetric_ilp.families.usual_pictures import CENTRE, Point, ring


@dataclass(frozen=True, kw_only=True)
class NamedFamily:
    """One family. Its functions all take the values of its parameters."""

    parameters: str
    """Their names, between commas. P and RADIUS are real numbers, LINK is `a0-b1` or `h-a0`, and others are whole.

    A final SEED may be left out, and only `build` gets it, as `seed`. A final `...` repeats the parameter before it.
    """
    example: str
    meaning: str
    build: Callable[..., nx.Graph]
    size: Callable[..., GraphSize]
    least: int = 0
    """The least value of the first parameter if that is called N or T, and otherwise of every parameter."""
    default: str = ""
    """The parameters that the name alone stands for, if it may stand alone."""
    layout: Callable[..., list[Point] | None] | None = None
    """The places of the vertices in the usual picture."""
    names_vertices: bool = False
    """Whether `build` names the vertices. If not, they are numbered from 1."""
    layering: Layering | None = None
    """The same graph as layers and links, if its links are the same for every value of the first parameter."""


_RIM = LayerLink("a", "a", 1)
_RUNG = LayerLink("a", "b", 0)
_SLANT = LayerLink("b", "a", 1)
_INNER_RIM = LayerLink("b", "b", 1)
_SPOKE = HubLink("a")
_PETERSEN = Layering(lambda step: [_RIM, _RUNG, LayerLink("b", "b", step)], numbered=True)


def _single_graph(meaning: str, build: Callable[[], nx.Graph], size: GraphSize) -> NamedFamily:
    return NamedFamily(parameters="", example="", meaning=meaning, build=build, size=lambda: size)


def _from_layers(
    layering: Layering,
    *,
    meaning: str,
    parameters: str = "N",
    example: str = "8",
    least: int = 3,
    layout: Callable[..., list[Point]] | None = None,
) -> NamedFamily:
    """A family whose graph, size and default picture all follow from its layers and links."""
    return NamedFamily(
        parameters=parameters,
        example=example,
        meaning=meaning,
        build=lambda *values: layering.graph(*values).build(),
        size=lambda *values: graph_sizes.in_layers(layering.graph(*values)),
        least=least,
        layout=layout or (lambda *values: usual_pictures.rings(layering.graph(*values))),
        names_vertices=True,
        layering=layering,
    )


def _sunlet_layout(n: int) -> list[Point]:
    """The leaves, which are the second layer, go on the outer ring."""
    places = usual_pictures.rings(LayeredGraph.of(n, [_RUNG]))
    return places[n:] + places[:n]


def _chess_piece(name: str, moves: Callable[[int], list[Move]], edges: Callable[[int], float]) -> NamedFamily:
    return NamedFamily(
        parameters="N",
        example="6",
        meaning=f"the {name}'s moves on an N by N board",
        build=lambda n: generators.board(n, moves(n)),
        size=lambda n: GraphSize(n * n, edges(n)),
        least=1,
        layout=usual_pictures.board,
        names_vertices=True,
    )


def _incidence_graph(geometry: str, build: Callable[[int], nx.Graph], size: Callable[[int], GraphSize]) -> NamedFamily:
    return NamedFamily(
        parameters="Q",
        example="3",
        meaning=f"points and lines of {geometry}, for a prime Q",
        build=build,
        size=size,
        names_vertices=True,
    )


FAMILIES = {
    "path": NamedFamily(
        parameters="N",
        example="10",
        meaning="N vertices in a row",
        build=nx.path_graph,
        size=lambda n: GraphSize(n, n),
    ),
    "cycle": _from_layers(Layering(lambda: [_RIM], numbered=True), example="9", meaning="N vertices in a ring"),
    "wheel": _from_layers(
        Layering(lambda: [_RIM, _SPOKE], numbered=True, counts_hub=True),
        example="12",
        meaning="a cycle and a hub, N vertices in all, the hub last",
        least=4,
    ),
    "fan": NamedFamily(
        parameters="N",
        example="10",
        meaning="a path and a hub, N vertices in all, the hub last",
        build=generators.fan,
        size=lambda n: GraphSize(n, 2 * n, degree=n - 1),
        least=2,
        layout=usual_pictures.fan,
        layering=Layering(lambda: [_RIM, _SPOKE], numbered=True, counts_hub=True, wraps=False),
    ),
    "star": NamedFamily(
        parameters="N",
        example="6",
        meaning="N vertices in all, the centre first",
        build=lambda n: nx.star_graph(n - 1),
        size=lambda n: GraphSize(n, n, degree=n - 1),
        least=1,
    ),
    "empty": NamedFamily(
        parameters="N",
        example="3",
        meaning="no edges",
        build=nx.empty_graph,
        size=lambda n: GraphSize(n, 0),
    ),
    "complete": NamedFamily(
        parameters="N",
        example="6",
        meaning="all edges",
        build=nx.complete_graph,
        size=lambda n: GraphSize(n, comb(n, 2)),
    ),
    "bipartite": NamedFamily(
        parameters="A,B",
        example="3,4",
        meaning="complete bipartite",
        build=nx.complete_bipartite_graph,
        size=lambda a, b: GraphSize(a + b, a * b, degree=max(a, b)),
        least=1,
    ),
    "multipartite": NamedFamily(
        parameters="A,B,...",
        example="2,3,4",
        meaning="complete, with parts of these sizes",
        build=generators.multipartite,
        size=graph_sizes.multipartite,
        least=1,
        layout=usual_pictures.groups,
        names_vertices=True,
    ),
    "circulant": NamedFamily(
        parameters="N,S,...",
        example="20,1,2",
        meaning="a ring in which i is joined to i + S, for each S",
        build=lambda n, *steps: nx.circulant_graph(n, steps),
        size=lambda n, *steps: GraphSize(n, n * len(steps)),
        least=1,
        layout=lambda n, *steps: ring(n),
        layering=Layering(lambda *steps: [LayerLink("a", "a", step) for step in steps], numbered=True),
    ),
    "prism": _from_layers(Layering(lambda: [_RIM, _RUNG, _INNER_RIM]), meaning="two cycles of N, joined by rungs"),
    "antiprism": _from_layers(
        Layering(lambda: [_RIM, _RUNG, _SLANT, _INNER_RIM]), meaning="two cycles of N, joined by a zigzag"
    ),
    "ladder": NamedFamily(
        parameters="N",
        example="8",
        meaning="two paths of N, joined by rungs",
        build=generators.ladder,
        size=lambda n: GraphSize(2 * n, 3 * n),
        least=1,
        layout=lambda n: usual_pictures.rows(2, n),
        names_vertices=True,
    ),
    "moebius": NamedFamily(
        parameters="N",
        example="8",
        meaning="a cycle of 2N with its N diameters",
        build=lambda n: nx.circulant_graph(2 * n, (1, n)),
        size=lambda n: GraphSize(2 * n, 3 * n),
        least=2,
        layout=lambda n: ring(2 * n),
    ),
    "petersen": NamedFamily(
        parameters="N,STEP",
        example="10,3",
        meaning="generalised Petersen, the outer cycle first; `petersen` alone is 5,2",
        build=generators.petersen,
        size=lambda n, step: GraphSize(2 * n, 3 * n),
        least=3,
        default="5,2",
        layout=lambda n, step: usual_pictures.rings(_PETERSEN.graph(n, step)),
        layering=_PETERSEN,
    ),
    "layered": _from_layers(
        Layering(lambda *links: links),
        parameters="N,LINK,...",
        example="10,a0-a1,a0-b0,b0-b3",
        meaning="N vertices for each letter; b0-b3 joins b(i) to b(i+3), modulo N; h-a0 joins a hub to every a",
        least=1,
    ),
    "friendship": _from_layers(
        Layering(lambda: [_RUNG, _SPOKE, HubLink("b")]),
        parameters="T",
        example="4",
        meaning="T triangles on one vertex",
        least=1,
        layout=lambda t: [*ring(t, turned=-0.22), *ring(t, turned=0.22), CENTRE],
    ),
    "helm": _from_layers(
        Layering(lambda: [_RIM, _RUNG, _SPOKE]),
        meaning="a wheel of N spokes, with a leaf at each rim vertex",
        layout=lambda n: [*ring(n), *ring(n, radius=1.6), CENTRE],
    ),
    "gear": _from_layers(
        Layering(lambda: [_RUNG, _SLANT, _SPOKE]),
        meaning="a wheel of N spokes, with each rim edge subdivided",
        layout=lambda n: [*ring(n), *ring(n, radius=1.15, turned=0.5), CENTRE],
    ),
    "sunlet": _from_layers(
        Layering(lambda: [_RIM, _RUNG]),
        meaning="a cycle of N, with a leaf at each vertex",
        layout=_sunlet_layout,
    ),
    "grid": NamedFamily(
        parameters="A,B,...",
        example="3,3,4",
        meaning="a product of paths",
        build=lambda *sides: generators.lattice(sides, periodic=False),
        size=graph_sizes.lattice,
        least=1,
        layout=usual_pictures.lattice,
        names_vertices=True,
    ),
    "torus": NamedFamily(
        parameters="A,B,...",
        example="4,5",
        meaning="a product of cycles",
        build=lambda *sides: generators.lattice(sides, periodic=True),
        size=graph_sizes.lattice,
        least=3,
        names_vertices=True,
    ),
    "hypercube": NamedFamily(
        parameters="D",
        example="6",
        meaning="the cube in D dimensions",
        build=nx.hypercube_graph,
        size=lambda d: graph_sizes.hamming(d, 2),
        least=1,
    ),
    "foldedcube": NamedFamily(
        parameters="D",
        example="5",
        meaning="the cube in D dimensions, with opposite vertices made one",
        build=generators.folded_cube,
        size=graph_sizes.folded_cube,
        least=2,
        names_vertices=True,
    ),
    "hamming": NamedFamily(
        parameters="D,Q",
        example="3,4",
        meaning="words of D letters from Q that differ in one",
        build=generators.hamming,
        size=graph_sizes.hamming,
        least=1,
        names_vertices=True,
    ),
    "johnson": NamedFamily(
        parameters="N,R",
        example="6,2",
        meaning="R-subsets of N that share all but one",
        build=generators.johnson,
        size=graph_sizes.johnson,
        least=1,
        names_vertices=True,
    ),
    "kneser": NamedFamily(
        parameters="N,R",
        example="7,3",
        meaning="R-subsets of N that are disjoint",
        build=generators.kneser,
        size=graph_sizes.kneser,
        least=1,
        names_vertices=True,
    ),
    "king": _chess_piece("king", moves=lambda n: QUEEN_DIRECTIONS, edges=lambda n: 4 * n * n),
    "queen": _chess_piece("queen", moves=lambda n: slides(QUEEN_DIRECTIONS, n), edges=lambda n: 5 * n**3 // 3),
    "bishop": _chess_piece("bishop", moves=lambda n: slides(BISHOP_DIRECTIONS, n), edges=lambda n: 2 * n**3 // 3),
    "knight": _chess_piece("knight", moves=lambda n: KNIGHT_MOVES, edges=lambda n: 4 * n * n),
    "paley": NamedFamily(
        parameters="N",
        example="13",
        meaning="residues modulo a prime that differ by a square",
        build=generators.paley,
        size=lambda n: GraphSize(n, n * n // 4),
        least=5,
        layout=ring,
    ),
    "projective": _incidence_graph(
        "the projective plane of order Q",
        geometries.projective_plane,
        lambda q: graph_sizes.incidence(points=q * q + q + 1, lines=q * q + q + 1, points_on_a_line=q + 1),
    ),
    "affine": _incidence_graph(
        "the affine plane of order Q",
        geometries.affine_plane,
        lambda q: graph_sizes.incidence(points=q * q, lines=q * q + q, points_on_a_line=q),
    ),
    "biaffine": _incidence_graph(
        "the affine plane less one parallel class",
        geometries.biaffine_plane,
        lambda q: graph_sizes.incidence(points=q * q, lines=q * q, points_on_a_line=q),
    ),
    "quadrangle": _incidence_graph(
        "the symplectic quadrangle W(Q)",
        geometries.symplectic_quadrangle,
        lambda q: graph_sizes.incidence(
            points=(q + 1) * (q * q + 1), lines=(q + 1) * (q * q + 1), points_on_a_line=q + 1
        ),
    ),
    "e8": NamedFamily(
        parameters="",
        example="",
        meaning="the 240 roots of E8, joined if their inner product is 1",
        build=geometries.e8_root_graph,
        size=lambda: GraphSize(240, 6720),
        names_vertices=True,
    ),
    "karate": _single_graph("Zachary's karate club", nx.karate_club_graph, GraphSize(34, 78)),
    "dodecahedron": _single_graph("20 vertices", nx.dodecahedral_graph, GraphSize(20, 30)),
    "icosahedron": _single_graph("12 vertices", nx.icosahedral_graph, GraphSize(12, 30)),
    "heawood": NamedFamily(
        parameters="",
        example="",
        meaning="14 vertices",
        build=nx.heawood_graph,
        size=lambda: GraphSize(14, 21),
        layout=lambda: ring(14),
    ),
    "tree": NamedFamily(
        parameters="N,SEED",
        example="30,1",
        meaning="a uniformly random tree",
        build=nx.random_labeled_tree,
        size=lambda n: GraphSize(n, n),
        least=1,
    ),
    "gnp": NamedFamily(
        parameters="N,P,SEED",
        example="30,0.2,1",
        meaning="each edge with probability P",
        build=nx.fast_gnp_random_graph,
        size=lambda n, p: GraphSize(n, comb(n, 2) * min(p, 1)),
    ),
    "regular": NamedFamily(
        parameters="N,D,SEED",
        example="30,3,1",
        meaning="random, with every degree D",
        build=lambda n, d, seed: nx.random_regular_graph(d, n, seed),
        size=lambda n, d: GraphSize(n, n * d // 2),
    ),
    "scalefree": NamedFamily(
        parameters="N,M,SEED",
        example="30,2,1",
        meaning="preferential attachment of M edges each",
        build=nx.barabasi_albert_graph,
        size=lambda n, m: GraphSize(n, n * m),
    ),
    "geometric": NamedFamily(
        parameters="N,RADIUS,SEED",
        example="30,0.3,1",
        meaning="random points in a square, joined within the radius",
        build=nx.random_geometric_graph,
        size=graph_sizes.geometric,
    ),
}
