"""Find the rows of a table that differ in fewer than k columns.

Such rows agree wholly on one of any k disjoint groups of columns, so only rows with equal checksums there are compared.
"""

from collections.abc import Iterator

import numpy as np

from kmetric_ilp.runtime.arrays import Array

_FEW_CELLS = 2_000_000


def differing_little(table: Array, k: int, exempt: Array | None = None) -> Iterator[tuple[int, int, int]]:
    """Yield (i, j, differences), with i < j, once for each such pair of rows, unless both are `exempt`."""
    sums = _checksums(table, k)
    exempt = np.zeros(len(table), bool) if exempt is None else exempt
    for part, own in enumerate(sums):
        order = np.lexsort((exempt, own))
        ends = np.searchsorted(own[order], own[order], side="right")
        partners = np.where(exempt[order], 0, ends - np.arange(len(order)) - 1)
        for firsts, seconds in _pairs(partners, 1 + _FEW_CELLS // max(1, table.shape[1])):
            i, j = order[firsts], order[seconds]
            counts = np.count_nonzero(table[i] != table[j], axis=1)
            new = counts < k
            for earlier in sums[:part]:
                new &= earlier[i] != earlier[j]
            yield from zip(np.minimum(i, j)[new].tolist(), np.maximum(i, j)[new].tolist(), counts[new].tolist())


def pairs_to_compare(table: Array, k: int) -> int:
    counts = np.concatenate([np.unique(own, return_counts=True)[1] for own in _checksums(table, k)])
    return int((counts * (counts - 1)).sum()) // 2


def _checksums(table: Array, k: int) -> list[Array]:
    rows, columns = table.shape
    if k > columns or 8 * k > rows:
        return [np.zeros(rows, np.uint64)]
    sums = [np.zeros(rows, np.uint64) for _ in range(k)]
    factors = np.random.default_rng(3).integers(0, 2**64, (columns,), dtype=np.uint64)
    step = 1 + _FEW_CELLS // columns
    for start in range(0, rows, step):
        for part, own in enumerate(sums):
            own[start : start + step] = table[start : start + step, part::k].astype(np.uint64) @ factors[part::k]
    return sums


def _pairs(partners: Array, batch: int) -> Iterator[tuple[Array, Array]]:
    """Pair each place with that many of the places after it, about `batch` pairs at a time."""
    totals = np.cumsum(partners)
    for start in range(0, int(totals[-1]) if len(totals) else 0, batch):
        numbers = np.arange(start, min(start + batch, totals[-1]))
        firsts = np.searchsorted(totals, numbers, side="right")
        yield firsts, firsts + totals[firsts] - numbers
