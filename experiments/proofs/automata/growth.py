"""The lightest word of each length, for all lengths: shortest walks in the (min, +) semiring.

Each letter has a weight, such as its number of landmarks. A *route* is a state to start in, and some states to end in.
A word *follows* the route if it leads from the one to one of the others. An ordinary automaton has one route. Words
that are read round a cycle have a route for each state, since they must end where they start.

For one route, let w(q, m) be the least weight of a word of m letters that leads from state q to an end, or infinity if
there is none. Then w(q, m + 1) is the least weight(letter) + w(r, m) over all moves q -> r.

Lower bound. That recurrence is monotone, and adding a constant to all of w(., m) adds it to all of w(., m + 1). So if
w(q, m + p) >= w(q, m) + c holds for every q and every route at one m, induction gives it for all larger m.

Upper bound. Suppose that a lightest word of m letters passes through a state with a loop of p letters and weight c.
Repeating the loop j times gives a word of m + jp letters that attains the lower bound (pumping).

We call these words a *witness* for the length m. Suppose that each of the lengths m, ..., m + p - 1 has a witness, or
has no word that follows a route. Then the least weight is known for all lengths.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import check_time

Word = list[int]
"""The numbers of its letters."""

_LONGEST_WORD = 300
_LONGEST_PERIOD = 100
"""The search for m and p gives up at these limits. A longer search might still succeed."""
NO_WORD = 2**30
"""Stands for infinity in a table of 32-bit integers."""
_COMPARED_LENGTHS = 3
_CELLS_OF_A_TABLE = 100_000
"""`in_groups` aims at tables of this size, which stay in the processor's cache. A table is kept for each length."""


class WeightedAutomaton(NamedTuple):
    """A complete deterministic automaton whose letters have weights from 0."""

    moves: NDArray[np.intp]
    """Entry [state, letter] is the next state."""
    letter_weights: Sequence[int]


class Route(NamedTuple):
    """A state to start in, and the states that a word from there may end in."""

    start: int
    ends: Sequence[int]


