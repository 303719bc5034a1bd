"""Parse a graph's name into a tree that can build it. Letter case does not matter.

A name is a member of a family, `family:value,...`, or the result of an operation on names, `operation(name,...)`.
Parsing builds nothing. It checks the estimated size at every level, so a graph past the limits is refused at once.
"""

from __future__ import annotations

import difflib
import re
from typing import Any, NamedTuple

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.families.graph_sizes import GraphSize
from kmetric_ilp.families.layered_graphs import HUB, LayeredVertex, LayerLink, ShapeItem, SingleEdge, Site, Spoke
from kmetric_ilp.families.operations import OPERATIONS, Operation
from kmetric_ilp.families.registry import FAMILIES, NamedFamily
from kmetric_ilp.families.suggestions import meant_names
from kmetric_ilp.families.vertex_names import with_final_names

_WHOLE = re.compile(r"\d{1,30}", re.ASCII)
_DECIMAL = re.compile(r"\d?\.\d{1,20}|\d", re.ASCII)
_LINK = re.compile(r"([a-z])(\d{1,30}) *- *([a-z])(\d{1,30})", re.ASCII)
_HUB_LINK = re.compile(rf"{HUB} *- *([a-z])\d{{1,30}}|([a-z])\d{{1,30}} *- *{HUB}", re.ASCII)
_PLACE = r"([a-z]) *\[ *(-?\d{1,30}) *\]"
_SINGLE_EDGE = re.compile(rf"(?:{_PLACE}|{HUB}) *- *(?:{_PLACE}|{HUB})", re.ASCII)
_DROP = re.compile(rf"drop *= *{_PLACE}", re.ASCII)
_CALL = re.compile(r"\s*(?P<word>\w+)\s*\((?P<inside>.*)\)\s*")
_SHOWN_CHARACTERS = 80


class FamilyMember(NamedTuple):
    """One graph of a family."""

    name: str
    size: GraphSize
    family: NamedFamily
    values: list[Any]
    """Those of the parameters, without the seed."""
    seed: int | None
    """None unless the family is random."""

    def build(self) -> nx.Graph:
        options = {} if self.seed is None else {"seed": self.seed}
        try:
            draft = self.family.build(*self.values, **options)
        except (nx.NetworkXException, InputError) as error:
            raise InputError(f"{self.name}: {error}") from None
        return with_final_names(draft, numbered=not self.family.names_vertices)


class OperationResult(NamedTuple):
    """An operation on graphs and numbers."""

    name: str
    size: GraphSize
    operation: Operation
    operands: list[FamilyMember | OperationResult | int]

    def build(self) -> nx.Graph:
        operands = [operand if isinstance(operand, int) else operand.build() for operand in self.operands]
        # The first estimate knew the operands only by their estimated sizes.
        _enforce_limits(self.operation.size_of(*operands), self.name)
        return with_final_names(self.operation.build(*operands), numbered=False)


def parse(name: str, depth: int = 0) -> FamilyMember | OperationResult:
    """Return what a name stands for, or raise `InputError`. `depth` counts the operations around it."""
    limits.enforce(depth, limits.NESTING, "levels of nesting in a name")
    call = _CALL.fullmatch(name.lower())
    parsed = _parse_operation(name, call["word"], call["inside"], depth) if call else _parse_member(name)
    _enforce_limits(parsed.size, name)
    return parsed


def arguments(text: str) -> list[str]:
    """Split at the commas that are not within brackets.

    >>> arguments("(1,2), {3,4}, 5")
    ['(1,2)', '{3,4}', '5']
    """
    parts = [""]
    depth = 0
    for character in text:
        if character in "([{":
            depth += 1
        elif character in ")]}":
            depth -= 1
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


def _enforce_limits(size: GraphSize, name: str) -> None:
    shown = name[:_SHOWN_CHARACTERS]
    limits.enforce(int(size.vertices), limits.VERTICES, f"vertices in {shown}")
    limits.enforce(int(size.edges), limits.EDGES, f"edges in {shown}")


def _complaint(name: str, word: str) -> str:
    """Say how the family or operation that `word` starts with is written, or else which names are near it."""
    head = word.partition("(")[0].strip()
    if head in OPERATIONS:
        return f"{excerpt(name)}: expected {head}({OPERATIONS[head].parameters}), with its brackets closed"
    if head in FAMILIES:
        return f"{excerpt(name)}: expected {head}:{FAMILIES[head].parameters}".rstrip(":")
    near = meant_names(name) or difflib.get_close_matches(head[:_SHOWN_CHARACTERS], [*FAMILIES, *OPERATIONS])
    hint = f"did you mean {' or '.join(near)}? " if near else ""
    return f"{excerpt(name)} is neither a file nor a named graph; {hint}`kmetric graphs` lists the names"


