"""GraphML and GEXF, in any namespace or none. Entities are refused, and no other file is ever read."""

import re
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ErrorString

import networkx as nx
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Attributes, Builder, within


def read(text: str) -> list[nx.Graph]:
    parser = DefusedXMLParser(target=object(), encoding="utf-8")
    expat = parser.parser
    reader = _Reader(expat)
    expat.ordered_attributes = False
    expat.DefaultHandlerExpand = None
    expat.StartElementHandler, expat.EndElementHandler = reader.start, reader.end
    expat.CharacterDataHandler = reader.characters
    stripped = text.lstrip()
    try:
        parser.feed(stripped)
        parser.close()
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(stripped))
        raise LineError(line, f"the XML is damaged or cut short: {ErrorString(error.code)}") from None
    except DefusedXmlException:
        raise LineError(expat.CurrentLineNumber, "XML entities are not allowed") from None
    if not reader.graphs:
        raise LineError(1, "there is no <graph> element")
    return reader.graphs


class _Reader:
    """Both formats have graph, node and edge elements, and attributes declared ahead of them."""

    def __init__(self, expat: Any) -> None:
        self.expat = expat
        self.graphs: list[nx.Graph] = []
        self.builder = Builder()
        self.path: list[str] = []
        self.owners: list[tuple[str, Attributes]] = []
        self.titles: dict[tuple[str, str], str] = {}
        self.defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self.declaring: tuple[list[str], str] = [], ""
        self.gexf_class = "node"
        self.field: str | None = None
        self.text: list[str] = []

    def start(self, name: str, given: Attributes) -> None:
        tag, line = name.rpartition("}")[2], self.expat.CurrentLineNumber
        if not self.path and tag not in ("graphml", "gexf"):
            raise LineError(line, f"the root element is {excerpt(tag)}, not graphml or gexf")
        self.path.append(tag)
        if len(self.path) > limits.NESTING:
            within(len(self.path), limits.NESTING, "levels of nesting", line)
        if self.field is not None:
            return
        if tag in ("node", "edge"):
            self._item(tag, given, line)
        elif tag == "graph":
            self.builder.directed |= "directed" in (given.get("edgedefault"), given.get("defaultedgetype"))
        elif tag == "hyperedge":
            raise LineError(line, "hyperedges are not supported")
        elif tag == "attributes":
            self.gexf_class = given.get("class", "node")
        elif tag in ("key", "attribute"):
            scope = given.get("for", "all") if tag == "key" else self.gexf_class
            key = given.get("id", "")
            title = given.get("attr.name") or given.get("title") or key
            self.declaring = [kind for kind in self.defaults if scope in (kind, "all")], title
            self.titles.update({(kind, key): title for kind in self.declaring[0]})
        elif tag == "default":
            self.field, self.text = "", []
        elif tag in ("data", "attvalue") and self.owners:
            kind, values = self.owners[-1]
            key = given.get("key") or given.get("for") or given.get("id", "")
            if tag == "data":
                self.field, self.text = self.titles.get((kind, key), key), []
            else:
                values[self.titles.get((kind, key), key)] = given.get("value", "")

    def _item(self, tag: str, given: Attributes, line: int) -> None:
        values = dict(self.defaults[tag])
        values.update((key, given[key]) for key in ("label", "weight") if key in given)
        self.owners.append((tag, values))
        if tag == "node":
            self.builder.declare(given.get("id"), line, values)
        else:
            self.builder.edges.append((given.get("source", ""), given.get("target", ""), line, values))
            self.builder.directed |= given.get("directed") == "true" or given.get("type") == "directed"

    def characters(self, text: str) -> None:
        if self.field is not None:
            self.text.append(text)

    def end(self, name: str) -> None:
        tag = self.path.pop()
        if self.field is not None:
            if tag == "default":
                for kind in self.declaring[0]:
                    self.defaults[kind][self.declaring[1]] = "".join(self.text).strip()
                self.field = None
            elif tag == "data":
                self.owners[-1][1][self.field] = "".join(self.text).strip()
                self.field = None
        elif tag in ("node", "edge"):
            self.owners.pop()
        elif tag == "graph" and len(self.path) == 1:
            self.builder.require_declared_ends()
            # GraphML's ids are names, unless the writer only counted n0, n1, ...
            counted = all(re.fullmatch(r"n\d+", v) for v in self.builder.vertices)
            keys = ("label",) if self.path[0] == "gexf" else ("name", "label") * counted
            self.graphs.append(self.builder.graph(*keys))
            self.builder = Builder()
