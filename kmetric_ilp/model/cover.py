"""The covering model, which is weighted set multicover.

A vertex t *separates* two targets (vertices, or edges in some variants) if they lie at different distances from it.
A *landmark set* has k separators for every pair. The literature calls it a k-resolving set, and an optimal one a
metric basis (for k > 1, a k-metric basis). So the pairs are the elements to be covered k times, and each vertex is
the set of the pairs that it separates. The two models are those of arXiv:1410.4209. (The local variant has only the
pairs of adjacent vertices, and the strong one has fewer separators. Their rows have the same form.)

There is one binary x[t] for each vertex, and the total weight is minimised. With S the separators of the pair u, v:

    AP (all pairs):           sum(x[t] for t in S) >= k
    NL (non-landmark pairs):  x[u] or x[v] or sum(x[t] for t in S - {u, v}) >= k

Such a constraint is a *row*. The vertices in its sum are its *members*, and its right-hand side is its *need*.
In NL, u and v are its *exemptions*: choosing either satisfies the row. The NL row is linear as

    sum(x[t] for t in S - {u, v}) + k*x[u] + k*x[v] >= k.

Both kinds of row stay satisfied when a vertex is added, which every reduction relies on. Rows are stored as lists,
so each costs only its own length.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kmetric_ilp.model import transpose_kernels
from kmetric_ilp.runtime.arrays import Array, Int32Matrix, Int32s, Lists, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.runtime.jit import helper

Weight = int
NO_EXEMPTION = -1


class Row(NamedTuple):
    """Choose `need` of the members, or any one of the exemptions. There are at most two exemptions."""

    members: Sequence[int]
    need: int
    exemptions: Sequence[int] = ()


class Rows(NamedTuple):
    """Many rows in arrays, which a compiled loop can take whole.

    >>> Rows.of([Row([0, 1, 2], 2), Row([1], 1, [3])]).broken(np.array([True, False, False, True]))
    array([ True, False])
    """

    members: Lists
    """Each row's members, in increasing order."""
    needs: Int32s
    exemptions: Int32Matrix
    """Two for each row, filled up with `NO_EXEMPTION`."""

    @staticmethod
    def of(rows: Iterable[Row]) -> Rows:
        rows = list(rows)
        members = Lists.of([sorted(row.members) for row in rows])
        needs = np.array([row.need for row in rows], np.int32)
        padded = [[*row.exemptions, NO_EXEMPTION, NO_EXEMPTION][:2] for row in rows]
        return Rows(members, needs, np.array(padded, np.int32).reshape(-1, 2))

    @staticmethod
    def joined(parts: Sequence[Rows]) -> Rows:
        """Return the rows of all parts, one part after another."""
        if not parts:
            return Rows.of([])
        if len(parts) == 1:
            return parts[0]
        members, needs, exemptions = zip(*parts)
        return Rows(Lists.joined(members), np.concatenate(needs), np.concatenate(exemptions))

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.needs)

    @property
    def entries(self) -> int:
        """The size of the rows: their members, and two places for each row's exemptions."""
        return len(self.members.items) + 2 * self.height

    def take(self, which: Array) -> Rows:
        """Return the rows with these numbers, in this order."""
        return Rows(self.members.take(which), self.needs[which], self.exemptions[which])

    def stretch(self, first: int, stop: int) -> Rows:
        """Return the rows from `first` up to but excluding `stop`, without copying their members."""
        starts = self.members.starts[first : stop + 1]
        members = Lists(starts - starts[0], self.members.items[starts[0] : starts[-1]])
        return Rows(members, self.needs[first:stop], self.exemptions[first:stop])

    def renumbered(self, numbers: Array) -> Rows:
        """Return the rows with vertex v called `numbers[v]`, which must keep the order within each row."""
        members = Lists(self.members.starts, numbers[self.members.items].astype(np.int32))
        exemptions = np.where(self.exemptions == NO_EXEMPTION, NO_EXEMPTION, numbers[self.exemptions])
        return Rows(members, self.needs, exemptions.astype(np.int32))

    def broken(self, chosen: VertexSet) -> Array:
        """Flag the rows that a set does not satisfy."""
        exempt = (chosen[self.exemptions] & (self.exemptions != NO_EXEMPTION)).any(axis=1)
        is_broken: Array = (self.members.count_in(chosen) < self.needs) & ~exempt
        return is_broken

    def each(self) -> Iterator[Row]:
        """Yield the rows one by one, in Python's own lists and integers."""
        exemptions = ([v for v in pair if v != NO_EXEMPTION] for pair in self.exemptions.tolist())
        return map(Row, self.members.each(), self.needs.tolist(), exemptions)

    def by_column(self, width: int) -> Lists:
        """Return each column's rows in order. Row r is listed as ~r where the column is one of its exemptions.

        A *column* is a variable, and so a vertex. The number ~r is -r - 1, which is negative even for row 0.

        >>> Rows.of([Row([0, 1], 2), Row([1], 1, [2])]).by_column(3).tolist()
        [[0], [0, 1], [-2]]
        """
        starts = np.zeros(width + 1, np.int64)
        columns = Lists(starts, np.empty(self.entries, np.int32))
        estimated_steps = 2 * self.entries + width  # This only decides whether the loop is worth compiling.
        transpose_kernels.transpose(estimated_steps, Clock(), self.members, self.exemptions, columns)
        return Lists(starts, columns.items[: starts[-1]])


@helper
def row_of(entry: int) -> int:
    """Return the row that an entry of `Rows.by_column` stands for."""
    return entry if entry >= 0 else ~entry


class Cover(NamedTuple):
    """A set multicover problem: choose the lightest columns that satisfy all rows."""

    rows: Rows
    weights: Array
    """A non-negative integer of any size for each column."""
    groups: tuple[Rows, ...] = ()
    """Each *group* is a set of further rows, of which every landmark set breaks at most one.

    They only strengthen bounds, so an engine may ignore them. `groups.py` derives them."""

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.weights)

    def keeps_groups(self, chosen: VertexSet) -> bool:
        """Tell whether a set breaks at most one row of each group."""
        return all(np.count_nonzero(group.broken(chosen)) <= 1 for group in self.groups)

    @property
    def key(self) -> tuple[object, ...]:
        """A hashable value that is equal exactly for equal covers."""
        contents = (
            array.tobytes()
            for rows in (self.rows, *self.groups)
            for array in (rows.members.starts, rows.members.items, rows.needs, rows.exemptions)
        )
        return tuple(self.weights.tolist()), *contents


def weight_of(chosen: VertexSet, weights: Array) -> Weight:
    """Return the total weight of a set."""
    return int(np.add.reduce(weights[chosen]))
