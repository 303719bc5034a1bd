"""The public way to find a source from the readings of some landmarks. `kmetric_ilp.location` defines the words."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from numbers import Integral
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.location.along_edges import EdgeFit, Edges, search_edges
from kmetric_ilp.location.cells import compare_cells, has_blank_cell
from kmetric_ilp.location.readings import Comparison, DistanceReadings, Verdict, nearer
from kmetric_ilp.notebook import html_fields, html_table
from kmetric_ilp.problem.graphs import Graph, as_networkx
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.network_building import DistanceOptions, build_network
from kmetric_ilp.problem.observation_tables import is_missing, values_of
from kmetric_ilp.problem.rationals import Distance, Exact, approximate, exact_argument

NO_READING = "?"
_DESCRIBED = 10
"""So many sources are described in detail."""
_SPELLINGS_OF_MISSING = ("na", "n/a", "nan", "null", "-")
_SPELLINGS_OF_INFINITY = ("inf", "+inf", "infinity", "+infinity", "∞")


@dataclass(frozen=True)
class SourceFit:
    """How well one source explains the readings.

    Attributes:
        target: The source: a vertex, an edge as the tuple of its ends, or the name of a row of observations.
        wrong: The landmarks whose readings it does not explain.
        deviation: The sum of the differences between the readings and its distances, as far as both are finite. With
            an unknown start, it is the least such sum for any start. It is 0 where cells are compared as text.
        start: With an unknown start, the constant that explains the other readings. Otherwise None.
        interval: With `along_edges`, the ends of a stretch of the edge whose points all fit, measured from the edge's
            first end. An edge with two such stretches has two entries. Otherwise None.
        position: With `along_edges`, the best point of the interval, which the other attributes describe.

    Example:
        >>> import networkx as nx
        >>> (fit,) = locate(nx.path_graph("abc"), ["a", "b", "c"], [0, 1, 7], errors=1).fits
        >>> fit.target, fit.wrong, fit.deviation
        ('a', ('c',), Fraction(5, 1))
    """

    target: Hashable
    wrong: tuple[Hashable, ...]
    deviation: Fraction
    start: Fraction | None
    interval: tuple[Fraction, Fraction] | None = None
    position: Fraction | None = None


@dataclass(frozen=True)
class Location:
    """The answer of `locate`. Sources are ranked by the number of wrong readings, and then by their deviation.

    Attributes:
        candidates: Every source that fits the readings, in the graph's order.
        fits: The details of those sources, the best first: of at most ten, or with `along_edges` of all.
        nearest: If no source fits, the details of the ten best. Otherwise it is empty.
        readings_used: How many landmarks gave a reading.

    Example:
        >>> import networkx as nx
        >>> location = locate(nx.path_graph("abc"), ["a", "c"], [0, 3])
        >>> location.candidates, location.nearest[0].target
        ((), 'a')
    """

    candidates: tuple[Hashable, ...]
    fits: tuple[SourceFit, ...]
    nearest: tuple[SourceFit, ...]
    readings_used: int

    def _repr_html_(self) -> str:
        """Show the answer in a notebook."""
        verdict = self.candidates or "none; the nearest are below"
        heading = html_fields({"readings used": self.readings_used, "sources that fit": verdict})
        return heading + html_table(map(_shown_fields, (self.fits or self.nearest)[:_DESCRIBED]))


def _shown_fields(fit: SourceFit) -> dict[str, object]:
    fields: dict[str, object] = {"source": str(fit.target)}
    if fit.interval is not None:
        fields["from"] = approximate(fit.interval[0])
        fields["to"] = approximate(fit.interval[1])
    fields["wrong readings"] = fit.wrong
    fields["deviation"] = approximate(fit.deviation)
    fields["start"] = None if fit.start is None else approximate(fit.start)
    return fields


def locate(
    G: Graph,
    landmarks: Iterable[Hashable],
    readings: Iterable[Any] | Mapping[Hashable, Any],
    errors: int = 0,
    unknown_start: bool = False,
    *,
    along_edges: bool = False,
    edge_length: str | None = None,
    distances: Any = None,
    tolerance: Any = None,
    variant: str = "metric",
    max_distance: Any = None,
    targets: Iterable[Hashable] | None = None,
    directed: bool = False,
) -> Location:
    """Find every source whose distances to the landmarks differ from at most `errors` of the readings.

    With a landmark set for k in the model AP, only the source fits as long as the missing readings and twice the
    errors are together fewer than k.

    Args:
        G: The graph or the table of observations, in any form that `solve` takes.
        landmarks: The vertices that have a sensor.
        readings: One for each landmark, in the same order, or a mapping from landmarks. None, NaN and "?" mean that
            there is no reading. Infinity means that no path reaches the landmark. For a table, a reading is a cell,
            and NaN or pandas's NA is the blank cell if the landmark's column has one.
        errors: How many of the readings may be wrong.
        unknown_start: Whether the readings are arrival times: the distances plus one unknown constant.
        along_edges: Whether the source may be any point of an edge. With `targets`, the edge must join two of them.
        edge_length: The name of an edge attribute with the lengths. By default distances count edges.
        distances: A matrix of distances, as in `solve` without a tolerance, to use in place of the graph's own.
        tolerance: A reading is right if it differs from the distance by at most this. The cells of a table are
            then numbers, and a blank one equals only a blank reading.
        variant: Where the source may be: at a vertex ("metric"), on an edge ("edge"), or either ("mixed").
        max_distance: Each distance and each reading is replaced by the lesser of it and this.
        targets: The vertices where the source may be; by default all.
        directed: Keep the graph's directions. Landmark t then sees v at the length of a shortest path from v to t.

    Returns:
        All sources that fit, and which readings are wrong for each. If none fits, the nearest ones.

    Raises:
        InputError: For a bad argument or reading, or a combination that has no meaning.

    Example:
        >>> import networkx as nx
        >>> locate(nx.cycle_graph(6), [0, 1, 2], [2, "?", 0]).candidates
        (2,)
        >>> locate(nx.path_graph("abcd"), ["a", "d"], [11, 12], unknown_start=True).candidates
        ('b',)
        >>> (fit,) = locate(nx.path_graph("abcd"), ["a"], [1.5], tolerance=0.25, along_edges=True).fits
        >>> fit.target, fit.interval
        (('b', 'c'), (Fraction(1, 4), Fraction(3, 4)))
    """
    if isinstance(errors, bool) or not isinstance(errors, Integral) or errors < 0:
        raise InputError(f"errors must be a whole number of at least 0, not {excerpt(errors)}")
    # The tolerance is applied to the readings here. Giving the network 0 spares the advice to choose one.
    options = DistanceOptions(
        edge_length=edge_length,
        distances=distances,
        tolerance=None if tolerance is None else 0,
        variant=variant,
        max_distance=max_distance,
        targets=targets,
        directed=directed,
    )
    graph = as_networkx(G, directed)
    network = build_network(graph, options)
    allowance = 0 if tolerance is None else exact_argument(tolerance, "tolerance")
    _refuse_meaningless(network, unknown_start)
    if along_edges:
        _refuse_without_points(network)
    reading_of = _given_readings(network, landmarks, readings)
    source_count = graph.number_of_edges() + network.n if along_edges else network.target_count
    limits.enforce(len(reading_of) * source_count, limits.READING_CELLS, "distances to compare with readings")
    sensors = [network.labels[t] for t in reading_of]

    if network.observations is not None:
        comparison = compare_cells(network, reading_of, None if tolerance is None else allowance)
        return _among_targets(network, sensors, comparison, errors)
    # Noise within the tolerance can take the reading of a landmark at the source below 0.
    may_be_negative = unknown_start or allowance > 0
    numbers = {t: _parse_reading(value, network.labels[t], may_be_negative) for t, value in reading_of.items()}
    if along_edges:
        edges = _edges_of(graph, network, edge_length)
        measured = DistanceReadings(network, numbers, allowance, unknown_start, list({edge.length for edge in edges}))
        return _along_edges(network, sensors, measured, edges, errors)
    measured = DistanceReadings(network, numbers, allowance, unknown_start)
    one_end, other_end = map(measured.vertices.of, network.targets[network.asked].T)
    seen = nearer(one_end, other_end) if network.variant.edges else one_end
    return _among_targets(network, sensors, measured.compare(seen), errors)


def _refuse_without_points(network: Network) -> None:
    """Points inside an edge have distances only if those are the lengths of paths."""
    option = "--along-edges (along_edges)"
    if network.observations is not None:
        raise InputError(f"a table of observations has no edges, so it does not go with {option}")
    if network.matrix is not None:
        raise InputError(f"a matrix has no distances for the points inside an edge, so it does not go with {option}")
    if network.variant.edges:
        cause = f"the {network.variant.name} variant takes an edge as one place, as far off as its nearer end"
        raise InputError(f"{cause}, so it does not go with {option}")


def _refuse_meaningless(network: Network, unknown_start: bool) -> None:
    if network.variant.anchored:
        raise InputError(
            "locate does not take the variant doubly; for arrival times give --unknown-start (unknown_start)"
        )
    if not network.variant.sorts_into_classes:
        cause = f"the {network.variant.name} dimension does not say where a source may be"
        raise InputError(f"{cause}, so locate takes only the variants metric, edge and mixed")
    if network.observations is not None and unknown_start:
        raise InputError("the cells of a table are no distances, so it takes no unknown start")
    if network.max_distance is not None and unknown_start:
        raise InputError(
            "an arrival time does not show whether a maximum distance was reached; give only one of the two"
        )


def _given_readings(network: Network, landmarks: Iterable[Hashable], readings: Any) -> dict[int, Any]:
    """Map each landmark that gave a reading to that reading, as the user wrote it."""
    listed: Any = list(landmarks) if isinstance(landmarks, Iterable) and not isinstance(landmarks, str) else landmarks
    if len(network.indices(listed, "landmarks")) < len(listed):
        repeated = next(label for label in listed if listed.count(label) > 1)
        raise InputError(f"landmarks: {excerpt(repeated)} is named twice")
    if hasattr(readings, "items"):
        by_label = dict(zip(readings.index, values_of(readings)) if hasattr(readings, "dtype") else readings.items())
        strangers = by_label.keys() - set(listed)
        if strangers:
            raise InputError(f"there is a reading for {excerpt(min(strangers, key=str))}, which is not a landmark")
        values = [by_label.get(label) for label in listed]
    elif isinstance(readings, Iterable) and not isinstance(readings, str):
        values = list(readings)
    else:
        raise InputError(f"readings must be a sequence or a mapping, not {excerpt(readings)}")
    if len(values) != len(listed):
        counts = f"the number of readings ({len(values)}) is not that of the landmarks ({len(listed)})"
        raise InputError(f"{counts}; write {NO_READING} for a landmark that gave none")
    vertices = (min(network.indices([label], "landmarks")) for label in listed)
    return {t: value for t, value in zip(vertices, values) if not _is_no_reading(network, t, value)}


def _is_no_reading(network: Network, landmark: int, reading: object) -> bool:
    if isinstance(reading, str):
        return reading.strip() == NO_READING
    return reading is None or (is_missing(reading) and not has_blank_cell(network, landmark))


def _parse_reading(reading: object, landmark: Hashable, may_be_negative: bool) -> Distance:
    text = str(reading).strip()
    name = f"landmark {excerpt(landmark)}: the reading"
    if text.lower() in _SPELLINGS_OF_MISSING:
        raise InputError(f"{name} {excerpt(text)} is no number; write {NO_READING} for a landmark that gave none")
    if text.lower() in _SPELLINGS_OF_INFINITY:
        return math.inf
    if may_be_negative and text.startswith("-"):
        return -exact_argument(text[1:], name)
    return exact_argument(reading, name)


def _among_targets(network: Network, sensors: list[Hashable], comparison: Comparison, errors: int) -> Location:
    """Answer where the sources are the network's asked targets."""
    wrong_counts = comparison.wrong_counts
    fitting = np.flatnonzero(wrong_counts <= errors)
    ranked = fitting if len(fitting) > 0 else np.arange(len(wrong_counts))
    ranked = ranked[np.argsort(comparison.deviations[ranked], kind="stable")]
    ranked = ranked[np.argsort(wrong_counts[ranked], kind="stable")]
    best = tuple(
        _source_fit(network.target_label(int(network.asked[place])), comparison.verdict_on(place), sensors)
        for place in ranked[:_DESCRIBED].tolist()
    )
    candidates = tuple(map(network.target_label, network.asked[fitting].tolist()))
    if candidates:
        return Location(candidates, fits=best, nearest=(), readings_used=len(sensors))
    return Location((), fits=(), nearest=best, readings_used=len(sensors))


