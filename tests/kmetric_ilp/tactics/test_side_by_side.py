"""Two tactics at once, in two threads."""

import threading

import pytest

from kmetric_ilp import Solver, named_graph, solve
from kmetric_ilp.tactics import constraint_generation, generic_solver, opening, scheduling, table_search
from tests.oracle import instances, optimum


@pytest.fixture(autouse=True)
def from_the_first_turn(monkeypatch):
    monkeypatch.setattr(scheduling, "_EFFORT_WORTH_A_LANE", 0.001)
    monkeypatch.setattr(constraint_generation, "_PARALLEL_EFFORT", 0)
    monkeypatch.setattr(opening, "_COMPLETE_ENTRIES_PER_VERTEX", 1)
    monkeypatch.setattr(opening, "repair", lambda *_: None)


@pytest.mark.parametrize("long_row", [0, 99], ids=["on the table", "on rows"])
def test_two_threads_agree_with_brute_force(long_row, monkeypatch):
    monkeypatch.setattr(table_search, "_LONG_ROW", long_row)
    reporters = set()

    def progress(weight, bound):
        reporters.add(threading.current_thread())

    for G, k, model, weights in instances(16, 13, 15, seed=3):
        solution = solve(G, k, model, weights, "generic", threads=2, progress=progress)
        assert solution.proven and solution.weight == optimum(G, k, model, weights)
    assert len(reporters) > 1


class Waiting:
    """A proving tactic that computes for ever, unless the clock stops it."""

    phase = "waiting"
    setup_effort = 0.0
    bound = 0
    parallel = False

    def __init__(self, state):
        self.state = state

    def applies(self):
        return True

    def run(self, effort):
        with self.state.lock.released():
            while True:
                self.state.clock.check()
                threading.Event().wait(0.001)


@pytest.fixture
def beside_an_endless_turn(monkeypatch):
    monkeypatch.setattr(table_search, "_LONG_ROW", 0)
    monkeypatch.setattr(
        generic_solver,
        "tactics_for",
        lambda _, state: {"waiting": Waiting(state), "swaps": table_search.TableSearch(state)},
    )


def test_a_set_that_meets_the_bound_ends_the_other_turn(beside_an_endless_turn):
    assert solve(named_graph("grid:5,6"), threads=2).status == "optimal"


def test_an_interrupt_in_the_second_thread_keeps_the_set(beside_an_endless_turn):
    def interrupt(weight, bound):
        if threading.current_thread() is not threading.main_thread():
            raise KeyboardInterrupt

    solution = Solver(named_graph("hypercube:6"), threads=2).solve(progress=interrupt)
    assert solution.interrupted and solution.status == "feasible" and solution.size < 64


def test_an_error_in_the_second_thread_is_raised(beside_an_endless_turn, monkeypatch):
    monkeypatch.setattr(table_search.TableSearch, "run", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve(named_graph("hypercube:6"), threads=2)
