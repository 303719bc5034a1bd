"""Minimise an exact weight of any size with CP-SAT, by scaling: the leading bits first, then ever finer ones.

CP-SAT is safe only with small coefficients. So let H(x) be the weight of a set x when the last s bits of each weight
are dropped, and let H* be the least value of H. Every set weighs at least 2^s H(x). The set that reached H* weighs
less than 2^s (H* + n), for n columns. So any lighter set has an *excess* H(x) - H* below n.

The next stage keeps that small excess as a variable, and minimises it together with the next bits of the weights.
Each stage proves a bound, and the stages end when it meets the best set, or when time or effort runs out. Weights
whose sum is below 2^30 take a single stage. *Effort* is counted work, in units of about a second.
"""

from typing import Any, NamedTuple

import numpy as np

from kmetric_ilp.engines.cpsat_model import UNBOUNDED, add_linear, add_variable, sat
from kmetric_ilp.engines.interface import EngineResult, Limits
from kmetric_ilp.errors import InternalError
from kmetric_ilp.model.cover import Cover, Weight, weight_of
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import VertexSet

OBJECTIVE_BITS = 30
"""Each stage's coefficients sum to less than 2^30. CP-SAT 9.15's presolve adds some of them up in 32 bits, and
then takes a feasible stage for infeasible, which would prove a false optimum (or-tools issue 5293)."""
_LARGE_WEIGHTS = 2**20
_WITHOUT_INCLUSION = "presolve_inclusion_work_limit:0"
"""This switches the faulty rule off. It is a second guard, used once the weights sum to `_LARGE_WEIGHTS`."""

_COLUMNS_THAT_DOUBLE = 2500
"""Deterministic time leaves out work that grows with the columns. With this many, a unit takes twice as long."""
_UNLIMITED_UNITS = 1e6
"""A run that is allowed this much deterministic time counts as unlimited, and keeps CP-SAT's default seed."""
_SEEDS_PER_UNIT = 100


class _Stage(NamedTuple):
    """One objective. Every set that is still wanted weighs at least `settled + (objective << shift)`."""

    objective: dict[int, int]
    """The coefficient of each variable that has one."""
    shift: int
    settled: Weight

    def weight_at(self, value: int) -> Weight:
        """Return the least weight of a set for which the objective has this value."""
        return self.settled + (value << self.shift)

    def largest_value_below(self, upper: Weight) -> int:
        """Return the largest value that the objective can have for a set lighter than `upper`."""
        return (upper - 1 - self.settled) >> self.shift


def minimise_in_stages(model: Any, cover: Cover, limits: Limits, parameters: str) -> EngineResult:
    """Minimise the cover's weight over a model whose first variables are its columns.

    `model` is a `CpModelProto`, which is changed. `parameters` are CP-SAT's, in its text format.
    """
    weights = cover.weights.tolist()
    if sum(weights) >= _LARGE_WEIGHTS:
        parameters = f"{parameters} {_WITHOUT_INCLUSION}"
    effort_per_unit = work.CPSAT_EFFORT_PER_UNIT * (1 + cover.width / _COLUMNS_THAT_DOUBLE)
    effort = work.CPSAT_EFFORT_PER_ENTRY * cover.rows.entries
    upper = limits.ceiling(cover)
    lower = limits.lower
    best: VertexSet | None = None
    shift = _shift_for(sum(weights))
    stage = _Stage(_leading_bits(weights, shift), shift, settled=0)

    while lower < upper and limits.clock.remaining:
        _set_objective(model, stage, upper)
        # A stage gets the effort that is left, but at least half of the whole, so that it can get somewhere.
        units = max(limits.effort / 2, limits.effort - effort) / effort_per_unit
        response = run_solver(model, limits, units, parameters)
        effort += effort_per_unit * response.deterministic_time
        status = response.status
        if status == sat.CpSolverStatus.INFEASIBLE:
            lower = upper
            break
        if status in (sat.CpSolverStatus.OPTIMAL, sat.CpSolverStatus.FEASIBLE):
            values = list(response.solution)
            chosen = np.array(values[: cover.width], bool)
            if weight_of(chosen, cover.weights) < upper:
                best = chosen
                upper = weight_of(chosen, cover.weights)
        elif status != sat.CpSolverStatus.UNKNOWN:
            raise InternalError(f"CP-SAT ended with the status {status}: {response.solution_info}")
        if status != sat.CpSolverStatus.OPTIMAL:
            lower = max(lower, stage.weight_at(max(0, response.inner_objective_lower_bound)))
            break
        # The response's own objective value is a double, so the exact one is computed from the solution.
        least = sum(factor * values[variable] for variable, factor in stage.objective.items())
        lower = max(lower, stage.weight_at(least))
        if lower < upper:
            stage = _next_stage(model, stage, least, weights, upper)
    return EngineResult(lower >= upper, best, min(lower, upper), effort)


def _shift_for(total: Weight) -> int:
    """Return how many bits must be dropped from coefficients with this sum."""
    return max(0, total.bit_length() - OBJECTIVE_BITS)


def _leading_bits(weights: list[Weight], shift: int) -> dict[int, int]:
    return {column: weight >> shift for column, weight in enumerate(weights) if weight >> shift}


def _set_objective(model: Any, stage: _Stage, upper: Weight) -> None:
    """Minimise the stage's objective, and allow only those values that could give a set lighter than `upper`."""
    model.clear_objective()
    model.objective.vars.extend(list(stage.objective))
    model.objective.coeffs.extend(list(stage.objective.values()))
    model.objective.domain.extend((0, stage.largest_value_below(upper)))


def _next_stage(model: Any, stage: _Stage, least: int, weights: list[Weight], upper: Weight) -> _Stage:
    """Add a variable for the excess of a finished stage over its least value, and return the finer stage."""
    largest_excess = stage.largest_value_below(upper) - least
    excess = add_variable(model, largest_excess)
    # This says excess >= objective - least. The next stage minimises the excess, so it need not be an equation.
    add_linear(model, [excess, *stage.objective], [-1, *stage.objective.values()], -UNBOUNDED, least)
    dropped_bits = [weight % (1 << stage.shift) for weight in weights]
    shift = _shift_for(sum(dropped_bits) + (largest_excess << stage.shift))
    objective = _leading_bits(dropped_bits, shift)
    if largest_excess > 0:
        objective[excess] = 1 << (stage.shift - shift)
    return _Stage(objective, shift, stage.weight_at(least))


def run_solver(model: Any, limits: Limits, units: float, parameters: str) -> Any:
    """Run CP-SAT for so many units of its deterministic time, and return its response.

    It runs in a thread of its own, so that this one can hear Ctrl-C and stop it.
    """
    settings = sat.SatParameters()
    settings.num_workers = limits.threads
    settings.catch_sigint_signal = False
    settings.max_time_in_seconds = limits.clock.remaining
    settings.max_deterministic_time = units
    if units < _UNLIMITED_UNITS:
        # The time that a core-guided search takes varies much with the seed, so a longer try gets a new one.
        settings.random_seed = int(units * _SEEDS_PER_UNIT)
    settings.merge_text_format(parameters)
    solver: Any = sat.SolveWrapper()
    solver.set_parameters(settings)
    return limits.clock.supervise(lambda: solver.solve(model), solver.stop_search)
