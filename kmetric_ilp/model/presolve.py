"""Reductions of a set of rows. Each works on escapes too, so each is valid in AP and in NL."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kmetric_ilp.clock import Clock
from kmetric_ilp.errors import InternalError
from kmetric_ilp.model.bits import members, transpose
from kmetric_ilp.model.cover import Row


class Reduced(NamedTuple):
    """Vertices that are taken, and the rows left for the others, smallest first."""

    taken: int
    rows: list[Row]


def propagate(rows: Iterable[Row], taken: int, banned: int) -> Reduced:
    """Substitute decided vertices, take those that a row forces, and drop duplicates.

    The feasible sets stay the same: a row with too few members needs an escape, and a row with no
    escape and no member to spare needs every member.
    """
    while True:
        left: dict[Row, None] = {}
        before, undecided = taken, ~(taken | banned)
        for own, need, escapes in rows:
            need -= (own & before).bit_count()
            if need <= 0 or escapes & taken:
                continue
            own &= undecided
            escapes &= undecided
            if escapes and (need == 1 or own.bit_count() < need):
                own, need, escapes = (own | escapes if need == 1 else escapes), 1, 0
            spare = own.bit_count() - need
            if spare < 0:
                raise InternalError("a row of a feasible problem cannot be satisfied")
            if spare or escapes:
                left[Row(own, need, escapes)] = None
            else:
                taken |= own
        rows = left
        if taken == before:
            return Reduced(taken, sorted(left, key=lambda row: (row.support.bit_count(), -row.need)))


def drop_implied(rows: list[Row], width: int, clock: Clock) -> list[Row]:
    """Drop each row that an earlier one implies. The feasible sets stay the same.

    A implies B when A's vertices are among B's, A needs at least as many, and each escape of A alone
    satisfies B.
    """
    holding = transpose([row.support for row in rows], width)
    alive = [True] * len(rows)
    budget = 10_000_000_000 // (len(rows) + 2000)
    for i, row in enumerate(rows):
        if not alive[i]:
            continue
        # Long rows are slow to look up and seldom imply another.
        if budget < 0 or (len(rows) > 500 and 2 * row.support.bit_count() > width):
            break
        if not i % 256:
            clock.check()
        wider, itself = -1, 1 << i
        for v in members(row.support):
            wider &= holding[v]
            budget -= 1
            if wider == itself:
                break
        for j in members(wider >> i + 1):
            other = rows[i + 1 + j]
            if other.need <= row.need and (other.need == 1 or not row.escapes & ~other.escapes):
                alive[i + 1 + j] = False
    return [row for row, keep in zip(rows, alive) if keep]


def dominated_columns(rows: list[Row], weights: Sequence[int], clock: Clock) -> int:
    """Return vertices that some lightest solution of these rows does without.

    Say that b stands in for a when b is no heavier, is in every row of a, and is an escape wherever a is.
    If a has as many stand-ins as its rows need, then either one of them is free to replace a, or all
    are chosen and a is needless.
    """
    width = len(weights)
    supports = [row.support for row in rows]
    by_column = transpose(supports, width)
    banned = 0
    for a in sorted((v for v in range(width) if by_column[v]), key=lambda v: -weights[v]):
        clock.check()
        others, need = ~(banned | 1 << a), 1
        for i in members(by_column[a]):
            row = rows[i]
            others &= row.escapes if row.escapes and row.escapes >> a & 1 else supports[i]
            if not others:
                break
            need = max(need, row.need)
        while others and need:
            b = others.bit_length() - 1
            others ^= 1 << b
            need -= weights[b] <= weights[a]
        if not need:
            banned |= 1 << a
    return banned


def simplify(reduced: Reduced, weights: Sequence[int], clock: Clock) -> Reduced:
    """Apply all reductions in turn while they pay. The least weight stays the same."""
    taken, rows = reduced
    while rows and (banned := dominated_columns(rows, weights, clock)):
        count = len(rows)
        taken, rows = propagate(rows, taken, banned)
        rows = drop_implied(rows, len(weights), clock)
        if len(rows) > 0.95 * count:
            break
    return Reduced(taken, rows)
