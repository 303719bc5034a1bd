"""Plan a sweep: a row for each graph, k and model, in that order, with AP before NL.

Each row is solved on one thread, and by a solver that remembers nothing which could change its set. So without a time
limit, the rows depend neither on the number of workers nor on where a run was resumed.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from experiments.language.statements import Question, Statement, parse_statement
from experiments.random_weights import weights_by
from experiments.ranges import Names, Numbers, numbers, parse_models
from experiments.row_status import RowStatus
from experiments.runs.experiment import FULL_BATCH, Experiment
from experiments.runs.records import Attachment, Fields, label_list
from experiments.sweeps.graph_facts import dimension_folder, other_questions, tables_of_invariants
from experiments.sweeps.graph_tables import GRAPHS, graph_table
from experiments.sweeps.sweep_settings import SweepSettings, check_question
from experiments.sweeps.swept_graphs import GraphSources, ListedGraph, ReadListener
from kmetric_ilp import InputError, Solution, Solver
from kmetric_ilp.for_experiments import TRUTH_TABLE_VERTICES, Model

COLUMNS = (
    "graph", "vertices", "edges", "k", "model", "status", "size", "weight", "lower_bound", "landmarks",
    "seconds", "family", "method", "note", "variant", "max_distance", "certified_bound", "certificate",
)  # fmt: skip
_TINY_ROWS_IN_A_BATCH = 400


class KAndModel(NamedTuple):
    """What one row asks about its graph."""

    k: int
    model: Model


@dataclass(frozen=True)
class SweepJob:
    """Rows about one graph. Only a tiny graph has more than one in a job."""

    graph: ListedGraph
    questions: Sequence[KAndModel]
    settings: SweepSettings

    @property
    def name(self) -> str:
        return self.graph.name

    @property
    def rows(self) -> int:
        return len(self.questions)

    @property
    def cost(self) -> float:
        if _is_tiny(self.graph, self.settings):
            return self.rows / _TINY_ROWS_IN_A_BATCH
        return FULL_BATCH

    def run(self, wanted: Sequence[int]) -> Iterator[Fields]:
        settings = self.settings
        G = self.graph.build()
        solver = Solver(G, variant=settings.variant, max_distance=settings.max_distance, threads=1)
        weights = weights_by(settings.weights, G, settings.seed, self.graph.description or self.name)
        counts = {"vertices": len(G), "edges": G.number_of_edges()}
        for offset in wanted:
            k, model = self.questions[offset]
            solve = partial(solver.solve, k, model, weights, settings.method, settings.time_limit)
            answer = _solve_with_certificate(solve) if settings.certificates else _answer_fields(solve())
            yield self.question_fields(offset) | counts | answer

    def failure(self, offset: int, message: str) -> Fields:
        return self.question_fields(offset) | {"status": RowStatus.ERROR, "landmarks": "[]", "note": message}

    def question_fields(self, offset: int) -> dict[str, object]:
        """Return the cells that say what a row asks."""
        question = self.questions[offset]
        return {
            "graph": self.name,
            "family": self.graph.family,
            "k": question.k,
            "model": question.model,
            "variant": self.settings.variant,
            "max_distance": self.settings.max_distance,
        }


def _answer_fields(solution: Solution) -> dict[str, object]:
    return {
        "status": solution.status.value,
        "size": solution.size,
        "weight": solution.weight,
        "lower_bound": solution.lower_bound,
        "landmarks": label_list(solution.landmarks),
        "seconds": f"{solution.seconds:.5f}",
        "method": solution.method,
        "note": "" if solution.max_k is None else f"the largest k that works is {solution.max_k}",
        "certified_bound": solution.certified_bound,
    }


def _solve_with_certificate(solve: partial[Solution]) -> dict[str, object]:
    """The certificate travels back with its row, since a worker may be on another machine."""
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "certificate.json")
        fields = _answer_fields(solve(certificate=path))
        if path.exists():
            fields["certificate"] = Attachment(path.read_bytes())
        return fields


def _is_tiny(graph: ListedGraph, settings: SweepSettings) -> bool:
    """Tell whether the solver will try all subsets at once. That is quick, and no earlier solve affects it."""
    return graph.vertices <= TRUTH_TABLE_VERTICES and settings.method in ("auto", "generic")


def plan_sweep(
    graphs: Any,
    k: Numbers,
    model: Names,
    settings: SweepSettings,
    reading: dict[str, Any],
    on_read: ReadListener | None = None,
    test: str | None = None,
    where: str | None = None,
) -> Experiment:
    """Check the arguments of `experiments.sweep`, and return its experiment. Files are read as the run goes.

    `reading` holds the keyword arguments of `read_graphs`, and `on_read` is told of each graph that a file gives.
    """
    if str(reading.get("format")).lower() == "observations":
        raise InputError("a sweep takes graphs, and a table of observations is none; use solve or place")
    ks = numbers(k, "k")
    models = parse_models(model)
    check_question(settings, max(ks), models)
    own = [settings.question(one_k, one_model) for one_k in ks for one_model in models]
    statement = parse_statement(test, where, parameters=["k"])
    others = checked_other_questions(statement, own, settings)
    sources = GraphSources(graphs, reading, on_read)

    def further() -> Iterator[tuple[str, Experiment]]:
        if statement is not None:
            tables = [*tables_of_invariants(statement), *([] if sources.all_follow_from_names else [GRAPHS])]
            yield from further_tables(others, tables, settings, sources.repeated, sources.names)

    listed = sources.graphs() if statement is None else sources.graphs_to_be_repeated()
    return Experiment(
        "sweep",
        {"graphs": sources.descriptions, "k": ks, "model": models, **vars(settings), **reading},
        COLUMNS,
        key="graph",
        jobs=_jobs(listed, [KAndModel(question.k, question.model) for question in own], settings),
        total=None,
        added_columns={"variant": "metric"},
        added_arguments={"variant": "metric", "certificates": False},
        for_report={"test": test, "where": where, "graph_names": sources.names or None},
        renamed_jobs=sources.names,
        further=further(),
    )


def _jobs(graphs: Iterable[ListedGraph], questions: list[KAndModel], settings: SweepSettings) -> Iterator[SweepJob]:
    for graph in graphs:
        if _is_tiny(graph, settings):
            yield SweepJob(graph, questions, settings)
        else:
            yield from (SweepJob(graph, [question], settings) for question in questions)


def checked_other_questions(
    statement: Statement | None, own: Sequence[Question], settings: SweepSettings
) -> list[Question]:
    """Return the dimensions that a statement needs beside a run's own. Refuse one that has no meaning."""
    others = [] if statement is None else other_questions(statement, own)
    for question in others:
        check_question(settings.asking(question), question.k, [question.model])
    return others


def further_tables(
    others: Iterable[Question],
    tables: Iterable[str],
    settings: SweepSettings,
    graphs: Callable[[], Iterable[ListedGraph]],
    graph_names: dict[str, str],
) -> Iterator[tuple[str, Experiment]]:
    """Yield a sweep for each other dimension, and some of the `graph_tables`, each with its subfolder."""
    for question in others:
        asking = settings.asking(question)
        arguments = {"k": [question.k], "model": [question.model], **vars(asking)}
        jobs = _jobs(graphs(), [KAndModel(question.k, question.model)], asking)
        for_report = {"graph_names": graph_names or None}
        sweep = Experiment("sweep", arguments, COLUMNS, key="graph", jobs=jobs, total=None, for_report=for_report)
        yield dimension_folder(question), sweep
    for table in dict.fromkeys(tables):
        yield table, graph_table(table, graphs())
