"""The public way to solve: one question, or many about one graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from kmetric_ilp.clock import Clock
from kmetric_ilp.pipeline import Progress, answer, open_session
from kmetric_ilp.problem import Weight, pose
from kmetric_ilp.solution import Solution

if TYPE_CHECKING:
    import networkx as nx


def solve(
    G: nx.Graph,
    k: int = 1,
    model: str = "AP",
    weight: Weight = None,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    edge_length: str | None = None,
    distances: Any = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Find a lightest set of vertices, k of which separate every pair (AP) or pair of non-landmarks (NL).

    `weight` is a node attribute's name or a mapping. `require` and `forbid` are vertices that must and
    must not be landmarks. Distances count edges, unless `edge_length` names an edge attribute or
    `distances` gives a matrix. `progress` is called with the best weight and the bound as they improve.
    A time limit in seconds, or Ctrl-C, gives the best set so far and a proven bound.

    >>> import networkx as nx
    >>> solution = solve(nx.path_graph("abcde"), 3, "NL", dict(a=9, b=1, c="1/2", d=9, e=1))
    >>> solution.landmarks, solution.weight
    (('b', 'c', 'e'), Fraction(5, 2))
    """
    clock = Clock(time_limit)
    session = open_session(G, edge_length, distances, threads)
    problem = pose(G, session.network, k, model, weight, require, forbid)
    return answer(session, problem, method, clock, progress)


class Solver:
    """Answers many questions about one graph, and keeps its distances and rows from one to the next.

    >>> import networkx as nx
    >>> solver = Solver(nx.cycle_graph(20))
    >>> [solver.solve(k).size for k in (1, 2, 3)]
    [2, 3, 4]
    """

    def __init__(
        self,
        G: nx.Graph,
        *,
        edge_length: str | None = None,
        distances: Any = None,
        threads: int | None = None,
    ) -> None:
        self._graph = G
        self._session = open_session(G, edge_length, distances, threads)

    def solve(
        self,
        k: int = 1,
        model: str = "AP",
        weight: Weight = None,
        method: str = "auto",
        time_limit: float | None = None,
        *,
        require: Iterable[Hashable] = (),
        forbid: Iterable[Hashable] = (),
        progress: Progress | None = None,
    ) -> Solution:
        """Solve as `kmetric_ilp.solve` does."""
        clock = Clock(time_limit)
        problem = pose(self._graph, self._session.network, k, model, weight, require, forbid)
        return answer(self._session, problem, method, clock, progress)
