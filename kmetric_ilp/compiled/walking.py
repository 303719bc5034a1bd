"""The kernel of the local search: add a column to an open row, drop others, raise open rows' penalties.

A row's load is its chosen members, plus its need for each chosen escape. A column's score is the penalty
that it would remove by joining, or add by leaving.
"""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[Any]
_NEED, _LOAD, _PENALTY, _PLACE, _ESCAPES = range(5)


@njit("i8(i8, i8, i8[:, ::1], i8[::1], i4[::1], u1[::1], i8[::1])", cache=True, _nrt=False)
def _credit(r: int, factor: int, rows: Array, starts: Array, columns: Array, inside: Array, score: Array) -> int:
    """Add `factor` times row r's share to the score of each of its columns; return the steps taken."""
    need, load, first = rows[r, _NEED], rows[r, _LOAD], starts[r] + rows[r, _ESCAPES]
    short = max(0, need - load)
    for i in range(starts[r], first):
        v = columns[i]
        score[v] += factor * (max(0, 2 * need - load) - short if inside[v] else short)
    if load > need:
        return 1
    for i in range(first, starts[r + 1]):
        v = columns[i]
        score[v] += factor * (1 if short else inside[v])
    return int(starts[r + 1] - starts[r])


@njit(
    "i8(i8[::1], i4[::1], i8[::1], i4[::1], i8[:, ::1], i8[::1], u1[::1], i8, i8, i8, i8, i8)",
    cache=True,
    nogil=True,
)
def walk(
    starts: Array,
    columns: Array,
    column_starts: Array,
    column_rows: Array,
    rows: Array,
    weights: Array,
    best: Array,
    target: int,
    floor: int,
    patience: int,
    budget: int,
    seed: int,
) -> int:
    """Walk from the set `best`, and overwrite it with each solution lighter than `target` and all before.

    Stop at the weight `floor`, `patience` steps after a solution, or when the budget is spent. Return the
    steps, negated if nothing was found. A row lists its escapes first; a column lists row r as ~r if it
    is an escape there.
    """
    n = len(weights)
    inside, score, age = np.zeros(n, np.uint8), np.zeros(n, np.int64), np.zeros(n, np.int64)
    chosen, place, opened = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(len(rows), np.int64)
    size, open_count, cost, steps, last_found = 0, len(rows), 0, 1, -1
    for r in range(len(rows)):
        opened[r], rows[r, _PLACE], rows[r, _LOAD] = r, r, 0
        _credit(r, rows[r, _PENALTY], rows, starts, columns, inside, score)
    loading, added, turn = 0, -1, 10
    while steps < budget and (last_found < 0 or steps - last_found < patience):
        while loading < n and not best[loading]:
            loading += 1
        v, merit = -1, -1e300
        if loading < n:
            v = loading
            loading += 1
        elif cost >= target or open_count == 0:
            if cost < target:
                for u in range(n):
                    best[u] = inside[u]
                target, last_found = cost, steps
            if size == 0 or target <= floor:
                break
            for i in range(min(size, 64)):
                seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
                u = chosen[i if size <= 64 else (seed >> 8) % size]
                value = -1e200 if u == added else -score[u] / weights[u]
                if value > merit or (value == merit and age[u] < age[v]):
                    v, merit = u, value
            steps += min(size, 64)
        else:
            for i in range(open_count if added >= 0 else 0):
                rows[opened[i], _PENALTY] += 1
                steps += _credit(opened[i], 1, rows, starts, columns, inside, score)
            seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
            r = opened[(seed >> 8) % open_count]
            for i in range(starts[r], starts[r + 1]):
                u = columns[i]
                value = -1e200 if age[u] > turn - 2 - (seed >> 20 & 1) else score[u] / weights[u]
                value = -1e250 if weights[u] >= target else value
                if not inside[u] and (value > merit or (value == merit and age[u] < age[v])):
                    v, merit = u, value
            added = v
            turn += 1

        sign = -1 if inside[v] else 1
        own = score[v]
        for i in range(column_starts[v], column_starts[v + 1]):
            r = column_rows[i] if column_rows[i] >= 0 else ~column_rows[i]
            need, old = rows[r, _NEED], rows[r, _LOAD]
            new = old + sign * (1 if column_rows[i] >= 0 else need)
            if min(old, new) > need and (rows[r, _ESCAPES] == 0 or min(old, new) >= 2 * need):
                rows[r, _LOAD] = new
                continue
            steps += _credit(r, -rows[r, _PENALTY], rows, starts, columns, inside, score)
            rows[r, _LOAD] = new
            steps += _credit(r, rows[r, _PENALTY], rows, starts, columns, inside, score)
            if new < need <= old:
                opened[open_count], rows[r, _PLACE] = r, open_count
                open_count += 1
            elif old < need <= new:
                open_count -= 1
                opened[rows[r, _PLACE]] = opened[open_count]
                rows[opened[open_count], _PLACE] = rows[r, _PLACE]
        steps += 20 + column_starts[v + 1] - column_starts[v]
        # What a column gained by joining is what it would lose by leaving.
        inside[v], score[v], age[v] = sign > 0, own, turn
        cost += sign * weights[v]
        if sign > 0:
            chosen[size], place[v] = v, size
            size += 1
        else:
            size -= 1
            chosen[place[v]] = chosen[size]
            place[chosen[size]] = place[v]
    return steps if last_found >= 0 else -steps
