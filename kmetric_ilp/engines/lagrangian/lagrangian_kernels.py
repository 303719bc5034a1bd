"""Depth-first search on inequalities A x >= b over binary columns, for a solution whose cost is at most a *limit*.

The open nodes are a stack. Each has a status for each column, a multiplier for each row, and a fractional solution.
A node is worked on in four steps: tighten its rows, improve its multipliers, bound it exactly, and branch.

*Costs* are integers. The floating-point steps use *prices*, which are the costs divided by a typical one, the *unit*.
"""

from typing import Annotated, NamedTuple

from kmetric_ilp.runtime.arrays import Array, ByteMatrix, Floats, Int32s, Int64s
from kmetric_ilp.runtime.jit import helper, kernel

Places = Annotated[Array, "u4[::1]"]
"""Indices without a sign, which compiled code need not test for counting from the end."""
FloatMatrix = Annotated[Array, "f8[:, ::1]"]

FREE = 0
CHOSEN = 1
LEFT_OUT = 2
NO_COLUMN = -1
_IMPOSSIBLE = -1

_STEP_LENGTH = 3.0
"""How far a column's fraction moves in one pass, for each unit of its reduced price."""
_OVERSHOOT = 1.5
"""A multiplier moves this many times as far as would just satisfy its row, which speeds convergence."""
_PASSES = 24
_PASSES_AT_ROOT = 200
_LEAST_PASSES = 8
_FULL_PASS_EVERY = 4
"""The other passes skip the rows whose multiplier is 0."""
_OUT_OF_REACH = 0.25
"""The passes end early if the estimates stay this many units below the limit, since the node will then be split."""
_MARGIN = 1e-3
"""An estimate that is this far above the limit will close its node in spite of rounding."""
_LARGEST_EXCESS = 0.2
"""A rise counts only up to this many units beyond the limit, since the passes end there."""
_LEAST_FRACTION = 0.05
_BASE_LEVERAGE = 0.5


class System(NamedTuple):
    """The inequalities, with the entries of row r at the places starts[r] to starts[r + 1], and the costs."""

    starts: Places
    columns: Places
    coefficients: Int32s
    sides: Int64s
    costs: Int64s
    unit: float
    largest_multiplier: float
    """As a cost. Up to this, no exact sum can overflow."""


class Stack(NamedTuple):
    """The open nodes, of which the last is next. It needs room for one more node than there are columns."""

    statuses: ByteMatrix
    multipliers: FloatMatrix
    fractions: FloatMatrix
    branched_on: Int64s
    """The column that was fixed last, or `NO_COLUMN`."""
    parent_estimates: Floats


class Pseudocosts(NamedTuple):
    """For each status and column, how much fixing it so has raised the estimate, for each unit of its fraction."""

    sums: FloatMatrix
    counts: FloatMatrix


class NodeRows(NamedTuple):
    """Room for one node's tightened rows: those that it does not satisfy yet, in terms of its free columns."""

    starts: Places
    columns: Places
    coefficients: Floats
    """These and the sides are whole numbers."""
    sides: Floats
    origins: Places
    """Each one's number in the system."""
    step_sizes: Floats
    targets: Floats
    """For each column, where its fraction would move next if it could leave the range from 0 to 1."""
    reduced_costs: Int64s
    leverages: Floats


class Progress(NamedTuple):
    """What a call of `search` has done."""

    depth: int
    """How many nodes are open now."""
    steps: int
    has_solution: bool
    """Whether the chosen columns of the node just above the open ones are a solution within the limit."""
    last_bound: int
    """The exact bound of the last node that got one, as a cost."""


