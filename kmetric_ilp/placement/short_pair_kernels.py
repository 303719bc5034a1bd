"""The inner loops of `pair_counters.py`. Each compares whole rows of a table, which the compiler does in vectors.

Differences are cut back to the table's own type, since a vector holds more numbers the narrower they are. They may wrap
around only where the slack is 0, and a difference is then still 0 just if it was before.
"""

from typing import Annotated

from kmetric_ilp.runtime.arrays import Array, ByteMatrix, Bytes, Flags, Int32Matrix, Int32s, Int64s, Lists
from kmetric_ilp.runtime.jit import helper, kernel

CodeTable = Annotated[Array, "i1[:, ::1]", "i2[:, ::1]", "i4[:, ::1]", "i8[:, ::1]"]
SmallCounts = Annotated[Array, "u2[::1]"]

NO_ANCHOR = -1
_FULL_BYTE = 255


@kernel
def count_separated_pairs(
    by_target: CodeTable, groups: Lists, slack: int, anchor: int, recent: Bytes, totals: Int64s
) -> None:
    """Add to `totals`, for each column, the pairs within a group whose entries there are more than the slack apart.

    `by_target` is indexed [target, column], and each list of `groups` holds targets. With an anchor, each target's
    entry in that column is first taken off its others. `recent` has a zero for each column. Counting there first is
    quicker, since a vector holds many more bytes than words.
    """
    narrow = by_target.dtype.type
    highest = narrow(slack)
    lowest = narrow(-slack)
    pairs_in_recent = 0
    for group in range(len(groups.starts) - 1):
        start = groups.starts[group]
        for later in range(start + 1, groups.starts[group + 1]):
            one_row = by_target[groups.items[later]]
            for earlier in range(start, later):
                other_row = by_target[groups.items[earlier]]
                at_anchor = narrow(0) if anchor == NO_ANCHOR else narrow(one_row[anchor] - other_row[anchor])
                for column in range(len(recent)):
                    difference = narrow(one_row[column] - other_row[column] - at_anchor)
                    recent[column] += (difference > highest) | (difference < lowest)
                pairs_in_recent += 1
                if pairs_in_recent == _FULL_BYTE:
                    _move_counts(recent, totals)
                    pairs_in_recent = 0
    _move_counts(recent, totals)


@helper
def _move_counts(recent: Bytes, totals: Int64s) -> None:
    for column in range(len(recent)):
        totals[column] += recent[column]
        recent[column] = 0


@kernel
def sample_short_pairs(
    by_landmark: CodeTable,
    k: int,
    slack: int,
    is_landmark: Flags,
    vertices: Int32s,
    near: ByteMatrix,
    separators: SmallCounts,
    sample: Int32Matrix,
) -> tuple[int, int]:
    """Count the pairs that fewer than k landmarks separate, and write evenly spaced ones into the rows of `sample`.

    `by_landmark` is indexed [landmark, target]. A pair is left out if `is_landmark` flags one of its targets, or if
    their two `vertices` see each other in `near`, which has the table's packed bits or no rows. `separators` is working
    space, with a place for each target. The sample has an even number of rows. When it is full, every second pair is
    dropped. Return the number of short pairs, and how many are in the sample.
    """
    narrow = by_landmark.dtype.type
    highest = narrow(slack)
    lowest = narrow(-slack)
    short = 0
    sampled = 0
    spacing = 1
    for u in range(len(is_landmark)):
        if is_landmark[u]:
            continue
        for v in range(u):
            separators[v] = 0
        for landmark in range(len(by_landmark)):
            entries = by_landmark[landmark]
            own_entry = entries[u]
            for v in range(u):
                difference = narrow(entries[v] - own_entry)
                separators[v] += (difference > highest) | (difference < lowest)
        for v in range(u):
            if separators[v] >= k or is_landmark[v]:
                continue
            if len(near) > 0 and _sees(near, vertices[u], vertices[v]) and _sees(near, vertices[v], vertices[u]):
                continue
            if short == sampled * spacing:
                if sampled == len(sample):
                    sampled //= 2
                    spacing *= 2
                    for kept in range(sampled):
                        sample[kept, 0] = sample[2 * kept, 0]
                        sample[kept, 1] = sample[2 * kept, 1]
                sample[sampled, 0] = u
                sample[sampled, 1] = v
                sampled += 1
            short += 1
    return short, sampled


@helper
def _sees(near: ByteMatrix, u: int, v: int) -> bool:
    return bool((near[u, v >> 3] >> (7 - (v & 7))) & 1)
