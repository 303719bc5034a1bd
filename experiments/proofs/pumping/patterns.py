"""Landmark sets that can be placed in a ring of any size.

A *pattern* has *near* landmarks at fixed columns, and *opposite* landmarks at fixed offsets from half the ring's size.
A landmark's *mark* is its column, less half the size if it is opposite. The *gap* is half the size, less the distance
between the outermost marks. So it is the stretch in which there is neither a landmark nor the antipode of one.
"""

from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from kmetric_ilp.families.layered_graphs import Site


class LandmarkPattern(NamedTuple):
    """In a ring of m columns, an opposite landmark lies in the column m // 2 plus its own.

    >>> pattern = LandmarkPattern.of([Site("a", 3), Site("b", 4), Site("a", 14)], columns=20)
    >>> [tuple(vertex) for vertex in pattern.placed(100)], int(pattern.gap(100))
    ([('a', 0), ('b', 1), ('a', 51)], 49)
    """

    near: tuple[Site, ...]
    opposite: tuple[Site, ...]

    @staticmethod
    def of(landmarks: Collection[Site], columns: int) -> "LandmarkPattern":
        """Return the pattern with the largest gap that gives these landmarks, up to a rotation."""
        patterns = [_seen_from(first.column, landmarks, columns) for first in landmarks]
        return min(patterns, key=lambda pattern: (-pattern.gap(columns), len(pattern.opposite), pattern))

    @property
    def size(self) -> int:
        return len(self.near) + len(self.opposite)

    def placed(self, columns: int) -> list[Site]:
        """Return the landmarks in a ring of this size."""
        return [*self.near, *(Site(layer, columns // 2 + offset) for layer, offset in self.opposite)]

    def gap(self, columns: int) -> Fraction:
        half = Fraction(columns, 2)
        marks = [Fraction(vertex.column) for vertex in self.near]
        marks += [columns // 2 + vertex.column - half for vertex in self.opposite]
        return half - (max(marks) - min(marks))


def _seen_from(origin: int, landmarks: Collection[Site], columns: int) -> LandmarkPattern:
    """Rotate the origin to column 0. The landmarks in the half of the ring that starts there are the near ones."""
    rotated = sorted(Site(layer, (column - origin) % columns) for layer, column in landmarks)
    near = [vertex for vertex in rotated if 2 * vertex.column < columns]
    opposite = [Site(layer, column - columns // 2) for layer, column in rotated if 2 * column >= columns]
    return LandmarkPattern(tuple(near), tuple(opposite))
