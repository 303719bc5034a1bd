"""Planes, quadrangles, folded cubes, bishops and E8 are the graphs of the literature."""

from itertools import combinations

import igraph
import networkx as nx
import pytest

from kmetric_ilp import InputError, named_graph
from tests.oracle import SHARED, needs_shared


@pytest.mark.parametrize("q", [2, 3, 5])
def test_incidence_graphs_meet_their_axioms(q):
    """A generalised m-gon has an incidence graph of diameter m and girth 2m."""
    for name, m in [("projective", 3), ("quadrangle", 4)]:
        G = igraph.Graph.from_networkx(named_graph(f"{name}:{q}"))
        assert (set(G.degree()), G.diameter(), G.girth()) == ({q + 1}, m, 2 * m)
    affine = named_graph(f"affine:{q}")
    points = [v for v in affine if v.startswith("P")]
    assert list(affine)[: q * q] == points
    assert all(len(set(affine[u]) & set(affine[v])) == 1 for u, v in combinations(points, 2))
    affine.remove_nodes_from(f"L({x})" for x in range(q))
    assert affine.adj == named_graph(f"biaffine:{q}").adj


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("projective:2", "heawood"),
        ("affine:2", "subdivision(complete:4)"),
        ("biaffine:2", "cycle:8"),
        ("foldedcube:2", "path:2"),
        ("foldedcube:3", "complete:4"),
        ("foldedcube:4", "bipartite:4,4"),
        ("bishop:2", "complement(cycle:4)"),
    ],
)
def test_small_members_are_familiar_graphs(name, other):
    assert nx.is_isomorphic(named_graph(name), named_graph(other))


def test_e8_is_regular_and_can_be_a_second_operand():
    G = named_graph("join(empty:0,e8)")
    assert (len(G), {degree for _, degree in G.degree}) == (240, {56})


@pytest.mark.parametrize("family", ["projective", "affine", "biaffine", "quadrangle"])
def test_the_order_must_be_a_prime_within_the_limits(family):
    for q in (0, 1, 4, 9):
        with pytest.raises(InputError, match="must be a prime"):
            named_graph(f"{family}:{q}")
    with pytest.raises(InputError, match="too large"):
        named_graph(f"{family}:1000003")


@needs_shared
@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("affine:13", "affine-plane-13"),
        ("biaffine:7", "biaffine-plane-7"),
        ("biaffine:11", "biaffine-plane-11"),
        ("bishop:20", "bishop-20"),
        ("e8", "e8-roots"),
        ("foldedcube:13", "folded-cube-13"),
        ("projective:11", "projective-plane-11"),
        ("projective:23", "projective-plane-23"),
        ("quadrangle:5", "quadrangle-W5"),
        ("quadrangle:7", "quadrangle-W7"),
    ],
)
def test_a_name_gives_the_graph_of_its_record(name, file):
    record = nx.read_sparse6(SHARED / "benchmark" / "records" / f"{file}.s6")
    assert igraph.Graph.from_networkx(named_graph(name)).isomorphic_bliss(igraph.Graph.from_networkx(record), sh1="flm")
