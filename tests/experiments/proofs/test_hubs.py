"""Each lemma of docs/hubs.md on random families with a hub, with controls that must fail, and the theorems."""

import math
import random
from itertools import combinations

import networkx as nx
import pytest

from experiments.proofs.automata import growth
from experiments.proofs.automata.growth import LeastWeights
from experiments.proofs.family_proof import DirectSolver, prove_family
from experiments.proofs.hubs.fewest_landmarks import FewestLandmarks
from experiments.proofs.hubs.hub_proof import AutomatonTooLarge, prove_by_automata
from experiments.proofs.hubs.row_automaton import column_automaton
from experiments.proofs.hubs.window_rows import HubRows
from experiments.proofs.layered_family import NoMethod, parse_family
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp import is_landmark_set, named_graph, solve
from kmetric_ilp.for_experiments import Clock, Model, OutOfTime

QUESTIONS = [(Model.AP, "metric"), (Model.NL, "metric"), (Model.AP, "edge"), (Model.AP, "mixed")]


def random_problem(rng, longest_step=2):
    """Return a family in which every layer reaches the hub, and a question about it."""
    layers = "abc"[: rng.choice([1, 2, 2, 3])]
    links = ["h-a0"]
    for place, layer in enumerate(layers[1:], start=1):
        links.append(rng.choice([f"h-{layer}0", *(f"{other}0-{layer}0" for other in layers[:place] * 2)]))
    for _ in range(rng.randint(1, 2)):
        links.append(f"{rng.choice(layers)}0-{rng.choice(layers)}{rng.randint(1, longest_step)}")
    template = "fan:n" if rng.random() < 0.1 else f"layered:n,{','.join(links)}"
    question = DimensionQuestion(rng.randint(1, 5 - len(layers)), *rng.choice(QUESTIONS))
    return parse_family(template, question.k), question


def true_targets(family, n, variant):
    """Return each target's distances from all vertices, by its ends, from the graph alone."""
    G = named_graph(family.name(n))
    distance = dict(nx.all_pairs_shortest_path_length(G))
    vertices = [] if variant == "edge" else [(v,) for v in G]
    edges = [] if variant == "metric" else list(G.edges)
    return {frozenset(ends): {t: min(distance[end][t] for end in ends) for t in G} for ends in vertices + edges}


def targets_by_table(family, n, rows, question):
    graph = family.graph(n)
    targets = {}
    for target in (kind.moved(column) for kind in rows.targets for column in range(graph.columns)):
        exists = family.wraps or all(0 <= end.column < graph.columns for end in target.ends)
        ends = {graph.label(*end) for end in target.ends}
        if target.depth == 0:
            ends.add(graph.hub)
        distances = {graph.hub: target.depth}
        for layer, depth in rows.distances.depths.items():
            distances |= {graph.label(layer, column): depth + target.depth for column in range(graph.columns)}
        for site, level in target.near.items():
            if family.wraps or 0 <= site.column < graph.columns:
                distances[graph.label(*site)] = rows.distances.depths[site.layer] + level
        if exists:
            targets[frozenset(ends)] = distances
    return targets


def test_the_table_gives_every_distance_from_its_least_size_on():
    rng = random.Random(0)
    wrong_when_too_small = 0
    for _ in range(40):
        family, question = random_problem(rng, longest_step=3)
        rows = HubRows(family, question)

        def is_right(n, family=family, question=question, rows=rows):
            return targets_by_table(family, n, rows, question) == true_targets(family, n, question.variant)

        assert is_right(family.least_n_with(rows.least_columns) + rng.choice([0, 0, 1, 9])), family.template
        wrong_when_too_small += not is_right(family.first)
    assert wrong_when_too_small > 5


def short_pairs(targets, chosen, question, hub):
    """Return, for each pair that the set leaves short, whether its two targets have the same depth."""
    k, model, _ = question
    return {
        one[hub] == other[hub]
        for (ends, one), (other_ends, other) in combinations(targets.items(), 2)
        if not (model is Model.NL and (ends | other_ends) & chosen) and sum(one[t] != other[t] for t in chosen) < k
    }


def accepts(automata, family, n, chosen):
    """Tell whether an automaton accepts the set, with some marks and in some rotation."""
    graph = family.graph(n)
    layer_letters = 1 << len(family.layers)
    word = [
        sum(1 << place for place, layer in enumerate(family.layers) if graph.label(layer, column) in chosen)
        for column in range(graph.columns)
    ]
    rotations = [word[turn:] + word[:turn] for turn in range(len(word))] if family.wraps else [word]
    for (moves, _), routes in automata:
        for rotation in rotations:
            for start, ends in routes:
                states = {start}
                for letter in rotation:
                    states = set(moves[list(states), letter::layer_letters].ravel().tolist())
                if states.intersection(ends):
                    return True
    return False


def automata_of(family, rows):
    return [column_automaton(system, family.layers, family.wraps) for system in rows.systems()]


