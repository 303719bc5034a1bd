"""Templates: graph names with formulas in place of numbers.

Examples are `petersen:n,3`, `circulant:2*n,1,n` and `corona(cycle:n,path:2)`. Filling in the parameters gives an
ordinary name, which `named_graph` then checks. A name is a list of parts with commas between. A part is one of these:

- a link or another item of a graph in layers, such as `a0-b(n//2)` or `drop=b[n-1]`, with a formula in brackets;
- a number or a formula, such as `3` or `max(k,2)`;
- an operation with its own list of parts, such as `line(wheel:n)`;
- a family's word with its first parameter, if it has one, such as `grid:n` or `petersen`.

Whether a part has a parameter in it is read from its syntax tree, just as its value is. So no spelling of n can count
in the one and go unseen in the other.
"""

import ast
import re
from collections.abc import Callable

from experiments.language.expressions import PARAMETERS, Expression, syntax_tree
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import arguments

_FUNCTION = re.compile(r"(floor|ceil|min|max|abs)\b")
_WORD = re.compile("[a-z]{2}")
_ITEM = re.compile(r"[a-z]+ *=(?!=)|([a-z] *- *)?[a-z][\d(\[]")
"""How an item starts: with a key, or with a layer's letter and a column. A hub's letter may come first."""
_OPERATION = re.compile(r"(?P<name>\w+)\s*\((?P<parts>.*)\)")
_PLAIN_NUMBER = re.compile(r"[-0-9.() ]*")
_SPACED_OPERATOR = re.compile(r" ([-+*/%]+) ")
_MOST_BRACKETS = 100

Replacement = Callable[[Expression], str]


def rewrite(template: str, replacement: Replacement) -> str:
    """Return a template in lower case, with other text in place of each formula that has a parameter in it.

    >>> rewrite("join(path:n+1,gnp:5,0.5,k)", lambda formula: "?")
    'join(path:?,gnp:5,0.5,?)'
    """
    if template.count("(") > _MOST_BRACKETS:
        raise InputError(f"{excerpt(template)} has more than {_MOST_BRACKETS} brackets")
    return _in_parts(template.lower(), replacement)


def variables_in(template: str) -> set[str]:
    """Return the parameters that a template has.

    >>> sorted(variables_in("strip:2*m,n0-k1,drop=k[n]"))
    ['m', 'n']
    """
    found: set[str] = set()

    def note(formula: Expression) -> str:
        found.update(formula.variables)
        return ""

    rewrite(template, note)
    return found


def is_template(family: str) -> bool:
    """Tell whether a name has n among its parameters."""
    return ":" in family and "n" in variables_in(family)


def member(family: str, n: int, k: int) -> str:
    """Return the name of a template's graph at n and k.

    >>> member("corona(circulant:2*n,1,n,path:2)", 5, 1), member("layered:2*n,a0-a1,a0-a(n)", 4, 1)
    ('corona(circulant:10,1,5,path:2)', 'layered:8,a0-a1,a0-a4')
    """

    def number(formula: Expression) -> str:
        value = formula(n, k)
        if value.denominator > 1:
            raise InputError(f"{family}: at n = {n}, {formula.text} is {value}, but must be a whole number")
        return str(value)

    return rewrite(family, number)


def filled_in(template: str, parameter: str, value: int) -> str:
    """Return the template that is left when m or k is given its value.

    >>> filled_in("layered:m*n,a0-a1,a0-a(m+1)", "m", 3)
    'layered:3*n,a0-a1,a0-a4'
    """

    def with_value(formula: Expression) -> str:
        if formula.variables == {parameter}:
            try:
                return str(formula(n=0, k=value, m=value))
            except InputError:
                raise InputError(f"{template}: at {parameter} = {value}, {formula.text} has no value") from None
        if parameter not in formula.variables:
            return formula.text
        for node in formula.uses:
            if isinstance(node, ast.Name) and node.id == parameter:
                node.id = str(value)
        return _SPACED_OPERATOR.sub(r"\1", ast.unparse(formula.tree))

    return rewrite(template, with_value)


def _in_parts(text: str, replacement: Replacement) -> str:
    return ",".join(_in_part(part, replacement) for part in arguments(text))


def _in_part(text: str, replacement: Replacement) -> str:
    if _ITEM.match(text) and ":" not in text:
        return _in_item(text, replacement)
    if _FUNCTION.match(text) or not (_WORD.match(text) or ":" in text):
        return _in_number(text, replacement)
    if operation := _OPERATION.fullmatch(text):
        return f"{operation['name']}({_in_parts(operation['parts'], replacement)})"
    word, colon, first_parameter = text.partition(":")
    return word + colon + _in_number(first_parameter, replacement)


def _in_item(text: str, replacement: Replacement) -> str:
    """Each outermost pair of brackets holds a column. Round ones are dropped once they hold a plain number."""
    written = ""
    depth = 0
    opening = 0
    for place, character in enumerate(text):
        if character in "([":
            opening = place if depth == 0 else opening
            depth += 1
        elif character in ")]":
            depth -= 1
            if depth == 0:
                _refuse_glued_digits(text, opening, place)
                column = _in_number(text[opening + 1 : place], replacement)
                needs_brackets = character == "]" or not column.isdigit()
                written += f"{text[opening]}{column}{character}" if needs_brackets else column
        elif depth == 0:
            written += character
    return written if depth == 0 else text


def _refuse_glued_digits(text: str, opening: int, closing: int) -> None:
    """In `a1(n)` the value of n would become further digits of the column, which then is not linear in n."""
    neighbours = text[opening - 1 : opening] + text[closing + 1 : closing + 2]
    if text[opening] == "(" and any(character.isdigit() or character in "()" for character in neighbours):
        cause = "an expression in brackets stands next to other digits"
        raise InputError(f"{excerpt(text)}: {cause}; put the whole column in one pair of brackets")


def _in_number(text: str, replacement: Replacement) -> str:
    """Text without a parameter stays as it is, since it may be a decimal such as a probability."""
    if _PLAIN_NUMBER.fullmatch(text):
        return text.strip("()")
    try:
        names = {node.id for node in ast.walk(syntax_tree(text.strip())) if isinstance(node, ast.Name)}
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return replacement(Expression(text))  # This raises, with the cause.
    return text if names.isdisjoint(PARAMETERS) else replacement(Expression(text))
