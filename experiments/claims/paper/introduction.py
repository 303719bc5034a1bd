"""Section 1: general facts, small cases, doubly resolving sets, and the results quoted for k = 1.

V is the set of all vertices, and md the least size of a landmark set. A hole is a vertex that is not in the set L.
"""

from collections.abc import Sequence
from itertools import combinations

from experiments.cases import Case
from experiments.claims.checks import Dimension, Every, Fact, shown
from experiments.claims.claim import READING, WRONG, Claim, Correction
from experiments.claims.paper.terms import BOTH, BY_MONOTONICITY, rounded_up, wheels
from experiments.definition import members_of
from experiments.proofs.set_logic.scope import Over


def _doubly_resolves(case: Case, chosen: Sequence[int]) -> bool:
    """For no two vertices x and y is d(x, t) - d(y, t) the same for all chosen t."""
    to_chosen = case.definition.distance[:, chosen]
    return all(len(set(to_chosen[x] - to_chosen[y])) > 1 for x, y in combinations(range(case.n), 2))


def _optima_are_minimal(case: Case, first_weights: Sequence[int]) -> bool | str:
    """Every lightest landmark set is minimal, with each of these weights on the first vertex and 1 on the others."""
    minimal_sets = case.definition.minimal_sets(case.k, case.model)
    table = case.definition.landmark_table(case.k, case.model)
    landmark_sets = [members_of(subset) for subset, valid in enumerate(table) if valid]
    for first_weight in first_weights:
        weights = [sum(first_weight if v == 0 else 1 for v in chosen) for chosen in landmark_sets]
        least = min(weights, default=0)
        for chosen, weight in zip(landmark_sets, weights):
            if weight == least and chosen not in minimal_sets:
                return f"with weight {first_weight} on vertex 1, {shown(case, chosen)} is lightest but not minimal"
    return True


_FROM_2 = (2, None)