def test_the_automata_accept_exactly_the_sets_that_serve_pairs_of_equal_depth():
    rng = random.Random(1)
    answers = []
    for _ in range(25):
        family, question = random_problem(rng, longest_step=1)
        rows = HubRows(family, question)
        automata = automata_of(family, rows)
        n = family.least_n_with(rows.least_columns) + rng.randint(0, 1)
        targets = true_targets(family, n, question.variant)
        hub = family.graph(n).hub
        others = [v for v in named_graph(family.name(n)) if v != hub]
        chosen = set(others)
        # Dropping vertices while the set stays good keeps it at the border between the two answers.
        for v in rng.sample(others, len(others)):
            short = short_pairs(targets, chosen - {v}, question, hub)
            answers.append(True not in short)
            assert accepts(automata, family, n, chosen - {v}) == answers[-1], (family.template, question)
            if answers[-1]:
                chosen.remove(v)
    assert 100 < sum(answers) < len(answers) - 100


def test_enough_landmarks_serve_the_pairs_of_different_depths_and_fewer_may_not():
    rng = random.Random(2)
    for _ in range(25):
        family, question = random_problem(rng)
        rows = HubRows(family, question)
        n = family.least_n_with(rows.least_columns + 2)
        hub = family.graph(n).hub
        pairs = combinations(true_targets(family, n, question.variant).values(), 2)
        failures = [sum(x[t] == y[t] for t in x) for x, y in pairs if x[hub] != y[hub]]
        assert rows.enough_landmarks() == question.k + max(failures, default=0), (family.template, question)


def dimension(family, n, question):
    k, model, variant, *_ = question
    return solve(named_graph(family.name(n)), k, model, variant=variant, method="generic", threads=1).size


def test_theorems_about_random_families_agree_with_the_solver():
    rng = random.Random(3)
    for _ in range(20):
        family, question = random_problem(rng, longest_step=1)
        theorem = prove_by_automata(family, question, None, Clock())
        stated = theorem.earlier | {n: theorem.at(n) for n in (theorem.start, theorem.start + rng.randint(1, 6))}
        assert stated == {n: dimension(family, n, question) for n in stated}, (family.template, question)
        for basis in theorem.word_bases:
            n = basis.start + 3 * basis.modulus
            labels = set(basis.labels(family, n))
            assert len(labels) == theorem.at(n)
            assert is_landmark_set(named_graph(family.name(n)), labels, *question[:2], variant=question.variant)


def test_the_minimum_of_the_automata_can_be_too_low_while_it_is_not_enough():
    family = parse_family("wheel:n", 1)
    question = DimensionQuestion(1, Model.AP, "metric")
    rows = HubRows(family, question)
    fewest = FewestLandmarks(automata_of(family, rows)).at(family.columns(7))
    assert fewest < rows.enough_landmarks() and fewest < dimension(family, 7, question)


def test_least_weights_hold_beyond_the_lengths_that_were_computed():
    rng = random.Random(4)
    for _ in range(15):
        family, question = random_problem(rng, longest_step=1)
        for automaton, routes in automata_of(family, HubRows(family, question))[:2]:
            if routes:
                weights = LeastWeights(automaton, routes)
                walks = growth.LightestWalks(automaton, routes)
                assert [weights.least(m) for m in range(90)] == [walks.least(m) for m in range(90)]


@pytest.mark.parametrize(
    ("template", "k", "model", "variant", "first", "formula"),
    [
        ("wheel:n", 1, "AP", "metric", 8, lambda n: 2 * n // 5),
        ("wheel:2*n+1", 3, "NL", "metric", 4, lambda n: 2 * (2 * n + 1) // 3),
        ("wheel:n", 5, "AP", "metric", 4, lambda n: None),
        ("wheel:n", 1, "AP", "edge", 6, lambda n: n - 2),
        ("wheel:n", 1, "AP", "mixed", 5, lambda n: n - 1),
        ("fan:n", 3, "AP", "metric", 6, lambda n: math.ceil(4 * n / 5)),
        ("helm:n", 1, "AP", "metric", 7, lambda n: (2 * n + 2) // 5),
        ("helm:n", 2, "NL", "metric", 7, lambda n: (n + 1) // 2),
        ("gear:n", 1, "AP", "metric", 4, lambda n: 2 * n // 3),
        ("gear:n", 2, "AP", "metric", 4, lambda n: n),
        ("friendship:n", 1, "AP", "metric", 2, lambda n: n),
        ("friendship:n", 3, "AP", "metric", 1, lambda n: None),
    ],
)
def test_named_families(template, k, model, variant, first, formula):
    family = parse_family(template, k)
    question = DimensionQuestion(k, Model(model), variant)
    proof = prove_family(family, question, DirectSolver(family, question, Clock()), Clock())
    assert [proof.at(n) for n in range(first, 200)] == [formula(n) for n in range(first, 200)]


@pytest.mark.parametrize(
    ("template", "seconds", "error", "reason"),
    [
        ("layered:n,h-a0,a0-a1,b0-b1", None, NoMethod, "layer b has no path to the hub"),
        ("layered:n,h-a0,a0-a100000", None, AutomatonTooLarge, "too long"),
        ("layered:n," + ",".join(f"h-{layer}0" for layer in "abcdefgijl"), None, AutomatonTooLarge, "too large"),
        ("helm:n", 0, OutOfTime, "^$"),
    ],
)
def test_there_is_no_theorem_without_a_proof(template, seconds, error, reason):
    with pytest.raises(error, match=reason):
        prove_by_automata(parse_family(template, 1), DimensionQuestion(1, Model.AP, "metric"), None, Clock(seconds))
