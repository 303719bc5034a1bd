"""Reach a verdict on a check, from a proof for every n and from tests of single cases.

The proof goes first. Then cases are tested, the smallest first, each on its own graph.

- Without a proof, the tests give the verdict, and its scope is "range".
- With a proof, the scope is "all n". The tests then hold one method against the other, so a few large cases are enough.
- A counterexample from a proof counts only once it is confirmed on its graph.

If the two methods ever disagree, there is no verdict but an `InternalError`.
"""

from itertools import groupby, islice
from typing import NamedTuple

from experiments.cases import ALL_SPLITS_VERTICES, Case
from experiments.claims.checks import Algorithm, Check, Provable, Violation
from experiments.claims.proving import ProofAttempt, attempt, is_provable
from experiments.definition import BRUTE_FORCE_VERTICES
from experiments.proofs.set_logic.proofs import Refutation
from experiments.proofs.set_logic.scope import ALL_GRAPHS, Over, ends
from experiments.ranges import spans
from kmetric_ilp.errors import InternalError
from kmetric_ilp.for_experiments import Clock, OutOfTime

HOLDS = "holds"
REFUTED = "refuted"
UNDECIDED = "undecided"

ALL_N = "all n"
RANGE = "range"

DEFAULT_MAX_N = 200
"""The most vertices of a tested graph, unless the user says otherwise. The built-in claims' record is for this size."""
NO_CASE = "no case is within the range"
"""How an account ends if the range holds no graph to test."""
NO_FAILING_CASE = "no case within the range shows the fault that the proof found"
"""How an account ends if a proof refutes an algorithm's candidates, but its code passes every test."""

_LARGE_SIZES = 2
_SPACING = 7
"""Beside a proof, `_LARGE_SIZES` sizes beyond brute force are tested, `_SPACING` apart."""
_FIRST_SIZES = 3
"""So many sizes are tested at the start of a range that the check's usual sizes would miss."""


class Judgement(NamedTuple):
    """A verdict, an account of what was checked, and any counterexample."""

    verdict: str
    checked: str
    case: Case | None = None
    counterexample: Violation | None = None

    @property
    def scope(self) -> str:
        return RANGE


class _JudgementForAllN(Judgement):
    """A verdict that a proof reached for every size in the claim's range."""

    @property
    def scope(self) -> str:
        return ALL_N


def judge(check: Check, max_n: int = DEFAULT_MAX_N, seconds: float = 60.0) -> Judgement:
    """Decide a check for every n if a proof covers it, and test its cases, the smallest first.

    Args:
        check: A `Dimension`, `Every`, `Least`, `Fact` or `Algorithm`.
        max_n: The most vertices of a graph that is tested. It does not limit proofs or their counterexamples.
        seconds: The time limit for each case, for each k and model of a proof, and for confirming a counterexample.

    Returns:
        A named tuple. Its `verdict` is "holds", "refuted" or "undecided", and `checked` says what was done. If the
        check is refuted, `case` is the graph with its k and model, and `counterexample.text` says what is wrong.
        Its property `scope` is "all n" if the verdict is proved for every size, and otherwise "range".

    Raises:
        InputError: If the family or a model is unknown.
        InternalError: If two methods disagree, which is a fault of kmetric's.

    Example:
        >>> from experiments.claims import Dimension, Over, judge
        >>> found = judge(Dimension(Over("wheel", n=(8, None), k=2), lambda n, k: min(n // 2, 6)), max_n=9)
        >>> found.verdict, str(found.case), found.scope
        ('refuted', 'wheel:14, k = 2, AP', 'all n')
    """
    if isinstance(check, Algorithm):
        return _judge_algorithm(check, max_n, seconds)
    proof = attempt(check, seconds)
    tested = _test_cases(check, _cases_to_test(check, proof, max_n), seconds)
    _require_agreement(proof, tested)
    if proof.decided and not tested.checked:
        found = Judgement(HOLDS, proof.account)
    else:
        found = _with_account(proof.account, tested)
    if proof.refutation is not None and found.verdict != REFUTED:
        assert is_provable(check)
        found = _confirm(check, proof.refutation, found.checked, seconds)
    elif proof.is_complete and found.verdict == UNDECIDED:
        found = found._replace(verdict=HOLDS)  # Only the second opinion ran out of time.
    if proof.is_complete and found.verdict != UNDECIDED:
        return _JudgementForAllN(*found)
    return found


def _judge_algorithm(check: Algorithm, max_n: int, seconds: float) -> Judgement:
    """Test an algorithm on a range. Its candidates may be proved right for all n, but its code never is."""
    cases = [case for case in _cases_to_test(check, ProofAttempt(), max_n) if case.n <= BRUTE_FORCE_VERTICES]
    tested = _test_cases(check, cases, seconds)
    of_candidates = check.check_of_candidates()
    proof = attempt(of_candidates or check, seconds)
    if not proof.decided:
        return _with_account(proof.account, tested)
    found = _with_account(f"that its candidates are the landmark sets: {proof.account}; its code", tested, ": ")
    if proof.refutation is not None and found.verdict == HOLDS:
        return found._replace(verdict=UNDECIDED, checked=f"{found.checked}; {NO_FAILING_CASE}")
    return found


