"""A decision diagram's paths are exactly the solutions of its rows, and its layers stay narrow along a ring."""

import random
from itertools import combinations

import numpy as np

from kmetric_ilp.engines.decision_diagram.building import DiagramBuilder
from kmetric_ilp.engines.decision_diagram.diagram import DEAD_END, lightest_solution
from kmetric_ilp.model.cover import Row, Rows
from kmetric_ilp.runtime.arrays import exact_array
from kmetric_ilp.runtime.clock import Clock
from tests.oracle import flags, mask, mask_weight, random_cover, solutions


def layers_of(rows, width):
    builder = DiagramBuilder(rows, width, Clock())
    while not builder.is_finished:
        builder.add_layer()
    return builder.layers


def paths(layers):
    partial = [(0, 0)]
    for column, if_left_out, if_chosen in layers:
        left_out = [(if_left_out[node], chosen) for node, chosen in partial]
        with_column = [(if_chosen[node], chosen | 1 << column) for node, chosen in partial]
        partial = [(node, chosen) for node, chosen in left_out + with_column if node != DEAD_END]
    return sorted(chosen for _, chosen in partial)


def test_the_paths_are_the_solutions_and_the_shortest_is_the_lightest():
    rng = random.Random(1)
    for trial in range(100):
        rows, weights, _ = random_cover(rng, 9)
        width = len(weights)
        truth = solutions(rows, width)
        layers = layers_of(rows, width)
        assert paths(layers) == truth

        weights = exact_array([int(weight) * 10 ** (30 * (trial % 2)) for weight in weights])
        some_solution = rng.choice(truth)
        taken = some_solution & rng.getrandbits(width)
        banned = ~some_solution & rng.getrandbits(width)
        allowed = [s for s in truth if s & taken == taken and not s & banned]
        found = mask(lightest_solution(layers, weights, flags(taken, width), flags(banned, width)))
        assert found in allowed
        assert mask_weight(found, weights) == min(mask_weight(s, weights) for s in allowed)


def test_the_width_does_not_grow_with_a_shuffled_ring():
    def width_of_ring(n):
        name = random.Random(n).sample(range(n), n)
        rows = []
        for u, v in combinations(range(n), 2):
            near = {name[(end + step) % n] for end in (u, v) for step in (-1, 1)}
            rows.append(Row(near - {name[u], name[v]}, 2, [name[u], name[v]]))
        return max(len(layer.if_chosen) for layer in layers_of(Rows.of(rows), n))

    assert width_of_ring(20) == width_of_ring(50) < 100


def test_no_rows_and_large_needs():
    nobody = np.zeros(200, bool)
    weights = np.arange(1, 201)
    assert not lightest_solution(layers_of(Rows.of([]), 200), weights, nobody, nobody).any()
    layers = layers_of(Rows.of([Row(range(200), 128)]), 200)
    assert lightest_solution(layers, weights, nobody, nobody).tolist() == [True] * 128 + [False] * 72
