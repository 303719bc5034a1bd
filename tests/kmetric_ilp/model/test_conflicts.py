"""Cliques of conflicts hold for every solution, and reach the solver wherever rows ask for one of two vertices."""

import random
from itertools import combinations

from kmetric_ilp.model.cover import Row, Rows
from kmetric_ilp.model.structure import conflict_rows, conflicts_in
from kmetric_ilp.runtime.clock import Clock
from tests.oracle import random_cover, solutions


def test_cliques_keep_every_solution_and_imply_their_conflicts():
    rng = random.Random(1)
    triangles = 0
    for _ in range(150):
        rows, weights, _ = random_cover(rng, 7)
        width = len(weights)
        pairs = rng.sample(list(combinations(range(width), 2)), width)
        either = [Row(pair, 1) if rng.random() < 0.5 else Row([], 2, pair) for pair in pairs]
        rows = Rows.joined([rows, Rows.of(either)])
        cliques = conflict_rows(*conflicts_in(rows), Clock())
        assert set(solutions(rows, width)) <= set(solutions(cliques, width)) <= set(solutions(Rows.of(either), width))
        triangles += (cliques.members.sizes > 2).any()
    assert triangles > 30
