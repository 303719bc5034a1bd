"""The independent checker: is a given set a landmark set (a k-resolving set)?

Every set that the solver returns has passed this check. The checker works from the definition, with distances of its
own, and shares no code with the solver's rows, reductions or engines.

A *target* is a thing to be told apart: a vertex, or an edge in some variants. A pair of targets is *short* if the
model does not exempt it, and fewer landmarks separate it than it needs. That is k, unless `demands` lowers it. There
are four ways to list the pairs with fewer than k separators. All are exact, and they differ only in speed:

- `variant_definitions` makes a table of the distances from every landmark. It serves every variant.
- `large_graphs` does without that table, for many landmarks in a large graph.
- `group_sieve` does the same for a tolerance, for directions, and for the variants that compare distances.
- `hub_graphs` looks only at the landmarks' neighbours, which settles nearly all pairs in graphs such as wheels.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple, assert_never

from kmetric_ilp.checker import group_sieve, hub_graphs, large_graphs
from kmetric_ilp.checker.demands import available_separator_counter, below_what_is_attainable, beyond_the_radius
from kmetric_ilp.checker.distances import fits_kernels, search_steps
from kmetric_ilp.checker.variant_definitions import PLAIN, Shortfalls, definition_of, shortfalls_by_table
from kmetric_ilp.checker.variant_definitions import count_separators as count_separators
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.limits import TABLE_CELLS
from kmetric_ilp.problem import Model, parse_k_for, parse_model_for
from kmetric_ilp.problem.graphs import Graph, as_networkx
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.network_building import DistanceOptions, build_network
from kmetric_ilp.solution import ShortPair

__all__ = ["is_landmark_set", "short_pairs"]

_TABLE_STEPS = 30_000
"""Searches from all landmarks that take up to this many steps are done in a moment, even in plain Python."""
_FEW_LANDMARKS = 16
"""The distances from so few landmarks take no more room than the checksums of `large_graphs`, and are exact."""
_LARGE_K = 24
"""`large_graphs` clears a pair when k of its 64 checksums differ. For a larger k than this it clears few."""


def is_landmark_set(
    G: Graph,
    landmarks: Iterable[Hashable],
    k: int = 1,
    model: str = "AP",
    *,
    edge_length: str | None = None,
    distances: Any = None,
    tolerance: Any = None,
    variant: str = "metric",
    max_distance: Any = None,
    targets: Iterable[Hashable] | None = None,
    directed: bool = False,
    within: Any = None,
    attainable: bool = False,
    forbid: Iterable[Hashable] = (),
) -> bool:
    """Tell whether some vertices are a landmark set, also called a k-resolving set.

    A landmark separates two vertices if they are at different distances from it. A landmark set has k separators for
    every pair that the model asks about. The check is exact, and it shares no reasoning with the solver.

    Args:
        G: The graph, in any form that `solve` takes.
        landmarks: The vertices to check.
        k: How many landmarks must separate each pair.
        model: "AP" asks about all pairs, and "NL" only about the pairs of two non-landmarks.
        edge_length: The edge attribute that holds the lengths. By default a distance counts edges.
        distances: A matrix of distances, as in `solve`, to use in place of the graph's own.
        tolerance: A landmark separates a pair only if its two distances differ by more than this.
        variant: Which pairs to tell apart, and how: "metric", "edge", "mixed", "local", "strong" or "doubly".
        max_distance: All distances from this one on count as equal.
        targets: Only these vertices need telling apart; by default all do. Landmarks may still be anywhere.
        directed: Keep the graph's directions. Landmark t then sees v at the length of a shortest path from v to t.
        within: A pair at this distance or less need not be told apart.
        attainable: A pair with fewer than k separators among the vertices that are not forbidden needs only those.
        forbid: Vertices that cannot be landmarks, which matters to `attainable`.

    Returns:
        True if no pair has too few separators. `short_pairs` lists those that have.

    Raises:
        InputError: If a landmark is not a vertex, if an argument is invalid or does not go with another, or if the
            graph is too large for the variant.

    Example:
        >>> import networkx as nx
        >>> is_landmark_set(nx.path_graph(4), [0, 1], k=2, model="AP")
        False
        >>> is_landmark_set(nx.path_graph(4), [0, 1], k=2, model="NL")
        True
    """
    pairs = short_pairs(
        G,
        landmarks,
        k,
        model,
        edge_length=edge_length,
        distances=distances,
        tolerance=tolerance,
        variant=variant,
        max_distance=max_distance,
        targets=targets,
        directed=directed,
        within=within,
        attainable=attainable,
        forbid=forbid,
    )
    return next(pairs, None) is None


def short_pairs(
    G: Graph,
    landmarks: Iterable[Hashable],
    k: int = 1,
    model: str = "AP",
    *,
    edge_length: str | None = None,
    distances: Any = None,
    tolerance: Any = None,
    variant: str = "metric",
    max_distance: Any = None,
    targets: Iterable[Hashable] | None = None,
    directed: bool = False,
    within: Any = None,
    attainable: bool = False,
    forbid: Iterable[Hashable] = (),
) -> Iterator[ShortPair]:
    """List the pairs that need k separators among some landmarks, and have fewer.

    Args:
        G: The graph, in any form that `solve` takes.
        landmarks: The vertices to check.
        k: How many landmarks must separate each pair.
        model: "AP" asks about all pairs, and "NL" only about the pairs of two non-landmarks.
        edge_length: The edge attribute that holds the lengths. By default a distance counts edges.
        distances: A matrix of distances, as in `solve`, to use in place of the graph's own.
        tolerance: A landmark separates a pair only if its two distances differ by more than this.
        variant: Which pairs to tell apart, and how: "metric", "edge", "mixed", "local", "strong" or "doubly".
        max_distance: All distances from this one on count as equal.
        targets: Only these vertices need telling apart; by default all do. Landmarks may still be anywhere.
        directed: Keep the graph's directions. Landmark t then sees v at the length of a shortest path from v to t.
        within: A pair at this distance or less need not be told apart.
        attainable: A pair with fewer than k separators among the vertices that are not forbidden needs only those.
        forbid: Vertices that cannot be landmarks, which matters to `attainable`.

    Returns:
        An iterator that gives each such pair once, with its number of separators, in no particular order. It is
        empty exactly for a landmark set. Pairs are found as they are asked for, so taking the first few is cheap
        even if there are millions.

    Raises:
        InputError: If a landmark is not a vertex, if an argument is invalid or does not go with another, or if the
            graph is too large for the variant.

    Example:
        >>> import networkx as nx
        >>> list(short_pairs(nx.path_graph(3), [1]))
        [ShortPair(u=0, v=2, separators=0)]
    """
    options = DistanceOptions(
        edge_length=edge_length,
        distances=distances,
        tolerance=tolerance,
        variant=variant,
        max_distance=max_distance,
        targets=targets,
        directed=directed,
        within=within,
        attainable=attainable,
    )
    network = build_network(as_networkx(G, directed), options)
    chosen = network.indices(landmarks, "landmarks")
    forbidden = network.indices(forbid, "forbid")
    if not chosen.isdisjoint(forbidden):
        raise InputError(f"the landmark {excerpt(network.labels[min(chosen & forbidden)])} is forbidden")
    if attainable:
        network = replace(network, unavailable=forbidden)
    found = shortfalls(network, chosen, parse_k_for(network, k), parse_model_for(network, model))
    return (ShortPair(network.target_label(u), network.target_label(v), count) for u, v, count in found)


def shortfalls(network: Network, landmarks: Collection[int], k: int, model: Model) -> Shortfalls:
    """Return the short pairs as (u, v, number of separators), by the numbers of their targets, with u < v."""
    pairs = _with_fewer_than_k(network, sorted(landmarks), k, model)
    return below_what_is_attainable(network, beyond_the_radius(network, pairs))


class Verdict(NamedTuple):
    """What the checker finds of one set."""

    is_valid: bool
    relaxed_pairs: int | None = None
    """With `attainable` and a valid set: the pairs beyond the radius that have fewer than k available separators."""


def judge(network: Network, landmarks: list[int], k: int, model: Model) -> Verdict:
    """Tell whether a set of available vertices is a landmark set."""
    if not network.attainable:
        return Verdict(next(shortfalls(network, landmarks, k, model), None) is None)
    # The relaxed pairs are among those that the set separates fewer than k times, whether the model asks or not.
    is_asked_about = set(targets_to_separate(network, landmarks, model))
    available_separators = available_separator_counter(network)
    relaxed_pairs = 0
    for u, v, count in beyond_the_radius(network, _with_fewer_than_k(network, sorted(landmarks), k, Model.AP)):
        available = available_separators(u, v)
        if count < available and u in is_asked_about and v in is_asked_about:
            return Verdict(is_valid=False)
        relaxed_pairs += available < k
    return Verdict(is_valid=True, relaxed_pairs=relaxed_pairs)


def _with_fewer_than_k(network: Network, chosen: list[int], k: int, model: Model) -> Shortfalls:
    """Return the pairs that the model does not exempt, and that fewer than k of the chosen vertices separate.

    Those within the radius may be left out.
    """
    has_exact_paths = not (network.directed or network.tolerance or network.has_zero_lengths)
    # `large_graphs` searches the whole graph for each pair that it reports, and `attainable` leaves many to report.
    is_plain = definition_of(network) is PLAIN and has_exact_paths and not network.attainable
    targets = targets_to_separate(network, chosen, model)
    if len(targets) < 2:
        return iter(())
    if not is_plain or not fits_kernels(network):
        if group_sieve.is_worth_trying(network, len(chosen), k):
            return group_sieve.shortfalls_by_groups(network, chosen, targets, k)
        return shortfalls_by_table(network, chosen, targets, k)
    if _table_is_quicker(network, len(chosen), k):
        return shortfalls_by_table(network, chosen, targets, k)
    if hub_graphs.is_worth_trying(network):
        in_doubt = hub_graphs.pairs_in_doubt(network, chosen, targets, k)
        if in_doubt is not None:
            counted = ((u, v, count_separators(network, u, v, chosen)) for u, v in in_doubt)
            return ((u, v, count) for u, v, count in counted if count < k)
    return large_graphs.shortfalls_by_searches(network, chosen, targets, k)


def targets_to_separate(network: Network, landmarks: list[int], model: Model) -> list[int]:
    """Return the targets among which the model asks about pairs."""
    asked = range(network.target_count) if network.chosen_targets is None else sorted(network.chosen_targets)
    if model is Model.AP:
        return list(asked)
    if model is Model.NL:
        exempt = set(landmarks)
        return [x for x in asked if x not in exempt]
    assert_never(model)


def _table_is_quicker(network: Network, landmark_count: int, k: int) -> bool:
    if landmark_count <= _FEW_LANDMARKS or landmark_count * search_steps(network) <= _TABLE_STEPS:
        return True
    return k > _LARGE_K and landmark_count * network.n <= TABLE_CELLS
