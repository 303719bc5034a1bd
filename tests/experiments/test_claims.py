import random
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
from tests.oracle import MODELS


@pytest.mark.parametrize(("about_all_graphs", "max_n"), [(True, 6), (False, 15)])
def test_every_verdict_is_the_recorded_one(about_all_graphs, max_n):
    results = audit([claim for claim in CLAIMS if (claim.check.over.family == "any") == about_all_graphs], max_n=max_n)
    assert list(results.verdict) == list(results.recorded)
    assert set(results.query("verdict == 'refuted'").correction_verdict) == {"holds"}


def test_a_counterexample_replays(kmetric):
    assert kmetric("claims --only 'Section 3, the hub can be dropped' --max-n 10 --out run")[0] == 0
    assert "wheel:9, k = 6, NL" in kmetric(pd.read_csv("run/results.csv").replay.item().removeprefix("kmetric "))[1]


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


def random_statement(rng, depth):
    """A formula whose parts mostly stay the same when the rim is turned."""
    if not depth:
        bits, count, start = "".join(rng.choices("01", k=rng.randint(1, 4))), rng.randint(1, 6), rng.randrange(6)

        def either_follows(L):
            return L.any(terms.reads(L, i, bits) & L.at_least(1, {L.c(i + count), L.c(i + start)}) for i in L.rim)

        return rng.choice(
            [lambda L: terms.occurs(L, bits), either_follows] * 3
            + [lambda L: L.at_least(count), lambda L: L.landmark(), lambda L: terms.reads(L, start, bits)]
        )
    parts = [(random_statement(rng, depth - 1), rng.random() < 0.4) for _ in range(rng.randint(2, 3))]
    count = rng.choice([1, 2, len(parts), len(parts)])
    return lambda L: L.several(count, [~part(L) if negated else part(L) for part, negated in parts])


def test_symmetry_loses_no_counterexample():
    rng, found = random.Random(0), []
    for _ in range(600):
        case = Case(rng.choice(["wheel:6", "wheel:7", "cycle:6", "path:5"]), rng.randint(1, 3), rng.choice(MODELS))
        wanted = random_statement(rng, rng.randint(1, 3))
        statement = lambda L, wanted=wanted: ~wanted(L)  # noqa: E731
        found.append(among_all_subsets(case, statement) is not None)
        assert (by_solver(case, statement, 60) is not None) == found[-1]
    assert 50 < sum(found) < 550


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
