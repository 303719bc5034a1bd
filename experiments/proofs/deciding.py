"""Decide a statement for every n, from what is known of a family, and find the least n at which it fails.

The statement is judged on whole arithmetic progressions, with the theorems' polynomials in place of the dimensions.
Where a value is known only by its bounds, or not at all, the statement is open unless it is decided regardless.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from experiments.language.arithmetic import TooLarge
from experiments.language.expressions import Expression
from experiments.language.fitting import Fit, Polynomial
from experiments.language.statements import Judgement, Outcome, Question, Statement
from experiments.language.wording import write_fit
from experiments.proofs.automata import NotRegular
from experiments.proofs.family_facts import FamilyFacts
from experiments.proofs.progressions import by_progressions
from experiments.proofs.symbolic_numbers import Progression


@dataclass
class Decision:
    """What a statement comes to on all n from some start on. If it fails, this speaks only of the n up to there."""

    failing: int | None = None
    """The least n at which it is known to fail."""
    open: list[Progression] = field(default_factory=list)
    """The n at which the known values do not decide it."""
    undefined: tuple[int, str] | None = None
    """The least n at which it has no value, and why."""
    holds_somewhere: bool = False
    obstacle: str = ""
    """Why the statement could not be followed to the end, as a clause."""

    @property
    def is_proved(self) -> bool:
        has_gaps = bool(self.open or self.undefined or self.obstacle)
        return self.failing is None and self.holds_somewhere and not has_gaps

    @property
    def is_open_without_end(self) -> bool:
        return self.failing is None and any(sizes.length == math.inf for sizes in self.open)

    def open_sizes(self) -> Iterator[int]:
        """Yield the open n that come before any failure, in increasing order."""
        for n in heapq.merge(*map(_members, self.open)):
            if self.failing is not None and n > self.failing:
                return
            yield n


def _members(sizes: Progression) -> Iterator[int]:
    if sizes.length == math.inf:
        return count(sizes.first, sizes.step)
    return iter(range(sizes.first, sizes.first + int(sizes.length) * sizes.step, sizes.step))


def decide(statement: Statement, own: Question, facts: FamilyFacts, least: int) -> Decision:
    """Judge a statement at every n from `least` on."""

    def judge(n: Any) -> Judgement:
        return statement.judge(own, facts.at(n))

    def judgements() -> Iterator[tuple[Progression, Judgement]]:
        yield from by_progressions(judge, least, facts.last_single_size)
        # Without theorems, trying the further n one by one would only find each of them open.
        has_theorems = all(question in facts.proofs for question in statement.questions(own))
        yield from by_progressions(judge, max(least, facts.last_single_size + 1), None, tries_each_size=has_theorems)

    decision = Decision()
    try:
        for sizes, judgement in judgements():
            match judgement.outcome:
                case Outcome.FAILS:
                    decision.failing = sizes.first
                    break
                case Outcome.OPEN:
                    decision.open.append(sizes)
                case Outcome.UNDEFINED if isinstance(judgement.reason, TooLarge):
                    decision.obstacle = f"{judgement.reason} at n = {sizes.first}"
                    break
                case Outcome.UNDEFINED:
                    decision.undefined = decision.undefined or (sizes.first, str(judgement.reason))
                case Outcome.HOLDS:
                    decision.holds_somewhere = True
    except NotRegular as reason:
        decision.obstacle = str(reason)
    return decision


def least_start(statement: Statement, own: Question, facts: FamilyFacts, start: int, lowest: int) -> int:
    """Return the least n, down to `lowest`, from which a statement holds, given that it does from `start` on."""

    def is_known_to_hold(n: Any) -> bool:
        return statement.judge(own, facts.at(n)).outcome in (Outcome.HOLDS, Outcome.LEFT_OUT)

    try:
        doubtful = [sizes for sizes, holds in by_progressions(is_known_to_hold, lowest, start - 1) if not holds]
    except NotRegular:
        return start
    return max(
        (sizes.first + (int(sizes.length) - 1) * sizes.step + 1 for sizes in doubtful), default=min(lowest, start)
    )


def formula_of(polynomials: tuple[Polynomial, ...]) -> Expression:
    """Write a theorem's polynomials as one expression. If there are none, that is infinity."""
    if not polynomials:
        return Expression("inf")
    return Expression(write_fit(Fit(len(polynomials), dict(enumerate(polynomials)), fitted=0, predicted=0)))
