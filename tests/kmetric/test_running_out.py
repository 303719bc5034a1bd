"""When the disk or the memory runs out, a command gives its best set, one line, and the status 2."""

import errno
import json
import os

import pytest

import kmetric as package
from kmetric_ilp import errors
from kmetric_ilp.tactics import generic_solver

LATE_FAILURES = [
    ImportError("libortools.so.9: failed to map segment from shared object"),
    OSError("Could not find/load shared object file 'libllvmlite.so'"),
    RuntimeError("can't start new thread"),
    OSError(errno.ENOMEM, "Cannot allocate memory"),
    MemoryError(),
]


@pytest.fixture
def failing_late(monkeypatch):
    """Let a solve find its first set, and then fail."""

    def fail_with(error, capped):
        def close_bounds(*_):
            raise error

        monkeypatch.setattr(generic_solver, "close_bounds", close_bounds)
        monkeypatch.setattr(errors, "_memory_is_capped", lambda: capped)

    return fail_with


@pytest.mark.parametrize("error", LATE_FAILURES, ids=repr)
def test_a_cap_on_memory_loses_no_set(error, failing_late, kmetric):
    failing_late(error, capped=True)
    status, out, err = kmetric("solve queen:6 --json")
    assert (status, err) == (2, "kmetric: there is not enough memory for this input\n")
    found = json.loads(out)
    assert found["status"] == "feasible" and found["size"] < 12
    assert package.is_landmark_set("queen:6", found["landmarks"])


def test_an_unforeseen_error_is_neither_a_lack_of_memory_nor_a_rejection(failing_late, kmetric):
    failing_late(RuntimeError("unforeseen"), capped=False)
    status, out, err = kmetric("solve queen:6")
    assert (status, out) == (70, "") and err.endswith("kmetric: internal error: unforeseen\n")


def test_a_cap_is_noticed(monkeypatch):
    resource = pytest.importorskip("resource")
    for cap, noticed in ((resource.RLIM_INFINITY, False), (10**9, True)):
        monkeypatch.setattr(resource, "getrlimit", lambda kind, cap=cap: (cap, cap))
        assert errors.is_lack_of_memory(LATE_FAILURES[0]) is noticed
        assert not errors.is_lack_of_memory(FileNotFoundError(errno.ENOENT, "No such file"))


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no device that is always full")
def test_a_full_disk_loses_no_solution(kmetric):
    status, out, err = kmetric("solve petersen --certificate /dev/full")
    assert (status, err) == (2, "kmetric: /dev/full: No space left on device\n")
    assert "optimal (proven)" in out and "certificate" not in out
