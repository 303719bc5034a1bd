"""The lemmas of docs/pumping.md hold on random rings, a third of them twisted, with the program's constants.

Distances here come from networkx on the ring itself. Each lemma has a control with a weakened condition, which must
fail, so that the test is known to reach the cases in which the condition matters.
"""

import random
from dataclasses import replace
from functools import cache
from itertools import product

import networkx as nx
import numpy as np
import pytest

from experiments.proofs.layered_family import NoMethod, parse_family
from experiments.proofs.pumping.constants import TargetDistances
from experiments.proofs.pumping.infinite_cover import cover_distances, satisfies_bellman
from experiments.proofs.pumping.rings import ring_pump
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp import named_graph
from kmetric_ilp.for_experiments import Clock, Model, Site

RINGS = 24
SETS_FOR_A_RING = 16


class Ring:
    """One family and variant, with brute-force distances for any number of columns."""

    def __init__(self, template, variant):
        self.family = parse_family(template, 1)
        self.variant = variant
        self.cover = cover_distances(self.family, Clock())
        self.distances = TargetDistances(self.family, variant, self.cover)
        self.constants = self.distances.constants
        self.local_pairs = list(self.distances.local_pairs(Clock()))
        self.table = cache(self._table)

    def _table(self, m):
        """Return the distances from column 0, by the source's layer, the target's kind and its column.

        With a twist it takes two turns to come back to the same target, so the columns go round twice.
        """
        graph = self.family.graph(m)
        G = named_graph(self.family.name(m))
        kinds = self.distances.kinds
        assert len(kinds) * m == (self.variant != "edge") * len(G) + (self.variant in ("edge", "mixed")) * len(G.edges)
        table = {}
        for source in self.family.layers:
            d = nx.single_source_shortest_path_length(G, graph.label(source, 0))
            table[source] = np.array(
                [[min(d[graph.label(a, x + i)] for a, i in kind) for x in range(2 * m)] for kind in kinds]
            )
        return table

    def seen(self, m, layer, column):
        """Return the distances from one vertex to all targets."""
        return np.roll(self.table(m)[layer], column, axis=1)[:, :m].ravel().astype(np.int16)

    def pump(self, k=1):
        return ring_pump(self.family, DimensionQuestion(k, Model.AP, self.variant), self.distances, self.cover)

    def ties(self, m, first, x, second, y):
        columns = np.arange(m)
        return [(d[first, x - columns] == d[second, y - columns]).tolist() for d in self.table(m).values()]

    def fewest_separators(self, m, landmarks, model):
        """Yield the fewest separators of a pair that the model asks about, after each further landmark."""
        separators = 100 * np.eye(len(self.distances.kinds) * m, dtype=np.int8)
        for layer, column in landmarks:
            distances = self.seen(m, layer, column)
            separators += distances[:, None] != distances
            if model == "NL":
                separators[distances == 0] = separators[:, distances == 0] = 100
            yield separators.min()


@cache
def random_rings():
    rng = random.Random(1)
    rings = []
    while len(rings) < RINGS:
        layers = "abc"[: rng.choice([1, 2, 2, 3])]
        count = len(layers) + rng.randint(0, 2)
        links = [f"{rng.choice(layers)}0-{rng.choice(layers)}{rng.randint(0, 3)}" for _ in range(count)]
        template = f"layered:n,{','.join(links)}"
        if len(rings) % 3 == 0:
            links = [link for link in links if "c" not in link]
            template = f"layered:2*n,{','.join(['a0-a1', *links[2:]])},a0-a(n+{rng.randint(0, 2)})"
        try:
            rings.append(Ring(template, rng.choice(["metric", "metric", "edge", "mixed"])))
        except NoMethod:
            continue
    return rings


