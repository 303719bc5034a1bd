"""The engine on OR-Tools' CP-SAT, which works in integers throughout.

Two of CP-SAT's searches suit covering problems. One is branch and bound on the full linear relaxation. The other is
core-guided search, as in MaxSAT: it finds sets of columns that cannot all be left out, and adds up what they cost.
Cores prove most where the linear bound is weak, which it is for equal weights in the model NL. This module chooses
the searches and their order. `cpsat_model` writes the rows, and `cpsat_stages` keeps large weights exact.
"""

from dataclasses import replace
from typing import Any

from kmetric_ilp.engines.cpsat_model import compact_model
from kmetric_ilp.engines.cpsat_stages import minimise_in_stages
from kmetric_ilp.engines.interface import EngineResult, Limits
from kmetric_ilp.model.cover import NO_EXEMPTION, Cover, weight_of
from kmetric_ilp.runtime import work

_ALWAYS_WORTH_LOADING = 0.05
"""A model is not built if that alone would exceed the allowed effort by more than this."""

_SECOND_SHARE = 0.25
"""On one thread, the second search gets this much of the effort of the first."""

_LIGHT_PRESOLVE = "cp_model_probing_level:0 symmetry_level:0 max_presolve_iterations:1"
_LINEAR_SEARCH = f"{_LIGHT_PRESOLVE} linearization_level:2 add_lp_constraints_lazily:false"
_CORE_SEARCH = f"{_LIGHT_PRESOLVE} linearization_level:0 optimize_with_core:true"

# CP-SAT's names for the searches that threads get, best first. At its defaults it runs none of them on two threads.
_SUBSOLVERS = ["max_lp", "core", "lb_tree_search"]
_SUBSOLVERS_FOR_WEAK_BOUND = ["core", "lb_tree_search", "max_lp"]


def solve(cover: Cover, limits: Limits) -> EngineResult:
    """Run the searches side by side, or one after the other if there is one thread."""
    if work.CPSAT_EFFORT_PER_ENTRY * cover.rows.entries > limits.effort + _ALWAYS_WORTH_LOADING:
        return EngineResult(False, None, limits.lower, limits.effort)
    if limits.threads > 1:
        return _side_by_side(cover, limits)
    return _in_turn(cover, limits)


def _has_weak_linear_bound(cover: Cover) -> bool:
    equal_weights = (cover.weights == cover.weights[0]).all()
    has_exemptions = (cover.rows.exemptions != NO_EXEMPTION).any()
    return bool(equal_weights and has_exemptions)


def _model_for(cover: Cover, limits: Limits, mainly_cores: bool) -> Any:
    """The groups of near twins tighten the linear bound. But they make cores far larger, and so are left out there."""
    return compact_model(cover._replace(groups=()) if mainly_cores else cover, limits.clock)


def _run_search(parameters: str, cover: Cover, limits: Limits) -> EngineResult:
    model = _model_for(cover, limits, mainly_cores=parameters == _CORE_SEARCH)
    return minimise_in_stages(model, cover, limits, parameters)


def _side_by_side(cover: Cover, limits: Limits) -> EngineResult:
    preferred = _SUBSOLVERS_FOR_WEAK_BOUND if _has_weak_linear_bound(cover) else _SUBSOLVERS
    subsolvers = preferred[: limits.threads]
    parameters = f"{_LIGHT_PRESOLVE} subsolvers:{subsolvers} num_full_subsolvers:{len(subsolvers)}"
    model = _model_for(cover, limits, mainly_cores=_has_weak_linear_bound(cover))
    # CP-SAT counts the work of all its threads together, while effort is counted for each.
    result = minimise_in_stages(model, cover, replace(limits, effort=limits.effort * limits.threads), parameters)
    return result._replace(effort=result.effort / limits.threads)


def _in_turn(cover: Cover, limits: Limits) -> EngineResult:
    """Run the likelier search, and then the other for a shorter time.

    The order never follows their bounds, since that of core-guided search stays low until shortly before it finishes.
    """
    searches = [_LINEAR_SEARCH, _CORE_SEARCH]
    if _has_weak_linear_bound(cover):
        searches.reverse()
    first_search, second_search = searches
    first = _run_search(first_search, cover, limits)
    if first.finished:
        return first
    if first.chosen is not None:
        limits = replace(limits, upper=weight_of(first.chosen, cover.weights))
    second = _run_search(second_search, cover, replace(limits, effort=limits.effort * _SECOND_SHARE))
    chosen = first.chosen if second.chosen is None else second.chosen
    return EngineResult(second.finished, chosen, max(first.bound, second.bound), first.effort + second.effort)
