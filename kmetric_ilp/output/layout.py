"""Choose where a picture puts the vertices. The first of these that applies is taken:

1. the coordinates that the vertices have as attributes;
2. the usual picture of a named graph's family;
3. the usual picture of a path, complete graph, complete bipartite graph or wheel, under any labelling;
4. a force-directed layout of each component, by igraph, with the components packed side by side.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from kmetric_ilp.families import usual_layout
from kmetric_ilp.families.usual_pictures import CENTRE, Point, ring
from kmetric_ilp.problem.network import Network
from kmetric_ilp.questions.paper_families import PaperFamily, recognise
from kmetric_ilp.runtime.arrays import Array

_COORDINATE_KEYS = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("long", "lat"), ("lng", "lat"))
_LARGEST_COORDINATE = 1e100
_NUDGE = 1 / 50
"""A vertex without coordinates moves this share of the way to the middle, so that it does not hide its neighbour."""
_PATH_ROW = 20
"""A longer path winds from row to row."""
_KAMADA_KAWAI_VERTICES = 1500
"""Kamada and Kawai's springs give the better picture, but take time and memory for every pair."""
_SPACING = 1.5
"""The room for a vertex in a force-directed layout, and the gap between components."""
_FLATTEST = 0.12
"""The least ratio of a panel's sides."""
_LARGEST_SQUARE_INCHES = 12.0
_LONGEST_SIDE_INCHES = 14.0


class Layout(NamedTuple):
    """A place for each vertex, in the network's order, and the width and height of a panel that suits them."""

    points: list[Point]
    inches: Point


def layout(G: nx.Graph, network: Network) -> Layout:
    """Lay out a graph. `network` is the same graph with its vertices numbered."""
    side = min(_LARGEST_SQUARE_INCHES, 3.2 + math.sqrt(network.n) / 3.5 + network.n / 40)
    points = _own_coordinates(G, network) or usual_layout(G)
    if not points:
        family = recognise(network)
        usual = None if family is None else _of_paper_family(family, side)
        if usual is not None:
            return usual
        points = _packed_components(network)
    return Layout(points, _fitting_panel(points, side))


def _fitting_panel(points: list[Point], side: float) -> Point:
    """Return a panel of the points' proportions, with about the area of a square of that side."""
    width, height = np.ptp(points, axis=0) + 1e-9
    ratio = min(max(height / width, _FLATTEST), 1 / _FLATTEST)
    elongation = max(ratio, 1 / ratio)
    longer = min(_LONGEST_SIDE_INCHES, side * elongation**0.4)
    if ratio < 1:
        return longer, longer * ratio
    return longer * (1 / ratio), longer


def _own_coordinates(G: nx.Graph, network: Network) -> list[Point] | None:
    """Use the vertices' coordinates if most have distinct ones. The others go between their neighbours."""
    given = (_coordinates(G.nodes[label]) for label in network.labels)
    placed = {v: point for v, point in enumerate(given) if point is not None}
    if 2 * len(set(placed.values())) <= network.n:
        return None
    middle = np.mean(list(placed.values()), axis=0)
    # A breadth-first search from all placed vertices. The queue grows while it is read.
    queue = list(placed)
    for u in queue:
        for v in network.neighbours[u]:
            if v not in placed:
                between = np.mean([placed[w] for w in network.neighbours[v] if w in placed], axis=0)
                placed[v] = tuple(between + (middle - between) * _NUDGE)
                queue.append(v)
    return [placed.get(v, tuple(middle)) for v in range(network.n)]


def _coordinates(attributes: Mapping[Any, Any]) -> Point | None:
    """Return a vertex's own place, or None if it has no usable one."""
    given = {str(key).lower(): value for key, value in attributes.items()}
    pairs = [(given[x], given[y]) for x, y in _COORDINATE_KEYS if x in given and y in given]
    values = pairs[0] if pairs else given.get("pos", ())
    if isinstance(values, str):
        # Graphviz writes "3,4", or "3,4!" for a pinned vertex.
        values = values.rstrip("!").split(",")
    try:
        x, y, *_ = map(float, values)
    except (TypeError, ValueError):
        return None
    # NaN and infinity fail this test too.
    return (x, y) if abs(x) + abs(y) < _LARGEST_COORDINATE else None


