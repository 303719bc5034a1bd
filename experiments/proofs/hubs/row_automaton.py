"""The automaton that reads a set column by column, and checks a system of rows in every position.

The graph has a vertex for each layer and column. A *row* asks for so many 1-bits among some nearby ones, unless one of
its *exemptions* is 1. A *track* is a layer, whose bit says that its vertex is a landmark, or a further flag for each
column: a *mark*, or the *gap* beyond the ends of a fan. `window_rows` makes the rows.

A letter has a bit for each track of one column. A copy of every row begins in each column. What a copy still needs from
the columns to come is a smaller row, its *residual*. A state is the set of residuals that are not met yet, without
those that another one implies. The automaton rejects once a residual can no longer be met.

A row spans boundedly many columns, so the state of the minimal automaton depends only on the last few letters. Hence
a word meets the rows round a ring exactly when it leads from some live state back to that state. A word that does
not wrap is read between two long gaps. The state also records which marks were seen, since each may occur only once.
"""

from collections.abc import Iterable, Sequence
from operator import or_
from typing import NamedTuple

import numpy as np

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.growth import Route, WeightedAutomaton
from experiments.proofs.automata.languages import START, Language, check_time, minimal_automaton
from experiments.proofs.hubs.near_distances import Site
from experiments.proofs.hubs.window_rows import GAP, WindowRow

_MOST_TRACKS = 9
_MOST_RESIDUALS = 4000
_MOST_MOVES = 500_000
"""Minimising cannot be interrupted, and takes a few seconds for so many."""
_MOST_MOVES_WITH_MARKS = 4_000_000
_TOO_LARGE = "its automaton is too large"


class _Residual(NamedTuple):
    """A row whose sets are the 1-bits of integers, with the tracks of the next column in the lowest bits."""

    separators: int
    exemptions: int
    demand: int

    @staticmethod
    def of(separators: int, exemptions: int, demand: int) -> "_Residual":
        """Write a row in one standard way, so that equal conditions are found equal."""
        separators &= ~exemptions
        if separators.bit_count() < demand:
            return _Residual(exemptions, exemptions, 1)
        if demand == 1:
            return _Residual(separators | exemptions, separators | exemptions, 1)
        return _Residual(separators, exemptions, demand)

    def after(self, letter: int, track_count: int) -> "_Residual | None":
        """Return what is left after one more column, or None if the row is met."""
        demand = self.demand - (self.separators & letter).bit_count()
        if demand <= 0 or self.exemptions & letter:
            return None
        return _Residual.of(self.separators >> track_count, self.exemptions >> track_count, demand)

    def implies(self, other: "_Residual") -> bool:
        """A sufficient test. It is transitive, and no two different rows pass it both ways."""
        if self.exemptions & ~other.exemptions:
            return False
        return self.demand - (self.separators & ~other.separators).bit_count() >= other.demand

    @property
    def bits(self) -> int:
        return self.separators | self.exemptions


_FAILED = _Residual(separators=0, exemptions=0, demand=1)


class ColumnAutomaton(NamedTuple):
    """The sets that meet a system of rows, as the words that follow one of the routes.

    The lowest bits of a letter's number are the layers, in their order. Its weight is its number of landmarks.
    """

    automaton: WeightedAutomaton
    routes: list[Route]


def column_automaton(rows: Sequence[WindowRow], layers: Sequence[str], wraps: bool) -> ColumnAutomaton:
    """Return the automaton of a system of rows. Raise `NotRegular` if it is too large."""
    marks = sorted({site.layer for row in rows for site in row.exemptions} - {*layers, GAP})
    tracks = (*layers, *marks) if wraps else (*layers, *marks, GAP)
    if len(tracks) > _MOST_TRACKS:
        raise NotRegular(_TOO_LARGE)
    residuals = [_as_residual(row, tracks) for row in rows]
    words = _language(_strongest(residuals, len(tracks)), tracks)

    # The gap is the highest bit, so the letters without it come first.
    letter_count = 1 << (len(layers) + len(marks))
    if wraps:
        routes = [Route(state, [state]) for state in _cycle_breakers(words)]
    else:
        routes = [_between_gaps(words, gap_letter=letter_count)]
    return _with_single_marks(words, routes, len(layers), len(marks))


def _as_residual(row: WindowRow, tracks: Sequence[str]) -> _Residual:
    first_column = min((site.column for site in row.separators | row.exemptions), default=0)

    def as_bits(sites: Iterable[Site]) -> int:
        return sum(1 << ((site.column - first_column) * len(tracks) + tracks.index(site.layer)) for site in sites)

    return _Residual.of(as_bits(row.separators), as_bits(row.exemptions), row.demand)


def _strongest(rows: Iterable[_Residual], track_count: int) -> list[_Residual]:
    """Drop the rows that a moved copy of a smaller one implies. Every row holds in every position."""
    kept: list[_Residual] = []
    for row in sorted(set(rows), key=lambda row: (row.separators.bit_count() - row.demand, row.bits.bit_count(), row)):
        check_time()
        copies = (
            _Residual(smaller.separators << shift, smaller.exemptions << shift, smaller.demand)
            for smaller in kept
            for shift in range(0, row.bits.bit_length(), track_count)
        )
        if not any(copy.implies(row) for copy in copies):
            kept.append(row)
    return kept


