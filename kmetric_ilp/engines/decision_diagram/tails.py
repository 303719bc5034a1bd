"""Number the tails of rows, so that equal tails get the same number.

A tail is its first column, as a member or as an exemption, followed by a shorter tail, its *rest*. So the tails are
numbered from the last column back to the first, and two are equal exactly if they agree in those three things.
"""

from typing import NamedTuple

import numpy as np

from kmetric_ilp.engines.decision_diagram.ordering import column_order
from kmetric_ilp.model.cover import NO_EXEMPTION, Rows
from kmetric_ilp.runtime.arrays import Array, starts_of
from kmetric_ilp.runtime.clock import Clock

EMPTY_TAIL = 0


class ColumnTails(NamedTuple):
    """The tails that start with one column. Each rest has two numbers here, of which one may belong to no row."""

    column: int
    rests: Array
    as_member: slice
    """For each of the rests, the number of the tail that has the column as a member before it."""
    as_exemption: slice


class Tails(NamedTuple):
    """All tails of some rows. One that starts with an earlier column has a higher number."""

    by_column: list[ColumnTails]
    """In the order in which the columns are decided."""
    member_counts: Array
    has_exemption: Array
    needs: Array
    """The largest need of a row that is this tail as a whole, or 0 if there is none."""


def number_tails(rows: Rows, width: int, clock: Clock) -> Tails:
    """Choose an order of the columns, and return the rows' tails in it."""
    exempted_rows, slots = np.nonzero(rows.exemptions != NO_EXEMPTION)
    entry_rows = np.append(rows.members.owners, exempted_rows)
    entry_columns = np.append(rows.members.items, rows.exemptions[exempted_rows, slots])
    entries_by_column = np.argsort(entry_columns, kind="stable")
    column_starts = starts_of(np.bincount(entry_columns, minlength=width)).tolist()

    member_counts = np.zeros(1 + 2 * len(entry_rows), np.int32)
    has_exemption = np.zeros(len(member_counts), bool)
    tail_of_row = np.full(rows.height, EMPTY_TAIL)
    tail_count = 1
    by_column = []
    for column in reversed(column_order(entry_rows, entry_columns, width).tolist()):
        clock.check()
        entries = entries_by_column[column_starts[column] : column_starts[column + 1]]
        own_rows = entry_rows[entries]
        rests, which_rest = np.unique(tail_of_row[own_rows], return_inverse=True)
        as_member = slice(tail_count, tail_count + len(rests))
        as_exemption = slice(as_member.stop, as_member.stop + len(rests))
        tail_count = as_exemption.stop

        is_member = entries < len(rows.members.items)
        tail_of_row[own_rows] = which_rest + np.where(is_member, as_member.start, as_exemption.start)
        member_counts[as_member] = member_counts[rests] + 1
        member_counts[as_exemption] = member_counts[rests]
        has_exemption[as_member] = has_exemption[rests]
        has_exemption[as_exemption] = True
        by_column.append(ColumnTails(column, rests, as_member, as_exemption))

    needs = np.zeros(tail_count, np.int32)
    np.maximum.at(needs, tail_of_row, rows.needs)
    return Tails(by_column[::-1], member_counts[:tail_count], has_exemption[:tail_count], needs)
