"""One solve in progress: its rows so far, its best set and its proven bound."""

from collections.abc import Callable, Sequence
from copy import copy

from kmetric_ilp.clock import Clock
from kmetric_ilp.errors import InternalError
from kmetric_ilp.model.bits import weight_of
from kmetric_ilp.model.cover import Row
from kmetric_ilp.model.pairs import TABLED_VERTICES
from kmetric_ilp.model.pool import RowPool, smallest_rows
from kmetric_ilp.model.presolve import Reduced, drop_implied, propagate


class Bounds:
    """The best landmark set and the proven bound. It outlives a solve that is cut short."""

    def __init__(self, weights: list[int], lower: int = 0, below: int | None = None) -> None:
        """Only sets lighter than `below` are wanted, and none is lighter than `lower`."""
        self.weights, self.lower = weights, lower
        self.upper = sum(weights) + 1 if below is None else below
        self.best: int | None = None
        self.watch: Callable[[int, int], object] | None = None

    @property
    def closed(self) -> bool:
        return self.lower >= self.upper

    def offer(self, landmarks: int) -> None:
        if (weight := weight_of(landmarks, self.weights)) < self.upper:
            self.best, self.upper = landmarks, weight
            self._changed()

    def prove(self, bound: int) -> None:
        if bound > self.lower:
            self.lower = bound
            self._changed()

    def _changed(self) -> None:
        if self.best is not None and self.lower > self.upper:
            raise InternalError("a proven bound exceeds the weight of a landmark set")
        if self.best is not None and self.watch:
            self.watch(self.upper, self.lower)


class Relaxation:
    """The pool's rows, and any others, with this problem's decided vertices substituted."""

    def __init__(self, pool: RowPool, taken: int, banned: int, clock: Clock, extra: Sequence[Row] = ()) -> None:
        """`extra` rows are further conditions on the set, beyond being a landmark set."""
        self.pool, self.banned, self.clock, self._extra = pool, banned, clock, extra
        self._reduced = Reduced(taken, [])
        self._waiting = list(extra)
        self._read = 0

    def completed(self, most: int) -> "Relaxation":
        """Return a copy that also has every pair's row, or the `most` smallest, if the graph is small."""
        pool = self.pool
        other = copy(self)
        other._waiting = list(self._waiting)
        if pool.separation.n <= TABLED_VERTICES:
            other._waiting += smallest_rows(pool.separation, pool.k, pool.model, most)
        return other

    def current(self) -> Reduced:
        """Return the rows so far. Every landmark set that keeps the decisions satisfies them."""
        if fresh := self._waiting + self.pool.rows[self._read :]:
            taken, rows = propagate(self._reduced.rows + fresh, self._reduced.taken, self.banned)
            if taken != self._reduced.taken or rows != self._reduced.rows:
                self._reduced = Reduced(taken, drop_implied(rows, self.pool.separation.n, self.clock))
            self._waiting, self._read = [], len(self.pool.rows)
        return self._reduced

    def violated(self, chosen: int) -> list[Row]:
        """Return rows that a set breaks, which the relaxation has from now on; none for a landmark set."""
        return [row for row in self._extra if not row.holds(chosen)] + self.pool.violated(chosen, self.clock)
