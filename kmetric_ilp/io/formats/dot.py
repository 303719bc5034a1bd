"""Graphviz's DOT language: chains of edges, subgraphs, ports, default attributes and comments."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Attributes, Builder, within
from kmetric_ilp.io.document import Document

_TOKEN = re.compile(
    r"""(?P<skip>(?:\s+|//.*|(?m:^)\#.*|/\*(?s:.*?)\*/)*+)
    (?:(?P<mark>--|->|[][{};,=:+])
    |(?P<word>[A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*|-?(?:\.\d+|\d+(?:\.\d*)?)(?![\w.]))
    |"(?P<text>(?:[^"\\]|\\(?s:.))*+)"
    |(?P<other>(?s:.)|\Z))""",
    re.VERBOSE,
)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_NAME, _END = "a name", "the end of the file"


def read(document: Document) -> Iterator[nx.Graph]:
    parser = _Parser(document.text)
    yield parser.graph()
    while parser.kind != _END:
        yield parser.graph()


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """Yield (kind, value, line). The kind of a mark or a keyword is the mark or keyword."""
    at, line = 0, 1
    while True:
        found = _TOKEN.match(text, at)
        assert found is not None
        skip, mark, word, quoted, other = found.groups()
        at, line = found.end(), line + skip.count("\n")
        if mark:
            yield mark, mark, line
        elif word:
            yield (word.lower() if word.lower() in _KEYWORDS else _NAME), word, line
        elif quoted is not None:
            yield _NAME, quoted.replace("\\\n", "").replace('\\"', '"'), line
            line += quoted.count("\n")
        elif other == "<":
            end = _html_end(text, at, line)
            yield _NAME, text[at : end - 1], line
            at, line = end, line + text.count("\n", at, end)
        elif other:
            raise LineError(line, f"cannot read {excerpt(text[at - 1 : at + 19])}")
        else:
            yield _END, "", line


def _html_end(text: str, at: int, line: int) -> int:
    depth = 1
    for bracket in re.compile("[<>]").finditer(text, at):
        if not (depth := depth + (1 if bracket[0] == "<" else -1)):
            return bracket.end()
    raise LineError(line, "a '<' is never closed")


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self.kind, self.value, self.line = next(self._tokens)

    def graph(self) -> nx.Graph:
        self.builder = Builder()
        self.subgraphs: dict[str, dict[str, None]] = {}
        self._accept("strict")
        self.builder.directed = self._accept("digraph")
        if not self.builder.directed:
            self._expect("graph")
        self._accept(_NAME)
        self._body({"node": {}, "edge": {}, "graph": {}}, 1)
        self._accept(";")
        return self.builder.graph()

    def _body(self, inherited: dict[str, Attributes], depth: int) -> dict[str, None]:
        """Read statements between braces, and return the vertices that they name."""
        within(depth, limits.NESTING, "levels of nesting", self.line)
        defaults = {kind: dict(values) for kind, values in inherited.items()}
        named: dict[str, None] = {}
        self._expect("{")
        while not self._accept("}"):
            if self._accept(";"):
                continue
            if self.kind in defaults:
                defaults[self._expect(self.kind).lower()].update(self._attributes())
            else:
                self._statement(defaults, depth, named)
        return named

    def _statement(self, defaults: dict[str, Attributes], depth: int, named: dict[str, None]) -> None:
        line, is_subgraph = self.line, self.kind != _NAME
        groups = [self._operand(defaults, depth)]
        while self.kind in ("--", "->"):
            self._accept(self.kind)
            groups.append(self._operand(defaults, depth))
        given, edges = self._attributes(), self.builder.edges
        for group in groups:
            named.update(group)
        if len(groups) == 1 and given and not is_subgraph:
            for vertex in groups[0]:
                self.builder.vertices[vertex].update(given)
                self.builder.lines[vertex] = line
        for tails, heads in pairwise(groups):
            within(len(edges) + len(tails) * len(heads), limits.EDGES, "edges", line)
            edges += [(u, v, line, defaults["edge"] | given) for u in tails for v in heads]

    def _operand(self, defaults: dict[str, Attributes], depth: int) -> dict[str, None]:
        if self.kind == "{":
            return self._body(defaults, depth + 1)
        if self._accept("subgraph"):
            members = self.subgraphs.setdefault(self._name(), {}) if self.kind == _NAME else {}
            members.update(self._body(defaults, depth + 1) if self.kind == "{" else {})
            return members
        vertices = {self._name(): None}
        if self._accept("="):
            self._name()
            return {}
        while self.kind in (":", ","):
            if self._accept(":"):
                self._name()
            elif self._accept(",") and self.kind == _NAME:
                vertices[self._name()] = None
        self._mention(vertices, defaults)
        return vertices

    def _mention(self, vertices: Iterable[str], defaults: dict[str, Attributes]) -> None:
        for vertex in vertices:
            if vertex not in self.builder.vertices:
                self.builder.vertices[vertex] = dict(defaults["node"])

    def _attributes(self) -> Attributes:
        found = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                found[key] = self._name() if self._accept("=") else "true"
                self._accept(self.kind if self.kind in (",", ";") else ",")
        return found

    def _name(self) -> str:
        name = self._expect(_NAME)
        while self.kind == "+" and self._accept("+"):
            name += self._expect(_NAME)
        return name

    def _accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.kind, self.value, self.line = next(self._tokens)
        return True

    def _expect(self, kind: str) -> str:
        value = self.value
        if not self._accept(kind):
            found = _END if self.kind == _END else excerpt(value)
            raise LineError(self.line, f"expected {kind if kind == _NAME else repr(kind)}, but found {found}")
        return value
