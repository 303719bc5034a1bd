"""Classes of graphs, such as `trees:4..12`: one graph of each isomorphism type, as graph6 codes.

A class always gives the same codes in the same order, so that a run resumes. Past 7 vertices, the connected graphs come
from nauty's geng.
"""

import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import combinations_with_replacement, count
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.errors import InputError, excerpt

_ATLAS_VERTICES = 7
_SHORTEST_CYCLE = 3
_SIZES = re.compile(r"(?P<first>\d{1,9})(\.\.(?P<last>\d{1,9}))?", re.ASCII)
_NAMES_OF_GENG = ("geng", "nauty-geng")

RootedTree = tuple[int, ...]
"""The parent of each vertex from 1 on. The root is 0."""


def _code(G: nx.Graph) -> str:
    return str(nx.to_graph6_bytes(G, header=False).decode().strip())


def _connected_graphs(vertices: int) -> Iterator[str]:
    if vertices <= _ATLAS_VERTICES:
        yield from (_code(G) for G in _atlas() if len(G) == vertices and nx.is_connected(G))
        return
    with subprocess.Popen([_geng(), "-cq", str(vertices)], stdout=subprocess.PIPE, text=True) as geng:
        assert geng.stdout is not None
        yield from (line.strip() for line in geng.stdout)
    if geng.returncode != 0:
        raise InputError(f"graphs:{vertices}: geng ended with status {geng.returncode}; the same command resumes")


@cache
def _atlas() -> list[nx.Graph]:
    return list(nx.graph_atlas_g())


def _geng() -> str:
    for name in _NAMES_OF_GENG:
        if path := shutil.which(name):
            return path
    raise InputError(
        f"graphs on more than {_ATLAS_VERTICES} vertices need geng, a program of nauty, on the PATH; "
        "install it with `apt install nauty`, `brew install nauty` or `conda install -c conda-forge nauty`"
    )


def _trees(vertices: int) -> Iterator[str]:
    return map(_code, [nx.empty_graph(1)] if vertices == 1 else nx.nonisomorphic_trees(vertices))


@cache
def _rooted_trees(vertices: int) -> list[RootedTree]:
    """A rooted tree is a root above a multiset of smaller ones."""
    trees = []
    for branches in _forests(vertices - 1, largest=vertices - 1):
        parents: list[int] = []
        for branch in branches:
            top = len(parents) + 1
            parents += [0, *(top + parent for parent in branch)]
        trees.append(tuple(parents))
    return trees


def _forests(vertices: int, largest: int) -> Iterator[tuple[RootedTree, ...]]:
    """Yield the multisets of rooted trees with so many vertices in all, and at most `largest` in each."""
    if vertices == 0:
        yield ()
    elif largest > 0:
        for copies in range(vertices // largest + 1):
            for chosen in combinations_with_replacement(_rooted_trees(largest), copies):
                for others in _forests(vertices - copies * largest, largest - 1):
                    yield (*chosen, *others)


def _unicyclic_graphs(vertices: int) -> Iterator[str]:
    """Such a graph is a cycle of rooted trees. Of the ways to read it from some tree round, the greatest is kept."""
    for size in range(1, vertices - _SHORTEST_CYCLE + 2):
        for first in _rooted_trees(size):
            for others in _sequences(vertices - size, first):
                cycle = (first, *others)
                if len(cycle) >= _SHORTEST_CYCLE and _is_greatest_reading(cycle):
                    yield _code(_cycle_of(cycle))


def _rank(tree: RootedTree) -> tuple[int, RootedTree]:
    return len(tree), tree


def _sequences(vertices: int, greatest: RootedTree) -> Iterator[tuple[RootedTree, ...]]:
    """Yield the sequences of rooted trees with so many vertices in all, and with no tree above a given one."""
    if vertices == 0:
        yield ()
    for size in range(1, min(vertices, len(greatest) + 1) + 1):
        for tree in _rooted_trees(size):
            if _rank(tree) <= _rank(greatest):
                yield from ((tree, *others) for others in _sequences(vertices - size, greatest))


def _is_greatest_reading(cycle: tuple[RootedTree, ...]) -> bool:
    ranks = [_rank(tree) for tree in cycle]
    return all(way[start:] + way[:start] <= ranks for way in (ranks, ranks[::-1]) for start in range(len(ranks)))


def _cycle_of(trees: tuple[RootedTree, ...]) -> nx.Graph:
    G = nx.cycle_graph(len(trees))
    fresh = count(len(trees))
    for root, parents in enumerate(trees):
        labels = [root, *(next(fresh) for _ in parents)]
        G.add_edges_from((labels[parent], child) for parent, child in zip(parents, labels[1:]))
    return G


class GraphClass(NamedTuple):
    codes: Callable[[int], Iterable[str]]
    """Takes the number of vertices."""
    fewest_vertices: int
    most_vertices: int
    """Past this a class has hundreds of millions of graphs, or more."""


CLASSES = {
    "graphs": GraphClass(_connected_graphs, 1, 10),
    "trees": GraphClass(_trees, 1, 25),
    "unicyclic": GraphClass(_unicyclic_graphs, _SHORTEST_CYCLE, 21),
}


def is_class(text: str) -> bool:
    """Tell whether an argument names a class. A file that exists wins."""
    word, colon, _ = text.lower().partition(":")
    return bool(colon) and word in CLASSES and not os.path.exists(text)


def class_sizes(text: str) -> tuple[str, range]:
    """Check a class's name, and return its word and the numbers of vertices at which it has graphs.

    >>> class_sizes("unicyclic:1..5")
    ('unicyclic', range(3, 6))
    """
    word, _, given = text.lower().partition(":")
    graph_class = CLASSES[word]
    found = _SIZES.fullmatch(given)
    if found is None:
        raise InputError(f"{excerpt(text)}: expected a number of vertices or a range, as in {word}:6 or {word}:3..7")
    last = int(found["last"] or found["first"])
    sizes = range(max(int(found["first"]), graph_class.fewest_vertices), last + 1)
    if not sizes:
        raise InputError(f"{text} has no graph")
    if last > graph_class.most_vertices:
        advice = "pipe a part of the class from nauty into `kmetric sweep -`"
        raise InputError(f"{text} is too large: the limit is {graph_class.most_vertices} vertices; {advice}")
    if word == "graphs" and last > _ATLAS_VERTICES:
        _geng()
    return word, sizes
