"""One question of placement as the provers read it, and what is known of its answer so far."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kmetric_ilp.errors import InternalError
from kmetric_ilp.local_search.annealing_problem import BudgetedSets
from kmetric_ilp.model.cover import Weight
from kmetric_ilp.problem import Problem
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.separation import DistanceTable
from kmetric_ilp.tactics.statistics import Statistics

_COST_BITS = 24


class RoundedBudget(NamedTuple):
    """The weights and the room, divided by one number and rounded down, so that they are small.

    Every set that fits the true room fits this one. So a bound that is proven with these numbers holds for the true
    ones, but a set that is found with them has to be weighed again.
    """

    costs: Array
    """One for each vertex. Those of the vertices that are not free are 0."""
    room: int


class BudgetProblem(BudgetedSets):
    """The sets within a budget, with the table that says which pairs they separate."""

    def __init__(self, problem: Problem, budget: Weight, table: DistanceTable) -> None:
        super().__init__(problem, budget)
        self.network = problem.network
        self.table = table
        self.has_exemptions = problem.has_exemptions
        """Whether choosing one of a pair's own vertices settles it, although the pair may then lack separators."""

    @cached_property
    def rounded(self) -> RoundedBudget:
        shift = max(0, self.room.bit_length() - _COST_BITS)
        costs = np.where(self.free, self.weights >> shift, 0).astype(np.int64)
        return RoundedBudget(costs, self.room >> shift)


class ShortBounds:
    """The best set so far with its number of short pairs, and a proven lower bound on that number.

    Several threads may report to it.
    """

    def __init__(self, first_set: VertexSet, short_count: int) -> None:
        self.best = first_set.copy()
        self.upper = short_count
        self.lower = 0
        self.on_change: Callable[[], object] = lambda: None
        self.on_phase: Callable[[str], object] = lambda phase: None
        self.statistics = Statistics()
        self._lock = threading.Lock()

    @property
    def closed(self) -> bool:
        """Whether the best set is proven optimal."""
        return self.lower >= self.upper

    def offer(self, chosen: VertexSet, short_count: int) -> None:
        """Keep a set that fits the budget, if it leaves fewer pairs short than the best so far."""
        with self._lock:
            if short_count < self.upper:
                self.best = chosen.copy()
                self.upper = short_count
                self.statistics.note_set()
                self._report()

    def prove(self, bound: int) -> None:
        """Record that no set within the budget leaves fewer pairs short than this."""
        with self._lock:
            if bound > self.lower:
                self.lower = bound
                self._report()

    def _report(self) -> None:
        if self.lower > self.upper:
            raise InternalError("a proven bound exceeds the short pairs of a set; please report this graph")
        self.on_change()
