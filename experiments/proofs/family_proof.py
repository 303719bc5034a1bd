"""Prove a family's dimension for every n: by a method for the large n, and by the solver for the others.

A method's theorem is not taken on trust. The solver must agree with it at one further n in each residue class, larger
than any that the method used, and the checker must accept each of its bases there and at a much larger n.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from experiments.proofs.column_automata.word_basis import WordBasis, WordTheorem
from experiments.proofs.layered_family import LayeredFamily, confirm_description
from experiments.proofs.proof_methods import method_for
from experiments.proofs.theorem import Basis, ClassBasis, DimensionQuestion, MemberSolver, Theorem
from experiments.proofs.theorem_labels import basis_labels, label_at, with_labels
from experiments.ranges import spans
from kmetric_ilp import is_landmark_set, named_graph, solve
from kmetric_ilp.errors import InternalError
from kmetric_ilp.for_experiments import Clock, OutOfTime, limits

_EXAMPLE_SIZES = 50
_FAR_FACTOR = 3
"""The second check of a basis is at about this many times the n of the first."""


@dataclass(frozen=True)
class FamilyProof:
    """A family's dimension for every n from its `first` on."""

    theorem: Theorem
    below: dict[int, int | None]
    """The dimension at each n before the theorem's start. None says that there is no landmark set."""
    solver_confirmed: list[int]
    """The n at which the solver confirmed the theorem."""
    checker_confirmed: list[int]
    """The n at which the checker confirmed a basis."""

    def at(self, n: int) -> int | None:
        """Return the dimension, or None if there is no landmark set."""
        return self.below[n] if n < self.theorem.start else self.theorem.at(n)

    @property
    def steps(self) -> list[str]:
        """The finite computations that the proof rests on, and those that confirm it, as sentences."""
        steps = list(self.theorem.steps)
        if self.below:
            steps.append(f"The dimension at n = {spans(self.below)} is computed exactly, for each n by itself.")
        claim = "dimension" if self.theorem.is_exact else "bounds"
        confirmation = f"Outside the proof, the solver confirms the {claim} at n = {spans(self.solver_confirmed)}"
        if self.checker_confirmed:
            confirmation += f", and the checker the bases at n = {spans(self.checker_confirmed)}"
        return [*steps, f"{confirmation}."]


class DirectSolver:
    """A `MemberSolver` that works in this process, under one clock, and keeps nothing on disk."""

    def __init__(self, family: LayeredFamily, question: DimensionQuestion, clock: Clock, method: str = "auto") -> None:
        self._method = method
        self._family = family
        self._question = question
        self._clock = clock
        self._known: dict[int, Basis] = {}

    def solve(self, sizes: Iterable[int]) -> dict[int, Basis]:
        return {n: self._basis(n) for n in sizes}

    def _basis(self, n: int) -> Basis:
        if n not in self._known:
            k, model, variant, max_distance = self._question
            solution = solve(
                named_graph(self._family.name(n)),
                k,
                model,
                method=self._method,
                time_limit=self._clock.remaining,
                variant=variant,
                max_distance=max_distance,
                threads=1,
            )
            if solution.interrupted:
                raise KeyboardInterrupt
            if not solution.proven:
                raise OutOfTime
            self._known[n] = None if solution.size is None else [str(label) for label in solution.landmarks]
        return self._known[n]


class _WatchedSolver:
    """Notes the largest n that a method asks for."""

    def __init__(self, solver: MemberSolver) -> None:
        self._solver = solver
        self.largest = 0

    def solve(self, sizes: Iterable[int]) -> dict[int, Basis]:
        answers = self._solver.solve(sizes)
        self.largest = max([self.largest, *answers])
        return answers


def prove_family(family: LayeredFamily, question: DimensionQuestion, solver: MemberSolver, clock: Clock) -> FamilyProof:
    """Return the confirmed proof. The clock limits the method's own work, and the solver has its own limits.

    Raises:
        NoMethod: If no method covers the family and the question.
        OutOfTime: If the method or the solver runs out of time.
        InternalError: If the solver or the checker contradicts the theorem.
    """
    method = method_for(family, question)
    confirm_description(family)
    watched = _WatchedSolver(solver)
    theorem = method(family, question, watched, clock)
    theorem = replace(theorem, bases=labelled_bases(family, theorem))

    first_unused = max(theorem.start + theorem.period, watched.largest + 1)
    further = list(range(first_unused, first_unused + theorem.period))
    smaller = range(family.first, theorem.start)
    answers = solver.solve([*(n for n in smaller if n not in theorem.earlier), *further])
    solved = {n: size_of(basis) for n, basis in answers.items()}
    for n in further:
        lower, upper = theorem.bounds_at(n)
        dimension = solved[n]
        if not lower <= (math.inf if dimension is None else dimension) <= upper:
            raise InternalError(f"the solver contradicts the proof at {family.name(n)}; please report this family")

    checked = []
    for basis in theorem.bases:
        for least in (first_unused, _FAR_FACTOR * first_unused):
            n = least + (basis.residue - least) % basis.modulus
            _confirm_basis(family, question, basis, n, theorem.at(n))
            checked.append(n)
    known = theorem.earlier | solved
    return FamilyProof(theorem, {n: known[n] for n in smaller}, further, sorted(checked))


def size_of(basis: Basis) -> int | None:
    """Return the dimension that a solver's answer gives."""
    return None if basis is None else len(basis)


def labelled_bases(family: LayeredFamily, theorem: Theorem) -> list[ClassBasis]:
    """Return a theorem's bases with their label formulas. The files of the first releases have none."""
    far = theorem.start + theorem.period
    return [basis if basis.labels else with_labels(family, basis, max(far, basis.start)) for basis in theorem.bases]


def example_basis(family: LayeredFamily, theorem: Theorem) -> tuple[int, list[str]] | None:
    """Return an early n at which the theorem has a basis, and the labels of that basis."""
    for n in range(theorem.start, theorem.start + _EXAMPLE_SIZES):
        labels = basis_at(family, theorem, n)
        if labels is not None:
            return n, labels
    return None


def basis_at(family: LayeredFamily, theorem: Theorem, n: int) -> list[str] | None:
    """Return the labels of a theorem's basis at one n. None if it has none there, or if that is too long to list."""

    def serves(basis: ClassBasis | WordBasis) -> bool:
        return n >= basis.start and n % basis.modulus == basis.residue

    for basis in theorem.bases:
        if serves(basis):
            return _labels_at(family, basis, n)
    if isinstance(theorem, WordTheorem) and family.columns(n) * len(family.layers) <= limits.VERTICES:
        for words in theorem.word_bases:
            if serves(words):
                return words.labels(family, n)
    return None


def _labels_at(family: LayeredFamily, basis: ClassBasis, n: int) -> list[str]:
    return [label_at(formula, n) for formula in basis.labels] or basis_labels(family, basis, n)


def _confirm_basis(
    family: LayeredFamily, question: DimensionQuestion, basis: ClassBasis, n: int, dimension: int | None
) -> None:
    """The basis is evaluated from the very text that is printed."""
    labels = set(_labels_at(family, basis, n))
    k, model, variant, max_distance = question
    G = named_graph(family.name(n))
    if len(labels) != dimension or not is_landmark_set(G, labels, k, model, variant=variant, max_distance=max_distance):
        raise InternalError(f"the checker rejects the proof's basis of {family.name(n)}; please report this family")
