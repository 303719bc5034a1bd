"""Row-weighting local search for weighted set multicover (after Gao, Yao, Weise and Li, 2015).

The search holds a set of columns that is lighter than the best solution, and so breaks some rows. Each row has a
*penalty*, which grows while the row stays broken. A move adds the column of a random broken row that removes the
most penalty for its weight. While the set is too heavy, the column whose loss costs least is dropped. Growing penalties
push the search out of local optima.

A row's *load* is the number of its chosen members, plus its whole need for each chosen exemption. (An exemption is a
column that satisfies the row alone. Each row has two slots for them, filled from the first; -1 is an empty slot.)
The row is broken while its load is less than its need, and then costs its penalty
for each unit that is missing. A column's *score* is the cost that it would remove by joining the set, or add by leaving
it. Scores are kept up to date, move by move.
"""

from typing import NamedTuple

from kmetric_ilp.model.cover import Rows
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Flags, Int64s, Lists
from kmetric_ilp.runtime.jit import helper, kernel
from kmetric_ilp.runtime.random_numbers import next_random

_LEAST_DROP_SAMPLE = 64
"""The column to drop is the best of a sample of the chosen ones, which may take as many steps as the last flip did.

Where rows are long, a flip is dear, and a poor choice costs more than a look at every chosen column."""
_NO_COLUMN = -1
# Merits that lose against every real one, in falling order.
_TABU = -1e200
_TOO_HEAVY = -2e200
_WORST = -1e300


class RowState(NamedTuple):
    """Each array has an entry for each row."""

    load: Int64s
    penalty: Int64s
    broken: Int64s
    """Its first entries list the broken rows."""
    place: Int64s
    """Where a broken row stands in that list."""


class ColumnState(NamedTuple):
    """Each array has an entry for each column."""

    weight: Int64s
    inside: Flags
    """Whether the column is in the set."""
    score: Int64s
    flipped_at: Int64s
    """The move in which it last joined or left."""
    chosen: Int64s
    """Its first entries list the columns of the set."""
    place: Int64s
    """Where a chosen column stands in that list."""


class WalkLimits(NamedTuple):
    ceiling: int
    """Only solutions lighter than this are wanted."""
    lower_bound: int
    """No solution is lighter than this, so one of this weight ends the search."""
    patience: int
    """The search ends this many steps after its last solution."""
    steps: int
    """It ends after this many steps in any case."""
    seed: int


@helper
def _add_to_scores(rows: Rows, row_state: RowState, columns: ColumnState, row: int, factor: int) -> int:
    """Add `factor` times the row's share to the score of each of its columns. Return the steps taken."""
    need = rows.needs[row]
    load = row_state.load[row]
    missing = max(0, need - load)
    for side in range(2):
        exemption = rows.exemptions[row, side]
        if exemption < 0:
            continue
        if columns.inside[exemption]:
            missing_without_it = max(0, need - (load - need))
            columns.score[exemption] += factor * (missing_without_it - missing)
        else:
            columns.score[exemption] += factor * missing
    if load > need:
        return 1
    first = rows.members.starts[row]
    stop = rows.members.starts[row + 1]
    for entry in range(first, stop):
        member = rows.members.items[entry]
        if missing or columns.inside[member]:
            columns.score[member] += factor
    return int(stop - first)


@helper
def _column_to_drop(columns: ColumnState, size: int, sample_size: int, newest: int, seed: int) -> int:
    """Among a sample of the chosen columns, return the one missed least for its weight, or else the oldest."""
    best = _NO_COLUMN
    best_merit = _WORST
    for i in range(sample_size):
        seed = next_random(seed)
        column = columns.chosen[i if sample_size == size else (seed >> 8) % size]
        merit = _TABU if column == newest else -columns.score[column] / columns.weight[column]
        if merit > best_merit or (merit == best_merit and columns.flipped_at[column] < columns.flipped_at[best]):
            best = column
            best_merit = merit
    return int(best)


@helper
def _column_to_add(rows: Rows, columns: ColumnState, row: int, tabu_after: int, ceiling: int) -> int:
    """Return the member or exemption of a row that helps most for its weight, and among equals the oldest."""
    best = _NO_COLUMN
    best_merit = _WORST
    stop = rows.members.starts[row + 1]
    for entry in range(rows.members.starts[row], stop + 2):  # The members, and then the two slots.
        column = rows.members.items[entry] if entry < stop else rows.exemptions[row, entry - stop]
        if column < 0 or columns.inside[column]:
            continue
        if columns.weight[column] >= ceiling:
            merit = _TOO_HEAVY
        elif columns.flipped_at[column] > tabu_after:
            merit = _TABU
        else:
            merit = columns.score[column] / columns.weight[column]
        if merit > best_merit or (merit == best_merit and columns.flipped_at[column] < columns.flipped_at[best]):
            best = column
            best_merit = merit
    return int(best)


