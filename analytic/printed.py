"""Three algorithms as the paper prints them. They are wrong, and are kept only to be refuted."""

from analytic import bipartite, complete, path, wheel
from analytic.instance import Costs, Selection, Weights, needs_all_pairs, whole
from analytic.rim import Automaton, automaton, lightest_rim
from analytic.windows import WindowRule, window_rule


def solve_wheel(n: int, k: int, model: str, weights: Weights = None) -> Selection | None:
    """The printed recurrence steps between any two overlapping states, whatever window they form.

    >>> solve_wheel(9, 3, "NL").weight, wheel.solve(9, 3, "NL").weight
    (Fraction(5, 1), Fraction(6, 1))
    """
    n, k = whole(n, "n"), whole(k, "k")
    rule = window_rule(k, needs_all_pairs(k, model))
    if n <= 8 or k == 1 or rule is None:
        return wheel.solve(n, k, model, weights)
    costs = Costs(n, weights)
    return costs.best([lightest_rim(rim_automaton(rule), costs.values[:-1])])


def rim_automaton(rule: WindowRule) -> Automaton:
    """Return what the printed recurrence walks on."""
    states = rule.states
    return automaton(WindowRule(frozenset(s + bit for s in states for bit in "01" if s[1:] + bit in states)), rule)


def solve_path(n: int, k: int, model: str, weights: Weights = None) -> Selection | None:
    """The printed algorithm stops at the step rho = (n-1)/(k-1)."""
    n, k = whole(n, "n"), whole(k, "k")
    return path.solve_with_steps(n, k, model, weights, (n - 1) // max(k - 1, 1))


def solve_bipartite(size: tuple[int, int], k: int, model: str, weights: Weights = None) -> Selection | None:
    """The printed rule takes every vertex for AP and k = 2, a star's centre too."""
    size, k = (whole(size[0], "a side"), whole(size[1], "a side")), whole(k, "k")
    if needs_all_pairs(k, model):
        return complete.solve(sum(size), k, model, weights)
    return bipartite.solve(size, k, model, weights)
