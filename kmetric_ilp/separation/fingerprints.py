"""Distance fingerprints: a few bytes for each vertex, which prove for most pairs that k landmarks separate them.

The landmarks are dealt into disjoint groups. A vertex has one byte for each group, hashed from its distances to that
group's members. If two vertices differ in a group's byte, some member of the group separates them. So two vertices
that differ in k bytes have k separators. The other pairs are *candidates*, and need an exact search. A weak hash
leaves more candidates, but never hides a pair that has too few separators.

A distance is *mixed* into a byte by exclusive or with a code that depends on the distance alone. The bytes come from
*passes* over the graph, each of which searches from a *batch* of 64 groups at once. There are two ways:

- `RoughFingerprints` start from each vertex's distance to the nearest member of each group, which takes one pass.
  Further passes are made only as they pay.
- `IncrementalFingerprints` hash the distance to every single landmark. That takes a pass for every 64 landmarks, but
  can be brought up to date for the next set.

Under a tolerance no hash will do, so `group_distances` keeps each vertex's whole distance to each group.
"""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array, Lists, VertexSet
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.collisions import count_collisions, differences
from kmetric_ilp.separation.distance_kernels import NO_LIMIT
from kmetric_ilp.separation.multi_source import MultiSourceGraph
from kmetric_ilp.separation.multi_source_kernels import GROUPS

_GROUPS_PER_SEPARATOR = 16
"""To find candidates, each vertex's bytes are dealt into k parts. Two vertices that differ in fewer than k bytes agree
on a whole part. A part needs about this many bytes to tell most vertices apart."""
_MOST_BATCHES = 8
_THINNING = 4
"""Each refinement searches from this many times fewer members of each group than the one before."""
_FACTOR_STEP = 74
"""Refinement i multiplies distances by 1 + 74 i. An odd factor keeps them apart modulo 256, and a different one each
time keeps equal distances in two refinements from cancelling. Twice any odd number would do for 74: it leads through
all 128 odd factors before one recurs."""
_NO_GROUP = -1


def _batch_count(most_landmarks: int, k: int) -> int:
    """Return how many batches to use for sets of up to so many landmarks. Each batch needs passes of its own."""
    group_count = min(most_landmarks, _GROUPS_PER_SEPARATOR * k)
    return min(_MOST_BATCHES, ceil(group_count / GROUPS))


class DistanceFingerprints:
    """Fingerprints that are final."""

    def __init__(self, cells: Array, k: int, clock: Clock, slack: int = 0) -> None:
        self.cells = cells
        """The bytes or, with a slack, the distances. They are indexed [vertex, group]."""
        self._slack = slack
        self._k = k
        self._clock = clock

    def candidates_among(self, pairs: Array) -> Array:
        """Return the rows (u, v) of `pairs` whose fingerprints differ in fewer than k bytes."""
        candidates: Array = pairs[differences(self.cells, pairs[:, 0], pairs[:, 1], self._clock, self._slack) < self._k]
        return candidates

    def refine_if_due(self, wasted_steps: int) -> bool:
        """Take note of steps spent on candidates that had k separators. Tell whether the bytes have changed."""
        return False


def group_distances(graph: MultiSourceGraph, chosen: VertexSet, k: int, clock: Clock) -> DistanceFingerprints:
    """Return fingerprints for a graph with a slack.

    If u is nearer to a group than v is by more than the slack, then so it is to its nearest member of that group.
    """
    landmarks = np.random.default_rng(0).permutation(np.flatnonzero(chosen)).tolist()
    group_count = min(len(landmarks), GROUPS * _batch_count(len(landmarks), k))
    groups = Lists.of([landmarks[first::group_count] for first in range(group_count)])
    return DistanceFingerprints(graph.distances_to_groups(groups, clock), k, clock, graph.slack)


class _GroupBatch(NamedTuple):
    """Up to 64 groups. Landmark i is member number i // 64 of group i % 64."""

    landmarks: Array
    cells: Array


class RoughFingerprints(DistanceFingerprints):
    """Fingerprints that are refined step by step.

    The first refinement searches from all members of a group together, and so sees only the nearest. Later ones
    search from fewer members, and mix in what the nearest hid.
    """

    def __init__(self, graph: MultiSourceGraph, chosen: VertexSet, k: int, clock: Clock) -> None:
        super().__init__(np.zeros((graph.n, 0), np.uint8), k, clock)
        self._graph = graph
        landmarks = np.random.default_rng(0).permutation(np.flatnonzero(chosen))
        batch_count = _batch_count(len(landmarks), k)
        self._batches = [_GroupBatch(landmarks[i::batch_count], graph.new_cells()) for i in range(batch_count)]
        group_size = ceil(len(landmarks) / (GROUPS * max(1, batch_count)))
        self._sources_to_come = _sources_of_refinements(group_size)
        self._factor = 1
        self._wasted_steps = 0
        self._refine()

    @property
    def _refinement_steps(self) -> int:
        return len(self._batches) * self._graph.pass_steps

    def refine_for(self, targets: Array) -> None:
        """Refine for as long as each refinement saves more comparisons among these vertices than it costs."""
        comparisons_before = NO_LIMIT
        while True:
            comparisons = count_collisions(self.cells[targets], self._k, self._clock)
            likely_saving = min(comparisons, comparisons_before - comparisons)
            cost = self._refinement_steps / work.STEPS_PER_COMPARED_FINGERPRINT + len(targets)
            if likely_saving < cost or not self._refine():
                return
            comparisons_before = comparisons

    def refine_if_due(self, wasted_steps: int) -> bool:
        """Refine once the wasted steps would have paid for it. Tell whether the bytes have changed."""
        self._wasted_steps += wasted_steps
        if self._wasted_steps < self._refinement_steps:
            return False
        self._wasted_steps = 0
        return self._refine()

    def _refine(self) -> bool:
        """Make the next refinement, and tell whether there was one left."""
        sources = next(self._sources_to_come, None)
        if sources is None:
            return False
        for batch in self._batches:
            self._graph.mix_distances(batch.landmarks[sources], batch.cells, self._clock, self._factor)
        self._factor = (self._factor + _FACTOR_STEP) % 256
        cells = [batch.cells for batch in self._batches]
        self.cells = cells[0] if len(cells) == 1 else np.concatenate(cells, axis=1)
        return True


