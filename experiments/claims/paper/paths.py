"""Section 2: paths.

md is the least size of a landmark set. A *hole* is a vertex that is not in the set L, and a *gap* is a maximal run of
holes. Lemmas 5 to 9 are about sets of exactly k vertices, so k is read off each set, and one check covers every k.
"""

from collections.abc import Callable

from experiments.cases import Case
from experiments.claims.checks import Algorithm, Dimension, Every
from experiments.claims.claim import READING, SLIP, WRONG, Claim, Correction
from experiments.claims.paper.terms import minimal_sets, rounded_up
from experiments.proofs.set_logic.scope import Over
from experiments.proofs.set_logic.subsets import Statement, Subset, Truth


def _ends(L: Subset) -> Truth:
    """L has both ends of the path."""
    return L.has(0, L.n - 1)


def _gaps(L: Subset, count: int) -> Truth:
    """L leaves at least that many gaps. A gap starts at a hole that is the first vertex, or follows a landmark."""
    later_starts = [L.lacks(v) & L.has(v - 1) for v in range(1, L.n)]
    return L.several(count, [L.lacks(0), *later_starts])


def _inner_run(L: Subset, length: int) -> Truth:
    """Some run of exactly that many landmarks lies between two holes."""
    return L.any(L.lacks(v, v + length + 1) & L.has(*range(v + 1, v + length + 1)) for v in range(L.n - length - 1))


def _odd_progression(L: Subset) -> Truth:
    """The holes are an arithmetic progression of two or more terms, with an odd step of at least 3."""
    return L.any(
        L.equals(v for v in L.vertices if v not in range(first, last + 1, step))
        for step in range(3, L.n, 2)
        for first in L.vertices
        for last in range(first + step, L.n, step)
    )


def _of_k_vertices(statement: Callable[[Subset, Truth], Truth]) -> Every:
    """For each k from 2 to n-2 and each L of k vertices; the statement also gets "L is a landmark set"."""
    return Every(
        Over("path", (4, None), 2, "NL", k_text="|L|, from 2 to n-2"),
        lambda L: (L.at_least(2) & ~L.at_least(L.n - 1)).implies(statement(L, L.landmark_for_own_size())),
    )


def _with_gaps(count: int, conclusion: Statement) -> Every:
    """The conclusion is true of each landmark set of k vertices that leaves at least `count` gaps."""
    return _of_k_vertices(lambda L, landmark: (landmark & _gaps(L, count)).implies(conclusion(L)))


_PAIRS = Over("path", (3, None), 2)
_LARGER_K = Over("path", (3, None), (3, None), where=lambda n, k: k <= n - 1)
_NL = Over("path", (4, None), (2, None), "NL", lambda n, k: n >= k + 2)

