"""The one solving path: a problem goes to the paper's algorithm or to the engines, then to the checker."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from kmetric_ilp import checker, limits
from kmetric_ilp.clock import Clock, OutOfTime
from kmetric_ilp.engines import check_engine
from kmetric_ilp.errors import InputError, InternalError
from kmetric_ilp.families import Family, recognise
from kmetric_ilp.machine import cores
from kmetric_ilp.model.bits import members
from kmetric_ilp.network import number_vertices
from kmetric_ilp.problem import Problem, parse_count
from kmetric_ilp.solution import ShortPair, Solution, Status
from kmetric_ilp.strategy.session import Session
from kmetric_ilp.strategy.state import Bounds

if TYPE_CHECKING:
    import networkx as nx

Progress = Callable[[Fraction, Fraction], object]


def open_session(G: nx.Graph, edge_length: str | None, distances: Any, threads: int | None) -> Session:
    network = number_vertices(G, edge_length, distances)
    return Session(network, cores() if threads is None else parse_count(threads, "threads"))


def check_method(method: str) -> None:
    """Refuse a method that does not exist or whose solver is not installed."""
    if method not in ("auto", "analytic", "generic", "textbook"):
        check_engine(method)


def answer(
    session: Session,
    problem: Problem,
    method: str,
    clock: Clock,
    progress: Progress | None = None,
    lower: int = 0,
) -> Solution:
    """Solve a problem whose weight is known to be at least `lower`, and confirm the result."""
    check_method(method)
    if method in ("auto", "analytic"):
        if not (problem.required or problem.forbidden) and (family := recognise(problem.network)):
            return _by_paper(family, problem, clock)
        if method == "analytic":
            raise InputError(
                "the paper's algorithms cover paths, complete graphs, complete bipartite graphs and wheels, "
                "with no edge lengths and no required or forbidden vertices; use the method auto"
            )
        method = "generic"
    limits.enforce(problem.network.n, limits.GENERIC_VERTICES, "vertices for the generic solver")
    bounds = Bounds(problem.weights, lower=lower)
    if progress is not None:
        bounds.watch = lambda upper, lower: progress(upper * problem.unit, lower * problem.unit)
    clock.reserve(checker.expected_seconds(problem.network))
    obstacle = None
    try:
        with suppress(OutOfTime):
            if (obstacle := session.obstacle(problem, clock)) is None:
                session.minimise(problem, method, bounds, clock)
    except KeyboardInterrupt:
        clock.interrupted = True
    if obstacle is not None:
        return _infeasible(problem, [obstacle[:2]], method, clock)
    return confirmed(problem, None if bounds.best is None else members(bounds.best), bounds.lower, method, clock)


def confirmed(problem: Problem, chosen: list[int] | None, lower: int, method: str, clock: Clock) -> Solution:
    """Have the checker confirm a set, and turn indices and integers back into labels and weights."""
    status, weight = Status.UNKNOWN, None
    if chosen is not None:
        try:
            _confirm(problem, chosen, method)
        except KeyboardInterrupt:
            clock.interrupted = True
            _confirm(problem, chosen, method)
        total = sum(map(problem.weights.__getitem__, chosen))
        status, weight = Status.OPTIMAL if total == lower else Status.FEASIBLE, total * problem.unit
    landmarks = tuple(problem.network.labels[v] for v in chosen or ())
    asked = method, problem.k, problem.model.value, clock.elapsed
    return Solution(status, landmarks, weight, lower * problem.unit, *asked, interrupted=clock.interrupted)


def _confirm(problem: Problem, chosen: list[int], method: str) -> None:
    short = next(checker.shortfalls(problem.network, chosen, problem.k, problem.model), None)
    if short or not problem.required.issubset(chosen) or not problem.forbidden.isdisjoint(chosen):
        raise InternalError(f"the checker rejects the set from {method}; please report this graph")


def _by_paper(family: Family, problem: Problem, clock: Clock) -> Solution:
    chosen = family.landmarks(problem)
    if chosen is None:
        return _infeasible(problem, list(family.tightest_pairs()), "analytic", clock)
    return confirmed(problem, chosen, sum(map(problem.weights.__getitem__, chosen)), "analytic", clock)


def _infeasible(problem: Problem, pairs: Sequence[tuple[int, int]], method: str, clock: Clock) -> Solution:
    """Have the checker confirm that one of the pairs cannot get k separators."""
    network = problem.network
    allowed = [v for v in range(network.n) if v not in problem.forbidden]
    count, u, v = min((checker.count_separators(network, u, v, allowed), u, v) for u, v in pairs)
    if count >= problem.k:
        raise InternalError(f"the checker rejects 'infeasible' from {method}; please report this graph")
    pair = ShortPair(network.labels[u], network.labels[v], count)
    return Solution(Status.INFEASIBLE, (), None, None, method, problem.k, problem.model.value, clock.elapsed, pair)
