"""Decide whether a formula equals a theorem's dimension for all n, and find the least n at which it does not."""

from typing import Any

from experiments.language.arithmetic import NoValue, exactly
from experiments.language.expressions import Expression, name_of
from experiments.proofs.automata import NotRegular
from experiments.proofs.progressions import by_progressions
from experiments.proofs.theorem import Theorem


def first_difference(formula: Expression, k: int, theorem: Theorem, least: int) -> int | None:
    """Return the least n, from `least` and the theorem's start on, at which the formula is not the dimension."""

    def agrees(n: Any) -> bool:
        try:
            value = formula.value(lambda node: exactly(n if name_of(node) == "n" else k))
        except NoValue:
            return False
        return bool(theorem.polynomials and value == theorem.polynomials[int(n % theorem.period)].at(n))

    try:
        for sizes, is_right in by_progressions(agrees, max(least, theorem.start), None, tries_each_size=True):
            if not is_right:
                formula(sizes.first, k)
                return sizes.first
    except NotRegular as reason:
        raise formula.error(f"it cannot be decided for all n, since {reason}") from None
    return None
