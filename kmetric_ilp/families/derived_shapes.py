"""Derive the shape of an operation's result from that of its operand. docs/layers.md proves that this is sound.

Each vertex of the result is made of a few vertices of the operands: its `Origin`. It lies in the leftmost column of
those, and the vertices whose origins differ only by a shift form a layer.

An operation declares that it is local. So what it does in the middle of one long strip, the *model*, it does in every
column of every ring and in the middle of every strip. What it does at the model's ends, it does at the ends of every
strip. The shape is therefore read off the operation's result on the model.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import networkx as nx

from kmetric_ilp.errors import InputError
from kmetric_ilp.families.layered_graphs import (
    LayeredGraph,
    LayeredShape,
    LayeredVertex,
    LayerLink,
    SingleEdge,
    Site,
    Spoke,
    fixed_names,
    layer_names,
)
from kmetric_ilp.families.operations import Operation, Origin

_MOST_LAYERS = 500
_LARGEST_MODEL = 500_000
"""In vertices and edges together. No proof would end for a family that is past one of these two limits."""

Parts = frozenset[tuple[int, LayeredVertex]]
"""An origin in which the vertices of the growing operand are those of its shape, and no longer labels."""


class NotInLayers(InputError):
    """A family has no description as layers with fixed links. The message gives the reason."""


def check_layer_count(layers: int) -> None:
    if layers == 0:
        raise NotInLayers("its number of vertices does not grow with n")
    if layers > _MOST_LAYERS:
        raise NotInLayers(f"it has {layers:,} layers, and the limit is {_MOST_LAYERS}")


class DerivedShape:
    """The result of one operation on the graphs of one shape, and on operands that do not change.

    Attributes:
        shape: That of the result.
        least_columns: From this many columns on, the shape gives the result, provided that the operand's shape gives
            the operand.
    """

    def __init__(
        self, word: str, operation: Operation, operand: LayeredShape, others: Sequence[nx.Graph | int | None]
    ) -> None:
        """`others` are the operands in their order, with None in the place of the one that has the shape."""
        self._operation = operation
        self._others = others
        self._place = next(place for place, other in enumerate(others) if other is None)
        reach = self._radius(word, operand) * operand.longest_step
        columns = 2 * (operand.end_width + 2 * reach) + 3
        parts, result = self._on_model(operand, columns)

        middle = columns // 2
        in_middle = [_shifted(part, -middle) for part in parts if _column(part) == middle]
        check_layer_count(len(in_middle))
        self._layer_of = dict(zip(in_middle, layer_names(len(in_middle))))
        in_no_layer = [_from_ends(part, columns) for part in parts if self._site(part) is None]
        self._fixed_of = dict(zip(in_no_layer, fixed_names(len(in_no_layer))))

        result = nx.relabel_nodes(result, {label: self._vertex(part, columns) for label, part in zip(result, parts)})
        plain = self._repeating_part(result, middle, operand)
        self.shape = _with_fixed_edges(plain, result) if operand.wraps else _with_changed_ends(plain, result, columns)
        self.least_columns = max(2 * (operand.end_width + reach) + 1, self.shape.least_columns)

    def labelled(self, operand: LayeredGraph, built: nx.Graph, labels: list[str]) -> LayeredGraph:
        """Return the result on one graph, which is given both in layers and built. `labels` are the result's own."""
        vertex_of = {label: vertex for vertex, label in operand.labels.items()}
        origins = self._operation.origins(*self._operands(built))
        label_of = {}
        for origin, label in zip(origins, labels, strict=True):
            parts = self._parts(origin, vertex_of)
            if operand.shape.wraps:
                parts = _unwrapped(parts, operand)
            label_of[self._vertex(parts, operand.columns)] = label
        return LayeredGraph(self.shape, operand.columns, lambda vertex, columns: label_of[vertex])

    def _radius(self, word: str, operand: LayeredShape) -> int:
        locality = self._operation.locality
        if locality is None or self._place not in locality.growing_operands:
            raise NotInLayers(f"{word} joins vertices that are far apart, so its result has no fixed links")
        if operand.hubs and not locality.takes_hubs:
            raise NotInLayers(f"{word} joins the far vertices that meet at a hub, so its result has no fixed links")
        return locality.radius(*self._others)

    def _operands(self, growing: nx.Graph) -> list[nx.Graph | int]:
        return [growing if other is None else other for other in self._others]

    def _on_model(self, operand: LayeredShape, columns: int) -> tuple[list[Parts], nx.Graph]:
        """Return the result on the model, and what each of its vertices is made of."""
        too_large = NotInLayers("its links are too long, or too many, to be followed through an operation")
        if columns * (len(operand.layers) + len(operand.links)) > _LARGEST_MODEL:
            raise too_large
        strip = replace(operand, wraps=False, twist=())
        label_of = {vertex: str(number) for number, vertex in enumerate(strip.vertices(columns))}
        operands = self._operands(strip.graph(columns, label_of.__getitem__))
        size = self._operation.size_of(*operands)
        if size.vertices + size.edges > _LARGEST_MODEL:
            raise too_large
        vertex_of = {label: vertex for vertex, label in label_of.items()}
        parts = [self._parts(origin, vertex_of) for origin in self._operation.origins(*operands)]
        return parts, self._operation.build(*operands)

    def _parts(self, origin: Origin, vertex_of: dict[str, LayeredVertex]) -> Parts:
        return frozenset((place, vertex_of[label] if place == self._place else label) for place, label in origin)

    def _site(self, parts: Parts) -> Site | None:
        """Return the vertex of the result that is made of these parts, if it is in a layer."""
        column = _column(parts)
        if column is None:
            return None
        layer = self._layer_of.get(_shifted(parts, -column))
        return None if layer is None else Site(layer, column)

    def _vertex(self, parts: Parts, columns: int) -> LayeredVertex:
        return self._site(parts) or self._fixed_of[_from_ends(parts, columns)]

    def _repeating_part(self, result: nx.Graph, middle: int, operand: LayeredShape) -> LayeredShape:
        """Read the links and the spokes off the middle column."""
        layers = tuple(self._layer_of.values())
        links = []
        spokes = []
        for layer in layers:
            for neighbour in result[Site(layer, middle)]:
                if isinstance(neighbour, Site):
                    links.append(LayerLink(layer, neighbour.layer, neighbour.column - middle))
                else:
                    spokes.append(Spoke(neighbour, layer))
        twist = [self._layer_of[_turned(parts, operand)] for parts in self._layer_of] if operand.twist else []
        fixed = tuple(self._fixed_of.values())
        shape = LayeredShape(layers, tuple(links), operand.wraps, tuple(twist), fixed, tuple(sorted(spokes)))
        return shape.without_repeats()


