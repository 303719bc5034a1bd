"""Say what a family's solved values show: a guess at a formula, or a verdict on a statement.

A value that was not proven in time counts only as its two bounds. It never confirms a formula, but it can decide an
inequality, and refute any statement.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from experiments.formulas.conclusion import BoundedDimension, Conclusion, JudgedSize, value_of
from experiments.formulas.formula_plan import only_parameters
from experiments.formulas.verdict_wording import question_in_words, range_verdict, short_certificates, what_n_counts
from experiments.language.arithmetic import whole_between
from experiments.language.expressions import PARAMETERS
from experiments.language.fitting import simplest_fit
from experiments.language.statements import Facts, Outcome, Question, Statement, parse_statement
from experiments.language.wording import write_fit
from experiments.runs.folder import RunFolder
from experiments.sweeps.graph_facts import GraphFacts, graph_facts, has_short_certificate, question_of


def range_conclusion_in(folder: RunFolder) -> Conclusion:
    """Return the conclusion of a guess or a test."""
    arguments = folder.manifest()["arguments"]
    own = question_of(arguments, arguments["k"], arguments["model"])
    statement = parse_statement(arguments.get("test"), arguments.get("where"))
    graph_at = {arguments["n"][graph.number]: graph for graph in graph_facts(folder, [own], statement)}
    values = [value_of(n, graph_at[n].dimensions[own] if n in graph_at else None) for n in arguments["n"]]

    if statement is None:
        conclusion = guess_formula(values, own)
    else:
        judged = [JudgedSize.of(statement, own, n, _facts(n, arguments, graph_at.get(n))) for n in arguments["n"]]
        conclusion = judge_statement(statement, values, judged)
    tested = {value.n: graph_at[value.n] for value in conclusion.values if value.n in graph_at}
    failures = [failure for graph in tested.values() for failure in graph.failures]
    if arguments.get("certificates"):
        short = [n for n, graph in tested.items() if any(map(has_short_certificate, graph.dimensions.values()))]
        conclusion = replace(conclusion, short_certificates=tuple(short))
    text = range_verdict(conclusion) + short_certificates(conclusion)
    if conclusion.counterexample is not None:
        n = conclusion.counterexample.n
        text += what_n_counts(arguments, n, _facts(n, arguments, graph_at.get(n))("vertices"))
    question = question_in_words(arguments)
    return replace(conclusion, question=question, text=text, m=arguments.get("m"), failures=tuple(failures))


def _facts(n: int, arguments: dict[str, Any], graph: GraphFacts | None) -> Facts:
    parameters = only_parameters(n, arguments.get("m"))
    return lambda quantity: parameters(quantity) if graph is None or quantity in PARAMETERS else graph.value(quantity)


def judge_statement(statement: Statement, values: list[BoundedDimension], judged: Sequence[JudgedSize]) -> Conclusion:
    """One n at which it fails refutes a statement. It holds if it does at every n that is not left out."""
    kept = [(value, size) for value, size in zip(values, judged) if size.judgement.outcome is not Outcome.LEFT_OUT]
    judged = [size for _, size in kept]
    conclusion = Conclusion(
        "undecided",
        [value for value, _ in kept],
        statement.test.text,
        _start_of_agreement(judged),
        where=None if statement.where is None else statement.where.text,
        tight=[size.n for size in judged if size.judgement.is_tight] if statement.is_inequality else None,
        judged=tuple(judged),
        is_vacuous=not kept,
    )
    for value, size in kept:
        if size.judgement.outcome is Outcome.FAILS:
            return replace(conclusion, verdict="refuted", counterexample=size.as_counterexample(value), failing=size)
    if kept and all(size.judgement.outcome is Outcome.HOLDS for size in judged):
        return replace(conclusion, verdict="holds")
    return conclusion


def judge_values(formula: Statement, values: list[BoundedDimension], own: Question) -> tuple[JudgedSize, ...]:
    """Judge a statement that needs nothing but n and the command's own dimension."""

    def facts(value: BoundedDimension) -> Facts:
        return lambda name: whole_between(value.lower, value.upper) if name == own else whole_between(value.n, value.n)

    return tuple(JudgedSize.of(formula, own, value.n, facts(value)) for value in values)


def guess_formula(values: list[BoundedDimension], own: Question) -> Conclusion:
    """Guess a formula, with the n from which it fits.

    Every value from that n on must be proven. The value just before must be known to differ, or else the start would
    only mark where time ran out.
    """
    fit = simplest_fit({value.n: value.dimension for value in values})
    if fit is None:
        all_proven = all(value.proven for value in values)
        return Conclusion("none" if all_proven else "undecided", values)
    formula = write_fit(fit)
    judged = judge_values(Statement(formula), values, own)
    start = _start_of_agreement(judged)
    below = [size for size in judged if start is not None and size.n < start]
    if below and below[-1].judgement.outcome is not Outcome.FAILS:
        return Conclusion("undecided", values)
    return Conclusion("guessed", values, formula, start, fit=fit, judged=judged)


def _start_of_agreement(judged: Sequence[JudgedSize]) -> int | None:
    """Return the least n from which the statement is known to hold; None if it is not at the last one."""
    start = None
    for size in reversed(judged):
        if size.judgement.outcome is not Outcome.HOLDS:
            break
        start = size.n
    return start
