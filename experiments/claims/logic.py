"""Statements about a set L of vertices, written once and read in two ways.

Read as truth tables, a statement gets one bit for every subset. Read as a circuit, it lets
CP-SAT look for a subset that breaks it. Combine statements with &, |, ~, `implies` and `iff`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from experiments.cases import Case


class Logic(Protocol):
    """A reading, in which each truth value is some integer."""

    def negate(self, value: int) -> int: ...

    def at_least(self, values: Sequence[int], count: int) -> int: ...


@dataclass(frozen=True)
class Truth:
    logic: Logic
    value: int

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
    """The set L. Vertices count from 0; on a wheel, `c(i)` is a rim vertex and `hub` the last."""

    def __init__(self, case: Case, logic: Logic, members: Sequence[int]) -> None:
        self.case, self.n, self.k = case, case.n, case.k
        self.vertices, self.rim, self.hub = range(self.n), range(self.n - 1), self.n - 1
        self._logic, self._members = logic, members

    def c(self, i: int) -> int:
        return i % (self.n - 1)

    def has(self, *vertices: int) -> Truth:
        return self.at_least(len(set(vertices)), vertices)

    def lacks(self, *vertices: int) -> Truth:
        return ~self.at_least(1, vertices)

    def at_least(self, count: int, among: Iterable[int] | None = None) -> Truth:
        """L has that many of the vertices `among`, or in all."""
        values = self._members if among is None else [self._members[v] for v in sorted(set(among))]
        return Truth(self._logic, self._logic.at_least(values, count))

    def exactly(self, count: int, among: Sequence[int] | None = None) -> Truth:
        return self.at_least(count, among) & ~self.at_least(count + 1, among)

    def equals(self, vertices: Iterable[int]) -> Truth:
        inside = set(vertices)
        return self.has(*inside) & self.lacks(*(v for v in self.vertices if v not in inside))

    def several(self, count: int, statements: Iterable[Truth]) -> Truth:
        return Truth(self._logic, self._logic.at_least([s.value for s in statements], count))

    def any(self, statements: Iterable[Truth]) -> Truth:
        return self.several(1, statements)

    def all(self, statements: Iterable[Truth]) -> Truth:
        return ~self.any(~s for s in statements)

    def without(self, vertex: int) -> Subset:
        return self._changed(vertex, self._logic.at_least((), 1))

    def plus(self, vertex: int) -> Subset:
        return self._changed(vertex, self._logic.at_least((), 0))

    def separates(self, u: int, v: int, times: int) -> Truth:
        return self.at_least(times, self.case.definition.separators[min(u, v), max(u, v)])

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
        spare = (self.has(v) & self.without(v).landmark(model=model) for v in self.vertices)
        return self.landmark(model=model) & ~self.any(spare)

    def _for_pairs(self, pairs: Iterable[tuple[int, int, Truth]], model: str | None) -> Truth:
        if (model or self.case.model) == "AP":
            return self.all(enough for _, _, enough in pairs)
        logic, members = self._logic, self._members
        return self.all(Truth(logic, logic.at_least((members[u], members[v], t.value), 1)) for u, v, t in pairs)

    def _changed(self, vertex: int, value: int) -> Subset:
        return Subset(self.case, self._logic, [value if v == vertex else m for v, m in enumerate(self._members)])
