"""A claim, and how its verdict is reached."""

from dataclasses import dataclass
from typing import NamedTuple

from experiments.cases import Case
from experiments.claims.checks import Check, Counterexample
from experiments.ranges import spans
from kmetric_ilp.runtime.clock import OutOfTime


@dataclass(frozen=True)
class Correction:
    """What is true instead. The kind is "wrong result", "slip of notation" or "one of two readings"."""

    kind: str
    statement: str
    check: Check


@dataclass(frozen=True)
class Claim:
    """A statement and its check. It is recorded as refuted exactly when it carries a correction."""

    name: str
    statement: str
    check: Check
    correction: Correction | None = None

    @property
    def recorded(self) -> str:
        return "holds" if self.correction is None else "refuted"


class Finding(NamedTuple):
    verdict: str
    checked: str
    case: Case | None = None
    counterexample: Counterexample | None = None


def judge(check: Check, max_n: int = 200, seconds: float = 60.0) -> Finding:
    """Test a check's cases, smallest first, up to the first that fails. `seconds` is for each case."""
    tested: dict[str, list[Case]] = {}
    for case in check.over.cases(n for n in check.sizes() if n <= max_n):
        try:
            counterexample = check.test(case, seconds)
        except OutOfTime:
            return Finding("undecided", f"{_account(tested, check)}; time ran out at {case}".lstrip("; "))
        tested.setdefault(check.method(case), []).append(case)
        if counterexample is not None:
            return Finding("refuted", _account(tested, check), case, counterexample)
    return Finding("holds", _account(tested, check)) if tested else Finding("undecided", "no case is within the range")


def _account(tested: dict[str, list[Case]], check: Check) -> str:
    parts = []
    for method, cases in tested.items():
        family = cases[0].family.replace("graph6", "all graphs")
        models = " and ".join(sorted({case.model for case in cases}))
        sizes, ks = {case.n for case in cases}, {case.k for case in cases}
        some = "" if len({(case.n, case.k) for case in cases}) == len(sizes) * len(ks) else " (depending on n)"
        splits = ", sides 1, 2 and n/2 past n = 12" * (family == "bipartite" and max(sizes) > 12)
        where = f"{family}, n = {spans(sizes)}{splits}, k = {check.over.k_text or spans(ks)}{some}, {models}"
        parts.append(f"{where}: {method} ({len(cases):,} case{'s' * (len(cases) > 1)})")
    return "; ".join(parts)
