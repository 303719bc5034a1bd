"""A separation oracle that keeps the distance from every target to every vertex. It serves every variant.

Each target has a row of the table. The separators of two targets are the columns in which their rows differ, unless
the variant has a rule of its own.

Short pairs are found by hashing or sorting the set's columns where that is valid, and otherwise by trying every pair.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from math import ceil

import numpy as np

from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.chunking import chunks
from kmetric_ilp.separation.collisions import close_rows, count_flags, differ
from kmetric_ilp.separation.distance_codes import distance_codes
from kmetric_ilp.separation.separation_oracle import Pairs, Shortfall

FEW_TARGETS = 40
"""Up to here it costs less to try all pairs than to hash."""
_LEAST_BATCH = 20_000
"""Where all pairs are tried, they are tried at least this many at a time."""
_CACHED_TARGETS = 100
"""The list of all pairs of fewer targets than this is kept, since a census of small graphs asks for it often."""


class DistanceTable:
    """All distances of a network. It implements `Separation`, and lets its users look at any pair directly."""

    def __init__(self, network: Network, clock: Clock) -> None:
        self.network = network
        self.steps = 0
        found = distance_codes(network, clock)
        self.codes = found.codes
        """Indexed [target, vertex]. Without a tolerance, a column's codes are equal just where the distances are."""
        self.slack = found.slack
        """A vertex separates two targets if their codes are further apart than this."""
        self.near = found.near
        """If the network has a radius: packed bits, indexed [t, v], for whether t sees v within it."""

    def short(self, chosen: VertexSet, k: int, among: Array, most: int, clock: Clock) -> Shortfall:
        """Return about `most` pairs of the asked targets `among` that `chosen` leaves short."""
        columns = self.codes.compress(chosen, axis=1)
        self.steps += columns.size
        found: list[Pairs] = []
        found_count = 0
        for u, v in self._candidates(columns, k, among & self.network.is_asked, most, clock):
            if found_count >= most:
                return Shortfall(Pairs.joined(found), whole=False)
            counts = self.count(u, v, columns, clock)
            (short,) = (counts < k).nonzero()
            if len(short):
                short_u = u[short]
                short_v = v[short]
                pairs = Pairs(short_u, short_v, counts[short], self.count(short_u, short_v, self.codes, clock))
                if self.network.attainable:
                    pairs = pairs.take(pairs.counts < self._available_separators(pairs, clock))
                found.append(pairs)
                found_count += len(pairs.u)
        return Shortfall(Pairs.joined(found), whole=True)

    def is_exempt(self, u: Array, v: Array) -> Array:
        """Flag the pairs (u[i], v[i]) that lie within the network's radius, seen from either end."""
        if self.near is None:
            return np.zeros(len(u), bool)
        both_ways = (self.near[u, v // 8] >> (7 - v % 8)) & (self.near[v, u // 8] >> (7 - u % 8))
        return np.asarray(both_ways & 1, bool)

    def demands(self, u: Array, v: Array, k: int, clock: Clock) -> Array:
        """Return how many separators each pair (u[i], v[i]) needs: 0 if it is exempt, and never more than n + 1."""
        demands = np.where(self.is_exempt(u, v), 0, min(k, self.network.n + 1))
        if self.network.attainable:
            return np.minimum(demands, self.count(u, v, self._available_columns, clock))
        return demands

    def separators(self, u: Array, v: Array, clock: Clock) -> Lists:
        """Return all vertices that separate each pair (u[i], v[i]), in increasing order."""
        parts = [Lists.from_flags(self.separated(u[chunk], v[chunk])) for chunk in self.chunks(len(u), clock)]
        return Lists.joined(parts)

    def chunks(self, count: int, clock: Clock) -> Iterator[slice]:
        """Cut a number of pairs into slices whose separators fit in little memory."""
        return chunks(count, self.network.n, clock)

    def separated(self, u: Array, v: Array, columns: Array | None = None) -> Array:
        """Flag, in row i, the separators of u[i] and v[i]: among all vertices, or among some columns of the codes."""
        if columns is None:
            columns = self.codes
        to_u = columns.take(u, axis=0)
        to_v = columns.take(v, axis=0)
        self.steps += to_u.size // work.COMPARED_CELLS_PER_STEP
        rule = self.network.variant.rule
        if rule is None:
            return differ(to_u, to_v, self.slack)
        between = self.codes[u, v][:, None]
        return rule(to_u, to_v, between)

    def count(self, u: Array, v: Array, columns: Array, clock: Clock) -> Array:
        """Count each pair's separators among some columns of the codes."""
        counts = np.empty(len(u), np.int64)
        for chunk in chunks(len(u), columns.shape[1], clock):
            counts[chunk] = count_flags(self.separated(u[chunk], v[chunk], columns))
        return counts

    @cached_property
    def every_pair(self) -> tuple[Array, Array]:
        """The arrays u and v of all pairs that the variant wants told apart and that are not exempt; u[i] < v[i]."""
        return self._without_exempt(*self._pairs_of_variant())

    def _pairs_of_variant(self) -> tuple[Array, Array]:
        if self.network.variant.only_adjacent:
            return self.network.edges[:, 0], self.network.edges[:, 1]
        asked = self.network.asked
        u, v = _cached_pairs(len(asked)) if len(asked) < _CACHED_TARGETS else _all_pairs(len(asked))
        if self.network.chosen_targets is None:
            return u, v
        return asked[u], asked[v]

    def _without_exempt(self, u: Array, v: Array) -> tuple[Array, Array]:
        if self.near is None:
            return u, v
        counts = ~self.is_exempt(u, v)
        return u[counts], v[counts]

    @cached_property
    def _available_columns(self) -> Array:
        if not self.network.unavailable:
            return self.codes
        return self.codes.compress(~vertex_set(self.network.n, self.network.unavailable), axis=1)

    def _available_separators(self, pairs: Pairs, clock: Clock) -> Array:
        if not self.network.unavailable:
            return pairs.sizes
        return self.count(pairs.u, pairs.v, self._available_columns, clock)

    def _candidates(
        self, columns: Array, k: int, among: Array, most: int, clock: Clock
    ) -> Iterator[tuple[Array, Array]]:
        """Yield batches (u, v) of pairs, among which are all the short ones."""
        if self.network.variant.sorts_into_classes and len(columns) > FEW_TARGETS:
            targets = np.flatnonzero(among)
            for pairs in close_rows(columns[targets], k, most, clock, slack=self.slack):
                yield self._without_exempt(*np.sort(targets[pairs], axis=0))
            return
        u, v = self.every_pair
        (wanted,) = (among[u] & among[v]).nonzero()
        batch_count = ceil(len(wanted) / max(most, _LEAST_BATCH))
        for first in range(batch_count):
            # A batch strides through the list, so that it has pairs from all over the graph.
            batch = wanted[first::batch_count]
            yield u[batch], v[batch]


def _all_pairs(count: int) -> tuple[Array, Array]:
    u, v = np.triu_indices(count, 1)
    return u.astype(np.int32), v.astype(np.int32)


_cached_pairs = lru_cache(maxsize=16)(_all_pairs)
