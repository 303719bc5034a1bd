"""Run a function of n on all n at once, by symbolic execution over arithmetic progressions.

The function is given a `SymbolicNumber`, which stands for every n of a progression. Where a comparison or a remainder
could differ between its members, the progression is split, by size or into residue classes, and the function starts
again on each part. So a call that returns has taken the path that it takes for every member of its progression.
What is no polynomial, such as 2**n, is computed for one n at a time. That ends only where finitely many n are left.

This needs a function that is pure and cannot tell a symbolic number from an integer by other means. The evaluation of
an `Expression` is one. A user's own Python function must first pass `set_logic.safe_code.require_safe`.

>>> [(sizes.first, sizes.step, odd) for sizes, odd in by_progressions(lambda n: n > 4 and n % 2 == 1, 3, None)]
[(3, 1, False), (4, 1, False), (5, 2, True), (6, 2, False)]
"""

import heapq
import math
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import check_time
from experiments.proofs.symbolic_numbers import NeedsOneSize, Progression, Split, SymbolicNumber

__all__ = ["Progression", "by_progressions"]

T = TypeVar("T")

_MOST_PROGRESSIONS = 20_000


def by_progressions(
    function: Callable[[Any], T], first: int, last: int | None, tries_each_size: bool = False
) -> Iterator[tuple[Progression, T]]:
    """Yield progressions that partition first..last, each with the function's value on it.

    They come in the order of their first members. So the first that has some value holds the least n that has it.

    Args:
        function: Takes an integer or a stand-in for one.
        first: The least n.
        last: The largest n, or None for a range without end.
        tries_each_size: Whether to go on, one n at a time, where that cannot end. It may find a counterexample.

    Raises:
        NotRegular: If the function cannot be followed for all n. What was yielded before still holds.
    """
    length = math.inf if last is None else last - first + 1
    waiting = [Progression(first, 1, length)] if length > 0 else []
    made = 0
    cause = "it tells too many sizes apart"
    while waiting:
        check_time()
        if made > _MOST_PROGRESSIONS:
            raise NotRegular(cause)
        sizes = heapq.heappop(waiting)
        parts = []
        try:
            value = function(sizes.first if sizes.length == 1 else SymbolicNumber.of(sizes))
        except Split as split:
            parts = split.parts
        except NeedsOneSize as need:
            cause = str(need)
            if sizes.length == math.inf and not tries_each_size:
                raise NotRegular(cause) from None
            parts = sizes.cut(1)
        else:
            yield sizes, value
        made += len(parts)
        for part in parts:
            heapq.heappush(waiting, part)
