"""The deterministic automaton of the words that meet every instance of some patterns, in every rotation (Lemma 5)."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.growth import Route, WeightedAutomaton
from experiments.proofs.automata.languages import check_time
from experiments.proofs.column_automata.patterns import EMPTY_LOOP, Alphabet, Pattern, ProvedPattern
from experiments.proofs.column_automata.ring_seam import SeamStates, is_plain
from experiments.proofs.column_automata.short_runs import TOO_LARGE, RunSet, RunSets, RunState, ShortRuns, members_of

_MOST_STATES = 200_000
_MOST_MOVES = 4_000_000


class ColumnAutomaton(NamedTuple):
    """Some sets, as the words that follow one of the routes. A letter's weight is its number of landmarks."""

    automaton: WeightedAutomaton
    routes: list[Route]
    letters: list[int]
    """The letters by their numbers in the automaton. Each is the lightest of those that the patterns treat alike."""
    lead: int
    """A graph of m columns has words of lead + m letters."""
    least_columns: int
    """From so many columns on, every landmark set has a rotation that follows a route."""


class _State(NamedTuple):
    lead_left: int
    """The number of letters still to come before column 0."""
    seam: RunSet
    """The seam state if the word ended here. Within the lead, it is the one that was guessed."""
    runs: RunSet


def column_automaton(patterns: Sequence[ProvedPattern], alphabet: Alphabet, k: int) -> ColumnAutomaton:
    """Return the automaton. Raise `NotRegular` if it is too large."""
    plain = [body for proved in patterns if is_plain(proved, alphabet) for body in _in_all_orders(proved, alphabet)]
    others = [proved.pattern for proved in patterns if not is_plain(proved, alphabet)]
    anywhere = [(EMPTY_LOOP, *pattern) if pattern != (EMPTY_LOOP,) else pattern for pattern in plain]
    placed = [placement for pattern in others for placement in alphabet.placements(pattern)]
    runs = ShortRuns([*anywhere, *placed], k, alphabet.width)
    simulation = runs.simulation(runs.moves)
    sets = RunSets(runs, runs.moves, simulation)
    seams = SeamStates(runs, simulation, [runs.numbers[RunState(pattern, k)] for pattern in anywhere], alphabet)

    def entering(lead_left: int, seam: RunSet, its_runs: RunSet) -> _State:
        """The guessed runs join the others in column 0."""
        if lead_left == 0:
            its_runs = sets.of([*members_of(its_runs), *members_of(seam)])
        return _State(lead_left, seam, its_runs)

    after_each_letter = cache(sets.after_each_letter)

    def successors(state: _State) -> list[_State | None]:
        next_runs = after_each_letter(state.runs)
        if state.lead_left:
            return [None if after is None else entering(state.lead_left - 1, state.seam, after) for after in next_runs]
        return [
            None if seam is None or after is None else _State(0, seam, after)
            for seam, after in zip(seams.moves[state.seam], next_runs)
        ]

    first_runs = sets.of(runs.numbers[RunState(pattern, k)] for pattern in placed)
    starts = [entering(alphabet.lead, seam, first_runs) for seam in seams.starts]
    numbers, moves = _explored(starts, successors, len(runs.letters))
    confirmed_by = {seam: seams.across_seam(seam) for seam in seams.moves}
    ends: dict[RunSet, list[int]] = {seam: [] for seam in seams.moves}
    for state, number in numbers.items():
        if state is not None and state.lead_left == 0 and sets.is_accepting(state.runs):
            ends[confirmed_by[state.seam]].append(number)
    routes = [Route(numbers[start], ends[start.seam]) for start in starts]
    weights = [letter.bit_count() for letter in runs.letters]
    first_windows = [pattern.index(EMPTY_LOOP) for pattern in plain]
    least_columns = max([0, *first_windows, *(proved.least_columns for proved in patterns)])
    automaton = WeightedAutomaton(np.array(moves, np.intp), weights)
    return ColumnAutomaton(automaton, routes, runs.letters, alphabet.lead, least_columns)


def _in_all_orders(plain: ProvedPattern, alphabet: Alphabet) -> list[Pattern]:
    """Return a plain pattern without its lead, as it reads from the start of each window, in each turn of the ring."""
    body = plain.pattern[alphabet.lead :]
    orders = [body, alphabet.with_windows_exchanged(body)] if plain.may_overlap else [body]
    return [turned for order in orders for turned in alphabet.in_every_turn(order)]


def _explored(
    starts: list[_State], successors: Callable[[_State], list[_State | None]], letter_count: int
) -> tuple[dict[_State | None, int], list[list[int]]]:
    """Number the states in the order of discovery, and list their moves. State 0, which is None, rejects for ever."""
    numbers: dict[_State | None, int] = {None: 0}
    numbers |= {start: number for number, start in enumerate(starts, start=1)}
    moves = [[0] * letter_count]
    waiting = list(starts)
    for state in waiting:  # The list grows as it is read.
        check_time()
        targets = successors(state)
        for target in targets:
            if target is not None and target not in numbers:
                numbers[target] = len(numbers)
                waiting.append(target)
        moves.append([numbers[target] for target in targets])
        if len(numbers) > min(_MOST_STATES, _MOST_MOVES // letter_count):
            raise NotRegular(TOO_LARGE)
    return numbers, moves
