"""Plan the solving of a family over a range of n: a sweep whose rows also hold their n."""

from collections.abc import Sequence
from dataclasses import dataclass

from experiments.language.expressions import Expression
from experiments.language.templates import is_template, member
from experiments.ranges import Numbers, numbers
from experiments.runs.experiment import Experiment
from experiments.sweeps.sweep_plan import COLUMNS, KAndModel, SweepJob
from experiments.sweeps.sweep_settings import SweepSettings, check_question
from experiments.sweeps.swept_graphs import ListedGraph
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import order_of, parse_count, parse_model


@dataclass(frozen=True)
class FormulaJob(SweepJob):
    """The row of one member of a family."""

    n: int
    """The family's parameter, which need not be the number of vertices."""

    def question_fields(self, offset: int) -> dict[str, object]:
        return {"n": self.n} | super().question_fields(offset)


def formula_job(family: str, n: int, question: KAndModel, settings: SweepSettings) -> FormulaJob:
    """Return the job for one n. A name that is not valid there is refused."""
    name = member(family, n, question.k)
    return FormulaJob(ListedGraph(name, family, order_of(name), content=name), [question], settings, n)


def plan_formula(
    family: str, n: Numbers | None, k: int, model: str, settings: SweepSettings, test: str | None
) -> Experiment:
    """Check the arguments of `experiments.formula`, and return its experiment.

    The formula to test changes no row. So one folder serves first to guess a formula, and then to test others.
    """
    if not (isinstance(family, str) and is_template(family)):
        raise InputError(f"{excerpt(family)} has no n in it; a family is a name such as wheel:n or petersen:n,3")
    if n is None:
        raise InputError("give the values of n, as in --n 7..60; only a proof, by --prove, needs none")
    sizes = numbers(n, "n")
    question = KAndModel(parse_count(k, "k"), parse_model(model))
    check_question(settings, question.k, [question.model])
    if test is not None:
        _check_defined(Expression(test), sizes, question.k)
    jobs = [formula_job(family, size, question, settings) for size in sizes]
    arguments = {"family": family, "n": sizes, "k": question.k, "model": question.model, **vars(settings)}
    return Experiment(
        "formula", arguments, ("n", *COLUMNS), key="graph", jobs=iter(jobs), total=len(jobs), for_report={"test": test}
    )


def _check_defined(formula: Expression, sizes: Sequence[int], k: int) -> None:
    """Evaluate a formula at each n, so that a division by zero is refused before anything is solved."""
    for n in sizes:
        formula(n, k)
