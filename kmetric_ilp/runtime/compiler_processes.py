"""Have kernels compiled into Numba's cache by other processes, the most urgent first.

A *kernel* is an inner loop that Numba turns into machine code; `jit.py` says when one is wanted, and is the only user
of this module. A *compiler* is a process that reads the names of kernels from its input, and compiles them one by one.
It finishes them even if the process that started it has ended, so a short time limit loses no work.

Lock files beside the cache are shared by all processes that use it, and see to two things:

- A compiler holds a kernel's lock while it works on it. Whoever wants the same kernel waits for that.
- It also holds one of its machine's *slots*, of which there is one for each core.

The system frees the locks of a process that dies.
"""

import atexit
import gc
import os
import platform
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import IntEnum
from importlib import import_module
from pathlib import Path

from kmetric_ilp.runtime.clock import in_background
from kmetric_ilp.runtime.machine import cores

_POLL_SECONDS = 0.1
_LINGERING_SECONDS = 2.0
"""A compiler takes about a second to start, so an idle one is kept this long for the next kernel."""


class Urgency(IntEnum):
    """How much the lack of a kernel's machine code costs the solve. The greatest is compiled first."""

    INTERPRETED = 1
    """Little. The calls of the kernel are short, so Python runs them as they are."""
    SET_ASIDE = 2
    """One way of solving is put off until the kernel is there. The solve goes on in other ways."""
    AWAITED = 3
    """A thread is held up. It waits for the kernel, or has Python crawl through a long call."""


@dataclass(eq=False)
class _Request:
    kernel: str
    """Its module, its name and a hash of its code, joined by dashes. The hash gives each version its own lock."""
    urgency: Urgency
    is_under_way: bool = False
    """Whether some compiler has been seen to hold its lock."""


class _Compiler:
    """One process, as the process that started it sees it."""

    def __init__(self, folder: Path) -> None:
        self.request: _Request | None = None
        paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            env=os.environ | {"PYTHONPATH": paths},
            start_new_session=True,  # Ctrl-C is not meant for it.
        )

    @property
    def is_idle(self) -> bool:
        return self.request is None and self._process.poll() is None

    def send(self, request: _Request) -> None:
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):  # It has died, or has been dismissed.
            self._process.stdin.write(f"{request.kernel}\n".encode())

    def begin(self, request: _Request) -> None:
        """Hand over a kernel, and wait until the process holds its locks or has died."""
        assert self._process.stdout is not None
        self.request = request
        self.send(request)
        self._process.stdout.readline()

    def dismiss(self) -> None:
        self._process.communicate()


