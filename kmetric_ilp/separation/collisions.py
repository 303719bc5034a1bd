"""Multi-index hashing: find the rows of a matrix that differ in fewer than k columns, without comparing all pairs.

Split the columns into k disjoint blocks. By the pigeonhole principle, two such rows agree on the whole of some block.
So each block is hashed, and only rows that *collide*, with equal hashes for a block, are compared. No pair is
missed, and a false collision costs a comparison and nothing else.

Under a tolerance, two entries differ only if they are more than a *slack* apart, which no hash can express. Each block
is then a single column. Sorting it brings the rows that collide, with entries within the slack, next to each other.

Norouzi, Punjani and Fleet, "Fast search in Hamming space with multi-index hashing", CVPR 2012.
"""

from collections.abc import Iterator
from functools import cache
from itertools import zip_longest

import numpy as np

from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.chunking import chunks

_FEW_FLAGS = 2000
"""From this many flags on, packing them into bits first is quicker than adding them up."""
_LEAST_BATCH = 2000
"""Collisions are listed about this many at a time, or more, so that NumPy's overhead does not dominate."""
_FEW_BLOCKS = 4
_ROWS_PER_BLOCK = 8
"""Hashing more than a few blocks pays only if the matrix has this many rows for each."""
_TRIED_COLUMNS = 16
"""With a slack, the blocks are the best of this many columns more than are needed."""
_FIRST_COLUMNS = 16
"""Most rows that collide are far apart, so they are compared in this many columns first, and then in ever more."""


def close_rows(
    matrix: Array, k: int, batch: int, clock: Clock, anchors: Array | None = None, slack: int = 0
) -> Iterator[Array]:
    """Yield each pair of rows that differ in fewer than k columns, once, in arrays of about `batch` pairs.

    Pair i of an array is its column i. If `anchors` flags some rows, a pair that holds none may be left out.
    With a slack, the matrix must have a signed type that holds the differences of its entries.

    >>> [pairs.T.tolist() for pairs in close_rows(np.array([[0, 0, 0], [1, 1, 1], [0, 1, 0]]), 2, 10, Clock())]
    [[[0, 2]]]
    """
    hashes = _block_hashes(matrix, k, slack, clock)
    found: list[Array] = []
    found_count = 0
    # The blocks take turns, so that the first batches do not all come from one.
    for turn in zip_longest(*(_colliding(block_hashes, anchors, slack) for block_hashes in hashes)):
        for block, pairs in enumerate(turn):
            if pairs is None:
                continue
            # A pair that collides in several blocks is left to the first of them.
            for earlier in hashes[:block]:
                pairs = pairs[:, differ(earlier[pairs[0]], earlier[pairs[1]], slack)]
            close = _close_among(pairs, matrix, k, slack, clock)
            found.append(close)
            found_count += close.shape[1]
        if found_count >= batch:
            yield np.concatenate(found, axis=1)
            found = []
            found_count = 0
    if found_count:
        yield np.concatenate(found, axis=1)


def count_collisions(matrix: Array, k: int, clock: Clock, slack: int = 0) -> int:
    """Return how many comparisons `close_rows` would make at most."""
    return sum(_collision_count(hashes, slack) for hashes in _block_hashes(matrix, k, slack, clock))


def differ(these: Array, those: Array, slack: int) -> Array:
    """Flag the places at which two arrays of codes are more than the slack apart."""
    if not slack:
        return np.asarray(these != those)
    gaps = these - those
    return np.asarray(np.abs(gaps, out=gaps) > slack)


def differences(matrix: Array, u: Array, v: Array, clock: Clock, slack: int = 0) -> Array:
    """Count, for each i, the columns in which the rows u[i] and v[i] differ."""
    counts = np.empty(len(u), np.int64)
    for chunk in chunks(len(u), matrix.shape[1], clock):
        counts[chunk] = count_flags(differ(matrix.take(u[chunk], axis=0), matrix.take(v[chunk], axis=0), slack))
    return counts


