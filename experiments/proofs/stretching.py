"""The distances in all large graphs of a family, proved from a few of them. This is Lemma 1 of docs/automata.md.

Two vertices cut the columns into three *gaps*: before, between and after them. A fixed vertex counts as lying just
beyond one end. To *stretch* a gap is to insert P columns into it. The lemma is that stretching a gap of at least R
columns adds c to the distance if the gap lies between the two vertices, and otherwise changes nothing. With a hub or a
maximum distance, c is 0.

P, c and R are guessed from one graph, which proves nothing. The proof is to check the lemma for all pairs of vertices,
in P consecutive graphs of at least `Stretch.induction_columns`. Bellman's equations then carry it to all larger ones.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from experiments.proofs.layered_family import NoMethod
from kmetric_ilp.for_experiments import Clock, LayeredShape, LayeredVertex, Site

_UNREACHABLE = 30_000
"""Above every distance in a table, and within its 16 bits."""
_FIRST_PROBE = 12
_MOST_PROBED_VERTICES = 600
"""The graphs that are checked have about twice as many vertices as the one from which the constants are guessed."""


@dataclass(frozen=True)
class MemberTable:
    """One graph of a family, with its vertices numbered: the fixed ones first, and then column by column."""

    column_count: int
    vertices: list[LayeredVertex]
    numbers: dict[LayeredVertex, int]
    columns: NDArray[np.int_]
    """The column of each vertex. That of a fixed vertex is -1, or `column_count` if it hangs on the right end."""
    edges: frozenset[tuple[int, int]]
    """Each has its smaller number first."""
    distances: NDArray[np.int16]
    """Cut off at the maximum distance, if there is one."""


class Members:
    """The graphs of one shape, for any number of columns. Each table is computed once."""

    def __init__(self, shape: LayeredShape, max_distance: int | None = None) -> None:
        self.shape = shape
        self.max_distance = max_distance
        self._tables: dict[int, MemberTable] = {}
        self._at_right_end = {
            vertex for vertex in shape.fixed if vertex not in shape.hubs and shape.is_at_right_end(vertex)
        }

    @property
    def has_bounded_distances(self) -> bool:
        """Whether a hub or a maximum distance keeps the distances of connected graphs from growing with n."""
        return bool(self.shape.hubs) or self.max_distance is not None

    @property
    def end_width(self) -> int:
        """An edge that is no link between nearby columns, and no spoke, has its ends in so many columns at each end."""
        return self.shape.longest_step if self.shape.wraps else self.shape.end_width

    def table(self, column_count: int) -> MemberTable:
        if column_count not in self._tables:
            self._tables[column_count] = self._computed(column_count)
        return self._tables[column_count]

    def _computed(self, column_count: int) -> MemberTable:
        G = self.shape.graph(column_count)
        sites = (Site(layer, column) for column in range(column_count) for layer in self.shape.layers)
        vertices: list[LayeredVertex] = [*self.shape.fixed, *(site for site in sites if site in G)]
        numbers = {vertex: number for number, vertex in enumerate(vertices)}
        edges = frozenset((min(numbers[u], numbers[v]), max(numbers[u], numbers[v])) for u, v in G.edges)
        neighbours = [[numbers[other] for other in G[vertex]] for vertex in vertices]
        farthest = _UNREACHABLE if self.max_distance is None else min(self.max_distance, _UNREACHABLE)
        columns = np.array([self._column(vertex, column_count) for vertex in vertices])
        return MemberTable(column_count, vertices, numbers, columns, edges, _distances(neighbours, farthest))

    def _column(self, vertex: LayeredVertex, column_count: int) -> int:
        if isinstance(vertex, Site):
            return vertex.column
        return column_count if vertex in self._at_right_end else -1


def _distances(neighbours: list[list[int]], farthest: int) -> NDArray[np.int16]:
    """Search breadth first from all vertices at once. SciPy would take longer to load than most proofs take.

    The *frontier* has the places in the table that were filled last: source * count + vertex.
    """
    count = len(neighbours)
    degrees = np.array([len(of_vertex) for of_vertex in neighbours])
    all_neighbours = np.array([other for of_vertex in neighbours for other in of_vertex], np.intp)
    list_ends = np.cumsum(degrees)
    table = np.full(count * count, farthest, np.int16)
    frontier = np.arange(count) * (count + 1)
    for distance in range(farthest):
        if len(frontier) == 0:
            break
        table[frontier] = distance
        vertices = frontier % count
        ways_on = degrees[vertices]
        # This joins the ranges of `all_neighbours` that belong to the frontier's vertices.
        listed = np.repeat(list_ends[vertices] - np.cumsum(ways_on), ways_on) + np.arange(ways_on.sum())
        reached = np.repeat(frontier - vertices, ways_on) + all_neighbours[listed]
        new = np.sort(reached[table[reached] == farthest])
        frontier = new[np.diff(new, prepend=-1) > 0]
    return table.reshape(count, count)


class Stretch(NamedTuple):
    """The constants P, c and R of the lemma, and the number of columns from which it holds."""

    period: int
    gain: int
    radius: int
    least_columns: int = 0

    def induction_columns(self, end_width: int) -> int:
        """Return a size from which the lemma for m columns implies that for m + P."""
        return 2 * end_width + 6 * self.radius + 2 * self.period + 3


def find_stretch(members: Members, clock: Clock) -> Stretch | None:
    """Return constants for which the lemma is proved, or None if the search reaches its limit without any.

    Raises:
        NoMethod: If the graphs are not connected, or if their distances grow and their ends are joined.
    """
    shape = members.shape
    if not members.has_bounded_distances and (shape.wraps or shape.joins_ends):
        raise NoMethod("its ends are joined, so a shortest path may go either way round")
    probe = max(_FIRST_PROBE, shape.least_columns, 3 * shape.longest_step)
    while probe * len(shape.layers) <= _MOST_PROBED_VERTICES:
        for period in [1] if members.has_bounded_distances else range(1, probe // 4 + 1):
            clock.check()
            guess = _guess(members, probe, period)
            if guess is not None and is_proved(members, guess):
                return guess._replace(least_columns=_least_columns(members, guess, clock))
        probe *= 2
    return None


def is_proved(members: Members, stretch: Stretch) -> bool:
    """Check the suppositions of the induction. Raise `NoMethod` if the graphs are not connected."""
    if stretch.radius < max(members.end_width, members.shape.longest_step, 1):
        return False
    first = stretch.induction_columns(members.end_width)
    sizes = range(first, first + stretch.period)
    for column_count in sizes:
        _require_connected(members, column_count)
    return all(least_radius(members, column_count, stretch) <= stretch.radius for column_count in sizes)


def least_radius(members: Members, column_count: int, stretch: Stretch) -> int:
    """Return the least R for which the lemma holds in one graph, with the stretch's period and gain."""
    short = members.table(column_count)
    long = members.table(column_count + stretch.period)
    # A vertex has no counterpart only if it is within an end. Any will do there, since R is at least the end's width.
    kept = [long.numbers.get(vertex, 0) for vertex in short.vertices]
    moved = [long.numbers.get(v.moved(stretch.period) if isinstance(v, Site) else v, 0) for v in short.vertices]
    left = short.columns[:, None]
    right = short.columns[None, :]
    fails_before = long.distances[np.ix_(moved, moved)] != short.distances
    fails_between = long.distances[np.ix_(kept, moved)] != short.distances + stretch.gain
    fails_after = long.distances[np.ix_(kept, kept)] != short.distances
    longest_failing_gap = max(
        np.minimum(left, right).max(where=fails_before, initial=0),
        (right - left - 1).max(where=fails_between, initial=0),
        (column_count - 1 - np.maximum(left, right)).max(where=fails_after, initial=0),
    )
    return max(int(longest_failing_gap) + 1, members.end_width, members.shape.longest_step)


