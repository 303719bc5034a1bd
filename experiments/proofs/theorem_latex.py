"""Write theorem.tex: a short note from which a referee can follow a proof for all n.

This module writes what all proofs share: the graphs, the definitions, the statement and the software. Each method adds
its own lemmas and constants, as `Theorem.argument`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from importlib.metadata import version

from experiments.language.expressions import Expression
from experiments.language.fitting import Fit, Polynomial
from experiments.language.latex import latex
from experiments.language.wording import write_fit
from experiments.proofs.family_proof import FamilyProof, example_basis, labelled_bases
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import ClassBasis, DimensionQuestion, Theorem
from experiments.proofs.theorem_labels import layer_formulas, linear_text
from experiments.proofs.theorem_notation import name_in_latex, site_in_latex
from experiments.ranges import spans
from kmetric_ilp.for_experiments import LayeredVertex, Model, SingleEdge, latex_text

_OPENING = r"""% This file compiles by itself. It can also be \input into a document that uses the package amsmath.
\makeatletter
\ifx\@onlypreamble\@notprerr \def\finishnote{}\else \def\finishnote{\end{document}}
  \documentclass[11pt]{article}
  \IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
  \usepackage[margin=27mm]{geometry}\usepackage{amsmath,amsthm}\emergencystretch=4em
  \begin{document}
