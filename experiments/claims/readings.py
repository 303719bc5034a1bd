"""Evaluate a statement about a set on one graph: on all subsets, through CP-SAT, or on one given set.

`breaking_set` looks for a set that makes the statement false. Up to 14 vertices it tries all subsets at once, with one
bit of a long integer for each. Beyond, CP-SAT finds such a set or proves that there is none. `holds_for` confirms a
counterexample, and there "L is a landmark set" is answered by the independent checker.
"""

from collections.abc import Sequence
from functools import cache, partial, reduce
from operator import and_, or_

from experiments.cases import Case
from experiments.claims.circuit import Circuit
from experiments.definition import BRUTE_FORCE_VERTICES, members_of
from experiments.proofs.set_logic.subsets import Statement, Subset, Truth
from kmetric_ilp import is_landmark_set
from kmetric_ilp.errors import InternalError
from kmetric_ilp.for_experiments import Clock, Model, OutOfTime, load_ortools

_CP_SAT_SETTINGS = (
    "num_workers:1 catch_sigint_signal:false cp_model_presolve:false cp_model_probing_level:0 symmetry_level:0 "
    "linearization_level:0"
)
"""Plain clause learning, on one core. These models are small, and there are thousands of them."""


def breaking_set(case: Case, statement: Statement, clock: Clock) -> list[int] | None:
    """Return a set that makes the statement false, or None if there is none. Raise `OutOfTime` if the clock ends."""
    if case.n <= BRUTE_FORCE_VERTICES:
        return among_all_subsets(case, statement)
    return by_solver(case, statement, clock)


def smallest_set(case: Case, condition: Statement, clock: Clock) -> list[int] | None:
    """Return a smallest set that meets a condition, or None if none does. Raise `OutOfTime` if the clock ends."""
    if case.n <= BRUTE_FORCE_VERTICES:
        return among_all_subsets(case, lambda L: ~condition(L))

    def is_no_better(size: int, L: Subset) -> Truth:
        return condition(L).implies(L.at_least(size))

    best = None
    size_to_beat = case.n + 1
    while (better := by_solver(case, partial(is_no_better, size_to_beat), clock)) is not None:
        best = better
        size_to_beat = len(better)
    return best


class _TruthTables:
    """The reading in which bit s of a value is its truth for the subset whose members are the 1-bits of s."""

    def __init__(self, vertices: int) -> None:
        self._true = (1 << (1 << vertices)) - 1

    def negate(self, value: int) -> int:
        return value ^ self._true

    def at_least(self, values: Sequence[int], count: int) -> int:
        if count <= 0:
            return self._true
        if count > len(values):
            return 0
        if count == 1:
            return reduce(or_, values)
        if count == len(values):
            return reduce(and_, values)
        # reached[c] marks the subsets for which c of the values so far are true. A c that is too low to lead to
        # `count` with the remaining values is not kept up to date.
        reached = [self._true] + [0] * count
        for seen, value in enumerate(values, start=1):
            lowest = max(1, count - (len(values) - seen))
            for c in range(min(count, seen), lowest - 1, -1):
                reached[c] |= reached[c - 1] & value
        return reached[count]


@cache
def _membership_tables(n: int) -> list[int]:
    """Return the truth table of "v is in L" for each vertex v."""
    return [sum(1 << subset for subset in range(1 << n) if subset >> v & 1) for v in range(n)]


def truth_table(case: Case, statement: Statement) -> int:
    """Return the number whose bit s says whether the statement is true of the vertices at the 1-bits of s."""
    table: int = statement(Subset(case, _TruthTables(case.n), _membership_tables(case.n))).value
    return table


def among_all_subsets(case: Case, statement: Statement) -> list[int] | None:
    """Return a smallest set that breaks the statement, or None."""
    broken = truth_table(case, lambda L: ~statement(L))
    if not broken:
        return None
    bits_from_lowest = reversed(format(broken, "b"))
    subsets = (subset for subset, bit in enumerate(bits_from_lowest) if bit == "1")
    return members_of(min(subsets, key=int.bit_count))


def by_solver(case: Case, statement: Statement, clock: Clock) -> list[int] | None:
    """Return a set that breaks the statement, confirmed directly, or None if CP-SAT proves that there is none."""
    cp_model = load_ortools("sat.python.cp_model")
    circuit = Circuit(case.n, clock)
    broken = (~statement(Subset(case, circuit, range(case.n)))).value
    model = circuit.model(circuit.up_to_symmetry(broken, _rotation(case)))
    solver = cp_model.CpSolver()
    solver.parameters.merge_text_format(f"{_CP_SAT_SETTINGS} max_time_in_seconds:{clock.remaining}")
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return None
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise OutOfTime
    chosen = [v for v in range(case.n) if solver.response_proto.solution[v]]
    if holds_for(case, statement, chosen, clock):
        raise InternalError("CP-SAT's counterexample does not break the statement")
    return chosen


def _rotation(case: Case) -> list[int]:
    """Return the turn by one step, which most statements about a wheel or a cycle survive. A wheel's hub stays."""
    turning = case.n - 1 if case.family == "wheel" else case.n
    return [*range(1, turning), 0, *range(turning, case.n)]


def holds_for(case: Case, statement: Statement, chosen: Sequence[int], clock: Clock) -> bool:
    """Evaluate a statement on one set. Beyond the sizes of brute force, raise `OutOfTime` if the clock ends."""
    inside = set(chosen)
    logic = _Booleans(clock if case.n > BRUTE_FORCE_VERTICES else Clock())
    return bool(statement(_OneSet(case, logic, [v in inside for v in range(case.n)])).value)


class _Booleans:
    """The reading for one set. Every statement goes through `at_least`, so the clock is read there."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock

    def negate(self, value: bool) -> bool:
        return not value

    def at_least(self, values: Sequence[bool], count: int) -> bool:
        self.clock.check()
        return values.count(True) >= count


class _OneSet(Subset):
    """One given set. Whether it is a landmark set is left to the independent checker."""

    _logic: _Booleans

    def _is_landmark_set(self, k: int, model: Model) -> Truth:
        G = self.case.G
        chosen = [label for label, member in zip(G, self._members) if member]
        check = partial(is_landmark_set, G, chosen, k, model)
        return self._constant(check() if self.n <= BRUTE_FORCE_VERTICES else self._logic.clock.wait_for(check))