def _of_paper_family(family: PaperFamily, side: float) -> Layout | None:
    """Return a family's usual picture, or None if it has none here."""
    n = len(family.order)
    if family.name == "path":
        picture = _winding_path(n)
    elif family.name == "bipartite":
        picture = _two_rows(*family.size)
    elif family.name == "wheel":
        picture = Layout([*ring(n - 1), CENTRE], (side, side))
    elif family.name == "complete":
        picture = Layout(ring(n), (side, side))
    else:
        return None
    # The picture goes by position in the family, and `order` has the vertex at each position.
    place_of = dict(zip(family.order, picture.points))
    return Layout([place_of[v] for v in range(n)], picture.inches)


def _winding_path(n: int) -> Layout:
    row_length = max(_PATH_ROW, math.isqrt(n))
    points: list[Point] = []
    for i in range(n):
        row, step = divmod(i, row_length)
        goes_right = row % 2 == 0
        points.append((step if goes_right else row_length - 1 - step, -row))
    width = 0.55 * min(n, row_length) + 0.5
    height = 0.3 + 0.6 * math.ceil(n / row_length)
    return Layout(points, (min(_LARGEST_SQUARE_INCHES, width), min(_LARGEST_SQUARE_INCHES, height)))


def _two_rows(upper: int, lower: int) -> Layout:
    points = [(i - upper / 2, 1.0) for i in range(upper)] + [(i - lower / 2, 0.0) for i in range(lower)]
    return Layout(points, (min(_LONGEST_SIDE_INCHES, 1 + 0.6 * max(upper, lower)), 2.2))


def _packed_components(network: Network) -> list[Point]:
    """Lay each component out by itself, and pack their boxes on shelves, the largest component first."""
    components = sorted(network.components, key=len, reverse=True)
    drawings = [_by_forces(network, component) for component in components]
    boxes = [np.ptp(drawing, axis=0) + _SPACING for drawing in drawings]
    first_width, _ = boxes[0]
    shelf_width = max(first_width, math.sqrt(sum(width * height for width, height in boxes)))
    points = np.zeros((network.n, 2))
    left = 0.0
    shelf_top = 0.0
    shelf_bottom = 0.0
    for component, drawing, (width, height) in zip(components, drawings, boxes):
        if left + width > shelf_width:
            left = 0.0
            shelf_top = shelf_bottom
        points[component] = drawing - drawing.min(axis=0) + (left, shelf_top - height)
        left += width
        shelf_bottom = min(shelf_bottom, shelf_top - height)
    return [(x, y) for x, y in points.tolist()]


def _by_forces(network: Network, component: list[int]) -> Array:
    """Return places that lie wider than high, in an area that grows with the number of vertices."""
    import igraph

    if len(component) == 1:
        return np.zeros((1, 2))
    number = {v: i for i, v in enumerate(component)}
    graph = igraph.Graph([(number[u], number[v]) for u in component for v in network.neighbours[u] if u < v])
    if len(component) <= _KAMADA_KAWAI_VERTICES:
        places = np.array(graph.layout_kamada_kawai().coords)
    else:
        places = np.array(graph.layout_fruchterman_reingold().coords)
    # Turn the drawing onto its principal axes. NumPy gives the longer axis last.
    places -= places.mean(axis=0)
    _, axes = np.linalg.eigh(places.T @ places)
    places = places @ np.fliplr(axes)
    wanted_width = _SPACING * math.sqrt(len(component) - 1)
    return np.asarray(places * (wanted_width / np.ptp(places[:, 0])))
