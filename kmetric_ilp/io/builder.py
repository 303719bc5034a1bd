"""Collect a file's vertices and edges into a simple graph, and count what is set aside."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from operator import itemgetter

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.io.cells import NUMBER, is_whole
from kmetric_ilp.problem.rationals import exact

Attributes = dict[str, str]
Edge = tuple[str, str, int, Attributes]
"""Two ends, a line, and attributes."""

Entry = tuple[str, str, int, str | None]
"""A non-zero place in a matrix: its row, column, line, and any value."""

_WHOLE_AS_FLOAT = re.compile(r"\d{1,18}\.0*|\d(\.\d{1,20})?[eE]\+?\d\d?", re.ASCII)


class _Homes(dict[str, tuple[str, dict[str, Attributes]]]):
    """Each id's name and neighbours. An id that only edges mention is its own name."""

    def __missing__(self, vertex: str) -> tuple[str, dict[str, Attributes]]:
        return self.setdefault(vertex, (vertex, {}))


class Builder:
    """Vertices are known by an id while reading, and get their names at the end."""

    def __init__(self) -> None:
        self.vertices: dict[str, Attributes] = {}
        self.lines: dict[str, int] = {}
        self.edges: list[Edge] = []
        self.directed = False
        self.set_aside: list[str] = []

    def declare(self, vertex: str | None, line: int, attributes: Attributes) -> None:
        """Add a vertex, in a format that lists each one once."""
        if vertex is None:
            raise LineError(line, "a vertex has no id")
        if vertex in self.vertices:
            raise LineError(line, f"vertex {excerpt(vertex)} is declared twice")
        self.vertices[vertex], self.lines[vertex] = attributes, line

    def number(self, count: int, line: int, first: int = 1) -> None:
        """Add the vertices that a header announces, named by their numbers."""
        within(count, limits.VERTICES, "vertices", line)
        self.vertices.update((str(v), {}) for v in range(first, first + count))

    def numbered(self, text: str, line: int) -> str:
        """Return the announced vertex with that number."""
        if text in self.vertices or (text := str(whole(text, line))) in self.vertices:
            return text
        raise LineError(line, f"vertex {text} is outside 1 to {len(self.vertices)}")

    def expect_edges(self, found: int, announced: int, line: int) -> None:
        """Refuse a file that is cut short. Some large ones announce each edge in both directions."""
        if found < announced and not (2 * found == announced >= 100):
            raise LineError(line, f"the file ends after {found:,} of the {announced:,} edges it announces")
        if found != announced:
            self.set_aside.append(f"the header's count of {announced:,} edges")

    def add_entries(self, entries: Sequence[Entry], keep_ones: bool = False) -> None:
        """Add a matrix's entries. An entry and its equal mirror image are one edge; all ones are no weights."""
        unmatched: dict[tuple[str, str], str | None] = {}
        plain = not keep_ones and all(value.lower() in ("1", "1.0", "true") for *_, value in entries if value)
        for u, v, line, value in entries:
            if (v, u) in unmatched and unmatched[v, u] == value:
                del unmatched[v, u]
                continue
            if u != v:
                unmatched[u, v] = value
            self.edges.append((u, v, line, {} if plain or not value else {"weight": value.replace(",", ".")}))
        self.directed |= bool(unmatched)

    def merge_spellings(self) -> None:
        """Take 1.0 beside 1 as one vertex if all names are whole numbers, as when a column was stored as floats."""
        names = {*map(itemgetter(0), self.edges), *map(itemgetter(1), self.edges), *self.vertices}
        floats = {name: str(exact(name)) for name in names if not name.isdigit() and _WHOLE_AS_FLOAT.fullmatch(name)}
        floats = {name: value for name, value in floats.items() if value.isdigit()}
        if not (clashes := sorted(name for name in floats if floats[name] in names)):
            return
        pair = f"{floats[clashes[0]]} and {clashes[0]}"
        if not all(name in floats or is_whole(name) for name in names):
            raise InputError(f"{pair} could be one vertex or two; spell them alike, or tell them apart by a letter")
        self.edges = [(floats.get(u, u), floats.get(v, v), line, data) for u, v, line, data in self.edges]
        self.vertices = {floats.get(v, v): data for v, data in self.vertices.items()}
        self.set_aside.append(f"the difference between names such as {pair}")

    def graph(self, *name_keys: str) -> nx.Graph:
        """Return the graph. The first of `name_keys` that tells all vertices apart replaces the ids."""
        limits.enforce(len(self.edges), limits.EDGES, "edges")
        names = self._names(name_keys)
        homes = _Homes({v: (names.get(v, v), {}) for v in self.vertices})
        counts: Counter[str] = Counter()
        for first, second, _, data in self.edges:
            u, near = homes[first]
            v, far = homes[second]
            if near is far:
                counts["loop"] += 1
            elif v in near:
                _keep_shorter(near[v], data)
                counts["repeated edge"] += 1
            else:
                near[v] = far[u] = data
        if len(homes) > len(self.vertices):
            self._meet_undeclared_ends()
        # networkx lets its two tables be set whole, which takes a third of the time of adding each edge.
        G = nx.Graph()
        G._node = {name: self.vertices.get(v, {}) for v, (name, _) in homes.items()}
        G._adj = dict(homes.values())
        limits.enforce(len(G), limits.VERTICES, "vertices")
        counted = [f"{count:,} {what}{'s' * (count > 1)}" for what, count in counts.items()]
        G.graph["set_aside"] = counted + ["directions"] * self.directed + self.set_aside
        G.graph["lines"] = {names.get(v, v): line for v, line in self.lines.items()}
        return G

    def _names(self, keys: tuple[str, ...]) -> dict[str, str]:
        for key in keys:
            if not any(key in data for data in self.vertices.values()):
                continue
            names = {v: data.get(key, "").strip() or v for v, data in self.vertices.items()}
            if len(set(names.values())) == len(names):
                for v, data in self.vertices.items():
                    data["id"] = v
                return names
            self.set_aside.append(f"vertex {key}s, as some repeat (ids name the vertices)")
        return {}

    def _meet_undeclared_ends(self) -> None:
        """Here they simply become vertices."""


