"""Section 3.1: complete graphs and complete bipartite graphs.

V is the set of all vertices, and md the least size of a landmark set.
"""

from experiments.cases import Case
from experiments.claims.checks import Algorithm, Dimension, Every
from experiments.claims.claim import WRONG, Claim, Correction
from experiments.claims.paper.terms import BOTH, BY_MONOTONICITY, no_landmark_set
from experiments.proofs.set_logic.scope import Over
from experiments.proofs.set_logic.subsets import Subset, Truth

_FROM_3 = (3, None)
_BIPARTITE_NL = Over("bipartite", _FROM_3, (2, None), "NL", lambda n, k: n >= k + 2)


def _all_but_a_centre(L: Subset) -> Truth:
    """L is a landmark set exactly when it has all vertices that share their side with another."""
    return L.landmark().iff(L.all(L.for_pairs(side, L.has) for side in L.sides))


CLAIMS = (
    Claim(
        "Proposition 10, AP",
        f"A complete graph has md n for k = 2, and no landmark set for k > 2. {BY_MONOTONICITY}",
        Dimension(
            Over("complete", _FROM_3, (2, 4), k_text="2..4 (monotonicity gives the rest)"),
            lambda n, k: n if k == 2 else None,
        ),
    ),
    Claim(
        "Proposition 10, NL",
        "A complete graph has md n-1 for every k.",
        Dimension(Over("complete", _FROM_3, (2, None), "NL"), lambda n, k: n - 1),
    ),
    Claim(
        "Proposition 10, algorithm",
        "V is optimal for AP and k = 2, and V less a heaviest vertex for NL.",
        Algorithm(Over("complete", _FROM_3, (2, None), BOTH), Case.as_printed, reach=9),
    ),
    Claim(
        "Proposition 11, AP with k = 2",
        "A complete bipartite graph with n >= 3 has md n.",
        Dimension(Over("bipartite", _FROM_3, 2), lambda n, k: n),
        Correction(
            WRONG,
            "A landmark set needs exactly the sides of two or more vertices: md is n-1 for a star, else n.",
            Every(Over("bipartite", _FROM_3, 2), _all_but_a_centre),
        ),
    ),
    Claim(
        "Proposition 11, AP with k > 2",
        f"A complete bipartite graph has no landmark set. {BY_MONOTONICITY}",
        no_landmark_set("bipartite", first_n=3, first_k=3),
    ),
    Claim(
        "Proposition 11, NL",
        "For n >= k+2, a complete bipartite graph has md n-2.",
        Dimension(_BIPARTITE_NL, lambda n, k: n - 2),
    ),
    Claim(
        "Proposition 11, algorithm for NL",
        "For n >= k+2, V less a heaviest vertex of each side is optimal.",
        Algorithm(_BIPARTITE_NL, Case.as_printed, reach=9),
    ),
)
