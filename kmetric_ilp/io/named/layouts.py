"""The usual pictures of families. Each returns the vertices' places in the order in which they are built."""

import math
from collections.abc import Sequence

from kmetric_ilp.io.named.builders import Link, layers_of

Point = tuple[float, float]

CENTRE: Point = (0.0, 0.0)


def ring(n: int, radius: float = 1.0, turned: float = 0.0) -> list[Point]:
    """Go clockwise from the top; `turned` is in steps."""
    angles = (math.tau * (i + turned) / n for i in range(n))
    return [(radius * math.sin(angle), radius * math.cos(angle)) for angle in angles]


def rings(n: int, *links: Link) -> list[Point]:
    """The first layer is outermost. Each other is turned so that its links to earlier ones are the shortest."""
    turns: dict[str, float] = {}
    for letter in layers_of(links):
        ends = [(a, step) if b == letter else (b, -step) for a, b, step in links if letter in (a, b)]
        wanted = [turns[other] - ((step + n // 2) % n - n // 2) for other, step in ends if other in turns]
        turns[letter] = sum(wanted) / max(1, len(wanted))
    return [point for i, turn in enumerate(turns.values()) for point in ring(n, 1 - i / (len(turns) + 0.6), turn)]


def fan(n: int) -> list[Point]:
    angles = (math.pi * (i + 0.5) / (n - 1) for i in range(n - 1))
    return [*((-math.cos(angle), math.sin(angle)) for angle in angles), CENTRE]


def rows(count: int, length: int) -> list[Point]:
    return [(x, -y) for y in range(count) for x in range(length)]


def board(n: int) -> list[Point]:
    return [(x, y) for x in range(n) for y in range(n)]


def lattice(*sides: int) -> list[Point] | None:
    """A third side runs into the page. More have no usual picture."""
    if len(sides) > 3:
        return None
    deep, high, wide = (1, *sides)[-3:]
    return [(x + 0.9 * z / deep, y + 0.6 * z / deep) for z in range(deep) for x, y in rows(high, wide)]


def groups(sizes: Sequence[int]) -> list[Point]:
    """Go round a circle, with a gap after each group."""
    places = iter(ring(sum(sizes) + len(sizes)))
    return [point for size in sizes for point in [next(places) for _ in range(size + 1)][:-1]]
