"""Regular languages over named tracks, with the constructions that turn logic into automata (Büchi's method).

A letter has one bit on each *track*. A track holds a set of positions, such as the landmarks, or it marks the one
position that a variable stands for. A formula is the language of the words that make it true:

| Logic | Construction | Function |
| --- | --- | --- |
| not | Complement | `complement` |
| and | Product automaton | `intersection` |
| or, "at least c of these" | Products and complements | `union`, `in_at_least` |
| "for at least c positions x" | Subset construction with counters | `at_positions` |
| "for some set" | Projection, then the subset construction | `for_some_set` |

Every language is kept as its minimal complete deterministic automaton, which automata-lib computes. Its states are
numbered in breadth-first order, so equal languages on equal tracks are equal values, and results can be cached.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from experiments.proofs.automata import NotRegular
from kmetric_ilp.for_experiments import Clock

Letter = Mapping[str, int]
"""The bit on each track."""

START = 0
"""The number of every automaton's initial state."""

_MOST_STATES = 100_000
_CLOCK: ContextVar[Clock | None] = ContextVar("clock", default=None)
"""The clock of the proof in progress. Languages are cached across proofs, so it cannot be one of their arguments."""


@contextmanager
def under_clock(clock: Clock) -> Iterator[None]:
    """Make the constructions in this block raise `OutOfTime` once the clock has run out."""
    token = _CLOCK.set(clock)
    try:
        check_time()
        yield
    finally:
        _CLOCK.reset(token)


def check_time() -> None:
    """Raise `OutOfTime` if the time of the enclosing `under_clock` is up."""
    clock = _CLOCK.get()
    if clock is not None:
        clock.check()


@dataclass(frozen=True)
class Language:
    """A minimal deterministic automaton. `moves[state][number]` is the state after the letter of that number."""

    tracks: tuple[str, ...]
    moves: tuple[tuple[int, ...], ...]
    accepting: frozenset[int]

    def number(self, letter: Letter) -> int:
        """Return the number whose bit i is the letter's bit on track i. The letter's other tracks are ignored."""
        return sum(letter[track] << i for i, track in enumerate(self.tracks))

    def dead_states(self) -> set[int]:
        """Return the states from which nothing is accepted. In a minimal automaton, such a state is a sink."""
        return self._sinks() - self.accepting

    def certain_states(self) -> set[int]:
        """Return the states from which everything is accepted. In a minimal automaton, such a state is a sink."""
        return self._sinks() & self.accepting

    def _sinks(self) -> set[int]:
        return {state for state, targets in enumerate(self.moves) if set(targets) == {state}}


TRUE = Language(tracks=(), moves=((START,),), accepting=frozenset({START}))
FALSE = Language(tracks=(), moves=((START,),), accepting=frozenset())


def constant(truth: bool) -> Language:
    """Return the language of all words, or of none."""
    return TRUE if truth else FALSE


def letters(tracks: Sequence[str]) -> list[Letter]:
    """Return all the letters on some tracks, in the order of their numbers."""
    return [{track: number >> i & 1 for i, track in enumerate(tracks)} for number in range(1 << len(tracks))]


def language(
    tracks: Iterable[str], start: Hashable, step: Callable[[Any, Letter], Hashable], accepts: Callable[[Any], bool]
) -> Language:
    """Return the language of a deterministic automaton that is given by functions. Its states may be any values."""
    ordered = tuple(sorted(set(tracks)))
    alphabet = letters(ordered)
    return minimal_automaton(ordered, start, lambda state: [step(state, letter) for letter in alphabet], accepts)


def complement(words: Language) -> Language:
    """Return the other words. The automaton is complete and deterministic, so it is enough to swap its verdicts."""
    all_states = frozenset(range(len(words.moves)))
    return Language(words.tracks, words.moves, all_states - words.accepting)


@cache
def intersection(first: Language, second: Language) -> Language:
    """Return the words of both languages, by the product construction, which runs both automata side by side."""
    if len(first.moves) == 1:
        return second if first.accepting else FALSE
    if len(second.moves) == 1:
        return first if second.accepting else FALSE
    tracks = tuple(sorted({*first.tracks, *second.tracks}))
    numbers = [(first.number(letter), second.number(letter)) for letter in letters(tracks)]
    first_dead = first.dead_states()
    second_dead = second.dead_states()

    def successors(pair: tuple[int, int]) -> list[tuple[int, int]]:
        p, q = pair
        if p in first_dead or q in second_dead:
            # The word is rejected whatever follows, so the other automaton need not be followed.
            return [pair] * len(numbers)
        return [(first.moves[p][i], second.moves[q][j]) for i, j in numbers]

    def accepts(pair: tuple[int, int]) -> bool:
        p, q = pair
        return p in first.accepting and q in second.accepting

    return minimal_automaton(tracks, (START, START), successors, accepts)


def union(first: Language, second: Language) -> Language:
    """Return the words of either language, by De Morgan's law."""
    return complement(intersection(complement(first), complement(second)))


def exclusive_or(first: Language, second: Language) -> Language:
    """Return the words of just one of the two languages."""
    return intersection(union(first, second), complement(intersection(first, second)))


