"""Cross-checks, the audit of the paper, sweeps, formulas and their reports."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from experiments.api import audit, check_run, crosscheck, formula, load_run, report, sweep

__all__ = ["audit", "check_run", "crosscheck", "formula", "load_run", "report", "sweep"]


def __getattr__(name: str) -> Any:
    """Load pandas only when one of the functions is used."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("experiments.api"), name)
