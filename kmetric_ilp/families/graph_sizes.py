"""Estimate how large a named graph is, so that one past the limits is refused before anything is built."""

from math import comb, prod
from typing import NamedTuple

from kmetric_ilp.errors import InputError
from kmetric_ilp.families.layered_graphs import LayeredGraph

_LARGEST_EXPONENT = 999
"""A larger exponent is far past every limit too, and its power is not worked out."""
_LARGEST_SUBSET = 30
_LARGEST_GROUND_SET = 10**7
_FAR_TOO_MANY = 10**31
"""This stands for the number of subsets beyond those two bounds, which would take long to work out."""
_MEMBERS_PER_EDGE = 10
"""Writing down this many members of a subset costs about as much as an edge."""


class GraphSize(NamedTuple):
    """For a family, `vertices` is exact. All else is an estimate."""

    vertices: float
    edges: float
    degree: float = 0
    """Some vertex has at least this many neighbours. A line graph's size depends on that."""


def in_layers(graph: LayeredGraph) -> GraphSize:
    shape = graph.shape
    dropped = {shape.site(*site, graph.columns) for site in shape.dropped}
    vertices = graph.columns * len(shape.layers) + len(shape.fixed) - len(dropped)
    spokes = graph.columns * len(shape.spokes)
    return GraphSize(vertices, graph.columns * len(shape.links) + spokes, degree=spokes)


def multipartite(*parts: int) -> GraphSize:
    n = sum(parts)
    pairs_within_parts = sum(comb(part, 2) for part in parts)
    return GraphSize(n, comb(n, 2) - pairs_within_parts, degree=n - min(parts))


def lattice(*sides: int) -> GraphSize:
    axes = [side for side in sides if side > 1]
    return GraphSize(prod(sides), prod(sides) * len(axes))


def cylinder(around: int, along: int) -> GraphSize:
    if along < 1:
        raise InputError("B must be at least 1")
    return lattice(around, along)


def hamming(length: int, letters: int) -> GraphSize:
    if letters < 2:
        raise InputError("Q must be at least 2")
    words = letters ** min(length, _LARGEST_EXPONENT)
    return GraphSize(words, words * length * (letters - 1) // 2)


def folded_cube(d: int) -> GraphSize:
    cube = hamming(d - 1, 2)
    return GraphSize(cube.vertices, cube.edges + cube.vertices // 2)


def incidence(points: int, lines: int, points_on_a_line: int) -> GraphSize:
    return GraphSize(points + lines, lines * points_on_a_line)


def johnson(n: int, r: int) -> GraphSize:
    if _has_far_too_many_subsets(n, r):
        return GraphSize(_FAR_TOO_MANY, 0)
    return _on_subsets(n, r, degree=r * (n - r))


def kneser(n: int, r: int) -> GraphSize:
    if _has_far_too_many_subsets(n, r):
        return GraphSize(_FAR_TOO_MANY, 0)
    return _on_subsets(n, r, degree=comb(n - r, r))


def geometric(n: int, radius: float) -> GraphSize:
    """Two random points are joined with a probability of at most the area of a disc, and 3.2 is a little over pi."""
    return GraphSize(n, n * n / 2 * min(1, 3.2 * radius * radius))


def _has_far_too_many_subsets(n: int, r: int) -> bool:
    if not 0 < r < n:
        raise InputError("R must be from 1 to N - 1")
    return min(r, n - r) > _LARGEST_SUBSET or n > _LARGEST_GROUND_SET


def _on_subsets(n: int, r: int, degree: int) -> GraphSize:
    subsets = comb(n, r)
    return GraphSize(subsets, subsets * max(degree // 2, r // _MEMBERS_PER_EDGE), degree)
