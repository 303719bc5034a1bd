"""Say what the folder of a proof establishes: a formula for every n, the least counterexample to one, or neither."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import count, islice, takewhile
from typing import Any

from experiments.formulas.conclusion import BoundedDimension, Conclusion, Counterexample, guess_formula, value_of
from experiments.language.expressions import Expression
from experiments.language.fitting import Fit
from experiments.language.wording import write_fit
from experiments.proofs.comparison import first_difference
from experiments.proofs.family_proof import FamilyProof, basis_at
from experiments.proofs.layered_family import LayeredFamily, parse_family
from experiments.proofs.proof_file import load_outcome
from experiments.proofs.theorem import ClassBasis, Theorem
from experiments.proofs.theorem_latex import theorem_as_latex
from experiments.ranges import spans
from experiments.runs.folder import RunFolder
from kmetric_ilp import InputError
from kmetric_ilp.errors import InternalError
from kmetric_ilp.for_experiments import approximate

_MOST_STEPS_BACK = 100_000

KnownValues = Mapping[int, BoundedDimension]


def proof_conclusion_in(folder: RunFolder) -> Conclusion:
    """Return the conclusion of a proof's run, from its rows and its proof.json."""
    arguments = folder.manifest()["arguments"]
    k = arguments["k"]
    family = parse_family(arguments["family"], k)
    test = None if arguments["test"] is None else Expression(arguments["test"])
    proof = load_outcome(folder).proof
    known = {value.n: value for value in map(value_of, folder.records())}
    if proof is not None:
        known = {n: _exactly(n, dimension) for n, dimension in proof.below.items()} | known
    lowest = min(family.first, arguments["least"])
    values = [known[n] for n in sorted(known) if n >= lowest]
    bases: list[ClassBasis] | None = None if family.hub_layers else []

    refuting = None if test is None else _least_counterexample(family, proof, known, test, arguments["least"])
    if test is not None and refuting is not None:
        example = Counterexample(refuting.n, approximate(test(refuting.n, k)), refuting.dimension, refuting.landmarks)
        return Conclusion("refuted", values, test.text, counterexample=example, bases=bases)
    if proof is None:
        return replace(_undecided(values, test, k), bases=bases)
    return _proved(family, proof, values, test or _formula_of(proof.theorem), arguments)


def least_refuting_value(known: KnownValues, formula: Expression, k: int, least: int) -> BoundedDimension | None:
    """Return the first value that excludes a formula, if all before it, from the least n on, are proven."""
    for n in takewhile(known.__contains__, count(least)):
        if known[n].excludes(formula(n, k)):
            return known[n]
        if not known[n].proven:
            break
    return None


def _least_counterexample(
    family: LayeredFamily, proof: FamilyProof | None, known: KnownValues, formula: Expression, least: int
) -> BoundedDimension | None:
    """With a proof, every n before the theorem's start is known, and the theorem answers for the others."""
    refuting = least_refuting_value(known, formula, family.k, least)
    if refuting is not None or proof is None:
        return refuting
    n = first_difference(formula, family.k, proof.theorem, least)
    if n is None:
        return None
    if n in known:
        return known[n]
    return _exactly(n, proof.at(n))._replace(landmarks=basis_at(family, proof.theorem, n))


def _exactly(n: int, dimension: int | None) -> BoundedDimension:
    bound = math.inf if dimension is None else dimension
    return BoundedDimension(n, bound, bound, None)


def _undecided(values: list[BoundedDimension], test: Expression | None, k: int) -> Conclusion:
    """A guess is made from the first values, as far as they are proven and leave no n out."""
    if test is not None:
        return Conclusion("undecided", values, test.text)
    unbroken = [value for place, value in enumerate(values) if value.n == values[0].n + place]
    guess = guess_formula(list(takewhile(lambda value: value.proven, unbroken)), k)
    return replace(guess, verdict="undecided", values=values)


def _formula_of(theorem: Theorem) -> Expression | None:
    """Write a theorem's dimension as an expression, and make sure that the two are equal for all n."""
    if not theorem.polynomials:
        return None
    formula = Expression(write_fit(Fit(theorem.period, dict(enumerate(theorem.polynomials)), fitted=0, predicted=0)))
    if first_difference(formula, 0, theorem, theorem.start) is not None:
        raise InternalError(f"{formula.text} is not the dimension that was proved; please report this family")
    return formula


def _proved(
    family: LayeredFamily,
    proof: FamilyProof,
    values: list[BoundedDimension],
    formula: Expression | None,
    arguments: dict[str, Any],
) -> Conclusion:
    theorem = proof.theorem
    holds_from = theorem.start if arguments["test"] is None else max(theorem.start, arguments["least"])
    start = _least_start(proof, values, formula, family.k, holds_from)
    smaller = spans(value.n for value in values if value.n < theorem.start)
    steps = list(theorem.steps)
    if smaller:
        steps.append(f"The dimension at n = {smaller} is computed exactly, for each n by itself.")
    confirmation = f"Outside the proof, the solver confirms the dimension at n = {spans(proof.solver_confirmed)}"
    if proof.checker_confirmed:
        confirmation += f", and the checker the bases at n = {spans(proof.checker_confirmed)}"
    steps.append(f"{confirmation}.")
    conclusion = Conclusion(
        "proved",
        values,
        None if formula is None else formula.text,
        start,
        bases=None if family.hub_layers else theorem.bases,
        steps=tuple(steps),
    )
    return replace(conclusion, latex=theorem_as_latex(conclusion, family, theorem.method, arguments))


def _least_start(
    proof: FamilyProof, values: list[BoundedDimension], formula: Expression | None, k: int, start: int
) -> int:
    """Return the least n from which a formula holds, given that it does from `start` on.

    A tested formula may be stated from an n far beyond the known values. It is followed only a limited way back.
    """
    known = {value.n: value for value in values}
    lowest = min([proof.theorem.start, *known])
    for n in islice(range(start - 1, lowest - 1, -1), _MOST_STEPS_BACK):
        if not _gives(formula, k, known[n] if n in known else _exactly(n, proof.at(n))):
            break
        start = n
    return start


def _gives(formula: Expression | None, k: int, value: BoundedDimension) -> bool:
    """Tell whether a formula gives a value. None says that there is no landmark set."""
    if formula is None:
        return value.dimension is None
    try:
        return formula(value.n, k) == value.dimension
    except InputError:
        return False  # A tested formula need have no value before the n from which it is stated.
