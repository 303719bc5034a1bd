"""Each lemma of docs/automata.md on random families, with controls that must fail, and the theorems."""

import csv
import io
import math
import random
from dataclasses import replace
from functools import cache, partial
from itertools import combinations

import networkx as nx
import pytest

from experiments.proofs.automata.growth import LightestWalks, PumpedWord
from experiments.proofs.column_automata.column_automaton import column_automaton
from experiments.proofs.column_automata.fewest_landmarks import FewestLandmarks
from experiments.proofs.column_automata.lower_bound import ClassWords
from experiments.proofs.column_automata.pair_rows import TargetPair
from experiments.proofs.column_automata.patterns import Alphabet, instances
from experiments.proofs.column_automata.proof import AutomatonTooLarge, pattern_source, prove_by_automata
from experiments.proofs.column_automata.ring_patterns import RingPatterns
from experiments.proofs.column_automata.upper_bound import RejectedWord, WordProver
from experiments.proofs.family_proof import DirectSolver, prove_family
from experiments.proofs.layered_family import NoMethod, parse_family
from experiments.proofs.stretching import Members, find_stretch, is_proved
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp import is_landmark_set, named_graph, solve
from kmetric_ilp.for_experiments import Clock, Model, OutOfTime, Site

QUESTIONS = ["AP metric", "NL metric", "NL metric", "AP edge", "AP mixed", "NL local", "AP doubly"]
STRETCHED = ["hubs", "maximum distance", "strip"]


def problem(template, k=1, model="AP", variant="metric", max_distance=None):
    return parse_family(template, k), DimensionQuestion(k, Model(model), variant, max_distance)


def random_problem(rng, kind):
    """Return a connected family of one or two layers, and a question about it."""
    layers = "ab"[: rng.randint(1, 2)]
    items = ["a0-a1", *(["a0-b0"] if "b" in layers else [])]
    items.append(
        f"{rng.choice(layers)}0-{rng.choice(layers)}{rng.choice([1, 1, 2] if kind in ('strip', 'ring') else [1])}"
    )
    model, variant = rng.choice(QUESTIONS[:-1] if kind == "maximum distance" else QUESTIONS).split()
    if kind == "strip" or (kind != "ring" and rng.random() < 0.5):
        far_end = "a[2]" if kind == "strip" else "a[-2]"
        items += rng.choice([[], [f"drop={layers[-1]}[-1]"], [f"a[0]-{far_end}"]])
        template = f"strip:n,{','.join(items)}"
    else:
        template = "moebius:n" if rng.random() < 0.3 else f"layered:n,{','.join(items)}"
    if kind == "hubs":
        with_own_hub = template if template == "moebius:n" else f"{template},h-a0"
        template = with_own_hub if "h-" in with_own_hub and rng.random() < 0.6 else f"join(path:2,{template})"
    k = 1 if variant == "doubly" else rng.randint(1, 2)
    return problem(template, k, model, variant, rng.randint(2, 3) if kind == "maximum distance" else None)


def random_problems(seed, count, kinds):
    rng = random.Random(seed)
    for number in range(count):
        yield rng, *random_problem(rng, kinds[number % len(kinds)])


def distances(shape, columns, max_distance):
    G = shape.graph(columns)
    found = dict(nx.all_pairs_shortest_path_length(G, max_distance))
    return G, {u: {v: found[u].get(v, max_distance) for v in G} for u in G}


def stretches_as_said(shape, columns, max_distance, stretch, rng):
    """Insert columns at a few places, and compare all distances of the vertices that leave a wide gap there."""
    G, short = distances(shape, columns, max_distance)
    _, long = distances(shape, columns + stretch.period, max_distance)
    for first in (0, columns - stretch.radius, rng.randint(0, columns - stretch.radius)):
        is_after = {v: isinstance(v, Site) and v.column >= first for v in G}
        moved = {v: v.moved(stretch.period) if is_after[v] else v for v in G}
        outside = [v for v in G if not (is_after[v] and v.column < first + stretch.radius)]
        for u, v in combinations(outside, 2):
            gain = stretch.gain * (is_after[u] != is_after[v])
            if long.get(moved[u], {}).get(moved[v]) != short[u][v] + gain:
                return False
    return True