@helper
def _change_loads(
    rows: Rows, rows_of: Lists, row_state: RowState, columns: ColumnState, column: int, broken_count: int
) -> tuple[int, int]:
    """Bring the rows up to date for a column that is about to join or leave. Return the broken count and the steps."""
    sign = -1 if columns.inside[column] else 1
    steps = rows_of.starts[column + 1] - rows_of.starts[column]
    for entry in range(rows_of.starts[column], rows_of.starts[column + 1]):
        is_exemption = rows_of.items[entry] < 0
        row = ~rows_of.items[entry] if is_exemption else rows_of.items[entry]
        need = rows.needs[row]
        old_load = row_state.load[row]
        new_load = old_load + sign * (need if is_exemption else 1)
        lesser_load = min(old_load, new_load)
        can_spare_any_column = lesser_load > need and (lesser_load >= 2 * need or rows.exemptions[row, 0] < 0)
        if can_spare_any_column:
            row_state.load[row] = new_load
            continue
        steps += _add_to_scores(rows, row_state, columns, row, -row_state.penalty[row])
        row_state.load[row] = new_load
        steps += _add_to_scores(rows, row_state, columns, row, row_state.penalty[row])
        if new_load < need <= old_load:
            row_state.broken[broken_count] = row
            row_state.place[row] = broken_count
            broken_count += 1
        elif old_load < need <= new_load:
            broken_count -= 1
            last = row_state.broken[broken_count]
            row_state.broken[row_state.place[row]] = last
            row_state.place[last] = row_state.place[row]
    return broken_count, steps


@helper
def _flip(columns: ColumnState, column: int, size: int) -> int:
    """Put a column into the set or take it out, and return the set's new size."""
    columns.inside[column] = not columns.inside[column]
    if columns.inside[column]:
        columns.chosen[size] = column
        columns.place[column] = size
        return size + 1
    last = columns.chosen[size - 1]
    columns.chosen[columns.place[column]] = last
    columns.place[last] = columns.place[column]
    return size - 1


@kernel
def walk(rows: Rows, rows_of: Lists, row_state: RowState, columns: ColumnState, best: Flags, limits: WalkLimits) -> int:
    """Search from the set `best`, and overwrite it with each lighter solution. Return the steps taken.

    `rows_of` lists each column's rows, with ~r for a row r of which it is an exemption. The loads and the columns'
    state must come zeroed. Penalties start from what the caller gives.
    """
    width = len(best)
    broken_count = len(rows.needs)
    for row in range(broken_count):
        row_state.broken[row] = row
        row_state.place[row] = row
        _add_to_scores(rows, row_state, columns, row, row_state.penalty[row])
    ceiling = limits.ceiling
    seed = limits.seed
    size = 0
    weight = 0
    steps = 1
    last_step = limits.steps
    flip_steps = 0
    next_to_load = 0
    newest = _NO_COLUMN
    move = 10  # Later than the zeroed `flipped_at` by more than any tabu lasts.
    while steps < last_step:
        seed = next_random(seed)
        while next_to_load < width and not best[next_to_load]:
            next_to_load += 1
        if next_to_load < width:  # The starting set is put in first.
            column = next_to_load
            next_to_load += 1
        elif weight >= ceiling or broken_count == 0:
            if weight < ceiling:
                for other in range(width):
                    best[other] = columns.inside[other]
                ceiling = weight
                last_step = min(limits.steps, steps + limits.patience)
            if size == 0 or ceiling <= limits.lower_bound:
                break
            sample_size = min(size, max(_LEAST_DROP_SAMPLE, flip_steps))
            # The sample gets a sequence of random numbers that differs from this loop's own.
            column = _column_to_drop(columns, size, sample_size, newest, seed ^ move)
            steps += sample_size
        else:
            if newest != _NO_COLUMN:  # Penalties start to grow once a move has failed to mend all rows.
                for i in range(broken_count):
                    row_state.penalty[row_state.broken[i]] += 1
                    steps += _add_to_scores(rows, row_state, columns, row_state.broken[i], 1)
            row = row_state.broken[(seed >> 8) % broken_count]
            tabu_moves = 2 + (seed >> 20 & 1)
            column = _column_to_add(rows, columns, row, move - tabu_moves, ceiling)
            newest = column
            move += 1

        # What a column gains by joining is what it would lose by leaving, so its own score stays the same.
        own_score = columns.score[column]
        broken_count, flip_steps = _change_loads(rows, rows_of, row_state, columns, column, broken_count)
        columns.score[column] = own_score
        columns.flipped_at[column] = move
        size = _flip(columns, column, size)
        weight += columns.weight[column] if columns.inside[column] else -columns.weight[column]
        steps += flip_steps + work.STEPS_PER_FLIP
    return steps
