"""The findings of a sweep with a statement: its verdict, the smallest counterexample, and the graphs that are tight."""

import json
from dataclasses import replace

from experiments.language.arithmetic import as_text
from experiments.language.statements import Outcome, Question
from experiments.reports.findings import Findings, ReportTable, RunStatus, Section, failure_lines, picture
from experiments.sweeps.sweep_verdict import Instance, Smallest, SweepVerdict
from kmetric_ilp.for_experiments import graph_figure

_MOST_PRINTED = 10
_MOST_DRAWN_VERTICES = 150
_MOST_PANELS = 3
_TITLES = {
    Outcome.FAILS: "Counterexamples",
    Outcome.OPEN: "Graphs whose bounds do not decide it",
    Outcome.UNDEFINED: "Graphs on which it has no value",
}


def statement_findings(judged: SweepVerdict, plain: Findings) -> Findings:
    """Put a statement's verdict in front of the findings about the sweep's own rows."""
    lists = [_list_section(_TITLES[outcome], kind, judged) for outcome, kind in judged.by_outcome.items() if kind.count]
    if judged.tight.count:
        lists.append(_list_section("Graphs that meet it with equality", judged.tight, judged))
    example = judged.counterexample
    sections = [] if example is None else [_counterexample_section(example, judged)]
    about_rows = Section("All graphs of the sweep", plain.verdict)
    sections += [*lists, about_rows, *(replace(section, minor=True) for section in plain.sections)]
    details = "\n\n".join([*map(_printed, lists), "\n".join(failure_lines(judged.failures))]).strip("\n")
    return replace(
        plain, verdict=_verdict(judged), status=_status(judged), sections=sections, details=details, result=judged
    )


def _status(judged: SweepVerdict) -> RunStatus:
    if judged.verdict == "refuted":
        return RunStatus.REJECTED
    if judged.failures:
        return RunStatus.FAILED
    return RunStatus.RANGE_ONLY if judged.verdict == "holds" and not judged.short_certificates else RunStatus.UNPROVEN


def _graphs(count: int) -> str:
    return "1 graph" if count == 1 else f"{count:,} graphs"


def _verdict(judged: SweepVerdict) -> str:
    statement = f"dim = {judged.statement}" if judged.statement.is_implicit else str(judged.statement)
    open_graphs = judged.by_outcome[Outcome.OPEN]
    undefined = judged.by_outcome[Outcome.UNDEFINED]
    example = judged.counterexample
    if example is not None:
        failing = judged.by_outcome[Outcome.FAILS].count
        sentences = [
            f"refuted: {statement}, fails on {failing:,} of {_graphs(judged.tested)}.",
            f"The smallest is {_label(example, judged)}, with {example.size[0]} vertices: {_values(example, judged)}.",
        ]
    elif judged.verdict == "holds":
        sentences = [f"holds: {statement}, on {_graphs(judged.tested)}. Other graphs are not tested."]
    elif not judged.graphs:
        sentences = [f"undecided: there is no graph on which to test {statement}."]
    else:
        sentences = [f"undecided: {statement}, has no known counterexample among {_graphs(judged.tested)}."]
    if judged.tested < judged.graphs:
        sentences.append(f"The condition leaves out {_graphs(judged.graphs - judged.tested)}.")
    if open_graphs.count:
        sentences.append(f"On {_graphs(open_graphs.count)} it depends on a value that is not proven.")
    if judged.failures:
        sentences.append("Some input could not be read or solved.")
    if undefined.count:
        first = undefined.instances[0]
        sentences.append(
            f"It has no value on {_graphs(undefined.count)}, such as {_label(first, judged)}, where "
            f"{first.judgement.reason}; --where can leave those out."
        )
    if judged.tight.count:
        sentences.append(f"It is tight on {_graphs(judged.tight.count)}.")
    if judged.short_certificates:
        sentences.append(f"The certificates of {judged.short_certificates:,} optima prove only a lower bound.")
    return " ".join(sentences)


def _label(instance: Instance, judged: SweepVerdict) -> str:
    if len(judged.own) == 1:
        return instance.graph.name
    return f"{instance.graph.name} (k = {instance.question.k}, {instance.question.model})"


def _values(instance: Instance, judged: SweepVerdict) -> str:
    return ", ".join(f"{text} = {as_text(value)}" for text, value in judged.values(instance).items())


def _list_section(title: str, kind: Smallest, judged: SweepVerdict) -> Section:
    instances = kind.instances
    named = [text for text in judged.values(instances[0]) if text != "vertices"]
    rows = []
    for instance in instances:
        values = judged.values(instance) | {"vertices": instance.graph.value("vertices")}
        rows.append([_label(instance, judged), *(as_text(values[text]) for text in ("vertices", *named))])
    text = f"These are the smallest {len(rows)}; outcomes.csv has all." if len(rows) < kind.count else ""
    return Section(f"{title}: {kind.count:,}", text, ReportTable(["graph", "vertices", *named], rows), with_latex=True)


def _printed(section: Section) -> str:
    assert section.table is not None
    first = replace(section.table, rows=section.table.rows[:_MOST_PRINTED])
    ellipsis = "\n..." if len(first.rows) < len(section.table.rows) else ""
    return f"{section.title}\n{first.text()}{ellipsis}"


def _counterexample_section(example: Instance, judged: SweepVerdict) -> Section:
    facts = {"graph": _label(example, judged), "graph6": example.graph6() or "too long to show"}
    facts |= {text: as_text(value) for text, value in judged.values(example).items()}
    stored = example.stored() if example.size[0] <= _MOST_DRAWN_VERTICES else None
    if stored is None:
        return Section("The smallest counterexample", facts=facts)

    G, labels = stored
    number_of = {label: number for number, label in enumerate(labels)}
    panels: dict[str, list[int]] = {}
    for text, quantity in judged.statement.named(example.question).items():
        if isinstance(quantity, Question) and quantity in example.graph.dimensions and len(panels) < _MOST_PANELS:
            landmarks = json.loads(example.graph.dimensions[quantity]["landmarks"])
            panels[f"{text} = {facts[text]}"] = [number_of[label] for label in landmarks]
    drawing = picture(graph_figure(G, panels or {"": []}, dict(enumerate(labels))))
    return Section("The smallest counterexample", "The squares are landmarks.", picture=drawing, facts=facts)
