"""Named graphs are the graphs that they say."""

import json
import os
import subprocess
import sys
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import InputError, graph_names, named_graph, solve
from kmetric_ilp.families import is_name, order_of
from kmetric_ilp.families.operations import OPERATIONS
from kmetric_ilp.families.registry import FAMILIES
from kmetric_ilp.families.syntax import FamilyMember
from kmetric_ilp.output.layout import layout
from kmetric_ilp.problem.network_building import build_network


def by_rule(vertices, adjacent):
    return nx.Graph([pair for pair in combinations(vertices, 2) if adjacent(*pair)])


def board(rule):
    return by_rule(product(range(5), repeat=2), lambda a, b: rule(abs(a[0] - b[0]), abs(a[1] - b[1])))


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("layered:10,a0-a1,a0-b0,b0-b3", "petersen:10,3"),
        ("layered:6,a3-a4,a1-b1,b0-a1,b5-b0", "antiprism:6"),
        ("antiprism:6", "circulant:12,1,2"),
        ("power(circulant:12,1,2)", "circulant:12,1,2"),
        ("prism:7", "cartesian(cycle:7,path:2)"),
        ("ladder:5", "grid:2,5"),
        ("moebius:3", "bipartite:3,3"),
        ("fan:8", "join(path:7,complete:1)"),
        ("friendship:3", nx.windmill_graph(3, 3)),
        ("sunlet:5", "corona(cycle:5,empty:1)"),
        ("helm:3", nx.Graph([*combinations(range(4), 2), (0, 4), (1, 5), (2, 6)])),
        ("gear:4", "grid:3,3"),
        ("multipartite:2,2,2", "line(complete:4)"),
        ("grid:2,3,4", "cartesian(grid:2,3,path:4)"),
        ("grid:5,1,1", "path:5"),
        ("torus:3,3,4", "cartesian(hamming:2,3,cycle:4)"),
        ("hamming:4,2", "hypercube:4"),
        ("johnson:5,2", "complement(petersen)"),
        ("kneser:5,2", "petersen"),
        ("kneser:3,2", "empty:3"),
        ("king:5", "strong(path:5,path:5)"),
        ("queen:5", board(lambda x, y: x == y or not x * y)),
        ("knight:5", board(lambda x, y: x * y == 2)),
        ("tensor(cycle:5,path:2)", "cycle:10"),
        ("lexicographic(path:3,empty:2)", "bipartite:2,4"),
        ("subdivision(subdivision(cycle:3))", "cycle:12"),
        ("join(join(empty:2,empty:2),empty:2)", "multipartite:2,2,2"),
        ("corona(corona(path:1,path:1),path:1)", "path:4"),
        ("line(" * 40 + "cycle:5" + ")" * 40, "cycle:5"),
        (" Cartesian( line(path:3), layered:3, a0-a1 )", "prism:3"),
    ],
)
def test_a_name_gives_its_graph(name, other):
    assert nx.vf2pp_is_isomorphic(named_graph(name), named_graph(other) if isinstance(other, str) else other)


def test_every_example_is_built_with_its_stated_order_and_a_layout_of_distinct_places(kmetric):
    listing = kmetric("graphs")[1]
    for _, example, _ in graph_names():
        G = named_graph(example)
        assert is_name(example) and example in listing and order_of(example) == len(G)
        assert all(isinstance(v, str) for v in G)
        assert len(np.unique(np.round(layout(G, build_network(G)).points, 6), axis=0)) == len(G), example


def test_released_names_keep_their_numbers():
    assert list(named_graph("grid:2,3")["2"]) == ["1", "5", "3"]
    assert set(named_graph("torus:3,4")["1"]) == {"2", "4", "5", "9"}
    assert set(named_graph("petersen:7,2")["8"]) == {"1", "10", "13"}


def test_a_name_gives_its_vertices_and_edges_in_the_same_order_in_every_process():
    """The order decides which of several optimal sets is printed."""
    names = [f"{name}:{family.example}".rstrip(":") for name, family in FAMILIES.items()]
    names += [f"{name}({operation.example})" for name, operation in OPERATIONS.items()]
    script = "import sys, kmetric_ilp\nfor name in sys.argv[1:]: print(name, kmetric_ilp.named_graph(name).adj)"

    def built(hash_seed):
        env = {**os.environ, "PYTHONHASHSEED": hash_seed}
        return subprocess.check_output([sys.executable, "-c", script, *names], env=env, text=True).splitlines()

    assert built("1") == built("2")


@pytest.mark.parametrize(
    "name",
    [
        "line(star:1000000)",
        "line(line(complete:2000))",
        "complement(empty:100000)",
        "power(grid:1000,1000,10)",
        "cartesian(path:2,cartesian(path:2000,path:2000))",
        "tensor(complete:3,kneser:999999999999,499999999)",
        "corona(path:2,hamming:99999999999999,2)",
        "johnson:1000000,999999",
        "queen:400",
        "line(" * 500 + "cycle:5" + ")" * 500,
    ],
)
def test_a_large_graph_is_refused_before_anything_is_built(name, monkeypatch):
    monkeypatch.setattr(FamilyMember, "build", None)
    with pytest.raises(InputError, match="too large"):
        named_graph(name)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("whel:9", "did you mean wheel"),
        ("cartesain(path:2,path:2)", "did you mean cartesian"),
        ("cartesian(path:2", "brackets closed"),
        ("cartesian(path:2)", r"expected cartesian\(G,H\)"),
        ("power(path:9,0)", r"expected power\(G,R\)"),
        ("layered:5,a0-1", "as in layered:10"),
        ("circulant:9", "expected circulant:N,S"),
        ("kneser:3,3", "R must be"),
    ],
)
def test_a_bad_name_is_told_what_is_near(name, cause):
    with pytest.raises(InputError, match=cause):
        named_graph(name)


def test_the_grid_that_refutes_a_conjecture():
    assert solve(named_graph("grid:3,3,4"), 14).size == 30


def test_pairs_and_subsets_need_no_quotation_marks(kmetric):
    assert kmetric("verify 'cartesian(path:2,path:3)' --landmarks '(1,1), (2,1)'")[0] == 0
    assert json.loads(kmetric("solve kneser:5,2 --require '{1,2},{3,5}' --json")[1])["landmarks"][0] == "{1,2}"
