"""Try to prove a check for every n, once for each of its k and models, and say how far that got.

A `Dimension` of a family in layers goes to `layered_dimensions`. The other checks go to the automata for statements.
So does a path's, since they need no solver for it.

An attempt can end without a proof for many reasons, none of which is an error. The claim is then only tested on a range
of sizes, and its row gives the reason.
"""

from typing import NamedTuple, TypeGuard, get_args

from experiments.cases import Case
from experiments.claims.checks import Check, Dimension, Provable
from experiments.claims.layered_dimensions import decide_in_layers, family_in_layers, small_counterexample
from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import under_clock
from experiments.proofs.layered_family import NoMethod
from experiments.proofs.set_logic.proofs import Decision, ProofGoal, Refutation, smallest
from experiments.proofs.set_logic.scope import FIRST_KS, Over, ends
from experiments.proofs.set_logic.word_families import WORD_FAMILIES
from experiments.ranges import spans
from kmetric_ilp.errors import InternalError
from kmetric_ilp.for_experiments import Clock, Model, OutOfTime


class ProofAttempt(NamedTuple):
    """What the proofs made of a check."""

    account: str = ""
    """The argument, or the reason why there is none, for the claim's row."""
    decided: frozenset[tuple[int, Model]] = frozenset()
    """The k and models that are decided for every n."""
    is_complete: bool = False
    """Whether those are all that the claim is about."""
    refutation: Refutation | None = None

    def covers(self, case: Case) -> bool:
        """Tell whether a proof has decided a case."""
        return (case.k, case.model) in self.decided


def is_provable(check: Check) -> TypeGuard[Provable]:
    """Tell whether the automata know what a check means. They do not for a subclass, which may test something else."""
    return type(check) in get_args(Provable) and type(check.over) is Over


def attempt(check: Check, seconds: float) -> ProofAttempt:
    """Try to decide a check for every n. `seconds` is for each k and model."""
    over = check.over
    if not is_provable(check):
        return ProofAttempt()
    first_k, last_k = ends(over.k)
    is_dimension_off_paths = isinstance(check, Dimension) and over.family != "path"
    is_in_layers = is_dimension_off_paths and family_in_layers(over, first_k) is not None
    if not is_in_layers and over.family not in WORD_FAMILIES:
        return ProofAttempt()
    # A proof is for a fixed k, so a range without end can only be begun.
    ks = range(first_k, first_k + FIRST_KS) if last_k is None else range(first_k, last_k + 1)
    no_proof = "no automaton reads it" if over.family in WORD_FAMILIES else "no proof covers it"
    try:
        decisions = _decide(check, ks, seconds, is_in_layers)
    except OutOfTime as reason:
        return ProofAttempt(f"{no_proof}, since {reason}" if str(reason) else "time ran out for the proof")
    except (NotRegular, NoMethod) as reason:
        return ProofAttempt(f"{no_proof}, since {reason}")
    except InternalError:
        raise
    except Exception:
        # The statement wants more of n, of a vertex or of the graph than all sizes have in common.
        # If it has a mistake instead, that shows again when its cases are tested.
        return ProofAttempt(f"{no_proof}, since it looks at one graph at a time")
    if not decisions:
        return ProofAttempt()

    refutation = smallest([decision.refutation for decision in decisions.values()])
    if refutation is None:
        outcome = "; ".join(dict.fromkeys(decision.argument for decision in decisions.values()))
    else:
        outcome = f"the shortest counterexample has n = {refutation.n:,}"
    methods = " and ".join(dict.fromkeys(decision.method for decision in decisions.values()))
    account = f"{over.family}, every n, k = {spans(k for k, _ in decisions)}: by {methods}, {outcome}"
    if last_k is None:
        account += "; other k only on a range, since each needs its own proof"
    return ProofAttempt(account, frozenset(decisions), last_k is not None, refutation)


def _decide(check: Provable, ks: range, seconds: float, is_in_layers: bool) -> dict[tuple[int, Model], Decision]:
    """Return a decision for each k and model that has any size in the range."""
    goals = []
    for k in ks:
        with under_clock(Clock(seconds)):
            if not ProofGoal(check.over, k, Model.AP).is_empty():
                goals += [ProofGoal(check.over, k, model) for model in check.over.parsed_models]
    formula = check.formula if isinstance(check, Dimension) and is_in_layers else None

    # The proofs for wheels and fans are quicker than this search.
    if formula is not None and goals and check.over.family not in WORD_FAMILIES:
        refutation = small_counterexample(goals, formula, Clock(seconds * len(goals)))
        if refutation is not None:
            return {(goal.k, goal.model): Decision("", refutation, "solving the smallest graphs") for goal in goals}

    decisions = {}
    for goal in goals:
        clock = Clock(seconds)
        with under_clock(clock):
            decision = check.prove(goal) if formula is None else decide_in_layers(goal, formula, clock)
        decisions[goal.k, goal.model] = decision
    return decisions
