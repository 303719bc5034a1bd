"""The findings of a benchmark: each instance's times, and the speed-ups over the baselines by group.

Older folders lack some columns, so those are read with `get`.
"""

from collections import defaultdict
from statistics import geometric_mean
from typing import Any, NamedTuple

from experiments.benchmarks.target_times import MET, NOTES_OF_MET_GOALS
from experiments.reports.commands_report import command_findings
from experiments.reports.findings import Findings, ReportTable, RunStatus, Section
from experiments.row_status import RowStatus
from experiments.runs.folder import RunFolder
from experiments.runs.records import Record

_LEAST_SPEEDUP = 0.01
"""Speed-ups are rounded to this, and a 0 would have no logarithm."""
_ABOUT_SPEEDUPS = (
    "The baselines are the textbook integer program on CP-SAT and on HiGHS. “Over CP-SAT” says how many times as fast "
    "the generic solver is as the first, and “over the better” as the faster of the two. For a group, it is the "
    "geometric mean, followed by the least value. A baseline is “cut off” if it has no proof within its time."
)
_COLUMN_BY_HEADING = {
    "group": "group", "graph": "graph", "shuffled": "shuffled", "k": "k", "model": "model", "variant": "variant",
    "status": "status", "weight": "weight", "bound": "lower_bound", "seconds": "seconds", "worst": "worst_seconds",
    "MB": "megabytes", "other's weight": "other_weight", "other's bound": "other_lower_bound",
    "other's seconds": "other_seconds", "over the other": "over_other", "CP-SAT": "baseline_seconds",
    "HiGHS": "highs_seconds", "over CP-SAT": "speedup", "over the better": "speedup_over_best",
    "certified": "certified", "bytes": "certificate_bytes", "checking": "checking_seconds",
}  # fmt: skip
"""The table of instances shows those of these columns that are not empty."""
_COLUMN_BY_CONFLICT = {
    "the listed optimum": "listed",
    "the listed set": "target_set",
    "the listed bound": "target_bound",
}


class _GroupSummary(NamedTuple):
    """A row of summary.csv. "Best" is the faster of the two baselines on each instance."""

    group: str
    instances: int
    proven: int
    compared: int
    """How many instances the baselines ran on."""
    geometric_mean_speedup: float | None
    least_speedup: float | None
    geometric_mean_over_best: float | None
    least_over_best: float | None
    cpsat_cut_off: int
    highs_cut_off: int
    targets: int
    """How many sets and bounds the list gives to be matched."""
    targets_met: int
    geometric_mean_over_other: float | None
    """How many times as fast this checkout is as the one that --against names."""
    least_over_other: float | None


_COUNT_HEADINGS = {"group": "group", "instances": "instances", "proven": "proven"}
_GOAL_HEADINGS = {"targets": "goals", "targets_met": "met"}
_OTHER_HEADINGS = {"geometric_mean_over_other": "over the other", "least_over_other": "least"}
_BASELINE_HEADINGS = {
    "compared": "compared",
    "geometric_mean_speedup": "over CP-SAT",
    "least_speedup": "least",
    "geometric_mean_over_best": "over the better",
    "least_over_best": "least",
    "cpsat_cut_off": "CP-SAT cut off",
    "highs_cut_off": "HiGHS cut off",
}


