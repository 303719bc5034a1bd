"""From a user's graph and options to a `Network`.

Every public function gathers its arguments about distances in one `DistanceOptions`, and calls `build_network`. So
solving, checking and exporting agree on what the options mean, and on which combinations are refused.
"""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.problem import rounding
from kmetric_ilp.problem.cell_numbers import read_numbers, warn_of_many_digits
from kmetric_ilp.problem.matrices import check_exact_matrix, check_near_matrix, read_matrix
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.observation_tables import ObservationTable, table_in
from kmetric_ilp.problem.rationals import Distance, Exact, exact_argument, integers
from kmetric_ilp.problem.variants import METRIC, OBSERVED, parse_variant
from kmetric_ilp.runtime.memory import without_collection

_STEPS_FOR_NOISE = 200_000
"""Rounding noise is looked for from as many vertices as this many steps of shortest-path search allow."""


@dataclass(frozen=True, kw_only=True, eq=False)
class DistanceOptions:
    """The arguments of `solve` that decide who separates which pair, as the user gave them. `solve` describes each."""

    edge_length: str | None = None
    distances: Any = None
    tolerance: Any = None
    variant: str = METRIC.name
    max_distance: Any = None
    targets: Iterable[Hashable] | None = None
    directed: bool = False
    within: Any = None
    attainable: bool = False


_PLAIN_DISTANCES = DistanceOptions()


def build_network(G: nx.Graph, options: DistanceOptions = _PLAIN_DISTANCES) -> Network:
    """Number a graph's vertices and give it its distances.

    Loops change no distance, so they are dropped. Of parallel edges the shortest counts.

    Raises:
        InputError: For a bad option, or a combination that has no meaning.

    >>> network = build_network(nx.path_graph("abc"), DistanceOptions(variant="mixed"))
    >>> [network.target_label(target) for target in range(network.target_count)]
    ['a', 'b', 'c', ('a', 'b'), ('b', 'c')]
    """
    table = table_in(G)
    network = _from_graph(G, options) if table is None else _from_observations(G, table, options)
    if options.attainable:
        network = replace(network, attainable=True)
    if options.targets is None:
        return network
    _refuse_other_variants(network, "a choice of targets")
    chosen = network.target_indices(options.targets)
    if len(chosen) == network.target_count:
        return network
    return replace(network, chosen_targets=chosen)


def _from_observations(G: nx.Graph, table: ObservationTable, options: DistanceOptions) -> Network:
    is_given = {
        "edge lengths": options.edge_length is not None,
        "matrix of distances": options.distances is not None,
        "radius (within)": options.within is not None,
        "maximum distance": options.max_distance is not None,
        "variant": parse_variant(options.variant) is not METRIC,
        "directions": options.directed,
    }
    for what, given in is_given.items():
        if given:
            raise InputError(f"a table of observations has only cells and no distances, so it takes no {what}")
    for label in G:
        if label not in table.columns:
            raise InputError(f"the table of observations has no column for {excerpt(label)}")
    network = Network(list(G), [[] for _ in G], variant=OBSERVED, observations=table)
    if options.tolerance is None:
        warn_of_many_digits(table)
        return network
    tolerance = exact_argument(options.tolerance, "tolerance")
    numbers = read_numbers(table, network.labels, tolerance)
    return replace(network, cell_numbers=numbers, tolerance=tolerance if tolerance >= numbers.unit else 0)


