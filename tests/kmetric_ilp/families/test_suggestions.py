"""A graph's name with a slip in it gets the name that was meant."""

import pytest

from kmetric_ilp import InputError, named_graph
from kmetric_ilp.families.suggestions import meant_names


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("peterson", "petersen"),
        ("Petersen graph", "petersen"),
        ("GP(10,3)", "petersen:10,3"),
        ("K5", "complete:5"),
        ("K_{3,3}", "bipartite:3,3"),
        ("K2,3,4", "multipartite:2,3,4"),
        ("C6", "cycle:6"),
        ("P4", "path:4"),
        ("Q4", "hypercube:4"),
        ("W7", "wheel:7 wheel:8"),
        ("wheel12", "wheel:12"),
        ("whel:9", "wheel:9"),
        ("grid4x5", "grid:4,5"),
        ("cycle_graph(6)", "cycle:6"),
        ("dodecahedral", "dodecahedron"),
        ("karate_club", "karate"),
    ],
)
def test_the_name_that_is_meant_builds_a_graph(text, meant):
    assert meant_names(text) == meant.split()
    assert all(len(named_graph(name)) > 3 for name in meant.split())


@pytest.mark.parametrize("text", ["roads", "graph", "k", "K5.txt", "data/wheel12", "net3", "-", ""])
def test_a_file_gets_no_suggestion(text):
    assert meant_names(text) == []


@pytest.mark.parametrize("line", ["solve K5", "verify K5 --landmarks 1", "sweep K5 --out run"])
def test_commands_give_the_hint(line, kmetric):
    status, _, errors = kmetric(line)
    assert status == 2 and "did you mean complete:5?" in errors


def test_python_gives_the_hint():
    with pytest.raises(InputError, match=r"did you mean wheel:7 or wheel:8\?"):
        named_graph("W7")


def test_a_file_wins_over_a_hint(kmetric, saved):
    saved("a b\nb c\nc d\n", "K5")
    assert "4 vertices" in kmetric("solve K5")[1]