def distance_failures(margin_of):
    failures = 0
    for ring, extra in product(random_rings(), (0, 1)):
        period, gain, margin = ring.constants.period, ring.constants.gain, margin_of(ring.constants)
        m = ring.constants.least_columns(1) + extra
        for source, (place, kind) in product(ring.family.layers, enumerate(ring.distances.kinds)):
            small = ring.table(m)[source][place]
            large = ring.table(m + 2 * period)[source][place]
            near = range(margin - m // 2, m // 2 - margin + 1)
            failures += sum(small[x] != ring.distances.to_target(source, kind, x) for x in near)
            failures += sum(large[x + period] != small[x] + gain for x in range(margin, m - margin + 1))
    return failures


def test_distances_in_a_ring_follow_from_the_cover():
    assert distance_failures(lambda constants: constants.margin) == 0
    assert distance_failures(lambda constants: constants.margin - 1) > 0


def locality_failures(least_span_of):
    failures = 0
    for ring, extra in product(random_rings(), (0, 1)):
        period = ring.constants.period
        m = ring.constants.least_columns(1) + extra
        kinds = range(len(ring.distances.kinds))
        for first, second, span in product(kinds, kinds, range(least_span_of(ring.constants), m // 2 - 2 * period + 1)):
            failures += ring.ties(m, first, 0, second, span) != ring.ties(m, first, -period, second, span + period)
    return failures


def test_a_wide_pair_keeps_its_separators_when_it_moves():
    assert locality_failures(lambda constants: constants.wide_span) == 0
    assert locality_failures(lambda constants: constants.spread) > 0


def random_landmarks(rng, ring, m, gap):
    """Return distinct triples of a layer, a mark and a half. They crowd at the ends, where a short gap would show."""
    width = (m - 2 * gap - m % 2) // 2
    ends = rng.choice([(0,), (0, width), (0, width), (0, width, rng.randint(0, width))])
    marks = (min(width, max(0, rng.choice(ends) + rng.randint(-3, 3))) for _ in range(12))
    return list(dict.fromkeys((rng.choice(ring.family.layers), mark, rng.randint(0, 1)) for mark in marks))


@cache
def pumping_outcomes(gap_of):
    """Return the outcomes in the smaller and the larger ring that occur, for each model.

    Landmarks are added one by one, so that the sets which only just suffice are among those that are tried.
    """
    rng = random.Random(2)
    outcomes = set()
    for ring in random_rings():
        # With a local pair, no few landmarks are a landmark set.
        for _ in range(0 if ring.local_pairs else SETS_FOR_A_RING):
            largest_k = rng.choice([1, 2, 3])
            model = rng.choice(["AP", "NL"]) if ring.variant == "metric" else "AP"
            m = ring.constants.least_columns(largest_k) + rng.randint(0, 1)
            landmarks = random_landmarks(rng, ring, m, gap_of(ring.constants))
            small, large = (
                ring.fewest_separators(n, [(layer, mark + half * (n // 2)) for layer, mark, half in landmarks], model)
                for n in (m, m + 2 * ring.constants.period)
            )
            for (one, other), k in product(zip(small, large), range(1, largest_k + 1)):
                outcomes.add((model, bool(one >= k), bool(other >= k)))
    return outcomes


@pytest.mark.parametrize("model", ["AP", "NL"])
def test_a_set_with_a_gap_can_be_stretched_and_shrunk(model):
    with_gap = {outcome for outcome in pumping_outcomes(full_gap) if outcome[0] == model}
    assert with_gap == {(model, True, True), (model, False, False)}
    assert (model, False, True) not in pumping_outcomes(gap_for_shrinking)
    assert {(model, True, False), (model, False, True)} & pumping_outcomes(no_gap)


def full_gap(constants):
    return constants.gap


def gap_for_shrinking(constants):
    return constants.wide_span


def no_gap(constants):
    return 1


def test_few_landmarks_past_the_threshold_leave_a_gap():
    for ring, size in product(random_rings(), (2, 3, 5)):
        m = ring.pump().threshold(size + 1)
        larger = m + 2 * ring.constants.period
        evenly = [Site("a", place * larger // (2 * size) + place % 2 * (larger // 2)) for place in range(size)]
        (pattern,) = ring.pump().patterns_of(evenly, larger)
        assert ring.pump().gap_of(pattern, m) >= ring.constants.wide_span


def test_a_pair_is_local_exactly_if_its_separators_do_not_grow():
    for ring in random_rings():
        m = 2 * ring.constants.least_columns(1)
        kinds = ring.distances.kinds
        listed = {(pair.first, pair.second, pair.span): pair.separators for pair in ring.local_pairs}
        for (i, first), (j, second), span in product(enumerate(kinds), enumerate(kinds), range(m // 4)):
            if span > 0 or first < second:
                sizes = (m, m + 2 * ring.constants.period)
                small, large = (np.count_nonzero(~np.array(ring.ties(n, i, 0, j, span))) for n in sizes)
                assert listed.get((first, second, span)) == (small if small == large else None)
    assert 0 < sum(bool(ring.local_pairs) for ring in random_rings()) < RINGS


def doubly_failures(span_of, rings=("cycle:n", "prism:n", "moebius:n", "circulant:n,1,2"), sets=150):
    """Count the random sets whose short pairs, in the variant doubly, are all wider than a span."""
    rng = random.Random(3)
    failures = 0
    for template, extra in product(rings, (0, 1)):
        ring = Ring(template, "doubly")
        m = ring.pump().least_columns + extra
        columns = np.tile(np.arange(m), len(ring.family.layers))
        spans = np.minimum((columns[:, None] - columns) % m, (columns - columns[:, None]) % m)
        for _ in range(sets):
            places = (rng.randint(0, 3) + rng.randint(0, 1) * (m // 2) for _ in range(rng.randint(2, 4)))
            first, *others = (ring.seen(m, rng.choice(ring.family.layers), column) for column in places)
            is_short = ~np.eye(len(columns), dtype=bool)
            for other in others:
                is_short &= (other - first)[:, None] == other - first
            failures += is_short.any() and spans[is_short].min() > span_of(ring.constants)
    return failures


def test_a_set_that_leaves_a_pair_short_in_the_variant_doubly_leaves_a_narrow_one():
    assert doubly_failures(lambda constants: constants.doubly_span, sets=40) == 0
    assert doubly_failures(lambda constants: constants.spread, sets=40) > 0


def test_bellmans_equations_reject_a_wrong_table():
    ring = Ring("petersen:n,3", "metric")
    cover = ring.cover
    assert satisfies_bellman(cover, ring.family)
    for change in ({"onset": cover.onset - 1}, {"gain": 2}, {"period": 2}):
        assert not satisfies_bellman(replace(cover, **change), ring.family)
