"""Take other libraries' graphs as networkx graphs, without importing those libraries."""

from typing import Any

import networkx as nx
import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError

Graph = Any
"""A graph of networkx, Sage or igraph, or an adjacency matrix of NumPy, SciPy or pandas."""


def as_networkx(G: Graph) -> nx.Graph:
    """Return an undirected networkx graph. A matrix's entries become the edge attribute `weight`.

    >>> list(as_networkx(np.array([[0, 2], [2, 0]])).edges(data=True))
    [(0, 1, {'weight': 2})]
    """
    if not isinstance(G, nx.Graph):
        G = _converted(G)
    if G.is_directed():
        raise InputError("directed graphs are not supported; pass G.to_undirected()")
    return G


def is_graph(G: object) -> bool:
    return isinstance(G, nx.Graph | np.ndarray) or any(hasattr(G, name) for name in _MARKS)


_MARKS = ("networkx_graph", "to_networkx", "tocoo", "to_numpy")
"""A method by which to know a graph of Sage, one of igraph, a sparse matrix and a DataFrame."""


def _converted(G: Graph) -> nx.Graph:
    if not is_graph(G):
        kinds = "a graph of networkx, Sage or igraph, or an adjacency matrix of NumPy or SciPy"
        raise InputError(f"expected {kinds}; not {type(G).__name__}")
    if hasattr(G, "networkx_graph"):
        return G.networkx_graph()
    if hasattr(G, "to_networkx"):
        named = "name" in G.vs.attributes() and len(set(G.vs["name"]) - {None}) == G.vcount()
        return G.to_networkx(vertex_attr_hashable="name") if named else G.to_networkx()
    if len(G.shape) != 2 or G.shape[0] != G.shape[1]:
        raise InputError(f"an adjacency matrix is square, but this one has the shape {G.shape}")
    limits.enforce(G.shape[0], limits.VERTICES, "vertices")
    if not hasattr(G, "to_numpy"):
        return _from_matrix(G)
    if set(G.index) != set(G.columns) or not G.index.is_unique:
        raise InputError("the rows and the columns of an adjacency matrix must name the same vertices, once each")
    return nx.relabel_nodes(_from_matrix(G[G.index].to_numpy()), dict(enumerate(G.index)))


def _from_matrix(matrix: Any) -> nx.Graph:
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo(copy=True)
        sparse.sum_duplicates()
        rows, columns, values = sparse.row, sparse.col, sparse.data
    else:
        dense = np.asarray(matrix)
        rows, columns = np.nonzero(dense)
        values = dense[rows, columns]
    if values.dtype.kind not in "biuf" or not np.isfinite(values).all():
        raise InputError("an adjacency matrix must hold finite real numbers")
    entries = {(u, v): value for u, v, value in zip(rows.tolist(), columns.tolist(), values.tolist()) if value}
    for (u, v), value in entries.items():
        if entries.get((v, u)) != value:
            raise InputError(f"the adjacency matrix is not symmetric: entry ({u}, {v}) differs from ({v}, {u})")
    G = nx.empty_graph(matrix.shape[0])
    G.add_weighted_edges_from((u, v, value) for (u, v), value in entries.items() if u < v)
    return G