def in_at_least(count: int, parts: Sequence[Language]) -> Language:
    """Return the words that are in at least `count` of the languages.

    After each part, `reached[c]` holds the words that are in at least c of the parts so far. It is only kept up to
    date for the c from which the remaining parts can still lead to `count`.
    """
    if count <= 0:
        return TRUE
    if count > len(parts):
        return FALSE
    reached = [TRUE] + [FALSE] * count
    for seen, part in enumerate(parts, start=1):
        lowest = max(1, count - (len(parts) - seen))
        for c in range(min(count, seen), lowest - 1, -1):
            reached[c] = union(reached[c], intersection(reached[c - 1], part))
    return reached[count]


class _Runs(NamedTuple):
    """A state of the automaton that `at_positions` builds."""

    unmarked: int
    """The state of the run in which no position has been marked yet."""
    marked: frozenset[tuple[int, int]]
    """Pairs of a state, and how many of the runs with a marked position are in it."""


@cache
def at_positions(count: int, variable: str, words: Language) -> Language:
    """Return the words that have at least `count` positions at which marking the variable gives a word of `words`.

    This is the counting quantifier, and for a count of 1 it is "there is a position". Marking each position in turn
    gives one run of the automaton. Runs that are in the same state end alike, so it is enough to know how many are in
    each state. No number need be kept beyond what is still missing to `count`, which leaves finitely many states.
    The state None means that `count` runs are already certain to accept.
    """
    if count <= 0:
        return TRUE
    tracks = tuple(track for track in words.tracks if track != variable)
    numbers = [
        (words.number({**letter, variable: 0}), words.number({**letter, variable: 1})) for letter in letters(tracks)
    ]
    dead = words.dead_states()
    certain = words.certain_states()

    def advance(runs: _Runs, plain_letter: int, marked_letter: int) -> _Runs | None:
        tally = Counter({words.moves[runs.unmarked][marked_letter]: 1})
        for state, many in runs.marked:
            tally[words.moves[state][plain_letter]] += many
        missing = count - sum(tally[state] for state in certain)
        if missing <= 0:
            return None
        kept = frozenset(
            (state, many if state in certain else min(many, missing))
            for state, many in tally.items()
            if state not in dead
        )
        return _Runs(words.moves[runs.unmarked][plain_letter], kept)

    def successors(runs: _Runs | None) -> list[_Runs | None]:
        if runs is None:
            return [None] * len(numbers)
        return [advance(runs, plain_letter, marked_letter) for plain_letter, marked_letter in numbers]

    def accepts(runs: _Runs | None) -> bool:
        return runs is None or sum(many for state, many in runs.marked if state in words.accepting) >= count

    return minimal_automaton(tracks, _Runs(START, frozenset()), successors, accepts)


def for_some_set(track: str, words: Language) -> Language:
    """Return the words that some content of a track turns into words of the language.

    Erasing the track leaves a nondeterministic automaton, which guesses its bits. The subset construction follows
    all the guesses at once.
    """
    other_tracks = [other for other in words.tracks if other != track]

    def step(states: frozenset[int], letter: Letter) -> frozenset[int]:
        guesses = [words.number({**letter, track: bit}) for bit in (0, 1)]
        return frozenset(words.moves[state][guess] for state in states for guess in guesses)

    return language(other_tracks, frozenset({START}), step, lambda states: not states.isdisjoint(words.accepting))


def minimal_automaton(
    tracks: tuple[str, ...],
    start: Hashable,
    successors: Callable[[Any], Iterable[Any]],
    accepts: Callable[[Any], bool],
    most_states: int = _MOST_STATES,
) -> Language:
    """Return the minimal form of an automaton. `successors` lists a state's targets in the order of the letters.

    Raises:
        NotRegular: If more than `most_states` states can be reached.
    """
    from automata.fa.dfa import DFA

    states, moves = _breadth_first(start, successors, most_states)
    symbols = [chr(number) for number in range(1 << len(tracks))]
    minimal = DFA(
        states=set(range(len(states))),
        input_symbols=set(symbols),
        transitions={number: dict(zip(symbols, targets)) for number, targets in enumerate(moves)},
        initial_state=START,
        final_states={number for number, state in enumerate(states) if accepts(state)},
    ).minify()

    def minimal_successors(state: Any) -> list[Any]:
        return [minimal.transitions[state][symbol] for symbol in symbols]

    states, moves = _breadth_first(minimal.initial_state, minimal_successors, most_states)
    accepting = frozenset(number for number, state in enumerate(states) if state in minimal.final_states)
    return Language(tracks, tuple(moves), accepting)


def _breadth_first(
    start: Hashable, successors: Callable[[Any], Iterable[Any]], most_states: int
) -> tuple[list[Any], list[tuple[int, ...]]]:
    """Return the reachable states in the order of discovery, and each one's targets as places in that list."""
    states = [start]
    numbers = {start: START}
    moves = []
    for state in states:  # The list grows as it is read, and so serves as the queue.
        check_time()
        targets = []
        for target in successors(state):
            if target not in numbers:
                numbers[target] = len(states)
                states.append(target)
            targets.append(numbers[target])
        moves.append(tuple(targets))
        if len(states) > most_states:
            raise NotRegular("its automaton is too large")
    return states, moves
