"""The interface of a separation oracle, which finds the pairs that a set of landmarks fails to tell apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet
from kmetric_ilp.runtime.clock import Clock


class Pairs(NamedTuple):
    """The pairs of targets (u[i], v[i]), with u[i] < v[i]."""

    u: Array
    v: Array
    counts: Array
    """The number of each one's separators in the set that was asked about."""
    sizes: Array
    """The number of each one's separators among all vertices."""

    @staticmethod
    def joined(parts: Sequence[Pairs]) -> Pairs:
        """Return the pairs of all parts, one part after another."""
        if len(parts) == 1:
            return parts[0]
        nothing = np.zeros(0, np.int64)
        no_pairs = Pairs(nothing, nothing, nothing, nothing)
        return Pairs(*(np.concatenate(portions) for portions in zip(no_pairs, *parts)))

    def take(self, which: Array | slice) -> Pairs:
        """Return the pairs that an index of NumPy selects."""
        return Pairs(self.u[which], self.v[which], self.counts[which], self.sizes[which])

    def smallest_first(self) -> Pairs:
        """Return the pairs in order of their number of separators."""
        return self.take(np.argsort(self.sizes, kind="stable"))


class Shortfall(NamedTuple):
    """Short pairs of some set."""

    pairs: Pairs
    whole: bool
    """Whether these are all its short pairs. If there are no pairs, this is always true."""


class Separation(Protocol):
    """A separation oracle for one network."""

    network: Network

    @property
    def steps(self) -> int:
        """The work done so far. It is counted and not timed, so that a solve can be reproduced."""

    def short(self, chosen: VertexSet, k: int, among: Array, most: int, clock: Clock) -> Shortfall:
        """Return pairs of the targets flagged in `among` that `chosen` leaves short, each once.

        It may stop at about `most` pairs, or sooner if they have many separators, and prefers those that have few.
        """

    def separators(self, u: Array, v: Array, clock: Clock) -> Lists:
        """Return all vertices that separate each pair (u[i], v[i]) with u[i] < v[i], in increasing order."""