def test_a_stretch_holds_in_larger_graphs_and_a_smaller_radius_is_not_accepted():
    fails_when_smaller = 0
    for rng, family, question in random_problems(0, 12, STRETCHED):
        members = Members(family.shape, question.max_distance)
        stretch = find_stretch(members, Clock())
        for columns in (stretch.least_columns, stretch.induction_columns(members.end_width) + rng.randint(2, 9)):
            assert stretches_as_said(family.shape, columns, question.max_distance, stretch, rng), family.template
        smaller = stretch._replace(radius=stretch.radius - 1)
        assert not is_proved(members, smaller) and not is_proved(members, stretch._replace(gain=stretch.gain + 1))
        fails_when_smaller += not stretches_as_said(family.shape, 20, question.max_distance, smaller, rng)
    assert fails_when_smaller >= 8


def true_rows(family, question, columns):
    """Return all rows of one graph from the definition, each as its separators and its exemptions."""
    G, distance = distances(family.shape, columns, question.max_distance)
    vertices = [] if question.variant == "edge" else [(v,) for v in G]
    edges = list(G.edges) if question.variant in ("edge", "mixed") else []
    seen = {ends: [min(distance[end][t] for end in ends) for t in G] for ends in vertices + edges}
    pairs = [((u,), (v,)) for u, v in G.edges] if question.variant == "local" else combinations(seen, 2)
    bits = [1 << Alphabet(family.shape).place(t) for t in G]
    rows = set()
    for x, y in pairs:
        differences = [to_x - to_y for to_x, to_y in zip(seen[x], seen[y])]
        is_exempt = question.model is Model.NL and question.k > 1
        exemptions = sum(bit for bit, t in zip(bits, G) if t in x + y) if is_exempt else 0
        for tied in set(differences) if question.variant == "doubly" else [0]:
            rows.add((sum(bit for bit, difference in zip(bits, differences) if difference != tied), exemptions))
    return rows


def is_valid(family, pattern, columns, rows, rng):
    """Tell whether some instances, in random rotations, each contain a true row."""
    alphabet = Alphabet(family.shape)
    width = alphabet.width
    found = [row for placed in alphabet.placements(pattern) for row in instances(placed, alphabet.lead + columns)]
    for row in found[:1] + found[-1:] + rng.sample(found, min(3, len(found))):
        separators = sum(letter % (1 << width) << width * place for place, letter in enumerate(row))
        exemptions = sum(letter >> width << width * place for place, letter in enumerate(row))
        if not any(true & ~separators == 0 and exempt == exemptions for true, exempt in rows):
            return False
    return True


def sparse_word(rng, family, columns):
    alphabet = Alphabet(family.shape)
    return alphabet.word(rng.sample(family.shape.vertices(columns), 1), columns)


@pytest.mark.parametrize(("kinds", "count"), [(STRETCHED, 12), (["ring"], 8)])
def test_every_instance_of_a_pattern_contains_a_true_row(kinds, count):
    tested = 0
    fails_when_thinned = 0
    for rng, family, question in random_problems(1, count, kinds):
        source = pattern_source(family, question, Clock())
        patterns = source.first_patterns() + source.missed_by(sparse_word(rng, family, 40))
        least = max(family.shape.least_columns, *(proved.least_columns for proved in patterns), 0)
        for columns in (least, least + rng.randint(5, 12)):
            rows = true_rows(family, question, columns)
            for proved in rng.sample(patterns, min(8, len(patterns))):
                assert is_valid(family, proved.pattern, columns, rows, rng), (family.template, question, columns)
                thinned = tuple(item & item - 1 if isinstance(item, int) else (0,) for item in proved.pattern)
                fails_when_thinned += not is_valid(family, thinned, columns, rows, rng)
                tested += 1
    assert tested > 20 and fails_when_thinned > tested / 2


def test_a_false_pattern_is_not_proved_and_a_true_one_keeps_clear_of_a_changed_end():
    family, question = problem("strip:n,h-a0,a0-a1,a[0]-a[3]")
    source = pattern_source(family, question, Clock())
    table = Members(family.shape).table(40)
    guess = source.guess(table, TargetPair((Site("a", 20),) * 2 + (Site("a", 22),) * 2, tied=0), shortest_loop=1)
    spelled = Alphabet(family.shape).spelled
    assert spelled(guess.pattern) == "(.)*aa.aa(.)*" and spelled(source.prove(guess).pattern) == "(.)*...aa.aa(.)*"
    assert source.prove(replace(guess, pattern=(*guess.pattern[:-2], 0, guess.pattern[-1]))) is None


