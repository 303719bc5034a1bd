"""Prove the dimension of a family with a hub for all large n. docs/hubs.md has the argument in full.

A *target* is a vertex or an edge to be told apart, and its *depth* is its distance from the hub. A set *serves* a pair
if it has k of the pair's separators or, in the model NL, one of the two. A *row* is such a condition on a few columns.

Let f(m) be the fewest landmarks that serve all pairs of targets of equal depth, in the graph of m columns. Automata
give f for every m at which the rows are valid. It is a lower bound on the dimension. It is the dimension once it is so
large that every set of that size also serves the pairs of different depths.
"""

import math
from fractions import Fraction

from experiments.language.fitting import Polynomial
from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.growth import PumpedWord
from experiments.proofs.automata.languages import check_time, under_clock
from experiments.proofs.hubs.fewest_landmarks import FewestLandmarks
from experiments.proofs.hubs.row_automaton import column_automaton
from experiments.proofs.hubs.window_rows import HubRows
from experiments.proofs.hubs.word_basis import NOTATION, HubTheorem, WordBasis
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import DimensionQuestion, MemberSolver
from kmetric_ilp import is_landmark_set, named_graph
from kmetric_ilp.errors import InternalError
from kmetric_ilp.for_experiments import Clock, OutOfTime

_FAR_PERIODS = 7
"""Each basis is checked at its first n, and again so many periods later."""


class AutomatonTooLarge(OutOfTime):
    """The proof would pass its limits on memory, so the question stays undecided. The message gives the reason."""


def prove_by_automata(
    family: LayeredFamily, question: DimensionQuestion, solver: MemberSolver, clock: Clock
) -> HubTheorem:
    """Return the theorem for all large n. This method has no use for the solver.

    Raises:
        NoMethod: If a layer has no path to the hub.
        OutOfTime: If the clock runs out, or as `AutomatonTooLarge`.
        InternalError: If the checker rejects a basis.
    """
    try:
        with under_clock(clock):
            return _HubProof(family, question).theorem()
    except NotRegular as reason:
        raise AutomatonTooLarge(str(reason)) from None


