"""Run a proof for all n in a run folder.

A *row* is a line of results.csv, and holds one solved graph. Its number is that graph's n. A method of proof asks for
single graphs as it goes, so the rows are not known ahead. Each other dimension that the statement names has a proof
of its own, in a subfolder. The run takes three steps:

1. It tests the statement on the small graphs, so that a plainly false one costs no proof.
2. It proves each dimension for all n.
3. It solves single graphs where the theorems leave the statement open.

It stops at the first row that is not proven in time, and as soon as the rows hold the least counterexample. Running it
again keeps the proven rows, even under another time limit.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from itertools import count, islice, takewhile

from experiments.formulas.conclusion import value_of
from experiments.formulas.families import Family
from experiments.formulas.formula_plan import FORMULA_COLUMNS, formula_job, is_left_out, statement_arguments
from experiments.language.statements import Outcome, Question, Statement
from experiments.language.templates import filled_in
from experiments.proofs.deciding import decide
from experiments.proofs.family_facts import SMALL_GRAPH_VERTICES, FamilyFacts, as_asked_of_a_proof
from experiments.proofs.family_proof import prove_family
from experiments.proofs.layered_family import LayeredFamily, NoMethod, parse_family
from experiments.proofs.proof_file import ProofOutcome, save_outcome
from experiments.proofs.theorem import Basis
from experiments.reports.findings import Findings
from experiments.row_status import RowStatus
from experiments.running_experiments import write_report
from experiments.runs.driver import WorkerSetup, computing_rows, improve_rows
from experiments.runs.experiment import Experiment, Task
from experiments.runs.folder import RunFolder
from experiments.runs.records import EncodedRows, Record, decode_rows
from experiments.sweeps.graph_facts import bounds_of, dimension_folder, has_short_certificate
from experiments.sweeps.sweep_plan import checked_other_questions
from experiments.sweeps.sweep_settings import SweepSettings
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import Clock, OutOfTime

_MOST_OPEN_SIZES = 200
"""Beyond the range that was given, so many graphs are solved in search of the least counterexample."""
_NOT_REACHED = "the run ended before this proof"


class CannotBeProved(InputError):
    """No method covers a family and a question, and the small graphs do not refute the statement."""

    def __init__(self, template: str, reason: str) -> None:
        advice = "Leave out --prove, and give a range of n, to guess a formula or to test one"
        super().__init__(f"{excerpt(template)} cannot be proved: {reason}. {advice}")
        self.reason = reason


@dataclass(frozen=True)
class ProofPlan:
    """The checked arguments of a proof."""

    family: Family
    layers: LayeredFamily | NoMethod
    """The description that proofs need (docs/layers.md), or why there is none. Small graphs can refute without one."""
    questions: list[Question]
    """The command's own comes first."""
    settings: SweepSettings
    statement: Statement | None
    least: int
    """The n from which the statement is made."""
    last: int
    """Up to this n it is tested where no proof decides it."""

    @property
    def own(self) -> Question:
        return self.questions[0]

    def experiment(self, question: Question) -> Experiment:
        """Describe the folder of one dimension. The experiment has no jobs of its own."""
        is_own = question == self.own
        template = self.family.name if is_own else filled_in(self.family.name, "k", self.own.k)
        arguments = {"family": template, "k": question.k, "model": question.model}
        arguments |= vars(self.settings.asking(question))
        # A proven row does not depend on the time limit, and no other row is kept.
        for_report = {"least": self.least, "time_limit": arguments.pop("time_limit"), "m": self.family.m}
        for_report |= statement_arguments(self.statement if is_own else None)
        return Experiment(
            "formula --prove", arguments, FORMULA_COLUMNS, "graph", jobs=iter(()), total=None, for_report=for_report
        )

    def task(self, question: Question, n: int) -> Task:
        job = formula_job(self.family.member(n, self.own.k), n, question, self.settings)
        return Task(job, first_row=n, wanted=[0])

    def has_graph(self, n: int, most_vertices: float = math.inf) -> bool:
        """Tell whether the graph at n can be built, and has at most so many vertices."""
        try:
            return self.family.member(n, self.own.k).vertices <= most_vertices
        except InputError:
            return False

    def sizes(self) -> Iterator[int]:
        """Yield the first n that the statement may speak of."""
        for n in islice(count(self.least), SMALL_GRAPH_VERTICES):
            if not is_left_out(self.statement, self.own, n, self.family.m):
                yield n


