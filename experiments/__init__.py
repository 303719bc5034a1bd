"""Experiments on many graphs: cross-checks, audits of claims, sweeps and formulas, with their reports.

Each experiment computes the rows of a table in parallel, and can keep them in a folder from which an interrupted run
resumes. The names are imported on their first use, since most of them need pandas.
"""

from pkgutil import extend_path
from typing import TYPE_CHECKING

from kmetric_ilp.lazy_exports import lazy_exports

if TYPE_CHECKING:
    from experiments.api import Run, audit, crosscheck, formula, load_run, report, sweep
    from experiments.formulas.conclusion import BoundedDimension, Conclusion, Counterexample
    from experiments.sweeps.checking import CheckedRun, check_run
else:
    __getattr__, __dir__ = lazy_exports(__name__)

# Python prefers this package to a user's folder of the same name that has no __init__.py. This keeps both importable.
__path__ = extend_path(__path__, __name__)

__all__ = [
    "BoundedDimension",
    "CheckedRun",
    "Conclusion",
    "Counterexample",
    "Run",
    "audit",
    "check_run",
    "crosscheck",
    "formula",
    "load_run",
    "report",
    "sweep",
]
