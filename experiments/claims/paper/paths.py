"""Section 2: paths.

md is the least size of a landmark set. A *hole* is a vertex that is not in the set L, and a *gap* is a maximal run of
holes. Lemmas 5 to 9 are about sets of exactly k vertices, so k is read off each set, and one check tests every k.

A proof for all n needs a fixed k. So `FOR_FIXED_K` has each theorem about every k once more, for the first few.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from experiments.cases import Case
from experiments.claims.checks import Algorithm, Dimension, Every
from experiments.claims.claim import READING, SLIP, WRONG, Claim, Correction
from experiments.claims.paper.terms import minimal_sets, rounded_up
from experiments.proofs.set_logic.scope import Over, ends
from experiments.proofs.set_logic.subsets import Subset, Truth

_LAST_FIXED_K = 5


def _ends(L: Subset) -> Truth:
    """L has both ends of the path."""
    return L.has(0, L.n - 1)


def _has_inner_vertex(L: Subset) -> Truth:
    return L.without(0).without(L.n - 1).at_least(1)


def _gaps(L: Subset, count: int) -> Truth:
    """L leaves at least that many gaps. A gap starts at a hole that is the first vertex, or follows a landmark."""

    def later_gaps(many: int) -> Truth:
        return L.for_some(L.vertices, lambda v: L.spells(v, "10"), count=many)

    return later_gaps(count) | (L.lacks(0) & later_gaps(count - 1))


def _somewhere(L: Subset, letters: str) -> Truth:
    return L.for_some(L.vertices, lambda v: L.spells(v, letters))


def _run(length: int) -> str:
    """Spell a run of exactly that many landmarks between two holes."""
    return "0" + "1" * length + "0"


def _odd_progression(L: Subset, most_members: int) -> Truth:
    """The holes are an arithmetic progression of two or more terms, with an odd step of at least 3.

    So for some even length, every hole but the last begins a run of that length.
    """

    def all_but_one_begin(letters: str) -> Truth:
        return ~L.for_some(L.vertices, lambda v: L.lacks(v) & ~L.spells(v, letters), count=2)

    has_two_holes = L.for_some(L.vertices, L.lacks, count=2)
    return has_two_holes & L.any(all_but_one_begin(_run(length)) for length in range(2, most_members + 1, 2))


class _AboutKVertices(NamedTuple):
    """A statement about each set L of k vertices in NL, for k from 2 to n-2."""

    name: str
    sentence: str
    statement: Callable[[Subset, Truth, int], Truth]
    """A function of L, of "L is a landmark set", and of a number that the size of L does not exceed."""

    def for_every_k(self) -> Claim:
        statement = self.statement
        check = Every(
            Over("path", (4, None), 2, "NL", k_text="|L|, from 2 to n-2"),
            lambda L: (L.at_least(2) & ~L.at_least(L.n - 1)).implies(statement(L, L.landmark_for_own_size(), L.n - 2)),
        )
        return Claim(self.name, self.sentence, check)

    def for_fixed_k(self) -> Claim:
        statement = self.statement
        check = Every(_NL, lambda L: L.exactly(L.k).implies(statement(L, L.landmark(), L.k)))
        return _for_fixed_k(self.name, self.sentence, check)


def _for_fixed_k(name: str, sentence: str, check: Every | Dimension) -> Claim:
    """Return a claim whose range of k has no end, cut down to the k that are proved for all n."""
    first_k, _ = ends(check.over.k)
    over = replace(check.over, k=(first_k, _LAST_FIXED_K))
    return Claim(f"{name}, k = {first_k}..{_LAST_FIXED_K}", sentence, replace(check, over=over))


def _if_gaps(count: int, conclusion: Callable[[Subset, int], Truth]) -> Callable[[Subset, Truth, int], Truth]:
    """The conclusion is true of each landmark set that leaves at least `count` gaps."""
    return lambda L, landmark, most_members: (landmark & _gaps(L, count)).implies(conclusion(L, most_members))


def _runs(L: Subset, lengths: range) -> list[Truth]:
    """For each length, whether a run of exactly that many landmarks lies between two holes."""
    return [_somewhere(L, _run(length)) for length in lengths]


def _fills_two_thirds(L: Subset, most_members: int) -> Truth:
    """n <= 3|L|/2 + 1. Any count beyond `most_members` is missed alike, so it need not grow with n."""
    return L.at_least(min(rounded_up(2 * (L.n - 1), 3), most_members + 1))


_PAIRS = Over("path", (3, None), 2)
_LARGER_K = Over("path", (3, None), (3, None), where=lambda n, k: k <= n - 1)
_NL = Over("path", (4, None), (2, None), "NL", lambda n, k: n >= k + 2)

_DIMENSION_IN_AP = (
    "For k >= 3, under the section's assumption k <= n-1, AP's md is k+1.",
    Dimension(_LARGER_K, lambda n, k: k + 1),
)
_MINIMAL_SETS_IN_AP = (
    "For 3 <= k <= n-1, the minimal landmark sets of AP are the sets of k+1 vertices.",
    minimal_sets(_LARGER_K, lambda L: L.exactly(L.k + 1)),
)
_DIMENSION_IN_NL = ("For k >= 2 and n >= k+2, NL's md is k.", Dimension(_NL, lambda n, k: k))
_ONE_GAP = _AboutKVertices(
    "Lemma 5, one gap",
    "In NL, k vertices that leave exactly one gap are a landmark set.",
    lambda L, landmark, most_members: (~_gaps(L, 2)).implies(landmark),
)
_SEVERAL_GAPS = (
    _AboutKVertices(
        "Lemma 6",
        "k vertices that leave two or more gaps, one of them of two or more holes, are no landmark set.",
        _if_gaps(2, lambda L, most_members: ~_somewhere(L, "00")),
    ),
    _AboutKVertices(
        "Lemma 7",
        "In a landmark set of k vertices, each run of landmarks between two gaps has even length.",
        _if_gaps(2, lambda L, most_members: ~L.any(_runs(L, range(1, most_members + 1, 2)))),
    ),
    _AboutKVertices(
        "Lemma 8",
        "In a landmark set of k vertices with three or more gaps, all runs between gaps have one length.",
        _if_gaps(3, lambda L, most_members: ~L.several(2, _runs(L, range(1, most_members + 1)))),
    ),
    _AboutKVertices(
        "Lemma 9, shape",
        "In a landmark set of k vertices with two or more gaps, the holes are a progression of odd step >= 3.",
        _if_gaps(2, _odd_progression),
    ),
    _AboutKVertices("Lemma 9, size", "Such a set exists only if n <= 3k/2 + 1.", _if_gaps(2, _fills_two_thirds)),
    _AboutKVertices(
        "Section 2.2, progressions are landmark sets",
        "As the algorithm assumes, k vertices whose holes are such a progression are a landmark set.",
        lambda L, landmark, most_members: _odd_progression(L, most_members).implies(landmark),
    ),
)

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
    Claim("Proposition 3, k >= 3", *_DIMENSION_IN_AP),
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
    Claim("Proposition 3, minimal sets for k >= 3", *_MINIMAL_SETS_IN_AP),
    Claim(
        "Proposition 3, k+1 vertices and k vertices",
        "Any k+1 vertices are a landmark set for AP, and k vertices with an inner one among them are not.",
        Every(
            Over("path", (3, None), 2, k_text="|L|-1 and |L|"),
            lambda L: L.landmark_for_own_size(less=1) & _has_inner_vertex(L).implies(~L.landmark_for_own_size()),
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
    _ONE_GAP.for_every_k(),
    Claim("Lemma 5, dimension", *_DIMENSION_IN_NL),
    *(lemma.for_every_k() for lemma in _SEVERAL_GAPS),
    Claim(
        "Section 2.2, algorithm",
        "The best of k+1 lightest vertices, one gap, and progressions of step rho <= (n-1)/(k-1) is optimal for NL.",
        Algorithm(_NL, Case.as_printed),
        Correction(WRONG, "The steps must run to rho <= (n-1)/(n-k-1).", Algorithm(_NL, Case.by_paper)),
    ),
)

FOR_FIXED_K = (
    _for_fixed_k("Proposition 3, dimension", *_DIMENSION_IN_AP),
    _for_fixed_k("Proposition 3, minimal sets", *_MINIMAL_SETS_IN_AP),
    _ONE_GAP.for_fixed_k(),
    _for_fixed_k("Lemma 5, dimension", *_DIMENSION_IN_NL),
    *(lemma.for_fixed_k() for lemma in _SEVERAL_GAPS),
)
