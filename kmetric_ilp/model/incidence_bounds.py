"""Lower bounds by counting incidences, in the form known as a share argument, or discharging.

The bounds are strong where each landmark sees most targets at one distance, as in the incidence graphs of finite
geometries and in wheels. They are weak where landmarks split the graph evenly, as in cubes. A *target* is a vertex,
or in some variants an edge, that must be told from the others. A *landmark set* has k separators for every pair of
targets in the model AP, and for every pair of non-landmarks in the model NL.

Words
-----
Fix a set U of targets. A vertex t sorts U into *classes* by their distance from t. A largest class is *ordinary*, and
the others are *unusual*. Now fix a landmark set with at most s landmarks. An *incidence* of a target is an unusual
class, of one of the landmarks, that holds it. Write m(u) for the number of incidences of u, and h for k/2 rounded up.

A landmark separates u and v only if it has one of them in an unusual class that does not hold the other. So if u and
v have j incidences in common, then

    k <= (m(u) - j) + (m(v) - j).                                                                                  (*)

The count
---------
Note that 2(h - 1) < k. So by (*), at most one target has m <= h - 1. Each other target u hands out one unit, in equal
parts of 1/m(u), to its incidences. What a class receives is its *share*. It can be bounded from the size of the class
alone. Any two of its members have j >= 1, and so (*) allows only few of them to have few incidences:

1. If a member has m = h, then each other one has k <= (h - 1) + (m - 1), that is, m >= k + 2 - h > h.
2. Two members with the same m > h cannot have i = m - h further incidences in common. They would have j >= i + 1,
   and (*) would give k <= 2(m - i - 1) = 2(h - 1).
   Each has C(m - 1, i) choices of i further incidences. There are at most C(s - 1, i) b^i such choices in all, if
   no landmark has more than b unusual classes. So the quotient bounds the number of members with this m.
3. No member has m > s.

The share is largest when the members have as few incidences as these rules allow. Let a(t) be the sum of those largest
shares over the unusual classes of t. At least |U| - 1 units were handed out, so

    the sum of a(t) over the landmarks >= |U| - 1.

For k = 1 and large s, a class of c members has the share 1 + (c - 1)/2. That is the familiar count of targets with
no, one, and two or more incidences. A small s carries the count on to three and more.

NL, and classes of one
----------------------
In NL, (*) holds only for two targets that are not landmarks. But a landmark in U is alone in its own class, at the
distance 0. So a target that is alone in some landmark's class is *excused*: it gives its whole unit to that class, and
takes no other part. Such a class adds 1 to a(t). It is never ordinary, and it does not count towards b, since no
remaining target is in it. The remaining targets are no landmarks, so all of the above holds for them.

Excusing is valid in AP too. It is used there for k <= 2, where a class of one has the share 1 anyway.

The proof needs only that every two targets of U must be separated, and that a separator sees them at different
distances. So it holds for the metric, edge, mixed and strong dimensions, with any distances, but not for the local one.

From inequalities to a weight
-----------------------------
Each of several sets U gives one inequality. A small linear program combines them, and its duals are evaluated in
integers. A landmark set either has at most s landmarks, and then weighs at least what that program proves, or it weighs
at least as much as the s + 1 lightest vertices. The best s is found by bisection.
"""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from math import comb
from typing import NamedTuple, assert_never

import numpy as np

from kmetric_ilp.model.cover import Weight
from kmetric_ilp.model.small_lp import optimal_duals
from kmetric_ilp.model.target_sets import promising_target_sets
from kmetric_ilp.problem import Model, Problem
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, VertexSet, vertex_set
from kmetric_ilp.runtime.clock import Clock

SHARE_UNIT = 720_720
"""The integer that stands for one unit. It divides evenly into up to 16 parts, and smaller parts are rounded up."""
_DUAL_DENOMINATOR = 2**60
_CELLS_AT_A_TIME = 250_000
_LEAST_COLUMNS_AT_A_TIME = 64


class IncidenceInequality(NamedTuple):
    """Says of a landmark set that the coefficients of its vertices add up to at least `side`, the right-hand side."""

    coefficients: Array
    """An integer of at least 0 for each vertex."""
    side: int


class IncidenceBound(NamedTuple):
    """A lower bound on the weight of every landmark set, and the combination of inequalities that proves it."""

    weight: Weight
    target_sets: list[Array]
    """The sets U that the combination uses."""
    factors: list[int]
    """The multiplier of each set's inequality, when that is written in `SHARE_UNIT`s, times the denominator."""
    denominator: int


def incidence_bound(problem: Problem, codes: Array, clock: Clock) -> IncidenceBound:
    """Return the best bound that counting incidences gives. It is never below the weight of the required vertices.

    `codes` is the table of distances, as [target, vertex]. It has integers from 0 up that are equal, within a column,
    exactly where the distances are.
    """
    return IncidenceCounts(problem, codes, clock).lower_bound(clock)


