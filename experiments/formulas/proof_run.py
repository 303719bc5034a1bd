"""Run a proof for all n in a run folder.

A method of proof asks for single graphs as it goes, so the rows are not known ahead. A row's number is its n.
The workers stay up from one request to the next. The run stops at the first row that is not proven in time, and as soon
as the rows refute the formula that is tested. Running it again keeps the proven rows, even under another time limit.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass

from experiments.formulas.conclusion import BoundedDimension, refuse_failed_rows, value_of
from experiments.formulas.formula_plan import FormulaJob, formula_job
from experiments.formulas.proof_conclusion import least_refuting_value
from experiments.language.expressions import Expression
from experiments.proofs.family_proof import prove_family
from experiments.proofs.layered_family import LayeredFamily, NoMethod, parse_family
from experiments.proofs.proof_file import ProofOutcome, save_outcome
from experiments.proofs.theorem import Basis, DimensionQuestion
from experiments.ranges import Numbers, numbers
from experiments.reports.findings import Findings
from experiments.running_experiments import write_report
from experiments.runs.driver import WorkerSetup, computing_rows
from experiments.runs.experiment import Experiment, Task
from experiments.runs.folder import RunFolder
from experiments.runs.records import EncodedRows, decode_rows
from experiments.sweeps.sweep_plan import COLUMNS, KAndModel
from experiments.sweeps.sweep_settings import SweepSettings, check_question
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import Clock, OutOfTime, parse_count, parse_model


@dataclass(frozen=True)
class ProofPlan:
    """The checked arguments of a proof."""

    family: LayeredFamily
    question: DimensionQuestion
    settings: SweepSettings
    test: Expression | None
    least: int
    """The n from which the statement is made."""
    experiment: Experiment
    """It describes the folder, and has no jobs of its own."""

    def job(self, n: int) -> FormulaJob:
        return formula_job(self.family.template, n, KAndModel(self.question.k, self.question.model), self.settings)


def plan_proof(
    template: str, n: Numbers | None, k: int, model: str, settings: SweepSettings, test: str | None
) -> ProofPlan:
    """Check the arguments of `experiments.formula` with `prove`."""
    question = DimensionQuestion(parse_count(k, "k"), parse_model(model), settings.variant)
    check_question(settings, question.k, [question.model])
    try:
        family = parse_family(template, question.k)
        if settings.max_distance is not None:
            raise NoMethod("the proofs do not cover a maximum distance")
    except NoMethod as reason:
        raise _refusal(template, reason) from None
    least = family.first if n is None else numbers(n, "n")[0]
    formula = None if test is None else Expression(test)
    if formula is not None:
        formula(least, question.k)  # A formula without a value is refused before anything is solved.

    arguments = {"family": template, "k": question.k, "model": question.model, **vars(settings)}
    # A proven row does not depend on the time limit, and no other row is kept.
    for_report = {"test": test, "least": least, "time_limit": arguments.pop("time_limit")}
    experiment = Experiment(
        "formula --prove", arguments, ("n", *COLUMNS), key="graph", jobs=iter(()), total=None, for_report=for_report
    )
    plan = ProofPlan(family, question, settings, formula, least, experiment)
    if least < family.first:
        plan.job(least)  # So is an n at which the name is not valid.
    return plan


def _refusal(template: str, reason: NoMethod) -> InputError:
    return InputError(
        f"{excerpt(template)} cannot be proved: {reason}. Leave out --prove, and give a range of n, to guess a formula"
    )


def run_proof(plan: ProofPlan, folder: RunFolder, setup: WorkerSetup) -> Findings:
    """Attempt the proof, and write the folder's files. A family that is refused leaves no run in the folder."""
    with folder.locked():
        with ExitStack() as resources:
            solver = _FolderSolver(plan, folder, setup, resources)
            try:
                proof = prove_family(plan.family, plan.question, solver, Clock(plan.settings.time_limit))
                outcome = ProofOutcome(proof)
            except NoMethod as reason:
                raise _refusal(plan.family.template, reason) from None
            except OutOfTime as reason:
                outcome = ProofOutcome(obstacle=str(reason))
            except _TestRefuted:
                outcome = ProofOutcome()
            solver.open()
        refuse_failed_rows(folder)
        save_outcome(folder, outcome)
        folder.finish()
        return write_report(folder)


class _TestRefuted(Exception):
    """The rows hold the least counterexample, so the proof is not needed."""


class _FolderSolver:
    """A `MemberSolver` whose answers are the rows of a run folder. It starts the run when it is first asked."""

    def __init__(self, plan: ProofPlan, folder: RunFolder, setup: WorkerSetup, resources: ExitStack) -> None:
        self._plan = plan
        self._folder = folder
        self._setup = setup
        self._resources = resources
        self._values: dict[int, BoundedDimension] = {}
        self._compute: Callable[[Iterable[Task]], None] | None = None

    def open(self) -> Callable[[Iterable[Task]], None]:
        """Start or resume the run, unless that is done, and return the function that computes rows."""
        if self._compute is None:
            folder = self._folder
            experiment = self._plan.experiment
            workers = self._resources.enter_context(closing(self._setup.start_workers()))
            folder.start(experiment)
            folder.proof.unlink(missing_ok=True)
            folder.keep_rows(lambda row: value_of(row).proven)
            self._values = {value.n: value for value in map(value_of, folder.records())}
            computing = computing_rows(folder, experiment, self._setup, workers, len(self._values), self._note)
            self._compute = self._resources.enter_context(computing)
        return self._compute

    def solve(self, sizes: Iterable[int]) -> dict[int, Basis]:
        sizes = list(sizes)
        compute = self.open()
        # The statement may start before the n from which a method speaks of the family.
        wanted = sorted({*range(self._plan.least, self._plan.family.first), *sizes} - self._values.keys())
        compute(self._tasks(wanted))
        if self._is_refuted():
            raise _TestRefuted
        if not self._all_proven():
            raise OutOfTime
        return {n: self._values[n].landmarks for n in sizes}

    def _tasks(self, sizes: list[int]) -> Iterator[Task]:
        for n in sizes:
            if self._is_refuted() or not self._all_proven():
                return
            yield Task(self._plan.job(n), first_row=n, wanted=[0])

    def _note(self, rows: EncodedRows) -> None:
        """Another thread calls this, so the dictionary is replaced, and never changed while it may be read."""
        values = map(value_of, decode_rows(self._plan.experiment.columns, rows))
        self._values = self._values | {value.n: value for value in values}

    def _all_proven(self) -> bool:
        return all(value.proven for value in self._values.values())

    def _is_refuted(self) -> bool:
        plan = self._plan
        if plan.test is None:
            return False
        return least_refuting_value(self._values, plan.test, plan.question.k, plan.least) is not None
