"""Run the local search of `row_weighting_kernels.py` on a covering problem: set up its arrays, and count its work."""

import numpy as np

from kmetric_ilp.local_search import row_weighting_kernels
from kmetric_ilp.local_search.row_weighting_kernels import ColumnState, RowState, WalkLimits
from kmetric_ilp.model.cover import Cover, Weight, weight_of
from kmetric_ilp.model.greedy import coarse
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.runtime.clock import Clock


def lighter_solution(
    cover: Cover, start: VertexSet, *, lower: Weight, steps: int, patience: int, seed: int, clock: Clock
) -> tuple[VertexSet, int]:
    """Search from a solution of the rows, with fresh penalties. Return the lightest one found, and the steps taken.

    The search ends after `steps` steps, or `patience` steps after its last solution, or at the weight `lower`.
    """
    rows = cover.rows
    width = cover.width
    best = start.copy()
    prices, dropped_bits = coarse(cover.weights)
    setup_steps = work.STEPS_PER_WALK + work.STEPS_PER_WALKED_ENTRY * rows.entries
    limits = WalkLimits(
        ceiling=weight_of(best, cover.weights) >> dropped_bits,
        lower_bound=int(lower) >> dropped_bits,
        patience=patience,
        steps=steps + setup_steps,
        seed=seed,
    )
    row_state = RowState(
        load=np.zeros(rows.height, np.int64),
        penalty=np.ones(rows.height, np.int64),
        broken=np.empty(rows.height, np.int64),
        place=np.empty(rows.height, np.int64),
    )
    columns = ColumnState(
        weight=prices,
        inside=np.zeros(width, bool),
        score=np.zeros(width, np.int64),
        flipped_at=np.zeros(width, np.int64),
        chosen=np.empty(width, np.int64),
        place=np.empty(width, np.int64),
    )
    rows_of = rows.by_column(width)
    taken = row_weighting_kernels.walk(limits.steps, clock, rows, rows_of, row_state, columns, best, limits)
    return best, taken + setup_steps
