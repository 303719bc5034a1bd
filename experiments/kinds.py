"""The registry of the kinds of experiment.

A run folder's manifest names its kind, and all that differs between kinds after planning is looked up here. To add
a kind, write a function that plans it as an `Experiment` and one that turns its folder into `Findings`, and add an
entry below. Functions are given as "module:name", so that one kind does not load the libraries of the others.
"""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from experiments.reports.findings import Findings
from experiments.runs.folder import RunFolder
from kmetric_ilp.errors import InputError, excerpt


@dataclass(frozen=True)
class ExperimentKind:
    """One kind of experiment. Its functions take a run folder and the arguments in its manifest."""

    title: str
    """The heading of its report."""
    findings_function: str
    follow_up_function: str | None = None
    """Work that is done once all rows are there, before the report is written."""
    loading_function: str | None = None
    """Reads the files that the kind keeps beside its rows, and refuses them if the rows contradict them."""

    def check_files(self, folder: RunFolder, arguments: dict[str, Any]) -> None:
        if self.loading_function is not None:
            with folder.reading():
                resolve_name(self.loading_function)(folder, arguments)

    def findings(self, folder: RunFolder, arguments: dict[str, Any]) -> Findings:
        with folder.reading():
            found: Findings = resolve_name(self.findings_function)(folder, arguments)
        return found

    def follow_up(self, folder: RunFolder, arguments: dict[str, Any]) -> None:
        if self.follow_up_function is not None:
            resolve_name(self.follow_up_function)(folder, arguments)


KINDS = {
    "crosscheck": ExperimentKind(
        "Cross-check",
        "experiments.reports.crosscheck_report:crosscheck_findings",
        "experiments.crosschecks.shrinking:save_disagreements",
    ),
    "claims": ExperimentKind("Audit of claims", "experiments.reports.claims_report:claims_findings"),
    "sweep": ExperimentKind("Sweep", "experiments.reports.sweep_report:sweep_findings"),
    "formula": ExperimentKind("Formula", "experiments.reports.formula_report:formula_findings"),
    "formula --prove": ExperimentKind(
        "Proof for all n",
        "experiments.reports.formula_report:proof_findings",
        loading_function="experiments.formulas.proof_conclusion:StoredProof",
    ),
    "formula --m": ExperimentKind(
        "Formula for each m",
        "experiments.reports.formula_report:each_m_findings",
        loading_function="experiments.formulas.each_m:conclusion_for_each_m",
    ),
    "benchmark": ExperimentKind("Benchmark", "experiments.reports.benchmark_report:benchmark_findings"),
}
"""Each kind by the name of its command."""


def kind_in(folder: RunFolder) -> ExperimentKind:
    """Return the kind of experiment that a folder holds, or refuse one that is not registered."""
    command = folder.manifest()["command"]
    if command not in KINDS:
        raise InputError(f"{folder.path} holds a run of an unknown kind, {excerpt(command)}")
    return KINDS[command]
