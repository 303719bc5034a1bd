"""`place` against brute force, and the checker's count of short pairs against the definition."""

import random

import networkx as nx
import pandas as pd
import pytest

from kmetric_ilp import InputError, InternalError, named_graph, place, plot_placements, short_pairs, solve
from kmetric_ilp.local_search.annealing import Annealing
from kmetric_ilp.placement.placer import PlacedSet, Placer
from kmetric_ilp.runtime.clock import OutOfTime
from tests.sensor_oracle import MEASURED_KINDS, TABLE_KINDS, fewest_short, sensor_cases, short_pairs_of


@pytest.mark.parametrize(
    "kind", ["metric", "edge", "mixed", "local", "strong", "doubly", *TABLE_KINDS, *MEASURED_KINDS]
)
def test_it_equals_brute_force(kind):
    rng = random.Random(kind)
    for case in sensor_cases(kind, 8, 2, 10):
        require = rng.sample(list(case.G), rng.randint(0, 1))
        forbid = [v for v in case.G if v not in require and rng.random() < 0.15]
        budgets = [sum(case.weights[v] for v in rng.sample(list(case.G), min(size, len(case.G)))) for size in (1, 4, 2)]
        options = {"require": require, "forbid": forbid, "time_limit": None, "threads": rng.randint(1, 2)}
        for found in place(case.G, budgets, case.k, case.model, case.weights, **options, **case.options):
            assert found.proven
            assert found.short_count == found.lower_bound == fewest_short(case, found.budget, require, forbid)
            if found.status == "infeasible":
                continue
            short = nx.Graph(short_pairs_of(case, found.landmarks))
            assert found.weight == sum(case.weights[v] for v in found.landmarks) <= found.budget
            assert found.short_count == short.number_of_edges()
            assert found.identified == found.target_count - len(short)
            assert set(map(frozenset, found.groups)) == set(map(frozenset, nx.connected_components(short)))


@pytest.mark.parametrize(("k", "model", "size"), [(1, "AP", 3), (2, "AP", 2), (3, "NL", 4), (2, "NL", 60)])
def test_the_count_on_a_larger_graph_is_that_of_the_listed_pairs(k, model, size):
    G = nx.random_labeled_tree(300, seed=2)
    found = place(G, size, k, model, require=range(size))
    short = nx.Graph((pair.u, pair.v) for pair in short_pairs(G, range(size), k, model))
    assert (found.status, found.short_count) == ("optimal", short.number_of_edges())
    assert sorted(map(len, found.groups)) == sorted(map(len, nx.connected_components(short)))


def test_the_dimension_is_the_first_budget_that_leaves_no_pair_short():
    G = named_graph("karate")
    dimension = solve(G).size
    one_less, enough, plenty = place(G, [dimension - 1, dimension, 34], time_limit=None)
    assert (one_less.short_count, enough.short_count, plenty.weight) == (1, 0, dimension)
    assert one_less.proven and enough.identified == 34


def test_without_time_there_is_still_a_checked_set():
    found = place(nx.cycle_graph(9), 2, time_limit=0, require=[0])
    assert (found.status, found.landmarks, found.short_count, found.lower_bound) == ("feasible", (0,), 4, 0)


@pytest.mark.parametrize("length", [1, 10**400], ids=["short", "long"])
def test_if_time_runs_out_before_the_table_is_full_the_sensors_are_spread_out(length, monkeypatch):
    def run_out(*_):
        raise OutOfTime

    monkeypatch.setattr(Placer, "_prepare", run_out)
    G = nx.grid_2d_graph(25, 21)
    nx.set_edge_attributes(G, {edge: length + i % 2 for i, edge in enumerate(G.edges)}, "m")
    G.add_edge("a small", "island", m=length)
    weights = dict.fromkeys(G, 1) | {(24, 20): 2}
    found = place(G, 2, weight=weights, edge_length="m", forbid=[(0, 0)], time_limit=None)
    assert (found.status, found.weight, found.lower_bound) == ("feasible", 2, 0)
    assert nx.shortest_path_length(G, *found.landmarks) >= 40


@pytest.mark.parametrize("claim", [PlacedSet([1], 0, 0), PlacedSet([0, 2], 0, 0), PlacedSet([0], None, 1)])
def test_a_false_count_weight_or_bound_is_withheld(claim, monkeypatch):
    monkeypatch.setattr(Placer, "place", lambda *_: claim)
    with pytest.raises(InternalError):
        place(nx.path_graph(3), 1)


def test_ctrl_c_keeps_the_best_set_and_ends_the_range():
    def press(short_count, bound):
        if short_count < 45:
            raise KeyboardInterrupt

    (found,) = place(nx.petersen_graph(), [3, 4], progress=press)
    assert found.interrupted and found.short_count == 18


def test_a_lack_of_memory_keeps_the_best_set(monkeypatch, kmetric):
    def run_out(_):
        raise MemoryError

    monkeypatch.setattr(Annealing, "moves", run_out)
    status, out, error = kmetric("place petersen --budget 2")
    assert (status, error.count("\n")) == (2, 1) and "short pairs: 5" in out and "not proven" in out


def test_placements_are_a_list_and_a_table():
    found = place(nx.path_graph(["<b>", "$x$", "c"]), [0, 1, "3/2"], require=["<b>"])
    frame = found.to_frame()
    assert isinstance(found, list) and found == list(found) and len(pd.DataFrame(found)) == 3
    assert frame.status.tolist() == ["infeasible", "optimal", "optimal"] and frame.budget.tolist() == [0, 1, 1.5]
    assert frame.landmarks[1] == ("<b>",) and frame.short_count.isna().tolist() == [True, False, False]
    for shown in (found._repr_html_(), found[1]._repr_html_()):
        assert "&lt;b&gt;" in shown and "<b>" not in shown
    assert "infeasible" in found[0]._repr_html_()


@pytest.mark.parametrize(
    ("name", "budgets", "labels"), [("petersen", [2, 3], "0 1 2 3 4 5"), ("path:30", [0, 1], "0 1 10")]
)
def test_the_plot_labels_its_counts_as_plain_numbers(name, budgets, labels):
    pairs, _ = plot_placements(place(named_graph(name), budgets)).axes
    shown = [label.get_text() for label in pairs.get_yticklabels()]
    assert all(text.replace(",", "").isdigit() for text in shown) and set(shown) >= set(labels.split())


@pytest.mark.parametrize("variant", ["metric", "doubly"])
@pytest.mark.parametrize("n", [0, 1])
def test_a_graph_without_pairs_needs_nothing(n, variant):
    found = place(nx.empty_graph(n), 5, variant=variant)
    assert (found.status, found.landmarks, found.short_count, found.identified) == ("optimal", (), 0, n)


@pytest.mark.parametrize(
    ("budget", "options"), [(-1, {}), ("x", {}), (True, {}), (None, {}), (1, {"variant": "doubly", "k": 2})]
)
def test_refusals(budget, options):
    with pytest.raises(InputError):
        place(nx.path_graph(3), budget, **options)
