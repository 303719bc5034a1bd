"""Families of graphs as *templates*: graph names with expressions in n and k in place of numbers.

Examples are `petersen:n,3`, `circulant:2*n,1,n` and `corona(cycle:n,path:2)`. Filling in n and k gives an ordinary
name, which `named_graph` then checks. A name is a list of parts with commas between, and a part is one of these:

- a link of a layered graph, such as `a0-b(n//2)`, where an expression goes in brackets;
- a number or an expression, such as `3` or `max(k,2)`;
- an operation with its own list of parts, such as `line(wheel:n)`;
- a family's word with its first parameter, if it has one, such as `grid:n` or `petersen`.
"""

import re
from dataclasses import dataclass

from experiments.language.expressions import Expression
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import arguments

_VARIABLE = re.compile(r"(?<![a-z])[nk](?![a-z0-9])")
_FUNCTION = re.compile(r"(floor|ceil|min|max)\b")
_WORD = re.compile("[a-z]{2}")
_LINK = re.compile(r"(?P<layer>[a-z])(?P<index>\d+|\(.+?\)) *- *(?P<other_layer>[a-z])(?P<other_index>\d+|\(.+\))")
_OPERATION = re.compile(r"(?P<name>\w+)\s*\((?P<parts>.*)\)")
_MOST_BRACKETS = 100


def is_template(family: str) -> bool:
    """Tell whether a name has the variable n among its parameters."""
    parameters = family.lower().partition(":")[2]
    return "n" in _VARIABLE.findall(parameters)


def member(family: str, n: int, k: int) -> str:
    """Return the name of a template's graph at n and k.

    >>> member("corona(circulant:2*n,1,n,path:2)", 5, 1), member("layered:2*n,a0-a1,a0-a(n)", 4, 1)
    ('corona(circulant:10,1,5,path:2)', 'layered:8,a0-a1,a0-a4')
    """
    if family.count("(") > _MOST_BRACKETS:
        raise InputError(f"{excerpt(family)} has more than {_MOST_BRACKETS} brackets")
    return _Substitution(family, n, k).in_parts(family.lower())


@dataclass(frozen=True)
class _Substitution:
    """Puts the values of n and k into the pieces of a template."""

    family: str
    n: int
    k: int

    def in_parts(self, text: str) -> str:
        return ",".join(self._in_part(part) for part in arguments(text))

    def _in_part(self, text: str) -> str:
        if link := _LINK.fullmatch(text):
            one_end = link["layer"] + self._in_number(link["index"])
            other_end = link["other_layer"] + self._in_number(link["other_index"])
            return f"{one_end}-{other_end}"
        is_expression = _FUNCTION.match(text) or not _WORD.match(text)
        if is_expression:
            return self._in_number(text)
        if operation := _OPERATION.fullmatch(text):
            return f"{operation['name']}({self.in_parts(operation['parts'])})"
        word, colon, first_parameter = text.partition(":")
        return word + colon + self._in_number(first_parameter)

    def _in_number(self, text: str) -> str:
        """Text without a variable stays as it is, since it may be a decimal such as a probability."""
        if not _VARIABLE.search(text):
            return text.strip("()")
        value = Expression(text)(self.n, self.k)
        if value.denominator > 1 or value < 0:
            raise InputError(f"{self.family}: at n = {self.n}, {text} is {value}, but must be a whole number from 0")
        return str(value)
