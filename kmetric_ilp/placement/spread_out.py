"""A first set that needs no table of all distances: each landmark lies as far from the earlier ones as it can.

Sensors that are far apart see a network from different sides. The set takes one search for each landmark, so it is
there even if the time is too short for the table, or for the greedy algorithm's look at every vertex.
"""

from contextlib import suppress

import numpy as np

from kmetric_ilp.local_search.annealing_problem import BudgetedSets
from kmetric_ilp.model.greedy import coarse
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock, OutOfTime
from kmetric_ilp.separation.distance_codes import whole_distances
from kmetric_ilp.separation.distance_kernels import UNREACHED


def spread_out(sets: BudgetedSets, clock: Clock) -> VertexSet:
    """Add the vertex that is furthest from those added so far, for its price, while the budget and the clock allow."""
    network = sets.problem.network
    prices = coarse(np.where(sets.free, sets.weights, 0)).prices
    chosen: VertexSet = sets.taken.copy()
    # Lengths may have more digits than a float can hold.
    scale = max(1, int(network.arc_lengths.max(initial=0)))

    def distances_to(vertex: int) -> Array:
        clock.check()
        (found,) = whole_distances(network, np.array([vertex], np.int32), clock)
        return np.where(found == UNREACHED, np.inf, (found / scale).astype(float))

    with suppress(OutOfTime):
        # The first landmark is the furthest from any one vertex, which puts it on the rim.
        remoteness = distances_to(0)
        to_nearest = np.full(network.n, np.inf)
        while len(affordable := sets.affordable(chosen)) > 0:
            landmark = int(affordable[np.argmax(remoteness[affordable] / prices[affordable])])
            chosen[landmark] = True
            to_nearest = np.minimum(to_nearest, distances_to(landmark))
            remoteness = to_nearest
    return chosen
