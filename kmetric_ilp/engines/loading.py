"""Load OR-Tools, or say what keeps it from loading."""

import sys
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