def _sources_of_refinements(group_size: int) -> Iterator[slice]:
    """Yield the slice of a batch's landmarks that each refinement searches from.

    First come all members of each group, then the last quarter, the last sixteenth and so on, and then each member
    alone. Every slice starts at a multiple of 64, so each landmark stays in its group.
    """
    members = group_size
    while members > 1:
        yield slice((group_size - members) * GROUPS, None)
        members //= _THINNING
    for member in range(group_size):
        yield slice(member * GROUPS, (member + 1) * GROUPS)


class _UpdatePlan(NamedTuple):
    afresh: bool
    """Whether to start from no landmarks, and not from the last set."""
    landmarks: int
    """About how many landmarks must be mixed in or out."""


class IncrementalFingerprints:
    """Fingerprints that are kept from one set of landmarks to the next.

    A group's byte is the exclusive or of a code for the distance to each of its members. So one search from a
    landmark puts it in, and the same search takes it out again.

    In a graph with vertices of very high degree, most vertices are equally near to some member of each group. Rough
    fingerprints see only the nearest member, so they leave very many candidates there.
    Successive sets of one solve differ in few vertices, so these fingerprints need only a pass or two for each.
    """

    def __init__(self, graph: MultiSourceGraph) -> None:
        self._graph = graph
        self._cells_by_batch: list[Array] = []
        self._group_of = np.full(graph.n, _NO_GROUP)
        """The group of each landmark that is mixed in. Group g is in batch g // 64."""

    def update_steps(self, chosen: VertexSet, k: int) -> int:
        """Estimate what `updated` would cost."""
        passes = 1 + self._plan(chosen, k).landmarks // GROUPS
        return passes * self._graph.pass_steps

    def updated(self, chosen: VertexSet, k: int, clock: Clock) -> DistanceFingerprints:
        """Return the fingerprints for a set of landmarks, and remember them."""
        cells_by_batch = self._cells_by_batch
        group_of = self._group_of
        if self._plan(chosen, k).afresh:
            cells_by_batch = [self._graph.new_cells() for _ in range(_batch_count(self._graph.n, k))]
            group_of[:] = _NO_GROUP
        # If the clock cuts the update short, the next one finds no cells, and starts afresh.
        self._cells_by_batch = []

        is_mixed_in = group_of != _NO_GROUP
        changed = np.random.default_rng(0).permutation(np.flatnonzero(chosen != is_mixed_in))
        joining = changed[chosen[changed]]
        group_sizes = np.bincount(group_of[chosen & is_mixed_in], minlength=GROUPS * len(cells_by_batch))
        smallest_first = np.argsort(group_sizes, kind="stable")
        group_of[joining] = np.resize(smallest_first, len(joining))
        self._toggle(changed, cells_by_batch, clock)
        group_of[~chosen] = _NO_GROUP

        self._cells_by_batch = cells_by_batch
        return DistanceFingerprints(np.concatenate(cells_by_batch, axis=1), k, clock)

    def _toggle(self, landmarks: Array, cells_by_batch: list[Array], clock: Clock) -> None:
        """Mix each of some landmarks in or out. A pass takes one from each group, since it sees only the nearest."""
        while len(landmarks):
            _, first_of_group = np.unique(self._group_of[landmarks], return_index=True)
            one_per_group = landmarks[first_of_group]
            landmarks = np.delete(landmarks, first_of_group)
            for batch, cells in enumerate(cells_by_batch):
                sources = one_per_group[self._group_of[one_per_group] // GROUPS == batch]
                if len(sources):
                    self._graph.mix_distances(sources, cells, clock, groups=self._group_of[sources])

    def _plan(self, chosen: VertexSet, k: int) -> _UpdatePlan:
        landmark_count = int(np.count_nonzero(chosen))
        changes = int(np.count_nonzero(chosen != (self._group_of != _NO_GROUP)))
        # The landmarks that leave are not spread evenly over the groups, so changes take about twice the passes.
        change_cost = 2 * changes
        has_right_shape = len(self._cells_by_batch) == _batch_count(self._graph.n, k)
        if has_right_shape and change_cost < landmark_count:
            return _UpdatePlan(afresh=False, landmarks=change_cost)
        return _UpdatePlan(afresh=True, landmarks=landmark_count)
