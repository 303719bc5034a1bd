"""The scheduler's rule, on fake tactics that only count their effort."""

import math
import threading
from collections import Counter

import numpy as np
import pytest

from kmetric_ilp.runtime.clock import Clock, OutOfTime
from kmetric_ilp.tactics import scheduling
from kmetric_ilp.tactics.interface import FIRST_EFFORT, SharedState
from kmetric_ilp.tactics.scheduling import close_bounds
from kmetric_ilp.tactics.state import Bounds

VERTICES = 2000


class Search:
    """A tactic that spends what it is given, and finds a lighter set in each turn that starts below `finds_until`."""

    phase = "fake"

    def __init__(self, finds_until=0.0, setup_effort=0.0, stops_at=math.inf):
        self.finds_until = finds_until
        self.setup_effort = setup_effort
        self.stops_at = stops_at
        self.turns = []

    @property
    def spent(self):
        return sum(self.turns)

    def applies(self):
        return self.spent < self.stops_at

    def run(self, effort):
        if self.spent < self.finds_until:
            self.state.bounds.offer(np.arange(VERTICES) < self.state.bounds.upper - 1)
        self.turns.append(effort)
        if self.state.threads > 1:
            self.work_beside_others()
        if sum(tactic.spent for tactic in self.all_tactics) > self.total_effort:
            self.state.clock.stop()
        return effort

    def work_beside_others(self):
        with self.state.lock.released():
            threading.Event().wait(0.001)


class Prover(Search):
    """It proves `bound_at(effort so far)`."""

    def __init__(self, bound_at, parallel=False, **options):
        super().__init__(**options)
        self.bound_at = bound_at
        self.parallel = parallel
        self.bound = 0

    def run(self, effort):
        self.bound = self.bound_at(self.spent + effort)
        self.state.bounds.prove(self.bound)
        return super().run(effort)


def steady(bound, **options):
    """Its turns come in short parts, so that its effort can be compared with the others' at any moment."""
    return Prover(lambda effort: bound, parallel=True, **options)


def schedule(tactics, total_effort=math.inf, threads=1, time_limit=None, first_bound=0):
    """Run until the tactics have spent so much together. Return the bounds."""
    state = SharedState(
        Bounds(np.ones(VERTICES, np.int64), first_bound), Clock(time_limit), threads, most_lanes=threads
    )
    for tactic in tactics.values():
        tactic.state = state
        tactic.all_tactics = tactics.values()
        tactic.total_effort = total_effort
    if total_effort == math.inf:
        close_bounds(tactics, state)
    else:
        with pytest.raises(OutOfTime):
            close_bounds(tactics, state)
    return state.bounds


@pytest.mark.parametrize("order", [1, -1])
def test_shares_follow_the_bounds_and_none_starves(order):
    best, close_behind, far_behind, fruitless = steady(100), steady(95), steady(50), Search()
    tactics = {"best": best, "close": close_behind, "far": far_behind, "fruitless": fruitless}
    schedule(dict(list(tactics.items())[::order]), 200)
    assert close_behind.spent / best.spent == pytest.approx(1 / 4, rel=0.1)
    assert far_behind.spent / best.spent == pytest.approx(1 / 32, rel=0.1)
    assert fruitless.spent / best.spent == pytest.approx(1 / 32, rel=0.2)


def test_a_bound_is_close_to_the_best_only_by_what_the_tactics_have_added():
    best, behind = steady(1100), steady(1050)
    schedule({"best": best, "behind": behind}, 200, first_bound=1000)
    assert behind.spent / best.spent == pytest.approx(1 / 32, rel=0.1)


def test_a_search_has_a_full_share_while_it_finds_sets():
    prover, search = steady(100), Search(finds_until=math.inf)
    schedule({"prover": prover, "search": search}, 100)
    assert search.spent / prover.spent == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize("doublings", [1, 2, 3])
def test_a_share_halves_whenever_the_effort_doubles_in_vain(doublings):
    prover, search = steady(100), Search(finds_until=10)
    factor = 2**doublings
    schedule({"prover": prover, "search": search}, 10 * factor + 10 * factor**2)
    assert search.spent == pytest.approx(10 * factor, rel=0.1)


def test_a_tactic_that_overtakes_makes_up_for_its_small_share_at_once():
    early, late = steady(50), Prover(lambda effort: 100 if effort > 1 else 10, parallel=True)
    schedule({"early": early, "late": late}, 80)
    assert 25 < early.spent < 35 and late.spent > 45


