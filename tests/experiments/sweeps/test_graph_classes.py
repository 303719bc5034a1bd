"""A class has one graph of each isomorphism type."""

import shutil

import igraph
import networkx as nx
import pytest

from experiments.sweeps.graph_classes import CLASSES, class_sizes
from kmetric_ilp import InputError

# From the first size on: OEIS A001349, A000055 and A001429.
COUNTS = {
    "graphs": [1, 1, 2, 6, 21, 112, 853],
    "trees": [1, 1, 1, 2, 3, 6, 11, 23, 47, 106],
    "unicyclic": [1, 2, 5, 13, 33, 89, 240, 657],
}
CYCLES = {"trees": 0, "unicyclic": 1}


def canonical(G):
    graph = igraph.Graph(len(G), list(G.edges))
    return frozenset(graph.permute_vertices(graph.canonical_permutation()).get_edgelist())


@pytest.mark.parametrize("word", CLASSES)
def test_the_counts_are_those_of_the_oeis(word):
    for vertices, count in enumerate(COUNTS[word], start=CLASSES[word].fewest_vertices):
        graphs = [nx.from_graph6_bytes(code.encode()) for code in CLASSES[word].codes(vertices)]
        assert len(graphs) == len(set(map(canonical, graphs))) == count
        assert all(len(G) == vertices and nx.is_connected(G) for G in graphs)
        assert word not in CYCLES or all(G.size() == vertices - 1 + CYCLES[word] for G in graphs)


@pytest.mark.skipif(not (shutil.which("geng") or shutil.which("nauty-geng")), reason="nauty is not installed")
def test_geng_gives_the_larger_graphs():
    assert len(set(CLASSES["graphs"].codes(8))) == 11_117


@pytest.mark.parametrize(
    ("text", "cause"),
    [("graphs:7..8", "install nauty"), ("trees:9..8", "no graph"), ("trees:x", "expected"), ("trees:99", "too large")],
)
def test_a_class_that_cannot_be_listed_is_refused(text, cause, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=cause):
        class_sizes(text)
