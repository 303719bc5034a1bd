"""Find a lightest doubly resolving set, by branching on one of its landmarks.

A set is *doubly resolving* if, for each two vertices u and v, d(u, t) - d(v, t) is not the same at all its landmarks t.
Such a set locates a source whose starting time is unknown.

Fix one landmark s, the *anchor*. The condition then says that some landmark t has d(u, t) - d(u, s) different from
d(v, t) - d(v, s). That is an ordinary covering problem on a table of these differences, which the generic solver takes.

It remains to try enough anchors. A required or a weightless vertex is in some lightest set, so it is the only one
needed. Otherwise take any pair, and sort the vertices t by d(u, t) - d(v, t). No doubly resolving set lies within one
class, so the vertices outside a class are enough. For a leaf and its neighbour, that is the leaf alone. Each branch
forbids the anchors of the earlier ones. Of anchors that an automorphism maps to each other, only one is tried.

All this holds as well if only some pairs need resolving, as with `within` or `attainable`, provided that the pair which
gives the anchors is one of them. If no pair does, no anchor is needed.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import networkx as nx
import numpy as np

from kmetric_ilp.model.automorphisms import automorphisms_keeping
from kmetric_ilp.model.cover import Weight
from kmetric_ilp.problem import Problem
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.variants import METRIC
from kmetric_ilp.runtime.arrays import Array, VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock, OutOfTime
from kmetric_ilp.separation import DistanceTable, TightestPair
from kmetric_ilp.tactics.generic_solver import GenericSolver
from kmetric_ilp.tactics.state import Bounds

_MOST_TIME_SHARES = 4
"""Under a time limit, a branch gets an equal share of what remains, but at least one share in this many."""
_FEW_BRANCHES = 3
"""With more branches than this, it pays to prove a bound that holds for all of them."""
_FEW_SEPARATORS = 3
_TRIED_PAIRS = 2000
"""The pair that gives the anchors is the best of about this many of each kind."""


@dataclass
class _Branch:
    """The sets that hold an anchor and none of some other vertices."""

    anchor: int
    banned: VertexSet
    lower: Weight = 0
    """No set of the branch is lighter, unless it is as heavy as the incumbent."""


class CoveringPart(NamedTuple):
    """An ordinary covering problem, with the solver for its network."""

    solver: GenericSolver
    problem: Problem


class AnchorBranching:
    """It has the two methods of `GenericSolver` that solve a problem, for the doubly variant."""

    def __init__(self, settings: GenericSolver) -> None:
        """The given solver lends its network, threads and cluster."""
        self._settings = settings
        self._latest: GenericSolver | None = None

    def obstacle(self, problem: Problem, clock: Clock) -> TightestPair | None:
        """Return a pair that all allowed vertices together do not resolve, or None if there is none."""
        asked = problem.network.asked
        # The two vertices of a pair resolve it, unless they lie in one place: their differences have opposite signs.
        resolve_themselves = problem.forbidden.isdisjoint(asked.tolist()) and not problem.network.has_zero_lengths
        if len(asked) < 2 or resolve_themselves or problem.network.attainable:
            return None
        solver = self._solver_for(_busiest_allowed(problem))
        return solver.obstacle(replace(problem, network=solver.network), clock)

    def minimise(self, problem: Problem, method: str, bounds: Bounds, clock: Clock) -> None:
        """Close the bounds of a feasible problem, as far as the clock allows."""
        network = problem.network
        allowed = ~vertex_set(network.n, problem.forbidden)
        bounds.prove(problem.total_weight(problem.required))
        bounds.offer(allowed)
        if self._some_pair(problem, clock) is None:
            bounds.offer(vertex_set(network.n, problem.required))
            return
        bounds.prove(int(np.sort(bounds.weights[allowed])[:2].sum()))  # One landmark resolves no pair.

        branches = deque(self._branches(problem, bounds.weights, clock))
        if len(branches) > _FEW_BRANCHES and not network.attainable:
            self._prove_metric_bound(problem, method, bounds, clock.phase(clock.remaining / _MOST_TIME_SHARES))
        while branches and not bounds.closed:
            clock.check()
            share = clock.phase(clock.remaining / min(len(branches), _MOST_TIME_SHARES))
            branch = branches.popleft()
            others_lower = min((other.lower for other in branches), default=bounds.upper)
            with suppress(OutOfTime):
                self._search(branch, others_lower, problem, method, bounds, share)
            if branch.lower < bounds.upper:
                branches.append(branch)
            bounds.prove(min(branch.lower, others_lower, bounds.upper))

    def covering_parts(self, problem: Problem, clock: Clock) -> Iterator[CoveringPart]:
        """Yield ordinary covering problems, such that each doubly resolving set solves exactly one of them."""
        if self._some_pair(problem, clock) is None:
            no_pairs = replace(problem.network, variant=METRIC, chosen_targets=frozenset())
            yield CoveringPart(self._solver_on(no_pairs), replace(problem, network=no_pairs))
            return
        allowed = ~vertex_set(problem.network.n, problem.forbidden)
        anchors = sorted(problem.required)[:1] or self._unavoidable_vertices(problem, allowed, clock)
        for place, anchor in enumerate(anchors):
            part = self._part(problem, anchor, problem.forbidden.union(anchors[:place]))
            if part.solver.obstacle(part.problem, clock) is None:
                yield part

    def _part(self, problem: Problem, anchor: int, forbidden: frozenset[int]) -> CoveringPart:
        solver = self._solver_for(anchor)
        required = problem.required | {anchor}
        return CoveringPart(solver, replace(problem, network=solver.network, required=required, forbidden=forbidden))

    def _some_pair(self, problem: Problem, clock: Clock) -> Array | None:
        """Return two vertices that need resolving, or None if no two do."""
        network = problem.network
        if len(network.asked) < 2:
            return None
        if network.is_plain_question:
            return network.asked[:2]
        pairs = self._table(problem, clock).short(vertex_set(network.n), 1, network.is_asked, 1, clock).pairs
        return np.array([pairs.u[0], pairs.v[0]]) if len(pairs.u) > 0 else None

    def _table(self, problem: Problem, clock: Clock) -> DistanceTable:
        """Return the table of one allowed anchor. Which pairs need resolving is the same for all of them."""
        table = self._solver_for(_busiest_allowed(problem)).separation(clock)
        assert isinstance(table, DistanceTable)
        return table

    def _search(
        self, branch: _Branch, others_lower: Weight, problem: Problem, method: str, bounds: Bounds, clock: Clock
    ) -> None:
        """Look in one branch for a set that beats the incumbent. No other branch has one below `others_lower`."""
        solver, part = self._part(problem, branch.anchor, frozenset(np.flatnonzero(branch.banned).tolist()))
        if solver.obstacle(part, clock) is not None:
            branch.lower = bounds.upper
            return
        own = Bounds(bounds.weights, max(branch.lower, bounds.lower), below=bounds.upper)
        own.statistics = bounds.statistics

        def pass_on(*_: Weight) -> None:
            branch.lower = own.lower
            if own.incumbent is not None:
                bounds.offer(own.incumbent)
            bounds.prove(min(own.lower, others_lower, bounds.upper))

        own.on_bounds = pass_on
        own.on_phase = bounds.on_phase
        try:
            solver.minimise(part, method, own, clock)
        finally:
            pass_on()

    def _prove_metric_bound(self, problem: Problem, method: str, bounds: Bounds, clock: Clock) -> None:
        """A pair that no landmark separates has the difference 0 at each. So every solution is a resolving set.

        That fails with `attainable`, which may give up a pair here that a resolving set has to separate.
        """
        solver = self._solver_on(replace(problem.network, variant=METRIC))
        resolving = Bounds(bounds.weights)
        with suppress(OutOfTime):
            solver.minimise(replace(problem, network=solver.network), method, resolving, clock)
        bounds.prove(resolving.lower)

    def _branches(self, problem: Problem, weights: Array, clock: Clock) -> list[_Branch]:
        """Return branches that together hold a lightest set."""
        network = problem.network
        banned = vertex_set(network.n, problem.forbidden)
        certain = sorted(problem.required) or np.flatnonzero((weights == 0) & ~banned).tolist()
        if certain:
            return [_Branch(certain[0], banned)]
        anchors = self._unavoidable_vertices(problem, ~banned, clock)
        generators = None if len(anchors) == 1 else automorphisms_keeping(network, weights, [banned], clock)
        orbits = nx.empty_graph(network.n)
        for permutation in () if generators is None else generators.tolist():
            orbits.add_edges_from(enumerate(permutation))

        # A set that meets an anchor's orbit, and no earlier one, has an equally heavy image that holds the anchor.
        branches = []
        for anchor in sorted(anchors, key=problem.weights.__getitem__):
            if not banned[anchor]:
                branches.append(_Branch(anchor, banned))
                banned = banned | vertex_set(network.n, nx.node_connected_component(orbits, anchor))
        return branches

    def _unavoidable_vertices(self, problem: Problem, allowed: VertexSet, clock: Clock) -> list[int]:
        """Return few allowed vertices of which every doubly resolving set holds one.

        They are a pair's separators under any anchor. All other vertices have the anchor's difference for that pair.
        The pairs that are tried are those with very few separators, and the edges at vertices of low degree.
        """
        network = problem.network
        table = self._table(problem, clock)
        tight = table.short(allowed, _FEW_SEPARATORS, network.is_asked, _TRIED_PAIRS, clock).pairs
        arcs = np.stack([network.arcs.owners, network.arcs.items], axis=1)
        arcs = arcs[network.is_asked[arcs].all(axis=1)]
        arcs = arcs[np.argsort(network.arcs.sizes[arcs[:, 0]], kind="stable")[:_TRIED_PAIRS]]
        tight_pairs = np.stack([tight.u, tight.v], axis=1)[:_TRIED_PAIRS]
        some_pair = self._some_pair(problem, clock)
        assert some_pair is not None
        pairs = np.sort(np.vstack([tight_pairs, arcs, some_pair]), axis=1)
        u, v = pairs[table.demands(pairs[:, 0], pairs[:, 1], 1, clock) > 0].T
        fewest = [table.count(u, v, table.codes.compress(allowed, axis=1), clock).argmin()]
        unavoidable: list[int] = np.flatnonzero(table.separated(u[fewest], v[fewest])[0] & allowed).tolist()
        return unavoidable

    def _solver_for(self, anchor: int) -> GenericSolver:
        """Only the latest anchor's solver is kept, since each has a table of its own."""
        if self._latest is None or self._latest.network.anchor != anchor:
            self._latest = self._solver_on(replace(self._settings.network, anchor=anchor))
        return self._latest

    def _solver_on(self, network: Network) -> GenericSolver:
        return GenericSolver(network, self._settings.threads, self._settings.cluster)


def _busiest_allowed(problem: Problem) -> int:
    """Return an allowed vertex of the highest degree. Its difference for a pair is likely to be the common one.

    If none is allowed, no pair has an allowed separator under any anchor, and so any vertex will do.
    """
    network = problem.network
    allowed = (v for v in range(network.n) if v not in problem.forbidden)
    return max(allowed, key=lambda v: len(network.neighbours[v]), default=0)