def benchmark_findings(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Sum up a benchmark. A conflict rejects it, and an instance that lacks the proof it asks for is unproven."""
    if "commands" in arguments:
        return command_findings(folder)
    rows = list(folder.records())
    rows_by_group = defaultdict(list)
    for row in rows:
        rows_by_group[row["group"]].append(row)
    total = _summarise("all together", rows)
    summaries = [*(_summarise(group, members) for group, members in rows_by_group.items()), total]

    conflicts = [_conflict_line(row) for row in rows if row["conflict"]]
    if conflicts:
        status = RunStatus.REJECTED
    elif not all(RowStatus(row["status"]).proven or row["note"] in NOTES_OF_MET_GOALS for row in rows):
        status = RunStatus.UNPROVEN
    else:
        status = RunStatus.PROVEN

    baseline_limit = arguments["baseline_limit"]
    notes = conflicts + _note_lines(rows, baselines_asked_for=baseline_limit > 0)
    text = "; ".join(notes)
    if total.compared:
        text = f"Times are in seconds. A baseline without a proof counts as {baseline_limit:g} s. {text}"
    labellings = arguments.get("labellings", 1)
    if labellings > 1:
        text = f"Of {labellings} labellings, a row has the median time, the worst, and the weakest answer. {text}"
    instances = _instance_table(rows)
    groups = _group_table(summaries, total)
    about_groups = _ABOUT_SPEEDUPS if total.compared else ""
    sections = [Section("By group", about_groups, groups), Section("Instances", text, instances, with_latex=True)]
    printed = [instances]
    if total.targets:
        goals = _goal_table(rows)
        sections.append(Section("Goals", "For a whole process, the time is that of its end.", goals, with_latex=True))
        printed.append(goals)
    details = "\n\n".join([*(table.text() for table in printed), groups.text(), "\n".join(notes)]).rstrip()
    summary = [line._asdict() for line in summaries]
    return Findings(_verdict(total, baseline_limit), status, _GroupSummary._fields, summary, sections, details)


def _summarise(group: str, rows: list[Record]) -> _GroupSummary:
    compared = [row for row in rows if row["speedup"]]
    targets = [row[column] for row in rows for column in ("set_met", "bound_met") if row.get(column)]
    mean_speedup, least_speedup = _mean_and_least(compared, "speedup")
    mean_over_best, least_over_best = _mean_and_least(compared, "speedup_over_best")
    mean_over_other, least_over_other = _mean_and_least(rows, "over_other")
    return _GroupSummary(
        group=group,
        instances=len(rows),
        proven=sum(RowStatus(row["status"]).proven for row in rows),
        compared=len(compared),
        geometric_mean_speedup=mean_speedup,
        least_speedup=least_speedup,
        geometric_mean_over_best=mean_over_best,
        least_over_best=least_over_best,
        cpsat_cut_off=_count_unproven(compared, "baseline_status"),
        highs_cut_off=_count_unproven(compared, "highs_status"),
        targets=len(targets),
        targets_met=targets.count(MET),
        geometric_mean_over_other=mean_over_other,
        least_over_other=least_over_other,
    )


def _mean_and_least(rows: list[Record], column: str) -> tuple[float | None, float | None]:
    speedups = [max(_LEAST_SPEEDUP, float(row[column])) for row in rows if row.get(column)]
    if not speedups:
        return None, None
    return round(geometric_mean(speedups), 1), min(speedups)


def _count_unproven(rows: list[Record], column: str) -> int:
    return sum(not RowStatus(row[column]).proven for row in rows if row.get(column))


def _verdict(total: _GroupSummary, baseline_limit: float) -> str:
    verdict = f"{total.proven} of {total.instances} instances proven."
    if total.targets:
        verdict += f" {total.targets_met} of {total.targets} goals met."
    if total.least_over_other is not None:
        verdict += (
            f" This checkout is {total.geometric_mean_over_other} times as fast as the other "
            f"(geometric mean; least {total.least_over_other})."
        )
    if not total.compared:
        return verdict
    speed = (
        f"On {total.compared}, generic is {total.geometric_mean_speedup} times as fast as the textbook model on CP-SAT "
        f"(geometric mean; least {total.least_speedup})"
    )
    cut_off = f"Cut off at {baseline_limit:g} s: {total.cpsat_cut_off} runs of CP-SAT"
    if total.geometric_mean_over_best is not None:
        speed += (
            f", and {total.geometric_mean_over_best} times as fast as the better of CP-SAT and HiGHS "
            f"(least {total.least_over_best})"
        )
        cut_off += f", {total.highs_cut_off} of HiGHS"
    return f"{verdict} {speed}. {cut_off}."


def _conflict_line(row: Record) -> str:
    line = f"{row['graph']}, k = {row['k']}, {row['model']}: contradicts {row['conflict']}"
    if row["conflict"] in _COLUMN_BY_CONFLICT:
        line += f" {row[_COLUMN_BY_CONFLICT[row['conflict']]]}"
    return line


def _note_lines(rows: list[Record], baselines_asked_for: bool) -> list[str]:
    """Return why rows failed, and why baselines that were asked for did not run."""
    noted = [row for row in rows if row["note"] and (baselines_asked_for or row["status"] == RowStatus.ERROR)]
    return list(dict.fromkeys(f"{row['graph']}: {row['note']}" for row in noted))


def _instance_table(rows: list[Record]) -> ReportTable:
    shown = {heading: column for heading, column in _COLUMN_BY_HEADING.items() if any(row.get(column) for row in rows)}
    if all(row.get("variant") == "metric" for row in rows):
        shown.pop("variant", None)
    if all(row.get("labellings") == "1" for row in rows):
        shown.pop("worst", None)
    return ReportTable(list(shown), [[row.get(column) for column in shown.values()] for row in rows])


def _goal_table(rows: list[Record]) -> ReportTable:
    """Return a table with a row for each goal."""
    lines = []
    for row in rows:
        for kind, reached in (("set", row["weight"]), ("bound", row["lower_bound"])):
            if row[f"{kind}_met"]:
                question = [row["graph"], row["k"], row["model"]]
                result = "met" if row[f"{kind}_met"] == MET else "✗ missed"
                lines.append([*question, kind, row[f"target_{kind}"], reached, result, row[f"{kind}_seconds"]])
    return ReportTable(["graph", "k", "model", "kind", "goal", "reached", "result", "seconds"], lines)


def _group_table(summaries: list[_GroupSummary], total: _GroupSummary) -> ReportTable:
    headings = dict(_COUNT_HEADINGS)
    if total.targets:
        headings |= _GOAL_HEADINGS
    if total.least_over_other is not None:
        headings |= _OTHER_HEADINGS
    if total.compared:
        headings |= _BASELINE_HEADINGS
    return ReportTable(list(headings.values()), [[getattr(line, name) for name in headings] for line in summaries])
