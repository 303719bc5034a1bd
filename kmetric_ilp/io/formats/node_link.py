"""JSON, as networkx, D3 and Cytoscape write it. An edge names its ends by id, by name or by position."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, chain
from typing import Any

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.io.builder import Attributes, Builder, within
from kmetric_ilp.io.document import Document

_END_KEYS = ("source", "from"), ("target", "to")
_STEPS = dict(zip(b'[{]}"\n', (1, 1, -1, -1, 0, 0)))
_UNMARKED = bytes(code for code in range(256) if code not in _STEPS)


class _Number(str):
    """A JSON number, spelled as in the file."""

    __slots__ = ()


def read(document: Document) -> Iterator[nx.Graph]:
    text = document.text
    _check_nesting(text)
    try:
        data = json.loads(text, parse_int=_Number, parse_float=_Number, parse_constant=_Number)
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"the JSON is damaged or cut short: {error.msg}") from None
    data = _as_node_link(data)
    nodes, links = (data.get("nodes"), data.get("links", data.get("edges"))) if type(data) is dict else (0, 0)
    if not (isinstance(nodes, list) and isinstance(links, list)):
        raise LineError(1, "expected an object with the lists 'nodes' and 'links' (or 'edges')")
    builder = Builder()
    builder.directed = data.get("directed") is True
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    key = next((key for key in ("id", "key") if any(key in node for node in nodes)), None)
    for i, node in enumerate(nodes):
        vertex = str(i) if key is None else _spell(node.pop(key, None))
        if vertex is None or vertex in builder.vertices:
            raise InputError(f"node {i + 1} has no id, or repeats the id {excerpt(vertex)}")
        builder.vertices[vertex] = _attributes(node)

    ends = list(chain.from_iterable(map(_ends, links, range(len(links)))))
    ids = iter(_as_ids(builder, ends, key is not None))
    builder.edges = [
        (u, v, 1, _attributes(link) if link and type(link) is dict else {}) for u, v, link in zip(ids, ids, links)
    ]
    yield builder.graph(*(("name", "label") if key is None else ()))


def _as_node_link(data: Any) -> Any:
    """Bring Cytoscape's elements and networkx's adjacency data into the form of nodes and links."""
    match data:
        case {"elements": {"nodes": list(nodes), **rest}} if isinstance(edges := rest.get("edges", []), list):
            nodes, edges = (list(map(_element, part)) for part in (nodes, edges))
            return data | {"nodes": nodes, "links": edges}
        case {"nodes": list(nodes), "adjacency": list(rows)} if len(nodes) == len(rows):
            links: list[Any] = []
            for node, row in zip(nodes, rows):
                for end in row if isinstance(row, list) else [row]:
                    known = isinstance(node, dict) and isinstance(end, dict)
                    links.append(end | {"source": node.get("id"), "target": end.get("id")} if known else None)
            return data | {"links": links}
        case {"graph": dict(graph)} if "nodes" not in data:
            return graph
    return data


def _element(element: Any) -> Any:
    match element:
        case {"data": dict(data), "position": dict(position)}:
            return {axis: position.get(axis) for axis in "xy"} | data
    return element.get("data") if isinstance(element, dict) else element


def _ends(link: Any, i: int) -> tuple[str, str]:
    if isinstance(link, dict):
        if isinstance(link.get("source"), str) and isinstance(link.get("target"), str):
            return link.pop("source"), link.pop("target")
        link = [link.pop(a, None) if a in link else link.pop(b, None) for a, b in _END_KEYS]
    if isinstance(link, list) and len(link) > 1:
        u, v = (_spell(end.get("id") if isinstance(end, dict) else end) for end in link[:2])
        if u is not None and v is not None:
            return u, v
    raise InputError(f"link {i + 1} needs a source and a target")


def _as_ids(builder: Builder, ends: list[str], has_ids: bool) -> list[str]:
    """Return the ends' ids, by the one way of naming vertices that fits them all."""
    ids = list(builder.vertices)
    by_id, by_place = {v: v for v in ids}, {str(i): v for i, v in enumerate(ids)}
    by_name = {data.get("name", ""): v for v, data in builder.vertices.items()}
    numbers = set(map(type, ends)) <= {_Number}
    ways = [by_id] * has_ids + [by_place] * numbers + [by_name] * (len(by_name) == len(ids))
    if has_ids and ids and isinstance(ids[0], _Number):
        ways = [by_id]
    for way in ways:
        with suppress(KeyError):
            return list(map(way.__getitem__, ends))
    stray = next(i for i, end in enumerate(ends) if not ways or end not in ways[0])
    raise InputError(f"link {stray // 2 + 1} ends at {excerpt(str(ends[stray]))}, which is not a node")


def _spell(value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    return f"({', '.join(str(_spell(part)) for part in value)})" if isinstance(value, list) else str(value)


def _attributes(item: dict[str, Any]) -> Attributes:
    return {key: str(value) for key, value in item.items() if isinstance(value, str)}


def _check_nesting(text: str) -> None:
    """Count the brackets outside strings. Two quotation marks side by side enclose nothing either way."""
    marks = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _UNMARKED)
    marks = re.sub(rb'"[^"\n]*"?', b"", marks.replace(b'""', b""))
    for at, depth in enumerate(accumulate(map(_STEPS.__getitem__, marks))):
        if depth > limits.NESTING:
            within(depth, limits.NESTING, "levels of nesting", marks.count(b"\n", 0, at) + 1)
