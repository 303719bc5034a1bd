"""Write each vertex's distances to the landmarks: the table that a paper prints to show that a set is resolving.

A row of it is a vertex's distance vector, also called its metric representation. The distances come from the
independent checker, and not from the solver.
"""

import csv
import math
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from itertools import compress
from typing import Any

from kmetric_ilp import limits
from kmetric_ilp.checker.distances import distances_to_targets
from kmetric_ilp.output.tables import guard, latex_table
from kmetric_ilp.problem.graphs import Graph, as_networkx
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.network_building import DistanceOptions, build_network
from kmetric_ilp.problem.rationals import spell
from kmetric_ilp.runtime.files import FilePath, kind_of, replacing

_INFINITY = {"csv": "inf", "tex": "∞"}


def vectors_format(path: FilePath) -> str:
    """Return "csv" or "tex", as the file's name asks. Any other name raises `InputError`."""
    return kind_of(path, "a table of vectors", ("csv", "tex"))


def write_vectors(
    G: Graph,
    landmarks: Iterable[Hashable],
    path: FilePath,
    *,
    edge_length: str | None = None,
    distances: Any = None,
    tolerance: Any = None,
    variant: str = "metric",
    max_distance: Any = None,
    targets: Iterable[Hashable] | None = None,
    directed: bool = False,
    within: Any = None,
    attainable: bool = False,
) -> None:
    """Write a table of exact distances, with a row for each vertex and a column for each landmark.

    Args:
        G: The graph, in any form that `solve` takes.
        landmarks: The vertices for the columns, in this order. They need not be a resolving set.
        path: The file to write. Its name ends in .csv, or in .tex for a LaTeX tabular.
        edge_length: The edge attribute that holds lengths. By default, distances count edges.
        distances: A matrix of distances, in place of the graph's own.
        tolerance: As in `solve`. The table has the distances as they are.
        variant: As in `solve`. For "edge" the rows are the edges, and for "mixed" both vertices and edges.
        max_distance: Each distance is replaced by the lesser of it and this.
        targets: Only these vertices need telling apart; by default all do. Landmarks may still be anywhere.
        directed: Keep the graph's directions. Landmark t then sees v at the length of a shortest path from v to t.
        within: As in `solve`. It changes no distance.
        attainable: As in `solve`. It changes no distance.

    Raises:
        InputError: If an argument or the file's name is bad, if a landmark is not a vertex, or if the table would pass
            the limit on size.

    Example:
        >>> import pathlib, tempfile
        >>> import networkx as nx
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     table = pathlib.Path(folder, "vectors.csv")
        ...     write_vectors(nx.cycle_graph("abcd"), ["a", "b"], table)
        ...     print(table.read_text(), end="")
        vertex,a,b
        a,0,1
        b,1,0
        c,2,1
        d,1,2
    """
    kind = vectors_format(path)
    options = DistanceOptions(
        edge_length=edge_length,
        distances=distances,
        tolerance=tolerance,
        variant=variant,
        max_distance=max_distance,
        targets=targets,
        directed=directed,
        within=within,
        attainable=attainable,
    )
    network = build_network(as_networkx(G, directed), options)
    # The landmarks' numbers in the order given, each one once.
    order = list(dict.fromkeys(v for label in landmarks for v in network.indices([label], "landmarks")))
    limits.enforce(len(order) * network.target_count, limits.VECTOR_CELLS, "distances in a table of vectors")
    head = [_kind_of_target(network), *(str(network.labels[v]) for v in order)]
    rows = _rows(network, order, _INFINITY[kind])
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        if kind == "tex":
            file.write(latex_table(head, rows) + "\n")
        else:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(map(guard, head))
            # A cell of observations is a user's text, as a name is. No distance is changed by the guard.
            writer.writerows(map(guard, row) for row in rows)


def _kind_of_target(network: Network) -> str:
    if network.observations is not None:
        return "row"
    return "vertex" if network.variant.vertices else "edge"


def _rows(network: Network, landmarks: list[int], infinity: str) -> Iterator[list[str]]:
    """Yield the name and the distances of each target, which is a vertex or an edge to be told apart."""
    columns = [distances_to_targets(network, landmark) for landmark in landmarks]
    if network.observations is not None:
        for row in network.asked.tolist():
            yield [
                str(network.target_label(row)),
                *("" if column[row] is None else str(column[row]) for column in columns),
            ]
        return
    # Along edges, distances are whole multiples of a unit. A matrix has them as they were given.
    unit = network.length_unit if network.matrix is None else Fraction(1)
    distinct = {distance for column in columns for distance in column}
    text_of = {distance: infinity if distance == math.inf else spell(distance * unit) for distance in distinct}
    for name, *vector in compress(zip(_target_names(network), *columns), network.is_asked):
        yield [name, *map(text_of.__getitem__, vector)]


def _target_names(network: Network) -> list[str]:
    """A target is stored as its two ends, which are equal for a vertex."""
    labels = list(map(str, network.labels))
    return [labels[u] if u == v else f"{labels[u]} - {labels[v]}" for u, v in network.targets.tolist()]
