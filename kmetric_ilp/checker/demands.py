"""The two options that ask less than k separators of some pairs, each by its definition.

- With `within`, a pair whose distances, there and back, are at most the radius needs no separator.
- With `attainable`, a pair that has fewer than k separators among the available vertices needs only those.

Each takes the pairs that fewer than k landmarks separate, and drops those that need no more than they have.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from kmetric_ilp.checker.sight import Sight
from kmetric_ilp.checker.variant_definitions import Shortfalls, separator_counter
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.rationals import Exact


def beyond_the_radius(network: Network, pairs: Shortfalls) -> Shortfalls:
    """Drop the pairs that `within` exempts."""
    if network.within is None:
        return pairs
    are_near = _nearness(network, network.within)
    return ((u, v, count) for u, v, count in pairs if not are_near(u, v))


def below_what_is_attainable(network: Network, pairs: Shortfalls) -> Shortfalls:
    """With `attainable`, drop the pairs that all available vertices together separate no more often."""
    if not network.attainable:
        return pairs
    available_separators = available_separator_counter(network)
    return ((u, v, count) for u, v, count in pairs if count < available_separators(u, v))


def available_separator_counter(network: Network) -> Callable[[int, int], int]:
    """Return a function that counts the separators of two targets among the vertices that are not unavailable."""
    count = separator_counter(network, [v for v in range(network.n) if v not in network.unavailable])
    is_inseparable = inseparable_test(network)
    return lambda u, v: 0 if is_inseparable(u, v) else count(u, v)


def inseparable_test(network: Network) -> Callable[[int, int], bool]:
    """Return a quick test that is true only of pairs which no vertex separates.

    By the triangle inequality, two vertices within the tolerance of each other are that close from any landmark.
    A short search shows that, where counting would take two whole ones.
    """
    has_paths = network.matrix is None and network.observations is None
    has_near_vertices = network.tolerance or network.has_zero_lengths
    if has_paths and has_near_vertices and not (network.variant.edges or network.variant.computes_with_distances):
        return _nearness(network, network.tolerance)
    return lambda u, v: False


def _nearness(network: Network, radius: Exact) -> Callable[[int, int], bool]:
    """Return a function that tells whether two vertices are within a radius. It keeps one bit for each answer."""
    sight = Sight(network)

    @cache
    def bits_around(u: int) -> bytes:
        return np.packbits(sight.around(u, radius), bitorder="little").tobytes()

    return lambda u, v: bool(bits_around(u)[v // 8] >> v % 8 & 1)
