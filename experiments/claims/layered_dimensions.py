"""Decide a `Dimension` claim about a family in layers, by the proof that `kmetric formula --prove` gives.

That proof says what the dimension is for every n. The claim's formula is then compared with it on whole arithmetic
progressions (`proofs.progressions`), so it must pass `require_safe`. A proof can take long, so the formula is first
tried on the smallest graphs. If it fails there, the least counterexample is known without a proof.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

from experiments.cases import Case
from experiments.language.templates import is_template
from experiments.proofs.automata import NotRegular
from experiments.proofs.column_automata.word_basis import WordTheorem
from experiments.proofs.family_facts import SMALL_GRAPH_VERTICES, dimension_by
from experiments.proofs.family_proof import DirectSolver, FamilyProof, basis_at, prove_family
from experiments.proofs.layered_family import LayeredFamily, parse_family
from experiments.proofs.set_logic.proofs import MOST_VERTICES, Decision, ProofGoal, Refutation, size_or_infinity
from experiments.proofs.set_logic.safe_code import require_safe
from experiments.proofs.set_logic.scope import ALL_GRAPHS, Over, ends
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import Clock, order_of

Formula = Callable[[Any, int], Any]


def family_in_layers(over: Over, k: int) -> LayeredFamily | None:
    """Return the family of a range as layers with fixed links, or None if it is no such family."""
    if over.family == ALL_GRAPHS:
        return None
    try:
        return parse_family(over.family if is_template(over.family) else f"{over.family}:n", k)
    except InputError:
        return None


def _solver(goal: ProofGoal, clock: Clock) -> DirectSolver:
    """The paper's algorithms take no part, since the claims test them."""
    return DirectSolver(_family_of(goal), _question(goal), clock, method="generic")


def _question(goal: ProofGoal) -> DimensionQuestion:
    return DimensionQuestion(goal.k, goal.model, "metric")


def _solved(solver: DirectSolver, n: int) -> float:
    """Return the dimension, or infinity if there is no landmark set."""
    basis = solver.solve([n])[n]
    return math.inf if basis is None else len(basis)


def _case(goal: ProofGoal, family: LayeredFamily, n: int) -> Case:
    return Case(family.name(n), goal.k, goal.model, n)


def small_counterexample(goals: Sequence[ProofGoal], formula: Formula, clock: Clock) -> Refutation | None:
    """Return the least counterexample for all the goals of a claim, if it is a small graph."""
    require_safe(formula)
    over = goals[0].over
    require_safe(over.where)
    solvers = [_solver(goal, clock) for goal in goals]
    families = [_family_of(goal) for goal in goals]
    _, last = ends(over.n)
    largest = SMALL_GRAPH_VERTICES if last is None else min(last, SMALL_GRAPH_VERTICES)
    for n in range(goals[0].first_size, largest + 1):
        for goal, family, solver in zip(goals, families, solvers):
            if over.where(n, goal.k):
                clock.check()
                case = _case(goal, family, n)
                if order_of(case.graph) > SMALL_GRAPH_VERTICES:
                    return None
                if size_or_infinity(formula(n, goal.k)) != _solved(solver, n):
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
    solver = _solver(goal, clock)
    proof = prove_family(family, _question(goal), solver, clock)
    theorem = proof.theorem
    if not theorem.is_exact:
        raise NotRegular(theorem.obstacle or "its proof gives only bounds")

    def is_right(n: Any) -> bool:
        dimension = _solved(solver, int(n)) if n < family.first else dimension_by(proof, n)[0]
        return bool(dimension == size_or_infinity(formula(n, goal.k)))

    # Progressions come by their first members, so the first one that fails has the smallest counterexample.
    for sizes, right in goal.on_sizes(is_right):
        if not right:
            return Decision("", _refutation(goal, family, proof, sizes.first), theorem.method)
    return Decision(_in_words(proof), None, theorem.method)


def _family_of(goal: ProofGoal) -> LayeredFamily:
    family = family_in_layers(goal.over, goal.k)
    if family is None:
        raise NotRegular(f"its family has no fixed links for k = {goal.k}")
    return family


def _refutation(goal: ProofGoal, family: LayeredFamily, proof: FamilyProof, n: int) -> Refutation:
    """Describe a failure, with the theorem's own basis if it has one for that n."""
    if family.columns(n) * len(family.layers) > MOST_VERTICES:
        return Refutation(n, None, None)
    labels = basis_at(family, proof.theorem, n)
    case = _case(goal, family, n)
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
    if isinstance(theorem, WordTheorem):
        argument += f", attained by {', '.join(basis.pattern for basis in theorem.word_bases)}"
    return argument
