"""All dealings with Numba: take a kernel from its cache, or compile it. Importing this module loads Numba.

Only Numba knows whether its cache holds a kernel, since the key includes the processor, the source's path and several
versions. So no note of our own says what is compiled. Numba is asked for the kernel, with a compiler that refuses.
"""

from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

from numba import njit
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import register_jitable

from kmetric_ilp.runtime.kernel_signatures import code_digest, signatures_of

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
"""No reference counting, no test for division by zero, and no entry for callers in C."""
_NO_CACHE = (RuntimeError, OSError)
"""What Numba raises if it finds no folder for its cache, or cannot write to it."""


class _NotInCache(Exception):
    pass


class _RefusingCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> None:
        raise _NotInCache


class _UnoptimisedLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """If a later Numba renames this method, helpers are optimised again, which only takes longer."""


class _HelperCompiler(Compiler):  # type: ignore[misc]
    """Leaves a helper unoptimised, as it is optimised within each kernel. That saves a third of the time."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _UnoptimisedLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def register_helper(function: Callable[..., Any]) -> None:
    """Let kernels call a plain function."""
    register_jitable(forceinline=True, no_cpython_wrapper=True, pipeline_class=_HelperCompiler, **_OPTIONS)(function)


def load_from_cache(function: Callable[..., Any]) -> Callable[..., Any] | None:
    """Return a kernel's machine code if the cache has it, and never compile."""
    try:
        return _machine_code(function, cache=True, pipeline_class=_RefusingCompiler)
    except (_NotInCache, *_NO_CACHE):
        return None


def compile_here(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a kernel in this process, unless the cache has it. Keep it there, if there is a cache."""
    try:
        return _machine_code(function, cache=True)
    except _NO_CACHE:
        return _machine_code(function)


def cache_folder() -> Path | None:
    """Return the folder in which Numba would keep a kernel of this package; None if it can write to none."""
    try:
        return Path(njit(cache=True)(cache_folder).stats.cache_path)
    except _NO_CACHE:
        return None


def _machine_code(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    # Numba names a cache file after the function, and watches only the function's own file. Under its own name, a
    # kernel would keep its old machine code after an edit to a helper or a constant in another file.
    renamed = FunctionType(function.__code__, function.__globals__)
    renamed.__qualname__ = f"{function.__name__}_{code_digest(function)}"
    compiled: Callable[..., Any] = njit(signatures_of(function), nogil=True, **_OPTIONS, **options)(renamed)
    return compiled