@kernel
def search(
    system: System, stack: Stack, pseudocosts: Pseudocosts, rows: NodeRows, depth: int, limit: int, budget: int
) -> tuple[int, int, bool, int]:
    """Work until no node is open, a solution turns up, or the budget of steps is spent. See `Progress`."""
    steps = 0
    bound = 0
    while depth > 0 and steps < budget:
        node = depth - 1
        statuses = stack.statuses[node]
        steps += len(system.columns) + len(statuses)
        height = _tighten(system, statuses, rows)
        chosen_cost = 0
        for column in range(len(statuses)):
            if statuses[column] == CHOSEN:
                chosen_cost += system.costs[column]
        if height == _IMPOSSIBLE or chosen_cost > limit:
            depth -= 1
            continue
        if _needs_nothing(rows, height):
            # No cost is negative, so the chosen columns alone are the node's best solution.
            return depth - 1, steps, True, bound

        room = (limit - chosen_cost) / system.unit
        steps += _improve_multipliers(system, stack, node, rows, height, room)
        bound = chosen_cost + _exact_bound(system, statuses, stack.multipliers[node], rows, height)
        estimate = min(bound / system.unit, limit / system.unit + _LARGEST_EXCESS)
        _record_rise(stack, node, estimate, pseudocosts)
        if bound > limit:
            depth -= 1
            continue

        _fix_by_reduced_costs(statuses, rows.reduced_costs, limit - bound)
        column = _branching_column(stack, node, pseudocosts, rows)
        if column != NO_COLUMN:  # Otherwise all columns are fixed now, and the next round settles the node.
            _split(stack, node, column, estimate)
            depth += 1
    return depth, steps, False, bound


@helper
def _tighten(system: System, statuses: Array, rows: NodeRows) -> int:
    """Write a node's rows, and return their number, or `_IMPOSSIBLE` if one of them cannot be satisfied.

    A row's *deficit* is what it lacks at worst: its side, less the chosen columns and the free ones that count against
    it. A column whose coefficient reaches the deficit satisfies the row alone. So the coefficient can be lowered to the
    deficit, and the binary solutions stay the same.
    """
    height = 0
    stop = 0
    for row in range(len(system.sides)):
        side = system.sides[row]
        against = 0
        for place in range(system.starts[row], system.starts[row + 1]):
            status = statuses[system.columns[place]]
            coefficient = system.coefficients[place]
            side -= coefficient * (status == CHOSEN)
            against -= min(coefficient, 0) * (status == FREE)
        deficit = side + against
        if deficit <= 0:
            continue

        most = 0
        squares = 0
        for place in range(system.starts[row], system.starts[row + 1]):
            if statuses[system.columns[place]] == FREE:
                tightened = min(system.coefficients[place], deficit)
                rows.columns[stop] = system.columns[place]
                rows.coefficients[stop] = tightened
                stop += 1
                most += max(tightened, 0)
                squares += tightened * tightened
        if most < side:
            return _IMPOSSIBLE
        rows.sides[height] = side
        rows.origins[height] = row
        rows.step_sizes[height] = _OVERSHOOT / (_STEP_LENGTH * squares)
        height += 1
        rows.starts[height] = stop
    return height


@helper
def _needs_nothing(rows: NodeRows, height: int) -> bool:
    for row in range(height):  # noqa: SIM110
        if rows.sides[row] > 0:
            return False
    return True


@helper
def _improve_multipliers(system: System, stack: Stack, node: int, rows: NodeRows, height: int, room: float) -> int:
    """Make some passes of the proximal method of multipliers, and return their steps.

    In a pass, each row in turn moves its multiplier so that the fractions would just satisfy it, as in Hildreth's
    method. Then each fraction moves against its reduced price. `room` is the limit less the chosen columns, as a price.
    """
    statuses = stack.statuses[node]
    multipliers = stack.multipliers[node]
    fractions = stack.fractions[node]
    targets = rows.targets
    for column in range(len(statuses)):
        targets[column] = fractions[column] - _STEP_LENGTH * system.costs[column] / system.unit
    steps = 0
    for row in range(height):
        steps += _shift_targets(rows, row, multipliers[rows.origins[row]])

    is_root = node == 0 and stack.branched_on[node] == NO_COLUMN
    for number in range(_PASSES_AT_ROOT if is_root else _PASSES):
        is_full = number % _FULL_PASS_EVERY == 0
        dual_value = 0.0
        for row in range(height):
            old = multipliers[rows.origins[row]]
            if old > 0 or is_full:
                lack = rows.sides[row]
                for place in range(rows.starts[row], rows.starts[row + 1]):
                    lack -= rows.coefficients[place] * min(1.0, max(0.0, targets[rows.columns[place]]))
                new = max(0.0, old + lack * rows.step_sizes[row])
                multipliers[rows.origins[row]] = new
                dual_value += new * rows.sides[row]
                steps += int(rows.starts[row + 1] - rows.starts[row]) + _shift_targets(rows, row, new - old)

        primal_value = 0.0
        for column in range(len(statuses)):
            if statuses[column] == FREE:
                move = targets[column] - fractions[column]
                dual_value -= max(0.0, move) / _STEP_LENGTH
                fractions[column] = min(1.0, max(0.0, targets[column]))
                targets[column] = fractions[column] + move
                primal_value += fractions[column] * system.costs[column]
        steps += height + len(statuses)

        is_out_of_reach = max(dual_value, primal_value / system.unit) < room - _OUT_OF_REACH
        if dual_value > room + _MARGIN or (is_out_of_reach and is_full and number >= _LEAST_PASSES and not is_root):
            break
    return steps