def count_flags(flags: Array) -> Array:
    """Count the true entries in each row of a matrix."""
    if flags.size < _FEW_FLAGS:
        return np.asarray(np.add.reduce(flags, axis=1, dtype=np.int64))
    counts_by_byte = np.bitwise_count(np.packbits(flags, axis=1))
    return np.asarray(np.einsum("rb->r", counts_by_byte, dtype=np.int64))  # On short rows this beats `sum`.


def _close_among(pairs: Array, matrix: Array, k: int, slack: int, clock: Clock) -> Array:
    """Return those of some pairs of rows that differ in fewer than k columns."""
    width = matrix.shape[1]
    if not slack or width <= _FIRST_COLUMNS:
        return pairs[:, differences(matrix, pairs[0], pairs[1], clock, slack) < k]
    # Neighbouring columns often stand for neighbouring vertices, which separate much the same pairs.
    sample_size = _FIRST_COLUMNS
    while 2 * sample_size < width:
        sample = matrix[:, :: width // sample_size]
        pairs = pairs[:, count_flags(differ(sample[pairs[0]], sample[pairs[1]], slack)) < k]
        sample_size *= _FIRST_COLUMNS
    return pairs[:, differences(matrix, pairs[0], pairs[1], clock, slack) < k]


def _block_hashes(matrix: Array, k: int, slack: int, clock: Clock) -> list[Array]:
    """Return the rows' hashes for each block of columns."""
    height, width = matrix.shape
    blocks_pay = k <= width and k <= max(_FEW_BLOCKS, height // _ROWS_PER_BLOCK)
    if not blocks_pay:
        # With one hash for all rows, every pair is compared.
        return [np.zeros(height, np.int64)]
    if slack:
        tried = np.unique(np.linspace(0, width - 1, k + _TRIED_COLUMNS).astype(int))
        columns = [matrix[:, column].astype(np.int64) for column in tried]
        return sorted(columns, key=lambda column: _collision_count(column, slack))[:k]
    return [_row_hashes(matrix[:, first::k], clock) for first in range(k)]


def _collision_count(hashes: Array, slack: int) -> int:
    return int(_followers(np.sort(hashes), np.arange(len(hashes)), slack).sum())


def _followers(sorted_hashes: Array, places: Array, slack: int) -> Array:
    """Count, for each of some places in the sorted hashes, the later ones that collide with it."""
    followers: Array = np.searchsorted(sorted_hashes, sorted_hashes[places] + slack, side="right") - places - 1
    return followers


def _row_hashes(block: Array, clock: Clock) -> Array:
    """Hash each row to its dot product with random words, modulo 2^64."""
    height, width = block.shape
    factors = _random_words(1 << width.bit_length())[:width]  # Powers of two keep the cache small.
    hashes = np.empty(height, np.uint64)
    for chunk in chunks(height, width, clock):
        hashes[chunk] = block[chunk].astype(np.uint64) @ factors
    return hashes


@cache
def _random_words(count: int) -> Array:
    return np.random.default_rng(1).integers(0, 2**64, count, np.uint64)


def _colliding(hashes: Array, anchors: Array | None, slack: int) -> Iterator[Array]:
    """Yield the pairs of rows with equal hashes: the neighbours in sorted order, then those 2 apart, and so on.

    So the first pairs come from all classes of equal hashes, however large one of them is.
    """
    # `places` are the positions in sorted order that can start a pair. Anchors come first in their class.
    if anchors is None or slack:
        order = np.argsort(hashes, kind="stable")
        places = np.arange(len(order))
    else:
        order = np.lexsort((~anchors, hashes))
        places = np.flatnonzero(anchors[order])
    followers = _followers(hashes[order], places, slack)

    gap = 1
    while True:
        has_more = followers >= gap
        places = places[has_more]
        followers = followers[has_more]
        if not len(places):
            return
        # Pair each place with those that are gap, gap + 1, ..., gap + gaps_at_once - 1 later in its class.
        gaps_at_once = 1 + _LEAST_BATCH // len(places)
        pair_counts = np.minimum(followers - gap + 1, gaps_at_once)
        left = np.repeat(places, pair_counts)
        first_pairs = np.cumsum(pair_counts) - pair_counts
        further = np.arange(len(left)) - np.repeat(first_pairs, pair_counts)
        yield np.stack([order[left], order[left + gap + further]])
        gap += gaps_at_once
