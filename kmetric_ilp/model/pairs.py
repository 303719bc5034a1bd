"""Find the pairs that a set of vertices separates too few times."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from kmetric_ilp.clock import Clock
from kmetric_ilp.model.bits import Array, count_bits, from_words, mask_of, members, to_words

TABLED_VERTICES = 640
"""Up to this size the separators of all pairs are kept, at one bit for each vertex."""


class Pairs(NamedTuple):
    """Pairs with u < v, and a count of separators for each."""

    u: Array
    v: Array
    counts: Array

    def take(self, which: Array | slice) -> "Pairs":
        return Pairs(self.u[which], self.v[which], self.counts[which])

    def fewest_first(self) -> "Pairs":
        return self.take(np.argsort(self.counts, kind="stable"))


@lru_cache(maxsize=8)
def _every_pair(n: int) -> tuple[Array, ...]:
    return np.triu_indices(n, 1)


class Separation:
    """The separators of any pair, read from the distance planes."""

    def __init__(self, planes: Array) -> None:
        self.planes = planes
        self.n = len(planes)
        self.everyone = (1 << self.n) - 1

    @cached_property
    def _table(self) -> Array:
        return _differences(self.planes, *_every_pair(self.n))

    def separators(self, u: Array, v: Array) -> list[int]:
        return from_words(_differences(self.planes, u, v))

    def sizes(self, u: Array, v: Array) -> Array:
        """Count all separators of each pair."""
        return count_bits(_differences(self.planes, u, v))

    def every_pair(self) -> tuple[Array, Array, Array]:
        """Return u, v and the separators, as words, of all pairs."""
        u, v = _every_pair(self.n)
        return u, v, self._table

    def short(self, chosen: int, k: int, among: int, most: int, clock: Clock) -> Pairs:
        """Return pairs within `among` that fewer than k of `chosen` separate.

        The list is whole if it is shorter than `most`. Such a pair agrees on one of any k disjoint blocks
        of the chosen vertices, so a large graph is hashed block by block.
        """
        words = to_words([chosen], self.n)[0]
        subjects = np.array(members(among), dtype=np.int64)
        if self.n <= TABLED_VERTICES:
            u, v, table = self.every_pair()
            counts = count_bits(table & words)
            inside = np.zeros(self.n, bool)
            inside[subjects] = True
            which = np.flatnonzero(counts < k)
            which = which[inside[u[which]] & inside[v[which]]]
            return Pairs(u[which], v[which], counts[which])
        live = np.flatnonzero(words) if chosen else np.array([0])
        views = self.planes.take(subjects, axis=0).take(live, axis=2)
        views &= words[live]
        landmarks = np.random.default_rng(0).permutation(members(chosen)).tolist()
        blocks = [landmarks[i::k] for i in range(k)] if k <= min(len(landmarks), self.n // 8) else [[]]
        found = []
        for block in blocks:
            total = 0
            for a, b in _collisions(_hashes(views, to_words([mask_of(block)], self.n)[0, live])):
                clock.check()
                counts = count_bits(_differences(views, a, b))
                found.append(Pairs(subjects[a], subjects[b], counts).take(counts < k))
                total += len(found[-1].u)
                if total >= most:
                    break
        return _merge(found, self.n)

    def blind_spots(self, most: int) -> list[tuple[int, int]]:
        """Return, for each vertex, up to `most` disjoint pairs that it does not separate."""
        u, v, table = self.every_pair()
        found = set()
        for t in range(self.n):
            missed = np.flatnonzero(~table[:, t >> 6] & np.uint64(1 << (t & 63)))
            for _ in range(most):
                if not len(missed):
                    break
                a, b = int(u[missed[-1]]), int(v[missed[-1]])
                found.add((a, b))
                missed = missed[(u[missed] != a) & (v[missed] != a) & (u[missed] != b) & (v[missed] != b)]
        return sorted(found)

    def widest(self, allowed: int, among: int, enough: int) -> int:
        """Return the most allowed separators of a pair within `among`, its own two aside, up to `enough`."""
        subjects = np.array(members(among), dtype=np.int64)
        words = to_words([allowed], self.n)[0]
        own = np.array([allowed >> v & 1 for v in subjects.tolist()], dtype=np.int64)
        most = 0
        for i in range(1, len(subjects)):
            counts = count_bits(_differences(self.planes, subjects[:i], subjects[[i] * i]) & words)
            if (most := max(most, int((counts - own[:i]).max() - own[i]))) >= enough:
                return enough
        return most

    def close(self, among: int, clock: Clock) -> Pairs:
        """Return many pairs within `among` that have few separators in all, fewest first.

        In a large graph they are the pairs that random samples of the vertices fail to separate.
        """
        if self.n <= TABLED_VERTICES:
            return self.short(self.everyone, self.n + 1, among, 0, clock).fewest_first()
        rng = np.random.default_rng(0)
        subjects = np.array(members(among), dtype=np.int64)
        found = []
        for share in (0.5, 0.3, 0.2, 0.2, 0.1, 0.1, 0.05, 0.05, 0.02, 0.01):
            clock.check()
            sample = mask_of(np.flatnonzero(rng.random(self.n) < share).tolist())
            hashes = _hashes(self.planes, to_words([sample], self.n)[0])[subjects]
            for _, (a, b) in zip(range(3), _collisions(hashes)):
                found.append(Pairs(subjects[a], subjects[b], a))
        u, v, _ = _merge(found, self.n)
        return Pairs(u, v, self.sizes(u, v)).fewest_first()


def _differences(planes: Array, u: Array, v: Array) -> Array:
    result = np.empty((len(u), planes.shape[2]), np.uint64)
    step = 1 + 100_000 // (planes.shape[1] * planes.shape[2])
    for i in range(0, len(u), step):
        changed = planes.take(u[i : i + step], axis=0) ^ planes.take(v[i : i + step], axis=0)
        np.bitwise_or.reduce(changed, axis=1, out=result[i : i + step])
    return result


def _hashes(planes: Array, block: Array) -> Array:
    """Hash each vertex's distances to a block. A false collision costs a comparison and nothing else."""
    factors = np.random.default_rng(1).integers(0, 2**63, planes.shape[1:], np.uint64) * np.uint64(2) + 1
    result = np.zeros(len(planes), np.uint64)
    step = 1 + 100_000 // factors.size
    for i in range(0, len(planes), step):
        part: Array = planes[i : i + step] & block
        part ^= part >> np.uint64(31)
        result[i : i + step] = np.einsum("vbw,bw->v", part, factors)
    return result


def _collisions(hashes: Array) -> Iterator[tuple[Array, Array]]:
    """Yield all pairs with equal hashes: first the neighbours in sorted order, then those 2 apart, ..."""
    order = np.argsort(hashes, kind="stable")
    ranked = hashes[order]
    first = np.arange(len(order))
    for gap in range(1, len(order)):
        first = first[first + gap < len(order)]
        first = first[ranked[first] == ranked[first + gap]]
        if not len(first):
            return
        yield order[first], order[first + gap]


def _merge(parts: list[Pairs], n: int) -> Pairs:
    empty = np.zeros(0, np.int64)
    pairs = Pairs(*map(np.concatenate, zip((empty, empty, empty), *parts)))
    return pairs.take(np.unique(pairs.u * n + pairs.v, return_index=True)[1])
