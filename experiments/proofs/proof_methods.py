"""Pick the method of proof that covers a family and a question, or refuse with the reason."""

from pkgutil import resolve_name

from experiments.proofs.layered_family import LayeredFamily, NoMethod, parse_family
from experiments.proofs.pumping.ring_proof import analyse_ring
from experiments.proofs.theorem import DimensionQuestion, ProofMethod
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import Clock, OutOfTime

_SECONDS_FOR_A_HINT = 2
_COVERED_VARIANTS = ("metric", "edge", "mixed")
# The methods are given as "module:name", so that the automata are loaded only for a family with a hub.
_FOR_RINGS = "experiments.proofs.pumping.ring_proof:prove_by_pumping"
_FOR_HUBS = "experiments.proofs.hubs.hub_proof:prove_by_automata"


def method_for(family: LayeredFamily, question: DimensionQuestion) -> ProofMethod:
    """Return the one method that may apply. It checks its own assumptions, and can still raise `NoMethod`."""
    if question.variant not in _COVERED_VARIANTS:
        raise NoMethod(f"the proofs are for the variants {', '.join(_COVERED_VARIANTS)}, and not {question.variant}")
    shape = family.shape
    if question.max_distance is not None:
        raise NoMethod("the proofs do not cover a maximum distance")
    if shape.hubs and (len(shape.fixed) > 1 or shape.twist or shape.changed_sites):
        raise NoMethod("the proofs cover only one hub, without a twist or changes at the ends")
    method: ProofMethod = resolve_name(_FOR_HUBS if shape.hubs else _FOR_RINGS)
    return method


def may_be_proved(template: str, question: DimensionQuestion) -> bool:
    """Tell, without solving anything, whether a method covers a family. The proof can still run out of time."""
    try:
        family = parse_family(template, question.k)
        method_for(family, question)
        if not family.hub_layers:
            analyse_ring(family, question, Clock(_SECONDS_FOR_A_HINT))
    except (InputError, OutOfTime):
        return False
    return True
