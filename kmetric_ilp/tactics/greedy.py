"""Turn any set into a landmark set: add what helps most for its weight, then drop what is not needed."""

import numpy as np

from kmetric_ilp.model.cover import Rows
from kmetric_ilp.model.presolve import substitute
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.tactics import greedy_kernels
from kmetric_ilp.tactics.state import Solve

_COARSE_BITS = 40
_PRUNINGS = 2
"""Pruning by the rows so far often breaks others, which must be repaired in turn; twice gets most of the gain."""


def repair(chosen: VertexSet, solve: Solve) -> None:
    """Complete a set, prune it, and offer it. Rows that turn up on the way are kept."""
    relaxation, bounds, clock = solve.relaxation, solve.bounds, solve.clock
    taken, rows, _ = relaxation.current()
    prices = coarse(bounds.weights)[0]
    chosen, known = completed(chosen | taken, rows, relaxation.banned, prices, clock), [rows]
    for pruning in range(_PRUNINGS + 1):
        while (broken := relaxation.violated(chosen)).height:
            if pruning == _PRUNINGS:
                return
            known.append(broken)
            chosen = completed(chosen, broken, relaxation.banned, prices, clock)
        bounds.offer(chosen)
        if bounds.closed or pruning == _PRUNINGS:
            return
        relaxation.charge(rows := Rows.joined(known))
        before, chosen = chosen, pruned(chosen, rows, taken, prices, clock)
        if (before == chosen).all():
            return


def coarse(weights: Array) -> tuple[Array, int]:
    """Return positive weights that fit a machine word, for heuristics, and the number of bits dropped from each."""
    shift = max(0, int(weights.max(initial=0)).bit_length() - _COARSE_BITS)
    return np.maximum(1, weights >> shift).astype(np.int64), shift


def completed(chosen: VertexSet, rows: Rows, banned: VertexSet, prices: Array, clock: Clock) -> VertexSet:
    """Return a superset that keeps the rows."""
    rows, chosen = substitute(rows, chosen, banned, clock), chosen.copy()
    if rows.height:
        columns = rows.by_column(len(chosen))
        state = np.zeros(rows.height, np.int64), np.flatnonzero(columns.sizes), prices.astype(float)
        greedy_kernels.complete(
            8 * rows.entries, clock, *columns, rows.needs, *state, np.full(len(chosen), np.inf), chosen
        )
    return chosen


def pruned(chosen: VertexSet, rows: Rows, taken: VertexSet, prices: Array, clock: Clock) -> VertexSet:
    """Drop, heaviest first, each vertex that is not taken and that none of the rows needs."""
    rows, chosen = substitute(rows, taken, ~chosen, clock), chosen.copy()
    columns, spare = rows.by_column(len(chosen)), np.flatnonzero(chosen & ~taken)
    order = spare[np.lexsort((columns.sizes[spare], -prices[spare]))]
    loads = np.zeros(rows.height, np.int64)
    greedy_kernels.prune(3 * rows.entries + len(order), clock, *columns, rows.needs, loads, order, chosen)
    return chosen
