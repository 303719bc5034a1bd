"""Pick the method of proof that covers a family and a question, or refuse with the reason.

Pumping needs distances that grow along the family, and a dimension that does not. All else goes to the automata.
"""

from dataclasses import replace
from pkgutil import resolve_name

from experiments.proofs.layered_family import LayeredFamily, NoMethod, parse_family
from experiments.proofs.pumping.pump import Pump
from experiments.proofs.pumping.residue_classes import prove_by_pumping
from experiments.proofs.pumping.rings import analyse_ring
from experiments.proofs.pumping.strips import analyse_strip
from experiments.proofs.theorem import COVERED_VARIANTS, DimensionQuestion, MemberSolver, ProofMethod, Theorem
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import Clock, OutOfTime, limits

_SECONDS_FOR_A_HINT = 2
_AUTOMATA = "experiments.proofs.column_automata.proof:prove_by_automata"
"""The method is given as "module:name", so that its libraries are loaded only when it is used."""


def method_for(family: LayeredFamily, question: DimensionQuestion) -> ProofMethod:
    """Return the method to try. It checks its own assumptions, and can still raise `NoMethod`."""
    if question.variant not in COVERED_VARIANTS:
        raise NoMethod(f"the proofs are for the variants {', '.join(COVERED_VARIANTS)}, and not {question.variant}")
    has_bounded_distances = bool(family.shape.hubs) or question.max_distance is not None
    return _by_automata if has_bounded_distances else _by_pumping_or_automata


def may_be_proved(template: str, question: DimensionQuestion) -> bool:
    """Tell, without solving anything, whether a method covers a family. The proof can still run out of time."""
    try:
        family = parse_family(template, question.k)
        if method_for(family, question) is not _by_automata:
            _analyse(family, question, Clock(_SECONDS_FOR_A_HINT))
    except (InputError, OutOfTime):
        return False
    return True


def _by_automata(family: LayeredFamily, question: DimensionQuestion, solver: MemberSolver, clock: Clock) -> Theorem:
    method: ProofMethod = resolve_name(_AUTOMATA)
    return method(family, question, solver, clock)


def _by_pumping_or_automata(
    family: LayeredFamily, question: DimensionQuestion, solver: MemberSolver, clock: Clock
) -> Theorem:
    """If the automata cannot finish what pumping leaves to them, then pumping's own reason or bound is the answer."""
    try:
        found = _analyse(family, question, clock)
    except NoMethod as reason:
        try:
            return _by_automata(family, question, solver, clock)
        except NoMethod:
            raise reason from None
    if isinstance(found, Pump):
        return prove_by_pumping(family, question, solver, found)
    if found.is_exact:
        return found
    try:
        return _by_automata(family, question, solver, clock)
    except (NoMethod, OutOfTime) as reason:
        return replace(found, obstacle=f"{found.obstacle}, and {str(reason) or 'the automata ran out of time'}")


def _analyse(family: LayeredFamily, question: DimensionQuestion, clock: Clock) -> Pump | Theorem:
    found = analyse_ring(family, question, clock) if family.wraps else analyse_strip(family, question, clock)
    if isinstance(found, Pump):
        vertices = found.least_columns * len(family.layers)
        if vertices > limits.GENERIC_VERTICES:
            raise NoMethod(f"the proof would have to solve graphs of {vertices:,} vertices, which is past the limit")
    return found