class DeclaringBuilder(Builder):
    """For formats that list every vertex, so that any other end of an edge is a fault."""

    def _meet_undeclared_ends(self) -> None:
        for u, v, line, _ in self.edges:
            if u not in self.vertices or v not in self.vertices:
                end = v if u in self.vertices else u
                cause = f"ends at {excerpt(end)}, which is not a vertex" if end else "lacks an end"
                raise LineError(line, f"an edge {cause}")


def _keep_shorter(kept: Attributes, other: Mapping[str, str]) -> None:
    """Of parallel edges, only the shortest can lie on a shortest path."""
    for key, value in other.items():
        if key not in kept:
            kept[key] = value
        elif kept[key] != value:
            with suppress(InputError):
                kept[key] = min(kept[key], value, key=exact)


def whole(text: str, line: int) -> int:
    if not is_whole(text):
        raise LineError(line, f"expected a whole number, but found {excerpt(text)}")
    return int(text)


def is_zero(text: str, line: int) -> bool:
    """Tell whether a matrix entry means "no edge"."""
    if text in ("0", "1", ""):
        return text != "1"
    if text.lower() in ("true", "false"):
        return text.lower() == "false"
    if not NUMBER.fullmatch(text):
        raise LineError(line, f"expected a number, but found {excerpt(text)}")
    return not re.split("[eE/`*]", text)[0].strip("+-0.,")


def within(count: int, limit: int, what: str, line: int) -> None:
    """Refuse a count past its limit, naming the line."""
    try:
        limits.enforce(count, limit, what)
    except InputError as error:
        raise LineError(line, str(error)) from None
