"""The conformance suite: it runs on every engine in the table."""

import random

import pytest

from kmetric_ilp.clock import Clock
from kmetric_ilp.engines import ENGINES, engine, search, symmetry
from kmetric_ilp.engines.interface import Limits
from kmetric_ilp.model.cover import Cover, Row
from tests.oracle import least, mask_weight, random_cover, solutions

EXACT = [name for name in ENGINES if name != "pulp"]


def covers(count, seed):
    rng = random.Random(seed)
    return [random_cover(rng) for _ in range(count)]


def assert_optimal(cover, outcome):
    assert outcome.finished
    assert outcome.chosen in solutions(cover.rows, len(cover.weights))
    assert mask_weight(outcome.chosen, cover.weights) == outcome.bound == least(cover.rows, cover.weights)


@pytest.mark.parametrize("name", ENGINES)
@pytest.mark.parametrize("threads", [1, 2])
def test_finds_the_optimum(name, threads):
    for cover in covers(25 if name == "pulp" else 120, threads):
        assert_optimal(cover, engine(name)(cover, Limits(threads=threads)))


@pytest.mark.parametrize("name", ENGINES)
def test_respects_the_bounds(name):
    for cover in covers(20, 3):
        best = least(cover.rows, cover.weights)
        finished, chosen, bound, _ = engine(name)(cover, Limits(upper=best))
        assert (finished, chosen, bound) == (True, None, best)
        assert_optimal(cover, engine(name)(cover, Limits(lower=best, upper=best + 1)))


@pytest.mark.parametrize("name", ENGINES)
def test_huge_weights_are_exact_or_not_claimed(name):
    rng = random.Random(4)
    draws = [
        lambda: 10**18 + rng.randrange(4),
        lambda: rng.choice([1, 3, 10**40, 10**40 + 1]),
        lambda: rng.randrange(2**200),
        lambda: sum(rng.randrange(2) << shift for shift in (0, 39, 40, 41, 80, 81, 160)),
        lambda: 2**70 - rng.randrange(2**33),
    ]
    for i, cover in enumerate(covers(100 if name in EXACT else 20, 5)):
        cover = Cover(cover.rows, tuple(draws[i % len(draws)]() for _ in cover.weights))
        outcome = engine(name)(cover, Limits())
        assert outcome.bound <= least(cover.rows, cover.weights)
        if name in EXACT or outcome.finished:
            assert_optimal(cover, outcome)


@pytest.mark.parametrize("name", [name for name in ENGINES if name != "table"])
def test_a_cut_short_run_claims_nothing(name):
    rng = random.Random(6)
    rows = tuple(Row(sum(1 << v for v in rng.sample(range(150), 12)), 2) for _ in range(900))
    outcome = engine(name)(Cover(rows, (1,) * 150), Limits(clock=Clock(1.5) if name == "pulp" else Clock(), effort=0.1))
    assert not outcome.finished
    assert outcome.bound < 40
    assert outcome.chosen is None or all(row.holds(outcome.chosen) for row in rows)


def test_search_loses_nothing_between_slices(monkeypatch):
    monkeypatch.setattr(search, "_SLICE", 1)
    for cover in covers(150, 7):
        assert_optimal(cover, search.solve(cover, Limits(threads=2)))


def test_search_across_word_boundaries():
    rng = random.Random(8)
    for cover in covers(80, 8):
        places = rng.sample(range(150), len(cover.weights))
        weights = [rng.choice(cover.weights) for _ in range(150)]
        for v, place in enumerate(places):
            weights[place] = cover.weights[v]
        moved = [sum(1 << p for v, p in enumerate(places) if mask >> v & 1) for mask in range(1 << len(places))]
        rows = tuple(Row(moved[row.members], row.need, moved[row.escapes]) for row in cover.rows)
        assert search.solve(Cover(rows, tuple(weights)), Limits()).bound == least(cover.rows, cover.weights)


def test_orbits_keep_an_optimum():
    rng = random.Random(9)
    pruned = 0
    for cover in covers(120, 9):
        width = len(cover.weights)

        def turn(mask, by, width=width):
            return (mask << by | mask >> width - by) & (1 << width) - 1

        rows = {Row(turn(m, by), need, turn(e, by)) for m, need, e in cover.rows[:2] for by in range(width)}
        period = rng.choice([1, 1, 2, 3])
        cover = Cover(tuple(rows), tuple(cover.weights[v % period] for v in range(width)))
        nodes = symmetry.orbital_nodes(cover, symmetry.generators(cover), 10**6, 50, Clock())
        every = solutions(rows, width)
        kept = [s for s in every if any(s & ~free == chosen for chosen, free in nodes)]
        assert min(mask_weight(s, cover.weights) for s in kept) == least(cover.rows, cover.weights)
        pruned += len(kept) < len(every)
    assert pruned > 40
