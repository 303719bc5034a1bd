"""What `annealing.py` works on: the sets that a budget allows, a counter of short pairs, and the best set so far.

Adding a vertex never makes a pair short. So some best set holds the required vertices and all weightless ones, which
are called *taken*. The *room* is the budget less their weight. A vertex is *free* if it may be added and fits the room.

A pair's *need* is the number of separators that it still lacks. A vertex's *gain* is the number of short pairs that it
helps: those that it separates and whose need is within a given *reach*, and in NL those that it is one of. With the
reach 1, the gain is just what adding the vertex takes off the count. A longer reach looks ahead to further vertices.
"""

from typing import NamedTuple, Protocol

import numpy as np

from kmetric_ilp.model.cover import Weight, weight_of
from kmetric_ilp.problem import Problem
from kmetric_ilp.runtime.arrays import Array, VertexSet, exact_array, vertex_set
from kmetric_ilp.runtime.clock import Clock


class BudgetedSets:
    """The sets that keep a problem's decisions and fit a budget. The required vertices must fit it."""

    def __init__(self, problem: Problem, budget: Weight) -> None:
        n = problem.network.n
        self.problem = problem
        self.k = min(problem.k, n + 1)
        """No pair has more separators than there are vertices, so any larger k acts the same."""
        self.weights = exact_array(problem.weights)
        self.budget = min(budget, sum(problem.weights))
        allowed = ~vertex_set(n, problem.forbidden)
        self.taken = vertex_set(n, problem.required) | ((self.weights == 0) & allowed)
        self.room = self.budget - weight_of(self.taken, self.weights)
        self.free = allowed & ~self.taken & (self.weights <= self.room)
        self.most_picks = most_that_fit(self.weights[self.free], self.room)
        """No set has more free vertices than this."""

    def affordable(self, chosen: VertexSet) -> Array:
        """Return the free vertices that could be added to a set, each by itself."""
        return np.flatnonzero(self.free & ~chosen & (self.weights <= self.room_left(chosen)))

    def room_left(self, chosen: VertexSet) -> Weight:
        """Return the part of the budget that a set does not use. It is negative if the set is too heavy."""
        return self.budget - weight_of(chosen, self.weights)


def most_that_fit(weights: Array, room: int) -> int:
    """Return how many of these weights fit into the room together, at most."""
    return int(np.count_nonzero(np.cumsum(np.sort(weights)) <= room))


class Outlook(NamedTuple):
    """What a set leaves, and what could be gained."""

    short_count: int
    gains: Array
    """One for each vertex. It has no meaning for those in the set."""
    gains_are_exact: bool = True


class ShortCounter(Protocol):
    """Counts of short pairs are always exact. Several threads may use one counter."""

    def count(self, chosen: VertexSet, clock: Clock) -> int: ...

    def outlook(self, chosen: VertexSet, reach: int, clock: Clock) -> Outlook: ...


class BestSet(Protocol):
    """The set that leaves the fewest pairs short so far. Other searches may improve it at any time."""

    best: VertexSet
    upper: int
    """The number of its short pairs."""

    def offer(self, chosen: VertexSet, short_count: int) -> None:
        """Keep a set that fits the budget, if it is better."""
