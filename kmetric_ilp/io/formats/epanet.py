"""EPANET's .inp: junctions, reservoirs and tanks are the vertices; pipes, pumps and valves the edges.

A pipe has the attribute `length`. Pumps and valves have none in the file, and get none here.
"""

import re
from collections.abc import Iterator

import networkx as nx

from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import DeclaringBuilder
from kmetric_ilp.io.document import Document

_VERTICES = {"JUNCTIONS": "junction", "RESERVOIRS": "reservoir", "TANKS": "tank"}
_EDGES = {"PIPES": "pipe", "PUMPS": "pump", "VALVES": "valve"}
_FIELD = re.compile(r'"([^"]*)"|(\S+)')


def read(document: Document) -> Iterator[nx.Graph]:
    builder, section, number = DeclaringBuilder(), "", 1
    places: dict[str, dict[str, str]] = {}
    closed = 0
    for number, line in enumerate(document.text.split("\n"), 1):
        fields = [quoted or plain for quoted, plain in _FIELD.findall(line.partition(";")[0])]
        if not fields:
            continue
        if fields[0].startswith("["):
            if (section := fields[0].strip("[]").upper()) == "END":
                break
            if section == "CONDUITS":
                raise LineError(number, "this is SWMM, not EPANET; copy the ends of its conduits to an edge list")
        elif section in _VERTICES:
            builder.declare(fields[0], number, {"type": _VERTICES[section]})
        elif section in _EDGES:
            if len(fields) < 3 + (section == "PIPES"):
                raise LineError(number, f"the {_EDGES[section]} {excerpt(fields[0])} is cut short")
            length = {"length": fields[3]} if section == "PIPES" else {}
            builder.edges.append((fields[1], fields[2], number, {"id": fields[0], "type": _EDGES[section], **length}))
            closed += section == "PIPES" and fields[-1].upper() == "CLOSED"
        elif section == "COORDINATES" and len(fields) > 2:
            places[fields[0]] = {"x": fields[1], "y": fields[2]}
    if not builder.edges:
        raise LineError(number, "this EPANET file has no pipes, pumps or valves")
    for vertex, data in builder.vertices.items():
        data.update(places.get(vertex, {}))
    builder.set_aside += [f"the status of {closed:,} closed pipe{'s' * (closed > 1)}"] * bool(closed)
    yield builder.graph()
