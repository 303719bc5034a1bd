"""Profiles and enumeration against brute force."""

import random
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest

from analytic.small_wheels import minimal_sets
from kmetric_ilp import enumerate_sets, named_graph, profile, solve
from kmetric_ilp.questions import profiles
from tests.oracle import MODELS, instances, landmark_sets, minimal, optimum, separators, weigh
from tests.sensor_oracle import MEASURED_KINDS, sensor_cases, short_pairs_of


def test_profile_equals_brute_force():
    for G, _, _, weights in [*instances(40, 2, 9), *instances(4, 13, 13)]:
        sizes = [len(apart) for apart in separators(G).values()]
        last = {"AP": min(sizes), "NL": max(min(sizes), max(sizes) - 1)}
        found = list(profile(G, weights))
        truth = {(k, m): optimum(G, k, m, weights) for m in MODELS for k in range(1, last[m] + 1)}
        assert {(s.k, s.model): s.weight for s in found if s.proven} == truth
        assert found[0].max_k == min(sizes)
        assert all(len(s) >= len(G) - 1 for s in landmark_sets(G, last["NL"], "NL"))


@pytest.mark.parametrize("only_minimal", [False, True])
def test_enumeration_equals_brute_force(only_minimal):
    rng = random.Random(0)
    for G, k, model, weights in [*instances(90, 1, 8), *instances(10, 13, 13, seed=1)]:
        require, forbid = ({v} if rng.random() < 0.3 else set() for v in (0, len(G) - 1))
        forbid -= require
        truth = [s for s in landmark_sets(G, k, model) if require <= s and not forbid & s]
        best = min((weigh(s, weights) for s in truth), default=None)
        truth = minimal(truth) if only_minimal else {s for s in truth if weigh(s, weights) == best}
        sets = enumerate_sets(G, k, model, weights, minimal=only_minimal, require=require, forbid=forbid)
        found = [frozenset(s.landmarks) for s in sets]
        assert sets.complete and len(found) == len(truth) and set(found) == truth
        if truth:
            assert set(sets.in_every) == frozenset.intersection(*truth)
            assert set(sets.in_none) == set(G) - frozenset.union(*truth)


@pytest.mark.parametrize("model", MODELS)
def test_enumeration_reproduces_the_papers_lists(model):
    for n in range(5, 9):
        for k in range(2, 6):
            sets = enumerate_sets(named_graph(f"wheel:{n}"), k, model, minimal=True)
            assert {frozenset(int(v) - 1 for v in s.landmarks) for s in sets} == minimal_sets(n, k, model == "AP")


@pytest.mark.parametrize(("limit", "complete"), [(2, False), (3, True)])
def test_a_limit_says_whether_the_list_is_whole(limit, complete):
    sets = enumerate_sets(nx.star_graph(3), limit=limit)
    assert (len(list(sets)), sets.complete) == (limit, complete)


@pytest.mark.parametrize("only_minimal", [False, True])
def test_a_list_cut_by_time_is_not_complete(only_minimal):
    sets = enumerate_sets(nx.disjoint_union_all([nx.star_graph(3)] * 20), minimal=only_minimal, time_limit=0.3)
    assert len(list(sets)) < 3**20 and (sets.complete, sets.timed_out) == (False, True)


def measured_sets(case, forbid, attainable):
    """Every landmark set, from the definitions of `attainable` and of the case's short pairs."""
    allowed = [v for v in case.G if v not in forbid]
    subsets = [frozenset(one) for size in range(len(allowed) + 1) for one in combinations(allowed, size)]
    if not attainable:
        return [one for one in subsets if not short_pairs_of(case, one)]
    if case.options.get("variant") == "doubly":
        hopeless = short_pairs_of(case, allowed)
        return [one for one in subsets if short_pairs_of(case, one) == hopeless]
    # A short pair is forgiven if the set holds all its allowed separators.
    return [one for one in subsets if all(case.separators[pair] - forbid <= one for pair in short_pairs_of(case, one))]


