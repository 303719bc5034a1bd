"""Landmark sets that can be placed in a ring or a strip of any size."""

from typing import NamedTuple

from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem_labels import linear_text
from kmetric_ilp.for_experiments import LayeredVertex, Site


class LandmarkPattern(NamedTuple):
    """Three groups of landmarks. With m columns, those of the groups are counted from 0, from m // 2 and from m.

    >>> pattern = LandmarkPattern(first=(Site("a", 0),), middle=(Site("b", -1),), last=(Site("a", -2),))
    >>> [tuple(site) for site in pattern.placed(100)]
    [('a', 0), ('b', 49), ('a', 98)]
    """

    first: tuple[Site, ...]
    middle: tuple[Site, ...] = ()
    last: tuple[Site, ...] = ()
    fixed: tuple[str, ...] = ()
    """The landmarks that hang on an end of a strip, and are in no layer."""

    @property
    def size(self) -> int:
        return sum(map(len, self))

    def placed(self, columns: int) -> list[LayeredVertex]:
        middle = (site.moved(columns // 2) for site in self.middle)
        last = (site.moved(columns) for site in self.last)
        return [*self.first, *middle, *last, *self.fixed]

    def as_expressions(self, family: LayeredFamily) -> list[tuple[str, str]]:
        """Return each landmark as a layer and a column in n, as a `ClassBasis` has them."""
        return [
            *((layer, str(column)) for layer, column in self.first),
            *((layer, _half_plus(offset, family)) for layer, offset in self.middle),
            *((layer, linear_text({"n": family.slope}, family.offset + offset)) for layer, offset in self.last),
            *((vertex, "") for vertex in self.fixed),
        ]


def _half_plus(offset: int, family: LayeredFamily) -> str:
    """Write half the number of columns, rounded down, plus an offset."""
    whole, odd = divmod(family.offset, 2)
    if family.slope % 2 == 0:
        return linear_text({"n": family.slope // 2}, whole + offset)
    dividend = linear_text({"n": family.slope}, odd)
    half = f"({dividend})//2" if odd else f"{dividend}//2"
    return linear_text({half: 1}, whole + offset)
