"""Graphs by name, such as `wheel:12` or `gnp:50,0.2,7`. Their vertices are named "1" to "n"."""

import os
import re
from collections.abc import Callable, Iterator
from math import comb, prod
from typing import Any, NamedTuple

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.runtime.memory import without_collection


class _Kind(NamedTuple):
    parameters: str
    """Letters for whole numbers, P or R for a real one, and a final SEED that may be left out."""
    build: Callable[..., nx.Graph]
    size: Callable[..., tuple[float, float]] = lambda: (0, 0)
    """Vertices and edges, about, known before anything is built."""
    least: int = 0


def _wheel(n: int) -> nx.Graph:
    """The rim comes first and the hub last, as in the paper."""
    G = nx.cycle_graph(n - 1)
    G.add_edges_from((v, n - 1) for v in range(n - 1))
    return G


def _petersen(n: int = 5, step: int = 2) -> nx.Graph:
    G = nx.empty_graph(2 * n)
    for v in range(n):
        G.add_edges_from([(v, (v + 1) % n), (v, n + v), (n + v, n + (v + step) % n)])
    return G


def _paley(q: int) -> nx.Graph:
    if q % 4 != 1 or any(q % d == 0 for d in range(2, q)):
        raise InputError("N must be a prime that leaves 1 when divided by 4")
    return nx.circulant_graph(q, {x * x % q for x in range(1, q)})


