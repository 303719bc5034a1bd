"""Collect a file's vertices and edges into a simple graph, and count what is set aside.

Every reader fills a `Builder` and asks it for the graph. So loops, repeated edges, names and limits are treated
alike in all formats.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import itemgetter

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.io.cells import NUMBER, is_whole
from kmetric_ilp.io.decimals import Decimals, why_unclear
from kmetric_ilp.problem.rationals import exact

Attributes = dict[str, str]
Edge = tuple[str, str, int, Attributes]
"""An edge's two ends, the number of the file's line that has it, and its attributes."""

Entry = tuple[str, str, int, str | None]
"""A non-zero place in a matrix: its row, column, line, and any value."""

_WHOLE_AS_FLOAT = re.compile(r"\d{1,18}\.0*|\d(\.\d{1,20})?[eE]\+?\d\d?", re.ASCII)
"""Spellings such as 7.0 and 1.2e+01, which may stand for a whole number."""
_LEAST_DOUBLED_COUNT = 100
"""A smaller count of edges that is just twice the number found may be so by chance, in a file that is cut short."""


class _Adjacency(dict[str, tuple[str, dict[str, Attributes]]]):
    """Each id's name and neighbours. An id that only edges mention is its own name."""

    def __missing__(self, vertex: str) -> tuple[str, dict[str, Attributes]]:
        return self.setdefault(vertex, (vertex, {}))


