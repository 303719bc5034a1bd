"""The distances from vertices to targets in all large strips of a family: the conditions Stretch and Spread.

A vertex and a target cut a strip into three *gaps*: the columns from the left end to the first of the two, from there
to the second, and from there to the right end.

- The margin M: lengthening a gap of at least M by P adds c to the distance if it is the middle one, and otherwise 0.
- The spread B: for each vertex, the numbers P / c times its distance to a target, less the columns between the two,
  differ by at most B.

`find_stretch` proves the first for a generous margin. By that, every case reduces to one in a short strip, so the least
margin, and the spread, can be read off finitely many tables. This is Lemma 6 of docs/pumping.md.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from experiments.proofs.layered_family import LayeredFamily, NoMethod
from experiments.proofs.stretching import Members, find_stretch
from kmetric_ilp.for_experiments import Clock, LayeredVertex, Site, parse_variant

Target = tuple[LayeredVertex, ...]
"""A vertex, or the two ends of an edge."""


@dataclass(frozen=True)
class StripTable:
    """One strip. A vertex that is in no layer counts as lying in the column at its end."""

    columns: int
    vertices: list[LayeredVertex]
    vertex_columns: NDArray[np.int_]
    targets: list[Target]
    """In the order of their columns."""
    target_columns: NDArray[np.int_]
    """An edge lies in the column midway between its ends, rounded down."""
    distances: NDArray[np.int16]
    """It has a row for each target, and an entry for each vertex."""


class StripDistances:
    """The tables of one family and variant, and the constants that hold for all with at least `least_columns`."""

    def __init__(self, family: LayeredFamily, variant: str, clock: Clock) -> None:
        self.shape = family.shape
        self.variant = parse_variant(variant)
        self._members = Members(family.shape)
        self._clock = clock
        self.table = cache(self._table)
        stretch = find_stretch(self._members, clock)
        if stretch is None:
            raise NoMethod("its distances were not found to repeat within the graphs that are searched")
        self.period = stretch.period
        self.gain = stretch.gain
        self.least_columns = stretch.least_columns
        # No edge has its ends further apart than this, and so none is further from the column of its edge.
        self.edge_length = max(family.shape.longest_step, family.shape.end_width)
        self.margin = self._least_margin(proven=stretch.radius + self.edge_length + 1)
        self.spread = max(self._spread(self.table(m)) for m in self._irreducible_sizes(4, self.margin))
        if self.variant.only_adjacent:
            self.spread = max(self.spread, self.edge_length)

    @property
    def wide_span(self) -> int:
        """W = 2M + B."""
        return 2 * self.margin + self.spread

    def _irreducible_sizes(self, gaps: int, margin: int) -> range:
        """In any longer strip, one of so many gaps can be shortened by P, and keep the margin."""
        longest = max(self.least_columns + self.period - 1, gaps * (margin + self.period))
        return range(self.least_columns, longest + 1)

    def _table(self, columns: int) -> StripTable:
        self._clock.check()
        member = self._members.table(columns)
        ends = [(number, number) for number in range(len(member.vertices))] if self.variant.vertices else []
        ends += sorted(member.edges) if self.variant.edges else []
        vertex_columns = member.columns.clip(0, columns - 1)
        ends.sort(key=lambda pair: (vertex_columns[pair[0]] + vertex_columns[pair[1]]) // 2)
        one, other = np.array(ends).T
        targets = [tuple(member.vertices[number] for number in dict.fromkeys(pair)) for pair in ends]
        target_columns = (vertex_columns[one] + vertex_columns[other]) // 2
        distances = np.minimum(member.distances[one], member.distances[other])
        return StripTable(columns, member.vertices, vertex_columns, targets, target_columns, distances)

    def _least_margin(self, proven: int) -> int:
        """The margin keeps clear of the changes at the ends, so that all which lies beyond it repeats."""
        half_an_edge = math.ceil(self.shape.longest_step / 2) if self.variant.edges else 0
        has_fixed_ends = bool(self.shape.fixed)
        clear = max(self.shape.end_width, has_fixed_ends) + half_an_edge
        failing = max(self.longest_failing_gap(m) for m in self._irreducible_sizes(3, proven))
        return max(1, clear, failing + 1)

    def longest_failing_gap(self, columns: int) -> int:
        """Return the longest gap in one strip at which the condition Stretch fails."""
        short = self.table(columns)
        long = self.table(columns + self.period)
        vertices = [(vertex,) for vertex in short.vertices]
        long_vertices = [(vertex,) for vertex in long.vertices]
        kept_vertices, moved_vertices = (_counterparts(vertices, long_vertices, by) for by in (0, self.period))
        kept_targets, moved_targets = (_counterparts(short.targets, long.targets, by) for by in (0, self.period))
        target_columns = short.target_columns[:, None]
        vertex_columns = short.vertex_columns[None, :]
        cases = [
            (moved_targets, moved_vertices, 0, np.minimum(target_columns, vertex_columns)),
            (kept_targets, moved_vertices, self.gain, vertex_columns - target_columns),
            (moved_targets, kept_vertices, self.gain, target_columns - vertex_columns),
            (kept_targets, kept_vertices, 0, columns - 1 - np.maximum(target_columns, vertex_columns)),
        ]
        longest = 0
        for rows, entries, gain, gaps in cases:
            is_absent = (rows[:, None] < 0) | (entries[None, :] < 0)
            fails = is_absent | (long.distances[np.ix_(rows, entries)] != short.distances + gain)
            longest = max(longest, int(gaps.max(where=fails, initial=0)))
        return longest

    def _spread(self, table: StripTable) -> int:
        offsets = np.abs(table.target_columns[:, None] - table.vertex_columns[None, :])
        detours = self.period * table.distances.astype(np.int64) - self.gain * offsets
        return math.ceil(Fraction(int(np.ptp(detours, axis=0).max()), self.gain))


def _counterparts(things: Sequence[Target], among: Sequence[Target], shift: int) -> NDArray[np.int_]:
    """Return the place of each vertex or edge in another list, once it is shifted. It is -1 if it is not there."""
    places = {frozenset(thing): place for place, thing in enumerate(among)}
    shifted = (frozenset(end.moved(shift) if isinstance(end, Site) else end for end in thing) for thing in things)
    return np.array([places.get(thing, -1) for thing in shifted])
