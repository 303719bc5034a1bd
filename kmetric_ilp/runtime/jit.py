"""Kernels: plain Python loops over arrays, which Numba compiles once there is enough work for them.

Loading Numba takes longer than a small graph does, so a process interprets its kernels until that has cost
about as much as loading would. Both ways run the same code and give the same result.

The first use compiles a module into Numba's cache in a process of its own, so a time limit and Ctrl-C are heard
meanwhile, and the work is kept. Where no folder can be written, each process compiles for itself.
Kernels allocate nothing: their callers pass in all arrays, which spares them reference counting.
"""

import os
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, TypeVar

import numpy as np

from kmetric_ilp.runtime.clock import Clock, in_background

Function = TypeVar("Function", bound=Callable[..., Any])

INTERPRETED_STEPS = 1_500_000
"""Steps of an inner loop that Python takes in about the half second that loading Numba costs."""
_SUPERVISED_STEPS = 30_000_000
"""A compiled call of more steps may last long enough to matter, so it runs where the clock can abandon it."""

_kernels: dict[str, list["Kernel"]] = defaultdict(list)
_helpers: list[Callable[..., Any]] = []
_compiling: dict[str, Future[None]] = {}
_interpreted = 0


class Kernel:
    def __init__(self, function: Callable[..., Any], signature: str) -> None:
        self.function, self._signature, self._module = function, signature, function.__module__
        self._compiled: Callable[..., Any] | None = None
        _kernels[self._module].append(self)

    def __call__(self, steps: float, clock: Clock, *arguments: Any) -> Any:
        """Run the kernel. `steps` is a rough count of the turns of its inner loop."""
        global _interpreted
        if self._compiled is None:
            affordable = _interpreted + steps < INTERPRETED_STEPS and "numba" not in sys.modules
            if affordable or (not is_ready(self._module) and steps < INTERPRETED_STEPS):
                _interpreted += int(steps)
                with np.errstate(over="ignore"):
                    return self.function(*arguments)
        compiled = self.compiled(clock)
        return clock.wait_for(lambda: compiled(*arguments)) if steps > _SUPERVISED_STEPS else compiled(*arguments)

    def compiled(self, clock: Clock) -> Callable[..., Any]:
        """Return the machine code, waiting for the compiler if need be."""
        while self._compiled is None and not is_ready(self._module):
            clock.check()
            time.sleep(0.02)
        return self.load()

    def load(self) -> Callable[..., Any]:
        if self._compiled is None:
            from numba import njit
            from numba.extending import register_jitable

            while _helpers:
                register_jitable(_nrt=False, error_model="numpy", forceinline=True)(_helpers.pop())
            options = {"nogil": True, "_nrt": False, "error_model": "numpy"}
            try:
                self._compiled = njit(self._signature, cache=True, **options)(self.function)
            except (RuntimeError, OSError):  # Numba finds no folder for its cache, or cannot write to it
                self._compiled = njit(self._signature, **options)(self.function)
        assert self._compiled is not None
        return self._compiled


def kernel(signature: str) -> Callable[[Callable[..., Any]], Kernel]:
    """Declare a kernel with Numba's notation for its types."""
    return lambda function: Kernel(function, signature)


def helper(function: Function) -> Function:
    """Declare a function that kernels call. Numba's cache notices changes only in the kernel's own file."""
    _helpers.append(function)
    return function


def is_ready(module: str) -> bool:
    """Tell whether a module's kernels would load without compiling; if not, have them compiled meanwhile."""
    if module not in _compiling:
        stamp = _stamp(module)
        if stamp is not None and stamp.exists():
            _compiling[module] = Future()
            _compiling[module].set_result(None)
        else:
            _compiling[module] = in_background(lambda: _compile(module))
    return _compiling[module].done()


def prepare(module: str) -> None:
    """Compile one module here, and note that the cache holds it."""
    import_module(module)
    for one in _kernels[module]:
        one.load()
    if (stamp := _stamp(module)) is not None:
        with suppress(OSError):
            stamp.touch()


def _compile(module: str) -> None:
    if _stamp(module) is None:
        prepare(module)
        return
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-P", "-m", "kmetric_ilp.compiled", module]
    subprocess.run(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)


@cache
def _stamp(module: str) -> Path | None:
    """A file beside Numba's cache that says this version of the module is compiled; None if there is no cache."""
    from importlib.metadata import version

    source = Path(str(import_module(module).__file__))
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "numba"
    chosen = [Path(given)] if (given := os.environ.get("NUMBA_CACHE_DIR")) else []
    for folder in (*chosen, source.parent / "__pycache__", user_cache):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder).close()
            tag = f"{sys.implementation.cache_tag}-{version('numba')}-{source.stat().st_mtime_ns}"
            return folder / f"{module}-{tag}.ready"
    return None