@helper
def _shift_targets(rows: NodeRows, row: int, change: float) -> int:
    """Move the columns' targets for a change of one row's multiplier. Return the steps."""
    if change == 0:
        return 0
    shift = _STEP_LENGTH * change
    for place in range(rows.starts[row], rows.starts[row + 1]):
        rows.targets[rows.columns[place]] += shift * rows.coefficients[place]
    return int(rows.starts[row + 1] - rows.starts[row])


@helper
def _exact_bound(system: System, statuses: Array, multipliers: Array, rows: NodeRows, height: int) -> int:
    """Return the least cost of a node's free columns that its multipliers prove, once they are rounded to integers.

    This also sets the reduced costs, and each column's *leverage*: how much the bound leans on its large coefficients.
    """
    for column in range(len(statuses)):
        rows.reduced_costs[column] = system.costs[column]
        rows.leverages[column] = _BASE_LEVERAGE
    bound = 0
    for row in range(height):
        multiplier = multipliers[rows.origins[row]]
        if multiplier > 0:
            whole = int(min(multiplier * system.unit, system.largest_multiplier))
            bound += whole * int(rows.sides[row])
            for place in range(rows.starts[row], rows.starts[row + 1]):
                coefficient = rows.coefficients[place]
                rows.reduced_costs[rows.columns[place]] -= whole * int(coefficient)
                rows.leverages[rows.columns[place]] += multiplier * max(0.0, coefficient) * (coefficient - 1)
    for column in range(len(statuses)):
        if statuses[column] == FREE:
            bound += min(0, rows.reduced_costs[column])
    return bound


@helper
def _fix_by_reduced_costs(statuses: Array, reduced_costs: Array, slack: int) -> None:
    """The bound gives each free column its cheaper value. If the other would add more than the slack, rule it out."""
    for column in range(len(statuses)):
        if statuses[column] == FREE and abs(reduced_costs[column]) > slack:
            statuses[column] = CHOSEN if reduced_costs[column] < 0 else LEFT_OUT


@helper
def _record_rise(stack: Stack, node: int, estimate: float, pseudocosts: Pseudocosts) -> None:
    column = stack.branched_on[node]
    if column != NO_COLUMN:
        status = stack.statuses[node, column]
        fraction = stack.fractions[node, column]  # It has not moved since the column was fixed.
        moved = max(_LEAST_FRACTION, 1 - fraction if status == CHOSEN else fraction)
        pseudocosts.sums[status, column] += max(0.0, estimate - stack.parent_estimates[node]) / moved
        pseudocosts.counts[status, column] += 1


@helper
def _branching_column(stack: Stack, node: int, pseudocosts: Pseudocosts, rows: NodeRows) -> int:
    """Return the free column with the largest product of the two expected rises and the leverage."""
    best = NO_COLUMN
    best_score = 0.0
    for column in range(len(rows.leverages)):
        if stack.statuses[node, column] == FREE:
            fraction = stack.fractions[node, column]
            score = (fraction * (1 - fraction) + _MARGIN) * rows.leverages[column]
            for status in (CHOSEN, LEFT_OUT):
                score *= pseudocosts.sums[status, column] / pseudocosts.counts[status, column]
            if best == NO_COLUMN or score > best_score:
                best = column
                best_score = score
    return best


@helper
def _split(stack: Stack, node: int, column: int, estimate: float) -> None:
    """Leave the column out in this node, and put a copy above it that chooses the column."""
    for other in range(stack.statuses.shape[1]):
        stack.statuses[node + 1, other] = stack.statuses[node, other]
        stack.fractions[node + 1, other] = stack.fractions[node, other]
    for row in range(stack.multipliers.shape[1]):
        stack.multipliers[node + 1, row] = stack.multipliers[node, row]
    stack.statuses[node, column] = LEFT_OUT
    stack.statuses[node + 1, column] = CHOSEN
    for child in (node, node + 1):
        stack.branched_on[child] = column
        stack.parent_estimates[child] = estimate
