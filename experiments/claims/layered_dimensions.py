"""Decide a `Dimension` claim about a ring or a family with a hub, by the proof that `kmetric formula --prove` gives.

That proof says what the dimension is for every n. The claim's formula is then compared with it on whole arithmetic
progressions (`automata.progressions`), so it must pass `require_safe`. A proof can take long, so the formula is first
tried on the smallest graphs. If it fails there, the least counterexample is known without a proof.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from experiments.cases import Case
from experiments.claims.checks import metric_basis
from experiments.language.templates import is_template
from experiments.proofs.automata import NotRegular
from experiments.proofs.family_proof import FamilyProof, basis_at, prove_family
from experiments.proofs.hubs.word_basis import HubTheorem
from experiments.proofs.layered_family import LayeredFamily, parse_family
from experiments.proofs.set_logic.proofs import MOST_VERTICES, Decision, ProofGoal, Refutation, size_or_infinity
from experiments.proofs.set_logic.safe_code import require_safe
from experiments.proofs.set_logic.scope import ALL_GRAPHS, Over, ends
from experiments.proofs.theorem import Basis, DimensionQuestion
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import Clock, Model, order_of

Formula = Callable[[Any, int], Any]

_SMALL_GRAPH_VERTICES = 40


def family_in_layers(over: Over, k: int) -> LayeredFamily | None:
    """Return the family of a range as layers with fixed links, or None if it is no such family."""
    if over.family == ALL_GRAPHS:
        return None
    try:
        return parse_family(over.family if is_template(over.family) else f"{over.family}:n", k)
    except InputError:
        return None


class _CaseSolver:
    """A `MemberSolver` that takes brute force or the generic solver, and never the paper's algorithms."""

    def __init__(self, family: LayeredFamily, model: Model, clock: Clock) -> None:
        self._family = family
        self._model = model
        self._clock = clock

    def case(self, n: int) -> Case:
        return Case(self._family.name(n), self._family.k, self._model, n)

    def size(self, n: int) -> float:
        """Return the dimension, or infinity if there is no landmark set."""
        basis = self._basis(n)
        return math.inf if basis is None else len(basis)

    def solve(self, sizes: Iterable[int]) -> dict[int, Basis]:
        return {n: self._basis(n) for n in sizes}

    def _basis(self, n: int) -> Basis:
        self._clock.check()
        case = self.case(n)
        basis = metric_basis(case, self._clock.remaining)
        return None if basis is None else case.names(basis)


def small_counterexample(goals: Sequence[ProofGoal], formula: Formula, clock: Clock) -> Refutation | None:
    """Return the least counterexample for all the goals of a claim, if it is a small graph."""
    require_safe(formula)
    over = goals[0].over
    require_safe(over.where)
    solvers = [_CaseSolver(_family_of(goal), goal.model, clock) for goal in goals]
    _, last = ends(over.n)
    largest = _SMALL_GRAPH_VERTICES if last is None else min(last, _SMALL_GRAPH_VERTICES)
    for n in range(goals[0].first_size, largest + 1):
        for goal, solver in zip(goals, solvers):
            if over.where(n, goal.k):
                case = solver.case(n)
                if order_of(case.graph) > _SMALL_GRAPH_VERTICES:
                    return None
                if size_or_infinity(formula(n, goal.k)) != solver.size(n):
                    return Refutation(n, case, None)
    return None


def decide_in_layers(goal: ProofGoal, formula: Formula, clock: Clock) -> Decision:
    """Decide whether `formula(n, k)` is the dimension for every n of the goal.

    Raises:
        NotRegular: If the formula cannot be followed for all n.
        NoMethod: If no method of proof covers the family.
        OutOfTime: If the clock runs out.
    """
    require_safe(formula)
    family = _family_of(goal)
    # A formula that cannot be followed shows here, before any time goes into the proof.
    list(goal.on_sizes(lambda n: formula(n, goal.k)))
    solver = _CaseSolver(family, goal.model, clock)
    proof = prove_family(family, DimensionQuestion(goal.k, goal.model, "metric"), solver, clock)
    theorem = proof.theorem

    def dimension(n: Any) -> Any:
        if n < family.first:
            return solver.size(int(n))
        if n < theorem.start:
            return size_or_infinity(proof.at(int(n)))
        if not theorem.polynomials:
            return math.inf
        polynomial = theorem.polynomials[int(n % theorem.period)]
        if polynomial.square:
            raise NotRegular("the dimension is not linear in n")
        return math.floor(polynomial.constant + polynomial.linear * n)  # It is whole, and this makes its type so.

    def is_right(n: Any) -> bool:
        return bool(dimension(n) == size_or_infinity(formula(n, goal.k)))

    # Progressions come by their first members, so the first one that fails has the smallest counterexample.
    for sizes, right in goal.on_sizes(is_right):
        if not right:
            return Decision("", _refutation(family, proof, solver, sizes.first), theorem.method)
    return Decision(_in_words(proof), None, theorem.method)


def _family_of(goal: ProofGoal) -> LayeredFamily:
    family = family_in_layers(goal.over, goal.k)
    if family is None:
        raise NotRegular(f"its family has no fixed links for k = {goal.k}")
    return family


def _refutation(family: LayeredFamily, proof: FamilyProof, solver: _CaseSolver, n: int) -> Refutation:
    """Describe a failure, with the theorem's own basis if it has one for that n."""
    if family.columns(n) * len(family.layers) > MOST_VERTICES:
        return Refutation(n, None, None)
    labels = basis_at(family, proof.theorem, n)
    case = solver.case(n)
    if labels is None:
        return Refutation(n, case, None)
    landmarks = set(labels)
    return Refutation(n, case, [v for v, label in enumerate(case.G) if label in landmarks])


def _in_words(proof: FamilyProof) -> str:
    theorem = proof.theorem
    if not theorem.polynomials:
        return f"no set exists from n = {theorem.start} on"
    gain = theorem.polynomials[0].linear * theorem.period
    argument = f"from n = {theorem.start} on the dimension gains {gain} as n gains {theorem.period}"
    if isinstance(theorem, HubTheorem):
        argument += f", attained by {', '.join(basis.pattern for basis in theorem.word_bases)}"
    return argument
