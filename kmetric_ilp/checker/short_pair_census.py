"""Count the pairs that a set leaves short, without listing them where they may be many millions.

A *group* is a largest set of targets that chains of short pairs join. For k = 1 with no tolerance, its members all
look alike. A target that is in no short pair is *identified*.
"""

from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.checker import shortfalls, targets_to_separate
from kmetric_ilp.checker.sight import Sight
from kmetric_ilp.checker.similar_rows import comparisons_needed
from kmetric_ilp.checker.variant_definitions import Shortfalls, compares_any_two, doubly_alike
from kmetric_ilp.problem import Model
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.rationals import Exact
from kmetric_ilp.runtime.arrays import Array

_LISTED_PAIRS_PER_TARGET = 50
"""If no more pairs than this are in doubt, listing the short ones is quicker than comparing all."""
_PAIRS_AT_A_TIME = 100_000


class ShortPairCensus(NamedTuple):
    short_count: int
    groups: list[list[int]]
    """Those of two targets or more. The largest comes first, and each is in increasing order."""


def census(network: Network, landmarks: list[int], k: int, model: Model) -> ShortPairCensus:
    """Count the short pairs of a set, and find their groups."""
    targets = targets_to_separate(network, landmarks, model)
    if len(targets) < 2:
        return ShortPairCensus(0, [])
    all_need_k = network.within is None and not network.attainable
    if network.variant.anchored and all_need_k:
        return _of_classes(doubly_alike(network, landmarks, targets))
    if compares_any_two(network) and not network.attainable:
        limits.enforce(network.target_count * len(landmarks), limits.TABLE_CELLS, "distances to check")
        sight = Sight(network, len(landmarks))
        vectors = sight.table([[t] for t in landmarks])[targets]
        if k == 1 and all_need_k and not sight.margin:
            return _by_equal_vectors(vectors, targets)
        if comparisons_needed(vectors, k, sight.margin) > _LISTED_PAIRS_PER_TARGET * len(targets):
            return _by_comparing_all(sight, vectors, np.array(targets), k, network.within)
    return _by_listing(shortfalls(network, landmarks, k, model), network.target_count)


def _by_equal_vectors(vectors: Array, targets: list[int]) -> ShortPairCensus:
    with_vector: dict[bytes, list[int]] = {}
    for target, vector in zip(targets, vectors):
        with_vector.setdefault(vector.tobytes(), []).append(target)
    return _of_classes(list(with_vector.values()))


def _of_classes(groups: list[list[int]]) -> ShortPairCensus:
    """Count the pairs of groups in which every pair is short."""
    return _in_order(sum(len(group) * (len(group) - 1) // 2 for group in groups), groups)


def _by_comparing_all(sight: Sight, vectors: Array, targets: Array, k: int, within: Exact | None) -> ShortPairCensus:
    """Grow one group after another, breadth first. Each target is compared with all, so each pair is seen twice."""
    by_landmark = np.ascontiguousarray(vectors.T)
    count_type = np.min_scalar_type(len(by_landmark))
    is_reached = np.zeros(len(targets), bool)
    ends_of_short_pairs = 0
    groups = []
    for root in range(len(targets)):
        if is_reached[root]:
            continue
        is_reached[root] = True
        group = [root]
        for member in group:
            separators = sight.differ(by_landmark, by_landmark[:, [member]]).sum(axis=0, dtype=count_type)
            is_close = separators < k
            is_close[member] = False
            if within is not None and is_close.any():
                is_close &= ~sight.around(int(targets[member]), within)[targets]
            ends_of_short_pairs += int(np.count_nonzero(is_close))
            group += np.flatnonzero(is_close & ~is_reached).tolist()
            is_reached |= is_close
        groups.append(targets[group].tolist())
    return _in_order(ends_of_short_pairs // 2, groups)


def _by_listing(short_pairs: Shortfalls, target_count: int) -> ShortPairCensus:
    """Each target has a leader, which is the least member of its group so far. The pairs merge groups in batches."""
    leader = np.arange(target_count)
    short_count = 0
    while len(batch := np.fromiter(chain.from_iterable(islice(short_pairs, _PAIRS_AT_A_TIME)), np.int64)):
        u, v, _ = batch.reshape(-1, 3).T
        short_count += len(u)
        while (leader[u] != leader[v]).any():
            np.minimum.at(leader, np.maximum(leader[u], leader[v]), np.minimum(leader[u], leader[v]))
            while (leader != leader[leader]).any():
                leader = leader[leader]
    groups: dict[int, list[int]] = {}
    for target, own_leader in enumerate(leader.tolist()):
        groups.setdefault(own_leader, []).append(target)
    return _in_order(short_count, list(groups.values()))


def _in_order(short_count: int, groups: list[list[int]]) -> ShortPairCensus:
    shared = sorted(sorted(group) for group in groups if len(group) > 1)
    return ShortPairCensus(short_count, sorted(shared, key=len, reverse=True))
