"""The checker's searches in a large graph. Lengths are all 1 where distances count edges."""

import numpy as np

from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.jit import helper, kernel


@kernel("i8(i8[::1], i4[::1], i8, u8[::1], u8[::1], u8[::1], i4[::1], i4[::1], u2[:, ::1], i8)")
def grow_balls(
    starts: Array,
    heads: Array,
    cap: int,
    balls: Array,
    rims: Array,
    outer_rims: Array,
    active: Array,
    next_active: Array,
    table: Array,
    salt: int,
) -> int:
    """Grow the balls around 64 sets; bit s of balls[v] says that v is in ball s. Return the work done.

    When a ball reaches v, table[v, s] gets a number that depends only on the radius and the salt.
    """
    count = work = radius = 0
    for v in range(len(balls)):
        rims[v] = balls[v]
        if balls[v]:
            active[count] = v
            count += 1
    while count and radius < cap:
        radius += 1
        stamp, reached = np.uint16(radius * salt & 0xFFFF), 0
        for v in active[:count]:
            rim, row = rims[v], table[v]
            for first in range(0, 64, 8):
                if rim >> np.uint64(first) & np.uint64(255):
                    for s in range(8):
                        row[np.uint64(first + s)] += stamp * np.uint16(rim >> np.uint64(first + s) & np.uint64(1))
            for w in heads[starts[v] : starts[v + 1]]:
                entering = rims[v] & ~balls[w]
                if entering and not outer_rims[w]:
                    next_active[reached] = w
                    reached += 1
                outer_rims[w] |= entering
            work += 10 + starts[v + 1] - starts[v]
        for count in range(reached):
            w = active[count] = next_active[count]
            rims[w], balls[w], outer_rims[w] = outer_rims[w], balls[w] | outer_rims[w], 0
        count = reached
    return work


@helper
def _offer(
    queue: Array, size: int, state: int, distance: int, best: Array, touched: Array, count: int
) -> tuple[int, int]:
    """Queue a state if that improves its distance. Return the new sizes of the queue and of `touched`."""
    if 0 <= best[state] <= distance:
        return size, count
    if best[state] < 0:
        touched[count] = state
        count += 1
    best[state], at = distance, size + 1
    while at > 1 and queue[0, at >> 1] > distance:
        queue[0, at], queue[1, at] = queue[0, at >> 1], queue[1, at >> 1]
        at >>= 1
    queue[0, at], queue[1, at] = distance, state
    return size + 1, count


@helper
def _take_nearest(queue: Array, size: int) -> int:
    state, at, below = queue[1, 1], 1, 2
    while below < size:
        below += below + 1 < size and queue[0, below + 1] < queue[0, below]
        if queue[0, size] <= queue[0, below]:
            break
        queue[0, at], queue[1, at] = queue[0, below], queue[1, below]
        at, below = below, 2 * below
    queue[0, at], queue[1, at] = queue[0, size], queue[1, size]
    return int(state)


@kernel("i8(i8[::1], i4[::1], i8[::1], i8, i8[::1], i8[::1], i8[:, ::1], i8[::1])")
def distances_to_set(
    starts: Array, heads: Array, lengths: Array, cap: int, sources: Array, best: Array, queue: Array, touched: Array
) -> int:
    """Dijkstra's algorithm. `best` comes filled with -1, which stays from the distance `cap` on."""
    size = count = work = 0
    for v in sources:
        size, count = _offer(queue, size, v, 0, best, touched, count)
    while size:
        distance = queue[0, 1]
        v = _take_nearest(queue, size)
        size -= 1
        for arc in range(starts[v], starts[v + 1] if distance == best[v] else 0):
            work += 8
            if distance + lengths[arc] < cap:
                size, count = _offer(queue, size, heads[arc], distance + lengths[arc], best, touched, count)
    return work


@kernel(
    "UniTuple(i8, 2)(i8[::1], i4[::1], i8[::1], i8, b1[::1], i8, i8[:, ::1], i8, i8[::1], i8[:, ::1], i8[::1], i8[::1])"
)
def count_up_to(
    starts: Array,
    heads: Array,
    lengths: Array,
    cap: int,
    is_landmark: Array,
    k: int,
    pairs: Array,
    budget: int,
    best: Array,
    queue: Array,
    touched: Array,
    shell: Array,
) -> tuple[int, int]:
    """Write into each row (u, v, _) how many landmarks separate u and v, up to k, until the budget is spent.

    Two searches advance together, one distance at a time; state 2w is w seen from u, and 2w+1 from v. A landmark
    separates the pair if one search reaches it before the other. Return the rows done, and the work.
    """
    work = 0
    for row in range(len(pairs)):
        if work > budget:
            return row, work
        size, count = _offer(queue, 0, 2 * pairs[row, 0], 0, best, touched, 0)
        size, count = _offer(queue, size, 2 * pairs[row, 1] + 1, 0, best, touched, count)
        separators = 0
        while size and separators < k:
            distance, settled = queue[0, 1], 0
            while size and queue[0, 1] == distance:
                state = _take_nearest(queue, size)
                size -= 1
                if best[state] == distance:
                    shell[settled] = state
                    settled += 1
                    separators += is_landmark[state >> 1] and not 0 <= best[state ^ 1] <= distance
            for state in shell[: settled if separators < k else 0]:
                for arc in range(starts[state >> 1], starts[(state >> 1) + 1]):
                    if distance + lengths[arc] < cap:
                        further = 2 * heads[arc] + (state & 1)
                        size, count = _offer(queue, size, further, distance + lengths[arc], best, touched, count)
                work += 4 + starts[(state >> 1) + 1] - starts[state >> 1]
        pairs[row, 2] = separators
        work += 4 * count
        for state in touched[:count]:
            best[state] = -1
    return len(pairs), work
