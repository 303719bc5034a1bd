"""The language of statements about a set L of vertices.

A *statement* is a Python function that takes L, a `Subset`, and returns a `Truth`. It is written once and has several
*readings*, each with its own kind of truth value:

| Reading | A truth value is | It serves to |
| --- | --- | --- |
| Truth tables (`claims.readings`) | One bit for each subset | Try all subsets of a small graph |
| A circuit (`claims.circuit`) | A gate | Let CP-SAT look for a subset that breaks the statement |
| One set (`claims.readings`) | A bit | Confirm a counterexample |
| Automata (`statement_language`) | A regular language | Decide the statement for every n |

A reading needs only two connectives, "not" and "at least so many of these". All others are built from them here.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple, NoReturn, Protocol

from experiments.cases import Case
from experiments.definition import exempts_landmarks
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import Model, parse_model

Vertex = Any
"""A number from 0. For the automata, a variable."""

_MOST_VERTICES_KEPT = 200
"""Up to this size, the separators of all pairs are computed at once and kept."""


class Logic(Protocol):
    """The connectives of one reading."""

    def negate(self, value: Any) -> Any: ...

    def at_least(self, values: Sequence[Any], count: int) -> Any: ...


class Machine(NamedTuple):
    """A deterministic automaton over the bits 0 and 1. Its states may be any finitely many values."""

    start: Hashable
    step: Callable[[Any, int], Hashable]
    accepts: Callable[[Any], bool]


@dataclass(frozen=True, eq=False, repr=False)
class Truth:
    """A truth value in some reading. Python cannot look into it, so that a statement means the same in all of them."""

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

    def __bool__(self) -> NoReturn:
        raise TypeError("combine statements about L with &, | and ~, not with and, or and not")

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError("compare statements about L with iff, not with ==")

    def __repr__(self) -> str:
        return "<a statement about L>"


class Subset:
    """The set L that a statement is about. A check makes it, and passes it to the statement.

    Its methods return statements, which combine with `&`, `|`, `~`, `implies` and `iff`. A proof for every n can
    follow `for_all`, `for_some` and `for_pairs`, but no loop of Python's over the vertices.

    Args:
        case: The graph, k and model.
        logic: The reading's connectives.
        members: For each vertex, the reading's truth value of "it is in L".

    Attributes:
        n: The number of vertices.
        k: The number of separators that a pair needs.
        model: "AP" or "NL".
        vertices: All vertices. They count from 0.
        rim: All vertices but the hub, on a wheel or a fan.
        hub: The last vertex, on a wheel or a fan.

    Example:
        >>> from experiments.claims import Every, Over, judge
        >>> def no_three_holes(L):
        ...     return L.landmark().implies(L.for_all(L.rim, lambda i: ~L.lacks(i, L.c(i + 1), L.c(i + 2))))
        >>> judge(Every(Over("wheel", n=(6, None), k=2), no_three_holes), max_n=7).verdict
        'holds'
    """

    def __init__(self, case: Case, logic: Logic, members: Sequence[int]) -> None:
        self.case = case
        self.n = case.n
        self.k = case.k
        self.model = case.model
        self.vertices = range(self.n)
        self.rim = range(self.n - 1)
        self.hub = self.n - 1
        self._logic = logic
        self._members = members

    @property
    def sides(self) -> tuple[Sequence[Vertex], Sequence[Vertex]]:
        """The two sides of a complete bipartite graph."""
        first_side, _ = self.case.size
        return self.vertices[:first_side], self.vertices[first_side:]

    def c(self, i: Any) -> Vertex:
        """Return rim vertex i. The count goes round the rim, on a fan too."""
        return i % (self.n - 1)

    def same(self, u: Vertex, v: Vertex) -> Truth:
        """u and v are one vertex."""
        return self._constant(u == v)

    def has(self, *vertices: Vertex) -> Truth:
        """L has all of the vertices."""
        return self.at_least(len(set(vertices)), vertices)

    def lacks(self, *vertices: Vertex) -> Truth:
        """L has none of the vertices."""
        return ~self.at_least(1, vertices)

    def at_least(self, count: int, among: Iterable[Vertex] | None = None) -> Truth:
        """L has at least `count` of the vertices `among`, or of all vertices."""
        values = self._members if among is None else [self._members[v] for v in sorted(set(among))]
        return Truth(self._logic, self._logic.at_least(values, count))

    def exactly(self, count: int, among: Iterable[Vertex] | None = None) -> Truth:
        """L has exactly `count` of the vertices `among`, or of all vertices."""
        if isinstance(among, Iterator):
            among = tuple(among)  # It is read twice.
        return self.at_least(count, among) & ~self.at_least(count + 1, among)

    def equals(self, vertices: Iterable[Vertex]) -> Truth:
        """L has these vertices and no others."""
        inside = set(vertices)
        outside = [v for v in self.vertices if v not in inside]
        return self.has(*inside) & self.lacks(*outside)

    def spells(self, start: Vertex, letters: str) -> Truth:
        """The vertices `start`, `start` + 1, ... exist, and read as the letters.

        A member reads as 1 and a hole as 0, and a dot stands for either. A proof for every n follows this on a path.
        """
        if not 0 <= start <= self.n - len(letters):
            return self._constant(False)
        return self.all(self._reads_as(start + offset, letter) for offset, letter in enumerate(letters))

    def several(self, count: int, statements: Iterable[Truth]) -> Truth:
        """At least `count` of the statements are true."""
        return Truth(self._logic, self._logic.at_least([statement.value for statement in statements], count))

    def any(self, statements: Iterable[Truth]) -> Truth:
        """One or more of the statements are true."""
        return self.several(1, statements)

    def all(self, statements: Iterable[Truth]) -> Truth:
        """All of the statements are true."""
        return ~self.any(~statement for statement in statements)

    def for_some(self, among: Iterable[Vertex], statement: Callable[[Vertex], Truth], count: int = 1) -> Truth:
        """At least `count` of the vertices `among`, such as `L.rim` or `L.vertices`, make the statement true."""
        return self.several(count, (statement(v) for v in among))

    def for_all(self, among: Iterable[Vertex], statement: Callable[[Vertex], Truth]) -> Truth:
        """All of the vertices `among` make the statement true."""
        return ~self.for_some(among, lambda v: ~statement(v))

    def for_pairs(self, among: Iterable[Vertex], statement: Callable[[Vertex, Vertex], Truth]) -> Truth:
        """Every two of the vertices `among`, the earlier one first, make the statement true."""
        return self.all(statement(u, v) for u, v in combinations(among, 2))

    def rim_is_accepted(self, machine: Machine) -> Truth:
        """The machine accepts the rim, read from c(0) on with a 1 for each member of L."""
        is_in_state = {machine.start: self._constant(True)}
        for v in self.rim:
            reads_bit = (self.lacks(v), self.has(v))
            ways_to_state = defaultdict(list)
            for state, is_there in is_in_state.items():
                for bit in (0, 1):
                    ways_to_state[machine.step(state, bit)].append(is_there & reads_bit[bit])
            is_in_state = {state: self.any(ways) for state, ways in ways_to_state.items()}
        return self.any(is_there for state, is_there in is_in_state.items() if machine.accepts(state))

    def without(self, vertex: Vertex) -> Subset:
        """Return L less the vertex."""
        return self._changed(vertex, member=False)

    def plus(self, vertex: Vertex) -> Subset:
        """Return L with the vertex."""
        return self._changed(vertex, member=True)

    def separates(self, u: Vertex, v: Vertex, times: int) -> Truth:
        """At least `times` members of L have different distances to u and to v."""
        return self.at_least(times, self.case.definition.apart(self.vertices[u], self.vertices[v]))

    def landmark(self, k: int | None = None, model: str | None = None) -> Truth:
        """L is a landmark set, for the case's k and model unless others are given.

        Raises:
            InputError: If the model is unknown.
        """
        k = self.k if k is None else k
        model = self.model if model is None else parse_model(model)
        if k <= 0:
            return self._constant(True)
        return self._is_landmark_set(k, model)

    def landmark_for_own_size(self, less: int = 0) -> Truth:
        """L is a landmark set for k = its size - `less`: at most `less` members fail to separate any one pair."""
        everyone = set(self.vertices)

        def few_fail(separators: list[int]) -> Truth:
            return ~self.at_least(less + 1, everyone.difference(separators))

        return self._all_pairs_served(few_fail, self.model)

    def minimal(self, model: str | None = None) -> Truth:
        """L is a landmark set that has no vertex to spare, in the case's model unless another is given."""
        has_spare = self.for_some(self.vertices, lambda v: self.has(v) & self.without(v).landmark(model=model))
        return self.landmark(model=model) & ~has_spare

    def _is_landmark_set(self, k: int, model: Model) -> Truth:
        return self._all_pairs_served(lambda separators: self.at_least(k, separators), model)

    def _all_pairs_served(self, has_enough: Callable[[list[int]], Truth], model: Model) -> Truth:
        """Each pair has enough of its separators in L, or is exempt in the model."""
        landmarks_are_exempt = exempts_landmarks(model)
        served = []
        for (u, v), separators in self._separators():
            enough = has_enough(separators)
            if landmarks_are_exempt:
                ways = (self._members[u], self._members[v], enough.value)
                enough = Truth(self._logic, self._logic.at_least(ways, 1))
            served.append(enough)
        return self.all(served)

    def _separators(self) -> Iterable[tuple[tuple[int, int], list[int]]]:
        """Return each pair with its separators. A large graph's are found one by one, so a time limit can stop that."""
        definition = self.case.definition
        if self.n <= _MOST_VERTICES_KEPT:
            return definition.separators.items()
        return ((pair, definition.apart(*pair)) for pair in combinations(self.vertices, 2))

    def _reads_as(self, vertex: Vertex, letter: str) -> Truth:
        match letter:
            case "1":
                return self.has(vertex)
            case "0":
                return self.lacks(vertex)
            case ".":
                return self.has(vertex) | self.lacks(vertex)
        raise InputError(f"a set is spelled with 1, 0 and dots; not {letter!r}")

    def _constant(self, truth: bool) -> Truth:
        return self.all(()) if truth else self.any(())

    def _changed(self, vertex: Vertex, member: bool) -> Subset:
        members = list(self._members)
        members[vertex] = self._constant(member).value
        return type(self)(self.case, self._logic, members)


Statement = Callable[[Subset], Truth]
