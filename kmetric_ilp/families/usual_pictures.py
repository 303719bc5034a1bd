"""Where the usual picture of a family puts its vertices. Each function gives the places in the vertices' order."""

import math

from kmetric_ilp.families.layered_graphs import LayeredGraph

Point = tuple[float, float]

CENTRE: Point = (0.0, 0.0)
_INNER_GAP = 0.6
"""The innermost of several rings has a radius of this many gaps between rings, plus one."""
_DEPTH: Point = (0.9, 0.6)
"""The direction in which a lattice's third side runs into the page."""


def ring(n: int, radius: float = 1.0, turned: float = 0.0) -> list[Point]:
    """Go round a circle, clockwise from the top. `turned` moves the start by that many steps."""
    angles = (math.tau * (i + turned) / n for i in range(n))
    return [(radius * math.sin(angle), radius * math.cos(angle)) for angle in angles]


def rings(graph: LayeredGraph) -> list[Point]:
    """Give each layer a ring, turned so that its links to earlier layers are short.

    The first layer is outermost, unless the hub is joined to it. Then it is innermost, around the hub.
    """
    n = graph.columns
    layers = graph.shape.layers
    radii = [1 - depth / (len(layers) + _INNER_GAP) for depth in range(len(layers))]
    if layers[0] in graph.shape.hub_layers:
        radii.reverse()
    turns: dict[str, float] = {}
    places = []
    for layer, radius in zip(layers, radii):
        # Each link to an earlier layer asks for the turn that would put its two ends on one radius.
        wanted = []
        for first, second, step in graph.shape.links:
            if second == layer and first in turns:
                wanted.append(turns[first] - _nearest_to_zero(step, n))
            elif first == layer and second in turns:
                wanted.append(turns[second] - _nearest_to_zero(-step, n))
        turns[layer] = sum(wanted) / len(wanted) if wanted else 0.0
        places += ring(n, radius, turns[layer])
    if graph.hub is not None:
        places.append(CENTRE)
    return places


def strip(graph: LayeredGraph) -> list[Point]:
    """Give each layer a row, and put the hub above them. With one layer, long links would hide each other."""
    shape = graph.shape
    if len(shape.layers) == 1 and shape.longest_step > 1:
        return []
    above_the_middle = ((graph.columns - 1) / 2, 1 + graph.columns / 4)
    return [
        above_the_middle if isinstance(vertex, str) else (vertex.column, -shape.layers.index(vertex.layer))
        for vertex in shape.vertices(graph.columns)
    ]


def fan(n: int) -> list[Point]:
    """The path lies on a half circle around the hub."""
    angles = [math.pi * (i + 0.5) / (n - 1) for i in range(n - 1)]
    return [(-math.cos(angle), math.sin(angle)) for angle in angles] + [CENTRE]


def rows(count: int, length: int) -> list[Point]:
    """Go row by row, from the top left."""
    return [(x, -y) for y in range(count) for x in range(length)]


def board(n: int) -> list[Point]:
    """Go file by file, from the bottom left."""
    return [(x, y) for x in range(n) for y in range(n)]


def lattice(*sides: int) -> list[Point] | None:
    """Of three sides, the first runs into the page. More have no usual picture."""
    if len(sides) > 3:
        return None
    missing_sides = [1] * (3 - len(sides))
    deep, high, wide = (*missing_sides, *sides)
    dx, dy = _DEPTH
    return [(x + dx * z / deep, y + dy * z / deep) for z in range(deep) for x, y in rows(high, wide)]


def groups(*sizes: int) -> list[Point]:
    """Go round a circle, and leave one place empty after each group."""
    circle = ring(sum(sizes) + len(sizes))
    places = []
    start = 0
    for size in sizes:
        places += circle[start : start + size]
        start += size + 1
    return places


def _nearest_to_zero(step: int, n: int) -> int:
    """Return the step that does the same modulo n, going the shorter way round."""
    return (step + n // 2) % n - n // 2
