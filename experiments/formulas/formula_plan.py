"""Plan the solving of a family over a range of n: a sweep whose rows also hold their n."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from experiments.formulas.families import Family
from experiments.language.arithmetic import NOTHING_KNOWN, Value, whole_between
from experiments.language.statements import Facts, Outcome, Question, Statement
from experiments.runs.experiment import Experiment, digest
from experiments.sweeps.graph_facts import tables_of_invariants
from experiments.sweeps.sweep_plan import COLUMNS, KAndModel, SweepJob, checked_other_questions, further_tables
from experiments.sweeps.sweep_settings import SweepSettings
from experiments.sweeps.swept_graphs import ListedGraph
from kmetric_ilp.errors import InputError

FORMULA_COLUMNS = ("n", *COLUMNS)


@dataclass(frozen=True)
class FormulaJob(SweepJob):
    """The row of one member of a family."""

    n: int
    """The family's parameter, which need not be the number of vertices."""

    def question_fields(self, offset: int) -> dict[str, object]:
        return {"n": self.n} | super().question_fields(offset)


def formula_job(graph: ListedGraph, n: int, question: Question, settings: SweepSettings) -> FormulaJob:
    return FormulaJob(graph, [KAndModel(question.k, question.model)], settings.asking(question), n)


def statement_arguments(statement: Statement | None) -> dict[str, str | None]:
    """Return what run.json says of a statement. It changes no row, so one folder serves to test many."""
    return {
        "test": None if statement is None else statement.test.text,
        "where": None if statement is None or statement.where is None else statement.where.text,
    }


def is_left_out(statement: Statement | None, own: Question, n: int, m: int | None) -> bool:
    """Tell whether the parameters alone make a statement's condition false, so that no graph is needed at this n.

    A formula that has no value at an n where it is needed is refused here, before anything is solved.
    """
    if statement is None:
        return False
    judgement = statement.judge(own, only_parameters(n, m))
    if judgement.outcome is Outcome.UNDEFINED and statement.is_bare_formula:
        raise statement.test.error(f"{judgement.reason} at n = {n}")
    return judgement.outcome is Outcome.LEFT_OUT


def only_parameters(n: int, m: int | None) -> Facts:
    """Return the facts before anything is computed."""

    def value(quantity: str | Question) -> Value:
        number = n if quantity == "n" else m if quantity == "m" else None
        return whole_between(*NOTHING_KNOWN) if number is None else Fraction(number)

    return value


def plan_range(
    family: Family, sizes: list[int] | None, own: Question, settings: SweepSettings, statement: Statement | None
) -> Experiment:
    """Return the experiment for a guess or a test. It has a row for each n, but skips those that are left out."""
    if sizes is None:
        raise InputError("give the values of n, as in --n 7..60; only a proof, by --prove, needs none")
    others = checked_other_questions(statement, [own], settings)
    skipped = {row for row, size in enumerate(sizes) if is_left_out(statement, own, size, family.m)}
    graphs = [_member(family, size, own.k, is_needed=row not in skipped) for row, size in enumerate(sizes)]
    # A function may be edited between two runs. Its graphs then have other hashes, and their rows are computed again.
    code = None if family.function is None else f"{digest([graph.description for graph in graphs]):x}"

    def further() -> Iterator[tuple[str, Experiment]]:
        tables = [] if statement is None else tables_of_invariants(statement)
        for path, table in further_tables(others, tables, settings, lambda: graphs, graph_names={}):
            yield path, replace(table, code=code, skipped_rows=skipped)

    return Experiment(
        "formula",
        {"family": family.name, "n": sizes, "k": own.k, "model": own.model, **vars(settings)},
        FORMULA_COLUMNS,
        key="graph",
        jobs=(formula_job(graph, size, own, settings) for graph, size in zip(graphs, sizes)),
        total=len(sizes) - len(skipped),
        for_report={**statement_arguments(statement), "m": family.m},
        code=code,
        skipped_rows=skipped,
        further=further(),
    )


def _member(family: Family, n: int, k: int, is_needed: bool) -> ListedGraph:
    """A family need have no graph at an n that is left out. If it has one, an earlier run may have solved it."""
    try:
        return family.member(n, k)
    except Exception:
        if is_needed:
            raise
        return ListedGraph(family.name, family.name, 0, InputError(f"there is no graph at n = {n}"))
