"""A formula is compared with a theorem for all n, and its first difference is the least."""

import random
from fractions import Fraction

import pytest

from experiments.language.expressions import Expression
from experiments.language.fitting import Polynomial
from experiments.proofs.comparison import first_difference
from experiments.proofs.exact_polynomials import ExactPolynomial
from experiments.proofs.theorem import Theorem
from kmetric_ilp import InputError


def theorem(*lines):
    return Theorem("test", 5, tuple(Polynomial(Fraction(b), Fraction(a), Fraction(0)) for a, b in lines), [])


FOUR = theorem((0, 4))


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
    assert first_difference(Expression(text), 1, FOUR, 0) == expected


def test_a_growing_dimension_and_none_at_all():
    half = theorem(("1/2", 0), ("1/2", "1/2"))
    assert first_difference(Expression("ceil(n/2)"), 1, half, 0) is None
    assert first_difference(Expression("n//2"), 1, half, 100) == 101
    assert first_difference(Expression("4"), 1, theorem(), 0) == 5


@pytest.mark.parametrize(
    ("text", "cause"),
    [("4 + floor(1/n)", "cannot be decided"), ("4 if n != 10**9 else 1/0", "divides by zero at n = 1000000000")],
)
def test_what_cannot_be_decided_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        first_difference(Expression(text), 1, FOUR, 0)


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
        assert first_difference(formula, 1, FOUR, 0) == expected, formula.text
        late += expected is not None and expected > 61
    assert late > 0


def test_a_polynomial_keeps_its_sign_as_long_as_it_says():
    rng = random.Random(4)
    for _ in range(200):
        polynomial = ExactPolynomial.of(rng.choice([-1, 1]))
        for _ in range(rng.randint(1, 4)):
            polynomial *= ExactPolynomial.of(Fraction(rng.randint(-60, 20), 2), 1)
        assert len({polynomial.sign_at(t) for t in range(polynomial.steady_sign_length() or 40)}) == 1
