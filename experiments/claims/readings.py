"""Look for a set that breaks a statement: among all subsets, or with CP-SAT."""

from collections.abc import Callable, Sequence
from functools import cache

from experiments.cases import Case
from experiments.claims.logic import Subset, Truth
from kmetric_ilp.clock import OutOfTime
from kmetric_ilp.errors import InternalError

Statement = Callable[[Subset], Truth]


class _Tables:
    """A value has one bit for each subset."""

    def __init__(self, subsets: int) -> None:
        self.true = (1 << subsets) - 1

    def negate(self, value: int) -> int:
        return value ^ self.true

    def at_least(self, values: Sequence[int], count: int) -> int:
        if count <= 0 or count > len(values):
            return self.true if count <= 0 else 0
        reached = [self.true] + [0] * count
        for i, value in enumerate(values):
            for c in range(min(count, i + 1), max(0, count - len(values) + i), -1):
                reached[c] |= reached[c - 1] & value
        return reached[count]


class _Literals:
    """A value is a CP-SAT literal, tied both ways to what it stands for."""

    def __init__(self) -> None:
        from ortools.sat.python import cp_model

        self.model = cp_model.CpModel()
        self.true = self.fresh()
        self.require(self.true)
        self._known: dict[tuple[int, ...], int] = {}

    def fresh(self) -> int:
        self.model.proto.variables.add().domain.extend((0, 1))
        return len(self.model.proto.variables) - 1

    def require(self, *clause: int) -> None:
        self.model.proto.constraints.add().bool_or.literals.extend(clause)

    def negate(self, value: int) -> int:
        return ~value

    def at_least(self, values: Sequence[int], count: int) -> int:
        count -= values.count(self.true)
        values = sorted(value for value in values if value not in (self.true, ~self.true))
        if count <= 0 or count > len(values):
            return self.true if count <= 0 else ~self.true
        if len(values) == 1:
            return values[0]
        if (key := (count, *values)) not in self._known:
            literal = self._known[key] = self.fresh()
            self._enforce(literal, values, count)
            self._enforce(~literal, [~value for value in values], len(values) - count + 1)
        return self._known[key]

    def _enforce(self, condition: int, values: list[int], count: int) -> None:
        constraint = self.model.proto.constraints.add()
        constraint.enforcement_literal.append(condition)
        if count in (1, len(values)):
            (constraint.bool_or if count == 1 else constraint.bool_and).literals.extend(values)
            return
        negated = sum(value < 0 for value in values)
        constraint.linear.vars.extend([max(value, ~value) for value in values])
        constraint.linear.coeffs.extend([1 if value >= 0 else -1 for value in values])
        constraint.linear.domain.extend((count - negated, len(values)))


@cache
def _columns(n: int) -> list[int]:
    return [sum(1 << subset for subset in range(1 << n) if subset >> v & 1) for v in range(n)]


def among_all_subsets(case: Case, statement: Statement) -> list[int] | None:
    """Return a smallest set that breaks the statement, or None."""
    logic = _Tables(1 << case.n)
    broken = (~statement(Subset(case, logic, _columns(case.n)))).value
    if not broken:
        return None
    subset = min((i for i, bit in enumerate(bin(broken)[:1:-1]) if bit == "1"), key=int.bit_count)
    return [v for v in range(case.n) if subset >> v & 1]


def by_solver(case: Case, statement: Statement, seconds: float) -> list[int] | None:
    """Return a set that breaks the statement, confirmed directly, or None if CP-SAT proves there is none."""
    from ortools.sat.python import cp_model

    logic = _Literals()
    members = [logic.fresh() for _ in range(case.n)]
    logic.require((~statement(Subset(case, logic, members))).value)
    solver = cp_model.CpSolver()
    solver.parameters.merge_text_format(
        f"num_workers:1 max_time_in_seconds:{seconds} catch_sigint_signal:false cp_model_presolve:false "
        "cp_model_probing_level:0 symmetry_level:0 linearization_level:0"
    )
    status = solver.solve(logic.model)
    if status == cp_model.INFEASIBLE:
        return None
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise OutOfTime
    chosen = [v for v in range(case.n) if solver.response_proto.solution[members[v]]]
    if holds_for(case, statement, chosen):
        raise InternalError("CP-SAT's counterexample does not break the statement")
    return chosen


def holds_for(case: Case, statement: Statement, chosen: Sequence[int]) -> bool:
    """Evaluate a statement on one set."""
    return bool(statement(Subset(case, _Tables(1), [int(v in chosen) for v in range(case.n)])).value)
