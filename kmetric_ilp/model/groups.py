"""Groups of rows of which at most one can fail. For odd k they close much of the linear bound's gap.

Fix any reference distance for each t, and let P(u) be the t whose distance to u differs from it. Whatever
separates u and v lies in P(u) or P(v). So at most one vertex (in NL, one hole) has fewer than k/2
landmarks in its P, where the pairs' rows alone let every vertex have half of each.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from kmetric_ilp.model.cover import Row, Rows
from kmetric_ilp.problem import Model
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import Separation, Table

_HUBS, _LEAST_ROWS, _LONGEST_ROW = 16, 3, 12


def lookalike_groups(table: Separation, k: int, model: Model, clock: Clock) -> tuple[Rows, ...]:
    """Take as references the majority's distances around each large hub, and among each vertex's likes."""
    network = table.network
    n = network.n
    if k % 2 == 0 or k > n or n > 640 or not isinstance(table, Table) or not network.variant.plain:
        return ()
    u, v = table.every_pair
    sizes = np.zeros((n, n), np.int32)
    sizes[u, v] = sizes[v, u] = table.count(u, v, table.codes, clock)
    likes = np.argsort(sizes, axis=1, kind="stable")[np.sort(sizes, axis=1)[:, :5].max(axis=1) <= 2 * _LONGEST_ROW, :5]
    groups: dict[frozenset[int], Rows] = {}
    for near in [*sorted(network.neighbours, key=len, reverse=True)[:_HUBS], *likes.tolist()]:
        if not near:
            continue
        differing = table.codes != np.sort(table.codes[near], axis=0)[len(near) // 2]
        close = np.flatnonzero(differing.sum(axis=1) <= min(_LONGEST_ROW, n // 3)).tolist()
        vertices = frozenset(close)
        room = sum(map(len, groups)) < 4 * n
        if room and len(close) >= _LEAST_ROWS and all(len(vertices & other) < 0.8 * len(close) for other in groups):
            exempt = model is Model.NL and k > 1
            groups[vertices] = Rows.of(
                Row(
                    [t for t in np.flatnonzero(differing[x]).tolist() if t != x or not exempt],
                    (k + 1) // 2,
                    [x] * exempt,
                )
                for x in close
            )
    return tuple(groups.values())


def odd_triples(rows: list[Row], group: list[Row]) -> Iterator[tuple[int, int]]:
    """Yield pairs of the group's rows whose union needs two vertices if both hold, and one if not.

    They overlap, and a third row asks for a vertex that is in just one of them, so no vertex serves all three.
    """
    plain = {frozenset(row.members) for row in rows if row.need == 1 and not row.escapes}
    single = [(i, frozenset([*row.members, *row.escapes])) for i, row in enumerate(group) if row.need == 1]
    return ((i, j) for (i, a), (j, b) in combinations(single, 2) if not a.isdisjoint(b) and a ^ b in plain)
