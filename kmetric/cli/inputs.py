"""From arguments to graphs, with their weights and the notice of what was set aside.

How each file beside the graph's was read is kept in `G.graph["other_files"]`, from where it is printed.
"""

import os
import unicodedata
from argparse import Namespace
from collections.abc import Container, Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

import networkx as nx

from kmetric.cli import complain
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.families import is_name, named_graph
from kmetric_ilp.families.syntax import arguments
from kmetric_ilp.io.cells import SAMPLE_ROWS
from kmetric_ilp.io.columns import NoSuchColumns
from kmetric_ilp.io.document import Document
from kmetric_ilp.io.formats.observations import CELLS, WITHOUT_TOLERANCE
from kmetric_ilp.io.reading import read_graph, read_graphs
from kmetric_ilp.io.source import open_source
from kmetric_ilp.io.spelling import split_labels
from kmetric_ilp.io.vertex_tables import VertexNames, name_list
from kmetric_ilp.io.weights import attribute_named, attribute_weights, weights_in_file
from kmetric_ilp.problem.observation_tables import table_in
from kmetric_ilp.problem.rationals import exact
from kmetric_ilp.problem.variants import DOUBLY

ENDINGS_OF_TABLES = (".txt", ".csv", ".tsv", ".xlsx", ".gz")
"""An argument that ends so is meant as a file, even if there is none of that name."""
_OPTIONS_OF_TABLES = ("decimal", "transpose", "long", "row_names")
_OPTIONS_OF_THE_CHOICE = ("weight", "require", "forbid")
_MEASURED_DIGITS = 4
"""A length with so many significant digits is finer than a thousandth of itself, which few sensors can resolve."""


class Input(NamedTuple):
    """One graph of the GRAPH argument, with what the other arguments say about it."""

    graph: nx.Graph
    options: dict[str, Any]
    """The keyword arguments that every solving function takes."""

    @property
    def measure(self) -> dict[str, Any]:
        """Those of the options that say what the distances and the pairs are."""
        return {key: value for key, value in self.options.items() if key not in _OPTIONS_OF_THE_CHOICE}


def reading_options(args: Namespace) -> dict[str, Any]:
    """Return the keyword arguments of `read_graphs`."""
    header = None if args.header is None else args.header == "yes"
    reading = {"format": args.format, "header": header, "encoding": args.encoding, "columns": args.columns}
    # A run folder records these arguments. Those that are not given stay out, so that older folders can be resumed.
    return reading | {name: value for name in _OPTIONS_OF_TABLES if (value := getattr(args, name, None))}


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
            is_weighted = options["weight"] is not None or "readings" in args
            has_tolerance = options.get("tolerance") is not None
            if "tolerance" in options and not has_tolerance:
                _suggest_tolerance(G, options)
            noticed = notice(args.graph, G, options["edge_length"], is_weighted, has_tolerance)
        yield Input(G, options)


def _graphs(argument: str, reading: dict[str, Any], only_one: bool) -> Iterator[nx.Graph]:
    """Start on an argument's graphs, so that a fault in the first one is raised at once."""
    if is_name(argument):
        if reading["columns"]:
            raise NoSuchColumns(f"{argument} is a named graph, which has no columns to choose from")
        for option in ("transpose", "long", "row_names"):
            if option in reading:
                raise InputError(f"{argument} is a named graph, and --{option.replace('_', '-')} is for tables")
        return iter([named_graph(argument)])
    graphs = iter([read_graph(argument, **reading)]) if only_one else read_graphs(argument, **reading)
    return chain([next(graphs)], graphs)


def _options(G: nx.Graph, args: Namespace, weight_columns: str | None) -> dict[str, Any]:
    """Return the keyword arguments of a solving function for one graph."""
    choice = {name: labels(getattr(args, name), G) for name in ("require", "forbid") if name in args}
    forbids_unweighted = getattr(args, "forbid_unweighted", False)
    if forbids_unweighted and args.weights is None and args.weight_attr is None:
        raise InputError("--forbid-unweighted needs --weights or --weight-attr")
    need_no_weight = _without_need_of_weight(G, args)
    weight = None
    length = args.edge_length
    if args.weights is not None:
        weight, read_as = weights_in_file(args.weights, G, args.encoding, weight_columns, args.decimal, need_no_weight)
        note_file(G, "weights", args.weights, read_as)
    try:
        if args.weight_attr is not None:
            weight = attribute_weights(G, args.weight_attr, args.decimal, need_no_weight)
        if length is not None and G.number_of_edges():
            length = attribute_named(length, _edge_attributes(G), "edge")
            _refuse_unclear_numbers(G, length)
            _fill_lengths(G, length, args.default_length)
        if getattr(args, "tolerance", None) is not None:
            _refuse_unclear_numbers(G, CELLS)
    except InputError as error:
        raise error.in_file(args.graph) from None
    if weight is not None and forbids_unweighted:
        choice["forbid"] += [v for v in G if v not in weight]
    options = {"weight": weight, "edge_length": length, **choice}
    if "variant" in args:
        options |= {"tolerance": args.tolerance, "variant": args.variant, "max_distance": args.max_distance}
    if "targets" in args:
        options |= {"targets": _targets(args, G), "directed": args.directed}
    return options | {name: getattr(args, name) for name in ("within", "attainable") if name in args}


