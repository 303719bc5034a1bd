"""Rows and choices that follow from twins, conflicts and components, in any graph."""

from collections.abc import Iterator

from kmetric_ilp.clock import Clock
from kmetric_ilp.model.bits import mask_of
from kmetric_ilp.model.cover import Row
from kmetric_ilp.model.pairs import Separation
from kmetric_ilp.network import Network
from kmetric_ilp.problem import Model, Problem


def twin_classes(network: Network) -> list[list[int]]:
    """Return the classes of vertices with equal open or closed neighbourhoods, if distances count edges.

    No third vertex separates two twins.
    """
    classes: dict[frozenset[int], list[int]] = {}
    for v, near in enumerate(network.neighbours if network.counts_edges else []):
        classes.setdefault(frozenset(near), []).append(v)
        classes.setdefault(frozenset([v, *near]), []).append(v)
    return [twins for twins in classes.values() if len(twins) > 1]


def cheap_twins(problem: Problem, classes: list[list[int]]) -> int:
    """Return the undecided twins, less the heaviest of each class. Some optimal set holds them all.

    In both models a class has at most one hole, and exchanging two twins preserves all distances, so the
    hole may as well be the heaviest.
    """
    decided = problem.required | problem.forbidden
    free = ([v for v in twins if v not in decided] for twins in classes)
    return mask_of(v for twins in free for v in sorted(twins, key=problem.weights.__getitem__)[:-1])


def twin_rows(classes: list[list[int]], k: int, model: Model) -> Iterator[Row]:
    """A class of twins has at most one hole; in AP with k >= 2 it has none."""
    holes = 0 if model is Model.AP and k > 1 else 1
    return (Row(mask_of(twins), len(twins) - holes) for twins in classes)


def conflict_rows(separation: Separation, classes: list[list[int]], among: int, k: int, clock: Clock) -> Iterator[Row]:
    """Two vertices conflict when fewer than k others separate them; a clique of these has at most one hole.

    That holds in NL, and so in AP. `among` has one vertex of each class of twins, and the rest of the
    class has the same conflicts.
    """
    twins = {v: mask for group in classes for mask in [mask_of(group)] for v in group}
    conflicts: dict[int, int] = {}
    pairs = separation.short(separation.everyone, k + 2, among, 300_000, clock)
    for u, v in zip(pairs.u.tolist(), pairs.v.tolist()):
        conflicts[u] = conflicts.get(u, 0) | 1 << v
        conflicts[v] = conflicts.get(v, 0) | 1 << u
    uncovered = dict(conflicts)
    for u in conflicts:
        while uncovered[u]:
            clock.check()
            clique, common = [u], conflicts[u]
            while common:
                clique.append(((common & uncovered[u]) or common).bit_length() - 1)
                common &= conflicts[clique[-1]]
            whole = 0
            for v in clique:
                whole |= twins.get(v, 1 << v)
            for v in clique:
                uncovered[v] &= ~whole
            yield Row(whole, whole.bit_count() - 1)


def size_rows(network: Network, k: int) -> Iterator[Row]:
    """A component has k landmarks or at most one hole, as only its own vertices separate two of them."""
    for component in network.components if network.ranks is None else [list(range(network.n))]:
        if len(component) > 1:
            yield Row(mask_of(component), min(k, len(component) - 1))
