"""Read graphs from a file in any of the formats."""

from collections.abc import Iterator
from importlib import import_module
from itertools import islice
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.files import FilePath
from kmetric_ilp.io import cells
from kmetric_ilp.io.detect import detect_format, table_kind
from kmetric_ilp.io.formats import adjacency_list, edge_table, graph6, matrix
from kmetric_ilp.io.names import FORMATS
from kmetric_ilp.io.source import Source, open_source
from kmetric_ilp.io.workbook import read_workbook
from kmetric_ilp.memory import without_collection

_TEXT_READERS = {
    "dimacs": "dimacs",
    "pace": "dimacs",
    "mtx": "matrix_market",
    "gml": "gml",
    "graphml": "xml_graphs",
    "gexf": "xml_graphs",
    "pajek": "pajek",
    "json": "node_link",
    "dot": "dot",
}
_TABLE_READERS = {"edgelist": edge_table.read, "matrix": matrix.read, "adjlist": adjacency_list.read}


class Encoded(NamedTuple):
    """A line of graph6 that is not decoded yet, and so is cheap to pass to another process."""

    line: int
    text: str

    def decode(self) -> nx.Graph:
        return graph6.decode(self.text, self.line)


def read_graph(
    path: FilePath, format: str | None = None, *, header: bool | None = None, encoding: str | None = None
) -> nx.Graph:
    """Read a file that holds one graph; see `read_graphs`."""
    first, *more = islice(read_graphs(path, format, header=header, encoding=encoding), 2)
    if more:
        raise InputError(f"{path} holds more than one graph, but one is expected here")
    return first


def read_graphs(
    path: FilePath, format: str | None = None, *, header: bool | None = None, encoding: str | None = None
) -> Iterator[nx.Graph]:
    """Yield the graphs of a file, or of standard input for "-". graph6 and sparse6 are streamed.

    Each is simple and undirected. Names and attributes are strings, spelled as in the file, and
    `G.graph["set_aside"]` lists what was dropped. `header` says whether a table's first row is one.
    """
    with open_source(path, encoding) as source:
        for item in read_items(source, format, header):
            yield item.decode() if isinstance(item, Encoded) else item


def read_items(source: Source, format: str | None, header: bool | None) -> Iterator[nx.Graph | Encoded]:
    """Yield a source's graphs, leaving those in graph6 encoded."""
    if format is not None and format.lower() not in FORMATS:
        raise InputError(f"unknown format {excerpt(format)}; choose from {', '.join(FORMATS)}")
    name = format.lower() if format else detect_format(source)
    if name in ("graph6", "sparse6"):
        record = None
        for record in graph6.records(source.lines()):
            yield Encoded(*record)
        if record is None:
            raise LineError(1, "the file is empty")
        return
    with without_collection():
        if name in _TEXT_READERS:
            graphs = list(import_module(f"kmetric_ilp.io.formats.{_TEXT_READERS[name]}").read(source.text()))
        else:
            graphs = list(_read_table(source, name, header))
    for G in graphs:
        G.graph["assumed_encoding"] = source.guessed
        yield G


def _read_table(source: Source, name: str | None, header: bool | None) -> Iterator[nx.Graph]:
    if source.is_zip or name == "xlsx":
        sheets = read_workbook(source.data())
        with_edges = [title for title in sheets if edge_table.named_header(sheets[title]) is not None]
        title = (with_edges or list(sheets))[0]
        table, others = sheets[title], [f"the sheet {excerpt(other)}" for other in sheets if other != title]
    else:
        text, others = source.text(), []
        suffix = ".csv" if name == "csv" else source.name.suffix
        table = cells.split_text(text, "\t" if name == "tsv" else cells.guess_delimiter(text, suffix))
        if not table.rows:
            raise LineError(1, "the file is empty but for comments")
    for G in _TABLE_READERS[name if name in _TABLE_READERS else table_kind(table, header)](table, header):
        if not G:
            raise LineError(table.rows[-1][0], "the table has a header and no edges")
        G.graph["set_aside"] += others
        yield G
