"""What a researcher would write instead: the textbook model, on CP-SAT and on HiGHS. Building it counts."""

import math
import time
from fractions import Fraction
from typing import NamedTuple

import networkx as nx
import numpy as np

from experiments.benchmarks.instances import Instance
from kmetric_ilp import solve


class Baseline(NamedTuple):
    status: str
    seconds: float
    """The limit, if there was no proof within it."""
    weight: Fraction | None = None
    lower_bound: Fraction | None = Fraction(0)
    """Only an exact one; None if there is no landmark set."""


def on_cpsat(case: Instance, limit: float) -> Baseline:
    started = time.perf_counter()
    found = solve(case.graph, case.k, case.model, case.weights, "textbook", limit)
    seconds = min(limit, time.perf_counter() - started) if found.proven else limit
    return Baseline(found.status.value, seconds, found.weight, found.lower_bound)


def on_highs(case: Instance, limit: float) -> Baseline:
    """`scipy.optimize.milp` with duplicate rows removed and no tolerated gap."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csgraph, csr_array

    started, G = time.perf_counter(), case.graph
    distance = csgraph.shortest_path(nx.to_scipy_sparse_array(G, weight=None), unweighted=True)
    u, v = np.triu_indices(len(G), 1)
    k = min(case.k, len(G) + 1)
    rows = (distance[u] != distance[v]).astype(np.int16)
    if case.model == "NL":
        rows[np.arange(len(u)), u] = rows[np.arange(len(u)), v] = k
    distinct = np.unique(rows.view(f"V{rows.shape[1] * 2}"), return_index=True)[1]
    weights = [Fraction(1 if case.weights is None else case.weights[vertex]) for vertex in G]
    options = {"mip_rel_gap": 0, "time_limit": max(0.01, limit - (time.perf_counter() - started))}
    constraint = LinearConstraint(csr_array(rows[distinct]), k, math.inf)
    costs = np.array(weights, float)
    result = milp(costs, constraints=constraint, integrality=np.ones(len(G)), bounds=Bounds(0, 1), options=options)
    seconds = min(limit, time.perf_counter() - started)
    if result.x is None:
        return Baseline("infeasible", seconds) if result.status == 2 else Baseline("unknown", limit)
    chosen = result.x > 0.5
    weight = sum((w for w, taken in zip(weights, chosen) if taken), Fraction(0))
    valid = (rows[distinct] @ chosen.astype(np.int64) >= k).all()
    return Baseline(*(("optimal", seconds) if result.status == 0 else ("feasible", limit)), weight if valid else None)
