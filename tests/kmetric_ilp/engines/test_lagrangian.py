"""The Lagrangian search against brute force, on problems that need a tree, when it is stopped after every node."""

import random

import numpy as np

from kmetric_ilp.engines.interface import Limits
from kmetric_ilp.engines.lagrangian.lagrangian_engine import LagrangianSearch
from kmetric_ilp.engines.lagrangian.lagrangian_kernels import CHOSEN, FREE, LEFT_OUT, _tighten
from kmetric_ilp.model.cover import Row, Rows
from tests.oracle import cover_of, mask, mask_weight, solutions

WIDTH = 14


def hard_cover(rng):
    need = rng.randint(1, 3)
    exemption_count = rng.choice([0, 2, 2])
    supports = [rng.sample(range(WIDTH), rng.randint(5, 7)) for _ in range(35)]
    rows = [Row(row[exemption_count:], need, row[:exemption_count]) for row in supports]
    group = Rows.of(Row(row[1:], 2, row[:1]) for row in (rng.sample(range(WIDTH), 4) for _ in range(5)))
    draw = rng.choice(
        [lambda: 3, lambda: rng.randint(8, 11), lambda: rng.randint(0, 50), lambda: 2**70 + rng.randrange(3)]
    )
    return cover_of(rows, [draw() for _ in range(WIDTH)])._replace(groups=(group,) * rng.randint(0, 1))


def solutions_with_groups(cover):
    found = np.array(solutions(cover.rows, WIDTH))
    for group in cover.groups:
        kept = [np.isin(found, solutions(Rows.of([row]), WIDTH)) for row in group.each()]
        found = found[np.sum(kept, axis=0) >= group.height - 1]
    return found.tolist()


def test_every_bound_holds_and_the_last_is_the_optimum():
    rng = random.Random(1)
    calls = 0
    for _ in range(40):
        cover = hard_cover(rng)
        truth = solutions_with_groups(cover)
        optimum = ((np.array(truth)[:, None] >> np.arange(WIDTH) & 1) @ cover.weights).min()
        search = LagrangianSearch(cover)
        upper = None
        finished = False
        while not finished:
            finished, chosen, bound, _ = search.advance(Limits(upper=upper, effort=1e-9))
            calls += 1
            assert bound <= optimum
            if chosen is not None:
                assert not cover.rows.broken(chosen).any() and cover.keeps_groups(chosen)
                upper = mask_weight(mask(chosen), cover.weights)
        assert bound == upper == optimum
    assert calls > 1000


def test_an_exemption_counts_for_no_more_than_its_row_still_needs():
    search = LagrangianSearch(cover_of([Row([0, 1], 2), Row([0, 1, 2, 3], 3, [4])], [1] * 5))
    statuses = np.array([CHOSEN, CHOSEN, FREE, LEFT_OUT, FREE], np.uint8)
    rows = search._rows
    assert _tighten(search._system, statuses, rows) == 1
    assert (rows.columns[:2].tolist(), rows.coefficients[:2].tolist(), rows.sides[0]) == ([2, 4], [1, 1], 1)


def test_a_tree_that_loses_a_solution_to_ctrl_c_proves_nothing(monkeypatch):
    rng = random.Random(2)
    real = LagrangianSearch._solution_above_stack

    def interrupt(search):
        raise KeyboardInterrupt

    for _ in range(10):
        cover = hard_cover(rng)._replace(groups=())
        optimum = LagrangianSearch(cover).advance(Limits()).bound
        search = LagrangianSearch(cover)
        monkeypatch.setattr(LagrangianSearch, "_solution_above_stack", interrupt)
        limits = Limits()
        assert search.advance(limits).bound <= optimum and limits.clock.interrupted
        monkeypatch.setattr(LagrangianSearch, "_solution_above_stack", real)
        assert search.advance(Limits()).bound == optimum
