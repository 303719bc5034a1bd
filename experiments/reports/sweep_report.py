"""The findings of a sweep: its graphs counted by dimension, the rows without a proof, and where NL beats AP.

A sweep may have millions of rows, so they are counted in one pass and only a few are kept.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from experiments.reports.findings import MOST_ROWS, Findings, ReportTable, RunStatus, Section, failure_lines
from experiments.reports.statement_report import statement_findings
from experiments.row_status import RowStatus
from experiments.runs.folder import RunFolder
from experiments.runs.records import ROW_NUMBER, Record
from experiments.sweeps.graph_facts import has_short_certificate
from experiments.sweeps.sweep_settings import quantity_name
from experiments.sweeps.sweep_verdict import SweepVerdict
from kmetric_ilp.for_experiments import Model

_MOST_CENSUS_TABLES = 12
_MOST_COLUMNS = 24
_MOST_EXAMPLES = 40
_MOST_PRINTED_TABLES = 3
_MOST_ROWS_OF_A_PRINTED_TABLE = 60
_IN_PLACE_OF_A_DIMENSION = {
    RowStatus.INFEASIBLE: "∞",
    RowStatus.FEASIBLE: "unproven",
    RowStatus.UNKNOWN: "unproven",
    RowStatus.ERROR: "error",
}

Census = dict[tuple[int, str], Counter[str]]
"""For each k and model, how many graphs have each dimension."""


class _RowGroup(NamedTuple):
    """The rows that one line of summary.csv counts together."""

    family: str
    vertices: str
    """Empty for a graph that could not be read."""
    k: int
    model: str
    status: RowStatus
    dimension: int | None
    """The weight, if it is optimal."""

    @staticmethod
    def of(row: Record) -> "_RowGroup":
        status = RowStatus(row["status"])
        dimension = int(row["weight"]) if status is RowStatus.OPTIMAL else None
        return _RowGroup(row["family"], row["vertices"], int(row["k"]), row["model"], status, dimension)

    @property
    def dimension_text(self) -> str:
        if self.status is RowStatus.OPTIMAL:
            return str(self.dimension)
        return _IN_PLACE_OF_A_DIMENSION[self.status]


class _SweepTally:
    """What the report needs of the rows."""

    def __init__(self, both_models: bool, with_certificates: bool) -> None:
        self.both_models = both_models
        self._with_certificates = with_certificates
        self.graphs: Counter[_RowGroup] = Counter()
        self.statuses: Counter[RowStatus] = Counter()
        self.partly_certified = 0
        self.troubled_rows: list[Record] = []
        self.nl_beats_ap: Counter[_RowGroup] = Counter()
        self.nl_examples: list[list[str]] = []
        self._awaiting_other_model: dict[int, Record] = {}

    def add(self, row: Record) -> None:
        group = _RowGroup.of(row)
        self.graphs[group] += 1
        self.statuses[group.status] += 1
        partly_certified = self._with_certificates and has_short_certificate(row)
        if partly_certified:
            self.partly_certified += 1
            row["note"] = f"its certificate proves only {row['certified_bound']}"
        if (partly_certified or not group.status.proven) and len(self.troubled_rows) < MOST_ROWS:
            self.troubled_rows.append(row)
        if self.both_models:
            self._pair_with_other_model(row)

    def _pair_with_other_model(self, row: Record) -> None:
        """Rows 2i and 2i + 1 are AP and NL for one graph and k. An unfinished run has them in any order."""
        pair = int(row[ROW_NUMBER]) // 2
        other = self._awaiting_other_model.pop(pair, None)
        if other is None:
            self._awaiting_other_model[pair] = row
            return
        by_model = {row["model"]: row, other["model"]: other}
        ap = by_model[Model.AP]
        nl = by_model[Model.NL]
        both_optimal = ap["status"] == nl["status"] == RowStatus.OPTIMAL
        if both_optimal and int(nl["weight"]) < int(ap["weight"]):
            self.nl_beats_ap[_RowGroup.of(nl)] += 1
            if len(self.nl_examples) < _MOST_EXAMPLES:
                self.nl_examples.append([nl["graph"], nl["vertices"], nl["k"], ap["weight"], nl["weight"]])

    @property
    def unproven(self) -> int:
        return self.statuses[RowStatus.FEASIBLE] + self.statuses[RowStatus.UNKNOWN]

    def sorted_groups(self) -> dict[_RowGroup, int]:
        """Return the count of each group. Families keep the order in which they came."""
        families = dict.fromkeys(group.family for group in self.graphs)
        place = {family: number for number, family in enumerate(families)}

        def order(group: _RowGroup) -> tuple[int, int, int, str, str, int]:
            vertices = int(group.vertices or 0)
            return place[group.family], vertices, group.k, group.model, group.status, group.dimension or 0

        return {group: self.graphs[group] for group in sorted(self.graphs, key=order)}


def sweep_findings(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Sum up a sweep. The folder has an outcomes.csv afterwards exactly if there is a statement."""
    folder.outcomes.unlink(missing_ok=True)
    plain = _findings_about_rows(folder, arguments)
    return plain if arguments.get("test") is None else statement_findings(SweepVerdict(folder, arguments), plain)


