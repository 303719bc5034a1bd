"""The baseline of `place`: the greedy algorithm with swaps, for k = 1 and unit weights. It shares no code with `place`.

It adds the vertex that leaves the fewest pairs unseparated, until the budget is spent. It then replaces each landmark
in turn by the best vertex for its place, until no such swap helps. Ties go to the first vertex.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import lcm

import networkx as nx
import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

from kmetric_ilp.errors import InputError

Integers = NDArray[np.int64]

_EXACT_IN_A_DOUBLE = 2**52


def greedy_with_swaps(
    G: nx.Graph, budget: int, edge_length: str | None = None, tolerance: str = "0", within: str | None = None
) -> int:
    """Return the number of pairs that its landmarks do not separate. The options are those of `place`.

    >>> greedy_with_swaps(nx.petersen_graph(), 2), greedy_with_swaps(nx.path_graph(9), 1, tolerance="2", within="1")
    (5, 7)
    """
    distance, unit = _whole_distances(G, edge_length, max(Fraction(tolerance), Fraction(within or 0)))
    counts_after_adding: Callable[[list[int]], Integers]
    if edge_length is None and Fraction(tolerance) == 0 and within is None:
        counts_after_adding = partial(_counts_by_classes, distance)
        unseparated = len(G) * (len(G) - 1) // 2
    else:
        is_wanted = distance > (-1 if within is None else Fraction(within) // unit)
        pairs = np.argwhere(np.triu(is_wanted, 1))
        counts_after_adding = partial(_counts_by_pairs, distance, pairs, Fraction(tolerance) // unit)
        unseparated = len(pairs)

    landmarks: list[int] = []
    for _ in range(budget):
        counts = counts_after_adding(landmarks)
        landmarks.append(int(counts.argmin()))
        unseparated = int(counts.min())

    has_improved = True
    while has_improved:
        has_improved = False
        for place in range(budget):
            counts = counts_after_adding(landmarks[:place] + landmarks[place + 1 :])
            if counts.min() < unseparated:
                landmarks[place] = int(counts.argmin())
                unseparated = int(counts.min())
                has_improved = True
    return unseparated


def _whole_distances(G: nx.Graph, edge_length: str | None, margin: Fraction) -> tuple[Integers, Fraction]:
    """Return all distances as multiples of a unit. An infinite one is beyond all others by more than the margin."""
    lengths = [Fraction(1 if edge_length is None else str(data[edge_length])) for _, _, data in G.edges(data=True)]
    unit = Fraction(1, lcm(*(length.denominator for length in lengths)))
    if (sum(lengths) + margin) / unit >= _EXACT_IN_A_DOUBLE:
        raise InputError("the baseline adds up lengths in floating point, and these have too many digits")
    scaled = nx.empty_graph(G)
    scaled.add_weighted_edges_from((u, v, int(length / unit)) for (u, v), length in zip(G.edges, lengths))
    found = shortest_path(nx.to_scipy_sparse_array(scaled), method="D")
    beyond_all = found[np.isfinite(found)].max() + margin // unit + 1
    return np.minimum(found, beyond_all).astype(np.int64), unit


def _counts_by_classes(distance: Integers, landmarks: list[int]) -> Integers:
    """For each vertex, count the pairs that have equal distance vectors once it is added."""
    with_vector: dict[bytes, list[int]] = {}
    for v, vector in enumerate(distance[:, landmarks]):
        with_vector.setdefault(vector.tobytes(), []).append(v)
    classes = [members for members in with_vector.values() if len(members) > 1]
    members = np.array([v for one_class in classes for v in one_class], np.int64)
    starts = np.cumsum([0, *map(len, classes)])
    return _compiled_count_equally_far(distance, members, starts)


def _counts_by_pairs(distance: Integers, pairs: Integers, slack: int, landmarks: list[int]) -> Integers:
    """For each vertex, count those of some pairs that no landmark separates once it is added."""
    return _compiled_count_unseparated(distance, pairs, slack, np.array(landmarks, np.int64))


def _count_equally_far(distance: Integers, members: Integers, starts: Integers) -> Integers:
    """For each vertex t, count the pairs within a class that are equally far from t."""
    n = len(distance)
    counts = np.zeros(n, np.int64)
    seen_at = np.zeros(n + 1, np.int64)
    for t in range(n):
        for number in range(len(starts) - 1):
            for i in range(starts[number], starts[number + 1]):
                counts[t] += seen_at[distance[t, members[i]]]
                seen_at[distance[t, members[i]]] += 1
            for i in range(starts[number], starts[number + 1]):
                seen_at[distance[t, members[i]]] = 0
    return counts


def _count_unseparated(distance: Integers, pairs: Integers, slack: int, landmarks: Integers) -> Integers:
    counts = np.zeros(len(distance), np.int64)
    for pair in range(len(pairs)):
        u = pairs[pair, 0]
        v = pairs[pair, 1]
        for landmark in landmarks:
            if abs(distance[landmark, u] - distance[landmark, v]) > slack:
                break
        else:
            for t in range(len(distance)):
                counts[t] += abs(distance[u, t] - distance[v, t]) <= slack
    return counts


_compiled_count_equally_far: Callable[..., Integers] = njit(_count_equally_far)
_compiled_count_unseparated: Callable[..., Integers] = njit(_count_unseparated)
