"""Whole proofs for strips, twisted rings and operations, and the note that is written about them."""

import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import pytest

from experiments.proofs import proof_methods
from experiments.proofs.family_proof import DirectSolver, basis_at, prove_family
from experiments.proofs.layered_family import NoMethod, confirm_description, parse_family
from experiments.proofs.theorem import DimensionQuestion
from experiments.proofs.theorem_latex import theorem_document
from kmetric_ilp import InternalError, is_landmark_set, named_graph, solve
from kmetric_ilp.for_experiments import Clock, Model

pytestmark = pytest.mark.usefixtures("inline_workers")


@cache
def proved(template, k=1, model=Model.AP, variant="metric"):
    family = parse_family(template, k)
    question = DimensionQuestion(k, model, variant)
    return family, question, prove_family(family, question, DirectSolver(family, question, Clock()), Clock())


@pytest.mark.parametrize(
    ("arguments", "dimensions"),
    [
        (("path:n", 3, Model.NL), [3, 3]),
        (("grid:2,n", 1, Model.AP, "doubly"), [3, 3]),
        (("line(strip:n,a0-a1,h-a[1])",), [2, 2]),
        (("moebius:n",), [3, 4]),
        (("subdivision(cycle:2*n+1)",), [2, 2]),
        (("cycle:n", 1, Model.AP, "local"), [1, 2]),
        (("path:n", 3, Model.AP, "mixed"), [None, None]),
    ],
)
def test_a_theorem_and_its_bases_hold_at_larger_n(arguments, dimensions):
    family, (k, model, variant, _), proof = proved(*arguments)
    for n, dimension in zip((40, 41), dimensions):
        G = named_graph(family.name(n))
        assert proof.at(n) == dimension == solve(G, k, model, variant=variant, threads=1).size
        if dimension is not None:
            assert is_landmark_set(G, basis_at(family, proof.theorem, n), k, model, variant=variant)
    assert all(basis.labels for basis in proof.theorem.bases)


@pytest.mark.parametrize("template", ["corona(cycle:n,path:2)", "corona(path:2*n,empty:2)"])
def test_growth_leaves_a_lower_bound_if_the_automata_give_up(monkeypatch, template):
    def giving_up(*arguments):
        raise NoMethod("they are switched off")

    monkeypatch.setattr(proof_methods, "_by_automata", giving_up)
    family, _, proof = proved.__wrapped__(template)
    assert not proof.theorem.is_exact
    assert proof.theorem.obstacle == "the dimension grows with n, and they are switched off"
    assert 10 < proof.theorem.bounds_at(40)[0] <= family.columns(40)


def test_a_wrong_description_stops_the_proof():
    family = parse_family("moebius:n", 1)
    untwisted = replace(family.shape, twist=())
    with pytest.raises(InternalError, match="do not describe"):
        confirm_description(replace(family, graph=lambda n: family.graph(n)._replace(shape=untwisted)))
    with pytest.raises(InternalError, match="twist"):
        confirm_description(replace(family, shape=replace(family.shape, links=family.shape.links[:2])))


@pytest.mark.parametrize("arguments", [("moebius:n",), ("subdivision(cycle:2*n+1)",), ("path:n", 3, Model.NL)])
def test_verify_accepts_the_command_in_the_note(kmetric, arguments):
    note = theorem_document(*proved(*arguments), formula="3", start=5)
    typed = re.search(r"\\texttt\{kmetric (verify .*)\}\\end", note)[1]
    command = typed.replace(r"\allowbreak{}", "").replace("{}", "")
    assert kmetric(shlex.join(shlex.split(command)))[0] == 0


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="LaTeX is not installed")
def test_a_note_compiles_by_itself_and_within_a_paper(tmp_path):
    for name, template in (("ring", "moebius:n"), ("strip", "line(strip:n,a0-a1,h-a[1])")):
        (tmp_path / f"{name}.tex").write_text(theorem_document(*proved(template), formula="3 + n % 2", start=5))
    paper = r"\documentclass{article}\usepackage{amsmath}\begin{document}\input{ring}\input{strip}\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    for name in ("strip", "paper"):
        command = ["pdflatex", "-halt-on-error", "-draftmode", name]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
