"""The search on the table, held against the definition on random tables."""

from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import is_landmark_set, named_graph
from kmetric_ilp.local_search.class_splitting import TargetClasses, greedy_resolving_set
from kmetric_ilp.local_search.prescribed_symmetry import merge_orbits, random_automorphism
from kmetric_ilp.local_search.restarts import Restarts
from kmetric_ilp.local_search.swap_kernels import SwapLimits
from kmetric_ilp.local_search.swapping import NO_LIMIT, SwapSearch, swap_problem
from kmetric_ilp.runtime.clock import Clock
from tests.oracle import MODELS


def random_table(rng, n, values, dtype=np.uint8):
    """Like a table of distances, it has 0 exactly on its diagonal."""
    codes = rng.integers(1, values + 1, (n, n)).astype(dtype)
    np.fill_diagonal(codes, 0)
    return codes


def short_pairs(codes, chosen, k, model, pairs=None):
    return [
        (u, v)
        for u, v in pairs or combinations(range(len(codes)), 2)
        if np.count_nonzero((codes[u] != codes[v]) & chosen) < k and not (model == "NL" and (chosen[u] or chosen[v]))
    ]


def problem_of(codes, k, model, pairs=None):
    return swap_problem(codes, k, pairs and np.array(pairs), np.arange(len(codes)) if model == "NL" else None)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("k", [1, 2, 3])
def test_every_number_of_blocks_counts_each_short_pair_once(k, model):
    rng = np.random.default_rng(k)
    for block_count in (1, k + 1, k + 2, 7):
        codes = random_table(rng, 40, 2)
        chosen = rng.permutation(40) < 4 + 2 * k
        search = SwapSearch(problem_of(codes, k, model), np.zeros(40), chosen)
        search._run(block_count, SwapLimits(NO_LIMIT, NO_LIMIT, only_look=True), Clock())
        # The lists start out zeroed, and no pair has u = v.
        listed = zip(search._pairs.u.tolist(), search._pairs.v.tolist(), search._pairs.counts.tolist())
        short = [(u, v) for u, v, count in listed if u != v and count < k]
        if model == "NL":
            short = [(u, v) for u, v in short if not (chosen[u] or chosen[v])]
        assert short and sorted(short) == short_pairs(codes, chosen, k, model)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("listed", [False, True])
def test_the_search_finds_the_optimum_and_keeps_fixed_columns(model, listed):
    rng = np.random.default_rng(5)
    n = 11
    subsets = (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(bool)
    solved = 0
    for k in (1, 2, 3, 1, 2, 3):
        codes = random_table(rng, n, 3, np.uint16) * np.uint16(257)
        pairs = [pair for pair in combinations(range(n), 2) if not listed or rng.random() < 0.4]
        weights = rng.integers(1, 20, n)
        weights[:2] = 0  # Column 0 is required, and column 1 is forbidden.
        valid = subsets[:, 0] & ~subsets[:, 1]
        for u, v in pairs:
            exempt = (subsets[:, u] | subsets[:, v]) & (model == "NL")
            valid &= exempt | (subsets[:, codes[u] != codes[v]].sum(axis=1) >= k)
        search = SwapSearch(problem_of(codes, k, model, pairs if listed else None), weights, np.arange(n) == 0)
        assert search.advance(NO_LIMIT, 3e6, Clock()) == valid.any()
        if valid.any():
            solved += 1
            assert search.best[0] and not search.best[1] and not short_pairs(codes, search.best, k, model, pairs)
            assert weights[search.best].sum() == (subsets[valid] @ weights).min()
    assert solved >= 4


def test_gains_by_classes_count_the_pairs_that_a_column_separates():
    rng = np.random.default_rng(1)
    codes = random_table(rng, 30, 3)
    classes = TargetClasses(30)
    chosen = np.zeros(30, bool)
    for column in (4, 9, 17):
        before = short_pairs(codes, chosen, 1, "AP")
        assert classes.pair_count == len(before)
        expected = [sum(codes[u, t] != codes[v, t] for u, v in before) for t in range(30)]
        assert classes.gains(codes.T.copy(), np.arange(30), 4, Clock()).tolist() == expected
        chosen[column] = True
        classes.split(codes[:, column])
    greedy, _ = greedy_resolving_set(codes.T.copy(), np.ones(30), chosen, rng, Clock())
    assert greedy[chosen].all() and not short_pairs(codes, greedy, 1, "AP")


def test_an_orbit_separates_what_its_members_do():
    n = 12
    codes = nx.floyd_warshall_numpy(nx.cycle_graph(n)).astype(np.uint8)
    generators = np.array([np.roll(np.arange(n), 1), -np.arange(n) % n])
    rng = np.random.default_rng(0)
    permutations = [random_automorphism(generators, 4, rng) for _ in range(12)]
    orders = set()
    for permutation in (one for one in permutations if one is not None):
        assert (codes[permutation][:, permutation] == codes).all()
        orbit_of, by_orbit = merge_orbits(codes, permutation)
        orders.add(np.bincount(orbit_of).max())
        for orbit, entries in enumerate(by_orbit):
            members = codes[orbit_of == orbit]
            assert ((entries[:, None] != entries) == (members[:, :, None] != members[:, None]).any(axis=0)).all()
    assert len(orders) > 1 and orders <= {2, 3, 4}


def test_restarts_reach_the_published_size_for_a_projective_plane():
    """For the order 11 it is 4q - 4 = 40. A single long search from a random set stops at about 44."""
    G = nx.convert_node_labels_to_integers(named_graph("projective:11"))
    codes = nx.floyd_warshall_numpy(G).astype(np.uint8)
    nobody = np.zeros(len(G), bool)
    restarts = Restarts(swap_problem(codes, 1), np.ones(len(G), int), nobody, lambda: None, lambda: None, Clock())
    best = min((work.found for work in islice(restarts, 100) if work.found is not None), key=np.count_nonzero)
    assert np.count_nonzero(best) == 40 and is_landmark_set(G, np.flatnonzero(best).tolist())


def test_a_symmetric_start_is_a_landmark_set_that_an_automorphism_keeps():
    n = 12
    codes = nx.floyd_warshall_numpy(nx.cycle_graph(n)).astype(np.uint8)
    half_turn = np.roll(np.arange(n), n // 2)
    nobody = np.zeros(n, bool)
    restarts = Restarts(swap_problem(codes, 1), np.ones(n, int), nobody, lambda: None, lambda: half_turn[None], Clock())
    starts = []

    def try_starts():
        for _ in range(8):  # A random product of the generator may be the identity.
            starts.append((yield from restarts._symmetric_start(~nobody, patience=10)))

    list(try_starts())
    found = [start for start in starts if start is not None]
    assert found
    for start in found:
        assert (start == start[half_turn]).all() and start.sum() == 4 and not short_pairs(codes, start, 1, "AP")
