"""Give the vertices of a named graph their names, which are always strings."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import networkx as nx

_LONGEST_NAME = 80
"""Nested operations can double the length of names at each level. Past this, the vertices are numbered instead."""


def with_final_names(draft: nx.Graph, numbered: bool) -> nx.Graph:
    """Return a simple graph whose vertices keep the draft's names, or are numbered from 1. The draft is emptied."""
    if numbered or any(len(v) > _LONGEST_NAME for v in draft):
        names = {v: str(number) for number, v in enumerate(draft, 1)}
    else:
        names = {v: v for v in draft}
    G = renamed(draft, names.__getitem__)
    # The draft's cached views refer back to it, so its memory would otherwise wait for a garbage collection.
    draft.clear()
    return G


def renamed(G: nx.Graph, name: Callable[[Any], str], order: Iterable[Hashable] | None = None) -> nx.Graph:
    """Return a copy without loops, in which the vertices have new names and may have another order."""
    names = {v: name(v) for v in (G if order is None else order)}
    H = nx.Graph()
    H.add_nodes_from(names.values())
    H.add_edges_from((names[u], names[v]) for u, v in G.edges if u != v)
    return H


def as_tuple(parts: Iterable[object]) -> str:
    """Write a name such as (1,2)."""
    return f"({','.join(map(str, parts))})"


def as_set(members: Iterable[int]) -> str:
    """Write a name such as {1,2}, for members that are counted from 0."""
    return "{" + ",".join(str(member + 1) for member in sorted(members)) + "}"
