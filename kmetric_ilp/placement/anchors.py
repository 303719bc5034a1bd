"""Bounds for the doubly variant, in which the provers can work only once one landmark, the *anchor*, is fixed.

Given an anchor, a pair is settled exactly if some landmark has another difference of distances for it than the anchor
has. That is an ordinary problem of placement on the anchor's table. A taken vertex is in some best set, so it will do
as the anchor. Without one there are two ways to a bound, and both rest on it that a further landmark never hurts.

- Give any one vertex away. Every set within the budget is then still allowed, with that vertex added.
- Try each vertex as the anchor, without those tried before. That reaches every set but the empty one, which is no
  better than any other.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from kmetric_ilp.local_search.annealing_problem import BudgetedSets, ShortCounter
from kmetric_ilp.placement.budget_problem import BudgetProblem, ShortBounds
from kmetric_ilp.problem import Problem
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable

ExactProver = Callable[[BudgetProblem, ShortCounter, ShortBounds, Clock], Iterator[int]]
"""A prover that offers sets too, and goes on until its bound meets the best one, unless it gives up."""

MOST_TRIED_ANCHORS = 1000
"""Each anchor has a table of its own, so on a larger graph just filling them would take minutes."""


def anchored_at(problem: Problem, anchor: int) -> Problem:
    """Return the problem of the sets that hold an anchor."""
    return replace(problem, network=replace(problem.network, anchor=anchor), required=problem.required | {anchor})


def with_one_anchor(sets: BudgetedSets, anchor: int, clock: Clock) -> BudgetProblem:
    """Return the problem with an allowed vertex as its anchor. Unless that is taken, it is given away."""
    problem = anchored_at(sets.problem, anchor)
    gift = 0 if sets.taken[anchor] else problem.weights[anchor]
    return BudgetProblem(problem, sets.budget + gift, DistanceTable(problem.network, clock))


def for_each_anchor(
    sets: BudgetedSets, prover: ExactProver, counter: ShortCounter, bounds: ShortBounds, clock: Clock
) -> Iterator[int]:
    """A prover that lets another show, for each anchor in turn, that none of its sets beats the best one."""
    problem = sets.problem
    for anchor in np.flatnonzero(sets.free).tolist():
        part = anchored_at(problem, anchor)
        bound = 0
        table = DistanceTable(part.network, clock)
        for bound in prover(BudgetProblem(part, sets.budget, table), counter, bounds, clock):
            yield 0
            if bound >= bounds.upper:
                break
        if bound < bounds.upper:
            return  # The other prover has given up.
        problem = replace(problem, forbidden=problem.forbidden | {anchor})
    yield bounds.upper
