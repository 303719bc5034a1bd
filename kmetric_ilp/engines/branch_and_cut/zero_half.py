"""Zero-half cuts: Chvatal-Gomory cuts whose multipliers are all 0 or 1/2. The odd-cycle inequalities are examples.

The system is A x >= b in integers, over binary columns x. The *side* of an inequality is its entry of b. Its *slack* is
the amount by which a fractional solution x exceeds that side.

Add up some inequalities, halve the sum, and round. If the sum's side is odd, rounding it up gains 1/2. Against that,
the fractional solution x loses half of the inequalities' slacks, and half of min(x, 1 - x) for each column whose
coefficient is odd. So the cut is violated if the side is odd and those slacks and distances add up to less than 1.
A column above 1/2 is *complemented* first: x is replaced by 1 - x, which is the same as rounding its coefficient down.

Such sums are sought by Gaussian elimination modulo 2. The result is only a proposal of multipliers: `chvatal_gomory`
derives the cuts from them exactly.

Sources: Caprara and Fischetti, "{0,1/2}-Chvatal-Gomory cuts", Mathematical Programming 74 (1996). Koster, Zymolka and
Kutschka, "Algorithms to separate {0,1/2}-Chvatal-Gomory cuts", Algorithmica 55 (2009).
"""

import numpy as np
from scipy import sparse

from kmetric_ilp.engines.branch_and_cut.chvatal_gomory import DENOMINATOR, LEAST_VIOLATION
from kmetric_ilp.engines.branch_and_cut.inequalities import Inequalities, SparseMatrix
from kmetric_ilp.engines.branch_and_cut.linear_relaxation import EPSILON, fractionality
from kmetric_ilp.engines.branch_and_cut.parity_kernels import ParitySystem, find_odd_sums
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.clock import Clock

_MOST_SUMS = 1500
"""Only the first so many promising sums are kept."""
_ROW_NOISE = 1.5
_COLUMN_NOISE = 1.2
"""The keys that order rows and columns get random factors up to these, so that each round finds other sums."""


def zero_half_multipliers(
    system: Inequalities, rows: Array, x: Array, rng: np.random.Generator, clock: Clock
) -> SparseMatrix:
    """Return multipliers of 1/2 on some of these inequalities, which promise cuts that x violates.

    The result has a row for each combination, a column for each inequality of the system, and numerators over
    `DENOMINATOR` as its entries.
    """
    part = system.matrix[rows]
    slacks = np.maximum(0, part @ x - system.sides[rows])
    # The elimination pivots on the row with the least slack, and among equals on the first. Short rows make the better
    # pivots, so they go first. A row with a slack of nearly 1 or more is in no violated sum, and is left out.
    order = np.argsort(np.diff(part.indptr) * rng.uniform(1, _ROW_NOISE, len(rows)), kind="stable")
    order = order[slacks[order] < 1 - LEAST_VIOLATION]
    rows = rows[order]
    part = part[order]

    # Columns at 0 or 1 cost nothing. Of the others, the dearest are eliminated first.
    costs = fractionality(x)
    columns = np.flatnonzero(costs > EPSILON)
    columns = columns[np.argsort(-costs[columns] * rng.uniform(1, _COLUMN_NOISE, len(columns)), kind="stable")]

    entries = part[:, columns].tocoo()
    is_odd = entries.data % 2 == 1
    complemented_sides = system.sides[rows] - part @ (x > 0.5).astype(np.int64)
    each_row = np.arange(len(rows))
    parities = ParitySystem(
        odd_columns=_bit_matrix(entries.row[is_odd], entries.col[is_odd], len(rows), len(columns)),
        odd_side=complemented_sides % 2 == 1,
        slacks=slacks[order],
        summands=_bit_matrix(each_row, each_row, len(rows), len(rows)),
        was_pivot=np.zeros(len(rows), bool),
    )
    found = np.zeros((_MOST_SUMS, parities.summands.shape[1]), np.uint64)
    estimated_steps = work.STEPS_PER_ELIMINATED_ENTRY * len(rows) * len(columns)
    count = find_odd_sums(estimated_steps, clock, parities, costs[columns], 1 - LEAST_VIOLATION, found)

    is_summand = _distinct_as_flags(found[:count])
    combinations, places = np.nonzero(is_summand)
    halves = np.full(len(places), DENOMINATOR // 2)
    return sparse.csr_array((halves, (combinations, rows[places])), (len(is_summand), len(system.sides)))


def _bit_matrix(rows: Array, columns: Array, height: int, width: int) -> Array:
    """Return a matrix of bits, 64 to a word, with ones at these places."""
    words = np.zeros((height, width // 64 + 1), np.uint64)
    np.bitwise_or.at(words, (rows, columns // 64), np.uint64(1) << (columns % 64).astype(np.uint64))
    return words


def _distinct_as_flags(bit_sets: Array) -> Array:
    """Return the distinct rows of a matrix of bits, unpacked."""
    row_bytes = bit_sets.itemsize * bit_sets.shape[1]
    distinct = np.unique(bit_sets.view(f"V{row_bytes}"))  # Each row is taken as one string of bytes, which sorts fast.
    return np.unpackbits(distinct.view(np.uint8).reshape(-1, row_bytes), axis=1, bitorder="little")
