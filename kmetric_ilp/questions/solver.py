"""The public ways to find a lightest landmark set: `solve` for one question, and `Solver` for many about one graph."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

from kmetric_ilp.notebook import SolvedGraph, keep_graph
from kmetric_ilp.problem import Problem, Weights
from kmetric_ilp.problem.graphs import Graph
from kmetric_ilp.problem.network_building import DistanceOptions
from kmetric_ilp.questions.pipeline import Callbacks, Progress, solve_problem
from kmetric_ilp.questions.preparation import PreparedGraph, prepare_graph
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.runtime.files import FilePath
from kmetric_ilp.solution import Solution


def solve(
    G: Graph,
    k: int = 1,
    model: str = "AP",
    weight: Weights = None,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    forbid_unweighted: bool = False,
    edge_length: str | None = None,
    distances: Any = None,
    tolerance: Any = None,
    variant: str = "metric",
    max_distance: Any = None,
    targets: Iterable[Hashable] | None = None,
    directed: bool = False,
    within: Any = None,
    attainable: bool = False,
    threads: int | None = None,
    executor: Any = None,
    progress: Progress | None = None,
    on_phase: Callable[[str], object] | None = None,
    certificate: FilePath | None = None,
) -> Solution:
    """Find a landmark set of least weight, and prove that none is lighter.

    Vertex t separates u and v when d(t, u) != d(t, v). A landmark set has k members that separate each pair of
    vertices (model AP), or each pair of vertices outside the set (model NL). In AP it is also called a k-resolving set.
    With k = 1 and unit weights, a lightest one is a metric basis, and its size is the metric dimension.

    Weights and lengths are exact. A float means its shortest decimal spelling, so 0.1 + 0.2 equals 0.3 along a path.

    Args:
        G: A graph of networkx, Sage or igraph, an adjacency matrix of NumPy, SciPy or pandas, or a table from
            `observations`. It is left unchanged.
        k: How many separators each pair needs.
        model: Which pairs need them: "AP" for all pairs, or "NL" for the pairs of non-landmarks.
        weight: The name of a vertex attribute, or a mapping from vertices to non-negative numbers. A sequence will do
            if the vertices are 0 to n-1. By default every vertex weighs 1.
        method: "auto" uses the paper's algorithms where they apply, and "generic" otherwise. The others are
            "analytic", "cpsat", "cuts", "pulp", "pulp:NAME", "search" and "textbook".
        time_limit: In seconds; none by default. When it passes, or at Ctrl-C, the best set so far is returned.
        require: Vertices that must be landmarks. Their weight counts.
        forbid: Vertices that must not be landmarks. They need no weight.
        forbid_unweighted: Whether the vertices that have no weight are forbidden too.
        edge_length: The name of an edge attribute with lengths of 0 or more. By default distances count edges.
        distances: A symmetric matrix to use in place of the edges: an array in the order of G's vertices, a
            DataFrame, or a mapping of mappings in which a missing pair is infinitely far.
        tolerance: A landmark separates a pair only if its two distances differ by more than this. The cells of a
            table are then numbers, and 0 compares them exactly. The strong and doubly variants take none.
        variant: Which pairs to tell apart, and how: "metric", "edge", "mixed", "local", "strong" or "doubly".
        max_distance: Each distance, infinite ones too, is replaced by the lesser of it and this.
        targets: Only these vertices need telling apart; by default all do. Landmarks may still be anywhere.
        directed: Keep the graph's directions. Landmark t then sees v at the length of a shortest path from v to t.
        within: A pair at this distance or less need not be told apart. With directions, both distances count.
        attainable: A pair with fewer than k separators among the vertices that are not forbidden needs only those.
        threads: How many threads to use; all cores by default. One thread and no time limit is reproducible.
        executor: A Dask client or a `concurrent.futures.Executor` to share the search with.
        progress: Called with the best weight and the proven lower bound whenever either improves.
        on_phase: Called with the name of each phase as it starts.
        certificate: A file for a proof that `check_certificate` reads. Solving then gets half of the time limit.

    Returns:
        The status, the set, its weight and a proven lower bound. An independent checker has confirmed the set.

    Raises:
        InputError: For a bad argument, a combination that has no meaning, or a graph past the limits of size.
        InternalError: If the checker rejects a result. That is a bug in kmetric.
        OSError: If the certificate cannot be written. If the disk or the memory runs out, the error's attribute
            `solution` has the best answer until then.

    Example:
        >>> import networkx as nx
        >>> solution = solve(nx.path_graph("abcde"), k=3, model="NL", weight=dict(a=9, b=1, c="1/2", d=9, e=1))
        >>> print(solution.status, solution.landmarks, solution.weight)
        optimal ('b', 'c', 'e') 5/2

    References:
        R. Adar and L. Epstein, Models for the k-metric dimension, arXiv:1410.4209.
    """
    # The clock starts first, since preparing a large graph counts towards the time limit.
    clock = Clock(time_limit)
    options = DistanceOptions(
        edge_length=edge_length,
        distances=distances,
        tolerance=tolerance,
        variant=variant,
        max_distance=max_distance,
        targets=targets,
        directed=directed,
        within=within,
        attainable=attainable,
    )
    prepared = prepare_graph(G, options, threads, executor)
    problem = prepared.problem(k, model, weight, require, forbid, forbid_unweighted=forbid_unweighted)
    callbacks = Callbacks(progress, on_phase)
    return _solve_and_certify(prepared, problem, method, clock, callbacks, certificate)


class Solver:
    """Answers many questions about one graph, and keeps its distances and covering rows from one to the next.

    The arguments here fix the distances. Those of `Solver.solve` may change from call to call. Do not change the
    graph's vertices or edges while the solver is in use.

    Args:
        G: A graph of networkx, Sage or igraph, an adjacency matrix of NumPy, SciPy or pandas, or a table from
            `observations`. It is left unchanged.
        edge_length: The name of an edge attribute with lengths of 0 or more. By default distances count edges.
        distances: A symmetric matrix to use in place of the edges: an array in the order of G's vertices, a
            DataFrame, or a mapping of mappings in which a missing pair is infinitely far.
        tolerance: A landmark separates a pair only if its two distances differ by more than this. The cells of a
            table are then numbers, and 0 compares them exactly. The strong and doubly variants take none.
        variant: Which pairs to tell apart, and how: "metric", "edge", "mixed", "local", "strong" or "doubly".
        max_distance: Each distance, infinite ones too, is replaced by the lesser of it and this.
        targets: Only these vertices need telling apart; by default all do. Landmarks may still be anywhere.
        directed: Keep the graph's directions. Landmark t then sees v at the length of a shortest path from v to t.
        within: A pair at this distance or less need not be told apart. With directions, both distances count.
        attainable: A pair with fewer than k separators among the vertices that are not forbidden needs only those.
        threads: How many threads to use; all cores by default. One thread and no time limit is reproducible.
        executor: A Dask client or a `concurrent.futures.Executor` to share the search with.

    Raises:
        InputError: For a bad argument, a combination that has no meaning, or a graph past the limits of size.

    Example:
        >>> import networkx as nx
        >>> solver = Solver(nx.cycle_graph(20))
        >>> [solver.solve(k).size for k in (1, 2, 3)]
        [2, 3, 4]
    """

    def __init__(
        self,
        G: Graph,
        *,
        edge_length: str | None = None,
        distances: Any = None,
        tolerance: Any = None,
        variant: str = "metric",
        max_distance: Any = None,
        targets: Iterable[Hashable] | None = None,
        directed: bool = False,
        within: Any = None,
        attainable: bool = False,
        threads: int | None = None,
        executor: Any = None,
    ) -> None:
        options = DistanceOptions(
            edge_length=edge_length,
            distances=distances,
            tolerance=tolerance,
            variant=variant,
            max_distance=max_distance,
            targets=targets,
            directed=directed,
            within=within,
            attainable=attainable,
        )
        self._prepared = prepare_graph(G, options, threads, executor)

    def solve(
        self,
        k: int = 1,
        model: str = "AP",
        weight: Weights = None,
        method: str = "auto",
        time_limit: float | None = None,
        *,
        require: Iterable[Hashable] = (),
        forbid: Iterable[Hashable] = (),
        forbid_unweighted: bool = False,
        progress: Progress | None = None,
        on_phase: Callable[[str], object] | None = None,
        certificate: FilePath | None = None,
        attainable: bool | None = None,
    ) -> Solution:
        """Find a landmark set of least weight in this solver's graph, as the function `solve` does.

        Args:
            k: How many separators each pair needs.
            model: Which pairs need them: "AP" for all pairs, or "NL" for the pairs of non-landmarks.
            weight: The name of a vertex attribute, or a mapping from vertices to non-negative numbers. A sequence will
                do if the vertices are 0 to n-1. By default every vertex weighs 1.
            method: "auto" uses the paper's algorithms where they apply, and "generic" otherwise. The others are
                "analytic", "cpsat", "cuts", "pulp", "pulp:NAME", "search" and "textbook".
            time_limit: In seconds; none by default. When it passes, or at Ctrl-C, the best set so far is returned.
            require: Vertices that must be landmarks. Their weight counts.
            forbid: Vertices that must not be landmarks. They need no weight.
            forbid_unweighted: Whether the vertices that have no weight are forbidden too.
            progress: Called with the best weight and the proven lower bound whenever either improves.
            on_phase: Called with the name of each phase as it starts.
            certificate: A file for a proof that `check_certificate` reads. Solving then gets half of the time limit.
            attainable: As for the solver, whose choice is the default.

        Returns:
            The status, the set, its weight and a proven lower bound. An independent checker has confirmed the set.

        Raises:
            InputError: For a bad argument, a combination that has no meaning, or a graph past the limits of size.
            InternalError: If the checker rejects a result. That is a bug in kmetric.
            OSError: If the certificate cannot be written.

        Example:
            >>> import networkx as nx
            >>> solver = Solver(nx.path_graph("abcd"))
            >>> solver.solve(forbid=["a"]).landmarks, solver.solve(forbid=["a", "d"]).landmarks
            (('d',), ('b', 'c'))
        """
        clock = Clock(time_limit)
        problem = self._prepared.problem(
            k, model, weight, require, forbid, attainable, forbid_unweighted=forbid_unweighted
        )
        callbacks = Callbacks(progress, on_phase)
        return _solve_and_certify(self._prepared, problem, method, clock, callbacks, certificate)


def _solve_and_certify(
    prepared: PreparedGraph,
    problem: Problem,
    method: str,
    clock: Clock,
    callbacks: Callbacks,
    certificate: FilePath | None,
) -> Solution:
    """Solve, and write a certificate if one is asked for. Only then is the prover imported, which takes time."""
    if certificate is None:
        solution = solve_problem(prepared.generic_solver, problem, method, clock, callbacks)
    else:
        from kmetric_ilp.questions.certified import certified_answer

        solution = certified_answer(prepared.generic_solver, problem, method, clock, callbacks, certificate)
    network = problem.network
    if network.observations is None:
        keep_graph(solution, SolvedGraph(prepared.graph, network.labels, network.neighbours, network.directed))
    return solution
