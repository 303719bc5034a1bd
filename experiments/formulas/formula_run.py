"""Check the arguments of `experiments.formula`, and pick the kind of run that they ask for."""

from functools import partial
from typing import Any, NamedTuple

from experiments.formulas import each_m
from experiments.formulas.conclusion import Conclusion
from experiments.formulas.each_m import Runner
from experiments.formulas.families import family_name, parse_family_in_n
from experiments.formulas.formula_plan import plan_range, statement_arguments
from experiments.formulas.proof_run import CannotBeProved, plan_proof, run_proof
from experiments.language.statements import parse_statement
from experiments.ranges import Numbers, numbers
from experiments.reports.findings import Findings
from experiments.running_experiments import run_experiment
from experiments.runs.experiment import Experiment
from experiments.sweeps.sweep_settings import SweepSettings, check_question
from kmetric_ilp.errors import InputError
from kmetric_ilp.for_experiments import parse_count, parse_model


class FormulaRun(NamedTuple):
    experiment: Experiment
    """It describes the run folder."""
    run: Runner
    """Fills the folder and writes its report."""


def conclusion_of(found: Findings) -> Conclusion:
    """Return a run's conclusion, for callers who never see its rows. If one of those failed, raise its error."""
    conclusion: Conclusion = found.result
    if conclusion.failures:
        raise InputError(conclusion.failures[0])
    return conclusion


def plan_formula(
    family: Any,
    n: Numbers | None,
    k: int,
    model: str,
    settings: SweepSettings,
    *,
    m: Numbers | None,
    test: str | None,
    where: str | None,
    prove: bool,
) -> FormulaRun:
    """Return the run. Nothing is solved or written yet."""
    own = settings.question(parse_count(k, "k"), parse_model(model))
    check_question(settings, own.k, [own.model])
    statement = parse_statement(test, where, parameters=["n", "k"] if m is None else ["n", "m", "k"])
    sizes = None if n is None else numbers(n, "n")

    def plan_one(one_m: int | None) -> FormulaRun:
        in_n = parse_family_in_n(family, one_m)
        if prove:
            plan = plan_proof(in_n, sizes, own, settings, statement)
            return FormulaRun(plan.experiment(own), partial(run_proof, plan))
        experiment = plan_range(in_n, sizes, own, settings, statement)
        return FormulaRun(experiment, partial(run_experiment, experiment))

    if m is None:
        return plan_one(None)
    runs: dict[int, Runner | CannotBeProved] = {}
    for one_m in numbers(m, "m"):
        try:
            runs[one_m] = plan_one(one_m).run
        except CannotBeProved as refusal:
            runs[one_m] = refusal
    arguments = {"family": family_name(family), "k": own.k, "model": own.model, "prove": bool(prove), **vars(settings)}
    for_report = {"m": list(runs), "refused": None, **statement_arguments(statement)}
    if prove:
        for_report["time_limit"] = arguments.pop("time_limit")
    else:
        arguments["n"] = sizes
    experiment = Experiment(each_m.COMMAND, arguments, each_m.COLUMNS, "graph", iter(()), None, for_report=for_report)
    return FormulaRun(experiment, partial(each_m.run_each_m, experiment, runs))
