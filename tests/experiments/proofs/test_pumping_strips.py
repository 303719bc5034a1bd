"""The lemmas of docs/pumping.md hold on random strips, with the constants that the program computes.

Distances here come from the named graph. Each lemma has a control with a weakened condition, which must
fail, so that the test is known to reach the cases in which the condition matters.
"""

import random
from dataclasses import replace
from functools import cache
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from experiments.proofs.layered_family import NoMethod, parse_family
from experiments.proofs.pumping.pump import Pump
from experiments.proofs.pumping.strip_tables import StripDistances
from experiments.proofs.pumping.strip_ties import columns_for_local_pairs, local_pairs, longest_needed_span
from experiments.proofs.pumping.strips import OneStretchPump, TwoStretchPump, analyse_strip, strip_pump
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp import named_graph
from kmetric_ilp.for_experiments import Clock, Model, Site

STRIPS = 12
SETS_FOR_A_STRIP = 12
ODD_ENDS = "strip:n,a0-a1,b0-b1,c0-c1,a0-b0,b0-c0,a0-c0,h-b[-1],h-c[-1]"
"""From afar, h looks like no vertex in the middle. Three vertices tie it with a far a, and tie no other pair."""


class Member:
    """One strip, by brute force."""

    def __init__(self, family, variant, m):
        labels = family.graph(m).labels
        G = nx.relabel_nodes(named_graph(family.name(m)), {label: vertex for vertex, label in labels.items()})
        self.variant = variant
        self.vertices = {vertex: number for number, vertex in enumerate(G)}
        targets = [(v,) for v in G if variant != "edge"] + [e for e in G.edges if variant in ("edge", "mixed")]
        self.targets = {frozenset(target): number for number, target in enumerate(targets)}
        d = shortest_path(nx.to_scipy_sparse_array(G), unweighted=True).astype(np.int16)
        self.distances = np.array([d[[self.vertices[end] for end in target]].min(axis=0) for target in targets])
        column = {v: v.column if isinstance(v, Site) else (m - 1) * family.shape.is_at_right_end(v) for v in G}
        self.vertex_columns = np.array(list(column.values()))
        self.columns = np.array([sum(map(column.get, target)) // len(target) for target in targets])
        self.spans = np.abs(self.columns[:, None] - self.columns)
        self.is_pair = d == 1 if variant == "local" else ~np.eye(len(targets), dtype=bool)

    def has(self, vertices):
        return all(vertex in self.vertices for vertex in vertices)

    def short_spans(self, landmarks, k, model):
        seen = self.distances[:, [self.vertices[vertex] for vertex in landmarks]]
        if self.variant == "doubly":
            seen = seen - seen[:, :1]
        is_short = self.is_pair & (sum(row[:, None] != row for row in seen.T) < k)
        if model is Model.NL:
            is_landmark = (seen == 0).any(axis=1)
            is_short[is_landmark] = is_short[:, is_landmark] = False
        return self.spans[is_short]

    def crowded_set(self, rng, k):
        """Return all vertices that tie some wide pair, or some near the ends, and up to k - 1 others."""
        vertices = list(self.vertices)
        last = self.columns.max()
        ends = [rng.choice([0, 0, rng.randint(0, last)]), rng.choice([last, last, rng.randint(0, last)])]
        first, second = (rng.choice(np.flatnonzero(abs(self.columns - end) <= 1).tolist() or [0]) for end in ends)
        ties = np.flatnonzero(self.distances[first] == self.distances[second])
        if first == second or len(ties) == 0 or rng.random() < 0.3:
            near = np.flatnonzero(np.minimum(*(abs(self.vertex_columns - end) for end in ends)) <= 2).tolist()
            ties = rng.sample(near, min(len(near), rng.randint(k, 3 * k + 2)))
        return {vertices[number] for number in ties} | set(rng.sample(vertices, rng.randint(0, k - 1)))

    def bare_set(self, rng, k, model, gap):
        """Return a set on both sides of a stretch of this length. It only just suffices, or only just fails."""
        left = rng.choice([0, rng.randint(0, self.columns.max() - gap)])
        beside = zip(self.vertices, self.vertex_columns)
        pool = [vertex for vertex, column in beside if left - 3 < column <= left or 0 <= column - left - gap < 3]
        rng.shuffle(pool)
        for size in range(1, len(pool)):
            if len(self.short_spans(pool[:size], k, model)) == 0:
                return pool[: max(1, size - rng.randint(0, 1))]
        return pool


class Strip:
    def __init__(self, template, variant, k=1, model=Model.AP):
        self.family = parse_family(template, k)
        self.question = DimensionQuestion(k, model, variant)
        self.distances = StripDistances(self.family, variant, Clock())
        self.member = cache(lambda m: Member(self.family, variant, m))
        self.long = 4 * (self.distances.margin + self.distances.period) + self.distances.least_columns + 3


def random_strip(rng, longest_step=2):
    layers = "ab"[: rng.randint(1, 2)]

    def places(count):
        columns = rng.choice([(0, 1, 2), (-1, -2, -3)])
        return [f"{rng.choice(layers)}[{column}]" for column in rng.sample(columns, count)]

    count = 2 * len(layers) - rng.randint(0, 1)
    items = [f"{rng.choice(layers)}0-{rng.choice(layers)}{rng.randint(0, longest_step)}" for _ in range(count)]
    items += [f"{layer}0-{layer}0" for layer in layers]
    for _ in range(rng.randint(0, 2)):
        items.append(rng.choice(["-".join(places(2)), f"drop={places(1)[0]}", f"h-{places(1)[0]}"]))
    return f"strip:n,{','.join(items)}"


def random_question(rng):
    variant = rng.choice(["metric", "metric", "metric", "edge", "mixed", "local", "doubly"])
    k = 1 if variant == "doubly" else rng.choice([1, 2, 2, 3])
    return variant, k, rng.choice(list(Model)) if variant in ("metric", "local") else Model.AP


@cache
def random_strips(seed=1, count=STRIPS):
    rng = random.Random(seed)
    strips = [Strip(ODD_ENDS, "metric"), Strip("ladder:n", "doubly"), Strip("toeplitz:n,1,2", "metric", 2, Model.NL)]
    strips.append(Strip("toeplitz:n,2,3", "metric"))
    while len(strips) < count:
        try:
            template = random_strip(rng)
            if nx.is_connected(named_graph(template.replace(":n", ":20"))) and "a0-a1" in template:
                strips.append(Strip(template, *random_question(rng)))
        except NoMethod:
            continue
    return strips


def stretch_failures(strip, margin):
    """Cut a long strip at each column, and compare the distances of all that lies at least the margin apart."""
    period, gain = strip.distances.period, strip.distances.gain
    short, long = strip.member(strip.long), strip.member(strip.long + period)
    failures = 0
    for (target, row), (vertex, entry) in product(list(short.targets.items())[::3], short.vertices.items()):
        x, z = short.columns[row], short.vertex_columns[entry]
        gaps = {(1, 1): min(x, z), (0, 1): z - x, (1, 0): x - z, (0, 0): strip.long - 1 - max(x, z)}
        for (moves_target, moves_vertex), gap in gaps.items():
            if margin <= gap < margin + period + 1:
                new_row = long.targets.get(frozenset(moved(end, moves_target * period) for end in target))
                new_entry = long.vertices.get(moved(vertex, moves_vertex * period))
                expected = short.distances[row, entry] + gain * (moves_target != moves_vertex)
                failures += None in (new_row, new_entry) or long.distances[new_row, new_entry] != expected
    return failures


def moved(vertex, columns):
    return vertex.moved(columns) if isinstance(vertex, Site) else vertex


def test_lengthening_a_gap_of_the_margin_adds_the_gain_or_nothing():
    assert not any(stretch_failures(strip, strip.distances.margin) for strip in random_strips())
    assert any(stretch_failures(strip, strip.distances.margin - 1) for strip in random_strips())


def furthest_tie(strip):
    """Return twice the furthest that a vertex is from the midpoint of a wide pair which it ties."""
    member = strip.member(strip.long)
    first, second = np.nonzero(member.spans > strip.distances.spread)
    pair, vertex = np.nonzero(member.distances[first] == member.distances[second])
    midpoints = member.columns[first] + member.columns[second]
    return np.abs(2 * member.vertex_columns[vertex] - midpoints[pair]).max(initial=0)


def test_a_wide_pair_is_tied_only_near_its_midpoint():
    assert all(furthest_tie(strip) <= strip.distances.spread for strip in random_strips())
    assert any(furthest_tie(strip) > strip.distances.spread - 1 for strip in random_strips())


def locality_failures(strips, weakened, sets=SETS_FOR_A_STRIP):
    rng = random.Random(2)
    failures = 0
    for strip in strips:
        k, model, variant, _ = strip.question
        if variant == "doubly":
            span = strip.distances.wide_span + strip.distances.period
        else:
            span = longest_needed_span(strip.distances, k if model is Model.NL else 1, Clock())
        for _ in range(0 if span is None else sets):
            member = strip.member(max(strip.long, 2 * span))
            short = member.short_spans(member.crowded_set(rng, k), k, model)
            failures += len(short) > 0 and short.min() > (strip.distances.spread if weakened else span)
    return failures


def test_a_set_that_leaves_a_pair_short_leaves_a_narrow_one():
    assert locality_failures(random_strips(), weakened=False) == 0
    assert locality_failures(random_strips(), weakened=True) > 0


def pumping_failures(strip, pump, sets=SETS_FOR_A_STRIP):
    """Yield, for random sets with enough of a gap, whether the lemma fails for them."""
    rng = random.Random(3)
    k, model, _, _ = strip.question
    for extra in range(sets):
        m = max(strip.long, 2 * pump.gap + 2 * strip.distances.spread) + extra % 2
        small, large = strip.member(m), strip.member(m + pump.step)
        source = rng.choice([m, m + pump.step])
        if rng.random() < 0.5:
            landmarks = strip.member(source).crowded_set(rng, k)
        else:
            landmarks = strip.member(source).bare_set(
                rng, k, model, pump.gap - rng.choice([0, pump.period]) + source - m
            )
        for pattern in pump.patterns_of(landmarks, source):
            gap = pump.gap_of(pattern, m)
            fits = small.has(pattern.placed(m)) and large.has(pattern.placed(m + pump.step))
            if gap >= pump.gap - pump.period and fits:
                in_small = len(small.short_spans(pattern.placed(m), k, model)) == 0
                in_large = len(large.short_spans(pattern.placed(m + pump.step), k, model)) == 0
                yield in_large > in_small or (in_small > in_large and gap >= pump.gap)


def with_pumps(strips):
    for strip in strips:
        try:
            yield strip, strip_pump(strip.question, strip.distances, Clock())
        except NoMethod:
            continue


def test_a_set_with_a_gap_can_be_stretched_and_shrunk():
    pumps = list(with_pumps(random_strips()))
    assert {type(pump) for _, pump in pumps} == {OneStretchPump, TwoStretchPump}
    outcomes = [failed for strip, pump in pumps for failed in pumping_failures(strip, pump)]
    assert len(outcomes) > 100 and not any(outcomes)
    strip, pump = pumps[3]
    assert any(pumping_failures(strip, replace(pump, gap=pump.period + 2), sets=40))


def test_one_stretch_is_not_enough_where_the_ends_are_odd():
    """However long the stretch, it moves the midpoint of a pair that has a target in each end."""
    strip, pump = next(with_pumps(random_strips()))
    assert isinstance(pump, TwoStretchPump)
    m = 4 * pump.gap
    one_stretch = OneStretchPump(**vars(pump))
    for lemma, holds in ((pump, True), (one_stretch, False)):
        outcomes = []
        for column in range(m // 2 - 3, m // 2 + 3):
            for pattern in lemma.patterns_of([Site("a", column + 1), Site("b", column), Site("c", column)], m):
                if lemma.gap_of(pattern, m) >= lemma.gap:
                    sizes = (m, m + lemma.step)
                    outcomes.append(
                        {len(strip.member(n).short_spans(pattern.placed(n), 1, Model.AP)) > 0 for n in sizes}
                    )
        assert holds == ({True, False} not in outcomes) and {False} in outcomes
    with pytest.raises(NoMethod, match="model NL"):
        strip_pump(DimensionQuestion(2, Model.NL, "metric"), strip.distances, Clock())


def test_few_landmarks_past_the_threshold_leave_a_gap():
    for kind, gap, size in product((OneStretchPump, TwoStretchPump), (3, 4), (1, 2)):
        pump = kind(period=2, gap=gap, least_columns=0, steps=[], argument="")

        def all_can_shrink(m, pump=pump, size=size):
            larger = m + pump.step
            sets = ([Site("a", column) for column in columns] for columns in combinations(range(larger), size))
            gaps = (max(pump.gap_of(pattern, m) for pattern in pump.patterns_of(S, larger)) for S in sets)
            return min(gaps) >= pump.gap - pump.period

        assert all_can_shrink(pump.threshold(size + 1))
        assert not all_can_shrink(pump.threshold(size + 1) - 1)


def fewest_separators(member):
    counts = (member.distances[:, None] != member.distances).sum(axis=2)
    return counts[member.is_pair].min()


def test_a_pair_is_local_exactly_if_its_separators_do_not_grow():
    kinds = set()
    for strip in random_strips():
        if strip.question.variant != "doubly":
            pairs = list(local_pairs(strip.distances, columns_for_local_pairs(strip.distances).start, Clock()))
            fewest = [fewest_separators(strip.member(strip.long + j * strip.distances.period)) for j in (0, 1)]
            if pairs and min(pairs).separators <= fewest[0]:
                assert fewest == [min(pairs).separators] * 2
            elif not pairs:
                assert fewest[0] < fewest[1]
            kinds.add(bool(pairs))
    assert kinds == {True, False}


@pytest.mark.parametrize(
    ("template", "k", "outcome"),
    [
        ("strip:n,a0-a1,h-a[1]", 2, "pump"),
        ("strip:n,a0-a1,h-a[1]", 3, "no set"),
        ("corona(path:n,empty:2)", 2, "growth"),
        ("corona(path:n,empty:2)", 3, "no set"),
    ],
)
def test_twins_leave_no_set_or_need_landmarks_all_along(template, k, outcome):
    found = analyse_strip(parse_family(template, k), DimensionQuestion(k, Model.AP, "metric"), Clock())
    assert outcome == ("pump" if isinstance(found, Pump) else "growth" if found.polynomials else "no set")
    if outcome == "growth":
        assert 400 < found.bounds_at(1000)[0] <= 2000
