"""The range of a claim: a family of graphs, their sizes, the values of k, and the models."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from operator import index

import networkx as nx

from experiments.cases import SMALLEST, Case, graphs_of
from experiments.definition import BRUTE_FORCE_VERTICES
from experiments.language.templates import is_template, member
from kmetric_ilp import InputError
from kmetric_ilp.errors import excerpt
from kmetric_ilp.for_experiments import Model, order_of, parse_model

Span = int | tuple[int, int | None]
"""One number, or (first, last) with None for no end."""

ALL_GRAPHS = "any"
FIRST_KS = 3
"""Of a range of k without end, so many values are proved for all n, and tested on large graphs."""

_ATLAS_VERTICES = 7


@dataclass(frozen=True)
class Over:
    """The graphs, values of k and models that a claim is about.

    Args:
        family: A name that takes one size, such as "wheel" or "prism"; a name with n in it, such as "petersen:n,3";
            "bipartite", for complete bipartite graphs of n vertices, with their sides in either order; or "any", for
            all graphs of up to 7 vertices.
        n: One size, or (first, last) with None for no end.
        k: One value, or (first, last) likewise. A range without end is tested up to n + 1 on graphs of up to 14
            vertices. On larger ones, its first three values are tested, and those from n - 4 to n - 1.
        models: "AP", "NL" or both, as "AP NL", "AP,NL" or a list, in any letter case.
        where: A further condition on n and k.
        k_text: How a row describes the values of k, where `k` alone would mislead.

    Raises:
        InputError: If a model is unknown or none is given, if `n` or `k` is no such range, or if k is below 1.

    Example:
        >>> wheels = Over("wheel", n=(9, None), k=2, models="ap,nl")
        >>> [str(case) for case in wheels.cases([8, 9])]
        ['wheel:9, k = 2, AP', 'wheel:9, k = 2, NL']
    """

    family: str
    n: Span
    k: Span = 1
    models: str | Sequence[str] = "AP"
    where: Callable[[int, int], bool] = lambda n, k: True
    k_text: str | None = None
    parsed_models: tuple[Model, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        _require_span(self.n, "n", least=0)
        _require_span(self.k, "k", least=1)
        object.__setattr__(self, "parsed_models", _parse_models(self.models))
        # The automata know "wheel:n" by the name "wheel".
        plain_name = self.family.removesuffix(":n")
        if plain_name in SMALLEST:
            object.__setattr__(self, "family", plain_name)

    def cases(self, sizes: Iterable[int], most_vertices: int | None = None) -> Iterator[Case]:
        """Yield the cases of the range that have one of some sizes.

        Args:
            sizes: Values of n, in increasing order.
            most_vertices: The cases end at the first graph that has more. By default, the largest of the sizes.
        """
        if most_vertices is None:
            sizes = list(sizes)
            most_vertices = max(sizes, default=0)
        first, last = ends(self.n)
        for n in sizes:
            if last is not None and n > last:
                return
            if n < first:
                continue
            for graph, ks in self._graphs_with_ks(n):
                if self.family != ALL_GRAPHS and order_of(graph) > most_vertices:
                    return
                yield from (Case(graph, k, model, n) for k in ks for model in self.parsed_models)

    def size_of(self, case: Case) -> int:
        """Return the n that a formula is given: the family's parameter, but for "hypercube" the number of vertices."""
        if self.family == "hypercube" or not case.parameter:
            return case.n
        return case.parameter

    def _graphs_with_ks(self, n: int) -> list[tuple[str, list[int]]]:
        ks = self._ks(n)
        if is_template(self.family):
            return [(member(self.family, n, k), [k]) for k in ks]  # The name may hold k as well as n.
        graphs = _all_graphs(n) if self.family == ALL_GRAPHS else _in_both_orders(graphs_of(self.family, n))
        return [(graph, ks) for graph in graphs]

    def _ks(self, n: int) -> list[int]:
        first, last = ends(self.k)
        highest = max(first, n + 1) if last is None else last
        ks = [k for k in range(first, highest + 1) if self.where(n, k)]
        if last is None and n > BRUTE_FORCE_VERTICES:
            near_n = [k for k in ks if n - 4 <= k <= n - 1]
            return sorted({*ks[:FIRST_KS], *near_n})
        return ks


def ends(span: Span) -> tuple[int, int | None]:
    """Return the first and the last number of a span."""
    first, last = span if isinstance(span, tuple | list) else (span, span)
    return index(first), None if last is None else index(last)


def _require_span(span: Span, name: str, least: int) -> None:
    try:
        first, last = ends(span)
    except (TypeError, ValueError):
        expected = "a whole number, or (first, last) with None for no end"
        raise InputError(f"{name} must be {expected}; not {excerpt(span)}") from None
    if first < least:
        raise InputError(f"{name} must be at least {least}, not {first}")
    if last is not None and last < first:
        raise InputError(f"{name} runs from {first} to {last}, which is no range")


def _parse_models(models: object) -> tuple[Model, ...]:
    if isinstance(models, str):
        names: list[object] = list(models.replace(",", " ").split())
    else:
        names = list(models) if isinstance(models, Iterable) else [models]
    if not names:
        raise InputError("a claim needs a model: AP, NL or both")
    return tuple(dict.fromkeys(map(parse_model, names)))


def _in_both_orders(graphs: list[str]) -> list[str]:
    """Add each complete bipartite graph with its sides exchanged, since a statement can tell the two sides apart.

    >>> _in_both_orders(["bipartite:1,3", "bipartite:2,2"]), _in_both_orders(["wheel:5"])
    (['bipartite:1,3', 'bipartite:2,2', 'bipartite:3,1'], ['wheel:5'])
    """
    exchanged = []
    for graph in reversed(graphs):
        family, _, sides = graph.partition(":")
        if family == "bipartite":
            first, second = sides.split(",")
            exchanged.append(f"bipartite:{second},{first}")
    return list(dict.fromkeys([*graphs, *exchanged]))


@cache
def _all_graphs(n: int) -> list[str]:
    """Return the names of all graphs on n vertices, up to isomorphism, as far as networkx's atlas goes."""
    if n > _ATLAS_VERTICES:
        return []
    codes = (nx.to_graph6_bytes(G, header=False) for G in nx.graph_atlas_g() if len(G) == n)
    return [f"graph6:{code.decode().strip()}" for code in codes]
