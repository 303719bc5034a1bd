"""An audit as an experiment: one row for each claim, with its verdict and that of its correction.

A run folder must never give a stored verdict for a claim that has changed. What a user's function does can depend on
anything that it reaches, so users' claims are judged again each time. The built-in claims depend only on our source
files, so their rows are kept while a digest of those files stays the same.
"""

import hashlib
import math
import pickle
import shlex
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import analytic
from experiments import cases, definition, language, proofs
from experiments.claims import beyond, paper
from experiments.claims.checks import ALGORITHM_TEST
from experiments.claims.claim import Claim
from experiments.claims.judging import ALL_N, RANGE, REFUTED, UNDECIDED, judge
from experiments.claims.shipping import pack
from experiments.runs.experiment import Experiment
from experiments.runs.records import Fields, Record, label_list
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import parse_count, parse_seconds

CLAIMS = (*paper.CLAIMS, *beyond.CLAIMS, *paper.paths.FOR_FIXED_K)
"""The built-in claims. New ones go last, since a row of a released folder is known by its number."""

COLUMNS = (
    "claim", "statement", "verdict", "checked", "counterexample", "correction", "recorded", "kind",
    "correction_verdict", "correction_checked", "replay", "graph", "marked", "seconds", "scope", "correction_scope",
)  # fmt: skip


@dataclass(frozen=True)
class ClaimJob:
    """The work for one claim's row."""

    name: str
    statement: str
    recorded: str
    pickled_claim: bytes
    max_n: int
    time_limit: float
    is_built_in: bool

    rows = 1
    cost = 1.0
    """A claim fills a batch on its own."""

    def run(self, wanted: Sequence[int]) -> Iterator[Fields]:
        started = time.perf_counter()
        claim: Claim = pickle.loads(self.pickled_claim)
        found = judge(claim.check, self.max_n, self.time_limit)
        row = self._row(found.verdict, found.checked, found.scope)
        if found.case is not None and found.counterexample is not None:
            row["counterexample"] = f"{found.case}: {found.counterexample.text}"
            row["graph"] = found.case.graph
            row["marked"] = label_list(found.case.names(found.counterexample.marked))
            if self.is_built_in:
                row["replay"] = shlex.join(["kmetric", "claims", "--only", self.name, "--max-n", str(found.case.n)])
        if claim.correction is not None and found.verdict == REFUTED:
            corrected = judge(claim.correction.check, self.max_n, self.time_limit)
            row["kind"] = claim.correction.kind
            row["correction"] = claim.correction.statement
            row["correction_verdict"] = corrected.verdict
            row["correction_checked"] = corrected.checked
            row["correction_scope"] = corrected.scope
        row["seconds"] = round(time.perf_counter() - started, 2)
        yield row

    def failure(self, offset: int, message: str) -> Fields:
        return self._row(UNDECIDED, f"the check failed: {message}", RANGE)

    def _row(self, verdict: str, checked: str, scope: str) -> dict[str, object]:
        return {
            "claim": self.name,
            "statement": self.statement,
            "recorded": self.recorded,
            "verdict": verdict,
            "checked": checked,
            "scope": scope,
        }


def plan_audit(claims: Iterable[Claim] | None, only: Sequence[str], max_n: int, time_limit: float | None) -> Experiment:
    """Plan an audit of some claims, or of the built-in ones for None. `only` picks claims by their names' starts."""
    max_n = parse_count(max_n, "max_n")
    seconds = parse_seconds(time_limit)
    if seconds is None:
        seconds = math.inf
    is_built_in = claims is None
    chosen = _picked(list(CLAIMS if claims is None else claims), only)
    jobs = [
        ClaimJob(claim.name, claim.statement, claim.recorded, pickled, max_n, seconds, is_built_in)
        for claim, pickled in zip(chosen, pack(chosen))
    ]
    arguments = {
        "claims": None if is_built_in else [[claim.name, claim.statement] for claim in chosen],
        "only": list(only),
        "max_n": max_n,
        "time_limit": seconds,
    }
    return Experiment(
        "claims",
        arguments,
        COLUMNS,
        key="claim",
        jobs=iter(jobs),
        total=len(jobs),
        added_columns={"scope": RANGE},
        code=_source_digest(),
        keeps_rows=is_built_in,
        is_outdated=lambda row: bool(overstated_scopes(row)),
    )


def overstated_scopes(row: Record) -> list[str]:
    """Return the columns of a stored row that give an `Algorithm` the scope "all n", as folders of format 2 do.

    An algorithm's code is only ever tested on a range.
    """
    accounts = {"scope": "checked", "correction_scope": "correction_checked"}
    return [scope for scope, account in accounts.items() if row.get(scope) == ALL_N and ALGORITHM_TEST in row[account]]


def _picked(claims: list[Claim], only: Sequence[str]) -> list[Claim]:
    for start in only:
        if not any(_name_starts_with(claim, start) for claim in claims):
            raise InputError(f"no claim is called {start!r}; the names are like 'Lemma 36' or 'Section 3.5'")
    if not only:
        return claims
    return [claim for claim in claims if any(_name_starts_with(claim, start) for start in only)]


def _name_starts_with(claim: Claim, start: str) -> bool:
    """Only whole words count, so that "Lemma 3" does not pick Lemma 36."""
    name = claim.name.lower()
    start = start.lower()
    return name == start or name.startswith((f"{start},", f"{start} "))


def _source_digest() -> str:
    """Return a digest of the files that state and judge the built-in claims."""
    files = [
        *sorted(Path(__file__).parent.rglob("*.py")),
        *sorted(Path(language.__file__).parent.glob("*.py")),
        *sorted(Path(proofs.__file__).parent.rglob("*.py")),
        *sorted(Path(analytic.__file__).parent.glob("*.py")),
        Path(cases.__file__),
        Path(definition.__file__),
    ]
    digest = hashlib.sha256()
    for file in files:
        digest.update(file.read_text(encoding="utf-8").encode())  # As text, so that line ends do not matter.
    return digest.hexdigest()
