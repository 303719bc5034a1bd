"""The search on all pairs, above all its use of symmetry."""

import random

import networkx as nx
import pytest

from kmetric_ilp import enumerate_sets, solve
from kmetric_ilp.engines.branch_and_bound import search_tree
from kmetric_ilp.tactics import opening
from tests.oracle import MODELS, landmark_sets, weigh

SYMMETRIC = [
    nx.convert_node_labels_to_integers(G)
    for G in (nx.cycle_graph(13), nx.circulant_graph(14, [1, 4]), nx.circular_ladder_graph(7), nx.heawood_graph())
]


@pytest.fixture
def search_by_orbits(use_only, monkeypatch):
    use_only("search")
    monkeypatch.setattr(opening, "repair", lambda *_: None)
    monkeypatch.setattr(search_tree, "_WORTH_ORBITS", 0)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("broken_by", ["weights", "require", "forbid"])
def test_orbits_respect_what_breaks_the_symmetry(model, broken_by, search_by_orbits):
    rng = random.Random(broken_by)
    for G in SYMMETRIC:
        for k in (1, 2):
            sets = landmark_sets(G, k, model)
            for _ in range(2):
                marked = set(rng.sample(list(G), rng.randint(1, 5)))
                weights = {v: 2 if broken_by == "weights" and v in marked else 3 for v in G}
                require = marked if broken_by == "require" else set()
                forbid = marked if broken_by == "forbid" else set()
                best = min((weigh(s, weights) for s in sets if require <= s and not forbid & s), default=None)
                found = solve(G, k, model, weights, "generic", require=require, forbid=forbid, threads=1)
                assert found.proven and found.weight == best


@pytest.mark.parametrize("lazy_rows", [False, True])
def test_orbits_lose_no_optimal_set(lazy_rows, search_by_orbits, monkeypatch):
    if lazy_rows:
        monkeypatch.setattr(opening, "_COMPLETE_ENTRIES_PER_VERTEX", 1)
    G = nx.cycle_graph(13)
    assert {frozenset(s.landmarks) for s in enumerate_sets(G, threads=1)} == {
        s for s in landmark_sets(G, 1, "AP") if len(s) == 2
    }


def test_orbits_keep_edge_lengths(search_by_orbits):
    G = nx.hypercube_graph(4)
    nx.set_edge_attributes(G, {(u, v): 1 + (u[0] != v[0]) for u, v in G.edges}, "length")
    assert len({solve(G, 2, edge_length="length", method=method).weight for method in ("generic", "textbook")}) == 1


@pytest.mark.parametrize("model", MODELS)
def test_the_search_agrees_with_cpsat_beyond_brute_force(model, use_only):
    """Symmetric graphs reach the orbits, and dense ones the counting of tied targets."""
    rng = random.Random(4)
    graphs = [
        nx.hypercube_graph(4),
        nx.grid_2d_graph(4, 5, periodic=True),
        nx.paley_graph(17).to_undirected(),
        nx.gnp_random_graph(22, 0.5, 1),
        nx.disjoint_union_all([nx.cycle_graph(6)] * 3),
    ]
    questions = []
    for G in graphs:
        for k, lighter in ((1, 0), (2, 0), (2, 1), (3, 2)):
            weights = dict.fromkeys(G, 2) | dict.fromkeys(rng.sample(list(G), lighter), 1)
            questions.append((G, k, model, weights))
    expected = [solve(*question, "cpsat").weight for question in questions]
    use_only("search")
    found = [solve(*question, "generic") for question in questions]
    assert all(solution.proven for solution in found)
    assert [solution.weight for solution in found] == expected
