"""The opening of Section 3, and Section 3.2: wheels in general, and on 5 vertices.

C is the rim, h the hub, and md the least size of a landmark set. A hole is a vertex that is not in the set L.
"""

from collections.abc import Iterable
from itertools import combinations

import networkx as nx

from experiments.cases import Case
from experiments.claims.checks import Dimension, Every, Fact
from experiments.claims.claim import WRONG, Claim, Correction
from experiments.claims.paper.terms import BOTH, minimal_sets, occurs, reads, shape, wheels
from experiments.proofs.set_logic.scope import Over
from experiments.proofs.set_logic.subsets import Subset, Truth, Vertex


def _neighbours(case: Case, v: int) -> set[int]:
    """Vertex v, counted from 0, has the name v + 1."""
    return {int(name) - 1 for name in case.G[str(v + 1)]}


def _rim_pairs(case: Case) -> Iterable[tuple[int, int]]:
    return combinations(range(case.n - 1), 2)


def _rim_distance(case: Case, i: int, j: int) -> int:
    """The shorter way from i to j > i along the rim."""
    return min(j - i, case.n - 1 - j + i)


def _separated_by(L: Subset, u: Vertex, v: Vertex, vertices: list[Vertex]) -> Truth:
    """Said of every L, this means that exactly those vertices separate u and v."""
    return L.separates(u, v, 1).iff(~L.lacks(*vertices))


def _close_pairs(first: int, step: int, offsets: tuple[int, ...]) -> Every:
    """c(i) and c(i + step) are separated by exactly the rim vertices at these offsets from i."""

    def statement(L: Subset) -> Truth:
        return L.for_all(L.rim, lambda i: _separated_by(L, i, L.c(i + step), [L.c(i + j) for j in offsets]))

    return Every(wheels(first), statement)


def _distant_pair(L: Subset, u: Vertex, v: Vertex) -> Truth:
    """Unless u and v are close on the rim, exactly they and their rim neighbours separate them."""
    close = L.any(L.same(L.c(u + step), v) for step in (-2, -1, 1, 2))
    return close | _separated_by(L, u, v, [L.c(end + step) for end in (u, v) for step in (-1, 0, 1)])


def _hub_can_go(L: Subset) -> Truth:
    return L.landmark().implies(L.without(L.hub).landmark())


def _gap_rule(L: Subset) -> Truth:
    """The condition for k = 1, in the words of the last claim below. A gap is a maximal run of holes."""
    two_long_gaps = L.for_some(L.rim, lambda i: reads(L, i, "10001"), count=2)
    return ~(occurs(L, "0000") | occurs(L, "00100") | two_long_gaps)


OPENING = (
    Claim(
        "Section 3, distances",
        "In a wheel every distance is 1 or 2, and every two vertices have a common neighbour.",
        Fact(
            wheels(4),
            lambda case: all(
                case.definition.distance[u, v] in (1, 2) and _neighbours(case, u) & _neighbours(case, v)
                for u, v in combinations(range(case.n), 2)
            ),
            reach=40,
        ),
    ),
    Claim(
        "Section 3, n = 4",
        "The wheel of 4 vertices is complete.",
        Fact(Over("wheel", 4), lambda case: nx.density(case.G) == 1),
    ),
    Claim(
        "Section 3, the hub can be dropped",
        "For n >= 9, in both models, a landmark set less h is a landmark set. The end of Section 3.4 repeats it.",
        Every(wheels(9, (2, None), BOTH), _hub_can_go),
        Correction(
            WRONG,
            "It needs k <= n-4 in NL. For larger k only trivial sets exist, and most of them hold h.",
            Every(Over("wheel", (9, None), (2, None), BOTH, lambda n, k: k <= n - 4), _hub_can_go, reach=20),
        ),
    ),
)

CLAIMS = (
    Claim(
        "Claim 12, two rim vertices",
        "They are separated by themselves, and by the vertices adjacent to just one of them.",
        Fact(
            wheels(5),
            lambda case: all(
                set(case.definition.separators[u, v]) == (_neighbours(case, u) ^ _neighbours(case, v)) | {u, v}
                for u, v in _rim_pairs(case)
            ),
        ),
    ),
    Claim(
        "Claim 12, a rim vertex and the hub",
        "They are separated by themselves, and by the rim vertices not adjacent to the first.",
        Fact(
            wheels(5),
            lambda case: all(
                set(case.definition.separators[u, case.n - 1])
                == set(range(case.n)) - _neighbours(case, u) | {case.n - 1}
                for u in range(case.n - 1)
            ),
        ),
    ),
    Claim(
        "Section 3.2, distant pairs",
        "c(i) and c(i+l) are at least 3 apart both ways exactly when 3 <= l <= n-4; for n = 5, 6 no pair is.",
        Fact(
            wheels(5),
            lambda case: all(
                (_rim_distance(case, i, j) >= 3) == (3 <= j - i <= case.n - 4) for i, j in _rim_pairs(case)
            ),
        ),
    ),
    Claim(
        "Corollary 13, adjacent",
        "For n >= 5, c(i) and c(i+1) are separated by exactly c(i-1), c(i), c(i+1), c(i+2).",
        _close_pairs(5, 1, (-1, 0, 1, 2)),
    ),
    Claim(
        "Corollary 13, two apart",
        "For n >= 6, c(i) and c(i+2) are separated by exactly c(i-1), c(i), c(i+2), c(i+3).",
        _close_pairs(6, 2, (-1, 0, 2, 3)),
    ),
    Claim(
        "Corollary 13, distant",
        "For n >= 7, a distant pair is separated by exactly its two vertices and their rim neighbours.",
        Every(wheels(7), lambda L: L.for_pairs(L.rim, lambda u, v: _distant_pair(L, u, v))),
    ),
    Claim(
        "Theorem 14, AP",
        "For n = 5, md is 4 for k = 2, and infinite for k >= 3.",
        Dimension(Over("wheel", 5, (2, None)), lambda n, k: 4 if k == 2 else None),
    ),
    Claim(
        "Theorem 14, AP weighted",
        "For n = 5 and k = 2, the optimum is w(C): C is the one minimal set.",
        minimal_sets(Over("wheel", 5, 2), lambda L: L.equals(L.rim)),
    ),
    Claim(
        "Theorem 14, NL",
        "For n = 5, md is 3 for k = 2, and 4 for k >= 3.",
        Dimension(Over("wheel", 5, (2, None), "NL"), lambda n, k: 3 if k == 2 else 4),
    ),
    Claim(
        "Theorem 14, NL weighted for k = 2",
        "For n = 5, the optimum is the lightest of C and V less two adjacent rim vertices: these are the minimal sets.",
        minimal_sets(
            Over("wheel", 5, 2, "NL"),
            lambda L: L.equals(L.rim) | (L.has(L.hub) & shape(L.without(L.hub), 0, 1)),
        ),
    ),
    Claim(
        "Theorem 14, NL weighted for k >= 3",
        "For n = 5, the optimum is the lightest of C and V less a rim vertex (reading the printed W as w).",
        minimal_sets(Over("wheel", 5, (3, None), "NL"), lambda L: L.exactly(4)),
    ),
    Claim(
        "Section 3.2, the condition for k = 1",
        "For n >= 8, L is a landmark set exactly when no gap has 4 holes, at most one has 3, and no two gaps "
        "with one landmark between both have 2 or more.",
        Every(wheels(8), lambda L: L.landmark().iff(_gap_rule(L))),
    ),
)
