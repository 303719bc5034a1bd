"""All distances in a ring's infinite cover, proved from a finite table.

The *cover* has the ring's layers and links, but a column for every integer. A walk in the ring lifts to a walk in the
cover, so a distance in the ring is the least distance in the cover over all columns that agree modulo the ring's size.

Far from its source, a distance in the cover grows by a constant `gain` with every `period` columns. A breadth-first
search on a finite stretch suggests these numbers, and proves nothing. The proof is Bellman's equation: a non-negative
function that is 0 at the source, and elsewhere one more than its least value at a neighbour, is the distance. For a
periodic function the equations repeat, so finitely many of them are checked.
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from experiments.proofs.layered_family import LayeredFamily, NoMethod
from kmetric_ilp.for_experiments import Clock, Site

_FIRST_REACH = 16
_LONGEST_REACH = 4096
"""Distances that settle later than this would put the proof's thresholds far beyond any solver."""


Neighbours = dict[str, list[Site]]
"""For each layer, the neighbours of its vertex in column 0."""
Tables = dict[str, dict[Site, int]]
"""For each layer, the distances from its vertex in column 0."""


@dataclass(frozen=True)
class CoverDistances:
    """The distances from the vertices of column 0, as tables that are continued periodically in both directions."""

    tables: Tables
    """Only the columns x with |x| < onset + period are read."""
    onset: int
    """From this many columns away, going one period further out adds the gain."""
    period: int
    gain: int

    def between(self, source: str, layer: str, column: int) -> int:
        """Return the distance from the source layer's vertex in column 0 to the vertex in this layer and column."""
        turns = max(0, (abs(column) - self.onset) // self.period)
        outwards = 1 if column > 0 else -1
        nearer = Site(layer, column - outwards * turns * self.period)
        return self.tables[source][nearer] + turns * self.gain


def cover_distances(family: LayeredFamily, clock: Clock) -> CoverDistances:
    """Return the proven distances. Raise `NoMethod` if the cover is not connected, or if they settle too late."""
    neighbours = family.shape.neighbours()
    _require_connected(neighbours)
    longest_step = family.shape.longest_step
    reach = max(_FIRST_REACH, 4 * longest_step)
    while reach <= _LONGEST_REACH:
        # The search goes twice as far as its tables are read, since the ends of a stretch distort distances.
        tables = {source: _search(neighbours, source, 2 * reach) for source in family.layers}
        for guess in _periodic_guesses(tables, reach, clock):
            if satisfies_bellman(guess, family):
                return guess
        reach *= 2
    raise NoMethod(f"its distances were not found to be periodic within {_LONGEST_REACH:,} columns")


def satisfies_bellman(distances: CoverDistances, family: LayeredFamily) -> bool:
    """Tell whether the continued tables are the cover's true distances.

    Beyond the columns that are checked, a vertex and all its neighbours lie at least a period past the onset. Its
    equation is then that of the vertex one period nearer, with the gain added to both sides.
    """
    neighbours = family.shape.neighbours()
    checked = distances.onset + distances.period + family.shape.longest_step
    for source, layer, column in product(family.layers, family.layers, range(-checked, checked + 1)):
        if (layer, column) == (source, 0):
            expected = 0
        else:
            expected = 1 + min(distances.between(source, other, column + step) for other, step in neighbours[layer])
        if distances.between(source, layer, column) != expected:
            return False
    return distances.gain > 0


def _require_connected(neighbours: Neighbours) -> None:
    """Walk along a spanning tree of the layers. Each other link closes a walk that moves some number of columns.

    The columns that can be reached within one layer are the multiples of the greatest common divisor of those numbers.
    """
    root = min(neighbours)
    column_reached = {root: 0}
    waiting = [root]
    divisor = 0
    while waiting:
        layer = waiting.pop()
        for other, step in neighbours[layer]:
            column = column_reached[layer] + step
            if other in column_reached:
                divisor = math.gcd(divisor, column - column_reached[other])
            else:
                column_reached[other] = column
                waiting.append(other)
    if len(column_reached) < len(neighbours):
        apart = min(neighbours.keys() - column_reached.keys())
        raise NoMethod(f"it is not connected, since no path joins the layers {root} and {apart}")
    if divisor == 0:
        raise NoMethod("it is not connected: no path leads round the ring, so its dimension grows with n")
    if divisor > 1:
        raise NoMethod(
            f"its infinite cover is not connected: a path back to its own layer moves a multiple of {divisor} columns"
        )


def _search(neighbours: Neighbours, source: str, limit: int) -> dict[Site, int]:
    """Search breadth first, within so many columns of the source."""
    start = Site(source, 0)
    distance = {start: 0}
    waiting = deque([start])
    while waiting:
        vertex = waiting.popleft()
        for layer, step in neighbours[vertex.layer]:
            other = Site(layer, vertex.column + step)
            if abs(other.column) <= limit and other not in distance:
                distance[other] = distance[vertex] + 1
                waiting.append(other)
    return distance


def _periodic_guesses(tables: Tables, reach: int, clock: Clock) -> Iterator[CoverDistances]:
    """Yield each period that the outer half of the tables shows, shortest first, with its earliest onset."""
    layers = list(tables)
    needed = [Site(layer, column) for layer in layers for column in range(-reach, reach + 1)]
    if not all(vertex in table for table in tables.values() for vertex in needed):
        return

    def gains(offset: int, period: int) -> set[int]:
        return {
            table[Site(layer, side * (offset + period))] - table[Site(layer, side * offset)]
            for table, layer, side in product(tables.values(), layers, (1, -1))
        }

    for period in range(1, reach // 4 + 1):
        clock.check()
        onset = reach - period
        gain, *other_gains = gains(onset, period)
        if other_gains:
            continue
        while onset > 0 and gains(onset - 1, period) == {gain}:
            onset -= 1
        if onset <= reach // 2:
            yield CoverDistances(tables, onset, period, gain)