def _source_fit(source: Hashable, verdict: Verdict, sensors: list[Hashable]) -> SourceFit:
    return SourceFit(source, tuple(sensors[place] for place in verdict.wrong), verdict.deviation, verdict.start)


class _Edge(NamedTuple):
    first_end: int
    second_end: int
    length: Exact


def _edges_of(graph: nx.Graph, network: Network, attribute: str | None) -> dict[_Edge, bool]:
    """Map each edge between two asked vertices to whether it goes both ways, as two equal and opposite arcs do.

    The edges come from the graph, since the network has dropped the loops and the longer of parallel edges. No
    shortest path uses those, but a source may lie on one.
    """
    number_of = {network.labels[v]: v for v in network.asked.tolist()}
    parse_length = lru_cache(maxsize=None, typed=True)(exact_argument)
    is_two_way: dict[_Edge, bool] = {}
    for u, v, attributes in graph.edges(data=True):
        if u not in number_of or v not in number_of:
            continue
        try:
            length = 1 if attribute is None else parse_length(attributes.get(attribute), f"length ({attribute})")
        except (InputError, TypeError) as error:
            cause = error if isinstance(error, InputError) else f"length ({attribute}) is not a number"
            raise InputError(f"edge {excerpt(u)} - {excerpt(v)}: {cause}") from None
        opposite = _Edge(number_of[v], number_of[u], length)
        if opposite in is_two_way and u != v:
            is_two_way[opposite] = True
        else:
            is_two_way.setdefault(_Edge(number_of[u], number_of[v], length), not graph.is_directed())
    return is_two_way


def _along_edges(
    network: Network, sensors: list[Hashable], readings: DistanceReadings, edges: dict[_Edge, bool], errors: int
) -> Location:
    """Answer where the sources are all points of some edges."""
    whole_lengths = {length: readings.whole(length) for length in {edge.length for edge in edges}}
    in_arrays = Edges(
        first_ends=np.array([edge.first_end for edge in edges], np.int64),
        second_ends=np.array([edge.second_end for edge in edges], np.int64),
        lengths=np.array([whole_lengths[edge.length] for edge in edges], readings.number_type),
        is_two_way=np.array(list(edges.values()), bool),
    )
    fits, nearest = search_edges(readings, in_arrays, errors, _DESCRIBED)

    def label(edge: int) -> tuple[Hashable, Hashable]:
        return network.labels[in_arrays.first_ends[edge]], network.labels[in_arrays.second_ends[edge]]

    def details(fit: EdgeFit) -> SourceFit:
        return replace(_source_fit(label(fit.edge), fit.verdict, sensors), interval=fit.interval, position=fit.position)

    candidates = tuple(dict.fromkeys(map(label, sorted(fit.edge for fit in fits))))
    return Location(candidates, tuple(map(details, fits)), tuple(map(details, nearest)), readings_used=len(sensors))