def _findings_about_rows(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """They are proven if every row is, and every certificate that was asked for is complete."""
    tally = _SweepTally(len(arguments["model"]) == len(Model), bool(arguments.get("certificates")))
    for row in folder.records():
        tally.add(row)
    groups = tally.sorted_groups()
    dimension_sections = list(_dimension_sections(groups, quantity_name(arguments)))

    sections = []
    if tally.troubled_rows:
        sections.append(_trouble_section(tally.troubled_rows))
    sections += dimension_sections
    if tally.both_models:
        sections.append(_nl_beats_ap_section(tally))

    columns = (*_RowGroup._fields, "graphs", "nl_beats_ap")
    summary = [
        group._asdict() | {"graphs": count, "nl_beats_ap": tally.nl_beats_ap[group]} for group, count in groups.items()
    ]
    failures = [f"{row['graph']}: {row['note']}" for row in tally.troubled_rows if row["status"] == RowStatus.ERROR]
    details = "\n".join([_printed_tables(dimension_sections), *failure_lines(failures)]).strip("\n")
    return Findings(_verdict(tally), _status(tally), columns, summary, sections, details)


def _verdict(tally: _SweepTally) -> str:
    statuses = tally.statuses
    verdict = (
        f"{statuses.total():,} instances: {statuses[RowStatus.OPTIMAL]:,} optimal, "
        f"{statuses[RowStatus.INFEASIBLE]:,} infeasible, {tally.unproven:,} unproven, "
        f"{statuses[RowStatus.ERROR]:,} failed."
    )
    if tally.partly_certified:
        verdict += f" The certificates of {tally.partly_certified:,} optima prove only a lower bound."
    return verdict


def _status(tally: _SweepTally) -> RunStatus:
    if tally.statuses[RowStatus.ERROR]:
        return RunStatus.FAILED
    if tally.unproven or tally.partly_certified:
        return RunStatus.UNPROVEN
    return RunStatus.PROVEN


def _trouble_section(rows: list[Record]) -> Section:
    head = ("graph", "k", "model", "status", "bound", "best", "note")
    columns = ("graph", "k", "model", "status", "lower_bound", "weight", "note")
    return Section("Unproven or failed", table=ReportTable(head, [[row[name] for name in columns] for row in rows]))


def _nl_beats_ap_section(tally: _SweepTally) -> Section:
    wins = tally.nl_beats_ap.total()
    pairs = tally.statuses.total() // len(Model)
    text = f"NL is strictly lighter than a feasible AP for {wins:,} of {pairs:,} pairs of graph and k."
    if wins > _MOST_EXAMPLES:
        text += " These are the first."
    table = ReportTable(("graph", "vertices", "k", "AP", "NL"), tally.nl_examples) if wins else None
    return Section("Where NL beats AP", text, table, with_latex=True)


def _printed_tables(sections: list[Section]) -> str:
    """Return the first tables as text for a terminal, leaving out long ones."""
    return "\n\n".join(
        f"{section.title}\n{section.table.text()}\n"
        for section in sections[:_MOST_PRINTED_TABLES]
        if section.table is not None and len(section.table.rows) <= _MOST_ROWS_OF_A_PRINTED_TABLE
    )


def _dimension_sections(groups: dict[_RowGroup, int], quantity: str) -> Iterator[Section]:
    """Yield tables with a column for each k and model.

    Where a family has one graph of a size, that graph is a row of the first table. Where it has many, as a file from
    geng does, they get a table of their own, which counts them by dimension.
    """
    censuses: dict[tuple[str, str], Census] = defaultdict(lambda: defaultdict(Counter))
    for group, count in groups.items():
        censuses[group.family, group.vertices][group.k, group.model][group.dimension_text] += count
    all_questions = sorted({(group.k, group.model) for group in groups})
    questions = all_questions[:_MOST_COLUMNS]
    head = [f"k={k} {model}" for k, model in questions]

    single_graphs = []
    many_graphs = []
    for (family, vertices), census in censuses.items():
        if all(counts.total() == 1 for counts in census.values()):
            dimensions = [next(iter(census[question]), "") for question in questions]
            single_graphs.append([family, vertices, *dimensions])
        else:
            many_graphs.append((family, vertices, census))

    if single_graphs:
        table = ReportTable(["graph", "n", *head], single_graphs)
        yield Section(f"{quantity} by graph and k", "∞ means no landmark set.", table, with_latex=True)
    for family, vertices, census in many_graphs[:_MOST_CENSUS_TABLES]:
        dimensions = sorted({dimension for counts in census.values() for dimension in counts}, key=_numbers_first)
        rows = [[dimension, *(census[question][dimension] or "" for question in questions)] for dimension in dimensions]
        title = f"{family}, {vertices or '?'} vertices: graphs by {quantity.lower()}"
        yield Section(title, table=ReportTable([quantity.lower(), *head], rows), with_latex=True)
    if len(many_graphs) > _MOST_CENSUS_TABLES or len(all_questions) > _MOST_COLUMNS:
        yield Section("More", "summary.csv has the families, sizes and values of k that are left out here.")


def _numbers_first(text: str) -> tuple[bool, int, str]:
    """Order whole numbers by their value, and put words after them."""
    return not text.isdigit(), len(text), text
