"""Brute force from the definition, and seeded instances to hold against it."""

import random
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp.model.cover import Cover, Row

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference folder ../shared is absent")
MODELS = ("AP", "NL")


def separators(G, length=None):
    """Map each pair to the set of its separators."""
    d = dict(nx.all_pairs_dijkstra_path_length(G, weight=length or (lambda *_: 1)))
    return {(u, v): {t for t in G if d[u].get(t) != d[v].get(t)} for u, v in combinations(G, 2)}


def landmark_sets(G, k, model, length=None):
    """Every landmark set."""
    bit = {v: 1 << i for i, v in enumerate(G)}
    subsets = np.arange(1 << len(G))
    for (u, v), apart in separators(G, length).items():
        fine = np.bitwise_count(subsets & sum(bit[t] for t in apart)) >= min(k, 99)
        subsets = subsets[fine | ((subsets & (bit[u] | bit[v]) != 0) & (model == "NL"))]
    return [frozenset(v for v in G if subset & bit[v]) for subset in subsets.tolist()]


def minimal(sets):
    known = set(sets)
    return {s for s in known if not any(s - {v} in known for v in s)}


def weigh(chosen, weights):
    return len(chosen) if weights is None else sum(weights[v] for v in chosen)


def optimum(G, k, model, weights=None, length=None):
    return min((weigh(s, weights) for s in minimal(landmark_sets(G, k, model, length))), default=None)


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
    """A feasible covering problem; half of them have escapes."""
    width, escapes = rng.randint(3, most), rng.random() < 0.5
    rows = []
    for _ in range(rng.randint(1, 14)):
        support = rng.sample(range(width), rng.randint(1, min(width, rng.choice([3, 5, 9]))))
        cut = rng.randint(0, min(2, len(support))) if escapes else 0
        need = rng.randint(1, 3 if cut else min(3, len(support)))
        rows.append(Row(sum(1 << v for v in support[cut:]), need, sum(1 << v for v in support[:cut])))
    top = rng.choice([1, 3, 50])
    return Cover(tuple(rows), tuple(rng.randint(top == 1, top) for _ in range(width)))


def solutions(rows, width):
    def holds(s, row):
        return s & row.escapes or (s & row.members).bit_count() >= row.need

    return [s for s in range(1 << width) if all(holds(s, row) for row in rows)]


def mask_weight(mask, weights):
    return sum(w for v, w in enumerate(weights) if mask >> v & 1)


def least(rows, weights):
    return min(mask_weight(s, weights) for s in solutions(rows, len(weights)))
