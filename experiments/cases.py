"""One graph of the paper's families, with a k and a model."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any

import networkx as nx

import analytic
from experiments.definition import Definition
from kmetric_ilp import named_graph

FAMILIES = ("path", "complete", "bipartite", "wheel")
SMALLEST = {"path": 1, "complete": 1, "bipartite": 2, "wheel": 4, "fan": 2}

_PRINTED: dict[str, Callable[..., analytic.Selection | None]] = {
    "path": analytic.printed.solve_path,
    "complete": analytic.complete.solve,
    "bipartite": analytic.printed.solve_bipartite,
    "wheel": analytic.printed.solve_wheel,
}


@dataclass(frozen=True)
class Case:
    """`graph` is a name such as "wheel:9", or "graph6:" and a graph's code."""

    graph: str
    k: int
    model: str
    parameter: int = field(default=0, compare=False)
    """The n that a family's name was given, which need not be the number of vertices."""

    @property
    def family(self) -> str:
        return self.graph.partition(":")[0]

    @property
    def size(self) -> Any:
        """The size as `analytic` takes it: n, or the two sides."""
        parts = tuple(map(int, self.graph.partition(":")[2].split(",")))
        return parts if len(parts) > 1 else parts[0]

    @property
    def n(self) -> int:
        return len(self.G)

    @property
    def G(self) -> nx.Graph:
        return _graph(self.graph)

    @property
    def definition(self) -> Definition:
        return _definition(self.graph)

    def names(self, vertices: Iterable[int]) -> list[str]:
        """Return the names that vertices have on the command line."""
        labels = list(self.G)
        return [labels[v] for v in sorted(vertices)]

    def by_paper(self, weights: Sequence[int | Fraction]) -> analytic.Selection | None:
        solve: Callable[..., analytic.Selection | None] = getattr(analytic, self.family).solve
        return solve(self.size, self.k, self.model, weights)

    def as_printed(self, weights: Sequence[int | Fraction]) -> analytic.Selection | None:
        return _PRINTED[self.family](self.size, self.k, self.model, weights)

    def formula(self) -> int | None:
        dimension: int | None = getattr(analytic, self.family).dimension(self.size, self.k, self.model)
        return dimension

    def __str__(self) -> str:
        return f"{self.graph}, k = {self.k}, {self.model}"


def graphs_of(family: str, n: int) -> list[str]:
    """Return a family's graphs on n vertices: of bipartite ones all splits to 12 vertices, then three."""
    if family != "bipartite":
        return [f"{family}:{n}"] if n >= SMALLEST.get(family, 1) else []
    return [f"bipartite:{a},{n - a}" for a in (range(1, n // 2 + 1) if n <= 12 else (1, 2, n // 2))]


@lru_cache(maxsize=1500)
def _graph(name: str) -> nx.Graph:
    if name.startswith("graph6:"):
        return nx.relabel_nodes(nx.from_graph6_bytes(name[7:].encode()), lambda v: str(v + 1))
    return named_graph(name)


@lru_cache(maxsize=16)
def _definition(name: str) -> Definition:
    return Definition(_graph(name))
