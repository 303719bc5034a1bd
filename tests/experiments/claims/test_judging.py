"""Verdicts on users' claims, and what a run folder may keep of them."""

import json
import math
import sys
from fractions import Fraction

import pytest

from analytic import Selection
from experiments import audit
from experiments.cases import Case
from experiments.claims import Algorithm, Claim, Dimension, Every, Fact, Least, Over, judge
from experiments.claims.paper import terms
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import Clock, OutOfTime


def outcome(check, **limits):
    found = judge(check, **limits)
    return found.verdict, found.scope


@pytest.mark.parametrize(
    ("models", "verdict"),
    [("ap", "refuted"), ("nl", "holds"), ("NL,AP", "refuted"), ("nl ap", "refuted"), (["Nl"], "holds")],
)
def test_a_model_is_read_in_any_spelling(models, verdict):
    check = terms.characterises(Over("wheel", (9, None), 2, models), terms.condition_3)
    assert outcome(check, max_n=9) == (verdict, "all n")


@pytest.mark.parametrize(
    "arguments",
    [{"models": "all"}, {"models": ""}, {"models": None}, {"k": 0}, {"k": (3, 2)}, {"k": (2, 3, 4)}, {"k": 1.5}],
)
def test_a_range_that_means_nothing_is_refused(arguments):
    with pytest.raises(InputError):
        Over("wheel", (9, None), **arguments)


def test_a_statement_gets_the_k_and_model_that_it_names():
    wheels = Over("wheel", (9, None), 2, "NL")
    assert outcome(Every(wheels, lambda L: L.landmark().iff(L.landmark(model="ap"))), max_n=9) == ("refuted", "all n")
    assert outcome(Every(wheels, lambda L: L.landmark(L.k - 2)), max_n=9) == ("holds", "all n")
    with pytest.raises(InputError):
        judge(Every(wheels, lambda L: L.landmark(model="all")), max_n=9)


@pytest.mark.parametrize(
    ("over", "expected"),
    [
        (Over("fan", (7, None), 4), ("holds", "all n")),
        (Over("bipartite", (3, None), 3), ("holds", "all n")),
        (Over("star", (4, None), 3), ("holds", "all n")),
        (Over("complement(cycle:n)", (5, None), 5), ("holds", "range")),
        (Over("fan", (7, None), 3), ("refuted", "all n")),
    ],
)
def test_infinity_means_no_landmark_set(over, expected):
    assert outcome(Dimension(over, lambda n, k: math.inf), max_n=8) == expected


