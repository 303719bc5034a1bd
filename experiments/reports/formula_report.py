"""The findings about a family: the verdict, with a plot and a table of the values, and what a proof rests on."""

from dataclasses import replace
from typing import Any

from experiments.formulas.conclusion import BoundedDimension, Conclusion, FormulaVerdict
from experiments.formulas.each_m import conclusion_for_each_m, folder_of
from experiments.formulas.proof_conclusion import StoredProof
from experiments.formulas.range_conclusion import range_conclusion_in
from experiments.formulas.verdict_wording import MOST_LISTED, sizes_of
from experiments.language.arithmetic import as_text
from experiments.language.latex import latex, statement_latex
from experiments.language.statements import Statement
from experiments.language.templates import is_template
from experiments.proofs.family_facts import COUNTED_INVARIANTS, as_asked_of_a_proof
from experiments.proofs.proof_methods import may_be_proved
from experiments.reports.findings import Findings, ReportTable, RunStatus, Section, failure_lines, picture
from experiments.reports.formula_plot import plot_values
from experiments.reports.proof_sections import proof_sections
from experiments.runs.folder import RunFolder
from experiments.sweeps.graph_facts import question_of
from kmetric_ilp.for_experiments import replacing

_LEGEND = "∞ means no landmark set, and a..b the bounds of an unproven value."
_STATUS_BY_VERDICT: dict[FormulaVerdict, RunStatus] = {
    "proved": RunStatus.PROVEN,
    "holds": RunStatus.RANGE_ONLY,
    "guessed": RunStatus.RANGE_ONLY,
    "none": RunStatus.RANGE_ONLY,
    "refuted": RunStatus.REJECTED,
    "undecided": RunStatus.UNPROVEN,
}


def formula_findings(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Sum up a guess or a test. Its summary has a row for each n."""
    conclusion = range_conclusion_in(folder)
    return _findings(replace(conclusion, text=conclusion.text + _hints(conclusion, arguments)))


def _hints(conclusion: Conclusion, arguments: dict[str, Any]) -> str:
    """Say what could be tried next."""
    hints = " A longer range of n may show one." if conclusion.verdict == "none" else ""
    if conclusion.verdict not in ("guessed", "holds", "none") or not is_template(arguments["family"]):
        return hints
    own = question_of(arguments, arguments["k"], arguments["model"])
    statement = Statement(arguments.get("test") or "0", conclusion.where)
    if not set(statement.invariants) <= set(COUNTED_INVARIANTS):
        return hints
    if all(may_be_proved(arguments["family"], as_asked_of_a_proof(question)) for question in statement.questions(own)):
        hints += " --prove could settle this family for every n."
    return hints


def proof_findings(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Sum up a proof's run. The folder has a theorem.tex afterwards exactly if the verdict is "proved"."""
    folder.theorem.unlink(missing_ok=True)
    stored = StoredProof(folder, arguments)
    conclusion = stored.conclusion()
    found = _findings(conclusion)
    if conclusion.latex is None or stored.family is None:
        return found
    with replacing(folder.theorem) as draft:
        draft.write_text(conclusion.latex, encoding="utf-8")
    sections, details = proof_sections(stored.family, stored.facts.proofs[stored.own], conclusion.latex)
    # The first section names the family, so it stays next to the verdict.
    question, *others = found.sections
    return replace(found, sections=[question, *sections, *others], details=f"{found.details}\n\n{details}")


def each_m_findings(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Sum up the families of a run with m. Its summary has a row for each m and n."""
    conclusion = conclusion_for_each_m(folder, arguments)
    by_m = conclusion.by_m or {}
    cells = {(m, value.n): str(value) for m, one in by_m.items() for value in one.values}
    rows = [[n, *(cells.get((m, n)) for m in by_m)] for n in sorted({n for _, n in cells})]
    values = ReportTable(["n", *(f"m={m}" for m in by_m)], rows)
    verdicts = {f"m = {m}": one.text for m, one in by_m.items()}
    about_folders = f"Each m has a report of its own, such as {folder_of(min(by_m))}/report.html."
    sections = [
        Section(conclusion.question, about_folders, facts=verdicts),
        Section("Values", _LEGEND, values, with_latex=True),
    ]
    lines = [conclusion.question, values.text(), "", *(f"{label}: {text}" for label, text in verdicts.items())]
    details = "\n".join([*lines, *failure_lines(conclusion.failures)])
    summary = [{"m": m, "n": n, "dimension": cell} for (m, n), cell in cells.items()]
    columns = ("m", "n", "dimension")
    return Findings(conclusion.text, _status(conclusion), columns, summary, sections, details, conclusion)


def _status(conclusion: Conclusion) -> RunStatus:
    if conclusion.failures:
        return RunStatus.FAILED
    if conclusion.verdict == "proved" and conclusion.short_certificates:
        return RunStatus.UNPROVEN
    return _STATUS_BY_VERDICT[conclusion.verdict]


def _findings(conclusion: Conclusion) -> Findings:
    """If a statement starts at a late n, the values before it are listed, but not held against it."""
    sections = [Section(conclusion.question, picture=picture(plot_values(conclusion.values, conclusion.judged)))]
    statement = None if conclusion.formula is None else Statement(conclusion.formula, conclusion.where)
    if statement is not None and statement.is_bare_formula:
        sections.append(Section("The formula as LaTeX", command=latex(statement.test.tree)))
    elif statement is not None:
        sections.append(Section("The statement as LaTeX", command=statement_latex(statement)))
    table = _table_of_values(conclusion, statement)
    sections.append(Section("Values", _LEGEND, table, with_latex=True))

    summary = [dict(zip(table.head, row)) for row in table.rows]
    values = [f"n = {sizes_of(conclusion.values)}: {_listed(conclusion.values)}"] if conclusion.values else []
    details = "\n".join([conclusion.question, *values, *failure_lines(conclusion.failures)])
    return Findings(conclusion.text, _status(conclusion), table.head, summary, sections, details, conclusion)


def _table_of_values(conclusion: Conclusion, statement: Statement | None) -> ReportTable:
    further_cells: dict[int, dict[str, str]] = {}
    for size in conclusion.judged:
        cells = {text: as_text(value) for text, value in size.quantities.items() if text != "dim"}
        if statement is not None and statement.other_side is not None:
            cells["formula"] = "" if size.stated is None else as_text(size.stated)
        if statement is not None and not statement.is_bare_formula:
            cells["outcome"] = "tight" if size.judgement.is_tight else size.judgement.outcome
        further_cells[size.n] = cells
    head = list(next(iter(further_cells.values()), ()))
    rows = [
        [value.n, str(value), *(further_cells.get(value.n, {}).get(name) for name in head)]
        for value in conclusion.values
    ]
    return ReportTable(["n", "dimension", *head], rows)


def _listed(values: list[BoundedDimension]) -> str:
    text = " ".join(map(str, values[:MOST_LISTED]))
    if len(values) > MOST_LISTED:
        text += " ..."
    return text
