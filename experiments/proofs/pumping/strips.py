"""The pumping lemmas for strips: Lemmas 7 to 10 of docs/pumping.md.

Usually one empty stretch is enough. But where an end looks different from afar than the middle does, a pair with a
target in each end may be tied for one length of the strip only. Then both halves are lengthened, so that the midpoint
of such a pair stays where it is among the landmarks.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from experiments.proofs.layered_family import LayeredFamily, NoMethod
from experiments.proofs.pumping import arguments
from experiments.proofs.pumping.patterns import LandmarkPattern
from experiments.proofs.pumping.pump import METHOD, Pump, few_separators, theorem_of_growth
from experiments.proofs.pumping.strip_tables import StripDistances
from experiments.proofs.pumping.strip_ties import columns_for_local_pairs, local_pairs, longest_needed_span
from experiments.proofs.theorem import DimensionQuestion, Theorem
from kmetric_ilp.for_experiments import Clock, LayeredVertex, Model, Site


@dataclass(frozen=True, kw_only=True)
class OneStretchPump(Pump):
    """Lengthens the stretch between a pattern's first and its last landmarks. The two ends count as such."""

    @property
    def step(self) -> int:
        return self.period

    def crowded_below(self, dimension: int) -> int:
        return dimension * (self.gap - 1) + 2 - self.step

    def patterns_of(self, landmarks: Collection[LayeredVertex], columns: int) -> list[LandmarkPattern]:
        """Return one for each stretch between landmarks."""
        marks = sorted({0, columns - 1, *_columns_of(landmarks)})
        return [_split(landmarks, columns, left, right) for left, right in pairwise(marks)]

    def gap_of(self, pattern: LandmarkPattern, columns: int) -> int:
        left, right = _inner_marks(pattern, columns)
        return right - left