def _with_fixed_edges(plain: LayeredShape, result: nx.Graph) -> LayeredShape:
    edges = sorted(SingleEdge(*sorted(edge)) for edge in result.subgraph(plain.fixed).edges)
    return replace(plain, extra_edges=tuple(edges))


def _with_changed_ends(plain: LayeredShape, result: nx.Graph, columns: int) -> LayeredShape:
    """The changes are all that the result has or lacks, compared with the plain strip."""

    def only_in(G: nx.Graph, other: nx.Graph) -> tuple[SingleEdge, ...]:
        edges = (edge for edge in G.edges if not other.has_edge(*edge))
        return tuple(SingleEdge(_from_end(u, columns), _from_end(v, columns)) for u, v in edges)

    absent = [vertex for vertex in plain.vertices(columns) if isinstance(vertex, Site) and vertex not in result]
    shape = replace(plain, dropped=tuple(_site_from_end(site, columns) for site in absent))
    unchanged = shape.graph(columns)
    return replace(shape, extra_edges=only_in(result, unchanged), missing_edges=only_in(unchanged, result))


def _sites(parts: Parts) -> Iterable[Site]:
    return (vertex for _, vertex in parts if isinstance(vertex, Site))


def _column(parts: Parts) -> int | None:
    return min((site.column for site in _sites(parts)), default=None)


def _shifted(parts: Parts, columns: int) -> Parts:
    return frozenset((place, v.moved(columns) if isinstance(v, Site) else v) for place, v in parts)


def _turned(parts: Parts, shape: LayeredShape) -> Parts:
    """Apply a ring's twist."""
    return frozenset(
        (place, Site(shape.twisted(v.layer, 1), v.column) if isinstance(v, Site) else v) for place, v in parts
    )


def _site_from_end(site: Site, columns: int) -> Site:
    """Count a column from the nearer end."""
    return site if 2 * site.column < columns else site.moved(-columns)


def _from_end(vertex: LayeredVertex, columns: int) -> LayeredVertex:
    return _site_from_end(vertex, columns) if isinstance(vertex, Site) else vertex


def _from_ends(parts: Parts, columns: int) -> Parts:
    return frozenset((place, _from_end(vertex, columns)) for place, vertex in parts)


def _unwrapped(parts: Parts, ring: LayeredGraph) -> Parts:
    """Where the parts lie on both sides of a ring's seam, count those after the seam on from the last column."""
    last = max((site.column for site in _sites(parts)), default=0)

    def beside_last(vertex: LayeredVertex) -> LayeredVertex:
        if isinstance(vertex, Site) and 2 * (last - vertex.column) > ring.columns:
            return Site(ring.shape.twisted(vertex.layer, -1), vertex.column + ring.columns)
        return vertex

    return frozenset((place, beside_last(vertex)) for place, vertex in parts)
