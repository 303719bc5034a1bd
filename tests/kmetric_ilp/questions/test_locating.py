"""`locate` against its definition, and the promise that makes k > 1 worth having."""

import math
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest

from kmetric_ilp import InputError, locate, observations, solve
from tests.oracle import instances
from tests.sensor_oracle import seen_by_distance, sensor_cases


def wrong_readings(distances, readings, tolerance, unknown_start):
    given = [(d, r) for d, r in zip(distances, readings) if r != "?"]
    finite = [(d, r) for d, r in given if math.inf not in (d, r)]
    starts = [r - d + tolerance for d, r in finite] if unknown_start else [0]
    right = max((sum(abs(r - d - start) <= tolerance for d, r in finite) for start in starts), default=0)
    return len(given) - right - sum(d == r == math.inf for d, r in given)


@pytest.mark.parametrize("kind", ["metric", "targets", "directed", "measured"])
def test_it_follows_the_definition(kind):
    rng = random.Random(kind)
    for case in sensor_cases(kind, 120, 2, 9):
        options = {name: value for name, value in case.options.items() if name not in ("tolerance", "within")}
        cap = case.options.get("max_distance", math.inf)
        landmarks = rng.sample(list(case.G), rng.randint(0, len(case.G)))
        tolerance = rng.choice([0, 0, Fraction(1, 2), 1, Fraction(1, 10**25)])
        unknown_start = cap == math.inf and rng.random() < 0.5
        start = rng.choice([-7, 0, Fraction(22, 7)]) if unknown_start else 0
        source = rng.choice(list(case.G))
        readings = [case.seen[t][source] + start + rng.choice([0, 0, 0, Fraction(1, 2), 1, 3]) for t in landmarks]
        readings = [rng.choice([reading] * 8 + ["?", math.inf]) for reading in readings]
        errors = rng.randint(0, 2)
        found = locate(case.G, landmarks, readings, errors, unknown_start, tolerance=tolerance, **options)

        capped = [reading if reading == "?" else min(reading, cap) for reading in readings]
        wrong = {
            v: wrong_readings([min(case.seen[t][v], cap) for t in landmarks], capped, tolerance, unknown_start)
            for v in case.G
            if v in case.options.get("targets", case.G)
        }
        assert found.candidates == tuple(v for v in wrong if wrong[v] <= errors)
        described = found.fits or found.nearest
        assert [len(fit.wrong) for fit in described] == sorted(wrong.values())[: len(described)]
        assert all(len(fit.wrong) == wrong[fit.target] for fit in described)


