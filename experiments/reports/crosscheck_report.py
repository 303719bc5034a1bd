"""The findings of a cross-check: how often the paper and the solver agree, where they differ, and their times."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from experiments.cases import Case
from experiments.crosschecks.distributions import UNIT
from experiments.crosschecks.shrinking import DISAGREEMENTS_FILE
from experiments.crosschecks.trial import Agreement
from experiments.reports.findings import MOST_ROWS, Findings, ReportTable, RunStatus, Section, picture
from experiments.runs.folder import RunFolder
from experiments.runs.records import Record, read_records
from kmetric_ilp.for_experiments import graph_figure, parse_model

_SUMMARY_COLUMNS = ("family", "k", "model", "trials", *(verdict.value for verdict in Agreement))
_MOST_PICTURES = 24
_MOST_KS_IN_A_TABLE = 6
_MOST_TICK_GAPS = 5
_LEAST_PLOTTED_SECONDS = 1e-6
_ABOUT_TRIALS = (
    "A trial solves one weighted graph twice: by the paper's algorithm, and by a solver for the integer linear program "
    "(ILP) that knows no family. Each cell counts the trials that agree, of all trials. "
    "In the model AP, k landmarks must tell apart all pairs of vertices; in NL, only the pairs of non-landmarks."
)


class _TrialGroup(NamedTuple):
    """The trials that the summary counts together."""

    family: str
    k: int
    model: str


@dataclass
class _TimeSums:
    trials: int = 0
    paper_seconds: float = 0.0
    ilp_seconds: float = 0.0


class _CrosscheckTally:
    """What the report needs of the rows, gathered in one pass."""

    def __init__(self) -> None:
        self.verdicts: dict[_TrialGroup, Counter[Agreement]] = defaultdict(Counter)
        # The times are by family, and then by number of vertices.
        self.times: dict[str, dict[int, _TimeSums]] = defaultdict(lambda: defaultdict(_TimeSums))
        # The solver's optima under unit weights are by graph, then k, then model.
        self.dimensions: dict[str, dict[int, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
        self.undecided: list[list[str]] = []

    def add(self, row: Record) -> None:
        verdict = Agreement(row["verdict"])
        k = int(row["k"])
        self.verdicts[_TrialGroup(row["family"], k, row["model"])][verdict] += 1
        if row["ilp_seconds"]:
            sums = self.times[row["family"]][int(row["n"])]
            sums.trials += 1
            sums.paper_seconds += float(row["analytic_seconds"])
            sums.ilp_seconds += float(row["ilp_seconds"])
        if row["distribution"] == UNIT:
            self.dimensions[row["graph"]][k][row["model"]] = row["ilp_weight"].replace("inf", "∞") or "?"
        if verdict is Agreement.UNDECIDED and len(self.undecided) < MOST_ROWS:
            self.undecided.append([row[column] for column in ("row", "graph", "k", "model", "distribution", "note")])


def crosscheck_findings(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Sum up a cross-check. One disagreement rejects it, and one undecided trial leaves it unproven."""
    tally = _CrosscheckTally()
    for row in folder.records():
        tally.add(row)
    disagreements_file = folder.path / DISAGREEMENTS_FILE
    disagreements = list(read_records(disagreements_file)) if disagreements_file.exists() else []

    sections = [Section("Agreement", _ABOUT_TRIALS, _agreement_table(tally.verdicts))]
    sections += _disagreement_sections(disagreements)
    if tally.undecided:
        table = ReportTable(("row", "graph", "k", "model", "weights", "cause"), tally.undecided)
        sections.append(Section("Undecided trials", "These count as no agreement.", table))
    if tally.times:
        text = "Mean seconds for a trial, on logarithmic axes. A process's first trial includes loading the solver."
        sections.append(Section("Time against n", text, picture=_time_plot(tally.times)))
    sections += _dimension_sections(tally.dimensions, arguments["model"])

    summary = [
        group._asdict() | {"trials": counts.total()} | {verdict.value: counts[verdict] for verdict in Agreement}
        for group, counts in sorted(tally.verdicts.items())
    ]
    totals = sum(tally.verdicts.values(), Counter[Agreement]())
    details = "\n".join(f"{_case_of(row)}: {row['note']}\n  {row['replay']}" for row in disagreements)
    return Findings(_verdict(totals, arguments), _status(totals), _SUMMARY_COLUMNS, summary, sections, details)


def _verdict(totals: Counter[Agreement], arguments: dict[str, Any]) -> str:
    paper = "the paper as printed" if arguments["as_printed"] else "the paper's corrected algorithms"
    counts = ", ".join(f"{totals[verdict]:,} {verdict}" for verdict in Agreement)
    return f"{totals.total():,} trials of {paper} against {arguments['method']}: {counts}."


def _status(totals: Counter[Agreement]) -> RunStatus:
    if totals[Agreement.DISAGREE]:
        return RunStatus.REJECTED
    if totals[Agreement.UNDECIDED]:
        return RunStatus.UNPROVEN
    return RunStatus.PROVEN