def plan_proof(
    family: Family, sizes: list[int] | None, own: Question, settings: SweepSettings, statement: Statement | None
) -> ProofPlan:
    """Check the arguments of `experiments.formula` with `prove`."""
    if family.function is not None:
        raise CannotBeProved(family.name, "a function shows only the graphs that it is asked for")
    questions = [own, *checked_other_questions(statement, [own], settings)]
    layers: LayeredFamily | NoMethod
    try:
        layers = parse_family(family.name, own.k)
        sizes = sizes or [layers.first]
    except NoMethod as reason:
        if statement is None or sizes is None:
            raise CannotBeProved(family.name, str(reason)) from None
        layers = reason
    plan = ProofPlan(family, layers, questions, settings, statement, sizes[0], sizes[-1])
    first = next(plan.sizes(), None)
    if first is not None and (isinstance(layers, NoMethod) or first < layers.first):
        family.member(first, own.k)  # A name that is not valid there is refused before anything is solved.
    return plan


def run_proof(plan: ProofPlan, folder: RunFolder, setup: WorkerSetup) -> Findings:
    """Attempt the proof, and write the folder's files. A family that is refused leaves no new run in the folder."""
    with ExitStack() as locks:
        folders = {plan.own: locks.enter_context(folder.locked())}
        folder.require_same_run(plan.experiment(plan.own))
        for other in plan.questions[1:]:
            folders[other] = locks.enter_context(folder.subfolder(dimension_folder(other)).locked())
        new_folders = [one for one in folders.values() if not one.holds_a_run]
        try:
            with ExitStack() as resources:
                outcomes = _ProofRun(plan, folders, resources.enter_context(setup.running()), resources).outcomes()
        except CannotBeProved:
            for one in new_folders:
                one.discard(attachment_column="certificate")
            raise
        for question, one in folders.items():
            save_outcome(one, outcomes.get(question, ProofOutcome(obstacle=_NOT_REACHED)))
            one.finish()
        for other in plan.questions[1:]:
            write_report(folders[other])
        return write_report(folder)


class _Ended(Exception):
    """The rows hold the least counterexample, or one that is not proven. No more are computed."""


class _ProofRun:
    """Takes the three steps."""

    def __init__(
        self, plan: ProofPlan, folders: dict[Question, RunFolder], setup: WorkerSetup, resources: ExitStack
    ) -> None:
        self._plan = plan
        layers = None if isinstance(plan.layers, NoMethod) else plan.layers
        self._facts = FamilyFacts(plan.family.name, plan.own.k, plan.family.m, layers)
        self._solvers = {
            question: _FolderSolver(plan, question, folder, self._facts, self._has_ended)
            for question, folder in folders.items()
        }
        for solver in self._solvers.values():
            solver.open(setup, resources)
        self._first_unsettled = plan.least
        self._outcomes: dict[Question, ProofOutcome] = {}

    def outcomes(self) -> dict[Question, ProofOutcome]:
        with suppress(_Ended):
            self._solve(self._small_sizes())
            refusal = self._prove()
            if self._plan.statement is not None:
                self._solve_open_sizes(self._plan.statement)
            if refusal is not None and not self._is_refuted():
                raise refusal
        return self._outcomes

    def _small_sizes(self) -> Iterator[int]:
        """The statement may also start before the n from which a method speaks of the family."""
        plan = self._plan
        first = plan.least if isinstance(plan.layers, NoMethod) else plan.layers.first
        yield from (n for n in range(plan.least, first) if not is_left_out(plan.statement, plan.own, n, plan.family.m))
        if plan.statement is not None:
            yield from takewhile(lambda n: plan.has_graph(n, SMALL_GRAPH_VERTICES), plan.sizes())

    def _prove(self) -> CannotBeProved | None:
        """Prove the dimensions, as far as the first that cannot be. Return the error if no method covers that one."""
        plan = self._plan
        for question, solver in self._solvers.items():
            try:
                if isinstance(plan.layers, NoMethod):
                    raise plan.layers
                proof = prove_family(
                    plan.layers, as_asked_of_a_proof(question), solver, Clock(plan.settings.time_limit)
                )
            except NoMethod as reason:
                return CannotBeProved(plan.family.name, str(reason))
            except OutOfTime as reason:
                self._outcomes[question] = ProofOutcome(obstacle=str(reason))
                return None
            self._outcomes[question] = ProofOutcome(proof)
            self._facts.proofs[question] = proof
        return None

    def _solve_open_sizes(self, statement: Statement) -> None:
        """This finds the least counterexample if a later one is known, and completes the proof if few n are open."""
        plan = self._plan
        decision = decide(statement, plan.own, self._facts, plan.least)
        self._solve(takewhile(lambda n: n <= plan.last and plan.has_graph(n), decision.open_sizes()))
        if not decision.is_open_without_end and self._facts.proofs:
            clock = Clock(plan.settings.time_limit)
            later = islice((n for n in decision.open_sizes() if n > plan.last), _MOST_OPEN_SIZES)
            self._solve(takewhile(lambda n: clock.remaining > 0 and plan.has_graph(n), later))

    def _solve(self, sizes: Iterable[int]) -> None:
        """Solve all dimensions at one n after another."""
        for n in sizes:
            for solver in self._solvers.values():
                solver.solve([n])

    def _has_ended(self) -> bool:
        return not all(solver.all_proven for solver in self._solvers.values()) or self._holds_least_counterexample()

    def _holds_least_counterexample(self) -> bool:
        statement = self._plan.statement
        while statement is not None and self._first_unsettled <= self._facts.last_single_size:
            outcome = statement.judge(self._plan.own, self._facts.at(self._first_unsettled)).outcome
            if outcome in (Outcome.FAILS, Outcome.OPEN):
                return outcome is Outcome.FAILS
            self._first_unsettled += 1
        return False

    def _is_refuted(self) -> bool:
        plan = self._plan
        return (
            plan.statement is not None and decide(plan.statement, plan.own, self._facts, plan.least).failing is not None
        )


