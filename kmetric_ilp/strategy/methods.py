"""How each method drives the engines. None of them knows a family of graphs."""

import math
from functools import partial

from kmetric_ilp import compiled
from kmetric_ilp.engines import engine, search, table
from kmetric_ilp.engines.interface import Engine, Limits, Outcome
from kmetric_ilp.model.cover import Cover
from kmetric_ilp.strategy.greedy import repair
from kmetric_ilp.strategy.local_search import improve
from kmetric_ilp.strategy.rounds import Rounds
from kmetric_ilp.strategy.state import Bounds, Relaxation

_SEARCH_ROWS = 40_000
_SEARCH_PICKS = 24
"""With more undecided landmarks than this, the search tree is not worth estimating."""
_PARALLEL_EFFORT = 0.1
"""CP-SAT is quickest on one thread while rounds are short."""


def single_engine(name: str, relaxation: Relaxation, bounds: Bounds, threads: int) -> None:
    """Run the lazy loop on one engine, repairing each round's set."""
    rounds = Rounds(relaxation.completed(_SEARCH_ROWS) if name == "search" else relaxation, bounds)
    effort = 0.1 if name == "cpsat" else math.inf
    while not bounds.closed:
        relaxation.clock.check()
        finished, chosen, _ = rounds.run(engine(name), effort, threads if effort > _PARALLEL_EFFORT else 1)
        if chosen is not None:
            repair(chosen, relaxation, bounds)
        elif effort == math.inf:
            return
        if not finished:
            effort *= 3
            rounds.strengthen()


def generic(relaxation: Relaxation, bounds: Bounds, threads: int) -> None:
    """Alternate CP-SAT rounds and local search with growing effort; search when its tree looks smaller."""
    rounds, complete = Rounds(relaxation, bounds), None
    n = len(bounds.weights)
    effort = 0.004 + n / 20_000
    while not bounds.closed:
        start = _integer_rounds(rounds, effort, threads if effort > max(_PARALLEL_EFFORT, n / 10_000) else 1)
        if bounds.closed:
            return
        rounds.strengthen()
        weak_bound = 4 * bounds.lower < 3 * bounds.upper
        if effort < 0.03 and (relaxation.pool.groups or not weak_bound):
            effort *= 3
            continue
        # Several threads carry on with CP-SAT while kernels compile. One waits, and so stays reproducible.
        if threads > 1 and not all([compiled.ready("walking"), compiled.ready("branching")]):
            effort = min(3 * effort, 0.5)
            continue
        improve(start, relaxation, bounds, min(3 * effort, 0.1 + effort / 2))
        effort *= 3
        picks = ((bounds.best or 0) & ~relaxation.current().taken).bit_count()
        if not bounds.closed and picks <= _SEARCH_PICKS and (weak_bound or effort > 0.2):
            complete = complete or Rounds(relaxation.completed(_SEARCH_ROWS), bounds)
            worth = effort * threads * (100 if weak_bound else 3)
            complete.run(partial(_small_or, partial(_search_if_within, worth)), 10 * worth, threads)


def _integer_rounds(rounds: Rounds, effort: float, threads: int) -> int:
    """Run rounds while they finish and stay cheap. Return a set to walk from."""
    relaxation, bounds = rounds.relaxation, rounds.bounds
    start, left = None, 4 * effort
    while left > 0 and not bounds.closed:
        relaxation.clock.check()
        finished, chosen, spent = rounds.run(partial(_small_or, _cpsat), effort, threads)
        left -= spent + 1e-3 + 1e-5 * len(relaxation.current().rows)
        if chosen is not None:
            start = chosen
            repair(chosen, relaxation, bounds)
        if not finished:
            break
    return (bounds.best or 0) if start is None else start


def _small_or(other: Engine, cover: Cover, limits: Limits) -> Outcome:
    return (table.solve if len(cover.weights) <= table.COLUMNS else other)(cover, limits)


def _cpsat(cover: Cover, limits: Limits) -> Outcome:
    return engine("cpsat")(cover, limits)


def _search_if_within(worth: float, cover: Cover, limits: Limits) -> Outcome:
    estimate = search.estimate(cover, limits)
    hopeless = estimate > min(worth, 5 * limits.threads * limits.clock.remaining)
    return Outcome(False, None, limits.lower) if hopeless else search.solve(cover, limits)
