"""Every question keeps to a short time limit, with preparing and checking. Time is counted in searches of the graph."""

import inspect
from collections.abc import Iterator
from fractions import Fraction
from types import SimpleNamespace

import networkx as nx
import pytest

import kmetric_ilp
from kmetric_ilp.checker import distances as checker_distances
from kmetric_ilp.problem.variants import ALL_VARIANTS
from kmetric_ilp.questions import pipeline
from kmetric_ilp.runtime import clock
from kmetric_ilp.separation import chunking, distance_kernels

SIDE = 20
LIMIT = 10
ALLOWED = 160
"""The checker needs some searches however little time is left. One from each vertex would make 400."""

PUBLIC = {name: getattr(kmetric_ilp, name) for name in kmetric_ilp.__all__}
QUESTIONS = [
    name
    for name, function in PUBLIC.items()
    if inspect.isfunction(function) and {"time_limit", "variant"} <= inspect.signature(function).parameters.keys()
]
OPTIONS = {name: {"variant": name} for name in ALL_VARIANTS} | {
    "directed": {"directed": True},
    "tolerance": {"edge_length": "km", "tolerance": 1, "within": 1},
    "long lengths": {"edge_length": "long", "tolerance": 1e-9},
    "attainable": {"edge_length": "km", "tolerance": 2, "attainable": True},
}


@pytest.fixture
def counted(monkeypatch):
    """Make each search from one source take a second, and each look at the clock a hundredth."""
    counted = SimpleNamespace(seconds=0.0, searches=0)

    def monotonic():
        counted.seconds += 0.01
        return counted.seconds + counted.searches

    def count(owner, name, searches):
        function = getattr(owner, name)

        def counting(*arguments, **keywords):
            counted.searches += searches(arguments)
            return function(*arguments, **keywords)

        monkeypatch.setattr(owner, name, counting)

    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=monotonic))
    monkeypatch.setattr(chunking, "CHUNK_CELLS", 20_000)
    monkeypatch.setattr(checker_distances, "_compiling_pays", lambda *_: False)
    for name in ("breadth_first", "dijkstra"):
        count(distance_kernels, name, lambda arguments: len(arguments[4]))
        count(checker_distances, f"_{name}", lambda arguments: len(arguments) < 4 or arguments[3] > 10**6)
    return counted


def grid(directed=False):
    G = nx.grid_2d_graph(SIDE, SIDE, create_using=nx.DiGraph if directed else nx.Graph)
    for i, edge in enumerate(G.edges.values()):
        edge.update(km=2 + i % 5, long=1 + Fraction(i % 3, 10**20))
    return G


@pytest.mark.parametrize("case", OPTIONS)
@pytest.mark.parametrize("question", QUESTIONS)
def test_little_work_is_done_past_the_limit(question, case, counted):
    function = PUBLIC[question]
    parameters = inspect.signature(function).parameters
    options = {name: value for name, value in OPTIONS[case].items() if name != "attainable" or name in parameters}
    options |= {name: value for name, value in {"budget": 3, "max_k": 1, "threads": 1}.items() if name in parameters}
    answer = function(grid(case == "directed"), time_limit=LIMIT, **options)
    if isinstance(answer, Iterator):
        list(answer)
    # A placement states its number of short pairs, and in the strong dimension that takes the distance of every pair.
    for_counting = SIDE**2 if (question, case) == ("place", "strong") else 0
    assert LIMIT / 2 <= counted.searches <= ALLOWED + for_counting


def test_the_registry_has_the_questions():
    assert {"solve", "place", "profile", "enumerate_sets"} <= set(QUESTIONS)


@pytest.mark.parametrize(("checking", "stop"), [(0, 200), (60, 140), (1000, 100)])
def test_the_solver_leaves_time_for_the_check(checking, stop, counted, monkeypatch):
    monkeypatch.setattr(pipeline, "seconds_to_check", lambda network, size: checking)
    searches_by_phase = {}

    def note(phase):
        searches_by_phase[phase] = counted.searches

    assert kmetric_ilp.solve(grid(), time_limit=200, threads=1, on_phase=note).status == "feasible"
    assert stop - 2 <= searches_by_phase["checking"] <= stop + 15
