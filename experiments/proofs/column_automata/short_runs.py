"""The nondeterministic automaton that finds an instance of some patterns which a word misses.

A *run* follows one instance. Its state is what is left of the pattern, and how many separators are still missing. It
ends as soon as the set meets the instance, so the word misses the instance if the run lasts to the end of both.

The subset construction follows all runs at once. Most of them need not be kept, since another *simulates* them: it can
copy each of their moves, and is at the end of its pattern whenever they are. Keeping only the others leaves the same
words rejected, and makes the deterministic automaton nearly minimal.
"""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import check_time
from experiments.proofs.column_automata.patterns import EMPTY_LOOP, Pattern

TOO_LARGE = "its automaton is too large"
_MOST_RUNS = 6000
_MOST_LETTERS = 2048

RunSet = int
"""A set of states of runs, with one bit for each."""
Moves = NDArray[np.intp]
"""Entry [choice, number of a letter, state] is a next state. The number after the last state stands for none."""


class RunState(NamedTuple):
    rest: Pattern
    missing: int

    @property
    def may_end(self) -> bool:
        return all(isinstance(item, tuple) for item in self.rest)

    @property
    def is_in_loop(self) -> bool:
        return bool(self.rest) and isinstance(self.rest[0], tuple)

    def next_letters(self) -> Iterator[tuple[int, Pattern]]:
        """Yield each letter that the instance may have next, with what is then left of the pattern."""
        for place, item in enumerate(self.rest):
            if isinstance(item, int):
                yield item, self.rest[place + 1 :]
                return
            yield item[0], item[1:] + self.rest[place:]


def lightest_letters(patterns: Sequence[Pattern], k: int, width: int) -> list[int]:
    """Return a lightest letter of each kind. Two are of one kind if they do as much for every letter of the patterns.

    That is to count its separators, up to k. An exemption counts as k. The letters are built up one layer at a time.

    >>> lightest_letters([(0b0011, (0b0100,))], k=1, width=4)
    [0, 1, 4, 5]
    """
    items = (item for pattern in patterns for item in pattern)
    row_letters = {letter for item in items for letter in ([item] if isinstance(item, int) else item)}
    lightest = {(0,) * len(row_letters): 0}
    for layer in range(width):
        check_time()
        gains = [k if letter >> (width + layer) & 1 else letter >> layer & 1 for letter in row_letters]
        for counts, letter in list(lightest.items()):
            more = tuple(min(k, count + gain) for count, gain in zip(counts, gains))
            if more not in lightest or letter.bit_count() + 1 < lightest[more].bit_count():
                lightest[more] = letter | 1 << layer
        if len(lightest) > _MOST_LETTERS:
            raise NotRegular(TOO_LARGE)
    return sorted(lightest.values())


