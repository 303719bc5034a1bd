"""The conformance suite of tactics: alone, each may only ever move the bounds towards the truth."""

from functools import cache

import pytest

from kmetric_ilp import separation, solve
from kmetric_ilp.engines import subset_enumeration
from kmetric_ilp.engines.branch_and_bound import all_pairs, search_tree
from kmetric_ilp.tactics import generic_solver, opening, table_search
from kmetric_ilp.tactics.constraint_generation import ConstraintGeneration
from kmetric_ilp.tactics.interface import ProvingTactic
from kmetric_ilp.tactics.portfolio import TACTICS
from tests.oracle import instances, optimum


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


@pytest.mark.parametrize("name", TACTICS)
def test_a_tactic_alone_agrees_with_brute_force(name, rows, use_only, monkeypatch):
    """One that proves bounds must close them, unless it gives up. One that finds sets must nearly always be optimal."""
    use_only(name, with_groups=True)
    monkeypatch.setattr(opening, "repair", lambda *_: None)
    monkeypatch.setattr(search_tree, "_WORTH_ORBITS", 0)
    monkeypatch.setitem(ConstraintGeneration.__init__.__kwdefaults__, "enumerated_columns", 3)
    monkeypatch.setattr(table_search, "_LONG_ROW", 0 if name == "swaps" else 99)
    if name in ("sizes", "sampled swaps"):
        monkeypatch.setattr(separation, "SMALL_GRAPH_VERTICES", 0)
        monkeypatch.setattr(opening, "open_with_few_landmarks", lambda _: False)
    turns = []

    def run_alone(tactics, state):
        (tactic,) = tactics.values()
        if not state.bounds.closed and tactic.applies():
            tactic.run(0.01)
            while isinstance(tactic, ProvingTactic) and tactic.applies() and not state.bounds.closed:
                tactic.run(1.0)
            turns.append(state.bounds.closed or not isinstance(tactic, ProvingTactic))

    monkeypatch.setattr(generic_solver, "close_bounds", run_alone)
    optima = 0
    for G, k, model, weights, best in cases():
        turns_before = len(turns)
        solution = solve(G, k, model, weights, "generic", threads=1)
        assert solution.lower_bound <= best <= solution.weight
        optima += any(turns[turns_before:]) and solution.weight == best
    if not turns:
        pytest.skip("the tactic does not apply to such rows")
    assert optima >= 0.8 * sum(turns)
