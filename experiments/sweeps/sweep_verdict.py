"""Judge a statement on every instance of a sweep, in one pass that keeps only a few of them."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import networkx as nx

from experiments.language.arithmetic import Bounds, Value, as_json
from experiments.language.statements import Judgement, Outcome, Question, Statement
from experiments.runs.folder import RunFolder
from experiments.runs.records import ROW_NUMBER, Fields, write_records
from experiments.sweeps.graph_facts import GraphFacts, graph_facts, has_short_certificate, question_of
from experiments.sweeps.graph_tables import GRAPHS, stored_graph

MOST_LISTED = 100
"""So many of the smallest instances of each kind are kept. outcomes.csv has them all."""
_MOST_VERTICES_IN_GRAPH6 = 2000


class Instance(NamedTuple):
    graph: GraphFacts
    question: Question
    judgement: Judgement

    @property
    def size(self) -> tuple[float, float, int]:
        """What "smallest" goes by: vertices, then edges, then the order of the input."""
        return *self.graph.size, self.graph.number

    def stored(self) -> tuple[nx.Graph, list[str]] | None:
        """Return its graph on 0, 1, ... with the labels, unless the run stopped before it had kept that graph."""
        return stored_graph(self.graph.name, self.graph.tables.get(GRAPHS))

    def graph6(self) -> str | None:
        stored = self.stored() if self.size[0] <= _MOST_VERTICES_IN_GRAPH6 else None
        return None if stored is None else str(nx.to_graph6_bytes(stored[0], header=False).decode().strip())


class Smallest:
    """Counts the graphs of one kind, and keeps an instance of each of the smallest."""

    def __init__(self) -> None:
        self.count = 0
        self._kept: list[Instance] = []
        self._last_graph: int | None = None

    def add(self, instance: Instance) -> None:
        if instance.graph.number != self._last_graph:
            self._last_graph = instance.graph.number
            self.count += 1
            self._kept.append(instance)
            if len(self._kept) > 2 * MOST_LISTED:
                self._kept = self.instances

    @property
    def instances(self) -> list[Instance]:
        return sorted(self._kept, key=lambda instance: instance.size)[:MOST_LISTED]


class SweepVerdict:
    """What a statement comes to on a sweep's graphs. Making it writes outcomes.csv, with a line for each instance.

    Attributes:
        graphs: How many graphs there are. An input on which every row fails is not counted.
        tested: How many of them the condition does not leave out.
        by_outcome: The graphs that have an instance with each outcome, other than holding.
        tight: The graphs that meet an inequality with equality.
        failures: The first few reasons why rows could not be computed. Those that the condition leaves out are ignored.
        short_certificates: How many rows that are not left out have a certificate that proves less than they say.
    """

    def __init__(self, folder: RunFolder, arguments: dict[str, Any]) -> None:
        self.statement = Statement(arguments["test"], arguments.get("where"))
        self.own = [question_of(arguments, k, model) for k in arguments["k"] for model in arguments["model"]]
        self.graphs = 0
        self.tested = 0
        self.by_outcome = {outcome: Smallest() for outcome in (Outcome.FAILS, Outcome.OPEN, Outcome.UNDEFINED)}
        self.tight = Smallest()
        self.failures: list[str] = []
        self.short_certificates = 0
        self._has_certificates = arguments["certificates"]
        self._is_complete = bool(folder.manifest().get("complete"))
        self._named = {question: self.statement.named(question) for question in self.own}
        # Many graphs have the same values, and so the same judgement.
        self._judgements: dict[tuple[Question, tuple[Bounds, ...]], Judgement] = {}
        columns = [ROW_NUMBER, "graph", "k", "model", "outcome", "tight", *self._named[self.own[0]]]
        write_records(folder.outcomes, columns, self._lines(folder))

    @property
    def verdict(self) -> Literal["holds", "refuted", "undecided"]:
        """A statement that was tested on no graph is undecided."""
        if self.by_outcome[Outcome.FAILS].count:
            return "refuted"
        has_doubts = self.failures or any(kind.count for kind in self.by_outcome.values())
        return "holds" if self.tested and self._is_complete and not has_doubts else "undecided"

    @property
    def counterexample(self) -> Instance | None:
        return next(iter(self.by_outcome[Outcome.FAILS].instances), None)

    def values(self, instance: Instance) -> dict[str, Value]:
        """Return the quantities that the statement names, as it writes them."""
        return {text: instance.graph.value(quantity) for text, quantity in self._named[instance.question].items()}

    def as_json(self) -> dict[str, Any]:
        """Return the last line of `kmetric sweep --test --json`."""
        example = self.counterexample
        is_inequality = self.statement.is_inequality
        return {
            "verdict": self.verdict,
            "statement": self.statement.test.text,
            "where": None if self.statement.where is None else self.statement.where.text,
            "graphs": self.tested,
            "left_out": self.graphs - self.tested,
            "counterexamples": self.by_outcome[Outcome.FAILS].count,
            "undecided": self.by_outcome[Outcome.OPEN].count,
            "undefined": self.by_outcome[Outcome.UNDEFINED].count,
            "counterexample": None if example is None else self._described(example),
            "tight": self.tight.count if is_inequality else None,
            "tight_graphs": [instance.graph.name for instance in self.tight.instances] if is_inequality else None,
        }

    def _described(self, instance: Instance) -> dict[str, Any]:
        return {
            "graph": instance.graph.name,
            "graph6": instance.graph6(),
            "vertices": as_json(instance.graph.value("vertices")),
            "k": instance.question.k,
            "model": instance.question.model.value,
            "values": {text: as_json(value) for text, value in self.values(instance).items()},
        }

    def _lines(self, folder: RunFolder) -> Iterator[Fields]:
        for graph in graph_facts(folder, self.own, self.statement):
            if graph.has_only_failures:
                instances = [Instance(graph, question, Judgement(Outcome.OPEN)) for question in self.own]
                self._note_faults(graph)
            else:
                instances = [self._judged(graph, question) for question in self.own]
                self._count(graph, instances)
            for offset, instance in enumerate(instances):
                yield self._line(instance, offset)

    def _judged(self, graph: GraphFacts, question: Question) -> Instance:
        bounds = tuple(map(graph.bounds, self._named[question].values()))
        if (question, bounds) not in self._judgements:
            self._judgements[question, bounds] = self.statement.judge(question, graph.value)
        return Instance(graph, question, self._judgements[question, bounds])

    def _count(self, graph: GraphFacts, instances: list[Instance]) -> None:
        self.graphs += 1
        kept = [instance for instance in instances if instance.judgement.outcome is not Outcome.LEFT_OUT]
        if not kept:
            return
        self.tested += 1
        needed = {question for instance in kept for question in self.statement.questions(instance.question)}
        self._note_faults(graph.restricted_to(needed))
        for instance in kept:
            if instance.judgement.outcome in self.by_outcome:
                self.by_outcome[instance.judgement.outcome].add(instance)
            if instance.judgement.is_tight:
                self.tight.add(instance)

    def _note_faults(self, graph: GraphFacts) -> None:
        self.failures += graph.failures[: MOST_LISTED - len(self.failures)]
        if self._has_certificates:
            self.short_certificates += sum(map(has_short_certificate, graph.dimensions.values()))

    def _line(self, instance: Instance, offset: int) -> Fields:
        graph, question, judgement = instance
        named = self._named[question]
        bounds = map(graph.bounds, named.values())
        return {
            ROW_NUMBER: graph.number * len(self.own) + offset,
            "graph": graph.name,
            "k": question.k,
            "model": question.model,
            "outcome": judgement.outcome,
            "tight": judgement.is_tight,
            **{text: low if low == high else None for text, (low, high) in zip(named, bounds)},
        }
