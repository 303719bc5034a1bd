"""List all optimal landmark sets, or all inclusion-minimal ones.

The optimal sets are listed by binary partition. A *part* is the family of optimal sets that hold certain vertices and
avoid certain others, and its *witness* is one of them that has been listed. One solve asks for another set of the part.
If there is one, some vertex is in it and not in the witness. Requiring that vertex and forbidding it splits the part in
two, each with its own witness. So every set is listed once, at the cost of about two solves.

The minimal sets are the minimal solutions of the covering rows of all pairs, which `model.minimal` lists.

The doubly resolving sets are shared out among several covering problems by `anchor_branching.py`, and each of those is
listed in the same two ways.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from kmetric_ilp import checker
from kmetric_ilp.model.cover import Row, Rows, Weight, weight_of
from kmetric_ilp.model.minimal import minimal_solutions
from kmetric_ilp.model.presolve import drop_implied, propagate
from kmetric_ilp.model.row_pool import check_complete_size
from kmetric_ilp.notebook import Record
from kmetric_ilp.problem import Problem, Weights, parse_count
from kmetric_ilp.problem.graphs import Graph
from kmetric_ilp.problem.network_building import DistanceOptions
from kmetric_ilp.questions.anchor_branching import AnchorBranching, CoveringPart
from kmetric_ilp.questions.listings import Listing, table_number
from kmetric_ilp.questions.pipeline import confirm_set, solve_problem
from kmetric_ilp.questions.preparation import prepare_graph
from kmetric_ilp.runtime.arrays import VertexSet, exact_array, vertex_set
from kmetric_ilp.runtime.clock import Clock, OutOfTime
from kmetric_ilp.solution import Solution, Status
from kmetric_ilp.tactics.generic_solver import GenericSolver
from kmetric_ilp.tactics.state import Bounds


def enumerate_sets(
    G: Graph,
    k: int = 1,
    model: str = "AP",
    weight: Weights = None,
    *,
    minimal: bool = False,
    limit: int | None = None,
    time_limit: float | None = None,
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
) -> Enumeration:
    """List every landmark set of least weight, or every landmark set with no vertex to spare.

    Args:
        G: A graph of networkx, Sage or igraph, an adjacency matrix of NumPy, SciPy or pandas, or a table from
            `observations`. It is left unchanged.
        k: How many separators each pair needs.
        model: Which pairs need them: "AP" for all pairs, or "NL" for the pairs of non-landmarks.
        weight: The name of a vertex attribute, or a mapping from vertices to non-negative numbers. A sequence will do
            if the vertices are 0 to n-1. By default every vertex weighs 1.
        minimal: List the inclusion-minimal sets, whatever they weigh, in place of the lightest ones.
        limit: Stop after this many sets.
        time_limit: In seconds, for the whole list, counted from this call. It and Ctrl-C cut the list short.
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
        An iterator that finds the sets as it goes, and gives each once, as a checked `Solution`. Once it is exhausted,
        its attribute `complete` says whether those were all. Its `to_frame()` gives the sets as a DataFrame.

    Raises:
        InputError: For a bad argument, a combination that has no meaning, or a graph past the limits of size.
        InternalError: If the checker rejects a result. That is a bug in kmetric.

    Example:
        >>> import networkx as nx
        >>> sets = enumerate_sets(nx.star_graph(3))
        >>> sorted(s.landmarks for s in sets)
        [(1, 2), (1, 3), (2, 3)]
        >>> sets.complete, sets.in_every, sets.in_none
        (True, (), (0,))
    """
    clock = Clock(time_limit)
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
    problem = prepared.problem(k, model, weight, require, forbid, forbid_unweighted=forbid_unweighted)
    most_sets = None if limit is None else parse_count(limit, "limit")
    return Enumeration(prepared.generic_solver, problem, minimal, most_sets, clock)


class _FoundSet(NamedTuple):
    landmarks: VertexSet
    lower_bound: Weight
    """Proven for every landmark set. The set is reported as optimal if it weighs just this."""


class _OptimalPart(NamedTuple):
    """The optimal sets that keep the required and forbidden vertices of a problem."""

    problem: Problem
    witness: VertexSet
    """The one among them that has been listed."""


class Enumeration(Listing):
    """The iterator of solutions that `enumerate_sets` returns. Its attributes describe the sets found so far.

    A notebook shows it as a table, and `to_frame()` gives a DataFrame. Neither uses the iterator up.

    Attributes:
        count: How many sets it has found.
        complete: Whether it is exhausted, and is proven to have given every set.
        timed_out: Whether the time limit cut the list short.
        unlisted: If there is no set to list, the solution that says why: the problem is infeasible, or its optimum
            was not proven in time. Otherwise None.

    Example:
        >>> import networkx as nx
        >>> sets = enumerate_sets(nx.cycle_graph(5), limit=3)
        >>> [s.size for s in sets], sets.count, sets.complete
        ([2, 2, 2], 3, False)
    """

    _COLUMNS = ("size", "weight", "landmarks")

    def __init__(
        self, generic_solver: GenericSolver, problem: Problem, minimal: bool, limit: int | None, clock: Clock
    ) -> None:
        self.count = 0
        self.complete = False
        self.timed_out = False
        self.unlisted: Solution | None = None
        self._generic_solver = generic_solver
        self._problem = problem
        self._clock = clock
        self._n = problem.network.n
        self._weights = exact_array(problem.weights)
        self._in_every_set = np.ones(self._n, bool)
        self._in_some_set = np.zeros(self._n, bool)
        self._packed_sets: list[bytes] = []
        """A list may have millions of sets, so each is remembered in one bit for each vertex."""
        self._anchors = AnchorBranching(generic_solver) if problem.network.variant.anchored else None
        super().__init__(self._confirm_each(self._minimal_sets() if minimal else self._optimal_sets(), limit))

    def _remember(self, solution: Solution) -> None:
        landmarks = vertex_set(self._n, self._problem.network.indices(solution.landmarks, "landmarks"))
        self._packed_sets.append(np.packbits(landmarks).tobytes())

    def _record(self, place: int) -> Record:
        landmarks = np.unpackbits(np.frombuffer(self._packed_sets[place], np.uint8), count=self._n).astype(bool)
        weight = table_number(weight_of(landmarks, self._weights) * self._problem.unit)
        return {"size": int(landmarks.sum()), "weight": weight, "landmarks": self._labels(landmarks)}

    def _repr_html_(self) -> str:
        """Show the first sets in a notebook, and say so if the list was cut short."""
        table = super()._repr_html_()
        if self.timed_out or self.interrupted:
            return table + "<p>The list is incomplete: its search was cut short.</p>"
        return table

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C cut the list short."""
        return self._clock.interrupted

    @property
    def in_every(self) -> tuple[Hashable, ...]:
        """The vertices that are in every set so far. There are none before the first set."""
        return self._labels(self._in_every_set & self._in_some_set)

    @property
    def in_none(self) -> tuple[Hashable, ...]:
        """The vertices that are in no set so far."""
        return self._labels(~self._in_some_set)

    def _labels(self, vertices: VertexSet) -> tuple[Hashable, ...]:
        return tuple(self._problem.network.labels[v] for v in np.flatnonzero(vertices))

    def _confirm_each(self, sets: Iterator[_FoundSet], limit: int | None) -> Iterator[Solution]:
        """Check and count the sets. At the limit one more is sought, to learn whether the list is complete."""
        try:
            for found in sets:
                if self.count == limit:
                    return
                landmarks = np.flatnonzero(found.landmarks).tolist()
                solution = confirm_set(self._problem, landmarks, found.lower_bound, "generic", self._clock)
                self.count += 1
                self._in_every_set &= found.landmarks
                self._in_some_set |= found.landmarks
                yield solution
            self.complete = True
        except OutOfTime:
            self.timed_out = not self.interrupted
        except KeyboardInterrupt:
            self._clock.interrupted = True

    def _covering_parts(self, problem: Problem) -> Iterator[CoveringPart]:
        """Share out the landmark sets of a feasible problem among feasible covering problems."""
        if self._anchors is None:
            return iter([CoveringPart(self._generic_solver, problem)])
        return self._anchors.covering_parts(problem, self._clock)

    def _minimal_sets(self) -> Iterator[_FoundSet]:
        """Yield the minimal sets. Only reductions that keep every solution are applied to the rows."""
        problem = self._problem
        clock = self._clock
        check_complete_size(problem.network)
        if (self._anchors or self._generic_solver).obstacle(problem, clock) is not None:
            self.unlisted = solve_problem(self._generic_solver, problem, "generic", clock)
            if self.unlisted.status is not Status.INFEASIBLE:
                raise OutOfTime
            return
        for part in self._covering_parts(problem):
            # A part requires its anchor, though a set may have it to spare. And other parts may have lighter sets.
            anchors = part.problem.required - problem.required
            for landmarks, forced_weight in self._minimal_sets_of(part):
                if not anchors:
                    yield _FoundSet(landmarks, forced_weight)
                elif not self._is_landmark_set(landmarks & ~vertex_set(self._n, anchors)):
                    yield _FoundSet(landmarks, problem.total_weight(problem.required))

    def _minimal_sets_of(self, part: CoveringPart) -> Iterator[_FoundSet]:
        clock = self._clock
        required = vertex_set(self._n, part.problem.required)
        forbidden = vertex_set(self._n, part.problem.forbidden)
        every_row = part.solver.every_row(part.problem, clock)
        forced, open_rows, _ = clock.wait_for(lambda: propagate(every_row, required, forbidden, clock))
        needed_rows = clock.wait_for(lambda: drop_implied(open_rows, self._n, clock))
        forced_weight = weight_of(forced, self._weights)
        for chosen in minimal_solutions(needed_rows, clock):
            yield _FoundSet(forced | vertex_set(self._n, chosen), forced_weight)

    def _optimal_sets(self) -> Iterator[_FoundSet]:
        """Yield the optimal sets.

        Adding weightless vertices keeps a set optimal. So the partition lists only the optimal sets that hold all of
        them, and each other optimal set comes from one of those by dropping some.
        """
        problem = self._problem
        first = solve_problem(self._generic_solver, problem, "auto", self._clock)
        if first.status is not Status.OPTIMAL:
            self.unlisted = first
            if first.status is Status.INFEASIBLE:
                return
            raise OutOfTime
        weightless = frozenset(v for v, weight in enumerate(problem.weights) if weight == 0) - problem.forbidden
        droppable = sorted(weightless - problem.required)
        known = problem.network.indices(first.landmarks, "landmarks") | weightless
        optimum = problem.total_weight(known)
        for solver, whole in self._covering_parts(replace(problem, required=problem.required | weightless)):
            holds_known = whole.required <= known and whole.forbidden.isdisjoint(known)
            witness = vertex_set(self._n, known) if holds_known else self._set_of_weight(solver, whole, optimum)
            if witness is None:
                continue
            for full_set in self._partition(solver, _OptimalPart(whole, witness), optimum):
                for landmarks in self._landmark_subsets(full_set, droppable):
                    yield _FoundSet(landmarks, optimum)

    def _partition(self, solver: GenericSolver, whole: _OptimalPart, optimum: Weight) -> Iterator[VertexSet]:
        """Yield every set of a part, by splitting it until each piece holds only its witness.

        All weightless vertices are decided, so no set of a part is a proper subset of another. Any other set than the
        witness therefore has a vertex outside it, and one extra covering row says so.
        """
        yield whole.witness
        parts = [whole]
        while parts:
            problem, witness = parts.pop()
            outside = np.flatnonzero(~witness & ~vertex_set(self._n, problem.forbidden)).tolist()
            other = self._set_of_weight(solver, problem, optimum, Rows.of([Row(outside, 1)])) if outside else None
            if other is not None:
                yield other
                only_in_other = int(np.flatnonzero(other & ~witness).max())
                parts.append(_OptimalPart(replace(problem, forbidden=problem.forbidden | {only_in_other}), witness))
                parts.append(_OptimalPart(replace(problem, required=problem.required | {only_in_other}), other))

    def _set_of_weight(
        self, solver: GenericSolver, problem: Problem, optimum: Weight, extra: Rows | None = None
    ) -> VertexSet | None:
        """Return an optimal set that satisfies the extra rows, or None if it is proven that there is none."""
        self._clock.check()
        bounds = Bounds(self._weights, optimum, below=optimum + 1)
        solver.minimise(problem, "generic", bounds, self._clock, extra)
        if not bounds.closed:
            raise OutOfTime
        return bounds.incumbent

    def _is_landmark_set(self, chosen: VertexSet) -> bool:
        self._clock.check()
        problem = self._problem
        short = checker.shortfalls(problem.network, np.flatnonzero(chosen).tolist(), problem.k, problem.model)
        return next(short, None) is None

    def _landmark_subsets(self, full_set: VertexSet, droppable: list[int]) -> Iterator[VertexSet]:
        """Yield a landmark set, and each landmark set that is left by dropping some of these vertices from it.

        Vertices are dropped in the order of the list, so each subset comes once. A set that fails is not followed
        further, since its subsets fail too.
        """
        stack = [(full_set, 0)]
        while stack:
            landmarks, first_position = stack.pop()
            yield landmarks
            for position in range(first_position, len(droppable)):
                smaller = landmarks.copy()
                smaller[droppable[position]] = False
                if self._is_landmark_set(smaller):
                    stack.append((smaller, position + 1))
