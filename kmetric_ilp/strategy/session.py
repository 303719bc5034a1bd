"""The generic side of one network: its distances and rows, kept from one problem to the next."""

from collections.abc import Sequence

from kmetric_ilp.clock import Clock
from kmetric_ilp.engines import engine, table
from kmetric_ilp.engines.interface import Engine, Limits
from kmetric_ilp.model.bits import mask_of, weight_of
from kmetric_ilp.model.blocks import as_block
from kmetric_ilp.model.cover import Cover, Row
from kmetric_ilp.model.distances import distance_planes
from kmetric_ilp.model.pairs import Separation
from kmetric_ilp.model.pool import RowPool, every_row, tightest_pair
from kmetric_ilp.model.presolve import propagate
from kmetric_ilp.model.structure import cheap_twins
from kmetric_ilp.network import Network
from kmetric_ilp.problem import Model, Problem
from kmetric_ilp.strategy import methods
from kmetric_ilp.strategy.greedy import repair
from kmetric_ilp.strategy.state import Bounds, Relaxation


class Session:
    def __init__(self, network: Network, threads: int) -> None:
        self.network, self.threads = network, threads
        self._separation: Separation | None = None
        self._pools: dict[Model, RowPool] = {}

    def separation(self, clock: Clock) -> Separation:
        if self._separation is None:
            self._separation = Separation(distance_planes(self.network, clock))
        return self._separation

    def obstacle(self, problem: Problem, clock: Clock) -> tuple[int, int, int] | None:
        """Return (u, v, separators) for the pair that makes a problem infeasible, if there is one."""
        if self.network.n < 2:
            return None
        banned, everyone = mask_of(problem.forbidden), (1 << self.network.n) - 1
        if problem.model is Model.NL and banned.bit_count() < 2:
            return None
        if problem.k <= 2 - min(2, banned.bit_count()):
            return None
        among = banned if problem.model is Model.NL else everyone
        return tightest_pair(self.separation(clock), everyone & ~banned, among, problem.k, clock)

    def minimise(self, problem: Problem, method: str, bounds: Bounds, clock: Clock, extra: Sequence[Row] = ()) -> None:
        """Close the bounds of a feasible problem, with any extra rows, as far as the clock allows."""
        n, weights = self.network.n, problem.weights
        taken, banned = mask_of(problem.required), mask_of(problem.forbidden)
        allowed = (1 << n) - 1 & ~banned
        bounds.prove(weight_of(taken, weights))
        bounds.offer(taken if n < 2 and not extra else allowed)
        if n < 2:
            bounds.prove(bounds.upper)
        elif method == "textbook":
            from kmetric_ilp.engines.cpsat import solve_at_defaults

            rows = every_row(self.separation(clock), problem.k, problem.model)
            self._at_once(solve_at_defaults, [*rows, *extra], taken, banned, bounds, clock)
        elif method == "generic" and n <= table.COLUMNS:
            rows = every_row(self.separation(clock), problem.k, problem.model)
            self._at_once(engine("table"), [*rows, *extra], taken, banned, bounds, clock)
        else:
            pool = self._pool(problem, clock)
            # Adding a vertex never breaks a row, so the weightless ones may all be taken.
            taken |= mask_of(v for v in range(n) if not weights[v]) & allowed
            if not extra:
                taken |= cheap_twins(problem, pool.twins)
            bounds.prove(weight_of(taken, weights))
            relaxation = Relaxation(pool, taken, banned, clock, extra)
            repair(0, relaxation, bounds)
            # In both models a landmark set has k vertices, or at most one hole.
            bounds.prove(sum(sorted(weights)[: min(problem.k, n - 1)]))
            if method == "generic":
                methods.generic(relaxation, bounds, self.threads)
            else:
                methods.single_engine(method, relaxation, bounds, self.threads)

    def _at_once(self, solve: Engine, rows: list[Row], taken: int, banned: int, bounds: Bounds, clock: Clock) -> None:
        """Hand all rows to one engine."""
        limits = Limits(clock=clock, threads=self.threads)
        if taken or banned:
            taken, rows = propagate(rows, taken, banned)
            block = as_block(rows, bounds.weights)
            _, chosen, bound, _ = solve(block.cover, limits)
            chosen = None if chosen is None else taken | block.lift(chosen)
        else:
            _, chosen, bound, _ = solve(Cover(tuple(rows), tuple(bounds.weights)), limits)
        if chosen is not None:
            bounds.offer(chosen)
        bounds.prove(weight_of(taken, bounds.weights) + bound)

    def _pool(self, problem: Problem, clock: Clock) -> RowPool:
        """Return the model's pool; one for a new k starts with the pairs that the last k needed."""
        last = self._pools.get(problem.model)
        if last is not None and last.k == problem.k:
            return last
        pool = RowPool(self.network, self.separation(clock), problem.k, problem.model, clock)
        if last is not None:
            pool.add_pairs(last.needed[-4 * self.network.n :])
        self._pools[problem.model] = pool
        return pool
