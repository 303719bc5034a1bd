"""Nothing is lost: real processes are interrupted, killed and starved of disk."""

import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

from experiments.runs.driver import Placement, fill
from experiments.runs.experiment import Experiment
from experiments.runs.folder import Folder

BIN = Path(sys.executable).parent
SWEEP = "sweep gnp:10,0.4,1..900 -k 1..2 --model ap,nl --weights random"
CROSSCHECK = "crosscheck --family wheel --n 9..16 -k 2..3 --trials 12"


def launch(line, out, **options):
    command = [BIN / "kmetric", *line.split(), "--out", out]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **options)


def finish(process):
    errors = process.communicate(timeout=200)[1]
    assert "Traceback" not in errors
    return process.returncode


def until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("the condition never came true")


def underway(line, out, **options):
    process = launch(line, out, **options)
    until(lambda: (out / "results.csv").exists() and (out / "results.csv").stat().st_size > 3000)
    return process


def rows(out):
    table = pd.read_csv(out / "results.csv")
    return table.drop(columns=[name for name in table if name.endswith("seconds")])


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    known = {}

    def result(line):
        if line not in known:
            out = tmp_path_factory.mktemp("unbroken")
            assert finish(launch(line, out)) == 0
            known[line] = rows(out)
        return known[line]

    return result


@pytest.mark.parametrize(("line", "sent", "status"), [(SWEEP, signal.SIGINT, 130), (CROSSCHECK, signal.SIGKILL, -9)])
def test_a_stopped_run_resumes(line, sent, status, tmp_path, unbroken):
    process = underway(line, tmp_path)
    children = psutil.Process(process.pid).children()
    process.send_signal(sent)
    assert finish(process) == status
    until(lambda: not any(child.is_running() and child.status() != "zombie" for child in children))
    kept = (tmp_path / "results.csv").read_text().splitlines()
    (tmp_path / "results.csv").write_text("\n".join([*kept[:3], *kept[4:-1], kept[-1][:9]]))
    assert finish(launch(line, tmp_path)) == 0
    assert rows(tmp_path).equals(unbroken(line))
    assert set(kept[4:-1]) < set((tmp_path / "results.csv").read_text().splitlines())


def test_a_dead_worker_loses_nothing(tmp_path, unbroken):
    process = underway(SWEEP, tmp_path)
    next(child for child in psutil.Process(process.pid).children() if "popen_loky" in str(child.cmdline())).kill()
    assert finish(process) == 0 and rows(tmp_path).equals(unbroken(SWEEP))


def test_a_full_disk_loses_nothing(tmp_path, unbroken):
    small = launch(SWEEP, tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (90_000,) * 2))
    assert finish(small) == 2
    assert finish(launch(SWEEP, tmp_path)) == 0 and rows(tmp_path).equals(unbroken(SWEEP))


def test_a_row_that_kills_its_worker_fails_alone(tmp_path):
    class Job:
        name, rows, cost = "job", 4, 1

        def run(self, wanted):
            return [os._exit(1) if offset == 2 else {"name": "job", "state": "done"} for offset in wanted]

        def failure(self, offset, message):
            return {"name": "job", "state": "failed"}

    fill(Folder(tmp_path), Experiment("test", {}, ["name", "state"], "name", iter([Job()]), 4), Placement(1))
    assert list(rows(tmp_path).state) == ["done", "done", "failed", "done"]


def test_a_worker_that_grows_is_replaced_in_silence(tmp_path, recwarn):
    class Job:
        name, rows, cost = "job", 1, 1

        def __init__(self, grows):
            self.grows = grows

        def run(self, wanted):
            if self.grows:
                sys.ballast = b"x" * 400_000_000
                time.sleep(1.1)
            return [{"name": "job", "worker": os.getpid()}]

    jobs = map(Job, (False, True, False))
    fill(Folder(tmp_path), Experiment("test", {}, ["name", "worker"], "name", jobs, 3), Placement(1))
    assert rows(tmp_path).worker.nunique() == 2 and not [w for w in recwarn if "worker" in str(w.message)]


def test_a_live_run_another_run_and_another_stream_are_refused(tmp_path):
    live = launch("sweep -", tmp_path, stdin=subprocess.PIPE)
    live.stdin.write("Bg\n")
    live.stdin.flush()
    until(lambda: (tmp_path / "results.csv").exists() and len(rows(tmp_path)) == 1)
    assert "live run" in launch("sweep -", tmp_path, stdin=subprocess.DEVNULL).communicate()[1]
    assert finish(live) == 0
    before = {path: path.read_bytes() for path in tmp_path.glob("[!.]*")}
    for line, stream in (("sweep - -k 2", "Bg\n"), ("sweep -", "Bw\n"), (CROSSCHECK, "")):
        assert "another run" in launch(line, tmp_path, stdin=subprocess.PIPE).communicate(stream)[1]
    assert before == {path: path.read_bytes() for path in before}


def test_a_cluster_that_loses_a_worker(tmp_path, unbroken, cluster):
    address, _, workers = cluster
    process = underway(f"{SWEEP} --scheduler {address}", tmp_path / "run")
    workers[0].kill()
    assert process.poll() is None
    assert finish(process) == 0
    assert rows(tmp_path / "run").equals(unbroken(SWEEP))
