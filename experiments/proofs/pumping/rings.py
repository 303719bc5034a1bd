"""The pumping lemma for rings, with or without a twist: Lemmas 1 to 5 of docs/pumping.md.

A pattern's first landmarks are the *near* ones, and its middle ones are *opposite*. A landmark's *mark* is its column,
less half the ring's size if it is opposite. The *gap* is half the size, less the distance between the outermost marks.
So it is the stretch in which there is neither a landmark nor the antipode of one.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction

from experiments.proofs.layered_family import LayeredFamily, NoMethod
from experiments.proofs.pumping import arguments
from experiments.proofs.pumping.constants import LocalPair, TargetDistances
from experiments.proofs.pumping.infinite_cover import CoverDistances, cover_distances
from experiments.proofs.pumping.patterns import LandmarkPattern
from experiments.proofs.pumping.pump import METHOD, Pump, few_separators, theorem_of_growth
from experiments.proofs.theorem import DimensionQuestion, Theorem
from kmetric_ilp.for_experiments import Clock, LayeredShape, LayeredVertex, Model, Site, parse_variant

_TABLE_FILE = "distances.csv"


@dataclass(frozen=True, kw_only=True)
class RingPump(Pump):
    """Lengthens two opposite stretches, each by one period."""

    shape: LayeredShape

    @property
    def step(self) -> int:
        return 2 * self.period

    def crowded_below(self, dimension: int) -> int:
        return 2 * (dimension - 1) * self.gap - self.step

    def patterns_of(self, landmarks: Collection[LayeredVertex], columns: int) -> list[LandmarkPattern]:
        """Return the one with the largest gap."""
        sites = [vertex for vertex in landmarks if isinstance(vertex, Site)]
        patterns = [self._seen_from(first.column, sites, columns) for first in sites]
        return [min(patterns, key=lambda pattern: (-self.gap_of(pattern, columns), len(pattern.middle), pattern))]

    def gap_of(self, pattern: LandmarkPattern, columns: int) -> Fraction:
        half = Fraction(columns, 2)
        marks = [Fraction(site.column) for site in pattern.first]
        marks += [columns // 2 + site.column - half for site in pattern.middle]
        return half - (max(marks) - min(marks))

    def _seen_from(self, origin: int, landmarks: list[Site], columns: int) -> LandmarkPattern:
        """Rotate the origin to column 0. The landmarks in the half of the ring that starts there are the near ones."""
        rotated = sorted(self.shape.site(layer, column - origin, columns) for layer, column in landmarks)
        near = [site for site in rotated if 2 * site.column < columns]
        opposite = [site.moved(-(columns // 2)) for site in rotated if 2 * site.column >= columns]
        return LandmarkPattern(tuple(near), tuple(opposite))


def analyse_ring(family: LayeredFamily, question: DimensionQuestion, clock: Clock) -> RingPump | Theorem:
    """Check all that the lemmas assume, without solving anything. Raise `NoMethod` if they do not apply.

    If some pair is local, return what follows from it: that there is no landmark set, or a growing lower bound.
    """
    if family.shape.fixed:
        raise NoMethod(f"it is not connected, since no path joins the vertex {family.shape.fixed[0]} to a layer")
    cover = cover_distances(family, clock)
    distances = TargetDistances(family, question.variant, cover)
    tightest = min(distances.local_pairs(clock), default=None)
    if tightest is not None:
        theorem = _theorem_of_local_pair(family, question, distances, cover, tightest)
        return replace(theorem, attachments={_TABLE_FILE: distances.as_csv()})
    return ring_pump(family, question, distances, cover)


def ring_pump(
    family: LayeredFamily, question: DimensionQuestion, distances: TargetDistances, cover: CoverDistances
) -> RingPump:
    constants = distances.constants
    gap = constants.doubly_gap if parse_variant(question.variant).anchored else constants.gap
    least = max(constants.least_columns(question.k), 2 * (gap - constants.period))
    lemma = (
        f"The distances have the spread B = {constants.spread} and the margin M = {constants.margin}. "
        f"So between rings of at least {least} columns, a landmark set with a gap of G = {gap} columns stays one when "
        f"{2 * constants.period} columns are added or taken away."
    )
    return RingPump(
        shape=family.shape,
        period=constants.period,
        gap=gap,
        least_columns=least,
        steps=[_distances_step(cover), lemma],
        argument=arguments.for_ring(family, question, distances, gap, least),
        attachments={_TABLE_FILE: distances.as_csv()},
    )


def _theorem_of_local_pair(
    family: LayeredFamily,
    question: DimensionQuestion,
    distances: TargetDistances,
    cover: CoverDistances,
    pair: LocalPair,
) -> Theorem:
    """In a ring of any size, the pair has at most as many separators as in the cover."""
    start = family.least_n_with(pair.span + 1)
    count = f"By these distances, {few_separators(pair.separators, str(pair))} in a ring of any size"
    has_no_set = question.model is Model.AP and pair.separators < question.k
    argument = arguments.for_local_pair_of_ring(family, question, distances, has_no_set)
    if has_no_set:
        steps = [_distances_step(cover), f"{count}, and k = {question.k}."]
        return Theorem(METHOD, start, polynomials=(), steps=steps, argument=argument)
    steps = [_distances_step(cover), f"{count}. Each rotation of that pair needs a landmark among its separators."]
    slope = Fraction(family.slope, pair.separators)
    return theorem_of_growth(start, slope, Fraction(family.offset, pair.separators), steps, argument)


def _distances_step(cover: CoverDistances) -> str:
    return (
        f"The infinite cover is connected. Bellman's equations, checked on finitely many columns, show that its "
        f"distances have the period P = {cover.period} and the gain c = {cover.gain}, "
        f"from an offset of {cover.onset} columns on."
    )
