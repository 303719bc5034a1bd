"""The work that all questions about one graph share: number its vertices, and start a generic solver on it."""

from collections.abc import Hashable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx

from kmetric_ilp.engines.branch_and_bound.node_pool import Cluster
from kmetric_ilp.errors import InputError
from kmetric_ilp.problem import Problem, Weights, make_problem, parse_count
from kmetric_ilp.problem.graphs import Graph, as_networkx
from kmetric_ilp.problem.network_building import DistanceOptions, build_network
from kmetric_ilp.runtime.machine import cores
from kmetric_ilp.tactics.generic_solver import GenericSolver

_LEAST_DASK_TASKS = 2
"""A Dask cluster is sent this many tasks at a time even if it has fewer threads, since workers may join later."""


@dataclass
class PreparedGraph:
    """A graph that is ready for any number of questions."""

    graph: nx.Graph
    """The user's graph. A question may take its weights from a vertex attribute."""
    generic_solver: GenericSolver
    """It holds the numbered network, and keeps distances and covering rows from one question to the next."""
    attainable: bool = False
    """What a question means unless it says otherwise."""

    def problem(
        self,
        k: int,
        model: str,
        weight: Weights,
        require: Iterable[Hashable],
        forbid: Iterable[Hashable],
        attainable: bool | None = None,
        *,
        forbid_unweighted: bool = False,
    ) -> Problem:
        """Check the arguments of one question, which are those of `solve`.

        If the problem has a network of its own, no row that is known holds for it, so `generic_solver` is replaced.
        """
        solver = self.generic_solver
        network = solver.network
        is_attainable = self.attainable if attainable is None else bool(attainable)
        if is_attainable != network.attainable:
            network = replace(network, attainable=is_attainable, unavailable=frozenset())
        problem = make_problem(self.graph, network, k, model, weight, require, forbid, forbid_unweighted)
        if problem.network is not solver.network:
            self.generic_solver = GenericSolver(problem.network, solver.threads, solver.cluster)
        return problem


def prepare_graph(
    G: Graph, options: DistanceOptions, threads: int | None = None, executor: Any = None
) -> PreparedGraph:
    """Check a graph and its options, which are those of `solve`. A bad one raises `InputError`."""
    graph = as_networkx(G, options.directed)
    network = build_network(graph, options)
    thread_count = cores() if threads is None else parse_count(threads, "threads")
    cluster = None if executor is None else _as_cluster(executor)
    return PreparedGraph(graph, GenericSolver(network, thread_count, cluster), network.attainable)


def _as_cluster(executor: Any) -> Cluster:
    """Take a Dask client, the executor of one, or any executor of `concurrent.futures`.

    Executors have no public way to tell how many workers they have. So two private attributes are read where they
    exist: `_client` of Dask's executor, and `_max_workers` of the standard ones.
    """
    client = getattr(executor, "_client", executor)
    if hasattr(client, "get_executor"):
        worker_threads = sum(client.nthreads().values())
        return Cluster(client.get_executor(pure=False), max(_LEAST_DASK_TASKS, worker_threads))
    if not isinstance(executor, Executor):
        kind = type(executor).__name__
        raise InputError(f"executor must be a Dask client or a concurrent.futures.Executor, not {kind}")
    return Cluster(executor, getattr(executor, "_max_workers", cores()))
