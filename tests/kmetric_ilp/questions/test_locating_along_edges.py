"""`locate` along edges, against the vertices of a fine subdivision."""

import math
import random
from fractions import Fraction
from itertools import groupby

import networkx as nx
import pytest

from kmetric_ilp import InputError, locate, observations
from kmetric_ilp.location import along_edges
from tests.kmetric_ilp.questions.test_locating import wrong_readings

STEPS = 4
"""All numbers below are whole, so breakpoints are halves, and a quarter lies between any two."""


def random_network(rng, directed):
    """Return a multigraph, and its edges as (u, v, length, is_two_way). It may have loops and parallel edges."""
    n = rng.randint(2, 6)
    G = nx.empty_graph(n, nx.MultiDiGraph if directed else nx.MultiGraph)
    edges = {}
    for _ in range(rng.randint(1, 7)):
        u, v = sorted(rng.choices(range(n), k=2))
        length = rng.choice([0, 1, 1, 2, 3, 5])
        way = rng.choice(["both", "up", "down"]) if directed and u != v else "up"
        edges[u, v, length] = (v, u, length, False) if way == "down" else (u, v, length, way == "both" or not directed)
    for u, v, length, is_two_way in edges.values():
        G.add_edge(u, v, length=length)
        if directed and is_two_way:
            G.add_edge(v, u, length=length)
    return G, list(edges.values())


def subdivided(G, edges):
    """Return the points of each edge in order, and the distance of each point to each vertex."""
    fine = nx.empty_graph(G, nx.DiGraph)
    points = []
    for number, (u, v, length, is_two_way) in enumerate(edges):
        points.append([u, *((number, step) for step in range(1, STEPS * length)), v])
        for path in (points[-1], points[-1][::-1])[: 1 + is_two_way]:
            nx.add_path(fine, path, steps=min(1, length))
    steps_to = {t: nx.shortest_path_length(fine, target=t, weight="steps") for t in G}
    return points, lambda point, t: Fraction(steps_to[t][point], STEPS) if point in steps_to[t] else math.inf


@pytest.mark.parametrize("unknown_start", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_the_intervals_are_those_of_a_fine_subdivision(directed, unknown_start, monkeypatch):
    # With one edge at a time, the bound that skips edges decides what is looked at.
    monkeypatch.setattr(along_edges, "_MOST_EDGES_AT_A_TIME", 1)
    monkeypatch.setattr("kmetric_ilp.questions.locating._DESCRIBED", 2)
    rng = random.Random(f"{directed}{unknown_start}")
    outcomes = []
    for _ in range(45):
        G, edges = random_network(rng, directed)
        points, distance = subdivided(G, edges)
        cap = math.inf if unknown_start else rng.choice([math.inf, math.inf, 2, 4])
        tolerance = rng.choice([0, 0, 1])
        errors = rng.choice([0, 0, 1])
        landmarks = rng.sample(list(G), rng.randint(1, len(G)))
        source = rng.choice(rng.choice(points)[::STEPS])
        readings = [distance(source, t) + 7 * unknown_start + rng.choice([0, 0, 0, 1, 3]) for t in landmarks]
        readings = [rng.choice([reading] * 9 + [math.inf]) for reading in readings]
        options = {"tolerance": tolerance, "max_distance": None if cap == math.inf else cap, "directed": directed}
        found = locate(G, landmarks, readings, errors, unknown_start, along_edges=True, edge_length="length", **options)

        expected = []
        fewest_wrong = []
        for (u, v, length, is_two_way), on_edge in zip(edges, points):
            seen = [[min(cap, distance(point, t)) for t in landmarks] for point in on_edge]
            wrong = [wrong_readings(one, [min(cap, r) for r in readings], tolerance, unknown_start) for one in seen]
            fewest_wrong.append(min(wrong))
            for fits, run in groupby(range(len(wrong)), key=lambda step: wrong[step] <= errors):
                steps = list(run)
                if fits:
                    # Just past the first end of a one-way edge, an interval is open.
                    low = 0 if steps[0] == 1 and not is_two_way else steps[0]
                    interval = Fraction(low, STEPS), min(length, Fraction(steps[-1], STEPS))
                    expected.append(((u, v), interval, min(wrong[step] for step in steps)))
        assert sorted((fit.target, fit.interval, len(fit.wrong)) for fit in found.fits) == sorted(expected)
        assert sorted(found.candidates) == sorted({edge for edge, _, _ in expected})
        assert [len(fit.wrong) for fit in found.nearest] == ([] if expected else sorted(fewest_wrong)[:2])
        outcomes.append(bool(expected))
    assert 3 <= sum(outcomes) <= len(outcomes) - 3


@pytest.mark.parametrize("scale", [1, Fraction(10**30 + 1, 7)])
def test_the_best_point_is_exact_however_large_the_numbers(scale):
    G = nx.cycle_graph("abc")
    nx.set_edge_attributes(G, {("a", "b"): 10 * scale, ("b", "c"): 7 * scale, ("a", "c"): 9 * scale}, "m")
    x = Fraction(10, 3) * scale
    readings = [x + 5, 10 * scale - x + 5, 9 * scale + x + 5]
    (fit,) = locate(G, list("abc"), readings, unknown_start=True, along_edges=True, edge_length="m", tolerance=1).fits
    assert (fit.target, fit.interval, fit.position, fit.start) == (("a", "b"), (x - 1, x + 1), x, 5)


def test_the_nearest_point_is_named_when_nothing_fits():
    found = locate(nx.path_graph(500), [0, 1, 499], [317.25, 316.25, 182], along_edges=True)
    best = found.nearest[0]
    assert (found.candidates, len(found.nearest)) == ((), 10)
    assert (best.target, best.position, best.wrong, best.deviation) == ((317, 318), 0.25, (499,), 0.25)


def test_targets_keep_the_edges_between_them():
    assert locate(nx.path_graph(5), [2], [1.5], along_edges=True).candidates == ((0, 1), (3, 4))
    assert locate(nx.path_graph(5), [2], [1.5], along_edges=True, targets=[1, 3, 4]).candidates == ((3, 4),)
    assert locate(nx.empty_graph(2), [0], [0], along_edges=True).candidates == ()


@pytest.mark.parametrize(
    ("G", "options", "message"),
    [
        (nx.path_graph(2), {"variant": "edge"}, "nearer end"),
        (nx.path_graph(2), {"distances": [[0, 1], [1, 0]]}, "matrix"),
        (observations({"x": {0: 1}}), {}, "no edges"),
        (nx.Graph([(0, 1, {"m": 1}), (1, 1)]), {"edge_length": "m"}, "edge 1 - 1: length .m. is missing"),
    ],
)
def test_refusals(G, options, message):
    with pytest.raises(InputError, match=message):
        locate(G, [0], [1], along_edges=True, **options)
