"""The automata against brute force, the checker and MONA, and what they decide."""

import math
import random
import shutil
import subprocess
from fractions import Fraction

import pytest

from experiments.cases import Case
from experiments.claims import Dimension, Every, Least, Over, judge
from experiments.claims.paper import terms
from experiments.claims.readings import truth_table
from experiments.proofs.automata import NotRegular
from experiments.proofs.progressions import by_progressions
from experiments.proofs.set_logic.lightest_sets import least_weights
from experiments.proofs.set_logic.proofs import ProofGoal
from kmetric_ilp import is_landmark_set
from kmetric_ilp.for_experiments import Model
from tests.oracle import MODELS, landmark_sets

SMALL = {
    "path": [f"path:{n}" for n in range(1, 12)],
    "wheel": [f"wheel:{n}" for n in range(4, 12)],
    "fan": [f"fan:{n}" for n in range(2, 11)],
    "complete": [f"complete:{n}" for n in range(1, 7)],
    "bipartite": [f"bipartite:{a},{b}" for a in range(1, 5) for b in range(1, 5)],
}


def recogniser(case, statement):
    """Return the automata's answer to whether a set, as bits, makes the statement true."""
    goal = ProofGoal(Over(case.family, case.n), case.k, case.model)
    languages = [goal.sets(statement, case.n, hub) for hub in goal.hub_choices]
    length, first_side = case.n - len(languages) + 1, case.size[0] if case.family == "bipartite" else 0

    def accepts(bits):
        words, state = languages[bits >> length], 0
        for v in range(length):
            state = words.moves[state][words.number({"L": bits >> v & 1, "side": v >= first_side})]
        return state in words.accepting

    return accepts


@pytest.mark.parametrize("family", SMALL)
def test_the_automaton_accepts_exactly_the_landmark_sets(family):
    for case in (Case(name, k, model) for name in SMALL[family] for k in range(1, 6) for model in MODELS):
        expected = {sum(1 << int(v) - 1 for v in chosen) for chosen in landmark_sets(case.G, case.k, case.model)}
        assert set(filter(recogniser(case, lambda L: L.landmark()), range(1 << case.n))) == expected, case


@pytest.mark.parametrize("name", ["wheel:150", "fan:151"])
def test_the_automaton_agrees_with_the_checker_on_large_graphs(name):
    rng, answers = random.Random(0), []
    for case in (Case(name, k, model) for k in range(1, 5) for model in MODELS):
        accepts, bits = recogniser(case, lambda L: L.landmark()), (1 << case.n) - 1
        for v in rng.sample(range(case.n), case.n):
            bits ^= accepts(bits ^ 1 << v) << v
        for _ in range(8):
            near = bits ^ 1 << rng.randrange(case.n)
            answers.append(accepts(near))
            assert answers[-1] == is_landmark_set(
                case.G, [v for v in case.G if near >> int(v) - 1 & 1], case.k, case.model
            )
    assert 10 < sum(answers) < len(answers) - 10


def random_statement(rng, depth):
    """Return a function of L and the bound vertices, made of all that a statement may use."""
    a, b, count, pick = rng.randint(-3, 3), rng.randint(-2, 2), rng.randint(0, 3), rng.randrange(2)
    if not depth:
        return rng.choice(
            [
                lambda L, vs: L.has(L.c(vs[-1] + a)),
                lambda L, vs: L.lacks(vs[0], L.hub),
                lambda L, vs: L.same(L.c(vs[0] + a), vs[-1]),
                lambda L, vs: L.at_least(count, [L.c(vs[-1] + a), L.c(vs[-1] + b), vs[0], L.hub]),
                lambda L, vs: L.separates(vs[-1], [L.hub, vs[0]][pick], count),
                lambda L, vs: L.exactly(L.n - count - 1, [None, L.rim][pick]),
                lambda L, vs: L.without(vs[-1]).plus(L.hub).at_least(count + 1),
                lambda L, vs: L.equals([vs[0], L.c(vs[-1] + b)]),
                lambda L, vs: L.minimal(),
            ]
        )
    first, second = random_statement(rng, depth - 1), random_statement(rng, depth - 1)
    return rng.choice(
        [
            lambda L, vs: first(L, vs) & ~second(L, vs),
            lambda L, vs: first(L, vs).iff(second(L, vs)),
            lambda L, vs: L.for_some(L.rim, lambda v: first(L, [vs[-1], v]), count),
            lambda L, vs: L.for_pairs(L.rim, lambda u, v: first(L, [u, v]) | L.has(u)),
            lambda L, vs: L.for_all(L.vertices, lambda v: L.has(v) | first(L.plus(v), vs)),
        ]
    )


