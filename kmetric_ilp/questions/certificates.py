"""Checking a certificate, and that it is about the graph that one has in mind."""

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
    """Accepted means that the landmarks are a landmark set, and that none weighs less than the lower bound."""

    accepted: bool
    message: str
    statement: dict[str, Any]
    """The certificate's keys, less its proof."""
    weight: Fraction | None = None
    lower_bound: Fraction | None = None
    """Like the weight, None unless accepted, and when there is no landmark set."""

    @property
    def optimal(self) -> bool:
        return self.weight is not None and self.weight == self.lower_bound


def check_certificate(
    path: FilePath, G: Graph | None = None, weight: Weights = None, *, edge_length: str | None = None
) -> Verdict:
    """Check a certificate that `solve` wrote, trusting nothing of the solver.

    Args:
        path: The certificate.
        G: If given, the certificate must have this graph's vertices, by name, and its edges.
        weight, edge_length: As in `solve`. If given, the certificate must have these too.

    Raises:
        InputError: If the file is no certificate at all.

    >>> import networkx as nx, tempfile
    >>> from kmetric_ilp import solve
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = solve(nx.petersen_graph(), certificate=f"{folder}/proof.json")
    ...     check_certificate(f"{folder}/proof.json", nx.petersen_graph()).message
    'accepted: the landmarks weigh 3, and no landmark set weighs less than 3'
    """
    text = Path(path).read_bytes()
    status, message = check.judge(text)
    if status > 1:
        raise InputError(message).in_file(str(path))
    said = {key: value for key, value in json.loads(text).items() if key != "proof"}
    if not status and G is not None and (difference := _difference(said, G, weight, edge_length)):
        status, message = 1, f"rejected: it is about another graph: {difference}"
    if status or said["landmarks"] is None:
        return Verdict(not status, message, said)
    total = sum((Fraction(said["weights"][v]) for v in said["landmarks"]), Fraction(0))
    return Verdict(True, message, said, total, Fraction(said["lower_bound"]))


def _difference(said: dict[str, Any], G: Graph, weight: Weights, edge_length: str | None) -> str | None:
    """Name something that only one of the two has."""
    from kmetric_ilp.certificate.statement import statement
    from kmetric_ilp.problem import pose
    from kmetric_ilp.problem.graphs import as_networkx
    from kmetric_ilp.problem.network import number_vertices

    graph = as_networkx(G)
    meant = statement(pose(graph, number_vertices(graph, edge_length), 1, "AP", weight))
    if len(meant["vertices"]) != len(said["vertices"]):
        return f"it has {len(said['vertices']):,} vertices, not {len(meant['vertices']):,}"
    if len(set(meant["vertices"])) < len(meant["vertices"]):
        raise InputError("two vertices of the graph have names that are written alike, so they cannot be matched")
    theirs, ours = (_parts(one, weight is not None, edge_length is not None) for one in (said, meant))
    for parts, others, owner in ((ours, theirs, "the graph"), (theirs, ours, "the certificate")):
        if lone := next((text for part, text in parts.items() if part not in others), None):
            return f"only {owner} has {lone}"
    return None


def _parts(said: dict[str, Any], weighted: bool, with_lengths: bool) -> dict[object, str]:
    """Return the vertices and edges of a statement, each with its description."""
    names, parts = [str(name) for name in said["vertices"]], dict[object, str]()
    for name, weight in zip(names, said["weights"]):
        parts[name, weighted and Fraction(weight)] = f"the vertex {excerpt(name)}" + f" of weight {weight}" * weighted
    for (u, v), length in zip(said["edges"], said["lengths"] or ["1"] * len(said["edges"])):
        text = f"the edge {excerpt(names[u])} - {excerpt(names[v])}" + f" of length {length}" * with_lengths
        parts[frozenset((names[u], names[v])), with_lengths and Fraction(length)] = text
    return parts
