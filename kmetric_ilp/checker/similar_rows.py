"""Find the pairs of rows of a table that differ in fewer than k columns, by the pigeonhole principle.

Deal the columns into g groups, with g >= k. Two such rows differ in at most k - 1 groups, so they agree wholly on
some g - k + 1 of them. Each choice of so many groups gives every row a *key*, which is a checksum of its entries
there. Only rows that share a key are compared. Checksums may agree by chance, which costs a comparison and never
hides a pair.

With g = k there are just k keys, and that is usually enough. If too many rows share them, as in a grid with a
landmark in each corner, a larger g gives more keys, each of which covers more columns.

With a *margin*, two entries differ only if they are further apart than it, so no checksum will do. The keys are then
k single columns, and two rows *share* a key if they are within the margin there. Rows that differ little share one.
"""

from collections.abc import Iterator
from itertools import combinations
from math import ceil, comb

import numpy as np

from kmetric_ilp.runtime.arrays import Array

_CELLS_AT_A_TIME = 2_000_000
_MOST_KEYS = 64
_MOST_GROUPS_PER_SEPARATOR = 4
_ROWS_PER_KEY = 8
"""With fewer rows than this for each of the k keys, it is quicker to compare all pairs."""
_SPARE_COLUMNS = 24
"""With a margin, the keys are chosen among this many columns more than are needed."""
_COLUMNS_AT_A_TIME = 32
_LEADING_BITS = 60


def rows_differing_little(
    table: Array, k: int, exempt: Array | None = None, margin: int = 0
) -> Iterator[tuple[int, int, int]]:
    """Yield (i, j, differences), with i < j, once for each two rows that differ in fewer than k columns.

    Without a margin, `exempt` may flag some rows. A pair of two flagged rows is left out.
    """
    if table.dtype == object:
        yield from _long_rows_differing_little(table, k, margin)
        return
    if exempt is None:
        exempt = np.zeros(len(table), bool)
    keys = _column_keys(table, k, margin) if margin else _cheapest_keys(table, k)
    batch_size = _CELLS_AT_A_TIME // _COLUMNS_AT_A_TIME
    for number, key in enumerate(keys):
        for i, j in _pairs_sharing(key, exempt, batch_size, margin):
            # A pair that shares an earlier key was yielded there.
            for earlier in keys[:number]:
                is_new = _apart(earlier[i], earlier[j], margin)
                i = i[is_new]
                j = j[is_new]
            i, j, differences = _compared(table, i, j, k, margin)
            yield from zip(np.minimum(i, j).tolist(), np.maximum(i, j).tolist(), differences.tolist())


def comparisons_needed(table: Array, k: int, margin: int = 0) -> int:
    """Return how many pairs of rows share a key, if there are k keys."""
    return _count_sharing(_column_keys(table, k, margin) if margin else _keys(table, k, group_count=k), margin)


def _long_rows_differing_little(table: Array, k: int, margin: int) -> Iterator[tuple[int, int, int]]:
    """Python's long integers are slow to compare, so most pairs are cleared by their leading bits.

    Cutting off the other bits moves each difference by less than 1. So entries that are then further apart than the
    cut margin plus 1 were further apart than the margin.
    """
    cut = max(0, max(table.max(initial=0), margin).bit_length() - _LEADING_BITS)
    for i, j, _ in rows_differing_little((table >> cut).astype(np.int64), k, margin=(margin >> cut) + 1):
        differences = int(np.count_nonzero(_apart(table[i], table[j], margin)))
        if differences < k:
            yield i, j, differences


def _apart(these: Array, those: Array, margin: int) -> Array:
    return np.asarray(abs(these - those) > margin if margin else these != those, bool)


def _compared(table: Array, i: Array, j: Array, k: int, margin: int) -> tuple[Array, Array, Array]:
    """Return those pairs of rows that differ in fewer than k columns, and in how many.

    The columns are taken a few at a time, from all over the table, and a pair is dropped once it has k differences.
    """
    differences = np.zeros(len(i), np.int64)
    stride = ceil(table.shape[1] / _COLUMNS_AT_A_TIME)
    for first in range(stride):
        if not len(i):
            break
        columns = table[:, first::stride]
        differences += np.count_nonzero(_apart(columns[i], columns[j], margin), axis=1)
        is_close = differences < k
        i = i[is_close]
        j = j[is_close]
        differences = differences[is_close]
    return i, j, differences