def test_a_landmark_set_survives_missing_and_wrong_readings():
    rng = random.Random(0)
    tried = 0
    for G, k, _, weights in instances(40, 4, 9):
        landmarks = solve(G, k, "AP", weights).landmarks
        seen = seen_by_distance(G)
        source, decoy = rng.sample(list(G), 2)
        for failed in list(combinations(landmarks, k - 1))[:6] if landmarks else ():
            assert locate(G, landmarks, {t: seen[t][source] for t in landmarks if t not in failed}).candidates == (
                source,
            )
            # The worst lie is what another vertex would give.
            liars = failed[: (k - 1) // 2]
            readings = [seen[t][decoy if t in liars else source] for t in landmarks]
            assert locate(G, landmarks, readings, errors=len(liars)).candidates == (source,)
            tried += len(liars)
    assert tried > 5


def test_a_doubly_resolving_set_finds_the_source_and_its_start():
    G = nx.petersen_graph()
    landmarks = solve(G, variant="doubly").landmarks
    for source in G:
        readings = [nx.shortest_path_length(G, source, t) + 0.25 for t in landmarks]
        (fit,) = locate(G, landmarks, readings, unknown_start=True).fits
        assert (fit.target, fit.start, fit.deviation) == (source, Fraction(1, 4), 0)


def test_the_nearest_are_ranked_by_deviation_when_every_reading_is_off():
    found = locate(nx.path_graph(30), [0, 29], [17.2, 11.9])
    assert found.candidates == () and [fit.target for fit in found.nearest[:3]] == [17, 18, 16]


def test_a_source_on_an_edge_in_a_matrix_or_in_a_table():
    assert locate(nx.path_graph("abcd"), ["a", "d"], [1, 1], variant="mixed").candidates == (("b", "c"),)
    matrix = [[0, 0.1, math.inf], [0.5, 0, math.inf], [2, 2, 0]]
    assert locate(nx.empty_graph(3), [0, 2], [0.5, "inf"], distances=matrix, directed=True).candidates == (1,)
    table = observations({"x": {"A": "lo", "B": "hi"}, "y": {"A": "lo", "B": "lo"}})
    assert locate(table, ["A", "B"], ["lo", "?"]).candidates == ("x", "y")
    assert locate(table, ["B", "A"], ["lo", "lo"]).candidates == ("y",)


def test_numbers_in_a_table_are_right_to_within_the_tolerance():
    table = observations(
        {"x": {"A": "-0.10", "B": 7}, "y": {"A": 0.1, "B": "NA"}, "z": {"A": "0.3", "B": "inf"}, "w": {"A": 1, "B": 8}}
    )

    def fits(readings, tolerance, errors=0):
        return [
            (fit.target, fit.deviation) for fit in locate(table, ["A", "B"], readings, errors, tolerance=tolerance).fits
        ]

    assert fits(["-0.1", "7.0"], 0) == [("x", 0)] and fits(["-0.1", "7.0"], None) == []
    assert fits([0.15, "?"], 0.15) == [("y", Fraction(1, 20)), ("z", Fraction(3, 20))]
    assert fits([0, ""], 10**6) == [("y", Fraction(1, 10))] and fits([0.3, math.inf], 10**6) == [("z", 0)]
    assert [row for row, _ in fits([0.9, 7], 0.2, errors=1)] == ["x", "w"]
    with pytest.raises(InputError, match="landmark 'A': the reading 'low'"):
        fits(["low", 7], 1)


@pytest.mark.parametrize("blank", [math.nan, pd.NA, pd.NaT])
@pytest.mark.parametrize("tolerance", [None, 0, 0.5])
def test_a_blank_cell_that_tells_rows_apart_can_be_a_reading(blank, tolerance):
    frame = pd.DataFrame({"A": [1, blank, 1], "B": [0, 0, 2]}, index=list("xyz"), dtype=object)
    table = observations(frame)
    landmarks = solve(table, tolerance=tolerance).landmarks
    for row in frame.index:
        assert locate(table, landmarks, frame.loc[row], tolerance=tolerance).candidates == (row,)
    # None is no reading, and neither is a blank from a landmark that never gives one.
    assert locate(table, ["A", "B"], [None, blank], tolerance=tolerance).readings_used == 0


def test_a_location_shows_its_labels_as_text():
    G = nx.path_graph(["<b>", "c"])
    for found in (locate(G, ["c"], [1]), locate(G, ["c"], [5]), locate(G, ["c"], [0.25], along_edges=True)):
        assert "&lt;b&gt;" in found._repr_html_() and "<b>" not in found._repr_html_()
    assert "0.75" in found._repr_html_()


@pytest.mark.parametrize(
    ("landmarks", "readings", "options", "message"),
    [
        ([0, 1], [1], {}, "number of readings"),
        ([0, 0], [1, 1], {}, "named twice"),
        ([0], {1: 1}, {}, "not a landmark"),
        ([0], ["near"], {}, "landmark 0: the reading 'near'"),
        ([0], [-1], {}, "negative"),
        ([0], [1], {"errors": -1}, "errors"),
        ([0], [1], {"variant": "doubly"}, "unknown-start"),
        ([0], [1], {"variant": "local"}, "metric, edge and mixed"),
        ([0], [1], {"unknown_start": True, "max_distance": 2}, "only one"),
    ],
)
def test_refusals(landmarks, readings, options, message):
    with pytest.raises(InputError, match=message):
        locate(nx.path_graph(3), landmarks, readings, **options)
