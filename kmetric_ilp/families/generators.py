"""Build the families that networkx has no generator for, or none with vertex names that a paper could print.

The order of vertices and edges decides which of several optimal sets is printed, so it never depends on hashing.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, product
from string import ascii_lowercase
from typing import Any

import networkx as nx

from kmetric_ilp.errors import InputError
from kmetric_ilp.families.geometries import is_prime
from kmetric_ilp.families.vertex_names import as_set, as_tuple, renamed, with_final_names

Move = tuple[int, int]
"""A step along a chessboard's files and ranks. Of two opposite moves, only the one that goes forward is listed."""

KNIGHT_MOVES = [(1, 2), (1, -2), (2, 1), (2, -1)]
BISHOP_DIRECTIONS = [(1, -1), (1, 1)]
QUEEN_DIRECTIONS = [(0, 1), (1, -1), (1, 0), (1, 1)]
_DIGITS = 10


def petersen(n: int, step: int) -> nx.Graph:
    """The outer cycle is 0 to n - 1. Outer vertex v is joined to inner vertex n + v."""
    G = nx.empty_graph(2 * n)
    for v in range(n):
        G.add_edge(v, (v + 1) % n)
        G.add_edge(v, n + v)
        G.add_edge(n + v, n + (v + step) % n)
    return G


def paley(q: int) -> nx.Graph:
    """Residues modulo q, joined if they differ by a square. That is symmetric only if -1 is a square."""
    if q % 4 != 1 or not is_prime(q):
        raise InputError("N must be a prime that leaves 1 when divided by 4")
    return nx.circulant_graph(q, {x * x % q for x in range(1, q)})


def ladder(n: int) -> nx.Graph:
    """The paths are a0, a1, ... and b0, b1, ..."""
    names = [f"{side}{i}" for side in "ab" for i in range(n)]
    return renamed(nx.ladder_graph(n), names.__getitem__, order=range(2 * n))


def multipartite(*parts: int) -> nx.Graph:
    names = [part_member(part, i, len(parts)) for part, size in enumerate(parts) for i in range(size)]
    return renamed(nx.complete_multipartite_graph(*parts), names.__getitem__)


def part_member(part: int, i: int, parts: int) -> str:
    """Name a vertex of a multipartite graph. Each part has a letter, as far as the letters go."""
    return f"{ascii_lowercase[part]}{i}" if parts <= len(ascii_lowercase) else as_tuple((part, i))


def lattice(sides: Sequence[int], periodic: bool) -> nx.Graph:
    """A grid or, if periodic, a torus. With two sides it is numbered row by row, and otherwise has coordinates."""
    if len(sides) == 2:
        return with_final_names(nx.grid_2d_graph(*sides, periodic), numbered=True)

    def later_neighbours(point: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        for axis, side in enumerate(sides):
            if periodic and point[axis] == 1:
                yield _replaced(point, axis, side)
            yield _replaced(point, axis, point[axis] + 1)

    points = product(*(range(1, side + 1) for side in sides))
    return renamed(_from_neighbours(points, later_neighbours), as_tuple)


def hamming(length: int, letters: int) -> nx.Graph:
    """Words, joined if they differ in one place. They are written in digits, as far as the digits go."""

    def later_neighbours(word: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        return (_replaced(word, i, letter) for i in range(length) for letter in range(word[i] + 1, letters))

    G = _from_neighbours(product(range(letters), repeat=length), later_neighbours)
    if letters > _DIGITS:
        return renamed(G, as_tuple)
    return renamed(G, lambda word: "".join(map(str, word)))


def folded_cube(d: int) -> nx.Graph:
    """The d-cube with opposite vertices made one. That is the (d-1)-cube with an edge between opposite vertices."""
    G = hamming(d - 1, 2)
    opposite = str.maketrans("01", "10")
    G.add_edges_from([(word, word.translate(opposite)) for word in G])
    return G


def johnson(n: int, r: int) -> nx.Graph:
    """Subsets of r members, joined if one member is exchanged."""

    def neighbours(subset: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        others = set(range(n)).difference(subset)
        return (tuple(sorted({*subset, new} - {old})) for old in subset for new in others)

    return renamed(_from_neighbours(combinations(range(n), r), neighbours), as_set)


def kneser(n: int, r: int) -> nx.Graph:
    """Subsets of r members, joined if they are disjoint."""
    return renamed(nx.kneser_graph(n, r), as_set, order=combinations(range(n), r))


def board(n: int, moves: Sequence[Move]) -> nx.Graph:
    """The squares of a board, joined by a piece's moves. They are named as in chess, as far as the letters go."""

    def reached(square: tuple[int, int]) -> Iterator[tuple[int, int]]:
        file, rank = square
        return ((file + right, rank + up) for right, up in moves)

    def name(square: tuple[int, int]) -> str:
        file, rank = square
        if n <= len(ascii_lowercase):
            return f"{ascii_lowercase[file]}{rank + 1}"
        return as_tuple((file + 1, rank + 1))

    return renamed(_from_neighbours(product(range(n), repeat=2), reached), name)


def slides(directions: Sequence[Move], reach: int) -> list[Move]:
    """Return the moves of a piece that goes up to `reach` squares in these directions."""
    return [(squares * right, squares * up) for right, up in directions for squares in range(1, reach + 1)]


def _from_neighbours(vertices: Iterable[Any], candidates: Callable[[Any], Iterable[Any]]) -> nx.Graph:
    """Join each vertex to those of its candidates that are vertices and are greater than it."""
    G = nx.Graph()
    G.add_nodes_from(vertices)
    G.add_edges_from([(u, v) for u in G for v in candidates(u) if v in G and u < v])
    return G


def _replaced(values: tuple[int, ...], position: int, value: int) -> tuple[int, ...]:
    return (*values[:position], value, *values[position + 1 :])
