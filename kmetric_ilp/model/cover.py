"""The covering model.

There is one binary x[t] for each vertex. With S the separators of the pair u, v:

    AP:  sum(x[t] for t in S) >= k
    NL:  x[u] or x[v] or sum(x[t] for t in S - {u, v}) >= k

The NL row is linear as sum(x[t] for t in S - {u, v}) + k*x[u] + k*x[v] >= k. Both rows stay satisfied when
a vertex is added, which every reduction relies on.
"""

from typing import NamedTuple

from kmetric_ilp.problem import Model


class Row(NamedTuple):
    """Choose `need` of the members, or any one of the escapes. There are at most two escapes."""

    members: int
    need: int
    escapes: int = 0

    @property
    def support(self) -> int:
        return self.members | self.escapes

    def holds(self, chosen: int) -> bool:
        return bool(self.escapes & chosen) or (self.members & chosen).bit_count() >= self.need


class Cover(NamedTuple):
    """Rows over the columns 0 to len(weights)-1, whose weights are non-negative integers."""

    rows: tuple[Row, ...]
    weights: tuple[int, ...]
    groups: tuple[tuple[Row, ...], ...] = ()
    """In each group, all rows but one hold for every landmark set. An engine may use that or ignore it."""


def pair_row(u: int, v: int, separators: int, k: int, model: Model) -> Row:
    """Return the row of one pair. For k = 1, an escape is no different from a member."""
    if k == 1:
        return Row(separators, 1)
    k = min(k, separators.bit_count() + 1)
    if model is Model.AP:
        return Row(separators, k)
    pair = 1 << u | 1 << v
    return Row(separators & ~pair, k, pair)
