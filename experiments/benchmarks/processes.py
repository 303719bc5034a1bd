"""Time any kmetric command as a user meets it: as a whole process, from its start to its exit."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from kmetric_ilp import InputError

_SECONDS_BETWEEN_SAMPLES = 0.02
_BYTES_IN_A_MEGABYTE = 10**6


class TimedProcess(NamedTuple):
    """A command that has ended."""

    exit_status: int
    output: str
    """Its standard output."""
    seconds: float
    megabytes: int
    """Its peak resident memory, without that of any worker processes."""

    def json_objects(self) -> list[dict[str, Any]]:
        """Parse the output of a command that was given --json."""
        return [json.loads(line) for line in self.output.splitlines() if line.startswith("{")]


def time_command(
    arguments: Sequence[str], accepted_statuses: Collection[int], folder: Path | None = None, other: Path | None = None
) -> TimedProcess:
    """Run `kmetric` with these arguments, in this folder or another. With `other`, run the checkout in that folder.

    An exit status that is not accepted raises an InputError with the command's message.
    """
    # The option -P keeps the current folder, which may be a checkout too, from coming before the other one.
    python = [sys.executable] if other is None else [sys.executable, "-P"]
    environment = None if other is None else _prepared_environment(other)
    started = time.perf_counter()
    peak_bytes = 0
    with psutil.Popen(
        [*python, "-m", "kmetric", *arguments],
        env=environment,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        while True:
            try:
                output, errors = process.communicate(timeout=_SECONDS_BETWEEN_SAMPLES)
                break
            except subprocess.TimeoutExpired:
                # The memory is sampled, since the system's own record of the peak starts from that of this process.
                with suppress(psutil.Error):
                    peak_bytes = max(peak_bytes, process.memory_info().rss)
    seconds = time.perf_counter() - started
    if process.returncode not in accepted_statuses:
        lines = errors.splitlines() or output.splitlines() or [f"exit status {process.returncode}"]
        raise InputError(lines[-1])
    return TimedProcess(process.returncode, output, seconds, peak_bytes // _BYTES_IN_A_MEGABYTE)


def other_checkout(folder: Path | None) -> Path | None:
    """Check the argument of --against, and return it as an absolute path."""
    if folder is None:
        return None
    if not (folder / "kmetric" / "__main__.py").is_file():
        raise InputError(f"--against needs a checkout of kmetric, and {folder} has no kmetric/__main__.py")
    return folder.resolve()


@cache
def _prepared_environment(other: Path) -> dict[str, str]:
    """Return the variables under which Python finds another checkout first. Compile its kernels, if it has any."""
    paths = [str(other), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    if (other / "kmetric_ilp" / "compiled.py").is_file():
        subprocess.run([sys.executable, "-P", "-m", "kmetric_ilp.compiled"], env=environment, capture_output=True)
    return environment
