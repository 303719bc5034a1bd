"""The profile of a graph: the least weight of a landmark set for k = 1, 2, ..., in both models.

The problems are solved in order, on one generic solver, and each starts from the bounds of those before it. That is
valid because a landmark set for k is also one for k - 1, and a landmark set in AP is also one in NL.

AP has a largest k, which is the least number of separators that any pair has. NL has none, since a set that leaves out
at most one vertex has no pair of non-landmarks. Such sets are called *trivial* here, and a vertex that is left out is a
*hole*. NL is followed up to the first k that has only trivial sets, since no larger k changes anything.

With `attainable` every k has a landmark set. Both models are then followed up to the most separators that any pair has,
since from there on every pair needs all of its own.
"""

from __future__ import annotations

from collections.abc import Generator, Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import combinations, islice
from typing import Any, NamedTuple

import numpy as np

from kmetric_ilp.engines import check_method
from kmetric_ilp.notebook import Record
from kmetric_ilp.problem import Model, Problem, Weights, parse_count
from kmetric_ilp.problem.graphs import Graph
from kmetric_ilp.problem.network_building import DistanceOptions
from kmetric_ilp.questions.listings import Listing, table_number
from kmetric_ilp.questions.pipeline import solve_problem
from kmetric_ilp.questions.preparation import prepare_graph
from kmetric_ilp.runtime.arrays import Array, vertex_set
from kmetric_ilp.runtime.clock import Clock, OutOfTime, parse_seconds
from kmetric_ilp.separation import DistanceTable
from kmetric_ilp.solution import ShortPair, Solution, Status
from kmetric_ilp.tactics.generic_solver import GenericSolver

_PAIRS_AT_A_TIME = 1000


def profile(
    G: Graph,
    weight: Weights = None,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    max_k: int | None = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    forbid_unweighted: bool = False,
    edge_length: str | None = None,
    distances: Any = None,
    tolerance: Any = None,
    within: Any = None,
    attainable: bool = False,
    variant: str = "metric",
    max_distance: Any = None,
    targets: Iterable[Hashable] | None = None,
    directed: bool = False,
    threads: int | None = None,
) -> Profile:
    """Solve for k = 1, 2, ... in both models.

    AP runs to the largest k that it allows. NL runs as far, and on to the first k at which every landmark set leaves
    out at most one vertex. The variants about edges have only AP, and doubly has only k = 1. With `attainable`, both
    models run until every pair needs all its separators.

    Args:
        G: A graph of networkx, Sage or igraph, an adjacency matrix of NumPy, SciPy or pandas, or a table from
            `observations`. It is left unchanged.
        weight: The name of a vertex attribute, or a mapping from vertices to non-negative numbers. A sequence will do
            if the vertices are 0 to n-1. By default every vertex weighs 1.
        method: "auto" uses the paper's algorithms where they apply, and "generic" otherwise. The others are
            "analytic", "cpsat", "cuts", "pulp", "pulp:NAME", "search" and "textbook".
        time_limit: In seconds, for each k and model; none by default. Ctrl-C ends the whole profile.
        max_k: Stop after this k. On a large graph NL would otherwise run to nearly the number of vertices.
        require: Vertices that must be landmarks. Their weight counts.
        forbid: Vertices that must not be landmarks. They need no weight.
        forbid_unweighted: Whether the vertices that have no weight are forbidden too.
        edge_length: The name of an edge attribute with the lengths. By default distances count edges.
        distances: A symmetric matrix to use in place of the edges: an array in the order of G's vertices, a
            DataFrame, or a mapping of mappings in which a missing pair is infinitely far.
        tolerance: A landmark separates a pair only if its two values differ by more than this.
        within: A pair that is at most this far apart need not be told apart.
        attainable: A pair with fewer than k separators among the allowed vertices needs only all that it has.
        variant: Which pairs to tell apart, and how: "metric", "edge", "mixed", "local", "strong" or "doubly".
        max_distance: Each distance, infinite ones too, is replaced by the lesser of it and this.
        targets: Only these vertices need telling apart; by default all do. Landmarks may still be anywhere.
        directed: Keep the graph's directions. Landmark t then sees v at the length of a shortest path from v to t.
        threads: How many threads to use; all cores by default. One thread and no time limit is reproducible.

    Returns:
        An iterator that solves as it goes. It gives the solutions in the order of k, and AP before NL. Those of AP name
        the pair that limits k, in `limiting_pair`, unless time ran out before it was found. A notebook shows
        the iterator as a table, and its `to_frame()` gives a DataFrame.

    Raises:
        InputError: For a bad argument, a combination that has no meaning, or a graph past the limits of size.
        InternalError: If the checker rejects a result. That is a bug in kmetric.

    Example:
        >>> import networkx as nx
        >>> [(s.k, s.model, s.size) for s in profile(nx.cycle_graph(4))]
        [(1, 'AP', 2), (1, 'NL', 2), (2, 'AP', 4), (2, 'NL', 2), (3, 'NL', 3)]
    """
    check_method(method)
    parse_seconds(time_limit)
    options = DistanceOptions(
        edge_length=edge_length,
        distances=distances,
        tolerance=tolerance,
        within=within,
        attainable=attainable,
        variant=variant,
        max_distance=max_distance,
        targets=targets,
        directed=directed,
    )
    prepared = prepare_graph(G, options, threads)
    problem = prepared.problem(1, Model.AP, weight, require, forbid, forbid_unweighted=forbid_unweighted)
    last_k = max(1, problem.network.n) if max_k is None else parse_count(max_k, "max_k")
    # A separate generator does the solving, so that a bad argument is refused at the call and not at the first result.
    return Profile(_solve_each_k(prepared.generic_solver, problem, method, time_limit, last_k))


