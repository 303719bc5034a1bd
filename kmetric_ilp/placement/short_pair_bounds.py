"""Lower bounds on the short pairs that need no search: by counting, by gains, and by Lagrangian relaxation.

All three ask only which vertices separate each pair, apart from the counting of classes. So they hold with a tolerance.

The Lagrangian bound gives each pair a *multiplier* between 0 and 1. A pair that needs r more separators puts the
*load* multiplier / r on each of them, and in NL its whole multiplier on each of its own two vertices. A set that
settles a pair then carries at least that pair's multiplier. So for every set,

    short pairs >= sum of the multipliers - sum of the loads of its vertices,

and the fractional knapsack bounds the last sum. Any multipliers give a valid bound. Good ones come from dual ascent:
fix a price for each unit of weight, and raise the multipliers, the shortest rows first, while no vertex's load exceeds
the price of its weight. Several prices are tried. All sums are in integers.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, comb, prod

import numpy as np

from kmetric_ilp.local_search.annealing_problem import ShortCounter
from kmetric_ilp.model.cover import NO_EXEMPTION, Rows
from kmetric_ilp.placement import ascent_kernels
from kmetric_ilp.placement.budget_problem import BudgetProblem, ShortBounds
from kmetric_ilp.placement.pair_sample import PairSample
from kmetric_ilp.runtime.arrays import Array, Lists, starts_of
from kmetric_ilp.runtime.clock import Clock

_WHOLE = 720
"""The integer that stands for the multiplier 1. It is divisible by r = 1 to 6, so that multiplier / r is whole."""
_SAMPLED_ENTRIES = 6_000_000
"""The rows have about this many separators in all, which take a second or two to find."""
_PRICE_STEP = 1.25
_PRICES = 24
"""So many prices are tried, each lower than the last by that step."""
_FRUITLESS_ADDITIONS = 10
"""The greedy set stops growing once so many vertices in a row have not raised its bound."""


def counting_bound(problem: BudgetProblem) -> int:
    """Return the pairs that stay short because the landmarks are too few.

    With fewer than k landmarks, every pair that is not exempt is short. In any case the landmarks sort the targets into
    at most as many classes as the product of their numbers of different distances. A pair within a class is short in
    both models, and such pairs are fewest when the classes are equally large.

    A radius exempts pairs that neither count knows of. A tolerance leaves no classes. And in NL a pair within a class
    may hold a landmark if an edge has the length 0.
    """
    network = problem.network
    if network.variant.only_adjacent or network.within is not None:
        return 0
    target_count = len(network.asked)  # The vertices or edges that need telling apart.
    most_landmarks = int(np.count_nonzero(problem.taken)) + problem.most_picks
    if most_landmarks < problem.k:
        most_exempt = most_landmarks if problem.has_exemptions else 0
        return comb(max(0, target_count - most_exempt), 2)
    if not network.sorts_into_classes or (problem.has_exemptions and network.has_zero_lengths):
        return 0
    value_counts = problem.table.codes.max(axis=0, initial=0).astype(np.int64) + 1
    most_values_first = np.sort(value_counts[problem.free])[::-1]
    class_count = prod(value_counts[problem.taken].tolist()) * prod(most_values_first[: problem.most_picks].tolist())
    size, larger_classes = divmod(target_count, class_count)
    return larger_classes * comb(size + 1, 2) + (class_count - larger_classes) * comb(size, 2)


def bounds_from_gains(
    problem: BudgetProblem, counter: ShortCounter, bounds: ShortBounds, clock: Clock
) -> Iterator[int]:
    """Yield a bound at the best set, and at ever larger greedy sets, which need not fit the budget.

    Take any set S. A set within the budget leaves at least as many pairs short as it does together with S. It adds at
    most `most_picks` vertices to S, so each pair that it settles beyond S counts in the gain of one of them. Hence it
    leaves short at least as many pairs as S does, less the fractional knapsack of the gains. For k = 1 this is
    submodularity. The bound is strong where many pairs stay short.

    On a large graph the counter may only estimate the gains from a sample. Those prove nothing, so the work then ends.
    """
    costs, room = problem.rounded
    chosen = bounds.best | problem.taken
    best_bound = None
    fruitless = 0
    while fruitless < _FRUITLESS_ADDITIONS:
        outlook = counter.outlook(chosen, problem.most_picks, clock)
        others = np.flatnonzero(problem.free & ~chosen)
        if not outlook.gains_are_exact or outlook.short_count <= bounds.lower:
            return
        bound = ceil(outlook.short_count - _fractional_knapsack(outlook.gains[others], costs[others], room))
        yield bound
        if len(others) == 0:
            return
        fruitless += 1
        if best_bound is None or bound > best_bound:
            best_bound = bound
            fruitless = 0
        chosen[others[np.argmax(outlook.gains[others] / np.maximum(1, costs[others]))]] = True


def lagrangian_bounds(problem: BudgetProblem, bounds: ShortBounds, clock: Clock) -> Iterator[int]:
    """Yield a bound for each of several prices."""
    sample = PairSample(problem)
    sample.add_short_pairs(bounds.best | problem.taken, _SAMPLED_ENTRIES // 2, clock)
    for _ in sample.add_shortest(_SAMPLED_ENTRIES, clock):
        yield 0
    rows, pair_counts = _shortest_first(sample)
    costs, room = problem.rounded
    # The whole room is never worth more than the pairs that there are.
    price_of_room = _WHOLE * int(pair_counts.sum())
    for _ in range(_PRICES):
        capacities = np.array([price_of_room * cost // max(1, room) for cost in costs.tolist()], np.int64)
        slack = capacities.copy()
        # The kernel takes each vertex's load off its slack.
        multiplier_sum = ascent_kernels.raise_multipliers(2 * rows.entries, clock, rows, _WHOLE * pair_counts, slack)
        carried = _fractional_knapsack((capacities - slack)[problem.free], costs[problem.free], room)
        yield ceil((int(multiplier_sum) - carried) / _WHOLE)
        price_of_room = int(price_of_room / _PRICE_STEP)


def _shortest_first(sample: PairSample) -> tuple[Rows, Array]:
    """Return the rows, and the number of pairs of each. Those that put the least load on the vertices come first."""
    listed = sorted(sample.rows(), key=lambda item: len(item[0].members) / item[0].need + len(item[0].exemptions))
    starts = starts_of([len(row.members) for row, _ in listed])
    members = np.concatenate([np.zeros(0, np.int32), *(row.members for row, _ in listed)])
    needs = np.array([row.need for row, _ in listed], np.int32)
    exemptions = np.array([[*row.exemptions, NO_EXEMPTION, NO_EXEMPTION][:2] for row, _ in listed], np.int32)
    pair_counts = np.array([count for _, count in listed], np.int64)
    return Rows(Lists(starts, members), needs, exemptions.reshape(-1, 2)), pair_counts


def _fractional_knapsack(loads: Array, costs: Array, room: int) -> Fraction:
    """Bound the load of any vertices that fit the room.

    For any price p >= 0, it is at most p * room + the sum of max(0, load[v] - p * cost[v]) over all vertices v.
    Floating point only chooses p. It is load / cost of the first vertex that does not fit, in order of that ratio.
    """
    best_first = np.argsort(-loads / np.maximum(costs, 1))
    left_out = best_first[np.cumsum(costs[best_first]) > room]
    if len(left_out) == 0:
        return Fraction(int(loads.sum()))
    price = Fraction(int(loads[left_out[0]]), max(1, int(costs[left_out[0]])))
    numerator, denominator = price.as_integer_ratio()
    excess = sum(max(0, load * denominator - cost * numerator) for load, cost in zip(loads.tolist(), costs.tolist()))
    return price * room + Fraction(excess, denominator)
