"""Translate a statement about a set L into the language of the sets, on graphs of all sizes, that make it true.

A statement is a Python function of L. Here it is called on a `SubsetOfAnySize`, whose methods return automata where
those of a plain `Subset` return truth values. A quantifier calls its body once, with a variable in place of a vertex,
and then removes that variable's track from the automaton. The hub has no position in the word. So whether it is in L
is fixed for each translation, and a quantifier that ranges over the hub calls its body once more for it.

One call can stand for all vertices only if the body treats them alike. Two things see to that. A variable is opaque:
comparing, hashing, printing or listing it raises `NotRegular`. And the body must pass `require_safe` at the moment of
the call, so it has no state that an earlier call could have changed.
"""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn

from experiments.definition import exempts_landmarks
from experiments.proofs.automata import NotRegular, languages
from experiments.proofs.automata.languages import Language, Letter
from experiments.proofs.set_logic import positions
from experiments.proofs.set_logic.safe_code import require_safe
from experiments.proofs.set_logic.subsets import Machine, Subset, Truth, Vertex
from experiments.proofs.set_logic.word_families import HUB, MEMBER, SIDE, WordFamily, same_vertex
from experiments.proofs.symbolic_numbers import KnownSafe, SymbolicNumber
from kmetric_ilp.for_experiments import Model

_Body = Callable[[Vertex], Truth]


class _Opaque(KnownSafe):
    """Stands for something that differs from graph to graph, so Python may not compare, list or print it."""

    def _refuse(self, *_: object) -> NoReturn:
        raise NotRegular("it handles vertices itself, and not through for_all, for_some and for_pairs")

    __eq__ = __hash__ = __bool__ = __index__ = __iter__ = __len__ = __contains__ = __repr__ = _refuse


@dataclass(frozen=True, eq=False, repr=False)
class _RimIndex(_Opaque):
    """A variable plus some steps, as in i + 2. It may lie beyond the rim, so only `L.c` makes it a vertex."""

    variable: str | None
    """None stands for the first position."""
    steps: int = 0

    def __add__(self, steps: int) -> _RimIndex:
        if not isinstance(steps, int):
            self._refuse()
        return _RimIndex(self.variable, self.steps + steps)

    def __sub__(self, steps: int) -> _RimIndex:
        return self + -steps

    __radd__ = __add__


class Position(_RimIndex):
    """A vertex other than the hub. Its steps go round the rim."""


@dataclass(frozen=True, eq=False, repr=False)
class _Region(_Opaque):
    """What a quantifier ranges over: all vertices, the rim, or one side."""

    with_hub: bool
    side: int | None = None


_THE_HUB = _Opaque()


class _LanguageLogic:
    """The connectives, for truth values that are languages."""

    def negate(self, value: Language) -> Language:
        return languages.complement(value)

    def at_least(self, values: Sequence[Language], count: int) -> Language:
        return languages.in_at_least(count, values)


