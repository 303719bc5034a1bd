"""Graphs in layers, which look the same in every column.

Such a graph has m *columns*, numbered from 0, and a few *layers*, each with one vertex in every column. A *link* joins
two layers, or a layer to itself, in the same way in every column. There may also be a few *fixed* vertices, which are
in no column. One that is joined to every vertex of some layer is a *hub*.

In a *ring*, the last column is followed by the first. The ring may close with a *twist*, which permutes the layers, as
in a Moebius ladder. In a *strip*, a link gives no edge where it would leave the columns, and a few vertices and edges
near the two ends may be changed.

All this is the graph's *shape*. A shape does not mention m, so it describes a whole family. An argument for every m can
start from it, and need not know the family's name.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations, repeat
from typing import NamedTuple

import networkx as nx

HUB = "h"


class Site(NamedTuple):
    """The vertex of a layer in a column."""

    layer: str
    column: int

    def moved(self, columns: int) -> "Site":
        return Site(self.layer, self.column + columns)


LayeredVertex = Site | str
"""A string is the name of a fixed vertex."""


class LayerLink(NamedTuple):
    """For every i, the vertex in column i of the first layer is joined to that in column i + step of the second."""

    first: str
    second: str
    step: int

    def canonical(self) -> "LayerLink":
        """A link and its reverse give the same edges. This one goes from the earlier layer, or else forwards."""
        if self.first == self.second:
            return self._replace(step=abs(self.step))
        return min(self, LayerLink(self.second, self.first, -self.step))


class Spoke(NamedTuple):
    """The hub is joined to every vertex of the layer."""

    hub: str
    layer: str


class SingleEdge(NamedTuple):
    """One edge that is not repeated in every column. A negative column counts from the right end: -1 is the last."""

    first: LayeredVertex
    second: LayeredVertex


ShapeItem = LayerLink | Spoke | SingleEdge | Site
"""One item of a name such as `strip:9,a0-b1,h-a0,a[0]-b[-1],drop=b[0]`. A site is a vertex to be left out."""


@dataclass(frozen=True)
class LayeredShape:
    """All that a family's graphs share.

    >>> helm = LayeredShape.of([LayerLink("a", "a", 1), LayerLink("a", "b", 0), Spoke("h", "a")], wraps=True)
    >>> helm.layers, helm.hubs, helm.hub_layers, helm.graph(5).number_of_edges()
    (('a', 'b'), ('h',), ('a',), 15)
    """

    layers: tuple[str, ...]
    links: tuple[LayerLink, ...]
    wraps: bool
    """Whether the graphs are rings. If not, they are strips."""
    twist: tuple[str, ...] = ()
    """In a ring of m columns, column x + m of `layers[i]` is column x of `twist[i]`. Empty if there is no twist.

    The twist turns every link into a link, and every spoke into a spoke.
    """
    fixed: tuple[str, ...] = ()
    spokes: tuple[Spoke, ...] = ()
    extra_edges: tuple[SingleEdge, ...] = ()
    """In a ring, these join fixed vertices only."""
    missing_edges: tuple[SingleEdge, ...] = ()
    """Edges of a strip that a link or a spoke would give, and that are left out."""
    dropped: tuple[Site, ...] = ()
    """Vertices of a strip that are left out, with all their edges. A negative column counts from the right end."""

    @staticmethod
    def of(items: Iterable[ShapeItem], wraps: bool) -> "LayeredShape":
        """Return the shape whose layers are those that the links and the spokes mention, in alphabetical order."""
        items = list(items)
        links = tuple(item for item in items if isinstance(item, LayerLink))
        spokes = tuple(sorted({item for item in items if isinstance(item, Spoke)}))
        edges = tuple(item for item in items if isinstance(item, SingleEdge))
        dropped = tuple(item for item in items if isinstance(item, Site))
        layers = {spoke.layer for spoke in spokes} | {layer for link in links for layer in (link.first, link.second)}
        fixed = {spoke.hub for spoke in spokes} | {end for edge in edges for end in edge if isinstance(end, str)}
        return LayeredShape(tuple(sorted(layers)), links, wraps, (), tuple(sorted(fixed)), spokes, edges, (), dropped)

    @property
    def hubs(self) -> tuple[str, ...]:
        joined = {spoke.hub for spoke in self.spokes}
        return tuple(vertex for vertex in self.fixed if vertex in joined)

    @property
    def hub_layers(self) -> tuple[str, ...]:
        """The layers that are joined to some hub."""
        joined = {spoke.layer for spoke in self.spokes}
        return tuple(layer for layer in self.layers if layer in joined)

    @property
    def longest_step(self) -> int:
        return max((abs(link.step) for link in self.links), default=0)

    @property
    def changed_sites(self) -> list[Site]:
        """The vertices that the changes at a strip's ends mention."""
        ends = (end for edge in (*self.extra_edges, *self.missing_edges) for end in edge)
        return [*self.dropped, *(end for end in ends if isinstance(end, Site))]

    @property
    def end_width(self) -> int:
        """The changes lie in this many columns at each end."""
        return max((max(site.column + 1, -site.column) for site in self.changed_sites), default=0)

    @property
    def joins_ends(self) -> bool:
        """Whether extra edges lead from one end of a strip to the other, without passing through a hub."""
        return {True, False} in self._sides_reached().values()

    def is_at_right_end(self, fixed_vertex: str) -> bool:
        """Tell whether extra edges lead from a fixed vertex that is no hub to the right end of a strip."""
        return True in self._sides_reached()[fixed_vertex]

    @property
    def least_columns(self) -> int:
        """From this many columns on, a ring's links give no loop and no edge twice, and no link joins a strip's ends.

        Two edges at a vertex of a ring coincide if their steps lead to one vertex. A link within a layer leads both
        ways, and if it gives a loop then its two ways coincide.
        """
        if not self.wraps:
            return 2 * self.end_width + self.longest_step + 1
        coincidences = [0]
        for sites in self.neighbours().values():
            for one, other in combinations(sites, 2):
                difference = abs(one.column - other.column)
                may_coincide = one.layer == other.layer or bool(self.twist)
                sizes = range(difference, 0, -1) if may_coincide else ()
                coincidences.append(next((m for m in sizes if self.site(*one, m) == self.site(*other, m)), 0))
        return max(coincidences) + 1

    @property
    def twist_keeps_edges(self) -> bool:
        """Whether the twist turns every link into a link, and every spoke into a spoke, as it must."""
        links = {LayerLink(self.twisted(a, 1), self.twisted(b, 1), step).canonical() for a, b, step in self.links}
        spokes = {Spoke(hub, self.twisted(layer, 1)) for hub, layer in self.spokes}
        return links == {link.canonical() for link in self.links} and spokes == set(self.spokes)

    def without_repeats(self) -> "LayeredShape":
        """Return the same shape with each link once, in its canonical form, and without those that give loops."""
        links = {link.canonical() for link in self.links if link.first != link.second or link.step != 0}
        return replace(self, links=tuple(sorted(links)))

    def neighbours(self) -> dict[str, list[Site]]:
        """Return, for each layer, where the links lead from its vertex in column 0."""
        neighbours: dict[str, list[Site]] = {layer: [] for layer in self.layers}
        for first, second, step in self.links:
            neighbours[first].append(Site(second, step))
            neighbours[second].append(Site(first, -step))
        return neighbours

    def twisted(self, layer: str, turns: int) -> str:
        """Return the layer in which one arrives after going round a ring so many times, or backwards if negative."""
        if not self.twist:
            return layer
        orbit = [layer]
        while (following := self.twist[self.layers.index(orbit[-1])]) != layer:
            orbit.append(following)
        return orbit[turns % len(orbit)]

    def site(self, layer: str, column: int, columns: int) -> Site:
        """Return a vertex with its column from 0 to `columns` - 1. In a strip, -1 is thus the last column."""
        turns, column = divmod(column, columns)
        return Site(self.twisted(layer, turns), column)

    def vertices(self, columns: int) -> list[LayeredVertex]:
        """List the vertices layer by layer, with the fixed ones last."""
        dropped = {self.site(*site, columns) for site in self.dropped}
        sites = (Site(layer, column) for layer in self.layers for column in range(columns))
        return [*(site for site in sites if site not in dropped), *self.fixed]

    def graph(self, columns: int, name: Callable[[LayeredVertex], Hashable] = lambda vertex: vertex) -> nx.Graph:
        """Return the graph that has this many columns. It is simple: a loop, or an edge given twice, adds nothing."""
        dropped = {self.site(*site, columns) for site in self.dropped}

        def name_if_kept(vertex: LayeredVertex) -> Hashable:
            placed = vertex if isinstance(vertex, str) else self.site(*vertex, columns)
            return None if placed in dropped else name(placed)

        rows: dict[str, list[Hashable]] = {}
        for layer in self.layers:
            sites = (Site(layer, column) for column in range(columns))
            rows[layer] = [None if site in dropped else name(site) for site in sites]
        G = nx.empty_graph(label for row in rows.values() for label in row if label is not None)
        G.add_nodes_from(map(name, self.fixed))
        for link in self.links:
            G.add_edges_from(_proper(self._ends_of(link, rows)))
        for hub, layer in self.spokes:
            G.add_edges_from(_proper(zip(rows[layer], repeat(name(hub)))))
        G.remove_edges_from(_proper((name_if_kept(u), name_if_kept(v)) for u, v in self.missing_edges))
        G.add_edges_from(_proper((name_if_kept(u), name_if_kept(v)) for u, v in self.extra_edges))
        return G

    def _ends_of(self, link: LayerLink, rows: dict[str, list[Hashable]]) -> Iterator[tuple[Hashable, Hashable]]:
        """With a twist, each edge is given from its left end, since the twist may reverse a link."""
        first, second, step = link
        if not self.wraps:
            return zip(rows[first][max(0, -step) :], rows[second][max(0, step) :])
        if self.twist and step < 0:
            first, second, step = second, first, -step
        turns, shift = divmod(step, max(1, len(rows[first])))
        reached = rows[self.twisted(second, turns)][shift:] + rows[self.twisted(second, turns + 1)][:shift]
        return zip(rows[first], reached)

    def _sides_reached(self) -> dict[LayeredVertex, set[bool]]:
        """Return the ends that a vertex reaches by extra edges which avoid the hubs. True is the right end."""
        G = nx.Graph(self.extra_edges)
        G.add_nodes_from(self.fixed)
        G.remove_nodes_from(self.hubs)
        return {
            vertex: {site.column < 0 for site in nx.node_connected_component(G, vertex) if isinstance(site, Site)}
            for vertex in G
        }


