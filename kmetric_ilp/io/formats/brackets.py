"""The syntax that lists have in Python, Sage, Mathematica, GAP and MATLAB. Nothing is ever evaluated."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from kmetric_ilp import limits
from kmetric_ilp.errors import LineError, excerpt
from kmetric_ilp.io.builder import within

ARROW = r"<->|<=>|-->|->|--+|[↔→\u2013\u2014\uf3d4\uf3d5]|\\\[(?:Und|D)irectedEdge\]|(?<=\s)-(?=[ \t])"
_TOKEN = re.compile(
    rf"""(?P<space>[^\S\n]+|\(\*(?s:.*?)\*\)|[\#%].*|(?:\.\.\.|\\)[^\S\n]*\n|Out\[\d+\](?://\w+)?[=:]|sage:|gap>|>>>?)
    |(?P<newline>\n)
    |(?P<arrow>{ARROW})
    |(?P<assign>:?=)
    |(?P<open>(?:[A-Za-z_][\w.]*+)?[(\[{{])
    |(?P<mark>[)\]}},;:])
    |(?P<text>"[^"\n]*"|'[^'\n]*')
    |(?P<word>(?:(?!{ARROW})[^\s()\[\]{{}},;:="'])++)
    |(?P<other>.)""",
    re.VERBOSE,
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_NUMPY_SCALAR = re.compile(r"(np|numpy)\.(u?int|float|str_)\d*")


class Atom(NamedTuple):
    text: str
    line: int


class Link(NamedTuple):
    """Two items joined by an arrow, by a dictionary's colon, or by an equals sign."""

    left: Item
    joint: str
    right: Item
    line: int


class Group(NamedTuple):
    """Items in brackets, perhaps after a name, as in `UndirectedEdge[1, 2]`."""

    head: str
    bracket: str
    rows: list[list[Item]]
    """The items, cut at each semicolon and at each line's end that no comma precedes."""
    line: int

    @property
    def items(self) -> list[Item]:
        return [item for row in self.rows for item in row]


Item = Atom | Link | Group


def parse(text: str) -> Group:
    """Return a whole text as one group without brackets.

    >>> [item.text for item in parse("[a, 'b c']").items[0].items]
    ['a', 'b c']
    """
    return _Parser(text).group("", "", 1)


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    line = 1
    for found in _TOKEN.finditer(text):
        kind = found.lastgroup or ""
        if kind != "space":
            yield kind, found[0], line
        line += found[0].count("\n")
    while True:
        yield "end", "", line


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._kind, self._text, self._line = next(self._tokens)

    def _advance(self) -> str:
        text = self._text
        self._kind, self._text, self._line = next(self._tokens)
        return text

    def group(self, head: str, bracket: str, depth: int) -> Group:
        """Read up to the bracket that closes `bracket`."""
        within(depth, limits.NESTING, "levels of nesting", self._line)
        group, after_comma = Group(head, bracket, [[]], self._line), False
        while self._text != _CLOSING.get(bracket, ""):
            if self._kind == "end":
                raise LineError(self._line, f"the {excerpt(bracket)} of line {group.line} is never closed")
            if self._text in (",", ";", "\n"):
                mark = self._advance()
                if group.rows[-1] and (mark == ";" or (mark == "\n" and not after_comma)):
                    group.rows.append([])
                after_comma = mark == "," or (after_comma and mark == "\n")
            else:
                group.rows[-1].append(self._item(depth))
                after_comma = False
        self._advance()
        return group._replace(rows=[row for row in group.rows if row])

    def _item(self, depth: int) -> Item:
        item = self._operand(depth)
        if self._kind not in ("arrow", "assign") and self._text != ":":
            return item
        joint = "=" if self._kind == "assign" else self._text
        self._advance()
        while self._kind == "newline":
            self._advance()
        return Link(item, joint, self._operand(depth), item.line)

    def _operand(self, depth: int) -> Item:
        kind, line = self._kind, self._line
        text = self._advance()
        if kind == "open":
            group = self.group(text[:-1], text[-1], depth + 1)._replace(line=line)
            return group.items[0] if _NUMPY_SCALAR.fullmatch(group.head) and len(group.items) == 1 else group
        if kind == "word" and text.strip(".…") == "":
            raise LineError(line, "'...' stands for entries that were left out in printing")
        if kind in ("word", "text"):
            return Atom(text[1:-1] if kind == "text" else text, line)
        raise LineError(line, f"cannot read {excerpt(text) if text else 'the end'} in a list")
