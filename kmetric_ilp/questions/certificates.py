"""Check a certificate, and that it is about the graph that one has in mind.

The proof is judged by certificate/check.py alone. This module adds the comparison with a user's graph.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kmetric_ilp.certificate import check
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.runtime.files import FilePath

if TYPE_CHECKING:
    from kmetric_ilp.problem import Weights
    from kmetric_ilp.problem.graphs import Graph


@dataclass(frozen=True)
class Verdict:
    """What `check_certificate` has found.

    Attributes:
        accepted: Whether the certificate proves its statement. The landmarks are then a landmark set and none weighs
            less than the lower bound, or there is no landmark set.
        message: What is proved, or why the certificate is rejected.
        statement: The certificate's keys and values, less its proof.
        weight: The weight of the landmarks. It is None if the certificate is rejected, or if there is no set.
        lower_bound: The bound that is proved. It is None whenever the weight is.

    Example:
        >>> Verdict(True, "accepted", {}, weight=Fraction(5), lower_bound=Fraction(4)).optimal
        False
    """

    accepted: bool
    message: str
    statement: dict[str, Any]
    weight: Fraction | None = None
    lower_bound: Fraction | None = None

    @property
    def optimal(self) -> bool:
        """Whether the certificate proves that its landmarks are a lightest landmark set."""
        return self.weight is not None and self.weight == self.lower_bound


def check_certificate(
    path: FilePath, G: Graph | None = None, weight: Weights = None, *, edge_length: str | None = None
) -> Verdict:
    """Check a certificate that `solve` wrote, trusting nothing of the solver.

    The checker computes the distances from the certificate's edges, tests its landmarks against the definition, and
    follows its proof of the lower bound in exact arithmetic. The question that is proved is the certificate's own:
    read k, the model and the variant from the verdict's `statement`.

    Args:
        path: The certificate's file.
        G: If given, the certificate must have this graph's vertices, by name, and its edges.
        weight: The vertices' weights, as in `solve`. If given with G, the certificate must have them too.
        edge_length: The edge attribute that holds the lengths. If given with G, the certificate must have them too.

    Returns:
        The verdict. A certificate with a faulty proof, or about another graph, is not an error: its verdict is not
        `accepted`, and the `message` says why.

    Raises:
        InputError: If the file is no certificate at all, if weights or lengths are given without G, or if two
            vertices of G have names that are written alike.
        OSError: If the file cannot be read.

    Example:
        >>> import networkx as nx, tempfile
        >>> from kmetric_ilp import solve
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = solve(nx.petersen_graph(), certificate=f"{folder}/proof.json")
        ...     verdict = check_certificate(f"{folder}/proof.json", nx.petersen_graph())
        >>> verdict.message
        'accepted: the landmarks weigh 3, and no landmark set weighs less than 3'
        >>> verdict.optimal, verdict.statement["k"]
        (True, 1)
    """
    if G is None and (weight is not None or edge_length is not None):
        raise InputError("weights and lengths are compared only together with a graph")
    text = Path(path).read_bytes()
    status, message = check.judge(text)
    if status == check.NOT_A_CERTIFICATE:
        raise InputError(message).in_file(str(path))
    stated = {key: value for key, value in json.loads(text).items() if key != "proof"}
    if status != check.ACCEPTED:
        return Verdict(False, message, stated)
    if G is not None:
        difference = _difference(stated, G, weight, edge_length)
        if difference is not None:
            return Verdict(False, f"rejected: it is about another graph: {difference}", stated)
    if stated["landmarks"] is None:
        return Verdict(True, message, stated)
    total = sum((Fraction(stated["weights"][v]) for v in stated["landmarks"]), Fraction(0))
    return Verdict(True, message, stated, total, Fraction(stated["lower_bound"]))


def _difference(stated: dict[str, Any], G: Graph, weight: Weights, edge_length: str | None) -> str | None:
    """Name something that only one of the certificate and the graph has. Return None if they agree."""
    from kmetric_ilp.certificate.statement import statement
    from kmetric_ilp.problem import make_problem
    from kmetric_ilp.problem.graphs import as_networkx
    from kmetric_ilp.problem.network_building import DistanceOptions, build_network

    graph = as_networkx(G)
    network = build_network(graph, DistanceOptions(edge_length=edge_length))
    # A vertex that the certificate forbids needs no weight, just as when it was solved.
    forbidden_names = {str(stated["vertices"][v]) for v in stated["forbidden"]}
    forbidden = [label for label in network.labels if str(label) in forbidden_names]
    meant = statement(make_problem(graph, network, 1, "AP", weight, forbid=forbidden))
    if len(meant["vertices"]) != len(stated["vertices"]):
        return f"it has {len(stated['vertices']):,} vertices, not {len(meant['vertices']):,}"
    if len(set(meant["vertices"])) < len(meant["vertices"]):
        raise InputError("two vertices of the graph have names that are written alike, so they cannot be matched")

    in_graph = _parts(meant, with_weights=weight is not None, with_lengths=edge_length is not None)
    in_certificate = _parts(stated, with_weights=weight is not None, with_lengths=edge_length is not None)
    for part, description in in_graph.items():
        if part not in in_certificate:
            return f"only the graph has {description}"
    for part, description in in_certificate.items():
        if part not in in_graph:
            return f"only the certificate has {description}"
    return None


def _parts(stated: dict[str, Any], with_weights: bool, with_lengths: bool) -> dict[object, str]:
    """Return a statement's vertices and edges in a form that does not depend on their order, each with its words."""
    names = [str(name) for name in stated["vertices"]]
    parts: dict[object, str] = {}
    for name, weight in zip(names, stated["weights"]):
        description = f"the vertex {excerpt(name)}"
        if with_weights:
            parts[name, Fraction(weight)] = f"{description} of weight {weight}"
        else:
            parts[name] = description
    lengths = stated["lengths"] or ["1"] * len(stated["edges"])
    for (u, v), length in zip(stated["edges"], lengths):
        ends = frozenset((names[u], names[v]))
        description = f"the edge {excerpt(names[u])} - {excerpt(names[v])}"
        if with_lengths:
            parts[ends, Fraction(length)] = f"{description} of length {length}"
        else:
            parts[ends] = description
    return parts
