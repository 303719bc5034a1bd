"""The findings of a proof for all n: the verdict in words, the bases, what the proof computed, and the LaTeX."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from experiments.formulas.conclusion import Conclusion
from experiments.formulas.proof_conclusion import proof_conclusion_in
from experiments.proofs.layered_family import LayeredFamily, parse_family
from experiments.proofs.proof_file import load_outcome
from experiments.proofs.theorem import ClassBasis
from experiments.ranges import spans
from experiments.reports.findings import Findings, ReportTable, Section
from experiments.reports.formula_report import findings_about
from experiments.runs.folder import RunFolder
from kmetric_ilp.for_experiments import join_labels, replacing

_MOST_LANDMARKS_IN_A_SENTENCE = 100
_ABOUT_STEPS = (
    "These finite computations prove the formula for all n. The manual says why, and defines their terms: "
    "docs/pumping.md for a ring, and docs/hubs.md for a family with a hub."
)


def proof_findings(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Sum up a proof's run. The folder has a theorem.tex afterwards exactly if the verdict is "proved"."""
    folder.theorem.unlink(missing_ok=True)
    conclusion = proof_conclusion_in(folder)
    if conclusion.latex is None:
        is_refuted = conclusion.verdict == "refuted"
        verdict = _say_refuted(conclusion) if is_refuted else _say_undecided(conclusion, load_outcome(folder).obstacle)
        # A tested formula need have no value before the n from which it is stated.
        return findings_about(_from(conclusion, arguments["least"]), verdict, folder, arguments)

    with replacing(folder.theorem) as draft:
        draft.write_text(conclusion.latex, encoding="utf-8")
    assert conclusion.start is not None
    shown = conclusion if arguments["test"] is None else _from(conclusion, conclusion.start)
    found = findings_about(shown, _say_proved(conclusion), folder, arguments)
    as_latex = {"The theorem and these steps as LaTeX": conclusion.latex}
    sections = [Section("What the proof rests on", _ABOUT_STEPS, steps=conclusion.steps, folded=as_latex)]
    details = [found.details, "\n".join(f"{number}. {step}" for number, step in enumerate(conclusion.steps, start=1))]
    if conclusion.bases:
        table = ReportTable(["n", "basis"], [_basis_row(basis) for basis in conclusion.bases])
        legend = _legend(parse_family(arguments["family"], arguments["k"]))
        sections.insert(0, Section("Bases", legend, table))
        details.append("\n".join([legend, *(f"  {sizes}: {landmarks}" for sizes, landmarks in table.rows)]))
    # The first section names the family, so it stays next to the verdict.
    question, *others = found.sections
    return replace(found, sections=[question, *sections, *others], details="\n\n".join(details))


def _from(conclusion: Conclusion, least: int) -> Conclusion:
    return replace(conclusion, values=[value for value in conclusion.values if value.n >= least])


def _basis_row(basis: ClassBasis) -> list[str]:
    sizes = f"n >= {basis.start}"
    if basis.modulus > 1:
        sizes = f"n % {basis.modulus} == {basis.residue}, {sizes}"
    return [sizes, ", ".join(f"{layer}({column})" for layer, column in basis.landmarks)]


def _legend(family: LayeredFamily) -> str:
    text = "Bases, where a(i) is the vertex of layer a in column i, counted from 0 round the ring"
    if family.graph(family.described).label(family.layers[0], 0) == "1":
        text += " (the graph numbers its vertices from 1, layer by layer)"
    return f"{text}:"


def _say_proved(conclusion: Conclusion) -> str:
    assert conclusion.start is not None
    text = f"proved: {conclusion.formula or 'there is no landmark set'}, for every n >= {conclusion.start}."
    sizes_by_value = defaultdict(list)
    for value in conclusion.values:
        if value.n < conclusion.start:
            sizes_by_value["no landmark set" if value.dimension is None else value.dimension].append(value.n)
    if sizes_by_value:
        smaller = "; ".join(f"{value} at n = {spans(sizes)}" for value, sizes in sizes_by_value.items())
        text += f" Below that: {smaller}."
    return text


def _say_refuted(conclusion: Conclusion) -> str:
    example = conclusion.counterexample
    assert example is not None
    bounded = next((value for value in conclusion.values if value.n == example.n and not value.proven), None)
    if bounded is not None:
        truth = f"the dimension is {bounded}"
    elif example.dimension is None:
        truth = "there is no landmark set"
    else:
        truth = f"the dimension is {example.dimension}"
    if example.landmarks is not None and len(example.landmarks) <= _MOST_LANDMARKS_IN_A_SENTENCE:
        truth += f", by {{{join_labels(example.landmarks)}}}"
    return (
        f"refuted: at n = {example.n}, {conclusion.formula} is {example.stated}, but {truth}. "
        "That is the least counterexample."
    )


def _say_undecided(conclusion: Conclusion, obstacle: str) -> str:
    if not obstacle:
        unproven = spans(value.n for value in conclusion.values if not value.proven)
        where = f" at n = {unproven}" if unproven else ""
        obstacle = f"time ran out{where}; try a longer --time-limit"
    text = f"undecided: {obstacle}. Nothing is proved for all n."
    if conclusion.formula is not None:
        start = "" if conclusion.start is None else f", for n >= {conclusion.start},"
        text += f" {conclusion.formula}{start} is only a guess."
    return text
