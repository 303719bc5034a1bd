"""The constants of the lemmas for rings, computed from the distances in a ring's infinite cover.

The targets that differ only by a rotation form one *kind*. D(x) is the distance in the cover from a landmark to a
target that lies x columns further on.

- The period P and the gain c: one period further out, D is larger by c.
- The spread B: for the landmarks of one layer, the numbers P D(x) / c - |x| differ by at most B, over all targets.
- The margin M: at least 1, at least B / 2, and so large that D is periodic from |x| = M on.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.pumping.infinite_cover import CoverDistances
from experiments.proofs.pumping.pump import target_name
from kmetric_ilp.for_experiments import Clock, Site, parse_variant

TargetKind = tuple[Site, ...]
"""The target of this kind in column 0: one vertex, or the two ends of an edge."""


@dataclass(frozen=True)
class PumpingConstants:
    """P, c, B and M, and the bounds that the lemmas make from them. All count columns, except the gain."""

    period: int
    gain: int
    spread: int
    margin: int

    @property
    def wide_span(self) -> int:
        """2M + B. Two targets keep their separators when each moves P inwards, if at least this span is left."""
        return 2 * self.margin + self.spread

    @property
    def gap(self) -> int:
        """G = 2M + B + P.

        A set has this *gap* if two opposite stretches of the ring, each at least G columns long, hold none of it.
        A landmark set with this gap stays one when P columns are added to both stretches, or taken from both.
        """
        return self.wide_span + self.period

    @property
    def doubly_span(self) -> int:
        """V = 4M + 2B + 3P - 1. For doubly, a set that leaves a pair short leaves one of at most this span."""
        return 2 * self.wide_span + 3 * self.period - 1

    @property
    def doubly_gap(self) -> int:
        """G for the variant doubly. It has room for a pair of that span, with the margin on both sides."""
        return self.doubly_span + 2 * self.margin + self.period

    def least_columns(self, k: int) -> int:
        """Return the size of the smallest ring that the pumping lemma speaks of."""
        return 2 * (self.wide_span + 2 * self.period * k)


class LocalPair(NamedTuple):
    """Two targets that only finitely many vertices of the cover separate. The first is in column 0."""

    separators: int
    first: TargetKind
    second: TargetKind
    span: int
    """The column of the second."""

    def __str__(self) -> str:
        return f"{target_name(self.first)} and {target_name([end.moved(self.span) for end in self.second])}"


class TargetDistances:
    """D(x) for each layer of landmarks and each kind of target, with the constants that follow from it."""

    def __init__(self, family: LayeredFamily, variant: str, cover: CoverDistances) -> None:
        self._layers = family.layers
        self._cover = cover
        self._variant = parse_variant(variant)
        self.kinds = _target_kinds(family, variant)
        # The onset is the least |x| from which D is periodic. D is the least of the distances to a target's ends, so it
        # is periodic once all of these are.
        onset = cover.onset + max((abs(end.column) for kind in self.kinds for end in kind), default=0)
        while onset > 0 and self._is_periodic_at(onset - 1):
            onset -= 1
        spread = max(self._spread(source, onset + cover.period) for source in self._layers)
        if self._variant.only_adjacent:
            spread = max(spread, family.shape.longest_step)
        margin = max(1, onset, math.ceil(Fraction(spread, 2)))
        self.constants = PumpingConstants(cover.period, cover.gain, spread, margin)

    @property
    def table_offsets(self) -> range:
        """The offsets x at which D is not given by the period."""
        reach = self.constants.margin + self.constants.period
        return range(1 - reach, reach)

    def as_csv(self) -> str:
        """Return D at those offsets, with a row for each layer of the source and each kind of target."""
        rows = [["source", "target at offset 0", *map(str, self.table_offsets)]]
        for source, kind in product(self._layers, self.kinds):
            values = (str(self.to_target(source, kind, offset)) for offset in self.table_offsets)
            rows.append([target_name([Site(source, 0)]), target_name(kind), *values])
        return "".join(",".join(row) + "\n" for row in rows)

    def to_target(self, source: str, kind: TargetKind, column: int) -> int:
        """Return the distance from the source layer's vertex in column 0 to the target of this kind and column."""
        return min(self._cover.between(source, end.layer, column + end.column) for end in kind)

    def local_pairs(self, clock: Clock) -> Iterator[LocalPair]:
        """Yield, up to rotation, every pair that no far vertex separates.

        Targets that are more than B columns apart are separated by every far vertex. For the others, one period of
        far vertices on each side stands for all. For the variant doubly, the far vertices must all see one and the same
        difference, and the separators are those that see another.
        """
        margin = self.constants.margin
        period = self.constants.period
        for first, second, span in product(self.kinds, self.kinds, range(self.constants.spread + 1)):
            clock.check()
            if span == 0 and first >= second:
                continue
            if self._variant.only_adjacent and self.to_target(first[0].layer, second, span) != 1:
                continue
            # The landmark sees the first target at the offset x, and the second at x + span. Outside `near`, both
            # are at least M in size and have one sign, so both distances are periodic.
            near = range(-margin - span + 1, margin)
            far = [*range(near.start - period, near.start), *range(near.stop, near.stop + period)]
            usual = next(self._differences(first, second, span, far)) if self._variant.anchored else 0
            if all(difference == usual for difference in self._differences(first, second, span, far)):
                count = sum(difference != usual for difference in self._differences(first, second, span, near))
                yield LocalPair(count, first, second, span)

    def _differences(self, first: TargetKind, second: TargetKind, span: int, offsets: Sequence[int]) -> Iterator[int]:
        for source, offset in product(self._layers, offsets):
            yield self.to_target(source, first, offset) - self.to_target(source, second, offset + span)

    def _is_periodic_at(self, offset: int) -> bool:
        further = offset + self._cover.period
        return all(
            self.to_target(source, kind, side * further) - self.to_target(source, kind, side * offset)
            == self._cover.gain
            for source, kind, side in product(self._layers, self.kinds, (1, -1))
        )

    def _spread(self, source: str, reach: int) -> int:
        """P D(x) / c - |x| repeats beyond the onset, so the columns up to one period further hold all its values."""
        columns_per_edge = Fraction(self._cover.period, self._cover.gain)
        detours = [
            columns_per_edge * self.to_target(source, kind, column) - abs(column)
            for kind, column in product(self.kinds, range(-reach, reach + 1))
        ]
        return math.ceil(max(detours) - min(detours))


def _target_kinds(family: LayeredFamily, variant: str) -> list[TargetKind]:
    """An edge is assigned to the column in its middle, rounded down. So a twist keeps the column of every target."""
    definition = parse_variant(variant)
    kinds: list[TargetKind] = []
    if definition.vertices:
        kinds += [(Site(layer, 0),) for layer in family.layers]
    if definition.edges:
        for first, second, step in family.links:
            back = step // 2
            kinds.append((Site(first, -back), Site(second, step - back)))
    return kinds
