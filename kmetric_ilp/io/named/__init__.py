"""Graphs by name, such as `wheel:12`, `gnp:50,0.2,7` or `cartesian(cycle:5,line(wheel:6))`."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.errors import InputError
from kmetric_ilp.io.named.families import FAMILIES
from kmetric_ilp.io.named.layouts import Point
from kmetric_ilp.io.named.operations import OPERATIONS
from kmetric_ilp.io.named.syntax import Member, parse
from kmetric_ilp.runtime.memory import without_collection

_COUNTED_VERTICES = 100
"""The size of an operation's result is an estimate, so a small one is built and counted."""


class GraphName(NamedTuple):
    usage: str
    example: str
    meaning: str


def graph_names() -> list[GraphName]:
    """Return every family and operation that `named_graph` knows.

    >>> graph_names()[0]
    GraphName(usage='path:N', example='path:10', meaning='N vertices in a row')
    """
    families = (
        GraphName(f"{name}:{family.parameters}".rstrip(":"), f"{name}:{family.example}".rstrip(":"), family.meaning)
        for name, family in FAMILIES.items()
    )
    operations = (
        GraphName(f"{name}({operation.parameters})", f"{name}({operation.example})", operation.meaning)
        for name, operation in OPERATIONS.items()
    )
    return [*families, *operations]


def is_name(argument: str) -> bool:
    """Tell a name from a file, which wins. A misspelt `whel:9` counts as a name, to be told the nearest ones."""
    head = argument.partition(":")[0].lower()
    known = head in FAMILIES or ("(" in head and head.partition("(")[0].strip() in OPERATIONS)
    return bool(known or re.fullmatch(r"\w\w+:[\d.,]*|\w\w+\(\w+:.*\)", argument)) and not os.path.isfile(argument)


def named_graph(name: str) -> nx.Graph:
    """Return a graph by name; `graph_names` lists them. Its vertices are strings, and a wheel's hub is the last.

    Raises:
        InputError: If the name is unknown or malformed, or, before anything is built, if the graph is too large.

    >>> G = named_graph("wheel:12")
    >>> len(G), G.degree("12")
    (12, 11)
    >>> list(named_graph("prism:3")), list(named_graph("cartesian(path:1,path:2)"))
    (['a0', 'a1', 'a2', 'b0', 'b1', 'b2'], ['(1,1)', '(1,2)'])
    """
    parsed = parse(name)
    with without_collection():
        G = parsed.build()
    G.graph["named"] = name
    return G


def usual_layout(G: nx.Graph) -> list[Point] | None:
    """Return the places of a named graph's vertices, if its family has a usual picture and it is unchanged."""
    if "named" not in G.graph or not isinstance(member := parse(G.graph["named"]), Member):
        return None
    places = member.family.layout and member.family.layout(*member.values)
    return places if places and len(places) == len(G) else None


def expand(name: str) -> Iterator[str]:
    """Yield the names that ranges stand for, each one checked.

    >>> list(expand("grid:2..3,4"))
    ['grid:2,4', 'grid:3,4']
    """
    found = re.search(r"(\d{1,18})\.\.(\d{1,18})", name)
    if not found:
        parse(name)
        yield name
        return
    if int(found[1]) > int(found[2]):
        raise InputError(f"{name}: the range {found[0]} is empty")
    for value in range(int(found[1]), int(found[2]) + 1):
        yield from expand(f"{name[: found.start()]}{value}{name[found.end() :]}")


def order_of(name: str) -> int:
    """Return a named graph's number of vertices, without building a large one."""
    parsed = parse(name)
    exact = isinstance(parsed, Member) or parsed.size.vertices > _COUNTED_VERTICES
    return int(parsed.size.vertices) if exact else len(parsed.build())


def without_seed(name: str) -> str:
    """Return the name that a random family's graphs share."""
    parameters = member.family.parameters if isinstance(member := parse(name), Member) else ""
    seeded = parameters.endswith("SEED") and name.count(",") == parameters.count(",")
    return name.rpartition(",")[0] if seeded else name
