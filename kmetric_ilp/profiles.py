"""The dimension for every k, in both models."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Any

from kmetric_ilp.clock import Clock
from kmetric_ilp.model.bits import mask_of
from kmetric_ilp.pipeline import answer, check_method, open_session
from kmetric_ilp.problem import Model, Problem, Weight, parse_count, pose
from kmetric_ilp.solution import Solution, Status
from kmetric_ilp.strategy.session import Session

if TYPE_CHECKING:
    import networkx as nx


def profile(
    G: nx.Graph,
    weight: Weight = None,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    max_k: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    edge_length: str | None = None,
    distances: Any = None,
    threads: int | None = None,
) -> Iterator[Solution]:
    """Yield the solution for k = 1, 2, ... in AP and NL. The time limit is for each one.

    AP runs to the largest k that it allows, and its solutions name the pair that limits k. NL runs as far,
    and on to the first k that leaves only trivial sets, those with at most one hole.

    >>> import networkx as nx
    >>> [(s.k, s.model, s.size) for s in profile(nx.cycle_graph(4))]
    [(1, 'AP', 2), (1, 'NL', 2), (2, 'AP', 4), (2, 'NL', 2), (3, 'NL', 3)]
    """
    check_method(method)
    session = open_session(G, edge_length, distances, threads)
    problem = pose(G, session.network, 1, "AP", weight, require, forbid)
    last = max(1, len(G)) if max_k is None else parse_count(max_k, "max_k")
    return _solutions(session, problem, method, time_limit, last)


def _solutions(
    session: Session, problem: Problem, method: str, time_limit: float | None, last: int
) -> Iterator[Solution]:
    n = session.network.n
    # No pair has n+1 separators, so this answer names the limiting pair, given two vertices.
    beyond = answer(session, replace(problem, k=n + 1), method, Clock())
    if beyond.interrupted:
        raise KeyboardInterrupt
    ap_last = 1 if beyond.max_k is None else beyond.max_k
    lower = dict.fromkeys(Model, 0)
    for k in count(1):
        for model in Model if k <= max(1, ap_last) else [Model.NL]:
            # A landmark set for k is one for k-1, and one for AP is one for NL.
            known = max(lower[model], lower[Model.NL])
            solution = answer(session, replace(problem, k=k, model=model), method, Clock(time_limit), None, known)
            yield replace(solution, limiting_pair=beyond.limiting_pair) if model is Model.AP else solution
            if solution.interrupted or (solution.status is Status.INFEASIBLE and model is Model.NL):
                return
            lower[model] = int((solution.lower_bound or 0) / problem.unit)
        if k >= last or (k >= ap_last and _only_trivial(session, problem, k, solution)):
            return


def _only_trivial(session: Session, problem: Problem, k: int, found: Solution) -> bool:
    """Tell whether no two vertices can both be holes in NL."""
    n = session.network.n
    if found.size is not None and found.size < n - 1:
        return False
    everyone = (1 << n) - 1
    allowed, holes = everyone & ~mask_of(problem.forbidden), everyone & ~mask_of(problem.required)
    return k > n - 2 or session.separation(Clock()).widest(allowed, holes, k) < k
