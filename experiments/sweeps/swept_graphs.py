"""Stream the graphs of a sweep from its sources.

A *source* is one thing that the user gave: a networkx graph, a graph's name that may hold ranges, a class of graphs,
a file, or "-" for standard input. Each graph gets a name for results.csv. A resumed run is compared with its folder by
those names and by the sources' descriptions in run.json, so one or the other must change whenever a graph does.
"""

import hashlib
import os
import pickle
import re
import weakref
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

import networkx as nx

from experiments.runs.experiment import digest
from experiments.sweeps.graph_classes import CLASSES, class_sizes, is_class
from kmetric_ilp import InputError, named_graph
from kmetric_ilp.for_experiments import (
    Encoded,
    as_networkx,
    expand,
    is_graph,
    is_name,
    order_of,
    printable,
    read_items,
    without_seed,
)

_STANDARD_INPUT = "-"
_LONGEST_CODE_AS_A_NAME = 80
"""A graph6 code of up to this many characters is its own graph's name."""
_GRAPH6_CODE = re.compile("[:&]?[?-~]+")


class ListedGraph(NamedTuple):
    """One graph of a sweep, in the form that is cheapest to send to a worker."""

    name: str
    family: str
    """What the summary groups it under: its file, or its name without a random family's seed."""
    vertices: int
    """Used only to estimate the work. For a graph6 code it is exact up to 62, and 63 beyond."""
    content: str | Encoded | nx.Graph | InputError
    """A graph's name, a graph6 code, the graph itself, or the reason why it could not be read."""
    description: str | None = None
    """For a graph from Python, its own name and a hash. Random weights are drawn from this in place of `name`."""

    @property
    def follows_from_its_name(self) -> bool:
        """Whether `graph_from_its_name` gives it."""
        return isinstance(self.content, str) or (isinstance(self.content, Encoded) and self.content.text == self.name)

    def build(self) -> nx.Graph:
        """Return the graph, or raise the error that stands in its place."""
        if isinstance(self.content, InputError):
            raise self.content
        if isinstance(self.content, Encoded):
            return self.content.decode(self.family)
        if isinstance(self.content, str):
            return named_graph(self.content)
        return self.content


class GraphRead(NamedTuple):
    """The news that a graph was read from a file."""

    path: str
    read_as: str
    """How the file was understood."""
    graph: nx.Graph | None
    """None for a graph6 code, which only a worker decodes."""


ReadListener = Callable[[GraphRead], object]


class GraphSources:
    """The checked sources of a sweep. Files are read as their graphs are asked for, and only once.

    Attributes:
        descriptions: What run.json says of each source.
        names: The name in results.csv of each graph from Python, by its description.
        all_follow_from_names: Whether that is so of every graph that has been listed.
    """

    def __init__(self, graphs: Any, reading: dict[str, Any], on_read: ReadListener | None) -> None:
        """`reading` holds the keyword arguments of `read_graphs`. `on_read` is told of each graph that a file gives."""
        is_one_source = isinstance(graphs, str | os.PathLike) or is_graph(graphs)
        given = [graphs] if is_one_source else graphs
        self._sources = [as_networkx(source) if is_graph(source) else source for source in given]
        self._reading = reading
        self._on_read = on_read
        self._spool: IO[bytes] | None = None
        self._spooled_counts: list[int] = []
        self.descriptions = [describe_source(source) for source in self._sources]
        self.names = _readable_names(self._sources, self.descriptions)
        self.all_follow_from_names = True

    def graphs(self) -> Iterator[ListedGraph]:
        """Yield the graphs of all sources."""
        for source, description in zip(self._sources, self.descriptions):
            yield from self._graphs_in(source, description)

    def graphs_to_be_repeated(self) -> Iterator[ListedGraph]:
        """Yield the same, and keep them for `repeated`. They go to a temporary file, since they may be millions."""
        self._spool = TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._spool.close)
        for source, description in zip(self._sources, self.descriptions):
            self._spooled_counts.append(0)
            for graph in self._graphs_in(source, description):
                self.all_follow_from_names &= graph.follows_from_its_name
                if not isinstance(source, nx.Graph):
                    pickle.dump(graph, self._spool)
                    self._spooled_counts[-1] += 1
                yield graph

    def repeated(self) -> Iterator[ListedGraph]:
        """Yield the graphs again, once `graphs_to_be_repeated` has ended."""
        assert self._spool is not None
        self._spool.seek(0)
        for source, description, count in zip(self._sources, self.descriptions, self._spooled_counts, strict=True):
            if isinstance(source, nx.Graph):
                yield from self._graphs_in(source, description)
            for _ in range(count):
                yield pickle.load(self._spool)

    def _graphs_in(self, source: Any, description: str) -> Iterable[ListedGraph]:
        if isinstance(source, nx.Graph):
            return [ListedGraph(self.names[description], source.name or "graphs", len(source), source, description)]
        text = os.fsdecode(source)
        if is_class(text):
            return _graphs_in_class(text)
        if is_name(text):
            return (ListedGraph(name, without_seed(name), order_of(name), name) for name in expand(text))
        return _graphs_in_file(text, self._reading, self._on_read)


