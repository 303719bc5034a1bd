"""Groups of rows of which at most one can fail. For odd k they close much of the linear bound's gap.

Fix any reference distance for each t, and let P(u) be the t whose distance to u differs from it. Whatever
separates u and v lies in P(u) or P(v). So at most one vertex (in NL, one hole) has fewer than k/2
landmarks in its P, where the pairs' rows alone let every vertex have half of each.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from kmetric_ilp.model.bits import count_bits, from_words, pack, unpack
from kmetric_ilp.model.cover import Row
from kmetric_ilp.model.pairs import TABLED_VERTICES, Separation
from kmetric_ilp.network import Network
from kmetric_ilp.problem import Model

_HUBS, _LEAST_ROWS, _LONGEST_ROW = 16, 3, 12


def lookalike_groups(network: Network, separation: Separation, k: int, model: Model) -> list[list[Row]]:
    """Take as references the majority's distances around each large hub, and among each vertex's likes."""
    n, planes = network.n, separation.planes
    if k % 2 == 0 or k > n or n > TABLED_VERTICES:
        return []
    u, v, table = separation.every_pair()
    sizes = np.zeros((n, n), np.int32)
    sizes[u, v] = sizes[v, u] = count_bits(table)
    likes = np.argsort(sizes, axis=1, kind="stable")[np.sort(sizes, axis=1)[:, :5].max(axis=1) <= 2 * _LONGEST_ROW, :5]
    groups: dict[frozenset[int], list[Row]] = {}
    for near in [*sorted(network.neighbours, key=len, reverse=True)[:_HUBS], *likes.tolist()]:
        reference = pack(2 * unpack(planes[near], n).sum(axis=0) > len(near))
        differing = np.bitwise_or.reduce(planes ^ reference, axis=1)
        close = np.flatnonzero(count_bits(differing) <= min(_LONGEST_ROW, n // 3))
        vertices = frozenset(close.tolist())
        room = sum(map(len, groups)) < 4 * n
        if room and len(close) >= _LEAST_ROWS and all(len(vertices & other) < 0.8 * len(close) for other in groups):
            exempt = [(model is Model.NL and k > 1) << u for u in close.tolist()]
            rows = zip(from_words(differing[close]), exempt)
            groups[vertices] = [Row(own & ~u, (k + 1) // 2, u) for own, u in rows]
    return list(groups.values())


def open_rows(group: list[Row], taken: int, banned: int) -> list[Row]:
    """Substitute decided vertices, and leave out the rows that they satisfy."""
    free = ~(taken | banned)
    return [
        Row(row.members & free, row.need - (row.members & taken).bit_count(), row.escapes & free)
        for row in group
        if not row.holds(taken)
    ]


def odd_triples(rows: Sequence[Row], group: Sequence[Row]) -> Iterator[tuple[int, int]]:
    """Yield pairs of the group's rows whose union needs two vertices if both hold, and one if not.

    They overlap, and a third row asks for a vertex that is in just one of them, so no vertex serves all three.
    """
    plain = set(rows)
    single = [(i, row.support) for i, row in enumerate(group) if row.need == 1]
    return ((i, j) for (i, a), (j, b) in combinations(single, 2) if a & b and Row(a ^ b, 1) in plain)
