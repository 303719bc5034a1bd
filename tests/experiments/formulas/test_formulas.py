"""Formulas are guessed only when they predict, are tested exactly, and never rest on an unproven value."""

import json
import math
import random
from fractions import Fraction
from pathlib import Path

import pytest

from experiments import formula, load_run
from experiments.claims import Dimension, Over, judge
from experiments.formulas.conclusion import BoundedDimension
from experiments.formulas.range_conclusion import guess_formula, judge_statement, judge_values
from experiments.language.expressions import Expression
from experiments.language.latex import latex
from experiments.language.statements import Question, Statement
from experiments.language.templates import filled_in, is_template, member
from experiments.reports.formula_plot import staircase
from kmetric_ilp import InputError

pytestmark = pytest.mark.usefixtures("inline_workers")
OWN = Question(1, "AP", "metric", None)


def values(function, sizes=range(7, 61)):
    return [BoundedDimension(n, int(function(n)), int(function(n)), []) for n in sizes]


@pytest.mark.parametrize(
    "text",
    [
        "4", "n - 2", "2*n + 1", "floor(2*n/3)", "ceil(n/2)", "floor(n/2) + 3", "floor((2*n + 2)/5)", "2*floor(n/3)",
        "(n**2 - n)/2", "floor(n**2/4)", "5 if n % 6 == 1 else 4", "3 if n % 4 in (0, 1) else 2",
        "3 if n % 2 == 0 else n", "7 if n % 6 == 1 else 5 if n % 3 == 0 else 4",
    ],
)  # fmt: skip
def test_a_formula_is_found_as_a_person_writes_it(text):
    stated = Expression(text)
    found = guess_formula(values(lambda n: stated(n, 1) + 9 * (n in (8, 11))), OWN)
    assert (found.verdict, found.formula, found.start) == ("guessed", text, 12)


