"""The rows found so far for one network, k and model. They hold for every weight vector."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.clock import Clock
from kmetric_ilp.model import structure
from kmetric_ilp.model.bits import Array, count_bits, from_words, mask_of
from kmetric_ilp.model.cover import Row, pair_row
from kmetric_ilp.model.groups import lookalike_groups
from kmetric_ilp.model.pairs import TABLED_VERTICES, Pairs, Separation
from kmetric_ilp.network import Network
from kmetric_ilp.problem import Model


class RowPool:
    """Starts from the pairs with the fewest separators, and grows by the pairs that a set leaves short."""

    def __init__(self, network: Network, separation: Separation, k: int, model: Model, clock: Clock) -> None:
        self.separation, self.k, self.model = separation, k, model
        self.twins = structure.twin_classes(network)
        self.rows = list(structure.twin_rows(self.twins, k, model))
        self.needed: list[tuple[int, int]] = []
        """The pairs that some set left short: a good start for another k."""
        self._network, self._known = network, set(self.rows)
        self._bare_sets = 0
        self._sizes = list(structure.size_rows(network, k))
        among = separation.everyone & ~mask_of(v for twins in self.twins for v in twins[1:])
        if model is Model.NL and k > 1:
            self._add(structure.conflict_rows(separation, self.twins, among, k, clock))
        close = separation.close(among, clock).take(slice(4 * network.n))
        close = close.take(np.cumsum(close.counts) <= 60 * network.n)
        self._add(self._rows(close.u, close.v))

    @cached_property
    def groups(self) -> list[list[Row]]:
        return lookalike_groups(self._network, self.separation, self.k, self.model)

    def add_pairs(self, pairs: Sequence[tuple[int, int]]) -> list[Row]:
        """Add the rows of some pairs, and return those rows."""
        u, v = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        rows = self._rows(u, v)
        self.needed += [pair for pair, row in zip(pairs, rows) if row not in self._known]
        self._add(rows)
        return rows

    def violated(self, chosen: int, clock: Clock) -> list[Row]:
        """Return some rows that `chosen` breaks, and keep them; none exactly when it is a landmark set."""
        separation = self.separation
        among = separation.everyone & ~chosen if self.model is Model.NL else separation.everyone
        most = 100 + 2 * separation.n
        pairs = separation.short(chosen, self.k, among, 2 * most, clock)
        if not len(pairs.u):
            return []
        if len(pairs.u) > 20 * most:
            pairs = pairs.take(np.random.default_rng(0).permutation(len(pairs.u))[: 20 * most])
        by_size = Pairs(pairs.u, pairs.v, separation.sizes(pairs.u, pairs.v)).fewest_first()
        by_size = by_size.take(slice(4 * most))
        uses: Counter[int] = Counter()
        spread, room = [], 50_000 + 30 * separation.n
        for u, v, size in zip(by_size.u.tolist(), by_size.v.tolist(), by_size.counts.tolist()):
            if max(uses[u], uses[v]) < 3 and room > 0:
                uses.update((u, v))
                spread.append((u, v))
                room -= size
        # In a set of just k, every landmark must separate every pair. Refute such sets all at once.
        self._bare_sets += chosen.bit_count() == self.k
        if self._bare_sets == 3 and chosen.bit_count() == self.k and separation.n <= TABLED_VERTICES:
            self.add_pairs(separation.blind_spots(self.k + 1 if self.model is Model.NL else 1))
        too_small = [row for row in self._sizes if not row.holds(chosen)]
        self._add(too_small)
        return self.add_pairs(spread) + too_small

    def _rows(self, u: Array, v: Array) -> list[Row]:
        separators = self.separation.separators(u, v)
        return [pair_row(*pair, self.k, self.model) for pair in zip(u.tolist(), v.tolist(), separators)]

    def _add(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if row not in self._known:
                self._known.add(row)
                self.rows.append(row)


def check_complete_size(n: int) -> None:
    limits.enforce(n, limits.COMPLETE_VERTICES, "vertices for a model with a row for every pair")


def every_row(separation: Separation, k: int, model: Model) -> list[Row]:
    """Return the plain model: one row for each pair."""
    check_complete_size(separation.n)
    u, v, table = separation.every_pair()
    return [pair_row(*pair, k, model) for pair in zip(u.tolist(), v.tolist(), from_words(table))]


def smallest_rows(separation: Separation, k: int, model: Model, most: int) -> list[Row]:
    """Return about `most` distinct rows at most, cut off by size so that symmetries survive."""
    u, v, table = separation.every_pair()
    if model is Model.AP or k == 1:
        whole = np.dtype((np.void, table.shape[1] * 8))
        which = np.unique(table.view(whole).ravel(), return_index=True)[1]
    else:
        which = np.arange(len(u))
    if len(which) > most:
        sizes = count_bits(table[which])
        which = which[sizes <= np.partition(sizes, most)[most]][: 4 * most]
    pairs = zip(u[which].tolist(), v[which].tolist(), from_words(table[which]))
    return [pair_row(*pair, k, model) for pair in pairs]


def tightest_pair(
    separation: Separation, allowed: int, among: int, below: int, clock: Clock
) -> tuple[int, int, int] | None:
    """Return (u, v, count) for a pair with the fewest allowed separators, if that is less than `below`."""
    found = None
    while below and len((pairs := separation.short(allowed, below, among, 1000, clock)).u):
        i = int(np.argmin(pairs.counts))
        below = int(pairs.counts[i])
        found = int(pairs.u[i]), int(pairs.v[i]), below
    return found
