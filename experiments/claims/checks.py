"""The kinds of check, in which a claim is written as Python.

Each kind says which sizes it tests, and how it tests one case. The first three can also be proved for every n, on the
families that a proof covers. `Fact` and `Algorithm` hold arbitrary code, so they are only ever tested on a range.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from analytic import Selection
from experiments.cases import Case
from experiments.claims.readings import breaking_set, holds_for, smallest_set
from experiments.definition import BRUTE_FORCE_VERTICES, bit_mask
from experiments.proofs.set_logic import proofs
from experiments.proofs.set_logic.proofs import Decision, ProofGoal, is_true, size_or_infinity
from experiments.proofs.set_logic.scope import Over
from experiments.proofs.set_logic.subsets import Statement
from kmetric_ilp import solve
from kmetric_ilp.errors import InternalError
from kmetric_ilp.for_experiments import Clock, OutOfTime

_DIMENSION_SIZES = (*range(1, 41), *range(96, 101), *range(196, 201))
"""The large sizes come five in a row, so that they meet every residue of a short period."""
_REACH_OF_CP_SAT = 30
_REACH_OF_CP_SAT_ON_WHEELS = 60

ALGORITHM_TEST = "run against brute force, with each minimal landmark set and each maximal other set made cheap"
"""How a row describes the test of an `Algorithm`. Stored rows are recognised by these words, so they must stay."""


class Violation(NamedTuple):
    """How a check fails on one case."""

    text: str
    marked: Sequence[int] = ()
    """The vertices that a drawing marks."""


class Check(Protocol):
    """What `judge` needs of every kind of check."""

    @property
    def over(self) -> Over: ...

    def sizes(self) -> Iterable[int]:
        """Return the sizes that are worth testing, in increasing order."""

    def method(self, case: Case) -> str:
        """Say how a case of this size is tested."""

    def test(self, case: Case, seconds: float) -> Violation | None:
        """Return how the check fails on one case, or None if it holds. Raise `OutOfTime` if that stays open."""


def shown(case: Case, vertices: Iterable[int]) -> str:
    """Write a set with the vertex names of the command line."""
    return "{" + ", ".join(case.names(vertices)) + "}"


def _is_landmark_set(case: Case, chosen: Sequence[int], clock: Clock) -> bool:
    return holds_for(case, lambda L: L.landmark(), chosen, clock)


@dataclass(frozen=True)
class Every:
    """The check that every subset L of the vertices makes a statement true.

    Args:
        over: The range of the claim.
        statement: A function of L, which is a `Subset`.
        reach: The largest size that is tested: by default 30, and 60 for wheels. Up to 14 vertices all subsets are
            tried, and beyond that CP-SAT looks for one that breaks the statement.

    Example:
        >>> from experiments.claims import Every, Over, judge
        >>> check = Every(Over("path", n=(3, None)), lambda L: L.has(0).implies(L.landmark()))
        >>> judge(check, max_n=8).verdict
        'holds'
    """

    over: Over
    statement: Statement
    reach: int | None = None

    def sizes(self) -> Iterable[int]:
        usual_reach = _REACH_OF_CP_SAT_ON_WHEELS if self.over.family == "wheel" else _REACH_OF_CP_SAT
        return range(1, (self.reach or usual_reach) + 1)

    def method(self, case: Case) -> str:
        return "all subsets" if case.n <= BRUTE_FORCE_VERTICES else "CP-SAT asked for a subset that breaks it"

    def test(self, case: Case, seconds: float) -> Violation | None:
        clock = Clock(seconds)
        chosen = breaking_set(case, self.statement, clock)
        if chosen is None:
            return None
        violation = self.confirm(case, chosen, clock)
        if violation is None:
            raise InternalError(f"the checker and the definition disagree about {shown(case, chosen)} in {case}")
        return violation

    def prove(self, goal: ProofGoal) -> Decision:
        """Decide every n for one k and model, or raise `NotRegular`."""
        return proofs.for_every_set(goal, self.statement)

    def confirm(self, case: Case, chosen: list[int] | None, clock: Clock) -> Violation | None:
        """Evaluate the statement on the set that is said to break it."""
        if chosen is None or holds_for(case, self.statement, chosen, clock):
            return None
        article = "a" if _is_landmark_set(case, chosen, clock) else "no"
        return Violation(f"L = {shown(case, chosen)}, which is {article} landmark set", chosen)


@dataclass(frozen=True)
class Dimension:
    """The check that a formula gives the least size of a landmark set.

    For a ring or a family with a hub, it is proved for every n as `kmetric formula --prove` does. It is tested by
    brute force up to 14 vertices, and by the generic solver up to n = 40 and near 100 and 200.

    Args:
        over: The range of the claim.
        formula: A function of n and k. It returns None or `math.inf` where there is no landmark set.

    Example:
        >>> from experiments.claims import Dimension, Over, judge
        >>> found = judge(Dimension(Over("fan", n=(7, None), k=2), lambda n, k: (n + 1) // 2), max_n=8)
        >>> found.verdict, found.scope
        ('holds', 'all n')
    """

    over: Over
    formula: Callable[[int, int], float | None]

    def sizes(self) -> Iterable[int]:
        return _DIMENSION_SIZES

    def method(self, case: Case) -> str:
        if case.n <= BRUTE_FORCE_VERTICES:
            return "the minimum over all subsets"
        return "the generic solver's proven minimum"

    def test(self, case: Case, seconds: float) -> Violation | None:
        return self._compare(case, metric_basis(case, seconds))

    def prove(self, goal: ProofGoal) -> Decision:
        """Decide every n for one k and model in a family that is not in layers, or raise `NotRegular`."""
        return proofs.for_dimension(goal, self.formula)

    def confirm(self, case: Case, chosen: list[int] | None, clock: Clock) -> Violation | None:
        """Check that the set which was proved smallest is a landmark set. Without one, solve the case."""
        if chosen is None:
            return self.test(case, clock.remaining)
        return self._compare(case, chosen) if _is_landmark_set(case, chosen, clock) else None

    def _compare(self, case: Case, basis: list[int] | None) -> Violation | None:
        stated = size_or_infinity(self.formula(self.over.size_of(case), case.k))
        if stated == (math.inf if basis is None else len(basis)):
            return None
        stated_text = "infinite" if stated == math.inf else stated
        truth = "there is no landmark set" if basis is None else f"it is {len(basis)}, by {shown(case, basis)}"
        return Violation(f"the stated dimension is {stated_text}, but {truth}", basis or ())


def metric_basis(case: Case, seconds: float) -> list[int] | None:
    """Return a smallest landmark set, or None if there is none. The paper's algorithms take no part."""
    if case.n <= BRUTE_FORCE_VERTICES:
        return min(case.definition.minimal_sets(case.k, case.model), key=len, default=None)
    solution = solve(case.G, case.k, case.model, method="generic", time_limit=seconds, threads=1)
    if not solution.proven:
        raise OutOfTime
    if solution.size is None:
        return None
    landmarks = set(solution.landmarks)
    return [v for v, name in enumerate(case.G) if name in landmarks]


@dataclass(frozen=True)
class Least:
    """The check of a statement about the least size of a set that meets a condition.

    It is tested on all subsets up to 14 vertices. A range that starts higher is tested with CP-SAT.

    Args:
        over: The range of the claim.
        condition: A function of L, which is a `Subset`.
        holds: A function of that least size and n. The size is `math.inf` if no set meets the condition.

    Example:
        >>> from experiments.claims import Least, Over, judge
        >>> def no_two_holes(L):
        ...     return L.for_all(L.rim, lambda i: ~L.lacks(i, L.c(i + 1)))
        >>> judge(Least(Over("wheel", n=(4, None)), no_two_holes, lambda size, n: size == n // 2), max_n=6).verdict
        'holds'
    """

    over: Over
    condition: Statement
    holds: Callable[[Any, Any], bool]

    def sizes(self) -> Iterable[int]:
        return range(1, BRUTE_FORCE_VERTICES + 1)

    def method(self, case: Case) -> str:
        return "all subsets" if case.n <= BRUTE_FORCE_VERTICES else "CP-SAT asked for ever smaller sets"

    def test(self, case: Case, seconds: float) -> Violation | None:
        clock = Clock(seconds)
        return self.confirm(case, smallest_set(case, self.condition, clock), clock)

    def prove(self, goal: ProofGoal) -> Decision:
        """Decide every n for one k and model, or raise `NotRegular`."""
        return proofs.for_least_size(goal, self.condition, self.holds)

    def confirm(self, case: Case, chosen: list[int] | None, clock: Clock) -> Violation | None:
        """Check that a set, which is known to be smallest, meets the condition and has a size that is not as stated."""
        size = math.inf if chosen is None else len(chosen)
        if is_true(self.holds(size, self.over.size_of(case))):
            return None
        if chosen is None:
            return Violation("no set meets the condition")
        if not holds_for(case, self.condition, chosen, clock):
            raise InternalError(f"the checker and the definition disagree about {shown(case, chosen)} in {case}")
        return Violation(f"a smallest set that meets the condition is {shown(case, chosen)}", chosen)


@dataclass(frozen=True)
class Fact:
    """The check that a function of a case is true, by direct computation. It is tested on a range, and never proved.

    Args:
        over: The range of the claim.
        holds: A function of a case, which has the networkx graph `G`, `n`, `k` and `model`. In place of False it
            may return text that says what is wrong.
        reach: The largest size that is tested.
        how: The words for this test in the claim's row.

    Example:
        >>> from experiments.claims import Fact, Over, judge
        >>> judge(Fact(Over("wheel", n=(4, None)), lambda case: len(case.G.edges) == 2 * case.n - 2), max_n=9).verdict
        'holds'
    """

    over: Over
    holds: Callable[[Case], bool | str]
    reach: int = 60
    how: str = "computed from the distances"

    def sizes(self) -> Iterable[int]:
        return range(1, self.reach + 1)

    def method(self, case: Case) -> str:
        return self.how

    def test(self, case: Case, seconds: float) -> Violation | None:
        answer = self.holds(case)
        if is_true(answer):
            return None
        return Violation(answer if isinstance(answer, str) else "the statement is false here")


@dataclass(frozen=True)
class Algorithm:
    """The check that a function returns a lightest landmark set. It is tested on a range, and never proved.

    The function is held against brute force under unit weights, and then with each minimal landmark set, and each
    maximal set that is none, made cheap. An algorithm that picks the lightest of a fixed list of sets, and passes
    this, is right on that graph under all weights.

    Args:
        over: The range of the claim.
        run: A function of a case and a list of weights. It returns an `analytic.Selection`, or None for no set.
        reach: The largest size that is tested, at most 14.
        candidates: The sets that the algorithm is meant to pick from, as a statement. Automata then test, for every
            n, that the landmark sets are those which are candidates once they lose the hub. That says nothing of
            what `run` does, so the scope stays "range".

    Example:
        >>> from analytic import path
        >>> from experiments.claims import Algorithm, Over, judge
        >>> def run(case, weights):
        ...     return path.solve(case.n, case.k, case.model, weights)
        >>> judge(Algorithm(Over("path", n=(3, 6), k=2), run)).verdict
        'holds'
    """

    over: Over
    run: Callable[[Case, list[int]], Selection | None]
    reach: int = 11
    candidates: Statement | None = None

    def sizes(self) -> Iterable[int]:
        return range(1, min(self.reach, BRUTE_FORCE_VERTICES) + 1)

    def method(self, case: Case) -> str:
        return ALGORITHM_TEST

    def test(self, case: Case, seconds: float) -> Violation | None:
        definition = case.definition
        everyone = set(range(case.n))
        is_landmark_set = definition.landmark_table(case.k, case.model)
        minimal_sets = definition.minimal_in(is_landmark_set)
        # Reversed, the table is indexed by the holes. A minimal set of holes that fails leaves a maximal other set.
        maximal_others = [everyone.difference(holes) for holes in definition.minimal_in(~is_landmark_set[::-1])]
        for cheap in (everyone, *minimal_sets, *maximal_others):
            weights = [1 if v in cheap else case.n + 1 for v in range(case.n)]
            optimum = min((_weight(chosen, weights) for chosen in minimal_sets), default=None)
            found = self.run(case, list(weights))
            if found is None:
                if optimum is not None:
                    return Violation(f"weights {weights}: it returns no set; the optimum is {optimum}")
                continue
            given = f"{shown(case, found.positions)} of weight {found.weight}"
            if not is_landmark_set[bit_mask(found.positions)]:
                given += ", no landmark set"
            elif found.weight != _weight(found.positions, weights):
                given += f", which in fact weighs {_weight(found.positions, weights)}"
            elif found.weight == optimum:
                continue
            return Violation(f"weights {weights}: it returns {given}; the optimum is {optimum}", found.positions)
        return None

    def check_of_candidates(self) -> Every | None:
        """Return the check that the candidates are the landmark sets, if there are candidates."""
        candidates = self.candidates
        if candidates is None:
            return None
        return Every(self.over, lambda L: L.landmark().iff(candidates(L.without(L.hub))))


def _weight(chosen: Iterable[int], weights: Sequence[int]) -> int:
    return sum(weights[v] for v in chosen)


Provable = Every | Dimension | Least
"""The kinds of check that can be decided for every n."""
