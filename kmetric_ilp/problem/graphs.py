"""Take other libraries' graphs as networkx graphs.

Those libraries need not be installed, so none is imported here. Each kind of graph is known by a method that it has.
"""

import os
from typing import Any

import networkx as nx
import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt

Graph = Any
"""A graph of networkx, Sage or igraph, an adjacency matrix of NumPy, SciPy or pandas, or a graph's name."""

_SAGE_METHOD = "networkx_graph"
_IGRAPH_METHOD = "to_networkx"
_SPARSE_MATRIX_METHOD = "tocoo"
_DATA_FRAME_METHOD = "to_numpy"


def as_networkx(G: Graph, directed: bool = False) -> nx.Graph:
    """Return a networkx graph. A matrix's entries become the edge attribute `weight`.

    With `directed`, a graph keeps its directions, and the entry (u, v) of a matrix is an arc from u to v.

    Raises:
        InputError: If G is no graph, or has directions although `directed` is false.

    >>> list(as_networkx(np.array([[0, 2], [2, 0]])).edges(data=True))
    [(0, 1, {'weight': 2})]
    """
    if isinstance(G, nx.Graph):
        graph = G
    elif isinstance(G, str):
        graph = _from_name(G)
    elif hasattr(G, _SAGE_METHOD):
        graph = G.networkx_graph()
    elif hasattr(G, _IGRAPH_METHOD):
        graph = _from_igraph(G)
    elif hasattr(G, _DATA_FRAME_METHOD):
        graph = _from_data_frame(G, directed)
    elif isinstance(G, np.ndarray) or hasattr(G, _SPARSE_MATRIX_METHOD):
        graph = _from_matrix(G, directed)
    else:
        kinds = "a graph of networkx, Sage or igraph, an adjacency matrix of NumPy or SciPy, or a name"
        raise InputError(f"expected {kinds}; not {type(G).__name__}")
    if graph.is_directed() and not directed:
        raise InputError("this graph is directed; pass G.to_undirected(), or directed=True where a function takes it")
    return graph


def is_graph(G: object) -> bool:
    """Tell whether G is of a kind that `as_networkx` takes, other than a name."""
    methods = (_SAGE_METHOD, _IGRAPH_METHOD, _SPARSE_MATRIX_METHOD, _DATA_FRAME_METHOD)
    return isinstance(G, nx.Graph | np.ndarray) or any(hasattr(G, method) for method in methods)


def _from_name(name: str) -> nx.Graph:
    """A string is never taken for a file, since reading one has options of its own."""
    from kmetric_ilp.families import named_graph

    try:
        return named_graph(name)
    except InputError:
        if not os.path.isfile(name):
            raise
    raise InputError(f"{excerpt(name)} is a file, and no graph's name; pass what read_graph returns for it")


def _from_igraph(G: Any) -> nx.Graph:
    """Vertices keep their names if every one has a name of its own. Otherwise they keep their numbers."""
    has_distinct_names = "name" in G.vs.attributes() and len(set(G.vs["name"]) - {None}) == G.vcount()
    if has_distinct_names:
        return G.to_networkx(vertex_attr_hashable="name")
    return G.to_networkx()


def _from_data_frame(frame: Any, directed: bool) -> nx.Graph:
    """The index names the vertices. The columns name them too, in any order."""
    _check_shape(frame.shape)
    if set(frame.index) != set(frame.columns) or not frame.index.is_unique:
        raise InputError("the rows and the columns of an adjacency matrix must name the same vertices, once each")
    numbered = _from_matrix(frame[frame.index].to_numpy(), directed)
    return nx.relabel_nodes(numbered, dict(enumerate(frame.index)))


def _from_matrix(matrix: Any, directed: bool) -> nx.Graph:
    """Each entry off the diagonal that is not zero is an edge."""
    _check_shape(matrix.shape)
    entries = _nonzero_entries(matrix)
    if directed:
        D = nx.empty_graph(matrix.shape[0], nx.DiGraph)
        D.add_weighted_edges_from((u, v, value) for (u, v), value in entries.items() if u != v)
        return D
    for (u, v), value in entries.items():
        if entries.get((v, u)) != value:
            raise InputError(f"the adjacency matrix is not symmetric: entry ({u}, {v}) differs from ({v}, {u})")
    G = nx.empty_graph(matrix.shape[0])
    G.add_weighted_edges_from((u, v, value) for (u, v), value in entries.items() if u < v)
    return G


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix is square, but this one has the shape {shape}")
    limits.enforce(shape[0], limits.VERTICES, "vertices")


def _nonzero_entries(matrix: Any) -> dict[tuple[int, int], Any]:
    """Map (row, column) to the entry there, for a dense or a sparse matrix."""
    if hasattr(matrix, _SPARSE_MATRIX_METHOD):
        sparse = matrix.tocoo(copy=True)
        sparse.sum_duplicates()
        rows = sparse.row
        columns = sparse.col
        values = sparse.data
    else:
        dense = np.asarray(matrix)
        rows, columns = np.nonzero(dense)
        values = dense[rows, columns]
    is_real = values.dtype.kind in "biuf"
    if not is_real or not np.isfinite(values).all():
        raise InputError("an adjacency matrix must hold finite real numbers")
    return {(u, v): value for u, v, value in zip(rows.tolist(), columns.tolist(), values.tolist()) if value != 0}
