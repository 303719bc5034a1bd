"""Section 3.3: wheels in AP.

C is the rim, h the hub, and md the least size of a landmark set. A hole is a vertex that is not in the set L.
"""

from experiments.claims.checks import Dimension, Every
from experiments.claims.claim import READING, Claim, Correction
from experiments.claims.paper import terms
from experiments.claims.paper.terms import (
    BY_MONOTONICITY,
    condition_1,
    condition_2,
    minimal_sets,
    on_rim,
    shape,
    wheels,
)
from experiments.proofs.set_logic.scope import Over

_SMALL = Over("wheel", (6, 7), 2)

CLAIMS = (
    Claim(
        "Condition 1, no three holes",
        "Condition 1 (two adjacent holes have three landmarks on each side) rules out three holes in a row.",
        Every(wheels(6, 2), lambda L: condition_1(L).implies(~terms.occurs(L, "000"))),
    ),
    Claim(
        "Lemma 15",
        "For n >= 6 and k = 2, every landmark set meets Condition 1.",
        terms.necessary(wheels(6, 2), condition_1),
    ),
    Claim(
        "Proposition 16, size",
        "A set that meets Condition 1 has at least floor(n/2) rim vertices.",
        terms.forces(wheels(6, 2), condition_1, lambda n: n // 2),
    ),
    Claim(
        "Proposition 16, the hub",
        "Four rim vertices separate each pair with h twice, and a landmark set with four does without h.",
        terms.hub_is_spare(wheels(6, 2)),
    ),
    Claim(
        "Lemma 17",
        "For n >= 6, a subset of C that meets Condition 1 separates each rim pair twice.",
        terms.sufficient_on_rim(wheels(6, 2), condition_1, lambda L: terms.rim_pairs_separated(L, 2)),
    ),
    Claim(
        "Corollary 18, characterisation",
        "For n >= 8 and k = 2, a subset of C is a landmark set exactly when it meets Condition 1.",
        terms.characterises(wheels(8, 2), condition_1),
    ),
    Claim(
        "Corollary 18, dimension",
        "For n >= 8 and k = 2, md is floor(n/2).",
        Dimension(wheels(8, 2), lambda n, k: n // 2),
    ),
    Claim(
        "Corollary 18, witness",
        "The rim vertices of odd index meet Condition 1, and are a landmark set of floor(n/2) vertices.",
        terms.witness(wheels(8, 2), "10", condition_1, lambda n: n // 2),
    ),
    Claim(
        "Section 3.3, five rim vertices for n = 8",
        "For n = 8 and k = 2, any five or more rim vertices are a landmark set.",
        Every(Over("wheel", 8, 2), lambda L: L.at_least(5, L.rim).implies(L.landmark())),
    ),
    Claim(
        "Section 3.3, minimal sets for n = 8, k = 2",
        "They are five consecutive rim vertices, and the sets c(i), c(i+1), c(i+3), c(i+5).",
        minimal_sets(Over("wheel", 8, 2), lambda L: shape(L, 0, 1, 2, 3, 4) | shape(L, 0, 1, 3, 5)),
    ),
    Claim(
        "Corollary 19, four rim vertices",
        "For n = 6, 7 and k = 2, any four or more rim vertices are a landmark set.",
        Every(_SMALL, lambda L: L.at_least(4, L.rim).implies(L.landmark())),
    ),
    Claim(
        "Corollary 19, three rim vertices",
        "For n = 6, 7, three rim vertices that meet Condition 1 are a landmark set with h, and not without.",
        Every(
            _SMALL,
            lambda L: (on_rim(L, 3) & condition_1(L)).implies(L.plus(L.hub).landmark() & ~L.landmark()),
        ),
    ),
    Claim(
        "Corollary 19, minimal sets",
        "These two kinds are all the minimal sets for n = 6, 7 and k = 2.",
        minimal_sets(_SMALL, lambda L: on_rim(L, 4) | (L.has(L.hub) & L.exactly(4) & condition_1(L))),
    ),
    Claim(
        "Lemma 20",
        "For n >= 9 and k = 2, a subset of C is a landmark set exactly when no five bits in a row have three "
        "or more zeros, 01010 excepted.",
        terms.characterises(wheels(9, 2), lambda L: terms.avoids(L, 5, lambda s: s.count("0") >= 3 and s != "01010")),
    ),
    Claim(
        "Lemma 21",
        "For n >= 6 and k = 3, every landmark set meets Condition 2 (a hole has four landmarks on each side).",
        terms.necessary(wheels(6, 3), condition_2),
    ),
    Claim(
        "Proposition 22, size",
        "A set that meets Condition 2 has at least floor(4n/5) rim vertices.",
        terms.forces(wheels(6, 3), condition_2, lambda n: 4 * n // 5),
    ),
    Claim(
        "Proposition 22, the hub",
        "Five rim vertices separate each pair with h three times, and a landmark set with five does without h.",
        terms.hub_is_spare(wheels(6, 3)),
    ),
    Claim(
        "Lemma 23",
        "For n >= 6, a subset of C that meets Condition 2 separates each rim pair three times.",
        terms.sufficient_on_rim(wheels(6, 3), condition_2, lambda L: terms.rim_pairs_separated(L, 3)),
    ),
    Claim(
        "Corollary 24, characterisation",
        "For n >= 7 and k = 3, a subset of C is a landmark set exactly when it meets Condition 2.",
        terms.characterises(wheels(7, 3), condition_2),
    ),
    Claim(
        "Corollary 24, dimension",
        "For n >= 7 and k = 3, md is floor(4n/5).",
        Dimension(wheels(7, 3), lambda n, k: 4 * n // 5),
    ),
    Claim(
        "Corollary 24, witness",
        "The rim vertices whose index 5 does not divide meet Condition 2, and are a landmark set of that size.",
        terms.witness(wheels(7, 3), "11110", condition_2, lambda n: 4 * n // 5),
    ),
    Claim(
        "Section 3.3, minimal sets for n = 7, 8, k = 3",
        "They are the sets of n-2 rim vertices.",
        minimal_sets(Over("wheel", (7, 8), 3), lambda L: on_rim(L, L.n - 2)),
    ),
    Claim(
        "Section 3.3, any n-2 vertices",
        "For n = 7, 8 and k = 3, any n-2 vertices are a landmark set, read as vertices of V.",
        Every(Over("wheel", (7, 8), 3), lambda L: L.exactly(L.n - 2).implies(L.landmark())),
        Correction(
            READING,
            "It holds for any n-2 rim vertices, which the sentence's first half suggests.",
            Every(Over("wheel", (7, 8), 3), lambda L: on_rim(L, L.n - 2).implies(L.landmark())),
        ),
    ),
    Claim(
        "Corollary 25",
        "For n = 6 and k = 3, four rim vertices are no landmark set, and any five vertices are one.",
        Every(
            Over("wheel", 6, 3),
            lambda L: on_rim(L, 4).implies(~L.landmark()) & L.exactly(5).implies(L.landmark()),
        ),
    ),
    Claim(
        "Section 3.3, minimal sets for n = 6, k = 3",
        "They are the sets of five vertices.",
        minimal_sets(Over("wheel", 6, 3), lambda L: L.exactly(5)),
    ),
    Claim(
        "Lemma 26",
        "For n >= 9 and k = 3, a subset of C is a landmark set exactly when no five bits in a row have two zeros.",
        terms.characterises(wheels(9, 3), lambda L: terms.avoids(L, 5, lambda s: s.count("0") >= 2)),
    ),
    Claim(
        "Theorem 27, k >= 5",
        f"For n >= 6 there is no landmark set. It is checked for k = 5 and 6. {BY_MONOTONICITY}",
        terms.no_landmark_set("wheel", first_n=6, first_k=5),
    ),
    Claim(
        "Theorem 27, k = 4",
        "md is 6 for n = 6, and n-1 for n >= 7.",
        Dimension(wheels(6, 4), lambda n, k: max(6, n - 1)),
    ),
    Claim(
        "Theorem 27, k = 4 weighted",
        "The optimum is w(V) for n = 6 and w(C) for n >= 7: the landmark sets are the supersets of that set.",
        Every(wheels(6, 4), lambda L: L.landmark().iff(L.for_all(L.vertices if L.n == 6 else L.rim, L.has))),
    ),
)
