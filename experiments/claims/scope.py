"""The range of a claim."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from operator import index

import networkx as nx

from experiments.cases import Case, graphs_of
from experiments.definition import BRUTE_FORCE_VERTICES

Span = int | tuple[int, int | None]
"""One number, or (first, last) with None for no end."""


@dataclass(frozen=True)
class Over:
    """Graphs of a family, with k and models.

    The family is a name that takes one size, such as "wheel" or "cycle"; or "bipartite"; or "any", for all
    graphs of up to 7 vertices. An open range of k runs to n+1 on small graphs. On larger ones it takes its
    first three values and those near n.
    """

    family: str
    n: Span
    k: Span = 1
    models: str = "AP"
    where: Callable[[int, int], bool] = lambda n, k: True
    k_text: str | None = None
    """How to report k, where the statement reads it off each set."""

    def cases(self, sizes: Iterable[int]) -> Iterator[Case]:
        """Yield the cases of those sizes that lie in the range, smallest first."""
        first, last = ends(self.n)
        for n in (n for n in sizes if first <= n <= (n if last is None else last)):
            for graph in _all_graphs(n) if self.family == "any" else graphs_of(self.family, n):
                yield from (Case(graph, k, model) for k in self._ks(n) for model in self.models.split())

    def _ks(self, n: int) -> list[int]:
        first, last = ends(self.k)
        ks = [k for k in range(first, max(first, n + 1) + 1 if last is None else last + 1) if self.where(n, k)]
        if last is None and n > BRUTE_FORCE_VERTICES:
            return sorted({*ks[:3], *(k for k in ks if n - 4 <= k <= n - 1)})
        return ks


def ends(span: Span) -> tuple[int, int | None]:
    first, last = span if isinstance(span, tuple | list) else (span, span)
    return index(first), None if last is None else index(last)


@cache
def _all_graphs(n: int) -> list[str]:
    atlas = nx.graph_atlas_g() if n <= 7 else []
    return [f"graph6:{nx.to_graph6_bytes(G, header=False).decode().strip()}" for G in atlas if len(G) == n]
