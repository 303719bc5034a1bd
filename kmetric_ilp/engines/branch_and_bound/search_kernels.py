"""Depth-first branch and bound for weighted set multicover, on bit sets. This module is only ever run compiled.

A node has chosen some columns. It may add *free* ones up to a weight called its *room*, which pays for at most
`picks` of them. The rules in `search_rules` either end the node or give it *options*: columns of which every
solution below it has one. Its first branch chooses the first option. Each later branch does without the options
before it, so the branches cover all solutions and share none.

A node's *planes* are bit sets that say how many more columns each row needs. Its *classes* are the sets of vertices or
edges that its landmarks do not tell apart yet; two in one class are *tied*. Both are derived from the parent's.

The search keeps its own stack, laid out in `search_tables`. So it can stop at any node and hand back what is left.
Its work is counted in *steps*, each of which takes some nanoseconds.
"""

from kmetric_ilp.engines.branch_and_bound.bit_operations import NO_ELEMENT, copy_into, discard, first_element
from kmetric_ilp.engines.branch_and_bound.incidence_rule import count_incidences
from kmetric_ilp.engines.branch_and_bound.search_rules import (
    TOO_MANY_TIES,
    bound_and_branch,
    confine_to_tight_rows,
    count_picks,
    drop_poor_splitters,
    keep_options_with_a_partner,
    plane_after,
    split_classes,
)
from kmetric_ilp.engines.branch_and_bound.search_tables import DEAD, OPEN, SOLVED, CoverTables, SearchStack, TieTables
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.jit import helper, kernel


@kernel
def explore(
    cover: CoverTables, ties: TieTables, stack: SearchStack, top: int, room: int, budget: int
) -> tuple[int, int, int]:
    """Search below one node until it is refuted, a solution turns up, or `budget` steps are spent.

    The node has chosen path[:top], and its free columns are free[top]. The root's planes and classes must stand at
    depth 0 of the stack. Return (state, depth, steps), where the state is one of these:

    - `DEAD`: no solution below the node fits in its room.
    - `SOLVED`: path[:depth] keeps every row.
    - `OPEN`: the steps are spent, and options[depth] has the branches of the node that was reached.

    In the last two cases, each level from `top` to `depth` is a node that is left to search. It has chosen
    path[:level], and its free columns are free[level].
    """
    steps = 0
    # Rebuild the planes and classes on the way down to the node. Allowing every column as a pick is always safe.
    for ancestor in range(1, top):
        alive, spent = _inherit(cover, ties, stack, ancestor, len(cover.weights))
        steps += spent
        if not alive:
            return DEAD, top, steps

    depth = top
    while True:
        picks = count_picks(cover.weights, stack.free[depth], room)
        state, spent = _evaluate(cover, ties, stack, depth, room, picks)
        steps += spent
        if state == SOLVED or (state == OPEN and steps > budget):
            return state, depth, steps

        column = NO_ELEMENT
        if state == OPEN:
            if picks == 2:
                steps += keep_options_with_a_partner(cover, stack, depth)
            column = first_element(stack.options[depth])
        while column == NO_ELEMENT:
            if depth == top:
                return DEAD, depth, steps
            depth -= 1
            room += cover.weights[stack.path[depth]]
            column = first_element(stack.options[depth])

        discard(stack.options[depth], column)
        discard(stack.free[depth], column)
        copy_into(stack.free[depth + 1], stack.free[depth])
        stack.path[depth] = column
        room -= cover.weights[column]
        depth += 1


@helper
def _evaluate(
    cover: CoverTables, ties: TieTables, stack: SearchStack, depth: int, room: int, picks: int
) -> tuple[int, int]:
    """Apply the rules to a node that has just been entered, cheapest first. Return its state and the steps."""
    steps = 0
    free = stack.free[depth]
    if depth > 0:
        if picks > 0:
            alive, spent = confine_to_tight_rows(cover, stack.planes[depth - 1], stack.path[depth - 1], free, picks)
            steps += work.STEPS_TO_ENTER_NODE + spent
            if not alive:
                return DEAD, steps
        alive, spent = _inherit(cover, ties, stack, depth, picks)
        steps += spent
        if not alive:
            return DEAD, steps
    # The last two picks have a quicker rule of their own, and with very many picks no class is too large.
    if 2 < picks < len(ties.demands) and stack.class_counts[depth] > 0:
        alive, spent = count_incidences(ties, stack, depth, picks)
        steps += spent
        if not alive:
            return DEAD, steps
    if 2 < picks < len(ties.capacities) and stack.class_counts[depth] > 0:
        classes = stack.classes[depth][: stack.class_counts[depth]]
        steps += drop_poor_splitters(ties, classes, free, picks, stack.classes[depth + 1])
    state, rows_seen = bound_and_branch(cover, stack, depth, room, picks)
    steps_per_row = 1 + (len(free) >> 2)  # One more step for every four words. Such rates are only rough.
    return state, steps + work.STEPS_TO_BRANCH + rows_seen * steps_per_row


@helper
def _inherit(cover: CoverTables, ties: TieTables, stack: SearchStack, depth: int, picks: int) -> tuple[bool, int]:
    """Derive a node's classes and planes from its parent's. Return whether it survives the count, and the steps."""
    steps = 0
    parent = depth - 1
    column = stack.path[parent]
    counts_ties = ties.levels.shape[1] > 0
    if counts_ties:
        classes = stack.classes[parent][: stack.class_counts[parent]]
        levels = ties.levels[column]
        capacity = ties.capacities[min(picks, len(ties.capacities) - 1)]
        count = split_classes(classes, levels, capacity, picks, ties.largest_untracked, stack.classes[depth])
        steps += len(classes) * len(levels)
        if count == TOO_MANY_TIES:
            return False, steps
        stack.class_counts[depth] = count
    before = stack.planes[parent]
    column_rows = cover.rows_of[column]
    exempted_rows = cover.rows_exempted_by[column]
    for j in range(before.shape[0]):
        for x in range(before.shape[1]):
            stack.planes[depth, j, x] = plane_after(before, j, x, column_rows, exempted_rows)
    return True, steps + (int(before.size) >> 3)
