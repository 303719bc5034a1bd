"""From arguments to graphs, with their weights and the notice of what was set aside."""

import os
import unicodedata
from argparse import Namespace
from collections.abc import Container, Iterator
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx

from kmetric.cli import complain
from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.families import is_name, named_graph
from kmetric_ilp.families.syntax import arguments
from kmetric_ilp.io.columns import NoSuchColumns
from kmetric_ilp.io.reading import read_graph, read_graphs
from kmetric_ilp.io.source import open_source
from kmetric_ilp.io.spelling import split_labels
from kmetric_ilp.io.weights import attribute_named, attribute_weights, read_weights
from kmetric_ilp.problem.observation_tables import table_in
from kmetric_ilp.problem.rationals import exact

_ENDINGS_OF_LISTS = (".txt", ".csv")


class Input(NamedTuple):
    """One graph of the GRAPH argument, with what the other arguments say about it."""

    graph: nx.Graph
    options: dict[str, Any]
    """The keyword arguments that every solving function takes."""

    @property
    def measure(self) -> dict[str, Any]:
        """Those of the options that say what the distances and the pairs are."""
        return {key: value for key, value in self.options.items() if key not in ("weight", "require", "forbid")}


def reading_options(args: Namespace) -> dict[str, Any]:
    """Return the keyword arguments of `read_graphs`."""
    header = None if args.header is None else args.header == "yes"
    return {"format": args.format, "header": header, "encoding": args.encoding, "columns": args.columns}


def inputs(args: Namespace, only_one: bool = False) -> Iterator[Input]:
    """Yield each graph of the GRAPH argument."""
    if args.graph == args.weights == "-":
        raise InputError("the graph and the weights cannot both come from standard input")
    reading = reading_options(args) | {"directed": "directed" in args and args.directed}
    weight_columns = args.weight_columns
    try:
        graphs = _graphs(args.graph, reading, only_one)
    except NoSuchColumns:
        # Columns that the graph does not have are meant for the weights.
        if args.weights is None or weight_columns or args.graph == "-":
            raise
        graphs = _graphs(args.graph, reading | {"columns": None}, only_one)
        weight_columns = args.columns
    noticed = False
    for G in graphs:
        options = _options(G, args, weight_columns)
        if not noticed:
            noticed = notice(args.graph, G, options["edge_length"], options["weight"] is not None or "readings" in args)
        yield Input(G, options)


def _graphs(argument: str, reading: dict[str, Any], only_one: bool) -> Iterator[nx.Graph]:
    """Start on an argument's graphs, so that a fault in the first one is raised at once."""
    if is_name(argument):
        if reading["columns"]:
            raise NoSuchColumns(f"{argument} is a named graph, which has no columns to choose from")
        return iter([named_graph(argument)])
    graphs = iter([read_graph(argument, **reading)]) if only_one else read_graphs(argument, **reading)
    return chain([next(graphs)], graphs)


def _options(G: nx.Graph, args: Namespace, weight_columns: str | None) -> dict[str, Any]:
    """Return the keyword arguments of a solving function for one graph."""
    weight = None
    length = args.edge_length
    if args.weights is not None:
        weight = read_weights(args.weights, G, encoding=args.encoding, columns=weight_columns)
    try:
        if args.weight_attr is not None:
            weight = attribute_weights(G, args.weight_attr)
        if length is not None and G.number_of_edges():
            length = attribute_named(length, _edge_attributes(G), "edge")
            _fill_lengths(G, length, args.default_length)
    except InputError as error:
        raise error.in_file(args.graph) from None
    options = {"weight": weight, "edge_length": length}
    if "variant" in args:
        options |= {"tolerance": args.tolerance, "variant": args.variant, "max_distance": args.max_distance}
    if "targets" in args:
        options |= {"targets": _targets(args, G), "directed": args.directed}
    if "require" in args:
        options |= {"require": labels(args.require, G), "forbid": labels(args.forbid, G)}
    return options


