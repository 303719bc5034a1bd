"""proof.json: how the attempt at a proof ended. With the rows, it is all that a report needs."""

import json
from fractions import Fraction
from typing import Any, NamedTuple

from experiments.language.fitting import Polynomial
from experiments.proofs.automata.growth import PumpedWord
from experiments.proofs.column_automata.word_basis import WordBasis, WordTheorem
from experiments.proofs.family_proof import FamilyProof
from experiments.proofs.theorem import ClassBasis, Theorem
from experiments.runs.folder import RunFolder
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import replacing


class ProofOutcome(NamedTuple):
    """A proof, or else what stopped it."""

    proof: FamilyProof | None = None
    obstacle: str = ""
    """The method's own words, if it gave up for another cause than the time limit."""


def save_outcome(folder: RunFolder, outcome: ProofOutcome) -> None:
    """Write the file whole, or not at all."""
    fields = {"obstacle": outcome.obstacle, "proof": None if outcome.proof is None else _as_json(outcome.proof)}
    for name, text in outcome.proof.theorem.attachments.items() if outcome.proof else ():
        with replacing(folder.proof.with_name(name)) as draft:
            draft.write_text(text, encoding="utf-8")
    with replacing(folder.proof) as draft:
        draft.write_text(json.dumps(fields, indent=1) + "\n")


def load_outcome(folder: RunFolder) -> ProofOutcome:
    """Read the file. A run that was interrupted has none, and so has no proof."""
    try:
        fields = json.loads(folder.proof.read_bytes())
        return ProofOutcome(None if fields["proof"] is None else _from_json(fields["proof"]), fields["obstacle"])
    except FileNotFoundError:
        return ProofOutcome(obstacle="the run was interrupted")
    except (ValueError, LookupError, TypeError, ArithmeticError):
        raise InputError(f"{folder.proof} is damaged; the command that made it writes it again") from None


def _as_json(proof: FamilyProof) -> dict[str, Any]:
    theorem = proof.theorem
    word_bases = theorem.word_bases if isinstance(theorem, WordTheorem) else []
    return {
        "method": theorem.method,
        "start": theorem.start,
        "polynomials": _spelled(theorem.polynomials),
        "upper": None if theorem.upper is None else _spelled(theorem.upper),
        "obstacle": theorem.obstacle,
        "argument": theorem.argument,
        "steps": theorem.steps,
        "bases": [basis._asdict() for basis in theorem.bases],
        "word_bases": [basis._asdict() for basis in word_bases],
        "below": list(proof.below.items()),
        "solver_confirmed": proof.solver_confirmed,
        "checker_confirmed": proof.checker_confirmed,
    }


def _spelled(polynomials: tuple[Polynomial, ...]) -> list[list[str]]:
    return [[str(coefficient) for coefficient in polynomial] for polynomial in polynomials]


def _polynomials(spelled: list[list[str]]) -> tuple[Polynomial, ...]:
    return tuple(Polynomial(*map(Fraction, coefficients)) for coefficients in spelled)


def _from_json(fields: dict[str, Any]) -> FamilyProof:
    """The files of the first releases have only exact theorems, and no argument."""
    bases = [
        ClassBasis(**basis)._replace(
            landmarks=[(layer, column) for layer, column in basis["landmarks"]], labels=tuple(basis.get("labels", ()))
        )
        for basis in fields["bases"]
    ]
    theorem = Theorem(
        fields["method"],
        fields["start"],
        _polynomials(fields["polynomials"]),
        fields["steps"],
        bases,
        upper=None if fields.get("upper") is None else _polynomials(fields["upper"]),
        obstacle=fields.get("obstacle", ""),
        argument=fields.get("argument", ""),
    )
    if fields["word_bases"]:
        word_bases = [
            WordBasis(**basis)._replace(layers=tuple(basis["layers"]), words=PumpedWord(*basis["words"]))
            for basis in fields["word_bases"]
        ]
        theorem = WordTheorem(**vars(theorem), word_bases=word_bases)
    return FamilyProof(theorem, dict(fields["below"]), fields["solver_confirmed"], fields["checker_confirmed"])
