"""The definition, taken literally: the third witness of cross-checks, and the ground of the audit."""

from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import combinations
from random import Random
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

BRUTE_FORCE_VERTICES = 14


class Definition:
    """A graph's distances, with its vertices numbered from 0 in the graph's order."""

    def __init__(self, G: nx.Graph) -> None:
        self.n = len(G)
        self.distance = np.full((self.n, self.n), -1, np.int16)
        for source, found in nx.all_pairs_shortest_path_length(nx.convert_node_labels_to_integers(G)):
            self.distance[source, list(found)] = list(found.values())

    @cached_property
    def separators(self) -> dict[tuple[int, int], list[int]]:
        return {(u, v): self.apart(u, v) for u, v in combinations(range(self.n), 2)}

    def apart(self, u: int, v: int) -> list[int]:
        """Return the vertices that separate u and v."""
        return np.flatnonzero(self.distance[u] != self.distance[v]).tolist()

    def is_landmark_set(self, chosen: Collection[int], k: int, model: str) -> bool:
        return self._enough(self._counts(chosen), chosen, k, model)

    def random_minimal_set(self, k: int, model: str, rng: Random) -> set[int]:
        """Drop vertices in a random order while the rest is a landmark set; all of them if none is."""
        chosen = set(range(self.n))
        counts = self._counts(chosen)
        for t in rng.sample(range(self.n), self.n):
            fewer = counts - self._splits(t)
            if self._enough(fewer, chosen - {t}, k, model):
                chosen.remove(t)
                counts = fewer
        return chosen

    def landmark_table(self, k: int, model: str) -> NDArray[np.bool_]:
        """Try every subset: entry s says whether the vertices at the bits of s are a landmark set."""
        subsets = np.arange(1 << self.n)
        valid = np.ones(len(subsets), bool)
        for (u, v), apart in self.separators.items():
            enough = np.bitwise_count(subsets & sum(1 << t for t in apart)) >= min(k, self.n + 1)
            valid &= enough | (subsets & (1 << u | 1 << v) > 0) if model == "NL" else enough
        return valid

    def minimal_sets(self, k: int, model: str) -> list[list[int]]:
        return self.least_of(self.landmark_table(k, model))

    def least_of(self, table: NDArray[np.bool_]) -> list[list[int]]:
        """Return the sets of a table that leave it when they lose any one vertex."""
        subsets = np.flatnonzero(table)
        for v in range(self.n):
            subsets = subsets[(subsets >> v & 1 == 0) | ~table[subsets ^ 1 << v]]
        return [[v for v in range(self.n) if subset >> v & 1] for subset in subsets.tolist()]

    def _splits(self, t: int) -> NDArray[Any]:
        return np.asarray(self.distance[t][:, None] != self.distance[t])

    def _counts(self, chosen: Iterable[int]) -> NDArray[Any]:
        counts = np.zeros((self.n, self.n), np.int16)
        for t in chosen:
            counts += self._splits(t)
        return counts

    def _enough(self, counts: NDArray[Any], chosen: Collection[int], k: int, model: str) -> bool:
        short = counts < min(k, self.n + 1)
        np.fill_diagonal(short, False)
        if model == "NL":
            holes = np.ones(self.n, bool)
            holes[list(chosen)] = False
            return not short[holes][:, holes].any()
        return not short.any()
