"""A formula is compared with a theorem for all n, and its first difference is the least."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from experiments.language.expressions import Expression
from experiments.language.fitting import Polynomial
from experiments.language.statements import Question, Statement
from experiments.proofs import progressions
from experiments.proofs.deciding import decide
from experiments.proofs.exact_polynomials import ExactPolynomial
from experiments.proofs.family_facts import FamilyFacts
from experiments.proofs.family_proof import FamilyProof
from experiments.proofs.theorem import Theorem


def theorem(*lines):
    return Theorem("test", 5, tuple(Polynomial(Fraction(b), Fraction(a), Fraction(0)) for a, b in lines), [])


FOUR = theorem((0, 4))
OWN = Question(1, "AP", "metric", None)


def decided(text, known, least=5, where=None):
    facts = FamilyFacts("cycle:n", 1, None, None)
    facts.solved[OWN] = {}
    facts.proofs[OWN] = FamilyProof(known, {}, [], [])
    return decide(Statement(text, where), OWN, facts, least)


def first_difference(text, known, least=5):
    decision = decided(text, known, least)
    assert decision.is_proved or decision.failing is not None
    return decision.failing


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4", None),
        ("2*k + 2", None),
        ("4 if n < 10**9 else 5", 10**9),
        ("4 if n < 10**400 else 5", 10**400),
        ("4 + n // 10**12", 10**12),
        ("5 if n % 10**9 == 0 else 4", 10**9),
        ("5 if n > 10**6 and n % 7 == 3 and n % 2 else 4", 1_000_009),
        ("4 if n**2 != 10**18 else 3", 10**9),
        ("4 if n**2 != 10**18 + 1 else 3", None),
        ("4 if (n - 10**6) * (n - 10**6 - 2) >= 0 else 3", 10**6 + 1),
        ("min(4, 10**20 - n)", 10**20 - 3),
        ("max(4, ceil(n / 10**7))", 4 * 10**7 + 1),
        ("4 + (n*n + n) % 2", None),
        ("4 + (-1)**n + (-1)**(n + 1)", None),
        ("n - 2*(n // 2) - n % 2 + 4", None),
        ("4 + (n in (10**30, 10**15))", 10**15),
        ("4 if 2**n < 10**100 else 5", 333),
        ("4 + floor(1 - 700/n) + (n < 700)", 5),
    ],
)
def test_the_least_difference_however_late(text, expected):
    assert first_difference(text, FOUR) == expected


def test_a_growing_dimension_and_none_at_all():
    half = theorem(("1/2", 0), ("1/2", "1/2"))
    assert first_difference("ceil(n/2)", half) is None
    assert first_difference("n//2", half, 100) == 101
    assert first_difference("4", theorem()) == 5


def test_what_cannot_be_decided_is_not_proved(monkeypatch):
    monkeypatch.setattr(progressions, "_MOST_PROGRESSIONS", 200)
    assert "constant divisors" in decided("4 + floor(1/n)", FOUR).obstacle
    assert "too large at n = 16" in decided("dim < 2 ** (n**3)", FOUR).obstacle
    assert decided("4 if n != 10**9 else 1/0", FOUR).undefined == (10**9, "it divides by zero")


def test_bounds_decide_only_what_every_value_between_them_would():
    growing = replace(theorem(("1/10", 0)), upper=theorem((1, -1)).polynomials)
    assert decided("n/10 <= dim < n", growing).is_proved
    assert decided("dim <= 3", growing).failing == 31
    assert list(decided("dim <= 3", growing).open_sizes()) == list(range(5, 31))
    assert decided("dim <= n/2", growing).is_open_without_end
    assert decided("dim > 1", growing, where="n > 10").is_proved
    assert not decided("dim > 1", growing, where="n < 0").is_proved


def random_term(rng, depth):
    if depth == 0:
        return rng.choice(["n", "n", str(rng.randint(0, 9)), str(rng.randint(10, 90))])
    a, b, c = (random_term(rng, rng.randrange(depth)) for _ in range(3))
    divisor = rng.choice([2, 3, -4, 7, 6007])
    forms = [
        f"{a} + {b}", f"{a} - {b}", f"{a} * {b}", f"{a} // {divisor}", f"{a} % {divisor}", f"ceil({a} / {divisor})",
        f"min({a}, {b})", f"max({a}, {b}, {c})", f"{a} if {b} else {c}", f"{a} < {b} <= {c}", f"{a} == {b}",
        f"{a} or {b}", f"{a} and {b}", f"not {a}", f"{a} not in ({b}, {c})", f"-{a}", f"{a} ** 2",
    ]  # fmt: skip
    return f"({rng.choice(forms)})"


def test_random_formulas_agree_with_trying_each_n():
    rng = random.Random(3)
    late = 0
    for _ in range(150):
        condition = f"n < 150 and n > {rng.randint(5, 60)} and {random_term(rng, 3)} > {random_term(rng, 2)}"
        formula = Expression(f"5 if {condition} else 4")
        expected = next((n for n in range(5, 150) if formula(n, 1) != 4), None)
        assert first_difference(formula.text, FOUR) == expected, formula.text
        late += expected is not None and expected > 61
    assert late > 0


def test_a_polynomial_keeps_its_sign_as_long_as_it_says():
    rng = random.Random(4)
    for _ in range(200):
        polynomial = ExactPolynomial.of(rng.choice([-1, 1]))
        for _ in range(rng.randint(1, 4)):
            polynomial *= ExactPolynomial.of(Fraction(rng.randint(-60, 20), 2), 1)
        assert len({polynomial.sign_at(t) for t in range(polynomial.steady_sign_length() or 40)}) == 1
