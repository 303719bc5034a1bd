"""Run the local search of `swap_kernels.py`: set up its arrays, and resume it one slice of work after another."""

from collections.abc import Iterator
from itertools import combinations
from math import comb

import numpy as np

from kmetric_ilp.local_search import swap_kernels
from kmetric_ilp.local_search.critical_pairs import NO_COLUMN, CriticalPairs, HashTable, LandmarkBlocks, SwapProblem
from kmetric_ilp.local_search.swap_kernels import SwapColumns, SwapLimits, SwapProgress
from kmetric_ilp.runtime.arrays import Array, VertexSet, mask_of
from kmetric_ilp.runtime.clock import Clock

NO_LIMIT = 2**62
_MOST_BLOCKS = 60
"""A pass has a bit for each block in one word."""
_MOST_PASSES = 300
_LISTED_PAIRS_PER_TARGET = 100
_MOST_PENALTIES = 2**16
"""More would not stay in the processor's cache, which halves the speed."""
_MOST_STEPS_PER_LOOK = 100_000_000
"""A *look* finds one set's critical pairs, and cannot be interrupted. It is given up after about 0.2 seconds."""
_RETUNING_MOVES = 50
"""The number of blocks is chosen again after this many moves, and again each time that the moves have doubled."""
_TILE = 256
"""A table is transposed in strips of this many rows, which stay in the processor's cache."""


def swap_problem(
    codes: Array, k: int, listed_pairs: Array | None = None, exempted_by: Array | None = None
) -> SwapProblem:
    """Return a problem in the kernel's form. `SwapProblem` describes the optional arguments.

    `codes` is indexed [target, column]. A column separates two targets whose entries differ. Pairs are tested on
    the entries' lowest 16 bits, which can only hide a separator. The choice of moves uses just the lowest 8.
    """
    target_count, width = codes.shape
    if listed_pairs is None:
        listed_pairs = np.zeros((0, 2))
    if exempted_by is None:
        exempted_by = np.full(target_count, NO_COLUMN)
    return SwapProblem(
        by_column=_contiguous(codes.T, np.uint8 if codes.itemsize == 1 else np.uint16),
        by_target=_contiguous(codes, np.uint8),
        k=k,
        listed_pairs=np.ascontiguousarray(listed_pairs, np.int32),
        exempted_by=exempted_by.astype(np.int32),
        hash_factors=np.random.default_rng(0).integers(0, 2**32, width, np.uint32) | np.uint32(1),
    )


def _contiguous(matrix: Array, dtype: type) -> Array:
    """Return a matrix that is stored row by row, given one that may be stored column by column."""
    if matrix.flags.c_contiguous:
        return np.ascontiguousarray(matrix, dtype)
    copy: Array = np.empty(matrix.shape, dtype)
    for first in range(0, matrix.shape[1], _TILE):
        copy[:, first : first + _TILE] = matrix[:, first : first + _TILE]
    return copy


class SwapSearch:
    """A search that keeps its set and its penalties from one call of `advance` to the next."""

    def __init__(self, problem: SwapProblem, weights: Array, start: VertexSet, seed: int = 0) -> None:
        """A column of the weight 0 stays in or out of the set, as it is in `start`. The others' weights count."""
        width, target_count = problem.by_column.shape
        rng = np.random.default_rng(seed)
        self._problem = problem
        self.current = start.copy()
        """The set that the search is at. It usually leaves some pairs short."""
        self._columns = SwapColumns(
            weights=weights.astype(np.int64),
            moved_at=-width - rng.permutation(width),  # Long ago, so that none is tabu, and in a random order.
            gains=np.zeros(width, np.int32),
            best=start.copy(),
        )
        bits = (2 * target_count).bit_length()
        self._table = HashTable(
            bits=bits,
            keys=np.empty(target_count, np.uint32),
            heads=np.empty(2**bits, np.int32),
            previous=np.empty(target_count, np.int32),
            crowded=np.empty(target_count + 1, np.int32),
            left_out=np.empty(width, np.int32),
            separators=np.empty(width + 1, np.int32),
        )
        room = _LISTED_PAIRS_PER_TARGET * target_count + len(problem.listed_pairs)
        self._pairs = CriticalPairs(
            u=np.zeros(room, np.int32),
            v=np.zeros(room, np.int32),
            counts=np.zeros(room, np.int32),
            losses=np.zeros(width, np.int64),
            penalties=np.ones(min(_MOST_PENALTIES, (2**bits) ** 2), np.int32),  # A small graph has few pairs.
        )
        self._progress = SwapProgress(NO_LIMIT, move=0, seed=int(rng.integers(2**31)), steps=0)
        self._block_count = 1
        self._next_tuning = 0

    @property
    def best(self) -> VertexSet:
        """The lightest solution found. Until there is one, this is the start."""
        return self._columns.best

    @property
    def ceiling(self) -> int:
        """The ceiling of the last call, or the weight of the solution that it found."""
        return self._progress.ceiling

    @property
    def steps(self) -> int:
        return self._progress.steps

    @property
    def moves(self) -> int:
        return self._progress.move

    def advance(self, ceiling: int, steps: float, clock: Clock) -> bool:
        """Look for a solution lighter than the ceiling for about so many steps, and tell whether one was found."""
        self._progress = self._progress._replace(ceiling=ceiling)
        if self.moves >= self._next_tuning:
            self._choose_block_count(clock)
            self._next_tuning = max(_RETUNING_MOVES, 2 * self.moves)
        limits = SwapLimits(self.steps + int(steps), _MOST_STEPS_PER_LOOK, only_look=False)
        self._run(self._block_count, limits, clock)
        return self._progress.ceiling < ceiling

    def _choose_block_count(self, clock: Clock) -> None:
        """Find the current set's critical pairs with several numbers of blocks, and keep the one that takes least."""
        least_steps = _MOST_STEPS_PER_LOOK
        for block_count in self._block_counts():
            clock.check()
            before = self.steps
            self._run(block_count, SwapLimits(steps=NO_LIMIT, steps_per_look=least_steps, only_look=True), clock)
            if self.steps - before < least_steps:
                least_steps = self.steps - before
                self._block_count = block_count

    def _block_counts(self) -> Iterator[int]:
        """Yield the numbers of blocks worth trying, largest first. With one block, all pairs are compared."""
        k = self._problem.k
        if not len(self._problem.listed_pairs):
            count = min(_MOST_BLOCKS, int(np.count_nonzero(self.current)) + 1)
            while count > k:
                if comb(count, k) <= _MOST_PASSES:
                    yield count
                count -= 1 + count // 5
        yield 1

    def _run(self, block_count: int, limits: SwapLimits, clock: Clock) -> None:
        width, target_count = self._problem.by_column.shape
        omissions = combinations(range(block_count), min(block_count, self._problem.k))
        blocks = LandmarkBlocks(
            inside=self.current,
            members=np.empty(width, np.int32),
            block_of=np.empty(width, np.int32),
            block_sizes=np.zeros(block_count, np.int32),
            block_hashes=np.zeros((block_count, target_count), np.uint32),
            whole_hashes=np.zeros(target_count, np.uint32),
            passes=np.array([mask_of(omitted) for omitted in omissions], np.int64),
        )
        swap = swap_kernels.swap.compiled(clock)
        fields = swap(self._problem, blocks, self._table, self._pairs, self._columns, self._progress, limits)
        self._progress = SwapProgress(*fields)