def _guess(members: Members, probe: int, period: int) -> Stretch | None:
    """Read the constants from graphs of about `probe` columns, unless the radius is too large to be seen there."""
    _require_connected(members, probe)
    gain = 0
    if not members.has_bounded_distances:
        layer = members.shape.layers[0]
        table = members.table(probe + period)
        source, near, far = (table.numbers[Site(layer, column)] for column in _three_columns(members, probe, period))
        gain = int(table.distances[source, far] - table.distances[source, near])
        if gain <= 0:
            return None
    stretch = Stretch(period, gain, radius=0)
    for column_count in range(probe, probe + period):
        stretch = stretch._replace(radius=max(stretch.radius, least_radius(members, column_count, stretch)))
        if 2 * stretch.radius > probe:
            return None
    return stretch


def _three_columns(members: Members, probe: int, period: int) -> tuple[int, int, int]:
    """Return a column near the left end, and two that are a period apart near the right end."""
    margin = max(members.end_width, probe // 4)
    return margin, probe - 1 - margin, probe - 1 - margin + period


def _require_connected(members: Members, column_count: int) -> None:
    if members.max_distance is None and members.table(column_count).distances.max() == _UNREACHABLE:
        raise NoMethod(f"its graph with {column_count} columns is not connected")


def _least_columns(members: Members, stretch: Stretch, clock: Clock) -> int:
    """Check the lemma in ever smaller graphs, as far down as it holds and has a gap to stretch on either side."""
    least = stretch.induction_columns(members.end_width)
    smallest = max(members.shape.least_columns, 2 * stretch.radius + stretch.period)
    while least > smallest and least_radius(members, least - 1, stretch) <= stretch.radius:
        clock.check()
        least -= 1
    return least
