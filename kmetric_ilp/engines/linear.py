"""PuLP, with the CBC that it bundles or any solver that it finds. An NL row is its linear form.

These solvers work in floating point. Their proof is taken only for integer weights with a small sum.
Larger weights are rounded down first, which still gives a set and a valid bound, but no claim beyond it.
"""

import math
import warnings
from contextlib import suppress
from tempfile import TemporaryDirectory
from typing import Any

import psutil
import pulp

from kmetric_ilp.engines.interface import Limits, Outcome
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.model.bits import mask_of, members, weight_of
from kmetric_ilp.model.cover import Cover

TRUSTED_SUM = 10**8


def solve(cover: Cover, limits: Limits, backend: str = "PULP_CBC_CMD") -> Outcome:
    divisor = max(1, -(-sum(cover.weights) // TRUSTED_SUM))
    rounded = [w // divisor for w in cover.weights]
    with warnings.catch_warnings(), TemporaryDirectory() as folder:
        warnings.simplefilter("ignore", DeprecationWarning)
        solver = find_solver(backend, limits.clock.remaining)
        solver.tmpDir = folder
        model = pulp.LpProblem("landmarks")
        x = [model.add_variable(f"x{v}", cat="Binary") for v in range(len(rounded))]
        model += pulp.LpAffineExpression(list(zip(x, rounded)))
        for row in cover.rows:
            limits.clock.check()
            terms = [(x[v], 1) for v in members(row.members)]
            terms += [(x[v], row.need) for v in members(row.escapes)]
            model += pulp.LpAffineExpression(terms) >= row.need
        try:
            limits.clock.supervise(lambda: model.solve(solver), lambda: _stop(folder), grace=0.5)
        except pulp.PulpSolverError as error:
            if limits.clock.remaining:
                raise InputError(f"PuLP's solver {backend} failed: {error}") from None
            return Outcome(False, None, limits.lower)

    # PuLP calls a run that timed out "Optimal", and its values may break rows.
    chosen = mask_of(v for v, variable in enumerate(x) if (variable.value() or 0) > 0.5)
    if not all(row.holds(chosen) for row in cover.rows):
        return Outcome(False, None, limits.lower)
    least = weight_of(chosen, rounded)
    claimed = sum(w * (variable.value() or 0) for w, variable in zip(rounded, x))
    proven = model.sol_status == pulp.LpSolutionOptimal and abs(claimed - least) < 0.25
    bound = max(limits.lower, least * divisor if proven else 0)
    weight = weight_of(chosen, cover.weights)
    if limits.upper is not None and weight >= limits.upper:
        return Outcome(bound >= limits.upper, None, bound)
    return Outcome(bound >= weight, chosen, bound)


def find_solver(backend: str, seconds: float = math.inf) -> Any:
    """Return PuLP's solver of that name, silent and with no tolerated gap."""
    name = {known.upper(): known for known in pulp.listSolvers()}.get(backend.upper())
    time_limit = None if seconds == math.inf else max(1, math.ceil(seconds))
    options = {"options": ["integerTolerance 1e-9"]} if name in ("PULP_CBC_CMD", "COIN_CMD") else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        if name is None or not pulp.getSolver(name, msg=False).available():
            found = ", ".join(pulp.listSolvers(onlyAvailable=True))
            raise InputError(f"PuLP finds no solver {excerpt(backend)}; install it, or use one of: {found}")
        with suppress(TypeError):
            return pulp.getSolver(name, msg=False, timeLimit=time_limit, gapRel=0, **options)
        # Solvers that take no gap, such as GLPK, tolerate none.
        return pulp.getSolver(name, msg=False, timeLimit=time_limit)


def _stop(folder: str) -> None:
    """End the solver that this call started, known by the folder of its files."""
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if any(folder in word for word in child.cmdline()):
                child.kill()
