"""Find the critical pairs of a set of landmarks: the pairs of targets that at most k of the landmarks separate.

These pairs are short already, or may be once one landmark is dropped. The local search gives each pair a *penalty*,
and a landmark's *loss* is the penalty of the pairs that dropping it would harm. So the critical pairs give all losses.

They are found by hashing and the pigeonhole principle, without looking at all pairs. The landmarks are dealt into
*blocks*. The separators of a critical pair lie in at most k blocks, so its two targets have equal distances to all
landmarks of the other blocks. There is one *pass* for each choice of k blocks. It leaves those out, hashes each
target's distances to the remaining landmarks, and compares only targets with equal hashes. More blocks mean more
passes but fewer comparisons.

A hash is the sum of the distances, each times a random factor of its landmark, modulo 2^32. If two hashes are equal
by chance, a pair seems to have fewer separators than it has. That can hide a landmark set, but never invents one.
"""

from typing import Annotated, NamedTuple

import numpy as np

from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, ByteMatrix, Flags, Int32Matrix, Int32s, Int64s
from kmetric_ilp.runtime.jit import helper

Hashes = Annotated[Array, "u4[::1]"]
NO_COLUMN = -1
GAVE_UP = -1

_NO_TARGET = -1


class SwapProblem(NamedTuple):
    """The table of distances, and which pairs of its targets count."""

    by_column: Annotated[Array, "u1[:, ::1]", "u2[:, ::1]"]
    """Indexed [column, target]. A column separates two targets whose entries differ."""
    by_target: ByteMatrix
    """The lowest bytes of the same entries, indexed [target, column]."""
    k: int
    listed_pairs: Int32Matrix
    """The pairs to be separated, if they are not all pairs. Otherwise it is empty."""
    exempted_by: Int32s
    """In NL, the column that is each target itself: choosing it exempts the target's pairs. Otherwise `NO_COLUMN`."""
    hash_factors: Hashes
    """A random odd number for each column."""


class LandmarkBlocks(NamedTuple):
    """The current set, dealt into blocks."""

    inside: Flags
    """Whether each column is in the set."""
    members: Int32s
    """Its first entries list the columns of the set."""
    block_of: Int32s
    """The block of each column of the set."""
    block_sizes: Int32s
    block_hashes: Annotated[Array, "u4[:, ::1]"]
    """Indexed [block, target]."""
    whole_hashes: Hashes
    """For each target, the sum of its hashes over all blocks."""
    passes: Int64s
    """For each pass, a bit for each block that it leaves out."""


class HashTable(NamedTuple):
    """Room for one pass. The table has 2^bits buckets, each a linked list of targets."""

    bits: int
    keys: Hashes
    """Each target's hash in this pass."""
    heads: Int32s
    """The last target that was put into each bucket."""
    previous: Int32s
    """For each target, the one that was put into its bucket before it."""
    crowded: Int32s
    """Its first entries list the targets that have such a predecessor."""
    left_out: Int32s
    """Its first entries list the landmarks that this pass leaves out."""
    separators: Int32s
    """The separators of the pair that is being compared."""


class CriticalPairs(NamedTuple):
    """The result. Pairs beyond the arrays' length count towards the losses, but are not listed."""

    u: Int32s
    v: Int32s
    counts: Int32s
    """How many landmarks separate each pair."""
    losses: Int64s
    """For each landmark, the penalty that dropping it would add."""
    penalties: Int32s
    """The penalty of each pair, at `penalty_place`. The length is a power of two."""


@helper
def penalty_place(pairs: CriticalPairs, u: int, v: int) -> int:
    """Return where a pair's penalty is kept. In a large graph several pairs share a place, which only adds noise."""
    mixed = (np.uint64(u) << np.uint64(32) | np.uint64(v)) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(mixed >> np.uint64(36))) & (len(pairs.penalties) - 1)


@helper
def is_exempt(problem: SwapProblem, blocks: LandmarkBlocks, target: int) -> bool:
    column = problem.exempted_by[target]
    return bool(column != NO_COLUMN and blocks.inside[column])


@helper
def _add_to_hashes(problem: SwapProblem, blocks: LandmarkBlocks, column: int, sign: int) -> None:
    factor = np.uint32(sign * np.int64(problem.hash_factors[column]))
    distances = problem.by_column[column]
    of_block = blocks.block_hashes[blocks.block_of[column]]
    for target in range(len(distances)):
        term = factor * distances[target]
        of_block[target] += term
        blocks.whole_hashes[target] += term


@helper
def add_landmark(problem: SwapProblem, blocks: LandmarkBlocks, column: int, size: int) -> int:
    """Put a column into the smallest block, and return the set's new size."""
    smallest = 0
    for block in range(len(blocks.block_sizes)):
        if blocks.block_sizes[block] < blocks.block_sizes[smallest]:
            smallest = block
    blocks.inside[column] = True
    blocks.members[size] = column
    blocks.block_of[column] = smallest
    blocks.block_sizes[smallest] += 1
    _add_to_hashes(problem, blocks, column, 1)
    return size + 1


@helper
def drop_landmark(problem: SwapProblem, blocks: LandmarkBlocks, column: int, size: int) -> int:
    """Take a column out of the set, and return the set's new size."""
    for i in range(size):
        if blocks.members[i] == column:
            blocks.members[i] = blocks.members[size - 1]
    blocks.inside[column] = False
    blocks.block_sizes[blocks.block_of[column]] -= 1
    _add_to_hashes(problem, blocks, column, -1)
    return size - 1


