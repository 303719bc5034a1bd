"""Read graphs from a file in any of the formats: open it, choose its format, and let that format's module read it."""

from collections.abc import Iterator
from itertools import islice

import networkx as nx

from kmetric_ilp.errors import InputError
from kmetric_ilp.io.columns import GivenColumns, NoSuchColumns, parse_columns
from kmetric_ilp.io.decimals import parse_decimal
from kmetric_ilp.io.detect import choose_format
from kmetric_ilp.io.document import Document, Doubt
from kmetric_ilp.io.formats import GRAPH6, graph6
from kmetric_ilp.io.formats.graph6 import Encoded
from kmetric_ilp.io.refusals import explained
from kmetric_ilp.io.source import open_source
from kmetric_ilp.runtime.files import FilePath
from kmetric_ilp.runtime.memory import without_collection


def read_graph(
    path: FilePath,
    format: str | None = None,
    *,
    header: bool | None = None,
    encoding: str | None = None,
    columns: GivenColumns = None,
    directed: bool = False,
    decimal: str | None = None,
    transpose: bool = False,
    long: bool = False,
    row_names: str | int | None = None,
) -> nx.Graph:
    """Read a file that holds one graph.

    Args:
        path: The file, which may be packed with gzip, bzip2 or xz. "-" is standard input.
        format: A name that `--format` takes, such as "edgelist" or "gml". By default the file has to show it.
        header: Whether a table opens with a header, a title or counts rather than with an edge.
        encoding: The code page of text that is not Unicode. The default is cp1252.
        columns: The two columns of a table that hold an edge's ends, by name or by number from 1, as "A,B" or a pair.
        directed: Whether to keep directions, and give a DiGraph. An undirected edge then becomes two arcs. A table's
            row goes from its first end to its second, and a matrix's entry from its row to its column.
        decimal: "point" or "comma", for a table whose numbers leave that open. The other mark then sets off thousands.
        transpose: For observations, whether the rows are the candidates.
        long: For observations, whether a row holds one cell: a scenario, a sensor and perhaps a value. `columns` may
            name those two or three.
        row_names: For observations, the column that names the rows, by name or by number from 1; or "none".

    Returns:
        A simple graph, whose names and attributes are strings as the file spells them.
        `G.graph["read_as"]` says how the file was read. `G.graph["set_aside"]` lists what was dropped, such as
        loops and directions, and `G.graph["notices"]` what is worth a second look.

    Raises:
        InputError: If the file is missing or damaged, holds more than one graph, is in no known format, or could
            be read in two ways. The message names the cause and, where one helps, the option to give.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "roads.csv")
        ...     _ = path.write_text("km,from,to\\n3,Ash,Elm\\n5,Elm,Fir\\n")
        ...     G = read_graph(path)
        >>> G.graph["read_as"]
        'edge table; ends in columns "from" and "to"; first edge Ash - Elm'
        >>> G["Elm"]["Fir"]
        {'km': '5'}
    """
    graphs = read_graphs(
        path,
        format,
        header=header,
        encoding=encoding,
        columns=columns,
        directed=directed,
        decimal=decimal,
        transpose=transpose,
        long=long,
        row_names=row_names,
    )
    first, *more = islice(graphs, 2)
    if more:
        raise InputError(f"{path} holds more than one graph, but one is expected here")
    return first


def read_graphs(
    path: FilePath,
    format: str | None = None,
    *,
    header: bool | None = None,
    encoding: str | None = None,
    columns: GivenColumns = None,
    directed: bool = False,
    decimal: str | None = None,
    transpose: bool = False,
    long: bool = False,
    row_names: str | int | None = None,
) -> Iterator[nx.Graph]:
    """Read a file that holds any number of graphs. graph6 and sparse6 are streamed, so they may be of any length.

    Args:
        path: The file, which may be packed with gzip, bzip2 or xz. "-" is standard input.
        format: A name that `--format` takes, such as "graph6" or "matrix". By default the file has to show it.
        header: Whether a table opens with a header, a title or counts rather than with an edge.
        encoding: The code page of text that is not Unicode. The default is cp1252.
        columns: The two columns of a table that hold an edge's ends, by name or by number from 1, as "A,B" or a pair.
        directed: Whether to keep directions, and give a DiGraph. An undirected edge then becomes two arcs. A table's
            row goes from its first end to its second, and a matrix's entry from its row to its column.
        decimal: "point" or "comma", for a table whose numbers leave that open. The other mark then sets off thousands.
        transpose: For observations, whether the rows are the candidates.
        long: For observations, whether a row holds one cell: a scenario, a sensor and perhaps a value. `columns` may
            name those two or three.
        row_names: For observations, the column that names the rows, by name or by number from 1; or "none".

    Returns:
        An iterator over the graphs in the file's order, each as `read_graph` describes it.

    Raises:
        InputError: While iterating, if the file is missing or damaged, is in no known format, or could be read in
            two ways.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "small.g6")
        ...     _ = path.write_text("Bg\\nBw\\n")
        ...     [G.number_of_edges() for G in read_graphs(path)]
        [2, 3]
    """
    items = read_items(
        path,
        format,
        header=header,
        encoding=encoding,
        columns=columns,
        directed=directed,
        decimal=decimal,
        transpose=transpose,
        long=long,
        row_names=row_names,
    )
    for item in items:
        G = item.decode(path, directed) if isinstance(item, Encoded) else item
        G.graph.setdefault("read_as", GRAPH6.title)
        yield G


def read_items(
    path: FilePath,
    format: str | None,
    *,
    header: bool | None,
    encoding: str | None,
    columns: GivenColumns,
    directed: bool = False,
    decimal: str | None = None,
    transpose: bool = False,
    long: bool = False,
    row_names: str | int | None = None,
) -> Iterator[nx.Graph | Encoded]:
    """Yield a file's graphs, leaving those in graph6 encoded, which makes them cheap to pass to another process."""
    with open_source(path, encoding) as source:
        document = Document(
            source,
            format and format.lower(),
            header,
            parse_columns(columns, may_be_three=long),
            directed,
            parse_decimal(decimal),
            transpose,
            long,
            None if row_names is None else str(row_names),
        )
        with without_collection():
            try:
                graphs = _whole_graphs(document)
            except Doubt as doubt:
                raise explained(doubt, document) from None
        if graphs is None:
            yield from graph6.read(document)
            return
        # The text and its cells take more memory than the graphs, and are not needed while those are solved.
        del document
        yield from graphs


def _whole_graphs(document: Document) -> list[nx.Graph] | None:
    """Return all graphs of a document, or None if it is to be streamed."""
    describes_observations = document.transpose or document.long or document.row_names is not None
    if describes_observations and document.format != "observations":
        raise InputError("--transpose, --long and --row-names describe observations, and need --format observations")
    chosen = choose_format(document)
    if document.columns and not (chosen.has_columns or document.long):
        raise NoSuchColumns(f"this is {chosen.title}, which has no columns to choose from")
    if chosen is GRAPH6:
        return None
    graphs = list(chosen.module.read(document))
    for G in graphs:
        G.graph["set_aside"] += document.set_aside
        G.graph["assumed_encoding"] = document.source.guessed
        G.graph.setdefault("read_as", chosen.title.removeprefix("an ").removeprefix("a "))
        if G.is_directed():
            G.graph["read_as"] += f"; {chosen.direction}"
    return graphs
