"""Valid inequalities and fixed vertices that follow from twins, components and cliques of conflicts, in any graph.

A landmark set has k separators for every pair in the model AP, and for every pair of non-landmarks in the model NL.
A *row*, written Row(members, need), says that at least `need` of its members are landmarks.

A *hole* is a vertex that is not a landmark. Two vertices are *twins* if they have the same neighbours, apart from
each other. The arguments from twins and components do not hold for every variant, so they give nothing
unless `Network.reductions` declares them.
"""

from collections import defaultdict

import numpy as np

from kmetric_ilp.model.cover import NO_EXEMPTION, Row, Rows
from kmetric_ilp.model.hashing import scrambled
from kmetric_ilp.problem import Model, Problem
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, VertexSet, mask_of, vertex_set
from kmetric_ilp.runtime.clock import Clock


def twin_classes(network: Network) -> list[list[int]]:
    """Return the classes of two or more vertices with equal open, or equal closed, neighbourhoods.

    No third vertex separates two twins. That needs distances that count edges, so there are no classes otherwise.
    """
    if not network.reductions.twins:
        return []

    # A neighbourhood's hash is the sum of its vertices' hashes. Only those whose hash recurs are compared.
    n = network.n
    vertex_hashes = scrambled(np.arange(1, n + 1, dtype=np.uint64))
    running_sums = np.append(np.uint64(0), np.cumsum(vertex_hashes[network.arcs.items]))
    sums_at_starts = running_sums[network.arcs.starts]
    open_hashes = sums_at_starts[1:] - sums_at_starts[:-1]
    closed_hashes = open_hashes + vertex_hashes
    _, which, counts = np.unique(np.append(open_hashes, closed_hashes), return_inverse=True, return_counts=True)
    recurs = counts[which] > 1

    classes: defaultdict[frozenset[int], list[int]] = defaultdict(list)
    for v in recurs[:n].nonzero()[0].tolist():
        classes[frozenset(network.neighbours[v])].append(v)
    for v in recurs[n:].nonzero()[0].tolist():
        classes[frozenset([v, *network.neighbours[v]])].append(v)
    return [twins for twins in classes.values() if len(twins) > 1]


def cheap_twins(problem: Problem, classes: list[list[int]]) -> VertexSet:
    """Return the undecided twins, less the heaviest of each class. Some optimal set holds them all.

    In both models a class has at most one hole. Exchanging two twins preserves all distances, so the hole may as
    well be the heaviest.
    """
    decided = problem.required | problem.forbidden
    cheap = []
    for twins in classes:
        undecided = [v for v in twins if v not in decided]
        undecided.sort(key=problem.weights.__getitem__)
        cheap += undecided[:-1]
    return vertex_set(problem.network.n, cheap)


def twin_rows(classes: list[list[int]], k: int, model: Model) -> Rows:
    """Return a row for each class of twins, which limits its holes.

    Two twins are their own only separators, so they cannot both be holes. In AP with k >= 2, neither can be.
    """
    holes = 0 if model is Model.AP and k > 1 else 1
    return Rows.of(Row(twins, len(twins) - holes) for twins in classes)


def size_rows(network: Network, k: int) -> Rows:
    """Return a row for each component of two or more vertices: it has k landmarks, or at most one hole.

    In both models two holes need k separators, and only the vertices of their own component can be those.
    If the distances were given as a matrix, all vertices count as one component.
    """
    if not network.reductions.components:
        return Rows.of([])
    components = network.components if network.matrix is None else [list(range(network.n))]
    return Rows.of(Row(component, min(k, len(component) - 1)) for component in components if len(component) > 1)


def conflicts_in(rows: Rows) -> tuple[Array, Array]:
    """Return the pairs (u[i], v[i]) of vertices that *conflict*: some row asks for just one of those two.

    Such a row needs one of two members, as in the strong dimension, or has two exemptions and too few members to
    matter, as in NL. Only the rows are read, so this holds in both models and for every variant.

    >>> conflicts_in(Rows.of([Row([0, 1], 1), Row([2], 2, [3, 4]), Row([0, 2], 1, [5]), Row([2, 5], 2, [3, 4])]))
    (array([0, 3], dtype=int32), array([1, 4], dtype=int32))
    """
    sizes = rows.members.sizes
    exemption_counts = np.count_nonzero(rows.exemptions != NO_EXEMPTION, axis=1)
    of_members = rows.members.take(np.flatnonzero((sizes == 2) & (rows.needs == 1) & (exemption_counts == 0)))
    of_exemptions = rows.exemptions[(sizes < rows.needs) & (exemption_counts == 2)]
    u, v = np.vstack([of_members.items.reshape(-1, 2), of_exemptions]).T
    return u, v


def conflict_rows(u: Array, v: Array, clock: Clock) -> Rows:
    """Return clique inequalities for the graph of conflicts, whose edges are the pairs (u[i], v[i]).

    Two vertices that conflict cannot both be holes, so a clique of conflicts has at most one hole. The pairs' own rows
    would let every vertex be half a hole in the linear relaxation. Maximal cliques are grown greedily until each
    conflict lies in one, so these rows imply those of the pairs.
    """
    # Sets of vertices are the bits of integers here.
    conflicts: defaultdict[int, int] = defaultdict(int)
    for a, b in zip(u.tolist(), v.tolist()):
        conflicts[a] |= 1 << b
        conflicts[b] |= 1 << a
    uncovered = dict(conflicts)
    rows = []
    for first in conflicts:
        while uncovered[first]:
            clock.check()
            clique = [first]
            candidates = conflicts[first]
            while candidates:
                preferred = candidates & uncovered[first]
                newcomer = (preferred or candidates).bit_length() - 1
                clique.append(newcomer)
                candidates &= conflicts[newcomer]
            outside = ~mask_of(clique)
            for member in clique:
                uncovered[member] &= outside
            rows.append(Row(clique, len(clique) - 1))
    return Rows.of(rows)
