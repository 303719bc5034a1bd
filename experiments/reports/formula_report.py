"""The findings about a family's formula: the conclusion in words, with a table and a plot of the values."""

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from experiments.formulas.conclusion import BoundedDimension, Conclusion, FormulaVerdict, conclusion_in
from experiments.language.expressions import Expression
from experiments.language.latex import latex
from experiments.proofs.proof_methods import may_be_proved
from experiments.proofs.theorem import DimensionQuestion
from experiments.ranges import spans
from experiments.reports.findings import Findings, ReportTable, RunStatus, Section, picture
from experiments.reports.sweep_report import failure_lines, quantity_name
from experiments.runs.folder import RunFolder
from kmetric_ilp.for_experiments import Model, approximate, join_labels, spell

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LISTED = 150
_LARGEST_PLOTTED = 1e15
STATUS_BY_VERDICT: dict[FormulaVerdict, RunStatus] = {
    "proved": RunStatus.PROVEN,
    "holds": RunStatus.RANGE_ONLY,
    "guessed": RunStatus.RANGE_ONLY,
    "none": RunStatus.RANGE_ONLY,
    "refuted": RunStatus.REJECTED,
    "undecided": RunStatus.UNPROVEN,
}


def formula_findings(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Sum up a formula's run. Its summary has a row for each n."""
    conclusion = conclusion_in(folder)
    verdict = _WORDING_BY_VERDICT[conclusion.verdict](conclusion) + _hints(conclusion, arguments)
    return findings_about(conclusion, verdict, folder, arguments)


def _hints(conclusion: Conclusion, arguments: dict[str, Any]) -> str:
    """Say what could be tried next. Older folders have no variant and no maximum distance."""
    hints = " A longer range of n may show one." if conclusion.verdict == "none" else ""
    is_open = conclusion.verdict in ("guessed", "holds", "none") and arguments.get("max_distance") is None
    question = DimensionQuestion(arguments["k"], Model(arguments["model"]), arguments.get("variant", "metric"))
    if is_open and may_be_proved(arguments["family"], question):
        hints += " --prove could settle this family for every n."
    return hints


def findings_about(conclusion: Conclusion, verdict: str, folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Return the findings that show a conclusion's values and formula, under a verdict in words."""
    k = arguments["k"]
    formula = None if conclusion.formula is None else Expression(conclusion.formula)
    question = f"{quantity_name(arguments)} of {arguments['family']}, k = {k}, model {arguments['model']}"
    table = _table_of_values(conclusion.values, formula, k)

    sections = [Section(question, picture=picture(_plot(conclusion.values, formula, k)))]
    if formula is not None:
        sections.append(Section("The formula as LaTeX", command=latex(formula.tree)))
    legend = "∞ means no landmark set, and a..b the bounds of an unproven value."
    sections.append(Section("Values", legend, table, with_latex=True))

    failures = failure_lines(list(folder.records()))
    status = RunStatus.FAILED if failures else STATUS_BY_VERDICT[conclusion.verdict]
    summary = [dict(zip(table.head, row)) for row in table.rows]
    values = [f"n = {_sizes(conclusion.values)}: {_listed(conclusion.values)}"] if conclusion.values else []
    details = "\n".join([question, *values, *failures])
    return Findings(verdict, status, table.head, summary, sections, details)


def _table_of_values(values: list[BoundedDimension], formula: Expression | None, k: int) -> ReportTable:
    if formula is None:
        return ReportTable(["n", "dimension"], [[value.n, str(value)] for value in values])
    rows = [[value.n, str(value), spell(formula(value.n, k))] for value in values]
    return ReportTable(["n", "dimension", "formula"], rows)


def _listed(values: list[BoundedDimension]) -> str:
    text = " ".join(map(str, values[:_MOST_LISTED]))
    if len(values) > _MOST_LISTED:
        text += " ..."
    return text


def _sizes(values: Iterable[BoundedDimension]) -> str:
    return spans(value.n for value in values)


def _unproven_remark(values: Iterable[BoundedDimension]) -> str:
    unproven = _sizes(value for value in values if not value.proven)
    return f" There is no proven value for n = {unproven}." if unproven else ""


def _say_undecided(conclusion: Conclusion) -> str:
    unproven = _sizes(value for value in conclusion.values if not value.proven)
    return f"undecided: there is no proven value for n = {unproven}."


def _say_none(conclusion: Conclusion) -> str:
    return f"none: no formula of the kinds tried fits the values for n = {_sizes(conclusion.values)}."


def _say_holds(conclusion: Conclusion) -> str:
    return f"holds: {conclusion.formula}, for n = {_sizes(conclusion.values)}. Other n are not tested."


def _say_refuted(conclusion: Conclusion) -> str:
    example = conclusion.counterexample
    assert example is not None
    there = next(value for value in conclusion.values if value.n == example.n)
    truth = "there is no landmark set" if there.lower == math.inf else f"the dimension is {there}"
    if there.landmarks is not None:
        truth += f", by {{{join_labels(there.landmarks)}}}"
    text = f"refuted: at n = {example.n}, {conclusion.formula} is {example.stated}, but {truth}."
    middle = conclusion.values[len(conclusion.values) // 2]
    if conclusion.start is not None and conclusion.start <= middle.n:
        text += f" It fits the values from n = {conclusion.start} on."
    # An unproven value before the counterexample might be a smaller one.
    return text + _unproven_remark(value for value in conclusion.values if value.n < example.n)


def _say_guessed(conclusion: Conclusion) -> str:
    assert conclusion.fit is not None and conclusion.formula is not None
    evidence = f"fitted to {conclusion.fit.fitted}, it predicts {conclusion.fit.predicted} more values"
    text = f"{conclusion.formula}, for n >= {conclusion.start}: "
    text += f"guessed from n = {_sizes(conclusion.values)} ({evidence})."
    # A guess is made for one k, so it has no k in it.
    formula = Expression(conclusion.formula)
    exceptions = [f"{value} at n = {value.n}" for value in conclusion.values if value.excludes(formula(value.n, k=0))]
    if exceptions:
        text += f" Exceptions: {', '.join(exceptions[:_MOST_LISTED])}."
    return text + _unproven_remark(conclusion.values)


_WORDING_BY_VERDICT: dict[FormulaVerdict, Callable[[Conclusion], str]] = {
    "holds": _say_holds,
    "guessed": _say_guessed,
    "none": _say_none,
    "refuted": _say_refuted,
    "undecided": _say_undecided,
}


def staircase(sizes: list[int], formula: Expression, k: int) -> tuple[list[float], list[float]]:
    """Return the corners of a line with a step for each size. It breaks off where sizes are skipped."""
    xs: list[float] = []
    ys: list[float] = []
    for place, n in enumerate(sizes):
        if place > 0 and sizes[place - 1] != n - 1:
            xs.append(math.nan)
            ys.append(math.nan)
        height = max(-_LARGEST_PLOTTED, min(_LARGEST_PLOTTED, approximate(formula(n, k))))
        xs += [n - 0.5, n + 0.5]
        ys += [height, height]
    return xs, ys


def _plot(values: list[BoundedDimension], formula: Expression | None, k: int) -> "Figure":
    """Plot the formula as steps, proven values as dots, and unproven ones as bars between their bounds."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(9, 3.4))
    axes = figure.subplots()
    if formula is not None:
        xs, ys = staircase([value.n for value in values], formula, k)
        axes.plot(xs, ys, color="#e59a2c", lw=1.2, label="formula")

    finite = [value for value in values if value.upper < math.inf]
    agreeing = []
    differing = []
    unproven = []
    for value in finite:
        if not value.proven:
            unproven.append(value)
        elif formula is not None and value.excludes(formula(value.n, k)):
            differing.append(value)
        else:
            agreeing.append(value)
    for label, colour, dots in (("dimension", "#1d3a5f", agreeing), ("differs", "#b3261e", differing)):
        if dots:
            sizes = [value.n for value in dots]
            axes.scatter(sizes, [value.upper for value in dots], s=14, color=colour, label=label, zorder=3)
    if unproven:
        lowers = [value.lower for value in unproven]
        uppers = [value.upper for value in unproven]
        axes.vlines([value.n for value in unproven], lowers, uppers, color="#8a929c", label="bounds")

    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_xlabel("n")
    axes.spines[["top", "right"]].set_visible(False)
    if finite or formula is not None:
        axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return figure
