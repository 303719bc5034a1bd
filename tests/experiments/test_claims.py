import re
from dataclasses import replace

import pandas as pd
import pytest

from experiments import audit
from experiments.cases import Case
from experiments.claims import Claim, Dimension, Every, Over, judge
from experiments.claims import audit as auditing
from experiments.claims.paper import CLAIMS, terms
from experiments.claims.readings import among_all_subsets, by_solver


def test_every_verdict_is_the_recorded_one(kmetric):
    assert kmetric("claims --max-n 15 --out run")[0] == 0
    refuted = pd.read_csv("run/results.csv").query("verdict == 'refuted'")
    assert set(refuted.correction_verdict) == {"holds"}
    assert "wheel:9, k = 6, NL" in kmetric(refuted[refuted.claim.str.contains("hub")].replay.item()[8:])[1]


def test_every_numbered_statement_has_a_claim():
    found = (re.match(r"(Lemma|Claim|Proposition|Corollary|Theorem) (\d+)", claim.name) for claim in CLAIMS)
    assert {int(match[2]) for match in found if match} == set(range(1, 41))


@pytest.mark.parametrize("first", [9, 20])
@pytest.mark.parametrize(("model", "condition"), [("AP", terms.condition_3), ("NL", terms.condition_1)])
def test_a_condition_too_weak_or_too_strong_is_caught(first, model, condition):
    assert judge(terms.characterises(terms.wheels(first, 2, model), condition), 24).verdict == "refuted"


def test_both_readings_agree_on_the_papers_statements_and_their_negations():
    for claim in CLAIMS:
        if isinstance(claim.check, Every) and claim.check.over.family != "any":
            case = list(claim.check.over.cases(range(10)))[-1]
            for statement in (claim.check.statement, lambda L, claim=claim: ~claim.check.statement(L)):
                assert (by_solver(case, statement, 60) is None) == (among_all_subsets(case, statement) is None)


def test_own_size_means_k_equal_to_the_size():
    for k in range(1, 6):
        for case in (Case("path:7", k, "NL"), Case("cycle:7", k, "AP")):
            assert not among_all_subsets(
                case, lambda L: L.exactly(L.k).implies(L.landmark().iff(L.landmark_for_own_size()))
            )


def test_wrong_empty_and_slow_claims():
    assert judge(Dimension(terms.wheels(9, 2), lambda n, k: n // 2 + (n == 21)), 30).case.n == 21
    assert judge(Dimension(terms.wheels(9, 2), lambda n, k: 0), max_n=8).verdict == "undecided"
    assert judge(Dimension(terms.wheels(30, 2), lambda n, k: n // 2), seconds=0).verdict == "undecided"


def test_a_verdict_that_differs_from_the_record_exits_1(kmetric, monkeypatch):
    monkeypatch.setattr(auditing, "CLAIMS", [replace(claim, correction=None) for claim in CLAIMS])
    assert kmetric("claims --only 'Lemma 36' --max-n 8")[0] == 1


def test_a_conjecture_from_outside():
    claim = Claim("Mine", "Cycles have dimension 3 for k = 2.", Dimension(Over("cycle", (3, None), 2), lambda n, k: 3))
    assert audit([claim], max_n=8).counterexample.item().startswith("cycle:4")
