"""Rows and choices that follow from twins, components and conflicts, in any graph.

Those from twins and components hold for the plain problem alone.
"""

from collections import defaultdict

import numpy as np

from kmetric_ilp.model.cover import Row, Rows
from kmetric_ilp.problem import Model, Problem
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, VertexSet, mask_of, vertex_set
from kmetric_ilp.runtime.clock import Clock


def twin_classes(network: Network) -> list[list[int]]:
    """Return the classes of vertices with equal open or closed neighbourhoods, if distances count edges.

    No third vertex separates two twins. Only vertices whose neighbourhoods have equal hashes are compared.
    """
    if not (network.variant.plain and network.counts_edges):
        return []
    marks = np.arange(1, network.n + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    marks *= marks >> np.uint64(29)
    totals = np.append(np.uint64(0), np.cumsum(marks[network.arcs.items]))[network.arcs.starts]
    around = totals[1:] - totals[:-1]
    _, kinds, counts = np.unique(np.append(around, around + marks), return_inverse=True, return_counts=True)
    classes: dict[frozenset[int], list[int]] = {}
    for place in np.flatnonzero(counts[kinds] > 1).tolist():
        closed, v = divmod(place, network.n)
        classes.setdefault(frozenset([v] * closed + network.neighbours[v]), []).append(v)
    return [twins for twins in classes.values() if len(twins) > 1]


def cheap_twins(problem: Problem, classes: list[list[int]]) -> VertexSet:
    """Return the undecided twins, less the heaviest of each class. Some optimal set holds them all.

    In both models a class has at most one hole, and exchanging two twins preserves all distances, so the
    hole may as well be the heaviest.
    """
    decided = problem.required | problem.forbidden
    free = ([v for v in twins if v not in decided] for twins in classes)
    cheap = (v for twins in free for v in sorted(twins, key=problem.weights.__getitem__)[:-1])
    return vertex_set(problem.network.n, cheap)


def twin_rows(classes: list[list[int]], k: int, model: Model) -> Rows:
    """A class of twins has at most one hole; in AP with k >= 2 it has none."""
    holes = 0 if model is Model.AP and k > 1 else 1
    return Rows.of(Row(twins, len(twins) - holes) for twins in classes)


def size_rows(network: Network, k: int) -> Rows:
    """A component has k landmarks or at most one hole, as only its own vertices separate two of them."""
    components = [list(range(network.n))] if network.matrix else network.components
    plain = network.variant.plain
    return Rows.of(Row(part, min(k, len(part) - 1)) for part in components if plain and len(part) > 1)


def conflict_rows(u: Array, v: Array, clock: Clock) -> Rows:
    """Cover the pairs that conflict by cliques, each of which has at most one hole.

    In NL, two vertices conflict when fewer than k others separate them. The pairs' own rows would let every vertex
    be half a hole.
    """
    conflicts: defaultdict[int, int] = defaultdict(int)
    for a, b in zip(u.tolist(), v.tolist()):
        conflicts[a] |= 1 << b
        conflicts[b] |= 1 << a
    uncovered, rows = dict(conflicts), []
    for a in conflicts:
        while uncovered[a]:
            clock.check()
            clique, common = [a], conflicts[a]
            while common:
                clique.append((common & uncovered[clique[0]] or common).bit_length() - 1)
                common &= conflicts[clique[-1]]
            inside = mask_of(clique)
            for b in clique:
                uncovered[b] &= ~inside
            rows.append(Row(clique, len(clique) - 1))
    return Rows.of(rows)
