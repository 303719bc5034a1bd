"""The integer program for the weighted k-metric dimension, on one page.

A vertex t *separates* the vertices u and v if its distances to them differ. We want the lightest set of vertices,
the *landmarks*, in which k landmarks separate each pair. Such a set is called k-resolving, and finding the lightest
is a weighted set multicover problem. Let x[t] be 1 if t is a landmark, and let S be the separators of u and v:

    minimise    the sum of weight[t] * x[t],  with each x[t] in {0, 1}
    model AP    for all pairs u, v:  sum(x[t] for t in S) >= k
    model NL    the same, but only if x[u] = 0 and x[v] = 0

So AP asks it of all pairs, and NL of the pairs of non-landmarks (arXiv:1410.4209). `kmetric.solve` runs this program
if it is given `method="textbook"`, and so do the benchmark's baselines. By default, `solve` reduces the problem first
and generates constraints on demand, which is much faster on all but small graphs.

Real measurements change S and k, and nothing else. With a *tolerance*, t is in S only if its two distances differ by
more than that. A pair that is at most `within` apart has no constraint. With `attainable`, k becomes min(k, |S|).

>>> lightest_resolving_set(nx.path_graph(4), k=2, model="AP", weight={0: 1, 1: 1, 2: 1, 3: 1})
[0, 3]
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model
from scipy import sparse


class PairConstraint(NamedTuple):
    """Choose k of the separators, or else any one of the *exemptions*: the pair's own two vertices in NL, none in AP.

    Vertices are numbered from 0.
    """

    separators: Sequence[int]
    k: int
    exemptions: Sequence[int]


def pair_constraints(
    G: nx.Graph, k: int, model: str, tolerance: float = 0, within: float = 0, attainable: bool = False
) -> Iterator[PairConstraint]:
    """Yield one constraint for each pair of vertices, which are numbered in the graph's order."""
    distance = sparse.csgraph.shortest_path(nx.to_scipy_sparse_array(G, weight=None), unweighted=True)
    for u, v in combinations(range(len(G)), 2):
        if distance[u, v] <= within:
            continue
        separates = (distance[u] > distance[v] + tolerance) | (distance[v] > distance[u] + tolerance)
        need = min(k, int(separates.sum())) if attainable else k
        if model == "AP":
            yield PairConstraint(tuple(np.flatnonzero(separates).tolist()), need, exemptions=())
        elif model == "NL":
            separates[[u, v]] = False  # The constraint applies only when neither is a landmark.
            yield PairConstraint(tuple(np.flatnonzero(separates).tolist()), need, exemptions=(u, v))
        else:
            raise ValueError(f"the model must be 'AP' or 'NL', not {model!r}")


def indicator_form(n: int, constraints: Iterable[PairConstraint]) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
    """Return a CP-SAT model with these constraints and no objective yet, and its n variables x."""
    program = cp_model.CpModel()
    x = [program.new_bool_var(f"x{t}") for t in range(n)]
    for separators, k, exemptions in constraints:
        chosen_separators = cp_model.LinearExpr.sum([x[t] for t in separators])
        program.add(chosen_separators >= k).only_enforce_if([~x[t] for t in exemptions])
    return program, x


def linear_form(n: int, constraints: Iterable[PairConstraint]) -> tuple[sparse.csr_array, list[int]]:
    """Return A and b such that the constraints say A x >= b, for solvers that have no indicator constraints.

    An exemption gets the coefficient k, so that it satisfies its row alone: sum(x[t]) + k x[u] + k x[v] >= k.
    """
    columns: list[int] = []
    coefficients: list[int] = []
    row_starts = [0]
    b = []
    for separators, k, exemptions in constraints:
        columns += [*separators, *exemptions]
        coefficients += [1] * len(separators) + [k] * len(exemptions)
        row_starts.append(len(columns))
        b.append(k)
    return sparse.csr_array((coefficients, columns, row_starts), shape=(len(b), n)), b


def lightest_resolving_set(G: nx.Graph, k: int, model: str, weight: Mapping[Hashable, int]) -> list[Hashable] | None:
    """Solve the program. Return the landmarks, or None if no set will do.

    The weights must be integers of at least 0 whose sum is below 2^30, since CP-SAT's presolve can overflow beyond
    that. This function does not check it. `kmetric.solve` takes weights of any size.
    """
    program, x = indicator_form(len(G), pair_constraints(G, k, model))
    program.minimize(sum(weight[vertex] * x[t] for t, vertex in enumerate(G)))
    solver = cp_model.CpSolver()
    status = solver.solve(program)
    if status == cp_model.INFEASIBLE:
        return None
    if status != cp_model.OPTIMAL:
        raise RuntimeError(f"CP-SAT ended with the status {solver.status_name(status)}")
    return [vertex for t, vertex in enumerate(G) if solver.value(x[t])]