def test_automata_and_truth_tables_read_statements_alike():
    rng = random.Random(0)
    for _ in range(80):
        case = Case(f"{rng.choice(['wheel', 'fan'])}:{rng.randint(4, 7)}", rng.randint(1, 2), rng.choice(MODELS))
        body = random_statement(rng, rng.randint(0, 2))
        statement = lambda L, body=body: body(L, [L.c(1)])  # noqa: E731
        table = truth_table(case, statement)
        accepts = recogniser(case, statement)
        assert [accepts(bits) for bits in range(1 << case.n)] == [
            bool(table >> bits & 1) for bits in range(1 << case.n)
        ]


@pytest.mark.parametrize(
    "statement",
    [
        lambda L: L.has(0, L.n - 2) | L.equals([1, L.n - 1]),
        lambda L: L.for_some(L.vertices, lambda v: L.without(2).spells(v, "1.01"), count=2),
        lambda L: L.spells(L.n - 2, "10") | L.spells(L.n - 2, "..0"),
        lambda L: L.landmark_for_own_size().iff(L.landmark_for_own_size(less=1)),
        lambda L: L.minimal(model="NL"),
    ],
)
def test_automata_and_truth_tables_read_statements_on_paths_alike(statement):
    for case in (Case(f"path:{n}", 2, "AP") for n in (3, 4, 8)):
        table = truth_table(case, statement)
        assert sum(1 << bits for bits in filter(recogniser(case, statement), range(1 << case.n))) == table, case


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        (lambda L: L.landmark().implies(L.has(0, L.n - 1) | L.at_least(2)), ("holds", "all n")),
        (lambda L: L.landmark().implies(L.at_least(2) if L.n < 250 else L.at_least(3)), ("refuted", "all n")),
        (lambda L: L.separates(0, 1, 2).implies(L.at_least(2)), ("holds", "range")),
        (lambda L: L.has(L.n // 2).implies(L.at_least(1)), ("holds", "range")),
    ],
)
def test_paths_are_proved_unless_a_statement_needs_their_middle(statement, expected):
    found = judge(Every(Over("path", (4, None), 2, "NL"), statement), max_n=6)
    assert (found.verdict, found.scope) == expected


