"""Search for sets that leave few pairs short: the greedy algorithm, then swaps, then simulated annealing.

This serves `place`. `annealing_problem.py` says what it works on, and what a vertex's *gain* is.

The greedy algorithm adds the vertex that gains most, until the budget is spent. A *move* drops some landmarks and
spends the budget again in that way. So with equal weights, a move that drops one landmark is its best swap. Moves
are made for one landmark after another until none helps, which gives a local optimum.

To get further, the gains are blurred by random noise whose size is the *temperature*. With Gumbel noise, a swap then
picks each vertex with a probability proportional to exp(gain / temperature). That is the heat-bath rule of simulated
annealing. One *cycle* starts from the best set, cools from a random temperature to 0, and ends in a local optimum.
"""

import math
from collections.abc import Iterator

import numpy as np

from kmetric_ilp.local_search.annealing_problem import BestSet, BudgetedSets, ShortCounter, most_that_fit
from kmetric_ilp.model.greedy import coarse
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock

_HEAT = (0.01, 0.2)
"""A cycle's first temperature lies between these shares of the short pairs for each landmark."""
_LEAST_TEMPERATURE = 0.25
"""Gains are whole numbers, so less noise than this would only break ties."""
_TIE_BREAKING = 1e-3
"""Even at the temperature 0 there is this much noise, so that equal gains are picked at random."""
_SWEEPS = 4
"""A cycle cools in this many sweeps, each of which makes a move for every landmark."""
_MOST_DROPPED = 3
"""With equal weights, a warm move drops up to this many landmarks. One move in this many drops more than one."""


class Annealing:
    """A search that reports each better set to the bounds."""

    def __init__(self, problem: BudgetedSets, counter: ShortCounter, bounds: BestSet, clock: Clock) -> None:
        self._problem = problem
        self._counter = counter
        self._bounds = bounds
        self._clock = clock
        self._rng = np.random.default_rng(0)
        self._prices = coarse(np.where(problem.free, problem.weights, 0)).prices
        self._has_equal_weights = len(np.unique(problem.weights[problem.free])) <= 1
        self._current = bounds.best
        self._short_count = bounds.upper

    def start_greedily(self, start: VertexSet) -> None:
        """Spend what a set leaves of the budget.

        With unequal weights, neither the gain nor the gain for its price is a good guide alone, so both are tried.
        """
        self._filled(start, temperature=0, for_price=True)
        if not self._has_equal_weights:
            self._filled(start, temperature=0, for_price=False)

    def moves(self) -> Iterator[None]:
        """Yield after each move. End once there have been more moves without success than there are swaps."""
        patience = int(np.count_nonzero(self._problem.free)) * self._problem.most_picks
        fruitless_moves = 0
        temperatures: list[float] = []
        while fruitless_moves < patience:
            self._current = self._bounds.best
            self._short_count = self._counter.count(self._current, self._clock)
            record = self._short_count
            for _ in self._cycle(temperatures):
                fruitless_moves += 1
                yield
            if self._bounds.upper < record:
                fruitless_moves = 0
            fruitless_moves += 1
            temperatures = self._next_temperatures()
            yield

    def _next_temperatures(self) -> list[float]:
        heat = math.exp(self._rng.uniform(*np.log(_HEAT)))
        first = max(_LEAST_TEMPERATURE, heat * self._bounds.upper / max(1, len(self._movable())))
        return [first * (_SWEEPS - sweep) / _SWEEPS for sweep in range(_SWEEPS)]

    def _cycle(self, temperatures: list[float]) -> Iterator[None]:
        for temperature in temperatures:
            for landmark in self._rng.permutation(self._movable()):
                self._move(self._with_companions(landmark), temperature)
                yield
        before = math.inf
        while self._short_count < before:
            before = self._short_count
            for landmark in self._rng.permutation(self._movable()):
                self._move([landmark], temperature=0)
                yield

    def _movable(self) -> Array:
        return np.flatnonzero(self._current & self._problem.free)

    def _with_companions(self, landmark: int) -> list[int]:
        """Return a landmark to drop, and sometimes others. A heavy vertex may need the room of several light ones."""
        movable = self._movable()
        if len(movable) == 0 or self._rng.random() > 1 / _MOST_DROPPED:
            return [landmark]
        most_others = _MOST_DROPPED - 1 if self._has_equal_weights else max(_MOST_DROPPED, len(movable) // 2)
        return [landmark, *self._rng.choice(movable, self._rng.integers(1, most_others + 1))]

    def _move(self, dropped: list[int], temperature: float) -> None:
        """Replace some landmarks. Keep the result unless it is worse by more than the noise can explain."""
        smaller = self._current.copy()
        smaller[dropped] = False
        candidate, short_count = self._filled(smaller, temperature, for_price=self._rng.random() < 0.5)
        allowance = temperature * math.log(len(candidate)) * self._rng.exponential()
        if short_count <= self._short_count + allowance:
            self._current = candidate
            self._short_count = short_count

    def _filled(self, start: VertexSet, temperature: float, for_price: bool) -> tuple[VertexSet, int]:
        """Add vertices greedily while one fits and helps. Return the set and its number of short pairs."""
        problem = self._problem
        chosen = start.copy()
        known_count = None
        while True:
            self._clock.check()
            affordable = problem.affordable(chosen)
            if len(affordable) == 0:
                short_count = self._counter.count(chosen, self._clock) if known_count is None else known_count
                self._bounds.offer(chosen, short_count)
                return chosen, short_count
            picks_left = most_that_fit(problem.weights[affordable], problem.room_left(chosen))
            # In a set that is nearly full, the pairs that lack just one separator are the better guide.
            reach = picks_left if for_price or self._has_equal_weights else max(1, problem.k - int(chosen.sum()))
            outlook = self._counter.outlook(chosen, reach, self._clock)
            self._bounds.offer(chosen, outlook.short_count)
            helpful = affordable[outlook.gains[affordable] > 0]
            if len(helpful) == 0:
                return chosen, outlook.short_count
            scores = outlook.gains[helpful] + max(temperature, _TIE_BREAKING) * self._rng.gumbel(size=len(helpful))
            if for_price:
                scores /= self._prices[helpful]
            pick = helpful[scores.argmax()]
            chosen[pick] = True
            gain_is_settled_pairs = outlook.gains_are_exact and min(reach, problem.k) == 1
            known_count = outlook.short_count - int(outlook.gains[pick]) if gain_is_settled_pairs else None