class _HubProof:
    """Turns what the automata say about columns into a theorem about n."""

    def __init__(self, family: LayeredFamily, question: DimensionQuestion) -> None:
        self._family = family
        self._question = question
        self._rows = HubRows(family, question)
        self._enough = self._rows.enough_landmarks()
        automata = (column_automaton(rows, family.layers, family.wraps) for rows in self._rows.systems())
        self._fewest = FewestLandmarks(automata)
        self._first_valid = family.least_n_with(self._rows.least_columns)
        self._settled = self._settled_n()

    def theorem(self) -> HubTheorem:
        polynomials = self._polynomials()

        def by_formula(n: int) -> Fraction | float:
            return polynomials[n % len(polynomials)].at(n) if polynomials else math.inf

        start = self._settled
        while self._is_dimension(start - 1) and self._f(start - 1) == by_formula(start - 1):
            start -= 1
        earlier = {
            n: None if self._f(n) == math.inf else int(self._f(n))
            for n in range(self._first_valid, start)
            if self._is_dimension(n)
        }
        bases = self._bases(len(polynomials), start) if polynomials else []
        for basis in bases:
            self._confirm(basis)
        steps = self._steps(start, len(polynomials), bases)
        return HubTheorem("automata", start, polynomials, steps, earlier=earlier, word_bases=bases)

    def _f(self, n: int) -> float:
        check_time()
        return self._fewest.at(self._family.columns(n))

    def _is_dimension(self, n: int) -> bool:
        return n >= self._first_valid and self._f(n) >= self._enough

    def _settled_n(self) -> int:
        """Return an n from which f is periodic and is the dimension. It never falls over a period, so one is tested."""
        settled = max(self._first_valid, self._family.least_n_with(self._fewest.settled))
        while not all(self._is_dimension(n) for n in range(settled, settled + self._fewest.period)):
            settled += 1
        return settled

    def _polynomials(self) -> tuple[Polynomial, ...]:
        """Return f on each residue class of n, for the least modulus that will do."""
        if self._fewest.slope is None:
            return ()
        slope = self._fewest.slope * self._family.slope
        period = self._fewest.period
        constants = [Fraction(0)] * period
        for n in range(self._settled, self._settled + period):
            if self._f(n) == math.inf:
                raise NotRegular("only some residue classes have a landmark set")
            constants[n % period] = int(self._f(n)) - slope * n
        modulus = next(p for p in _divisors(period) if constants == constants[:p] * (period // p))
        return tuple(Polynomial(constant, slope, Fraction(0)) for constant in constants[:modulus])

    def _bases(self, formula_period: int, start: int) -> list[WordBasis]:
        """Return a basis for each residue class, by the least multiple of the formula's period that has them all."""
        for modulus in _divisors(self._fewest.period):
            if modulus % formula_period == 0:
                bases = [self._basis(n, modulus, start) for n in range(self._settled, self._settled + modulus)]
                if None not in bases:
                    return sorted(filter(None, bases), key=lambda basis: basis.residue)
        raise AssertionError("the length of every loop divides the whole period")

    def _basis(self, n: int, modulus: int, start: int) -> WordBasis | None:
        words = self._fewest.witness(self._family.columns(n), modulus * self._family.slope)
        if words is None:
            return None
        if self._family.wraps:
            words = PumpedWord(words.tail + words.head, words.loop, tail=[])  # Turn the ring until the loop is last.
        least = max(start, self._family.least_n_with(words.shortest))
        return WordBasis(modulus, n % modulus, least + (n - least) % modulus, self._family.layers, words)

    def _confirm(self, basis: WordBasis) -> None:
        k, model, variant, *_ = self._question
        for n in (basis.start, basis.start + _FAR_PERIODS * basis.modulus):
            name = self._family.name(n)
            labels = basis.labels(self._family, n)
            if len(labels) != self._f(n) or not is_landmark_set(named_graph(name), labels, k, model, variant=variant):
                raise InternalError(f"the checker rejects the proof's basis of {name}; please report this family")

    def _steps(self, start: int, period: int, bases: list[WordBasis]) -> list[str]:
        depths = ", ".join(f"{depth} for layer {layer}" for layer, depth in self._rows.distances.depths.items())
        counts = self._fewest.state_counts
        automata_read = f"{len(counts)} automata of up to {max(counts):,} states read"
        if len(counts) == 1:
            automata_read = f"One automaton of {max(counts):,} states reads"
        steps = [
            f"The distance from the hub is {depths}. A breadth-first search shows that each target has a shortest "
            f"path through the hub to all vertices outside a window of width {self._rows.width}. "
            f"So one table gives all distances for n >= {self._first_valid}.",
            f"{automata_read}, column by column, exactly the sets without the hub that "
            "serve all pairs at equal distances from it.",
        ]
        if self._fewest.slope is None:
            return [*steps, f"For n >= {start}, no set is accepted."]
        gain = self._fewest.slope * self._family.slope * period
        steps += [
            f"Shortest walks in the (min, +) semiring give the fewest landmarks of such a set for every n. "
            f"For n >= {start}, that number rises by {gain} whenever n rises by {period}.",
            f"Every set of size at least {self._enough} serves the other pairs, and for n >= {start} no accepted set "
            "is smaller.",
            NOTATION,
        ]
        for basis in bases:
            in_class = f" with n mod {basis.modulus} = {basis.residue}" if basis.modulus > 1 else ""
            far = basis.start + _FAR_PERIODS * basis.modulus
            checked = f"the checker accepts it at n = {basis.start} and {far}"
            steps.append(f"For n >= {basis.start}{in_class}, a basis is {basis.pattern}; {checked}.")
        return steps


def _divisors(number: int) -> list[int]:
    return [divisor for divisor in range(1, number + 1) if number % divisor == 0]
