"""A first set that needs no table of all distances: each landmark lies as far from the earlier ones as it can.

Sensors that are far apart see a network from different sides. The set takes one search for each landmark, so it is
there even if the time is too short for the table, or for the greedy algorithm's look at every vertex.
"""

from contextlib import suppress

import numpy as np

from kmetric_ilp.local_search.annealing_problem import BudgetedSets
from kmetric_ilp.model.greedy import coarse
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock, OutOfTime
from kmetric_ilp.separation.distance_codes import whole_distances
from kmetric_ilp.separation.distance_kernels import UNREACHED


def spread_out(sets: BudgetedSets, clock: Clock) -> VertexSet:
    """Add the vertex that is furthest from those added so far, for its price, while the budget and the clock allow."""
    network = sets.problem.network
    # A sensor sees nothing beyond its own component, so it is worth less in a small one.
    component_sizes = _component_sizes(network)
    worth = component_sizes / coarse(np.where(sets.free, sets.weights, 0)).prices
    chosen: VertexSet = sets.taken.copy()
    with suppress(OutOfTime):
        # The first landmark is the furthest from any one vertex, which puts it on the rim.
        from_start = _distances_to(network, int(component_sizes.argmax()), clock)
        far = from_start[np.isfinite(from_start)].max()
        remoteness = np.minimum(from_start, far)
        to_nearest = np.full(network.n, 2 * far)
        while len(affordable := sets.affordable(chosen)) > 0:
            landmark = int(affordable[np.argmax(remoteness[affordable] * worth[affordable])])
            chosen[landmark] = True
            to_nearest = np.minimum(to_nearest, _distances_to(network, landmark, clock))
            remoteness = to_nearest
    return chosen


def _component_sizes(network: Network) -> Array:
    """Return the size of each vertex's component. A directed network counts as one."""
    sizes = np.full(network.n, network.n)
    for component in [] if network.directed else network.components:
        sizes[component] = len(component)
    return sizes


def _distances_to(network: Network, vertex: int, clock: Clock) -> Array:
    """Return rough distances, in lengths of the longest edge, since exact ones may have more digits than a float."""
    clock.check()
    (found,) = whole_distances(network, np.array([vertex], np.int32), clock)
    longest_edge = max(1, int(network.arc_lengths.max(initial=0)))
    return np.where(found == UNREACHED, np.inf, (found / longest_edge).astype(float))
