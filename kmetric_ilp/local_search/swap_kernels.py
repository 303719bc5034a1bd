"""Local search for landmark sets by swaps, with a penalty on each pair.

This is row weighting, as for set cover (Gao, Yao, Weise and Li, European Journal of Operational Research 246, 2015),
with the table of distances in place of rows. The search wants a set that is lighter than a *ceiling* and leaves no
pair short. Each move does three things:

1. Until one more unit of weight would fit below the ceiling, it drops the landmark whose loss costs the least penalty
   for its weight.
2. It raises the penalty of every short pair by one.
3. It adds the column that separates the most penalty for its weight. This takes one comparison of two rows of the
   table for each short pair, which the compiler turns into vector instructions.

Dropping comes first so that the last landmark of a solution is picked among all columns. The other order misses rare
solutions, such as those of hypercubes. The column that was just added is not dropped, and one that was just dropped
is tabu for a few moves. Whenever no pair is short, the set is a solution, and its weight becomes the ceiling.
"""

from typing import NamedTuple

import numpy as np

from kmetric_ilp.local_search.critical_pairs import (
    GAVE_UP,
    NO_COLUMN,
    CriticalPairs,
    HashTable,
    LandmarkBlocks,
    SwapProblem,
    add_landmark,
    drop_landmark,
    find_critical_pairs,
    is_exempt,
    penalty_place,
)
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Flags, Int32s, Int64s
from kmetric_ilp.runtime.jit import helper, kernel
from kmetric_ilp.runtime.random_numbers import next_random

_SAMPLED_PAIRS = 128
"""Gains are added up over at most this many of the short pairs."""
_LARGEST_PENALTY = 1 << 16
"""With this, gains fit 32 bits for k up to 255. An overflow beyond that would only make a move a poor one."""
_LONGEST_TABU = 3


class SwapColumns(NamedTuple):
    """Each array has an entry for each column."""

    weights: Int64s
    """Positive for a column that the search may add and drop, and 0 for one that must stay in or out of the set."""
    moved_at: Int64s
    """The move in which it last joined or left. Among equally good columns, the one that has waited longest wins."""
    gains: Int32s
    """The penalty that adding it would remove."""
    best: Flags
    """Whether it is in the lightest solution so far."""


class SwapProgress(NamedTuple):
    """Where a search stands. The kernel takes one of these and returns the next."""

    ceiling: int
    """Only sets lighter than this count."""
    move: int
    seed: int
    steps: int
    """The work done so far."""


class SwapLimits(NamedTuple):
    steps: int
    """The search stops once it has done so much work in all."""
    steps_per_look: int
    """It also stops if one *look*, which is finding one set's critical pairs, would take more than this."""
    only_look: bool
    """Whether to stop after finding the first set's critical pairs. This measures what that costs."""


@helper
def _column_to_drop(blocks: LandmarkBlocks, pairs: CriticalPairs, columns: SwapColumns, size: int, move: int) -> int:
    """Return the landmark with the least loss for its weight. The newest wins only if there is no other."""
    best = NO_COLUMN
    least_cost = np.inf
    for i in range(size):
        column = blocks.members[i]
        if columns.weights[column] == 0:
            continue
        is_newest = columns.moved_at[column] == move - 1
        cost = np.inf if is_newest else pairs.losses[column] / columns.weights[column]
        is_older = best == NO_COLUMN or columns.moved_at[column] < columns.moved_at[best]
        if cost < least_cost or (cost == least_cost and is_older):
            best = column
            least_cost = cost
    return int(best)


@helper
def _count_short_pairs(problem: SwapProblem, blocks: LandmarkBlocks, pairs: CriticalPairs, listed: int) -> int:
    short = 0
    for i in range(listed):
        if pairs.counts[i] < problem.k:
            short += int(not is_exempt(problem, blocks, pairs.u[i]) and not is_exempt(problem, blocks, pairs.v[i]))
    return short


@helper
def _keep_short_pairs(
    problem: SwapProblem, blocks: LandmarkBlocks, pairs: CriticalPairs, listed: int, dropped: int
) -> int:
    """Keep those of the listed critical pairs that are short, now that a column may have been dropped."""
    short = 0
    for i in range(listed):
        u = pairs.u[i]
        v = pairs.v[i]
        count = pairs.counts[i]
        if dropped != NO_COLUMN:
            count -= int(problem.by_column[dropped, u] != problem.by_column[dropped, v])
        if count < problem.k and not is_exempt(problem, blocks, u) and not is_exempt(problem, blocks, v):
            pairs.u[short] = u
            pairs.v[short] = v
            pairs.counts[short] = count
            short += 1
    return short


