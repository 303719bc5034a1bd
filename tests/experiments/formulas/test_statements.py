"""Bounds, relations and conditions on families: on a range, for each m, and for all n."""

import json

import networkx as nx
import pytest
from matplotlib.figure import Figure

from experiments import check_run, formula, load_run, report
from experiments.formulas import proof_run
from experiments.language.invariants import invariants_of
from experiments.proofs.family_facts import COUNTED_INVARIANTS, LayerCounts
from experiments.proofs.layered_family import parse_family
from experiments.reports import formula_report
from experiments.runs.folder import RunFolder
from experiments.sweeps import sweep_plan
from kmetric_ilp import InputError, named_graph, solve

pytestmark = pytest.mark.usefixtures("inline_workers")


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    """Drawing takes longer than all else here, and other tests do it."""
    monkeypatch.setattr(formula_report, "plot_values", lambda *_: Figure())
    monkeypatch.setattr(formula_report, "picture", lambda figure: "")


def test_a_condition_leaves_out_names_that_are_not_valid_and_a_later_one_reuses_the_rows(tmp_path):
    found = formula("cycle:n/2", "6..16", test="dim(k=2) <= diameter + 1", where="n % 2 == 0 and n > 8", out=tmp_path)
    assert (found.verdict, found.tight) == ("holds", [10])
    rows = load_run(tmp_path).results
    found = formula("cycle:n/2", "6..16", test="dim(k=2) == 3", where="n % 2 == 0", out=tmp_path)
    assert found.as_json()["counterexample"]["values"] == {"dim(k=2)": 4} and found.counterexample.n == 8
    assert load_run(tmp_path).results[2:].reset_index(drop=True).equals(rows)


def test_a_refutation_says_what_n_counts():
    text = formula("wheel:n", "9..10", test="floor((2*n + 2)/5)").text
    assert "wheel:9, with 9 vertices" in text and "N vertices in all" in text


def test_each_m_is_a_family_and_the_worst_verdict_counts(kmetric):
    command = "formula petersen:n,m --n 5..8 --test 'dim <= 3' --where '2*m < n' --json --out run"
    assert json.loads(kmetric(f"{command} --m 1..2,9")[1])["verdict"] == "holds"
    status, out, _ = kmetric(f"{command} --m 2..3")
    answer = json.loads(out)
    assert (status, [(one["m"], one["verdict"]) for one in answer["by_m"]]) == (1, [(2, "holds"), (3, "refuted")])
    assert (answer["counterexample"]["m"], answer["counterexample"]["n"]) == (3, 8)
    assert load_run("run").results[["m", "n"]].values.tolist() == [[2, 5], [2, 6], [2, 7], [2, 8], [3, 7], [3, 8]]
    assert "refuted for m = 3" in kmetric("report run")[1]
    guesses = formula("bipartite:m,n", "2..8", m="2..3").by_m
    assert {m: one.formula for m, one in guesses.items()} == {2: "n", 3: "n + 1"}


def test_an_m_that_cannot_be_proved_stays_undecided():
    found = formula("circulant:n,m", m="1..2", prove=True)
    assert (found.verdict, found.by_m[1].verdict, found.by_m[1].formula) == ("undecided", "proved", "2")


@pytest.mark.parametrize("arguments", ["grid:m,n --n 2..4", "grid:3,n --n 2..4 --m 2", "cycle:n --n 3..4 --test m"])
def test_m_needs_both_its_place_and_its_values(kmetric, arguments):
    status, _, err = kmetric(f"formula {arguments}")
    assert status == 2 and "--m" in err


def test_a_function_is_guessed_and_tested_but_never_proved(tmp_path):
    found = formula(lambda n: nx.complete_graph(n), "2..7", out=tmp_path)
    assert (found.verdict, found.formula) == ("guessed", "n - 1") and "prove" not in found.text
    # The rows of the first function must not pass for those of the second.
    assert formula(lambda n: nx.path_graph(n), "2..7", test="dim == leaves - 1", out=tmp_path).verdict == "holds"
    assert formula(lambda m, n: nx.star_graph(n - m), "5..6", m=2, test="n - m - 1").verdict == "holds"
    with pytest.raises(InputError, match="cannot be proved"):
        formula(nx.cycle_graph, prove=True)