def _proper(edges: Iterable[tuple[Hashable, Hashable]]) -> Iterator[tuple[Hashable, Hashable]]:
    """Leave out the loops, and the edges at a dropped vertex, for which None stands."""
    return ((u, v) for u, v in edges if u != v and u is not None and v is not None)


Naming = Callable[[LayeredVertex, int], str]
"""Gives a vertex's label in the named graph that has this many columns."""


def lettered(vertex: LayeredVertex, columns: int) -> str:
    """The `Naming` a0, a1, ..., b0, ..., in which a fixed vertex keeps its own name."""
    return vertex if isinstance(vertex, str) else f"{vertex.layer}{vertex.column}"


def numbered(shape: LayeredShape) -> Naming:
    """Return the `Naming` 1, 2, ..., layer by layer, with the fixed vertices last."""

    def number(vertex: LayeredVertex, columns: int) -> str:
        if isinstance(vertex, str):
            return str(len(shape.layers) * columns + shape.fixed.index(vertex) + 1)
        return str(shape.layers.index(vertex.layer) * columns + vertex.column + 1)

    return number


class LayeredGraph(NamedTuple):
    """One named graph, as a shape with a number of columns. Its labels can be had without building it."""

    shape: LayeredShape
    columns: int
    naming: Naming = lettered

    def label(self, layer: str, column: int) -> str:
        """Return the named graph's own label for a vertex. The column is taken as `LayeredShape.site` takes it."""
        return self.naming(self.shape.site(layer, column, self.columns), self.columns)

    @property
    def labels(self) -> dict[LayeredVertex, str]:
        return {vertex: self.naming(vertex, self.columns) for vertex in self.shape.vertices(self.columns)}

    @property
    def hub(self) -> str | None:
        """The label of the first hub, or None if there is no hub."""
        return next((self.naming(hub, self.columns) for hub in self.shape.hubs), None)

    def build(self) -> nx.Graph:
        return self.shape.graph(self.columns, lambda vertex: self.naming(vertex, self.columns))


def layer_names(count: int) -> list[str]:
    """Return a, b, ..., z, aa, ab, ... The hub's letter is left out."""
    letters = "abcdefgijklmnopqrstuvwxyz"
    names = list(letters)
    for name in names:
        if len(names) >= count:
            break
        names += [name + letter for letter in letters]
    return names[:count]


def fixed_names(count: int) -> list[str]:
    """Return h for a single fixed vertex, and h1, h2, ... for more."""
    return [HUB] if count == 1 else [f"{HUB}{number}" for number in range(1, count + 1)]
