"""Each counter and each prover by itself against brute force. No search for sets runs, which could hide a fault."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp.local_search.annealing_problem import BudgetedSets
from kmetric_ilp.placement import anchors, budget_program, pair_listing, subset_search
from kmetric_ilp.placement.budget_problem import BudgetProblem, ShortBounds
from kmetric_ilp.placement.budget_program import solve_program
from kmetric_ilp.placement.pair_counters import EveryPairCounter, counter_for
from kmetric_ilp.placement.short_pair_bounds import bounds_from_gains, counting_bound, lagrangian_bounds
from kmetric_ilp.placement.subset_search import branch_and_bound, search_all_sets, search_to_depth_two
from kmetric_ilp.problem.network_building import DistanceOptions
from kmetric_ilp.problem.variants import METRIC
from kmetric_ilp.questions.preparation import prepare_graph
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.separation import DistanceTable
from tests.sensor_oracle import MEASURED_KINDS, TABLE_KINDS, fewest_short, sensor_cases, short_pairs_of

KINDS = ("metric", "edge", "local", "strong", *TABLE_KINDS, *MEASURED_KINDS)


def problem_of(G, k, model, weights=None, require=(), forbid=(), **options):
    problem = prepare_graph(G, DistanceOptions(**options)).problem(k, model, weights, require, forbid)
    network = replace(problem.network, variant=METRIC) if problem.network.variant.anchored else problem.network
    return problem, DistanceTable(network, Clock())


def budget_problems(count):
    """Yield a problem, its counter, bounds that know only the taken vertices, and the true optimum."""
    rng = random.Random(count)
    for kind in ("metric", "metric", *KINDS):
        for case in sensor_cases(kind, count, 5, 10, seed=rng.random()):
            if rng.random() < 0.25:
                # Rounding these makes sets fit that are a little too heavy.
                case = case._replace(weights={v: 1 + Fraction(rng.randint(0, 3), 10**30) for v in case.G})
                budget = rng.randint(2, 4) + Fraction(rng.randint(0, 5), 10**30)
            else:
                budget = sum(case.weights[v] for v in rng.sample(list(case.G), rng.randint(1, 5)))
            required, *forbidden = rng.sample(list(case.G), rng.randint(1, 3))
            require = [required] if rng.random() < 0.3 and case.weights[required] <= budget else []
            problem, table = problem_of(case.G, case.k, case.model, case.weights, require, forbidden, **case.options)
            budgeted = BudgetProblem(problem, int(budget / problem.unit), table)
            counter = counter_for(problem, table, Clock())
            bounds = ShortBounds(budgeted.taken, counter.count(budgeted.taken, Clock()))
            yield budgeted, counter, bounds, fewest_short(case, budget, require, forbidden)


@pytest.mark.parametrize("kind", [*KINDS, "doubly"])
def test_counts_and_gains_follow_the_definition(kind):
    rng = np.random.default_rng(0)
    for case in sensor_cases(kind, 10, 2, 9):
        problem, table = problem_of(case.G, case.k, case.model, **case.options)
        labels = problem.network.labels
        chosen = rng.random(len(labels)) < 0.3
        chosen[-1] |= kind == "doubly"
        landmarks = [labels[v] for v in np.flatnonzero(chosen)]
        outlook = counter_for(problem, table, Clock()).outlook(chosen, 1, Clock())
        assert outlook.short_count == len(short_pairs_of(case, landmarks))
        for v in np.flatnonzero(~chosen):
            assert outlook.short_count - outlook.gains[v] == len(short_pairs_of(case, [*landmarks, labels[v]]))


@pytest.mark.parametrize(
    ("k", "model", "options"),
    [
        (1, "AP", {}),
        (2, "AP", {}),
        (3, "NL", {}),
        (3, "NL", {"edge_length": "km", "tolerance": 10}),
        (1, "NL", {"edge_length": "km", "tolerance": 30}),
        (2, "AP", {"edge_length": "km", "tolerance": 30, "within": 200, "targets": range(20, 200)}),
        (1, "AP", {"edge_length": "mm", "tolerance": 30 * 10**6, "within": 10**8}),
    ],
)
@pytest.mark.parametrize("hashes", [False, True])
def test_the_quick_counter_agrees_with_the_plain_one(k, model, options, hashes, monkeypatch):
    """This reaches large classes, keys that would overflow, both ways to list pairs, and codes of each width."""
    monkeypatch.setattr(pair_listing.PairLister, "_hashing_pays", lambda *_: hashes)
    G = nx.random_labeled_tree(200, seed=1)
    rng = random.Random(1)
    for _, _, lengths in G.edges(data=True):
        lengths.update(km=rng.randint(1, 99), mm=rng.randint(1, 10**9))
    problem, table = problem_of(G, k, model, **options)
    for size in (0, 1, 4, 40, 150):
        chosen = np.random.default_rng(size).permutation(200) < size
        quick = counter_for(problem, table, Clock()).outlook(chosen, 2, Clock())
        plain = EveryPairCounter(problem, table).outlook(chosen, 2, Clock())
        assert quick.short_count == plain.short_count and (quick.gains == plain.gains)[~chosen].all()


def test_differences_of_distances_do_not_wrap_around_in_a_byte():
    """On this path the pair of ends has the differences 128 and -128, which are equal modulo 256."""
    G = nx.Graph([(0, 1, {"m": 127}), (1, 2, {"m": 1})])
    problem, table = problem_of(G, 1, "AP", variant="doubly", edge_length="m")
    counter = counter_for(problem, table, Clock())
    assert counter.count(np.array([True, False, True]), Clock()) == 0
    assert counter.outlook(np.array([True, False, False]), 1, Clock()).gains[2] == 3


def test_a_sample_keeps_the_count_exact_and_the_gains_near():
    problem, table = problem_of(nx.random_labeled_tree(200, seed=1), 2, "NL")
    counter = counter_for(problem, table, Clock())
    counter.lister.sample_size = 1500
    chosen = np.arange(200) < 1
    sampled = counter.outlook(chosen, 1, Clock())
    plain = EveryPairCounter(problem, table).outlook(chosen, 1, Clock())
    assert sampled.short_count == plain.short_count and not sampled.gains_are_exact
    assert np.allclose(sampled.gains[1:], plain.gains[1:], rtol=0.1)


def test_branch_and_bound_finds_and_proves_the_optimum():
    for problem, counter, bounds, truth in budget_problems(20):
        if problem.most_picks > 0:
            assert max(branch_and_bound(problem, bounds, Clock())) == bounds.upper == truth
            assert counter.count(bounds.best, Clock()) == truth and problem.room_left(bounds.best) >= 0


def test_the_search_to_depth_two_finds_and_proves_the_optimum():
    shallow = [found for found in budget_problems(10) if found[0].most_picks <= 2]
    assert len(shallow) > 20
    for problem, counter, bounds, truth in shallow:
        assert max(search_to_depth_two(problem, counter, bounds, Clock())) == bounds.upper == truth


def test_estimated_gains_prove_nothing():
    problem, table = problem_of(nx.random_labeled_tree(60, seed=1), 2, "AP")
    counter = counter_for(problem, table, Clock())
    counter.lister.sample_size = 20
    budgeted = BudgetProblem(problem, 2, table)
    bounds = ShortBounds(budgeted.taken, counter.count(budgeted.taken, Clock()))
    for prover in (search_to_depth_two, bounds_from_gains):
        assert list(prover(budgeted, counter, bounds, Clock())) == []


def test_the_integer_program_finds_and_proves_the_optimum():
    for problem, counter, bounds, truth in budget_problems(4):
        assert max(solve_program(problem, counter, bounds, Clock())) == bounds.upper == truth
        assert problem.room_left(bounds.best) >= 0


@pytest.mark.parametrize("parameter", ["stop_after_first_solution", "stop_after_presolve"])
def test_a_program_that_is_cut_short_proves_only_its_bound(parameter, monkeypatch):
    cp_model = budget_program.load_ortools("sat.python.cp_model")
    real_solve = cp_model.CpSolver.solve
    statuses = []

    def solve(solver, program):
        setattr(solver.parameters, parameter, True)
        statuses.append(real_solve(solver, program))
        return statuses[-1]

    monkeypatch.setattr(cp_model.CpSolver, "solve", solve)
    problem, table = problem_of(nx.petersen_graph(), 1, "AP")
    counter = counter_for(problem, table, Clock())
    budgeted = BudgetProblem(problem, 2, table)
    bounds = ShortBounds(budgeted.taken, 45)
    assert max(islice(solve_program(budgeted, counter, bounds, Clock()), 6)) <= 5
    assert statuses and cp_model.OPTIMAL not in statuses


def test_a_graph_too_large_for_the_table_of_bits_is_searched_to_depth_two_only(monkeypatch):
    monkeypatch.setattr(subset_search, "_MOST_BITS", 0)
    problem, table = problem_of(nx.petersen_graph(), 2, "AP")
    counter = counter_for(problem, table, Clock())
    shallow, deep = (BudgetProblem(problem, budget, table) for budget in (2, 3))
    bounds = ShortBounds(shallow.taken, 45)
    assert list(search_all_sets(deep, counter, bounds, Clock())) == []
    assert (
        max(search_all_sets(shallow, counter, bounds, Clock())) == bounds.upper == counter.count(bounds.best, Clock())
    )


def test_the_bound_from_gains_is_valid_and_often_tight():
    tight = 0
    for problem, counter, bounds, truth in budget_problems(11):
        bound = max(bounds_from_gains(problem, counter, bounds, Clock()), default=0)
        assert bound <= truth
        tight += bound == truth > 0
    assert tight >= 20


def test_the_quick_bounds_are_valid_and_often_tight():
    tight_counts = tight_relaxations = 0
    for problem, _, bounds, truth in budget_problems(12):
        bound = max(lagrangian_bounds(problem, bounds, Clock()))
        assert max(bound, counting_bound(problem)) <= truth
        tight_counts += counting_bound(problem) == truth > 0
        tight_relaxations += bound == truth > 0
    assert tight_counts >= 5 and tight_relaxations >= 20


def test_a_landmark_that_shares_its_class_counts_for_nothing_in_nl():
    problem, table = problem_of(nx.Graph([(0, 1, {"m": 0})]), 1, "NL", edge_length="m")
    assert counting_bound(BudgetProblem(problem, 1, table)) == 0


def doubly_problems(count):
    """Yield the sets within a budget, of which none is taken, with a counter, empty bounds and the true optimum."""
    rng = random.Random(count)
    for case in sensor_cases("doubly", count, 4, 7):
        case = case._replace(weights={v: rng.randint(1, 2) for v in case.G} | {0: 1})
        budget = rng.randint(2, 4)
        problem, table = problem_of(case.G, 1, "AP", case.weights, **case.options)
        sets = BudgetedSets(problem, budget)
        counter = counter_for(problem, table, Clock())
        yield sets, counter, ShortBounds(sets.taken, counter.count(sets.taken, Clock())), fewest_short(case, budget)


@pytest.mark.parametrize(("prover", "count"), [(search_all_sets, 25), (solve_program, 6)])
def test_trying_each_anchor_finds_and_proves_the_optimum(prover, count):
    proofs = 0
    for sets, counter, bounds, truth in doubly_problems(count):
        bound = max(anchors.for_each_anchor(sets, prover, counter, bounds, Clock()), default=0)
        assert bound in (0, truth) and sets.room_left(bounds.best) >= 0
        proofs += bound == bounds.upper > 0
    assert proofs >= count // 4


def test_an_anchor_that_is_given_up_leaves_no_bound():
    sets, counter, bounds, _ = next(doubly_problems(1))
    assert max(anchors.for_each_anchor(sets, lambda *_: iter([bounds.upper - 1]), counter, bounds, Clock())) == 0


def test_the_bounds_with_an_anchor_given_away_are_valid():
    positive = 0
    for sets, counter, bounds, truth in doubly_problems(30):
        relaxed = anchors.with_one_anchor(sets, int(sets.free.argmax()), Clock())
        found = [*bounds_from_gains(relaxed, counter, bounds, Clock()), *lagrangian_bounds(relaxed, bounds, Clock())]
        assert max(counting_bound(relaxed), *found) <= truth
        positive += max(found) > 0
    assert positive >= 3
