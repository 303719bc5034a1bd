"""Section 3.4: wheels in NL.

C is the rim, h the hub, and md the least size of a landmark set. A hole is a vertex that is not in the set L.
"""

from experiments.cases import Case
from experiments.claims.checks import Algorithm, Dimension, Every
from experiments.claims.claim import SLIP, Claim, Correction
from experiments.claims.paper import terms
from experiments.claims.paper.terms import BOTH, condition_3, condition_4, minimal_sets, on_rim, shape
from experiments.proofs.set_logic.scope import Over, Span


def _from(first: int, k: Span) -> Over:
    """Return the range of all wheels with at least `first` vertices, in NL."""
    return terms.wheels(first, k, "NL")


def _only(n: Span, k: Span) -> Over:
    """Return the range of the wheels of a few sizes, in NL."""
    return Over("wheel", n, k, "NL")


CLAIMS = (
    Claim(
        "Condition 3, no three holes",
        "Condition 3 (two adjacent holes have two landmarks on each side) rules out three holes in a row.",
        Every(_from(6, 2), lambda L: condition_3(L).implies(~terms.occurs(L, "000"))),
    ),
    Claim(
        "Lemma 28",
        "For n >= 6 and k = 2, every landmark set meets Condition 3.",
        terms.necessary(_from(6, 2), condition_3),
    ),
    Claim(
        "Proposition 29, size",
        "A set that meets Condition 3 has at least floor(n/2) rim vertices.",
        terms.forces(_from(6, 2), condition_3, lambda n: n // 2),
    ),
    Claim(
        "Proposition 29, the hub",
        "Four rim vertices separate each pair with h twice, and a landmark set with four does without h.",
        terms.hub_is_spare(_from(6, 2)),
    ),
    Claim(
        "Lemma 30",
        "For n >= 6, a subset of C that meets Condition 3 separates each pair of rim holes twice.",
        terms.sufficient_on_rim(_from(6, 2), condition_3, lambda L: terms.rim_holes_separated(L, 2)),
    ),
    Claim(
        "Corollary 31, characterisation",
        "For n >= 8 and k = 2, a subset of C is a landmark set exactly when it meets Condition 3.",
        terms.characterises(_from(8, 2), condition_3),
    ),
    Claim(
        "Corollary 31, dimension",
        "For n >= 8 and k = 2, md is floor(n/2).",
        Dimension(_from(8, 2), lambda n, k: n // 2),
    ),
    Claim(
        "Section 3.4, minimal sets for n = 8, k = 2",
        "They are the sets c(i), c(i+1), c(i+3), c(i+5) and c(i), c(i+1), c(i+3), c(i+4).",
        minimal_sets(_only(8, 2), lambda L: shape(L, 0, 1, 3, 5) | shape(L, 0, 1, 3, 4)),
    ),
    Claim(
        "Corollary 32, four rim vertices",
        "For n = 6, 7 and k = 2, any four or more rim vertices are a landmark set.",
        Every(_only((6, 7), 2), lambda L: L.at_least(4, L.rim).implies(L.landmark())),
    ),
    Claim(
        "Corollary 32, three rim vertices",
        "For n = 6, 7, three rim vertices that meet Condition 3 are a landmark set with h; without h, only "
        "when n = 6 and they are consecutive.",
        Every(
            _only((6, 7), 2),
            lambda L: (on_rim(L, 3) & condition_3(L)).implies(
                L.plus(L.hub).landmark() & (L.landmark().iff(shape(L, 0, 1, 2)) if L.n == 6 else ~L.landmark())
            ),
        ),
    ),
    Claim(
        "Section 3.4, minimal sets for n = 7, k = 2",
        "They are those of AP.",
        minimal_sets(_only(7, 2), lambda L: L.minimal("AP")),
    ),
    Claim(
        "Section 3.4, minimal sets for n = 6, k = 2",
        "They are three consecutive rim vertices, and h with three rim vertices that are not consecutive.",
        minimal_sets(
            _only(6, 2),
            lambda L: shape(L, 0, 1, 2) | (L.has(L.hub) & L.exactly(4) & ~shape(L.without(L.hub), 0, 1, 2)),
        ),
    ),
    Claim(
        "Lemma 33",
        "For n >= 9 and k = 2, a subset of C is a landmark set exactly when no four bits in a row have three zeros.",
        terms.characterises(_from(9, 2), lambda L: terms.avoids(L, 4, lambda s: s.count("0") >= 3)),
    ),
    Claim(
        "Lemma 34",
        "For n >= 5 and k = 3, 4, every landmark set meets Condition 4 (a hole has two landmarks on each side).",
        terms.necessary(_from(5, (3, 4)), condition_4),
    ),
    Claim(
        "Proposition 35, size",
        "A set that meets Condition 4 has at least floor(2n/3) rim vertices.",
        terms.forces(_from(5, 3), condition_4, lambda n: 2 * n // 3),
    ),
    Claim(
        "Proposition 35, the hub",
        "k+2 rim vertices separate each pair with h k times, and a landmark set with k+2 does without h.",
        terms.hub_is_spare(_from(5, (3, 4))),
    ),
    Claim(
        "Lemma 36",
        "For n >= 6, a subset of C that meets Condition 4 separates every rim pair four times.",
        terms.sufficient_on_rim(_from(6, 4), condition_4, lambda L: terms.rim_pairs_separated(L, 4)),
        Correction(
            SLIP,
            "It separates every pair of rim holes four times, which is what the proof shows and later results use.",
            terms.sufficient_on_rim(_from(6, 4), condition_4, lambda L: terms.rim_holes_separated(L, 4)),
        ),
    ),
    Claim(
        "Corollary 37, characterisation",
        "For n >= 9 and k = 3, 4, and for n = 8 and k = 3, a subset of C is a landmark set exactly when it meets "
        "Condition 4.",
        terms.characterises(Over("wheel", (8, None), (3, 4), "NL", lambda n, k: n >= k + 5), condition_4),
    ),
    Claim(
        "Corollary 37, dimension",
        "For n >= 9 and k = 3, 4, md is floor(2n/3); for n = 8 and k = 3 it is 5.",
        Dimension(Over("wheel", (8, None), (3, 4), "NL", lambda n, k: n >= k + 5), lambda n, k: 2 * n // 3),
    ),
    Claim(
        "Corollary 37, witness",
        "There, the rim vertices whose index 3 does not divide meet Condition 4, and are a landmark set of that size.",
        terms.witness(
            Over("wheel", (8, None), (3, 4), "NL", lambda n, k: n >= k + 5),
            "110",
            condition_4,
            lambda n: 2 * n // 3,
        ),
    ),
    Claim(
        "Lemma 38, n = 6",
        "For k = 3, 4, only sets of five or six vertices are landmark sets.",
        Every(_only(6, (3, 4)), lambda L: L.landmark().iff(L.at_least(5))),
    ),
    Claim(
        "Lemma 38, n = 7, k = 3",
        "The landmark sets are the sets of five or more vertices that meet Condition 4.",
        Every(_only(7, 3), lambda L: L.landmark().iff(condition_4(L) & L.at_least(5))),
    ),
    Claim(
        "Lemma 38, n = 7, k = 4",
        "The landmark sets are C, and the sets with h that meet Condition 4.",
        Every(_only(7, 4), lambda L: L.landmark().iff((condition_4(L) & L.has(L.hub)) | L.equals(L.rim))),
    ),
    Claim(
        "Lemma 38, n = 8, k = 4",
        "The landmark sets are those with six or more rim vertices, and the sets with h that meet Condition 4.",
        Every(_only(8, 4), lambda L: L.landmark().iff((condition_4(L) & L.has(L.hub)) | L.at_least(6, L.rim))),
    ),
    Claim(
        "Lemma 38, dimensions",
        "For k = 3, 4, md is 5 for n = 6, 7; for n = 8 and k = 4 it is 6.",
        Dimension(Over("wheel", (6, 8), (3, 4), "NL", lambda n, k: n < k + 5), lambda n, k: 6 if n == 8 else 5),
    ),
    Claim(
        "Lemma 39",
        "For n >= 9 and k = 3, 4, a subset of C is a landmark set exactly when no three bits in a row have two zeros.",
        terms.characterises(_from(9, (3, 4)), lambda L: terms.avoids(L, 3, lambda s: s.count("0") >= 2)),
    ),
    Claim(
        "Theorem 40, dimension",
        "For n >= 6 and k >= 5, md is n-2 if n >= k+4, and otherwise n-1.",
        Dimension(_from(6, (5, None)), lambda n, k: n - 2 if n >= k + 4 else n - 1),
    ),
    Claim(
        "Theorem 40, minimal sets",
        "They are C less one vertex if n >= k+4, and otherwise the trivial sets.",
        minimal_sets(_from(6, (5, None)), lambda L: on_rim(L, L.n - 2) if L.n >= L.k + 4 else L.exactly(L.n - 1)),
    ),
    Claim(
        "Section 3.4, algorithm for n <= 8",
        "The lightest of the minimal sets listed for n = 4 to 8 is optimal, in both models.",
        Algorithm(Over("wheel", (4, 8), (2, None), BOTH), Case.as_printed),
    ),
)
