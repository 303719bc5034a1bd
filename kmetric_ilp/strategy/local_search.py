"""Look for a lighter landmark set by walking on the rows so far, adding rows when a walk's set fails."""

import numpy as np

from kmetric_ilp import compiled
from kmetric_ilp.model.bits import from_words, incidence, pack, to_words, unpack, weight_of
from kmetric_ilp.model.blocks import Block, as_block
from kmetric_ilp.strategy.greedy import coarse, repair
from kmetric_ilp.strategy.state import Bounds, Relaxation

_STEPS_PER_EFFORT = 1.5e8


def improve(start: int, relaxation: Relaxation, bounds: Bounds, effort: float) -> None:
    """Spend about `effort` walking from `start`, and offer every landmark set found."""
    budget = int(effort * _STEPS_PER_EFFORT)
    patience = min(budget // 30, 20_000_000)
    prices, shift = coarse(bounds.weights)
    walker, broken = None, False
    while budget > 0 and not bounds.closed:
        relaxation.clock.check()
        taken, rows = relaxation.current()
        if walker is None or walker.source is not rows:
            walker = _Walker(as_block(rows, prices), rows, relaxation)
            budget -= walker.setup_steps
        fixed = weight_of(taken, bounds.weights)
        target, floor = (bounds.upper - fixed) >> shift, (bounds.lower - fixed) >> shift
        found, steps = walker.walk(start, target, floor, patience, min(max(budget, patience), 100_000_000))
        budget -= steps
        if found is not None:
            start = found | taken
            if not (broken := bool(relaxation.violated(start))):
                bounds.offer(start)
            budget -= 30 * relaxation.pool.separation.planes.size
    if broken:
        repair(start, relaxation, bounds)


class _Walker:
    """A block in the kernel's form."""

    def __init__(self, block: Block, source: object, relaxation: Relaxation) -> None:
        self.kernel = compiled.load("walking", relaxation.clock)
        self.block, self.source = block, source
        rows, width = block.cover.rows, len(block.vertices)
        parts, columns = incidence([part for row in rows for part in (row.escapes, row.members)], width)
        owners = parts >> 1
        by_column = np.argsort(columns.astype(np.uint16), kind="stable")
        self.arrays = (
            np.searchsorted(owners, np.arange(len(rows) + 1)),
            columns.astype(np.int32),
            np.searchsorted(columns[by_column], np.arange(width + 1)),
            np.where(parts & 1, owners, ~owners).astype(np.int32)[by_column],
            np.array([(row.need, 0, 1, 0, row.escapes.bit_count()) for row in rows], np.int64).reshape(-1, 5),
            np.array(block.cover.weights, np.int64),
        )
        self.setup_steps = 20 * len(columns) + 4000 * len(rows) + 100_000
        self.walks = 0

    def walk(self, start: int, target: int, floor: int, patience: int, budget: int) -> tuple[int | None, int]:
        width = len(self.block.vertices)
        flags = unpack(to_words([self.block.restrict(start)], width), width)[0].astype(np.uint8)
        self.walks += 1
        steps = self.kernel.walk(*self.arrays, flags, target, floor, patience, budget, self.walks + budget % 9973)
        return self.block.lift(from_words(pack(flags[None]))[0]) if steps > 0 else None, abs(steps) + 50_000
