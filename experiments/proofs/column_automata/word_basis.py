"""Bases that grow with n, written as words with one letter for each column."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from experiments.proofs.automata.growth import PumpedWord, Word
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import Theorem
from kmetric_ilp.for_experiments import LayeredVertex, Site

NOTATION = (
    "A basis is written with one letter for each column, from column 0: the layer of its landmark, several layers in "
    "square brackets, or a dot for none. The part before * is repeated until the columns are full."
)


class WordBasis(NamedTuple):
    """A landmark set for every n from `start` on that leaves `residue` when divided by `modulus`."""

    modulus: int
    residue: int
    start: int
    layers: tuple[str, ...]
    words: PumpedWord
    """Bit i of a letter says whether the column's vertex in layer i is a landmark. Higher bits mean nothing."""
    fixed: Sequence[str] = ()
    """The landmarks that are in no column, such as hubs."""

    @property
    def pattern(self) -> str:
        """The words in the notation that `NOTATION` explains, after the fixed landmarks in braces.

        >>> WordBasis(2, 1, 5, ("a", "b"), PumpedWord(head=[3], loop=[0, 2], tail=[]), fixed=["h1"]).pattern
        '{h1}[ab](.b)*'
        """
        head, loop, tail, middle = self.words
        parts = [head, tail] if middle is None else [head, middle, tail]
        fixed = f"{{{','.join(self.fixed)}}}" if self.fixed else ""
        return fixed + f"({self._spelled(loop)})*".join(map(self._spelled, parts))

    def covers(self, n: int) -> bool:
        return n >= self.start and n % self.modulus == self.residue

    def labels(self, family: LayeredFamily, n: int) -> list[str]:
        """Return the set at one n of its class, as the named graph's own labels."""
        return labels_of(family, n, self.fixed, self.words.of_length(family.columns(n)))

    def _spelled(self, word: Word) -> str:
        columns = ("".join(marked(self.layers, [letter], len(self.layers))) or "." for letter in word)
        return "".join(column if len(column) == 1 else f"[{column}]" for column in columns)


def marked(names: Sequence[str], letters: Word, width: int) -> list[str]:
    """Return the names whose bits are 1, where each letter has the bits of `width` names."""
    return [name for place, name in enumerate(names) if letters[place // width] >> place % width & 1]


def labels_of(family: LayeredFamily, n: int, fixed: Sequence[str], columns: Word) -> list[str]:
    """Return a set as the named graph's own labels. A vertex that the graph lacks is left out."""
    layers = family.layers
    vertices: list[LayeredVertex] = [*fixed]
    for column, letter in enumerate(columns):
        vertices += (Site(layer, column) for layer in marked(layers, [letter], len(layers)))
    labels = family.graph(n).labels
    return [labels[vertex] for vertex in vertices if vertex in labels]


@dataclass(frozen=True)
class WordTheorem(Theorem):
    """A theorem whose bases are words, so that its `bases` are empty."""

    word_bases: list[WordBasis] = field(default_factory=list)
    """One for each residue class, unless there is no landmark set or the theorem has only bounds."""
