"""Spell a theorem's vertices in the named graph's own labels, for every n at once.

A *label formula* is a label with expressions in braces, such as `a{n//2 + 1}` or `({n - 1},2)`. Every number in a label
is linear in the vertex's column and in n, so a few graphs show its coefficients. No proof rests on that: the theorem
is about layers and columns, and a basis keeps its formulas only for the n at which they have been seen to hold.
"""

import re
from collections.abc import Callable

from experiments.language.expressions import Expression
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import ClassBasis
from kmetric_ilp.for_experiments import LayeredGraph

_NUMBER = re.compile(r"(\d+)")
_IN_BRACES = re.compile(r"\{([^{}]*n[^{}]*)\}")


def label_at(formula: str, n: int) -> str:
    """Return the label that a formula gives.

    >>> label_at("({n//2 + 1},{1,2})", 9)
    '(5,{1,2})'
    """
    return _IN_BRACES.sub(lambda found: str(Expression(found[1])(n, 0)), formula)


def basis_labels(family: LayeredFamily, basis: ClassBasis, n: int) -> list[str]:
    """Return a basis at one n, as the named graph's own labels."""
    graph = family.graph(n)
    return [_label(graph, layer, column, n) for layer, column in basis.landmarks]


def with_labels(family: LayeredFamily, basis: ClassBasis, far: int) -> ClassBasis:
    """Return a basis with its label formulas, which are compared with its vertices at each of its n up to `far`.

    It may then start later, since in a small ring a column can wrap round. It stays as it is if they fail at `far`.
    """
    far += (basis.residue - far) % basis.modulus
    formulas = tuple(_landmark_formula(family, layer, column, far) for layer, column in basis.landmarks)

    def holds(n: int) -> bool:
        return [label_at(formula, n) for formula in formulas] == basis_labels(family, basis, n)

    if not all(holds(far + steps * basis.modulus) for steps in (3, 2, 1, 0)):
        return basis
    start = far
    while start > basis.start and holds(start - basis.modulus):
        start -= basis.modulus
    return basis._replace(start=start, labels=formulas)


def layer_formulas(family: LayeredFamily) -> dict[str, str]:
    """Return the label formula of each fixed vertex, and of each layer's vertex in a column i away from the ends."""
    n = family.least_n_with(2 * family.shape.least_columns + 4)
    middle = family.columns(n) // 2
    formulas = {}
    for layer in family.layers:
        formulas[layer] = _fitted(_labels_of(family, layer), n, middle, "i")
    for vertex in family.shape.fixed:
        formulas[vertex] = _landmark_formula(family, vertex, "", n)
    return formulas


def linear_text(terms: dict[str, int], constant: int) -> str:
    """Write a sum of terms, each with its factor, and a constant.

    >>> linear_text({"n": 2, "n//2": 3, "i": 0}, -1), linear_text({"n": 0}, 0)
    ('2*n + 3*(n//2) - 1', '0')
    """
    parts = []
    for term, factor in terms.items():
        if factor == 1:
            parts.append(term)
        elif factor != 0:
            parts.append(f"{factor}*{term}" if term.isalpha() else f"{factor}*({term})")
    if constant != 0 or not parts:
        parts.append(str(constant))
    return " + ".join(parts).replace("+ -", "- ")


def _label(graph: LayeredGraph, layer: str, column: str, n: int) -> str:
    if not column:
        return graph.naming(layer, graph.columns)
    return graph.label(layer, int(Expression(column)(n, 0)))


def _labels_of(family: LayeredFamily, layer: str, shift: int = 0) -> Callable[[int, int], str]:
    return lambda n, column: family.graph(n).label(layer, column + shift)


def _landmark_formula(family: LayeredFamily, layer: str, column: str, n: int) -> str:
    if "//" not in column:
        # The column is itself linear in n, so n is the only variable.
        return _fitted(lambda n, _: _label(family.graph(n), layer, column, n), n, 0, "")
    half = column[: column.index("//2") + len("//2")]
    shift = int(Expression(column)(n, 0) - Expression(half)(n, 0))
    return _fitted(_labels_of(family, layer, shift), n, int(Expression(half)(n, 0)), half)


def _fitted(label: Callable[[int, int], str], n: int, column: int, column_text: str) -> str:
    """Write a label that depends on n and on a column as a formula, from its values at these and at the next ones."""
    pieces = [_NUMBER.split(label(*point)) for point in ((n, column), (n + 1, column), (n, column + 1))]
    formula = ""
    for here, at_next_n, at_next_column in zip(*pieces):
        if here == at_next_n == at_next_column or not here.isdigit():
            formula += here
            continue
        by_n = int(at_next_n) - int(here)
        by_column = int(at_next_column) - int(here)
        constant = int(here) - by_n * n - by_column * column
        formula += "{" + linear_text({"n": by_n, column_text: by_column}, constant) + "}"
    return formula
