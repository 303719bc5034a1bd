"""`solve` against brute force, and how it treats bad arguments, limits and interruptions."""

import csv
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import InputError, engines, is_landmark_set, limits, named_graph, read_graph, separation, solve
from kmetric_ilp.errors import InternalError
from kmetric_ilp.problem.network_building import build_network
from kmetric_ilp.questions.paper_families import recognise
from kmetric_ilp.tactics.generic_solver import GenericSolver
from tests.oracle import (
    MODELS,
    SHARED,
    instances,
    landmark_sets,
    needs_shared,
    optimum,
    separators,
    shuffled,
    weigh,
)

METHODS = [method for method in engines.METHODS if method != "analytic"]


def assert_right(solution, G, k, model, weights=None):
    best = optimum(G, k, model, weights)
    assert (solution.weight, solution.lower_bound) == (best, best)
    assert solution.status == ("infeasible" if best is None else "optimal")
    if best is None:
        apart, pair = separators(G), solution.limiting_pair
        assert solution.max_k == min(map(len, apart.values()))
        assert solution.max_k == len(apart.get((pair.u, pair.v)) or apart[pair.v, pair.u])
    else:
        assert weigh(solution.landmarks, weights) == best


@pytest.mark.parametrize("method", METHODS)
def test_every_method_equals_brute_force(method):
    count = 40 if method in ("pulp", "cuts", "textbook") else 80
    for G, k, model, weights in instances(count, seed=METHODS.index(method)):
        assert_right(solve(G, k, model, weights, method), G, k, model, weights)


@pytest.mark.parametrize("table_vertices", [0, 3000])
@pytest.mark.parametrize("method", ["generic", "cpsat", "cuts", "search"])
def test_beyond_the_truth_table_equals_brute_force(monkeypatch, method, table_vertices):
    monkeypatch.setattr(separation, "TABLE_VERTICES", table_vertices)
    for G, k, model, weights in instances(20, 13, 16, seed=table_vertices + len(method)):
        assert_right(solve(G, k, model, weights, method), G, k, model, weights)


