"""The basic statements about positions in a word. A variable stands for the first position that its track marks."""

from functools import cache

from experiments.claims.automata.languages import (
    TRUE,
    Language,
    Letter,
    at_positions,
    in_at_least,
    language,
)

_YES, _NO, _WAITING = "yes", "no", "waiting"


@cache
def holds_at(track: str, x: str) -> Language:
    def step(state: str, letter: Letter) -> str:
        return state if state != _WAITING or not letter[x] else _YES if letter[track] else _NO

    return language((track, x), _WAITING, step, _YES.__eq__)


@cache
def same(x: str, y: str) -> Language:
    def step(state: str, letter: Letter) -> str:
        return state if state != _WAITING or not (letter[x] or letter[y]) else _YES if letter[x] == letter[y] else _NO

    return TRUE if x == y else language((x, y), _WAITING, step, _YES.__eq__)


@cache
def before(x: str, y: str) -> Language:
    def step(state: str, letter: Letter) -> str:
        return state if state != _WAITING else _NO if letter[y] else _YES if letter[x] else _WAITING

    return language((x, y), _WAITING, step, _YES.__eq__)


@cache
def just_before(x: str, y: str) -> Language:
    def step(state: str, letter: Letter) -> str:
        if state == _WAITING:
            return _NO if letter[y] else "at x" if letter[x] else _WAITING
        return state if state != "at x" else _YES if letter[y] else _NO

    return language((x, y), _WAITING, step, _YES.__eq__)


@cache
def is_first(x: str) -> Language:
    return language((x,), _WAITING, lambda state, a: state if state != _WAITING else _YES if a[x] else _NO, _YES.__eq__)


@cache
def is_last(x: str) -> Language:
    return language((x,), _WAITING, lambda state, a: _NO if state != _WAITING else _YES if a[x] else state, _YES.__eq__)


def next_round(x: str, y: str) -> Language:
    """On the word closed into a cycle, y comes right after x."""
    return in_at_least(1, [just_before(x, y), in_at_least(2, [is_last(x), is_first(y)])])


@cache
def shifted(x: str | None, steps: int, y: str) -> Language:
    """On the cycle, y is so many steps after x, or after the first position if x is None."""
    if not steps:
        return is_first(y) if x is None else same(x, y)
    z = f"{y}'"
    last_step = next_round(z, y) if steps > 0 else next_round(y, z)
    return at_positions(1, z, in_at_least(2, [shifted(x, steps - (1 if steps > 0 else -1), z), last_step]))
