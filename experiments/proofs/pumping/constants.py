"""The constants of the locality lemma and the pumping lemma, computed from a ring's distances.

A *ring* has a vertex for each layer and column, with the columns in a cycle and the same links in each. Its *infinite
cover* has those links and a column for every integer.

docs/pumping.md proves both lemmas from the conditions that are established here. A *target* is a thing to be told
apart: a vertex, an edge, or either, by the variant. The targets that differ only by a rotation form one *kind*.
D(x) is the distance in the infinite cover from a landmark to a target that lies x columns further on.

- The period P and the gain c: one period further out, D is larger by c.
- The spread B: for the landmarks of one layer, the numbers P D(x) / c - |x| differ by at most B, over all targets.
- The margin M: at least 1, at least B / 2, and so large that D is periodic from |x| = M on.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.pumping.infinite_cover import CoverDistances
from kmetric_ilp.families.layered_graphs import Site
from kmetric_ilp.for_experiments import Clock, parse_variant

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

    def least_columns(self, k: int) -> int:
        """Return the size of the smallest ring that the pumping lemma speaks of."""
        return 2 * (self.wide_span + 2 * self.period * k)

    def threshold(self, k: int, dimension: int) -> int:
        """Return a number of columns m from which on the lower bound `dimension` passes from m to m + 2P.

        Fewer landmarks in the larger ring would leave a gap. They could then be shrunk to a landmark set for m.
        """
        return max(self.least_columns(k), 2 * (dimension - 1) * self.gap - 2 * self.period)


class LocalPair(NamedTuple):
    """Two targets that only finitely many vertices of the cover separate. The first is in column 0."""

    separators: int
    first: TargetKind
    second: TargetKind
    span: int
    """The column of the second."""

    def __str__(self) -> str:
        return f"{_target_name(self.first, 0)} and {_target_name(self.second, self.span)}"


def _target_name(kind: TargetKind, column: int) -> str:
    return "-".join(f"{end.layer}({end.column + column})" for end in kind)


class TargetDistances:
    """D(x) for each layer of landmarks and each kind of target, with the constants that follow from it."""

    def __init__(self, family: LayeredFamily, variant: str, cover: CoverDistances) -> None:
        self._layers = family.layers
        self._cover = cover
        self.kinds = _target_kinds(family, variant)
        # The onset is the least |x| from which D is periodic. D is the least of the distances to a target's ends, so it
        # is periodic once all of these are.
        onset = cover.onset + max((abs(end.column) for kind in self.kinds for end in kind), default=0)
        while onset > 0 and self._is_periodic_at(onset - 1):
            onset -= 1
        spread = max(self._spread(source, onset + cover.period) for source in self._layers)
        margin = max(1, onset, math.ceil(Fraction(spread, 2)))
        self.constants = PumpingConstants(cover.period, cover.gain, spread, margin)

    def to_target(self, source: str, kind: TargetKind, column: int) -> int:
        """Return the distance from the source layer's vertex in column 0 to the target of this kind and column."""
        return min(self._cover.between(source, end.layer, column + end.column) for end in kind)

    def local_pairs(self, clock: Clock) -> Iterator[LocalPair]:
        """Yield, up to rotation, every pair that no far vertex separates.

        Targets that are more than B columns apart are separated by every far vertex. For the others, one period of
        far vertices on each side stands for all.
        """
        margin = self.constants.margin
        period = self.constants.period
        for first, second, span in product(self.kinds, self.kinds, range(self.constants.spread + 1)):
            clock.check()
            if span == 0 and first >= second:
                continue
            # The landmark sees the first target at the offset x, and the second at x + span. Outside `near`, both
            # are at least M in size and have one sign, so both distances are periodic.
            near = range(-margin - span + 1, margin)
            far = [*range(near.start - period, near.start), *range(near.stop, near.stop + period)]
            if not any(self._separates(source, first, second, span, x) for source in self._layers for x in far):
                count = sum(self._separates(source, first, second, span, x) for source in self._layers for x in near)
                yield LocalPair(count, first, second, span)

    def _separates(self, source: str, first: TargetKind, second: TargetKind, span: int, offset: int) -> bool:
        return self.to_target(source, first, offset) != self.to_target(source, second, offset + span)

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
    """An edge is assigned to the column in its middle, which keeps the constants small. Any column would be valid."""
    definition = parse_variant(variant)
    kinds: list[TargetKind] = []
    if definition.vertices:
        kinds += [(Site(layer, 0),) for layer in family.layers]
    if definition.edges:
        for first, second, step in family.links:
            back = step // 2
            kinds.append((Site(first, -back), Site(second, step - back)))
    return kinds
