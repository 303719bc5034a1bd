"""Estimate how long checking a set will take, so that a solve can keep that much back from its time limit.

The figures are rough. A wrong one makes a solve stop a little early or late, and changes no answer.
"""

from kmetric_ilp.checker.checker_kernels import SETS
from kmetric_ilp.checker.distances import fits_kernels, search_steps
from kmetric_ilp.problem.network import Network

_SECONDS_PER_STEP = 7e-8
"""For each vertex and arc of one compiled search, with the comparisons that follow it."""
_PLAIN_SLOWDOWN = 6
_MOST_SEARCHES = 6 * SETS
"""However many landmarks there are, about so many searches from groups of them clear nearly all pairs."""
_SEARCHES_PER_PASS = 4
"""Where distances count edges, a pass from 64 groups and the counting after it take as long as so many searches."""
_SECONDS_PER_STRONG_PAIR = 1e-7
_NEGLIGIBLE_CELLS = 2500
"""With so few distances, estimating the check would take about as long as doing it."""


def seconds_to_check(network: Network, landmark_count: int) -> float:
    """Estimate the time for a valid set of that size."""
    if network.n * network.target_count <= _NEGLIGIBLE_CELLS:
        return 0.0
    if network.matrix is not None or network.observations is not None:
        seconds = landmark_count * network.target_count * _SECONDS_PER_STEP
    else:
        slowdown = 1 if fits_kernels(network) else _PLAIN_SLOWDOWN
        seconds = _searches(network, landmark_count) * search_steps(network) * slowdown * _SECONDS_PER_STEP
    if network.variant.rule is not None:
        seconds += network.n**2 * _SECONDS_PER_STRONG_PAIR
    # Each relaxed pair has its separators counted among all vertices.
    return 2 * seconds if network.attainable else seconds


def _searches(network: Network, landmark_count: int) -> float:
    # A landmark tells itself from the others, so a set of nearly all vertices leaves little to do.
    telling = min(landmark_count, network.n - landmark_count + SETS)
    if network.variant.rule is not None:
        return network.n
    if network.variant.anchored:
        return telling
    is_plain = network.is_plain_question and not (network.directed or network.variant.edges)
    if not (is_plain and network.counts_edges):
        return min(landmark_count, _MOST_SEARCHES)
    # Beside a hub all groups are equally near, and only a pass for every 64 single landmarks clears the pairs.
    has_hub = 10 * int(network.arcs.sizes.max(initial=0)) > network.n
    return _SEARCHES_PER_PASS * (telling if has_hub else min(telling, _MOST_SEARCHES)) / SETS
