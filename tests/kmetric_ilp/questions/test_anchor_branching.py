"""The branching on anchors where a branch is empty or runs out of time, which small graphs seldom reach."""

import networkx as nx
import pytest

from kmetric_ilp import enumerate_sets, solve
from kmetric_ilp.questions.anchor_branching import AnchorBranching
from kmetric_ilp.runtime.clock import OutOfTime
from kmetric_ilp.tactics.generic_solver import GenericSolver
from tests.kmetric_ilp.questions.test_profiles_and_enumeration import measured_sets
from tests.oracle import weigh
from tests.sensor_oracle import sensor_cases


@pytest.mark.parametrize("attainable", [False, True])
def test_no_bound_is_false_when_every_vertex_is_an_anchor_and_each_branch_is_cut_short_once(attainable, monkeypatch):
    tried = set()
    real_minimise = GenericSolver.minimise

    def minimise(solver, problem, *others):
        if solver.network.anchor not in tried:
            tried.add(solver.network.anchor)
            raise OutOfTime
        real_minimise(solver, problem, *others)

    def every_allowed_vertex(_, problem, allowed, clock):
        return allowed.nonzero()[0].tolist()

    monkeypatch.setattr(GenericSolver, "minimise", minimise)
    monkeypatch.setattr(AnchorBranching, "_unavoidable_vertices", every_allowed_vertex)
    for case in sensor_cases("doubly", 15, 6, 7):
        forbid = {0, 1} if attainable else set()
        least = min((weigh(one, case.weights) for one in measured_sets(case, forbid, attainable)), default=None)
        # The bound from resolving sets has no anchor, and is let through.
        tried.clear()
        tried.add(None)
        found = solve(case.G, weight=case.weights, forbid=forbid, attainable=attainable, threads=1, **case.options)
        assert found.proven and found.weight == least


def test_a_resolving_set_is_no_bound_if_only_the_attainable_is_asked(monkeypatch):
    """The allowed vertices resolve the pair 4, 5, but not doubly. So a resolving set may have more to do."""
    monkeypatch.setattr("kmetric_ilp.questions.anchor_branching._FEW_BRANCHES", 0)
    G = nx.star_graph(3)
    nx.add_path(G, [0, 4, 5])
    options = {"variant": "doubly", "attainable": True, "forbid": [4, 5], "targets": [1, 2, 4, 5]}
    monkeypatch.setattr(AnchorBranching, "_prove_metric_bound", lambda *_: pytest.fail("that bound is not valid here"))
    assert solve(G, **options).size == 2


def test_a_list_is_not_complete_if_the_search_for_a_further_set_ends_undecided(monkeypatch):
    sets = enumerate_sets(nx.cycle_graph(5), variant="doubly")
    next(sets)
    monkeypatch.setattr(GenericSolver, "minimise", lambda *_: None)
    assert list(sets) == [] and (sets.complete, sets.timed_out) == (False, True)
    assert "incomplete" in sets._repr_html_()
