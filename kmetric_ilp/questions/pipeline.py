"""The one path from a problem to a `Solution`.

A problem goes to the paper's algorithm if its graph is in one of the paper's families, and otherwise to the generic
solver. Neither is trusted. The independent checker confirms every landmark set, and for "infeasible" it counts the
separators of the pair that is blamed. A result that it rejects is withheld with an `InternalError`.

A set is called optimal only when its weight, added up here in integers, equals the proven lower bound.
The final check is never skipped. The solver stops early enough to leave it the time that it is likely to take.
"""

import math
import warnings
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from kmetric_ilp import checker
from kmetric_ilp.checker.cost import seconds_to_check
from kmetric_ilp.checker.demands import beyond_the_radius
from kmetric_ilp.engines import check_method
from kmetric_ilp.errors import InputError, InternalError, keeping
from kmetric_ilp.model.cover import Weight
from kmetric_ilp.problem import Problem
from kmetric_ilp.questions.anchor_branching import AnchorBranching
from kmetric_ilp.questions.paper_families import PaperFamily, recognise, why_unavailable
from kmetric_ilp.runtime.arrays import exact_array
from kmetric_ilp.runtime.clock import Clock, OutOfTime
from kmetric_ilp.separation import check_size
from kmetric_ilp.solution import ShortPair, Solution, Status, TacticStatistics
from kmetric_ilp.tactics.generic_solver import GenericSolver
from kmetric_ilp.tactics.state import Bounds
from kmetric_ilp.tactics.statistics import Statistics

Progress = Callable[[Fraction, Fraction], object]
"""Called with the weight of the best set so far and the proven lower bound."""


@dataclass(frozen=True)
class Callbacks:
    """The user's functions that follow a solve."""

    progress: Progress | None = None
    """Called whenever the best weight or the bound improves."""
    phase: Callable[[str], object] | None = None
    """Called with the name of each phase as it starts."""


_NO_CALLBACKS = Callbacks()
_MOST_TIME_FOR_CHECKING = 0.5
"""No larger share of a time limit is kept back, or a short limit would leave no time to find a set."""


def solve_problem(
    generic_solver: GenericSolver,
    problem: Problem,
    method: str,
    clock: Clock,
    callbacks: Callbacks = _NO_CALLBACKS,
    lower: Weight = 0,
) -> Solution:
    """Solve a problem by a method, and confirm the result. `lower` is a bound on its weight that is already proven."""
    check_method(method)
    if method in ("auto", "analytic"):
        family = _paper_family(problem, insist=method == "analytic")
        if family is not None:
            return _solve_by_paper(family, problem, clock)
        method = "generic"
    return _solve_generically(generic_solver, problem, method, clock, callbacks, lower)


def confirm_set(
    problem: Problem,
    landmarks: list[int],
    lower: Weight,
    method: str,
    clock: Clock,
    statistics: tuple[TacticStatistics, ...] = (),
) -> Solution:
    """Have the checker confirm a landmark set, and return it in the user's labels and weights."""
    try:
        relaxed_pairs = _check_set(problem, landmarks, method)
    except KeyboardInterrupt:
        # The first Ctrl-C must not lose the set, and no set is given out unchecked. A second one ends the check.
        clock.interrupted = True
        relaxed_pairs = _check_set(problem, landmarks, method)
    weight = problem.total_weight(landmarks)
    return _solution(
        problem,
        method,
        clock,
        Status.OPTIMAL if weight == lower else Status.FEASIBLE,
        landmarks=tuple(problem.network.labels[v] for v in landmarks),
        weight=weight * problem.unit,
        lower_bound=lower * problem.unit,
        relaxed_pairs=relaxed_pairs,
        statistics=statistics,
    )


def _paper_family(problem: Problem, insist: bool) -> PaperFamily | None:
    """Return the family whose algorithm can answer the problem. If none can, return None, or with `insist` refuse."""
    family = None if problem.required or problem.forbidden else recognise(problem.network)
    if family is None:
        if insist:
            raise InputError(
                "the paper's algorithms cover paths, complete graphs, complete bipartite graphs and wheels, "
                "with no edge lengths, variant, targets, directions, tolerance, radius, relaxed demands, or "
                "required or forbidden vertices; use the method auto"
            )
        return None
    obstacle = why_unavailable()
    if obstacle is None:
        return family
    if insist:
        raise InputError(obstacle)
    warnings.warn(f"{obstacle}. Until then the generic solver stands in for the paper's algorithms", stacklevel=2)
    return None


def _solve_by_paper(family: PaperFamily, problem: Problem, clock: Clock) -> Solution:
    """The paper's theorems are the proof here, so the set's own weight is the lower bound."""
    started = clock.elapsed
    landmarks = family.landmarks(problem)
    if landmarks is None:
        return _confirm_infeasible(problem, family.tightest_pairs(), "analytic", clock)
    weight = problem.total_weight(landmarks)
    turn = TacticStatistics(
        "analytic", 1, clock.elapsed - started, effort=0.0, best_bound=weight * problem.unit, sets_found=1
    )
    return confirm_set(problem, landmarks, weight, "analytic", clock, (turn,))


