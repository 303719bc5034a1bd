"""Prove a dimension for all large n by automata. docs/automata.md has the argument in full.

Let f(n) be the fewest landmarks that meet some proved patterns. An automaton gives f for every n, and it is a lower
bound. It is the dimension where a word that attains it is a landmark set. If one is not, the patterns that it misses
are added, and f is found again.

On a ring whose distances grow, the patterns ask less than the true rows. So a word can meet them all and still be no
landmark set. We then *mend* it: the solver chooses its landmarks afresh in two opposite stretches of the ring. That is
only a suggestion, which is proved like any other word. If it is heavier than f, the theorem has only bounds.
"""

import math
from dataclasses import replace

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import under_clock
from experiments.proofs.column_automata.lower_bound import ClassWords, LowerBound, linear_by_classes
from experiments.proofs.column_automata.patterns import EMPTY_LOOP, Alphabet
from experiments.proofs.column_automata.proof_texts import ProofTexts
from experiments.proofs.column_automata.ring_patterns import RingPatterns
from experiments.proofs.column_automata.saved_files import saved_files
from experiments.proofs.column_automata.short_runs import TOO_LARGE
from experiments.proofs.column_automata.stretched_patterns import StretchedPatterns
from experiments.proofs.column_automata.upper_bound import ProvedWords, RejectedWord, WordProver
from experiments.proofs.column_automata.word_basis import WordTheorem
from experiments.proofs.layered_family import LayeredFamily, NoMethod
from experiments.proofs.stretching import Members, find_stretch
from experiments.proofs.theorem import COVERED_VARIANTS, DimensionQuestion, MemberSolver
from kmetric_ilp.for_experiments import Clock, OutOfTime

_METHOD = "automata"
_MOST_LAYERS = 25
"""A basis is printed with one character for each layer, from a to z without h. Rows also keep two bits for each layer
in a 64-bit integer."""
_MOST_ROUNDS = 50
_SECONDS_FOR_ONE_PATTERN = 1
_GAP = "no set that attains the automaton's lower bound was found for all n"


class AutomatonTooLarge(OutOfTime):
    """The proof would pass its limits on memory, so the question stays undecided. The message gives the reason."""


def prove_by_automata(
    family: LayeredFamily, question: DimensionQuestion, solver: MemberSolver, clock: Clock
) -> WordTheorem:
    """Return the theorem for all large n, which may have only bounds.

    `solver` is part of every method's signature. This one needs no graph's dimension, and so does not use it.

    Raises:
        NoMethod: If the lemmas do not cover the family or the variant.
        OutOfTime: If the clock runs out, or as `AutomatonTooLarge`.
    """
    if question.variant not in COVERED_VARIANTS:
        raise NoMethod(f"the automata read the variants {', '.join(COVERED_VARIANTS)}, and not {question.variant}")
    try:
        with under_clock(clock):
            return _Proof(family, question, clock).theorem()
    except NotRegular as reason:
        raise AutomatonTooLarge(str(reason)) from None


def pattern_source(
    family: LayeredFamily, question: DimensionQuestion, clock: Clock
) -> StretchedPatterns | RingPatterns:
    """Prove the family's distances, and return what makes patterns of them."""
    if len(family.layers) > _MOST_LAYERS:
        raise NotRegular(TOO_LARGE)
    members = Members(family.shape, question.max_distance)
    if family.wraps and not members.has_bounded_distances:
        if family.shape.fixed:
            raise NoMethod("it is not connected")
        return RingPatterns(family, question, clock)
    stretch = find_stretch(members, clock)
    if stretch is None:
        raise NotRegular("its links or its distances are too long for an automaton")
    return StretchedPatterns(members, stretch, question)


