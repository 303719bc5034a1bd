"""The paper's conditions and shapes on wheels, and the kinds of correction."""

from collections.abc import Callable
from itertools import product

from experiments.claims.checks import Every, Least
from experiments.claims.logic import Machine, Statement, Subset, Truth, Vertex
from experiments.claims.scope import Over, Span

WRONG, SLIP, READING = "wrong result", "slip of notation", "one of two readings"
BOTH = "AP NL"


def wheels(first: int, k: Span = 1, models: str = "AP") -> Over:
    return Over("wheel", (first, None), k, models)


def _padded(L: Subset, holes: int, padding: int) -> Truth:
    """Any `holes` consecutive holes on the rim have `padding` landmarks on each side."""
    beside = (*range(-padding, 0), *range(holes, holes + padding))
    return L.for_all(L.rim, lambda i: reads(L, i, "0" * holes).implies(L.has(*(L.c(i + j) for j in beside))))


def condition_1(L: Subset) -> Truth:
    return _padded(L, holes=2, padding=3)


def condition_2(L: Subset) -> Truth:
    return _padded(L, holes=1, padding=4)


def condition_3(L: Subset) -> Truth:
    return _padded(L, holes=2, padding=2)


def condition_4(L: Subset) -> Truth:
    return _padded(L, holes=1, padding=2)


def reads(L: Subset, start: Vertex, bits: str) -> Truth:
    """The rim from `start` on reads as these bits, 1 for a landmark."""
    ones, zeros = ([L.c(start + j) for j, bit in enumerate(bits) if bit == wanted] for wanted in "10")
    return L.has(*ones) & L.lacks(*zeros)


def occurs(L: Subset, bits: str) -> Truth:
    return L.for_some(L.rim, lambda i: reads(L, i, bits))


def strings(length: int) -> list[str]:
    return ["".join(bits) for bits in product("01", repeat=length)]


def avoids(L: Subset, length: int, invalid: Callable[[str], bool]) -> Truth:
    return ~L.any(occurs(L, bits) for bits in strings(length) if invalid(bits))


def shape(L: Subset, *offsets: int) -> Truth:
    """L is the rim vertices at these offsets from some start, and nothing else."""
    return L.for_some(L.rim, lambda i: L.equals(L.c(i + offset) for offset in offsets))


def on_rim(L: Subset, count: int) -> Truth:
    """L is that many rim vertices, and nothing else."""
    return L.lacks(L.hub) & L.exactly(count)


def rim_pairs_separated(L: Subset, times: int) -> Truth:
    return L.for_pairs(L.rim, lambda u, v: L.separates(u, v, times))


def rim_holes_separated(L: Subset, times: int) -> Truth:
    return L.for_pairs(L.rim, lambda u, v: L.lacks(u, v).implies(L.separates(u, v, times)))


def necessary(over: Over, condition: Statement) -> Every:
    return Every(over, lambda L: L.landmark().implies(condition(L)))


def characterises(over: Over, condition: Statement) -> Every:
    """A subset of the rim is a landmark set exactly when it meets the condition."""
    return Every(over, lambda L: L.lacks(L.hub).implies(L.landmark().iff(condition(L))))


def sufficient_on_rim(over: Over, condition: Statement, conclusion: Statement) -> Every:
    return Every(over, lambda L: (L.lacks(L.hub) & condition(L)).implies(conclusion(L)))


def forces(over: Over, condition: Statement, count: Callable[[int], int]) -> Least:
    """A set that meets the condition has at least `count(n)` rim vertices."""
    return Least(over, lambda L: condition(L) & L.lacks(L.hub), lambda size, n: size >= count(n))


def hub_is_spare(over: Over) -> Every:
    """With k+2 rim vertices, the rim separates each pair (h, c) k times, and h can be dropped."""

    def statement(L: Subset) -> Truth:
        rim = L.without(L.hub)
        spare = L.for_all(L.rim, lambda v: rim.separates(v, L.hub, L.k)) & L.landmark().implies(rim.landmark())
        return L.at_least(L.k + 2, L.rim).implies(spare)

    return Every(over, statement, reach=20)


def minimal_sets(over: Over, description: Statement) -> Every:
    return Every(over, lambda L: L.minimal().iff(description(L)), reach=12)


def witness(over: Over, pattern: str, condition: Statement, stated: Callable[[int], int]) -> Least:
    """The rim that repeats a pattern, as far as it goes, meets the condition, is a landmark set and has that size."""
    repeats = Machine(
        0, lambda i, bit: (i + 1) % len(pattern) if i >= 0 and pattern[i] == str(bit) else -1, lambda i: i >= 0
    )

    def is_witness(L: Subset) -> Truth:
        return L.rim_is_accepted(repeats) & L.lacks(L.hub) & condition(L) & L.landmark()

    return Least(over, is_witness, lambda size, n: size == stated(n))