def test_relations_bounds_and_conditions_are_proved_or_refuted_however_late(tmp_path):
    def tested(test, where=None, n=None):
        return formula("cycle:n", n, prove=True, test=test, where=where, out=tmp_path)

    proved = tested("dim(k=2) == dim + max_degree - 1", where="edges != 4")
    assert (proved.verdict, proved.start) == ("proved", 3) and r"\mathrm{dim}_{k=2}" in proved.latex
    assert tested("dim(k=2) == dim + 1").counterexample.n == 4
    assert tested("dim(k=2) * 10**8 > vertices", where="n % 7 == 0").counterexample.n == 300_000_001
    on_a_range = tested("dim <= diameter + 1", n="3..45")
    assert on_a_range.verdict == "undecided" and "diameter" in on_a_range.text and "3..45" in on_a_range.text
    assert tested("dim + 21 > diameter", n="3..50").counterexample.n == 46
    assert tested("dim == 2 and n != 10**6", n=10**8).start == 10**6 + 1
    assert tested("dim == 7", where="n < 0").verdict == "undecided"


@pytest.mark.parametrize(
    "template",
    [
        "helm:n",
        "moebius:n",
        "fan:n",
        "line(prism:n)",
        "join(path:2,path:n)",
        "strip:n,a0-a3,a0-b0,a[1]-b[-2],drop=b[0]",
    ],
)
def test_the_counted_invariants_are_those_of_the_graphs(template):
    family = parse_family(template, 1)
    counts = LayerCounts(family)
    for n in (counts.start, counts.start + 2, counts.start + 13):
        expected = invariants_of(named_graph(family.name(n)), COUNTED_INVARIANTS)
        assert {name: counts.at(name, n) for name in COUNTED_INVARIANTS} == expected


def test_the_small_graphs_come_before_any_proof(monkeypatch, tmp_path):
    monkeypatch.setattr(proof_run, "prove_family", None)
    assert formula("layered:n,a0-b0,b0-b4,c0-c2,h-a0,h-c0", k=2, prove=True, test="0").verdict == "refuted"
    assert formula("complete:n", 2, prove=True, test="min(n - 1, 5)").counterexample.n == 7
    with pytest.raises(InputError, match="cannot be proved"):
        formula("complete:n", 39, prove=True, test="n - 1", out=tmp_path)
    assert not RunFolder(tmp_path).holds_a_run


def test_proven_growth_refutes_a_bounded_formula():
    ring = "layered:n,a0-a1,a0-b0,b0-c0,c0-d0,d0-c1"
    example = formula(ring, range(29, 31), variant="edge", prove=True, test="3").counterexample
    sizes = [solve(named_graph(ring.replace(":n", f":{n}")), variant="edge", threads=1).size for n in (30, example.n)]
    assert sizes == [3, example.dimension] and example.dimension > 3


def test_a_short_certificate_is_named_and_made_again(kmetric, monkeypatch):
    answer_fields = sweep_plan._answer_fields

    def short_at_seven(solution):
        fields = answer_fields(solution)
        return fields | {"certified_bound": 1} if "7" in solution.landmarks else fields

    command = "formula cycle:n --prove --certificates --out run"
    with monkeypatch.context() as patch:
        patch.setattr(sweep_plan, "_answer_fields", short_at_seven)
        status, out, _ = kmetric(command)
    assert status == 3 and "prove only a lower bound" in out and "prove only" in kmetric("report run")[1]
    status, out, _ = kmetric(command)
    checked = check_run("run")
    assert (status, checked.only_bounded, checked.faults) == (0, 0, []) and "lower bound" not in out
    assert "all n" in checked.unchecked and checked.unchecked in checked.summary


def test_an_edited_proof_is_not_believed(tmp_path):
    formula("cycle:n", prove=True, out=tmp_path)
    honest = json.loads((tmp_path / "proof.json").read_text())
    two, three = ["2", "0", "0"], ["3", "0", "0"]
    below = [[n, 1] for n, _ in honest["proof"]["below"]]
    edits = [{"polynomials": [three]}, {"polynomials": [two] * 99 + [three]}, {"below": below}, {"start": 10**9}]
    for edit in edits:
        (tmp_path / "proof.json").write_text(json.dumps(honest | {"proof": honest["proof"] | edit}))
        for opening in (report, load_run):
            with pytest.raises(InputError, match="does not agree"):
                opening(tmp_path)
    assert not (tmp_path / "theorem.tex").exists()


def test_a_notebook_shows_mathematics_and_keeps_labels_as_text():
    found = formula(lambda n: nx.relabel_nodes(nx.path_graph(n), lambda v: f"<i>${v}$*"), "2..3", test="ceil(n/2)")
    assert r"\mathrm{dim} = \left\lceil \frac{n}{2} \right\rceil" in found._repr_latex_()
    shown = found._repr_markdown_()
    assert "<i>" in found.text and "<i>" not in shown and shown.count("$") == 4