def test_random_quasi_polynomials_are_recovered_beyond_their_range():
    rng = random.Random(0)
    for _ in range(25):
        period, square, slope = rng.randint(1, 6), rng.randrange(2), rng.randrange(8)
        offsets = [rng.randrange(3) for _ in range(period)]
        truth = {n: square * n * n + slope * (n // period) + offsets[n % period] for n in range(7, 150)}
        found = Expression(guess_formula(values(truth.get), OWN).formula)
        assert {n: found(n, 1) for n in truth} == truth


@pytest.mark.parametrize(
    "function", [math.isqrt, lambda n: n**3, lambda n: random.Random(n).randrange(3), lambda n: 2**n]
)
def test_nothing_is_guessed_from_values_that_follow_no_such_formula(function):
    assert guess_formula(values(function), OWN).verdict == "none"


def test_a_guess_needs_values_to_predict():
    assert guess_formula(values(lambda n: n, range(1, 5)), OWN).verdict == "none"
    assert guess_formula(values(lambda n: n // 4, range(7, 61, 2)), OWN).formula == "floor(n/4)"


@pytest.mark.parametrize(
    ("n", "bounds", "guess", "test"),
    [
        (60, (4, 5), "undecided", "undecided"),
        (20, (3, 4), "undecided", "undecided"),
        (7, (4, 9), "undecided", "undecided"),
        (9, (5, 9), "guessed", "refuted"),
    ],
)
def test_an_unproven_value_counts_only_as_its_bounds(n, bounds, guess, test):
    known = [BoundedDimension(n, *bounds, []) if value.n == n else value for value in values(lambda n: 4)]
    assert guess_formula(known, OWN).verdict == guess
    found = judge_statement(Statement("4"), known, judge_values(Statement("4"), known, OWN))
    assert found.verdict == test and (found.counterexample is None or found.counterexample.dimension is None)


def test_expressions_are_exact():
    assert Expression("n/49*49 == n and 10**20 + 1 - 10**20")(1, 1) == 1
    assert Expression("min(k, n % 4, 9) + (1 < k <= 2) + 2**-1 + (n not in [3] or 7)")(3, 2) == Fraction(21, 2)
    assert latex(Expression("2*(n - (k + 1)) if n % 2 == 0 else n**2").tree) == (
        r"\begin{cases} 2\left(n - \left(k + 1\right)\right) & \text{if } n \bmod 2 = 0 \\ "
        r"n^{2} & \text{otherwise} \end{cases}"
    )


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()", "n.real", "m", "2n", "n^2", "0.4*n", "9**9**9**9", "1 if n else open('x')", "",
        "(10**900)**900", "n**(1/2)", "1/(n - 5)", "min(n)", "[1, 2][n]", "n in 3", "-" * 3000 + "1", "True", "\0",
    ],
)  # fmt: skip
def test_a_bad_expression_is_refused(text):
    with pytest.raises(InputError, match="the expression"):
        Expression(text)(5, 1)


def test_a_family_is_filled_in():
    assert member("power(grid:n,(n+1)//2,max(k,2))", 5, 3) == "power(grid:5,3,3)"
    assert member("join(gnp:n,0.5,n,knight:n - 1)", 5, 1) == "join(gnp:5,0.5,5,knight:4)"
    assert member("layered:n,k0-n1,n0-n(n//2)", 8, 1) == "layered:8,k0-n1,n0-n4"
    assert (
        member("strip:n,h-a0,n[0]-k[-1],a[n//2]-b(k),drop=n[n - 1]", 8, 1)
        == "strip:8,h-a0,n[0]-k[-1],a[4]-b1,drop=n[7]"
    )
    assert (
        filled_in("cartesian(grid:m,n,layered:n + m,a0-a(m),a0-a(n//m))", "m", 2)
        == "cartesian(grid:2,n,layered:n+2,a0-a2,a0-a(n//2))"
    )
    with pytest.raises(InputError, match="at n = 5"):
        member("cycle:n/2", 5, 1)


def test_an_italic_n_is_the_plain_one():
    template = "circulant:n,1,k+\U0001d45b//100"
    assert member(template, 200, 1) == "circulant:200,1,3" and is_template("cycle:\U0001d45b")
    with pytest.raises(InputError, match="cannot be proved"):
        formula(template, prove=True)


def test_one_folder_guesses_and_then_tests(kmetric):
    command = "formula wheel:n --n 6..30 --jobs 1 --out run"
    status, out, _ = kmetric(command)
    assert status == 0 and "floor(2*n/5), for n >= 8: guessed from n = 6..30" in out and "proved" not in out
    assert r"\lfloor \frac{2n}{5}" in Path("run/report.html").read_text()
    assert 'class="verdict range-only"' in Path("run/report.html").read_text()
    assert list(load_run("run").results.n) == list(range(6, 31))
    status, out, _ = kmetric(f"{command} --json --test '2 if n == 6 else ceil(2*n/5)'")
    example = {"n": 8, "stated": 4, "dimension": 3, "landmarks": ["1", "2", "4"]}
    assert (status, json.loads(out)["verdict"], json.loads(out)["counterexample"]) == (1, "refuted", example)
    assert kmetric(f"{command} --test '2*n//5 + (n == 7)'")[0] == 0


def test_out_of_time_is_undecided_and_no_set_refutes():
    assert formula("queen:n", "9..10", time_limit=0, jobs=1).verdict == "undecided"
    assert formula("complete:n", "3..5", 3, test="n", jobs=1).counterexample == (3, 3, None, None)


@pytest.mark.parametrize(
    "command", ["wheel:9 --n 5..9", "wheel:n --n 2..9", "wheel:n --n 5..9 --variant edge --model nl"]
)
def test_bad_input_is_refused_before_solving(command, kmetric):
    status, out, err = kmetric(f"formula {command} --out run")
    assert (status, out, err.count("\n")) == (2, "", 1) and not Path("run").exists()


@pytest.mark.parametrize("family", ["prism", "cartesian(cycle:n,path:2)"])
def test_a_conjecture_takes_the_parameter_of_any_family(family):
    assert judge(Dimension(Over(family, (3, None)), lambda n, k: 3 - n % 2), max_n=24).verdict == "holds"
    found = judge(Dimension(Over(family, (3, None)), lambda n, k: 3 - n % 2 + (n == 9)), max_n=24)
    assert found.case.n == 18 and ("a0" in found.counterexample.text or "(" in found.counterexample.text)


def test_the_plot_draws_no_formula_over_a_size_that_was_skipped():
    xs, ys = staircase({11: 2, 12: 3, 14: 3})
    corners = [None if math.isnan(x) else (x, y) for x, y in zip(xs, ys)]
    assert corners == [(10.5, 2), (11.5, 2), (11.5, 3), (12.5, 3), None, (13.5, 3), (14.5, 3)]
