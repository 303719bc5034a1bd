"""The glue of placement: the question whether a whole landmark set fits, and the workers' turns."""

import networkx as nx
import pytest

from kmetric_ilp import named_graph, place
from kmetric_ilp.placement import placer
from kmetric_ilp.placement.budget_problem import ShortBounds
from kmetric_ilp.placement.whole_cover import WholeCover
from kmetric_ilp.placement.workers import Prover, Worker
from kmetric_ilp.runtime.arrays import vertex_set
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.tactics.generic_solver import GenericSolver
from kmetric_ilp.tactics.interface import SharedState
from kmetric_ilp.tactics.scheduling import close_bounds
from tests.kmetric_ilp.placement.test_workers import problem_of


def ask_for_whole_cover(k, budget, forbid=(), short_count=1):
    """Return the prover's bound for the Petersen graph, whose dimension is 3, and the fewest short pairs after it."""
    problem, _ = problem_of(nx.petersen_graph(), k, "AP", forbid=forbid)
    bounds = ShortBounds(vertex_set(10), short_count)
    proven = WholeCover(problem, GenericSolver(problem.network, 1)).prove(budget, bounds, Clock())
    return max(proven, default=None), bounds.upper


def test_a_budget_just_below_the_dimension_leaves_a_pair_short():
    assert ask_for_whole_cover(k=1, budget=2) == (1, 1)


def test_a_budget_that_equals_the_dimension_gets_a_whole_landmark_set():
    assert ask_for_whole_cover(k=1, budget=3) == (0, 0)


def test_a_pair_with_too_few_separators_stays_short_at_any_budget():
    assert ask_for_whole_cover(k=7, budget=10) == (1, 1)
    assert ask_for_whole_cover(k=1, budget=10, forbid=range(2, 10)) == (1, 1)


def test_the_solver_is_not_asked_while_many_pairs_are_short():
    assert ask_for_whole_cover(k=1, budget=2, short_count=11) == (None, 11)


PROVERS = ("search_all_sets", "solve_program", "bounds_from_gains", "lagrangian_bounds", "counting_bound", "WholeCover")


def keep_only(prover, monkeypatch):
    for other in set(PROVERS) - {prover}:
        if other == "WholeCover":
            monkeypatch.setattr(WholeCover, "prove", lambda *_: iter(()))
        else:
            monkeypatch.setattr(placer, other, (lambda _: 0) if other == "counting_bound" else lambda *_: iter(()))


@pytest.mark.parametrize(
    ("prover", "name", "budget", "options", "fewest"),
    [
        ("search_all_sets", "petersen", 2, {}, 5),
        ("search_all_sets", "cycle:8", 2, {"variant": "doubly"}, 3),
        ("solve_program", "petersen", 2, {}, 5),
        ("counting_bound", "petersen", 1, {"k": 2}, 45),
        ("WholeCover", "complete:5", 3, {}, 1),
        ("WholeCover", "complete:4", 2, {"variant": "doubly"}, 1),
    ],
)
def test_each_prover_gets_its_turn_and_closes_the_bounds_by_itself(prover, name, budget, options, fewest, monkeypatch):
    keep_only(prover, monkeypatch)
    found = place(named_graph(name), budget, time_limit=None, threads=1, **options)
    assert (found.status, found.short_count) == ("optimal", fewest)


@pytest.mark.parametrize("variant", ["metric", "doubly"])
@pytest.mark.parametrize("prover", ["bounds_from_gains", "lagrangian_bounds"])
def test_each_quick_bound_reaches_the_answer(prover, variant, monkeypatch):
    keep_only(prover, monkeypatch)
    found = place(nx.complete_graph(12), 2, time_limit=None, threads=1, variant=variant)
    assert 0 < found.lower_bound <= found.short_count == 45


def test_annealing_improves_on_the_greedy_set_without_any_prover(monkeypatch):
    monkeypatch.setattr(placer.Placer, "_provers", lambda *_: [])
    G = named_graph("wheel:16")
    found = place(G, 5, time_limit=None, threads=1)
    monkeypatch.setattr(placer.Annealing, "moves", lambda _: iter(()))
    assert found.short_count < place(G, 5, time_limit=None, threads=1).short_count


def test_a_worker_waits_for_the_one_that_it_follows_and_a_prover_reports_its_bounds():
    log = []

    def portions(name, bounds):
        for bound in bounds:
            log.append(name)
            yield bound

    state = SharedState(ShortBounds(vertex_set(3), 9), Clock(), threads=1, most_lanes=1)
    first = Prover("first", portions("first", [2, 5, 3]), state, setup_effort=1)
    second = Worker("second", portions("second", [7, 7]), state, follows=first)
    close_bounds({"second": second, "first": first}, state)
    assert log == ["first"] * 3 + ["second"] * 2
    assert (first.bound, state.bounds.lower) == (5, 5)
