"""The lower bound f that some patterns give, in n and not in columns, and the words that attain it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from experiments.language.fitting import Polynomial
from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.growth import PumpedWord, Word
from experiments.proofs.automata.languages import check_time
from experiments.proofs.column_automata.column_automaton import column_automaton
from experiments.proofs.column_automata.fewest_landmarks import FewestLandmarks
from experiments.proofs.column_automata.patterns import Alphabet, ProvedPattern
from experiments.proofs.layered_family import LayeredFamily


class ClassWords(NamedTuple):
    """A set for each of n, n + modulus, and so on. It need not be a landmark set."""

    n: int
    modulus: int
    lead: Word
    columns: PumpedWord


class LowerBound:
    """The fewest landmarks that meet some patterns.

    Attributes:
        patterns: The patterns.
        fewest: The same function, of the number of columns.
        first_valid: From this n on it is a lower bound on the dimension.
        polynomials: One for each residue class of n, by the least modulus that will do. Empty if f is infinite.
        first_linear: From this n on, which is at least `first_valid`, f is given by the polynomials.
    """

    def __init__(self, family: LayeredFamily, k: int, patterns: Sequence[ProvedPattern]) -> None:
        self._family = family
        self.patterns = patterns
        self.fewest = FewestLandmarks(column_automaton(patterns, Alphabet(family.shape), k))
        self.first_valid = family.least_n_with(self.fewest.words.least_columns)
        self._settled = max(self.first_valid, family.least_n_with(self.fewest.settled))
        self.polynomials = self._polynomials()
        self.first_linear = self._settled
        while self.first_linear > self.first_valid and self._follows_polynomials(self.first_linear - 1):
            self.first_linear -= 1

    @property
    def slope(self) -> Fraction:
        """What a finite f gains with each n, in the long run."""
        assert self.fewest.slope is not None
        return self.fewest.slope * self._family.slope

    def at(self, n: int) -> float:
        check_time()
        return self.fewest.at(self._family.columns(n))

    def lightest_words(self) -> list[ClassWords]:
        """Return words that attain f for large n, by the least multiple of its period that has them all."""
        if not self.polynomials:
            return []
        for modulus in _divisors(self.fewest.period):
            if modulus % len(self.polynomials) == 0:
                found = [self._class_words(n, modulus) for n in range(self._settled, self._settled + modulus)]
                if None not in found:
                    return list(filter(None, found))
        raise AssertionError("the length of every loop divides the whole period")

    def _class_words(self, n: int, modulus: int) -> ClassWords | None:
        words = self.fewest.witness(self._family.columns(n), modulus * self._family.slope)
        if words is None:
            return None
        # No state within the lead has a loop, so the head begins with all of it.
        lead, head = words.head[: self.fewest.words.lead], words.head[self.fewest.words.lead :]
        if self._family.wraps and not self._family.shape.twist:
            # Rotate the ring until the loop is last.
            return ClassWords(n, modulus, lead, PumpedWord(words.tail + head, words.loop, tail=[]))
        return ClassWords(n, modulus, lead, words._replace(head=head))

    def _follows_polynomials(self, n: int) -> bool:
        return self.at(n) == (self.polynomials[n % len(self.polynomials)].at(n) if self.polynomials else math.inf)

    def _polynomials(self) -> tuple[Polynomial, ...]:
        if self.fewest.slope is None:
            return ()
        values = {n: self.at(n) for n in range(self._settled, self._settled + self.fewest.period)}
        if math.inf in values.values():
            raise NotRegular("only some residue classes have a landmark set")
        return linear_by_classes({n: int(value) for n, value in values.items()}, self.slope)


def linear_by_classes(values: dict[int, int], slope: Fraction) -> tuple[Polynomial, ...]:
    """Return the lines of one slope through values at one n of each residue class, by the least modulus that will do.

    >>> [str(line.constant) for line in linear_by_classes({7: 4, 8: 4, 9: 5, 10: 5}, Fraction(1, 2))]
    ['0', '1/2']
    """
    period = len(values)
    constants = [values[n] - slope * n for n in sorted(values, key=lambda n: n % period)]
    modulus = next(p for p in _divisors(period) if constants == constants[:p] * (period // p))
    return tuple(Polynomial(constant, slope, Fraction(0)) for constant in constants[:modulus])


def _divisors(number: int) -> list[int]:
    return [divisor for divisor in range(1, number + 1) if number % divisor == 0]
