"""Greedy completion and pruning of a set, for given rows."""

import numpy as np

from kmetric_ilp.model import greedy_kernels
from kmetric_ilp.model.cover import Rows
from kmetric_ilp.model.presolve import substitute
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock

_COARSE_BITS = 40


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
