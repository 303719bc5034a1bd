"""A family in n and m: each m is one family in n, with a run of its own in a subfolder.

The outer folder holds a copy of all their rows, and a report that sets their values side by side.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from experiments.formulas.conclusion import Conclusion
from experiments.formulas.formula_plan import FORMULA_COLUMNS
from experiments.formulas.proof_conclusion import StoredProof
from experiments.formulas.proof_run import CannotBeProved
from experiments.formulas.range_conclusion import range_conclusion_in
from experiments.formulas.verdict_wording import question_in_words
from experiments.ranges import spans
from experiments.reports.findings import Findings
from experiments.running_experiments import write_report
from experiments.runs.driver import WorkerSetup
from experiments.runs.experiment import Experiment
from experiments.runs.folder import RunFolder
from experiments.runs.records import ROW_NUMBER, Fields, write_records

COMMAND = "formula --m"
COLUMNS = ("m", *FORMULA_COLUMNS)
_WORST_FIRST = ("refuted", "undecided", "none", "guessed", "holds", "proved")

Runner = Callable[[RunFolder, WorkerSetup], Findings]


def folder_of(m: int) -> str:
    return f"m/{m}"


def run_each_m(
    experiment: Experiment, runs: Mapping[int, Runner | CannotBeProved], folder: RunFolder, setup: WorkerSetup
) -> Findings:
    """Run the families one after another. One that cannot be proved stays undecided, unless that is so of all."""
    with folder.locked(), setup.running() as setup:
        is_new = not folder.holds_a_run
        folder.start(experiment)
        folder.mark_unfinished()
        refusals = {m: run for m, run in runs.items() if isinstance(run, CannotBeProved)}
        for m, run in runs.items():
            if not isinstance(run, CannotBeProved):
                try:
                    run(folder.subfolder(folder_of(m)), setup)
                except CannotBeProved as refusal:
                    refusals[m] = refusal
        if len(refusals) == len(runs):
            if is_new:
                folder.discard(attachment_column="certificate")
            raise refusals[min(refusals)]
        reasons = {str(m): refusal.reason for m, refusal in refusals.items()}
        folder.start(replace(experiment, for_report={**experiment.for_report, "refused": reasons or None}))
        rows = _rows(folder, [m for m in runs if m not in refusals])
        write_records(folder.results, [ROW_NUMBER, *COLUMNS], ({**row, ROW_NUMBER: i} for i, row in enumerate(rows)))
        folder.finish()
        return write_report(folder)


def _rows(folder: RunFolder, ms: list[int]) -> Iterator[Fields]:
    for m in ms:
        for row in folder.subfolder(folder_of(m)).records():
            yield {**row, "m": m, "certificate": row["certificate"] and f"{folder_of(m)}/{row['certificate']}"}


def conclusion_for_each_m(folder: RunFolder, arguments: dict[str, Any]) -> Conclusion:
    """Return the worst of the families' verdicts. An m at which the condition leaves out every n does not count."""
    by_m = {m: _conclusion_at(m, folder, arguments) for m in arguments["m"]}
    tried = {m: one for m, one in by_m.items() if not one.is_vacuous} or by_m
    verdict = min((one.verdict for one in tried.values()), key=_WORST_FIRST.index)
    worst_ms = [m for m, one in tried.items() if one.verdict == verdict]
    worst = tried[worst_ms[0]]
    if verdict in ("refuted", "undecided"):
        text = f"{verdict} for m = {spans(worst_ms)}. With m = {worst_ms[0]}{worst.text.removeprefix(verdict)}"
    else:
        others = [m for m in tried if m not in worst_ms]
        text = f"{verdict} for m = {spans(worst_ms)}" + (f"; guessed for m = {spans(others)}." if others else ".")
    if short_ms := [m for m, one in by_m.items() if one.short_certificates]:
        text += f" Some certificates for m = {spans(short_ms)} prove only a lower bound."
    if len(tried) < len(by_m):
        text += f" The condition leaves out m = {spans(by_m.keys() - tried.keys())}."
    return Conclusion(
        verdict,
        values=[],
        formula=arguments["test"],
        counterexample=worst.counterexample,
        question=question_in_words(arguments),
        text=f"{text} Other m are not tried.",
        where=arguments["where"],
        short_certificates=tuple(sorted({n for one in by_m.values() for n in one.short_certificates})),
        m=None if worst.counterexample is None else worst_ms[0],
        by_m=by_m,
        failing=worst.failing,
        failures=tuple(failure for one in by_m.values() for failure in one.failures),
    )


def _conclusion_at(m: int, folder: RunFolder, arguments: dict[str, Any]) -> Conclusion:
    """An interrupted run may not have reached this m. Its subfolder may then hold the run of an earlier statement."""
    refusal = (arguments["refused"] or {}).get(str(m))
    if refusal is not None:
        return Conclusion("undecided", [], text=f"undecided: it cannot be proved: {refusal}.", m=m)
    subfolder = folder.subfolder(folder_of(m))
    manifest = subfolder.manifest() if subfolder.holds_a_run else {}
    is_current = manifest.get("complete") and all(
        manifest["arguments"][name] == arguments[name] for name in ("test", "where")
    )
    if not is_current:
        return Conclusion("undecided", [], text="undecided: the run was interrupted.", m=m)
    with subfolder.reading():
        if arguments["prove"]:
            return StoredProof(subfolder, manifest["arguments"]).conclusion()
        return range_conclusion_in(subfolder)
