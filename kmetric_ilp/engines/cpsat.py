"""OR-Tools CP-SAT, in integers throughout. An NL row is an indicator constraint on its two escapes.

Weights too large for the solver are refined in stages. Let H be the weights without their last s bits,
and H* the least value of H. Any set has weight at least 2^s H, so a set that beats the best one known has
H - H* at most about n. The next stage keeps that small excess as a variable, and minimises it together
with the next bits of the weights.
"""

from dataclasses import replace
from itertools import combinations
from math import comb
from typing import Any

# The public cp_model module wraps this one, and takes half a second more to load pandas.
from ortools.sat.python import cp_model_helper as sat

from kmetric_ilp.engines.interface import Limits, Outcome
from kmetric_ilp.model.bits import mask_of, members, weight_of
from kmetric_ilp.model.cover import Cover, Row
from kmetric_ilp.model.groups import odd_triples

_OBJECTIVE_BITS = 40
"""Well inside the 53 bits in which the solver's own comparison of objective and bound is exact."""
_MOST_CLAUSES = 15
_HIGHEST = 2**62

_LEAN = "cp_model_probing_level:0 symmetry_level:0 max_presolve_iterations:1 "
_LINEAR = _LEAN + "linearization_level:2 add_lp_constraints_lazily:false"
_CORES = _LEAN + "linearization_level:0 optimize_with_core:true"
# At its defaults, CP-SAT runs none of these searches on two workers.
_WEAK_BOUND_SEARCHES = ["core", "lb_tree_search", "max_lp"]
_SEARCHES = ["max_lp", "core", "lb_tree_search"]


def solve(cover: Cover, limits: Limits) -> Outcome:
    """Run a search by the linear bound and one by cores: side by side, or in turn on one thread.

    Cores prove most on equal weights with escapes, whose linear bound is weak; elsewhere they go second.
    """
    weak = len(set(cover.weights)) == 1 and any(row.escapes for row in cover.rows)
    if limits.threads > 1:
        searches = (_WEAK_BOUND_SEARCHES if weak else _SEARCHES)[: limits.threads]
        parameters = f"{_LEAN} subsolvers:{searches} num_full_subsolvers:{len(searches)}"
        limits = replace(limits, effort=limits.effort * limits.threads)
        return _in_stages(_compact_model(cover, _MOST_CLAUSES), cover, limits, parameters)
    attempts = (_by_cores, _by_linear_bound) if weak else (_by_linear_bound, _by_cores)
    first = attempts[0](cover, limits)
    if first.finished:
        return first
    upper = limits.upper if first.chosen is None else weight_of(first.chosen, cover.weights)
    second = attempts[1](cover, replace(limits, upper=upper))
    chosen = first.chosen if second.chosen is None else second.chosen
    return Outcome(second.finished, chosen, max(first.bound, second.bound), first.effort + second.effort)


def solve_at_defaults(cover: Cover, limits: Limits) -> Outcome:
    """Solve the rows as they stand, with the solver's default parameters: the textbook reference."""
    model = _variables(cover)
    for row in cover.rows:
        limits.clock.check()
        _add_row(model, row)
    return _in_stages(model, cover, limits, "")


def _by_linear_bound(cover: Cover, limits: Limits) -> Outcome:
    return _in_stages(_compact_model(cover, 0), cover, limits, _LINEAR)


def _by_cores(cover: Cover, limits: Limits) -> Outcome:
    return _in_stages(_compact_model(cover, _MOST_CLAUSES), cover, limits, _CORES)


def _compact_model(cover: Cover, most_clauses: int) -> sat.CpModelProto:
    """Write a short NL row as clauses, and a row of nearly all columns as the total less the others.

    The total hides the objective's terms from the search by cores, so it is used only for most rows or none.
    """
    model, width = _variables(cover), len(cover.weights)
    long = [width >= 30 and 4 * row.members.bit_count() >= 3 * width for row in cover.rows]
    total = None
    if 2 * sum(long) > len(long):
        total = _variable(model, width)
        _add_linear(model, [total, *range(width)], [-1] + [1] * width, 0, 0)
    for row, is_long in zip(cover.rows, long):
        size = row.members.bit_count()
        if row.escapes and 0 < comb(size, row.need - 1) <= most_clauses:
            for clause in combinations(members(row.members), size - row.need + 1):
                model.constraints.add().bool_or.literals.extend([*clause, *members(row.escapes)])
        elif is_long and total is not None:
            others = members((1 << width) - 1 & ~row.members)
            _add_linear(model, [total, *others], [1] + [-1] * len(others), row.need, width, row.escapes)
        else:
            _add_row(model, row)
    for group in cover.groups:
        failing = [_variable(model, 1) for _ in group]
        _add_linear(model, failing, [1] * len(group), 0, 1)
        for row, fails in zip(group, failing):
            own, outs = members(row.members), [*members(row.escapes), fails]
            _add_linear(model, own + outs, [1] * len(own) + [row.need] * len(outs), row.need, _HIGHEST)
        for i, j in odd_triples(cover.rows, group):
            terms = [*members(group[i].support | group[j].support), failing[i], failing[j]]
            _add_linear(model, terms, [1] * len(terms), 2, _HIGHEST)
    return model


