"""The paper's conditions on wheels, and the forms that many of its claims share.

A *hole* is a vertex that is not in the set L. The rim is read as a cyclic string of bits, with 1 for a member of L and
0 for a hole. All that a statement calls must stay in the subset of Python that `automata.safe_code` admits, or the
claims that use it lose their proofs.
"""

from collections.abc import Callable
from itertools import product

from experiments.claims.checks import Dimension, Every, Least
from experiments.proofs.set_logic.scope import Over, Span
from experiments.proofs.set_logic.subsets import Machine, Statement, Subset, Truth, Vertex

BOTH = "AP NL"

BY_MONOTONICITY = "A landmark set for k+1 is one for k, so monotonicity gives every larger k."
"""Ends the sentence of a claim that says "no landmark set" for all large k, and is checked for the first of them."""


def wheels(first: int, k: Span = 1, models: str = "AP") -> Over:
    """Return the range of all wheels with at least `first` vertices."""
    return Over("wheel", (first, None), k, models)


def rounded_up(numerator: int, denominator: int) -> int:
    """Return the ceiling of a quotient, exactly."""
    return (numerator + denominator - 1) // denominator


def reads(L: Subset, start: Vertex, bits: str) -> Truth:
    """The rim from `start` on reads as these bits."""
    members = [L.c(start + offset) for offset, bit in enumerate(bits) if bit == "1"]
    holes = [L.c(start + offset) for offset, bit in enumerate(bits) if bit == "0"]
    return L.has(*members) & L.lacks(*holes)


def occurs(L: Subset, bits: str) -> Truth:
    """The rim reads as these bits somewhere."""
    return L.for_some(L.rim, lambda i: reads(L, i, bits))


def strings(length: int) -> list[str]:
    """Return all strings of so many bits."""
    return ["".join(bits) for bits in product("01", repeat=length)]


def avoids(L: Subset, length: int, is_invalid: Callable[[str], bool]) -> Truth:
    """No invalid string of that length occurs on the rim."""
    return ~L.any(occurs(L, bits) for bits in strings(length) if is_invalid(bits))


def _padded(L: Subset, holes: int, padding: int) -> Truth:
    """Any `holes` consecutive holes on the rim have `padding` landmarks on each side."""
    beside = (*range(-padding, 0), *range(holes, holes + padding))
    return L.for_all(L.rim, lambda i: reads(L, i, "0" * holes).implies(L.has(*(L.c(i + j) for j in beside))))


def condition_1(L: Subset) -> Truth:
    """For AP and k = 2: two adjacent holes have three landmarks on each side."""
    return _padded(L, holes=2, padding=3)


def condition_2(L: Subset) -> Truth:
    """For AP and k = 3: a hole has four landmarks on each side."""
    return _padded(L, holes=1, padding=4)


def condition_3(L: Subset) -> Truth:
    """For NL and k = 2: two adjacent holes have two landmarks on each side."""
    return _padded(L, holes=2, padding=2)


def condition_4(L: Subset) -> Truth:
    """For NL and k = 3, 4: a hole has two landmarks on each side."""
    return _padded(L, holes=1, padding=2)


def shape(L: Subset, *offsets: int) -> Truth:
    """L is the rim vertices at these offsets from some start, and nothing else."""
    return L.for_some(L.rim, lambda i: L.equals(L.c(i + offset) for offset in offsets))


def on_rim(L: Subset, count: int) -> Truth:
    """L is that many rim vertices, and nothing else."""
    return L.lacks(L.hub) & L.exactly(count)


def rim_pairs_separated(L: Subset, times: int) -> Truth:
    """Every two rim vertices have that many separators in L."""
    return L.for_pairs(L.rim, lambda u, v: L.separates(u, v, times))


def rim_holes_separated(L: Subset, times: int) -> Truth:
    """Every two holes on the rim have that many separators in L."""
    return L.for_pairs(L.rim, lambda u, v: L.lacks(u, v).implies(L.separates(u, v, times)))


def necessary(over: Over, condition: Statement) -> Every:
    """Every landmark set meets the condition."""
    return Every(over, lambda L: L.landmark().implies(condition(L)))


def characterises(over: Over, condition: Statement) -> Every:
    """A subset of the rim is a landmark set exactly when it meets the condition."""
    return Every(over, lambda L: L.lacks(L.hub).implies(L.landmark().iff(condition(L))))


def sufficient_on_rim(over: Over, condition: Statement, conclusion: Statement) -> Every:
    """The conclusion is true of each subset of the rim that meets the condition."""
    return Every(over, lambda L: (L.lacks(L.hub) & condition(L)).implies(conclusion(L)))


def forces(over: Over, condition: Statement, count: Callable[[int], int]) -> Least:
    """A set that meets the condition has at least `count(n)` rim vertices."""
    return Least(over, lambda L: condition(L) & L.lacks(L.hub), lambda size, n: size >= count(n))


def no_landmark_set(family: str, first_n: int, first_k: int) -> Dimension:
    """AP has no landmark set for `first_k` and the next k. Larger k follow by monotonicity."""
    k_text = f"{first_k}..{first_k + 1} (monotonicity gives the rest)"
    return Dimension(Over(family, (first_n, None), (first_k, first_k + 1), k_text=k_text), lambda n, k: None)


def hub_is_spare(over: Over) -> Every:
    """With k+2 rim vertices, the rim separates each pair (h, c) k times, and h can be dropped."""

    def statement(L: Subset) -> Truth:
        rim = L.without(L.hub)
        separates_the_hub = L.for_all(L.rim, lambda v: rim.separates(v, L.hub, L.k))
        can_drop_the_hub = L.landmark().implies(rim.landmark())
        return L.at_least(L.k + 2, L.rim).implies(separates_the_hub & can_drop_the_hub)

    return Every(over, statement, reach=20)


def minimal_sets(over: Over, description: Statement) -> Every:
    """The minimal landmark sets are exactly the sets of this description."""
    return Every(over, lambda L: L.minimal().iff(description(L)), reach=12)


def witness(over: Over, pattern: str, condition: Statement, stated: Callable[[int], int]) -> Least:
    """The rim that repeats a pattern, as far as it goes, meets the condition, is a landmark set and has that size."""
    follows_pattern = _repeating(pattern)

    def is_witness(L: Subset) -> Truth:
        return L.rim_is_accepted(follows_pattern) & L.lacks(L.hub) & condition(L) & L.landmark()

    return Least(over, is_witness, lambda size, n: size == stated(n))


def _repeating(pattern: str) -> Machine:
    """Return the machine whose state is the next place in the pattern, or None once a bit has differed."""

    def step(place: int | None, bit: int) -> int | None:
        if place is None or int(pattern[place]) != bit:
            return None
        return (place + 1) % len(pattern)

    return Machine(0, step, lambda place: place is not None)