def _column_keys(table: Array, k: int, margin: int) -> list[Array]:
    """Return k columns in which few rows are within the margin of each other, or else one constant key."""
    rows, columns = table.shape
    everything = [np.zeros(rows, np.promote_types(table.dtype, np.int64))]
    if k > columns:
        return everything
    tried = np.random.default_rng(3).permutation(columns)[: k + _SPARE_COLUMNS]
    # A key is widened, so that adding the margin cannot overflow.
    widened = [table[:, column].astype(np.promote_types(table.dtype, np.int64)) for column in tried]
    keys = sorted(widened, key=lambda key: _count_sharing([key], margin))[:k]
    return keys if _count_sharing(keys, margin) < comb(rows, 2) else everything


def _cheapest_keys(table: Array, k: int) -> list[Array]:
    """Return the keys for k groups, or those for more groups if they save more comparisons than they cost."""
    rows, columns = table.shape
    keys = _keys(table, k, group_count=k)
    most_groups = min(columns, _MOST_GROUPS_PER_SEPARATOR * k)
    affordable = [g for g in range(k + 1, most_groups + 1) if comb(g, k - 1) <= _MOST_KEYS]
    if k == 1 or not affordable:
        return keys
    # Sorting a key costs about as much as one comparison for each row.
    sorting = rows * comb(affordable[-1], k - 1)
    comparisons = _count_sharing(keys)
    if comparisons <= 2 * sorting:
        return keys
    finer = _keys(table, k, group_count=affordable[-1])
    return finer if sorting + _count_sharing(finer) < comparisons else keys


def _keys(table: Array, k: int, group_count: int) -> list[Array]:
    """Return the keys, each as an array with a checksum for every row. One constant key has all pairs compared."""
    rows, columns = table.shape
    if k > columns or rows < _ROWS_PER_KEY * k:
        return [np.zeros(rows, np.uint32)]
    factors = np.random.default_rng(3).integers(0, 2**64, (columns,), dtype=np.uint64)
    sums = np.zeros((group_count, rows), np.uint64)
    step = 1 + _CELLS_AT_A_TIME // columns
    for start in range(0, rows, step):
        for group in range(group_count):
            entries = table[start : start + step, group::group_count].astype(np.uint64)
            sums[group, start : start + step] = entries @ factors[group::group_count]
    choices = combinations(range(group_count), group_count - k + 1)
    # The upper half of a sum is the better mixed one.
    return [(sums[list(groups)].sum(axis=0) >> np.uint64(32)).astype(np.uint32) for groups in choices]


def _count_sharing(keys: list[Array], margin: int = 0) -> int:
    """Count the pairs of rows that share a key, once for each key that they share."""
    return sum(int(_later_sharers(np.sort(key), margin).sum()) for key in keys)


def _later_sharers(sorted_key: Array, margin: int) -> Array:
    """Count, for each row in the order of a key, the later rows that share it."""
    run_ends = np.searchsorted(sorted_key, sorted_key + margin, side="right")
    return np.asarray(run_ends - np.arange(len(sorted_key)) - 1)


def _pairs_sharing(key: Array, exempt: Array, batch_size: int, margin: int) -> Iterator[tuple[Array, Array]]:
    """Yield, in batches, the pairs of rows that share a key and are not both exempt.

    The rows are sorted by their key, with the exempt ones last among equals. Each row that is not exempt is then
    paired with the later rows of its run. These pairs are numbered through, so that a batch is a range of numbers.
    """
    order = np.lexsort((exempt, key))
    partners = np.where(exempt[order], 0, _later_sharers(key[order], margin))
    pairs_up_to = np.cumsum(partners)
    total = int(partners.sum())
    for start in range(0, total, batch_size):
        numbers = np.arange(start, min(start + batch_size, total))
        firsts = np.searchsorted(pairs_up_to, numbers, side="right")
        seconds = firsts + pairs_up_to[firsts] - numbers
        yield order[firsts], order[seconds]
