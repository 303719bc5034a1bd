"""The findings of a benchmark."""

from statistics import geometric_mean
from typing import Any

from experiments.reports.findings import Findings, Section, Table
from experiments.runs.folder import Folder
from experiments.runs.records import Record
from kmetric_ilp.cli import Exit

_SUMMARY = ("group", "instances", "proven", "compared", "geometric_mean_speedup", "least_speedup")
_SHOWN = {
    "group": "group", "graph": "graph", "k": "k", "model": "model", "status": "status", "weight": "weight",
    "bound": "lower_bound", "seconds": "seconds", "baseline": "baseline_status", "its seconds": "baseline_seconds",
    "speedup": "speedup",
}  # fmt: skip


def findings(folder: Folder, arguments: dict[str, Any]) -> Findings:
    rows = list(folder.records())
    groups = {row["group"]: [other for other in rows if other["group"] == row["group"]] for row in rows}
    summary = [_summary(name, members) for name, members in (*groups.items(), ("all together", rows))]
    _, count, proven, compared, mean, least = summary[-1]
    verdict = f"{proven} of {count} instances proven."
    if compared:
        verdict += f" On {compared}, generic is {mean} times as fast as the baseline (geometric mean; least {least})."
    notes = [
        f"{r['graph']}, k = {r['k']}, {r['model']}: contradicts {r['conflict']} {r['listed']}"
        for r in rows
        if r["conflict"]
    ]
    status = Exit.REJECTED if notes else Exit.PROVEN if proven == count else Exit.UNPROVEN
    notes += dict.fromkeys(f"{r['graph']}: {r['note']}" for r in rows if r["note"] and arguments["baseline_limit"])
    tables = (
        Table(list(_SHOWN), [[row[key] for key in _SHOWN.values()] for row in rows]),
        Table(_SUMMARY, summary),
    )
    text = f"A baseline without a proof counts as {arguments['baseline_limit']:g} s. " + "; ".join(notes)
    sections = [Section("By group", table=tables[1]), Section("Instances", text, tables[0], with_latex=True)]
    details = "\n\n".join([*(table.text() for table in tables), "\n".join(notes)]).rstrip()
    return Findings(verdict, status, _SUMMARY, [dict(zip(_SUMMARY, row)) for row in summary], sections, details)


def _summary(name: str, rows: list[Record]) -> list[object]:
    ratios = [max(0.01, float(row["speedup"])) for row in rows if row["speedup"]]
    proven = sum(row["status"] in ("optimal", "infeasible") for row in rows)
    means = [round(geometric_mean(ratios), 1), min(ratios)] if ratios else [None, None]
    return [name, len(rows), proven, len(ratios), *means]
