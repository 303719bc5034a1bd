"""Read a template as one family in layers: the same shape for every n, and a number of columns that is linear in n.

Both facts follow from the template's text and from what its names and operations declare, and never from samples.
This module checks that every number in the text is linear in n, and `describe_family` does the rest. docs/layers.md has
the argument. Before a proof, `confirm_description` also compares the result with the named graphs.
"""

import ast
from dataclasses import dataclass

from experiments.language.expressions import Expression
from experiments.language.templates import is_template, member, rewrite
from kmetric_ilp import named_graph
from kmetric_ilp.errors import InputError, InternalError, excerpt
from kmetric_ilp.for_experiments import FamilyDescription, LayerLink, NotInLayers, describe_family

_MOST_VERTICES = 50_000
_CONFIRMED_SIZES = (0, 1, 2, 3, 11)
"""The description is compared with the named graph at these distances from the first n that it speaks of."""


class NoMethod(InputError):
    """No method of proof covers this family or question. The message gives the reason."""


@dataclass(frozen=True)
class LayeredFamily(FamilyDescription):
    """The graphs of one template, for all n.

    >>> family = parse_family("circulant:2*n+1,1,3", k=1)
    >>> family.columns(10), family.first, family.name(10), [link.step for link in family.links]
    (21, 3, 'circulant:21,1,3', [1, 3])
    """

    template: str
    k: int
    """The value of k in the template, if it has that variable."""

    @property
    def layers(self) -> tuple[str, ...]:
        return self.shape.layers

    @property
    def links(self) -> tuple[LayerLink, ...]:
        return self.shape.links

    @property
    def hub_layers(self) -> tuple[str, ...]:
        return self.shape.hub_layers

    @property
    def wraps(self) -> bool:
        return self.shape.wraps

    def columns(self, n: int) -> int:
        return self.slope * n + self.offset

    def name(self, n: int) -> str:
        """Return the name that `named_graph` builds the graph from."""
        return member(self.template, n, self.k)


def parse_family(template: str, k: int) -> LayeredFamily:
    """Return the family that a template stands for. Raise `NoMethod` if it is not one in layers with fixed links."""
    if not (isinstance(template, str) and is_template(template)):
        raise InputError(f"{excerpt(template)} has no n in it; a family is a name such as wheel:n or petersen:n,3")
    rewrite(template, lambda number: _require_linear(number, k))
    try:
        description = describe_family(lambda n: member(template, n, k))
    except NotInLayers as reason:
        raise NoMethod(str(reason)) from None
    return LayeredFamily(**vars(description), template=template, k=k)


def confirm_description(family: LayeredFamily) -> None:
    """Raise `InternalError` unless the shape gives the named graph, label for label, at several n.

    Raise `NoMethod` if the first of these graphs is too large for any proof.
    """
    vertices = family.columns(family.described) * len(family.layers)
    if vertices > _MOST_VERTICES:
        raise NoMethod(f"the proof would have to start from graphs of {vertices:,} vertices, which is past the limit")
    if not family.shape.twist_keeps_edges:
        raise InternalError(f"the twist of {family.template} does not keep its links; please report this family")
    for n in (family.described + distance for distance in _CONFIRMED_SIZES):
        named = named_graph(family.name(n))
        described = family.graph(n).build()
        has_each_vertex_once = len(described) == len(family.shape.vertices(family.columns(n)))
        if not has_each_vertex_once or described.adj != named.adj:
            raise InternalError(f"the layers do not describe {family.name(n)}; please report this family")


def _require_linear(number: Expression, k: int) -> str:
    """Raise `NoMethod` unless an expression is a * n + b, for whole numbers a >= 0 and b. Return its text."""
    if _is_linear(number.tree):
        offset = number(0, k)
        slope = number(1, k) - offset
        if slope >= 0 and slope.denominator == offset.denominator == 1:
            return number.text
    raise NoMethod(f"{excerpt(number.text)} is not written as a*n + b, with whole numbers and a > 0")


def _is_constant(node: ast.expr) -> bool:
    return not any(isinstance(part, ast.Name) and part.id == "n" for part in ast.walk(node))


def _is_linear(node: ast.expr) -> bool:
    """Tell whether a term is made from n and constants by sums, differences and constant factors."""
    match node:
        case ast.Name():
            return True
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            return _is_linear(operand)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            return _is_linear(left) and _is_linear(right)
        case ast.BinOp(left, ast.Mult(), right) if _is_constant(left) or _is_constant(right):
            return _is_linear(left) and _is_linear(right)
    return _is_constant(node)