@pytest.mark.parametrize("method", ["generic", "cpsat", "search", "pulp"])
def test_extreme_weights(method):
    rng = random.Random(5)
    draws = [rng.random, lambda: rng.choice([1e-20, 1e20]), lambda: 10**18 + rng.randrange(4), lambda: 0]
    for i, (G, k, model, _) in enumerate(instances(32, 11, 14, seed=5)):
        given = {v: draws[i // 2 % 4]() for v in G}
        solution = solve(G, k, model, given, method)
        weights = {v: Fraction(str(w)) for v, w in given.items()}
        assert_right(solution, G, k, model, weights)


@pytest.mark.parametrize("method", METHODS)
def test_degenerate_graphs(method):
    for n in (0, 1):
        assert solve(nx.empty_graph(n), 5, "ap", method=method).weight == 0
    assert solve(nx.empty_graph(20), 10**30, "nl", method=method).weight == 19
    assert solve(nx.cycle_graph(20), 10**30, "ap", method=method).max_k == 18
    G = nx.MultiGraph([(("a", 1), "b"), ("b", ("a", 1)), ("b", "b"), ("b", frozenset())])
    assert solve(G, 2, method=method).landmarks == (("a", 1), frozenset())


def test_families_are_recognised_exactly():
    rng = random.Random(7)
    for G in nx.graph_atlas_g()[1:]:
        n = len(G)
        known = [nx.path_graph(n), nx.complete_graph(n), nx.wheel_graph(n)]
        known += [nx.complete_bipartite_graph(a, n - a) for a in range(1, n)]
        member = any(H.size() == G.size() and nx.is_isomorphic(G, H) for H in known)
        G = shuffled(G, rng)
        assert (recognise(build_network(G)) is not None) == member
        for k in range(1, 8) if member else ():
            weights = {v: rng.randint(1, 9) for v in G}
            for model in MODELS:
                assert_right(solve(G, k, model, weights, "analytic"), G, k, model, weights)
    two_rims = nx.complement(nx.disjoint_union(nx.complement(nx.circulant_graph(8, [2])), nx.empty_graph(1)))
    assert recognise(build_network(two_rims)) is None


def test_a_family_needs_no_distance_matrix():
    solution = solve(nx.wheel_graph(50_000), 3, "NL")
    assert (solution.method, solution.weight) == ("analytic", 33_333)


def test_weights_of_every_type():
    G = nx.complete_graph(6)
    nx.set_node_attributes(G, dict(enumerate([0.1, "1/3", Decimal("0.2"), np.int64(1), np.float32(0.7), 0])), "w")
    assert solve(G, 2, weight="w").weight == Fraction(7, 3)


@pytest.mark.parametrize("bad", [-1, float("nan"), float("inf"), None, "x", "1/0", Decimal("NaN"), "1e99999", []])
def test_bad_weights_are_refused_by_vertex_name(bad):
    with pytest.raises(InputError, match="vertex 'b'"):
        solve(nx.path_graph("ab"), weight={"a": 1, "b": bad})


@pytest.mark.parametrize(
    "arguments",
    [
        {"k": 0},
        {"k": 1.5},
        {"model": "x"},
        {"method": "x"},
        {"method": "pulp:NOPE"},
        {"method": "analytic"},
        {"time_limit": -1},
        {"weight": {0: 1}},
        {"weight": [1]},
        {"require": [99]},
        {"require": [0], "forbid": [0]},
        {"G": nx.DiGraph()},
        {"G": [[0, 1], [1, 0]]},
        {"variant": "x"},
        {"max_distance": 0},
        {"executor": 2},
    ],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        solve(**{"G": nx.cycle_graph(5), **arguments})


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_time_limit_gives_a_checked_set_and_a_bound(method):
    G = nx.gnp_random_graph(130, 0.5, 1)
    solution = solve(G, 3, method=method, time_limit=0.4)
    assert solution.status == "feasible" and solution.lower_bound < solution.weight
    assert is_landmark_set(G, solution.landmarks, 3)


def test_an_interrupt_keeps_the_best_set():
    def interrupt(weight, bound):
        if bound and weight < 130:
            raise KeyboardInterrupt

    solution = solve(nx.gnp_random_graph(130, 0.5, 1), 2, progress=interrupt)
    assert solution.interrupted and solution.status == "feasible" and 0 < solution.lower_bound < solution.weight < 130


def test_a_wrong_set_is_withheld(monkeypatch):
    monkeypatch.setattr(
        GenericSolver, "minimise", lambda self, problem, method, bounds, clock: bounds.offer(np.arange(9) == 0)
    )
    with pytest.raises(InternalError):
        solve(nx.cycle_graph(9))


@pytest.mark.parametrize("method", ["generic", "cpsat", "search", "textbook"])
@pytest.mark.parametrize("table_vertices", [0, 3000])
def test_required_and_forbidden_vertices(method, table_vertices, monkeypatch):
    monkeypatch.setattr(separation, "TABLE_VERTICES", table_vertices)
    rng = random.Random(8)
    for G, k, model, weights in [*instances(20, 4, 12, seed=8), *instances(16, 13, 13, seed=8)]:
        decided = rng.sample(list(G), rng.randint(1, 4))
        cut = rng.randint(0, len(decided))
        require, forbid = set(decided[:cut]), set(decided[cut:])
        sets = [s for s in landmark_sets(G, k, model) if require <= s and not forbid & s]
        solution = solve(G, k, model, weights, method, require=require, forbid=forbid)
        assert solution.proven and solution.weight == min((weigh(s, weights) for s in sets), default=None)
        if not sets and solution.max_k:
            assert solve(G, solution.max_k, model, require=require, forbid=forbid).status == "optimal"
            assert solve(G, solution.max_k + 1, model, require=require, forbid=forbid).status == "infeasible"


@pytest.mark.parametrize(("table_vertices", "longest"), [(0, 0.4), (3000, 1e30)])
def test_edge_lengths_and_matrices_equal_brute_force(table_vertices, longest, monkeypatch):
    monkeypatch.setattr(separation, "TABLE_VERTICES", table_vertices)
    rng = random.Random(9)
    for G, k, model, weights in [*instances(30, 2, 12, seed=9), *instances(30, 13, 15, seed=9)]:
        for edge in G.edges:
            G.edges[edge]["km"] = rng.choice([0.1, 0.2, 0.3, longest])
            G.edges[edge]["exact"] = Fraction(str(G.edges[edge]["km"]))
        best = optimum(G, k, model, weights, "exact")
        assert solve(G, k, model, weights, edge_length="km", tolerance=0).weight == best
        matrix = dict(nx.all_pairs_dijkstra_path_length(G, weight="exact"))
        assert solve(nx.empty_graph(G), k, model, weights, distances=matrix).weight == best


def test_equal_lengths_on_a_larger_graph_change_nothing():
    G = nx.disjoint_union(nx.random_labeled_tree(120, seed=1), nx.path_graph(5))
    nx.set_edge_attributes(G, 0.1, "km")
    assert solve(G, 2, "NL", edge_length="km").weight == solve(G, 2, "NL").weight


@pytest.mark.parametrize("matrix", [[[0, 1], [2, 0]], [[0, 0], [0, 0]], [[0, 1]], [[0, -1], [-1, 0]], 5])
def test_bad_matrices_are_refused(matrix):
    with pytest.raises(InputError):
        solve(nx.empty_graph(2), distances=matrix)


@needs_shared
@pytest.mark.parametrize("part", range(4))
def test_known_values(part):
    with open(SHARED / "known-values.csv") as file:
        rows = [row for row in csv.DictReader(file) if len(row["graph6"]) <= 110]
    for row in rows[part::4]:
        solution = solve(nx.from_graph6_bytes(row["graph6"].encode()), int(row["k"]), threads=1)
        assert solution.proven and str(solution.size or solution.status) == row["dimension"]


def test_a_graph_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "GENERIC_VERTICES", 50)
    with pytest.raises(InputError, match="too large: 51 vertices"):
        solve(nx.cycle_graph(51))


@needs_shared
def test_the_power_grid():
    G = read_graph(SHARED / "graphs" / "power-US-Grid.mtx")
    assert [(s.status, s.weight) for s in (solve(G, 2), solve(G, 2, "NL"))] == [("optimal", 1077), ("optimal", 795)]


def test_a_large_clique_of_conflicts_needs_no_search():
    phases = []
    assert solve(named_graph("wheel:100"), 97, "NL", method="generic", on_phase=phases.append).size == 99
    assert "branch and cut" not in phases