def _from_graph(G: nx.Graph, options: DistanceOptions) -> Network:
    if options.edge_length is not None and options.distances is not None:
        raise InputError("give edge_length or distances, not both")
    tolerance = None if options.tolerance is None else exact_argument(options.tolerance, "tolerance")
    max_distance = None if options.max_distance is None else _positive(options.max_distance, "max_distance")

    labels = list(G)
    # An undirected edge goes both ways, so a graph without directions keeps all its reductions.
    directed = G.is_directed() or (bool(options.directed) and options.distances is not None)
    variant = parse_variant(options.variant)
    network = Network(labels, _neighbours(G), variant=variant, max_distance=max_distance, directed=directed)
    if directed:
        _refuse_other_variants(network, "a directed graph")
    if options.edge_length is not None:
        network = _with_lengths(network, G, options.edge_length)
    if options.distances is not None:
        limits.enforce(network.n, limits.MATRIX_VERTICES, "vertices in a distance matrix")
        matrix = read_matrix(labels, options.distances)
        if directed:
            # The user's row v has the distances from v. The network's row t has what t sees, which are those to t.
            matrix = replace(matrix, ranks=matrix.ranks.T.copy())
        network = replace(network, matrix=matrix)
    _check_variant(network, G)

    if tolerance and not _changes_nothing(tolerance, network):
        network = _with_tolerance(network, tolerance)
    elif network.matrix is not None:
        check_exact_matrix(labels, network.matrix, directed)
    if tolerance is None:
        _warn_of_rounding(network)
    if options.within is not None:
        network = _with_radius(network, exact_argument(options.within, "within"))
    return network


def _refuse_other_variants(network: Network, what: str) -> None:
    """Targets and directions are for the variants in which any two vertices form a pair, told apart by distance."""
    variant = network.variant
    if variant.edges or not variant.sorts_into_classes:
        cause = f"the {variant.name} dimension is defined on the whole of an undirected graph"
        raise InputError(f"{cause}, so {what} goes only with the variants metric and doubly")


def _neighbours(G: nx.Graph) -> list[list[int]]:
    """Return each vertex's other neighbours, or its predecessors. Vertices are numbered in the graph's order."""
    number_of = {label: v for v, label in enumerate(G)}
    adjacent = _incoming(G)
    with without_collection():
        return [[v for v in map(number_of.__getitem__, adjacent[label]) if v != u] for u, label in enumerate(G)]


def _incoming(G: nx.Graph) -> dict[Hashable, Any]:
    """Map each vertex to the vertices that have an edge or an arc to it, and those to that edge's attributes."""
    if G.is_directed():
        return dict(G.pred.items())
    return dict(G.adjacency())


def _with_lengths(network: Network, G: nx.Graph, attribute: str) -> Network:
    """Read the edges' lengths from an attribute, and scale them to integers. Each distinct value is read only once."""
    distinct: list[Exact] = []

    # Equal values of two types may be different lengths: the float 0.1 means 1/10.
    @lru_cache(maxsize=None, typed=True)
    def place_of(value: object) -> int:
        distinct.append(exact_argument(value, f"length ({attribute})"))
        return len(distinct) - 1

    def place_of_shortest(parallel_edges: Any) -> int:
        return min((place_of(edge.get(attribute)) for edge in parallel_edges.values()), key=distinct.__getitem__)

    incoming = _incoming(G)
    is_multigraph = G.is_multigraph()
    places: list[list[int]] = []
    with without_collection():
        for head, tails in zip(network.labels, network.neighbours):
            places.append([])
            joining_from = incoming[head]
            for tail in map(network.labels.__getitem__, tails):
                joining = joining_from[tail]
                try:
                    places[-1].append(place_of_shortest(joining) if is_multigraph else place_of(joining.get(attribute)))
                except (InputError, TypeError) as error:
                    cause = error if isinstance(error, InputError) else f"length ({attribute}) is not a number"
                    raise InputError(f"{_edge_name(G, tail, head)}: {cause}") from None
        scaled, unit = integers(distinct)
        lengths = [[scaled[place] for place in of_one_head] for of_one_head in places]
    return replace(network, lengths=lengths, length_unit=unit)


def _edge_name(G: nx.Graph, tail: Hashable, head: Hashable) -> str:
    if G.is_directed():
        return f"arc {excerpt(tail)} -> {excerpt(head)}"
    return f"edge {excerpt(head)} - {excerpt(tail)}"


