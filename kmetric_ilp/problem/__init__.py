"""One question about a graph, in the form that the solver reads: vertex numbers and integer weights.

The question is the weighted k-metric dimension. A landmark *separates* two vertices that lie at different distances
from it. A *landmark set*, also called a k-resolving set, has k separators for every pair. The task is to find one of
least weight, which is called a metric basis.

Labels and rational weights become numbers and integers here, once. They turn back when the `Solution` is made.
This module imports no heavy library, so that `kmetric --help` can read the models and the variants.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from numbers import Integral
from operator import index
from typing import TYPE_CHECKING, Any, assert_never, cast

from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.problem.rationals import Exact, exact, integers

if TYPE_CHECKING:
    import networkx as nx

    from kmetric_ilp.problem.network import Network

Weights = str | Mapping[Any, Any] | Sequence[Any] | None
"""A vertex attribute's name, a mapping from the vertices, a sequence for the vertices 0 to n-1, or None for all 1."""


class Model(StrEnum):
    """Which pairs need k separators: all pairs (AP), or only the pairs of two non-landmarks (NL)."""

    AP = "AP"
    NL = "NL"

    @property
    def pairs(self) -> str:
        """The pairs that need k separators, in words."""
        return {Model.AP: "all pairs", Model.NL: "pairs of non-landmarks"}[self]


@dataclass(frozen=True)
class Problem:
    """Find a lightest landmark set that holds the `required` vertices and none of the `forbidden` ones."""

    network: Network
    k: int
    """How many separators each pair needs."""
    model: Model
    weights: list[int]
    """The weight of each vertex, as a multiple of `unit`."""
    unit: Fraction
    """The user's weight that the integer 1 stands for."""
    required: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()

    @property
    def has_exemptions(self) -> bool:
        """Whether the row of a pair must say that choosing one of its own two vertices satisfies it."""
        return needs_exemptions(self.network, self.k, self.model)

    def total_weight(self, vertices: Iterable[int]) -> int:
        """Return the weight of some vertices, as a multiple of `unit`."""
        return sum(map(self.weights.__getitem__, vertices))


def needs_exemptions(network: Network, k: int, model: Model) -> bool:
    """Tell whether the model NL asks less than AP. For k = 1 it does not, if both vertices of each pair separate it."""
    if model is Model.AP:
        return False
    if model is Model.NL:
        return k > 1 or network.reductions.own_separators < 2
    assert_never(model)


def make_problem(
    G: nx.Graph,
    network: Network,
    k: int,
    model: str,
    weight: Weights = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    forbid_unweighted: bool = False,
) -> Problem:
    """Check the arguments of a question about a network, which was built from the graph G.

    The arguments are those of `solve`. A bad one raises `InputError`. With `attainable` the demands depend on the
    forbidden vertices, so the problem may get a network of its own.
    """
    required = network.indices(require, "require")
    forbidden = network.indices(forbid, "forbid")
    if forbid_unweighted and weight is None:
        raise InputError("forbid_unweighted needs weights")
    need_no_weight = frozenset(range(network.n)) - required if forbid_unweighted else forbidden
    given = None if weight is None else _exact_weights(G, network.labels, weight, need_no_weight)
    forbidden |= {v for v, number in enumerate(given or ()) if number is None}
    if not required.isdisjoint(forbidden):
        label = network.labels[min(required & forbidden)]
        raise InputError(f"vertex {excerpt(label)} is both required and forbidden")
    if network.attainable and forbidden != network.unavailable:
        network = replace(network, unavailable=forbidden)
    if given is None:
        weights = [1] * network.n
        unit = Fraction(1)
    else:
        # The weight of a forbidden vertex never counts. The greatest of the others keeps equal weights equal.
        stand_in = max((number for number in given if number is not None), default=1)
        weights, unit = integers([stand_in if number is None else number for number in given])
    return Problem(
        network, parse_k_for(network, k), parse_model_for(network, model), weights, unit, required, forbidden
    )


def parse_model(model: object) -> Model:
    """Return the model of that name, in any letter case, or raise `InputError`."""
    if isinstance(model, str) and model.upper() in Model.__members__:
        return Model[model.upper()]
    raise InputError(f"the model must be {' or '.join(Model)}, not {excerpt(model)}")


def parse_model_for(network: Network, model: object) -> Model:
    """Return the model of that name. Raise `InputError` if it has no meaning for the network's variant."""
    parsed = parse_model(model)
    if parsed is Model.AP or network.variant.has_nl_model:
        return parsed
    if network.observations is not None:
        cause = "NL exempts pairs that hold a landmark, and a row is never one"
        raise InputError(f"{cause}, so a table of observations has only the model AP")
    if network.variant.anchored:
        raise InputError("a doubly resolving set is defined for all pairs, so it has only the model AP")
    cause = "NL exempts pairs that hold a landmark, and an edge is never one"
    raise InputError(f"{cause}, so the {network.variant.name} dimension has only the model AP")


def parse_k_for(network: Network, k: object) -> int:
    """Return k as a whole number. Raise `InputError` if it has no meaning for the network's variant."""
    count = parse_count(k, "k")
    if count > 1 and network.variant.anchored:
        raise InputError("in a doubly resolving set no single landmark separates a pair, so k must be 1")
    return count


def refuse_anchored(network: Network, question: str) -> None:
    """Refuse the doubly variant for a question that needs one covering problem, since it is a choice among many."""
    if network.variant.anchored:
        cause = "kmetric solves it as a choice among covering models, one for each landmark that is tried first"
        raise InputError(f"{question} does not take the variant doubly: {cause}")


def parse_count(value: object, name: str) -> int:
    """Return a whole number of at least 1, or raise an `InputError` that calls the value by `name`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or index(value) < 1:
        raise InputError(f"{name} must be a whole number of at least 1, not {excerpt(value)}")
    return index(value)


def _exact_weights(
    G: nx.Graph, labels: list[Hashable], weight: Weights, need_no_weight: frozenset[int]
) -> list[Exact | None]:
    """Return the weights in the order of the labels, with None for a vertex that needs none and has none."""
    from kmetric_ilp.problem.observation_tables import is_missing

    by_label: Mapping[Any, Any]
    name = "weight"
    if isinstance(weight, str):
        by_label = dict(G.nodes(data=weight))
        name = f"weight (attribute {excerpt(weight)})"
    elif hasattr(weight, "items"):
        # This admits a pandas Series, which is no Mapping.
        by_label = cast("Mapping[Any, Any]", weight)
    elif isinstance(weight, Sized) and labels == list(range(len(weight))):
        by_label = dict(enumerate(weight))
    else:
        raise InputError("weight must be the name of a node attribute, or map each vertex to a number")

    numbers: list[Exact | None] = []
    for v, label in enumerate(labels):
        try:
            number = by_label[label]
        except KeyError:
            number = None
        try:
            numbers.append(None if v in need_no_weight and is_missing(number) else exact(number))
        except InputError as error:
            raise InputError(f"vertex {excerpt(label)}: {name} {error}{_key_hint(label, by_label)}") from None
    return numbers


def _key_hint(label: Hashable, by_label: Mapping[Any, Any]) -> str:
    """Point out a key that is spelled as a vertex is, but has another type."""
    for key, _ in by_label.items():
        if type(key) is not type(label) and str(key) == str(label):
            return f"; there is one for {excerpt(key)}, but this vertex has the type {type(label).__name__}"
    return ""
