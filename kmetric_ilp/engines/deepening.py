"""The thresholds of iterative deepening, which lets a depth-first search prove bounds before it ends.

One tree answers one question: is there a solution lighter than a *threshold*? If there is none, the threshold is a
proven lower bound, and the next tree gets a higher one. So a search that is cut short leaves the best bound that its
time could buy. Each tree is many times the size of the last, so the earlier ones cost little.

Source: Korf, "Depth-first iterative-deepening: an optimal admissible tree search", Artificial Intelligence 27 (1985),
97-109.
"""

from collections.abc import Sequence

from kmetric_ilp.model.cover import Weight

_LEAST_GROWTH = 4
_MOST_GROWTH = 40
"""The *stride* is the rise from the proven bound to the next threshold. With unequal weights, it doubles if a tree has
grown by less than the first factor over the one before, and it halves if by more than the second."""
_FIRST_STRIDES = 8
"""The first stride is the gap between the bounds, divided by this."""


class Thresholds:
    """Chooses each tree's threshold from the sizes of the trees before it."""

    def __init__(self, weights: Sequence[Weight]) -> None:
        self.steps_in_tree = 0
        """The search adds its work on the current tree to this."""
        self._common_weight = weights[0] if len(set(weights)) == 1 else 0
        self._stride: Weight = 0
        self._steps_in_last_tree = 0

    def start_tree(self, lower: Weight, upper: Weight) -> Weight:
        """Return the threshold of a new tree, which is above `lower`."""
        self._stride = self._next_stride(lower, upper)
        self._steps_in_last_tree = self.steps_in_tree
        self.steps_in_tree = 0
        threshold = lower + self._stride
        # Less than half a stride is not worth a tree of its own.
        return upper if 2 * (upper - threshold) < self._stride else threshold

    def _next_stride(self, lower: Weight, upper: Weight) -> Weight:
        if self._common_weight:
            # Every set weighs a multiple of this. So the tree is for the least multiple that is not yet refuted.
            # That multiple is lower + to_next_multiple, and the threshold is the multiple after it.
            to_next_multiple = -lower % self._common_weight
            return to_next_multiple + self._common_weight
        if self._stride == 0:  # This is the first tree.
            return 1 + (upper - lower) // _FIRST_STRIDES
        if self.steps_in_tree < _LEAST_GROWTH * self._steps_in_last_tree:
            return 2 * self._stride
        if self.steps_in_tree > _MOST_GROWTH * self._steps_in_last_tree:
            return 1 + self._stride // 2
        return self._stride