class ShortRuns:
    """The states that runs of some patterns can reach, and their moves."""

    def __init__(self, patterns: Sequence[Pattern], k: int, width: int) -> None:
        self.letters = lightest_letters(patterns, k, width)
        self.states = list(dict.fromkeys(RunState(pattern, k) for pattern in patterns))
        self.numbers = {state: number for number, state in enumerate(self.states)}
        letters = np.array(self.letters)
        choices: list[list[NDArray[np.intp]]] = []
        for state in self.states:  # The list grows as it is read.
            check_time()
            choices.append([])
            for row_letter, rest in state.next_letters():
                missing = state.missing - np.bitwise_count(letters & row_letter).astype(np.intp)
                missing[letters & row_letter >> width != 0] = 0
                number_for = {left: self._number(RunState(rest, left)) for left in set(missing.tolist()) if left > 0}
                choices[-1].append(np.array([number_for.get(left, -1) for left in missing.tolist()]))
        count = len(self.states)
        self.moves: Moves = np.full((max(map(len, choices), default=1), len(letters), count), count)
        for number, of_state in enumerate(choices):
            for choice, targets in enumerate(of_state):
                self.moves[choice, :, number] = np.where(targets < 0, count, targets)

    def simulation(self, moves: Moves, within: NDArray[np.bool_] | None = None) -> NDArray[np.bool_]:
        """Return the largest simulation for some of the moves: entry [q, p] says that p simulates q.

        All pairs are assumed, or all `within` an earlier relation, and those that cannot copy a move are struck out.
        A state's line depends on those of its successors, so the states with the least left are taken first.
        """
        count = len(self.states)
        may_end = np.array([state.may_end for state in self.states], bool)
        relation = np.zeros((count, count + 1), bool)
        relation[:, :count] = may_end | ~may_end[:, None] if within is None else within
        predecessors: list[set[int]] = [set() for _ in range(count + 1)]
        for state in range(count):
            for target in set(moves[:, :, state].ravel().tolist()):
                predecessors[target].add(state)
        has_choice = [np.flatnonzero((of_choice < count).any(axis=0)) for of_choice in moves[1:]]
        later_choices = [(states, of_choice[:, states]) for states, of_choice in zip(has_choice, moves[1:])]

        waiting = [(len(state.rest), number) for number, state in enumerate(self.states)]
        heapq.heapify(waiting)
        is_waiting = set(range(count))
        while waiting:
            check_time()
            _, state = heapq.heappop(waiting)
            is_waiting.remove(state)
            choices, letters = np.nonzero(moves[:, :, state] < count)
            offsets = moves[choices, letters, state, None] * (count + 1)
            can_copy = relation.take(offsets + moves[0, letters])
            for states, targets in later_choices:
                can_copy[:, states] |= relation.take(offsets + targets[letters])
            line = relation[state, :count]
            struck_out = line & ~can_copy.all(axis=0)
            if struck_out.any():
                line &= ~struck_out
                for other in predecessors[state] - is_waiting:
                    heapq.heappush(waiting, (len(self.states[other].rest), other))
                    is_waiting.add(other)
        return relation[:, :count]

    def _number(self, state: RunState) -> int:
        if state not in self.numbers:
            if len(self.states) == _MOST_RUNS:
                raise NotRegular(TOO_LARGE)
            self.numbers[state] = len(self.states)
            self.states.append(state)
        return self.numbers[state]


class RunSets:
    """The subset construction, on sets from which the simulated states are left out.

    Of states that simulate each other, the first stands for all. The *effect* of a state on a set is an integer: the
    bit of the state that stands for it, and above all such bits, those of the states that it makes needless.
    """

    def __init__(self, runs: ShortRuns, moves: Moves, simulation: NDArray[np.bool_]) -> None:
        self._count = len(runs.states)
        self._all = (1 << self._count) - 1
        self._effects = []
        for state in range(self._count):
            first_equivalent = int((simulation[state] & simulation[:, state]).argmax())
            needless = _as_bits(simulation[:, state] & ~simulation[state])
            self._effects.append(1 << first_equivalent | needless << self._count)
        self._effects.append(0)
        self._moves = moves
        self._no_effects = [0] * moves.shape[1]
        self._effects_by_letter: dict[RunSet, list[int]] = {}
        self._in_loops = _as_bits([state.is_in_loop for state in runs.states])
        self._may_end = _as_bits([state.may_end for state in runs.states])
        failed = [number for number, state in enumerate(runs.states) if state.rest == (EMPTY_LOOP,)]
        self._failed = _as_bits(np.logical_or.reduce(simulation[failed]))

    def of(self, states: Iterable[int]) -> RunSet:
        effect = 0
        for state in states:
            effect |= self._effects[state]
        return self._applied(effect)

    def after_each_letter(self, states: RunSet) -> list[RunSet | None]:
        """Return the next set for each letter, or None where the word will miss an instance whatever follows."""
        # Many sets have the same states in loops, so the effects of those are kept together.
        effects = self._kept_effects(states & self._in_loops)
        for state in members_of(states & ~self._in_loops):
            effects = list(map(or_, effects, self._kept_effects(1 << state)))
        return [None if effect & self._failed else self._applied(effect) for effect in effects]

    def is_accepting(self, states: RunSet) -> bool:
        return not states & self._may_end

    def _applied(self, effect: int) -> RunSet:
        return effect & self._all & ~(effect >> self._count)

    def _kept_effects(self, states: RunSet) -> list[int]:
        if states not in self._effects_by_letter:
            effects = self._no_effects
            for state in members_of(states):
                for targets in self._moves[:, :, state].tolist():
                    effects = [effect | self._effects[target] for effect, target in zip(effects, targets)]
            self._effects_by_letter[states] = effects
        return self._effects_by_letter[states]


def members_of(states: RunSet) -> Iterator[int]:
    while states:
        last = states.bit_length() - 1
        yield last
        states ^= 1 << last


def _as_bits(flags: Iterable[bool] | NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(np.asarray(flags, bool), bitorder="little").tobytes(), "little")
