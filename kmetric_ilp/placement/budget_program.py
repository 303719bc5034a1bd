"""The integer program of placement, solved on CP-SAT with constraint generation.

A pair's need is counted beyond the taken vertices, so only the free ones have variables.

Pairs with the same separators and need share one row p, and count[p] is their number. There is a binary x[t] for each
free vertex, and a binary y[p] for each row, which says that its pairs are given up:

    minimise    the sum of count[p] * y[p]
    subject to  the sum of weight[t] * x[t] <= room
                for each row p of need r:  sum(x[t] for its separators) + r * y[p] >= r

In the model NL, a pair that holds a landmark is never short. So its own two vertices have the coefficient r, like y[p].

The program is relaxed in two ways, so its bound is valid:

- It has only a sample of the pairs. Those that its solution leaves short then join the sample.
- Large weights and the room are divided by one number and rounded down, so every set that truly fits still does. If a
  solution fits only by that rounding, a further constraint forbids taking all of its vertices together.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kmetric_ilp.engines.loading import load_ortools
from kmetric_ilp.local_search.annealing_problem import ShortCounter
from kmetric_ilp.placement.budget_problem import BudgetProblem, ShortBounds
from kmetric_ilp.placement.pair_sample import PairSample
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.runtime.clock import Clock

_FIRST_ENTRIES_PER_VERTEX = 30
"""The first pairs have this many separators in all, for each vertex of the graph."""
_FIRST_SECONDS = 2.0
"""A solve gets this long, and twice as long each time that it has run out."""
_MOST_ENTRIES = 10_000_000
"""A program with more coefficients than this would take gigabytes, so it is given up."""
_ROUNDING_MARGIN = 1e-6
"""CP-SAT proves a whole number, but reports it as a double."""


class _ProgramAnswer(NamedTuple):
    chosen: VertexSet
    bound: int
    is_optimal: bool


def solve_program(problem: BudgetProblem, counter: ShortCounter, bounds: ShortBounds, clock: Clock) -> Iterator[int]:
    """A prover that works until its bound meets the best set's count. Each solve is a portion.

    It gives up if the program grows too large, or if no new pair is found. `PairSample` lists only a bounded number of
    one set's short pairs, and all of those may be in the program already.
    """
    new_entries = _FIRST_ENTRIES_PER_VERTEX * problem.network.n
    sample = PairSample(problem)
    for _ in sample.add_shortest(new_entries, clock):
        yield 0
    sample.add_short_pairs(bounds.best | problem.taken, new_entries, clock)
    too_heavy: list[VertexSet] = []
    seconds = _FIRST_SECONDS
    while sample.entries < _MOST_ENTRIES:
        answer = _solve_sample(problem, sample, too_heavy, bounds.best, seconds, clock)
        if answer is None or not answer.is_optimal:
            seconds *= 2
        if answer is None:
            yield 0
            continue
        fits = problem.room_left(answer.chosen) >= 0
        if fits:
            bounds.offer(answer.chosen, counter.count(answer.chosen, clock))
        else:
            too_heavy.append(answer.chosen)
        yield answer.bound
        added = sample.add_short_pairs(answer.chosen, max(new_entries, sample.entries // 2), clock)
        if answer.is_optimal and fits and not added:
            return


def _solve_sample(
    problem: BudgetProblem,
    sample: PairSample,
    too_heavy: list[VertexSet],
    hint: VertexSet,
    seconds: float,
    clock: Clock,
) -> _ProgramAnswer | None:
    """Solve the program for some pairs. `too_heavy` has sets that fit only by rounding. Return None without a set."""
    cp_model = load_ortools("sat.python.cp_model")
    weighted_sum = cp_model.LinearExpr.weighted_sum
    program = cp_model.CpModel()
    vertices = np.flatnonzero(problem.free).tolist()
    x = {t: program.new_bool_var("") for t in vertices}
    for t in vertices:
        program.add_hint(x[t], bool(hint[t]))
    costs, room = problem.rounded
    program.add(weighted_sum(list(x.values()), costs[vertices].tolist()) <= room)
    for heavy in too_heavy:
        program.add_bool_or([~x[t] for t in vertices if heavy[t]])

    given_up = []
    pair_counts = []
    for row, pair_count in sample.rows():
        clock.check()
        y = program.new_bool_var("")
        members = [x[t] for t in np.asarray(row.members).tolist()]
        settling = [y, *(x[t] for t in row.exemptions)]
        program.add(weighted_sum(members + settling, [1] * len(members) + [row.need] * len(settling)) >= row.need)
        is_broken = np.count_nonzero(hint[row.members]) < row.need and not any(hint[t] for t in row.exemptions)
        program.add_hint(y, bool(is_broken))
        given_up.append(y)
        pair_counts.append(pair_count)
    program.minimize(weighted_sum(given_up, pair_counts))

    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.max_time_in_seconds = min(seconds, clock.remaining)
    parameters.catch_sigint_signal = False
    # The bound comes from the linear relaxation, so all rows are put in it from the start.
    parameters.linearization_level = 2
    parameters.add_lp_constraints_lazily = False
    # Each round solves from scratch, so the costly parts of presolve are off.
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1
    # This rule of presolve adds up coefficients in 32 bits, and can then prove a false bound.
    parameters.presolve_inclusion_work_limit = 0
    # The clock is stopped from another thread once the bounds meet, and `supervise` heeds that.
    status = clock.supervise(lambda: solver.solve(program), solver.stop_search)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    chosen = problem.taken.copy()
    chosen[vertices] = [solver.boolean_value(x[t]) for t in vertices]
    bound = math.ceil(solver.best_objective_bound - _ROUNDING_MARGIN)
    return _ProgramAnswer(chosen, bound, is_optimal=status == cp_model.OPTIMAL)
