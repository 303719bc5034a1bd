"""The inner loops of `pair_counters.py` and `pair_listing.py`. Each compares rows of a table, in vectors.

Differences are cut back to the table's own type, since a vector holds more numbers the narrower they are. They may wrap
around only where the slack is 0, and a difference is then still 0 just if it was before.
"""

from typing import Annotated, NamedTuple

from kmetric_ilp.runtime.arrays import Array, ByteMatrix, Bytes, Flags, Int32Matrix, Int32s, Int64s, Lists
from kmetric_ilp.runtime.jit import helper, kernel

CodeTable = Annotated[Array, "i1[:, ::1]", "i2[:, ::1]", "i4[:, ::1]", "i8[:, ::1]"]
SmallCounts = Annotated[Array, "u2[::1]"]

NO_ANCHOR = -1
_FULL_BYTE = 255


class Sweep(NamedTuple):
    """Some pairs to look at. The targets stand in a row, and each is paired with a stretch of those before it."""

    targets: Int32s
    first_partners: Int64s
    """For each place in the row, the place at which its stretch starts."""
    swept_before: Int64s
    """Some landmarks. A pair that one of them does not separate was looked at in an earlier sweep."""


class Exemptions(NamedTuple):
    """The pairs that are never short."""

    is_landmark: Flags
    """For each target, whether it exempts all its pairs."""
    vertices: Int32s
    """For each target, its vertex."""
    near: ByteMatrix
    """The table's packed bits for which vertex sees which within the radius. It has no rows if there is no radius."""


class PairTally(NamedTuple):
    """The short pairs that the sweeps have met so far. Each array but the first has one entry."""

    sample: Int32Matrix
    """Evenly spaced ones, in an even number of rows. When it is full, every second pair is dropped."""
    count_of_all: Int64s
    sampled: Int64s
    spacing: Int64s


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
def tally_short_pairs(
    by_landmark: CodeTable,
    k: int,
    slack: int,
    sweep: Sweep,
    exemptions: Exemptions,
    separators: SmallCounts,
    tally: PairTally,
) -> None:
    """Add to the tally the pairs of a sweep that fewer than k landmarks separate.

    `by_landmark` is indexed [landmark, place in the sweep]. `separators` is working space, with the same places.
    """
    narrow = by_landmark.dtype.type
    highest = narrow(slack)
    lowest = narrow(-slack)
    for place in range(len(sweep.targets)):
        first = sweep.first_partners[place]
        counts = separators[first:place]
        if len(counts) == 0 or exemptions.is_landmark[sweep.targets[place]]:
            continue
        for partner in range(len(counts)):
            counts[partner] = 0
        for landmark in range(len(by_landmark)):
            entries = by_landmark[landmark][first:place]
            own_entry = by_landmark[landmark, place]
            for partner in range(len(counts)):
                difference = narrow(entries[partner] - own_entry)
                counts[partner] += (difference > highest) | (difference < lowest)
        for other_place in range(first, place):
            if separators[other_place] >= k:
                continue
            is_new = True
            for landmark in sweep.swept_before:
                difference = narrow(by_landmark[landmark, other_place] - by_landmark[landmark, place])
                is_new &= (difference > highest) | (difference < lowest)
            if is_new and not _is_exempt(exemptions, sweep.targets[place], sweep.targets[other_place]):
                _note(tally, sweep.targets[place], sweep.targets[other_place])


@helper
def _is_exempt(exemptions: Exemptions, one: int, other: int) -> bool:
    if exemptions.is_landmark[other]:
        return True
    if len(exemptions.near) == 0:
        return False
    u = exemptions.vertices[one]
    v = exemptions.vertices[other]
    return _sees(exemptions.near, u, v) and _sees(exemptions.near, v, u)


@helper
def _sees(near: ByteMatrix, u: int, v: int) -> bool:
    return bool((near[u, v >> 3] >> (7 - (v & 7))) & 1)


@helper
def _note(tally: PairTally, one: int, other: int) -> None:
    sample = tally.sample
    if tally.count_of_all[0] == tally.sampled[0] * tally.spacing[0]:
        if tally.sampled[0] == len(sample):
            tally.sampled[0] //= 2
            tally.spacing[0] *= 2
            for kept in range(tally.sampled[0]):
                sample[kept, 0] = sample[2 * kept, 0]
                sample[kept, 1] = sample[2 * kept, 1]
        sample[tally.sampled[0], 0] = one
        sample[tally.sampled[0], 1] = other
        tally.sampled[0] += 1
    tally.count_of_all[0] += 1
