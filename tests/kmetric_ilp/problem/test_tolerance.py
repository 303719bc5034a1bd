"""Tolerance, within, attainable and lengths of 0, against their literal definitions."""

import csv
import json
import math
import random
import warnings
from collections import Counter
from fractions import Fraction
from itertools import combinations, compress
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from kmetric_ilp import (
    InputError,
    RoundingWarning,
    Solver,
    export_model,
    limits,
    observations,
    separation,
    short_pairs,
    solve,
)
from kmetric_ilp.checker import distances as checker_distances
from kmetric_ilp.checker import group_sieve, judge, short_pair_census, similar_rows, variant_definitions
from kmetric_ilp.checker.short_pair_census import census
from kmetric_ilp.problem.network_building import DistanceOptions
from kmetric_ilp.problem.variants import VARIANTS
from kmetric_ilp.questions.preparation import prepare_graph
from kmetric_ilp.runtime.arrays import vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import collisions, distance_table
from kmetric_ilp.tactics import generic_solver, opening
from tests.oracle import (
    MODELS,
    SHARED,
    demands,
    needs_shared,
    random_graph,
    random_weights,
    separators_by_distances,
    sets_that_cover,
    weigh,
)

SOURCES = ("edges", "lengths", "long lengths", "directions", "matrix", "table")
HAIR = Fraction(1, 10**25)


class Case(NamedTuple):
    G: nx.Graph
    k: int
    model: str
    options: dict
    forbid: set
    apart: dict
    """The separators of each pair."""
    needs: dict
    relaxed: int


def random_case(rng, source, size):
    """A question with many near values, in which each of the options is in force about half of the time."""
    k = rng.choice([1, 1, 2, 3])
    tolerance = rng.choice([0, Fraction(1, 2), 1, 1, Fraction(5, 2)])
    options = {"tolerance": tolerance, "attainable": rng.random() < 0.5}
    if source == "table":
        G, apart = random_table(rng, size, tolerance)
        distances, model = None, "AP"
    else:
        G = random_graph(rng, size, size)
        G.remove_edges_from(list(nx.selfloop_edges(G)))
        variants = [name for name, variant in VARIANTS.items() if size < 10 or not variant.edges]
        variant = rng.choice(["metric"] * 3 + variants) if source != "directions" else "metric"
        cap = rng.choice([None, None, 1, 3, Fraction(9, 4), 6])
        if variant == "strong":
            G = nx.compose(G, nx.path_graph(G))
            cap = None
            options["tolerance"] = tolerance = 0
        G, distances = with_distances(G, rng, source, options, finite=variant == "strong")
        options |= {"variant": variant, "max_distance": cap}
        if not VARIANTS[variant].edges:
            options["within"] = rng.choice([None, None, 0, 1, Fraction(5, 2), 4])
        model = rng.choice(MODELS) if VARIANTS[variant].has_nl_model else "AP"
        apart = separators_by_distances(G, distances, variant, cap, tolerance)
        if variant == "metric" and rng.random() < 0.2:
            options["targets"] = rng.sample(list(G), size - 2)
            apart = {pair: found for pair, found in apart.items() if set(pair) <= set(options["targets"])}
    forbid = set(rng.sample(list(G), rng.choice([0, 0, 1, 3])))
    available = set(G) - forbid
    needs = demands(apart, k, distances, options.get("within"), available if options["attainable"] else None)
    beyond = demands(apart, k, distances, options.get("within"))
    relaxed = sum(len(apart[pair] & available) < need for pair, need in beyond.items())
    return Case(G, k, model, options, forbid, apart, needs, relaxed)


