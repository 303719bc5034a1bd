"""The families whose graphs are words, and the language of "t separates u and v" in each.

Every vertex but a hub is one position of the word, in the graph's order. A hub is the last vertex, and is adjacent to
all others. It has no position, so whoever asks about it treats it as a case of its own.

Except in a path, any two vertices of these graphs are adjacent or have a common neighbour: the hub, or a vertex of the
other side. So a distance is 0 from a vertex to itself, 1 to its neighbours, and otherwise 2, for every n.
`WordFamily.separates` is that table of distances, written as a language. Paths are left to `path_sets`.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from experiments.proofs.automata.languages import (
    TRUE,
    Language,
    Letter,
    complement,
    constant,
    exclusive_or,
    intersection,
    language,
    union,
)
from experiments.proofs.set_logic import positions

MEMBER = "L"
"""The track that marks the vertices of the set."""
SIDE = "side"
"""The track that marks the second side of a complete bipartite graph."""
HUB = "hub"
"""Names the hub where a vertex is otherwise named by a variable. It is never a track."""


def same_vertex(u: str, v: str) -> Language:
    """Return the language of "u and v are one vertex". Each is a variable or `HUB`."""
    if HUB in (u, v):
        return constant(u == v)
    return positions.same(u, v)


class WordFamily(NamedTuple):
    """A family of graphs whose vertices are positions. Its methods name a vertex by a variable or by `HUB`."""

    name: str
    has_hub: bool
    arc: Callable[[str, str], Language]
    """Two positions are adjacent when this holds of them in one order or the other."""
    has_sides: bool = False
    """Whether there are several graphs of each size, which the track `SIDE` tells apart."""

    def graphs(self) -> Language:
        """Return the words that stand for graphs of the family."""
        return _two_sides() if self.has_sides else TRUE

    def adjacent(self, u: str, v: str) -> Language:
        """Return the language of "u and v are adjacent"."""
        if HUB in (u, v):
            return constant(u != v)
        return union(self.arc(u, v), self.arc(v, u))

    def separates(self, t: str, u: str, v: str) -> Language:
        """Return the language of d(t, u) != d(t, v): just one of the two is 0, or just one is 1. Not for paths."""
        one_is_0 = exclusive_or(same_vertex(t, u), same_vertex(t, v))
        one_is_1 = exclusive_or(self.adjacent(t, u), self.adjacent(t, v))
        return union(one_is_0, one_is_1)

    def graph_name(self, word: Sequence[Letter]) -> str:
        """Return the name of the graph that a word stands for, such as "wheel:9"."""
        if self.has_sides:
            second_side = sum(letter[SIDE] for letter in word)
            return f"{self.name}:{len(word) - second_side},{second_side}"
        vertices = len(word) + 1 if self.has_hub else len(word)
        return f"{self.name}:{vertices}"


@cache
def _two_sides() -> Language:
    """Return the words whose track `SIDE` is some 0s and then some 1s, at least one of each."""

    def step(blocks: str, letter: Letter) -> str:
        """The state has one bit for each block of equal bits so far. Three blocks are already too many."""
        bit = str(letter[SIDE])
        if blocks.endswith(bit) or len(blocks) == 3:
            return blocks
        return blocks + bit

    return language([SIDE], "", step, lambda blocks: blocks == "01")


def _distinct(x: str, y: str) -> Language:
    return complement(positions.same(x, y))


def _from_second_side_to_first(x: str, y: str) -> Language:
    return intersection(positions.holds_at(SIDE, x), complement(positions.holds_at(SIDE, y)))


WORD_FAMILIES = {
    family.name: family
    for family in (
        WordFamily("path", has_hub=False, arc=positions.just_before),
        WordFamily("wheel", has_hub=True, arc=positions.just_before_on_cycle),
        WordFamily("fan", has_hub=True, arc=positions.just_before),
        WordFamily("complete", has_hub=False, arc=_distinct),
        WordFamily("bipartite", has_hub=False, arc=_from_second_side_to_first, has_sides=True),
    )
}
