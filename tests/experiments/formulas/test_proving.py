"""`kmetric formula --prove`, from the command to the files."""

import json
from dataclasses import replace

import pytest

from experiments import check_run, formula, report
from experiments.language.expressions import Expression
from experiments.proofs import family_proof
from experiments.proofs.layered_family import parse_family
from kmetric_ilp import InternalError, is_landmark_set, named_graph, solve

pytestmark = pytest.mark.usefixtures("inline_workers")


@pytest.mark.parametrize(
    ("family", "k", "model", "variant"),
    [
        ("circulant:n,1,2", 1, "AP", "metric"),
        ("prism:n", 2, "NL", "metric"),
        ("cycle:3*n+1", 3, "AP", "metric"),
        ("cycle:2*n-1", 1, "AP", "mixed"),
        ("sunlet:n", 1, "AP", "edge"),
    ],
)
def test_a_proved_formula_and_its_bases_hold_at_other_n(family, k, model, variant):
    found = formula(family, k=k, model=model, variant=variant, prove=True)
    assert found.verdict == "proved"
    stated = Expression(found.formula)
    word, _, parameters = family.partition(":")
    size, *others = parameters.split(",")

    def name(n):
        return ",".join([f"{word}:{Expression(size)(n, k)}", *others])

    assert sorted(basis.residue for basis in found.bases) == list(range(found.bases[0].modulus))
    for basis in found.bases:
        for n in (basis.start, basis.start + 17 * basis.modulus):
            labels = {parse_family(family, k).graph(n).label(a, int(Expression(x)(n, k))) for a, x in basis.landmarks}
            assert n % basis.modulus == basis.residue
            assert is_landmark_set(named_graph(name(n)), labels, k, model, variant=variant)
            assert len(labels) == solve(named_graph(name(n)), k, model, variant=variant, threads=1).size
        assert len(labels) == stated(n, k)


def test_json_has_the_least_start_and_the_values_below(kmetric):
    status, out, _ = kmetric("formula circulant:n,1,2 --prove --n 3..9 --json")
    answer = json.loads(out)
    assert status == 0
    assert list(answer) == ["verdict", "formula", "from", "counterexample", "below", "unproven", "bases"]
    assert (answer["formula"], answer["from"]) == ("4 if n % 4 == 1 else 3", 4)
    assert answer["below"] == [{"n": 3, "dimension": 2}]
    assert list(answer["bases"][0]) == ["modulus", "residue", "from", "landmarks", "labels"]


def test_one_folder_serves_several_tests_and_its_report(tmp_path):
    def tested(text, n=None):
        return formula("prism:n", n, prove=True, test=text, out=tmp_path, certificates=True)

    late = tested("3 - n % 2 if n < 10**9 else 3")
    assert (late.verdict, *late.counterexample[:3]) == ("refuted", 10**9 + 1, 3, 2)
    assert len(late.counterexample.landmarks) == 2
    assert not (tmp_path / "theorem.tex").exists()
    assert tested("2").counterexample.n == 4
    assert tested("3 - n % 2 if n > 50 else 0", n="70..80").start == 51
    proved = tested("3 - n % 2")
    assert (proved.verdict, proved.start) == ("proved", 3)
    assert "proved: 3 - n % 2, for every n &gt;= 3." in report(tmp_path).read_text()
    assert (tmp_path / "theorem.tex").read_text() == proved.latex
    assert r"n \equiv 1 \pmod{2}" in proved.latex
    assert not check_run(tmp_path).faults


def test_a_family_with_a_hub_is_proved_and_refuted_alike():
    assert formula("gear:n", prove=True).as_json() == {
        "verdict": "proved",
        "formula": "floor(2*n/3)",
        "from": 4,
        "counterexample": None,
        "below": [{"n": 3, "dimension": 3}],
        "unproven": [],
    }
    late = formula("gear:n", "4..5", prove=True, test="2*n//3 + n//100").counterexample
    assert (late.n, late.dimension, len(late.landmarks)) == (100, 66, 66)
    assert is_landmark_set(named_graph("gear:100"), late.landmarks)
    assert formula("gear:n", 4, prove=True, test="2*n//3 + n//10**15").counterexample.landmarks is None


