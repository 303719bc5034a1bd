"""Separation, in the sense of constraint generation: find the covering rows that a set of landmarks breaks.

It answers two questions. Which pairs does a set leave short? And which vertices separate a given pair?
`separation_oracle.py` states the interface, which has two implementations. The whole package uses these words:

- A *target* is a thing to be told apart: a vertex, an edge in some variants, or a row of observations.
- A *separator* of two targets is a vertex that tells them apart. Under a tolerance, its two distances must be further
  apart than the *slack*, which is the tolerance in whole units of length.
- A pair *demands* k separators, or with `attainable` as many as it has if those are fewer. A pair within the network's
  radius is *exempt*, and demands none.
- A pair is *short* for a set that holds fewer of its separators than it demands.

A `DistanceTable` keeps all distances. `OnDemandSeparation` searches the graph as needed, and its memory does not grow
with the number of pairs. Small graphs, matrices, directions and the variants get the table, and very large graphs
cannot.

In between, the length of the rows decides. Most real networks have many pairs with a handful of separators, which
short searches find, and whose rows settle the problem. In a graph like a hypercube even the shortest rows are long.
A search for one of them covers the whole graph, so it is better to compute all distances once.
"""

from math import isqrt

import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation.distance_table import DistanceTable
from kmetric_ilp.separation.fewest_separators import TightestPair, tightest_pair
from kmetric_ilp.separation.multi_source_kernels import GROUPS
from kmetric_ilp.separation.on_demand import OnDemandSeparation
from kmetric_ilp.separation.separation_oracle import Pairs, Separation, Shortfall

__all__ = [
    "DistanceTable",
    "Pairs",
    "Separation",
    "Shortfall",
    "TightestPair",
    "check_size",
    "separation_for",
    "tightest_pair",
]

TABLE_VERTICES = isqrt(limits.TABLE_CELLS)
"""No larger graph gets a table by choice, since it would take too much memory."""
SMALL_GRAPH_VERTICES = 3000
"""Up to here the table takes a tenth of a second and some megabytes, and it lets the search see every pair."""
_TABLE_STEPS = 10**9
"""A larger table must not take more steps to fill than this, which is a few seconds."""
_TABLE_STEPS_FOR_FEW_LANDMARKS = 3 * 10**8
"""A graph that some random landmarks resolve is served well by single distance vectors, so it waits less long."""
_MOST_DISTANCES = 32
"""A graph with more different distances is like a mesh. Its table fills slowly, and its searches stay local."""
_PROBED_PAIRS = 50


def separation_for(network: Network, clock: Clock) -> Separation:
    """Return the implementation that suits a network."""
    if _needs_table(network):
        return DistanceTable(network, clock)
    on_demand = OnDemandSeparation(network)
    # With edge lengths, each column of the table would need Dijkstra's algorithm and a sort.
    fills_quickly = network.counts_edges and not network.tolerance and network.within is None
    if network.n <= TABLE_VERTICES and fills_quickly and _table_pays(on_demand, clock):
        return DistanceTable(network, clock)
    return on_demand


def check_size(network: Network) -> None:
    """Refuse at once a network that is too large for the implementation that it needs."""
    limits.enforce(network.n, limits.GENERIC_VERTICES, "vertices for the generic solver")
    if network.variant.rule is not None:
        limits.enforce(network.n, limits.STRONG_VERTICES, f"vertices for the {network.variant.name} dimension")
    if _needs_table(network):
        what = f"distances between vertices and {network.variant.pairs}, which this variant or these lengths all need"
        limits.enforce(network.n * network.target_count, limits.TABLE_CELLS, what)


def _needs_table(network: Network) -> bool:
    return network.n <= min(SMALL_GRAPH_VERTICES, TABLE_VERTICES) or not OnDemandSeparation.serves(network)


def _table_pays(on_demand: OnDemandSeparation, clock: Clock) -> bool:
    """Tell whether the table is quick to fill, and even the shortest rows are long.

    The pairs that some random landmarks leave unseparated are a sample of those with the shortest rows. A row counts
    as long from the square root of the number of vertices on, which is about its length in a finite plane.
    """
    n = on_demand.network.n
    landmarks = vertex_set(n, np.random.default_rng(0).permutation(n)[:GROUPS])
    sizes = on_demand.short(landmarks, 1, np.ones(n, bool), _PROBED_PAIRS, clock).pairs.sizes
    has_long_rows = not len(sizes) or np.median(sizes) >= isqrt(n)
    most_steps = _TABLE_STEPS if len(sizes) else _TABLE_STEPS_FOR_FEW_LANDMARKS
    is_quick = on_demand.distance_count <= _MOST_DISTANCES and on_demand.steps_for_all_distances <= most_steps
    return bool(has_long_rows) and is_quick
