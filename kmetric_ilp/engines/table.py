"""The engine for a handful of columns: the truth table of all subsets, one bit each, in one integer."""

from functools import cache, lru_cache

from kmetric_ilp.engines.interface import Limits, Outcome
from kmetric_ilp.model.bits import members, weight_of
from kmetric_ilp.model.cover import Cover, Row

COLUMNS = 12
"""Up to here the table is quicker than starting any other engine."""


def solve(cover: Cover, limits: Limits) -> Outcome:
    width = len(cover.weights)
    feasible = _at_least(width, 0, 0)
    for row in cover.rows:
        feasible &= _satisfying(width, row)
    if len(set(cover.weights)) <= 1:
        needless = 0
        for size in range(width, 0, -1):
            larger = _at_least(width, (1 << width) - 1, size)
            needless = larger if feasible & ~larger else needless
        chosen = (feasible & ~needless).bit_length() - 1
    else:
        minimal = feasible
        for v in range(width):
            minimal &= ~((feasible & ~_holding(width, v)) << (1 << v))
        chosen = min(members(minimal), key=lambda subset: weight_of(subset, cover.weights))
    weight = weight_of(chosen, cover.weights)
    if limits.upper is not None and weight >= limits.upper:
        return Outcome(True, None, weight)
    return Outcome(True, chosen, weight)


@cache
def _holding(width: int, v: int) -> int:
    """The subsets that hold v."""
    return int(("1" * (1 << v) + "0" * (1 << v)) * (1 << width - v - 1), 2)


@lru_cache(maxsize=1 << 15)
def _at_least(width: int, vertices: int, need: int) -> int:
    """The subsets with at least `need` of the vertices."""
    if need <= 0:
        return (1 << (1 << width)) - 1
    if vertices.bit_count() < need:
        return 0
    v = vertices.bit_length() - 1
    rest = vertices ^ 1 << v
    return _at_least(width, rest, need) | _at_least(width, rest, need - 1) & _holding(width, v)


def _satisfying(width: int, row: Row) -> int:
    return _at_least(width, row.members, row.need) | _at_least(width, row.escapes, 1)
