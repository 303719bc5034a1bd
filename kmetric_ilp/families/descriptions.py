"""Describe a whole family of named graphs, one for each n, by a single shape. docs/layers.md says why this is sound.

The caller vouches that the family's names differ only in their numbers, and that each of those is a * n + b with
a >= 0. So the names at two consecutive n show which numbers depend on n, and how. The rest follows from what the
family declares (`Layering`) and from what the operations declare (`Locality`), and holds for every n.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import networkx as nx

from kmetric_ilp.errors import InputError
from kmetric_ilp.families.derived_shapes import DerivedShape, NotInLayers, check_layer_count
from kmetric_ilp.families.layered_graphs import (
    LayeredGraph,
    LayeredShape,
    LayeredVertex,
    LayerLink,
    Site,
    Spoke,
    layer_names,
)
from kmetric_ilp.families.syntax import FamilyMember, OperationResult, parse

_LATEST_START = 2**40
_USUAL_SIZE = 16
"""If no n gives a valid name, the user is shown what is wrong at this one."""

Parsed = FamilyMember | OperationResult


@dataclass(frozen=True)
class FamilyDescription:
    """The graph at n has one shape, and slope * n + offset columns."""

    shape: LayeredShape
    """Each of its links is there once, and not also reversed."""
    slope: int
    offset: int
    first: int
    """From this n on the name is valid and, in a ring, the links give no loop and no edge twice."""
    described: int
    """From this n on, the shape gives exactly the named graph, and the changes at its two ends lie apart."""
    graph: Callable[[int], LayeredGraph]
    """Takes an n from `described` on. The labels of an operation's result are found by building it."""

    def least_n_with(self, columns: int) -> int:
        """Return the least n, from `described` on, whose graph has at least so many columns."""
        return max(self.described, _least_n(columns, self.slope, self.offset))


def describe_family(name_at: Callable[[int], str]) -> FamilyDescription:
    """Return the description of the graphs with these names.

    Raises:
        NotInLayers: If the declarations give none. The message has the reason.
        InputError: If the names are not valid.

    Example:
        >>> moebius = describe_family(lambda n: f"circulant:{2 * n},1,{n}")
        >>> moebius.shape.layers, moebius.shape.twist, moebius.graph(10).label("b", 0)
        (('a', 'b'), ('b', 'a'), '11')
    """
    member = cache(lambda n: parse(name_at(n)))
    return _describe(member, _first_valid(member))


def _first_valid(member: Callable[[int], Parsed]) -> int:
    """The parameters of these families have only lower limits. So a bisection finds the first valid n."""

    def is_valid(n: int) -> bool:
        try:
            member(n)
        except InputError:
            return False
        return True

    valid = 1
    while not is_valid(valid):
        valid *= 2
        if valid > _LATEST_START:
            member(_USUAL_SIZE)  # This raises the error, since that n was among those tried.
    invalid = valid // 2
    while valid - invalid > 1:
        middle = (valid + invalid) // 2
        if is_valid(middle):
            valid = middle
        else:
            invalid = middle
    return valid


