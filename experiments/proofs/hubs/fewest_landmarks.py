"""The fewest landmarks that meet one of several systems of rows, for every number of columns.

A *system of rows* is a set of conditions that must hold in every column. A *route* of its automaton is a start state
with its end states, and a set meets the system if its word follows a route. A *slope* is the landmarks for each column.

Each system has its automaton, whose routes are taken a few at a time, so that the tables stay small. Each such *part*
has least weights that are known for all lengths, and that rise by a fixed gain over each period (`growth`). The answer
is the minimum over the parts. In the end only the parts of the least slope attain it.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import count

from experiments.proofs.automata.growth import LeastWeights, PumpedWord, in_groups
from experiments.proofs.automata.languages import check_time
from experiments.proofs.hubs.row_automaton import ColumnAutomaton


class FewestLandmarks:
    """The minimum over some automata.

    Attributes:
        state_counts: The number of states of each automaton.
        slope: The landmarks for each column in the long run, or None if there is no set from `settled` on.
        settled: From so many columns on, the minimum rises by slope * period with every `period` columns.
        period: A common multiple of the parts' periods.
    """

    def __init__(self, automata: Iterable[ColumnAutomaton]) -> None:
        self.state_counts = []
        self._parts: list[LeastWeights] = []
        for automaton, routes in automata:
            self.state_counts.append(len(automaton.moves))
            self._parts += [LeastWeights(automaton, group) for group in in_groups(automaton, routes)]
        lasting = [part for part in self._parts if part.witnesses]
        self.slope = min(map(_slope, lasting), default=None)
        self._flattest = [part for part in lasting if _slope(part) == self.slope]
        self.period = math.lcm(*(part.rate.period for part in lasting))
        self.settled = self._settled()

    def at(self, columns: int) -> float:
        """Return the minimum for any number of columns, or infinity if no set meets the rows."""
        return _least(self._parts, columns)

    def witness(self, columns: int, modulus: int) -> PumpedWord | None:
        """Return words that attain the minimum at so many columns, from `settled` on, and at every `modulus` more.

        The minimum must have that modulus as a period. The answer is None if no loop's length divides the modulus.
        """
        fewest = self.at(columns)
        candidates = [
            part.witnesses[columns % part.rate.period]
            for part in self._flattest
            if modulus % part.rate.period == 0 and part.least(columns) == fewest
        ]
        return min(candidates, key=lambda words: words.shortest + len(words.loop), default=None)

    def _settled(self) -> int:
        """Find a whole period on which the flattest parts attain the minimum. The others only fall further behind."""
        settled = max((part.rate.start for part in self._parts), default=0)
        for columns in count(settled):
            check_time()
            if _least(self._flattest, columns) > self.at(columns):
                settled = columns + 1
            elif columns + 1 == settled + self.period:
                break
        return settled


def _slope(part: LeastWeights) -> Fraction:
    return Fraction(part.rate.gain, part.rate.period)


def _least(parts: list[LeastWeights], columns: int) -> float:
    least: float = min((part.least(columns) for part in parts), default=math.inf)
    return least