def test_an_early_counterexample_needs_no_proof():
    found = formula("petersen:n,2", k=2, prove=True, test="4")
    assert (found.verdict, found.counterexample.n, found.counterexample.dimension) == ("refuted", 17, 5)
    assert found.values[-1].n < 20


def test_no_landmark_set_for_any_n(kmetric):
    status, out, _ = kmetric("formula sunlet:n -k 2 --variant mixed --prove")
    assert status == 0
    assert "proved: there is no landmark set, for every n >= 3." in out
    assert formula("sunlet:n", k=2, variant="mixed", prove=True, test="n").counterexample == (3, 3, None, None)


def test_a_time_out_is_undecided_and_resumes(kmetric, tmp_path):
    status, out, _ = kmetric(f"formula antiprism:n --prove --time-limit 0 --out {tmp_path / 'run'}")
    assert status == 3
    assert "undecided" in out
    assert "proved:" not in out
    assert formula("antiprism:n", prove=True, out=tmp_path / "run").formula == "3"


def test_a_row_that_is_not_proven_ends_the_run(monkeypatch, tmp_path):
    from experiments.sweeps import sweep_plan

    class Hurried(sweep_plan.Solver):
        def __init__(self, G, **options):
            super().__init__(G, **options)
            self.is_late = len(G) >= 28

        def solve(self, k, model, weight, method, time_limit):
            return super().solve(k, model, weight, method, 0 if self.is_late else time_limit)

    with monkeypatch.context() as patch:
        patch.setattr(sweep_plan, "Solver", Hurried)
        found = formula("prism:n", prove=True, out=tmp_path)
    assert (found.verdict, found.as_json()["unproven"]) == ("undecided", [14])
    assert "is only a guess" in report(tmp_path).read_text()
    assert formula("prism:n", prove=True, out=tmp_path).verdict == "proved"


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("layered:n,a0-b1", "no path leads round"),
        ("layered:n,a0-a1,b0-b1", "no path joins the layers a and b"),
        ("circulant:n,2,4", "multiple of 2 columns"),
        ("circulant:n,1,100000", "past the limit"),
        ("circulant:2*n+1,1,n", "no fixed links"),
        ("prism:n -k 1000000000", "past the limit"),
        ("hypercube:n", "not declared as layers"),
        ("prism:n --variant strong", "not strong"),
    ],
)
def test_what_no_method_covers_is_refused(kmetric, tmp_path, arguments, reason):
    status, out, err = kmetric(f"formula {arguments} --prove --out {tmp_path / 'run'}")
    assert (status, out) == (2, "")
    assert reason in err
    assert "Leave out --prove" in err
    assert not (tmp_path / "run" / "run.json").exists()


@pytest.mark.parametrize("fault", ["dimension", "basis"])
def test_a_false_theorem_is_not_confirmed(monkeypatch, fault):
    method_for = family_proof.method_for

    def faulty(family, question, *arguments):
        theorem = method_for(family, question)(family, question, *arguments)
        if fault == "dimension":
            return replace(theorem, polynomials=theorem.polynomials[::-1])
        even, odd = theorem.bases
        return replace(theorem, bases=[even, odd._replace(landmarks=[("a", "0"), ("b", "0")])])

    monkeypatch.setattr(family_proof, "method_for", lambda *_: faulty)
    with pytest.raises(InternalError, match="solver contradicts" if fault == "dimension" else "checker rejects"):
        formula("prism:n", prove=True)


def test_a_guess_says_what_to_try_next(kmetric):
    assert "--prove could settle" in kmetric("formula cycle:n --n 3..9")[1]
    assert "--prove" not in kmetric("formula cycle:n --n 3..9 --variant strong")[1]
    assert "longer range" in kmetric("formula cycle:n --n 3..4")[1]
    status, _, err = kmetric("formula cycle:n")
    assert status == 2
    assert "--n" in err


def test_a_proof_that_solved_nothing_lists_no_values(kmetric):
    status, out, _ = kmetric("formula prism:n --prove --time-limit 0 --jobs 1")
    assert status == 3 and "undecided" in out and "n = :" not in out
