"""How the parameters of a family give a graph in layers. The registry's entries declare these."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, combinations, product

from kmetric_ilp.errors import InputError
from kmetric_ilp.families import layered_graphs
from kmetric_ilp.families.generators import part_member
from kmetric_ilp.families.layered_graphs import (
    HUB,
    LayeredGraph,
    LayeredShape,
    LayeredVertex,
    LayerLink,
    ShapeItem,
    SingleEdge,
    Site,
    Spoke,
    fixed_names,
    layer_names,
)
from kmetric_ilp.families.vertex_names import as_tuple

RIM = LayerLink("a", "a", 1)
RUNG = LayerLink("a", "b", 0)
SLANT = LayerLink("b", "a", 1)
INNER_RIM = LayerLink("b", "b", 1)
SPOKE = Spoke(HUB, "a")


@dataclass(frozen=True)
class Layering:
    """A family's graphs in layers, for all values of one parameter, its *length*.

    A proof relies on this promise. The number of columns is linear in the length, and the step of each link is linear
    in the parameters. Nothing else, in the shape or in the `Naming`, depends on the length.
    """

    graph: Callable[..., LayeredGraph]
    """Takes the values of the parameters."""
    any_side: bool = False
    """Whether any parameter may be the length. If so, `graph` gets its place as `along`. If not, it is the first."""
    has_steps: bool = False
    """Whether the parameters after the first give nothing but links, with one link for each."""


def by_items(
    items: Callable[..., Iterable[ShapeItem]],
    *,
    wraps: bool = True,
    numbered: bool = False,
    counts_hub: bool = False,
    twist: Sequence[str] = (),
    has_steps: bool = False,
) -> Layering:
    """The first parameter is the number of columns, or one more if it `counts_hub`. The others give the items."""

    def graph(first: int, *others: object) -> LayeredGraph:
        shape = replace(LayeredShape.of(items(*others), wraps), twist=tuple(twist))
        columns = first - 1 if counts_hub else first
        _check_changes(shape, columns)
        return LayeredGraph(shape, columns, layered_graphs.numbered(shape) if numbered else layered_graphs.lettered)

    return Layering(graph, has_steps=has_steps)


def _check_changes(shape: LayeredShape, columns: int) -> None:
    if not shape.layers:
        raise InputError("it needs at least one link, such as a0-a1")
    for layer, column in shape.changed_sites:
        if layer not in shape.layers:
            raise InputError(f"{layer}[{column}] is no vertex, since no link mentions the layer {layer}")
        if not -columns <= column < columns:
            raise InputError(f"{layer}[{column}] is no vertex, since the columns are 0 to {columns - 1}")


def moebius(n: int) -> LayeredGraph:
    shape = LayeredShape.of([RIM, LayerLink("a", "a", n)], wraps=True)
    return LayeredGraph(shape, 2 * n, layered_graphs.numbered(shape))


def empty(n: int) -> LayeredGraph:
    shape = LayeredShape(layers=("a",), links=(), wraps=True)
    return LayeredGraph(shape, n, layered_graphs.numbered(shape))


def star(n: int) -> LayeredGraph:
    def number(vertex: LayeredVertex, columns: int) -> str:
        return "1" if isinstance(vertex, str) else str(vertex.column + 2)

    return LayeredGraph(LayeredShape.of([SPOKE], wraps=True), n - 1, number)


def multipartite(sizes: Sequence[int], along: int, numbered: bool) -> LayeredGraph:
    """One part is the only layer, and the vertices of all others are hubs."""
    members = [(part, i) for part, size in enumerate(sizes) if part != along for i in range(size)]
    member_of = dict(zip(fixed_names(len(members)), members))
    edges = [SingleEdge(u, v) for u, v in combinations(member_of, 2) if member_of[u][0] != member_of[v][0]]
    spokes = [Spoke(hub, "a") for hub in member_of]
    shape = LayeredShape(("a",), (), wraps=True, fixed=tuple(member_of), spokes=tuple(spokes), extra_edges=tuple(edges))

    def label(vertex: LayeredVertex, columns: int) -> str:
        part, i = member_of[vertex] if isinstance(vertex, str) else (along, vertex.column)
        earlier = list(accumulate([*sizes[:along], columns, *sizes[along + 1 :]], initial=0))
        return str(earlier[part] + i + 1) if numbered else part_member(part, i, len(sizes))

    return LayeredGraph(shape, sizes[along], label)


def lattice(sides: Sequence[int], periodic: Sequence[bool], along: int) -> LayeredGraph:
    """A product of paths and, where `periodic` says so, of cycles. Each point of the other sides has a layer."""
    axes = [axis for axis in range(len(sides)) if axis != along]
    points = list(product(*(range(sides[axis]) for axis in axes)))
    layer_at = dict(zip(points, layer_names(len(points))))
    point_of = {layer: point for point, layer in layer_at.items()}
    links = [LayerLink(layer, layer, 1) for layer in point_of]
    for point, (place, axis) in product(points, enumerate(axes)):
        if periodic[axis] or point[place] + 1 < sides[axis]:
            following = (*point[:place], (point[place] + 1) % sides[axis], *point[place + 1 :])
            links.append(LayerLink(layer_at[point], layer_at[following], 0))

    def label(vertex: LayeredVertex, columns: int) -> str:
        assert isinstance(vertex, Site)
        coordinates = list(point_of[vertex.layer])
        coordinates.insert(along, vertex.column)
        if len(sides) != 2:
            return as_tuple(coordinate + 1 for coordinate in coordinates)
        row, place_in_row = coordinates
        row_length = columns if along == 1 else sides[1]
        return str(row * row_length + place_in_row + 1)

    return LayeredGraph(LayeredShape(tuple(point_of), tuple(links), wraps=periodic[along]), sides[along], label)
