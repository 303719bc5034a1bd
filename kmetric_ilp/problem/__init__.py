"""One question about a network, in indices and integers."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from numbers import Integral
from operator import index
from typing import TYPE_CHECKING, Any, cast

from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.rationals import exact, integers

if TYPE_CHECKING:
    import networkx as nx

Weights = str | Mapping[Any, Any] | Sequence[Any] | None


class Model(StrEnum):
    """Which pairs need k separators: all of them, or those of two non-landmarks."""

    AP = "AP"
    NL = "NL"


@dataclass(frozen=True)
class Problem:
    """Find the lightest landmark set that holds `required` and avoids `forbidden`."""

    network: Network
    k: int
    model: Model
    weights: list[int]
    unit: Fraction
    """The user's weight that the integer 1 stands for."""
    required: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()


def parse_model(model: object) -> Model:
    """Return the model of that name, in any letter case."""
    if isinstance(model, str) and model.upper() in Model.__members__:
        return Model[model.upper()]
    raise InputError(f"the model must be AP or NL, not {excerpt(model)}")


def parse_model_for(network: Network, model: object) -> Model:
    """Return the model, unless it has no meaning for the network's variant."""
    if (parsed := parse_model(model)) is Model.NL and network.variant.edges:
        cause = "NL exempts pairs that hold a landmark, and an edge is never one"
        raise InputError(f"{cause}, so the {network.variant.name} dimension has only the model AP")
    return parsed


def parse_count(value: object, name: str) -> int:
    """Return a whole number of at least 1."""
    if isinstance(value, bool) or not isinstance(value, Integral) or index(value) < 1:
        raise InputError(f"{name} must be a whole number of at least 1, not {excerpt(value)}")
    return index(value)


def pose(
    G: nx.Graph,
    network: Network,
    k: int,
    model: str,
    weight: Weights = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
) -> Problem:
    """Check the arguments of a question, and turn labels and weights into indices and integers."""
    required, forbidden = network.indices(require, "require"), network.indices(forbid, "forbid")
    if both := required & forbidden:
        raise InputError(f"vertex {excerpt(network.labels[min(both)])} is both required and forbidden")
    weights, unit = _weights(G, network, weight)
    return Problem(network, parse_count(k, "k"), parse_model_for(network, model), weights, unit, required, forbidden)


def _weights(G: nx.Graph, network: Network, weight: Weights) -> tuple[list[int], Fraction]:
    if weight is None:
        return [1] * network.n, Fraction(1)
    given: Mapping[Any, Any]
    if isinstance(weight, str):
        given, name = dict(G.nodes(data=weight)), f"weight (attribute {excerpt(weight)})"
    elif hasattr(weight, "items"):
        given, name = cast("Mapping[Any, Any]", weight), "weight"
    elif isinstance(weight, Sized) and network.labels == list(range(len(weight))):
        given, name = dict(enumerate(weight)), "weight"
    else:
        raise InputError("weight must be the name of a node attribute, or map each vertex to a number")
    numbers = []
    for label in network.labels:
        try:
            numbers.append(exact(given[label]))
        except (InputError, KeyError) as error:
            cause = "is missing" if isinstance(error, KeyError) else error
            raise InputError(f"vertex {excerpt(label)}: {name} {cause}") from None
    return integers(numbers)