CLAIMS = (
    Claim(
        "Claim 2, smallest sets",
        "For k = 1, a single vertex is a landmark set exactly when it is an end.",
        Every(Over("path", (3, None)), lambda L: L.exactly(1).implies(L.landmark().iff(~L.lacks(0, L.n - 1)))),
    ),
    Claim(
        "Claim 2, minimal sets",
        "For k = 1, every other minimal landmark set is two inner vertices.",
        minimal_sets(
            Over("path", (3, None)),
            lambda L: L.equals([0]) | L.equals([L.n - 1]) | (L.exactly(2) & L.lacks(0, L.n - 1)),
        ),
    ),
    Claim(
        "Proposition 3, k = 2",
        "For n >= 2, AP's md is 2.",
        Dimension(Over("path", (2, None), 2), lambda n, k: 2),
    ),
    Claim(
        "Proposition 3, k >= 3",
        "For k >= 3, under the section's assumption k <= n-1, AP's md is k+1.",
        Dimension(_LARGER_K, lambda n, k: k + 1),
    ),
    Claim(
        "Proposition 3, k >= 3 for all n >= 2",
        "The same with the range that the proposition itself gives, n >= 2 and k >= 3.",
        Dimension(Over("path", (2, None), (3, None)), lambda n, k: k + 1),
        Correction(
            READING,
            "It needs the section's assumption k <= n-1. For larger k there is no landmark set.",
            Dimension(Over("path", (2, 30), (3, None)), lambda n, k: k + 1 if k <= n - 1 else None),
        ),
    ),
    Claim(
        "Proposition 3, minimal sets for k >= 3",
        "For 3 <= k <= n-1, the minimal landmark sets of AP are the sets of k+1 vertices.",
        minimal_sets(_LARGER_K, lambda L: L.exactly(L.k + 1)),
    ),
    Claim(
        "Proposition 3, k+1 vertices and k vertices",
        "Any k+1 vertices are a landmark set for AP, and k vertices with an inner one among them are not.",
        Every(
            Over("path", (3, None), 2, k_text="|L|-1 and |L|"),
            lambda L: (
                L.landmark_for_own_size(less=1) & L.at_least(1, range(1, L.n - 1)).implies(~L.landmark_for_own_size())
            ),
        ),
    ),
    Claim(
        "Proposition 3, minimal sets for k = 2",
        "For k = 2, the minimal landmark sets of AP are the two ends, and the triples that contain both ends.",
        minimal_sets(_PAIRS, lambda L: _ends(L) & (L.exactly(2) | L.exactly(3))),
        Correction(
            SLIP,
            "They are the two ends, and the triples that do not contain both ends, as the proof says.",
            minimal_sets(_PAIRS, lambda L: (_ends(L) & L.exactly(2)) | (~_ends(L) & L.exactly(3))),
        ),
    ),
    Claim(
        "Proposition 3, algorithm",
        "The k+1 lightest vertices, or for k = 2 the two ends if they are lighter, are optimal for AP.",
        Algorithm(Over("path", (3, None), (2, None), where=lambda n, k: k <= n - 1), Case.as_printed, reach=10),
    ),
    Claim(
        "Claim 4",
        "No graph with n = k >= 3 has a landmark set for AP.",
        Dimension(Over("any", (3, None), (3, None), where=lambda n, k: n == k), lambda n, k: None),
    ),
    Claim(
        "Lemma 5, one gap",
        "In NL, k vertices that leave exactly one gap are a landmark set.",
        _of_k_vertices(lambda L, landmark: (~_gaps(L, 2)).implies(landmark)),
    ),
    Claim("Lemma 5, dimension", "For k >= 2 and n >= k+2, NL's md is k.", Dimension(_NL, lambda n, k: k)),
    Claim(
        "Lemma 6",
        "k vertices that leave two or more gaps, one of them of two or more holes, are no landmark set.",
        _with_gaps(2, lambda L: ~L.any(L.lacks(v, v + 1) for v in range(L.n - 1))),
    ),
    Claim(
        "Lemma 7",
        "In a landmark set of k vertices, each run of landmarks between two gaps has even length.",
        _with_gaps(2, lambda L: ~L.any(_inner_run(L, length) for length in range(1, L.n, 2))),
    ),
    Claim(
        "Lemma 8",
        "In a landmark set of k vertices with three or more gaps, all runs between gaps have one length.",
        _with_gaps(3, lambda L: ~L.several(2, (_inner_run(L, length) for length in range(1, L.n)))),
    ),
    Claim(
        "Lemma 9, shape",
        "In a landmark set of k vertices with two or more gaps, the holes are a progression of odd step >= 3.",
        _with_gaps(2, _odd_progression),
    ),
    Claim(
        "Lemma 9, size",
        "Such a set exists only if n <= 3k/2 + 1.",
        _with_gaps(2, lambda L: L.at_least(rounded_up(2 * (L.n - 1), 3))),
    ),
    Claim(
        "Section 2.2, progressions are landmark sets",
        "As the algorithm assumes, k vertices whose holes are such a progression are a landmark set.",
        _of_k_vertices(lambda L, landmark: _odd_progression(L).implies(landmark)),
    ),
    Claim(
        "Section 2.2, algorithm",
        "The best of k+1 lightest vertices, one gap, and progressions of step rho <= (n-1)/(k-1) is optimal for NL.",
        Algorithm(_NL, Case.as_printed),
        Correction(WRONG, "The steps must run to rho <= (n-1)/(n-k-1).", Algorithm(_NL, Case.by_paper)),
    ),
)
