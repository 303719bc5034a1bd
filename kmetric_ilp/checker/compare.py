"""Find the rows of a table that differ in fewer than k columns."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray


def differing_little(table: NDArray[Any], k: int) -> Iterator[tuple[int, int, int]]:
    """Yield (i, j, differences), with i < j, once for each such pair of rows.

    Such rows agree wholly on one of any k disjoint groups of columns, so only rows that do are compared.
    """
    rows, columns = table.shape
    if columns < k or rows * rows * columns < 4_000_000 or 8 * k > rows:
        yield from _within(table, range(rows), k)
        return
    for part in range(k):
        groups: dict[bytes, list[int]] = {}
        for i, view in enumerate(np.ascontiguousarray(table[:, part::k])):
            groups.setdefault(view.tobytes(), []).append(i)
        for group in groups.values():
            for i, j, count in _within(table, group, k) if len(group) > 1 else ():
                differing_parts = set((np.flatnonzero(table[i] != table[j]) % k).tolist())
                if differing_parts.issuperset(range(part)):
                    yield i, j, count


def _within(table: NDArray[Any], group: Iterable[int], k: int) -> Iterator[tuple[int, int, int]]:
    members = list(group)
    views = table[members]
    step = max(1, 2_000_000 // max(1, views.size))
    for start in range(0, len(members), step):
        counts = np.count_nonzero(views[start : start + step, None] != views[None, start:], axis=2)
        for a, b in zip(*np.nonzero(counts < k)):
            if a < b:
                yield members[start + a], members[start + b], int(counts[a, b])