def _solve_generically(
    generic_solver: GenericSolver, problem: Problem, method: str, clock: Clock, callbacks: Callbacks, lower: Weight
) -> Solution:
    """When time runs out or Ctrl-C comes, the solver is unwound, and `bounds` still holds its best set and bound."""
    check_size(problem.network)
    bounds = Bounds(exact_array(problem.weights), lower)
    solving = clock.phase()
    most_kept_back = _MOST_TIME_FOR_CHECKING * clock.remaining

    def on_bounds(best: Weight, bound: Weight) -> None:
        if clock.deadline < math.inf and bounds.incumbent is not None:
            checking = seconds_to_check(problem.network, int(bounds.incumbent.sum()))
            solving.deadline = clock.deadline - min(checking, most_kept_back)
        if callbacks.progress is not None:
            callbacks.progress(best * problem.unit, bound * problem.unit)

    bounds.on_bounds = on_bounds
    if callbacks.phase is not None:
        bounds.on_phase = callbacks.phase

    solver = AnchorBranching(generic_solver) if problem.network.variant.anchored else generic_solver
    obstacle = None
    try:
        with keeping(lambda: _confirm_best(problem, bounds, method, clock)):
            obstacle = solver.obstacle(problem, solving)
            if obstacle is None:
                solver.minimise(problem, method, bounds, solving)
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        clock.interrupted = True

    bounds.on_phase("checking")
    if obstacle is not None:
        u, v, _ = obstacle
        return _confirm_infeasible(problem, [(u, v)], method, clock)
    return _confirm_best(problem, bounds, method, clock)


def _confirm_best(problem: Problem, bounds: Bounds, method: str, clock: Clock) -> Solution:
    """Return the best set and the bound that a solve has reached, however it ended."""
    tactics = _in_users_terms(bounds.statistics, problem)
    if bounds.incumbent is None:
        unknown = _solution(problem, method, clock, Status.UNKNOWN, lower_bound=bounds.lower * problem.unit)
        return replace(unknown, statistics=tactics)
    (landmarks,) = bounds.incumbent.nonzero()
    return confirm_set(problem, landmarks.tolist(), bounds.lower, method, clock, tactics)


def _in_users_terms(statistics: Statistics, problem: Problem) -> tuple[TacticStatistics, ...]:
    return tuple(
        TacticStatistics(
            tactic=name,
            turns=record.turns,
            seconds=record.seconds,
            effort=record.effort,
            best_bound=None if record.best_bound is None else record.best_bound * problem.unit,
            sets_found=record.sets_found,
        )
        for name, record in statistics.records.items()
    )


def _check_set(problem: Problem, landmarks: list[int], method: str) -> int | None:
    """Raise `InternalError` unless a set is valid. With `attainable`, return how many pairs it has relaxed."""
    verdict = checker.judge(problem.network, landmarks, problem.k, problem.model)
    keeps_the_decisions = problem.required.issubset(landmarks) and problem.forbidden.isdisjoint(landmarks)
    if not verdict.is_valid or not keeps_the_decisions:
        raise InternalError(f"the checker rejects the set from {method}; please report this graph")
    return verdict.relaxed_pairs


def _confirm_infeasible(problem: Problem, pairs: Iterable[tuple[int, int]], method: str, clock: Clock) -> Solution:
    """Have the checker confirm that one of these pairs of targets has fewer than k separators that are allowed."""
    network = problem.network
    allowed = [v for v in range(network.n) if v not in problem.forbidden]
    separators, u, v = min((checker.count_separators(network, u, v, allowed), u, v) for u, v in pairs)
    is_excused = network.attainable or not any(beyond_the_radius(network, iter([(u, v, separators)])))
    if separators >= problem.k or is_excused:
        raise InternalError(f"the checker rejects 'infeasible' from {method}; please report this graph")
    pair = ShortPair(network.target_label(u), network.target_label(v), separators)
    return _solution(problem, method, clock, Status.INFEASIBLE, limiting_pair=pair)


def _solution(
    problem: Problem,
    method: str,
    clock: Clock,
    status: Status,
    *,
    landmarks: tuple[Hashable, ...] = (),
    weight: Fraction | None = None,
    lower_bound: Fraction | None = None,
    limiting_pair: ShortPair | None = None,
    relaxed_pairs: int | None = None,
    statistics: tuple[TacticStatistics, ...] = (),
) -> Solution:
    """Add to a result the question that it answers, and the time that it took."""
    network = problem.network
    return Solution(
        status=status,
        landmarks=landmarks,
        weight=weight,
        lower_bound=lower_bound,
        method=method,
        k=problem.k,
        model=problem.model.value,
        seconds=clock.elapsed,
        limiting_pair=limiting_pair,
        interrupted=clock.interrupted,
        variant=network.variant.name,
        max_distance=None if network.max_distance is None else Fraction(network.max_distance),
        tolerance=Fraction(network.tolerance) if network.tolerance else None,
        within=None if network.within is None else Fraction(network.within),
        attainable=network.attainable,
        relaxed_pairs=relaxed_pairs,
        statistics=statistics,
    )
