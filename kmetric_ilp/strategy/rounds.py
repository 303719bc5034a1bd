"""The lazy loop: solve the rows so far, add rows that the solution breaks, and repeat.

The rows so far are a relaxation, so their least weight is a bound, and a lightest solution that breaks no
other row is optimal.
"""

import math
from typing import NamedTuple

from kmetric_ilp.engines.interface import Engine, Limits, Outcome
from kmetric_ilp.model.bits import weight_of
from kmetric_ilp.model.blocks import Block, split, with_groups
from kmetric_ilp.model.cover import Cover, Row
from kmetric_ilp.model.groups import open_rows
from kmetric_ilp.model.presolve import Reduced, simplify
from kmetric_ilp.strategy.state import Bounds, Relaxation


class Round(NamedTuple):
    finished: bool
    chosen: int | None
    """The round's set if it is no landmark set, and so is worth repairing."""
    effort: float


class Rounds:
    """Runs rounds for one problem, and remembers what it has learnt about each block."""

    def __init__(self, relaxation: Relaxation, bounds: Bounds) -> None:
        self.relaxation, self.bounds = relaxation, bounds
        self._groups: list[list[Row]] = []
        self._outcomes: dict[Cover, Outcome] = {}
        self._presolved: tuple[Reduced, int, list[Block]] | None = None

    def strengthen(self) -> None:
        """Add the pool's groups from now on, at the price of fewer reductions."""
        if not self._groups and self.relaxation.pool.groups:
            self._groups, self._presolved = self.relaxation.pool.groups, None

    def blocks(self) -> tuple[int, list[Block]]:
        """Return the vertices that presolve takes, and the blocks that it leaves."""
        current = self.relaxation.current()
        if self._presolved is None or self._presolved[0] is not current:
            weights, (taken, rows) = self.bounds.weights, current
            groups = [open_rows(group, taken, self.relaxation.banned) for group in self._groups]
            if groups := [group for group in groups if len(group) > 2]:
                # Groups do not follow from the rows so far, so those rows cannot rule out a column.
                self._presolved = current, taken, [with_groups(rows, groups, weights)]
            else:
                taken, rows = simplify(current, weights, self.relaxation.clock)
                self._presolved = current, taken, split(rows, weights)
        return self._presolved[1:]

    def run(self, engine: Engine, effort: float = math.inf, threads: int = 1) -> Round:
        """Solve every block, with that effort each, and raise the bound."""
        bounds, clock = self.bounds, self.relaxation.clock
        chosen, blocks = self.blocks()
        bound = weight_of(chosen, bounds.weights)
        earlier = [self._outcomes.get(block.cover, Outcome(False, None, 0)) for block in blocks]
        bound += sum(outcome.bound for outcome in earlier)
        finished, news, spent = True, not blocks, 0.0
        self._outcomes = {}
        for block, outcome in zip(blocks, earlier):
            if not outcome.finished or outcome.chosen is None:
                bound -= outcome.bound
                # Only the last and largest block knows what the others leave it to beat.
                upper = bounds.upper - bound if block is blocks[-1] else None
                outcome = engine(block.cover, Limits(outcome.bound, upper, clock, effort, threads))
                spent += outcome.effort
                bound += outcome.bound
                bounds.prove(bound)
            self._outcomes[block.cover] = outcome
            finished &= outcome.finished
            news |= outcome.chosen is not None
            chosen |= block.lift(block.restrict(bounds.best or 0) if outcome.chosen is None else outcome.chosen)
        bounds.prove(bound)
        if news and not bounds.closed:
            if self.relaxation.violated(chosen):
                return Round(finished, chosen, spent)
            bounds.offer(chosen)
        return Round(finished, None, spent)
