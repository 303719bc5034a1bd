"""A conclusion in words, for the terminal, the report and the notebook alike."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from experiments.formulas.conclusion import BoundedDimension, Conclusion, JudgedSize
from experiments.language.arithmetic import Interval, Value, as_text
from experiments.language.statements import Outcome, Statement
from experiments.language.templates import is_template, member, rewrite
from experiments.ranges import spans
from experiments.sweeps.sweep_settings import quantity_name
from kmetric_ilp import graph_names
from kmetric_ilp.for_experiments import join_labels

MOST_LISTED = 150
_MOST_LANDMARKS_IN_A_SENTENCE = 100
_FAMILY_WITH_N = re.compile(r"(\w+):[^:]*\?")
"""In a template whose formulas are question marks."""


def question_in_words(arguments: dict[str, Any]) -> str:
    return f"{quantity_name(arguments)} of {arguments['family']}, k = {arguments['k']}, model {arguments['model']}"


def what_n_counts(arguments: dict[str, Any], n: int, vertices: Value) -> str:
    """Say which graph an n stands for. Papers differ in that, as when they do not count a wheel's hub."""
    family = arguments["family"]
    noun = "vertex" if vertices == 1 else "vertices"
    size = "" if isinstance(vertices, Interval) else f", with {as_text(vertices)} {noun}"
    if not is_template(family):
        return f" Mind what n counts: this is the graph of {family} at n = {n}{size}."
    words = _FAMILY_WITH_N.findall(rewrite(family, lambda formula: "?"))
    meanings = [f"; {name.usage} is {name.meaning}" for name in graph_names() if name.usage.partition(":")[0] in words]
    return f" Mind what n counts: this graph is {member(family, n, arguments['k'])}{size}{''.join(meanings)}."


def sizes_of(values: Iterable[BoundedDimension | JudgedSize]) -> str:
    return spans(value.n for value in values)


def with_outcome(conclusion: Conclusion, outcome: Outcome) -> list[JudgedSize]:
    return [size for size in conclusion.judged if size.judgement.outcome is outcome]


def stated(conclusion: Conclusion) -> str:
    """Return the statement with its condition."""
    return str(Statement(conclusion.formula or "inf", conclusion.where))


def range_verdict(conclusion: Conclusion) -> str:
    """Return the verdict of a guess or a test."""
    match conclusion.verdict:
        case "holds":
            text = f"holds: {stated(conclusion)}, for n = {sizes_of(conclusion.values)}. Other n are not tested."
            return text + _tight_remark(conclusion)
        case "refuted":
            return _refuted_on_a_range(conclusion)
        case "guessed":
            return _guessed(conclusion)
        case "none":
            return f"none: no formula of the kinds tried fits the values for n = {sizes_of(conclusion.values)}."
    return f"undecided: {_why_undecided(conclusion)}."


def _why_undecided(conclusion: Conclusion) -> str:
    if conclusion.is_vacuous:
        return f"no n of the range meets the condition {conclusion.where}"
    unproven = sizes_of(with_outcome(conclusion, Outcome.OPEN))
    if undefined := with_outcome(conclusion, Outcome.UNDEFINED):
        return has_no_value(sizes_of(undefined), str(undefined[0].judgement.reason))
    return f"there is no proven value for n = {unproven or sizes_of(v for v in conclusion.values if not v.proven)}"


def has_no_value(sizes: str, reason: str) -> str:
    return f"the statement has no value at n = {sizes}, where {reason}; --where can leave that out"


def _tight_remark(conclusion: Conclusion) -> str:
    return f" It is tight at n = {spans(conclusion.tight)}." if conclusion.tight else ""


def _unproven_remark(sizes: str) -> str:
    return f" There is no proven value for n = {sizes}." if sizes else ""


def short_certificates(conclusion: Conclusion) -> str:
    if not conclusion.short_certificates:
        return ""
    sizes = spans(conclusion.short_certificates)
    return f" But the certificates at n = {sizes} prove only a lower bound, so those values rest on the solver alone."


def refutation(conclusion: Conclusion) -> str:
    """Say how a statement fails at its counterexample."""
    example = conclusion.counterexample
    assert example is not None and conclusion.failing is not None
    quantities = dict(conclusion.failing.quantities)
    basis = ""
    if example.landmarks is not None and len(example.landmarks) <= _MOST_LANDMARKS_IN_A_SENTENCE:
        basis = f", by {{{join_labels(example.landmarks)}}}"
    statement = Statement(str(conclusion.formula))
    if not statement.is_implicit:
        facts = ", ".join(f"{text} = {as_text(value)}" for text, value in quantities.items())
        return f"refuted: at n = {example.n}, {conclusion.formula} is false, with {facts}."
    dimension = quantities["dim"]
    truth = "there is no landmark set" if dimension == math.inf else f"the dimension is {as_text(dimension)}"
    value = as_text(conclusion.failing.stated) if example.stated is None else example.stated
    return f"refuted: at n = {example.n}, {statement.printed_test} is {value}, but {truth}{basis}."


def _refuted_on_a_range(conclusion: Conclusion) -> str:
    assert conclusion.counterexample is not None
    text = refutation(conclusion)
    middle = conclusion.values[len(conclusion.values) // 2]
    if conclusion.start is not None and conclusion.start <= middle.n:
        text += f" It fits the values from n = {conclusion.start} on."
    # An unproven value before the counterexample might be a smaller one.
    earlier = (size for size in with_outcome(conclusion, Outcome.OPEN) if size.n < conclusion.counterexample.n)
    return text + _unproven_remark(sizes_of(earlier))


def _guessed(conclusion: Conclusion) -> str:
    assert conclusion.fit is not None
    evidence = f"fitted to {conclusion.fit.fitted}, it predicts {conclusion.fit.predicted} more values"
    text = f"{conclusion.formula}, for n >= {conclusion.start}: "
    text += f"guessed from n = {sizes_of(conclusion.values)} ({evidence})."
    failing = with_outcome(conclusion, Outcome.FAILS)
    if failing:
        exceptions = [f"{as_text(size.quantities['dim'])} at n = {size.n}" for size in failing[:MOST_LISTED]]
        text += f" Exceptions: {', '.join(exceptions)}."
    return text + _unproven_remark(sizes_of(value for value in conclusion.values if not value.proven))


def proved(conclusion: Conclusion) -> str:
    """Return the verdict of a proof, with the dimensions before its start."""
    assert conclusion.start is not None
    condition = "" if conclusion.where is None else f" where {conclusion.where}"
    claim = "there is no landmark set" if conclusion.formula is None else Statement(conclusion.formula).printed_test
    text = f"proved: {claim}, for every n >= {conclusion.start}{condition}."
    sizes_by_value = defaultdict(list)
    for value in conclusion.values:
        if value.n < conclusion.start and value.proven:
            sizes_by_value["no landmark set" if value.dimension is None else value.dimension].append(value.n)
    if sizes_by_value:
        smaller = "; ".join(f"{value} at n = {spans(sizes)}" for value, sizes in sizes_by_value.items())
        text += f" Below that: {smaller}."
    return text
