"""All optimal landmark sets, or all inclusion-minimal ones."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from kmetric_ilp import checker
from kmetric_ilp.clock import Clock, OutOfTime
from kmetric_ilp.model.bits import mask_of, members, weight_of
from kmetric_ilp.model.cover import Row
from kmetric_ilp.model.minimal import minimal_solutions
from kmetric_ilp.model.pool import every_row
from kmetric_ilp.model.presolve import drop_implied, propagate
from kmetric_ilp.pipeline import answer, confirmed, open_session
from kmetric_ilp.problem import Problem, Weight, parse_count, pose
from kmetric_ilp.solution import Solution, Status
from kmetric_ilp.strategy.session import Session
from kmetric_ilp.strategy.state import Bounds

if TYPE_CHECKING:
    import networkx as nx


def enumerate_sets(
    G: nx.Graph,
    k: int = 1,
    model: str = "AP",
    weight: Weight = None,
    *,
    minimal: bool = False,
    limit: int | None = None,
    time_limit: float | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    edge_length: str | None = None,
    distances: Any = None,
    threads: int | None = None,
) -> Enumeration:
    """Stream every lightest landmark set once, or with `minimal` every set with no vertex to spare.

    >>> import networkx as nx
    >>> sets = enumerate_sets(nx.star_graph(3))
    >>> sorted(s.landmarks for s in sets)
    [(1, 2), (1, 3), (2, 3)]
    >>> sets.complete, sets.in_every, sets.in_none
    (True, (), (0,))
    """
    clock = Clock(time_limit)
    session = open_session(G, edge_length, distances, threads)
    problem = pose(G, session.network, k, model, weight, require, forbid)
    return Enumeration(session, problem, minimal, limit if limit is None else parse_count(limit, "limit"), clock)


class Enumeration(Iterator[Solution]):
    """An iterator of solutions. Its attributes describe the sets yielded so far."""

    def __init__(self, session: Session, problem: Problem, minimal: bool, limit: int | None, clock: Clock) -> None:
        self.count = 0
        self.complete = False
        """Whether the list is proven to hold every set."""
        self.timed_out = False
        self.unlisted: Solution | None = None
        """Why there is no set to list: the problem is infeasible, or its optimum is not proven."""
        self._session, self._problem, self._clock = session, problem, clock
        self._every, self._some = (1 << session.network.n) - 1, 0
        self._solutions = self._stream(self._minimal() if minimal else self._optimal(), limit)

    def __next__(self) -> Solution:
        return next(self._solutions)

    @property
    def interrupted(self) -> bool:
        return self._clock.interrupted

    @property
    def in_every(self) -> tuple[Hashable, ...]:
        return self._labels(self._every & self._some)

    @property
    def in_none(self) -> tuple[Hashable, ...]:
        return self._labels((1 << self._session.network.n) - 1 & ~self._some)

    def _labels(self, mask: int) -> tuple[Hashable, ...]:
        return tuple(self._session.network.labels[v] for v in members(mask))

    def _stream(self, sets: Iterator[tuple[int, int]], limit: int | None) -> Iterator[Solution]:
        try:
            for chosen, lower in sets:
                if self.count == limit:
                    return
                solution = confirmed(self._problem, members(chosen), lower, "generic", self._clock)
                self.count, self._every, self._some = (
                    self.count + 1,
                    self._every & chosen,
                    self._some | chosen,
                )
                yield solution
            self.complete = True
        except OutOfTime:
            self.timed_out = not self.interrupted
        except KeyboardInterrupt:
            self._clock.interrupted = True

    def _minimal(self) -> Iterator[tuple[int, int]]:
        session, problem, clock = self._session, self._problem, self._clock
        if session.obstacle(problem, clock):
            self.unlisted = answer(session, problem, "generic", Clock())
            return
        rows = every_row(session.separation(clock), problem.k, problem.model)
        taken, rows = propagate(rows, mask_of(problem.required), mask_of(problem.forbidden))
        for chosen in minimal_solutions(drop_implied(rows, session.network.n, clock), clock):
            yield taken | chosen, weight_of(taken, problem.weights)

    def _optimal(self) -> Iterator[tuple[int, int]]:
        """Split the optimal sets by one vertex at a time, until each part holds just its witness.

        Weightless vertices are required throughout, and dropped afterwards. Then no optimal set holds
        another, so any other has a vertex outside the witness.
        """
        problem = self._problem
        first = answer(self._session, problem, "auto", self._clock)
        if first.status is not Status.OPTIMAL:
            self.unlisted = first
            if first.proven:
                return
            raise OutOfTime
        weightless = frozenset(v for v, w in enumerate(problem.weights) if not w) - problem.forbidden
        witness = mask_of(problem.network.indices(first.landmarks, "landmarks") | weightless)
        optimum, spare = weight_of(witness, problem.weights), sorted(weightless - problem.required)
        yield from ((chosen, optimum) for chosen in self._subsets(witness, spare))
        parts = [(replace(problem, required=problem.required | weightless), witness)]
        while parts:
            part, witness = parts.pop()
            if (other := self._another(part, witness, optimum)) is not None:
                yield from ((chosen, optimum) for chosen in self._subsets(other, spare))
                v = (other & ~witness).bit_length() - 1
                parts.append((replace(part, forbidden=part.forbidden | {v}), witness))
                parts.append((replace(part, required=part.required | {v}), other))

    def _another(self, part: Problem, witness: int, optimum: int) -> int | None:
        self._clock.check()
        outside = (1 << part.network.n) - 1 & ~witness & ~mask_of(part.forbidden)
        bounds = Bounds(part.weights, optimum, below=optimum + 1)
        if outside:
            self._session.minimise(part, "generic", bounds, self._clock, [Row(outside, 1)])
            if not bounds.closed:
                raise OutOfTime
        return bounds.best

    def _subsets(self, whole: int, spare: list[int]) -> Iterator[int]:
        """Yield a landmark set, and each one that is left by dropping some of the spare vertices."""
        problem, stack = self._problem, [(whole, 0)]
        while stack:
            chosen, start = stack.pop()
            yield chosen
            for i in range(start, len(spare)):
                self._clock.check()
                smaller = chosen ^ 1 << spare[i]
                if not any(checker.shortfalls(problem.network, members(smaller), problem.k, problem.model)):
                    stack.append((smaller, i + 1))
