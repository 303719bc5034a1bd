"""The statement of a certificate: the graph and the question as JSON. And the problems that no certificate covers."""

import json
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from kmetric_ilp import limits
from kmetric_ilp.certificate import check
from kmetric_ilp.engines.loading import load_highs
from kmetric_ilp.errors import InputError
from kmetric_ilp.problem import Problem
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.rationals import spell

Json = dict[str, Any]

_MOST_DIGITS = check.MOST_DIGITS // 3
"""Of a numerator or a denominator. The rest leaves room for the other, and for the multipliers in the proof."""


def refuse_uncovered(problem: Problem) -> None:
    """Raise `InputError` if a certificate of this problem could not be written, or the checker could not read it."""
    network = problem.network
    if network.variant.name not in check.VARIANTS or problem.model.value not in check.EXEMPTS_LANDMARKS:
        raise InputError(f"certificates do not cover the {network.variant.name} dimension in the model {problem.model}")
    if network.observations is not None or network.directed or network.chosen_targets is not None:
        cause = "a certificate's checker knows only all pairs of an undirected graph"
        raise InputError(f"{cause}, so it covers no targets, directions or table of observations")
    if network.matrix is not None or not network.is_plain_question:
        cause = "a certificate's checker asks k separators of every pair, by the exact and positive lengths of edges"
        raise InputError(f"{cause}, so it covers no distance matrix, tolerance, within, attainable or length of 0")
    limits.enforce(network.n, check.MOST_VERTICES, "vertices for a certificate")
    bits = network.n * max(network.n, network.target_count) * _distinct_distances(network)
    limits.enforce(bits, limits.CERTIFICATE_BITS, "bits in the checker's table of distances, for a certificate")

    _refuse_long_number(sum(problem.weights), problem.unit)
    _refuse_long_number(int(max(network.arc_lengths, default=1)), network.length_unit)
    _refuse_long_number(problem.k, Fraction(1))
    if network.max_distance is not None:
        _refuse_long_number(1, Fraction(network.max_distance))
    load_highs()


def _refuse_long_number(units: int, unit: Fraction) -> None:
    if max(units * unit.numerator, unit.denominator) >= 10**_MOST_DIGITS:
        raise InputError(f"a certificate's numbers and common denominators have at most {_MOST_DIGITS:,} digits")


def _distinct_distances(network: Network) -> int:
    """Estimate how many different distances there are from one vertex, by a search in the largest component."""
    largest = max(network.components, key=len, default=[])
    if not network.counts_edges or not largest:
        return len(largest)
    depth = {largest[0]: 0}
    for u in largest:  # A component is listed in breadth-first order.
        for v in network.neighbours[u]:
            depth.setdefault(v, depth[u] + 1)
    return min(1 + max(depth.values()), network.cap or network.n)


def statement(problem: Problem) -> Json:
    """Return the question, with no answer yet. The order of the edges is that of the network's targets.

    Its version is the first, which every checker reads. A proof that needs a later rule must raise it.
    """
    network = problem.network
    return {
        "format_version": check.FIRST_VERSION,
        "k": problem.k,
        "model": problem.model.value,
        "variant": network.variant.name,
        "max_distance": None if network.max_distance is None else spell(network.max_distance),
        "lower_bound": None,
        "landmarks": None,
        "required": sorted(problem.required),
        "forbidden": sorted(problem.forbidden),
        "vertices": [str(label) for label in network.labels],
        "weights": _spelled(problem.weights, problem.unit),
        "edges": network.edges.tolist(),
        "lengths": None if network.lengths is None else _spelled(network.edge_lengths.tolist(), network.length_unit),
    }


def _spelled(numbers: Iterable[int], unit: Fraction) -> list[str]:
    return [spell(number * unit) for number in numbers]


def encode(certificate: Json) -> bytes:
    """Write JSON with a line for each key, so that the statement can be read in an editor."""
    lines = (f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in certificate.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()
