"""Presolve for set multicover: fixing of forced vertices, dominated rows and dominated columns.

A row asks for `need` of its members, or for any one of its exemptions (which only the model NL has). Each reduction
takes exemptions into account, so each is valid in AP and in NL. A vertex is *taken* if it is fixed to 1, and
*banned* if it is fixed to 0. A *column* is a vertex's variable, and an *entry* is one place in one row.

The functions here say why the reductions are valid. Their loops are in `presolve_kernels.py`. A call of such a loop
starts with an estimate of its steps, which is no limit: it only decides whether the loop is worth compiling.

For such reductions in general, see Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in mixed
integer programming", INFORMS Journal on Computing 32 (2020).
"""

from typing import NamedTuple

import numpy as np

from kmetric_ilp.errors import InternalError
from kmetric_ilp.model import presolve_kernels
from kmetric_ilp.model.cover import NO_EXEMPTION, Rows
from kmetric_ilp.model.equal_columns import surplus_copies
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet
from kmetric_ilp.runtime.clock import Clock

_BASE_BUDGET = 2_000_000
_BUDGET_PER_ENTRY = 15
"""A search for dominance gives up after _BASE_BUDGET + _BUDGET_PER_ENTRY * entries steps. It then reduces less."""
_WORTH_REPEATING = 0.95
"""Reductions are repeated while they leave at most this share of the entries."""


class Reduced(NamedTuple):
    """A problem after some reductions."""

    taken: VertexSet
    rows: Rows
    """What the undecided vertices still have to satisfy."""
    groups: tuple[Rows, ...] = ()
    """Each *group* is a set of further rows. A solution must satisfy all rows of a group but at most one."""


def propagate(rows: Rows, taken: VertexSet, banned: VertexSet, clock: Clock) -> Reduced:
    """Take the vertices that some row forces, and substitute all decided vertices.

    The feasible sets stay the same. Banned vertices do not count in these two rules:

    - A row with fewer members than it needs can be satisfied only by an exemption. If it has one, that one is taken.
      If it has two, nothing is forced, and `substitute` turns it into a row that asks for either.
    - A row with no exemption, and just as many members as it needs, has them all taken.
    """
    taken = taken.copy()
    feasible = presolve_kernels.take_forced(rows.entries, clock, rows, taken, banned)
    if not feasible:
        raise InternalError("a row of a feasible problem cannot be satisfied")
    return Reduced(taken, substitute(rows, taken, banned, clock))


def substitute(rows: Rows, taken: VertexSet, banned: VertexSet, clock: Clock) -> Rows:
    """Return the rows that the taken vertices do not satisfy, in terms of the undecided vertices."""
    starts = np.zeros(rows.height + 1, np.int64)
    items = np.empty(rows.entries, np.int32)
    room = Rows(Lists(starts, items), np.empty_like(rows.needs), np.empty_like(rows.exemptions))
    height = presolve_kernels.substitute(rows.entries, clock, rows, taken, banned, room)
    members = Lists(starts[: height + 1], items[: starts[height]])
    return Rows(members, room.needs[:height], room.exemptions[:height])


def drop_implied(rows: Rows, width: int, clock: Clock) -> Rows:
    """Put the shortest rows first, and drop those that an earlier one implies, as far as the budget of steps lasts.

    The feasible sets stay the same. Row A implies row B if both ways of satisfying A satisfy B too:

    - Each member of A is a member or an exemption of B, and A needs at least as many as B. So enough members of A
      are enough members of B, or else they include an exemption of B.
    - Each exemption of A is an exemption of B or, if B needs only 1, a member of B.
    """
    exemption_counts = (rows.exemptions != NO_EXEMPTION).sum(axis=1)
    lengths = rows.members.sizes + exemption_counts
    # The last key is the first to sort by. Among rows of one length, the stronger come first.
    rows = rows.take(np.lexsort((exemption_counts, -rows.needs, lengths)))
    kept = np.ones(rows.height, bool)
    signatures = np.zeros(rows.height, np.int64)
    columns = rows.by_column(width)
    estimated_steps = work.USUAL_STEPS_PER_COMPARED_ENTRY * rows.entries
    presolve_kernels.unmark_implied(estimated_steps, clock, rows, columns, signatures, kept, _budget(rows))
    return rows if kept.all() else rows.take(np.flatnonzero(kept))


def dominated_columns(rows: Rows, weights: Array, clock: Clock) -> VertexSet:
    """Return a set of vertices such that some lightest solution of these rows does without all of them.

    Say that b *dominates* a when b is no heavier, is in every row of a, and is an exemption wherever a is.
    Let d be the largest need among the rows of a, and let d vertices dominate a. Take a solution that holds a. If it
    lacks one of the d, that one can replace a. If it holds all d, they satisfy each row of a, and a can be dropped.
    Either way the solution gets no heavier, so a can be banned.

    Vertices with equal rows and weights dominate one another, and cannot all be banned. So the bans are made one at
    a time, and a banned vertex does not count as dominating. Each ban is then valid for the problem that the earlier
    ones left. The search stops when its budget of steps is spent, so it may miss some.

    Neither replacing nor dropping breaks a row that was satisfied. So the rows of groups may be among these.
    """
    surplus = surplus_copies(rows, weights)
    if 2 * np.count_nonzero(surplus) > len(weights):
        return surplus  # The search below is much quicker once these are gone.
    ranks = weights
    if weights.dtype == object:
        # The weights are too large for a kernel, but only their order matters.
        _, ranks = np.unique(weights, return_inverse=True)
    columns = rows.by_column(len(weights))
    used = np.flatnonzero(columns.sizes)
    heaviest_first = used[np.lexsort((columns.sizes[used], -ranks[used]))]
    banned = np.zeros(len(weights), bool)
    estimated_steps = work.USUAL_STEPS_PER_COMPARED_ENTRY * rows.entries
    presolve_kernels.ban_dominated(estimated_steps, clock, rows, columns, ranks, heaviest_first, banned, _budget(rows))
    return banned


def simplify(reduced: Reduced, weights: Array, clock: Clock) -> Reduced:
    """Apply all reductions in turn while they pay. The least weight stays the same."""
    taken, rows, groups = reduced
    while rows.height:
        banned = dominated_columns(Rows.joined([rows, *groups]), weights, clock)
        if not banned.any():
            break
        entries_before = rows.entries
        propagated = propagate(rows, taken, banned, clock)
        taken = propagated.taken
        rows = drop_implied(propagated.rows, len(weights), clock)
        groups = tuple(substitute(group, taken, banned, clock) for group in groups)
        if rows.entries > _WORTH_REPEATING * entries_before:
            break
    return Reduced(taken, rows, groups)


def _budget(rows: Rows) -> int:
    """Return the number of steps after which a search for dominance gives up."""
    return _BASE_BUDGET + _BUDGET_PER_ENTRY * rows.entries
