"""Split rows into blocks that share no vertex. In both models the least weights of the blocks add up."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from kmetric_ilp.model.bits import mask_of, members, renumber
from kmetric_ilp.model.cover import Cover, Row


class Block(NamedTuple):
    """A covering problem, and the vertex behind each of its columns."""

    cover: Cover
    vertices: list[int]

    def lift(self, chosen: int) -> int:
        return mask_of(self.vertices[i] for i in members(chosen))

    def restrict(self, chosen: int) -> int:
        return mask_of(i for i, v in enumerate(self.vertices) if chosen >> v & 1)


def as_block(rows: Sequence[Row], weights: Sequence[int]) -> Block:
    """Number the rows' vertices from 0."""
    support = 0
    for row in rows:
        support |= row.support
    vertices = members(support)
    if len(vertices) < len(weights):
        own = renumber([row.members for row in rows], vertices, len(weights))
        column = {v: 1 << i for i, v in enumerate(vertices)}
        rows = [Row(m, row.need, sum(column[v] for v in members(row.escapes))) for m, row in zip(own, rows)]
    return Block(Cover(tuple(rows), tuple(weights[v] for v in vertices)), vertices)


def with_groups(rows: Sequence[Row], groups: Sequence[Sequence[Row]], weights: Sequence[int]) -> Block:
    """Return one block for the rows and the groups together."""
    cover, vertices = as_block([*rows, *(row for group in groups for row in group)], weights)
    numbered = iter(cover.rows)
    plain, *grouped = (tuple(islice(numbered, len(part))) for part in (rows, *groups))
    return Block(Cover(plain, cover.weights, tuple(grouped)), vertices)


def split(rows: Sequence[Row], weights: Sequence[int]) -> list[Block]:
    """Return the independent blocks, smallest first."""
    supports: dict[int, int] = {}
    indices: dict[int, list[int]] = {}
    home: dict[int, int] = {}
    placed = 0
    for i, row in enumerate(rows):
        met, touched = [], row.support & placed
        while touched:
            met.append(home[touched.bit_length() - 1])
            touched &= ~supports[met[-1]]
        main = max(met, key=lambda key: len(indices[key]), default=i)
        moved = row.support & ~placed
        indices.setdefault(main, []).append(i)
        for other in met:
            if other != main:
                moved |= supports.pop(other)
                indices[main] += indices.pop(other)
        supports[main] = supports.get(main, 0) | moved
        home.update(dict.fromkeys(members(moved), main))
        placed |= moved
    blocks = [as_block([rows[i] for i in sorted(group)], weights) for group in indices.values()]
    return sorted(blocks, key=lambda block: len(block.vertices))
