"""Each way of listing the short pairs agrees with the definition."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import InputError, checker, is_landmark_set, short_pairs
from kmetric_ilp.checker import hub_graphs
from kmetric_ilp.checker.large_graphs import shortfalls_by_searches
from kmetric_ilp.checker.sight import Sight
from kmetric_ilp.checker.similar_rows import comparisons_needed, rows_differing_little
from kmetric_ilp.checker.variant_definitions import shortfalls_by_table
from kmetric_ilp.errors import InternalError
from kmetric_ilp.problem import Model
from kmetric_ilp.problem.network_building import DistanceOptions, build_network
from kmetric_ilp.problem.variants import VARIANTS
from tests.oracle import MODELS, random_graph, separators


def with_lengths(G, longest, rng):
    """Give the edges lengths near `longest`, and return the attribute's name; None for no lengths."""
    if longest is None:
        return None
    nx.set_edge_attributes(G, {edge: longest - rng.randrange(3) for edge in G.edges}, "length")
    return "length"


def true_shortfalls(G, chosen, k, model, length, cap):
    counts = {pair: len(apart & chosen) for pair, apart in separators(G, length, cap=cap).items()}
    asked = (pair for pair in counts if model == "AP" or chosen.isdisjoint(pair))
    return sorted((*pair, counts[pair]) for pair in asked if counts[pair] < k)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("longest", [None, 3, 10**30])
def test_the_table_and_the_searches_list_exactly_the_short_pairs(model, longest):
    rng = random.Random(0)
    for trial in range(20):
        G = nx.convert_node_labels_to_integers(random_graph(rng, *((2, 16) if trial % 5 else (50, 75))))
        length = with_lengths(G, longest, rng)
        cap = rng.choice([None, None, 2, 3])
        chosen = set(rng.sample(list(G), rng.randint(0, len(G))))
        k = rng.randint(1, 6)
        truth = true_shortfalls(G, chosen, k, model, length, cap)

        found = short_pairs(G, chosen, k, model, edge_length=length, max_distance=cap)
        assert sorted((pair.u, pair.v, pair.separators) for pair in found) == truth
        targets = [v for v in G if model == "AP" or v not in chosen]
        if longest != 10**30 and targets:
            network = build_network(G, DistanceOptions(edge_length=length, max_distance=cap))
            assert sorted(shortfalls_by_searches(network, sorted(chosen), targets, k)) == truth


@pytest.mark.parametrize(("k", "longest"), [(1, None), (2, None), (3, None), (2, 3)])
def test_the_searches_agree_with_the_table_where_sets_have_many_members(k, longest):
    rng = random.Random(k)
    for G in (nx.random_labeled_tree(500, seed=1), nx.gnm_random_graph(400, 450, 3)):
        network = build_network(G, DistanceOptions(edge_length=with_lengths(G, longest, rng)))
        question = network, sorted(rng.sample(list(G), 200)), list(G), k
        assert sorted(shortfalls_by_searches(*question)) == sorted(shortfalls_by_table(*question)) != []


@pytest.mark.parametrize(("variant", "longest", "cap"), [("metric", None, None), ("mixed", 3, None), ("edge", 3, 9)])
def test_compiled_and_plain_distances_agree(variant, longest, cap):
    G = nx.gnm_random_graph(1500, 1700, 1)
    length = with_lengths(G, longest, random.Random(0))
    network = build_network(G, DistanceOptions(edge_length=length, variant=variant, max_distance=cap))
    compiled = Sight(network, 10**6).table([[t] for t in range(250)])
    for landmark in range(5):
        plain = Sight(network).table([[landmark]])[:, 0].tolist()
        column = compiled[:, landmark].tolist()
        assert len(set(plain)) == len(set(column)) == len(set(zip(plain, column)))


def assert_finds_the_close_rows(table, k):
    counts = (table[:, None] != table).sum(axis=2)
    truth = [(i, j, counts[i, j]) for i, j in zip(*np.nonzero(np.triu(counts < k, 1)))]
    assert sorted(rows_differing_little(table, k)) == truth != []


@pytest.mark.parametrize("k", [1, 2, 3])
def test_keys_find_each_close_pair_once(k):
    assert_finds_the_close_rows(np.random.default_rng(0).integers(0, 2, (400, 12)), k)


@pytest.mark.parametrize("k", [2, 3])
def test_finer_keys_find_each_close_pair_once(k):
    table = np.random.default_rng(0).integers(0, 4, (400, 2 * k))
    table[:, ::k] = 0  # So every two rows share the first of k keys.
    assert comparisons_needed(table, k) >= 400 * 399 // 2
    assert_finds_the_close_rows(table, k)


def test_adjacency_settles_only_separated_pairs():
    rng = random.Random(1)
    for _ in range(60):
        G = nx.convert_node_labels_to_integers(random_graph(rng, 4, 20))
        chosen = sorted(rng.sample(list(G), rng.randint(2, len(G))))
        targets = sorted(rng.sample(list(G), rng.randint(2, len(G))))
        k = rng.randint(1, 4)
        found = hub_graphs.pairs_in_doubt(build_network(G), chosen, targets, k, most=10**6)
        # The three marks are the distances, cut off at 2.
        short = true_shortfalls(G, set(chosen), k, "AP", None, cap=2)
        assert found == [(u, v) for u, v, _ in short if u in targets and v in targets]


def test_a_wheel_too_large_for_a_table():
    G = nx.wheel_graph(30_001)
    chosen = set(range(1, 30_001, 2))
    assert is_landmark_set(G, chosen, 2)
    assert not is_landmark_set(G, chosen - {777}, 2)


def test_a_path_with_distances_past_sixteen_bits():
    network = build_network(nx.path_graph(70_000))
    assert list(checker.shortfalls(network, [0, 69_999], 2, Model.AP)) == []
    assert list(checker.shortfalls(network, [1], 1, Model.AP)) == [(0, 2, 0)]


def test_unknown_landmarks_are_refused():
    with pytest.raises(InputError, match="9 is not a vertex"):
        is_landmark_set(nx.path_graph(3), [9])


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_variant_has_its_own_definition(variant):
    G = nx.lollipop_graph(4, 3)
    network = build_network(G, DistanceOptions(variant=variant))
    number = {network.target_label(x): x for x in range(network.target_count)}
    chosen = [0, 4, 6]
    truth = {(number[x], number[y]): len(s & {*chosen}) for (x, y), s in separators(G, variant=variant).items()}
    assert {(x, y): count for x, y, count in checker.shortfalls(network, chosen, 9, Model.AP)} == truth
    assert {pair: checker.count_separators(network, *pair, chosen) for pair in truth} == truth


def test_an_unknown_variant_or_model_confirms_nothing():
    network = build_network(nx.path_graph(3))
    unknown = replace(network, variant=replace(network.variant, name="partition"))
    with pytest.raises(InternalError, match="no definition of the variant partition"):
        checker.shortfalls(unknown, [0], 1, Model.AP)
    with pytest.raises(InternalError, match="no definition"):
        checker.count_separators(unknown, 0, 1, [0])
    with pytest.raises(AssertionError):
        checker.shortfalls(network, [0], 1, "ap")
