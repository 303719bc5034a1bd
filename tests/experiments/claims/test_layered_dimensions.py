"""Claims about the dimensions of rings and of families with a hub."""

import pytest

from experiments.claims import Dimension, Over, judge, layered_dimensions


def of_helms(n, k):
    return (2 * n + 2) // 5


def of_prisms(n, k):
    return 2 if n % 2 else 3


@pytest.mark.parametrize(
    "check",
    [
        Dimension(Over("helm:n", (7, None), models="AP NL"), of_helms),
        Dimension(Over("helm", (7, None)), of_helms),
        Dimension(Over("gear:2*n+1", (2, None), k=(1, 2)), lambda n, k: 2 * n + 1 if k == 2 else (4 * n + 2) // 3),
        Dimension(Over("friendship:n", (1, None), k=3), lambda n, k: None),
        Dimension(Over("prism:n", (3, None)), of_prisms),
        Dimension(Over("prism:n", (3, None)), lambda n, k: 3 - (n * n) % 2),
        Dimension(Over("prism:n", (3, None)), lambda n, k: (5 + (-1) ** n) // 2 if n**3 != 10**9 + 1 else 0),
        Dimension(Over("prism:n", (3, None), where=lambda n, k: n % 2 == 1), lambda n, k: 2),
        # The first of these are paths, since their links coincide.
        Dimension(Over("layered:n,a0-a1", (2, None)), lambda n, k: 1 if n == 2 else 2),
    ],
)
def test_a_true_formula_holds_for_all_n(check):
    found = judge(check, max_n=12)
    assert (found.verdict, found.scope) == ("holds", "all n"), found.checked


@pytest.mark.parametrize(
    ("check", "graph"),
    [
        (Dimension(Over("helm:n", (7, None)), lambda n, k: min(of_helms(n, k), 60)), "helm:152"),
        (Dimension(Over("helm:n", (3, None)), lambda n, k: of_helms(n, k) + (n > 100)), "helm:3"),
        (Dimension(Over("prism:n", (3, None)), lambda n, k: of_prisms(n, k) + (n == 250)), "prism:250"),
    ],
)
def test_the_least_counterexample_is_found_however_late(check, graph):
    found = judge(check, max_n=12)
    assert (found.verdict, found.case.graph, found.scope) == ("refuted", graph, "all n")


def test_a_small_counterexample_needs_no_proof(monkeypatch):
    monkeypatch.delattr(layered_dimensions, "prove_family")
    found = judge(Dimension(Over("petersen:n,2", (5, None), k=(1, 2)), lambda n, k: 3), max_n=12)
    assert (found.verdict, str(found.case), found.scope) == ("refuted", "petersen:5,2, k = 2, AP", "all n")


@pytest.mark.parametrize(
    "check",
    [
        Dimension(Over("helm:n", (7, None)), lambda n, k: 0 if isinstance(n, int) and n > 300 else of_helms(n, k)),
        Dimension(Over("prism:n", (3, None)), lambda n, k: 0 if 2**n > 10**50 else of_prisms(n, k)),
        Dimension(Over("prism:n", (3, None), where=lambda n, k: type(n) is int), of_prisms),
        Dimension(Over("layered:n,h-a0,b0-b1", (3, None)), lambda n, k: n + 1),
    ],
)
def test_what_no_proof_covers_keeps_its_range(check):
    found = judge(check, max_n=20)
    assert (found.verdict, found.scope) == ("holds", "range") and "no proof covers it" in found.checked
