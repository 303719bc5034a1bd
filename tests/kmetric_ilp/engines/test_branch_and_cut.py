"""Branch and cut: its cuts against brute force, weights of very different sizes, and a failing simplex method."""

import random

import numpy as np
import pytest

from kmetric_ilp.engines import engine
from kmetric_ilp.engines.branch_and_cut import cutting_tree
from kmetric_ilp.engines.branch_and_cut.cutting_tree import BranchAndCut
from kmetric_ilp.engines.interface import Limits
from kmetric_ilp.engines.loading import load_highs
from kmetric_ilp.model.cover import Row
from tests.kmetric_ilp.engines.engine_checks import assert_optimal, covers
from tests.oracle import cover_of, least, solutions


def dense_cover(rng, with_exemptions):
    """Dense random rows have fractional relaxations."""
    columns = [rng.sample(range(14), rng.randint(4, 6)) for _ in range(40)]
    rows = [Row(row[2:], 2, row[:2]) if with_exemptions else Row(row, rng.randint(1, 2)) for row in columns]
    return cover_of(rows, [rng.randint(8, 10) for _ in range(14)])


def test_every_cut_keeps_every_solution(monkeypatch):
    monkeypatch.setattr(cutting_tree, "_FIRST_DIVE_STEPS", 0)
    monkeypatch.setattr(cutting_tree, "_STALLED_ROUNDS", 1)
    monkeypatch.setattr(cutting_tree, "_LEAST_PROGRESS", 10**6)
    rng = random.Random(15)
    cuts = 0
    branched = 0
    for trial in range(18):
        cover = dense_cover(rng, with_exemptions=trial % 2 == 1)
        tree = BranchAndCut(cover)
        assert_optimal(cover, tree.advance(Limits()))
        points = np.array(solutions(cover.rows, 14))[:, None] >> np.arange(14) & 1
        assert (tree.system.matrix @ points.T >= tree.system.sides[:, None]).all()
        cuts += len(tree.system.derivations)
        branched += bool(tree.root.children)
    assert cuts > 100
    assert branched > 4


def test_a_tree_can_be_resumed_with_a_higher_limit():
    rng = random.Random(16)
    for trial in range(4):
        cover = dense_cover(rng, with_exemptions=trial % 2 == 1)
        lighter = least(cover.rows, cover.weights) - 1
        tree = BranchAndCut(cover)
        assert tree.advance(Limits(upper=lighter))[:3] == (True, None, lighter)
        assert_optimal(cover, tree.advance(Limits()))


@pytest.mark.parametrize("heavy", [10**9, 10**15, 10**400], ids=lambda heavy: len(str(heavy)) - 1)
@pytest.mark.parametrize("needed", [0, 1, 2])
def test_heavy_columns_do_not_hide_the_light_ones(heavy, needed):
    """Of four heavy columns, the optimum takes `needed`. Effort is counted, so its limit is no matter of timing."""
    rng = random.Random(17)
    rows = [Row(rng.sample(range(60), 4), 1) for _ in range(90)]
    if needed:
        rows.append(Row(range(4), needed))
    light = [rng.randint(1, 3) for _ in range(60)]

    def with_surcharge(amount):
        return cover_of(rows, [weight + amount for weight in light[:4]] + light[4:])

    expected = engine("cpsat")(with_surcharge(1000), Limits()).bound + needed * (heavy - 1000)
    result = BranchAndCut(with_surcharge(heavy)).advance(Limits(effort=2))
    assert (result.finished, result.bound) == (True, expected)


def test_an_unexpected_status_of_highs_is_no_advice(monkeypatch):
    highspy = load_highs()
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: highspy.HighsModelStatus.kSolveError)
    for cover in [cover for cover in covers(12, 18) if cover.width < 7]:
        assert_optimal(cover, BranchAndCut(cover).advance(Limits()))
