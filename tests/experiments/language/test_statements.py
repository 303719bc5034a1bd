"""A value that is not proven decides a statement only if every value within its bounds would."""

import math
import random
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest

from experiments.language.arithmetic import whole_between
from experiments.language.invariants import INVARIANTS, invariants_of
from experiments.language.statements import Outcome, Question, Statement
from kmetric_ilp import InputError

OWN = Question(1, "AP", "metric", None)
INF = math.inf


def judged(statement, dim, other=(0, INF), **invariants):
    facts = {OWN: whole_between(*dim), OWN._replace(k=2): whole_between(*other)}
    return statement.judge(OWN, (facts | {name: whole_between(x, x) for name, x in invariants.items()}).get)


@pytest.mark.parametrize(
    ("test", "where", "dim", "outcome"),
    [
        ("dim <= 5", None, (3, 5), "holds"),
        ("dim <= 4", None, (3, 5), "open"),
        ("dim < 3", None, (3, INF), "fails"),
        ("7/2", None, (3, 5), "fails"),
        ("4", None, (3, 5), "open"),
        ("dim == 4 or girth > 3", None, (3, 5), "holds"),
        ("dim == 4 and girth < 3", None, (3, 5), "fails"),
        ("dim in (1, 2, 6)", None, (3, 5), "fails"),
        ("dim == 9", "dim > 3", (3, 5), "open"),
        ("dim < 9", "dim > 3", (3, 5), "holds"),
        ("dim < 1/0", "dim > 5", (3, 5), "left out"),
        ("dim > 10**999", None, (INF, INF), "holds"),
        ("inf", None, (INF, INF), "holds"),
        ("floor(dim/2) + 1 <= 99", None, (INF, INF), "fails"),
        ("dim <= 2**girth and 1/girth == 0", None, (3, 3), "holds"),
        ("dim - girth < 1", None, (INF, INF), "undefined"),
        ("dim % 2 == 0", None, (INF, INF), "undefined"),
        ("abs(1/(dim - 4)) >= 0", None, (3, 5), "open"),
        ("dim > 0", "1/(dim - 4) <= inf", (3, 5), "open"),
        ("dim % 2 <= inf", None, (3, INF), "open"),
        ("dim - dim(k=2) <= inf", None, (3, INF), "open"),
        ("(dim - 4) * girth <= inf", None, (3, 5), "open"),
        ("2**(dim/2) > 0", None, (2, 4), "open"),
        ("(dim - 4)**-1 <= inf", None, (3, 5), "open"),
        ("(dim - 4)**girth <= inf", None, (3, 5), "open"),
        ("2**(2*dim + 1) >= 128", None, (3, 5), "holds"),
        ("dim > 2 or 1/(dim - 4) > 0", None, (3, 5), "holds"),
    ],
)
def test_bounds_and_infinity(test, where, dim, outcome):
    assert judged(Statement(test, where), dim, girth=INF).outcome == outcome


def random_term(rng, depth):
    if depth == 0:
        return rng.choice(["dim", "dim(k=2)", str(rng.randint(0, 5))])
    a, b, c = (random_term(rng, rng.randrange(depth)) for _ in range(3))
    forms = [
        f"{a} + {b}", f"{a} - {b}", f"{a} * {b}", f"{a} / {b}", f"{a} // {b}", f"{a} % {b}", f"{a} ** min({b}, 3)",
        f"ceil({a} / 2)", f"abs({a})", f"max({a}, {b})", f"{a} if {b} else {c}", f"{a} < {b} <= {c}", f"{a} != {b}",
        f"{a} or {b}", f"{a} and {b}", f"not {a}", f"{a} in ({b}, {c})", f"-{a}",
    ]  # fmt: skip
    return f"({rng.choice(forms)})"


def test_what_bounds_decide_is_true_of_every_value_between_them():
    rng = random.Random(0)
    decided = 0
    for _ in range(400):
        statement = Statement(f"{random_term(rng, 3)} {rng.choice(['<', '>=', '=='])} dim + {rng.randint(-3, 3)}")
        choices = [range(low, low + rng.randint(1, 3)) for low in (rng.randrange(4), rng.randrange(4))]
        choices[1] = [*choices[1], *[INF] * rng.randrange(2)]
        outcome = judged(statement, *((values[0], values[-1]) for values in choices)).outcome
        if outcome in (Outcome.HOLDS, Outcome.FAILS):
            exact = {judged(statement, (one, one), (other, other)).outcome for one, other in product(*choices)}
            assert exact == {outcome}, statement.test.text
            decided += 1
    assert decided > 100


def test_only_a_proven_equality_is_tight():
    statement = Statement("2 <= dim <= leaves")
    tight = [judged(statement, dim, leaves=4).is_tight for dim in ((2, 2), (3, 3), (4, 4), (3, 4), (5, 5))]
    assert tight == [True, False, True, False, False]


def test_an_argument_that_is_left_out_is_the_commands():
    own = Question(2, "NL", "metric", "3")
    statement = Statement("dim(k=k+1) > dim(model='ap', variant=edge) + dim(max_distance=None) - dim(k=2)")
    others = [own._replace(k=3), Question(2, "AP", "edge", "3"), own._replace(max_distance=None)]
    assert statement.questions(own) == [own, *others]
    assert Statement("k").judge(own, {own: Fraction(2)}.get).outcome is Outcome.HOLDS


@pytest.mark.parametrize(
    "text",
    [
        "dim + 1", "dim == 2 or 3", "dim == 2 if n % 2 else 3", "dim(2) > 1", "dim(weights=1) > 1", "dim(k=n) > 1",
        "dim(k=0) > 1", "dim(k=3/2) > 1", "dim(k=dim) > 1", "dim(variant='edges') > 1", "dim(**k) > 1", "dim = 3",
        "dim(k=print(1)) > 1", "dim(model=open('x')) > 1", "dim.real > 1", "radius > dim", "dim(k=1, k=2) > 1",
        "leaves <= vertices", "not leaves", "n > 2 and girth > 3", "n > m",
    ],
)  # fmt: skip
def test_what_is_not_declared_is_refused(text):
    with pytest.raises(InputError):
        Statement(text).questions(OWN)


def test_a_comparison_in_n_and_k_is_a_formula_and_is_printed_in_brackets():
    assert [str(Statement(text)) for text in ("n > k", "(n > k)", "dim > k")] == ["(n > k)", "(n > k)", "dim > k"]


def test_the_invariants_are_those_of_networkx():
    for G in nx.graph_atlas_g()[1:53]:
        degrees = [degree for _, degree in G.degree]
        diameter = nx.diameter(G) if nx.is_connected(G) else INF
        expected = [len(G), G.size(), diameter, nx.girth(G), degrees.count(1), min(degrees), max(degrees)]
        repeated = nx.MultiGraph(G)
        repeated.add_edges_from([*G.edges, (0, 0)])
        assert list(invariants_of(repeated, INVARIANTS).values()) == expected