def test_turns_grow_geometrically_unless_the_tactic_can_resume():
    restarting, parallel, search = Prover(lambda effort: 100), steady(100), Search(finds_until=math.inf)
    schedule({"restarting": restarting, "parallel": parallel, "search": search}, 100)
    assert restarting.turns[0] == FIRST_EFFORT and restarting.turns[-1] > restarting.spent / 2 > 10
    assert max(parallel.turns + search.turns) < 1


def test_a_tactic_with_a_long_setup_is_spared_on_an_easy_problem():
    def run(needed):
        slow = Search(setup_effort=1.0)
        quick = Prover(lambda effort: VERTICES + 1 if effort > needed else 100)
        assert schedule({"slow": slow, "quick": quick}).closed
        return slow.turns

    assert not run(0.3) and run(3)


def test_it_ends_when_no_tactic_applies():
    never, brief = Search(stops_at=0), Search(stops_at=1)
    assert not schedule({"never": never, "brief": brief}).closed
    assert not never.turns and brief.spent >= 1


def test_a_turn_that_reports_no_effort_keeps_nobody_waiting():
    idle, busy = steady(100), steady(100)
    idle.run = lambda effort: 0.0
    schedule({"idle": idle, "busy": busy}, 1, time_limit=20)
    assert busy.spent >= 1


@pytest.mark.parametrize("threads", [1, 3])
def test_statistics_credit_each_tactic_with_its_own_work(threads):
    tactics = {"best": Prover(lambda effort: 100), "weak": Prover(lambda effort: 7), "search": Search(math.inf)}
    bounds = schedule(tactics, 20, threads)
    records = bounds.statistics.records
    for name, tactic in tactics.items():
        assert records[name].turns == len(tactic.turns) and records[name].effort == pytest.approx(tactic.spent)
        assert records[name].seconds > 0
    assert [records[name].best_bound for name in tactics] == [100, 7, None]
    assert [records[name].sets_found for name in tactics] == [0, 0, VERTICES + 1 - bounds.upper]


def test_tactics_run_side_by_side_but_none_beside_itself():
    running = Counter()
    meeting = threading.Barrier(3, timeout=20)

    class Meeting(Search):
        def work_beside_others(self):
            running[self] += 1
            assert running[self] == 1
            if self.state.lanes > 1:
                self.stops_at = 0
                with self.state.lock.released():
                    meeting.wait()
            running[self] -= 1

    schedule({name: Meeting() for name in "abc"}, threads=3)
    assert not meeting.broken and len(running) == 3


def test_a_lane_is_left_to_a_parallel_tactic_that_is_due():
    fruitless = Search()
    schedule({"leader": steady(100), "fruitless": fruitless}, 30, threads=2)
    assert fruitless.spent < 2


@pytest.fixture
def ready(monkeypatch):
    """The modules that count as compiled."""
    modules = set()
    monkeypatch.setattr(scheduling, "is_ready", modules.__contains__)
    return modules


def compiled(tactic):
    tactic.kernels = ("first", "second")
    return tactic


@pytest.mark.parametrize(("threads", "time_limit"), [(1, 60), (2, None)])
def test_others_work_until_all_kernels_of_a_tactic_are_compiled(threads, time_limit, ready):
    def compile_meanwhile(effort):
        ready.add("second" if effort > 5 else "first")
        return 100

    def finish(effort):
        assert ready == {"first", "second"}
        return VERTICES + 1

    tactics = {"waiting": compiled(Prover(finish)), "working": Prover(compile_meanwhile, parallel=True)}
    assert schedule(tactics, threads=threads, time_limit=time_limit).closed


def test_one_thread_without_a_limit_takes_no_notice_of_the_compiler(ready):
    tactics = {"waiting": compiled(Search()), "working": steady(100)}
    assert next(iter(schedule(tactics, 1).statistics.records)) == "waiting"


def test_a_lane_is_kept_for_the_compiler(ready):
    lanes_in_use = set()

    class Watching(Search):
        def work_beside_others(self):
            super().work_beside_others()
            lanes_in_use.add(self.state.busy_lanes)

    schedule({"waiting": compiled(Search()), "a": Watching(), "b": Watching()}, 30, threads=2)
    assert lanes_in_use == {1}
