"""Truth tables against CP-SAT, on the same statements."""

import random

from experiments.cases import Case
from experiments.claims import Every
from experiments.claims.paper import CLAIMS, terms
from experiments.claims.readings import among_all_subsets, by_solver
from kmetric_ilp.for_experiments import Clock
from tests.oracle import MODELS


def test_both_readings_agree_on_the_papers_statements_and_their_negations():
    for claim in CLAIMS:
        if isinstance(claim.check, Every) and claim.check.over.family != "any":
            case = list(claim.check.over.cases(range(10)))[-1]
            for statement in (claim.check.statement, lambda L, claim=claim: ~claim.check.statement(L)):
                assert (by_solver(case, statement, Clock()) is None) == (among_all_subsets(case, statement) is None)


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
    for _ in range(300):
        case = Case(rng.choice(["wheel:6", "wheel:7", "cycle:6", "path:5"]), rng.randint(1, 3), rng.choice(MODELS))
        wanted = random_statement(rng, rng.randint(1, 3))
        statement = lambda L, wanted=wanted: ~wanted(L)  # noqa: E731
        found.append(among_all_subsets(case, statement) is not None)
        assert (by_solver(case, statement, Clock()) is not None) == found[-1]
    assert 25 < sum(found) < 275


def test_own_size_means_k_equal_to_the_size():
    for k in range(1, 6):
        for case in (Case("path:7", k, "NL"), Case("cycle:7", k, "AP")):
            assert not among_all_subsets(
                case, lambda L: L.exactly(L.k).implies(L.landmark().iff(L.landmark_for_own_size()))
            )
