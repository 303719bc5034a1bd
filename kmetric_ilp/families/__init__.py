"""Graphs by name, such as `wheel:12`, `gnp:50,0.2,7` or `cartesian(cycle:5,line(wheel:6))`.

`registry` and `operations` declare the names, and `syntax` parses them.

Many families look the same all along, and a proof for all n starts from that. `layered_graphs` has the one description
of such a family, and defines its words: *layer*, *column*, *link*, *hub*, *ring*, *twist*, *strip* and *shape*.
`layerings` declares the shapes of names, `derived_shapes` follows a shape through an operation, and `descriptions` puts
the two together.
"""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.errors import InputError
from kmetric_ilp.families.operations import OPERATIONS
from kmetric_ilp.families.registry import FAMILIES
from kmetric_ilp.families.suggestions import meant_names
from kmetric_ilp.families.syntax import FamilyMember, parse
from kmetric_ilp.families.usual_pictures import Point
from kmetric_ilp.runtime.memory import without_collection

_SHAPE_OF_A_NAME = re.compile(r"\w\w+:[\d.,]*|\w\w+\(\w+:.*\)")
"""It takes two letters before the colon, since one would be a Windows drive."""
_RANGE = re.compile(r"(?P<first>\d{1,18})\.\.(?P<last>\d{1,18})")
_COUNTED_VERTICES = 100
"""The size of an operation's result is an estimate, so a small one is built and counted."""


class GraphName(NamedTuple):
    """One line of the list that `graph_names` gives."""

    usage: str
    """The name with its parameters, such as `wheel:N`."""
    example: str
    """A name that `named_graph` takes."""
    meaning: str


def graph_names() -> list[GraphName]:
    """List every family and operation that `named_graph` knows, as `kmetric graphs` does.

    Returns:
        The families and then the operations. Each is a named tuple of three strings: `usage`, `example` and `meaning`.

    Example:
        >>> graph_names()[0]
        GraphName(usage='path:N', example='path:10', meaning='N vertices in a row')
    """
    names = []
    for name, family in FAMILIES.items():
        if family.parameters:
            names.append(GraphName(f"{name}:{family.parameters}", f"{name}:{family.example}", family.meaning))
        else:
            names.append(GraphName(name, name, family.meaning))
    for name, operation in OPERATIONS.items():
        names.append(GraphName(f"{name}({operation.parameters})", f"{name}({operation.example})", operation.meaning))
    return names


def named_graph(name: str) -> nx.Graph:
    """Build a graph from its name.

    Args:
        name: A family with its parameters, such as "wheel:12", or an operation on other names, such as
            "cartesian(cycle:5,path:2)". `graph_names` lists them. A random family's last parameter is its seed, which
            is 0 if it is left out.

    Returns:
        A new simple, undirected graph. Its vertices are strings: "1", "2", ... unless the family has names of its
        own. A hub is the last vertex. A name gives its vertices and edges in the same order in every run.

    Raises:
        InputError: If the name is unknown or malformed, or if the graph would pass the limits on size.

    Example:
        >>> G = named_graph("wheel:12")
        >>> len(G), G.degree("12")
        (12, 11)
        >>> list(named_graph("prism:3"))
        ['a0', 'a1', 'a2', 'b0', 'b1', 'b2']
        >>> list(named_graph("cartesian(path:1,path:2)"))
        ['(1,1)', '(1,2)']
    """
    parsed = parse(name)
    with without_collection():
        G = parsed.build()
    G.graph["named"] = name
    return G


def is_name(argument: str) -> bool:
    """Tell whether a command's argument is a graph's name. A file that exists wins over a name.

    A slip such as `whel:9`, `K5` or `peterson` counts as a name, so that the error suggests the nearest ones.
    """
    head = argument.partition(":")[0].lower()
    word, bracket, _ = head.partition("(")
    is_known = word.strip() in OPERATIONS if bracket else head in FAMILIES
    has_shape = _SHAPE_OF_A_NAME.fullmatch(argument) is not None
    is_slip = not os.path.exists(argument) and bool(meant_names(argument))
    return (is_known or has_shape or is_slip) and not os.path.isfile(argument)


def usual_layout(G: nx.Graph) -> list[Point] | None:
    """Return the places of a named graph's vertices, if its family has a usual picture and their number still fits."""
    if "named" not in G.graph:
        return None
    parsed = parse(G.graph["named"])
    if not isinstance(parsed, FamilyMember) or parsed.family.layout is None:
        return None
    places = parsed.family.layout(*parsed.values)
    return places if places and len(places) == len(G) else None


def expand(name: str) -> Iterator[str]:
    """Yield the names that a name with ranges stands for, each one checked.

    >>> list(expand("grid:2..3,4"))
    ['grid:2,4', 'grid:3,4']
    """
    found = _RANGE.search(name)
    if found is None:
        parse(name)
        yield name
        return
    values = range(int(found["first"]), int(found["last"]) + 1)
    if not values:
        raise InputError(f"{name}: the range {found[0]} is empty")
    for value in values:
        yield from expand(f"{name[: found.start()]}{value}{name[found.end() :]}")


def order_of(name: str) -> int:
    """Return a named graph's number of vertices. For a large result of an operation, this is an estimate."""
    parsed = parse(name)
    if isinstance(parsed, FamilyMember) or parsed.size.vertices > _COUNTED_VERTICES:
        return int(parsed.size.vertices)
    return len(parsed.build())


def without_seed(name: str) -> str:
    """Return the name that the graphs of a random family share, whatever their seeds.

    >>> without_seed("gnp:30,0.2,7"), without_seed("gnp:30,0.2"), without_seed("grid:3,4")
    ('gnp:30,0.2', 'gnp:30,0.2', 'grid:3,4')
    """
    parsed = parse(name)
    if not isinstance(parsed, FamilyMember):
        return name
    gives_seed = len(name.split(",")) > len(parsed.values)
    return name.rpartition(",")[0] if parsed.seed is not None and gives_seed else name
