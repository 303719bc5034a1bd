"""Patterns, their instances, and their rotations round a ring. The package's docstring defines these words."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from experiments.proofs.automata.growth import PumpedWord, Word
from experiments.proofs.automata.languages import check_time
from kmetric_ilp.for_experiments import LayeredShape, LayeredVertex, Site

Row = tuple[int, ...]
"""With l layers, the lowest l bits of a letter are its separators, and the next l bits its exemptions."""
Loop = tuple[int, ...]
Pattern = tuple[int | Loop, ...]
"""Letters and loops, beginning with the lead. The pattern of a ring starts in column 0, and ends with a loop."""

EMPTY_LOOP: Loop = (0,)


class ProvedPattern(NamedTuple):
    """A pattern whose instances every landmark set meets, in the graphs of at least `least_columns` columns."""

    pattern: Pattern
    least_columns: int
    pair: str
    """The two targets, where they lie when no loop is repeated. This is only for the reader."""
    may_overlap: bool = False
    """Whether a ring's pattern of two windows also holds where either one runs on into the other."""


class Induction(NamedTuple):
    """If a pumped word is a landmark set with m >= `first` columns, then it is one with m + `step`."""

    first: int
    step: int


class PatternSource(Protocol):
    """What the proof needs to know of a family's distances."""

    def first_patterns(self) -> list[ProvedPattern]:
        """Return the patterns that are always needed: those of the pairs with boundedly many separators."""

    def missed_by(self, word: Word) -> list[ProvedPattern]:
        """Return patterns of which a long word misses an instance."""

    def induction(self, words: PumpedWord) -> Induction | None:
        """Return how far these words, without their lead, must be checked. None says that no lemma covers them."""


