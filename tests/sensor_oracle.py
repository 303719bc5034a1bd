"""Brute force for the questions about sensors, and seeded instances of every kind that they take."""

import math
import random
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np

from kmetric_ilp import observations
from tests.oracle import random_graph, random_weights, separators_by_distances

TABLE_KINDS = ("targets", "directed", "directed targets", "observations")
MEASURED_KINDS = ("measured", "measured directed targets", "measured local", "measured observations")


class SensorCase(NamedTuple):
    G: nx.Graph
    k: int
    model: str
    weights: dict
    options: dict
    """Further keyword arguments of `solve`."""
    seen: dict
    """`seen[t][x]` is what the landmark t sees of the vertex or row x."""
    separators: dict
    """Each pair that counts, with the set of its separators. Those have no meaning in the doubly variant."""


def seen_by_distance(G, length=None):
    from_vertex = dict(nx.all_pairs_dijkstra_path_length(G, weight=length or (lambda *_: 1)))
    return {t: {v: from_vertex[v].get(t, math.inf) for v in G} for t in G}


def sensor_case(rng, kind, low, high):
    """`kind` has some of the words targets, directed and observations, or is the name of a variant.

    A kind that starts with the word measured has a tolerance, a radius or edges of length 0. So may the kind doubly.
    """
    if kind.startswith("measured") or kind == "doubly":
        return _measured_case(rng, kind, low, high)
    k = rng.choice([1, 1, 2, 2, 3])
    model = "AP" if kind in ("edge", "mixed") or "observations" in kind else rng.choice(["AP", "NL"])
    options = {}
    if "observations" in kind:
        candidates = range(rng.randint(low, high))
        letters = rng.choice(["xy", "xyz", "xxxy"])
        rows = {f"r{i}": {t: rng.choice(letters) for t in candidates} for i in range(rng.randint(1, 9))}
        G = observations(rows)
        seen = {t: {name: row[t] for name, row in rows.items()} for t in candidates}
        pairs = {(x, y): {t for t in G if seen[t][x] != seen[t][y]} for x, y in combinations(rows, 2)}
        names = list(rows)
    else:
        G = random_graph(rng, low, high)
        G.remove_edges_from(list(nx.selfloop_edges(G)))
        if kind == "strong":
            nx.add_path(G, [min(part) for part in nx.connected_components(G)])
        if "directed" in kind:
            G = G.to_directed()
            G.remove_edges_from([arc for arc in G.edges if rng.random() < 0.35])
            options["directed"] = True
        if rng.random() < 0.3:
            nx.set_edge_attributes(G, {edge: rng.randint(1, 3) for edge in G.edges}, "length")
            options["edge_length"] = "length"
        if kind != "strong" and rng.random() < 0.2:
            options["max_distance"] = 2
        options["variant"] = kind if kind in ("edge", "mixed", "local", "strong") else "metric"
        seen = seen_by_distance(G, options.get("edge_length"))
        pairs = separators_by_distances(G, seen, options["variant"], options.get("max_distance"))
        names = list(G)
    if "targets" in kind:
        options["targets"] = rng.sample(names, rng.randint(len(names) // 2, len(names)))
        pairs = {pair: apart for pair, apart in pairs.items() if set(pair) <= set(options["targets"])}
    return SensorCase(G, k, model, random_weights(rng, G), options, seen, pairs)


def _measured_case(rng, kind, low, high):
    is_doubly = kind == "doubly"
    k = 1 if is_doubly else rng.choice([1, 1, 2, 2, 3])
    tolerance = 0 if is_doubly else rng.choice([0, Fraction(3, 2), 2, 4])
    options = {"variant": "doubly"} if is_doubly else {"tolerance": tolerance}
    if "observations" in kind:
        cells = [None, -1.5, 0, 0.25, 1, 2.5, 4, 7]
        width = rng.randint(low, high)
        rows = {f"r{i}": {t: rng.choice(cells) for t in range(width)} for i in range(rng.randint(1, 9))}
        G = observations(rows)
        seen = {t: {name: math.inf if row[t] is None else row[t] for name, row in rows.items()} for t in G}
        pairs = list(combinations(rows, 2))
    else:
        G = random_graph(rng, low, high)
        G.remove_edges_from(list(nx.selfloop_edges(G)))
        if is_doubly:
            nx.add_path(G, [min(part) for part in nx.connected_components(G)])
        if "directed" in kind or (is_doubly and rng.random() < 0.2):
            G = G.to_directed()
            G.remove_edges_from([arc for arc in G.edges if not is_doubly and rng.random() < 0.3])
            options["directed"] = True
        # The last lengths need more than 64 bits.
        lengths = rng.choice([[1], [1, 2, 3], [0, 1, 2], [1, 2, 5], [1, 2, 10**25]])
        nx.set_edge_attributes(G, {edge: rng.choice(lengths) for edge in G.edges}, "length")
        options["edge_length"] = "length"
        seen = seen_by_distance(G, "length")
        names = list(G)
        if "targets" in kind or (is_doubly and rng.random() < 0.2):
            options["targets"] = [v for v in G if rng.random() < 0.8]
            names = options["targets"]
        pairs = list(combinations(names, 2))
        if "local" in kind:
            options["variant"] = "local"
            pairs = [pair for pair in pairs if G.has_edge(*pair)]
        if rng.random() < 0.5:
            options["within"] = rng.choice([0, 1, 2])
            pairs = [(u, v) for u, v in pairs if max(seen[u][v], seen[v][u]) > options["within"]]
    model = "AP" if is_doubly or "observations" in kind else rng.choice(["AP", "NL"])
    separators = {(x, y): {t for t in G if abs(seen[t][x] - seen[t][y]) > tolerance} for x, y in pairs}
    return SensorCase(G, k, model, random_weights(rng, G), options, seen, separators)


def sensor_cases(kind, count, low, high, seed=0):
    rng = random.Random(f"{kind}{seed}")
    return [sensor_case(rng, kind, low, high) for _ in range(count)]


def short_pairs_of(case, chosen):
    chosen = set(chosen)
    if case.options.get("variant") == "doubly":
        return [pair for pair in case.separators if not doubly_resolves(case.seen, chosen, pair)]
    counted = {pair: apart for pair, apart in case.separators.items() if case.model == "AP" or chosen.isdisjoint(pair)}
    return [pair for pair, apart in counted.items() if len(apart & chosen) < case.k]


def fewest_short(case, budget, require=(), forbid=()):
    """The fewest short pairs of any set within the budget, or None if the required vertices exceed it."""
    bit = {v: 1 << i for i, v in enumerate(case.G)}
    weights = [0]
    for v in case.G:
        weights += [weight + case.weights[v] for weight in weights]
    subsets = np.flatnonzero([weight <= budget for weight in weights])
    required = sum(bit[v] for v in require)
    subsets = subsets[(subsets & required == required) & (subsets & sum(bit[v] for v in forbid) == 0)]
    counts = np.zeros(len(subsets), int)
    for (u, v), apart in case.separators.items():
        is_short = np.bitwise_count(subsets & sum(bit[t] for t in apart)) < case.k
        if case.options.get("variant") == "doubly":
            difference = {t: case.seen[t][u] - case.seen[t][v] for t in case.G}
            outside = [sum(bit[t] for t in case.G if difference[t] != one) for one in set(difference.values())]
            is_short = np.any([subsets & others == 0 for others in outside], axis=0)
        if case.model == "NL":
            is_short &= subsets & (bit[u] | bit[v]) == 0
        counts += is_short
    return int(counts.min()) if len(counts) else None


def doubly_resolves(seen, chosen, targets):
    return all(len({seen[t][u] - seen[t][v] for t in chosen}) > 1 for u, v in combinations(targets, 2))
