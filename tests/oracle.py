"""Brute force from the definition, and seeded instances to hold against it."""

import math
import random
from fractions import Fraction
from itertools import combinations, compress
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp.model.cover import Cover, Row, Rows
from kmetric_ilp.runtime.arrays import exact_array

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference folder ../shared is absent")
MODELS = ("AP", "NL")


def separators(G, length=None, variant="metric", cap=None):
    """Map each pair to the set of its separators. An edge is a tuple of its ends in the graph's order."""
    distances = dict(nx.all_pairs_dijkstra_path_length(G, weight=length or (lambda *_: 1)))
    return separators_by_distances(G, distances, variant, cap)


def separators_by_distances(G, distances, variant="metric", cap=None, tolerance=0):
    """The same from distances[t][v], which is infinite where it is missing. Each variant has its own definition."""
    place = {v: i for i, v in enumerate(G)}
    # A target is its name and its ends.
    vertices = [(v, [v]) for v in G]
    edges = [(edge, edge) for edge in (tuple(sorted(edge, key=place.get)) for edge in G.edges)]
    seen = {
        name: {t: min(cap or math.inf, *(distances[t].get(end, math.inf) for end in ends)) for t in G}
        for name, ends in (vertices + edges if variant in ("edge", "mixed") else vertices)
    }

    def differ(t, x, y):
        return seen[x][t] != seen[y][t] and (not tolerance or abs(seen[x][t] - seen[y][t]) > tolerance)

    def on_one_shortest_path(t, x, y):
        return abs(abs(seen[x][t] - seen[y][t]) - seen[x][y]) <= tolerance

    edge_names = [name for name, _ in edges]
    definitions = {
        "metric": (combinations(G, 2), differ),
        "edge": (combinations(edge_names, 2), differ),
        "mixed": (combinations([*G, *edge_names], 2), differ),
        "local": (edge_names, differ),
        "strong": (combinations(G, 2), on_one_shortest_path),
    }
    if variant not in definitions:
        raise ValueError(f"the oracle has no definition of the variant {variant!r}")
    pairs, separates = definitions[variant]
    return {(x, y): {t for t in G if separates(t, x, y)} for x, y in pairs}


def demands(separators_of, k, distances=None, within=None, available=None):
    """Map each pair to the separators that it needs. `available` are the vertices that count for `attainable`."""

    def demand(u, v):
        if within is not None and max(distances[u].get(v, math.inf), distances[v].get(u, math.inf)) <= within:
            return 0
        return k if available is None else min(k, len(separators_of[u, v] & set(available)))

    return {pair: demand(*pair) for pair in separators_of}


def landmark_sets(G, k, model, length=None, variant="metric", cap=None):
    """Every landmark set."""
    return _as_sets(G, _landmark_bits(G, k, model, separators(G, length, variant, cap)))


def sets_that_cover(G, k, model, separators_of):
    """Every landmark set, given each pair's separators. In place of k, each pair may have its own demand."""
    return _as_sets(G, _landmark_bits(G, k, model, separators_of))


def _landmark_bits(G, k, model, separators_of):
    if model not in MODELS:
        raise ValueError(f"the oracle has no definition of the model {model!r}")
    bit = {v: 1 << i for i, v in enumerate(G)}
    subsets = np.arange(1 << len(G))
    for (u, v), apart in separators_of.items():
        fine = np.bitwise_count(subsets & sum(bit[t] for t in apart)) >= min(k[u, v] if isinstance(k, dict) else k, 99)
        subsets = subsets[fine | (subsets & (bit[u] | bit[v]) != 0) if model == "NL" else fine]
    return subsets


def _as_sets(G, subsets):
    vertices, rows = list(G), (subsets[:, None] >> np.arange(len(G)) & 1).tolist()
    return [frozenset(compress(vertices, row)) for row in rows]


def minimal(sets):
    known = set(sets)
    return {s for s in known if not any(s - {v} in known for v in s)}


def weigh(chosen, weights):
    return len(chosen) if weights is None else sum(weights[v] for v in chosen)


