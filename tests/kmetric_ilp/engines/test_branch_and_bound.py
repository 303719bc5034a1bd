"""Branch and bound against brute force: its slices, its bit sets, its orbits, and its tables for all pairs."""

import random

import numpy as np
import pytest

from kmetric_ilp.engines import engine
from kmetric_ilp.engines.branch_and_bound import all_pairs, node_pool, search_tree
from kmetric_ilp.engines.branch_and_bound.all_pairs import AllPairsSearch, PairProblem
from kmetric_ilp.engines.branch_and_bound.node_pool import NodePool
from kmetric_ilp.engines.interface import Limits
from kmetric_ilp.model.cover import Row, Rows
from kmetric_ilp.problem import Model
from kmetric_ilp.problem.network_building import build_network
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable
from tests.kmetric_ilp.engines.engine_checks import assert_optimal, covers, search_to_the_end
from tests.oracle import cover_of, instances, least, mask, mask_weight, separators, solutions


def test_nothing_is_lost_between_slices(monkeypatch):
    monkeypatch.setattr(node_pool, "_LOCAL_STEPS", 0)
    monkeypatch.setattr(work, "STEPS_PER_HANDED_NODE", 1)
    for i, cover in enumerate(covers(100, 7)):
        assert_optimal(cover, search_to_the_end(cover, NodePool(threads=1 + i % 2)))


def test_rows_and_columns_across_word_boundaries():
    rng = random.Random(8)
    for cover in covers(60, 8):
        width = rng.choice([200, 300])
        places = rng.sample(range(width), cover.width)
        weights = [int(rng.choice(cover.weights)) for _ in range(width)]
        for column, place in enumerate(places):
            weights[place] = int(cover.weights[column])
        rows = [Row([places[v] for v in own], need, [places[v] for v in out]) for own, need, out in cover.rows.each()]
        assert engine("search")(cover_of(rows * 9, weights), Limits()).bound == least(cover.rows, cover.weights)


def test_orbits_keep_an_optimum(monkeypatch):
    monkeypatch.setattr(search_tree, "_WORTH_ORBITS", 0)
    rng = random.Random(9)
    for cover in covers(120, 9):
        width = cover.width
        period = rng.choice([p for p in (1, 1, 2, 3) if width % p == 0])
        signs = (1, -1) if period == 1 else (1,)
        turns = [(np.arange(width) * sign + by) % width for by in range(0, width, period) for sign in signs]
        rows = [Row(turn[own], need, turn[out]) for own, need, out in [*cover.rows.each()][:2] for turn in turns]
        cover = cover_of(rows, [int(cover.weights[v % period]) for v in range(width)])
        assert_optimal(cover, search_to_the_end(cover, NodePool(1), symmetries=np.array(turns[1:4] or turns)))


def rows_by_definition(G, k, model):
    number = {vertex: i for i, vertex in enumerate(G)}
    rows = []
    for pair, apart in separators(G).items():
        exempt = set(pair) if model == "NL" and k > 1 else set()
        rows.append(Row([number[t] for t in apart - exempt], k, [number[t] for t in exempt]))
    return Rows.of(rows)


@pytest.mark.parametrize("all_rows_fit", [True, False])
def test_all_pairs_with_taken_and_forbidden_vertices(all_rows_fit, monkeypatch):
    """Half of the graphs get a hub, whose few distances bring in the counting of tied targets."""
    if not all_rows_fit:
        monkeypatch.setattr(all_pairs, "_ROW_BITS", 3 * 256)
        monkeypatch.setattr(all_pairs, "_EXAMINED_CELLS", 100)
    rng = random.Random(10)
    solved = 0
    for i, (G, k, model, _) in enumerate(instances(80, 8, 13, seed=10)):
        if i % 4 < 2:
            G.add_edges_from((0, vertex) for vertex in list(G) if vertex != 0)
        rows = rows_by_definition(G, k, model)
        weights = np.array([rng.randint(1, 1 + i % 3) for _ in G])
        roles = np.array(rng.choices(["free", "taken", "forbidden"], [16, 1, 1], k=len(G)))
        taken = roles == "taken"
        required = mask(taken)
        forbidden = mask(roles == "forbidden")
        allowed = [s for s in solutions(rows, len(G)) if s & required == required and not s & forbidden]
        if not allowed:
            continue

        def violated(chosen, rows=rows):
            return rows.take(np.flatnonzero(rows.broken(chosen)))

        table = DistanceTable(build_network(G), Clock())
        problem = PairProblem(table, k, Model(model), taken, roles == "free", weights, Rows.of([]), False)
        result = AllPairsSearch(problem, NodePool(1), violated, Clock()).advance(0, 10**3, 10**3)
        assert mask(result.chosen) in allowed
        assert result.bound == weights[result.chosen].sum() == min(mask_weight(s, weights) for s in allowed)
        solved += 1
    assert solved > 40
