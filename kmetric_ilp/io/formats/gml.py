"""GML: nested lists of keys and values. Labels name the vertices when they tell them apart."""

import html
import re
from collections.abc import Iterator

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Attributes, DeclaringBuilder, within
from kmetric_ilp.io.document import Document

_WORD = r'[^\s\[\]"#][^\s\[\]"]*+'
_TOKEN = re.compile(rf'{_WORD}|\n|[\[\]]|"[^"]*"|#.*|"')
_IDENTIFYING = ("id", "source", "target")
_ENTITY = re.compile(r"&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w+);")


def read(document: Document) -> Iterator[nx.Graph]:
    builder, graphs = DeclaringBuilder(), 0
    open_lists: list[tuple[str, int, Attributes]] = []
    values: Attributes = {}
    key, key_line, line = None, 1, 1
    for token in _TOKEN.findall(document.text):
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif token == "]" and key is None and open_lists:
            kind, start, outer = open_lists.pop()
            if _in_graph(open_lists):
                if kind == "edge":
                    builder.edges.append((values.pop("source", ""), values.pop("target", ""), start, values))
                elif kind == "node":
                    builder.declare(values.pop("id", None), start, values)
            elif kind == "graphics" and open_lists and open_lists[-1][0] == "node":
                outer |= {axis: values[axis] for axis in "xy" if axis in values and axis not in outer}
            elif not open_lists and kind == "graph":
                builder.directed = values.get("directed") == "1"
                yield builder.graph("label", "name")
                builder, graphs = DeclaringBuilder(), graphs + 1
            values = outer
        elif key is None:
            if not (token[0].isalpha() or token[0] == "_"):
                raise LineError(line, f"expected a key, but found {excerpt(token)}")
            if token in _IDENTIFYING and token in values and _in_graph(open_lists[:-1]):
                raise LineError(line, f"this {open_lists[-1][0]} has a second {token}")
            key, key_line = token, line
        elif token == "[":
            open_lists.append((key.lower(), key_line, values))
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


def _in_graph(open_lists: list[tuple[str, int, Attributes]]) -> bool:
    return len(open_lists) == 1 and open_lists[0][0] == "graph"
