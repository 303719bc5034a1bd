"""The findings of an audit: a tally of verdicts, each refuted claim with its counterexample, and a table of all."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from experiments.cases import Case
from experiments.claims.audit import overstated_scopes
from experiments.claims.claim import READING, SLIP, WRONG
from experiments.claims.judging import ALL_N, DEFAULT_MAX_N, HOLDS, NO_CASE, NO_FAILING_CASE, RANGE, REFUTED, UNDECIDED
from experiments.reports.findings import Findings, ReportTable, RunStatus, Section, picture
from experiments.runs.folder import RunFolder
from experiments.runs.records import Record
from kmetric_ilp.for_experiments import Model, graph_figure

_MOST_DRAWN = 300
"""A larger set would make a picture that shows nothing."""

_OTHER_KIND = ""
_HEADINGS = {
    WRONG: "Wrong results",
    _OTHER_KIND: "Refuted claims",
    SLIP: "Slips of notation",
    READING: "True under one of two readings",
}
"""Refuted claims are grouped by the kind of their correction, the gravest first."""

_ABOUT_COUNTEREXAMPLES = "Each has its smallest counterexample. Squares mark the set. A wheel's hub comes last."
_ABOUT_SYMBOLS = (
    "In the paper's claims, md is the least size of a landmark set, and a hole is a non-landmark. "
    "V is the set of all vertices, C a wheel's rim, and h its hub."
)
_ABOUT_THE_RECORD = (
    "Each claim records the verdict that it is expected to get. These claims got another, or their correction failed."
)
_ABOUT_THE_RANGE = "These claims, or their corrections, need larger graphs than were tested. Give a larger --max-n."
_COLUMNS_AGAINST_RECORD = ("claim", "recorded", "verdict", "correction_verdict", "checked")
_ABOUT_SCOPES = (
    "The scope “all n” means that a proof decided the claim for every size that it covers. "
    "The scope “range” means that it was tested on the graphs that the last column lists."
)


def claims_findings(folder: RunFolder, arguments: dict[str, Any]) -> Findings:
    """Return the findings of an audit.

    It is rejected if a verdict is not the recorded one. But if a small `max_n` explains that, it is only unproven.
    """
    rows = [_with_true_scopes(record) for record in folder.records()]
    range_is_cut = arguments.get("claims") is None and arguments["max_n"] < DEFAULT_MAX_N
    differing = [row for row in rows if _differs_from_record(row)]
    out_of_range = [row for row in differing if _needs_larger_graphs(row, range_is_cut)]
    surprises = [row for row in differing if row not in out_of_range]
    refuted = _refuted_by_heading(rows)

    sections = []
    if surprises:
        sections.append(Section("Not as recorded", _ABOUT_THE_RECORD, _table(surprises, _COLUMNS_AGAINST_RECORD)))
    if out_of_range:
        sections.append(Section("Not reached", _ABOUT_THE_RANGE, _table(out_of_range, _COLUMNS_AGAINST_RECORD)))
    introduction = f"{_ABOUT_COUNTEREXAMPLES} {_ABOUT_SYMBOLS}"
    for heading, its_rows in refuted.items():
        sections.append(Section(heading, introduction))
        sections.extend(map(_erratum, its_rows))
        introduction = ""
    all_claims = _table(rows, ("claim", "verdict", "scope", "statement", "checked"))
    sections.append(Section("All claims", f"{_ABOUT_SCOPES} {_ABOUT_SYMBOLS}", all_claims, folds_last_column=True))

    details = [
        f"refuted: {row['claim']}\n  {row['counterexample']}\n  {row['correction']}".rstrip()
        for its_rows in refuted.values()
        for row in its_rows
    ]
    details += [
        f"not as recorded: {row['claim']} ({row['verdict']}; {row['correction_checked'] or row['checked']})"
        for row in surprises
    ]
    details += [f"not reached: {row['claim']} (it needs larger graphs)" for row in out_of_range]
    counts = Counter((row["verdict"], row["kind"]) for row in rows)
    return Findings(
        verdict=_tally(rows, len(surprises), len(out_of_range)),
        status=_status(surprises, out_of_range),
        summary_columns=("verdict", "kind", "claims"),
        summary=[{"verdict": verdict, "kind": kind, "claims": n} for (verdict, kind), n in sorted(counts.items())],
        sections=sections,
        details="\n".join(details),
    )


def _with_true_scopes(record: Record) -> Record:
    """Folders of format 1 have no scopes, since they hold no proofs. Those of format 2 overstate some."""
    return {"scope": RANGE, "correction_scope": RANGE, **record, **dict.fromkeys(overstated_scopes(record), RANGE)}


def _differs_from_record(row: Record) -> bool:
    correction_fails = row["correction_verdict"] not in ("", HOLDS)
    return row["verdict"] != row["recorded"] or correction_fails


def _needs_larger_graphs(row: Record, range_is_cut: bool) -> bool:
    """Tell whether a row differs from the record only because the tested graphs were too small.

    Either there was no case to test, or the range was cut and may end before a built-in claim's counterexample.
    """
    if row["verdict"] == row["recorded"]:
        return row["correction_verdict"] == UNDECIDED and row["correction_checked"].endswith(NO_CASE)
    if row["verdict"] == UNDECIDED:
        return row["checked"].endswith(NO_CASE) or (range_is_cut and row["checked"].endswith(NO_FAILING_CASE))
    return range_is_cut and row["verdict"] == HOLDS and row["scope"] == RANGE


def _status(surprises: list[Record], out_of_range: list[Record]) -> RunStatus:
    if surprises:
        return RunStatus.REJECTED
    return RunStatus.UNPROVEN if out_of_range else RunStatus.PROVEN


def _refuted_by_heading(rows: list[Record]) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {heading: [] for heading in _HEADINGS.values()}
    for row in rows:
        if row["verdict"] == REFUTED:
            groups[_HEADINGS.get(row["kind"], _HEADINGS[_OTHER_KIND])].append(row)
    return {heading: its_rows for heading, its_rows in groups.items() if its_rows}


def _table(rows: list[Record], columns: Sequence[str]) -> ReportTable:
    return ReportTable(
        [column.replace("_", " ") for column in columns], [[row[column] for column in columns] for row in rows]
    )


def _tally(rows: list[Record], surprises: int, out_of_range: int) -> str:
    verdicts = Counter(row["verdict"] for row in rows)
    proved = sum(1 for row in rows if row["verdict"] == HOLDS and row["scope"] == ALL_N)
    remarks = []
    if surprises:
        remarks.append(f"{_counted(surprises, 'differs', 'differ')} from the record.")
    if out_of_range:
        remarks.append(f"Give a larger --max-n to settle {_counted(out_of_range, 'claim', 'claims')}.")
    as_recorded = "The verdict is the recorded one." if len(rows) == 1 else "All verdicts are the recorded ones."
    against_record = " ".join(remarks) or as_recorded
    return (
        f"{_counted(len(rows), 'claim', 'claims')}: {_counted(verdicts[HOLDS], 'holds', 'hold')} "
        f"({proved} proved for all n, {verdicts[HOLDS] - proved} over the ranges checked), "
        f"{_counted(verdicts[REFUTED], 'is', 'are')} refuted, {_counted(verdicts[UNDECIDED], 'is', 'are')} undecided. "
        f"{against_record}"
    )


def _counted(count: int, singular: str, plural: str) -> str:
    """Write a count with the noun or the verb that agrees with it."""
    return f"{count} {singular if count == 1 else plural}"


def _erratum(row: Record) -> Section:
    """Return the subsection of one refuted claim."""
    facts = {"Stated": row["statement"], "Counterexample": row["counterexample"]}
    folded = {}
    if row["correction"]:
        facts["Correction"] = row["correction"]
        facts["Its check"] = _outcome_of_correction(row)
        folded["How the correction was checked"] = row["correction_checked"].replace("; ", ";\n")
    marked = json.loads(row["marked"])
    drawing = ""
    if 0 < len(marked) <= _MOST_DRAWN:
        G = Case(row["graph"], 1, Model.AP).G
        drawing = picture(graph_figure(G, {"": marked}))
    title = f"{row['claim']} ({row['kind']})" if row["kind"] else row["claim"]
    return Section(title, picture=drawing, facts=facts, command=row["replay"], minor=True, folded=folded)


def _outcome_of_correction(row: Record) -> str:
    if row["correction_verdict"] == REFUTED:
        return "The correction is false too."
    if row["correction_verdict"] != HOLDS:
        return "The correction could not be decided."
    if row["correction_scope"] == ALL_N:
        return "The correction is proved for all n."
    return "The correction holds on every graph that was tested, but is not proved beyond them."
