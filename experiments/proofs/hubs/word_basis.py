"""Bases that grow with n, written as words with one letter for each column."""

from dataclasses import dataclass, field
from typing import NamedTuple

from experiments.proofs.automata.growth import PumpedWord, Word
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import Theorem

NOTATION = (
    "A basis is written with one letter for each column, from column 0: the layer of its landmark, several layers in "
    "square brackets, or a dot for none. The part before * is repeated until the columns are full."
)


class WordBasis(NamedTuple):
    """A smallest landmark set for every n from `start` on that leaves `residue` when divided by `modulus`."""

    modulus: int
    residue: int
    start: int
    layers: tuple[str, ...]
    words: PumpedWord
    """Bit i of a letter says whether the column's vertex in layer i is a landmark. Higher bits mean nothing."""

    @property
    def pattern(self) -> str:
        """The words in the notation that `NOTATION` explains.

        >>> WordBasis(2, 1, 5, ("a", "b"), PumpedWord(head=[3], loop=[0, 2], tail=[])).pattern
        '[ab](.b)*'
        """
        head, loop, tail = map(self._spelled, self.words)
        return f"{head}({loop})*{tail}"

    def labels(self, family: LayeredFamily, n: int) -> list[str]:
        """Return the set at one n of its class, as the named graph's own labels."""
        graph = family.graph(n)
        word = self.words.of_length(graph.columns)
        return [graph.label(layer, column) for column, letter in enumerate(word) for layer in self._layers_in(letter)]

    def _layers_in(self, letter: int) -> list[str]:
        return [layer for place, layer in enumerate(self.layers) if letter >> place & 1]

    def _spelled(self, word: Word) -> str:
        columns = ("".join(self._layers_in(letter)) or "." for letter in word)
        return "".join(column if len(column) == 1 else f"[{column}]" for column in columns)


@dataclass(frozen=True)
class HubTheorem(Theorem):
    """A theorem whose bases are words, so that its `bases` are empty."""

    word_bases: list[WordBasis] = field(default_factory=list)
    """One for each residue class, unless there is no landmark set."""