@pytest.mark.parametrize(
    "function",
    [
        lambda n: 2 * n // 5 == math.ceil(2 * n / 5),
        lambda n: (n // 2 == n / 2, math.floor(n / 3 - 1) < 7, math.ceil(Fraction(2, 5) * n / 3) % 4),
        lambda n: max(6, n - 1) - abs(20 - n) > n % 7,
        lambda n: [3, 4, 5][n % 3] if n in (5, 9) or n >= 40 else -n // 4 % 3,
        lambda n: bool(n - 33) and (n // 2 // 3 <= 11) != (n < math.inf),
    ],
)
def test_a_function_of_all_n_is_the_function_of_each(function):
    found = {}
    for sizes, value in by_progressions(function, 2, None):
        found |= dict.fromkeys(range(sizes.first, min(300, sizes.first + sizes.length * sizes.step), sizes.step), value)
    assert found == {n: function(n) for n in range(2, 300)}


@pytest.mark.parametrize(
    "function", [lambda n: 2**n, lambda n: 0.4 * n, lambda n: n / 49 * 49, lambda n: {4: 1}.get(n), str, range]
)
def test_what_needs_an_actual_number_is_not_followed(function):
    with pytest.raises(NotRegular):
        list(by_progressions(function, 2, None))


def test_a_witness_repeats():
    case = Case("wheel:334", 3, "NL")
    growth = least_weights(ProofGoal(Over("wheel", 9), 3, Model.NL).sets(lambda L: L.landmark(), 9, False))
    word = growth.witnesses[333 % growth.rate.period].of_length(333)
    chosen = [v for v, letter in zip(case.G, word) if letter]
    assert len(chosen) == growth.least(333) == 222 and is_landmark_set(case.G, chosen, 3, "NL")


def few_holes(L):
    """First false on 203 vertices, where a landmark set can have 101 holes."""
    return L.landmark().implies(~L.for_some(L.rim, L.lacks, count=101))


@pytest.mark.parametrize(
    ("check", "n"),
    [
        (Every(terms.wheels(9, 2), few_holes), 203),
        (Every(terms.wheels(9, 2), lambda L: L.landmark().implies(L.has(L.hub) if L.n == 777 else L.landmark())), 777),
        (Dimension(terms.wheels(9, 3, "NL"), lambda n, k: 2 * n // 3 + (n > 1000)), 1001),
        (Dimension(terms.wheels(9, 2), lambda n, k: min(n // 2, 150)), 302),
        (Dimension(Over("bipartite", (3, None)), lambda n, k: n - 2 - (n > 210)), 211),
        (Least(terms.wheels(9), terms.condition_4, lambda size, n: size < 140), 210),
    ],
)
def test_a_claim_that_first_fails_beyond_200_vertices_is_refuted(check, n):
    found = judge(check, max_n=10)
    assert (found.verdict, found.case.n, found.scope) == ("refuted", n, "all n")


@pytest.mark.parametrize(
    "statement",
    [
        lambda L: L.all(L.has(v) | L.lacks(v) for v in L.rim),
        lambda L: L.for_all(L.rim, lambda v: L.has(v) if v == 300 else L.all(())),
        lambda L: L.for_all(L.rim, lambda v: L.has(v + 1) | L.lacks(v + 1)),
        lambda L: L.landmark().implies(L.at_least(L.n // 3)),
        lambda L: L.all(()) if len(L.case.G) < 300 else L.any(()),
    ],
)
def test_a_statement_that_automata_cannot_follow_keeps_its_range(statement):
    found = judge(Every(terms.wheels(9, 2), statement), max_n=10)
    assert (found.verdict, found.scope) == ("holds", "range") and "no automaton reads it" in found.checked


def test_a_counterexample_too_large_to_confirm_is_no_verdict():
    found = judge(Dimension(terms.wheels(9, 2), lambda n, k: n // 2 + (n == 10**9)), max_n=10)
    assert found.verdict == "undecided" and "1,000,000,000" in found.checked


MONA = """ws1s;
var1 last; var2 L;
pred rim(var1 x) = x <= last;
pred next(var1 x, var1 y) = rim(x) & rim(y) & (y = x + 1 | (x = last & y = 0));
pred near(var1 x, var1 y) = next(x, y) | next(y, x);
pred tells(var1 t, var1 u, var1 v) = t in L & (t = u | t = v | ~(near(t, u) <=> near(t, v)));
pred far(var1 t, var1 u) = t in L & ~near(t, u);
pred hole(var1 x) = rim(x) & x notin L;
pred landmark() = all1 u: hole(u) => (ex1 a, b, c: a < b & b < c & far(a, u) & far(b, u) & far(c, u))
  & (all1 v: hole(v) & u ~= v => ex1 a, b, c: a < b & b < c & tells(a, u, v) & tells(b, u, v) & tells(c, u, v));
pred padded() = all1 x, y, z: next(x, y) & next(y, z) => ~(hole(x) & (hole(y) | hole(z)));
last >= %d & (all1 x: x in L => rim(x)) => (landmark() <=> padded());
"""


@pytest.mark.skipif(not shutil.which("mona"), reason="MONA is not installed")
@pytest.mark.parametrize("first", [7, 8])
def test_mona_agrees_on_corollary_37(first, saved):
    said = subprocess.run(
        ["mona", "-q", saved(MONA % (first - 2), "wheel.mona")], capture_output=True, text=True
    ).stdout
    ours = judge(terms.characterises(terms.wheels(first, 3, "NL"), terms.condition_4), max_n=first).verdict
    assert ("Formula is valid" in said) == (ours == "holds") == (first == 8)