def _variables(cover: Cover) -> sat.CpModelProto:
    model = sat.CpModelProto()
    for _ in cover.weights:
        _variable(model, 1)
    return model


def _variable(model: sat.CpModelProto, highest: int) -> int:
    model.variables.add().domain.extend((0, highest))
    return len(model.variables) - 1


def _add_row(model: sat.CpModelProto, row: Row) -> None:
    own = members(row.members)
    _add_linear(model, own, [1] * len(own), row.need, _HIGHEST, row.escapes)


def _add_linear(
    model: sat.CpModelProto, variables: list[int], factors: list[int], low: int, high: int, unless: int = 0
) -> None:
    constraint = model.constraints.add()
    if unless:
        constraint.enforcement_literal.extend([-v - 1 for v in members(unless)])
    linear = constraint.linear
    linear.vars.extend(variables)
    linear.coeffs.extend(factors)
    linear.domain.extend((low, high))


def _in_stages(model: sat.CpModelProto, cover: Cover, limits: Limits, parameters: str) -> Outcome:
    weights = cover.weights
    upper = limits.ceiling(cover)
    shift = max(0, sum(weights).bit_length() - _OBJECTIVE_BITS)
    objective = {v: w >> shift for v, w in enumerate(weights)}
    settled, best, effort = 0, None, 0.0
    while True:
        bound = max(settled, limits.lower)
        if bound >= upper or not limits.clock.remaining:
            return Outcome(bound >= upper, best, min(bound, upper), effort)
        terms = {v: factor for v, factor in objective.items() if factor}
        most = (upper - 1 - settled) >> shift
        model.clear_objective()
        model.objective.vars.extend(list(terms))
        model.objective.coeffs.extend(list(terms.values()))
        model.objective.domain.extend((0, most))

        response = _run(model, replace(limits, effort=max(0.0, limits.effort - effort)), parameters)
        status = response.status
        effort += response.deterministic_time
        if status == sat.CpSolverStatus.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {response.solution_info}")
        if status == sat.CpSolverStatus.INFEASIBLE:
            return Outcome(True, best, upper, effort)
        values = list(response.solution)
        if status != sat.CpSolverStatus.UNKNOWN:
            chosen = mask_of(v for v in range(len(weights)) if values[v])
            if (weight := weight_of(chosen, weights)) < upper:
                best, upper = chosen, weight
        if status != sat.CpSolverStatus.OPTIMAL:
            least = max(0, response.inner_objective_lower_bound)
            return Outcome(False, best, min(upper, max(bound, settled + (least << shift))), effort)

        least = sum(factor * values[v] for v, factor in terms.items())
        settled += least << shift
        if settled < upper:
            spare = (upper - 1 - settled) >> shift
            excess = _variable(model, spare)
            _add_linear(model, [excess, *terms], [-1, *terms.values()], -_HIGHEST, least)
            rest = [w & (1 << shift) - 1 for w in weights]
            scale = sum(rest) + (spare << shift)
            finer = max(0, scale.bit_length() - _OBJECTIVE_BITS)
            objective = {v: w >> finer for v, w in enumerate(rest)}
            objective[excess] = 1 << shift - finer if spare else 0
            shift = finer


def _run(model: sat.CpModelProto, limits: Limits, parameters: str) -> sat.CpSolverResponse:
    settings = sat.SatParameters()
    settings.num_workers = limits.threads
    settings.catch_sigint_signal = False
    settings.max_time_in_seconds = limits.clock.remaining
    settings.max_deterministic_time = limits.effort
    if limits.effort < 1e6:
        # The time that cores take varies much with the seed, so a longer try gets a new one.
        settings.random_seed = int(limits.effort * 100)
    settings.merge_text_format(parameters)
    solver: Any = sat.SolveWrapper()
    solver.set_parameters(settings)
    response: sat.CpSolverResponse = limits.clock.supervise(lambda: solver.solve(model), solver.stop_search)
    return response
