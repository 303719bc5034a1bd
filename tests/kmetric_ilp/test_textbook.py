"""The integer program on one page, in both of its forms, against `solve` and against the definition."""

import random
from itertools import compress

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import solve
from kmetric_ilp.textbook import lightest_resolving_set, linear_form, pair_constraints
from tests.oracle import demands, instances, landmark_sets, separators_by_distances, sets_that_cover, weigh


def test_the_indicator_form_agrees_with_solve():
    infeasible = 0
    for G, k, model, _ in instances(30, 2, 9, seed=1):
        weights = {vertex: 1 + place % 3 for place, vertex in enumerate(G)}
        landmarks = lightest_resolving_set(G, k, model, weights)
        expected = solve(G, k, model, weights)
        if landmarks is None:
            infeasible += 1
            assert expected.status == "infeasible"
        else:
            assert frozenset(landmarks) in landmark_sets(G, k, model)
            assert weigh(landmarks, weights) == expected.weight
    assert 0 < infeasible < 15


def test_the_linear_form_admits_exactly_the_landmark_sets():
    for G, k, model, _ in instances(30, 2, 8, seed=2):
        A, b = linear_form(len(G), pair_constraints(G, k, model))
        points = np.arange(2 ** len(G))[:, None] >> np.arange(len(G)) & 1
        admitted = points[(points @ A.T >= b).all(axis=1)]
        sets = {frozenset(vertex for vertex, chosen in zip(G, point) if chosen) for point in admitted}
        assert sets == set(landmark_sets(G, k, model))


def test_the_constraints_for_measurements_admit_exactly_the_landmark_sets():
    rng = random.Random(3)
    for G, k, model, _ in instances(30, 2, 7, seed=3):
        tolerance, within, attainable = rng.randrange(3), rng.randrange(3), rng.random() < 0.5
        distances = dict(nx.all_pairs_shortest_path_length(G))
        apart = separators_by_distances(G, distances, tolerance=tolerance)
        expected = sets_that_cover(G, demands(apart, k, distances, within, G if attainable else None), model, apart)
        A, b = linear_form(len(G), pair_constraints(G, k, model, tolerance, within, attainable))
        points = np.arange(2 ** len(G))[:, None] >> np.arange(len(G)) & 1
        assert {frozenset(compress(G, point)) for point in points[(points @ A.T >= b).all(axis=1)]} == set(expected)
        found = solve(G, k, model, method="textbook", tolerance=tolerance, within=within, attainable=attainable)
        assert found.size == min(map(len, expected), default=None)


def test_an_unknown_model_is_refused():
    with pytest.raises(ValueError, match="'AP' or 'NL'"):
        list(pair_constraints(nx.path_graph(3), 1, "ap"))