def _readable_names(sources: list[Any], descriptions: list[str]) -> dict[str, str]:
    """A graph from Python goes by its own name. If it has none, or shares it, its place in the list is added."""
    own_names: dict[str, tuple[str, int]] = {}
    for place, (source, description) in enumerate(zip(sources, descriptions), start=1):
        if isinstance(source, nx.Graph):
            own_names.setdefault(description, (printable(str(source.name or source.graph.get("named", ""))), place))
    uses = Counter([*(name for name, _ in own_names.values()), *descriptions])
    return {
        description: name if name and uses[name] == 1 else f"{name or 'graph'} ({place})"
        for description, (name, place) in own_names.items()
    }


def describe_source(source: Any) -> str:
    """Check a source, and return its description for run.json. That of a file or a graph holds a hash of it."""
    if isinstance(source, nx.Graph):
        return _with_content_hash(source.name or "graph", source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a graph, a name or a file, not {type(source).__name__}")
    text = os.fsdecode(source)
    if is_class(text):
        class_sizes(text)
        return text
    if is_name(text):
        # Expanding checks each name, so that a bad one is refused before anything is solved.
        for _ in expand(text):
            pass
        return text
    if os.path.isfile(text):
        with open(text, "rb") as file:
            return f"{text} (sha256 {hashlib.file_digest(file, 'sha256').hexdigest()[:16]})"
    is_pipe = os.path.exists(text) and not os.path.isdir(text)
    if text == _STANDARD_INPUT or is_pipe:
        return text
    raise InputError(f"{text}: there is no such file")


def _graphs_in_class(text: str) -> Iterator[ListedGraph]:
    word, sizes = class_sizes(text)
    for vertices in sizes:
        for place, code in enumerate(CLASSES[word].codes(vertices), start=1):
            yield ListedGraph(code, f"{word}:{vertices}", vertices, Encoded(place, code))


def _graphs_in_file(path: str, reading: dict[str, Any], on_read: ReadListener | None) -> Iterator[ListedGraph]:
    """A fault in the file ends it with an entry that fails, so that the sweep goes on to its other sources."""
    family = "stdin" if path == _STANDARD_INPUT else path
    # A stream has no hash in run.json, so its graphs' names must tell them apart.
    is_stream = not os.path.isfile(path)
    try:
        for place, item in enumerate(read_items(path, **reading), start=1):
            name = family if place == 1 else f"{family}:{place}"
            if isinstance(item, Encoded):
                news = GraphRead(path, "graph6", None)
                listed = ListedGraph(_name_of_code(item, name, is_stream), family, _vertices_of_code(item), item)
            else:
                news = GraphRead(path, item.graph["read_as"], item)
                if is_stream:
                    name = _with_content_hash(name, item)
                listed = ListedGraph(name, family, len(item), item)
            if on_read is not None:
                on_read(news)
            yield listed
    except InputError as error:
        yield ListedGraph(family, family, 0, error)


def _name_of_code(code: Encoded, place_in_file: str, is_stream: bool) -> str:
    if len(code.text) <= _LONGEST_CODE_AS_A_NAME:
        return code.text
    if is_stream:
        return f"{place_in_file}#{digest(code.text):x}"
    return place_in_file


def _vertices_of_code(code: Encoded) -> int:
    """After the mark of sparse6 or digraph6, the first character counts the vertices, with "?" for 0."""
    first_character = code.text.lstrip(":&")[:1] or "?"
    return ord(first_character) - ord("?")


def _with_content_hash(name: str, G: nx.Graph) -> str:
    return f"{name}#{digest(list(G), list(G.edges)):x}"


def graph_from_its_name(name: str) -> nx.Graph | None:
    """Return the graph of a row whose name alone gives it, as "wheel:9" or a graph6 code does; otherwise None."""
    if is_name(name):
        return named_graph(name)
    may_be_a_code = len(name) <= _LONGEST_CODE_AS_A_NAME and _GRAPH6_CODE.fullmatch(name)
    if may_be_a_code and not os.path.exists(name):
        with suppress(InputError):
            return Encoded(line=1, text=name).decode(name)
    return None
