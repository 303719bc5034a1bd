"""The rows of pairs, twins, components and conflicts, against the definition."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import Solver
from kmetric_ilp.model import structure
from kmetric_ilp.model.automorphisms import automorphisms_keeping
from kmetric_ilp.model.cover import Rows
from kmetric_ilp.model.groups import near_twin_groups
from kmetric_ilp.model.row_pool import RowPool, every_row
from kmetric_ilp.problem import Model, make_problem, needs_exemptions
from kmetric_ilp.problem.network_building import build_network
from kmetric_ilp.problem.variants import METRIC, Reductions
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable
from kmetric_ilp.separation.on_demand import OnDemandSeparation
from tests.kmetric_ilp.model.small_instances import numbered
from tests.oracle import flags, landmark_sets, mask, mask_weight, solutions


def test_rows_describe_exactly_the_landmark_sets():
    for G, k, model, _, table in numbered(70, high=7):
        n = len(G)
        truth = sorted(map(mask, landmark_sets(G, k, model)))
        assert solutions(every_row(table, k, model, Clock()), n) == truth
        pool = RowPool(table, structure.twin_classes(table.network), k, model)
        assert [s for s in range(1 << n) if not pool.violated(flags(s, n), Clock()).height] == truth
        # No row that the pool adds of its own accord cuts off a landmark set.
        pool.add_conflicts(flags(0, n), Clock())
        assert solutions(Rows.joined([*pool.parts, structure.size_rows(table.network, k)]), n) == truth


def test_cheap_twins_keep_an_optimum():
    fixed = 0
    for G, k, model, weights, table in numbered(150, seed=1):
        required = [0] if k % 2 else []
        forbidden = [1] if len(G) % 2 else []
        problem = make_problem(G, table.network, k, model, weights, require=required, forbid=forbidden)
        sets = [s for s in landmark_sets(G, k, model) if problem.required <= s and not problem.forbidden & s]
        taken = mask(structure.cheap_twins(problem, structure.twin_classes(table.network)))
        costs = {mask(s): mask_weight(mask(s), problem.weights) for s in sets}
        assert min((w for s, w in costs.items() if not taken & ~s), default=0) == min(costs.values(), default=0)
        fixed += bool(taken)
    assert fixed > 30


@pytest.mark.parametrize("k", [2**31, 2**32 + 1, 10**30])
def test_a_k_beyond_32_bits_does_not_wrap_around(k):
    table = DistanceTable(build_network(nx.path_graph(4)), Clock())
    assert solutions(every_row(table, k, Model.AP, Clock()), 4) == []
    assert solutions(every_row(table, k, Model.NL, Clock()), 4) == [0b0111, 0b1011, 0b1101, 0b1110, 0b1111]


def test_an_unknown_model_is_not_taken_for_a_known_one():
    with pytest.raises(AssertionError):
        needs_exemptions(build_network(nx.path_graph(2)), 2, "ap")


def test_a_variant_gets_only_the_reductions_that_it_declares():
    def reductions_used(network):
        table = DistanceTable(network, Clock())
        pool = RowPool(table, [], 1, Model.AP)
        pool.add(*table.every_pair, Clock())
        return [
            bool(structure.twin_classes(network)),
            bool(structure.size_rows(network, 2).height),
            bool(near_twin_groups(pool, Clock())),
            automorphisms_keeping(network, np.ones(network.n, int), [], Clock()) is not None,
            OnDemandSeparation.serves(network),
        ]

    star = build_network(nx.star_graph(12))
    assert all(reductions_used(star))
    assert not any(reductions_used(replace(star, variant=replace(METRIC, name="new", reductions=Reductions()))))


def test_a_vertex_cover_starts_with_its_cliques():
    """In the strong dimension of a friendship graph, the tips of different triangles conflict."""
    solver = Solver(nx.windmill_graph(15, 3), variant="strong", threads=1)
    assert solver.solve().weight == 29
    prepared = solver._prepared
    pool = prepared.generic_solver.pool(prepared.problem(1, "AP", None, (), ()), Clock())
    assert Rows.joined(pool.parts).needs.max() >= 14
