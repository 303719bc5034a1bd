"""Patterns for a ring without a hub or a maximum distance, twisted or not.

Here the separators of a pair change half way round the ring, which no pattern can say. But a vertex that separates a
pair in the ring has a lift that separates it in the infinite cover. So a pattern has the cover's separators in a window
round the pair, and elsewhere every layer that has a distant one (Lemma 4). Such patterns ask less than the true rows,
so the lower bound may fall short.

docs/pumping.md defines the cover, and its period P, spread B and margin M.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from experiments.proofs.automata.growth import PumpedWord, Word
from experiments.proofs.automata.languages import check_time
from experiments.proofs.column_automata.pair_rows import TargetPair, has_exemptions
from experiments.proofs.column_automata.patterns import (
    EMPTY_LOOP,
    Alphabet,
    Induction,
    Pattern,
    ProvedPattern,
    covering_patterns,
    instances,
)
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.pumping.constants import TargetDistances, TargetKind
from experiments.proofs.pumping.infinite_cover import cover_distances
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp.for_experiments import Clock, Site, parse_variant


class _CoverPair(NamedTuple):
    """Two targets of the cover. The first is in column 0, and the second in the column `span`."""

    first: TargetKind
    second: TargetKind
    span: int


class RingPatterns:
    """The `PatternSource` of one ring and question."""

    def __init__(self, family: LayeredFamily, question: DimensionQuestion, clock: Clock) -> None:
        self._shape = family.shape
        self._question = question
        self._variant = parse_variant(question.variant)
        self._alphabet = Alphabet(family.shape)
        self._distances = TargetDistances(family, question.variant, cover_distances(family, clock))
        self.constants = self._distances.constants
        self._patterns = [pattern for pair in self._pairs() for pattern in self._patterns_of(pair)]

    def first_patterns(self) -> list[ProvedPattern]:
        return self._strongest([proved for proved in self._patterns if proved.pattern[-1] == EMPTY_LOOP])

    def missed_by(self, word: Word) -> list[ProvedPattern]:
        # Each turn of the ring comes before the one that it was carried from.
        turns = self._alphabet.in_every_turn(tuple(word))
        unrolled = np.concatenate([word, *reversed(turns)])
        rotations = np.lib.stride_tricks.sliding_window_view(unrolled, len(word))
        fitting = (proved for proved in self._patterns if len(proved.pattern) <= len(word))
        return self._strongest([proved for proved in fitting if self._is_missed(proved, rotations)])

    def induction(self, words: PumpedWord) -> Induction | None:
        """Lemma 8. Two opposite stretches of the loop must be clear of a pair, and of the point opposite to it."""
        if self._variant.only_adjacent:
            longest_span = self._shape.longest_step
        elif any(words.loop):
            longest_span = 2 * _longest_sparse_run(words, self._question.k) + self.constants.spread
        else:
            return None
        step = math.lcm(self.constants.period, len(words.loop))
        half = longest_span + 2 * self.constants.margin + words.shortest + step + 2
        return Induction(max(2 * half, self._shape.least_columns + 4 * self._shape.longest_step), 2 * step)

    @property
    def mending_reach(self) -> int:
        """Two opposite stretches of twice so many columns hold k separators of each pair that has distant ones."""
        return 2 * self.constants.margin + self.constants.spread + self._question.k * self.constants.period

    def _pairs(self) -> Iterator[_CoverPair]:
        """Any pairs would give a lower bound. Those of a span above B are separated by nearly every vertex."""
        if self._variant.only_adjacent:
            for link in self._shape.links:
                left, right = (link.first, link.second) if link.step >= 0 else (link.second, link.first)
                yield _CoverPair((Site(left, 0),), (Site(right, 0),), abs(link.step))
            return
        kinds = self._distances.kinds
        for first, second, span in product(kinds, kinds, range(self.constants.spread + 1)):
            if span > 0 or first < second:
                yield _CoverPair(first, second, span)

    def _patterns_of(self, pair: _CoverPair) -> Iterator[ProvedPattern]:
        """Beyond the margin both distances are periodic, so one period on each side stands for all distant vertices."""
        check_time()
        period = self.constants.period
        reach = self.constants.margin + period
        columns = range(-reach, pair.span + reach + 1)
        differences = self._differences(pair, columns)
        distant = np.vstack([differences[:period], differences[-period:]])
        for tied in np.unique(distant).tolist() if self._variant.anchored else [0]:
            letters = ((differences != tied) @ (1 << np.arange(self._alphabet.width))).tolist()
            elsewhere = self._with_twisted_layers(np.bitwise_or.reduce(letters[:period] + letters[-period:]).item())
            if has_exemptions(self._question):
                for (vertex,), column in ((pair.first, 0), (pair.second, pair.span)):
                    letters[columns.index(column)] |= 1 << (
                        self._alphabet.width + self._shape.layers.index(vertex.layer)
                    )
            yield self._proved(pair, tied, dict(zip(columns, letters)), elsewhere)

    def _proved(self, pair: _CoverPair, tied: int, letters: dict[int, int], elsewhere: int) -> ProvedPattern:
        """Cut the letters down to a window, and find the size from which Lemma 4 holds for it."""
        differing = [column for column, letter in letters.items() if letter != elsewhere] or [0]
        window = range(differing[0], differing[-1] + 1)
        targets_apart = pair.span + 2 * self._shape.longest_step + 1
        least_columns = max(len(window), targets_apart, self._shape.least_columns)
        if elsewhere:
            farthest = max(window[-1], pair.span - window[0])
            least_columns = max(least_columns, 2 * (farthest + self.constants.margin))
        ends = [
            Site(end.layer, end.column + column - window[0])
            for kind, column in ((pair.first, 0), (pair.second, pair.span))
            for end in (kind[0], kind[-1])
        ]
        pattern: Pattern = (*(letters[column] for column in window), (elsewhere,))
        return ProvedPattern(pattern, least_columns, str(TargetPair(tuple(ends), tied)))

    def _differences(self, pair: _CoverPair, columns: range) -> NDArray[np.int64]:
        """Return d(t, x) - d(t, y) in the cover, by the column and the layer of t."""
        to_target = self._distances.to_target
        return np.array(
            [
                [
                    to_target(layer, pair.first, -column) - to_target(layer, pair.second, pair.span - column)
                    for layer in self._shape.layers
                ]
                for column in columns
            ]
        )

    def _with_twisted_layers(self, letter: int) -> int:
        """Add the layers that the twist turns these into. A vertex has lifts in all of them."""
        while (more := letter | self._alphabet.twisted(letter)) != letter:
            letter = more
        return letter

    def _is_missed(self, proved: ProvedPattern, rotations: NDArray[np.int64]) -> bool:
        check_time()
        row = np.array(next(instances(proved.pattern, rotations.shape[1])))
        is_exempt = (rotations & row >> self._alphabet.width).any(axis=1)
        is_short = np.bitwise_count(rotations & row).sum(axis=1) < self._question.k
        return bool((is_short & ~is_exempt).any())

    def _strongest(self, patterns: list[ProvedPattern]) -> list[ProvedPattern]:
        """Drop the patterns that contain a rotation of another."""
        if not patterns:
            return []
        length = 2 * max(len(proved.pattern) for proved in patterns)
        rows = np.array([next(instances(proved.pattern, length)) for proved in patterns])
        order = np.argsort(np.bitwise_count(rows).sum(axis=1), kind="stable")
        return covering_patterns(self._alphabet, rows[order], lambda place: patterns[order[place]])


def _longest_sparse_run(words: PumpedWord, k: int) -> int:
    """Return the most consecutive columns of a ring that hold fewer than k landmarks, however often the loop repeats.

    k repeats of the loop hold k landmarks. So such a run lies within the other letters and k + 1 repeats on each side.

    >>> _longest_sparse_run(PumpedWord(head=[0, 0], loop=[1, 0], tail=[]), k=1)
    3
    """
    repeats = words.loop * (k + 1)
    letters = repeats + words.tail + words.head + repeats + (words.middle or []) + repeats
    columns = [column for column, letter in enumerate(letters) for _ in range(letter.bit_count())]
    return max(later - earlier - 1 for earlier, later in zip(columns, columns[k:]))
