"""The engine for a handful of columns: complete enumeration of their subsets, all at once in a truth table.

A subset of the columns is a number, with bit v set if it holds column v. A *family* of subsets is one long integer,
with bit s set if it holds subset s. So AND intersects two families, and OR unites them. The solutions of a row are
a family, and the solutions of the whole problem are the intersection of those. With 12 columns, a family has 4,096
bits, and a solve takes less time than starting any other engine.

A *row* asks for `need` of its members, or else for any one of its *exemptions*. To *keep* a row is to satisfy it.
"""

from functools import cache, lru_cache

import numpy as np

from kmetric_ilp.engines import ENGINES
from kmetric_ilp.engines.interface import EngineResult, Limits
from kmetric_ilp.model.cover import Cover, Rows
from kmetric_ilp.runtime.arrays import Array, bits_of, starts_of, vertex_set

COLUMNS = ENGINES["table"].most_columns
"""The most columns for which this engine is the quickest."""
_BIT_OF_COLUMN = np.append(1 << np.arange(62), 0)
"""The last entry is 0, so that `NO_EXEMPTION`, which is -1, has no bit."""


def solve(cover: Cover, limits: Limits) -> EngineResult:
    """Find the lightest of all solutions. This always finishes."""
    solutions = _solutions(cover.rows, cover.width)
    weights = cover.weights.tolist()
    equal_weights = len(set(weights)) <= 1
    best = _smallest(solutions, cover.width) if equal_weights else _lightest(solutions, cover.weights)
    columns = bits_of(best)
    weight = sum(weights[column] for column in columns)
    is_wanted = weight < limits.ceiling(cover)
    return EngineResult(True, vertex_set(cover.width, columns) if is_wanted else None, weight)


def _solutions(rows: Rows, width: int) -> int:
    """Return the family of the subsets that keep every row."""
    # A row's members are distinct, so the sum of their bits is their set. It is a difference of two running totals.
    running_totals = starts_of(_BIT_OF_COLUMN[rows.members.items])[rows.members.starts]
    member_sets = running_totals[1:] - running_totals[:-1]
    exemption_sets = _BIT_OF_COLUMN[rows.exemptions[:, 0]] | _BIT_OF_COLUMN[rows.exemptions[:, 1]]
    family = _all_subsets(width)
    for members, need, exemptions in set(zip(member_sets.tolist(), rows.needs.tolist(), exemption_sets.tolist())):
        keeping_row = _with_at_least(width, members, need)
        if exemptions:
            keeping_row |= _with_at_least(width, exemptions, 1)
        family &= keeping_row
    return family


def _smallest(family: int, width: int) -> int:
    """Return a subset with the fewest columns from a family that is not empty."""
    all_columns = (1 << width) - 1
    for size in range(width + 1):
        small_enough = family & ~_with_at_least(width, all_columns, size + 1)
        if small_enough:
            return small_enough.bit_length() - 1
    raise ValueError("the rows have no solution")


def _lightest(family: int, weights: Array) -> int:
    """Return the lightest subset from a family that is not empty. No weight is negative, so a minimal one will do."""
    width = len(weights)
    minimal = family
    for column in range(width):
        # Adding the column to a subset that lacks it adds 2^column to the subset's number.
        with_column_added = (family & ~_holding(width, column)) << (1 << column)
        minimal &= ~with_column_added
    subsets = np.array(bits_of(minimal))
    holds_column = (subsets[:, None] >> np.arange(width)) & 1
    return int(subsets[np.argmin(holds_column @ weights)])


def _all_subsets(width: int) -> int:
    return (1 << (1 << width)) - 1


@cache
def _holding(width: int, column: int) -> int:
    """Return the family of the subsets that hold a column. Its bits come in runs of 2^column ones and zeros."""
    run = 1 << column
    repeats = (1 << width) // (2 * run)
    return int(("1" * run + "0" * run) * repeats, base=2)


@lru_cache(maxsize=1 << 15)
def _with_at_least(width: int, columns: int, need: int) -> int:
    """Return the family of the subsets that hold at least `need` of some columns."""
    if need <= 0:
        return _all_subsets(width)
    if columns.bit_count() < need:
        return 0
    last = columns.bit_length() - 1
    others = columns ^ (1 << last)
    using_last = _with_at_least(width, others, need - 1) & _holding(width, last)
    return _with_at_least(width, others, need) | using_last
