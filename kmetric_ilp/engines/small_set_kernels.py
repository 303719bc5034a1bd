"""Find two more landmarks that satisfy all known rows, by intersecting rows that are stored as bits.

A *row* is the covering constraint of a pair of vertices: a set must hold so many of the pair's separators. In the model
NL it may instead hold an *exemption*, one of the pair's own two vertices. Work is counted in *steps* of an inner loop.

The candidates for landmarks stand in a fixed order, and are named by their *positions* in it. Once all landmarks but
the last are picked, the last must lie in every row that still lacks a separator. So it lies in their intersection,
which is usually empty after a few rows.
"""

from typing import NamedTuple

import numpy as np

from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Int32s, Int64Matrix, Int64s, WordMatrix, Words
from kmetric_ilp.runtime.jit import helper, kernel

NO_POSITION = -1
WORD_BITS = 64


class PackedRows(NamedTuple):
    """Rows over the candidates. The arrays may have room for more rows than `order` lists."""

    bits: WordMatrix
    """Bit p of a row is set if the candidate at position p separates the row's pair."""
    needs: Int64s
    """How many of these a set must hold."""
    exemptions: Int64Matrix
    """Two positions for each row, either of which satisfies it alone; or `NO_POSITION`."""
    order: Int32s
    """The rows in the order in which they are tried. The kernel moves those that prove useful towards the front."""


class LastTwoPicks(NamedTuple):
    """The sets to be tried: the earlier picks, with one of `penultimate`, and a last pick at a later position."""

    earlier: Int64s
    penultimate: Int64s
    """`NO_POSITION` stands for no such pick, in a set that has only a last one."""
    stops: Int64s
    """For each penultimate pick, the position before which the last must lie."""
    resume_at: int
    """With the first of the penultimate picks, last picks before this position have been tried already."""


class IntersectionRoom(NamedTuple):
    """Scratch arrays, since a kernel allocates nothing."""

    lacking: Int64s
    """For each row, how many separators it lacks after the earlier picks."""
    words: Words
    """The words of the intersection that are not zero."""
    places: Int64s
    """The place of each of these words in a row."""


@helper
def _lacking_after(rows: PackedRows, row: int, lacking: int, pick: int) -> int:
    """Return how many separators a row lacks after one more pick."""
    if pick == NO_POSITION:
        return lacking
    if rows.exemptions[row, 0] == pick or rows.exemptions[row, 1] == pick:
        return 0
    bit = (rows.bits[row, pick // WORD_BITS] >> np.uint64(pick % WORD_BITS)) & np.uint64(1)
    return lacking - 1 if bit else lacking


@helper
def _fill(room: IntersectionRoom, first: int, stop: int) -> int:
    """Start the intersection with the positions from `first` up to `stop`, and return its number of words."""
    if first >= stop:
        return 0
    all_bits = ~np.uint64(0)
    last = stop - 1
    count = last // WORD_BITS - first // WORD_BITS + 1
    for i in range(count):
        room.words[i] = all_bits
        room.places[i] = first // WORD_BITS + i
    room.words[0] &= all_bits << np.uint64(first % WORD_BITS)
    room.words[count - 1] &= all_bits >> np.uint64(WORD_BITS - 1 - last % WORD_BITS)
    return count


@helper
def _keep_separators(rows: PackedRows, row: int, room: IntersectionRoom, count: int) -> int:
    """Intersect with a row, and return how many words are left. The row's exemptions are among its separators."""
    bits = rows.bits[row]
    kept = 0
    for i in range(count):
        place = room.places[i]
        word = room.words[i] & bits[place]
        room.words[kept] = word
        room.places[kept] = place
        kept += 1 if word else 0
    return kept


@helper
def _keep_exemptions(rows: PackedRows, row: int, room: IntersectionRoom, count: int) -> int:
    """Intersect with a row's exemptions, and return how many words are left."""
    kept = 0
    for i in range(count):
        place = room.places[i]
        word = np.uint64(0)
        for end in range(2):
            position = rows.exemptions[row, end]
            if position != NO_POSITION and position // WORD_BITS == place:
                word |= room.words[i] & (np.uint64(1) << np.uint64(position % WORD_BITS))
        if word:
            room.words[kept] = word
            room.places[kept] = place
            kept += 1
    return kept


@helper
def _first_position(room: IntersectionRoom) -> int:
    bit = 0
    while not (room.words[0] >> np.uint64(bit)) & np.uint64(1):
        bit += 1
    return int(room.places[0] * WORD_BITS + bit)


@kernel
def find_last_two(
    rows: PackedRows, picks: LastTwoPicks, most_steps: int, room: IntersectionRoom
) -> tuple[int, int, int]:
    """Try the penultimate picks in turn, until one has a last pick that satisfies all rows, or the steps run out.

    Return how many of them have no such last pick, the first last pick of the next one or `NO_POSITION`, and the steps.
    """
    order = rows.order
    for row in range(len(order)):
        room.lacking[row] = rows.needs[row]
        for pick in picks.earlier:
            room.lacking[row] = _lacking_after(rows, row, room.lacking[row], pick)
    steps = len(order)

    for done in range(len(picks.penultimate)):
        if done and steps > most_steps:
            return done, NO_POSITION, steps
        pick = picks.penultimate[done]
        first = max(pick + 1, picks.resume_at) if done == 0 else pick + 1
        count = _fill(room, first, picks.stops[done])
        rank = 0
        while count and rank < len(order):
            row = order[rank]
            lacking = _lacking_after(rows, row, room.lacking[row], pick)
            steps += 1
            if lacking > 0:
                count_before = count
                steps += count // work.INTERSECTED_WORDS_PER_STEP
                if lacking == 1:
                    count = _keep_separators(rows, row, room, count)
                else:
                    count = _keep_exemptions(rows, row, room, count)
                is_useful = 4 * count <= 3 * count_before
                if is_useful:
                    order[rank] = order[rank // 2]
                    order[rank // 2] = row
            rank += 1
        if count:
            return done, _first_position(room), steps
    return len(picks.penultimate), NO_POSITION, steps