@pytest.mark.parametrize(
    ("check", "expected"),
    [
        (Dimension(terms.wheels(201, 2), lambda n, k: n // 2), ("holds", "all n")),
        (Least(terms.wheels(15, 2), lambda L: L.landmark(), lambda size, n: size == n // 2), ("holds", "all n")),
        (Least(terms.wheels(15, 2), lambda L: L.landmark(), lambda size, n: size < n // 2), ("refuted", "all n")),
        (Least(Over("cycle", (15, 16)), lambda L: L.landmark(), lambda size, n: size == 2), ("holds", "range")),
        (Least(Over("cycle", (15, 16)), lambda L: L.landmark(), lambda size, n: size == 3), ("refuted", "range")),
        (Every(Over("cycle", (31, 32)), lambda L: L.has(0, 1).implies(L.landmark())), ("holds", "range")),
        (Fact(Over("path", (70, None)), lambda case: case.n > 70), ("refuted", "range")),
        (Dimension(Over("complement(cycle:n)", (300, None)), lambda n, k: 2), ("undecided", "range")),
        (Dimension(Over("wheel", (9, None), where=lambda n, k: n < 9), lambda n, k: 0), ("undecided", "range")),
    ],
)
def test_a_range_may_start_anywhere(check, expected):
    assert outcome(check) == expected


def test_a_range_of_k_without_end_is_not_proved():
    assert outcome(Dimension(terms.wheels(9, (5, None)), lambda n, k: None), max_n=9) == ("holds", "range")


def test_time_that_runs_out_gives_no_verdict():
    assert judge(Dimension(terms.wheels(30, 2), lambda n, k: n // 2), seconds=0).verdict == "undecided"


@pytest.mark.parametrize("statement", [lambda L: terms.rim_pairs_separated(L, 1), lambda L: L.minimal()])
def test_confirming_a_counterexample_obeys_the_clock(statement):
    with pytest.raises(OutOfTime):
        Every(terms.wheels(8, 2), statement).confirm(Case("wheel:3000", 2, "AP"), [], Clock(0))


def test_a_familys_name_gets_each_k():
    cases = Over("circulant:n,1,k", 9, (2, 3)).cases([9])
    assert [case.graph for case in cases] == ["circulant:9,1,2", "circulant:9,1,3"]


def test_an_algorithm_is_only_ever_tested():
    def right_until_10(case, weights):
        return case.by_paper(weights) if case.n < 10 else None

    check = Algorithm(terms.wheels(9, 3), right_until_10, candidates=lambda L: L.landmark())
    assert outcome(check, max_n=9) == ("holds", "range")
    assert outcome(check, max_n=10) == ("refuted", "range")
    assert judge(Algorithm(check.over, right_until_10, 9, terms.condition_1)).verdict == "undecided"


def test_an_algorithm_is_not_believed_about_its_weight():
    def takes_all(case, weights):
        return Selection(tuple(range(case.n)), Fraction(case.by_paper(weights).weight))

    assert "in fact weighs" in judge(Algorithm(Over("path", 5, 2), takes_all)).counterexample.text


def test_text_in_place_of_a_truth_is_a_failure():
    assert judge(Least(terms.wheels(9), terms.condition_1, lambda size, n: "too small"), max_n=9).verdict == "refuted"


SIZE = 2


def size_of_cycles(n, k):
    return SIZE


def test_an_edited_claim_is_judged_again(tmp_path, monkeypatch, inline_workers):
    claims = [Claim("Mine", "Cycles have one dimension.", Dimension(Over("cycle", (3, None)), size_of_cycles))]
    assert audit(claims, max_n=5, out=tmp_path, jobs=1).verdict.item() == "holds"
    monkeypatch.setattr(sys.modules[__name__], "SIZE", 3)
    assert audit(claims, max_n=5, out=tmp_path, jobs=1).counterexample.item().startswith("cycle:3")


def test_built_in_verdicts_are_kept_only_for_the_same_source(tmp_path, inline_workers):
    def verdict():
        return audit(only="Section 3, n = 4", out=tmp_path, jobs=1).verdict.item()

    assert verdict() == "holds"
    results = tmp_path / "results.csv"
    results.write_bytes(results.read_bytes().replace(b",holds,", b",undecided,", 1))
    assert verdict() == "undecided"
    manifest = tmp_path / "run.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"code": "of other source"}))
    assert verdict() == "holds"


def test_a_folder_without_a_digest_loses_only_its_overstated_rows(tmp_path, inline_workers, kmetric):
    def run():
        only = ["Section 3, n = 4", "Section 3.5, recurrence for AP, k = 2"]
        return audit(only=only, max_n=9, out=tmp_path, jobs=1)

    assert run().correction_scope.tolist()[1] == "range"
    results = tmp_path / "results.csv"
    results.write_bytes(results.read_bytes().replace(b",range", b",all n").replace(b"computed from", b"old words"))
    manifest = tmp_path / "run.json"
    manifest.write_text(json.dumps({key: v for key, v in json.loads(manifest.read_text()).items() if key != "code"}))

    kmetric(f"report {tmp_path}")
    assert "The correction is proved for all n" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    resumed = run()
    assert "old words" in resumed.checked[0]
    assert (resumed.scope[1], resumed.correction_scope[1]) == ("range", "range")


def test_complete_bipartite_graphs_are_tested_with_their_sides_in_both_orders():
    found = judge(Fact(Over("bipartite", (3, None)), lambda case: case.size[0] <= case.size[1]), max_n=6)
    assert (found.verdict, found.case.graph) == ("refuted", "bipartite:2,1")
    large = {case.graph for case in Over("bipartite", 21).cases([21])}
    assert large == {f"bipartite:{side},{21 - side}" for side in (1, 2, 10, 11, 19, 20)}