def _all_residuals(rows: Sequence[_Residual], track_count: int) -> dict[_Residual, list[_Residual | None]]:
    """Return the rows and all that they can turn into, each with what is left of it after each letter."""
    successors: dict[_Residual, list[_Residual | None]] = {}
    waiting = [*rows, _FAILED]
    while waiting:
        check_time()
        residual = waiting.pop()
        if residual not in successors:
            successors[residual] = [residual.after(letter, track_count) for letter in range(1 << track_count)]
            waiting.extend(filter(None, dict.fromkeys(successors[residual])))
        if len(successors) > _MOST_RESIDUALS:
            raise NotRegular(_TOO_LARGE)
    return successors


def _language(rows: Sequence[_Residual], tracks: tuple[str, ...]) -> Language:
    """Return the words in which no copy of a row has failed. A state is an integer with a bit for each residual."""
    successors = _all_residuals(rows, len(tracks))
    residuals = list(successors)
    bit = {residual: 1 << number for number, residual in enumerate(residuals)}

    # The effect of a residual on the next state has its own bit, and above all those, the bits of what it implies.
    effect: dict[_Residual | None, int] = {None: 0}
    for residual in residuals:
        check_time()
        implied = (other for other in residuals if residual == _FAILED or residual.implies(other))
        effect[residual] = bit[residual] | (sum(bit[other] for other in implied if other != residual) << len(residuals))
    effects_by_letter = {bit[residual]: [effect[left] for left in successors[residual]] for residual in residuals}
    all_bits = (1 << len(residuals)) - 1

    def with_effects(effects: list[int], state: int) -> list[int]:
        while state:
            lowest_bit = state & -state
            effects = list(map(or_, effects, effects_by_letter[lowest_bit]))
            state -= lowest_bit
        return effects

    of_new_copies = with_effects([0] * (1 << len(tracks)), sum(bit[row] for row in rows))

    def next_states(state: int) -> list[int]:
        return [both & all_bits & ~(both >> len(residuals)) for both in with_effects(of_new_copies, state)]

    most_states = _MOST_MOVES >> len(tracks)
    return minimal_automaton(tracks, 0, next_states, lambda state: state != bit[_FAILED], most_states)


def _cycle_breakers(words: Language) -> list[int]:
    """Return live states that meet every cycle of live states: a feedback vertex set.

    A ring can be turned so that its walk starts in one of them. They are picked greedily, by the product of in-degree
    and out-degree. A state with at most one way in or one way out is first contracted into its neighbours.
    """
    later = {state: set(words.moves[state]) & words.accepting for state in words.accepting}
    earlier: dict[int, set[int]] = {state: set() for state in later}
    for state, targets in later.items():
        for target in targets:
            earlier[target].add(state)

    def remove(state: int, bridge: bool) -> None:
        """Take a state out. With `bridge`, each path through it is kept as an arc."""
        sources = earlier.pop(state) - {state}
        targets = later.pop(state) - {state}
        for source in sources:
            later[source].remove(state)
            if bridge:
                later[source] |= targets
        for target in targets:
            earlier[target].remove(state)
            if bridge:
                earlier[target] |= sources

    breakers = []
    while later:
        check_time()
        count_before = len(later)
        for state in list(later):
            if state in later[state]:
                breakers.append(state)
                remove(state, bridge=False)
            elif min(len(earlier[state]), len(later[state])) <= 1:
                remove(state, bridge=True)
        if len(later) == count_before:
            breakers.append(max(later, key=lambda state: len(earlier[state]) * len(later[state])))
            remove(breakers[-1], bridge=False)
    return breakers


def _between_gaps(words: Language, gap_letter: int) -> Route:
    """Return the route of the words that are accepted with an endless gap on both sides."""

    def after_long_gap(state: int) -> int:
        # This ends, since the state depends only on the last few letters.
        while words.moves[state][gap_letter] != state:
            state = words.moves[state][gap_letter]
        return state

    ends = [state for state in sorted(words.accepting) if after_long_gap(state) in words.accepting]
    return Route(after_long_gap(START), ends)


def _with_single_marks(words: Language, routes: list[Route], layer_count: int, mark_count: int) -> ColumnAutomaton:
    """Pair each state with the set of marks seen so far. A mark's second occurrence leads to a last, dead state."""
    state_count = len(words.moves)
    letters = np.arange(1 << (layer_count + mark_count))
    marks_of_letters = letters >> layer_count
    mark_sets = range(1 << mark_count)
    dead = state_count * len(mark_sets)
    if dead * len(letters) > _MOST_MOVES_WITH_MARKS:
        raise NotRegular(_TOO_LARGE)

    plain_moves = np.array(words.moves, np.intp)[:, letters]
    blocks = [
        np.where(marks_of_letters & seen, dead, plain_moves + state_count * (marks_of_letters | seen))
        for seen in mark_sets
    ]
    moves = np.vstack([*blocks, np.full(len(letters), dead)])
    weights = [(letter % (1 << layer_count)).bit_count() for letter in letters.tolist()]
    marked_routes = [
        Route(start, [end + state_count * seen for end in ends for seen in mark_sets]) for start, ends in routes
    ]
    return ColumnAutomaton(WeightedAutomaton(moves, weights), marked_routes)
