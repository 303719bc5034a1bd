"""Put the vertices' names beside their markers so that no name covers another.

A real network's own coordinates crowd some vertices together. Each name takes the first free side of its marker.
All lengths are in typographic points.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from kmetric_ilp.families.usual_pictures import Point

_LETTER_WIDTH = 0.68
"""The width of a bold digit, as a share of the font's size."""
_GAP = 1.5
_SIDES = ((0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1))
"""The directions from a marker to its name, in order of preference: below, above, right, left, and the corners."""


class _Box(NamedTuple):
    """A rectangle around the point (x, y)."""

    x: float
    y: float
    half_width: float
    half_height: float

    def overlaps(self, other: "_Box") -> bool:
        across = abs(self.x - other.x) < self.half_width + other.half_width
        return across and abs(self.y - other.y) < self.half_height + other.half_height


def name_offsets(
    centres: Sequence[Point],
    landmark_names: Mapping[int, str],
    other_names: Mapping[int, str],
    radius: float,
    font_size: float,
) -> dict[int, Point]:
    """Return, for each vertex whose name finds room, the way from its marker's centre to that of its name.

    The landmarks choose first, and are always named: if no side is free, a landmark's name covers as little as it can.
    Any other name that would cover a name or a named marker is left out.

    >>> name_offsets([(0, 0), (0, -12)], {0: "a"}, {1: "b"}, radius=4, font_size=7)
    {0: (0.0, 9.0), 1: (0.0, -9.0)}
    """
    names = {**landmark_names, **other_names}
    markers = [_Box(*centres[v], radius, radius) for v in names]
    placed_names: list[_Box] = []
    offsets = {}
    for v, name in names.items():
        x, y = centres[v]
        half_width = _LETTER_WIDTH * font_size * len(name) / 2
        half_height = font_size / 2
        choices = []
        for right, up in _SIDES:
            offset = (right * (radius + _GAP + half_width), up * (radius + _GAP + half_height))
            box = _Box(x + offset[0], y + offset[1], half_width, half_height)
            covered = (sum(map(box.overlaps, placed_names)), sum(map(box.overlaps, markers)))
            choices.append((covered, offset, box))
        # Covering a name is worse than covering any number of markers.
        covered, offset, box = min(choices, key=lambda choice: choice[0])
        if v in landmark_names or not any(covered):
            offsets[v] = offset
            placed_names.append(box)
    return offsets
