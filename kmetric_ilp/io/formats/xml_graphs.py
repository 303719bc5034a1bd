"""GraphML and GEXF, in any namespace or none. Entities are refused, and no other file is ever read."""

import re
from functools import lru_cache
from typing import NoReturn
from xml.parsers.expat import ErrorString, ExpatError, ParserCreate

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Attributes, DeclaringBuilder, within
from kmetric_ilp.io.document import Document


def read(document: Document) -> list[nx.Graph]:
    text = document.text
    reader = _Reader()
    stripped = text.lstrip()
    try:
        reader.expat.Parse(stripped, True)
    except ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(stripped))
        raise LineError(line, f"the XML is damaged or cut short: {ErrorString(error.code)}") from None
    if not reader.graphs:
        raise LineError(1, "there is no <graph> element")
    return reader.graphs


@lru_cache
def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Reader:
    """Both formats have graph, node and edge elements, and attributes declared ahead of them."""

    def __init__(self) -> None:
        # Resolving namespaces takes time, and only local names matter here.
        self.expat = ParserCreate("utf-8", intern=None)
        self.expat.StartElementHandler, self.expat.EndElementHandler = self.start, self.end
        self.expat.EntityDeclHandler = self.expat.SkippedEntityHandler = self.refuse_entity
        self.graphs: list[nx.Graph] = []
        self.builder = DeclaringBuilder()
        self.path: list[str] = []
        self.owners: list[tuple[str, Attributes]] = []
        self.titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self.declaring: tuple[list[str], str] = [], ""
        self.gexf_class = "node"
        self.field: str | None = None
        self.text: list[str] = []

    def refuse_entity(self, *_: object) -> NoReturn:
        raise LineError(self.expat.CurrentLineNumber, "XML entities are not allowed")

    def start(self, name: str, given: Attributes) -> None:
        tag, path = _local(name), self.path
        if not 0 < len(path) < limits.NESTING:
            line = self.expat.CurrentLineNumber
            within(len(path) + 1, limits.NESTING, "levels of nesting", line)
            if tag not in ("graphml", "gexf"):
                raise LineError(line, f"the root element is {excerpt(tag)}, not graphml or gexf")
        path.append(tag)
        if tag in ("position", "Geometry") and self.owners:
            # Where Gephi and yEd keep a vertex's place.
            values = self.owners[-1][1]
            values |= {axis: given[axis] for axis in "xy" if axis in given and axis not in values}
        if self.field is not None:
            return
        if tag in ("edge", "node"):
            self._item(tag, given)
        elif tag in ("data", "attvalue") and self.owners:
            kind, values = self.owners[-1]
            key = given.get("key") or given.get("for") or given.get("id", "")
            if tag == "data":
                self._listen(self.titles[kind].get(key, key))
            else:
                values[self.titles[kind].get(key, key)] = given.get("value", "")
        elif tag == "graph":
            self.builder.directed |= "directed" in (given.get("edgedefault"), given.get("defaultedgetype"))
        elif tag == "hyperedge":
            raise LineError(self.expat.CurrentLineNumber, "hyperedges are not supported")
        elif tag == "attributes":
            self.gexf_class = given.get("class", "node")
        elif tag in ("key", "attribute"):
            scope = given.get("for", "all") if tag == "key" else self.gexf_class
            key = given.get("id", "")
            title = given.get("attr.name") or given.get("title") or key
            self.declaring = [kind for kind in self.defaults if scope in (kind, "all")], title
            for kind in self.declaring[0]:
                self.titles[kind][key] = title
        elif tag == "default":
            self._listen("")

    def _item(self, tag: str, given: Attributes) -> None:
        values, line = self.defaults[tag].copy(), self.expat.CurrentLineNumber
        if "label" in given:
            values["label"] = given["label"]
        if "weight" in given:
            values["weight"] = given["weight"]
        self.owners.append((tag, values))
        if tag == "node":
            self.builder.declare(given.get("id"), line, values)
        else:
            self.builder.edges.append((given.get("source", ""), given.get("target", ""), line, values))
            if given.get("directed") == "true" or given.get("type") == "directed":
                self.builder.directed = True

    def _listen(self, field: str) -> None:
        """Collect text until the field ends. Elsewhere it is only layout, and costs no call."""
        self.field, self.text = field, []
        self.expat.CharacterDataHandler = self.text.append

    def end(self, name: str) -> None:
        tag = self.path.pop()
        if self.field is not None:
            if tag == "data" and self.owners:
                self.owners[-1][1][self.field] = "".join(self.text).strip()
            elif tag == "default":
                for kind in self.declaring[0]:
                    self.defaults[kind][self.declaring[1]] = "".join(self.text).strip()
            else:
                return
            self.field = self.expat.CharacterDataHandler = None
        elif tag in ("node", "edge"):
            self.owners.pop()
        elif tag == "graph" and len(self.path) == 1:
            # GraphML's ids are names, unless the writer only counted n0, n1, ...
            counted = all(re.fullmatch(r"n\d+", v) for v in self.builder.vertices)
            keys = ("label",) if self.path[0] == "gexf" else ("name", "label") * counted
            self.graphs.append(self.builder.graph(*keys))
            self.builder = DeclaringBuilder()