class Builder:
    """Vertices are known by an id while reading, and get their names at the end."""

    def __init__(self) -> None:
        self.vertices: dict[str, Attributes] = {}
        self.lines: dict[str, int] = {}
        """The line on which each vertex was declared, for messages about its attributes."""
        self.edges: list[Edge] = []
        self.directed = False
        """Whether every edge goes from its first end to its second."""
        self.one_way: list[int] = []
        """The places in `edges` of those that do, in a file that may also have undirected edges."""
        self.set_aside: list[str] = []
        """A phrase for each thing that was left out, such as "directions"."""
        self.notices: list[str] = []
        """Sentences on what is read as it stands, but may not be what the user meant."""

    @property
    def last_line(self) -> int:
        """The line of the last edge."""
        _, _, line, _ = self.edges[-1]
        return line

    def ends(self) -> set[str]:
        """Return the vertices that edges name."""
        return {*map(itemgetter(0), self.edges), *map(itemgetter(1), self.edges)}

    def add_edge(self, edge: Edge, one_way: bool) -> None:
        """Add an edge, in a format that says for each one whether it has a direction."""
        if one_way:
            self.one_way.append(len(self.edges))
        self.edges.append(edge)

    def declare(self, vertex: str | None, line: int, attributes: Attributes) -> None:
        """Add a vertex, in a format that lists each one once."""
        if vertex is None:
            raise LineError(line, "a vertex has no id")
        if vertex in self.vertices:
            raise LineError(line, f"vertex {excerpt(vertex)} is declared twice")
        self.vertices[vertex] = attributes
        self.lines[vertex] = line

    def number(self, count: int, line: int, first: int = 1, prefix: str = "") -> None:
        """Add the vertices that a header announces, named by their numbers."""
        within(count, limits.VERTICES, "vertices", line)
        self.vertices.update((f"{prefix}{v}", {}) for v in range(first, first + count))

    def numbered(self, text: str, line: int) -> str:
        """Return the announced vertex with that number."""
        if text in self.vertices:
            return text
        number = str(whole(text, line))
        if number not in self.vertices:
            raise LineError(line, f"vertex {number} is outside 1 to {len(self.vertices)}")
        return number

    def expect_edges(self, found: int, announced: int, line: int) -> None:
        """Refuse a file with fewer edges than it announces, unless it is large and counts each in both directions.

        Any other difference from the announced count is only reported.
        """
        counts_both_directions = 2 * found == announced and announced >= _LEAST_DOUBLED_COUNT
        if found < announced and not counts_both_directions:
            raise LineError(line, f"the file ends after {found:,} of the {announced:,} edges it announces")
        if found != announced:
            self.set_aside.append(f"the header's count of {announced:,} edges")

    def add_entries(self, entries: Sequence[Entry], keep_ones: bool = False) -> None:
        """Add a matrix's entries. An entry and its equal mirror image are one edge, and any other is one-way.

        The values become the attribute `weight`. If they are all 1, they only mark the edges, and are dropped unless
        `keep_ones` is set.
        """
        unmatched: dict[tuple[str, str], str | None] = {}
        start = len(self.edges)
        mirrored: set[int] = set()
        places: dict[tuple[str, str], int] = {}
        plain = not keep_ones and all(value.lower() in ("1", "1.0", "true") for *_, value in entries if value)
        for u, v, line, value in entries:
            if (v, u) in unmatched and unmatched[v, u] == value:
                del unmatched[v, u]
                mirrored.add(places.pop((v, u)))
                continue
            if u != v:
                unmatched[u, v] = value
                places[u, v] = len(self.edges)
            self.edges.append((u, v, line, {} if plain or not value else {"weight": value.replace(",", ".")}))
        added = enumerate(self.edges[start:], start)
        self.one_way += [place for place, (u, v, _, _) in added if u != v and place not in mirrored]

    def merge_spellings(self, names: set[str] | None = None) -> None:
        """Take 1.0 beside 1 as one vertex if all names are whole numbers, as when a column was stored as floats.

        A caller that already has the `names` of all vertices saves a pass over the edges by giving them.
        """
        names = names or self.ends().union(self.vertices)
        floats = {name: str(exact(name)) for name in names if not name.isdigit() and _WHOLE_AS_FLOAT.fullmatch(name)}
        floats = {name: value for name, value in floats.items() if value.isdigit()}
        clashes = sorted(name for name in floats if floats[name] in names)
        if not clashes:
            return
        pair = f"{floats[clashes[0]]} and {clashes[0]}"
        if not all(name in floats or is_whole(name) for name in names):
            raise InputError(f"{pair} could be one vertex or two; spell them alike, or tell them apart by a letter")
        self.edges = [(floats.get(u, u), floats.get(v, v), line, data) for u, v, line, data in self.edges]
        self.vertices = {floats.get(v, v): data for v, data in self.vertices.items()}
        self.set_aside.append(f"the difference between names such as {pair}")

    def graph(self, *name_keys: str, directed: bool) -> nx.Graph:
        """Return the graph. The first of `name_keys` that tells all vertices apart replaces the ids.

        With `directed` it is a DiGraph, in which an undirected edge is two arcs. Where only some parallel edges have
        a number, `G.graph["partial_lengths"]` has the least one, by the pair of ends and then by attribute. That
        pair is sorted unless it is an arc.
        """
        limits.enforce(len(self.edges), limits.EDGES, "edges")
        names = self._names(name_keys)
        adjacency = _Adjacency({v: (names.get(v, v), {}) for v in self.vertices})
        counts: Counter[str] = Counter()
        partial_lengths: dict[tuple[str, str], Attributes] = {}
        for first, second, _, data in self._arcs() if directed else self.edges:
            u, near = adjacency[first]
            v, far = adjacency[second]
            if near is far:  # These are the two ends' tables of neighbours, so the ends are one vertex.
                counts["loop"] += 1
                continue
            if v in near:
                counts["repeated arc" if directed else "repeated edge"] += 1
                if near[v] == data:
                    continue
                pair = (u, v) if directed or u < v else (v, u)
                least_known = partial_lengths.pop(pair, {})
                data = _merged(near[v], data, least_known)
                if least_known:
                    partial_lengths[pair] = least_known
            near[v] = data
            if not directed:
                far[u] = data
        if len(adjacency) > len(self.vertices):
            self._meet_undeclared_ends()
        limits.enforce(len(adjacency), limits.VERTICES, "vertices")
        attributes = {name: self.vertices.get(v, {}) for v, (name, _) in adjacency.items()}
        G = _assembled(attributes, dict(adjacency.values()), directed)
        set_aside = [counted(count, what) for what, count in counts.items()]
        notices = list(self.notices)
        has_directions = self.directed or bool(self.one_way)
        if has_directions and not directed:
            set_aside.append("directions")
        if directed and not has_directions:
            notices.append("every edge of the file goes both ways")
        G.graph["set_aside"] = set_aside + self.set_aside
        if partial_lengths:
            G.graph["partial_lengths"] = partial_lengths
        G.graph["notices"] = notices
        G.graph["lines"] = {names.get(v, v): line for v, line in self.lines.items()}
        return G

    def _arcs(self) -> Iterator[Edge]:
        """Yield every edge, and also the reverse of each undirected one."""
        one_way = set(self.one_way)
        for place, (u, v, line, data) in enumerate(self.edges):
            yield u, v, line, data
            if not self.directed and place not in one_way and u != v:
                yield v, u, line, data

    def _names(self, keys: tuple[str, ...]) -> dict[str, str]:
        """Return each id's name, from the first attribute that tells all vertices apart; nothing if none does."""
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
        """Deal with ends of edges that were never declared. They are vertices already, but a subclass may object."""