class _Proof:
    """Raises the lower bound until its words are landmark sets."""

    _bound: LowerBound

    def __init__(self, family: LayeredFamily, question: DimensionQuestion, clock: Clock) -> None:
        self._family = family
        self._question = question
        self._source = pattern_source(family, question, clock)
        self._prover = WordProver(family, question, self._source, clock)
        self._first_patterns = self._source.first_patterns()

    def theorem(self) -> WordTheorem:
        """Return the best theorem that fits the limits on time and memory.

        If the automaton of all patterns does not, a single pattern has a small one. Its lower bound is weak, but may
        still show that the dimension grows.
        """
        try:
            return self._refined()
        except (NotRegular, OutOfTime) as reason:
            with under_clock(Clock(_SECONDS_FOR_ONE_PATTERN)):
                if not self._grows_by_one_pattern():
                    raise
                return self._bounds([], obstacle=str(reason) or "time ran out for the automata")

    def _grows_by_one_pattern(self) -> bool:
        """Make the bound that of the shortest pattern which recurs all along the graph, and tell whether it grows."""
        lead = Alphabet(self._family.shape).lead
        recurring = [
            proved
            for proved in self._first_patterns
            if not any(proved.pattern[:lead])
            and proved.pattern[-1] == EMPTY_LOOP
            and (self._family.wraps or proved.pattern[lead] == EMPTY_LOOP)
        ]
        if not recurring:
            return False
        shortest = min(recurring, key=lambda proved: len(proved.pattern))
        self._bound = LowerBound(self._family, self._question.k, [shortest])
        return bool(self._bound.polynomials) and self._bound.slope > 0

    def _refined(self) -> WordTheorem:
        self._bound = LowerBound(self._family, self._question.k, self._first_patterns)
        for _ in range(_MOST_ROUNDS):
            outcome = self._proved(self._bound.lightest_words())
            if not isinstance(outcome, RejectedWord):
                return self._exact(outcome)
            if not self._add_patterns(outcome):
                break
        if self._bound.slope == 0:
            raise NoMethod("its dimension is not shown to grow with n, as the automata need")
        mended = self._mended()
        if mended and all(words.size == self._bound.at(words.basis.start) for words in mended):
            return self._exact(mended)
        return self._bounds(mended, _GAP)

    def _proved(self, classes: list[ClassWords]) -> list[ProvedWords] | RejectedWord:
        proved = []
        for words in classes:
            outcome = self._prover.prove(words, self._bound.first_linear)
            if isinstance(outcome, RejectedWord):
                return outcome
            proved.append(outcome)
        return sorted(proved, key=lambda words: words.basis.residue)

    def _add_patterns(self, rejected: RejectedWord) -> bool:
        """Tell whether the bound could take in patterns that the word misses. If not, it stays as it is."""
        known = self._bound.patterns
        missed = [pattern for pattern in self._source.missed_by(rejected.word) if pattern not in known]
        if missed:
            try:
                self._bound = LowerBound(self._family, self._question.k, [*known, *missed])
            except NotRegular:
                return False
        return bool(missed)

    def _mended(self) -> list[ProvedWords]:
        """Mend the lightest words. Return landmark sets for all residue classes of one modulus, or none."""
        if not isinstance(self._source, RingPatterns):
            return []
        reach = self._source.mending_reach
        classes = [mended for words in self._bound.lightest_words() for mended in self._prover.mended(words, reach)]
        found = list(filter(None, classes))
        if len(found) < len(classes):
            return []
        modulus = math.lcm(*(words.modulus for words in found))
        same_modulus = [
            words._replace(n=words.n + shift, modulus=modulus)
            for words in found
            for shift in range(0, modulus, words.modulus)
        ]
        outcome = self._proved(same_modulus)
        return [] if isinstance(outcome, RejectedWord) else outcome

    def _exact(self, proved: list[ProvedWords]) -> WordTheorem:
        """Start the theorem as early as the lower bound follows its formula, and is attained."""
        bound = self._bound
        start = max([bound.first_linear, *(words.basis.start for words in proved)])
        known = {
            n: None if bound.at(n) == math.inf else int(bound.at(n))
            for n in range(bound.first_valid, start)
            if self._is_attained(n, proved)
        }
        while start - 1 in known and start > bound.first_linear:
            start -= 1
        earlier = {n: dimension for n, dimension in known.items() if n < start}
        bases = [words.basis for words in proved]
        theorem = WordTheorem(_METHOD, start, bound.polynomials, steps=[], earlier=earlier, word_bases=bases)
        return self._explained(theorem, proved)

    def _is_attained(self, n: int, proved: list[ProvedWords]) -> bool:
        if self._bound.at(n) == math.inf or any(words.basis.covers(n) for words in proved):
            return True
        return self._prover.is_landmark_word(n, self._bound.fewest.lightest(self._family.columns(n)))

    def _bounds(self, proved: list[ProvedWords], obstacle: str) -> WordTheorem:
        start = max([self._bound.first_linear, *(words.basis.start for words in proved)])
        sizes = {words.basis.start: words.size for words in proved}
        upper = linear_by_classes(sizes, self._bound.slope) if sizes else ()
        theorem = WordTheorem(_METHOD, start, self._bound.polynomials, steps=[], upper=upper, obstacle=obstacle)
        return self._explained(theorem, proved)

    def _explained(self, theorem: WordTheorem, proved: list[ProvedWords]) -> WordTheorem:
        files = saved_files(self._family, self._bound)
        texts = ProofTexts(self._family, self._question, self._source, self._bound, proved, theorem, list(files))
        return replace(theorem, steps=texts.steps(), argument=texts.latex(), attachments=files)
