"""The kernel of the search engine. Columns come lightest first, so a set's low bits are its cheap ones.

A node has free columns, the rows that are still open with what they still need, and `room`, the weight
that it may still add. It can afford `picks` more columns at most. These rules hold with escapes too:

- A row that has too few free members, or cannot afford them, needs an escape, or else ends the node.
- A row that needs all remaining picks confines them to itself, unless an escape could leave picks over.
- Rows with no free column in common add up their costs.
- Of a row that needs d of its c free members, any solution has an escape or one of the first c-d+1.
  The node branches on the row with the fewest such options.
"""

from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

Array = NDArray[Any]
_ZERO, _ONE = np.uint64(0), np.uint64(1)
_SOLVED, _DEAD = 0, -1
_ROWS = "u8[:, ::1], i4[:, ::1], i8[::1]"
_PROBLEM = "u8[:, ::1], i4[::1], i4[:, ::1], i8[::1], u8[:, ::1], i8"


@intrinsic
def _count(context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


@njit("i8(u8)", cache=True)
def _lowest(word: Any) -> Any:
    return _count(~word & (word - _ONE))


@njit("u8(i8)", cache=True)
def _bit(v: int) -> Any:
    return _ONE << np.uint64(v & 63)


@njit("b1(u8[:, ::1], i8, i8)", _nrt=False, cache=True)
def _has(sets: Array, i: int, v: int) -> bool:
    return v >= 0 and bool(sets[np.uint64(i), np.uint64(v >> 6)] & _bit(v))


@njit(_nrt=False)
def _affordable(weights: Array, free: Array, depth: int, room: int) -> int:
    """Drop the free columns that are too heavy alone, and count how many of the rest fit together."""
    last = len(weights) - 1
    if weights[0] == weights[last] and weights[0] > 0:
        return int(room // weights[0])
    picks, left = 0, room
    for w in range(free.shape[1]):
        word = free[depth, w]
        while word and weights[64 * w + _lowest(word)] <= left:
            left -= weights[64 * w + _lowest(word)]
            picks += 1
            word &= word - _ONE
        if word:
            break
    low, high = 0, last + 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if weights[middle] <= room else (low, middle)
    for w in range(low >> 6, free.shape[1]):
        free[depth, w] &= _bit(low) - _ONE if w == low >> 6 else _ZERO
    return picks


@njit(inline="always")
def _still_needs(rows: Array, escapes: Array, stack: Array, i: int, v: int) -> int:
    """Return what the row at stack[i] needs once v is chosen."""
    r = stack[i, 0]
    if v < 0:
        return int(stack[i, 1])
    return 0 if escapes[r, 0] == v or escapes[r, 1] == v else int(stack[i, 1] - _has(rows, r, v))


@njit(inline="always")
def _confine(
    rows: Array,
    escapes: Array,
    stack: Array,
    start: int,
    stop: int,
    v: int,
    free: Array,
    depth: int,
    picks: int,
) -> int:
    """Confine the picks to each row that needs them all; those rows come first on the stack.

    Return the steps taken, negated if the node ends here.
    """
    for i in range(start, stop):
        if stack[i, 1] < picks:
            return i - start + 1
        need, r = _still_needs(rows, escapes, stack, i, v), stack[i, 0]
        if need == 0 or need < picks:
            continue
        a, b = escapes[r, 0], escapes[r, 1]
        if picks > 1 and (_has(free, depth, a) or _has(free, depth, b)):
            continue
        size, w = 0, 0
        while w < rows.shape[1]:
            word = rows[r, w] if need == picks else _ZERO
            if a >= 0:
                word |= (_bit(a) if a >> 6 == w else _ZERO) | (_bit(b) if b >> 6 == w else _ZERO)
            free[depth, w] &= word
            size += _count(free[depth, w])
            w += 1
        if picks == 0 or size < picks:
            return start - i - 1
    return stop - start + 1


@njit(
    f"UniTuple(i8, 2)({_ROWS}, i4[:, ::1], i8, i8, i8, i8, u8[:, ::1], u8[:, ::1], i8)",
    _nrt=False,
    cache=True,
)
def _expand(
    rows: Array,
    escapes: Array,
    weights: Array,
    stack: Array,
    start: int,
    stop: int,
    v: int,
    room: int,
    free: Array,
    options: Array,
    depth: int,
) -> tuple[int, int]:
    """Choose v (or -1) given the open rows stack[start:stop], and push the rows that stay open.

    Return their number, `_SOLVED` or `_DEAD`, and the steps taken. `options[depth]` gets the branches.
    """
    words = rows.shape[1]
    picks = _affordable(weights, free, depth, room)
    steps = _confine(rows, escapes, stack, start, stop, v, free, depth, picks)
    if steps < 0:
        return _DEAD, 6 - steps
    weighted = weights[0] != weights[len(weights) - 1]
    top, fewest, best, keep, packed = stop, 1 << 30, 0, 0, 0
    urgent = stop
    for w in range(words):
        options[depth, w] = _ZERO
    for i in range(start, stop):
        need, r = _still_needs(rows, escapes, stack, i, v), stack[i, 0]
        if need == 0:
            continue
        a = escapes[r, 0] if _has(free, depth, escapes[r, 0]) else -1
        b = escapes[r, 1] if _has(free, depth, escapes[r, 1]) else -1
        exits = (a >= 0) + (b >= 0)
        word = rows[r, 0] & free[depth, 0]
        size, overlap = _count(word), word & options[depth, 0]
        for w in range(1, words):
            word = rows[r, w] & free[depth, w]
            size += _count(word)
            overlap |= word & options[depth, w]
        usable = size >= need and need <= picks
        cost = need * weights[0]
        if usable and weighted:
            cost, missing = 0, need
            for w in range(words):
                word = rows[r, w] & free[depth, w]
                while word and missing:
                    cost += weights[64 * w + _lowest(word)]
                    missing -= 1
                    word &= word - _ONE
            usable = cost <= room
        if not (usable or exits):
            return _DEAD, steps + i - start + 2 * (top - stop)
        if not (overlap or _has(options, depth, a) or _has(options, depth, b)):
            for w in range(words):
                word = (_bit(a) if a >> 6 == w else _ZERO) | (_bit(b) if b >> 6 == w else _ZERO)
                options[depth, w] |= word | (rows[r, w] if usable else _ZERO)
            cost = cost if usable else room
            packed += min(cost, weights[a] if a >= 0 else cost, weights[b] if b >= 0 else cost)
            if packed > room:
                return _DEAD, steps + i - start + 2 * (top - stop)
        own = size - need + 1 if usable else 0
        if own + exits < fewest:
            fewest, best, keep = own + exits, r, own
        slot = top
        if need >= picks - 1:
            stack[top, 0], stack[top, 1] = stack[urgent, 0], stack[urgent, 1]
            slot = urgent
            urgent += 1
        stack[slot, 0], stack[slot, 1] = r, need
        top += 1
    if top == stop:
        return _SOLVED, steps

    for w in range(words):
        word, taken = rows[best, w] & free[depth, w], _ZERO
        while word and keep > 0:
            taken |= word & ~(word - _ONE)
            word &= word - _ONE
            keep -= 1
        options[depth, w] = taken
    for side in range(2):
        if _has(free, depth, escapes[best, side]):
            options[depth, escapes[best, side] >> 6] |= _bit(escapes[best, side])
    return top - stop, steps + stop - start + 2 * (top - stop)


@njit("i8(u8[:, ::1], u8[:, ::1], i8)", _nrt=False, cache=True)
def _next_branch(free: Array, options: Array, depth: int) -> int:
    """Take the next option out of the node, and give its child the columns that remain; -1 if none."""
    for w in range(free.shape[1]):
        if options[depth, w]:
            v: int = 64 * w + _lowest(options[depth, w])
            options[depth, w] ^= _bit(v)
            free[depth, w] ^= _bit(v)
            for x in range(free.shape[1]):
                free[depth + 1, x] = free[depth, x]
            return v
    return -1


@njit(_nrt=False)
def _open_rows(rows: Array, needs: Array, escapes: Array, node: Array, stack: Array, free: Array) -> int:
    """Push the rows that the node's chosen columns leave open, and return their number."""
    size = 0
    for r in range(len(rows)):
        need = needs[r]
        for w in range(rows.shape[1]):
            need -= _count(rows[r, w] & node[0, w])
        if need > 0 and not _has(node, 0, escapes[r, 0]) and not _has(node, 0, escapes[r, 1]):
            stack[size, 0], stack[size, 1] = r, need
            size += 1
    for w in range(rows.shape[1]):
        free[0, w] = node[1, w]
    return size


@njit(f"UniTuple(i8, 3)({_PROBLEM}, i8, i8[::1], u8[:, ::1])", cache=True, nogil=True)
def explore(
    rows: Array,
    needs: Array,
    escapes: Array,
    weights: Array,
    node: Array,
    room: int,
    budget: int,
    path: Array,
    free: Array,
) -> tuple[int, int, int]:
    """Search below a node until a solution is found, the tree ends, or the budget of steps is spent.

    Return (found, depth, steps). Each level up to that depth is a node left to explore: it has chosen
    path[:level], and its free columns are free[level]. If `found`, the deepest is the solution instead.
    """
    if room < 0:
        return 0, -1, 0
    stack = np.empty((12 * len(rows) + 1, 2), np.int32)
    options = np.empty(free.shape, np.uint64)
    ends = np.empty(len(free) + 2, np.int64)
    ends[0], ends[1] = 0, _open_rows(rows, needs, escapes, node, stack, free)
    depth, v, steps = 0, -1, len(rows)
    while True:
        start, stop = ends[depth], ends[depth + 1]
        if depth > 0 and (steps > budget or 2 * stop - start > len(stack)):
            return 0, depth, steps
        size, spent = _expand(rows, escapes, weights, stack, start, stop, v, room, free, options, depth)
        steps += spent
        if size == _SOLVED:
            return 1, depth, steps
        ends[depth + 2] = stop + size
        v = -1 if size == _DEAD else _next_branch(free, options, depth)
        while v < 0:
            depth -= 1
            if depth < 0:
                return 0, -1, steps
            room += weights[path[depth]]
            v = _next_branch(free, options, depth)
        path[depth] = v
        room -= weights[v]
        depth += 1


@njit(f"f8({_PROBLEM}, i8, i8)", cache=True, nogil=True)
def probe(
    rows: Array, needs: Array, escapes: Array, weights: Array, node: Array, room: int, budget: int, seed: int
) -> float:
    """Estimate the steps below a node, from random walks that take about `budget` steps in all."""
    stack = np.empty((2 * len(rows) + 1, 2), np.int32)
    free = np.empty((len(weights) + 2, rows.shape[1]), np.uint64)
    options = np.empty(free.shape, np.uint64)
    total, walks, steps = 0.0, 0, 0
    while room >= 0 and (steps < budget or walks < 8) and walks < 400:
        size = _open_rows(rows, needs, escapes, node, stack, free)
        depth, v, left, alike = 0, -1, room, 1.0
        walks += 1
        while alike < 1e30:
            stop = size
            size, spent = _expand(rows, escapes, weights, stack, 0, stop, v, left, free, options, depth)
            total += alike * spent
            steps += spent
            branches = 0
            for w in range(rows.shape[1] if size > 0 else 0):
                branches += _count(options[depth, w])
            if branches == 0:
                break
            for i in range(size):
                stack[i, 0], stack[i, 1] = stack[stop + i, 0], stack[stop + i, 1]
            seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
            for _ in range((seed >> 8) % branches + 1):
                v = _next_branch(free, options, depth)
            alike *= branches
            left -= weights[v]
            depth += 1
    return total / max(walks, 1)
