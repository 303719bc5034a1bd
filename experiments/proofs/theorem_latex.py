"""Write a proved formula as LaTeX for a paper: the theorem, its exceptions, its bases, and what the proof computed."""

from collections import defaultdict
from typing import Any

from experiments.formulas.conclusion import Conclusion
from experiments.language.expressions import Expression
from experiments.language.latex import latex
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import ClassBasis
from kmetric_ilp.for_experiments import latex_text


def theorem_as_latex(conclusion: Conclusion, family: LayeredFamily, method: str, arguments: dict[str, Any]) -> str:
    """Return paragraphs that need only the package amsmath."""
    question = rf"$k = {arguments['k']}$ in the model {arguments['model']}"
    graph = rf"\texttt{{{latex_text(family.template)}}}"
    statement = rf"\noindent\textbf{{Theorem.}} Let {question}. For every $n \ge {conclusion.start}$, "
    if conclusion.formula is None:
        statement += f"the graph {graph} has no landmark set for its {arguments['variant']} dimension."
    else:
        statement += f"the {arguments['variant']} dimension of the graph {graph} is\n"
        statement += rf"\[ {latex(Expression(conclusion.formula).tree)}. \]"
    paragraphs = [_construction(family), statement, _exceptions(conclusion)]
    if conclusion.bases:
        paragraphs.append(_bases_table(conclusion.bases))
    items = [rf"\item {_sentence(step)}" for step in conclusion.steps]
    introduction = f"The proof is by {method}, and rests on these finite computations."
    paragraphs.append("\n".join([introduction, r"\begin{enumerate}", *items, r"\end{enumerate}"]))
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def _sentence(text: str) -> str:
    return latex_text(text).replace(latex_text(">="), r"$\ge$")


def _added(number: int) -> str:
    return f"{number:+}" if number else ""


def _construction(family: LayeredFamily) -> str:
    columns = "n" if family.slope == 1 else f"{family.slope}n"
    columns += _added(family.offset)
    vertices = ", ".join(f"${layer}_i$" for layer in family.layers)
    edges = [f"${first}_i {second}_{{i{_added(step)}}}$" for first, second, step in family.links]
    edges += [f"$h {layer}_i$" for layer in family.hub_layers]
    hub = ", and a hub $h$" if family.hub_layers else ""
    indices = f"with indices modulo ${columns}$" if family.wraps else "wherever both ends exist"
    return (
        rf"The graph \texttt{{{latex_text(family.template)}}} has the vertices {vertices} "
        rf"for $0 \le i < {columns}${hub}. "
        f"Its edges are {', '.join(edges)}, {indices}."
    )


def _exceptions(conclusion: Conclusion) -> str:
    assert conclusion.start is not None
    sizes_by_dimension = defaultdict(list)
    for value in conclusion.values:
        if value.n < conclusion.start:
            sizes_by_dimension[value.dimension].append(f"${value.n}$")
    clauses = []
    for dimension, sizes in sizes_by_dimension.items():
        fact = "there is no landmark set" if dimension is None else f"the dimension is ${dimension}$"
        clauses.append(f"{fact} at $n =$ {', '.join(sizes)}")
    return f"For smaller $n$, {'; '.join(clauses)}." if clauses else ""


def _bases_table(bases: list[ClassBasis]) -> str:
    lines = ["These sets are bases.", r"\[ \begin{array}{lll}"]
    for basis in bases:
        landmarks = ", ".join(f"{layer}_{{{latex(Expression(column).tree)}}}" for layer, column in basis.landmarks)
        residue = rf"n \equiv {basis.residue} \pmod{{{basis.modulus}}}" if basis.modulus > 1 else ""
        lines.append(rf"{residue} & n \ge {basis.start} & \{{{landmarks}\}} \\")
    return "\n".join([*lines, r"\end{array} \]"])