class Profile(Listing):
    """The iterator of solutions that `profile` returns.

    A notebook shows it as a table, and `to_frame()` gives a DataFrame. Neither uses the iterator up.

    Example:
        >>> import networkx as nx
        >>> solutions = profile(nx.cycle_graph(4))
        >>> solutions.to_frame()["weight"].tolist(), next(solutions).k
        ([2, 2, 4, 2, 3], 1)
    """

    _COLUMNS = ("k", "model", "status", "size", "weight", "lower_bound", "landmarks")

    def __init__(self, solutions: Generator[Solution, None, None]) -> None:
        super().__init__(solutions)
        self._generator = solutions
        self._found: list[Solution] = []

    def close(self) -> None:
        """Solve no further, as a generator's `close` does."""
        self._generator.close()
        self._not_yet_given.clear()

    def _remember(self, solution: Solution) -> None:
        self._found.append(solution)

    def _record(self, place: int) -> Record:
        solution = self._found[place]
        return {
            "k": solution.k,
            "model": solution.model,
            "status": solution.status.value,
            "size": solution.size,
            "weight": table_number(solution.weight),
            "lower_bound": table_number(solution.lower_bound),
            "landmarks": solution.landmarks,
        }


def _solve_each_k(
    generic_solver: GenericSolver, problem: Problem, method: str, time_limit: float | None, last_k: int
) -> Generator[Solution, None, None]:
    """Finding out where the profile ends has the same time limit as a solve. If that is too short, it goes on."""
    network = problem.network
    proven = {Model.AP: 0, Model.NL: 0}

    def solve(k: int, model: Model) -> Solution:
        lower = max(proven[model], proven[Model.NL])
        question = replace(problem, k=k, model=model)
        solution = solve_problem(generic_solver, question, method, Clock(time_limit), lower=lower)
        proven[model] = int((solution.lower_bound or 0) / problem.unit)
        return solution

    if network.variant.anchored:
        yield solve(1, Model.AP)
        return
    last_ap_k, limiting_pair = _end_of_ap(generic_solver, problem, method, Clock(time_limit))
    for k in range(1, last_k + 1):
        if k <= last_ap_k:
            latest = solve(k, Model.AP)
            yield replace(latest, limiting_pair=limiting_pair or latest.limiting_pair)
            if latest.interrupted:
                return
            if latest.status is Status.INFEASIBLE:
                last_ap_k = k
        if network.variant.has_nl_model:
            latest = solve(k, Model.NL)
            yield latest
            if latest.interrupted or latest.status is Status.INFEASIBLE:
                return
        elif k == last_ap_k:
            return
        may_be_last = network.attainable or last_ap_k <= k
        if may_be_last and k < last_k and _larger_k_asks_no_more(generic_solver, problem, latest, Clock(time_limit)):
            return