class CompilerQueue:
    """The kernels that this process wants. A thread hands them to compilers as long as there are any."""

    def __init__(self) -> None:
        self.tried: set[str] = set()
        """The kernels that this queue has handed to a compiler, or failed to. Asking again would be of no use."""
        self._requests: dict[str, _Request] = {}
        self._compilers: list[_Compiler] = []
        self._is_dispatching = False
        self._lock = threading.Lock()
        atexit.register(self._leave_the_rest)

    def ask_for(self, kernel: str, urgency: Urgency, folder: Path) -> None:
        """Have a kernel compiled. The locks are kept in the folder."""
        with self._lock:
            self._requests.setdefault(kernel, _Request(kernel, urgency))
            if not self._is_dispatching:
                self._is_dispatching = True
                in_background(lambda: self._dispatch(folder))

    def is_pending(self, kernel: str, urgency: Urgency) -> bool:
        """Tell whether a kernel is still waiting or being compiled. If so, it becomes at least this urgent."""
        request = self._requests.get(kernel)
        if request is not None:
            request.urgency = max(request.urgency, urgency)
        return request is not None

    def _dispatch(self, folder: Path) -> None:
        """Attend to the requests until there have been none for a while, and then let the compilers end."""
        idle_since = time.monotonic()
        while True:
            with self._lock:
                if not self._requests and time.monotonic() - idle_since > _LINGERING_SECONDS:
                    dismissed = self._compilers
                    self._compilers = []
                    self._is_dispatching = False
                    break
            if self._requests:
                self._attend_to_requests(folder)
                idle_since = time.monotonic()
            time.sleep(_POLL_SECONDS)
        for compiler in dismissed:
            compiler.dismiss()

    def _attend_to_requests(self, folder: Path) -> None:
        """Drop the requests whose locks have been freed again, and start on as many others as there is room for."""
        try:
            from filelock import FileLock

            # Nobody else may start a compiler between our look at the locks and our own compiler's taking them.
            with FileLock(folder / "dispatch.lock"):
                requests = self._most_urgent_first()
                for request in requests:
                    if _is_held(_kernel_lock(folder, request.kernel)):
                        request.is_under_way = True
                    elif request.is_under_way:
                        self._finish(request)
                for request in requests:
                    if not request.is_under_way:
                        if not _has_room_for(request, folder):
                            break
                        self._begin(request, folder)
        except Exception:
            # There are no locks on this file system, or no process can be started. When `jit.py` finds that a kernel
            # has been tried and is still not in the cache, it compiles the kernel in a thread of this process.
            for request in self._most_urgent_first():
                self.tried.add(request.kernel)
                self._finish(request)

    def _most_urgent_first(self) -> list[_Request]:
        with self._lock:
            return sorted(self._requests.values(), key=lambda request: -request.urgency)

    def _begin(self, request: _Request, folder: Path) -> None:
        compiler = next((one for one in self._compilers if one.is_idle), None)
        if compiler is None:
            compiler = _Compiler(folder)
            self._compilers.append(compiler)
        self.tried.add(request.kernel)
        request.is_under_way = True
        compiler.begin(request)

    def _finish(self, request: _Request) -> None:
        for compiler in self._compilers:
            if compiler.request is request:
                compiler.request = None
        with self._lock:
            self._requests.pop(request.kernel, None)

    def _leave_the_rest(self) -> None:
        """At exit, leave the waiting kernels to a compiler, so that the next run finds all that this one wanted."""
        for compiler in self._compilers[:1]:
            for request in self._most_urgent_first():
                if not request.is_under_way:
                    compiler.send(request)


def _has_room_for(request: _Request, folder: Path) -> bool:
    """Tell whether another compiler may start. One core is left to the solve, unless the kernel holds that up."""
    slots = _slot_locks(folder)
    most_compilers = len(slots) if request.urgency is Urgency.AWAITED else max(1, len(slots) - 1)
    return sum(map(_is_held, slots)) < most_compilers


def _kernel_lock(folder: Path, kernel: str) -> Path:
    return folder / f"{kernel}.lock"


def _slot_locks(folder: Path) -> list[Path]:
    return [folder / f"{platform.node()}-{slot}.lock" for slot in range(cores())]


def _is_held(path: Path) -> bool:
    from filelock import FileLock, Timeout

    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True


@contextmanager
def _some_slot(folder: Path) -> Iterator[None]:
    from filelock import FileLock, Timeout

    while True:
        for path in _slot_locks(folder):
            with suppress(Timeout), FileLock(path, timeout=0):
                yield
                return
        time.sleep(_POLL_SECONDS)


def _serve(folder: Path) -> None:
    """Be a compiler. It answers each kernel's name with an empty line, once it holds the locks."""
    from filelock import FileLock

    gc.disable()  # Numba makes millions of objects, and the process is short-lived.
    for line in sys.stdin:
        kernel = line.strip()
        module, name, _ = kernel.split("-")
        with FileLock(_kernel_lock(folder, kernel)), _some_slot(folder):
            with suppress(OSError):  # The process that asked has ended.
                os.write(sys.stdout.fileno(), b"\n")
            getattr(import_module(module), name).compile_here()


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
