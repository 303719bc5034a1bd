"""The conformance suite of the separation oracles: it holds each way of working against the definition."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp.problem.network_building import DistanceOptions, build_network
from kmetric_ilp.runtime.arrays import vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import (
    DistanceTable,
    distance_cache,
    distance_table,
    distance_vectors,
    on_demand,
    tightest_pair,
)
from kmetric_ilp.separation.distance_cache import DistanceCache
from kmetric_ilp.separation.fingerprints import IncrementalFingerprints
from kmetric_ilp.separation.on_demand import OnDemandSeparation
from kmetric_ilp.separation.shortest_paths import shortest_paths
from tests.oracle import random_graph, separators, separators_by_distances

ALL = 10**6
"""More pairs than any test has."""


def table_of(network):
    return DistanceTable(network, Clock())


def table_with_hashing(monkeypatch):
    monkeypatch.setattr(distance_table, "FEW_TARGETS", 0)
    return table_of


def searches_that_give_up(monkeypatch):
    monkeypatch.setattr(on_demand, "FIRST_LIMIT", 3)
    monkeypatch.setattr(on_demand, "SLICE_ENTRIES", 500)
    return OnDemandSeparation


def small_distance_cache(monkeypatch):
    monkeypatch.setattr(DistanceCache, "steps_per_pair", lambda *_: 0)
    monkeypatch.setattr(distance_cache, "CACHE_BYTES", 0)
    return searches_that_give_up(monkeypatch)


def incremental_fingerprints(monkeypatch):
    monkeypatch.setattr(IncrementalFingerprints, "update_steps", lambda *_: -1)
    return OnDemandSeparation


WAYS = {
    "table": lambda _: table_of,
    "table with hashing": table_with_hashing,
    "searches": lambda _: OnDemandSeparation,
    "searches that give up": searches_that_give_up,
    "small distance cache": small_distance_cache,
    "incremental fingerprints": incremental_fingerprints,
}


@pytest.fixture(params=WAYS)
def oracle_for(request, monkeypatch):
    return WAYS[request.param](monkeypatch)


@pytest.fixture(scope="module")
def small_graphs():
    """Networks on 0 to n-1, some with lengths, a cap or a tolerance, each with the separators of all its pairs."""
    rng = random.Random(0)
    found = []
    for trial in range(50):
        G = nx.convert_node_labels_to_integers(random_graph(rng, 2, 40))
        length = "km" if trial % 3 == 0 else None
        cap = rng.choice([None, None, None, 1, 2, 4])
        tolerance = rng.choice([0, 0, 1, 2.5]) if cap in (None, 4) else 0
        nx.set_edge_attributes(G, {edge: rng.randint(1, 3) for edge in G.edges}, "km")
        network = build_network(G, DistanceOptions(edge_length=length, max_distance=cap, tolerance=tolerance))
        distances = dict(nx.all_pairs_dijkstra_path_length(G, weight=length or "none"))
        found.append((network, separators_by_distances(G, distances, cap=cap, tolerance=tolerance)))
    return found


@pytest.fixture(scope="module")
def many_landmarks():
    """Networks with a set of landmarks, k, and the triples (u, v, count) of the short pairs."""
    rng = random.Random(1)
    found = []
    for G in (nx.barabasi_albert_graph(500, 1, 1), nx.gnm_random_graph(500, 700, 2), nx.lollipop_graph(30, 400)):
        distance = np.full((len(G), len(G)), -1, np.int16)
        for u, lengths in nx.all_pairs_shortest_path_length(G):
            distance[u, list(lengths)] = list(lengths.values())
        for k in (1, 2, 5):
            chosen = vertex_set(len(G), rng.sample(range(len(G)), 300))
            vectors = distance[:, chosen]
            counts = np.array([(vector != vectors).sum(axis=1) for vector in vectors])
            short = [(u, v, counts[u, v]) for u, v in np.argwhere(np.triu(counts < k, 1))]
            found.append((build_network(G), chosen, k, short))
    return found


def test_short_pairs_and_their_separators(oracle_for, small_graphs):
    rng = random.Random(0)
    for network, truth in small_graphs:
        n = network.n
        k = rng.randint(1, 5)
        oracle = oracle_for(network)
        chosen, among = (set(rng.sample(range(n), rng.randint(0, n))) for _ in range(2))
        pairs, whole = oracle.short(vertex_set(n, chosen), k, vertex_set(n, among), ALL, Clock())
        expected = [(*p, len(s & chosen), len(s)) for p, s in truth.items() if among >= {*p} and len(s & chosen) < k]
        assert whole
        assert sorted(zip(*pairs)) == expected
        for u, v in ((pairs.u, pairs.v), np.array(list(truth)).T):
            assert oracle.separators(u, v, Clock()).tolist() == [sorted(truth[pair]) for pair in zip(u, v)]


@pytest.mark.parametrize("few_landmarks", [False, True])
def test_searches_follow_within_and_attainable_as_the_table_does(few_landmarks, monkeypatch):
    """The table is held against the definitions in test_tolerance.py."""
    monkeypatch.setattr(on_demand, "VECTOR_VERTICES", 0 if few_landmarks else 1000)
    rng = random.Random(4)
    for _ in range(60):
        G = random_graph(rng, 5, 30) if few_landmarks else nx.random_labeled_tree(110, seed=rng.randrange(99))
        n = len(G)
        nx.set_edge_attributes(G, {edge: rng.randint(1, 6) for edge in G.edges}, "km")
        options = DistanceOptions(
            edge_length=rng.choice([None, "km", "km"]),
            tolerance=rng.choice([0, 0.5, 1, 3]),
            max_distance=rng.choice([None, None, 7.25]),
            within=rng.choice([None, 1, 4]),
            attainable=rng.random() < 0.5,
        )
        network = build_network(G, options)
        chosen = vertex_set(n, rng.sample(range(n), rng.randint(n // 2, n)))
        if network.attainable:
            network = replace(network, unavailable=frozenset(np.flatnonzero(~chosen)[::2].tolist()))
        question = chosen, rng.randint(1, 3), np.ones(n, bool), ALL, Clock()
        expected = set(zip(*table_of(network).short(*question).pairs))
        pairs, whole = OnDemandSeparation(network).short(*question)
        assert set(zip(*pairs)) == expected if whole else set() < set(zip(*pairs)) <= expected


@pytest.mark.parametrize("directed", [False, True])
def test_long_lengths_are_added_exactly(directed):
    """The last digits decide between paths whose first digits tie, and carry into them."""
    rng = random.Random(5)
    for bits in (62, 64, 130, 300):
        G = nx.gnm_random_graph(25, 50, rng.randrange(99), directed)
        lengths = [0, 1, 2**bits - 1, 2**bits, 2**bits + 1, 2 ** (bits + 1) - 3, rng.getrandbits(bits)]
        nx.set_edge_attributes(G, {edge: rng.choice(lengths) for edge in G.edges}, "km")
        network = build_network(G, DistanceOptions(edge_length="km", directed=directed))
        exact = dict(nx.all_pairs_dijkstra_path_length(G, weight="km"))
        found = shortest_paths(network, np.arange(25, dtype=np.int32), Clock())
        assert found.tolist() == [[exact[v].get(t, -1) for v in G] for t in G]


def test_a_list_that_is_cut_says_so(oracle_for):
    n = 300
    oracle = oracle_for(build_network(nx.random_labeled_tree(n, seed=1)))
    pairs, whole = oracle.short(np.zeros(n, bool), 1, np.ones(n, bool), 10, Clock())
    assert not whole
    assert 0 < len(pairs.u) < n * (n - 1) // 2


def test_many_landmarks_in_few_groups(oracle_for, many_landmarks):
    """Here a group has several members, so rough fingerprints are refined."""
    for network, chosen, k, expected in many_landmarks:
        pairs = oracle_for(network).short(chosen, k, np.ones(network.n, bool), ALL, Clock()).pairs
        assert sorted(zip(pairs.u, pairs.v, pairs.counts)) == expected


@pytest.mark.parametrize("length", [None, "km"])
def test_incremental_fingerprints_follow_a_set_that_changes(length, monkeypatch):
    rng = random.Random(3)
    G = nx.barabasi_albert_graph(300, 1, 1)
    nx.set_edge_attributes(G, {edge: rng.randint(1, 2) for edge in G.edges}, "km")
    network = build_network(G, DistanceOptions(edge_length=length))
    oracles = incremental_fingerprints(monkeypatch)(network), table_of(network)
    everyone = np.ones(300, bool)
    chosen = vertex_set(300, rng.sample(range(300), 200))
    for k in (1, 2, 2, 5, 5, 5):
        chosen = chosen ^ vertex_set(300, rng.sample(range(300), rng.choice([1, 40])))
        ours, theirs = (sorted(zip(*oracle.short(chosen, k, everyone, ALL, Clock()).pairs)) for oracle in oracles)
        assert ours == theirs != []


def test_the_pair_with_the_fewest_separators(oracle_for, small_graphs):
    rng = random.Random(2)
    for network, truth in small_graphs[:25]:
        n = network.n
        below = rng.choice([1, 3, 7, 100])
        allowed = set(rng.sample(range(n), rng.randint(n // 2, n)))
        found = tightest_pair(oracle_for(network), vertex_set(n, allowed), np.ones(n, bool), below, Clock())
        fewest = min(len(s & allowed) for s in truth.values())
        if fewest >= below:
            assert found is None
        else:
            assert found.separators == fewest == len(truth[found.u, found.v] & allowed)


# Distances, counts and pairs' numbers are stored in narrow integers. These tests go just past each type's range.


@pytest.mark.parametrize("n", [255, 256, 257, 300])
def test_distances_beyond_a_byte(oracle_for, n):
    """A path on n vertices, and one isolated vertex. Modulo 256, far vertices look like near or unreachable ones."""
    G = nx.path_graph(n)
    G.add_node(n)
    oracle = oracle_for(build_network(G))
    ends = np.array([0, 0]), np.array([n - 1, n])
    off_centre = [t for t in range(n) if 2 * t != n - 1]
    assert oracle.separators(*ends, Clock()).tolist() == [off_centre, list(range(n + 1))]


@pytest.mark.parametrize("k", [256, 300, 2**32 + 1, 10**30])
def test_counts_beyond_a_byte(oracle_for, k):
    n = 258
    among = vertex_set(n, [0, 1])
    pairs = oracle_for(build_network(nx.path_graph(n))).short(np.ones(n, bool), k, among, ALL, Clock()).pairs
    assert list(zip(*pairs)) == ([(0, 1, n, n)] if k > n else [])


@pytest.mark.parametrize("unit", [2**8, 2**16, 2**32, 2**58, 2**64])
def test_lengths_beyond_each_width(unit):
    G = nx.Graph()
    G.add_weighted_edges_from([(0, 1, 1), (0, 2, unit + 1), (2, 3, unit)], "km")
    truth = separators(G, "km")
    u, v = np.array(list(truth)).T
    network = build_network(G, DistanceOptions(edge_length="km"))
    assert OnDemandSeparation.serves(network) == (unit < 2**64)
    for make in [table_of, OnDemandSeparation] if unit < 2**64 else [table_of]:
        assert make(network).separators(u, v, Clock()).tolist() == [sorted(s) for s in truth.values()]


@pytest.mark.parametrize("diameter", [127, 128, 255, 256, 2**15, 2**31, 2**63])
def test_the_strong_rule_subtracts_without_overflow(diameter):
    G = nx.Graph()
    G.add_weighted_edges_from([(0, 1, 1), (1, 2, diameter - 1), (1, 3, 1)], "km")
    truth = separators(G, "km", "strong")
    table = table_of(build_network(G, DistanceOptions(edge_length="km", variant="strong")))
    assert table.separators(*np.array(list(truth)).T, Clock()).tolist() == [sorted(s) for s in truth.values()]


def test_pairs_beyond_32_bits():
    """With 2^17 vertices, the numbers u * n + v of these two pairs are equal modulo 2^32."""
    n = 2**17
    oracle = OnDemandSeparation(build_network(nx.empty_graph(n)))
    u = np.array([0, 2**15], np.int32)
    v = np.array([n - 1, n - 1], np.int32)
    assert oracle.separators(u, v, Clock()).tolist() == [[0, n - 1], [2**15, n - 1]]


def test_few_landmarks_get_a_handful_of_truly_short_pairs(small_graphs, monkeypatch):
    monkeypatch.setattr(on_demand, "VECTOR_VERTICES", 0)
    monkeypatch.setattr(distance_vectors, "_CACHED_VECTORS", 3)
    rng = random.Random(1)
    for network, truth in small_graphs:
        n = network.n
        oracle = OnDemandSeparation(network)
        for k in 1, 2, 4:
            chosen = set(rng.sample(range(n), rng.randint(0, min(n, distance_vectors.FEW_LANDMARKS))))
            among = set(rng.sample(range(n), rng.randint(0, n)))
            pairs, whole = oracle.short(vertex_set(n, chosen), k, vertex_set(n, among), ALL, Clock())
            expected = {
                (*p, len(s & chosen), len(s)) for p, s in truth.items() if among >= {*p} and len(s & chosen) < k
            }
            assert set(zip(*pairs)) <= expected
            assert whole == (not len(pairs.u)) == (not expected)
            found = oracle.separators(pairs.u, pairs.v, Clock()).tolist()
            assert found == [sorted(truth[pair]) for pair in zip(pairs.u, pairs.v)]
