"""Which large graphs get a table of distances, and that the quick way to fill one gives the same classes."""

import random

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import separation
from kmetric_ilp.problem.network_building import DistanceOptions, build_network
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable, distance_codes, separation_for


@pytest.mark.parametrize(
    ("G", "gets_table"),
    [
        (nx.hypercube_graph(8), True),
        (nx.cartesian_product(nx.complete_graph(30), nx.complete_graph(30)), True),
        (nx.barabasi_albert_graph(900, 1, seed=0), False),
        (nx.cycle_graph(300), False),
    ],
)
def test_only_long_rows_earn_a_table(monkeypatch, G, gets_table):
    monkeypatch.setattr(separation, "SMALL_GRAPH_VERTICES", 0)
    assert isinstance(separation_for(build_network(G), Clock()), DistanceTable) == gets_table


def test_no_table_is_chosen_beyond_the_memory(monkeypatch):
    monkeypatch.setattr(separation, "TABLE_VERTICES", 255)
    assert not isinstance(separation_for(build_network(nx.hypercube_graph(8)), Clock()), DistanceTable)


def classes_of(codes):
    return [np.unique(column, return_inverse=True)[1].tolist() for column in codes.T]


@pytest.mark.parametrize("variant", ["metric", "edge", "mixed"])
@pytest.mark.parametrize("cap", [None, 3])
def test_bit_parallel_search_gives_the_classes_of_plain_search(monkeypatch, variant, cap):
    rng = random.Random(0)
    # The first graph has several components, and the second has more different distances than a byte holds.
    for G in nx.gnm_random_graph(150, 170, seed=rng), nx.path_graph(260):
        network = build_network(G, DistanceOptions(variant=variant, max_distance=cap))
        monkeypatch.setattr(distance_codes, "BIT_PARALLEL_VERTICES", 1000)
        plain = distance_codes.distance_codes(network, Clock()).codes
        monkeypatch.setattr(distance_codes, "BIT_PARALLEL_VERTICES", 0)
        assert classes_of(distance_codes.distance_codes(network, Clock()).codes) == classes_of(plain)