def _least_n(least: int, slope: int, offset: int) -> int:
    """Return the least n with slope * n + offset >= least."""
    return -((offset - least) // slope)


def _describe(member: Callable[[int], Parsed], valid: int) -> FamilyDescription:
    one = member(valid)
    following = member(valid + 1)
    if isinstance(one, FamilyMember):
        assert isinstance(following, FamilyMember)
        return _declared(one, following, valid)
    return _derived(member, valid)


def _declared(one: FamilyMember, following: FamilyMember, valid: int) -> FamilyDescription:
    """Describe a family from its members at n = `valid` and at the next n."""
    layering = one.family.layering
    if layering is None:
        raise NotInLayers(f"{one.name.partition(':')[0]} is not declared as layers with fixed links, as `layered` is")
    varying = [place for place, values in enumerate(zip(one.values, following.values)) if values[0] != values[1]]
    if not varying or (varying[0] > 0 and not layering.any_side):
        raise NotInLayers("its number of columns does not grow with n")
    if len(varying) > 1 and not layering.has_steps:
        raise NotInLayers("more than one of its parameters grows with n, so it has no fixed links")
    options = {"along": varying[0]} if layering.any_side else {}
    smaller = layering.graph(*one.values, **options)
    larger = layering.graph(*following.values, **options)

    sample = smaller if smaller.shape == larger.shape else _folded(smaller, larger)
    shape = sample.shape.without_repeats()
    check_layer_count(len(shape.layers))
    arcs = len(shape.layers) // len(smaller.shape.layers)
    slope = (larger.columns - smaller.columns) // arcs
    offset = sample.columns - slope * valid
    described = max(valid, _least_n(shape.least_columns, slope, offset))
    first = described if shape.wraps else valid
    return FamilyDescription(
        shape, slope, offset, first, described, lambda n: LayeredGraph(shape, slope * n + offset, sample.naming)
    )


def _folded(smaller: LayeredGraph, larger: LayeredGraph) -> LayeredGraph:
    """Turn a ring whose steps grow with n into a twisted ring with fixed steps, and return the smaller one as such.

    Let the ring have q * m columns, and let every step be j * m + s for constants j and s. Cut it into q arcs of m
    columns, and lay them on top of each other. A link then leads j arcs on, and s columns.
    """
    shape = smaller.shape
    growth = larger.columns - smaller.columns
    step_growths = [later.step - link.step for link, later in zip(shape.links, larger.shape.links)]
    arc_growth = math.gcd(growth, *step_growths)
    arcs = growth // arc_growth
    arc_length, remainder = divmod(smaller.columns, arcs)
    if remainder:
        raise NotInLayers(
            f"its steps grow with n, and its number of columns is no multiple of {arcs}, so it has no fixed links"
        )
    check_layer_count(len(shape.layers) * arcs)
    pieces = list(product(shape.layers, range(arcs)))
    name_of = dict(zip(pieces, layer_names(len(pieces))))
    piece_of = {name: piece for piece, name in name_of.items()}

    links = []
    for (link, step_growth), arc in product(zip(shape.links, step_growths), range(arcs)):
        arcs_on = step_growth // arc_growth
        second = name_of[link.second, (arc + arcs_on) % arcs]
        links.append(LayerLink(name_of[link.first, arc], second, link.step - arcs_on * arc_length))
    spokes = [Spoke(hub, name_of[layer, arc]) for hub, layer in shape.spokes for arc in range(arcs)]
    twist = [name_of[layer, (arc + 1) % arcs] for layer, arc in pieces] if arcs > 1 else []

    def label(vertex: LayeredVertex, columns: int) -> str:
        if isinstance(vertex, Site):
            layer, arc = piece_of[vertex.layer]
            vertex = Site(layer, arc * columns + vertex.column)
        return smaller.naming(vertex, arcs * columns)

    folded = replace(shape, layers=tuple(piece_of), links=tuple(links), twist=tuple(twist), spokes=tuple(spokes))
    return LayeredGraph(folded, arc_length, label)


def _derived(member: Callable[[int], Parsed], valid: int) -> FamilyDescription:
    """Describe the results of an operation, of which exactly one operand must depend on n."""

    def result(n: int) -> OperationResult:
        parsed = member(n)
        assert isinstance(parsed, OperationResult)
        return parsed

    def operand(n: int) -> Parsed:
        parsed = result(n).operands[place]
        assert not isinstance(parsed, int)
        return parsed

    one = result(valid)
    texts = [[getattr(part, "name", part) for part in result(n).operands] for n in (valid, valid + 1)]
    varying = [place for place, (earlier, later) in enumerate(zip(*texts)) if earlier != later]
    if len(varying) != 1 or isinstance(one.operands[varying[0]], int):
        raise NotInLayers("n must be in exactly one operand of an operation, and that must be a graph")
    (place,) = varying
    inner = _describe(operand, valid)
    others: list[nx.Graph | int | None] = [
        None if index == place else part if isinstance(part, int) else part.build()
        for index, part in enumerate(one.operands)
    ]
    derived = DerivedShape(one.name.partition("(")[0].strip(), one.operation, inner.shape, others)

    @cache
    def graph(n: int) -> LayeredGraph:
        return derived.labelled(inner.graph(n), operand(n).build(), list(result(n).build()))

    return replace(inner, shape=derived.shape, described=inner.least_n_with(derived.least_columns), graph=graph)