def test_a_ring_too_small_for_its_pattern_has_other_separators():
    failures = 0
    for rng, family, question in random_problems(2, 12, ["ring"]):
        columns = family.shape.least_columns + 1
        rows = true_rows(family, question, columns)
        for proved in pattern_source(family, question, Clock()).missed_by([0] * 20):
            is_false = not is_valid(family, proved.pattern, columns, rows, rng)
            assert not is_false or columns < proved.least_columns
            failures += is_false
    assert failures > 0


def follows_a_route(words, word, kind_of):
    moves = words.automaton.moves.tolist()
    numbers = {kind_of(letter): number for number, letter in enumerate(words.letters)}
    assert all(words.letters[numbers[kind_of(letter)]].bit_count() <= letter.bit_count() for letter in set(word))
    for state, ends in words.routes:
        for letter in word:
            state = moves[state][numbers[kind_of(letter)]]
        if state in ends:
            return True
    return False


def rotations(shape, vertices, columns):
    for steps in range(2 * columns if shape.twist else columns if shape.wraps else 1):
        yield [shape.site(*v.moved(steps), columns) if isinstance(v, Site) else v for v in vertices]


def counts_for(row_letters, k, width, letter):
    return tuple(k if row >> width & letter else min(k, (row & letter).bit_count()) for row in row_letters)


def misses(word, row, k, width):
    is_exempt = any(letter >> width & chosen for letter, chosen in zip(row, word))
    return not is_exempt and sum((letter & chosen).bit_count() for letter, chosen in zip(row, word)) < k


def test_the_automaton_accepts_exactly_the_sets_that_meet_all_instances():
    answers = []
    for rng, family, question in random_problems(3, 12, [*STRETCHED, "hubs", "ring"]):
        alphabet = Alphabet(family.shape)
        source = pattern_source(family, question, Clock())
        patterns = source.first_patterns() or source.missed_by([0] * (alphabet.lead + 40))[:2]
        words = column_automaton(patterns, alphabet, question.k)
        columns = max(words.least_columns, 10) + rng.randint(0, 1)
        placed = [placement for proved in patterns for placement in alphabet.placements(proved.pattern)]
        rows = {row for pattern in placed for row in instances(pattern, alphabet.lead + columns)}
        kind_of = cache(partial(counts_for, {letter for row in rows for letter in row}, question.k, alphabet.width))
        vertices = family.shape.vertices(columns)
        chosen = set(vertices)
        # Dropping vertices while the set stays good keeps it at the border between the two answers.
        for v in rng.sample(vertices, len(vertices)):
            word = alphabet.word(chosen - {v}, columns)
            answers.append(not any(misses(word, row, question.k, alphabet.width) for row in rows))
            rotated = (alphabet.word(turned, columns) for turned in rotations(family.shape, chosen - {v}, columns))
            is_accepted = any(follows_a_route(words, turned, kind_of) for turned in rotated)
            assert is_accepted == answers[-1], (family.template, question)
            if answers[-1]:
                chosen.remove(v)
    assert 50 < sum(answers) < len(answers) - 50


def test_least_weights_hold_beyond_the_lengths_that_were_computed():
    irregular = 0
    for _, family, question in random_problems(4, 6, ["hubs", "maximum distance"]):
        patterns = pattern_source(family, question, Clock()).first_patterns()
        words = column_automaton(patterns, Alphabet(family.shape), question.k)
        fewest = FewestLandmarks(words)
        walks = LightestWalks(words.automaton, words.routes)
        if fewest.slope is not None:
            assert [fewest.at(m) for m in range(70)] == [walks.least(words.lead + m) for m in range(70)]
            irregular += fewest.at(fewest.period) != fewest.at(0) + fewest.slope * fewest.period
    assert irregular > 0


