"""Turn any set into a landmark set: add what helps most for its weight, then drop what is not needed."""

from collections.abc import Sequence

import numpy as np

from kmetric_ilp.model.bits import Array, incidence, members
from kmetric_ilp.model.cover import Row
from kmetric_ilp.strategy.state import Bounds, Relaxation


def repair(chosen: int, relaxation: Relaxation, bounds: Bounds) -> None:
    """Complete a set, prune it, and offer it. Rows that turn up on the way are kept."""
    taken, rows = relaxation.current()
    chosen |= taken
    prices = np.array(coarse(bounds.weights)[0], dtype=float)
    rows = list(rows)
    broken = [row for row in rows if not row.holds(chosen)]
    for _ in range(2):
        while broken or (broken := relaxation.violated(chosen)):
            rows += broken
            chosen = _complete(chosen, broken, relaxation, prices)
            broken = []
        bounds.offer(chosen)
        pruned = _prune(chosen, taken, rows, prices)
        if pruned == chosen or bounds.closed:
            return
        chosen = pruned
    if not relaxation.violated(chosen):
        bounds.offer(chosen)


def coarse(weights: Sequence[int]) -> tuple[list[int], int]:
    """Return positive weights of at most 40 bits for heuristics, and the number of bits dropped from each."""
    shift = max(0, max(weights).bit_length() - 40)
    return [max(1, w >> shift) for w in weights], shift


class _Loads:
    """How much each vertex counts in each row, and how far a set satisfies the rows."""

    def __init__(self, rows: list[Row], among: int, chosen: int, width: int) -> None:
        self.needs = np.array([row.need for row in rows], dtype=np.int64)
        masks = [row.members & among for row in rows] + [row.escapes & among for row in rows]
        sets, self.vertices = incidence(masks, width)
        self.rows = sets % max(1, len(rows))
        self.amounts = np.where(sets < len(rows), 1, self.needs[self.rows])
        self.loads = np.array(
            [(own & chosen).bit_count() + need * (out & chosen).bit_count() for own, need, out in rows],
            dtype=np.int64,
        )
        self._by_vertex = np.argsort(self.vertices.astype(np.uint16), kind="stable")
        self._starts = np.searchsorted(self.vertices[self._by_vertex], np.arange(width + 1))

    def column(self, v: int) -> tuple[Array, Array]:
        entries = self._by_vertex[self._starts[v] : self._starts[v + 1]]
        return self.rows[entries], self.amounts[entries]

    def gains(self, width: int) -> Array:
        short = np.maximum(0, self.needs - self.loads)
        return np.bincount(self.vertices, np.minimum(self.amounts, short[self.rows]), width)


def _complete(chosen: int, rows: list[Row], relaxation: Relaxation, prices: Array) -> int:
    """Greedy cover. Gains only fall, so a stale one is checked when it comes to the top."""
    table = _Loads(rows, ~(chosen | relaxation.banned), chosen, len(prices))
    merits = table.gains(len(prices)) / prices
    stale = 0
    while (table.loads < table.needs).any():
        v = int(np.argmax(merits))
        own, amounts = table.column(v)
        merit = np.minimum(amounts, np.maximum(0, table.needs[own] - table.loads[own])).sum() / prices[v]
        if merit >= merits[v]:
            table.loads[own] += amounts
            chosen |= 1 << v
            merits[v], stale = -1, 0
        elif (stale := stale + 1) < 10 + len(table.rows) // 2000:
            merits[v] = merit
        else:
            relaxation.clock.check()
            merits, stale = np.where(merits < 0, -1, table.gains(len(prices)) / prices), 0
    return chosen


def _prune(chosen: int, taken: int, rows: list[Row], prices: Array) -> int:
    """Drop, heaviest first, each vertex that none of the rows needs."""
    table = _Loads(rows, chosen & ~taken, chosen, len(prices))
    for v in sorted(members(chosen & ~taken), key=lambda v: -prices[v]):
        own, amounts = table.column(v)
        if (table.loads[own] - amounts >= table.needs[own]).all():
            table.loads[own] -= amounts
            chosen ^= 1 << v
    return chosen
