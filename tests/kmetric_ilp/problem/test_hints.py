"""A slip in a label or in a variant's name gets a hint."""

import networkx as nx
import pytest

from kmetric_ilp import InputError, is_landmark_set, solve


@pytest.mark.parametrize(
    ("variant", "hint"),
    [
        ("fault-tolerant", "-k 2"),
        ("Fault tolerant metric dimension", "k=2"),
        ("adjacency", "--max-distance 2"),
        ("egde", "Did you mean edge"),
        ("doubly resolving", "Did you mean doubly"),
        ("zzz", "'zzz'$"),
    ],
)
def test_a_variant(variant, hint):
    with pytest.raises(InputError, match=hint):
        solve("petersen", variant=variant)


def test_a_variant_on_the_command_line(kmetric):
    status, _, error = kmetric("solve petersen --variant adjacency")
    assert status == 2 and "--max-distance 2" in error


@pytest.mark.parametrize(
    ("graph", "label", "hint"),
    [
        ("petersen", 1, "did you mean the string '1'"),
        ("petersen", "100", "graph$"),
        (nx.florentine_families_graph(), "medici", "did you mean 'Medici'"),
        (nx.florentine_families_graph(), "Strozi", "did you mean 'Strozzi'"),
    ],
)
def test_a_landmark(graph, label, hint):
    with pytest.raises(InputError, match=hint):
        is_landmark_set(graph, [label])


def test_weights_whose_keys_are_numbers():
    with pytest.raises(InputError, match="there is one for 1, but this vertex has the type str"):
        solve("path:3", weight={1: 1, 2: 1, 3: 1})
