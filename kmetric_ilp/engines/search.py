"""Bit-parallel branch and bound, for problems whose solutions are small and whose linear bound is weak.

The compiled kernel explores one node for a slice of work and hands back what is left as new nodes. So
threads share the work evenly, and time limits and Ctrl-C are heard between slices. The kernel prunes by
weights rounded down to 60 bits; solutions are compared here, exactly.
"""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from kmetric_ilp import compiled
from kmetric_ilp.clock import Clock
from kmetric_ilp.engines import symmetry
from kmetric_ilp.engines.interface import Limits, Outcome
from kmetric_ilp.engines.symmetry import Node
from kmetric_ilp.model.bits import Array, from_words, mask_of, members, renumber, to_words, unpack, weight_of
from kmetric_ilp.model.cover import Cover, Row

_STEPS_PER_EFFORT = 1.5e8
_SLICE = 4_000_000
_SYMMETRY_EFFORT = 0.5
"""A smaller tree is searched sooner than igraph is loaded."""


class _Slice(NamedTuple):
    found: int | None
    left: list[Node]
    steps: int


class _Tree:
    """The rows in the kernel's form: columns lightest first and, among equals, most useful first."""

    def __init__(self, cover: Cover, upper: int, clock: Clock) -> None:
        self.kernel = compiled.load("branching", clock)
        width = len(cover.weights)
        own = [row.members for row in cover.rows]
        uses = unpack(to_words(own, width), width).sum(axis=0).tolist()
        self.order = sorted(range(width), key=lambda v: (cover.weights[v], -uses[v]))
        column = {v: i for i, v in enumerate(self.order)}
        escapes = [[column[v] for v in members(row.escapes)] for row in cover.rows]
        rows = zip(renumber(own, self.order, width), cover.rows, escapes)
        self.cover = Cover(
            tuple(Row(mask, row.need, mask_of(pair)) for mask, row, pair in rows),
            tuple(cover.weights[v] for v in self.order),
        )
        self.shift = max(0, sum(cover.weights).bit_length() - 60)
        self.arrays: tuple[Array, ...] = (
            to_words([row.members for row in self.cover.rows], width),
            np.array([row.need for row in cover.rows], np.int32),
            np.array([[*pair, -1, -1][:2] for pair in escapes], np.int32).reshape(-1, 2),
            np.array([w >> self.shift for w in self.cover.weights], np.int64),
        )
        self.roots: list[Node] = [(0, (1 << width) - 1)]
        self.effort = self._estimate(upper, clock)
        edges = symmetry.graph_size(cover)
        if edges < 3e6 and self.effort > _SYMMETRY_EFFORT + 2e-6 * edges and symmetry.may_be_symmetric(self.cover):
            group = symmetry.generators(self.cover)
            most = int(min(3000, 30 + 40 * self.effort**0.5))
            self.roots = symmetry.orbital_nodes(self.cover, group, upper, most, clock)
            self.effort = self._estimate(upper, clock)

    def explore(self, node: Node, upper: int) -> _Slice:
        width = len(self.order)
        path = np.zeros(width + 1, np.int64)
        free = np.zeros((width + 2, self.arrays[0].shape[1]), np.uint64)
        found, depth, steps = self.kernel.explore(*self._start(node, upper), _SLICE, path, free)
        chosen, left = node[0], []
        for v, candidates in zip(path.tolist(), from_words(free[: depth + 1])):
            left.append((chosen, candidates))
            chosen |= 1 << v
        solution = left.pop()[0] if found else None
        return _Slice(solution, left, steps)

    def _start(self, node: Node, upper: int) -> tuple[object, ...]:
        room = (upper - 1 - weight_of(node[0], self.cover.weights)) >> self.shift
        return *self.arrays, to_words(node, len(self.order)), room

    def _estimate(self, upper: int, clock: Clock) -> float:
        """Knuth's estimate of the work, from random walks down the tree."""
        picks = Random(0).sample(self.roots, min(40, len(self.roots)))
        total = 0.0
        for seed, node in enumerate(picks):
            clock.check()
            total += self.kernel.probe(*self._start(node, upper), 1_500_000 // len(picks), seed)
        return total * len(self.roots) / max(1, len(picks)) / _STEPS_PER_EFFORT


@lru_cache(maxsize=1)
def _tree(cover: Cover, upper: int, clock: Clock) -> _Tree:
    return _Tree(cover, upper, clock)


def estimate(cover: Cover, limits: Limits) -> float:
    """Return roughly the effort that `solve` would take."""
    return _tree(cover, limits.ceiling(cover), limits.clock).effort


def solve(cover: Cover, limits: Limits) -> Outcome:
    upper, clock = limits.ceiling(cover), limits.clock
    if limits.lower >= upper:
        return Outcome(True, None, upper)
    tree = _tree(cover, upper, clock)
    nodes, best, effort = tree.roots[::-1], None, 0.0
    running: list[Future[_Slice]] = []
    with ThreadPoolExecutor(limits.threads) as pool:
        try:
            while (nodes or running) and upper > limits.lower and effort < limits.effort and clock.remaining:
                while nodes and len(running) < 2 * limits.threads - 1:
                    running.append(pool.submit(tree.explore, nodes.pop(), upper))
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    found, left, steps = future.result()
                    if found is not None and (weight := weight_of(found, tree.cover.weights)) < upper:
                        best, upper = mask_of(tree.order[i] for i in members(found)), weight
                    nodes += left
                    effort += (steps + 20_000) / _STEPS_PER_EFFORT
                    running.remove(future)
        except KeyboardInterrupt:
            clock.interrupted = True
    finished = upper <= limits.lower or not (nodes or running or clock.interrupted)
    return Outcome(finished, best, upper if finished else limits.lower, effort)
