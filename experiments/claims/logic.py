"""Statements about a set L of vertices, written once and read in three ways.

Read as truth tables, a statement gets one bit for every subset. Read as a circuit, it lets CP-SAT look for a subset
that breaks it. Read as an automaton, it covers every n. Combine statements with &, |, ~, `implies` and `iff`.
The automaton can follow `for_all`, `for_some` and `for_pairs`, but no loop of Python's over the vertices.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple, Protocol

from experiments.cases import Case

Vertex = Any
"""A number from 0; for the automaton, a variable."""


class Logic(Protocol):
    """A reading, with its own kind of truth value."""

    def negate(self, value: Any) -> Any: ...

    def at_least(self, values: Sequence[Any], count: int) -> Any: ...


class Machine(NamedTuple):
    """A deterministic automaton over the bits 0 and 1. Its states may be any finitely many values."""

    start: Hashable
    step: Callable[[Any, int], Hashable]
    accepts: Callable[[Any], bool]


@dataclass(frozen=True)
class Truth:
    logic: Logic
    value: Any

    def __invert__(self) -> Truth:
        return Truth(self.logic, self.logic.negate(self.value))

    def __and__(self, other: Truth) -> Truth:
        return Truth(self.logic, self.logic.at_least((self.value, other.value), 2))

    def __or__(self, other: Truth) -> Truth:
        return Truth(self.logic, self.logic.at_least((self.value, other.value), 1))

    def implies(self, other: Truth) -> Truth:
        return ~self | other

    def iff(self, other: Truth) -> Truth:
        return self.implies(other) & other.implies(self)

    def __bool__(self) -> bool:
        raise TypeError("combine statements about L with &, | and ~, not with and, or and not")


class Subset:
    """The set L. Vertices count from 0; on a wheel or a fan, `c(i)` is a rim vertex and `hub` the last."""

    def __init__(self, case: Case, logic: Logic, members: Sequence[int]) -> None:
        self.case, self.n, self.k, self.model = case, case.n, case.k, case.model
        self.vertices, self.rim, self.hub = range(self.n), range(self.n - 1), self.n - 1
        self._logic, self._members = logic, members

    @property
    def sides(self) -> tuple[Sequence[Vertex], Sequence[Vertex]]:
        """Of a complete bipartite graph."""
        return self.vertices[: self.case.size[0]], self.vertices[self.case.size[0] :]

    def c(self, i: Any) -> Vertex:
        return i % (self.n - 1)

    def same(self, u: Vertex, v: Vertex) -> Truth:
        return self.several(int(u != v), ())

    def has(self, *vertices: Vertex) -> Truth:
        return self.at_least(len(set(vertices)), vertices)

    def lacks(self, *vertices: Vertex) -> Truth:
        return ~self.at_least(1, vertices)

    def at_least(self, count: int, among: Iterable[Vertex] | None = None) -> Truth:
        """L has that many of the vertices `among`, or in all."""
        values = self._members if among is None else [self._members[v] for v in sorted(set(among))]
        return Truth(self._logic, self._logic.at_least(values, count))

    def exactly(self, count: int, among: Sequence[Vertex] | None = None) -> Truth:
        return self.at_least(count, among) & ~self.at_least(count + 1, among)

    def equals(self, vertices: Iterable[Vertex]) -> Truth:
        inside = set(vertices)
        return self.has(*inside) & self.lacks(*(v for v in self.vertices if v not in inside))

    def several(self, count: int, statements: Iterable[Truth]) -> Truth:
        return Truth(self._logic, self._logic.at_least([s.value for s in statements], count))

    def any(self, statements: Iterable[Truth]) -> Truth:
        return self.several(1, statements)

    def all(self, statements: Iterable[Truth]) -> Truth:
        return ~self.any(~s for s in statements)

    def for_some(self, among: Iterable[Vertex], statement: Callable[[Vertex], Truth], count: int = 1) -> Truth:
        """At least `count` of the vertices `among`, such as `L.rim` or `L.vertices`, make the statement true."""
        return self.several(count, map(statement, among))

    def for_all(self, among: Iterable[Vertex], statement: Callable[[Vertex], Truth]) -> Truth:
        return ~self.for_some(among, lambda v: ~statement(v))

    def for_pairs(self, among: Iterable[Vertex], statement: Callable[[Vertex, Vertex], Truth]) -> Truth:
        """Every two of the vertices, the earlier one first, make the statement true."""
        return self.all(statement(u, v) for u, v in combinations(among, 2))

    def rim_is_accepted(self, machine: Machine) -> Truth:
        """The machine accepts the rim, read from c(0) on with a 1 for each member of L."""
        now = {machine.start: self.all(())}
        for v in self.rim:
            ways, bits = defaultdict(list), (self.lacks(v), self.has(v))
            for state, here in now.items():
                for bit, reads in enumerate(bits):
                    ways[machine.step(state, bit)].append(here & reads)
            now = {state: self.any(some) for state, some in ways.items()}
        return self.any(here for state, here in now.items() if machine.accepts(state))

    def without(self, vertex: Vertex) -> Subset:
        return self._changed(vertex, False)

    def plus(self, vertex: Vertex) -> Subset:
        return self._changed(vertex, True)

    def separates(self, u: Vertex, v: Vertex, times: int) -> Truth:
        return self.at_least(times, self.case.definition.apart(u, v))

    def landmark(self, k: int | None = None, model: str | None = None) -> Truth:
        """L is a landmark set, for the case's k and model unless others are given."""
        pairs = self.case.definition.separators
        return self._for_pairs(((u, v, self.at_least(k or self.k, s)) for (u, v), s in pairs.items()), model)

    def landmark_for_own_size(self, less: int = 0) -> Truth:
        """L is a landmark set for k = |L| - `less`: no pair is missed by more than `less` members."""
        pairs, everyone = self.case.definition.separators, set(self.vertices)
        return self._for_pairs(
            ((u, v, ~self.at_least(less + 1, everyone.difference(s))) for (u, v), s in pairs.items()), None
        )

    def minimal(self, model: str | None = None) -> Truth:
        """L is a landmark set, and no longer one without any of its vertices."""
        spare = self.for_some(self.vertices, lambda v: self.has(v) & self.without(v).landmark(model=model))
        return self.landmark(model=model) & ~spare

    def _for_pairs(self, pairs: Iterable[tuple[int, int, Truth]], model: str | None) -> Truth:
        if (model or self.case.model) == "AP":
            return self.all(enough for _, _, enough in pairs)
        logic, members = self._logic, self._members
        return self.all(Truth(logic, logic.at_least((members[u], members[v], t.value), 1)) for u, v, t in pairs)

    def _changed(self, vertex: Vertex, member: bool) -> Subset:
        value = self._logic.at_least((), 0 if member else 1)
        return type(self)(self.case, self._logic, [value if v == vertex else m for v, m in enumerate(self._members)])


Statement = Callable[[Subset], Truth]
