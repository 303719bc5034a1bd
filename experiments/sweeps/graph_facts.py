"""Read what a run's tables say about each graph, as the facts on which a statement is judged."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from experiments.language.arithmetic import NOTHING_KNOWN, Bounds, Value, whole_between
from experiments.language.statements import Question, Statement
from experiments.row_status import RowStatus
from experiments.runs.folder import RunFolder
from experiments.runs.records import Record, RowsByNumber
from experiments.sweeps.graph_tables import GRAPHS, INVARIANTS_BY_TABLE
from kmetric_ilp.for_experiments import Model

DIMENSIONS = "dimensions"
"""The subfolder that holds those of the other dimensions."""


def question_of(arguments: dict[str, Any], k: int, model: str) -> Question:
    """Return one of a run's own questions. Folders of format 1 have no variant and no maximum distance."""
    return Question(k, Model(model), arguments.get("variant", "metric"), arguments.get("max_distance"))


def dimension_folder(question: Question) -> str:
    """Return where a run keeps a dimension that is not its own.

    >>> dimension_folder(Question(2, Model.NL, "metric", "5/2"))
    'dimensions/k2-nl-metric-up-to-5_2'
    """
    name = f"k{question.k}-{question.model.lower()}-{question.variant}"
    if question.max_distance is not None:
        name += f"-up-to-{question.max_distance.replace('/', '_')}"
    return f"{DIMENSIONS}/{name}"


def other_questions(statement: Statement, own: Sequence[Question]) -> list[Question]:
    """Return the dimensions that a statement needs beside a run's own."""
    needed = dict.fromkeys(question for one in own for question in statement.questions(one))
    return [question for question in needed if question not in own]


def tables_of_invariants(statement: Statement) -> list[str]:
    """Return the tables that have the invariants which a statement names.

    The row of a dimension counts the vertices too, unless it fails. So only a condition needs a table for those, to
    leave out a graph that cannot be solved.
    """
    needed = set(statement.invariants)
    if statement.where is None or "vertices" not in statement.where.variables:
        needed.discard("vertices")
    return [table for table, names in INVARIANTS_BY_TABLE.items() if needed.intersection(names)]


def bounds_of(row: Record | None) -> Bounds:
    """Return what a row proves about its dimension."""
    if row is None:
        return NOTHING_KNOWN
    match RowStatus(row["status"]):
        case RowStatus.OPTIMAL | RowStatus.FEASIBLE:
            return int(row["lower_bound"]), int(row["weight"])
        case RowStatus.UNKNOWN:
            return int(row["lower_bound"]), math.inf
        case RowStatus.INFEASIBLE:
            return math.inf, math.inf
        case RowStatus.ERROR:
            return NOTHING_KNOWN


def has_short_certificate(row: Record) -> bool:
    """Tell whether a row of a run with certificates is optimal, but its certificate proves less."""
    return row["status"] == RowStatus.OPTIMAL and row["certified_bound"] != row["weight"]


class GraphFacts(NamedTuple):
    """The rows about one graph. An unfinished run may lack any of them."""

    number: int
    """The graph's place in the run, from 0."""
    name: str
    dimensions: dict[Question, Record]
    tables: dict[str, Record]
    """Its rows in the tables of `graph_tables`."""

    def bounds(self, quantity: str | Question) -> Bounds:
        """Return what is known of a dimension or an invariant."""
        if isinstance(quantity, Question):
            return bounds_of(self.dimensions.get(quantity))
        # The edges in the row of a dimension include loops and repeated ones, which a statement does not count.
        solved = self.dimensions.values() if quantity == "vertices" else ()
        for row in (*solved, *self.tables.values()):
            if cell := row.get(quantity):
                value = math.inf if cell == "inf" else int(cell)
                return value, value
        return NOTHING_KNOWN

    def value(self, quantity: str | Question) -> Value:
        return whole_between(*self.bounds(quantity))

    def restricted_to(self, questions: Collection[Question]) -> "GraphFacts":
        """Return the same without the rows of other dimensions."""
        return self._replace(dimensions={one: row for one, row in self.dimensions.items() if one in questions})

    @property
    def size(self) -> tuple[float, float]:
        """Its vertices and edges. Without a row in `GRAPHS`, the edges are those that its dimensions' rows count."""
        counted = [int(row["edges"]) for row in self.dimensions.values() if row["edges"]]
        return self.bounds("vertices")[1], min([self.bounds("edges")[1], *counted])

    @property
    def has_only_failures(self) -> bool:
        """Whether none of its rows could be computed. It then need not be a graph at all, as for an empty file."""
        is_unsolved = all(row["status"] == RowStatus.ERROR for row in self.dimensions.values())
        return is_unsolved and all(row["note"] for row in self.tables.values())

    @property
    def failures(self) -> list[str]:
        """Why some of its rows could not be computed."""
        notes = [row["note"] for row in self.dimensions.values() if row["status"] == RowStatus.ERROR]
        notes += [row["note"] for row in self.tables.values() if row["note"]]
        return [f"{self.name}: {note}" for note in dict.fromkeys(notes)]


def graph_facts(folder: RunFolder, own: Sequence[Question], statement: Statement | None) -> Iterator[GraphFacts]:
    """Stream the facts of each graph that has a row of its own. Each has one for each own question, in that order."""
    others = [] if statement is None else other_questions(statement, own)
    table_names = [] if statement is None else dict.fromkeys([GRAPHS, *tables_of_invariants(statement)])
    own_rows = RowsByNumber(folder.results)
    other_rows = {other: RowsByNumber(folder.subfolder(dimension_folder(other)).results) for other in others}
    table_rows = {name: RowsByNumber(folder.subfolder(name).results) for name in table_names}
    number = -1
    while (first_row := own_rows.least_left(expected=(number + 1) * len(own))) is not None:
        number = first_row // len(own)
        places = enumerate(own, start=number * len(own))
        dimensions = {question: row for place, question in places if (row := own_rows.take(place))}
        dimensions |= {other: row for other, rows in other_rows.items() if (row := rows.take(number))}
        tables = {name: row for name, rows in table_rows.items() if (row := rows.take(number))}
        name, *other_names = {row["graph"] for row in (*dimensions.values(), *tables.values())}
        if other_names:
            raise ValueError(f"its subfolders have other graphs than it has, at graph {number + 1}")
        yield GraphFacts(number, name, dimensions, tables)