def _without_need_of_weight(G: nx.Graph, args: Namespace) -> set[str]:
    """Return the vertices that may lack a weight, because they are forbidden or would be."""
    if args.weights is None and args.weight_attr is None:
        return set()
    # `check` has no --forbid. It learns from the certificate which vertices are forbidden.
    may_be_any = "forbid" not in args or getattr(args, "forbid_unweighted", False)
    landmarks = labels([*getattr(args, "require", []), *getattr(args, "landmarks", [])], G)
    return set(G if may_be_any else labels(args.forbid, G)).difference(landmarks)


def note_file(G: nx.Graph, role: str, path: str, read_as: str) -> None:
    """Keep how a file beside the graph's was read. Its `role` is what it holds, such as "weights"."""
    name = "standard input" if path == "-" else path
    G.graph.setdefault("other_files", []).append((role, f"{name}: {read_as}"))


def _refuse_unclear_numbers(G: nx.Graph, attribute: str) -> None:
    cause = G.graph.get("unclear_numbers", {}).get(attribute)
    if cause is not None:
        raise InputError(cause)


def _suggest_tolerance(G: nx.Graph, options: dict[str, Any]) -> None:
    """Give a notice if the lengths have many digits. Nearly all distances then differ, so one landmark will do."""
    attribute = options["edge_length"]
    if attribute is None or options["variant"] == DOUBLY.name or "notices" not in G.graph:
        return
    lengths = (data[attribute] for _, near in G.adjacency() for data in near.values())
    for length in islice(lengths, SAMPLE_ROWS):
        digits = length.lower().partition("e")[0].replace(".", "").strip("0")
        if digits.isdigit() and len(digits) >= _MEASURED_DIGITS:
            advice = "for real sensors give --tolerance, or else --tolerance 0"
            G.graph["notices"].append(f"lengths such as {length} count to their last digit ({advice})")
            return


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
    names = labels_or_files(args.targets, G, "targets", args.encoding, G if table is None else table.targets)
    if not names:
        raise InputError("--targets names nothing")
    return names


def labels_or_files(given: list[str], G: nx.Graph, role: str, encoding: str | None, known: Iterable[Any]) -> list[str]:
    """Read the uses of an option that lists some of the `known` names, or a file of them. A name wins over a file."""
    names = VertexNames({name: name for name in known} if given else {})
    listed = []
    for text in given:
        looks_like_a_file = os.path.exists(text) or text.endswith(ENDINGS_OF_TABLES)
        if not looks_like_a_file or all(name in names for name in labels([text], names)):
            listed += labels([text], names)
            continue
        with open_source(text, encoding) as source:
            document = Document(source)
            found, description = name_list(document, names, split=lambda cell: _names_in_cell(cell, names))
        listed += map(str, found)
        note_file(G, role, text, "; ".join([f"list of {role}", *document.remarks(), *description]))
    return listed


def _names_in_cell(cell: str, known: Container[Any]) -> list[str]:
    """A cell of a list is a name, or has names between commas or spaces."""
    listed = labels([cell], known)
    are_spaced = not all(name in known for name in listed) and all(word in known for word in cell.split())
    return cell.split() if are_spaced else listed


def labels(given: list[str], G: Container[Any]) -> list[str]:
    """Read the uses of an option that lists vertices."""
    return [name for text in given for name in ([text] if text in G else _split(text, G))]


def _split(text: str, G: Container[Any]) -> list[str]:
    """Names such as (1,2) and {1,2} need no quotation marks."""
    plain = split_labels(text)
    bracketed = arguments(text)
    return bracketed if not all(name in G for name in plain) and all(name in G for name in bracketed) else plain


def notice(
    name: str, G: nx.Graph, edge_length: str | None = None, weighted: bool = False, has_tolerance: bool = False
) -> bool:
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
    parts += [text for text in G.graph.get("notices", []) if not (has_tolerance and text.startswith(WITHOUT_TOLERANCE))]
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