def optimum(G, k, model, weights=None, length=None, variant="metric", cap=None):
    subsets = _landmark_bits(G, k, model, separators(G, length, variant, cap))
    valid = np.zeros(1 << len(G), bool)
    valid[subsets] = True
    for v in range(len(G)):
        subsets = subsets[(subsets >> v & 1 == 0) | ~valid[subsets ^ 1 << v]]
    return min((weigh(s, weights) for s in _as_sets(G, subsets)), default=None)


def random_graph(rng, low=2, high=10):
    """A graph of a random kind: sparse, dense, symmetric, with twins, or in pieces."""
    n, seed = rng.randint(low, high), rng.randrange(10**9)
    kind = rng.randrange(6)
    if kind == 0:
        G = nx.random_labeled_tree(n, seed=seed)
    elif kind == 1:
        G = nx.circulant_graph(n, rng.sample(range(1, n + 1), min(n, rng.randint(1, 2))))
    elif kind == 2:
        G = nx.gnp_random_graph((n + 1) // 2, 0.5, seed)
        for v in range(len(G), n):
            twin = rng.randrange(v)
            G.add_node(v)
            G.add_edges_from([(v, u) for u in [*G[twin], *[twin][: rng.randrange(2)]]])
    elif kind == 3:
        G = nx.Graph()
        while len(G) < n:
            piece = rng.choice([nx.path_graph, nx.complete_graph, nx.cycle_graph])
            G = nx.disjoint_union(G, piece(min(n - len(G), rng.randint(1, 5))))
    else:
        G = nx.gnp_random_graph(n, rng.choice([0.2, 0.35, 0.5, 0.8]), seed)
    return shuffled(G, rng)


def shuffled(G, rng):
    """The same graph with its vertices in another order."""
    H = nx.Graph()
    H.add_nodes_from(rng.sample(list(G), len(G)))
    H.add_edges_from(rng.sample(list(G.edges), G.number_of_edges()))
    return H


def random_weights(rng, vertices):
    draw = rng.choice(
        [
            lambda: 1,
            lambda: rng.randint(1, 2),
            lambda: rng.randint(0, 3),
            lambda: rng.randint(1, 100),
            lambda: Fraction(rng.randint(1, 9), rng.randint(1, 6)),
        ]
    )
    return {v: draw() for v in vertices}


def instances(count, low=2, high=10, seed=0):
    """Yield (G, k, model, weights)."""
    rng = random.Random(seed)
    for i in range(count):
        G = random_graph(rng, low, high)
        yield G, rng.choice([1, 1, 2, 2, 2, 3, 3, 4]), MODELS[i % 2], random_weights(rng, G)


def random_cover(rng, most=11):
    """A feasible covering problem; half of them have exemptions."""
    width, exemptions = rng.randint(3, most), rng.random() < 0.5
    rows = []
    for _ in range(rng.randint(1, 14)):
        support = rng.sample(range(width), rng.randint(1, min(width, rng.choice([3, 5, 9]))))
        cut = rng.randint(0, min(2, len(support))) if exemptions else 0
        need = rng.randint(1, 3 if cut else min(3, len(support)))
        rows.append(Row(support[cut:], need, support[:cut]))
    top = rng.choice([1, 3, 50])
    return cover_of(rows, [rng.randint(top == 1, top) for _ in range(width)])


def cover_of(rows, weights):
    return Cover(Rows.of(rows), exact_array(weights))


def mask(chosen):
    """A set of flags or of columns, as bits."""
    return sum(1 << int(v) for v in (np.flatnonzero(chosen) if isinstance(chosen, np.ndarray) else chosen))


def flags(bits, width):
    return np.array([bits >> v & 1 for v in range(width)], bool)


def solutions(rows, width):
    """Every solution of some rows, as bits."""
    subsets = np.arange(1 << width)
    for members, need, exemptions in rows.each():
        subsets = subsets[(np.bitwise_count(subsets & mask(members)) >= need) | (subsets & mask(exemptions) != 0)]
    return subsets.tolist()


def mask_weight(bits, weights):
    return sum(int(w) for v, w in enumerate(weights) if bits >> v & 1)


def least(rows, weights):
    found = set(solutions(rows, len(weights)))
    minimal_ones = (s for s in found if not any(s >> v & 1 and s ^ 1 << v in found for v in range(len(weights))))
    return min(mask_weight(s, weights) for s in minimal_ones)
