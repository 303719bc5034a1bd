"""A solve that is followed by its certificate. The solve gets half of the time, and the proof gets what is left."""

from dataclasses import replace

from kmetric_ilp.certificate.prover import certify, certify_infeasible
from kmetric_ilp.certificate.statement import refuse_uncovered
from kmetric_ilp.errors import InternalError, keeping
from kmetric_ilp.problem import Problem
from kmetric_ilp.questions.pipeline import Callbacks, solve_problem
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.runtime.files import FilePath, refuse_unwritable, replacing
from kmetric_ilp.solution import Solution, Status
from kmetric_ilp.tactics.generic_solver import GenericSolver

_SHARE_FOR_SOLVING = 0.5
"""Of a time limit. A proof takes longer than the solve, so an answer that needs more would get none anyway."""


def certified_answer(
    solver: GenericSolver, problem: Problem, method: str, clock: Clock, callbacks: Callbacks, path: FilePath
) -> Solution:
    """Solve, and write the best certificate that time allows.

    No file is written if the solve has found neither a landmark set nor a pair that rules all sets out. If the disk
    or the memory is full, the error carries the solution.
    """
    refuse_uncovered(problem)
    refuse_unwritable(path)
    solution = solve_problem(solver, problem, method, clock.phase(_SHARE_FOR_SOLVING * clock.remaining), callbacks)
    if callbacks.phase is not None:
        callbacks.phase("certificate")
    with keeping(lambda: solution):
        return _write_certificate(solver, problem, solution, clock, path)


def _write_certificate(
    solver: GenericSolver, problem: Problem, solution: Solution, clock: Clock, path: FilePath
) -> Solution:
    """Prove a solution again for the checker, and return it with what the certificate shows."""
    if solution.limiting_pair is not None:
        text = certify_infeasible(problem, solution.limiting_pair.u, solution.limiting_pair.v)
    elif solution.weight is not None and solution.lower_bound is not None:
        landmarks = sorted(problem.network.indices(solution.landmarks, "landmarks"))
        certified = certify(problem, solver, landmarks, clock)
        if certified.lightest_weight * problem.unit < solution.lower_bound:
            raise InternalError(f"a set is lighter than the bound from {solution.method}; please report this graph")
        # The second pass may prove more than the solve did.
        certified_bound = certified.bound * problem.unit
        lower_bound = max(solution.lower_bound, certified_bound)
        status = Status.OPTIMAL if lower_bound == solution.weight else Status.FEASIBLE
        solution = replace(solution, status=status, lower_bound=lower_bound, certified_bound=certified_bound)
        text = certified.text
    else:
        return solution

    with replacing(path) as draft:
        draft.write_bytes(text)
    return replace(solution, seconds=clock.elapsed, interrupted=clock.interrupted)
