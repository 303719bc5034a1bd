"""The rows of the pairs in one graph of a family, from its table of distances.

In the variant `doubly`, d(t, x) - d(t, y) must not be the same for all landmarks t. So a pair has one row for each
*tied* value, whose separators are the vertices with any other difference. In the other variants that value is 0.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from experiments.definition import exempts_landmarks
from experiments.proofs.automata.growth import Word
from experiments.proofs.automata.languages import check_time
from experiments.proofs.column_automata.patterns import Alphabet
from experiments.proofs.stretching import MemberTable
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp.for_experiments import LayeredVertex, parse_variant

Pairs = NDArray[np.int64]
"""A line for each pair: the numbers of the first target's two ends, and then the second's. A vertex is given twice."""

_PAIRS_AT_ONCE = 10_000


class TargetPair(NamedTuple):
    """A pair by the names of its four ends, which mean the same in graphs of any size."""

    ends: tuple[LayeredVertex, ...]
    tied: int

    def __str__(self) -> str:
        names = [end if isinstance(end, str) else f"{end.layer}{end.column}" for end in self.ends]
        targets = ("-".join(dict.fromkeys(ends)) for ends in (names[:2], names[2:]))
        return " and ".join(targets) + (f", difference {self.tied}" if self.tied else "")


def has_exemptions(question: DimensionQuestion) -> bool:
    """For k = 1 the two models are the same, since a landmark separates every pair that it is in."""
    return exempts_landmarks(question.model) and question.k > 1


class PairRows:
    """The pairs that one question asks about, and their rows."""

    def __init__(self, alphabet: Alphabet, question: DimensionQuestion) -> None:
        self._alphabet = alphabet
        self._question = question
        self._variant = parse_variant(question.variant)
        self._places: dict[int, NDArray[np.int64]] = {}

    def pairs(self, table: MemberTable) -> Iterator[Pairs]:
        """Yield all pairs, some thousands at a time."""
        vertices = [(v, v) for v in range(len(table.vertices))]
        edges = sorted(table.edges)
        if self._variant.only_adjacent:
            yield np.array([(u, u, v, v) for u, v in edges], np.int64).reshape(-1, 4)
            return
        listed = (vertices if self._variant.vertices else []) + (edges if self._variant.edges else [])
        targets = np.array(listed, np.int64).reshape(-1, 2)
        firsts, seconds = np.triu_indices(len(targets), 1)
        for start in range(0, len(firsts), _PAIRS_AT_ONCE):
            check_time()
            chunk = slice(start, start + _PAIRS_AT_ONCE)
            yield np.hstack([targets[firsts[chunk]], targets[seconds[chunk]]])

    def numbered(self, table: MemberTable, pair: TargetPair) -> list[int] | None:
        """Return a pair's line of `Pairs`, or None if the graph has no such pair, or the question does not ask it."""
        if not all(end in table.numbers for end in pair.ends):
            return None
        numbers = [table.numbers[end] for end in pair.ends]
        first = (min(numbers[:2]), max(numbers[:2]))
        second = (min(numbers[2:]), max(numbers[2:]))
        if self._variant.only_adjacent:
            is_asked = (min(numbers), max(numbers)) in table.edges
        else:
            is_asked = first != second and self._is_target(table, first) and self._is_target(table, second)
        return numbers if is_asked else None

    def differences(self, table: MemberTable, pairs: Pairs) -> NDArray[np.int16]:
        """Return d(t, x) - d(t, y) for each pair and vertex t. The distance to an edge is that to its nearer end."""
        distances = table.distances
        to_first = np.minimum(distances[pairs[:, 0]], distances[pairs[:, 1]])
        to_second = np.minimum(distances[pairs[:, 2]], distances[pairs[:, 3]])
        return np.asarray(to_first - to_second)

    def commonest_tie(self, table: MemberTable, pairs: Pairs) -> NDArray[np.int64]:
        """Return for each pair the tied value that most vertices have, if one has a majority."""
        if not self._variant.anchored:
            return np.zeros(len(pairs), np.int64)
        return np.sort(self.differences(table, pairs))[:, len(table.vertices) // 2].astype(np.int64)

    def missed(self, table: MemberTable, pairs: Pairs, word: Word) -> tuple[Pairs, NDArray[np.int64]]:
        """Return the pairs of which a set misses a row, each with that row's tied value."""
        letters, layers = np.divmod(self._places_in_word(table), self._alphabet.width)
        is_chosen = np.array(word)[letters] >> layers & 1 == 1
        differences = self.differences(table, pairs)[:, is_chosen]
        tied = np.zeros(len(pairs), np.int64)
        if self._variant.anchored and is_chosen.any():
            tied += differences[:, 0]
        is_short = (differences != tied[:, None]).sum(axis=1) < self._question.k
        if has_exemptions(self._question):
            is_short &= ~is_chosen[pairs].any(axis=1)
        return pairs[is_short], tied[is_short]

    def rows(self, table: MemberTable, pairs: Pairs, tied: NDArray[np.int64]) -> NDArray[np.int64]:
        """Return each pair's row, as a line of letters."""
        width = self._alphabet.width
        length = self._alphabet.lead + table.column_count
        places = self._places_in_word(table)
        separates = np.zeros((len(pairs), length * width), bool)
        separates[:, places] = self.differences(table, pairs) != tied[:, None]
        rows: NDArray[np.int64] = separates.reshape(len(pairs), length, width) @ (1 << np.arange(width))
        if has_exemptions(self._question):
            for vertex in (pairs[:, 0], pairs[:, 2]):
                letters, layers = np.divmod(places[vertex], width)
                rows[np.arange(len(pairs)), letters] |= 1 << (width + layers)
        return rows

    def _is_target(self, table: MemberTable, ends: tuple[int, int]) -> bool:
        if ends[0] == ends[1]:
            return self._variant.vertices
        return self._variant.edges and ends in table.edges

    def _places_in_word(self, table: MemberTable) -> NDArray[np.int64]:
        if table.column_count not in self._places:
            self._places[table.column_count] = np.array([self._alphabet.place(vertex) for vertex in table.vertices])
        return self._places[table.column_count]