def _fill_lengths(G: nx.Graph, attribute: str, default: str | None) -> None:
    """Give the default length to the edges that have none, unless a parallel edge in the file was shorter."""
    partial_lengths = G.graph.get("partial_lengths", {})
    # On a large graph this is several times as quick as `G.edges`. An edge that is filled is not met again.
    lacking = ((u, v, data) for u, near in G.adjacency() for v, data in near.items() if attribute not in data)
    for u, v, data in lacking:
        if default is None:
            edge = f"the {data.get('type', 'edge')} {excerpt(u)} - {excerpt(v)}"
            raise InputError(f"{edge} has no {attribute}; give such edges one with --default-length")
        pair = (u, v) if G.is_directed() or u < v else (v, u)
        parallel = partial_lengths.get(pair, {})
        data[attribute] = min(default, parallel.get(attribute, default), key=exact)


def _targets(args: Namespace, G: nx.Graph) -> list[str] | None:
    if args.targets is None:
        return None
    table = table_in(G)
    names = labels_or_files(args.targets, G if table is None else set(table.targets), args.encoding)
    if not names:
        raise InputError("--targets names nothing")
    return names


def labels_or_files(given: list[str], G: Container[Any], encoding: str | None) -> list[str]:
    """Read the uses of an option that lists vertices or names a file of them. A vertex's name wins over a file's."""
    names = []
    for text in given:
        looks_like_a_file = os.path.exists(text) or text.endswith(_ENDINGS_OF_LISTS)
        if looks_like_a_file and not all(name in G for name in labels([text], G)):
            names += _labels_in_file(text, G, encoding)
        else:
            names += labels([text], G)
    return names


def _labels_in_file(path: str, G: Container[Any], encoding: str | None) -> list[str]:
    """Each line is a name, or has names between commas or spaces. Any other line that starts with # is a comment."""
    names = []
    with open_source(path, encoding) as source:
        for number, line in enumerate(map(str.strip, source.text().split("\n")), 1):
            if line.startswith("#") and line not in G:
                continue
            listed = labels([line], G)
            if not all(name in G for name in listed) and all(word in G for word in line.split()):
                listed = line.split()
            for name in listed:
                if name not in G:
                    raise LineError(number, f"{excerpt(name)} is not in the graph; this file must hold only names")
            names += listed
    return names


def labels(given: list[str], G: Container[Any]) -> list[str]:
    """Read the uses of an option that lists vertices."""
    return [name for text in given for name in ([text] if text in G else _split(text, G))]


def _split(text: str, G: Container[Any]) -> list[str]:
    """Names such as (1,2) and {1,2} need no quotation marks."""
    plain = split_labels(text)
    bracketed = arguments(text)
    return bracketed if not all(name in G for name in plain) and all(name in G for name in bracketed) else plain


def notice(name: str, G: nx.Graph, edge_length: str | None = None, weighted: bool = False) -> bool:
    """Say on standard error, in one line, what reading set aside or noticed; return whether there was anything."""
    if "set_aside" not in G.graph:
        return False
    aside = list(G.graph["set_aside"])
    lengths = sorted(key for key in _edge_attributes(G) if key.lower() in ("weight", "value", "length"))
    if lengths and edge_length is None:
        aside.append(f"edge weights (see --edge-length {lengths[0]})")
    if not weighted and any("weight" in data for _, data in G.nodes(data=True)):
        aside.append("vertex weights (see --weight-attr weight)")
    parts = [f"set aside {', '.join(aside)}"] if aside else []
    parts += G.graph.get("notices", [])
    if G.graph.get("assumed_encoding"):
        parts.append(f"read as {G.graph['assumed_encoding']} (see --encoding)")
    if alike := _lookalikes(G):
        parts.append(f"kept apart names that look alike, such as {excerpt(alike[0])} and {excerpt(alike[1])}")
    if parts:
        complain(f"kmetric: {name}: {'; '.join(parts)}")
    return bool(parts)


def _lookalikes(G: nx.Graph) -> tuple[str, str] | None:
    """Return two names that differ only in Unicode form or, beyond single letters, in case."""
    seen: dict[str, str] = {}
    for name in G:
        plain = unicodedata.normalize("NFKC", name)
        other = seen.setdefault(plain.casefold() if len(plain) > 2 else plain, name)
        if other != name:
            return other, name
    return None


def _edge_attributes(G: nx.Graph) -> set[str]:
    """Return the names of the edges' attributes, with those that only some of parallel edges have."""
    partial = {key for lengths in G.graph.get("partial_lengths", {}).values() for key in lengths}
    return partial | {key for _, near in G.adjacency() for data in near.values() for key in data}
