import random
from fractions import Fraction

import networkx as nx
import pytest

from analytic import bipartite, complete, path, printed, wheel
from analytic.instance import Costs
from analytic.small_wheels import minimal_sets
from tests.oracle import MODELS, landmark_sets, minimal, random_weights, weigh


def wheel_graph(n):
    return nx.relabel_nodes(nx.wheel_graph(n), lambda v: (v - 1) % n)


CASES = [
    *((path, n, nx.path_graph(n)) for n in range(13)),
    *((complete, n, nx.complete_graph(n)) for n in range(7)),
    *((bipartite, (a, b), nx.complete_bipartite_graph(a, b)) for a in range(1, 5) for b in range(1, 5)),
    *((wheel, n, wheel_graph(n)) for n in range(4, 15)),
]


@pytest.mark.parametrize(("family", "size", "G"), CASES)
@pytest.mark.parametrize("model", MODELS)
def test_algorithm_and_formula_equal_brute_force(family, size, G, model):
    rng = random.Random(1)
    for k in range(1, len(G) + 2):
        sets = sorted(minimal(landmark_sets(G, k, model)), key=sorted)
        assert family.dimension(size, k, model) == min(map(len, sets), default=None)
        for trial in range(12):
            weights = random_weights(rng, G)
            if sets and trial % 2:
                cheap = rng.choice(sets)
                weights = {v: 1 if v in cheap else 10**30 + rng.randrange(9) for v in G}
            found = family.solve(size, k, model, [weights[v] for v in range(len(G))])
            assert (found and found.weight) == min((weigh(s, weights) for s in sets), default=None)
            if found:
                assert found.weight == weigh(found.positions, weights)
                assert any(s <= set(found.positions) for s in sets)


@pytest.mark.parametrize("n", range(5, 9))
@pytest.mark.parametrize("model", MODELS)
def test_small_wheels_list_exactly_the_minimal_sets(n, model):
    for k in range(1, 9):
        assert minimal_sets(n, k, model == "AP") == minimal(landmark_sets(wheel_graph(n), k, model))


@pytest.mark.parametrize(("k", "model"), [(1, "AP"), (2, "AP"), (3, "AP"), (2, "NL"), (3, "NL")])
def test_long_wheels_meet_the_formula(k, model):
    for n in [*range(9, 70), 1000, 20_003]:
        assert wheel.solve(n, k, model).weight == wheel.dimension(n, k, model)


def test_selection_equals_sorting():
    rng = random.Random(2)
    for _ in range(60):
        values = [rng.randrange(rng.choice([2, 1000])) for _ in range(rng.randint(1, 400))]
        count = rng.randint(1, len(values))
        assert sorted(values[v] for v in Costs(len(values), values).lightest(count)) == sorted(values)[:count]


def test_printed_forms_give_the_known_wrong_answers():
    for n, k, model, wrong, right in [(9, 3, "NL", 5, 6), (10, 2, "NL", 4, 5), (10, 3, "AP", 7, 8)]:
        assert (printed.solve_wheel(n, k, model).weight, wheel.solve(n, k, model).weight) == (wrong, right)
    assert printed.solve_path(5, 3, "NL", [9, 1, 1, 9, 1]).weight == 11
    assert printed.solve_bipartite((1, 3), 2, "AP").weight == 4


@pytest.mark.parametrize(
    "arguments",
    [(3, 1, "AP"), (5, 0, "AP"), (5, 1, "x"), (5, 1, "AP", [1]), (4, 1, "AP", [1, 1, 1, Fraction(-1)])],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ValueError):
        wheel.solve(*arguments)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_long_weights_scale_the_optimum(k):
    rng = random.Random(k)
    weights = [rng.randint(0, 1000) for _ in range(500)]
    for factor in (2**46 + 1, 3**60, 7**200):
        assert (
            wheel.solve(500, k, "AP", [w * factor for w in weights]).weight
            == factor * wheel.solve(500, k, "AP", weights).weight
        )
