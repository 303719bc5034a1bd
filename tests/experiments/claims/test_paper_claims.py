"""The built-in claims: their verdicts, their proofs, and their report."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from experiments.claims import audit as auditing
from experiments.claims import beyond, judge
from experiments.claims.paper import CLAIMS, paths, terms


def test_every_verdict_is_the_recorded_one_and_no_proof_is_lost():
    proved = []
    for claim in CLAIMS:
        max_n = 5 if claim.check.over.family == "any" else 11
        found = judge(claim.check, max_n)
        assert found.verdict == claim.recorded, claim.name
        if claim.correction:
            assert judge(claim.correction.check, max_n).verdict == "holds", claim.name
        elif found.scope == "all n":
            proved.append(claim.name)
    assert len(proved) == 70  # as docs/paper.md says
    assert {"Corollary 18, dimension", "Corollary 37, characterisation", "Lemma 20", "Lemma 39"} < set(proved)


def test_our_own_claims_are_proved_for_all_n():
    for claim in (*beyond.CLAIMS, *paths.FOR_FIXED_K):
        found = judge(claim.check, max_n=9)
        assert (found.verdict, found.scope) == ("holds", "all n"), claim.name


def test_a_claim_about_all_large_k_says_what_gives_the_rest():
    [claim] = [claim for claim in CLAIMS if claim.name == "Theorem 27, k >= 5"]
    assert "monotonicity" in claim.statement and "monotonicity" in judge(claim.check, max_n=7).checked


def test_the_report_leads_with_a_sentence_and_folds_the_patterns(kmetric, tmp_path, inline_workers):
    assert kmetric("claims --only 'Section 1, wheels for k = 1' --max-n 9 --jobs 1 --out run")[0] == 0
    page = (tmp_path / "run" / "report.html").read_text(encoding="utf-8")
    unfolded = re.sub("<details>.*?</details>", "", page, flags=re.DOTALL)
    assert "The correction is proved for all n." in unfolded
    assert ")*" in page and ")*" not in unfolded


def test_a_counterexample_replays(kmetric, inline_workers):
    assert kmetric("claims --only 'Section 3, the hub can be dropped' --max-n 10 --out run")[0] == 0
    assert "wheel:9, k = 6, NL" in kmetric(pd.read_csv("run/results.csv").replay.item().removeprefix("kmetric "))[1]


def test_every_numbered_statement_has_a_claim():
    found = (re.match(r"(Lemma|Claim|Proposition|Corollary|Theorem) (\d+)", claim.name) for claim in CLAIMS)
    assert {int(match[2]) for match in found if match} == set(range(1, 41))


@pytest.mark.parametrize("first", [9, 20])
@pytest.mark.parametrize(("model", "condition"), [("AP", terms.condition_3), ("NL", terms.condition_1)])
def test_a_condition_too_weak_or_too_strong_is_caught(first, model, condition):
    assert judge(terms.characterises(terms.wheels(first, 2, model), condition), 24).verdict == "refuted"


def test_a_verdict_that_differs_from_the_record_exits_1(kmetric, monkeypatch, inline_workers):
    monkeypatch.setattr(auditing, "CLAIMS", [replace(claim, correction=None) for claim in CLAIMS])
    assert kmetric("claims --only 'Lemma 36' --max-n 8")[0] == 1


@pytest.mark.parametrize("name", ["Section 3.5, states for AP, k = 3", "Section 3.5, recurrence for AP, k = 3"])
def test_a_range_with_no_case_or_no_counterexample_does_not_contradict_the_record(name, kmetric, inline_workers):
    status, out, _ = kmetric(f"claims --only '{name}' --max-n 9 --jobs 1")
    assert status == 3 and f"not reached: {name}" in out and "larger --max-n" in out and "record" not in out


def test_the_tally_of_one_claim_is_in_the_singular(kmetric, inline_workers):
    _, out, _ = kmetric("claims --only 'Lemma 20' --max-n 8 --jobs 1")
    assert "1 claim: 1 holds (1 proved for all n" in out and "The verdict is the recorded one." in out
