"""Graphs from geometry: the incidence graphs of finite planes and quadrangles, and the root graph of E8.

An incidence graph has a vertex for each point and each line, and joins a line to the points on it. The points come
first, and are named P(...) by their coordinates. The lines are named L(...). Coordinates are residues modulo a prime
q; prime powers would need other fields, and are refused.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations, product
from math import isqrt
from operator import mul

import networkx as nx

from kmetric_ilp.errors import InputError
from kmetric_ilp.families.vertex_names import as_tuple

Coordinates = tuple[int, ...]

_E8_RANK = 8


def is_prime(q: int) -> bool:
    return q > 1 and all(q % divisor for divisor in range(2, isqrt(q) + 1))


def biaffine_plane(q: int) -> nx.Graph:
    """The affine plane without its vertical lines. The line L(m,b) has the points with y = mx + b."""
    _require_prime(q)
    G = nx.empty_graph(_point_name(point) for point in product(range(q), repeat=2))
    for slope, intercept in product(range(q), repeat=2):
        _add_line(G, as_tuple((slope, intercept)), ((x, (slope * x + intercept) % q) for x in range(q)))
    return G


def affine_plane(q: int) -> nx.Graph:
    """The plane AG(2,q). Besides the lines of the biaffine plane, it has the vertical lines L(c), where x = c."""
    G = biaffine_plane(q)
    for x in range(q):
        _add_line(G, as_tuple((x,)), ((x, y) for y in range(q)))
    return G


def projective_plane(q: int) -> nx.Graph:
    """The plane PG(2,q): the subspaces of dimensions 1 and 2 in a vector space of dimension 3."""
    _require_prime(q)
    return _projective_incidences(q, 3, _projective_lines(q, 3))


def symplectic_quadrangle(q: int) -> nx.Graph:
    """The generalised quadrangle W(q): all points of PG(3,q), and the lines on which a symplectic form is zero.

    The form is bilinear and alternating, so it is zero on a line if it is zero on two points that span the line.
    """
    _require_prime(q)

    def form(u: Coordinates, v: Coordinates) -> int:
        return (u[0] * v[1] - u[1] * v[0] + u[2] * v[3] - u[3] * v[2]) % q

    return _projective_incidences(q, 4, ((u, v) for u, v in _projective_lines(q, 4) if form(u, v) == 0))


def e8_root_graph() -> nx.Graph:
    """The 240 roots of E8, joined if their inner product is 1. A root's name is twice its coordinates.

    A root has two coordinates of 1 or -1 and the others 0, or all of 1/2 or -1/2 with an even number negative.
    """
    doubled_roots = []
    for places in combinations(range(_E8_RANK), 2):
        for values in product((2, -2), repeat=2):
            value_at = dict(zip(places, values))
            doubled_roots.append(tuple(value_at.get(place, 0) for place in range(_E8_RANK)))
    doubled_roots += [signs for signs in product((1, -1), repeat=_E8_RANK) if signs.count(-1) % 2 == 0]
    names = {root: as_tuple(root) for root in doubled_roots}
    G = nx.empty_graph(names.values())
    # Doubling both roots multiplies their inner product by 4.
    G.add_edges_from((names[u], names[v]) for u, v in combinations(doubled_roots, 2) if sum(map(mul, u, v)) == 4)
    return G


def _require_prime(q: int) -> None:
    if not is_prime(q):
        raise InputError("Q must be a prime")


def _projective_points(q: int, dimension: int) -> list[Coordinates]:
    """Return one vector of each subspace of dimension 1: the one whose first non-zero coordinate is 1."""
    points = []
    for zeros in range(dimension):
        points += [(0,) * zeros + (1, *rest) for rest in product(range(q), repeat=dimension - zeros - 1)]
    return points


def _projective_lines(q: int, dimension: int) -> Iterator[tuple[Coordinates, Coordinates]]:
    """Yield each subspace of dimension 2 once, as its basis u, v in reduced row echelon form.

    So both vectors have a leading 1, that of u comes first, and u is 0 where v has its leading 1.
    """
    points = _projective_points(q, dimension)
    for lead in range(1, dimension):
        upper_rows = [u for u in points if u.index(1) < lead and u[lead] == 0]
        lower_rows = [v for v in points if v.index(1) == lead]
        yield from product(upper_rows, lower_rows)


def _projective_incidences(q: int, dimension: int, lines: Iterable[tuple[Coordinates, Coordinates]]) -> nx.Graph:
    """A line is named by its basis u, v. Its points are v and each u + tv, which has the leading 1 of u."""
    G = nx.empty_graph(map(_point_name, _projective_points(q, dimension)))
    for u, v in lines:
        points = [tuple((a + t * b) % q for a, b in zip(u, v)) for t in range(q)]
        _add_line(G, as_tuple((as_tuple(u), as_tuple(v))), [*points, v])
    return G


def _point_name(point: Coordinates) -> str:
    return "P" + as_tuple(point)


def _add_line(G: nx.Graph, description: str, points: Iterable[Coordinates]) -> None:
    line = "L" + description
    G.add_edges_from((_point_name(point), line) for point in points)