def _case_of(row: Record) -> Case:
    return Case(row["graph"], int(row["k"]), parse_model(row["model"]))


def _agreement_table(verdicts: dict[_TrialGroup, Counter[Agreement]]) -> ReportTable:
    """Return a table with a row for each k, and a column for each family and model."""
    columns = sorted({(group.family, group.model) for group in verdicts})
    rows = []
    for k in sorted({group.k for group in verdicts}):
        cells = [_agreement_cell(verdicts.get(_TrialGroup(family, k, model))) for family, model in columns]
        rows.append([k, *cells])
    return ReportTable(["k", *(f"{family} {model}" for family, model in columns)], rows)


def _agreement_cell(counts: Counter[Agreement] | None) -> str:
    if counts is None:
        return ""
    mark = "✗ " if counts[Agreement.DISAGREE] else ""
    return f"{mark}{counts[Agreement.AGREE]:,} / {counts.total():,}"


def _disagreement_sections(disagreements: list[Record]) -> Iterator[Section]:
    if not disagreements:
        return
    yield Section(
        "Disagreements",
        f"The first of each family, k and model, shrunk to a small example. {DISAGREEMENTS_FILE} lists these too. "
        "Vertices show their weights. Squares are landmarks.",
    )
    for row in disagreements[:_MOST_PICTURES]:
        case = _case_of(row)
        panels = {
            f"Paper: weight {row['analytic_weight']}": json.loads(row["analytic_set"]),
            f"ILP: weight {row['ilp_weight']}": json.loads(row["ilp_set"]),
        }
        weights = dict(zip(case.G, row["weights"].split(",")))
        sentence = row["note"][:1].upper() + row["note"][1:] + "."
        drawing = picture(graph_figure(case.G, panels, weights))
        yield Section(str(case), sentence, picture=drawing, command=row["replay"], minor=True)


def _dimension_sections(dimensions: dict[str, dict[int, dict[str, str]]], models: list[str]) -> Iterator[Section]:
    """Yield a table for each family, with a row for each graph and a column for each of the first values of k."""
    title = "AP beside NL" if len(models) > 1 else "Dimensions"
    yield Section(title, f"The ILP's dimension under unit weights, as {' / '.join(models)}; ∞ means no landmark set.")

    def cell(by_model: dict[str, str] | None) -> str:
        if by_model is None:
            return ""
        return " / ".join(by_model.get(model, "") for model in models)

    ks = sorted({k for by_k in dimensions.values() for k in by_k})[:_MOST_KS_IN_A_TABLE]
    rows_by_family = defaultdict(list)
    for graph, by_k in dimensions.items():
        family = graph.partition(":")[0]
        rows_by_family[family].append([graph, *(cell(by_k.get(k)) for k in ks)])
    head = ["graph", *(f"k = {k}" for k in ks)]
    for family, rows in rows_by_family.items():
        yield Section(family, table=ReportTable(head, rows), with_latex=True, minor=True)


def size_ticks(sizes: list[int]) -> list[int]:
    """Pick some of the increasing sizes, with the first and the last, that lie well apart on a logarithmic axis.

    >>> size_ticks([9, 10, 11, 12]), size_ticks([*range(4, 31), 40, 60, 100, 200, 300]), size_ticks([7])
    ([9, 10, 11, 12], [4, 10, 24, 60, 300], [7])
    """
    least_ratio = (sizes[-1] / sizes[0]) ** (1 / _MOST_TICK_GAPS)
    ticks = [sizes[0]]
    for n in sizes[1:]:
        if n >= ticks[-1] * least_ratio and (n == sizes[-1] or sizes[-1] >= n * least_ratio):
            ticks.append(n)
    return ticks


def _time_plot(times: dict[str, dict[int, _TimeSums]]) -> str:
    """Plot each side's mean time against the number of vertices, in a panel for each family."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullLocator

    figure = Figure(figsize=(max(5, 2.7 * len(times)), 3))
    panels = figure.subplots(1, len(times), sharey=True, squeeze=False)[0]
    for axes, family in zip(panels, sorted(times)):
        sizes = sorted(times[family])
        sums = [times[family][n] for n in sizes]
        ilp_means = [max(_LEAST_PLOTTED_SECONDS, one.ilp_seconds / one.trials) for one in sums]
        paper_means = [max(_LEAST_PLOTTED_SECONDS, one.paper_seconds / one.trials) for one in sums]
        axes.loglog(sizes, ilp_means, "s-", label="ILP", markersize=3)
        axes.loglog(sizes, paper_means, "o--", label="paper", markersize=3)
        axes.set(title=family, xlabel="n")
        ticks = size_ticks(sizes)
        axes.set_xticks(ticks, [f"{n:,}" for n in ticks])
        axes.xaxis.set_minor_locator(NullLocator())
    panels[0].set_ylabel("seconds")
    panels[0].legend(frameon=False)
    return picture(figure)
