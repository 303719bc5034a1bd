"""Branching on orbits.

A symmetry permutes the columns, keeps their weights, and maps rows to rows, escapes to escapes. If a
solution holds some vertex of an orbit, an equally light one holds the orbit's first vertex. So one branch
takes that vertex, and later branches do without the whole orbit. Any group of symmetries is sound here;
a smaller one only prunes less.
"""

from collections import deque
from random import Random

import numpy as np

from kmetric_ilp.model.bits import Array, incidence, mask_of, members, to_words, unpack
from kmetric_ilp.model.cover import Cover
from kmetric_ilp.runtime.clock import Clock

Node = tuple[int, int]
"""The chosen columns, and those that may still be chosen."""


def graph_size(cover: Cover) -> int:
    """Return about how many edges the search for symmetries has to look at."""
    width = len(cover.weights)
    return sum(min(size, width - size) for size in (row.members.bit_count() for row in cover.rows))


def may_be_symmetric(cover: Cover) -> bool:
    """Tell whether a quick invariant leaves at least half of the columns with a lookalike."""
    width = len(cover.weights)
    flags = unpack(to_words([row.members for row in cover.rows], width), width)
    marks = flags.sum(axis=1, dtype=np.int64) ** 3 % 1009
    seen = np.einsum("r,rv->v", marks, flags)
    return 4 * len(set(zip(cover.weights, seen.tolist()))) <= 3 * width


def generators(cover: Cover) -> list[Array]:
    """Return permutations of the columns that generate the symmetries, from igraph's BLISS."""
    import igraph

    width, everyone = len(cover.weights), (1 << len(cover.weights)) - 1
    kinds: list[tuple[object, ...]] = [("column", w) for w in cover.weights]
    sides, links = [], []
    for row in cover.rows:
        dense = 2 * row.members.bit_count() > width
        kinds.append(("row", row.need, dense))
        sides.append(everyone & ~row.members if dense else row.members)
        if row.escapes:
            kinds.append(("escapes",))
            sides.append(row.escapes)
            links.append((len(kinds) - 2, len(kinds) - 1))
    sets, columns = incidence(sides, width)
    graph = igraph.Graph(len(kinds), [*zip((sets + width).tolist(), columns.tolist()), *links])
    palette: dict[object, int] = {}
    colours = [palette.setdefault(kind, len(palette)) for kind in kinds]
    return [np.array(image[:width]) for image in graph.automorphism_group(color=colours)]


def orbital_nodes(cover: Cover, group: list[Array], upper: int, most: int, clock: Clock) -> list[Node]:
    """Split the problem into about `most` nodes. One holds a lightest solution, if that is below `upper`."""
    width = len(cover.weights)
    rng = Random(0)
    waiting = deque([(0, (1 << width) - 1, 0, group)])
    nodes: list[Node] = []
    while waiting:
        clock.check()
        chosen, free, weight, group = waiting.popleft()
        row = next((row for row in cover.rows if not row.holds(chosen)), None)
        if not group or row is None or len(nodes) + len(waiting) >= most:
            nodes.append((chosen, free))
            continue
        open_ones = row.support & free
        orbits = []
        while open_ones:
            orbits.append(_orbit(members(open_ones)[0], group))
            open_ones &= ~mask_of(orbits[-1])
        samples = _sample(group, rng)
        for orbit in sorted(orbits, key=len, reverse=True):
            v = next(iter(orbit))
            if weight + cover.weights[v] < upper:
                fixing = {(p := orbit[int(g[v])][g]).tobytes(): p for g in samples}
                fixing.pop(np.arange(width).tobytes(), None)
                waiting.append((chosen | 1 << v, free ^ 1 << v, weight + cover.weights[v], [*fixing.values()]))
            free &= ~mask_of(orbit)
    return nodes


def _orbit(v: int, group: list[Array]) -> dict[int, Array]:
    """Map each vertex of v's orbit to a symmetry that takes it back to v."""
    back = {v: np.arange(len(group[0]))}
    inverses = [np.argsort(g) for g in group]
    queue = [v]
    for u in queue:
        for g, inverse in zip(group, inverses):
            if (image := int(g[u])) not in back:
                back[image] = back[u][inverse]
                queue.append(image)
    return back


def _sample(group: list[Array], rng: Random) -> list[Array]:
    """Return nearly uniform members of the group, by product replacement."""
    slots = (group * 8)[: max(8, len(group))]
    for _ in range(6 * len(slots)):
        i, j = rng.sample(range(len(slots)), 2)
        slots[i] = slots[i][slots[j]]
    return slots
