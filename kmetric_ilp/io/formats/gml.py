"""GML: nested lists of keys and values. Labels name the vertices when they tell them apart."""

import html
import re
from collections.abc import Iterator

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Attributes, Builder, within

_TOKEN = re.compile(r'[^\s\[\]"#][^\s\[\]"]*|\n|[\[\]]|"[^"]*"|#.*|"')
_ENTITY = re.compile(r"&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w+);")


def read(text: str) -> Iterator[nx.Graph]:
    builder, graphs = Builder(), 0
    open_lists: list[tuple[str, int, Attributes]] = []
    values: Attributes = {}
    key, line = None, 1
    for token in _TOKEN.findall(text):
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif token == "]" and key is None and open_lists:
            kind, start, outer = open_lists.pop()
            if len(open_lists) == 1 and open_lists[0][0] == "graph":
                if kind == "edge":
                    builder.edges.append((values.pop("source", ""), values.pop("target", ""), start, values))
                elif kind == "node":
                    builder.declare(values.pop("id", None), start, values)
            elif not open_lists and kind == "graph":
                builder.directed = values.get("directed") == "1"
                builder.require_declared_ends()
                yield builder.graph("label", "name")
                builder, graphs = Builder(), graphs + 1
            values = outer
        elif key is None:
            if not (token[0].isalpha() or token[0] == "_"):
                raise LineError(line, f"expected a key, but found {excerpt(token)}")
            key = token
        elif token == "[":
            open_lists.append((key.lower(), line, values))
            if len(open_lists) > limits.NESTING:
                within(len(open_lists), limits.NESTING, "levels of nesting", line)
            key, values = None, {}
        elif token in '"]':
            raise LineError(line, f"the key {excerpt(key)} has no value, or its quotation mark is not closed")
        else:
            if token[0] == '"':
                line += token.count("\n")
                token = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
            values[key], key = token, None
    if open_lists or key is not None:
        raise LineError(line, "the file ends inside a list or after a key; it is cut short")
    if not graphs:
        raise LineError(line, "there is no 'graph [ ... ]'")
