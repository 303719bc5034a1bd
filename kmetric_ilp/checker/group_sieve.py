"""Check many landmarks with few searches, where `large_graphs` does not apply: tolerances, directions, variants.

The landmarks are dealt into groups, and one search finds each target's distance to the nearest member of a group. Let
x be nearer to the group than y is, by more than the tolerance, and let t be the member nearest to x. Then y is at least
as far from t as from the group, so t separates the two. The groups are disjoint. So a pair that k groups tell apart has
k separators, and is *cleared*. The other pairs are *in doubt*.

The landmarks are dealt again and again, into ever more groups, for as long as that is cheaper than counting the
separators of each pair in doubt. Groups of one landmark give exact counts, so the dealing ends there at the latest.
"""

from itertools import islice

import numpy as np

from kmetric_ilp.checker.demands import beyond_the_radius, inseparable_test
from kmetric_ilp.checker.sight import Sight
from kmetric_ilp.checker.similar_rows import rows_differing_little
from kmetric_ilp.checker.variant_definitions import (
    Shortfalls,
    compares_adjacent,
    compares_any_two,
    edges_among,
    separator_counter,
)
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array

FIRST_GROUPS = 64
_GROUPS_PER_SEPARATOR = 8
_PAIRS_AT_A_TIME = 500_000


def is_worth_trying(network: Network, landmark_count: int, k: int) -> bool:
    """Tell whether distances come from searches and are only compared, and the groups are far fewer than landmarks."""
    has_paths = network.matrix is None and network.observations is None
    compares = compares_any_two(network) or compares_adjacent(network)
    return has_paths and compares and landmark_count > 2 * _first_group_count(k)


def shortfalls_by_groups(network: Network, landmarks: list[int], targets: list[int], k: int) -> Shortfalls:
    """Yield the pairs of some targets that `within` does not exempt, and that fewer than k landmarks separate."""
    sight = Sight(network, searches=2 * _first_group_count(k))
    if compares_adjacent(network):
        in_doubt: Shortfalls = ((u, v, 0) for u, v in edges_among(network, targets))
    else:
        table = sight.table(_dealt(landmarks, _first_group_count(k)))[targets]
        in_doubt = ((targets[i], targets[j], 0) for i, j, _ in rows_differing_little(table, k, margin=sight.margin))
    in_doubt = beyond_the_radius(network, in_doubt)
    is_inseparable = inseparable_test(network)
    while batch := list(islice(in_doubt, _PAIRS_AT_A_TIME)):
        # No vertex at all separates two that lie within the tolerance, so such pairs must not keep the dealing going.
        hopeless = np.array([is_inseparable(u, v) for u, v, _ in batch])
        yield from (pair for pair, is_hopeless in zip(batch, hopeless) if is_hopeless)
        yield from _short_among(np.array(batch)[~hopeless, :2], network, sight, landmarks, k)


def _short_among(pairs: Array, network: Network, sight: Sight, landmarks: list[int], k: int) -> Shortfalls:
    """Yield those rows (u, v) of `pairs` that fewer than k landmarks separate."""
    group_count = _first_group_count(k)
    count_before = None
    while True:
        # If the last dealing cleared few pairs, the others are probably short, and only an exact count settles them.
        has_stalled = count_before is not None and 4 * len(pairs) > 3 * count_before
        group_count = len(landmarks) if has_stalled or 4 * group_count > len(landmarks) else 2 * group_count
        if len(np.unique(pairs)) <= group_count:
            break
        count_before = len(pairs)
        counts = np.zeros(len(pairs), np.int64)
        for group in _dealt(landmarks, group_count):
            numbers = sight.seen_by(*group)
            counts += sight.differ(numbers[pairs[:, 0]], numbers[pairs[:, 1]])
            if counts.max() >= k:
                pairs = pairs[counts < k]
                counts = counts[counts < k]
            if not len(pairs):
                return
        if group_count == len(landmarks):
            yield from zip(*pairs.T.tolist(), counts.tolist())
            return
    count_separators = separator_counter(network, landmarks, len(pairs))
    counted = ((u, v, count_separators(u, v)) for u, v in pairs.tolist())
    yield from ((u, v, count) for u, v, count in counted if count < k)


def _first_group_count(k: int) -> int:
    return max(FIRST_GROUPS, _GROUPS_PER_SEPARATOR * k)


def _dealt(landmarks: list[int], group_count: int) -> list[list[int]]:
    """Deal the landmarks at random, and in another way for each number of groups."""
    shuffled = np.random.default_rng(group_count).permutation(landmarks).tolist()
    return [shuffled[first::group_count] for first in range(group_count)]
