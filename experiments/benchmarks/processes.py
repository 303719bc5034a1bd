"""Time the commands as a user meets them: whole processes, from start to exit, with their peak memory."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from experiments.benchmarks.instances import Instance
from kmetric_ilp import InputError

_KMETRIC = sys.executable, "-c", "import sys; from experiments.cli.main import main; sys.exit(main())"


class Process(NamedTuple):
    output: str
    seconds: float
    megabytes: int


def measure(case: Instance, time_limit: float, certificate: bool) -> tuple[dict[str, Any], dict[str, object]]:
    """Return the JSON of `kmetric solve`, and the benchmark's fields for it and for any certificate."""
    with TemporaryDirectory() as scratch:
        weights, proof = Path(scratch, "weights.csv"), Path(scratch, "proof.json")
        question = ["-k", str(case.k), "--model", case.model, "--method", "generic", "--time-limit", str(time_limit)]
        if case.weights is not None:
            with weights.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file, quoting=csv.QUOTE_ALL).writerows([("vertex", "weight"), *case.weights.items()])
            question += ["--weights", str(weights)]
        solving = _run("solve", case.source, *question, "--json", *(["--certificate", str(proof)] * certificate))
        answer = json.loads(solving.output)
        fields: dict[str, object] = {"seconds": round(solving.seconds, 2), "megabytes": solving.megabytes}
        if certificate:
            fields |= {"certified": answer["certified_bound_exact"], "certificate_bytes": proof.stat().st_size}
            fields["checking_seconds"] = round(_run("check", str(proof)).seconds, 2)
        return answer, fields


def _run(*arguments: str) -> Process:
    started, pipe = time.perf_counter(), subprocess.PIPE
    with subprocess.Popen([*_KMETRIC, *arguments], stdout=pipe, stderr=subprocess.STDOUT, text=True) as process:
        assert process.stdout is not None
        lines = process.stdout.read().splitlines()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 3):
        raise InputError(lines[-1] if lines else f"exit status {process.returncode}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Process(
        next((line for line in lines if line.startswith("{")), ""), time.perf_counter() - started, peak // 10**6
    )
