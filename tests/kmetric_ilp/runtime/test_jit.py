"""Kernels, their cache, and the processes that compile them."""

import os
import subprocess
import sys
import time
from importlib import import_module

import pytest

from kmetric_ilp import named_graph, solve
from kmetric_ilp.runtime import compiler_processes, jit, numba_compiler
from kmetric_ilp.runtime.clock import Clock, OutOfTime
from kmetric_ilp.runtime.compiler_processes import CompilerQueue, Urgency
from kmetric_ilp.runtime.kernel_signatures import code_digest

KERNELS = """
from kmetric_ilp.runtime.jit import kernel
from demo.helpers import Point, offset

@kernel
def shifted(point: Point) -> int:
    return point.x + offset()
"""
HELPERS = """
from typing import NamedTuple
from kmetric_ilp.runtime.jit import helper
from demo import constants

class Point(NamedTuple):
    x: int
    y: int

@helper
def offset():
    return 1 * constants.OFFSET
"""
CONSTANTS = "OFFSET = 10\nUNUSED = 7\n"
PROGRAM = """
import sys
from kmetric_ilp.runtime import jit
from kmetric_ilp.runtime.clock import Clock, OutOfTime
from demo.kernels import Point, shifted

jit.on_first_compilation(lambda: print("compiling"))
try:
    print(shifted.compiled(Clock(float(sys.argv[1])))(Point(1, 0)))
except OutOfTime:
    print("stopped")
"""


def write_package(folder, old="", new=""):
    """Write the package `demo`, with one piece of text replaced."""
    (folder / "demo").mkdir(parents=True, exist_ok=True)
    for name, text in {"__init__": "", "kernels": KERNELS, "helpers": HELPERS, "constants": CONSTANTS}.items():
        (folder / "demo" / f"{name}.py").write_text(text.replace(old, new))


def test_the_cache_follows_the_processor_and_the_constants(tmp_path):
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    environment = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run(time_limit, **settings):
        command = [sys.executable, "-c", PROGRAM, str(time_limit)]
        return subprocess.check_output(command, env=environment | settings, text=True).split()

    write_package(tmp_path)
    assert run(100) == ["compiling", "11"]
    assert run(0) == ["11"]
    assert run(0, NUMBA_CPU_NAME="generic") == ["compiling", "stopped"]
    write_package(tmp_path, "OFFSET = 10", "OFFSET = 200")
    assert run(0) == ["compiling", "stopped"]


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("OFFSET = 10", "OFFSET = 11", True),
        ("1 * constants", "1 + constants", True),
        ("1 * constants", "2 * constants", True),
        ("x: int\n    y: int", "y: int\n    x: int", True),
        ("UNUSED = 7", "UNUSED = 8", False),
        ("@helper", "# A remark.\n@helper", False),
    ],
)
def test_the_digest_follows_what_a_kernel_uses_from_other_files(old, new, matters, tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_unregistered_helpers", [])

    def digest(folder):
        monkeypatch.syspath_prepend(folder)
        found = code_digest(import_module("demo.kernels").shifted.function)
        for name in ("demo", "demo.kernels", "demo.helpers", "demo.constants"):
            del sys.modules[name]
        return found

    write_package(tmp_path / "before")
    write_package(tmp_path / "after", old, new)
    assert (digest(tmp_path / "before") != digest(tmp_path / "after")) == matters


FAKE_KERNELS = """
import pathlib, time

class Fake:
    def __init__(self, name):
        self.name = name

    def compile_here(self):
        with pathlib.Path(__file__).with_name("log").open("a", buffering=1) as log:
            print("start", self.name, file=log)
            time.sleep(0.3)
            print("end", self.name, file=log)

a, b, c = map(Fake, "abc")
"""


@pytest.fixture
def compile_fakes(tmp_path, monkeypatch):
    """Have some queues, each like one process, ask for fake kernels on two cores. Return the compilers' log."""
    (tmp_path / "fakes.py").write_text(FAKE_KERNELS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(compiler_processes, "cores", lambda: 2)
    monkeypatch.setattr(compiler_processes, "_LINGERING_SECONDS", 0)

    def run(urgency_by_name, queue_count):
        from filelock import FileLock

        queues = [CompilerQueue() for _ in range(queue_count)]
        with FileLock(tmp_path / "dispatch.lock"):
            for queue in queues:
                for name, urgency in urgency_by_name.items():
                    queue.ask_for(f"fakes-{name}-0", urgency, tmp_path)
        clock = Clock(60)
        for queue in queues:
            for name in urgency_by_name:
                while queue.is_pending(f"fakes-{name}-0", Urgency.INTERPRETED):
                    clock.check()
                    time.sleep(0.01)
        return [line.split() for line in (tmp_path / "log").read_text().splitlines()]

    return run


def test_processes_compile_each_kernel_once_and_on_no_more_than_all_cores(compile_fakes):
    log = compile_fakes(dict.fromkeys("abc", Urgency.AWAITED), queue_count=3)
    assert sorted(name for event, name in log if event == "start") == ["a", "b", "c"]
    assert [event for event, _ in log[:3]] != ["start"] * 3


def test_urgent_kernels_come_first_and_a_working_solve_keeps_a_core(compile_fakes):
    log = compile_fakes({"a": Urgency.INTERPRETED, "b": Urgency.SET_ASIDE}, queue_count=1)
    assert log == [["start", "b"], ["end", "b"], ["start", "a"], ["end", "a"]]


def test_a_kernel_that_no_other_process_can_compile_is_compiled_here(monkeypatch):
    @jit.kernel
    def twice(x: int) -> int:
        return 2 * x

    monkeypatch.setattr(jit, "_queue", CompilerQueue())
    monkeypatch.setattr(sys, "executable", os.devnull)
    monkeypatch.setattr(numba_compiler, "load_from_cache", lambda function: None)
    monkeypatch.setattr(numba_compiler, "compile_here", lambda function: lambda x: ("compiled", x))
    assert twice.compiled(Clock(60))(21) == ("compiled", 21)


def test_a_greedy_set_waits_for_no_compiler(monkeypatch):
    """The table of this graph is too long a call to interpret once kernels are compiled."""

    def run_out_of_time(kernel, clock):
        raise OutOfTime

    def stop_at_a_set(weight, bound):
        if weight < len(G):
            raise KeyboardInterrupt

    G = named_graph("queen:15")
    for kernels in jit._kernels_by_module.values():
        for kernel in kernels:
            monkeypatch.setattr(kernel, "_compiled", None)
    monkeypatch.setattr(jit.Kernel, "is_ready", lambda kernel, urgency: False)
    monkeypatch.setattr(jit.Kernel, "compiled", run_out_of_time)
    assert solve(G, time_limit=60, progress=stop_at_a_set).size < len(G) / 8