class Alphabet:
    """Where each vertex of a shape has its bit in a word."""

    def __init__(self, shape: LayeredShape) -> None:
        self.shape = shape
        self.width = len(shape.layers)
        self.lead = -(-len(shape.fixed) // self.width)
        """The number of letters that hold the fixed vertices."""
        self._twist = [shape.layers.index(shape.twisted(layer, 1)) for layer in shape.layers]

    def place(self, vertex: LayeredVertex) -> int:
        """Return the number of a vertex's bit, counted through all letters."""
        if isinstance(vertex, Site):
            return (self.lead + vertex.column) * self.width + self.shape.layers.index(vertex.layer)
        return self.shape.fixed.index(vertex)

    def word(self, vertices: Iterable[LayeredVertex], column_count: int) -> Word:
        word = [0] * (self.lead + column_count)
        for vertex in vertices:
            letter, bit = divmod(self.place(vertex), self.width)
            word[letter] |= 1 << bit
        return word

    def across_seam(self, items: Pattern) -> Pattern:
        """Return letters and loops as they read once a rotation has carried them from the last columns to the first."""
        return tuple(self.twisted(item) if isinstance(item, int) else tuple(map(self.twisted, item)) for item in items)

    def twisted(self, letter: int) -> int:
        """Return one letter as it reads across the seam."""
        moved = 0
        for place, new_place in enumerate(self._twist):
            both_bits = letter >> place & (1 | 1 << self.width)
            moved |= both_bits << new_place
        return moved

    def in_every_turn(self, items: Pattern) -> list[Pattern]:
        """Return some letters and loops as they read after 0, 1, ... whole turns of the ring, until that repeats."""
        turns = [items]
        while (following := self.across_seam(turns[-1])) != items:
            turns.append(following)
        return turns

    def with_windows_exchanged(self, body: Pattern) -> Pattern:
        """Rotate a ring's pattern of two windows, without its lead, until the second comes first."""
        second = body.index(EMPTY_LOOP) + 1
        return self.across_seam(body[second:]) + body[:second]

    def placements(self, pattern: Pattern) -> list[Pattern]:
        """Return patterns whose instances are those of this one in all their rotations. A strip has no rotations."""
        if not self.shape.wraps:
            return [pattern]
        lead = pattern[: self.lead]
        found = []
        for body in self.in_every_turn(pattern[self.lead :]):
            for cut, item in enumerate(body):
                if isinstance(item, tuple):
                    # A cut within a loop leaves some of its repeats on each side.
                    found.append(lead + self.across_seam(body[cut:]) + body[: cut + 1])
                elif isinstance(body[cut - 1], int):
                    found.append(lead + self.across_seam(body[cut:]) + body[:cut])
        return list(dict.fromkeys(found))

    def spelled(self, pattern: Pattern) -> str:
        """Write a pattern with a capital for each exemption, as in `(.)*a[Ab]`. The lead is written as a set."""
        lead = [letter for letter in pattern[: self.lead] if isinstance(letter, int)]
        fixed = (
            _cased(name, lead[i // self.width], i % self.width, self.width) for i, name in enumerate(self.shape.fixed)
        )
        names = ",".join(filter(None, fixed))
        columns = (
            self._spelled(item) if isinstance(item, int) else f"({''.join(map(self._spelled, item))})*"
            for item in pattern[self.lead :]
        )
        return (f"{{{names}}}" if names else "") + "".join(columns)

    def _spelled(self, letter: int) -> str:
        names = "".join(_cased(layer, letter, place, self.width) for place, layer in enumerate(self.shape.layers))
        return f"[{names}]" if len(names) > 1 else names or "."


def _cased(name: str, letter: int, place: int, width: int) -> str:
    if letter >> (width + place) & 1:
        return name.upper()
    return name if letter >> place & 1 else ""


def loops_of(pattern: Pattern) -> list[Loop]:
    return [item for item in pattern if isinstance(item, tuple)]


def instance(pattern: Pattern, repeats: Iterable[int]) -> Row:
    """Return the row in which each loop is repeated as often as is said for it."""
    counts = iter(repeats)
    row: list[int] = []
    for item in pattern:
        if isinstance(item, int):
            row.append(item)
        else:
            row += item * next(counts)
    return tuple(row)


def instances(pattern: Pattern, length: int) -> Iterator[Row]:
    """Yield the instances that have so many letters.

    >>> list(instances(((0,), 1, (0, 2)), 3))
    [(1, 0, 2), (0, 0, 1)]
    """
    loop_lengths = [len(loop) for loop in loops_of(pattern)]
    spare = length - (len(pattern) - len(loop_lengths))
    return (instance(pattern, repeats) for repeats in _ways_to_fill(spare, loop_lengths))


def _ways_to_fill(spare: int, loop_lengths: Sequence[int]) -> Iterator[tuple[int, ...]]:
    if len(loop_lengths) == 1 and spare >= 0 and spare % loop_lengths[0] == 0:
        yield (spare // loop_lengths[0],)
    elif len(loop_lengths) > 1:
        first, *others = loop_lengths
        for count in range(spare // first + 1):
            yield from ((count, *rest) for rest in _ways_to_fill(spare - count * first, others))


def covering_patterns(
    alphabet: Alphabet, rows: NDArray[np.int64], pattern_of: Callable[[int], ProvedPattern]
) -> list[ProvedPattern]:
    """Return patterns such that each of some rows contains an instance, so that meeting the instances is enough.

    The rows are taken in their order, which should have the smallest first. `pattern_of` is given the number of each
    row that contains no instance yet. Sets of rows are kept as the bits of an integer.
    """

    @cache
    def rows_containing(column: int, letter: int) -> int:
        contains = rows[:, column] & letter == letter
        return int.from_bytes(np.packbits(contains, bitorder="little").tobytes(), "little")

    patterns = []
    uncovered = (1 << len(rows)) - 1
    while uncovered:
        check_time()
        first = (uncovered & -uncovered).bit_length() - 1
        uncovered -= 1 << first
        patterns.append(pattern_of(first))
        for placement in alphabet.placements(patterns[-1].pattern):
            for row in instances(placement, rows.shape[1]):
                covered = uncovered
                for column, letter in enumerate(row):
                    if letter and covered:
                        covered &= rows_containing(column, letter)
                uncovered -= covered
    return patterns
