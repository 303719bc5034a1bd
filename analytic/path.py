"""Paths (Section 2). Positions 0 to n-1 run from one end to the other."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from analytic.instance import Costs, Selection, Weights, exact_array, needs_all_pairs, whole


def solve(n: int, k: int, model: str, weights: Weights = None) -> Selection | None:
    """Return a lightest landmark set of the path on n vertices.

    >>> solve(5, 3, "NL", [9, 1, 1, 9, 1]).positions
    (1, 2, 4)
    """
    n, k = whole(n, "n"), whole(k, "k")
    return solve_with_steps(n, k, model, weights, (n - 1) // max(n - k - 1, 1))


def solve_with_steps(n: int, k: int, model: str, weights: Weights, longest_step: int) -> Selection | None:
    """Run the algorithm, trying progressions of holes whose step rho is at most `longest_step`."""
    all_pairs = needs_all_pairs(k, model)
    costs = Costs(n, weights)
    if n < 2 or (not all_pairs and n <= k + 1):
        return costs.best([costs.without_heaviest(range(n))])
    # A pair has at most one vertex midway, so any k+1 vertices will do.
    candidates = [costs.lightest(k + 1)] if n > k else []
    if not all_pairs:
        candidates.append(_single_gap(costs.values, k))
        candidates.extend(_progression(costs.values, k, longest_step))
    elif k == 2:
        candidates.append([0, n - 1])
    return costs.best(candidates)


def dimension(n: int, k: int, model: str) -> int | None:
    """Return the least size of a landmark set, or None when there is none."""
    n, k = whole(n, "n"), whole(k, "k")
    if not needs_all_pairs(k, model) or n < 2:
        return max(0, min(k, n - 1))
    if k == 2:
        return 2
    return k + 1 if n > k else None


def _single_gap(values: list[int], k: int) -> list[int]:
    """Return the lightest k vertices whose holes are consecutive."""
    holes = len(values) - k
    prefix = [0, *accumulate(values)]
    start = max(range(k + 1), key=lambda i: prefix[i + holes] - prefix[i])
    return [*range(start), *range(start + holes, len(values))]


def _progression(values: list[int], k: int, longest_step: int) -> Iterator[list[int]]:
    """Yield the lightest k vertices whose holes are an odd step of at least 3 apart, if there are any."""
    n, holes = len(values), len(values) - k
    steps = range(3, min(longest_step, (n - 1) // (holes - 1)) + 1, 2)
    if not steps:
        return
    padded = exact_array([0] * n + values + [0] * n)

    def heaviest(step: int) -> tuple[int, int, int]:
        rows = n // step + 2
        prefix = padded[n - step : n + (rows - 1) * step].reshape(rows, step).cumsum(axis=0).ravel()
        starts = n - (holes - 1) * step
        sums = prefix[holes * step : holes * step + starts] - prefix[:starts]
        start = int(np.argmax(sums))
        return int(sums[start]), start, step

    _, start, step = max(map(heaviest, steps))
    skipped = range(start, start + holes * step, step)
    yield [v for v in range(n) if v not in skipped]
