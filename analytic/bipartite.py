"""Complete bipartite graphs (Section 3.1). The size is (a, b); the first a positions are one side."""

from analytic import complete
from analytic.instance import Costs, Selection, Weights, needs_all_pairs, whole


def solve(size: tuple[int, int], k: int, model: str, weights: Weights = None) -> Selection | None:
    """Return a lightest landmark set of K(a, b). For AP and k = 2, a star does without its centre.

    >>> solve((1, 3), 2, "AP").positions
    (1, 2, 3)
    """
    size, k = (whole(size[0], "a side"), whole(size[1], "a side")), whole(k, "k")
    n = _order(size)
    all_pairs = needs_all_pairs(k, model)
    if n == 2 or (not all_pairs and n <= k + 1):
        return complete.solve(n, k, model, weights)
    costs = Costs(n, weights)
    sides = range(size[0]), range(size[0], n)
    if not all_pairs:
        return costs.best([costs.without_heaviest(*sides)])
    return costs.best([[v for side in sides if len(side) > 1 for v in side]] if k == 2 else [])


def dimension(size: tuple[int, int], k: int, model: str) -> int | None:
    """Return the least size of a landmark set, or None when there is none."""
    size, k = (whole(size[0], "a side"), whole(size[1], "a side")), whole(k, "k")
    n = _order(size)
    if not needs_all_pairs(k, model):
        return n - 2 if n >= k + 2 else n - 1
    if k > 2:
        return None
    return n - 1 if min(size) == 1 and n > 2 else n


def _order(size: tuple[int, int]) -> int:
    if min(size) < 1:
        raise ValueError(f"each side needs a vertex, but the sides are {size}")
    return sum(size)
