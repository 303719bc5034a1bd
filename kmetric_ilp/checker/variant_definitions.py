"""Each variant's definition, applied to the distances from every landmark.

A variant says which pairs of targets count, and when a landmark separates a pair.

The checker keeps its own list of the variants, and refuses any that is not on it. So a variant that is added to the
solver is never checked as if it were another.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations, pairwise, repeat
from operator import ne
from typing import NamedTuple

import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.checker.distances import distances_to_targets
from kmetric_ilp.checker.sight import Sight
from kmetric_ilp.checker.similar_rows import rows_differing_little
from kmetric_ilp.errors import InternalError
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, vertex_set

Shortfalls = Iterator[tuple[int, int, int]]
"""Short pairs: two targets, the lesser first, and how many landmarks separate them."""

_FEW_TARGETS = 16
"""Up to this many, comparing all pairs in plain Python is quicker than setting up arrays."""
_CACHED_NUMBERS = 2**24
_LANDMARKS_AT_A_TIME = 128


def shortfalls_by_table(network: Network, landmarks: list[int], targets: list[int], k: int) -> Shortfalls:
    """Return the short pairs among some targets, which are given in increasing order."""
    return definition_of(network).shortfalls(network, landmarks, targets, k)


def compares_any_two(network: Network) -> bool:
    """Tell whether any two targets form a pair, which a landmark separates if it sees different things of them."""
    return definition_of(network).shortfalls is _any_two_targets


def compares_adjacent(network: Network) -> bool:
    """Tell the same of the two ends of each edge, and of no other pair."""
    return definition_of(network).shortfalls is _adjacent_vertices


def edges_among(network: Network, vertices: list[int]) -> list[tuple[int, int]]:
    """Return the edges (u, v), with u < v, that have both ends among some vertices."""
    members = set(vertices)
    return [(u, v) for u in vertices for v in network.neighbours[u] if u < v and v in members]


def count_separators(network: Network, x: int, y: int, among: list[int]) -> int:
    """Count the vertices of `among` that separate the targets x and y. In the doubly variant, all count as one."""
    return separator_counter(network, among)(x, y)


def separator_counter(network: Network, among: list[int], pair_count: int = 0) -> Callable[[int, int], int]:
    """Return `count_separators` as a function of the two targets. It keeps what it has found about the latest ones."""
    separates = definition_of(network).separates
    sight = Sight(network, pair_count)
    vertices = np.array(among, np.int64)

    @lru_cache(2 + _CACHED_NUMBERS // max(1, len(among)))
    def seen_of(target: int) -> Array:
        return np.asarray(sight.seen_of(target)[vertices])

    def count(x: int, y: int) -> int:
        if separates is None:
            return 1 if len(set((seen_of(x) - seen_of(y)).tolist())) > 1 else 0
        if separates is _at_different_distances:
            return int(np.count_nonzero(sight.differ(seen_of(x), seen_of(y))))
        return int(np.count_nonzero(separates(sight, seen_of(x), seen_of(y), sight.seen_by(x)[y : y + 1])))

    return count


def _at_different_distances(sight: Sight, to_x: Array, to_y: Array, between: Array) -> Array:
    return sight.differ(to_x, to_y)


def _on_one_shortest_path(sight: Sight, to_x: Array, to_y: Array, between: Array) -> Array:
    """Tell whether a shortest path from the landmark to one of x and y passes through the other."""
    return np.asarray(abs(to_x - to_y) == between)


def _any_two_targets(network: Network, landmarks: list[int], targets: list[int], k: int) -> Shortfalls:
    """List the short pairs where any two targets must be at different distances from k landmarks."""
    if network.target_count > _FEW_TARGETS or network.tolerance or network.cell_numbers is not None:
        limits.enforce(network.target_count * len(landmarks), limits.TABLE_CELLS, "distances to check")
        sight = Sight(network, len(landmarks))
        for i, j, count in rows_differing_little(
            sight.table([[t] for t in landmarks])[targets], k, margin=sight.margin
        ):
            yield targets[i], targets[j], count
        return
    columns = [distances_to_targets(network, landmark) for landmark in landmarks]
    vectors = [[column[x] for column in columns] for x in range(network.target_count)]
    for x, y in combinations(targets, 2):
        count = sum(map(ne, vectors[x], vectors[y]))
        if count < k:
            yield x, y, count


def _adjacent_vertices(network: Network, landmarks: list[int], targets: list[int], k: int) -> Shortfalls:
    """List the short pairs where the two ends of each edge must be at different distances from k landmarks."""
    u, v = np.array(edges_among(network, targets), np.int64).reshape(-1, 2).T
    counts = np.zeros(len(u), np.int64)
    sight = Sight(network, len(landmarks))
    for landmark in landmarks:
        if not len(u):
            break
        numbers = sight.seen_by(landmark)
        counts += sight.differ(numbers[u], numbers[v])
        u, v, counts = (column[counts < k] for column in (u, v, counts))
    return zip(u.tolist(), v.tolist(), counts.tolist())


def _strongly_resolved(network: Network, landmarks: list[int], targets: list[int], k: int) -> Shortfalls:
    """List the short pairs where any two vertices must lie on one shortest path from each of k landmarks."""
    limits.enforce(network.n, limits.STRONG_VERTICES, "vertices for the strong dimension")
    # A landmark is the end of a shortest path to any vertex, so it separates each pair that it is in.
    is_landmark = vertex_set(network.n, landmarks)
    vertices = np.array([v for v in targets if k > 1 or not is_landmark[v]], np.int64)
    own = is_landmark[vertices].astype(np.int64)
    if len(vertices) < 2 or 2 * own.min() >= k:
        return iter(())
    sight = Sight(network, len(vertices))
    distance = np.array([sight.seen_by(v) for v in vertices.tolist()], np.int16 if network.counts_edges else None)
    stride = math.ceil(len(landmarks) / _LANDMARKS_AT_A_TIME)
    blocks = [distance.take(landmarks[first::stride], axis=1) for first in range(stride)]

    def pairs() -> Shortfalls:
        for i, u in enumerate(vertices.tolist()):
            later = i + 1 + np.flatnonzero(own[i] + own[i + 1 :] < k)
            counts = np.zeros(len(later), np.int64)
            for block in blocks:
                between = distance[i, vertices[later]][:, None]
                counts += np.count_nonzero(_on_one_shortest_path(sight, block[i], block[later], between), axis=1)
                later = later[counts < k]
                counts = counts[counts < k]
            yield from zip(repeat(u), vertices[later].tolist(), counts.tolist())

    return pairs()


def doubly_alike(network: Network, landmarks: list[int], targets: list[int]) -> list[list[int]]:
    """Return the groups of two or more vertices in which d(u, t) - d(v, t) is the same at all landmarks t.

    That is so exactly if, from each landmark to the next, the distances of u and of v change by the same amount.
    The groups of vertices that agree so far are split by one such change after another.
    """
    sight = Sight(network)
    members = np.array(targets, np.int64)
    group_of = np.zeros(len(members), np.int64)
    # Two landmarks in different places resolve each other, so a group of such landmarks alone will fall apart.
    may_stay = np.ones(network.n, bool) if network.has_zero_lengths else ~vertex_set(network.n, landmarks)
    # Neighbouring landmarks split few groups, so they are taken in a scattered order.
    scattered = np.random.default_rng(4).permutation(landmarks).tolist()
    for earlier, later in pairwise(map(sight.seen_by, scattered)):
        change_of = np.unique((later - earlier)[members], return_inverse=True)[1]
        _, group_of, sizes = np.unique(group_of * len(members) + change_of, return_inverse=True, return_counts=True)
        has_company = (sizes > 1)[group_of] & np.isin(group_of, group_of[may_stay[members]])
        members = members[has_company]
        group_of = group_of[has_company]
        if not len(members):
            break
    groups: dict[int, list[int]] = {}
    for member, group in zip(members.tolist(), group_of.tolist()):
        groups.setdefault(group, []).append(member)
    return list(groups.values())


def _doubly_resolved(network: Network, landmarks: list[int], targets: list[int], k: int) -> Shortfalls:
    """List the pairs that no two landmarks resolve."""
    return ((u, v, 0) for group in doubly_alike(network, landmarks, targets) for u, v in combinations(group, 2))


class VariantDefinition(NamedTuple):
    """What the checker knows of one variant."""

    vertex_targets: bool
    edge_targets: bool
    separates: Callable[[Sight, Array, Array, Array], Array] | None
    """Tells from d(t, x), d(t, y) and d(x, y) whether the landmark t separates x and y. None if no one landmark can."""
    shortfalls: Callable[[Network, list[int], list[int], int], Shortfalls]
    """Lists the short pairs, given the landmarks, the targets and k."""


PLAIN = VariantDefinition(
    vertex_targets=True, edge_targets=False, separates=_at_different_distances, shortfalls=_any_two_targets
)
_DEFINITIONS = {
    "metric": PLAIN,
    "edge": PLAIN._replace(vertex_targets=False, edge_targets=True),
    "mixed": PLAIN._replace(edge_targets=True),
    "local": PLAIN._replace(shortfalls=_adjacent_vertices),
    "strong": PLAIN._replace(separates=_on_one_shortest_path, shortfalls=_strongly_resolved),
    "doubly": PLAIN._replace(separates=None, shortfalls=_doubly_resolved),
}
_OF_OBSERVATIONS = {"metric": PLAIN._replace(vertex_targets=False)}


def definition_of(network: Network) -> VariantDefinition:
    """Return the definition of the network's variant.

    Raises:
        InternalError: If the checker has none, or if the network numbers other targets than the definition has.
    """
    variant = network.variant
    definitions = _DEFINITIONS if network.observations is None else _OF_OBSERVATIONS
    definition = definitions.get(variant.name)
    if definition is None or (definition.vertex_targets, definition.edge_targets) != (variant.vertices, variant.edges):
        raise InternalError(f"the checker has no definition of the variant {variant.name}, so it confirms nothing")
    return definition
