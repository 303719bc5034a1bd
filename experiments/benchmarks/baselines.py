"""The baselines: what a researcher would write instead, which is the integer program of kmetric_ilp/textbook.py.

It has a constraint for every pair of vertices, and goes to CP-SAT and to HiGHS. The time to build it counts, and a
run without a proof counts as its whole time limit.
"""

import math
import time
from fractions import Fraction
from functools import partial

import numpy as np
import psutil

from experiments.benchmarks.benchmark_lists import BenchmarkInstance
from experiments.benchmarks.measurements import Measurement
from experiments.row_status import RowStatus
from kmetric_ilp import solve
from kmetric_ilp.for_experiments import Clock, limits

_BYTES_PER_COEFFICIENT = 200
"""What the textbook model takes in CP-SAT."""
_LEAST_SECONDS_FOR_HIGHS = 0.01
# Two values of the status that scipy.optimize.milp returns.
_HIGHS_OPTIMAL = 0
_HIGHS_INFEASIBLE = 2


def obstacle_to_baselines(instance: BenchmarkInstance) -> str | None:
    """Return the reason why the baselines cannot run on an instance, or None if they can."""
    if instance.variant != "metric":
        return "the baselines model only the metric dimension"
    n = len(instance.graph)
    coefficients = n * math.comb(n, 2)
    if n > limits.COMPLETE_VERTICES or coefficients * _BYTES_PER_COEFFICIENT > psutil.virtual_memory().available:
        return "the baseline's model would not fit in memory"
    return None


def on_cpsat(instance: BenchmarkInstance, time_limit: float) -> Measurement:
    """Solve the program with indicator constraints, which is what the method "textbook" does."""
    started = time.perf_counter()
    solution = solve(instance.graph, instance.k, instance.model, instance.weights, "textbook", time_limit)
    status = RowStatus(solution.status)
    return Measurement(status, _counted_seconds(started, status, time_limit), solution.weight, solution.lower_bound)


def on_highs(instance: BenchmarkInstance, time_limit: float) -> Measurement:
    """Solve the program's linear form with `scipy.optimize.milp`, without duplicate rows and with no tolerated gap.

    HiGHS computes in floating point. So its bound is not reported, and its set only if it passes an exact check.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    from kmetric_ilp.textbook import linear_form, pair_constraints

    started = time.perf_counter()
    G = instance.graph
    # No pair has more separators than there are vertices, so every larger k is the same question.
    k = min(instance.k, len(G) + 1)
    distinct_constraints = dict.fromkeys(pair_constraints(G, k, instance.model))
    A, b = linear_form(len(G), distinct_constraints)
    weights = [Fraction(1 if instance.weights is None else instance.weights[vertex]) for vertex in G]
    seconds_left = time_limit - (time.perf_counter() - started)
    minimise = partial(
        milp,
        np.array(weights, float),
        constraints=LinearConstraint(A, b, math.inf),
        integrality=np.ones(len(G)),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0, "time_limit": max(_LEAST_SECONDS_FOR_HIGHS, seconds_left)},
    )
    # HiGHS keeps a pool of workers for each thread, whose size a later model of the user's could not change.
    result = Clock().wait_for(minimise)
    if result.x is None:
        status = RowStatus.INFEASIBLE if result.status == _HIGHS_INFEASIBLE else RowStatus.UNKNOWN
    else:
        status = RowStatus.OPTIMAL if result.status == _HIGHS_OPTIMAL else RowStatus.FEASIBLE
    seconds = _counted_seconds(started, status, time_limit)

    weight = None
    if result.x is not None:
        chosen = np.round(result.x).astype(np.int64)
        if np.all(A @ chosen >= b):
            weight = sum((weights[v] for v in np.flatnonzero(chosen)), Fraction(0))
    return Measurement(status, seconds, weight, lower_bound=Fraction(0))


def _counted_seconds(started: float, status: RowStatus, time_limit: float) -> float:
    if not status.proven:
        return time_limit
    return min(time_limit, time.perf_counter() - started)