def _with_account(account: str, tested: Judgement, joint: str = "; ") -> Judgement:
    """Put the proof's account before that of the tests."""
    checked = tested.checked or NO_CASE
    return tested._replace(checked=account + joint + checked if account else checked)


def _cases_to_test(check: Check, proof: ProofAttempt, max_n: int) -> list[Case]:
    cases = list(check.over.cases(n for n in check.sizes() if n <= max_n))
    if proof.is_complete:
        large_sizes = sorted({case.parameter for case in cases if case.parameter > BRUTE_FORCE_VERTICES})
        kept = large_sizes[::_SPACING][:_LARGE_SIZES]
        cases = [case for case in cases if case.parameter <= BRUTE_FORCE_VERTICES or case.parameter in kept]
    else:
        first_cases = _first_cases(check.over, max_n)
        if first_cases and first_cases[0] not in cases:
            cases = list(dict.fromkeys(first_cases + cases))
    if proof.refutation is not None:
        cases = [case for case in cases if case.parameter <= proof.refutation.n]
    return cases


def _first_cases(over: Over, max_n: int) -> list[Case]:
    """Return the cases of the first few sizes that have any."""
    first, _ = ends(over.n)
    cases = over.cases(range(max(first, 1), max_n + 1), most_vertices=max_n)
    by_size = groupby(cases, key=lambda case: case.parameter)
    return [case for _, of_one_size in islice(by_size, _FIRST_SIZES) for case in of_one_size]


def _test_cases(check: Check, cases: list[Case], seconds: float) -> Judgement:
    """Test cases until one fails or time runs out. Without cases, the verdict is undecided and the account empty."""
    passed: list[Case] = []
    for case in cases:
        try:
            violation = check.test(case, seconds)
        except OutOfTime:
            return _with_account(_account(check, passed), Judgement(UNDECIDED, f"time ran out at {case}"))
        if violation is not None:
            return Judgement(REFUTED, _account(check, [*passed, case]), case, violation)
        passed.append(case)
    return Judgement(HOLDS if cases else UNDECIDED, _account(check, cases))


def _require_agreement(proof: ProofAttempt, tested: Judgement) -> None:
    """A case that fails must not be one that the proof found to hold."""
    if tested.case is None or not proof.covers(tested.case):
        return
    if proof.refutation is None or tested.case.parameter < proof.refutation.n:
        raise InternalError(f"the proof misses the counterexample {tested.case}; please report this claim")


def _confirm(check: Provable, refutation: Refutation, checked: str, seconds: float) -> Judgement:
    unconfirmed = f"{checked}; the proof refutes it at n = {refutation.n:,}"
    if refutation.case is None:
        return Judgement(UNDECIDED, f"{unconfirmed}, too large to confirm")
    try:
        violation = check.confirm(refutation.case, refutation.chosen, Clock(seconds))
    except OutOfTime:
        return Judgement(UNDECIDED, f"{unconfirmed}, but time ran out before that was confirmed")
    if violation is None:
        raise InternalError(f"the proof's counterexample {refutation.case} is none; please report this claim")
    return Judgement(REFUTED, checked, refutation.case, violation)


def _account(check: Check, cases: list[Case]) -> str:
    """Say which cases were tested by which method."""
    by_method: dict[str, list[Case]] = {}
    for case in cases:
        by_method.setdefault(check.method(case), []).append(case)
    parts = []
    for method, its_cases in by_method.items():
        count = "1 case" if len(its_cases) == 1 else f"{len(its_cases):,} cases"
        parts.append(f"{_range_in_words(check.over, its_cases)}: {method} ({count})")
    return "; ".join(parts)


def _range_in_words(over: Over, cases: list[Case]) -> str:
    family = "all graphs" if over.family == ALL_GRAPHS else over.family
    sizes = {over.size_of(case) for case in cases}
    ks = {case.k for case in cases}
    sizes_text = spans(sizes)
    if over.family == "bipartite" and max(sizes) > ALL_SPLITS_VERTICES:
        sizes_text += f", either side of 1, 2 or n/2 vertices past n = {ALL_SPLITS_VERTICES}"
    ks_text = over.k_text or spans(ks)
    each_size_has_every_k = len({(case.n, case.k) for case in cases}) == len(sizes) * len(ks)
    if not each_size_has_every_k:
        ks_text += " (depending on n)"
    models = " and ".join(sorted({case.model for case in cases}))
    return f"{family}, n = {sizes_text}, k = {ks_text}, {models}"