def _parse_operation(name: str, word: str, inside: str, depth: int) -> OperationResult:
    if word not in OPERATIONS:
        raise InputError(_complaint(name, word))
    operation = OPERATIONS[word]
    parameters = operation.parameters.split(",")
    parts = arguments(inside)
    number_texts = [parts.pop()] if parameters[-1] == "R" else []
    graph_names = _graph_names(parts)
    is_complete = all(graph_names) and len(graph_names) + len(number_texts) == len(parameters)
    if not is_complete or not all(_WHOLE.fullmatch(text) and int(text) > 0 for text in number_texts):
        raise InputError(f"{excerpt(name)}: expected {word}({operation.parameters}), as in {word}({operation.example})")
    graphs = [parse(graph_name, depth + 1) for graph_name in graph_names]
    numbers = [int(text) for text in number_texts]
    size = operation.size(*(graph.size for graph in graphs), *numbers)
    return OperationResult(name, size, operation, [*graphs, *numbers])


def _graph_names(parts: list[str]) -> list[str]:
    """Put each family's values back with its name, since commas set off both values and operands."""
    names: list[str] = []
    for part in parts:
        # No value starts with two letters, except a strip's `drop=`.
        starts_a_name = re.match("(?!drop *=)[a-z]{2}", part) or part in FAMILIES
        if starts_a_name or not names:
            names.append(part)
        else:
            names[-1] += f",{part}"
    return names


def _parse_member(name: str) -> FamilyMember:
    word, _, given = name.lower().partition(":")
    if word not in FAMILIES:
        raise InputError(_complaint(name, word))
    family = FAMILIES[word]
    given = given or family.default
    texts = [text.strip() for text in given.split(",")] if given else []
    parameters = _parameters(family, len(texts))
    is_random = "SEED" in parameters
    if is_random and len(texts) == len(parameters) - 1:
        texts.append("0")

    values = [_value(parameter, text) for parameter, text in zip(parameters, texts)]
    if len(texts) != len(parameters) or None in values:
        example = f", as in {word}:{family.example}" if family.example else ""
        raise InputError(_complaint(name, word) + example)
    seed = values.pop() if is_random else None
    bounded = values[:1] if parameters and parameters[0] in ("N", "T") else values
    if any(value < family.least for value in bounded):
        raise InputError(f"{name}: the size must be at least {family.least}")
    try:
        return FamilyMember(name, family.size(*values), family, values, seed)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _parameters(family: NamedFamily, count: int) -> list[str]:
    """Return a family's parameters. One that may repeat does so until there are `count` in all."""
    parameters = family.parameters.split(",") if family.parameters else []
    if "..." in parameters:
        parameters.remove("...")
        parameters += [parameters[-1]] * (count - len(parameters))
    return parameters


def _value(parameter: str, text: str) -> Any:
    """Return a parameter's value, or None if the text is not of its kind."""
    if parameter == "LINK":
        return _link(text)
    if parameter == "ITEM":
        return _link(text) or _change(text)
    pattern = _DECIMAL if parameter in ("P", "RADIUS") else _WHOLE
    if not pattern.fullmatch(text):
        return None
    return float(text) if "." in text else int(text)


def _link(text: str) -> LayerLink | Spoke | None:
    """Read `a0-b1`, or `h-a0` in either order. Only an h without a column is the hub: `h0` is in a layer."""
    to_hub = _HUB_LINK.fullmatch(text)
    if to_hub is not None:
        return Spoke(HUB, to_hub[1] or to_hub[2])
    found = _LINK.fullmatch(text)
    if found is None:
        return None
    first, first_column, second, second_column = found.groups()
    return LayerLink(first, second, int(second_column) - int(first_column))


def _change(text: str) -> ShapeItem | None:
    """Read `drop=b[-1]`, or one edge such as `a[0]-b[-1]` or `h-a[0]`."""
    drop = _DROP.fullmatch(text)
    if drop is not None:
        return _site(drop[1], drop[2])
    edge = _SINGLE_EDGE.fullmatch(text)
    if edge is None or not any(edge.groups()):
        return None
    first: LayeredVertex = _site(edge[1], edge[2]) if edge[1] else HUB
    second: LayeredVertex = _site(edge[3], edge[4]) if edge[3] else HUB
    return SingleEdge(first, second)


def _site(layer: str, column: str) -> Site:
    return Site(layer, int(column))
