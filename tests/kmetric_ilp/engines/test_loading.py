"""Our runs of HiGHS and the user's own leave each other alone."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

from kmetric_ilp import solve
from kmetric_ilp.engines.loading import in_own_thread, load_highs, load_ortools
from kmetric_ilp.runtime.clock import Clock


def users_model_runs():
    highspy = load_highs()
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk


@pytest.mark.parametrize("user_first", [False, True])
@pytest.mark.parametrize("way", ["cuts", "pulp:HiGHS", "certificate"])
def test_the_users_model_runs_in_the_same_thread(way, user_first, tmp_path):
    load_ortools("sat.python.cp_model_helper")
    options = {"certificate": tmp_path / "proof.json"} if way == "certificate" else {"method": way}

    def session():
        assert not user_first or users_model_runs()
        solution = solve(nx.wheel_graph(16), 2, threads=1, **options)
        assert solution.proven
        assert users_model_runs()

    with ThreadPoolExecutor(1) as fresh_thread:
        fresh_thread.submit(session).result()


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_ctrl_c_reaches_the_work_through_its_clock(monkeypatch):
    clock = Clock(20)

    def interrupted_wait(futures):
        raise KeyboardInterrupt

    def work():
        while clock.remaining:
            time.sleep(0.01)
        return "what it had"

    monkeypatch.setattr("kmetric_ilp.engines.loading.wait", interrupted_wait)
    assert in_own_thread(work, clock) == "what it had"
    assert clock.interrupted