@dataclass(frozen=True, kw_only=True)
class TwoStretchPump(Pump):
    """Lengthens one stretch in each half: before a pattern's middle landmarks, and after them."""

    @property
    def step(self) -> int:
        return 2 * self.period

    def crowded_below(self, dimension: int) -> int:
        return 2 * dimension * (self.gap - 1) + 3 - self.step

    def patterns_of(self, landmarks: Collection[LayeredVertex], columns: int) -> list[LandmarkPattern]:
        """Return one for each choice of a stretch in each half."""
        marks = {0, columns - 1, *_columns_of(landmarks)}
        lefts = [mark for mark in marks if mark < (columns - 1) // 2]
        rights = [mark for mark in marks if mark > columns // 2]
        return [_split(landmarks, columns, left, right) for left in lefts for right in rights]

    def gap_of(self, pattern: LandmarkPattern, columns: int) -> int:
        left, right = _inner_marks(pattern, columns)
        middle = [(columns - 1) // 2, columns // 2, *(columns // 2 + site.column for site in pattern.middle)]
        return min(min(middle) - left, right - max(middle))


def _columns_of(landmarks: Collection[LayeredVertex]) -> list[int]:
    return [vertex.column for vertex in landmarks if isinstance(vertex, Site)]


def _split(landmarks: Collection[LayeredVertex], columns: int, left: int, right: int) -> LandmarkPattern:
    """The first landmarks are those up to the column `left`, and the last ones are those from `right` on."""
    sites = sorted(vertex for vertex in landmarks if isinstance(vertex, Site))
    return LandmarkPattern(
        first=tuple(site for site in sites if site.column <= left),
        middle=tuple(site.moved(-(columns // 2)) for site in sites if left < site.column < right),
        last=tuple(site.moved(-columns) for site in sites if site.column >= right),
        fixed=tuple(sorted(vertex for vertex in landmarks if isinstance(vertex, str))),
    )


def _inner_marks(pattern: LandmarkPattern, columns: int) -> tuple[int, int]:
    """Return the column at which the first landmarks end, and that at which the last ones begin."""
    return max(_columns_of(pattern.first), default=0), columns + min(_columns_of(pattern.last), default=-1)


def analyse_strip(family: LayeredFamily, question: DimensionQuestion, clock: Clock) -> Pump | Theorem:
    """Check all that the lemmas assume, without solving anything. Raise `NoMethod` if they do not apply.

    If a local pair leaves no landmark set, or makes the dimension grow, return the theorem that says so.
    """
    distances = StripDistances(family, question.variant, clock)
    return _theorem_of_local_pairs(family, question, distances, clock) or strip_pump(question, distances, clock)


def strip_pump(question: DimensionQuestion, distances: StripDistances, clock: Clock) -> Pump:
    """Return the lemma with one stretch if it applies, and otherwise that with two."""
    period = distances.period
    margin = distances.margin
    spread = distances.spread
    exempts_landmarks = question.model is Model.NL and question.k > 1
    kind: type[OneStretchPump | TwoStretchPump] = OneStretchPump
    least = max(distances.least_columns, distances.wide_span + question.k + 2)
    span: int | None
    if distances.variant.anchored:
        span = distances.wide_span + period
        gap = 2 * margin + span + period
        least = max(least, gap)
    elif distances.variant.only_adjacent:
        span = spread
        gap = distances.wide_span + period
    elif (span := longest_needed_span(distances, question.k if exempts_landmarks else 1, clock)) is not None:
        gap = max(distances.wide_span, margin + math.ceil(Fraction(spread + span, 2))) + period
    elif not exempts_landmarks:
        kind = TwoStretchPump
        gap = distances.wide_span + period
    else:
        raise NoMethod(
            "some vertices tie a target at one of its ends with a far target, and tie too few other pairs. In the "
            "model NL a landmark at that far target can be needed, and pumping would move it"
        )
    stretches = "an empty stretch" if kind is OneStretchPump else "an empty stretch in each half"
    steps = [_distances_step(distances)]
    if span is not None:
        steps.append(f"A set that leaves some pair short leaves one short whose span is at most V = {span}.")
    steps.append(
        f"So between strips of at least {least} columns, a landmark set that leaves {stretches}, with a gap of "
        f"G = {gap} columns, stays one when P columns are added there or taken away."
    )
    argument = arguments.for_strip(question, distances, span, gap, least)
    return kind(period=period, gap=gap, least_columns=least, steps=steps, argument=argument)


def _theorem_of_local_pairs(
    family: LayeredFamily, question: DimensionQuestion, distances: StripDistances, clock: Clock
) -> Theorem | None:
    """Return None if the local pairs, if any, are at the ends and have enough separators."""
    sizes = columns_for_local_pairs(distances)
    pairs_by_size = [list(local_pairs(distances, columns, clock)) for columns in sizes]
    start = family.least_n_with(sizes.start)
    fewest = [min(pairs, default=None) for pairs in pairs_by_size]
    is_short = [question.model is Model.AP and pair is not None and pair.separators < question.k for pair in fewest]
    if all(is_short):
        pair = max(filter(None, fewest))
        count = f"With {sizes[fewest.index(pair)]} columns, {few_separators(pair.separators, pair.name)}"
        steps = [_distances_step(distances), f"{count}. Every longer strip has such a pair, and k = {question.k}."]
        argument = arguments.for_local_pair_of_strip(question, distances, has_no_set=True)
        return Theorem(METHOD, start, polynomials=(), steps=steps, argument=argument)

    repeating = [min((pair for pair in pairs if pair.repeats), default=None) for pairs in pairs_by_size]
    if None in repeating:
        if any(is_short) or any(repeating):
            raise NoMethod("it has pairs that few vertices separate, but only for some numbers of columns")
        return None
    pair = max(filter(None, repeating))
    count = f"With {sizes[repeating.index(pair)]} columns, {few_separators(pair.separators, pair.name)}"
    steps = [_distances_step(distances), f"{count}. A longer strip has one more such pair for every P columns."]
    argument = arguments.for_local_pair_of_strip(question, distances, has_no_set=False)
    # A strip of m columns is the j-th of its residue class, where j >= (m - sizes.start + 1) / P.
    share = Fraction(1, distances.period * pair.separators)
    return theorem_of_growth(start, family.slope * share, (family.offset - sizes.start + 1) * share, steps, argument)


def _distances_step(distances: StripDistances) -> str:
    return (
        f"Tables of short strips, and Bellman's equations, show that from {distances.least_columns} columns on the "
        f"distances have the period P = {distances.period}, the gain c = {distances.gain}, the margin "
        f"M = {distances.margin} and the spread B = {distances.spread}."
    )