class _FolderSolver:
    """A `MemberSolver` whose answers are the rows of a run folder. It enters each of them among the facts."""

    def __init__(
        self, plan: ProofPlan, question: Question, folder: RunFolder, facts: FamilyFacts, has_ended: Callable[[], bool]
    ) -> None:
        self._plan = plan
        self._question = question
        self._folder = folder
        self._facts = facts
        self._has_ended = has_ended
        self._rows: dict[int, Record] = {}

    @property
    def all_proven(self) -> bool:
        return all(RowStatus(row["status"]).proven for row in self._rows.values())

    def open(self, setup: WorkerSetup, resources: ExitStack) -> None:
        """Start or resume the run. Rows that are not proven are dropped.

        A certificate that proves less than its row, because time ran out, is made again.
        """
        folder = self._folder
        experiment = self._plan.experiment(self._question)
        folder.start(experiment)
        folder.proof.unlink(missing_ok=True)
        folder.theorem.unlink(missing_ok=True)
        folder.keep_rows(lambda row: RowStatus(row["status"]).proven)
        with folder.reading():
            if self._plan.settings.certificates:
                short = [int(row["n"]) for row in folder.records() if self._needs_certificate(row)]
                tasks = [self._plan.task(self._question, n) for n in short]
                improve_rows(folder, experiment, setup, tasks, lambda row: RowStatus(row["status"]).proven)
            self._note(folder.records())

        def note(rows: EncodedRows) -> None:
            self._note(decode_rows(experiment.columns, rows))

        self._compute = resources.enter_context(computing_rows(folder, experiment, setup, len(self._rows), note))

    def solve(self, sizes: Iterable[int]) -> dict[int, Basis]:
        sizes = list(sizes)
        missing = takewhile(lambda _: not self._has_ended(), sorted(set(sizes) - self._rows.keys()))
        self._compute(self._plan.task(self._question, n) for n in missing)
        if self._has_ended():
            raise _Ended
        return {n: value_of(n, self._rows[n]).landmarks for n in sizes}

    def _needs_certificate(self, row: Record) -> bool:
        return has_short_certificate(row) or not (self._folder.path / row["certificate"]).is_file()

    def _note(self, rows: Iterable[Record]) -> None:
        """Another thread calls this, so the dictionaries are replaced, and never changed while they may be read."""
        self._rows = self._rows | {int(row["n"]): row for row in rows}
        bounds = {n: bounds_of(row) for n, row in self._rows.items()}
        self._facts.solved = self._facts.solved | {self._question: bounds}