@helper
def _fill_table(blocks: LandmarkBlocks, table: HashTable, omitted: int) -> int:
    """Put all targets into the hash table, without the omitted blocks. Return how many found their bucket in use."""
    keys = table.keys
    for target in range(len(keys)):
        keys[target] = blocks.whole_hashes[target]
    for block in range(len(blocks.block_sizes)):
        if omitted >> block & 1:
            of_block = blocks.block_hashes[block]
            for target in range(len(keys)):
                keys[target] -= of_block[target]
    for bucket in range(len(table.heads)):
        table.heads[bucket] = _NO_TARGET
    shift = np.uint64(32 - table.bits)
    crowded = np.uint64(0)
    for target in range(len(keys)):
        home = np.uint64(keys[target]) >> shift
        before = table.heads[home]
        table.previous[target] = before
        table.heads[home] = target
        # The target is always written, and kept only if it has a predecessor. A branch would be unpredictable here.
        table.crowded[crowded] = target
        crowded += np.uint64(before != _NO_TARGET)
    return int(np.int64(crowded))


@helper
def _count_separators(problem: SwapProblem, table: HashTable, left_out_count: int, u: int, v: int) -> int:
    """List the left-out landmarks that separate a pair, and return their number. Stop when there are more than k."""
    count = 0
    for i in range(left_out_count):
        column = table.left_out[i]
        distances = problem.by_column[np.uint32(column)]
        table.separators[count] = column
        count += int(distances[np.uint32(u)] != distances[np.uint32(v)])
        if count > problem.k:
            break
    return count


@helper
def _is_first_sighting(blocks: LandmarkBlocks, table: HashTable, count: int, this_pass: int, k: int) -> bool:
    """Tell whether no earlier pass has left out all the blocks of this pair's separators."""
    separating_blocks = 0
    block_count = 0
    for i in range(count):
        bit = 1 << int(blocks.block_of[table.separators[i]])
        if not separating_blocks & bit:
            separating_blocks |= bit
            block_count += 1
    if block_count == k:  # Only one pass leaves out all k of them.
        return True
    for earlier in range(this_pass):  # noqa: SIM110 (Numba compiles no generators)
        if not separating_blocks & ~blocks.passes[earlier]:
            return False
    return True


@helper
def _record(
    problem: SwapProblem,
    blocks: LandmarkBlocks,
    table: HashTable,
    pairs: CriticalPairs,
    pair: tuple[int, int],
    count: int,
    found: int,
) -> int:
    """List a pair with `count` separators, and add its penalty to their losses. Return how many are now found."""
    u, v = pair
    u_is_exempt = is_exempt(problem, blocks, u)
    v_is_exempt = is_exempt(problem, blocks, v)
    if u_is_exempt and v_is_exempt:
        return found
    penalty = pairs.penalties[penalty_place(pairs, u, v)]
    if u_is_exempt or v_is_exempt:
        # Only dropping the exempting landmark harms the pair, which then also loses it as a separator.
        exempting = problem.exempted_by[u if u_is_exempt else v]
        pairs.losses[exempting] += penalty * (problem.k - (count - 1))
    else:
        for i in range(count):
            pairs.losses[table.separators[i]] += penalty
    if found < len(pairs.u):
        pairs.u[found] = u
        pairs.v[found] = v
        pairs.counts[found] = count
    return found + 1


@helper
def find_critical_pairs(
    problem: SwapProblem, blocks: LandmarkBlocks, table: HashTable, pairs: CriticalPairs, size: int, most_steps: int
) -> tuple[int, int]:
    """Fill `pairs` for a set of `size` landmarks. Return their number, or `GAVE_UP`, and the steps taken."""
    for i in range(size):
        pairs.losses[blocks.members[i]] = 0
    found = 0
    steps = 0
    for this_pass in range(len(blocks.passes)):
        omitted = blocks.passes[this_pass]
        left_out_count = 0
        for i in range(size):
            if omitted >> blocks.block_of[blocks.members[i]] & 1:
                table.left_out[left_out_count] = blocks.members[i]
                left_out_count += 1
        comparison_steps = work.STEPS_PER_COMPARED_PAIR + left_out_count // 2
        steps += size

        # Listed pairs are few, so they are compared without hashing. There is then one pass, which leaves out all.
        for i in range(len(problem.listed_pairs)):
            u = problem.listed_pairs[i, 0]
            v = problem.listed_pairs[i, 1]
            count = _count_separators(problem, table, left_out_count, u, v)
            steps += comparison_steps
            if count <= problem.k:
                found = _record(problem, blocks, table, pairs, (u, v), count, found)
        if len(problem.listed_pairs):
            break

        crowded = _fill_table(blocks, table, omitted)
        steps += 2 * len(table.keys)
        for i in range(crowded):
            v = table.crowded[i]
            u = table.previous[v]
            while u != _NO_TARGET:
                if table.keys[u] == table.keys[v]:
                    count = _count_separators(problem, table, left_out_count, u, v)
                    steps += comparison_steps
                    if count <= problem.k and _is_first_sighting(blocks, table, count, this_pass, problem.k):
                        found = _record(problem, blocks, table, pairs, (u, v), count, found)
                u = table.previous[u]
            if steps > most_steps:
                return GAVE_UP, steps
    return found, steps + work.STEPS_PER_CRITICAL_PAIR * found
