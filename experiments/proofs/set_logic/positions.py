"""The automata of the atomic statements about positions in a word, from which all others are built.

A variable, such as x, is the name of a track that marks one position with a 1. Quantifiers only ever mark exactly one
position, so it does not matter what these automata make of other words. Each of them waits for a mark, decides, and
then keeps its answer to the end of the word.
"""

from collections.abc import Callable, Iterable
from enum import Enum, auto
from functools import cache

from experiments.proofs.automata.languages import TRUE, Language, Letter, at_positions, intersection, language, union


class _Scan(Enum):
    WAITING = auto()
    JUST_SAW_X = auto()
    YES = auto()
    NO = auto()


def _answer(truth: object) -> _Scan:
    return _Scan.YES if truth else _Scan.NO


def _deciding(tracks: Iterable[str], step: Callable[[_Scan, Letter], _Scan]) -> Language:
    """Return the language of an automaton that follows `step` until it has an answer."""

    def keep_answer(scan: _Scan, letter: Letter) -> _Scan:
        return scan if scan in (_Scan.YES, _Scan.NO) else step(scan, letter)

    return language(tracks, _Scan.WAITING, keep_answer, lambda scan: scan is _Scan.YES)


@cache
def holds_at(track: str, x: str) -> Language:
    """The track has a 1 at position x."""

    def step(scan: _Scan, letter: Letter) -> _Scan:
        return _answer(letter[track]) if letter[x] else _Scan.WAITING

    return _deciding((track, x), step)


@cache
def same(x: str, y: str) -> Language:
    """x and y are one position."""

    def step(scan: _Scan, letter: Letter) -> _Scan:
        if letter[x] or letter[y]:
            return _answer(letter[x] and letter[y])
        return _Scan.WAITING

    return TRUE if x == y else _deciding((x, y), step)


@cache
def before(x: str, y: str) -> Language:
    """x is an earlier position than y."""

    def step(scan: _Scan, letter: Letter) -> _Scan:
        if letter[y]:
            return _Scan.NO
        return _Scan.YES if letter[x] else _Scan.WAITING

    return _deciding((x, y), step)


@cache
def just_before(x: str, y: str) -> Language:
    """y is the position after x."""

    def step(scan: _Scan, letter: Letter) -> _Scan:
        if scan is _Scan.JUST_SAW_X:
            return _answer(letter[y])
        if letter[y]:
            return _Scan.NO
        return _Scan.JUST_SAW_X if letter[x] else _Scan.WAITING

    return _deciding((x, y), step)


@cache
def is_first(x: str) -> Language:
    """x is the first position."""
    return _deciding((x,), lambda scan, letter: _answer(letter[x]))


@cache
def is_last(x: str) -> Language:
    """x is the last position. The automaton only remembers whether the latest letter was marked."""
    return language((x,), False, lambda was_marked, letter: bool(letter[x]), bool)


def just_before_on_cycle(x: str, y: str) -> Language:
    """y is the position after x, where the first position follows the last."""
    return union(just_before(x, y), intersection(is_last(x), is_first(y)))


@cache
def shifted(x: str | None, steps: int, y: str) -> Language:
    """y is so many steps after x, or after the first position if x is None. Steps may be negative.

    That is so if some position z is one step nearer to x, and y is next to z. Steps go round the cycle.
    """
    if steps == 0:
        return is_first(y) if x is None else same(x, y)
    z = f"{y}'"
    if steps > 0:
        via_z = intersection(shifted(x, steps - 1, z), just_before_on_cycle(z, y))
    else:
        via_z = intersection(shifted(x, steps + 1, z), just_before_on_cycle(y, z))
    return at_positions(1, z, via_z)
