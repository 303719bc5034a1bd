"""The kinds of check. Each says which sizes it reaches, and how it tests one case."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from analytic import Selection
from experiments.cases import Case
from experiments.claims.readings import Statement, among_all_subsets, by_solver
from experiments.claims.scope import Over
from experiments.definition import BRUTE_FORCE_VERTICES as SMALL
from kmetric_ilp import solve
from kmetric_ilp.runtime.clock import OutOfTime

_DIMENSION_SIZES = (*range(1, 41), *range(96, 101), *range(196, 201))


class Counterexample(NamedTuple):
    text: str
    marked: Sequence[int] = ()


class Check(Protocol):
    @property
    def over(self) -> Over: ...

    def sizes(self) -> Iterable[int]: ...

    def method(self, case: Case) -> str:
        """Say how a case of this size is tested."""

    def test(self, case: Case, seconds: float) -> Counterexample | None:
        """Test one case, or raise `OutOfTime`."""


def shown(vertices: Iterable[int]) -> str:
    """Write a set by the names that its vertices have on the command line."""
    return "{" + ", ".join(str(v + 1) for v in sorted(vertices)) + "}"


@dataclass(frozen=True)
class Every:
    """Every subset L of the vertices makes the statement true. Past brute force, CP-SAT goes to `reach`."""

    over: Over
    statement: Statement
    reach: int | None = None
    """By default 30 vertices, and 60 for wheels."""

    def sizes(self) -> Iterable[int]:
        return range(1, (self.reach or (60 if self.over.family == "wheel" else 30)) + 1)

    def method(self, case: Case) -> str:
        return "all subsets" if case.n <= SMALL else "CP-SAT asked for a subset that breaks it"

    def test(self, case: Case, seconds: float) -> Counterexample | None:
        small = case.n <= SMALL
        chosen = among_all_subsets(case, self.statement) if small else by_solver(case, self.statement, seconds)
        if chosen is None:
            return None
        valid = case.definition.is_landmark_set(chosen, case.k, case.model)
        return Counterexample(f"L = {shown(chosen)}, which is {'a' if valid else 'no'} landmark set", chosen)


@dataclass(frozen=True)
class Dimension:
    """The least size of a landmark set is `formula(n, k)`, where None means that there is no such set."""

    over: Over
    formula: Callable[[int, int], int | None]

    def sizes(self) -> Iterable[int]:
        return _DIMENSION_SIZES

    def method(self, case: Case) -> str:
        return "the minimum over all subsets" if case.n <= SMALL else "the generic solver's proven minimum"

    def test(self, case: Case, seconds: float) -> Counterexample | None:
        if case.n <= SMALL:
            best = min(case.definition.minimal_sets(case.k, case.model), key=len, default=None)
        else:
            found = solve(case.G, case.k, case.model, method="generic", time_limit=seconds, threads=1)
            if not found.proven:
                raise OutOfTime
            best = None if found.size is None else [int(str(label)) - 1 for label in found.landmarks]
        stated = self.formula(case.n, case.k)
        if stated == (None if best is None else len(best)):
            return None
        truth = "there is no landmark set" if best is None else f"it is {len(best)}, by {shown(best)}"
        return Counterexample(
            f"the stated dimension is {'infinite' if stated is None else stated}, but {truth}", best or ()
        )


@dataclass(frozen=True)
class Fact:
    """`holds(case)` is True, by direct computation. It may return text in place of False, to say why not."""

    over: Over
    holds: Callable[[Case], bool | str]
    reach: int = 60
    how: str = "computed from the distances"

    def sizes(self) -> Iterable[int]:
        return range(1, self.reach + 1)

    def method(self, case: Case) -> str:
        return self.how

    def test(self, case: Case, seconds: float) -> Counterexample | None:
        result = self.holds(case)
        if isinstance(result, str):
            return Counterexample(result)
        return None if result else Counterexample("the statement is false here")


@dataclass(frozen=True)
class Algorithm:
    """`run(case, weights)` returns a lightest landmark set.

    It is tried on unit weights, and with each minimal landmark set and each maximal other set made cheap.
    An algorithm that picks the lightest of a fixed list of sets is then right for all weights.
    """

    over: Over
    run: Callable[[Case, list[int]], Selection | None]
    reach: int = 11

    def sizes(self) -> Iterable[int]:
        return range(1, min(self.reach, SMALL) + 1)

    def method(self, case: Case) -> str:
        return "run against brute force, with each minimal landmark set and each maximal other set made cheap"

    def test(self, case: Case, seconds: float) -> Counterexample | None:
        definition, everyone = case.definition, set(range(case.n))
        table = definition.landmark_table(case.k, case.model)
        minimal = definition.least_of(table)
        near_misses = [everyone.difference(holes) for holes in definition.least_of(~table[::-1])]
        for cheap in (everyone, *minimal, *near_misses):
            weights = [1 if v in cheap else case.n + 1 for v in range(case.n)]
            found = self.run(case, weights)
            best = min((sum(map(weights.__getitem__, chosen)) for chosen in minimal), default=None)
            valid = found is None or table[sum(1 << v for v in found.positions)]
            if not valid or (found.weight if found else None) != best:
                given = f"{shown(found.positions)} of weight {found.weight}" if found else "no set"
                text = f"weights {weights}: it returns {given}{', no landmark set' * (not valid)}"
                return Counterexample(f"{text}; the optimum is {best}", found.positions if found else ())
        return None
