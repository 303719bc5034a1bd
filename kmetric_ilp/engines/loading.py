"""Load OR-Tools and HiGHS, or say what keeps them from loading together, and run HiGHS apart from the user's models.

OR-Tools brings a HiGHS of its own, which clashes with that of highspy before 1.16.1: whichever loads second fails.
"""

import re
import sys
from collections.abc import Callable
from concurrent.futures import wait
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

from kmetric_ilp.errors import InputError
from kmetric_ilp.runtime.clock import Clock, in_background

T = TypeVar("T")

_FIRST_USABLE_HIGHSPY = (1, 16, 1)
_REMEDY = "upgrade it with: pip install 'highspy>=1.16.1'"


def load_ortools(module: str) -> Any:
    """Import a module of OR-Tools, such as "sat.python.cp_model".

    PuLP imports highspy if it can, but does without it. So call this before PuLP is imported.
    """
    try:
        return import_module(f"ortools.{module}")
    except ImportError:
        if "highspy" not in sys.modules:
            raise
        raise InputError(f"OR-Tools cannot load beside the highspy that this process has imported; {_REMEDY}") from None


def load_highs() -> Any:
    """Import highspy, if it is a version that leaves OR-Tools able to load."""
    if not highs_is_usable():
        raise InputError(f"this needs a highspy that can load beside OR-Tools; {_REMEDY}")
    return import_module("highspy")


def in_own_thread(work: Callable[[], T], clock: Clock) -> T:
    """Do work that runs HiGHS in a new thread, and wait for it. Ctrl-C is passed on to it through the clock.

    The first model that HiGHS runs in a thread fixes the size of that thread's pool of workers, and a later one that
    asks for another size fails (HiGHS issue 1731). So ours never run in the caller's thread, which is the user's.
    """
    future = in_background(work)
    try:
        wait([future])
    except KeyboardInterrupt:
        clock.interrupted = True
    return future.result()


@cache
def highs_is_usable() -> bool:
    """Tell, without importing it, whether a highspy is installed that can load beside OR-Tools."""
    from importlib.metadata import PackageNotFoundError, version

    try:
        installed = version("highspy")
    except PackageNotFoundError:
        return False
    return tuple(int(number) for number in re.findall(r"\d+", installed)) >= _FIRST_USABLE_HIGHSPY