_KINDS = {
    "path": _Kind("N", nx.path_graph, lambda n: (n, n)),
    "cycle": _Kind("N", nx.cycle_graph, lambda n: (n, n), 3),
    "wheel": _Kind("N", _wheel, lambda n: (n, 2 * n), 4),
    "fan": _Kind(
        "N",
        lambda n: nx.restricted_view(_wheel(n), [], [(0, n - 2)]).copy() if n > 3 else nx.complete_graph(n),
        lambda n: (n, 2 * n),
        2,
    ),
    "star": _Kind("N", lambda n: nx.star_graph(n - 1), lambda n: (n, n), 1),
    "empty": _Kind("N", nx.empty_graph, lambda n: (n, 0)),
    "complete": _Kind("N", nx.complete_graph, lambda n: (n, comb(n, 2))),
    "bipartite": _Kind("A,B", nx.complete_bipartite_graph, lambda a, b: (a + b, a * b), 1),
    "grid": _Kind("A,B", nx.grid_2d_graph, lambda *sides: (prod(sides), 2 * prod(sides)), 1),
    "torus": _Kind("A,B", lambda a, b: nx.grid_2d_graph(a, b, True), lambda a, b: (a * b, 2 * a * b), 3),
    "hypercube": _Kind("D", nx.hypercube_graph, lambda d: (2 ** min(d, 999), d * 2 ** min(d, 999) // 2), 1),
    "paley": _Kind("N", _paley, lambda n: (n, n * n // 4), 5),
    "petersen": _Kind("N,STEP", _petersen, lambda n=5, step=2: (2 * n, 3 * n), 3),
    "karate": _Kind("", nx.karate_club_graph),
    "dodecahedron": _Kind("", nx.dodecahedral_graph),
    "icosahedron": _Kind("", nx.icosahedral_graph),
    "heawood": _Kind("", nx.heawood_graph),
    "tree": _Kind("N,SEED", nx.random_labeled_tree, lambda n: (n, n), 1),
    "gnp": _Kind("N,P,SEED", nx.fast_gnp_random_graph, lambda n, p: (n, comb(n, 2) * min(p, 1))),
    "regular": _Kind("N,D,SEED", lambda n, d, seed: nx.random_regular_graph(d, n, seed), lambda n, d: (n, n * d)),
    "scalefree": _Kind("N,M,SEED", nx.barabasi_albert_graph, lambda n, m: (n, n * m)),
    "geometric": _Kind("N,R,SEED", nx.random_geometric_graph, lambda n, r: (n, n * n * min(0.5, 1.6 * r * r))),
}


def is_name(argument: str) -> bool:
    """Tell a name from a file, which wins. A misspelt `whel:9` counts as a name, to get the list of names."""
    known = argument.partition(":")[0].lower() in _KINDS or re.fullmatch(r"\w\w+:[\d.,]*", argument)
    return bool(known) and not os.path.isfile(argument)


def usage() -> str:
    """Return every name with its parameters."""
    return " ".join(f"{name}:{kind.parameters}".rstrip(":") for name, kind in _KINDS.items())


def named_graph(name: str) -> nx.Graph:
    """Return a graph by name. A wheel's hub is its last vertex.

    >>> G = named_graph("wheel:12")
    >>> len(G), G.degree("12")
    (12, 11)
    """
    kind, values, options = _parse(name)
    with without_collection():
        try:
            plain = kind.build(*values, **options)
        except (nx.NetworkXException, InputError) as error:
            raise InputError(f"{name}: {error}") from None
        label = {v: str(i) for i, v in enumerate(plain, 1)}
        G = nx.Graph()
        G.add_nodes_from(label.values())
        G.add_edges_from((label[u], label[v]) for u, v in plain.edges if u != v)
        # Its cached views refer back to it, so it would outlive this call.
        plain.clear()
    return G


def expand(name: str) -> Iterator[str]:
    """Yield the names that ranges stand for, each one checked.

    >>> list(expand("grid:2..3,4"))
    ['grid:2,4', 'grid:3,4']
    """
    found = re.search(r"(\d{1,18})\.\.(\d{1,18})", name)
    if not found:
        _parse(name)
        yield name
        return
    if int(found[1]) > int(found[2]):
        raise InputError(f"{name}: the range {found[0]} is empty")
    for value in range(int(found[1]), int(found[2]) + 1):
        yield from expand(f"{name[: found.start()]}{value}{name[found.end() :]}")


def order_of(name: str) -> int:
    """Return a named graph's number of vertices, without building a large one."""
    kind, values, _ = _parse(name)
    return int(kind.size(*values)[0]) or len(named_graph(name))


def without_seed(name: str) -> str:
    """Return the name that a random family's graphs share."""
    kind, _, _ = _parse(name)
    seeded = kind.parameters.endswith("SEED") and name.count(",") == kind.parameters.count(",")
    return name.rpartition(",")[0] if seeded else name


def _parse(name: str) -> tuple[_Kind, list[Any], dict[str, int]]:
    family, _, given = name.lower().partition(":")
    if family not in _KINDS:
        raise InputError(f"{excerpt(name)} is neither a file nor a named graph; the names are {usage()}")
    kind = _KINDS[family]
    texts = [text.strip() for text in given.split(",")] if given else []
    letters = kind.parameters.split(",") if kind.parameters and (texts or family != "petersen") else []
    if letters[-1:] == ["SEED"] and len(texts) == len(letters) - 1:
        texts.append("0")
    patterns = [r"\d?\.\d{1,20}|\d" if letter in ("P", "R") else r"\d{1,30}" for letter in letters]
    if len(texts) != len(letters) or not all(map(re.fullmatch, patterns, texts)):
        raise InputError(f"{excerpt(name)}: expected {family}:{kind.parameters}".rstrip(":"))
    values: list[Any] = [float(text) if "." in text else int(text) for text in texts]
    options = {"seed": values.pop()} if letters[-1:] == ["SEED"] else {}
    if min(values[:1] if family == "petersen" else values, default=kind.least) < kind.least:
        raise InputError(f"{name}: the size must be at least {kind.least}")
    vertices, edges = kind.size(*values)
    limits.enforce(int(vertices), limits.VERTICES, f"vertices in {name}")
    limits.enforce(int(edges), limits.EDGES, f"edges in {name}")
    return kind, values, options
