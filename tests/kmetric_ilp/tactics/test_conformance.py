"""The conformance suite of tactics: alone, each may only ever move the bounds towards the truth."""

import math
import random
from fractions import Fraction
from functools import cache

import networkx as nx
import pytest

from kmetric_ilp import separation, solve
from kmetric_ilp.engines import subset_enumeration
from kmetric_ilp.engines.branch_and_bound import all_pairs, search_tree
from kmetric_ilp.tactics import generic_solver, opening, table_search
from kmetric_ilp.tactics.constraint_generation import ConstraintGeneration
from kmetric_ilp.tactics.interface import ProvingTactic
from kmetric_ilp.tactics.portfolio import TACTICS
from tests.oracle import _landmark_bits, demands, instances, optimum, separators_by_distances

DOES_NOT_APPLY = {
    "diagram": {"lazy, without a table"},
    "incidences": {"lazy, without a table"},
    "search": {"lazy, without a table"},
    "swaps": {"complete", "lazy, without a table"},
    "sampled swaps": {"complete", "lazy"},
}
"""On any other kind of rows, a tactic has to apply to half of the cases at least."""
NEED_CLASSES = {"sizes", "incidences", "swaps", "sampled swaps"}
"""These tactics sort the targets into classes of equal distances, so they must be off under a tolerance."""
LEAST_SUCCESS = {"incidences": 0.2}
"""A count gives a bound, but seldom the optimum."""


@pytest.fixture(params=["complete", "lazy", "lazy, without a table"])
def rows(request, monkeypatch):
    """Small graphs get a complete model; this sends them down the paths of large ones too."""
    if request.param != "complete":
        monkeypatch.setattr(opening, "_LEAST_PAIRS", 1)
        monkeypatch.setattr(opening, "_PAIRS_PER_VERTEX", 1)
        monkeypatch.setattr(opening, "_COMPLETE_ENTRIES_PER_VERTEX", 1)
        monkeypatch.setattr(opening, "_SEED_ENTRIES_PER_VERTEX", 1)
        monkeypatch.setattr(all_pairs, "_ROW_BITS", 128 * 5)
        monkeypatch.setattr(all_pairs, "_EXAMINED_CELLS", 300)
    if request.param == "lazy, without a table":
        monkeypatch.setattr(separation, "TABLE_VERTICES", 0)
    return request.param


@cache
def cases():
    """Graphs too large for enumeration. A third get a hub, which gives diameter 2, near twins and tight counting."""
    found = []
    for i, (G, k, model, weights) in enumerate(instances(36, subset_enumeration.COLUMNS + 1, 16, seed=1)):
        if i % 3 == 0:
            G.add_edges_from((0, v) for v in list(G) if v)
        if (best := optimum(G, k, model, weights)) is not None:
            found.append((G, k, model, weights, best))
    return found


@cache
def measured_cases():
    """Edge lengths with a tolerance, in which some pairs need no separators and others have fewer than k."""
    rng = random.Random(2)
    found = []
    for G, k, model, weights in instances(10, subset_enumeration.COLUMNS + 1, 14, seed=2):
        nx.set_edge_attributes(G, {edge: rng.randint(1, 4) for edge in G.edges}, "length")
        distances = dict(nx.all_pairs_dijkstra_path_length(G, weight="length"))
        options = {"tolerance": rng.randint(1, 2), "within": rng.choice([None, 2])}
        separators_of = separators_by_distances(G, distances, tolerance=options["tolerance"])
        demand_of = demands(separators_of, k, distances, options["within"], available=G)
        best = lightest(G, demand_of, model, separators_of, weights)
        found.append((G, k, model, weights, best, options | {"edge_length": "length", "attainable": True}))
    return found


def lightest(G, demand_of, model, separators_of, weights):
    subsets = _landmark_bits(G, demand_of, model, separators_of)
    scale = math.lcm(*(Fraction(weight).denominator for weight in weights.values()))
    totals = sum((subsets >> i & 1) * int(weights[v] * scale) for i, v in enumerate(G))
    return Fraction(int(totals.min()), scale)


@pytest.fixture
def try_alone(name, use_only, monkeypatch):
    """Return a function that lets the tactic solve one case, and tells whether it did all that its kind can.

    That is to prove the optimum by itself or, if it proves no bounds, to find an optimal set. The answer is None if
    the tactic had nothing to do.
    """
    use_only(name, with_groups=True)
    monkeypatch.setattr(opening, "repair", lambda *_: None)
    monkeypatch.setattr(search_tree, "_WORTH_ORBITS", 0)
    monkeypatch.setitem(ConstraintGeneration.__init__.__kwdefaults__, "enumerated_columns", 3)
    monkeypatch.setattr(table_search, "_LONG_ROW", 0 if name == "swaps" else 99)
    if name in ("sizes", "sampled swaps"):
        monkeypatch.setattr(separation, "SMALL_GRAPH_VERTICES", 0)
        monkeypatch.setattr(opening, "open_with_few_landmarks", lambda _: False)
    outcomes = []

    def run_alone(tactics, state):
        (tactic,) = tactics.values()
        bounds = state.bounds
        if bounds.closed or not tactic.applies():
            return
        upper_before = bounds.upper
        tactic.run(0.01)
        while isinstance(tactic, ProvingTactic) and tactic.applies() and not bounds.closed:
            tactic.run(1.0)
        outcomes.append((getattr(tactic, "bound", None), upper_before, bounds.upper))

    monkeypatch.setattr(generic_solver, "close_bounds", run_alone)

    def try_case(G, k, model, weights, best, options=None):
        solution = solve(G, k, model, weights, "generic", threads=1, **(options or {}))
        assert solution.lower_bound <= best <= solution.weight
        if not outcomes:
            return None
        own_bound, upper_before, upper = outcomes.pop()
        unit = solution.weight / upper if upper else 1  # A tactic works with whole multiples of this.
        if own_bound is None:
            return solution.weight == best if upper_before * unit > best else None
        assert own_bound * unit <= best
        return own_bound * unit == best

    return try_case


@pytest.mark.parametrize("name", TACTICS)
def test_a_tactic_alone_agrees_with_brute_force(name, rows, try_alone):
    successes = [success for case in cases() if (success := try_alone(*case)) is not None]
    if rows in DOES_NOT_APPLY.get(name, ()):
        assert not successes
    else:
        assert len(successes) >= len(cases()) / 2
        assert sum(successes) >= LEAST_SUCCESS.get(name, 0.8) * len(successes)


@pytest.mark.parametrize("rows", ["lazy"], indirect=True)
@pytest.mark.parametrize("name", TACTICS)
def test_a_tactic_alone_agrees_with_brute_force_on_measurements(name, rows, try_alone):
    successes = [success for case in measured_cases() if (success := try_alone(*case)) is not None]
    if name in NEED_CLASSES:
        assert not successes
    else:
        assert sum(successes) >= len(measured_cases()) / 2
