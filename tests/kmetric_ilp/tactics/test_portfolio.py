"""The tactics together."""

import random

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import Solver, named_graph, solve
from kmetric_ilp.errors import InternalError
from kmetric_ilp.tactics.accounts import TacticAccount
from kmetric_ilp.tactics.portfolio import TACTICS
from kmetric_ilp.tactics.state import Bounds
from tests.oracle import random_weights

SUITED = {
    "sizes": ("circulant:4000,1,2000", 1, "AP"),
    "cpsat": ("gnp:20,0.3,1", 2, "AP"),
    "cuts": ("scalefree:200,2,1", 2, "NL"),
    "lagrange": ("scalefree:200,2,1", 2, "NL"),
    "diagram": ("gear:60", 2, "NL"),
    "incidences": ("projective:7", 1, "AP"),
    "search": ("e8", 1, "AP"),
    "row weighting": ("fan:600", 2, "NL"),
    "swaps": ("projective:7", 1, "AP"),
    "sampled swaps": ("petersen:2000,3", 2, "AP"),
}
"""For each tactic, a question on which it should be of use."""


@pytest.mark.parametrize("name", TACTICS)
def test_each_tactic_is_of_use_among_the_others(name, monkeypatch):
    """With no setting changed, it has to find a lighter set, or raise the bound by its own proof."""
    take_turn = TacticAccount.take_turn
    was_of_use = []

    def take_turn_and_stop_at_a_gain(account):
        bounds = account._state.bounds
        lower, upper = bounds.lower, bounds.upper
        take_turn(account)
        if account.name == name and (getattr(account.tactic, "bound", 0) > lower or bounds.upper < upper):
            was_of_use.append(name)
        if was_of_use or account.spent > 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(TacticAccount, "take_turn", take_turn_and_stop_at_a_gain)
    graph, k, model = SUITED[name]
    solve(named_graph(graph), k, model, method="generic", threads=1)
    assert was_of_use


def test_one_thread_is_reproducible():
    G = nx.gnp_random_graph(45, 0.3, 5)
    weights = random_weights(random.Random(0), G)
    histories = []
    for _ in range(2):
        history = []
        solution = solve(G, 2, "NL", weights, threads=1, progress=lambda *bounds, to=history: to.append(bounds))
        histories.append((history, solution.landmarks))
    assert histories[0] == histories[1]


def test_an_interrupt_leaves_the_bound_that_was_reached():
    bounds = []

    def stop_at_eight(weight, bound):
        bounds.append(bound)
        if bound >= 8:
            raise KeyboardInterrupt

    solution = solve(nx.gnp_random_graph(100, 0.3, 1), progress=stop_at_eight, threads=1)
    assert solution.status == "feasible" and solution.lower_bound == 8 and 7 in bounds


def test_rows_that_become_complete_in_mid_solve_accept_no_stale_set():
    """The first solve has all rows beyond vertices 4 and 5. The second is forced to take those only late."""
    gadget = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4), (3, 5), (4, 5)])
    G = nx.disjoint_union(gadget, nx.random_regular_graph(4, 200, 1))
    solver = Solver(G, variant="local", max_distance=2, threads=1)

    def stop_after(count):
        calls = []

        def progress(weight, bound):
            calls.append(weight)
            if len(calls) == count:
                raise KeyboardInterrupt

        return progress

    solver.solve(2, require=[4, 5], progress=stop_after(5))
    assert solver.solve(2, weight=[6, 4, 4, 8, 6, 1] + [5] * 200, progress=stop_after(8)).status == "feasible"


@pytest.mark.parametrize("bound_comes_first", [True, False])
def test_a_bound_above_a_landmark_set_is_an_internal_error(bound_comes_first):
    bounds = Bounds(np.ones(5, np.int64))
    reports = [lambda: bounds.prove(3), lambda: bounds.offer(np.arange(5) < 2)]
    first, second = reports if bound_comes_first else reports[::-1]
    first()
    with pytest.raises(InternalError):
        second()