class _EndOfAP(NamedTuple):
    last_k: int
    """AP is solved up to here, or until it proves infeasible. That includes k = 1 in any case."""
    limiting_pair: ShortPair | None = None
    """A pair with the fewest separators, if one is known."""


def _end_of_ap(generic_solver: GenericSolver, problem: Problem, method: str, clock: Clock) -> _EndOfAP:
    """No pair has n + 1 separators. So AP is infeasible for that k, and the answer names a pair with the fewest."""
    too_many = problem.network.n + 1
    if problem.network.attainable:
        return _EndOfAP(too_many)
    solution = solve_problem(generic_solver, replace(problem, k=too_many), method, clock)
    if solution.interrupted:
        raise KeyboardInterrupt
    if solution.limiting_pair is not None:
        return _EndOfAP(max(1, solution.limiting_pair.separators), solution.limiting_pair)
    has_no_pair = solution.weight is not None
    return _EndOfAP(1 if has_no_pair else too_many)


def _larger_k_asks_no_more(generic_solver: GenericSolver, problem: Problem, latest: Solution, clock: Clock) -> bool:
    """Tell whether it is proven in time that the k of the latest solution has the same landmark sets as all larger."""
    try:
        if problem.network.attainable:
            return _every_pair_needs_all(generic_solver, problem, latest.k, clock)
        return _only_trivial_sets(generic_solver, problem, latest, clock)
    except OutOfTime:
        return False


def _every_pair_needs_all(generic_solver: GenericSolver, problem: Problem, k: int, clock: Clock) -> bool:
    """Tell whether no pair would need more than k separators if k were raised."""
    table = generic_solver.separation(clock)
    assert isinstance(table, DistanceTable)
    return not any((table.demands(u, v, k + 1, clock) > k).any() for u, v in _pairs(problem, left_out=frozenset()))


def _only_trivial_sets(generic_solver: GenericSolver, problem: Problem, in_nl: Solution, clock: Clock) -> bool:
    """Tell whether, for the k of this NL solution, no pair can be two holes, since none has k other separators."""
    network = problem.network
    if in_nl.k > network.n - 2:
        return True
    has_two_holes = in_nl.size is not None and in_nl.size <= network.n - 2
    all_pairs_count = not network.variant.only_adjacent and network.chosen_targets is None and network.within is None
    if has_two_holes and all_pairs_count:
        return False

    separation = generic_solver.separation(clock)
    allowed = ~vertex_set(network.n, problem.forbidden)
    for u, v in _pairs(problem, left_out=problem.required):
        separators = separation.separators(u, v, clock)
        pair = separators.owners
        is_other = (separators.items != u[pair]) & (separators.items != v[pair])
        can_be_holes = separators.keep(is_other).count_in(allowed) >= in_nl.k
        if isinstance(separation, DistanceTable):
            can_be_holes &= ~separation.is_exempt(u, v)
        if can_be_holes.any():
            return False
    return True


def _pairs(problem: Problem, left_out: frozenset[int]) -> Iterator[tuple[Array, Array]]:
    """Yield in batches (u, v) the variant's pairs that hold none of some vertices."""
    network = problem.network
    pairs: Iterator[tuple[int, int]]
    if network.variant.only_adjacent:
        pairs = ((u, v) for u, v in network.edges.tolist() if left_out.isdisjoint((u, v)))
    else:
        pairs = combinations([v for v in network.asked.tolist() if v not in left_out], 2)
    while batch := list(islice(pairs, _PAIRS_AT_A_TIME)):
        u, v = np.array(batch).T
        yield u, v
