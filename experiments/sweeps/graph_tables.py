"""The tables that describe a run's graphs: their invariants, and the graphs themselves where no name gives them."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import networkx as nx

from experiments.language.invariants import invariants_of
from experiments.runs.experiment import FULL_BATCH, Experiment
from experiments.runs.records import Fields, Record, label_list
from experiments.sweeps.swept_graphs import ListedGraph, graph_from_its_name
from kmetric_ilp.for_experiments import Encoded

GRAPHS = "graphs"
INVARIANTS_BY_TABLE = {
    GRAPHS: ("vertices", "edges", "leaves", "min_degree", "max_degree"),
    "distances": ("diameter", "girth"),
}
"""The two that take a search from every vertex are kept apart."""
_VERTICES_IN_A_BATCH = 10_000


@dataclass(frozen=True)
class GraphJob:
    """The row of one graph in one of these tables."""

    graph: ListedGraph
    table: str
    rows = 1

    @property
    def name(self) -> str:
        return self.graph.name

    @property
    def cost(self) -> float:
        return min(FULL_BATCH, self.graph.vertices / _VERTICES_IN_A_BATCH)

    def run(self, wanted: Sequence[int]) -> Iterator[Fields]:
        G = self.graph.build()
        fields: dict[str, object] = {"graph": self.name, **invariants_of(G, INVARIANTS_BY_TABLE[self.table])}
        if self.table == GRAPHS and not self.graph.follows_from_its_name:
            fields["sparse6"] = nx.to_sparse6_bytes(numbered(G), header=False).decode().strip()
            fields["labels"] = label_list(G)
        yield fields

    def failure(self, offset: int, message: str) -> Fields:
        return {"graph": self.name, "note": message}


def graph_table(table: str, graphs: Iterable[ListedGraph]) -> Experiment:
    """Return the experiment that fills a table."""
    stored = ("sparse6", "labels") if table == GRAPHS else ()
    columns = ("graph", *INVARIANTS_BY_TABLE[table], *stored, "note")
    return Experiment(table, {}, columns, key="graph", jobs=(GraphJob(graph, table) for graph in graphs), total=None)


def numbered(G: nx.Graph) -> nx.Graph:
    """Return the simple graph on 0, 1, ..., with the vertices in the same order."""
    number_of = {vertex: number for number, vertex in enumerate(G)}
    simple = nx.empty_graph(len(G))
    simple.add_edges_from((number_of[u], number_of[v]) for u, v in G.edges() if u != v)
    return simple


def stored_graph(name: str, row: Record | None) -> tuple[nx.Graph, list[str]] | None:
    """Return a graph on 0, 1, ... and its labels, from its row in the table `GRAPHS` or else from its name."""
    if row is not None and row["sparse6"]:
        return numbered(Encoded(line=1, text=row["sparse6"]).decode(name)), json.loads(row["labels"])
    G = graph_from_its_name(name)
    return None if G is None else (numbered(G), [str(label) for label in G])
