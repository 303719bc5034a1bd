"""Complete graphs (Section 3.1). Only its own two vertices separate a pair."""

from analytic.instance import Costs, Selection, Weights, needs_all_pairs, whole


def solve(n: int, k: int, model: str, weights: Weights = None) -> Selection | None:
    """Return a lightest landmark set of the complete graph on n vertices.

    >>> solve(3, 2, "NL", [1, 5, 2]).positions
    (0, 2)
    """
    n, k = whole(n, "n"), whole(k, "k")
    costs = Costs(n, weights)
    if not needs_all_pairs(k, model) or n < 2:
        return costs.best([costs.without_heaviest(range(n))])
    return costs.best([range(n)] if k == 2 else [])


def dimension(n: int, k: int, model: str) -> int | None:
    """Return the least size of a landmark set, or None when there is none."""
    n, k = whole(n, "n"), whole(k, "k")
    if not needs_all_pairs(k, model) or n < 2:
        return max(0, n - 1)
    return n if k == 2 else None
