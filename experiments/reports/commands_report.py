"""The findings of a benchmark of whole commands: each one's time and answer, and the goals met in each group."""

from collections import Counter

from experiments.benchmarks.target_times import MET
from experiments.reports.findings import Findings, ReportTable, RunStatus, Section
from experiments.runs.folder import RunFolder

_COLUMN_BY_HEADING = {
    "group": "group", "command": "command", "outcome": "outcome", "result": "result", "bound": "lower_bound",
    "baseline": "baseline", "% better": "percent_better", "seconds": "seconds", "goal": "target_seconds",
    "MB": "megabytes", "met": "met", "other's seconds": "other_seconds", "over the other": "over_other",
}  # fmt: skip
"""The table shows those of these columns that are not empty."""
_SUMMARY_COLUMNS = ("group", "targets", "targets_met")


def command_findings(folder: RunFolder) -> Findings:
    """Sum up a list of commands. A missed goal leaves it unproven."""
    rows = list(folder.records())
    targets = Counter(row["group"] for row in rows)
    met = Counter(row["group"] for row in rows if row["met"] == MET)
    summary = [dict(zip(_SUMMARY_COLUMNS, (group, count, met[group]))) for group, count in targets.items()]
    shown = {heading: column for heading, column in _COLUMN_BY_HEADING.items() if any(row.get(column) for row in rows)}
    table = ReportTable(list(shown), [[row[column] for column in shown.values()] for row in rows])
    notes = [f"{row['command']}: {row['note']}" for row in rows if row["note"]]
    return Findings(
        f"{met.total()} of {len(rows)} goals met.",
        RunStatus.PROVEN if met.total() == len(rows) else RunStatus.UNPROVEN,
        _SUMMARY_COLUMNS,
        summary,
        [Section("Commands", "; ".join(notes), table, with_latex=True)],
        "\n".join([table.text(), *notes]),
    )
