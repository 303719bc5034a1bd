"""Further solves on one graph are answered from the decision diagram of its short rows."""

import random

import networkx as nx
import pytest

from kmetric_ilp import Solver
from kmetric_ilp.engines.decision_diagram import building
from kmetric_ilp.tactics import diagram_search, generic_solver
from tests.oracle import landmark_sets, random_weights, shuffled, weigh


@pytest.mark.parametrize(
    "k, model, short_row", [(1, "AP", 24), (2, "AP", 24), (2, "NL", 24), (3, "NL", 24), (1, "AP", 4), (2, "NL", 3)]
)
def test_further_solves_agree_with_brute_force(k, model, short_row, monkeypatch):
    """With only some rows, the diagram's set is often no landmark set, and its bound has to be improved."""
    monkeypatch.setattr(diagram_search, "_SHORT_ROW", short_row)
    monkeypatch.setattr(diagram_search.DiagramSearch, "has_started", True)
    monkeypatch.setattr(diagram_search.DiagramSearch, "applies", lambda tactic: not tactic._has_answered)
    rng = random.Random(k)
    G = shuffled(nx.wheel_graph(13), rng)
    truth = landmark_sets(G, k, model)
    solver = Solver(G, threads=1)
    solver.solve(k, model, method="generic")
    openings = count_openings(monkeypatch)
    for _ in range(8):
        weights = random_weights(rng, G)
        some_set = rng.choice(truth)
        require = rng.sample(list(some_set), 1)
        forbid = [v for v in G if v not in some_set][:1]
        solution = solver.solve(k, model, weights, "generic", require=require, forbid=forbid)
        allowed = [s for s in truth if require[0] in s and not set(forbid) & set(s)]
        assert solution.proven
        assert solution.weight == min(weigh(s, weights) for s in allowed)
    assert bool(openings) == (short_row < 24)


def count_openings(monkeypatch):
    openings = []
    real = generic_solver.open_solve
    monkeypatch.setattr(generic_solver, "open_solve", lambda state: openings.append(real(state)))
    return openings


@pytest.mark.parametrize("most_cells, expected_openings", [(2**22, 1), (10, 3)], ids=["narrow", "too wide"])
def test_only_a_narrow_diagram_spares_the_opening(most_cells, expected_openings, monkeypatch):
    monkeypatch.setattr(building, "_MOST_CELLS", most_cells)
    openings = count_openings(monkeypatch)
    solver = Solver(nx.wheel_graph(21), threads=1)
    assert [solver.solve(2, "NL", [scale] * 21, "generic").weight for scale in (1, 2, 3)] == [10, 20, 30]
    assert len(openings) == expected_openings


@pytest.mark.parametrize("G, is_first", [(nx.wheel_graph(30), True), (nx.gnp_random_graph(24, 0.5, seed=1), False)])
def test_the_diagram_goes_first_only_among_lookalikes(G, is_first):
    tactics = [record.tactic for record in Solver(G, threads=1).solve(method="generic").statistics]
    assert (tactics[1] == "diagram") == is_first