\fi
\@ifundefined{theorem}{\newtheorem{theorem}{Theorem}}{}
\@ifundefined{lemma}{\newtheorem{lemma}{Lemma}}{}
\@ifundefined{proof}{\newenvironment{proof}{\par\noindent\emph{Proof.}}{\par\medskip}}{}
\makeatother"""
_TARGETS = {
    "metric": "The \\emph{targets} are the vertices, and any two of them form a \\emph{pair}.",
    "doubly": "The \\emph{targets} are the vertices, and any two of them form a \\emph{pair}.",
    "local": "The \\emph{targets} are the vertices, and two of them form a \\emph{pair} if they are adjacent.",
    "edge": "The \\emph{targets} are the edges, and any two of them form a \\emph{pair}.",
    "mixed": "The \\emph{targets} are the vertices and the edges, and any two of them form a \\emph{pair}.",
}
_DIMENSIONS = {
    "metric": "metric dimension",
    "doubly": "doubly metric dimension",
    "local": "local metric dimension",
    "edge": "edge metric dimension",
    "mixed": "mixed metric dimension",
}
_WITHOUT_ARGUMENT = (
    "The lemmas, with their proofs and the definitions of the terms below, are in the manual of kmetric: "
    r"\texttt{docs/proofs.md} names the page for each method."
)


def theorem_document(
    family: LayeredFamily,
    question: DimensionQuestion,
    proof: FamilyProof,
    formula: str | None,
    start: int,
    corollary: str = "",
) -> str:
    """Return the note.

    Args:
        family: The graphs.
        question: Which dimension the proof is about.
        proof: What was proved.
        formula: The dimension from `start` on. None if there is no landmark set, or if the proof has only bounds.
        start: The n from which the statement is made.
        corollary: LaTeX to follow the proof.
    """
    name = _DIMENSIONS[question.variant]
    title = name if question.k == 1 else name.replace("metric", f"${question.k}$-metric")
    steps = [rf"\item {_sentence(step)}" for step in proof.steps]
    paragraphs = [
        _OPENING,
        rf"\begin{{center}}{{\Large The {title} of}}\\[1ex]{{\large {_code(family.template)}}}\end{{center}}",
        r"\subsection*{The graphs}",
        _graphs(family),
        _labels(family),
        r"\subsection*{Definitions}",
        _definitions(question),
        r"\subsection*{Result}",
        _statement(proof.theorem, formula, start),
        _smaller_values(proof, start),
        _bases(family, proof.theorem),
        _example(family, question, proof.theorem),
        r"\subsection*{Proof}",
        proof.theorem.argument or _WITHOUT_ARGUMENT,
        r"\subsection*{What was computed}",
        rf"The proof rests on these finite computations, by kmetric {latex_text(version('kmetric'))}. Its "
        r"\emph{solver} finds the dimension of a single graph in exact arithmetic. Its \emph{checker} tests a set "
        "against the definition, and shares no code with the solver.",
        "\n".join([r"\begin{enumerate}\itemsep0pt", *steps, r"\end{enumerate}"]),
        corollary,
        r"\noindent [1] R.~Adar and L.~Epstein, \emph{Models for the $k$-metric dimension}, arXiv:1410.4209.",
        r"\finishnote",
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def _code(text: str) -> str:
    """Set text as it is typed, so that it can be copied from the page. A line may break after a comma."""
    typed = latex_text(text).replace("--", "-{}-").replace("'", r"\textquotesingle{}")
    return r"\texttt{" + typed.replace(",", r",\allowbreak{}") + "}"


def _math(expression: str) -> str:
    return latex(Expression(expression).tree)


def _sentence(text: str) -> str:
    """Set a step, with its comparisons and its ranges of numbers as in print."""
    typeset = latex_text(text).replace(latex_text(">="), r"$\ge$")
    typeset = re.sub(r"(?<![\w$])([A-Za-z]) = (?=\d)", r"$\1 =$~", typeset)
    typeset = re.sub(r"(?<=\s)([nP])(?=[\s.,])", r"$\1$", typeset)
    return re.sub(r"(?<=\d)\.\.(?=\d)", "--", typeset)


def _listed(terms: Iterable[str]) -> str:
    return ", ".join(f"${term}$" for term in terms)


def _vertex(vertex: LayeredVertex) -> str:
    if isinstance(vertex, str):
        return name_in_latex(vertex)
    return site_in_latex(vertex.layer, "m" if vertex.column < 0 else "", vertex.column)


def _edges(edges: Iterable[SingleEdge]) -> str:
    return _listed(_vertex(first) + _vertex(second) for first, second in edges)


def _graphs(family: LayeredFamily) -> str:
    shape = family.shape
    columns = _math(linear_text({"n": family.slope}, family.offset))
    vertices = _listed(site_in_latex(layer, "i", 0) for layer in shape.layers)
    sentences = [
        rf"Let $\Gamma_n$ be the graph that kmetric calls {_code(family.template)}, and let $m = {columns}$. "
        rf"For $n \ge {family.described}$ it has the vertices {vertices} "
        r"for $0 \le i < m$. The letter is a vertex's \emph{layer}, and $i$ is its \emph{column}."
    ]
    if shape.fixed:
        sentences.append(rf"Besides, it has {_listed(map(name_in_latex, shape.fixed))}, in no column.")
    repeated = [site_in_latex(first, "i", 0) + site_in_latex(second, "i", step) for first, second, step in shape.links]
    repeated += [name_in_latex(hub) + site_in_latex(layer, "i", 0) for hub, layer in shape.spokes]
    if repeated and not shape.wraps:
        sentences.append(f"Its edges are {_listed(repeated)}, for every $i$ for which both ends exist.")
    elif repeated and shape.twist:
        turned = zip(shape.layers, shape.twist)
        seam = (f"{site_in_latex(layer, 'i + m', 0)} = {site_in_latex(image, 'i', 0)}" for layer, image in turned)
        sentences.append(f"Its edges are {_listed(repeated)}, for every integer $i$, where {_listed(seam)}.")
    elif repeated:
        sentences.append(f"Its edges are {_listed(repeated)}, for every $i$, with columns modulo $m$.")
    if shape.extra_edges:
        sentences.append(f"It also has the edges {_edges(shape.extra_edges)}.")
    if shape.missing_edges:
        sentences.append(f"The edges {_edges(shape.missing_edges)} are left out.")
    if shape.dropped:
        sentences.append(f"These vertices are left out, with their edges: {_listed(map(_vertex, shape.dropped))}.")
    return " ".join(sentences)


def _labels(family: LayeredFamily) -> str:
    pairs = []
    formulas = layer_formulas(family)
    for name, formula in formulas.items():
        vertex = site_in_latex(name, "i", 0) if name in family.layers else name_in_latex(name)
        pairs.append(f"{_code(formula)} for ${vertex}$")
    text = f"The labels in kmetric are {', '.join(pairs)}. Braces hold a number to be worked out, and "
    text += rf"{_code('//')} divides and rounds down."
    if family.wraps and any("-" in formula.replace(" - ", "") for formula in formulas.values()):
        text += " An edge that passes from the last columns to the first is labelled by its own two ends."
    return text


def _definitions(question: DimensionQuestion) -> str:
    sentences = ["The distance $d(u, v)$ is the number of edges on a shortest path."]
    if question.max_distance is not None:
        sentences.append(f"Every distance above ${question.max_distance}$ counts as ${question.max_distance}$.")
    sentences.append(_TARGETS[question.variant])
    if question.variant in ("edge", "mixed"):
        sentences.append("The distance to an edge is that to its nearer end.")
    sentences.append(
        r"A vertex $u$ \emph{ties} the pair $s, t$ if $d(u, s) = d(u, t)$, and otherwise \emph{separates} it. "
        r"The members of a set $S$ of vertices are called \emph{landmarks}."
    )
    if question.variant == "doubly":
        sentences.append(r"A pair is \emph{short} for $S$ if $d(u, s) - d(u, t)$ is the same for all landmarks $u$.")
    else:
        exempt = ", and neither of its targets is a landmark" if question.model is Model.NL else ""
        sentences.append(
            rf"Let $k = {question.k}$. A pair is \emph{{short}} for $S$ if fewer than $k$ landmarks separate it"
            rf"{exempt}. This is the model {question.model.name} of~[1]."
        )
    sentences.append(
        r"$S$ is a \emph{landmark set} if no pair is short. A smallest landmark set is a \emph{basis}, and its size "
        r"is the \emph{dimension} $\dim \Gamma_n$."
    )
    return " ".join(sentences)


def _by_classes(polynomials: tuple[Polynomial, ...]) -> str:
    return _math(write_fit(Fit(len(polynomials), dict(enumerate(polynomials)), fitted=0, predicted=0)))


def _statement(theorem: Theorem, formula: str | None, start: int) -> str:
    if not theorem.is_exact:
        upper = rf" \le {_by_classes(theorem.upper)}" if theorem.upper else ""
        claim = rf"\[ {_by_classes(theorem.polynomials)} \le \dim \Gamma_n{upper}. \]"
        start = theorem.start
    elif formula is None:
        claim = r"the graph $\Gamma_n$ has no landmark set."
    else:
        claim = rf"\[ \dim \Gamma_n = {_math(formula)}. \]"
    return "\n".join([r"\begin{theorem}", rf"For every $n \ge {start}$, {claim}", r"\end{theorem}"])


def _smaller_values(proof: FamilyProof, start: int) -> str:
    sizes_by_dimension = defaultdict(list)
    for n, dimension in proof.below.items():
        if n < start or not proof.theorem.is_exact:
            sizes_by_dimension[dimension].append(n)
    clauses = []
    for dimension, sizes in sizes_by_dimension.items():
        fact = "there is no landmark set" if dimension is None else f"the dimension is ${dimension}$"
        clauses.append(f"{fact} at $n =$ {spans(sizes).replace('..', '--')}")
    return f"For smaller $n$, {'; '.join(clauses)}." if clauses else ""


def _bases(family: LayeredFamily, theorem: Theorem) -> str:
    items = [_basis_item(basis) for basis in labelled_bases(family, theorem)]
    if not items:
        return ""
    return "\n".join(["These sets are bases.", r"\begin{itemize}\itemsep0pt\raggedright", *items, r"\end{itemize}"])


def _basis_item(basis: ClassBasis) -> str:
    residue = rf" with $n \equiv {basis.residue} \pmod{{{basis.modulus}}}$" if basis.modulus > 1 else ""
    landmarks = (
        f"{name_in_latex(layer)}_{{{_math(column)}}}" if column else name_in_latex(layer)
        for layer, column in basis.landmarks
    )
    labels = f". In labels: {_code(', '.join(basis.labels))}" if basis.labels else ""
    return rf"\item For $n \ge {basis.start}${residue}: {_listed(landmarks)}{labels}."


def _example(family: LayeredFamily, question: DimensionQuestion, theorem: Theorem) -> str:
    example = example_basis(family, theorem)
    if example is None:
        return ""
    n, labels = example
    words = ["kmetric verify", f'"{family.name(n)}"']
    if question.k != 1 or question.model is not Model.AP:
        words.append(f"-k {question.k} --model {question.model.name.lower()}")
    if question.variant != "metric":
        words.append(f"--variant {question.variant}")
    if question.max_distance is not None:
        words.append(f"--max-distance {question.max_distance}")
    words.append(f'--landmarks "{", ".join(labels)}"')
    command = _code(" ".join(words))
    return f"This command checks a basis at $n = {n}$:\n" + rf"\begin{{quote}}\raggedright\small {command}\end{{quote}}"
