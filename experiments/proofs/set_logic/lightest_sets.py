"""Questions about the lengths and weights of a language's words, where the weight is the number of landmarks."""

from functools import cache

import numpy as np

from experiments.proofs.automata.growth import LeastWeights, LightestWalks, PumpedWord, Route, WeightedAutomaton, Word
from experiments.proofs.automata.languages import START, Language, Letter, check_time, letters
from experiments.proofs.set_logic.word_families import MEMBER
from experiments.proofs.symbolic_numbers import Progression


def first_length(words: Language, lengths: Progression) -> int | None:
    """Return the first of some lengths that a word of the language has, or None.

    The set of states that m letters can reach decides the set for m + 1, so these sets repeat in the end. If there are
    s different ones, the first s + 1 members of a progression meet all the sets that it ever will.
    """
    reached: list[frozenset[int]] = []
    first_seen: dict[frozenset[int], int] = {}
    states = frozenset({START})
    while states not in first_seen:
        check_time()
        first_seen[states] = len(reached)
        reached.append(states)
        states = frozenset(target for state in states for target in words.moves[state])
    cycle_start = first_seen[states]
    cycle_length = len(reached) - cycle_start
    for t in range(int(min(lengths.length, len(reached) + 1))):
        length = lengths.first + t * lengths.step
        equivalent = length if length < cycle_start else cycle_start + (length - cycle_start) % cycle_length
        if reached[equivalent] & words.accepting:
            return length
    return None


@cache
def least_weights(words: Language) -> LeastWeights:
    """Return the least weight of a word of each length."""
    return LeastWeights(*_weighted(words))


def lightest_word(words: Language, length: int) -> list[Letter]:
    """Return a lightest word of that length. The language must have a word of that length."""
    word, _ = LightestWalks(*_weighted(words)).walk(length)
    alphabet = letters(words.tracks)
    return [alphabet[number] for number in word]


def as_pattern(words: Language, pumped: PumpedWord) -> str:
    """Write the landmarks of some words of a language as a regular expression, such as 01(110)*1."""
    weights = _letter_weights(words)

    def bits(word: Word) -> str:
        return "".join(str(weights[number]) for number in word)

    return f"{bits(pumped.head)}({bits(pumped.loop)})*{bits(pumped.tail)}"


def _letter_weights(words: Language) -> list[int]:
    return [letter.get(MEMBER, 0) for letter in letters(words.tracks)]


def _weighted(words: Language) -> tuple[WeightedAutomaton, list[Route]]:
    automaton = WeightedAutomaton(np.array(words.moves, np.intp), _letter_weights(words))
    return automaton, [Route(START, sorted(words.accepting))]
