"""The two ways to give a family of graphs: as a template, or as a Python function."""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

from experiments.language.templates import filled_in, is_template, member, variables_in
from experiments.sweeps.swept_graphs import ListedGraph, describe_source
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import as_networkx, is_graph, order_of


class Family(NamedTuple):
    """A family in n alone. If it had m too, that has its value."""

    name: str
    """Its template, or its function's name."""
    m: int | None = None
    function: Callable[[int], Any] | None = None

    def member(self, n: int, k: int) -> ListedGraph:
        """Return the graph at n. A name that is not valid there is refused."""
        if self.function is None:
            name = member(self.name, n, k)
            return ListedGraph(name, self.name, order_of(name), content=name)
        name = f"{self.name} at n = {n}"
        built = self.function(n)
        if not is_graph(built):
            raise InputError(f"{name}: expected a graph, not {type(built).__name__}")
        # The function may hand out one object again and again, and change it in between.
        G = as_networkx(built).copy()
        return ListedGraph(name, self.name, len(G), G, describe_source(G))


def family_name(given: Any) -> str:
    """Return a template as it is, and a function's name."""
    if not callable(given):
        return str(given)
    name = str(getattr(given, "__name__", ""))
    return name if name.isidentifier() else "the function"


def parse_family_in_n(given: Any, m: int | None) -> Family:
    """Check a template or a function, and give it its value of m, if there is one."""
    if callable(given):
        return _function_in_n(given, m)
    if not (isinstance(given, str) and is_template(given)):
        raise InputError(f"{excerpt(given)} has no n in it; a family is a name such as wheel:n or petersen:n,3")
    has_m = "m" in variables_in(given)
    if has_m and m is None:
        raise InputError(f"{excerpt(given)} has m in it; give its values, as in --m 2..5")
    if m is not None and not has_m:
        raise InputError(f"{excerpt(given)} has no m in it; --m is for a name such as grid:m,n")
    return Family(given) if m is None else Family(filled_in(given, "m", m), m)


def _function_in_n(function: Callable[..., Any], m: int | None) -> Family:
    """A function of two parameters gets them by name if it calls them n and m, and otherwise in that order."""
    if m is None:
        return Family(family_name(function), function=function)
    name = f"{family_name(function)} with m = {m}"
    if {"n", "m"} <= inspect.signature(function).parameters.keys():
        return Family(name, m, lambda n: function(n=n, m=m))
    return Family(name, m, lambda n: function(n, m))
