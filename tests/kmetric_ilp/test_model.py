"""Distances, rows and reductions against the definition."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp.clock import Clock
from kmetric_ilp.model import distances, groups, pairs, presolve, structure
from kmetric_ilp.model.bits import mask_of, members
from kmetric_ilp.model.blocks import split
from kmetric_ilp.model.cover import Row
from kmetric_ilp.model.pool import RowPool, every_row, smallest_rows
from kmetric_ilp.network import number_vertices
from kmetric_ilp.problem import Model, pose
from tests.oracle import (
    instances,
    landmark_sets,
    least,
    mask_weight,
    random_cover,
    random_graph,
    separators,
    solutions,
)


def prepared(G):
    network = number_vertices(G)
    return network, pairs.Separation(distances.distance_planes(network, Clock()))


@pytest.mark.parametrize("way", ["_in_one_word", "_spread", "_one_by_one"])
def test_each_way_to_distances_gives_the_separators(way):
    rng = random.Random(0)
    for _ in range(12):
        G = nx.convert_node_labels_to_integers(random_graph(rng, 2, 48 if way == "_in_one_word" else 80))
        network = number_vertices(G)
        if way == "_in_one_word":
            planes = distances.distance_planes(network, Clock())
        else:
            planes = getattr(distances, way)(network, 2 * distances._depth(network) + 1, Clock())
        truth = separators(G)
        found = pairs.Separation(planes).separators(*np.array(list(truth)).T)
        assert [set(members(mask)) for mask in found] == list(truth.values())


def test_spreading_in_several_batches_equals_the_compiled_search():
    network = number_vertices(nx.gnm_random_graph(1100, 1300, seed=1))
    largest = 2 * distances._depth(network) + 1
    spread = distances._spread(network, largest, Clock())
    assert (spread == distances._one_by_one(network, largest, Clock())[:, : spread.shape[1]]).all()


@pytest.mark.parametrize("tabled", [0, 640])
def test_short_pairs_are_found_by_table_and_by_hashing(monkeypatch, tabled):
    monkeypatch.setattr(pairs, "TABLED_VERTICES", tabled)
    rng = random.Random(1)
    for _ in range(40):
        G = nx.convert_node_labels_to_integers(random_graph(rng, 2, 75))
        chosen, among = (set(rng.sample(list(G), rng.randint(0, len(G)))) for _ in range(2))
        k = rng.randint(1, 5)
        u, v, counts = prepared(G)[1].short(mask_of(chosen), k, mask_of(among), 10**6, Clock())
        truth = [(*p, len(s & chosen)) for p, s in separators(G).items() if among.issuperset(p)]
        assert sorted(zip(u, v, counts)) == [pair for pair in truth if pair[2] < k]


def test_rows_describe_exactly_the_landmark_sets():
    for G, k, model, _ in instances(120, high=8):
        G = nx.convert_node_labels_to_integers(G)
        truth = sorted(map(mask_of, landmark_sets(G, k, model)))
        network, separation = prepared(G)
        assert solutions(every_row(separation, k, Model(model)), len(G)) == truth
        assert solutions(smallest_rows(separation, k, Model(model), 100), len(G)) == truth
        pool = RowPool(network, separation, k, Model(model), Clock())
        assert [s for s in range(1 << len(G)) if not pool.violated(s, Clock())] == truth
        # Twins, conflicts and sizes cut off no landmark set.
        assert solutions([*pool.rows, *structure.size_rows(network, k)], len(G)) == truth


def test_cheap_twins_keep_an_optimum():
    fixed = 0
    for G, k, model, weights in instances(150, high=8, seed=1):
        G = nx.convert_node_labels_to_integers(G)
        network = number_vertices(G)
        problem = pose(G, network, k, model, weights, require=[0][: k % 2], forbid=[1][: len(G) % 2])
        sets = [s for s in landmark_sets(G, k, model) if problem.required <= s and not problem.forbidden & s]
        taken = structure.cheap_twins(problem, structure.twin_classes(network))
        costs = {mask_of(s): mask_weight(mask_of(s), problem.weights) for s in sets}
        assert min((w for s, w in costs.items() if not taken & ~s), default=0) == min(costs.values(), default=0)
        fixed += bool(taken)
    assert fixed > 30


def test_reductions_keep_the_solutions_or_the_optimum():
    rng = random.Random(2)
    dropped = banned = 0
    for _ in range(500):
        rows, weights, _ = random_cover(rng, 9)
        width, truth, best = len(weights), solutions(rows, len(weights)), least(rows, weights)
        taken, left = presolve.propagate(rows, 0, 0)
        fewer = presolve.drop_implied(left, width, Clock())
        assert [s for s in solutions(fewer, width) if not taken & ~s] == truth
        useless = presolve.dominated_columns(fewer, weights, Clock())
        assert min(mask_weight(s, weights) for s in truth if not s & useless) == best
        taken, last = presolve.simplify(presolve.Reduced(taken, fewer), weights, Clock())
        blocks = split(last, weights)
        assert all(not set(a.vertices) & set(b.vertices) for a, b in combinations(blocks, 2))
        for block in blocks:
            found = solutions(block.cover.rows, len(block.vertices))
            taken |= block.lift(min(found, key=lambda s, block=block: mask_weight(s, block.cover.weights)))
        assert taken in truth and mask_weight(taken, weights) == best
        dropped += len(fewer) < len(left)
        banned += bool(useless)
    assert min(dropped, banned) > 50


def test_at_most_one_row_of_a_group_fails(monkeypatch):
    monkeypatch.setattr(groups, "_LEAST_ROWS", 2)
    tight = 0
    for G, k, model, _ in instances(120, 9, 11, seed=3):
        G, k = nx.convert_node_labels_to_integers(G), 2 * (k // 2) + 1
        found = groups.lookalike_groups(*prepared(G), k, Model(model))
        for chosen in map(mask_of, landmark_sets(G, k, model)[:200]):
            for group in found:
                failing = sum(not row.holds(chosen) for row in group)
                left = groups.open_rows(group, chosen & 0b101, ~chosen & 0b1010)
                assert failing == sum(not row.holds(chosen) for row in left) <= 1
                tight += failing
    assert tight > 100


def test_odd_triples_need_two_vertices():
    rng, found = random.Random(4), 0
    for _ in range(100):
        rows, group = ([Row(rng.randint(1, 31), rng.choice([1, 1, 2])) for _ in range(4)] for _ in range(2))
        for i, j in groups.odd_triples(rows, group):
            found += 1
            for chosen in solutions(rows, 5):
                failing = 2 - group[i].holds(chosen) - group[j].holds(chosen)
                assert (chosen & (group[i].support | group[j].support)).bit_count() + failing >= 2
    assert found > 5
