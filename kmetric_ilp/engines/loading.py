"""Load OR-Tools and HiGHS, or say what keeps them from loading together."""

import re
import sys
from functools import cache
from importlib import import_module
from typing import Any

from kmetric_ilp.errors import InputError


def load_ortools(module: str) -> Any:
    """Import a module of OR-Tools. It brings a HiGHS of its own, which clashes with that of highspy before 1.16.

    Whichever loads second fails. PuLP imports highspy but can do without, so OR-Tools has to go first.
    """
    try:
        return import_module(f"ortools.{module}")
    except ImportError:
        if "highspy" not in sys.modules:
            raise
        cause = "OR-Tools cannot load beside the highspy that this process has imported"
        raise InputError(f"{cause}; upgrade it with: pip install 'highspy>=1.16.1'") from None


def load_highs() -> Any:
    """Import highspy, if it is a version that leaves OR-Tools able to load."""
    if not highs_is_usable():
        raise InputError(
            "this needs a highspy that can load beside OR-Tools; upgrade it with: pip install 'highspy>=1.16.1'"
        )
    return import_module("highspy")


@cache
def highs_is_usable() -> bool:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return tuple(map(int, re.findall(r"\d+", version("highspy"))[:3])) >= (1, 16, 1)
    except PackageNotFoundError:
        return False
