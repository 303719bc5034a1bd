"""Find the rows of a matrix that differ in fewer than k columns, without comparing all pairs.

Such rows agree on the whole of one of any k disjoint blocks of columns. So each block is hashed, and only rows
with equal hashes are compared. A false collision costs a comparison and nothing else.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.clock import Clock

CHUNK_CELLS = 2_000_000
"""Arrays are worked on in pieces of this size, which bounds memory and the time between looks at the clock."""
_FEW_FLAGS = 2000


def close_rows(matrix: Array, k: int, batch: int, clock: Clock, anchors: Array | None = None) -> Iterator[Array]:
    """Yield such pairs once each, as two rows of indices, about `batch` at a time. Neighbouring rows come first.

    With `anchors`, a pair is left out unless one of its rows is flagged.
    """
    hashes = _block_hashes(matrix, k, clock)
    walks = [_colliding(one, anchors) for one in hashes]
    found: list[Array] = []
    size = 0
    while walks_left := [(block, pairs) for block, walk in enumerate(walks) if (pairs := next(walk, None)) is not None]:
        for block, pairs in walks_left:
            for earlier in hashes[:block]:
                pairs = pairs[:, earlier[pairs[0]] != earlier[pairs[1]]]
            found.append(pairs[:, differences(matrix, pairs, clock) < k])
            size += found[-1].shape[1]
        if size >= batch:
            yield np.concatenate(found, axis=1)
            found, size = [], 0
    if size:
        yield np.concatenate(found, axis=1)


def count_collisions(matrix: Array, k: int, clock: Clock) -> int:
    """Return how many comparisons `close_rows` would make at most."""
    sizes = [np.unique(hashes, return_counts=True)[1] for hashes in _block_hashes(matrix, k, clock)]
    return sum(int(size @ (size - 1)) // 2 for size in sizes)


def differences(matrix: Array, pairs: Array, clock: Clock) -> Array:
    """Count the columns in which each pair of rows differs."""
    counts = np.empty(pairs.shape[1], np.int64)
    for part in chunks(len(counts), matrix.shape[1], clock):
        counts[part] = count_flags(matrix.take(pairs[0, part], axis=0) != matrix.take(pairs[1, part], axis=0))
    return counts


def count_flags(flags: Array) -> Array:
    """Count along the last axis. On many flags, packing first is several times as fast as summing bytes."""
    if flags.size < _FEW_FLAGS:
        return np.add.reduce(flags, axis=-1, dtype=np.int64)  # type: ignore[no-any-return]
    return np.einsum("...b->...", np.bitwise_count(np.packbits(flags, axis=-1)), dtype=np.int64)  # type: ignore[no-any-return]


def chunks(count: int, width: int, clock: Clock) -> Iterator[slice]:
    """Cut `count` rows of that width into pieces, and look at the clock between them."""
    step = 1 + CHUNK_CELLS // max(1, width)
    for start in range(0, count, step):
        clock.check()
        yield slice(start, start + step)


@cache
def _factors(count: int) -> Array:
    return np.random.default_rng(1).integers(0, 2**64, count, np.uint64)


def _block_hashes(matrix: Array, k: int, clock: Clock) -> list[Array]:
    """Where k is so large that the blocks would cost more than they save, one empty block makes all rows collide."""
    count, width = matrix.shape
    blocks = [matrix[:, block::k] for block in range(k)] if k <= min(width, max(4, count // 8)) else [matrix[:, :0]]
    return [_hashes(block, clock) for block in blocks]


def _hashes(block: Array, clock: Clock) -> Array:
    hashes = np.empty(len(block), np.uint64)
    factors = _factors(1 << block.shape[1].bit_length())[: block.shape[1]]
    for part in chunks(len(block), block.shape[1], clock):
        hashes[part] = block[part].astype(np.uint64) @ factors
    return hashes


def _colliding(hashes: Array, anchors: Array | None) -> Iterator[Array]:
    """Yield the pairs with equal hashes: the neighbours in sorted order, then those 2 apart, and so on."""
    order = np.argsort(hashes, kind="stable") if anchors is None else np.lexsort((~anchors, hashes))
    ranked = hashes[order]
    first = np.arange(len(order)) if anchors is None else np.flatnonzero(anchors[order])
    later = np.searchsorted(ranked, ranked[first], side="right") - first - 1
    gap = 1
    while len(first := first[(alive := later >= gap)]):
        later = later[alive]
        # Several gaps at once where few rows collide, so that a small class does not cost a pass for each member.
        spans = np.minimum(later - gap + 1, stride := 1 + 2000 // len(first))
        left = np.repeat(first, spans)
        right = left + gap + np.arange(len(left)) - np.repeat(np.cumsum(spans) - spans, spans)
        yield np.stack([order[left], order[right]])
        gap += stride
