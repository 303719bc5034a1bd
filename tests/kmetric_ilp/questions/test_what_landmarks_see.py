"""Targets, directions, observations and the doubly variant, through every engine and question, against brute force."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from kmetric_ilp import (
    InputError,
    Solver,
    enumerate_sets,
    export_model,
    is_landmark_set,
    named_graph,
    observations,
    profile,
    short_pairs,
    solve,
)
from kmetric_ilp.separation import SMALL_GRAPH_VERTICES
from tests.oracle import instances, sets_that_cover, weigh
from tests.sensor_oracle import TABLE_KINDS, doubly_resolves, seen_by_distance, sensor_cases, short_pairs_of

KINDS = (*TABLE_KINDS, "observations targets")
METHODS = ("auto", "cpsat", "cuts", "search", "textbook")


def solutions_of(case, k, model, forbid=()):
    return [one for one in sets_that_cover(case.G, k, model, case.separators) if one.isdisjoint(forbid)]


@pytest.mark.parametrize("kind", KINDS)
def test_each_engine_equals_brute_force(kind):
    rng = random.Random(kind)
    for number, case in enumerate(sensor_cases(kind, 15, 13, 14)):
        forbid = rng.sample(list(case.G), rng.choice([0, 0, 3]))
        least = min((weigh(one, case.weights) for one in solutions_of(case, case.k, case.model, forbid)), default=None)
        method = METHODS[number % len(METHODS)]
        found = solve(case.G, case.k, case.model, case.weights, method, forbid=forbid, threads=1, **case.options)
        assert found.proven and found.weight == least
        if least is None:
            pair = found.limiting_pair
            assert len(case.separators[pair.u, pair.v] - set(forbid)) == pair.separators < case.k


@pytest.mark.parametrize("kind", KINDS)
def test_each_question_equals_brute_force(kind):
    rng = random.Random(kind)
    for case in sensor_cases(kind, 15, 1, 7):
        G, k, model, weights, options, _, _ = case
        chosen = rng.sample(list(G), rng.randint(0, len(G)))
        listed = {(pair.u, pair.v) for pair in short_pairs(G, chosen, k, model, **options)}
        assert listed == set(short_pairs_of(case, chosen))
        sets = solutions_of(case, k, model)
        least = min((weigh(one, weights) for one in sets), default=None)
        optimal = {frozenset(one.landmarks) for one in enumerate_sets(G, k, model, weights, **options)}
        assert optimal == {one for one in sets if weigh(one, weights) == least}
        for found in profile(G, weights, **options):
            assert found.weight == min(
                (weigh(one, weights) for one in solutions_of(case, found.k, found.model)), default=None
            )


@pytest.mark.parametrize("kind", ["targets", "directed targets"])
def test_a_graph_large_enough_for_hashing_agrees_with_the_textbook_model(kind):
    for case in sensor_cases(kind, 4, 42, 46):
        ours, reference = (
            solve(case.G, case.k, case.model, case.weights, method, **case.options) for method in ("auto", "textbook")
        )
        assert ours.proven and ours.weight == reference.weight
        assert ours.weight is None or not short_pairs_of(case, ours.landmarks)


def test_targets_in_a_graph_too_large_for_a_table():
    """Of the leaves of a star, all but one of the targets are needed, and no other."""
    G = nx.star_graph(SMALL_GRAPH_VERTICES + 50)
    found = solve(G, targets=range(1, 31))
    assert (found.status, found.size) == ("optimal", 29)


def test_a_sensor_sees_what_is_upstream():
    river = nx.DiGraph([("spring", "mill"), ("mill", "sea")])
    assert solve(river, directed=True).landmarks == ("sea",)
    assert Solver(nx.to_numpy_array(river), directed=True).solve().landmarks == (2,)
    assert solve(nx.empty_graph(3), distances=nx.floyd_warshall_numpy(river), directed=True).landmarks == (2,)
    nx.set_edge_attributes(river, 2, "km")
    assert solve(river, directed=True, edge_length="km", tolerance=1).landmarks == ("sea",)
    assert not is_landmark_set(river, ["spring"], directed=True)


def test_missing_values_of_a_data_frame_look_alike():
    frame = pd.DataFrame({"A": [np.nan, np.nan, 1.0], "B": [None, pd.NA, "x"]}, index=["p", "q", "r"])
    pair = solve(observations(frame)).limiting_pair
    assert (pair.u, pair.v, pair.separators) == ("p", "q", 0)
    assert solve(observations({"p": {}, "q": {}})).status == "infeasible"


@pytest.mark.parametrize(("low", "high", "count"), [(1, 8, 90), (13, 13, 15)])
def test_doubly_equals_brute_force(low, high, count):
    rng = random.Random(low)
    for number, (G, _, _, weights) in enumerate(instances(count, low, high)):
        nx.add_path(G, [min(part) for part in nx.connected_components(G)])
        options = {"variant": "doubly", "targets": list(G)}
        if rng.random() < 0.2:
            G = G.to_directed()
            options["directed"] = True
        if rng.random() < 0.3:
            nx.set_edge_attributes(G, {edge: rng.randint(1, 3) for edge in G.edges}, "length")
            options["edge_length"] = "length"
        if rng.random() < 0.2:
            options["targets"] = rng.sample(list(G), rng.randint(1, len(G)))
        seen = seen_by_distance(G, options.get("edge_length"))
        forbid = [v for v in G if rng.random() < 0.1]
        require = [v for v in G if v not in forbid and rng.random() < 0.03]
        others = [v for v in G if v not in forbid + require]
        sets = [[*require, *more] for size in range(len(others) + 1) for more in combinations(others, size)]
        sets.sort(key=lambda one: weigh(one, weights))
        lightest = next((one for one in sets if doubly_resolves(seen, one, options["targets"])), None)
        method = METHODS[number % len(METHODS)]
        found = solve(G, weight=weights, method=method, require=require, forbid=forbid, threads=1, **options)
        assert found.proven and found.weight == (None if lightest is None else weigh(lightest, weights))
        some = rng.choice(sets)
        assert is_landmark_set(G, some, **options) == doubly_resolves(seen, some, options["targets"])


@pytest.mark.parametrize(("name", "size"), [("cycle:20", 3), ("cycle:21", 2), ("complete:14", 13), ("path:30", 2)])
def test_doubly_on_symmetric_graphs(name, size):
    found = solve(named_graph(name), variant="doubly")
    assert (found.status, found.size) == ("optimal", size)


PATH = nx.path_graph(3)
TABLE = observations({"x": {"A": 1}, "y": {"A": 2}})


@pytest.mark.parametrize(
    ("G", "options", "message"),
    [
        (nx.DiGraph(PATH), {}, "directed=True"),
        (nx.DiGraph(PATH), {"directed": True, "variant": "edge"}, "metric and doubly"),
        (nx.DiGraph([(0, 1)]), {"directed": True, "variant": "doubly"}, "directed path"),
        (PATH, {"targets": [0, 9]}, "targets: 9 is not a vertex"),
        (PATH, {"targets": [0, 1], "variant": "strong"}, "metric and doubly"),
        (PATH, {"targets": [0, 1], "method": "analytic"}, "targets"),
        (PATH, {"variant": "doubly", "k": 2}, "k must be 1"),
        (PATH, {"variant": "doubly", "model": "NL"}, "only the model AP"),
        (PATH, {"variant": "doubly", "max_distance": 2}, "max_distance"),
        (PATH, {"variant": "doubly", "tolerance": 1}, "tolerance"),
        (nx.empty_graph(2), {"variant": "doubly"}, "connected"),
        (TABLE, {"model": "NL"}, "only the model AP"),
        (TABLE, {"within": 1}, "no radius"),
        (TABLE, {"variant": "doubly"}, "no variant"),
        (TABLE, {"targets": ["A"]}, "not a row"),
        (TABLE, {"certificate": "proof.json"}, "certificate"),
        (PATH, {"certificate": "proof.json", "targets": [0, 1]}, "certificate"),
        (PATH, {"certificate": "proof.json", "variant": "doubly"}, "certificate"),
        (nx.DiGraph(PATH), {"certificate": "proof.json", "directed": True}, "certificate"),
    ],
)
def test_refusals_come_before_solving(G, options, message):
    phases = []
    with pytest.raises(InputError, match=message):
        solve(G, on_phase=phases.append, **options)
    assert not phases


def test_export_refuses_doubly():
    with pytest.raises(InputError, match="a choice among covering models"):
        export_model(PATH, "model.lp", variant="doubly")