def applies_to(network: Network) -> bool:
    """Tell whether the network's variant allows the count."""
    # With lengths, the strong dimension's table holds the distances themselves, which may be too large to tally.
    is_plain_strong = network.variant.name == "strong" and network.counts_edges and network.is_plain_question
    return network.reductions.counting or is_plain_strong


class _UnusualClasses(NamedTuple):
    """The classes into which the allowed vertices sort one set U."""

    targets: Array
    owners: Array
    """For each unusual class whose members are not excused, the vertex whose class it is."""
    sizes: Array
    """The sizes of those classes."""
    most_per_vertex: int
    """The number b."""
    excused: Array
    """For each vertex, how many targets it excuses."""


class IncidenceCounts:
    """The sizes of the classes of some sets U, from which come the inequalities and the bound.

    The sets are chosen by `promising_target_sets`, unless they are given. `codes` is as for `incidence_bound`.
    """

    def __init__(self, problem: Problem, codes: Array, clock: Clock, target_sets: list[Array] | None = None) -> None:
        n = problem.network.n
        self._k = min(problem.k, n + 1)  # No pair has more than n separators.
        self._allowed = ~vertex_set(n, problem.forbidden)
        self._required = vertex_set(n, problem.required)
        self._optional = self._allowed & ~self._required
        self._optional_weights = np.array(problem.weights, object)[self._optional]
        self._required_weight = sum(problem.weights[v] for v in problem.required)
        if not applies_to(problem.network):
            target_sets = []
        elif target_sets is None:
            target_sets = promising_target_sets(problem.network, codes)
        excusing = _is_excusing(problem)
        self._classes = [_unusual_classes(codes, targets, self._allowed, excusing, clock) for targets in target_sets]

    def inequalities(self, most_landmarks: int | None = None) -> list[IncidenceInequality]:
        """Return an inequality for each set U, in lowest terms.

        They hold for every landmark set that avoids the forbidden vertices. If `most_landmarks` is given, they may be
        stronger, and hold only for the sets with at most so many landmarks.
        """
        if most_landmarks is None:
            most_landmarks = int(self._allowed.sum())
        reduced = []
        for classes in self._classes:
            coefficients, side = self._in_share_units(classes, most_landmarks)
            divisor = max(1, int(np.gcd.reduce(coefficients)))
            reduced.append(IncidenceInequality(coefficients // divisor, _divided_up(side, divisor)))
        return reduced

    def lower_bound(self, clock: Clock) -> IncidenceBound:
        """Return the best bound on the weight from all the inequalities together."""
        required_count = int(self._required.sum())
        # A set with more than j optional vertices weighs at least beyond[j].
        beyond = list(accumulate(sorted(self._optional_weights), initial=self._required_weight))[1:]
        best = self._combined(required_count + len(beyond))

        # As j grows, the program proves less and beyond[j] more. The lesser of the two is best where they cross.
        low = bisect_right(beyond, best.weight)
        high = len(beyond) - 1
        j = low  # Usually this first try shows that a limit on the size gains nothing.
        while low <= high:
            clock.check()
            limited = self._combined(required_count + j)
            proven = min(limited.weight, beyond[j])
            if proven > best.weight:
                best = limited._replace(weight=proven)
            if limited.weight > beyond[j]:
                low = j + 1
                high = min(high, bisect_right(beyond, limited.weight))
            else:
                high = j - 1
            j = (low + high) // 2
        return best

    def _in_share_units(self, classes: _UnusualClasses, most_landmarks: int) -> IncidenceInequality:
        largest = int(classes.sizes.max(initial=0))
        share_by_size = _largest_shares(largest, self._k, most_landmarks, classes.most_per_vertex)
        coefficients = SHARE_UNIT * classes.excused
        np.add.at(coefficients, classes.owners, share_by_size[classes.sizes])
        return IncidenceInequality(coefficients, SHARE_UNIT * (len(classes.targets) - 1))

    def _combined(self, most_landmarks: int) -> IncidenceBound:
        """Return what the linear program proves about the sets with at most so many landmarks."""
        target_sets = []
        rows = []  # What each inequality asks of the optional vertices.
        for classes in self._classes:
            coefficients, side = self._in_share_units(classes, most_landmarks)
            missing = side - int(coefficients[self._required].sum())
            if missing > 0:
                target_sets.append(classes.targets)
                rows.append(IncidenceInequality(coefficients[self._optional], missing))
        if not rows:
            return IncidenceBound(self._required_weight, [], [], 1)
        factors = _dual_factors(self._optional_weights, rows)
        weight = self._required_weight + _weight_proven(self._optional_weights, rows, factors)
        used = [i for i, factor in enumerate(factors) if factor > 0]
        if weight <= self._required_weight:
            return IncidenceBound(self._required_weight, [], [], 1)
        return IncidenceBound(weight, [target_sets[i] for i in used], [factors[i] for i in used], _DUAL_DENOMINATOR)


def _is_excusing(problem: Problem) -> bool:
    """Tell whether a target that is alone in its class is excused."""
    if problem.model is Model.NL:
        return True
    if problem.model is Model.AP:
        return problem.k <= 2
    assert_never(problem.model)


def _unusual_classes(codes: Array, targets: Array, allowed: VertexSet, excusing: bool, clock: Clock) -> _UnusualClasses:
    """Tally the distances from every allowed vertex to a set of targets."""
    excused = np.zeros(len(allowed), np.int64)
    owners = []
    sizes = []
    for columns, tally in _tallies(codes, targets, clock):
        tally[~allowed[columns]] = 0
        if excusing:
            alone = tally == 1
            excused[columns] = alone.sum(axis=1)
            tally[alone] = 0
        tally[np.arange(len(tally)), tally.argmax(axis=1)] = 0  # The ordinary class.
        places = tally.nonzero()
        owners.append(columns.start + places[0])
        sizes.append(tally[places])
    all_owners = np.concatenate(owners)
    most_per_vertex = int(np.bincount(all_owners).max(initial=0))
    return _UnusualClasses(targets, all_owners, np.concatenate(sizes), most_per_vertex, excused)


def _tallies(codes: Array, targets: Array, clock: Clock) -> Iterator[tuple[slice, Array]]:
    """Yield some of the vertices at a time, with how many targets have each code, as [vertex, code]."""
    width = max(_LEAST_COLUMNS_AT_A_TIME, _CELLS_AT_A_TIME // len(targets))
    for first in range(0, codes.shape[1], width):
        clock.check()
        columns = slice(first, first + width)
        part = codes[targets, columns]
        vertex_count = part.shape[1]
        code_count = int(part.max()) + 1
        # Each vertex gets a range of numbers of its own, so that one count serves all of them.
        cells = part + np.arange(vertex_count) * code_count
        yield columns, np.bincount(cells.ravel(), minlength=vertex_count * code_count).reshape(vertex_count, -1)


def _largest_shares(largest: int, k: int, most_landmarks: int, most_classes: int) -> Array:
    """Return the largest share of a class of each size from 0 to `largest`, by rules 1 to 3 of the module's proof."""
    h = _divided_up(k, 2)

    def totals(parts: list[int], least_incidences: int) -> Array:
        """Add members with as few incidences as rule 2 allows to those with these parts, and sum up the parts."""
        for m in range(least_incidences, most_landmarks + 1):
            if len(parts) >= largest:
                break
            i = m - h
            most_members = comb(most_landmarks - 1, i) * most_classes**i // comb(m - 1, i)
            parts += [_divided_up(SHARE_UNIT, m)] * min(most_members, largest - len(parts))
        padded = np.zeros(largest + 1, np.int64)
        padded[1 : 1 + len(parts)] = parts[:largest]
        return padded.cumsum()

    with_one_at_h = totals([_divided_up(SHARE_UNIT, h)], least_incidences=k + 2 - h)
    with_none_at_h = totals([], least_incidences=h + 1)
    shares: Array = np.maximum(with_one_at_h, with_none_at_h)
    return shares


def _dual_factors(weights: Array, rows: list[IncidenceInequality]) -> list[int]:
    """Solve the linear relaxation of the rows. Return its duals times `_DUAL_DENOMINATOR`, rounded down."""
    heaviest = max(1, weights.max(initial=0))
    costs = (weights / heaviest).astype(float)
    matrix = np.array([row.coefficients / row.side for row in rows])
    duals = optimal_duals(costs, matrix, np.ones(len(rows)))
    return [Fraction(dual) * heaviest * _DUAL_DENOMINATOR // row.side for dual, row in zip(duals.tolist(), rows)]


def _weight_proven(weights: Array, rows: list[IncidenceInequality], factors: list[int]) -> Weight:
    """Return the bound that weak duality gives for these factors, in exact arithmetic.

    The weights, times the denominator, are the combination of the rows plus a rest. The combination is at least that
    of the sides, and the rest is at least the sum of its negative entries. A weight is an integer, so it is rounded up.
    """
    rests = weights * _DUAL_DENOMINATOR
    total = 0
    for row, factor in zip(rows, factors):
        if factor > 0:
            rests = rests - row.coefficients.astype(object) * factor
            total += factor * row.side
    total += sum(rest for rest in rests if rest < 0)
    return _divided_up(total, _DUAL_DENOMINATOR)


def _divided_up(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)
