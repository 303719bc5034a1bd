"""One solve in progress: its best set, its proven bound, and the rows that are known so far."""

from collections.abc import Callable

import numpy as np

from kmetric_ilp.engines.branch_and_bound.node_pool import Cluster
from kmetric_ilp.errors import InternalError
from kmetric_ilp.model.automorphisms import automorphisms_keeping
from kmetric_ilp.model.cover import Rows, Weight, weight_of
from kmetric_ilp.model.presolve import Reduced, drop_implied, propagate
from kmetric_ilp.model.row_pool import RowPool
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.tactics.interface import SharedState
from kmetric_ilp.tactics.statistics import Statistics

_FIRST_EFFORT_PER_VERTEX = 2e-5
_MOST_LANES = 2
"""Further threads go to CP-SAT and to the search, which both use many."""


class Bounds:
    """The incumbent, which is the best landmark set so far, and the proven lower bound.

    The caller makes this object, so that both are kept when a solve is cut short.
    """

    def __init__(self, weights: Array, lower: Weight = 0, below: Weight | None = None) -> None:
        """No landmark set is lighter than `lower`, and only those lighter than `below` are wanted."""
        self.weights = weights
        self.lower = lower
        self.upper = int(weights.sum()) + 1 if below is None else below
        """The incumbent's weight, once there is one."""
        self.incumbent: VertexSet | None = None
        self.statistics = Statistics()
        self.on_bounds: Callable[[Weight, Weight], object] = lambda upper, lower: None
        self.on_phase: Callable[[str], object] = lambda phase: None

    @property
    def closed(self) -> bool:
        """Whether the bounds have met: the incumbent is optimal, or no set is as light as was wanted."""
        return self.lower >= self.upper

    def offer(self, landmarks: VertexSet) -> None:
        """Make a landmark set the incumbent, if it is lighter."""
        weight = weight_of(landmarks, self.weights)
        if weight < self.upper:
            self.incumbent = landmarks.copy()
            self.upper = weight
            self.statistics.note_set()
            self._report()

    def prove(self, bound: Weight) -> None:
        """Record that no landmark set is lighter than this."""
        if bound > self.lower:
            self.lower = bound
            self._report()

    def _report(self) -> None:
        if self.incumbent is None:
            return
        if self.lower > self.upper:
            raise InternalError("a proven bound exceeds the weight of a landmark set")
        self.on_bounds(self.upper, self.lower)


class RowRelaxation:
    """The rows known so far, with this problem's taken and banned vertices substituted.

    They are some of the integer program's constraints, so their optimum is a lower bound. The pool holds the rows as
    they were found, for any weights. This class reads new ones from it, and keeps a presolved copy.
    """

    def __init__(self, pool: RowPool, taken: VertexSet, banned: VertexSet, clock: Clock, extra: Rows | None) -> None:
        """`extra` rows are conditions beyond being a landmark set. Enumeration uses one to ask for another set."""
        self.pool = pool
        self.banned = banned
        self.clock = clock
        self.extra = extra
        self._reduced = Reduced(taken, Rows.of([]))
        self._unread_extra = [] if extra is None else [extra]
        self._pool_parts_read = 0
        self._steps = 0

    @property
    def steps(self) -> int:
        """The work done on rows and pairs so far."""
        return self._steps + self.pool.separation.steps

    @property
    def complete(self) -> bool:
        """Whether every set that holds the taken vertices and satisfies the known rows is a landmark set.

        This can turn true during a solve, as rows force more vertices to be taken.
        """
        base = self.pool.complete_beyond
        return base is not None and not (base & ~self._reduced.taken).any()

    def charge(self, rows: Rows) -> None:
        """Count the work of one pass of presolve or of the greedy algorithm over these rows."""
        self._steps += work.STEPS_PER_CALL_ON_ROWS + work.STEPS_PER_PRESOLVED_ENTRY * rows.entries + len(self.banned)

    def current(self) -> Reduced:
        """Return the taken vertices, and the known rows that they leave open. Some optimum obeys both."""
        unread = self._unread_extra + self.pool.parts[self._pool_parts_read :]
        fresh = [rows for rows in unread if rows.height]
        if fresh:
            joined = Rows.joined([self._reduced.rows, *fresh])
            propagated = propagate(joined, self._reduced.taken, self.banned, self.clock)
            self.charge(propagated.rows)
            self._reduced = Reduced(propagated.taken, drop_implied(propagated.rows, len(self.banned), self.clock))
            self._unread_extra = []
            self._pool_parts_read = len(self.pool.parts)
        return self._reduced

    def violated(self, chosen: VertexSet) -> Rows:
        """Return some rows that a set breaks, and know them from now on.

        There are none exactly if the set is a landmark set and obeys the extra rows. It must hold no banned vertex.
        """
        self._steps += work.STEPS_PER_CALL_ON_ROWS
        if self.complete:
            reduced = self.current()
            # The presolved rows assume the taken vertices. A set from before the last of those were taken may lack one.
            if not (reduced.taken & ~chosen).any():
                return _broken_by(chosen, reduced.rows)
        of_pairs = self.pool.violated(chosen, self.clock)
        if self.extra is None:
            return of_pairs
        return Rows.joined([_broken_by(chosen, self.extra), of_pairs])


def _broken_by(chosen: VertexSet, rows: Rows) -> Rows:
    return rows.take(np.flatnonzero(rows.broken(chosen)))


class SolveState(SharedState[Bounds]):
    """What all tactics of one solve share."""

    def __init__(
        self, relaxation: RowRelaxation, bounds: Bounds, clock: Clock, threads: int, cluster: Cluster | None = None
    ) -> None:
        super().__init__(bounds, clock, threads, _MOST_LANES, lambda: relaxation.steps)
        self.first_effort += _FIRST_EFFORT_PER_VERTEX * len(bounds.weights)
        self.relaxation = relaxation
        self.cluster = cluster
        """Other machines that the search on all pairs may use."""
        self._symmetries_by_taken: dict[bytes, Array | None] = {}

    def symmetries(self, taken: VertexSet) -> Array | None:
        """Return permutations of the vertices that map solutions to equally heavy ones, and `taken` to itself.

        They are automorphisms of the graph that keep the weights, the banned vertices and the extra row. None means
        that only the identity is known.
        """
        relaxation = self.relaxation
        marked = [taken, relaxation.banned]
        if relaxation.extra is not None:
            if relaxation.extra.height > 1:
                return None
            marked.append(vertex_set(len(taken), relaxation.extra.members.items))
        key = taken.tobytes()
        if key not in self._symmetries_by_taken:
            network = relaxation.pool.network
            self._symmetries_by_taken[key] = automorphisms_keeping(network, self.bounds.weights, marked, self.clock)
        return self._symmetries_by_taken[key]