@helper
def _add_gains(problem: SwapProblem, pairs: CriticalPairs, columns: SwapColumns, i: int) -> None:
    """Add the penalty of the i-th short pair to the gain of each column that helps it."""
    penalty = pairs.penalties[penalty_place(pairs, pairs.u[i], pairs.v[i])]
    gains = columns.gains
    left = problem.by_target[pairs.u[i]]
    right = problem.by_target[pairs.v[i]]
    for column in range(len(gains)):
        gains[column] += penalty if left[column] != right[column] else np.int32(0)
    # An exempting column makes up for all the missing separators, and has been counted for one of them.
    for target in (pairs.u[i], pairs.v[i]):
        if problem.exempted_by[target] != NO_COLUMN:
            gains[problem.exempted_by[target]] += penalty * (problem.k - pairs.counts[i] - 1)


@helper
def _column_to_add(blocks: LandmarkBlocks, columns: SwapColumns, ceiling: int, tabu_after: int) -> int:
    """Return the column with the most gain for its weight. One that is tabu wins only if there is no other."""
    best = NO_COLUMN
    best_gain = -1.0
    best_weight = 1.0
    for column in range(len(columns.gains)):
        weight = columns.weights[column]
        gain = float(columns.gains[column])
        # The ratios are compared without dividing. Nearly all columns fail this first test.
        if gain * best_weight < best_gain * weight:
            continue
        if blocks.inside[column] or weight == 0 or weight >= ceiling:
            continue
        if columns.moved_at[column] > tabu_after:
            gain = 0.0
        is_older = best == NO_COLUMN or columns.moved_at[column] < columns.moved_at[best]
        if gain * best_weight > best_gain * weight or (gain * best_weight == best_gain * weight and is_older):
            best = column
            best_gain = gain
            best_weight = float(weight)
    return best


@helper
def _score_columns(problem: SwapProblem, pairs: CriticalPairs, columns: SwapColumns, short: int, seed: int) -> int:
    """Raise the short pairs' penalties, and work out the columns' gains on a sample of them. Return the steps."""
    for i in range(short):
        place = penalty_place(pairs, pairs.u[i], pairs.v[i])
        pairs.penalties[place] = min(pairs.penalties[place] + 1, _LARGEST_PENALTY)
    width = len(columns.gains)
    for column in range(width):
        columns.gains[column] = 0
    stride = 1 + short // _SAMPLED_PAIRS
    for i in range((seed >> 8) % stride, short, stride):
        _add_gains(problem, pairs, columns, i)
    return short + short // stride * width // work.SCORED_COLUMNS_PER_STEP


@kernel
def swap(
    problem: SwapProblem,
    blocks: LandmarkBlocks,
    table: HashTable,
    pairs: CriticalPairs,
    columns: SwapColumns,
    progress: SwapProgress,
    limits: SwapLimits,
) -> tuple[int, int, int, int]:
    """Search from the set `blocks.inside`, whose blocks must come empty. Return the fields of the new progress."""
    ceiling, move, seed, steps = progress
    width = len(columns.weights)
    size = 0
    weight = 0
    for column in range(width):
        if blocks.inside[column]:
            size = add_landmark(problem, blocks, column, size)
            weight += columns.weights[column]

    while steps < limits.steps:
        found, spent = find_critical_pairs(problem, blocks, table, pairs, size, limits.steps_per_look)
        steps += spent
        if found == GAVE_UP or limits.only_look:
            break
        all_are_listed = found <= len(pairs.u)

        if weight < ceiling and all_are_listed and _count_short_pairs(problem, blocks, pairs, found) == 0:
            ceiling = weight
            for column in range(width):
                columns.best[column] = blocks.inside[column]

        dropped = NO_COLUMN
        if weight + 1 >= ceiling:
            dropped = _column_to_drop(blocks, pairs, columns, size, move)
            if dropped == NO_COLUMN:
                break
            size = drop_landmark(problem, blocks, dropped, size)
            weight -= columns.weights[dropped]
            columns.moved_at[dropped] = move
        short = _keep_short_pairs(problem, blocks, pairs, min(found, len(pairs.u)), dropped)
        may_be_solution = short == 0 and all_are_listed
        if weight + 1 >= ceiling or may_be_solution:
            continue

        seed = next_random(seed)
        steps += _score_columns(problem, pairs, columns, short, seed)
        seed = next_random(seed)
        tabu_moves = 1 + (seed >> 8) % _LONGEST_TABU
        added = _column_to_add(blocks, columns, ceiling, move - tabu_moves)
        if added == NO_COLUMN:
            break
        size = add_landmark(problem, blocks, added, size)
        weight += columns.weights[added]
        columns.moved_at[added] = move
        move += 1
        steps += width + len(table.keys) // 2
    return ceiling, move, seed, steps
