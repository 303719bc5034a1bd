"""Graphs in layers, which look the same in every column.

Such a graph has n columns, numbered from 0, and a few layers, each with one vertex in every column. A link joins two
layers, or a layer to itself, in the same way in every column. There may also be one hub, which is joined to every
vertex of some layers. Prisms, circulants, generalised Petersen graphs, wheels and helms are all of this kind.
A fan is too, except that its links do not wrap round from the last column to the first.

The links and the hub's layers describe a whole family, since they do not mention n. An argument for every n can
start from them, and need not know the family's name.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import networkx as nx

HUB = "h"


class LayerLink(NamedTuple):
    """For every i, the vertex in column i of the first layer is joined to that in column i + step of the second.

    Columns are taken modulo n. The step is as it was declared: it may be negative, zero, or n and more.
    """

    first: str
    second: str
    step: int


class HubLink(NamedTuple):
    """The hub is joined to every vertex of this layer."""

    layer: str


class LayeredGraph(NamedTuple):
    """One graph in layers. It is simple: links that give loops or the same edge twice add nothing.

    >>> helm = LayeredGraph.of(5, [LayerLink("a", "a", 1), LayerLink("a", "b", 0), HubLink("a")])
    >>> helm.layers, helm.hub_layers, helm.label("b", 6), helm.hub
    (('a', 'b'), ('a',), 'b1', 'h')
    """

    layers: tuple[str, ...]
    """Their letters, in alphabetical order."""
    links: tuple[LayerLink, ...]
    hub_layers: tuple[str, ...]
    """The layers that are joined to the hub. If there are none, there is no hub."""
    columns: int
    numbered: bool
    """Whether the vertices are called 1, 2, ..., layer by layer with the hub last. If not, they are a0, a1, ..."""
    wraps: bool = True
    """Whether columns are taken modulo n. If not, a link gives no edge where it would leave the columns."""

    @staticmethod
    def of(columns: int, links: Iterable[LayerLink | HubLink], numbered: bool = False) -> "LayeredGraph":
        """Return the graph whose layers are those that the links mention."""
        links = list(links)
        layer_links = tuple(link for link in links if isinstance(link, LayerLink))
        hub_layers = {link.layer for link in links if isinstance(link, HubLink)}
        layers = hub_layers | {layer for link in layer_links for layer in (link.first, link.second)}
        return LayeredGraph(tuple(sorted(layers)), layer_links, tuple(sorted(hub_layers)), columns, numbered)

    def label(self, layer: str, column: int) -> str:
        """Return the named graph's own label for a vertex. The column is taken modulo the number of columns."""
        return self._labels(layer, [column % self.columns])[0]

    @property
    def hub(self) -> str | None:
        """The named graph's own label for the hub, or None if there is no hub."""
        if not self.hub_layers:
            return None
        return str(len(self.layers) * self.columns + 1) if self.numbered else HUB

    def build(self) -> nx.Graph:
        """Return the graph, with its vertices layer by layer and the hub last."""
        labels = {layer: self._labels(layer, range(self.columns)) for layer in self.layers}
        G = nx.empty_graph(label for layer in self.layers for label in labels[layer])
        for first, second, step in self.links:
            if self.wraps:
                shift = step % self.columns
                ends = zip(labels[first], labels[second][shift:] + labels[second][:shift])
            else:
                ends = zip(labels[first][max(0, -step) :], labels[second][max(0, step) :])
            G.add_edges_from((u, v) for u, v in ends if u != v)
        hub = self.hub
        for layer in self.hub_layers:
            G.add_edges_from((label, hub) for label in labels[layer])
        return G

    def _labels(self, layer: str, columns: Iterable[int]) -> list[str]:
        first_number = self.layers.index(layer) * self.columns + 1
        if self.numbered:
            return [str(first_number + column) for column in columns]
        return [f"{layer}{column}" for column in columns]


class Layering(NamedTuple):
    """How a family's parameters give a graph in layers.

    The first parameter gives the number of columns, and the others give the links. The function for the links is never
    told the first parameter. So a proof may rely on it that the links are the same for all its values.
    """

    links: Callable[..., Iterable[LayerLink | HubLink]]
    """Takes the parameters after the first."""
    numbered: bool = False
    counts_hub: bool = False
    """Whether the first parameter is one more than the number of columns."""
    wraps: bool = True

    def graph(self, first: int, *others: object) -> LayeredGraph:
        """Return the graph that has these parameters."""
        columns = first - 1 if self.counts_hub else first
        return LayeredGraph.of(columns, self.links(*others), self.numbered)._replace(wraps=self.wraps)