@pytest.mark.parametrize("kind", ["doubly", *MEASURED_KINDS])
def test_solving_and_enumeration_on_measurements_equal_brute_force(kind):
    rng = random.Random(kind)
    for case in sensor_cases(kind, 40 if kind == "doubly" else 12, 1, 6):
        forbid = {v for v in case.G if rng.random() < 0.15}
        require = {v for v in case.G if v not in forbid and rng.random() < 0.05}
        attainable = rng.random() < 0.5
        truth = [one for one in measured_sets(case, forbid, attainable) if require <= one]
        best = min((weigh(one, case.weights) for one in truth), default=None)
        question = case.G, case.k, case.model, case.weights
        options = case.options | {"require": require, "forbid": forbid, "attainable": attainable}
        assert solve(*question, **options).weight == best
        lightest = {one for one in truth if weigh(one, case.weights) == best}
        for only_minimal, expected in ((False, lightest), (True, minimal(truth))):
            sets = enumerate_sets(*question, minimal=only_minimal, **options)
            found = list(sets)
            assert sets.complete and len(found) == len(expected)
            assert {frozenset(one.landmarks) for one in found} == expected
            assert all(one.lower_bound <= best for one in found)


def test_doubly_resolving_sets_are_listed_past_the_size_at_which_all_subsets_are_tried():
    """On an odd cycle they are the pairs that lie as far apart as can be."""
    sets = enumerate_sets(nx.cycle_graph(15), variant="doubly", threads=1)
    assert sorted(one.landmarks for one in sets) == sorted(tuple(sorted((v, (v + 7) % 15))) for v in range(15))


@pytest.mark.parametrize("kind", ["doubly", *MEASURED_KINDS])
def test_a_profile_on_measurements_equals_brute_force_and_ends_where_nothing_changes(kind):
    rng = random.Random(kind)
    for case in sensor_cases(kind, 10, 2, 6):
        forbid = {v for v in case.G if rng.random() < 0.1}
        attainable = rng.random() < 0.5
        found = list(profile(case.G, case.weights, forbid=forbid, attainable=attainable, **case.options))

        def sets_for(k, model, case=case, forbid=forbid, attainable=attainable):
            return measured_sets(case._replace(k=k, model=model), forbid, attainable)

        for one in found:
            assert one.proven
            assert one.weight == min((weigh(s, case.weights) for s in sets_for(one.k, one.model)), default=None)
        if kind == "doubly":
            assert len(found) == 1
            continue
        for model, last_k in {one.model: one.k for one in found}.items():
            assert sets_for(last_k + 1, model) in ([], sets_for(last_k, model))
        if attainable and found[-1].k > 1:
            assert found[-1].k == max(len(apart - forbid) for apart in case.separators.values())


def test_a_profile_whose_end_is_not_found_in_time_runs_until_ap_is_infeasible(monkeypatch):
    real_end = profiles._end_of_ap
    monkeypatch.setattr(profiles, "_end_of_ap", lambda *given: real_end(*given[:3], profiles.Clock(0)))
    in_ap = [
        (one.k, one.status, one.max_k) for one in profile(nx.cycle_graph(4), method="generic") if one.model == "AP"
    ]
    assert in_ap == [(1, "optimal", None), (2, "optimal", None), (3, "infeasible", 2)]


def test_a_profile_stays_a_lazy_iterator_and_gives_a_table(monkeypatch):
    solved = []
    real_solve = profiles.solve_problem
    monkeypatch.setattr(profiles, "solve_problem", lambda *a, **options: solved.append(1) or real_solve(*a, **options))
    found = profile(nx.cycle_graph(["<b>", "b", "c", "d"]))
    assert iter(found) is found and "Profile" in repr(found) and not solved
    first = next(found)
    assert len(solved) == 2
    frame = found.to_frame()
    assert frame.weight.tolist() == [2, 2, 4, 2, 3] and frame.landmarks[0] == first.landmarks
    assert "&lt;b&gt;" in found._repr_html_() and "<b>" not in found._repr_html_()
    assert pd.DataFrame(found).k.tolist() == [1, 2, 2, 3] and next(found, None) is None
    assert found.to_frame().equals(frame)

    closed = profile(nx.cycle_graph(4))
    closed.close()
    assert list(closed) == []


def test_showing_a_long_list_of_sets_finds_only_the_first_and_loses_none():
    sets = enumerate_sets(nx.disjoint_union_all([nx.star_graph(3)] * 4), weight=["1/2"] * 16, minimal=True)
    assert "first 60 lines" in sets._repr_html_() and sets.count == 61
    listed = [one.landmarks for one in sets]
    frame = sets.to_frame()
    assert len(listed) == 81 and frame.landmarks.tolist() == listed and set(frame.weight) == {4}
