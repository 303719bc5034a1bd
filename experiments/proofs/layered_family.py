"""Read a template as one family in layers: the same links for every n, and a number of columns that is linear in n.

Both facts are read off the template's text, and never from samples. A family's first parameter gives its number of
columns, up to a constant, and its other parameters alone give its links: see `Layering`. So it is enough that the first
parameter is linear in n, and that no other one mentions n.
"""

import ast
from dataclasses import dataclass
from itertools import combinations

from experiments.language.expressions import Expression
from experiments.language.templates import is_template, member
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import LayeredGraph, LayerLink, arguments, layered_form, least_first_parameter

_SAMPLE_SIZE = 10
"""A first parameter that every family in layers takes. The links that it gives are those of any other."""


class NoMethod(InputError):
    """No method of proof covers this family or question. The message gives the reason."""


@dataclass(frozen=True)
class LayeredFamily:
    """The graphs of one template, for all n.

    >>> family = parse_family("circulant:2*n+1,1,3", k=1)
    >>> family.columns(10), family.first, family.name(10), [link.step for link in family.links]
    (21, 3, 'circulant:21,1,3', [1, 3])
    """

    template: str
    k: int
    """The value of k in the template, if it has that variable."""
    shape: LayeredGraph
    """One graph of the family. All but its number of columns is the same for every n."""
    links: tuple[LayerLink, ...]
    """The links without loops and repeats. Each goes from the earlier layer, or has a positive step within a layer."""
    slope: int
    offset: int
    """There are slope * n + offset columns. The slope is positive."""
    first: int
    """From this n on the name is valid, and each link gives its own edge in each column that it fits into."""

    @property
    def layers(self) -> tuple[str, ...]:
        return self.shape.layers

    @property
    def hub_layers(self) -> tuple[str, ...]:
        """The layers that are joined to the hub. A family without any has no hub."""
        return self.shape.hub_layers

    @property
    def wraps(self) -> bool:
        """Whether the last column is followed by the first. In a fan it is not."""
        return self.shape.wraps

    def columns(self, n: int) -> int:
        return self.slope * n + self.offset

    def least_n_with(self, columns: int) -> int:
        """Return the least n, from `first` on, whose graph has at least so many columns."""
        return max(self.first, _least_n(columns, self.slope, self.offset))

    def name(self, n: int) -> str:
        """Return the name that `named_graph` builds the graph from."""
        return member(self.template, n, self.k)

    def graph(self, n: int) -> LayeredGraph:
        """Return the graph without building it, so that its labels can be had for any n."""
        return self.shape._replace(columns=self.columns(n))


def parse_family(template: str, k: int) -> LayeredFamily:
    """Return the family that a template stands for. Raise `NoMethod` if it is not one in layers with fixed links."""
    if not (isinstance(template, str) and is_template(template)):
        raise InputError(f"{excerpt(template)} has no n in it; a family is a name such as wheel:n or petersen:n,3")
    word, _, parameters = template.lower().partition(":")
    size_text, *others = arguments(parameters)
    not_in_layers = NoMethod("it is not declared as layers with fixed links, as a `layered` name is")
    if "(" in word:
        raise not_in_layers
    if is_template(f"{word}:{','.join(others)}"):
        raise NoMethod("n is not in its first parameter alone, so it has no fixed links")
    sample = member(",".join([f"{word}:{_SAMPLE_SIZE}", *others]), 0, k)
    shape = layered_form(sample)
    if shape is None:
        raise not_in_layers

    slope, size_at_zero = _linear_coefficients(Expression(size_text), k)
    offset = size_at_zero + shape.columns - _SAMPLE_SIZE
    links = _distinct_links(shape.links)
    first_valid = _least_n(least_first_parameter(sample), slope, size_at_zero)
    first_simple = _least_n(_least_simple_columns(links, shape.wraps), slope, offset)
    return LayeredFamily(template, k, shape, links, slope, offset, first=max(1, first_valid, first_simple))


def _least_n(least: int, slope: int, offset: int) -> int:
    """Return the least n with slope * n + offset >= least."""
    return -((offset - least) // slope)


def _linear_coefficients(size: Expression, k: int) -> tuple[int, int]:
    """Return the whole numbers a > 0 and b for which an expression is a * n + b."""
    if _is_linear(size.tree):
        offset = size(0, k)
        slope = size(1, k) - offset
        if slope > 0 and slope.denominator == offset.denominator == 1:
            return int(slope), int(offset)
    raise NoMethod(f"its size {excerpt(size.text)} is not written as a*n + b, with whole numbers and a > 0")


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


def _distinct_links(links: tuple[LayerLink, ...]) -> tuple[LayerLink, ...]:
    """A link and its reverse give the same edges, and a link of step 0 within a layer gives none."""
    distinct = set()
    for first, second, step in links:
        if first == second and step != 0:
            distinct.add(LayerLink(first, second, abs(step)))
        elif first != second:
            distinct.add(min(LayerLink(first, second, step), LayerLink(second, first, -step)))
    return tuple(sorted(distinct))


def _least_simple_columns(links: tuple[LayerLink, ...], wraps: bool) -> int:
    """Return the least number of columns from which on no link gives a loop, and no edge is given twice.

    Two edges at a vertex coincide if they lead to the same layer, by steps that agree modulo the number of columns.
    A link within a layer leads both ways, and if it gives a loop then its two ways coincide.
    """
    if not wraps:
        return 1
    reverses = [link._replace(step=-link.step) for link in links if link.first == link.second]
    differences = [
        abs(one.step - other.step)
        for one, other in combinations([*links, *reverses], 2)
        if (one.first, one.second) == (other.first, other.second)
    ]
    return max(differences, default=0) + 1
