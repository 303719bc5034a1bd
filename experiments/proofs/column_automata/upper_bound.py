"""Prove that a word with a loop is a landmark set for all n of its class.

The checker tests each n up to a size from which Lemma 7 or Lemma 8 takes over. So nothing here relies on how the word
was found.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from experiments.proofs.automata.growth import PumpedWord, Word
from experiments.proofs.column_automata.lower_bound import ClassWords
from experiments.proofs.column_automata.patterns import Alphabet, Induction, PatternSource
from experiments.proofs.column_automata.word_basis import WordBasis, labels_of, marked
from experiments.proofs.layered_family import LayeredFamily, NoMethod
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp import is_landmark_set, named_graph, solve
from kmetric_ilp.for_experiments import Clock, OutOfTime, Site


class ProvedWords(NamedTuple):
    """Landmark sets for all n of a class from `basis.start` on. They are bases if they attain the lower bound."""

    basis: WordBasis
    size: int
    """The number of landmarks at that start."""
    last_checked: int
    """The largest n that the checker was given."""


class RejectedWord(NamedTuple):
    """A long word, with its lead, that is no landmark set."""

    word: Word


class WordProver:
    """Tests words on the graphs of one family."""

    def __init__(self, family: LayeredFamily, question: DimensionQuestion, source: PatternSource, clock: Clock) -> None:
        self._family = family
        self._question = question
        self._source = source
        self._clock = clock
        self._alphabet = Alphabet(family.shape)

    def is_landmark_word(self, n: int, word: Word) -> bool:
        """Ask the checker. A word that marks a vertex which the graph lacks is none."""
        self._clock.check()
        labels = self._labels(n, word)
        if len(labels) != _weight(word):
            return False
        k, model, variant, max_distance = self._question
        G = named_graph(self._family.name(n))
        return is_landmark_set(G, labels, k, model, variant=variant, max_distance=max_distance)

    def prove(self, words: ClassWords, least_n: int) -> ProvedWords | RejectedWord:
        """Return from which n on, no less than `least_n`, the words are landmark sets. Or show that they are not."""
        induction = self._induction(words.columns)
        # A word may fail at first only because it has too few landmarks in all, so it gets a second chance.
        for columns in (induction.first, 2 * induction.first):
            sizes = self._one_step(words, induction, columns)
            rejected = next((n for n in sizes if not self.is_landmark_word(n, self._word(words, n))), None)
            if rejected is None:
                return self._extended_downwards(words, sizes, least_n)
        assert rejected is not None
        return RejectedWord(self._word(words, rejected))

    def mended(self, words: ClassWords, reach: int) -> Iterator[ClassWords | None]:
        """Let the solver choose the landmarks afresh in two opposite stretches of a ring, and keep the loop between.

        Each stretch has at least 2 * `reach` columns. What they need may depend on more than the class of n, so that
        is split into the classes that the lemma pumps within. Each gets its own words, or None if the solver has none.
        """
        head, loop, tail, _ = words.columns
        more = loop * math.ceil(reach / len(loop))
        induction = self._induction(PumpedWord(head + more, loop, more + tail, middle=more + more))
        sizes = self._one_step(words, induction, induction.first)
        for n in sizes:
            repeats = (self._family.columns(n) - words.columns.shortest) // len(loop)
            # An odd repeat goes into the middle, so that as many are left on each side.
            columns = PumpedWord(head + more, loop, more + tail, middle=more + loop * (repeats % 2) + more)
            yield self._solved_between_loops(ClassWords(n, len(sizes) * words.modulus, words.lead, columns))

    def _induction(self, words: PumpedWord) -> Induction:
        induction = self._source.induction(words)
        if induction is None:
            raise NoMethod("its dimension is not shown to grow with n, as the automata need")
        return induction

    def _one_step(self, words: ClassWords, induction: Induction, columns: int) -> range:
        """Return sizes of a class, of at least so many columns, from which the induction reaches all larger ones."""
        slope = self._family.slope
        least = max(words.n, self._family.least_n_with(columns))
        first = least + (words.n - least) % words.modulus
        return range(first, first + math.lcm(words.modulus * slope, induction.step) // slope, words.modulus)

    def _extended_downwards(self, words: ClassWords, checked: range, least_n: int) -> ProvedWords:
        least_n = max(least_n, self._family.least_n_with(words.columns.shortest))
        start = checked[0]
        while (n := start - words.modulus) >= least_n and self.is_landmark_word(n, self._word(words, n)):
            start = n
        fixed = marked(self._family.shape.fixed, words.lead, self._alphabet.width)
        basis = WordBasis(words.modulus, start % words.modulus, start, self._family.layers, words.columns, fixed)
        return ProvedWords(basis, _weight(self._word(words, start)), checked[-1])

    def _solved_between_loops(self, words: ClassWords) -> ClassWords | None:
        """Solve the first graph of the class, with the columns of the two loops kept as they are."""
        labels = self._family.graph(words.n).labels
        column_count = self._family.columns(words.n)
        looped = (column_count - words.columns.shortest) // 2
        first = range(len(words.columns.head), len(words.columns.head) + looped)
        second = range(column_count - len(words.columns.tail) - looped, column_count - len(words.columns.tail))
        of_loop = {*first, *second}
        kept = {label for vertex, label in labels.items() if isinstance(vertex, Site) and vertex.column in of_loop}
        required = kept.intersection(self._labels(words.n, self._word(words, words.n)))
        k, model, variant, max_distance = self._question
        solution = solve(
            named_graph(self._family.name(words.n)),
            k,
            model,
            variant=variant,
            max_distance=max_distance,
            require=sorted(required),
            forbid=sorted(kept - required),
            time_limit=self._clock.remaining,
            threads=1,
        )
        if solution.interrupted:
            raise KeyboardInterrupt
        if not solution.proven:
            raise OutOfTime
        if solution.size is None:
            return None
        chosen = set(solution.landmarks)
        word = self._alphabet.word((vertex for vertex, label in labels.items() if label in chosen), column_count)
        head, middle, tail = word[: first.start], word[first.stop : second.start], word[second.stop :]
        loop = words.columns.loop
        while head[: len(loop)] == loop and not self._family.shape.twist:
            # Rotate the ring, so that this repeat can join the second loop.
            head, tail = head[len(loop) :], tail + loop
        return words._replace(columns=_trimmed(head, loop, middle, tail))

    def _word(self, words: ClassWords, n: int) -> Word:
        return words.lead + words.columns.of_length(self._family.columns(n))

    def _labels(self, n: int, word: Word) -> list[str]:
        fixed = marked(self._family.shape.fixed, word, self._alphabet.width)
        return labels_of(self._family, n, fixed, word[self._alphabet.lead :])


def _trimmed(head: Word, loop: Word, middle: Word, tail: Word) -> PumpedWord:
    """Hand back to the two loops the repeats that adjoin them, equally many to each.

    >>> _trimmed(head=[3, 1, 1], loop=[1], middle=[2, 1, 1], tail=[1])
    PumpedWord(head=[3], loop=[1], tail=[], middle=[2, 1])
    """
    size = len(loop)
    first_repeats = 0
    second_repeats = 0
    while head[-size:] == loop:
        head = head[:-size]
        first_repeats += 1
    while middle[:size] == loop:
        middle = middle[size:]
        first_repeats += 1
    while middle[-size:] == loop:
        middle = middle[:-size]
        second_repeats += 1
    while tail[:size] == loop:
        tail = tail[size:]
        second_repeats += 1
    common = min(first_repeats, second_repeats)
    return PumpedWord(head, loop, tail, loop * (first_repeats - common) + middle + loop * (second_repeats - common))


def _weight(word: Word) -> int:
    return sum(letter.bit_count() for letter in word)
