"""From a name to what it stands for, with its size checked at every level before anything is built."""

from __future__ import annotations

import difflib
import re
from typing import Any, NamedTuple

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.io.named.builders import Link, Size, spelled
from kmetric_ilp.io.named.families import FAMILIES, Family
from kmetric_ilp.io.named.operations import OPERATIONS, Operation

_WHOLE, _REAL, _LINK = r"\d{1,30}", r"\d?\.\d{1,20}|\d", r"([a-z])(\d{1,30}) *- *([a-z])(\d{1,30})"


class Member(NamedTuple):
    """One graph of a family."""

    name: str
    size: Size
    family: Family
    values: list[Any]
    options: dict[str, int]

    def build(self) -> nx.Graph:
        try:
            return spelled(self.family.build(*self.values, **self.options), numbered=not self.family.names_vertices)
        except (nx.NetworkXException, InputError) as error:
            raise InputError(f"{self.name}: {error}") from None


class Result(NamedTuple):
    """An operation on graphs and numbers."""

    name: str
    size: Size
    operation: Operation
    operands: list[Any]

    def build(self) -> nx.Graph:
        operands = [one if isinstance(one, int) else one.build() for one in self.operands]
        # The estimate knew the operands only by their sizes.
        _enforce(self.operation.size_of(*operands), self.name)
        return spelled(self.operation.build(*operands), numbered=False)


def parse(name: str, depth: int = 0) -> Member | Result:
    limits.enforce(depth, limits.NESTING, "levels of nesting in a name")
    call = re.fullmatch(r"\s*(\w+)\s*\((.*)\)\s*", name.lower())
    parsed = _result(name, call[1], call[2], depth) if call else _member(name)
    _enforce(parsed.size, name)
    return parsed


def arguments(text: str) -> list[str]:
    """Split at the commas that are not within brackets."""
    parts, depth = [""], 0
    for mark in text:
        depth += (mark in "([{") - (mark in ")]}")
        if mark == "," and not depth:
            parts.append("")
        else:
            parts[-1] += mark
    return [part.strip() for part in parts]


def _enforce(size: Size, name: str) -> None:
    limits.enforce(int(size.vertices), limits.VERTICES, f"vertices in {name[:80]}")
    limits.enforce(int(size.edges), limits.EDGES, f"edges in {name[:80]}")


def _unknown(name: str, word: str) -> InputError:
    if (head := word.partition("(")[0].strip()) in OPERATIONS:
        return InputError(f"{excerpt(name)}: expected {head}({OPERATIONS[head].parameters}), with its brackets closed")
    if head in FAMILIES:
        return InputError(f"{excerpt(name)}: expected {head}:{FAMILIES[head].parameters}".rstrip(":"))
    near = difflib.get_close_matches(head[:40], [*FAMILIES, *OPERATIONS])
    hint = f"did you mean {' or '.join(near)}? " * bool(near)
    return InputError(f"{excerpt(name)} is neither a file nor a named graph; {hint}`kmetric graphs` lists the names")


def _result(name: str, word: str, inside: str, depth: int) -> Result:
    if word not in OPERATIONS:
        raise _unknown(name, word)
    operation, parts = OPERATIONS[word], arguments(inside)
    numbers = [parts.pop()] if operation.parameters.endswith("R") else []
    graphs: list[str] = []
    for part in parts:
        # A family's own parameters are set off by commas too, but none of them starts with two letters.
        if re.match("[a-z]{2}", part) or not graphs:
            graphs.append(part)
        else:
            graphs[-1] += f",{part}"
    complete = all(graphs) and len(graphs) + len(numbers) == operation.parameters.count(",") + 1
    if not complete or not all(re.fullmatch(_WHOLE, text, re.ASCII) and int(text) for text in numbers):
        raise InputError(f"{excerpt(name)}: expected {word}({operation.parameters}), as in {word}({operation.example})")
    operands, values = [parse(graph, depth + 1) for graph in graphs], list(map(int, numbers))
    return Result(name, operation.size(*(one.size for one in operands), *values), operation, [*operands, *values])


def _member(name: str) -> Member:
    word, _, given = name.lower().partition(":")
    if word not in FAMILIES:
        raise _unknown(name, word)
    family = FAMILIES[word]
    texts = [text.strip() for text in given.split(",")] if given else []
    letters = family.parameters.split(",") if family.parameters and (texts or word != "petersen") else []
    if letters[-1:] == ["SEED"] and len(texts) == len(letters) - 1:
        texts.append("0")
    if letters[-1:] == ["..."]:
        letters = letters[:-2] + letters[-2:-1] * max(1, len(texts) - len(letters) + 2)
    patterns = [_LINK if letter == "LINK" else _REAL if letter in ("P", "RADIUS") else _WHOLE for letter in letters]
    found = [re.fullmatch(pattern, text, re.ASCII) for pattern, text in zip(patterns, texts)]
    if len(texts) != len(letters) or not all(found):
        raise InputError(f"{_unknown(name, word)}" + f", as in {word}:{family.example}" * bool(family.example))
    values = [_value(match) for match in found if match]
    options = {"seed": values.pop()} if letters[-1:] == ["SEED"] else {}
    if min(values[:1] if letters[:1] in (["N"], ["T"]) else values, default=family.least) < family.least:
        raise InputError(f"{name}: the size must be at least {family.least}")
    try:
        return Member(name, Size(*family.size(*values)), family, values, options)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _value(match: re.Match[str]) -> Any:
    if match.groups():
        return Link(match[1], match[3], int(match[4]) - int(match[2]))
    return float(match[0]) if "." in match[0] else int(match[0])
