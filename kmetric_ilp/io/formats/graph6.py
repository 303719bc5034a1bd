"""nauty's graph6, sparse6 and digraph6: one graph to a line, vertices numbered from 0."""

import os
import re
from collections.abc import Iterator
from functools import lru_cache
from math import isqrt
from typing import NamedTuple

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import Builder, within
from kmetric_ilp.io.document import Document
from kmetric_ilp.runtime.files import FilePath

_HEADER = re.compile(r">>(?:graph6|sparse6|digraph6)<<")
_FOREIGN = re.compile(r"[^?-~]")
_LONG_LINE = 4000
"""The end of a longer first line may lie beyond the opening."""
_BITS = {code: format(code - 63, "06b") for code in range(63, 127)}


class Encoded(NamedTuple):
    """A line that is not decoded yet, and so is cheap to pass to another process."""

    line: int
    text: str

    def decode(self, path: FilePath) -> nx.Graph:
        """Return the graph; `path` names the file in an error."""
        try:
            return decode(self.text, self.line)
        except LineError as error:
            raise error.in_file(os.fspath(path)) from None


def read(document: Document) -> Iterator[Encoded]:
    """Stream each graph's line, without headers."""
    found = False
    for number, line in document.source.lines():
        if record := _HEADER.sub("", line) if line[0] == ">" else line:
            found = True
            yield Encoded(number, record)
    if not found:
        raise LineError(1, "the file is empty")


def opens(opening: str) -> bool:
    """Tell whether a text's first line is one record, of just the length that its number of vertices takes."""
    first, second, *_ = [*opening.split(None, 2), "", ""]
    if not first or opening.strip().partition("\n")[0].strip() != first:
        return False
    cut_short = (len(first) > _LONG_LINE or "~~" in first[:3]) and re.fullmatch(r"[:&]?[?-~]+", first)
    if cut_short or (_is_record(first) and re.fullmatch(r"[:&]?[?-~]*", second)):
        return not second or _is_record(second) or first[0] == second[0]
    return False


def _is_record(text: str) -> bool:
    try:
        _split(text, 0)
    except LineError:
        return False
    return True


def decode(record: str, line: int) -> nx.Graph:
    """Return the graph of one line.

    >>> list(decode("Bg", 1).edges)
    [('0', '1'), ('1', '2')]
    """
    n, body = _split(record, line)
    builder = Builder()
    builder.number(n, line, first=0)
    names, bits = list(builder.vertices), body.translate(_BITS)
    if record[0] == ":":
        pairs = _sparse_edges(n, bits, line)
    else:
        within(bits.count("1"), limits.EDGES, "edges", line)
        builder.directed = record[0] == "&"
        ones = (one.start() for one in re.finditer("1", bits))
        pairs = (divmod(i, n) for i in ones) if builder.directed else map(_triangle_place, ones)
    for u, v in pairs:
        if u >= n or v >= n:
            raise LineError(line, "the padding after the last edge is not zero")
        builder.edges.append((names[u], names[v], line, {}))
    return builder.graph()


def _split(record: str, line: int) -> tuple[int, str]:
    """Check a record's characters and length; return its number of vertices and the rest."""
    if record[0] == ";":
        raise LineError(line, "incremental sparse6 is not supported; convert it with nauty's copyg")
    text = record[record[0] in ":&" :]
    if foreign := _FOREIGN.search(text):
        raise LineError(line, f"the character {excerpt(foreign[0])} cannot occur in graph6 or sparse6")
    start, stop = (2, 8) if text.startswith("~~") else (1, 4) if text.startswith("~") else (0, 1)
    if len(text) < stop:
        raise LineError(line, "the number of vertices is cut short")
    n = int(text[start:stop].translate(_BITS), 2)
    within(n, limits.VERTICES, "vertices", line)
    needed = ((n * n if record[0] == "&" else n * (n - 1) // 2) + 5) // 6
    if record[0] != ":" and len(text) - stop != needed:
        raise LineError(line, f"{n} vertices take {needed} more characters, but there are {len(text) - stop}")
    return n, text[stop:]


@lru_cache(maxsize=2000)
def _triangle_place(index: int) -> tuple[int, int]:
    v = (1 + isqrt(1 + 8 * index)) // 2
    return index - v * (v - 1) // 2, v


def _sparse_edges(n: int, bits: str, line: int) -> Iterator[tuple[int, int]]:
    width, v = max(1, (n - 1).bit_length()) + 1, 0
    within(len(bits) // width, 2 * limits.EDGES, "edge records", line)
    for i in range(0, len(bits) - width + 1, width):
        v += bits[i] == "1"
        u = int(bits[i + 1 : i + width], 2)
        if max(u, v) >= n:
            if len(bits) - i > 6 + width:
                raise LineError(line, f"an edge ends outside the {n} vertices")
            return
        if u > v:
            v = u
        else:
            yield u, v
    if len(bits) % width >= 6 or "0" in bits[len(bits) - len(bits) % width + 1 :]:
        raise LineError(line, "the last edge is cut short")