def is_landmark_word(family, question, word):
    k, model, variant, max_distance = question
    alphabet = Alphabet(family.shape)
    G = family.shape.graph(len(word) - alphabet.lead)
    chosen = [v for v in G if word[alphabet.place(v) // alphabet.width] >> alphabet.place(v) % alphabet.width & 1]
    return is_landmark_set(G, chosen, k, model, variant=variant, max_distance=max_distance)


@pytest.mark.parametrize("kinds", [STRETCHED, ["ring"]])
def test_a_word_that_is_a_landmark_set_at_its_size_stays_one(kinds):
    pumped = 0
    for rng, family, question in random_problems(5, 9, kinds):
        source = pattern_source(family, question, Clock())
        alphabet = Alphabet(family.shape)
        full = (1 << alphabet.width) - 1
        lead = [full] * alphabet.lead
        for _ in range(3):
            loop = [rng.randint(1, full), *rng.choice([[], [0], [full]])]
            words = PumpedWord([full, rng.randint(0, full)], loop, [rng.randint(0, full)])
            first, step = source.induction(words)
            first += (words.shortest - first) % len(loop)

            def holds(columns, words=words, family=family, question=question, lead=lead):
                return is_landmark_word(family, question, lead + words.of_length(columns))

            if first * alphabet.width <= 80 and holds(first):
                assert holds(first + step) and holds(first + 2 * step), (family.template, question, words)
                pumped += 1
    assert pumped >= 5


@pytest.mark.parametrize(
    ("asked", "words", "small"),
    [
        (("cycle:n", 1, "AP", "metric", 2), PumpedWord([1, 0], [1, 0, 0], []), 5),
        (("cycle:n", 1, "AP", "local"), PumpedWord([1], [0], []), 100),
        (("sunlet:n", 1, "AP", "mixed"), PumpedWord([2, 2, 2], [1], []), 3),
    ],
)
def test_a_word_that_holds_only_at_first_or_only_in_even_rings_is_rejected(asked, words, small):
    family, question = problem(*asked)
    assert is_landmark_word(family, question, words.of_length(small))
    prover = WordProver(family, question, pattern_source(family, question, Clock()), Clock())
    assert isinstance(prover.prove(ClassWords(small, len(words.loop), [], words), least_n=small), RejectedWord)


def dimension(family, question, n):
    k, model, variant, max_distance = question
    size = solve(named_graph(family.name(n)), k, model, variant=variant, max_distance=max_distance, threads=1).size
    return math.inf if size is None else size


def test_theorems_about_random_families_agree_with_the_solver():
    twisted_with_hubs = (random.Random(0), *problem("join(path:3,moebius:n)", variant="local"))
    for rng, family, question in (twisted_with_hubs, *random_problems(9, 6, ["hubs", "maximum distance"])):
        theorem = prove_by_automata(family, question, None, Clock())
        stated = theorem.earlier | {n: theorem.at(n) for n in (theorem.start, theorem.start + rng.randint(1, 6))}
        for n, size in stated.items():
            assert (math.inf if size is None else size) == dimension(family, question, n), (family.template, question)
        for basis in theorem.word_bases:
            assert len(basis.labels(family, basis.start)) == (
                theorem.earlier.get(basis.start) or theorem.at(basis.start)
            )


@pytest.mark.parametrize(
    ("asked", "first", "formula"),
    [
        (("wheel:n",), 8, lambda n: 2 * n // 5),
        (("wheel:2*n+1", 3, "NL"), 4, lambda n: 2 * (2 * n + 1) // 3),
        (("wheel:n", 5), 4, lambda n: None),
        (("wheel:n", 1, "AP", "edge"), 6, lambda n: n - 2),
        (("wheel:n", 1, "AP", "mixed"), 5, lambda n: n - 1),
        (("fan:n", 3), 6, lambda n: math.ceil(4 * n / 5)),
        (("helm:n",), 7, lambda n: (2 * n + 2) // 5),
        (("helm:n", 2, "NL"), 7, lambda n: (n + 1) // 2),
        (("gear:n",), 4, lambda n: 2 * n // 3),
        (("gear:n", 2), 4, lambda n: n),
        (("friendship:n",), 2, lambda n: n),
        (("friendship:n", 3), 1, lambda n: None),
        (("strip:n,a0-a1,a0-b0,b0-a1,drop=b[-1]", 1, "AP", "edge"), 5, lambda n: (n + 3) // 2),
        (("join(path:2,path:n)",), 7, lambda n: (2 * n + 7) // 5),
        (("sunlet:n", 1, "AP", "mixed"), 5, lambda n: n),
        (("sunlet:n", 1, "AP", "doubly"), 5, lambda n: n),
        (("corona(moebius:n,path:2)",), 5, lambda n: 2 * n),
        (("layered:n,a0-a1,b0-b1,a0-b0,b0-c0", 1, "AP", "mixed"), 5, lambda n: n + 1),
        (("cycle:n", 1, "AP", "metric", 2), 5, lambda n: (2 * n + 2) // 5),
    ],
)
def test_named_families(asked, first, formula):
    family, question = problem(*asked)
    theorem = prove_by_automata(family, question, None, Clock())
    sizes = range(first, 200)
    found = [theorem.at(n) if n >= theorem.start else dimension(family, question, n) for n in sizes]
    assert found == [formula(n) or (math.inf if n < theorem.start else None) for n in sizes]


def test_the_solver_mends_a_word_that_needs_landmarks_on_opposite_sides():
    family, question = problem("layered:n,a0-a1,b0-b1,a0-b0,b0-a1,b0-c0", variant="mixed")
    theorem = prove_by_automata(family, question, None, Clock())
    assert [theorem.at(n) for n in (100, 101)] == [102, 103]
    for basis in theorem.word_bases:
        n = basis.start + 2 * basis.modulus
        assert basis.pattern.count("*") == 2 and len(basis.labels(family, n)) == n + 2
        assert is_landmark_set(named_graph(family.name(n)), basis.labels(family, n), variant="mixed")


def test_where_the_lower_bound_is_not_attained_there_are_only_bounds(monkeypatch):
    """The dimension is n + 1, but the local pairs alone ask only for n."""
    monkeypatch.setattr(RingPatterns, "missed_by", lambda self, word: [])
    theorem = prove_by_automata(*problem("layered:n,a0-a1,b0-b1,a0-b0,b0-c0", variant="mixed"), None, Clock())
    assert not theorem.is_exact and not theorem.word_bases
    assert [theorem.bounds_at(n) for n in (100, 101)] == [(100, 101), (101, 102)]


def test_an_automaton_that_is_too_large_leaves_a_lower_bound_that_grows(monkeypatch):
    monkeypatch.setattr("experiments.proofs.column_automata.column_automaton._MOST_STATES", 30)
    theorem = prove_by_automata(*problem("helm:n", 2), None, Clock())
    lower, upper = theorem.bounds_at(1000)
    assert "too large" in theorem.obstacle and 100 < lower <= 500 and upper == math.inf


def test_the_saved_files_give_the_lower_bound_by_themselves():
    family, question = problem("join(path:2,cycle:n)", 2, "NL")
    proof = prove_family(family, question, DirectSolver(family, question, Clock()), Clock())
    lines = [line.split() for line in proof.theorem.attachments["automaton.txt"].splitlines()]
    moves, routes = (
        [[int(word) for word in line[1:]] for line in lines if line[0] == key] for key in ("state", "route")
    )
    [lead], letters = ([int(word) for word in line[1:]] for line in lines if line[0] in ("lead", "letters"))
    tables = [[[0 if state in ends else math.inf for state in range(len(moves))] for _, *ends in routes]]
    for _ in range(60):
        tables.append(
            [
                [min(letter.bit_count() + shorter[r] for letter, r in zip(letters, targets)) for _, *targets in moves]
                for shorter in tables[-1]
            ]
        )
    assert min(table[start] for table, (start, *_) in zip(tables[lead + 51], routes)) == proof.at(51)
    saved = list(csv.DictReader(io.StringIO(proof.theorem.attachments["table-W.csv"])))
    assert len(saved) == len(moves) * len(routes)
    for line in saved:
        route, state, length, period, gain, earlier, later = map(float, line.values())
        assert [earlier, later] == [tables[int(j)][int(route)][int(state)] for j in (length, length + period)]
        assert later >= earlier + gain


@pytest.mark.parametrize(
    ("template", "seconds", "error", "reason"),
    [
        ("layered:n,h-a0,a0-a1,b0-b1", None, NoMethod, "not connected"),
        ("strip:n,a0-a1,a0-b0,a0-c0,a[0]-a[-1]", None, NoMethod, "its ends are joined"),
        ("ladder:n", None, NoMethod, "not shown to grow"),
        ("layered:n,h-a0,a0-a100000", None, AutomatonTooLarge, "too long"),
        ("corona(cycle:n,path:25)", None, AutomatonTooLarge, "too large"),
        ("helm:n", 0, OutOfTime, "^$"),
    ],
)
def test_there_is_no_theorem_without_a_proof(template, seconds, error, reason):
    with pytest.raises(error, match=reason):
        prove_by_automata(*problem(template), None, Clock(seconds))
