"""The families of graphs that have names. An entry of `FAMILIES` is all that a family needs.

Parsing a name, checking its size, drawing it and `kmetric graphs` are all derived from that entry.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb

import networkx as nx

from kmetric_ilp.families import generators, geometries, graph_sizes, layerings, usual_pictures
from kmetric_ilp.families.generators import BISHOP_DIRECTIONS, KNIGHT_MOVES, QUEEN_DIRECTIONS, Move, slides
from kmetric_ilp.families.graph_sizes import GraphSize
from kmetric_ilp.families.layered_graphs import HUB, LayeredGraph, LayeredShape, LayerLink, Spoke
from kmetric_ilp.families.layerings import INNER_RIM, RIM, RUNG, SLANT, SPOKE, Layering, by_items
from kmetric_ilp.families.usual_pictures import CENTRE, Point, ring


@dataclass(frozen=True, kw_only=True)
class NamedFamily:
    """One family. Its functions all take the values of its parameters."""

    parameters: str
    """Their names, between commas. P and RADIUS are real numbers, and LINK is `a0-b1` or `h-a0`.

    An ITEM is a LINK, one more edge `a[0]-b[-1]`, or `drop=b[-1]`. All others are whole numbers.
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
    """The same graph as layers and links, if it looks the same all along."""


_PETERSEN = by_items(lambda step: [RIM, RUNG, LayerLink("b", "b", step)], numbered=True, has_steps=True)
_FLOWER_SNARK = by_items(
    lambda: [*(LayerLink("a", layer, 0) for layer in "bcd"), *(LayerLink(layer, layer, 1) for layer in "bcd")],
    twist="abdc",
)


def _steps_in_one_layer(*steps: int) -> list[LayerLink]:
    return [LayerLink("a", "a", step) for step in steps]


def _lattice_layering(periodic: bool) -> Layering:
    return Layering(lambda *sides, along: layerings.lattice(sides, [periodic] * len(sides), along), any_side=True)


def _parts_layering(numbered: bool) -> Layering:
    return Layering(lambda *sizes, along: layerings.multipartite(sizes, along, numbered), any_side=True)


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

    def usual_layout(*values: object) -> list[Point]:
        graph = layering.graph(*values)
        return usual_pictures.rings(graph) if graph.shape.wraps else usual_pictures.strip(graph)

    return NamedFamily(
        parameters=parameters,
        example=example,
        meaning=meaning,
        build=lambda *values: layering.graph(*values).build(),
        size=lambda *values: graph_sizes.in_layers(layering.graph(*values)),
        least=least,
        layout=layout or usual_layout,
        names_vertices=True,
        layering=layering,
    )


