"""Wheels of n vertices in all (Section 3). Positions 0 to n-2 go round the rim, and n-1 is the hub."""

from analytic import complete
from analytic.instance import Costs, Selection, Weights, needs_all_pairs, whole
from analytic.rim import automaton, lightest_rim
from analytic.small_wheels import minimal_sets
from analytic.windows import window_rule


def solve(n: int, k: int, model: str, weights: Weights = None) -> Selection | None:
    """Return a lightest landmark set of the wheel on n >= 4 vertices, in time linear in n.

    >>> solve(10, 2, "NL").weight
    Fraction(5, 1)
    """
    n, k = whole(n, "n"), whole(k, "k")
    all_pairs = needs_all_pairs(k, model)
    if _checked(n) == 4:
        return complete.solve(n, k, model, weights)
    costs = Costs(n, weights)
    if n <= 8:
        return costs.best(minimal_sets(n, k, all_pairs))
    if rule := window_rule(k, all_pairs):
        return costs.best([lightest_rim(automaton(rule, rule), costs.values[:-1])])
    if all_pairs:
        return costs.best([range(n - 1)] if k == 4 else [])
    return costs.best([costs.without_heaviest(range(n - 1 if n >= k + 4 else n))])


def dimension(n: int, k: int, model: str) -> int | None:
    """Return the least size of a landmark set, or None when there is none."""
    n, k = whole(n, "n"), whole(k, "k")
    all_pairs = needs_all_pairs(k, model)
    if _checked(n) == 4:
        return complete.dimension(n, k, model)
    if n <= 8:
        return min(map(len, minimal_sets(n, k, all_pairs)), default=None)
    if k == 1:
        return 2 * n // 5
    if k == 2:
        return n // 2
    if all_pairs:
        return {3: 4 * n // 5, 4: n - 1}.get(k)
    if k <= 4:
        return 2 * n // 3
    return n - 2 if n >= k + 4 else n - 1


def _checked(n: int) -> int:
    if n < 4:
        raise ValueError(f"a wheel has at least 4 vertices, not {n}")
    return n