CLAIMS = (
    Claim(
        "Section 1, the models for k = 1",
        "For k = 1, AP and NL have the same landmark sets.",
        Every(Over("any", _FROM_2), lambda L: L.landmark().iff(L.landmark(model="NL"))),
    ),
    Claim(
        "Section 1, AP implies NL",
        "A landmark set for AP is one for NL, so NL's dimension is at most AP's under any weights.",
        Every(Over("any", _FROM_2, (2, 6)), lambda L: L.landmark().implies(L.landmark(model="NL"))),
    ),
    Claim(
        "Section 1, monotone in k",
        "In both models, a landmark set for k+1 is one for k.",
        Every(Over("any", _FROM_2, (1, 6), BOTH), lambda L: L.landmark(L.k + 1).implies(L.landmark())),
    ),
    Claim(
        "Lemma 1",
        "Two distinct members of L are separated by at least two members of L.",
        Every(
            Over("any", _FROM_2, 2),
            lambda L: L.all(L.has(u, v).implies(L.separates(u, v, 2)) for u, v in combinations(L.vertices, 2)),
        ),
    ),
    Claim(
        "Section 1, one vertex",
        "For n = 1 the empty set is a landmark set.",
        Dimension(Over("any", 1, (1, 5), BOTH), lambda n, k: 0),
    ),
    Claim(
        "Section 1, AP with n < k",
        "For 2 <= n <= k-1, AP has no landmark set.",
        Dimension(Over("any", _FROM_2, (3, None), where=lambda n, k: n < k), lambda n, k: None),
    ),
    Claim(
        "Section 1, two vertices in AP",
        f"For n = 2, md is 2 when k = 2, and infinite when k >= 3. {BY_MONOTONICITY}",
        Dimension(
            Over("any", 2, (2, 6), k_text="2..6 (monotonicity gives the rest)"), lambda n, k: 2 if k == 2 else None
        ),
    ),
    Claim(
        "Section 1, trivial solutions",
        "In NL, any n-1 or n vertices are a landmark set.",
        Every(Over("any", _FROM_2, (1, None), "NL"), lambda L: L.at_least(L.n - 1).implies(L.landmark())),
    ),
    Claim(
        "Section 1, size of other solutions",
        "In NL, a landmark set with two or more holes has at least k vertices.",
        Every(
            Over("any", _FROM_2, (2, None), "NL"),
            lambda L: (L.landmark() & ~L.at_least(L.n - 1)).implies(L.at_least(L.k)),
        ),
    ),
    Claim(
        "Section 1, NL with n <= k+1",
        "For 2 <= n <= k+1, NL's md is n-1; so it is 1 for n = 2.",
        Dimension(Over("any", _FROM_2, (2, None), "NL", lambda n, k: n <= k + 1), lambda n, k: n - 1),
    ),
    Claim(
        "Section 1, V for k = 2",
        "V is a landmark set of any graph for AP and k = 2.",
        Every(Over("any", _FROM_2, 2), lambda L: L.at_least(L.n).implies(L.landmark())),
    ),
    Claim(
        "Section 1, infeasible with n > k",
        "Some graphs have no landmark set for AP although n > k >= 3; complete graphs are such.",
        Dimension(Over("complete", (4, 12), (3, None), where=lambda n, k: n > k), lambda n, k: None),
    ),
    Claim(
        "Section 1, lightest sets are minimal",
        "With non-negative weights, zero included, every lightest landmark set is inclusion-minimal.",
        Fact(Over("any", (2, 6), 2, BOTH), lambda case: _optima_are_minimal(case, [0]), how="all subsets"),
        Correction(
            READING,
            "It holds for positive weights, which the paper's symbol for the weights' range may mean. "
            "With zeros, some lightest set is minimal, and the algorithms need no more.",
            Fact(
                Over("any", (2, 6), (2, 3), BOTH),
                lambda case: _optima_are_minimal(case, [1, 2, 9]),
                how="all subsets, with weight 1, 2 or 9 on one vertex and 1 on the rest",
            ),
        ),
    ),
    Claim(
        "Section 1, minimal but not minimum",
        "A minimal landmark set need not be a smallest one; paths with k = 2 show it.",
        Fact(
            Over("path", (4, None), 2),
            lambda case: len(set(map(len, case.definition.minimal_sets(case.k, case.model)))) > 1,
            reach=14,
            how="all subsets",
        ),
    ),
    Claim(
        "Section 1, inner vertices of a path",
        "For n >= 5 and k <= n-3, a path's inner vertices are a landmark set in both models.",
        Fact(
            Over("path", (5, None), (1, None), BOTH, lambda n, k: k <= n - 3),
            lambda case: case.definition.is_landmark_set(range(1, case.n - 1), case.k, case.model),
        ),
    ),
    Claim(
        "Section 1, doubly resolving on a path",
        "For n >= 5, a path's inner vertices are not a doubly resolving set.",
        Fact(Over("path", (5, None)), lambda case: not _doubly_resolves(case, range(1, case.n - 1))),
    ),
    Claim(
        "Section 1, doubly resolving on a wheel",
        "On 7 vertices, {c1, c3, c5} is doubly resolving, but separates h and c2 once only, so it is no "
        "landmark set for k = 2.",
        Fact(
            Over("wheel", 7, 2, BOTH),
            lambda case: (
                _doubly_resolves(case, [0, 2, 4])
                and len({0, 2, 4}.intersection(case.definition.separators[1, 6])) == 1
                and not case.definition.is_landmark_set([0, 2, 4], 2, case.model)
            ),
        ),
    ),
    Claim(
        "Section 1, paths for k = 1",
        "A path has metric dimension 1.",
        Dimension(Over("path", _FROM_2), lambda n, k: 1),
    ),
    Claim(
        "Section 1, weighted paths for k = 1",
        "A minimal landmark set of a path, and so a lightest one under positive weights, has one or two vertices.",
        Every(Over("path", _FROM_2), lambda L: L.minimal().implies(L.at_least(1) & ~L.at_least(3)), reach=14),
    ),
    Claim(
        "Section 1, wheels for k = 1",
        "A wheel of n >= 8 vertices has metric dimension ceil(2n/5).",
        Dimension(wheels(8), lambda n, k: rounded_up(2 * n, 5)),
        Correction(WRONG, "It is floor(2n/5).", Dimension(wheels(8), lambda n, k: 2 * n // 5)),
    ),
    Claim(
        "Section 1, wheels for k = 1 by rim size",
        "The same formula, read with n as the number of rim vertices: ceil(2m/5) for m >= 8 on the rim.",
        Dimension(wheels(9), lambda n, k: rounded_up(2 * (n - 1), 5)),
        Correction(
            WRONG,
            "That reading fails too: with m rim vertices it is floor((2m+2)/5).",
            Dimension(wheels(9), lambda n, k: (2 * (n - 1) + 2) // 5),
        ),
    ),
    Claim(
        "Section 1, small wheels for k = 1",
        "Wheels of 4, 5, 6 and 7 vertices have metric dimension 3, 2, 2 and 3.",
        Dimension(Over("wheel", (4, 7)), lambda n, k: {4: 3, 5: 2, 6: 2, 7: 3}[n]),
    ),
    Claim(
        "Section 1, complete graphs for k = 1",
        "A landmark set of a complete graph has at least n-1 vertices.",
        Dimension(Over("complete", _FROM_2), lambda n, k: n - 1),
    ),
    Claim(
        "Section 1, complete bipartite graphs for k = 1",
        "For n >= 3, a landmark set misses at most one vertex of each side.",
        Every(
            Over("bipartite", (3, None)),
            lambda L: L.landmark().implies(~L.any(L.for_some(side, L.lacks, count=2) for side in L.sides)),
            reach=14,
        ),
    ),
)
