"""Say what the folder of a proof establishes: a statement for every n, the least counterexample to it, or neither."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice, takewhile
from typing import Any

from experiments.formulas import verdict_wording
from experiments.formulas.conclusion import BoundedDimension, Conclusion, JudgedSize, value_of
from experiments.formulas.range_conclusion import guess_formula
from experiments.language.latex import statement_latex
from experiments.language.statements import Outcome, Question, Statement, parse_statement
from experiments.proofs.deciding import Decision, decide, formula_of, least_start
from experiments.proofs.family_facts import COUNTED_INVARIANTS, FamilyFacts, as_asked_of_a_proof, disagreement
from experiments.proofs.family_proof import basis_at, labelled_bases
from experiments.proofs.layered_family import LayeredFamily, NoMethod, parse_family
from experiments.proofs.proof_file import load_outcome
from experiments.proofs.theorem_latex import theorem_document
from experiments.ranges import spans
from experiments.row_status import RowStatus
from experiments.runs.folder import RunFolder
from experiments.runs.records import Record
from experiments.sweeps.graph_facts import bounds_of, dimension_folder, has_short_certificate, question_of
from kmetric_ilp.errors import InputError, InternalError

_MOST_OPEN_SIZES_NAMED = 5


class StoredProof:
    """The rows and the proofs in a run folder and its subfolders. Loading refuses a proof that its rows contradict.

    Attributes:
        own: The dimension that the command asks for.
        statement: The one that is tested, if any.
        family: The template in layers, if it is one.
        facts: All that the rows and the proofs say.
    """

    def __init__(self, folder: RunFolder, arguments: dict[str, Any]) -> None:
        self._arguments = arguments
        self.own = question_of(arguments, arguments["k"], arguments["model"])
        self.statement = parse_statement(arguments["test"], arguments.get("where"))
        self.family: LayeredFamily | None = None
        with suppress(NoMethod):
            self.family = parse_family(arguments["family"], self.own.k)
        self.facts = FamilyFacts(arguments["family"], self.own.k, arguments.get("m"), self.family)
        self._rows: dict[Question, dict[int, Record]] = {}
        self._obstacles: list[str] = []
        for question in [self.own] if self.statement is None else self.statement.questions(self.own):
            self._load(question, folder if question == self.own else folder.subfolder(dimension_folder(question)))

    def _load(self, question: Question, folder: RunFolder) -> None:
        with folder.reading():
            rows = {int(row["n"]): row for row in folder.records()} if folder.results.exists() else {}
            solved = {n: bounds_of(row) for n, row in rows.items()}
        self._rows[question] = rows
        self.facts.solved[question] = solved
        proof, obstacle = load_outcome(folder)
        if proof is None:
            self._obstacles.append(obstacle or "time ran out; try a longer --time-limit")
            return
        try:
            fault = "its family has no layers" if self.family is None else disagreement(proof, self.family, solved)
        except (TypeError, ValueError, ArithmeticError):
            fault = "it is damaged"
        if fault is not None:
            advice = "the command that made it writes it again"
            raise InputError(f"{folder.proof} does not agree with {folder.results}: {fault}; {advice}")
        self.facts.proofs[question] = proof

    def conclusion(self) -> Conclusion:
        """Decide the statement. Without one, state the dimension that was proved."""
        rows = [row for by_size in self._rows.values() for row in by_size.values()]
        short = {int(row["n"]) for row in rows if self._arguments["certificates"] and has_short_certificate(row)}
        found = Conclusion(
            "undecided",
            self._values(),
            bases=[] if self.family is not None and not self.family.hub_layers else None,
            question=verdict_wording.question_in_words(self._arguments),
            short_certificates=tuple(sorted(short)),
            m=self._arguments.get("m"),
            failures=tuple(f"{row['graph']}: {row['note']}" for row in rows if row["status"] == RowStatus.ERROR),
        )
        found = self._stated(found) if self.statement is None else self._decided(found, self.statement)
        if not short:
            return found
        remedy = " The same command makes them again, and a longer --time-limit may complete them."
        return replace(found, text=found.text + verdict_wording.short_certificates(found) + remedy)

    def _values(self) -> list[BoundedDimension]:
        """Between the solved n, the proof gives the values."""
        least = self._arguments["least"]
        lowest = least if self.family is None else min(self.family.first, least)
        rows = self._rows[self.own]
        sizes = set(rows)
        if self.own in self.facts.proofs:
            last = max(sizes.intersection(self.facts.proofs[self.own].solver_confirmed))
            sizes.update(value.n for value in map(self._value, range(lowest, last)) if value.proven)
        return [self._value(n) for n in sorted(sizes) if n >= lowest]

    def _value(self, n: int) -> BoundedDimension:
        row = self._rows[self.own].get(n)
        return BoundedDimension(n, *self.facts.dimension(self.own, n), None) if row is None else value_of(n, row)

    def _judged(self, statement: Statement, found: Conclusion, first: int) -> tuple[JudgedSize, ...]:
        sizes = [value.n for value in found.values if value.n >= first]
        return tuple(JudgedSize.of(statement, self.own, n, self.facts.at(n)) for n in sizes)

    def _stated(self, found: Conclusion) -> Conclusion:
        proof = self.facts.proofs.get(self.own)
        if proof is None or not proof.theorem.is_exact:
            return self._guessed(found)
        formula, start = self._dimension(found)
        judged = () if formula is None else self._judged(Statement(formula), found, first=0)
        return self._proved(replace(found, formula=formula, start=start, judged=judged), formula, start)

    def _dimension(self, found: Conclusion) -> tuple[str | None, int]:
        """Write an exact theorem as a formula, make sure that the two are equal, and find where that starts."""
        theorem = self.facts.proofs[self.own].theorem
        formula = Statement(formula_of(theorem.polynomials).text)
        if not decide(formula, self.own, self.facts, theorem.start).is_proved:
            raise InternalError(f"{formula} is not the dimension that was proved; please report this family")
        start = least_start(formula, self.own, self.facts, theorem.start, found.values[0].n)
        return formula.test.text if theorem.polynomials else None, start

    def _guessed(self, found: Conclusion) -> Conclusion:
        """A guess is made from the first values, as far as they are proven and leave no n out."""
        values = found.values
        unbroken = [value for place, value in enumerate(values) if value.n == values[0].n + place]
        guess = guess_formula(list(takewhile(lambda value: value.proven, unbroken)), self.own)
        text = f"undecided: {self._obstacle()}."
        if self.own not in self.facts.proofs:
            text += " Nothing is proved for all n."
        if guess.formula is None:
            return replace(found, text=text)
        text += f" {guess.formula}, for n >= {guess.start}, is only a guess."
        judged = self._judged(Statement(guess.formula), found, first=0)
        return replace(found, formula=guess.formula, start=guess.start, fit=guess.fit, judged=judged, text=text)

    def _decided(self, found: Conclusion, statement: Statement) -> Conclusion:
        least = self._arguments["least"]
        decision = decide(statement, self.own, self.facts, least)
        where = None if statement.where is None else statement.where.text
        found = replace(found, formula=statement.test.text, where=where, judged=self._judged(statement, found, least))
        if decision.failing is not None:
            return self._refuted(found, statement, decision)
        if not decision.is_proved or len(self.facts.proofs) < len(self._rows):
            return self._undecided(found, statement, decision)

        start = least_start(statement, self.own, self.facts, least, lowest=found.values[0].n)
        found = replace(found, start=start, judged=self._judged(statement, found, start))
        if not self.facts.proofs[self.own].theorem.is_exact:
            return self._proved(found, None, self.facts.proofs[self.own].theorem.start, statement)
        if statement.is_bare_formula and "m" not in statement.test.variables:
            return self._proved(found, found.formula, start)
        return self._proved(found, *self._dimension(found), statement)

    def _proved(
        self, found: Conclusion, formula: str | None, start: int, corollary: Statement | None = None
    ) -> Conclusion:
        """The theorem gives the own dimension by a formula, from some start on. A statement may follow from it."""
        assert self.family is not None
        proof = self.facts.proofs[self.own]
        corollary_latex = "" if corollary is None else self._corollary(corollary, found)
        latex = theorem_document(self.family, as_asked_of_a_proof(self.own), proof, formula, start, corollary_latex)
        has_bases = bool(proof.theorem.bases) or (found.bases is not None and not proof.theorem.polynomials)
        bases = labelled_bases(self.family, proof.theorem) if has_bases else None
        found = replace(found, verdict="proved", bases=bases, steps=tuple(proof.steps), latex=latex)
        text = verdict_wording.proved(found)
        if corollary is not None:
            text += f" It follows from {self._theorems_in_words()}."
        return replace(found, text=text)

    def _corollary(self, statement: Statement, found: Conclusion) -> str:
        text = r"\noindent\textbf{Corollary.} Write $\mathrm{dim}$ for this dimension of $\Gamma_n$. "
        text += rf"Then for every $n \ge {found.start}$"
        if found.m is not None:
            text += f" and $m = {found.m}$"
        text += f",\n\\[ {statement_latex(statement)}. \\]\n"
        if len(self.facts.proofs) > 1:
            text += r"Each other dimension has its theorem in a folder within \texttt{dimensions}. "
        return text + "The statement was compared with the proved values in exact arithmetic, for all $n$ at once.\n"

    def _theorems_in_words(self) -> str:
        names = {self.own: "dim"}
        if self.statement is not None:
            names |= {one: text for text, one in self.statement.named(self.own).items() if isinstance(one, Question)}
        clauses = []
        for question, proof in self.facts.proofs.items():
            theorem = proof.theorem
            relation = f"{names[question]} {'=' if theorem.is_exact else '>='} {formula_of(theorem.polynomials).text}"
            if theorem.upper:
                relation += f" and {names[question]} <= {formula_of(theorem.upper).text}"
            clauses.append(f"{relation}, for n >= {theorem.start}")
        return "; ".join(clauses)

    def _refuted(self, found: Conclusion, statement: Statement, decision: Decision) -> Conclusion:
        n = decision.failing
        assert n is not None
        value = self._value(n)
        if value.landmarks is None and self.family is not None and self.own in self.facts.proofs and value.proven:
            with suppress(InputError):  # The graph may be too large to name its vertices.
                value = value._replace(landmarks=basis_at(self.family, self.facts.proofs[self.own].theorem, n))
        failing = JudgedSize.of(statement, self.own, n, self.facts.at(n))
        found = replace(found, verdict="refuted", counterexample=failing.as_counterexample(value), failing=failing)
        first_open = next(decision.open_sizes(), None)
        text = verdict_wording.refutation(found)
        if first_open is None:
            text += " That is the least counterexample."
        else:
            text += f" There may be a smaller counterexample, from n = {first_open} on."
        return replace(
            found, text=text + verdict_wording.what_n_counts(self._arguments, n, self.facts.at(n)("vertices"))
        )

    def _undecided(self, found: Conclusion, statement: Statement, decision: Decision) -> Conclusion:
        """A bare formula that cannot be computed for all n is a bad argument, and is refused."""
        has_exact_values = not decision.open and len(self.facts.proofs) == len(self._rows)
        is_vacuous = not (decision.holds_somewhere or decision.open or decision.undefined or decision.obstacle)
        if decision.undefined is not None:
            n, cause = decision.undefined
            if statement.is_bare_formula:
                raise statement.test.error(f"{cause} at n = {n}")
            reason = verdict_wording.has_no_value(str(n), cause)
        elif decision.obstacle and has_exact_values:
            reason = f"it cannot be decided for all n, since {decision.obstacle}"
            if statement.is_bare_formula:
                raise statement.test.error(reason)
        elif is_vacuous:
            reason = f"no n meets the condition {found.where}"
        else:
            reason = self._obstacle()
        text = f"undecided: {reason}."
        if holding := verdict_wording.with_outcome(found, Outcome.HOLDS):
            text += f" So {statement} stays a test on a range: it holds for n = {verdict_wording.sizes_of(holding)}."
        if first_open := list(islice(decision.open_sizes(), _MOST_OPEN_SIZES_NAMED)):
            text += f" The first n at which it is open: {', '.join(map(str, first_open))}."
        return replace(found, text=text, is_vacuous=is_vacuous)

    def _obstacle(self) -> str:
        """Say why not all values are known for all n."""
        unproven = [n for solved in self.facts.solved.values() for n, (low, high) in solved.items() if low != high]
        if unproven:
            return f"time ran out at n = {spans(unproven)}; try a longer --time-limit"
        if self._obstacles:
            return self._obstacles[0]
        named = [] if self.statement is None else self.statement.invariants
        if uncounted := [name for name in named if name not in COUNTED_INVARIANTS]:
            return f"no proof gives the {' or the '.join(uncounted)} for all n"
        causes = dict.fromkeys(proof.theorem.obstacle for proof in self.facts.proofs.values() if proof.theorem.obstacle)
        return "".join(f"{cause}; " for cause in causes) + f"all that is proved is {self._theorems_in_words()}"
