"""The engines, which solve weighted set multicover problems, and their registry.

Each *column* is a variable x[t] in {0, 1}, and the total weight of the chosen columns is minimised. A *row* asks for
`need` of its *members*, or else for any one of its at most two *exemptions*:

    sum(x[t] for t in members) + need * sum(x[t] for t in exemptions) >= need.

A row stands for a pair of vertices. In the model AP every pair must be told apart, and no row has exemptions. In NL a
pair is excused if one of its own two vertices is chosen. An engine usually gets one *block*: rows that share no column
with the others. `model/cover.py` has the data types.

An engine is one module with a function `solve(cover, limits)`, as `interface.py` describes. To add one, write that
module and give it a line in `ENGINES`. The choices of `method` and the conformance tests follow from that line.
This module loads no solver and no heavy library, so a command's help can list `METHODS`.
"""

from __future__ import annotations

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from kmetric_ilp.errors import InputError, excerpt

if TYPE_CHECKING:
    from kmetric_ilp.engines.interface import Engine


class EngineEntry(NamedTuple):
    """What is known of an engine without importing it."""

    module: str
    """Its module, within this package."""
    title: str
    """What the user is told while it runs."""
    most_columns: int = sys.maxsize
    """The widest problem that it is meant for. Only an engine without this limit can be named as a method."""
    kernels: tuple[str, ...] = ()
    """The modules of kernels that it cannot work without, and waits for."""
    has_backends: bool = False
    """Whether "name:BACKEND" picks a solver. If so, its `solve` takes `backend`, and it has a `find_solver`."""


ENGINES = {
    "cpsat": EngineEntry("cpsat", "CP-SAT"),
    "cuts": EngineEntry("branch_and_cut.cutting_engine", "branch and cut"),
    "lagrange": EngineEntry(
        "lagrangian.lagrangian_engine",
        "Lagrangian search",
        most_columns=400,
        kernels=(f"{__name__}.lagrangian.lagrangian_kernels",),
    ),
    "pulp": EngineEntry("pulp_engine", "pulp", has_backends=True),
    "search": EngineEntry("branch_and_bound.iterative_deepening", "search"),
    "table": EngineEntry("subset_enumeration", "enumeration", most_columns=12),
    "textbook": EngineEntry("textbook_engine", "textbook"),
}

OFFERED_ENGINES = tuple(name for name, entry in ENGINES.items() if entry.most_columns == sys.maxsize)
"""The engines that a user can name as a method."""

METHODS = ("auto", "analytic", "generic", *OFFERED_ENGINES)
"""The values of the argument `method` of `kmetric.solve`, apart from those that name a back end, like "pulp:GUROBI".

The first three are not engines: "analytic" is the paper's algorithms, "generic" is the solver for any graph, which
picks its own engines, and "auto" chooses between those two."""

METHOD_CHOICES = ", ".join([*METHODS, *(f"{name}:NAME" for name, entry in ENGINES.items() if entry.has_backends)])
"""The methods as messages and help texts list them."""


def engine(name: str) -> Engine:
    """Return an engine by name. What follows a colon, as in "pulp:GUROBI", names its back end."""
    kind, colon, backend = name.partition(":")
    if kind not in ENGINES or (colon and not ENGINES[kind].has_backends):
        raise _unknown_method(name)
    solve = _module_of(kind).solve
    chosen: Engine = partial(solve, backend=backend) if colon else solve
    return chosen


def check_method(method: object) -> None:
    """Raise `InputError` for a method that does not exist, or whose back end is not installed."""
    if not isinstance(method, str):
        raise _unknown_method(method)
    kind, colon, backend = method.partition(":")
    if colon and kind in ENGINES and ENGINES[kind].has_backends:
        _module_of(kind).find_solver(backend)
    elif method not in METHODS:
        raise _unknown_method(method)


def _module_of(kind: str) -> ModuleType:
    return import_module(f"{__name__}.{ENGINES[kind].module}")


def _unknown_method(method: object) -> InputError:
    return InputError(f"unknown method {excerpt(method)}; choose from {METHOD_CHOICES}")