class SubsetOfAnySize(Subset, KnownSafe):
    """A set of vertices in every graph of a family at once. See `Subset` for what the methods mean."""

    def __init__(self, family: WordFamily, n: SymbolicNumber | int, k: int, model: Model, with_hub: bool) -> None:
        """`n` stands for the sizes in question, and `with_hub` says whether the hub is in the set."""
        self.n = n  # type: ignore[assignment]
        self.k = k
        self.model = model
        self.vertices = _Region(family.has_hub)  # type: ignore[assignment]
        if family.has_hub:
            self.rim = _Region(with_hub=False)  # type: ignore[assignment]
            self.hub = _THE_HUB  # type: ignore[assignment]
        self._family = family
        self._logic = _LanguageLogic()
        self._with_hub = with_hub
        self._changes: tuple[tuple[Vertex, bool], ...] = ()
        """The vertices that `plus` (True) and `without` (False) were given, in order."""
        self._bound_variables: list[str] = []
        """The variables of the enclosing quantifiers. The sets that are derived from this one share the list."""

    def __repr__(self) -> NoReturn:
        raise NotRegular("it prints the set")

    @property
    def sides(self) -> Any:
        if not self._family.has_sides:
            raise NotRegular("its graphs have no sides")
        return _Region(with_hub=False, side=0), _Region(with_hub=False, side=1)

    def c(self, i: Any) -> Vertex:
        if self._family.has_hub and isinstance(i, int):
            return Position(None, i)
        if self._family.has_hub and isinstance(i, _RimIndex):
            return Position(i.variable, i.steps)
        raise NotRegular("it takes c of something that is no place on the rim")

    def same(self, u: Vertex, v: Vertex) -> Truth:
        return self._atom(same_vertex, u, v)

    def has(self, *vertices: Vertex) -> Truth:
        return self.all(map(self._contains, vertices))

    def lacks(self, *vertices: Vertex) -> Truth:
        return ~self.any(map(self._contains, vertices))

    def at_least(self, count: Any, among: Iterable[Vertex] | None = None) -> Truth:
        if among is None:
            among = self.vertices
        if isinstance(count, SymbolicNumber):
            return self._nearly_all(count, among)
        is_among = self._membership(among)
        return self._count(self.vertices, lambda v: self.has(v) & is_among(v), count)

    def equals(self, vertices: Iterable[Vertex]) -> Truth:
        is_listed = self._membership(vertices)
        return self._every(self.vertices, lambda v: self.has(v).iff(is_listed(v)))

    def for_some(self, among: Iterable[Vertex], statement: _Body, count: int = 1) -> Truth:
        if not isinstance(among, _Region):
            return super().for_some(among, statement, count)
        require_safe(statement)
        return self._count(among, statement, count)

    def for_pairs(self, among: Iterable[Vertex], statement: Callable[[Vertex, Vertex], Truth]) -> Truth:
        if not isinstance(among, _Region):
            return super().for_pairs(among, statement)
        require_safe(statement)
        return self._every_pair(among, statement)

    def separates(self, u: Vertex, v: Vertex, times: int) -> Truth:
        def is_separating_member(t: Vertex) -> Truth:
            return self._atom(self._family.separates, t, u, v) & self.has(t)

        return self._count(self.vertices, is_separating_member, times)

    def rim_is_accepted(self, machine: Machine) -> Truth:
        rim_is_changed = any(vertex is not _THE_HUB for vertex, _ in self._changes)
        if rim_is_changed or not self._family.has_hub:
            raise NotRegular("it runs a machine on a changed set, or without a rim")
        require_safe(machine)

        def step(state: Any, letter: Letter) -> Any:
            return machine.step(state, letter[MEMBER])

        return self._truth(languages.language([MEMBER], machine.start, step, machine.accepts))

    def _is_landmark_set(self, k: int, model: Model) -> Truth:
        def is_served(u: Vertex, v: Vertex) -> Truth:
            separated = self.separates(u, v, k)
            return self.lacks(u, v).implies(separated) if exempts_landmarks(model) else separated

        return self._every_pair(self.vertices, is_served)

    def _changed(self, vertex: Vertex, member: bool) -> Subset:
        changed = copy.copy(self)
        changed._changes = (*self._changes, (vertex, member))
        return changed

    def _contains(self, v: Vertex) -> Truth:
        if v is _THE_HUB:
            contained = self._truth(languages.constant(self._with_hub))
        else:
            contained = self._atom(lambda x: positions.holds_at(MEMBER, x), v)
        for vertex, member in self._changes:
            is_that_vertex = self.same(v, vertex)
            contained = contained | is_that_vertex if member else contained & ~is_that_vertex
        return contained

    def _nearly_all(self, count: SymbolicNumber, among: Any) -> Truth:
        """An automaton cannot count to n - c. But L has that many of n vertices when it lacks at most c."""
        if isinstance(among, _Region) and among.side is None:
            is_rim = self._family.has_hub and not among.with_hub
            size = self.n - 1 if is_rim else self.n
            most_holes = size - count
            if not isinstance(most_holes, SymbolicNumber):
                return ~self._count(among, self.lacks, most_holes + 1)
        raise NotRegular("it counts up to a share of n; Least proves such bounds")

    def _count(self, region: Any, body: _Body, count: int) -> Truth:
        """At least `count` vertices of the region make the body true: so many positions, or one less and the hub."""
        count = operator.index(count)
        with self._new_variable() as x:
            vertex = Position(x)
            body_at_x = (body(vertex) & self._membership(region)(vertex)).value
        without_hub = self._truth(languages.at_positions(count, x, body_at_x))
        if not region.with_hub:
            return without_hub
        one_less = self._truth(languages.at_positions(count - 1, x, body_at_x))
        return without_hub | (body(_THE_HUB) & one_less)

    def _every(self, region: Any, body: _Body) -> Truth:
        return ~self._count(region, lambda v: ~body(v), 1)

    def _every_pair(self, region: Any, body: Callable[[Vertex, Vertex], Truth]) -> Truth:
        def holds_if_in_order(u: Vertex, v: Vertex) -> Truth:
            """The hub is the last vertex, so it comes before none and after every position."""
            if u is _THE_HUB:
                return self._truth(languages.TRUE)
            if v is _THE_HUB:
                return body(u, v)
            return self._atom(positions.before, u, v).implies(body(u, v))

        return self._every(region, lambda u: self._every(region, lambda v: holds_if_in_order(u, v)))

    def _membership(self, among: Iterable[Vertex]) -> _Body:
        """Return the statement "v is one of these", for a region or a list of vertices."""
        if not isinstance(among, _Region):
            listed = list(among)
            return lambda v: self.any(self.same(v, other) for other in listed)

        def is_in_region(v: Vertex) -> Truth:
            if among.side is None:
                return self._truth(languages.constant(among.with_hub or v is not _THE_HUB))
            on_second_side = self._atom(lambda x: positions.holds_at(SIDE, x), v)
            return on_second_side if among.side == 1 else ~on_second_side

        return is_in_region

    def _atom(self, relation: Callable[..., Language], *vertices: Vertex) -> Truth:
        """Apply a relation between variables to vertices.

        A vertex such as c(i + 2) is no variable. R(c(i + 2)) is read as "some y is 2 steps after i, and R(y)".
        """
        vertices = tuple(map(self._position, vertices))
        names = [self._name(vertex, spare=f"y{place}") for place, vertex in enumerate(vertices)]
        words = relation(*names)
        for vertex, name in zip(vertices, names):
            if name != HUB and name != vertex.variable:
                is_that_vertex = positions.shifted(vertex.variable, vertex.steps, name)
                words = languages.at_positions(1, name, languages.intersection(is_that_vertex, words))
        return self._truth(words)

    def _position(self, vertex: Any) -> Vertex:
        """Return the vertex as a quantifier or `c` would give it. A family may know further ways to name one."""
        return vertex

    def _name(self, vertex: Vertex, spare: str) -> str:
        """Return `HUB`, or the variable that the vertex is, or else the spare name."""
        if vertex is _THE_HUB:
            return HUB
        if not isinstance(vertex, Position):
            raise NotRegular("it names a vertex by its number")
        if vertex.variable is None:
            return spare
        if vertex.variable not in self._bound_variables:
            raise NotRegular("it uses a vertex outside the quantifier that gave it")
        return vertex.variable if vertex.steps == 0 else spare

    @contextmanager
    def _new_variable(self) -> Iterator[str]:
        """Variables are named by their depth, so that equal parts of statements are found in the caches."""
        name = f"x{len(self._bound_variables)}"
        self._bound_variables.append(name)
        yield name
        self._bound_variables.pop()

    def _truth(self, words: Language) -> Truth:
        return Truth(self._logic, words)