class DeclaringBuilder(Builder):
    """For formats that list every vertex, so that any other end of an edge is a fault."""

    def _meet_undeclared_ends(self) -> None:
        for u, v, line, _ in self.edges:
            if u not in self.vertices or v not in self.vertices:
                end = v if u in self.vertices else u
                cause = f"ends at {excerpt(end)}, which is not a vertex" if end else "lacks an end"
                raise LineError(line, f"an edge {cause}")


def _assembled(
    vertices: dict[str, Attributes], neighbours: dict[str, dict[str, Attributes]], directed: bool
) -> nx.Graph:
    """Return the networkx graph with these vertices, and these neighbours or successors."""
    if directed:
        D = nx.DiGraph()
        D.add_nodes_from(vertices.items())
        D.add_edges_from((u, v, data) for u, near in neighbours.items() for v, data in near.items())
        return D
    # networkx lets its two tables be set whole, which takes a third of the time of adding each edge.
    G = nx.Graph()
    G._node = vertices
    G._adj = neighbours
    return G


def _merged(kept: Attributes, other: Attributes, least_known: Attributes) -> Attributes:
    """Return the attributes of the one edge that stands for two parallel ones.

    Only the shortest of parallel edges can lie on a shortest path, so each number is the lesser of the two. If only
    one of them has a number, the shortest is unknown. The number then moves to `least_known`, and the result is
    described as the edge that lacks it.
    """
    numbers = [{key: value for key, value in data.items() if NUMBER.fullmatch(value)} for data in (kept, other)]
    kept_numbers, other_numbers = numbers
    other_lacks_one = any(key not in other for key in kept_numbers)
    merged = kept | other if other_lacks_one else other | kept
    for key in kept_numbers | other_numbers:
        least = min((data[key] for data in (*numbers, least_known) if key in data), key=_length_order)
        if key in kept_numbers and key in other_numbers:
            merged[key] = least
        else:
            least_known[key] = least
            del merged[key]
    return merged


def _length_order(text: str) -> Fraction:
    """Order lengths by value. One that is no valid length comes first, so that it is kept and later refused."""
    try:
        return Fraction(exact(text))
    except InputError:
        return Fraction(-1)


def note_unclear(G: nx.Graph, attribute: str, decimals: Decimals) -> None:
    """Give a notice if an attribute has an unclear number, and keep the cause for whoever needs that attribute."""
    if decimals.unclear:
        cause = f"in {attribute}, {why_unclear(min(decimals.unclear))}"
        G.graph.setdefault("unclear_numbers", {})[attribute] = cause
        G.graph["notices"].append(cause)


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """Write a count with its noun, as in "1 loop" and "1,200 loops"."""
    noun = singular if count == 1 else plural or singular + "s"
    return f"{count:,} {noun}"


def whole(text: str, line: int) -> int:
    """Return the whole number in a cell, or refuse the line."""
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
    # A number is zero if it has no other digit before its exponent, denominator or mark of precision.
    return not re.split("[eE/`*]", text)[0].strip("+-0.,")


def within(count: int, limit: int, what: str, line: int) -> None:
    """Refuse a count past its limit, naming the line."""
    try:
        limits.enforce(count, limit, what)
    except InputError as error:
        raise LineError(line, str(error)) from None
