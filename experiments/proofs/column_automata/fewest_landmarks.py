"""The fewest landmarks in a word of a column automaton, for every number of columns (Lemma 6).

The routes are taken a few at a time, so that the tables stay small. Each such *part* has least weights that are known
for all lengths, and that rise by a fixed gain over each period (`growth`). The answer is the minimum over the parts. In
the end only the parts of the least *slope*, the landmarks for each column, attain it.
"""

import math
from fractions import Fraction
from itertools import count

from experiments.proofs.automata.growth import LeastWeights, LightestWalks, PumpedWord, Word, in_groups
from experiments.proofs.automata.languages import check_time
from experiments.proofs.column_automata.column_automaton import ColumnAutomaton


class FewestLandmarks:
    """The least weights of one automaton.

    Attributes:
        words: The automaton.
        parts: The least weights of each group of routes, by the length of the word with its lead.
        slope: The landmarks for each column in the long run, or None if there is no set from `settled` on.
        settled: From so many columns on, the minimum rises by slope * period with every `period` columns.
        period: A common multiple of the parts' periods.
    """

    def __init__(self, words: ColumnAutomaton) -> None:
        self.words = words
        self.parts = [LeastWeights(words.automaton, group) for group in in_groups(words.automaton, words.routes)]
        lasting = [part for part in self.parts if part.witnesses]
        self.slope = min(map(_slope, lasting), default=None)
        self._flattest = [part for part in lasting if _slope(part) == self.slope]
        self.period = math.lcm(*(part.rate.period for part in lasting))
        self.settled = max(0, self._settled_length() - words.lead)
        self._walks: dict[LeastWeights, LightestWalks] = {}

    def at(self, columns: int) -> float:
        """Return the minimum for any number of columns, or infinity if the automaton has no such word."""
        return _least(self.parts, self.words.lead + columns)

    def lightest(self, columns: int) -> Word:
        """Return a word that attains a finite minimum. Its table is filled afresh, so this is for few columns."""
        length = self.words.lead + columns
        part = min(self.parts, key=lambda part: part.least(length))
        if part not in self._walks:
            self._walks = {part: LightestWalks(self.words.automaton, part.routes)}
        word, _ = self._walks[part].walk(length)
        return self._as_letters(word)

    def witness(self, columns: int, modulus: int) -> PumpedWord | None:
        """Return words that attain the minimum at so many columns, from `settled` on, and at every `modulus` more.

        The minimum must have that modulus as a period. The answer is None if no loop's length divides the modulus.
        """
        length = self.words.lead + columns
        fewest = self.at(columns)
        candidates = [
            part.witnesses[length % part.rate.period]
            for part in self._flattest
            if modulus % part.rate.period == 0 and part.least(length) == fewest
        ]
        if not candidates:
            return None
        head, loop, tail, _ = min(candidates, key=lambda words: words.shortest + len(words.loop))
        return PumpedWord(self._as_letters(head), self._as_letters(loop), self._as_letters(tail))

    def _as_letters(self, numbers: Word) -> Word:
        return [self.words.letters[number] for number in numbers]

    def _settled_length(self) -> int:
        """Find a whole period on which the flattest parts attain the minimum. The others only fall further behind."""
        settled = max((part.rate.start for part in self.parts), default=0)
        for length in count(settled):
            check_time()
            if _least(self._flattest, length) > _least(self.parts, length):
                settled = length + 1
            elif length + 1 == settled + self.period:
                break
        return settled


def _slope(part: LeastWeights) -> Fraction:
    return Fraction(part.rate.gain, part.rate.period)


def _least(parts: list[LeastWeights], length: int) -> float:
    least: float = min((part.least(length) for part in parts), default=math.inf)
    return least
