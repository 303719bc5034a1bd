"""The bounds from spheres hold for every landmark set, and are tight where the module says so."""

import random

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp.model import sphere_bounds
from kmetric_ilp.model.sphere_bounds import least_set_sizes, least_weight
from kmetric_ilp.problem import Model, needs_exemptions
from kmetric_ilp.problem.network_building import DistanceOptions, build_network
from kmetric_ilp.runtime.arrays import vertex_set
from kmetric_ilp.runtime.clock import Clock
from tests.oracle import instances, landmark_sets


@pytest.mark.parametrize("most_arcs", [5, 128])
def test_no_landmark_set_is_smaller_or_lighter_than_the_bounds(monkeypatch, most_arcs):
    monkeypatch.setattr(sphere_bounds, "_ARCS_PER_CENTRE", most_arcs)
    rng = random.Random(most_arcs)
    tight = 0
    for G, k, model, _ in instances(200, 2, 9, seed=most_arcs):
        G = nx.convert_node_labels_to_integers(G)
        n = len(G)
        nx.set_edge_attributes(G, {edge: rng.randint(1, 3) for edge in G.edges}, "km")
        length = rng.choice([None, None, None, "km"])
        cap = rng.choice([None, None, 2, 3])
        network = build_network(G, DistanceOptions(edge_length=length, max_distance=cap))
        least_sizes = least_set_sizes(network, k, needs_exemptions(network, k, Model(model)), Clock())
        sets = landmark_sets(G, k, model, length, cap=cap)
        assert all(least_sizes[v] <= len(one) for one in sets for v in one)
        tight += any(k < least_sizes[v] == len(one) for one in sets for v in one)

        weights = np.array([rng.randint(1, 5) for _ in G])
        required = set(rng.sample(range(n), rng.randint(0, 1)))
        forbidden = set(rng.sample(range(n), rng.randint(0, 2))) - required
        from_size = rng.randint(0, 4)
        free = ~vertex_set(n, required | forbidden)
        bound = least_weight(least_sizes, weights, vertex_set(n, required), free, from_size)
        wanted = [one for one in sets if required <= one and not forbidden & one and len(one) >= from_size]
        assert all(bound <= weights[list(one)].sum() for one in wanted)
    assert tight > 20


@pytest.mark.parametrize(
    ("G", "k", "in_nl", "least_size"),
    [
        (nx.path_graph(40), 1, False, 1),
        (nx.cycle_graph(40), 1, False, 2),
        (nx.cycle_graph(41), 3, True, 4),
        (nx.circular_ladder_graph(21), 1, False, 2),
        (nx.circular_ladder_graph(20), 1, False, 3),
        (nx.grid_graph([5, 5, 5]), 1, False, 3),
    ],
)
def test_the_bound_is_the_dimension_of_some_families(G, k, in_nl, least_size):
    assert least_set_sizes(build_network(G), k, in_nl, Clock()).min() == least_size
