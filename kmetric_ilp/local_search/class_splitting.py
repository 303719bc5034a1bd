"""The greedy algorithm for a resolving set, by partition refinement.

The landmarks so far sort the targets into *classes*: two targets are in one class if no landmark separates them. A new
landmark splits each class by distance. The greedy algorithm adds the one that separates the most pairs for its weight
(Khuller, Raghavachari and Rosenfeld, "Landmarks in graphs", 1996). Counting by classes takes one pass over the targets
for each candidate, however many pairs there are.
"""

import numpy as np

from kmetric_ilp.local_search import splitting_kernels
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet, starts_of
from kmetric_ilp.runtime.clock import Clock

_LARGEST_KEY = 2**62
_CELLS_PER_PICK = 2_000_000
"""Where all columns would take more entries than this, a pick looks at a random sample of them."""


class TargetClasses:
    """The classes that have two targets or more."""

    def __init__(self, target_count: int) -> None:
        self.lists = Lists(np.array([0, target_count], np.int64), np.arange(target_count, dtype=np.int32))
        self.steps = 0
        """The work done so far."""

    @property
    def pair_count(self) -> int:
        """How many pairs no landmark separates."""
        sizes = self.lists.sizes
        return int(sizes @ (sizes - 1)) // 2

    def split(self, *columns: Array) -> None:
        """Add some landmarks, given each one's entry for each target: equal entries stand for equal distances.

        A target's key has its class and its entries as digits, so that one sort serves as many landmarks as fit a word.
        """
        keys = self.lists.owners.astype(np.int64)
        key_count = len(self.lists.starts)
        for entries in columns:
            value_count = int(entries.max(initial=0)) + 1
            if key_count * value_count > _LARGEST_KEY:
                self._group_by(keys)
                keys = self.lists.owners.astype(np.int64)
                key_count = len(self.lists.starts)
            keys = keys * value_count + entries[self.lists.items]
            key_count *= value_count
        self._group_by(keys)

    def remove_up_to(self, size: int) -> Lists:
        """Remove the classes that have at most so many targets, and return them."""
        is_small = self.lists.sizes <= size
        small = self.lists.take(np.flatnonzero(is_small))
        self.lists = self.lists.take(np.flatnonzero(~is_small))
        return small

    def _group_by(self, keys: Array) -> None:
        order = np.argsort(keys)
        in_order = keys[order]
        boundaries = np.flatnonzero(in_order[1:] != in_order[:-1]) + 1
        sizes = np.diff(boundaries, prepend=0, append=len(keys))
        is_shared = np.repeat(sizes > 1, sizes)
        self.lists = Lists(starts_of(sizes[sizes > 1]), self.lists.items[order][is_shared])
        self.steps += work.STEPS_PER_SPLIT + work.STEPS_PER_SORTED_TARGET * len(keys)

    def gains(self, by_column: Array, candidates: Array, value_count: int, clock: Clock) -> Array:
        """Return how many pairs each candidate would separate.

        `by_column` is indexed [column, target], and its entries are less than `value_count`.
        """
        unsplit = np.empty(len(candidates), np.int64)
        steps = len(candidates) * len(self.lists.items)
        tally = np.zeros(value_count, np.int32)
        splitting_kernels.count_unsplit_pairs(steps, clock, by_column, candidates, self.lists, tally, unsplit)
        self.steps += steps
        return self.pair_count - unsplit


def greedy_resolving_set(
    by_column: Array, weights: Array, start: VertexSet, rng: np.random.Generator, clock: Clock
) -> tuple[VertexSet, int]:
    """Add columns of positive weight to `start` while they separate pairs. Return the set, and the steps taken.

    `by_column` is indexed [column, target], with entries of 8 or 16 bits. Ties are broken at random.
    """
    classes = TargetClasses(by_column.shape[1])
    chosen = start.copy()
    classes.split(*by_column[start])
    while classes.pair_count:
        clock.check()
        sample_size = 1 + _CELLS_PER_PICK // len(classes.lists.items)
        candidates = rng.permutation(np.flatnonzero((weights > 0) & ~chosen))[:sample_size]
        gains = classes.gains(by_column, candidates, 256**by_column.itemsize, clock)
        if not gains.any():
            break
        column = candidates[np.argmax(gains / weights[candidates])]
        chosen[column] = True
        classes.split(by_column[column])
    return chosen, classes.steps