def _check_variant(network: Network, G: nx.Graph) -> None:
    """A variant that computes with distances needs them whole and finite."""
    if not network.variant.computes_with_distances:
        return
    dimension = f"the {network.variant.name} dimension"
    if network.max_distance is not None:
        raise InputError(f"{dimension} rests on whole shortest paths, so it takes no max_distance")
    if network.matrix is not None:
        disconnected = network.n > 0 and network.matrix.levels[-1] == math.inf
    elif network.directed:
        if network.n > 0 and not nx.is_strongly_connected(G):
            raise InputError(
                f"{dimension} subtracts distances, so it needs a directed path from each vertex to each other"
            )
        disconnected = False
    else:
        disconnected = len(network.components) > 1
    if disconnected:
        raise InputError(f"{dimension} needs a connected graph: no shortest path joins two components")


def _changes_nothing(tolerance: Exact, network: Network) -> bool:
    """Tell whether distances are sums of lengths, and any two different ones differ by more than the tolerance."""
    if network.matrix is not None:
        return False
    unit = network.length_unit
    if network.max_distance is None:
        return tolerance < unit
    last_below_the_cap = (math.ceil(network.max_distance / unit) - 1) * unit
    return tolerance < network.max_distance - last_below_the_cap


def _with_tolerance(network: Network, tolerance: Exact) -> Network:
    if network.variant.computes_with_distances:
        cause = f"the {network.variant.name} dimension adds distances up, so it takes no tolerance"
        raise InputError(f"{cause}; {rounding.EXACT_NUMBERS}")
    if network.matrix is not None:
        check_near_matrix(network.labels, network.matrix, network.directed, tolerance)
    return replace(network, tolerance=tolerance)


def _with_radius(network: Network, within: Exact) -> Network:
    """Exempt the pairs within a radius. One that is shorter than every edge exempts none, and costs no reduction."""
    if network.variant.edges:
        cause = f"within is a distance between two vertices, and the {network.variant.name} dimension is about edges"
        raise InputError(f"{cause}; attainable leaves out the pairs that nothing tells apart")
    if network.matrix is None and within < network.shortest_length:
        return network
    return replace(network, within=within)


def _warn_of_rounding(network: Network) -> None:
    """Warn once if floating point seems to have made equal distances differ."""
    takes_tolerance = not network.variant.computes_with_distances
    matrix = network.matrix
    if matrix is not None:
        if matrix.noise and takes_tolerance:
            rounding.warn_of_near_values(matrix.near_values_by_row(), matrix.noise, takes_tolerance)
        elif matrix.noise:
            rounding.warn_of_near_sums(matrix.corner(rounding.VERTICES_FOR_SUMS), matrix.noise)
    elif network.lengths is not None and network.length_unit.denominator > 1:
        # Distances are multiples of the unit, so only lengths with very many digits can bring two of them that close.
        longest = max(map(max, filter(None, network.lengths)), default=0)
        if longest * rounding.DOUBLE_NOISE > 1:
            steps_per_source = len(network.arcs.items) + network.n
            sources = range(min(network.n, 1 + _STEPS_FOR_NOISE // steps_per_source))
            rows = map(sorted, _shortest_distances(network, sources))
            rounding.warn_of_near_values(rows, rounding.DOUBLE_NOISE, takes_tolerance)


def _shortest_distances(network: Network, sources: range) -> Iterator[list[Distance]]:
    """Yield the exact distances at which each source sees all vertices, in the user's unit."""
    arcs = network.arcs
    G = nx.empty_graph(network.n, nx.DiGraph)
    G.add_weighted_edges_from(zip(arcs.owners.tolist(), arcs.items.tolist(), network.arc_lengths.tolist()))
    for source in sources:
        reached = nx.single_source_dijkstra_path_length(G, source)
        yield [reached[v] * network.length_unit if v in reached else math.inf for v in range(network.n)]


def _positive(value: object, name: str) -> Exact:
    """Return a number that is more than 0, or raise an `InputError` that calls it by `name`."""
    number = exact_argument(value, name)
    if not number:
        raise InputError(f"{name} is zero, but must be positive")
    return number
