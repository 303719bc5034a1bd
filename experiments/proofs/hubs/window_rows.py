"""Turn "L is a landmark set" into finitely many covering rows, which L must meet wherever they are moved to.

The graph has a hub, and a vertex for each layer and column. A *target* is a vertex or an edge to be told apart, and its
*depth* is its distance from the hub. Vertex t sees a target at the *level* d(t, target) - depth(t), so t separates two
targets if it sees them at different levels. For most t the level is the target's depth. The few that see it at a lower
level are *near* it, and the columns that they span are its *window*. There are three kinds of pairs of targets.

Different depths. All but a bounded number of vertices separate the two. So a large set serves them without any row.

The same depth, and a vertex is near both. There are finitely many such pairs, up to moving. Each has its own row.

The same depth, and no vertex is near both. The separators are the vertices near one or the other. So the two numbers
of near landmarks must add up to k. That holds for all such pairs if, for some *quota* c <= k/2, the targets of one
column have c near landmarks and all others have k - c. That column gets a *mark*, and its own pairs get rows.
The rows do not limit the marks: `row_automaton` rejects a second mark of one depth. Each choice of a quota for every
depth gives one system of rows, and a landmark set meets at least one system.

A row speaks of *tracks*. Each has one bit in every column: a layer's bit says whether its vertex is a landmark, and a
depth's bit is its mark. In a family that does not wrap round, the track `GAP` marks the columns beyond the two ends.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from experiments.definition import exempts_landmarks
from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import check_time
from experiments.proofs.hubs.near_distances import THE_HUB, HubDistances, HubTarget, Site
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp.for_experiments import parse_variant

GAP = "gap"

_LARGEST_TABLE = 500
"""The most near vertices, summed over one target of each kind. Beyond it, `NotRegular` gives up for size alone."""


class WindowRow(NamedTuple):
    """It is met if `demand` of its separators have the bit 1, or one of its exemptions has.

    Here a `Site` may name any track in place of a layer.
    """

    separators: frozenset[Site]
    exemptions: frozenset[Site]
    demand: int


class HubRows:
    """The rows of one family and question."""

    def __init__(self, family: LayeredFamily, question: DimensionQuestion) -> None:
        self._family = family
        self._question = question
        self.distances = HubDistances(family)
        variant = parse_variant(question.variant)
        targets = []
        if variant.vertices:
            targets += self.distances.vertices()
        if variant.edges:
            targets += self.distances.edges()
        self.targets = [self._in_column_0(target) for target in targets]
        if sum(len(target.near) for target in targets) > _LARGEST_TABLE:
            raise NotRegular("its table of distances is too large for an automaton")
        self.width = max(target.width for target in self.targets)

    @property
    def least_columns(self) -> int:
        """From so many columns on, two windows of near vertices cannot meet both ways round the ring."""
        return 2 * self.width - 1

    def enough_landmarks(self) -> int:
        """Return a size from which every set serves all pairs of different depths."""
        most_failures = 0
        for one, other in self._pairs():
            if one.depth != other.depth:
                failures = sum(1 for site in one.near | other.near if one.level(site) == other.level(site))
                most_failures = max(most_failures, failures)
        return self._question.k + most_failures

    def systems(self) -> Iterator[list[WindowRow]]:
        """Yield one system of rows for each choice of quotas."""
        pair_rows = [self._pair_row(one, other) for one, other in self._pairs() if one.depth == other.depth]
        depths = sorted({target.depth for target in self.targets})
        for choice in product(*map(self._rows_by_quota, depths)):
            yield [*pair_rows, *(row for rows in choice for row in rows)]

    def _in_column_0(self, target: HubTarget) -> HubTarget:
        """Say which column a target belongs to. Any rule is valid that keeps that column within the graph.

        On a ring it is the last one with a near vertex. A row's mark then lies in its last column, so the automaton
        reads the mark just when it decides the row, and need not carry it in its state.
        """
        sites = target.near if self._family.wraps else target.ends
        return target.moved(-max((site.column for site in sites), default=0))

    def _pairs(self) -> Iterator[tuple[HubTarget, HubTarget]]:
        """Yield, up to moving, the pairs that lie in one column or have a common near vertex.

        For two targets of different depths, also yield one pair with no common near vertex, which stands for all such.
        """
        for one, other in combinations_with_replacement(self.targets, 2):
            shifts = {p.column - q.column for p, q in product(one.near, other.near) if p.layer == q.layer}
            shifts.add(0)
            if one.depth != other.depth:
                shifts.add(max(shifts) + 1)
            for shift in sorted(shifts):
                check_time()
                if one is not other or shift > 0:
                    yield one, other.moved(shift)

    def _pair_row(self, one: HubTarget, other: HubTarget) -> WindowRow:
        separators = frozenset(site for site in one.near | other.near if one.level(site) != other.level(site))
        return WindowRow(separators, self._exemptions(one.ends + other.ends), self._question.k)

    def _rows_by_quota(self, depth: int) -> list[list[WindowRow]]:
        """Return, for each quota, the rows that count the landmarks near the targets of one depth."""
        k = self._question.k
        targets = [target for target in self.targets if target.depth == depth]
        if THE_HUB in targets:
            # No vertex is near the hub, so its own pair rows ask for k landmarks near every target of its depth.
            return [[]]
        mark = Site(f"mark {depth}", 0)
        largest_quota = min(k // 2, max(len(target.near) for target in targets))
        choices = []
        for quota in range(largest_quota + 1):
            rows = []
            for target in targets:
                near = frozenset(target.near)
                exemptions = self._exemptions(target.ends)
                if quota > 0:
                    rows.append(WindowRow(near, exemptions, quota))
                if k - quota > quota:
                    rows.append(WindowRow(near, exemptions | {mark}, k - quota))
            choices.append(rows)
        return choices

    def _exemptions(self, ends: Iterable[Site]) -> frozenset[Site]:
        """A row does not apply if one of its targets is a landmark in NL, or lies beyond an end of the graph."""
        exemptions = set()
        for end in ends:
            if exempts_landmarks(self._question.model):
                exemptions.add(end)
            if not self._family.wraps:
                exemptions.add(Site(GAP, end.column))
        return frozenset(exemptions)