def _sunlet_layout(n: int) -> list[Point]:
    """The leaves, which are the second layer, go on the outer ring."""
    places = usual_pictures.rings(LayeredGraph(LayeredShape.of([RUNG], wraps=True), n))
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
        layering=by_items(lambda: [RIM], numbered=True, wraps=False),
    ),
    "cycle": _from_layers(by_items(lambda: [RIM], numbered=True), example="9", meaning="N vertices in a ring"),
    "wheel": _from_layers(
        by_items(lambda: [RIM, SPOKE], numbered=True, counts_hub=True),
        example="12",
        meaning="a cycle and a hub, N vertices in all, the hub last",
        least=4,
    ),
    "fan": _from_layers(
        by_items(lambda: [RIM, SPOKE], numbered=True, counts_hub=True, wraps=False),
        example="10",
        meaning="a path and a hub, N vertices in all, the hub last",
        least=2,
        layout=usual_pictures.fan,
    ),
    "star": NamedFamily(
        parameters="N",
        example="6",
        meaning="N vertices in all, the centre first",
        build=lambda n: nx.star_graph(n - 1),
        size=lambda n: GraphSize(n, n, degree=n - 1),
        least=1,
        layering=Layering(layerings.star),
    ),
    "empty": NamedFamily(
        parameters="N",
        example="3",
        meaning="no edges",
        build=nx.empty_graph,
        size=lambda n: GraphSize(n, 0),
        layering=Layering(layerings.empty),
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
        layering=_parts_layering(numbered=True),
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
        layering=_parts_layering(numbered=False),
    ),
    "circulant": NamedFamily(
        parameters="N,S,...",
        example="20,1,2",
        meaning="a ring in which i is joined to i + S, for each S",
        build=lambda n, *steps: nx.circulant_graph(n, steps),
        size=lambda n, *steps: GraphSize(n, n * len(steps)),
        least=1,
        layout=lambda n, *steps: ring(n),
        layering=by_items(_steps_in_one_layer, numbered=True, has_steps=True),
    ),
    "toeplitz": _from_layers(
        by_items(_steps_in_one_layer, numbered=True, wraps=False),
        parameters="N,S,...",
        example="12,1,3",
        meaning="a row in which i is joined to i + S, for each S",
        least=1,
    ),
    "prism": _from_layers(by_items(lambda: [RIM, RUNG, INNER_RIM]), meaning="two cycles of N, joined by rungs"),
    "antiprism": _from_layers(
        by_items(lambda: [RIM, RUNG, SLANT, INNER_RIM]), meaning="two cycles of N, joined by a zigzag"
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
        layering=by_items(lambda: [RIM, RUNG, INNER_RIM], wraps=False),
    ),
    "moebius": NamedFamily(
        parameters="N",
        example="8",
        meaning="a cycle of 2N with its N diameters",
        build=lambda n: nx.circulant_graph(2 * n, (1, n)),
        size=lambda n: GraphSize(2 * n, 3 * n),
        least=2,
        layout=lambda n: ring(2 * n),
        layering=Layering(layerings.moebius),
    ),
    "flowersnark": _from_layers(
        _FLOWER_SNARK,
        example="5",
        meaning="N claws a-b,c,d; the b form a cycle, the c and d one of 2N; a snark for odd N from 5",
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
        by_items(lambda *links: links, has_steps=True),
        parameters="N,LINK,...",
        example="10,a0-a1,a0-b0,b0-b3",
        meaning="N vertices for each letter; b0-b3 joins b(i) to b(i+3), modulo N; h-a0 joins a hub to every a",
        least=1,
    ),
    "strip": _from_layers(
        by_items(lambda *items: items, wraps=False),
        parameters="N,ITEM,...",
        example="6,a0-a1,a0-b0,b0-a1,drop=b[-1]",
        meaning="`layered` without the wrap; a[0]-b[-1] is one more edge; drop=b[-1] leaves out the last b",
        least=1,
    ),
    "friendship": _from_layers(
        by_items(lambda: [RUNG, SPOKE, Spoke(HUB, "b")]),
        parameters="T",
        example="4",
        meaning="T triangles on one vertex",
        least=1,
        layout=lambda t: [*ring(t, turned=-0.22), *ring(t, turned=0.22), CENTRE],
    ),
    "helm": _from_layers(
        by_items(lambda: [RIM, RUNG, SPOKE]),
        meaning="a wheel of N spokes, with a leaf at each rim vertex",
        layout=lambda n: [*ring(n), *ring(n, radius=1.6), CENTRE],
    ),
    "gear": _from_layers(
        by_items(lambda: [RUNG, SLANT, SPOKE]),
        meaning="a wheel of N spokes, with each rim edge subdivided",
        layout=lambda n: [*ring(n), *ring(n, radius=1.15, turned=0.5), CENTRE],
    ),
    "sunlet": _from_layers(
        by_items(lambda: [RIM, RUNG]),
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
        layering=_lattice_layering(periodic=False),
    ),
    "cylinder": NamedFamily(
        parameters="N,B",
        example="6,3",
        meaning="the product of a cycle of N and a path of B",
        build=lambda n, b: nx.grid_2d_graph(n, b, periodic=(True, False)),
        size=graph_sizes.cylinder,
        least=3,
        layering=Layering(lambda *sides, along: layerings.lattice(sides, [True, False], along), any_side=True),
    ),
    "torus": NamedFamily(
        parameters="A,B,...",
        example="4,5",
        meaning="a product of cycles",
        build=lambda *sides: generators.lattice(sides, periodic=True),
        size=graph_sizes.lattice,
        least=3,
        names_vertices=True,
        layering=_lattice_layering(periodic=True),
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
