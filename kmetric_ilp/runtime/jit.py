"""Kernels: plain Python loops over arrays, which Numba compiles once there is enough work for them.

Loading Numba takes longer than solving a small graph does. So a process interprets its kernels until that has cost
about as much as loading would. Both ways run the same code and give the same result.

The first use of a kernel has it compiled into Numba's cache by another process: see `compiler_processes.py`. A time
limit and Ctrl-C are heard meanwhile. Where no folder can be written, each process compiles for itself, in a thread.

A few kernels use machine instructions or wrap-around arithmetic that Python lacks. Their callers always run them
compiled, through `Kernel.compiled`.

Kernels allocate nothing. Their callers pass in all arrays, which spares the kernels Numba's reference counting.
"""

import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Future
from functools import cached_property
from importlib import import_module
from typing import Any, TypeVar

import numpy as np

from kmetric_ilp.runtime.clock import Clock, in_background
from kmetric_ilp.runtime.compiler_processes import CompilerQueue, Urgency
from kmetric_ilp.runtime.kernel_signatures import code_digest

Function = TypeVar("Function", bound=Callable[..., Any])

INTERPRETED_STEPS = 1_500_000
"""Python takes this many steps of an inner loop in about the half second that loading Numba costs."""
_STEPS_PER_COMPILATION = 10_000_000
"""A shorter call is interpreted sooner than a kernel is compiled. So a first greedy set seldom waits for a compiler."""
_SUPERVISED_STEPS = 30_000_000
"""A compiled call of more steps may last long enough to matter, so it runs where the clock can abandon it."""
_POLL_SECONDS = 0.02

_kernels_by_module: dict[str, list["Kernel"]] = defaultdict(list)
_unregistered_helpers: list[Callable[..., Any]] = []
_queue = CompilerQueue()
_compilations_here: dict["Kernel", Future[Callable[..., Any]]] = {}
_compilation_listeners: list[Callable[[], object]] = []
_loading = threading.Lock()
_steps_interpreted = 0


class Kernel:
    """A function that runs interpreted or compiled, whichever is quicker. `kernel` makes one."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        """The plain Python function, which also takes integers of any size."""
        self._compiled: Callable[..., Any] | None = None
        _kernels_by_module[function.__module__].append(self)

    def __call__(self, steps: float, clock: Clock, *arguments: Any) -> Any:
        """Run the kernel on the arguments. `steps` is a rough count of the turns that its inner loop will take."""
        global _steps_interpreted
        if self._compiled is None and self._is_quicker_interpreted(steps):
            _steps_interpreted += int(steps)
            run: Callable[..., Any] = self._interpret
            is_long = steps > INTERPRETED_STEPS
        else:
            run = self.compiled(clock)
            is_long = steps > _SUPERVISED_STEPS
        return clock.wait_for(lambda: run(*arguments)) if is_long else run(*arguments)

    def _interpret(self, *arguments: Any) -> Any:
        with np.errstate(over="ignore"):
            return self.function(*arguments)

    def _is_quicker_interpreted(self, steps: float) -> bool:
        if _steps_interpreted + steps < INTERPRETED_STEPS and "numba" not in sys.modules:
            return True
        urgency = Urgency.INTERPRETED if steps < INTERPRETED_STEPS else Urgency.AWAITED
        return steps < _STEPS_PER_COMPILATION and not self.is_ready(urgency)

    def compiled(self, clock: Clock) -> Callable[..., Any]:
        """Return the machine code, and wait for the compiler if need be."""
        while not self.is_ready(Urgency.AWAITED):
            clock.check()
            time.sleep(_POLL_SECONDS)
        assert self._compiled is not None
        return self._compiled

    def is_ready(self, urgency: Urgency) -> bool:
        """Load the machine code if that takes no compiling, and tell whether it is there. If not, have it compiled."""
        if self._compiled is None:
            with _loading:
                if self._compiled is None and not _queue.is_pending(self._name, urgency):
                    self._compiled = self._load_or_ask(urgency)
        return self._compiled is not None

    def compile_here(self) -> Callable[..., Any]:
        """Compile the kernel in this thread, however long that takes."""
        from kmetric_ilp.runtime import numba_compiler

        while _unregistered_helpers:
            numba_compiler.register_helper(_unregistered_helpers.pop())
        return numba_compiler.compile_here(self.function)

    def _load_or_ask(self, urgency: Urgency) -> Callable[..., Any] | None:
        from kmetric_ilp.runtime import numba_compiler

        own_compilation = _compilations_here.get(self)
        if own_compilation is not None and own_compilation.done():
            return own_compilation.result()
        if not all(compilation.done() for compilation in _compilations_here.values()):
            return None  # While Numba compiles in one thread, it would keep this one waiting even to load.
        compiled = numba_compiler.load_from_cache(self.function)
        if compiled is not None:
            return compiled

        while _compilation_listeners:
            _compilation_listeners.pop()()
        folder = numba_compiler.cache_folder()
        if folder is None or self._name in _queue.tried:
            _compilations_here[self] = in_background(self.compile_here)
        else:
            _queue.ask_for(self._name, urgency, folder)
        return None

    @cached_property
    def _name(self) -> str:
        return f"{self.function.__module__}-{self.function.__name__}-{code_digest(self.function)}"


def kernel(function: Callable[..., Any]) -> Kernel:
    """Declare a kernel. Its parameters must be annotated as `kernel_signatures` describes."""
    return Kernel(function)


def helper(function: Function) -> Function:
    """Declare a function that kernels call. It is compiled into each of them."""
    _unregistered_helpers.append(function)
    return function


def on_first_compilation(callback: Callable[[], object]) -> None:
    """Have a function called once, if this process finds kernels that are not yet compiled. It replaces any other."""
    _compilation_listeners[:] = [callback]


def is_ready(module: str, urgency: Urgency = Urgency.SET_ASIDE) -> bool:
    """Load a module's kernels if that takes no compiling, and tell whether all are there. Have the others compiled."""
    import_module(module)
    readiness = [one.is_ready(urgency) for one in _kernels_by_module[module]]
    return all(readiness)