def in_groups(automaton: WeightedAutomaton, routes: Sequence[Route]) -> Iterator[Sequence[Route]]:
    """Split routes into groups whose tables are small."""
    size = max(1, _CELLS_OF_A_TABLE // len(automaton.moves))
    for first in range(0, len(routes), size):
        yield routes[first : first + size]


class LightestWalks:
    """The tables w(q, m) for some routes, filled by dynamic programming as far as they are asked for."""

    def __init__(self, automaton: WeightedAutomaton, routes: Sequence[Route]) -> None:
        self.automaton = automaton
        self._starts = [route.start for route in routes]
        empty_word = np.full((len(automaton.moves), len(routes)), NO_WORD, np.int32)
        for number, route in enumerate(routes):
            empty_word[list(route.ends), number] = 0
        self._tables = [empty_word]

    def table(self, length: int) -> NDArray[np.int32]:
        """Return w(q, length), indexed by the state q and the route."""
        while len(self._tables) <= length:
            check_time()
            self._tables.append(self._next_table())
        return self._tables[length]

    def least(self, length: int) -> float:
        """Return the least weight of a word that follows a route, or infinity if no word of that length does."""
        weight = int(self.weights_of_routes(length).min())
        return math.inf if weight == NO_WORD else weight

    def walk(self, length: int) -> tuple[Word, list[int]]:
        """Return a lightest word of that length, and the states before, between and after its letters.

        The caller must know that `least(length)` is finite.
        """
        route = int(self.weights_of_routes(length).argmin())
        word = []
        states = [self._starts[route]]
        for table in reversed(self._tables[:length]):
            targets = self.automaton.moves[states[-1]]
            letter = int((table[targets, route] + self.automaton.letter_weights).argmin())
            word.append(letter)
            states.append(int(targets[letter]))
        return word, states

    def weights_of_routes(self, length: int) -> NDArray[np.int32]:
        """Return w(start, length) for each route."""
        return self.table(length)[self._starts, np.arange(len(self._starts))]

    def _next_table(self) -> NDArray[np.int32]:
        shorter = self._tables[-1]
        table = np.full_like(shorter, NO_WORD)
        for letter, weight in enumerate(self.automaton.letter_weights):
            by_this_letter = shorter.take(self.automaton.moves[:, letter], axis=0)
            by_this_letter += weight
            np.minimum(table, by_this_letter, out=table)
        return table


class PumpedWord(NamedTuple):
    """The words head + loop * j + tail, for all j from 0. With a middle, head + loop * j + middle + loop * j + tail."""

    head: Word
    loop: Word
    tail: Word
    middle: Word | None = None

    @property
    def shortest(self) -> int:
        """The length for j = 0."""
        return len(self.head) + len(self.middle or []) + len(self.tail)

    def of_length(self, length: int) -> Word:
        """Return the word of that length, which must be the length for some j."""
        repeats = (length - self.shortest) // len(self.loop)
        if self.middle is None:
            return self.head + self.loop * repeats + self.tail
        half = self.loop * (repeats // 2)
        return self.head + half + self.middle + half + self.tail


class GrowthRate(NamedTuple):
    """From the length `start` on, the least weight rises by `gain` with every `period` letters."""

    start: int
    period: int
    gain: int


class LeastWeights:
    """The least weight of the words of each length that follow some routes, proved as the module describes.

    Attributes:
        routes: The routes.
        rate: How the least weight grows.
        compared_tables: w at the rate's start and one period later, which prove the lower bound.
        witnesses: Lightest words for the lengths from the rate's start on, by their remainders modulo its period.
            A remainder is missing if no word of those lengths follows a route.

    Raises:
        NotRegular: If the search reaches its limits without a proof.
    """

    def __init__(self, automaton: WeightedAutomaton, routes: Sequence[Route]) -> None:
        self.routes = routes
        self._least: list[float] = []
        self._loop_weights: dict[tuple[int, int], int] = {}
        # The automaton and the other tables are large, so they are not kept.
        walks = LightestWalks(automaton, routes)
        for rate in self._lower_bounds(walks):
            witnesses = self._witnesses(walks, rate)
            if witnesses is not None:
                self.rate = rate
                self.witnesses = witnesses
                self.compared_tables = (walks.table(rate.start), walks.table(rate.start + rate.period))
                return
        raise NotRegular(f"no period of its least weights was found in words of up to {_LONGEST_WORD} letters")

    def least(self, length: Any) -> Any:
        """Return the least weight, or infinity if no word of that length follows a route.

        The length may also be a `SymbolicNumber`, which stands for a whole arithmetic progression. Its comparison and
        division split the progression until the length without its whole periods is one plain number.
        """
        periods = 0 if length < self.rate.start else (length - self.rate.start) // self.rate.period
        weight = self._least[int(length - periods * self.rate.period)]
        return math.inf if weight == math.inf else weight + periods * self.rate.gain

    def _lower_bounds(self, walks: LightestWalks) -> Iterator[GrowthRate]:
        """Yield rates for which w(q, start + period) >= w(q, start) + gain in every state q and on every route.

        Two kinds of rates are left out, since they can have no witnesses. One kind has a smaller gain / period than a
        bound that was found earlier, which the pumped words would break in the end. In the other kind, the gain is not
        what the least weight really rose by over that period.
        """
        steepest = Fraction(0)
        for end in range(_LONGEST_WORD):
            self._least.append(walks.least(end))
            later = walks.table(end)
            for period in range(1, min(end, _LONGEST_PERIOD) + 1):
                start = end - period
                rises = self._latest_rises(start, period)
                if len(rises) > 1:
                    continue
                # An infinite entry must stay infinite. If it does not, its difference is far below 0.
                least_rise = int((later - walks.table(start)).min(where=later < NO_WORD, initial=NO_WORD))
                if least_rise == NO_WORD:
                    yield GrowthRate(start, period, gain=0)
                elif Fraction(least_rise, period) >= steepest:
                    steepest = Fraction(least_rise, period)
                    is_attained = all(rise == least_rise for rise in rises)
                    if is_attained:
                        yield GrowthRate(start, period, least_rise)

    def _latest_rises(self, start: int, period: int) -> set[float]:
        """Return how the least weight rose over a period, from each of the last few lengths up to `start`.

        If these rises differ, the period is passed over, which saves comparing whole tables. It is tried again later.
        """
        lengths = range(max(0, start - _COMPARED_LENGTHS + 1), start + 1)
        return {self._least[m + period] - self._least[m] for m in lengths if self._least[m] != math.inf}

    def _witnesses(self, walks: LightestWalks, rate: GrowthRate) -> dict[int, PumpedWord] | None:
        """Return a witness for each length of the first period whose least weight is finite.

        The answer is None if for some such length no witness is found.
        """
        witnesses = {}
        for length in range(rate.start, rate.start + rate.period):
            if self._least[length] != math.inf:
                witness = self._pumped(walks.automaton, *walks.walk(length), rate)
                if witness is None:
                    return None
                witnesses[length % rate.period] = witness
        return witnesses

    def _pumped(
        self, automaton: WeightedAutomaton, word: Word, states: list[int], rate: GrowthRate
    ) -> PumpedWord | None:
        """Look along a walk for a state that has a loop of the rate's period and gain."""
        unknown = [Route(state, [state]) for state in set(states) if (state, rate.period) not in self._loop_weights]
        for loops in in_groups(automaton, unknown):
            weights = LightestWalks(automaton, loops).weights_of_routes(rate.period)
            self._loop_weights |= {(loop.start, rate.period): weight for loop, weight in zip(loops, weights.tolist())}
        for position, state in enumerate(states):
            if self._loop_weights[state, rate.period] == rate.gain:
                loop, _ = LightestWalks(automaton, [Route(state, [state])]).walk(rate.period)
                head = _shortened(automaton, word[:position], states[: position + 1], rate)
                tail = _shortened(automaton, word[position:], states[position:], rate)
                return PumpedWord(head, loop, tail)
        return None


def _shortened(automaton: WeightedAutomaton, word: Word, states: list[int], rate: GrowthRate) -> Word:
    """Cut out the closed parts of a walk that repeats of the loop can replace, having their length and weight."""
    for first, last in combinations(range(len(states)), 2):
        if states[first] == states[last] and (last - first) % rate.period == 0:
            weight = sum(automaton.letter_weights[letter] for letter in word[first:last])
            if weight == (last - first) // rate.period * rate.gain:
                return _shortened(automaton, word[:first] + word[last:], states[:first] + states[last:], rate)
    return word
