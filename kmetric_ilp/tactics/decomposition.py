"""The rows so far as presolved, independent blocks, with what has been learnt about each."""

from dataclasses import dataclass

from kmetric_ilp.model.blocks import Block, split
from kmetric_ilp.model.cover import Cover, Weight, weight_of
from kmetric_ilp.model.groups import lookalike_groups
from kmetric_ilp.model.presolve import Reduced, simplify, substitute
from kmetric_ilp.runtime.arrays import VertexSet
from kmetric_ilp.tactics.greedy import coarse, completed, repair
from kmetric_ilp.tactics.state import Solve


@dataclass
class Knowledge:
    """About one cover: a bound, and the best solution so far with its weight."""

    lower: Weight = 0
    best: VertexSet | None = None
    upper: Weight | None = None

    @property
    def solved(self) -> bool:
        return self.upper is not None and self.lower >= self.upper

    def offer(self, chosen: VertexSet, cover: Cover) -> bool:
        weight = weight_of(chosen, cover.weights)
        if better := self.upper is None or weight < self.upper:
            self.best, self.upper = chosen, weight
        return better


class Decomposition:
    """The rows so far are a relaxation: their least weight is a bound, and a lightest solution that breaks no
    other row is optimal. A block that new rows leave as it was is not solved again."""

    def __init__(self, solve: Solve) -> None:
        self.solve = solve
        self.open: list[tuple[Block, Knowledge]] = []
        """The blocks that are not solved, smallest first."""
        self._source: Reduced | None = None
        self._known: dict[object, Knowledge] = {}
        self._with_groups = False
        self._settled = solve.relaxation.current().taken
        """What presolve took, and the solutions of the solved blocks."""
        self._settled_weight: Weight = 0
        self.latest = self._settled
        """The last solution of the rows that was put together."""

    def strengthen(self) -> None:
        """Add groups from now on. They take a while to find, so they wait until some block proves hard."""
        pool = self.solve.relaxation.pool
        if pool.groups is None:
            pool.groups = lookalike_groups(pool.separation, pool.k, pool.model, self.solve.clock)
        if pool.groups and not self._with_groups:
            self._with_groups, self._source = True, None

    def refresh(self) -> None:
        relaxation, weights, clock = self.solve.relaxation, self.solve.bounds.weights, self.solve.clock
        if (current := relaxation.current()) is self._source:
            return
        groups = relaxation.pool.groups or () if self._with_groups else ()
        groups = tuple(substitute(group, current.taken, relaxation.banned, clock) for group in groups)
        taken, rows, groups = simplify(current._replace(groups=groups), weights, clock)
        relaxation.charge(current.rows)
        blocks = split(rows, groups, weights, clock)
        known, self._known = self._known, {}
        self.open = []
        for block in blocks:
            key = block.cover.key
            self.open.append((block, self._known.setdefault(key, known.get(key) or Knowledge())))
        self._source, self._settled, self._settled_weight = current, taken.copy(), weight_of(taken, weights)

    @property
    def bound(self) -> Weight:
        return self._settled_weight + sum(knowledge.lower for _, knowledge in self.open)

    def conclude(self, repairing: bool) -> bool:
        """Raise the bound, and try the blocks' best solutions together. Return whether they are a landmark set."""
        solve = self.solve
        for block, knowledge in self.open:
            if knowledge.solved:
                self._settled[block.vertices] = knowledge.best
                self._settled_weight += knowledge.lower
        self.open = [(block, knowledge) for block, knowledge in self.open if not knowledge.solved]
        solve.bounds.prove(self.bound)
        if solve.bounds.closed:
            return True
        chosen = self._settled.copy()
        for block, knowledge in self.open:
            chosen[block.vertices] = self.solution(block, knowledge)
        self.latest = chosen
        if valid := not solve.relaxation.violated(chosen).height:
            solve.bounds.offer(chosen)
        elif repairing:
            repair(chosen, solve)
        return valid

    def solution(self, block: Block, knowledge: Knowledge) -> VertexSet:
        """Return a block's best solution. The first is made from the last set, which new rows have just broken."""
        if knowledge.best is None:
            start, prices = self.latest[block.vertices], coarse(block.cover.weights)[0]
            knowledge.offer(completed(start, block.cover.rows, start & False, prices, self.solve.clock), block.cover)
        assert knowledge.best is not None
        return knowledge.best