def with_distances(G, rng, source, options, finite):
    """Return the graph, and distances[t][v] as t sees v. Add the arguments that say so to the options."""
    if source == "matrix":
        noise = [0, 0, 0, Fraction(options["tolerance"], 2)]
        distances = {v: {v: rng.choice(noise)} for v in G}
        for u, v in combinations(G, 2):
            distances[u][v] = rng.choice(
                [1, 2, 2, 3, 4, 5, 7, 7 + HAIR if len(G) % 2 else 8, 9 if finite else math.inf]
            )
            distances[v][u] = distances[u][v] + rng.choice(noise)
        options["distances"] = distances
        return G, distances
    if source == "directions":
        G = nx.DiGraph(G)
        G.remove_edges_from(rng.sample(list(G.edges), G.number_of_edges() // 4))
        options["directed"] = True
    if source != "edges":
        lengths = [1, 1, 2, 3, Fraction(1, 2), rng.choice([0, 5])] + [1 + HAIR, 2 - HAIR] * (source == "long lengths")
        nx.set_edge_attributes(G, {edge: rng.choice(lengths) for edge in G.edges}, "km")
        options["edge_length"] = "km"
    return G, dict(nx.all_pairs_dijkstra_path_length(G.reverse() if G.is_directed() else G, weight="km"))


def random_table(rng, size, tolerance):
    meanings = {"-1": -1, "0.0": 0, 0: 0, "0.5": 0.5, 1.5: 1.5, "1.50": 1.5, "3": 3, "4e0": 4, "inf": math.inf}
    meanings |= {None: None, "NA": None, "": None, rng.choice([4, 4 + HAIR]): ...}
    cells = [[rng.choice(list(meanings)) for _ in range(size)] for _ in range(size + 2)]

    def differ(*pair):
        a, b = (cell if meanings[cell] is ... else meanings[cell] for cell in pair)
        return a != b and (None in (a, b) or math.inf in (a, b) or abs(Fraction(a) - Fraction(b)) > tolerance)

    pairs = combinations(range(len(cells)), 2)
    apart = {(u, v): {t for t in range(size) if differ(cells[u][t], cells[v][t])} for u, v in pairs}
    return observations({row: dict(enumerate(seen)) for row, seen in enumerate(cells)}), apart


@pytest.mark.parametrize("source", SOURCES)
def test_solving_follows_the_definitions(source):
    rng = random.Random(source)
    outcomes = Counter()
    # A graph of up to 12 vertices has all its subsets tried, so a larger one is needed to reach the tactics.
    for size, method in [(6, "auto")] * 25 + [(13, "auto"), (9, "search"), (9, "search"), (8, "cpsat")] * 3:
        G, k, model, options, forbid, apart, needs, relaxed = random_case(rng, source, size)
        weights = random_weights(rng, G)
        sets = [one for one in sets_that_cover(G, needs, model, apart) if not one & forbid]
        found = solve(G, k, model, weights, method, forbid=forbid, threads=1, **options)
        assert found.proven and found.weight == min((weigh(one, weights) for one in sets), default=None)
        assert found.relaxed_pairs == (relaxed if options["attainable"] else None)
        if not sets and model == "AP":
            assert found.max_k == min(len(apart[pair] - forbid) for pair in apart if needs[pair])
        outcomes[found.status] += 1
    assert outcomes["optimal"] and outcomes["infeasible"]


@pytest.mark.parametrize("source", SOURCES)
def test_the_checker_and_the_table_list_exactly_the_short_pairs(source, monkeypatch):
    # Columns are then sorted, and compared a few at a time, as they are in large networks.
    monkeypatch.setattr(distance_table, "FEW_TARGETS", 10)
    monkeypatch.setattr(collisions, "_FIRST_COLUMNS", 2)
    monkeypatch.setattr(similar_rows, "_COLUMNS_AT_A_TIME", 3)
    monkeypatch.setattr(group_sieve, "FIRST_GROUPS", 1)
    monkeypatch.setattr(group_sieve, "_GROUPS_PER_SEPARATOR", 1)
    monkeypatch.setattr(variant_definitions, "_LANDMARKS_AT_A_TIME", 2)
    rng = random.Random(source)
    for size in [6] * 12 + [18] * 6:
        monkeypatch.setattr(checker_distances, "_compiling_pays", rng.choice([lambda *_: False, lambda *_: True]))
        monkeypatch.setattr(short_pair_census, "_LISTED_PAIRS_PER_TARGET", rng.choice([0, 50]))
        G, k, model, options, forbid, apart, needs, _ = random_case(rng, source, size)
        chosen = set(rng.sample(list(G), rng.choice([0, 2, 4, size - 2, size - 2]))) - forbid
        expected = {
            frozenset(pair): len(found & chosen)
            for pair, found in apart.items()
            if len(found & chosen) < needs[pair] and not (model == "NL" and chosen & set(pair))
        }
        listed = list(short_pairs(G, chosen, k, model, forbid=forbid, **options))
        assert len(listed) == len(expected)
        assert {frozenset((pair.u, pair.v)): pair.separators for pair in listed} == expected

        prepared = prepare_graph(G, DistanceOptions(**options))
        problem = prepared.problem(k, model, None, (), forbid)
        network = problem.network
        numbers = network.indices(chosen, "landmarks")
        counted = census(network, sorted(numbers), k, problem.model)
        groups = {frozenset(map(network.target_label, group)) for group in counted.groups}
        assert counted.short_count == len(expected)
        assert groups == set(map(frozenset, nx.connected_components(nx.Graph(list(map(tuple, expected))))))
        assert judge(network, sorted(numbers), k, problem.model).is_valid == (not expected)
        pool = prepared.generic_solver.pool(problem, Clock())
        pairs = pool.short(vertex_set(size, numbers), 10**6, Clock()).pairs
        named = [frozenset(map(network.target_label, pair)) for pair in zip(pairs.u.tolist(), pairs.v.tolist())]
        assert len(named) == len(expected) and dict(zip(named, pairs.counts.tolist())) == expected


@pytest.mark.parametrize("source", ["edges", "lengths", "directions", "table"])
def test_no_tactic_passes_the_optimum(source, monkeypatch):
    """Each registered tactic starts from the bounds that the opening left, so none hides behind another's proof."""
    turns = Counter()

    def run_each(tactics, state):
        bounds = state.bounds
        for name, tactic in tactics.items():
            bounds.lower = 0
            bounds.upper = int(bounds.weights.sum()) + 1
            bounds.offer(~state.relaxation.banned)
            if tactic.applies():
                tactic.run(0.02)
                turns[name] += 1
                assert bounds.lower <= best
                assert frozenset(compress(G, bounds.incumbent)) in sets

    monkeypatch.setattr(generic_solver, "close_bounds", run_each)
    # The opening then leaves rows to be found, as it does in a large network.
    monkeypatch.setattr(opening, "_COMPLETE_ENTRIES_PER_VERTEX", 0)
    monkeypatch.setattr(opening, "_SEED_ENTRIES_PER_VERTEX", 1)
    monkeypatch.setattr(opening, "repair", lambda *_: None)
    rng = random.Random(source)
    for trial in range(8):
        monkeypatch.setattr(separation, "TABLE_VERTICES", 0 if trial % 4 == 3 else 100)
        G, k, model, options, forbid, apart, needs, _ = random_case(rng, source, 13)
        sets = {one for one in sets_that_cover(G, needs, model, apart) if not one & forbid}
        best = min(map(len, sets), default=None)
        solve(G, k, model, method="generic", forbid=forbid, threads=1, **options)
    assert {"cpsat", "search"} <= turns.keys()


def test_one_solver_follows_the_forbidden_vertices_of_each_question():
    solver = Solver(nx.path_graph("abcde"), attainable=True, threads=1)
    assert solver.solve(3, forbid=["a", "b", "d", "e"]).landmarks == ("c",)
    assert solver.solve(1).size == 1 and solver.solve(5).relaxed_pairs == 4
    assert solver.solve(5, attainable=False).status == "infeasible"


@pytest.mark.parametrize("blank", [None, math.nan, pd.NA, pd.NaT, np.float32("nan")], ids=str)
@pytest.mark.parametrize("tolerance", [None, 0, 10**6])
def test_a_blank_cell_equals_only_another(blank, tolerance):
    assert solve(observations({"a": {"x": blank}, "b": {"x": 2}}), tolerance=tolerance).size == 1
    assert solve(observations({"a": {"x": blank}, "b": {"x": None}}), tolerance=tolerance).status == "infeasible"


def test_cells_are_numbers_only_under_a_tolerance():
    table = observations({"p": {"a": "1.2345", "b": "1.23450"}, "q": {"a": "low", "b": "low"}}, transpose=True)
    with pytest.warns(RoundingWarning, match="1.2345.*--tolerance"):
        assert solve(table).landmarks == ("p",)
    assert solve(table, tolerance=0).status == "infeasible"
    with pytest.raises(InputError, match="row 'a', candidate 'q', the cell 'low' is not a finite number"):
        solve(table, tolerance=1)


def test_a_table_with_many_rows_and_few_candidates_is_not_too_large():
    table = observations({row: {"a": row % 11, "b": row % 12, "c": row % 13, "d": row % 2} for row in range(1300)})
    assert solve(table, threads=1).landmarks == ("a", "b", "c")


def test_values_are_not_joined_through_another_landmarks_distances(tmp_path):
    options = {"distances": [[0, 10, 12], [10, 0, 11], [12, 11, 0]], "tolerance": 1}
    assert solve(nx.empty_graph(3), **options).landmarks == (0,)
    export_model(nx.empty_graph(3), tmp_path / "model.lp", **options)
    rows = {line.partition(": ")[2] for line in (tmp_path / "model.lp").read_text().splitlines() if ">=" in line}
    assert rows == {"x1 + x2 >= 1", "x1 + x3 >= 1", "x1 + x2 + x3 >= 1"}


def test_the_maximum_distance_comes_first():
    almost = 2.9999999999999996
    distances = [[0, almost, 5], [almost, 0, 5], [5, 5, 0]]
    assert solve(nx.empty_graph(3), distances=distances, tolerance=1e-9, max_distance=3).size == 2


def test_a_matrix_must_be_symmetric_with_a_zero_diagonal_to_within_the_tolerance():
    for distances, cause in (([[0, 5], [7, 0]], "the one back"), ([[2, 9], [9, 2]], "zero to itself")):
        with pytest.raises(InputError, match=cause):
            solve(nx.empty_graph(2), distances=distances, tolerance=1)
        assert solve(nx.empty_graph(2), distances=distances, tolerance=2).size == 1


def test_the_strong_dimension_refuses_a_tolerance_and_warns_of_rounded_sums():
    points = np.array([0, 0.1, 0.3, 0.7, 1.5]) + 0.1
    options = {"distances": abs(points[:, None] - points), "variant": "strong"}
    with pytest.raises(InputError, match="takes no tolerance"):
        solve(nx.empty_graph(5), tolerance=1e-9, **options)
    with pytest.warns(RoundingWarning, match="give exact numbers"):
        solve(nx.empty_graph(5), **options)
    with warnings.catch_warnings(action="error"):
        assert solve(nx.empty_graph(5), distances=options["distances"].round(9), variant="strong").size == 1


def test_the_commands_apply_the_same_rule(kmetric):
    Path("roads.csv").write_text("from,to,km\na,b,10\na,c,11\n")
    near = "roads.csv --edge-length km --tolerance 1"
    assert kmetric("verify roads.csv --edge-length km --landmarks a")[0] == 0
    assert kmetric(f"verify {near} --landmarks a")[0] == 1
    assert json.loads(kmetric(f"solve {near} --forbid b,c --json")[1])["status"] == "infeasible"
    status, _, error = kmetric(f"solve {near} --certificate proof.json")
    assert status == 2 and "tolerance" in error and not Path("proof.json").exists()
    _, text, _ = kmetric("solve path:5 --tolerance 1")
    assert "infeasible" in text and "--within" in text and "--attainable" in text
    assert json.loads(kmetric("solve path:5 --tolerance 1 --within 1 --json")[1])["size"] == 1
    assert "4 pairs have no separator" in kmetric("solve path:5 --tolerance 1 --attainable")[1]
    assert kmetric("verify path:5 --tolerance 1 --within 1 --landmarks 1")[0] == 0
    assert kmetric("verify path:5 --attainable --landmarks 3")[0] == 1
    assert kmetric("verify path:5 --attainable --landmarks 3 --forbid 1,2,4,5")[0] == 0


def test_rounding_is_noticed_and_a_tolerance_merges_it():
    G = nx.cycle_graph(5)
    nx.set_edge_attributes(G, {edge: 0.3 if edge == (0, 4) else 0.1 for edge in G.edges}, "weight")
    noisy = nx.floyd_warshall_numpy(G)
    with pytest.warns(RoundingWarning, match="rounding.*tolerance=1e-1"):
        solve(G, distances=noisy)
    with warnings.catch_warnings(action="error"):
        assert [solve(G, distances=noisy, tolerance=t).size for t in (0, 1e-9)] == [1, 2]
        assert solve(G, edge_length="weight").size == 2
    assert solve(G, distances=noisy, tolerance=0.11).status == "infeasible"
    G.edges[0, 4]["weight"] = 0.1 + 0.2
    with pytest.warns(RoundingWarning):
        solve(G, edge_length="weight")
    assert solve(G, edge_length="weight", tolerance=1e-9).size == 2
    noisy[0, 1] += 1e-16
    with pytest.raises(InputError, match="only by rounding"):
        solve(G, distances=noisy)


@pytest.mark.parametrize("number_type", [np.float64, np.float32, object])
def test_floats_in_bulk_mean_their_shortest_decimals(number_type):
    """In binary, 0.4 - 0.3 is more than 0.1."""
    distances = np.array([[0, 0.3, 0.4], [0.3, 0, math.inf], [0.4, math.inf, 0]], number_type)
    table = observations({"a": {"x": 0.3}, "b": {"x": "4e-1"}})
    for tolerance, is_short in (("0.1", True), ("0.0999999999999999999999", False)):
        assert bool(list(short_pairs(nx.empty_graph(3), [0], distances=distances, tolerance=tolerance))) == is_short
        assert (solve(table, tolerance=tolerance).status == "infeasible") == is_short


def test_a_tolerance_needs_no_table_of_a_large_network(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 10**6)
    G = nx.path_graph(3100)
    found = solve(G, tolerance=1, within=1, threads=1)
    assert found.status == "optimal" and found.landmarks in [(0,), (3099,)]


@needs_shared
def test_the_optima_of_the_smallest_water_network(kmetric):
    with (SHARED / "sensors" / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith("net3")]
    assert rows
    for row in rows:
        found = json.loads(kmetric(f"solve {SHARED / 'sensors' / row['file']} {row['options']} --json")[1])
        assert row["size"] == (str(found["size"]) if found["status"] == "optimal" else found["status"])
