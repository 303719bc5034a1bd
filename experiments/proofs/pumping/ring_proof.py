"""Prove a ring's dimension for all large n, from the pumping lemma and finitely many solved graphs.

A ring has its columns in a cycle, and P is the period of its distances. A set has a *gap* if it leaves two long,
opposite stretches of the ring empty. A *pattern* is a set that is written so that it can be placed in any ring.

The lemma relates a ring to the one that has 2P more columns. So n falls into residue classes, and one n *settles* its
class, with the dimension d, if two facts hold there:

- The solver proves that d landmarks are needed, and the ring has at least the threshold's number of columns for d.
  Fewer landmarks in a larger ring of the class would leave a gap, and could be shrunk to this one.
- The checker accepts a pattern of d landmarks that has a gap. That pattern can be stretched to every larger ring.

Such an n exists unless some pair is *local*, which means that no far vertex separates it. Then either there is no
landmark set at all, or the dimension grows with n and the family is refused. docs/pumping.md has the proofs.
"""

import math
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from experiments.language.fitting import Polynomial
from experiments.proofs.layered_family import LayeredFamily, NoMethod
from experiments.proofs.pumping.constants import LocalPair, PumpingConstants, TargetDistances
from experiments.proofs.pumping.infinite_cover import CoverDistances, cover_distances
from experiments.proofs.pumping.patterns import LandmarkPattern
from experiments.proofs.theorem import ClassBasis, DimensionQuestion, MemberSolver, Theorem
from experiments.ranges import spans
from kmetric_ilp import is_landmark_set, named_graph
from kmetric_ilp.families.layered_graphs import Site
from kmetric_ilp.for_experiments import Clock, Model, limits

_METHOD = "pumping"


class RingAnalysis(NamedTuple):
    """What a ring's distances show."""

    cover: CoverDistances
    constants: PumpingConstants
    tightest: LocalPair | None
    """A local pair with fewer than k separators, which leaves no landmark set. None if no pair is local."""


class _SettledClass(NamedTuple):
    n: int
    """Where both facts hold."""
    pattern: LandmarkPattern


def prove_by_pumping(family: LayeredFamily, question: DimensionQuestion, solver: MemberSolver, clock: Clock) -> Theorem:
    """The `ProofMethod` for rings. The clock limits the analysis of the distances, which comes before any solving."""
    analysis = analyse_ring(family, question, clock)
    if analysis.tightest is not None:
        return _theorem_of_no_set(family, question, analysis.cover, analysis.tightest)
    return _RingProver(family, question, solver, analysis.constants).prove(analysis.cover)


def analyse_ring(family: LayeredFamily, question: DimensionQuestion, clock: Clock) -> RingAnalysis:
    """Check all that the proof assumes, without solving anything. Raise `NoMethod` if it does not apply."""
    if not family.wraps or family.shape.twist or family.shape.fixed:
        raise NoMethod("it is no plain ring, and has no hub")
    cover = cover_distances(family, clock)
    distances = TargetDistances(family, question.variant, cover)
    tightest = min(distances.local_pairs(clock), default=None)
    if tightest is not None and (question.model is Model.NL or tightest.separators >= question.k):
        raise NoMethod(
            f"its dimension grows with n, and pumping needs a bounded one: {_few_separators(tightest)}, "
            "so every stretch of the ring needs landmarks of its own"
        )
    vertices = distances.constants.least_columns(question.k) * len(family.layers)
    if tightest is None and vertices > limits.GENERIC_VERTICES:
        raise NoMethod(f"the proof would have to solve graphs of {vertices:,} vertices, which is past the limit")
    return RingAnalysis(cover, distances.constants, tightest)


def _few_separators(pair: LocalPair) -> str:
    vertices = "1 vertex" if pair.separators == 1 else f"{pair.separators} vertices"
    return f"only {vertices} can separate {pair}"


def _theorem_of_no_set(
    family: LayeredFamily, question: DimensionQuestion, cover: CoverDistances, pair: LocalPair
) -> Theorem:
    """In a ring of any size, the pair has at most as many separators as in the cover."""
    steps = [
        _distances_step(cover),
        f"By these distances, {_few_separators(pair)} in a ring of any size, and k = {question.k}.",
    ]
    return Theorem(_METHOD, family.least_n_with(pair.span + 1), polynomials=(), steps=steps)


def _distances_step(cover: CoverDistances) -> str:
    return (
        f"The infinite cover is connected. Bellman's equations, checked on a finite stretch, show that its "
        f"distances have the period P = {cover.period} and the gain c = {cover.gain}, "
        f"from an offset of {cover.onset} columns on."
    )


class _RingProver:
    """Settles the residue classes of one ring that has no local pair."""

    def __init__(
        self, family: LayeredFamily, question: DimensionQuestion, solver: MemberSolver, constants: PumpingConstants
    ) -> None:
        self._family = family
        self._question = question
        self._solver = solver
        self._constants = constants
        # Adding this to n adds a multiple of 2P to the number of columns.
        self._modulus = 2 * constants.period // math.gcd(family.slope, 2 * constants.period)
        self._dimensions: dict[int, int | None] = {}
        self._patterns: set[LandmarkPattern] = set()
        """Those of all bases that the solver has given. A small ring's basis often serves in the large ones."""
        self._settled: dict[int, _SettledClass] = {}
        self._graph = cache(lambda n: named_graph(family.name(n)))
        self._accepts = cache(self._checker_accepts)

    def prove(self, cover: CoverDistances) -> Theorem:
        """The largest graphs are solved before the middle ones, so that a proof which is out of reach fails early."""
        least = self._family.least_n_with(self._constants.least_columns(self._question.k))
        wanted = list(range(self._family.first, least + self._modulus))
        while wanted:
            self._solve(wanted)
            unsettled = [residue for residue in range(self._modulus) if residue not in self._settled]
            wanted = [n for n in map(self._settle_or_ask, unsettled) if n is not None]

        classes = [self._settled[residue] for residue in range(self._modulus)]
        start = max(settled.n for settled in classes) - self._modulus + 1
        self._solve([n for n in range(self._family.first, start) if n not in self._dimensions])
        constants = [Polynomial(Fraction(settled.pattern.size), Fraction(0), Fraction(0)) for settled in classes]
        steps = [_distances_step(cover), *self._steps(classes)]
        return Theorem(_METHOD, start, tuple(constants), steps, self._bases(classes))

    def _solve(self, sizes: list[int]) -> None:
        for n, basis in self._solver.solve(sizes).items():
            self._dimensions[n] = None if basis is None else len(basis)
            if basis and n >= self._family.described:
                graph = self._family.graph(n)
                vertices = (Site(layer, column) for layer in self._family.layers for column in range(graph.columns))
                landmarks = [vertex for vertex in vertices if graph.label(*vertex) in basis]
                self._patterns.add(LandmarkPattern.of(landmarks, graph.columns))

    def _settle_or_ask(self, residue: int) -> int | None:
        """Settle a class and return None, or return the n that must be solved next for it."""
        solved = sorted(n for n in self._dimensions if n % self._modulus == residue)
        dimension = self._dimensions[solved[-1]]
        if dimension is not None:
            least = self._family.least_n_with(self._constants.threshold(self._question.k, dimension))
            least += (residue - least) % self._modulus
            if least not in self._dimensions:
                return least
            for n in solved:
                if n >= least and self._dimensions[n] == dimension:
                    pattern = self._pattern_with_gap(n, dimension)
                    if pattern is not None:
                        self._settled[residue] = _SettledClass(n, pattern)
                        return None
        return solved[-1] + self._modulus

    def _pattern_with_gap(self, n: int, dimension: int) -> LandmarkPattern | None:
        """Return a basis at n that can be stretched. One that serves another class is preferred, then a narrow one."""
        columns = self._family.columns(n)
        in_use = {settled.pattern for settled in self._settled.values()}
        candidates = [
            pattern
            for pattern in self._patterns
            if pattern.size == dimension and pattern.gap(columns) >= self._constants.gap
        ]
        candidates.sort(key=lambda pattern: (pattern not in in_use, -pattern.gap(columns), pattern))
        return next((pattern for pattern in candidates if self._accepts(pattern, n)), None)

    def _checker_accepts(self, pattern: LandmarkPattern, n: int) -> bool:
        graph = self._family.graph(n)
        labels = {graph.label(*vertex) for vertex in pattern.placed(graph.columns)}
        k, model, variant, _ = self._question
        return len(labels) == pattern.size and is_landmark_set(self._graph(n), labels, k, model, variant=variant)

    def _first_use(self, settled: _SettledClass) -> int:
        """Return the least n from which a class's pattern is a basis. Each smaller n is checked by itself."""
        n = settled.n
        while True:
            smaller = n - self._modulus
            is_known = smaller >= self._family.described and self._dimensions.get(smaller) == settled.pattern.size
            if not is_known or not self._accepts(settled.pattern, smaller):
                return n
            n = smaller

    def _bases(self, classes: list[_SettledClass]) -> list[ClassBasis]:
        """Write the patterns in n, with the least modulus on which they depend."""
        patterns = [settled.pattern for settled in classes]
        divisors = (number for number in range(1, self._modulus + 1) if self._modulus % number == 0)
        modulus = next(number for number in divisors if patterns[number:] == patterns[:-number])
        bases = []
        for residue in range(modulus):
            last_uncovered = max(self._first_use(settled) - self._modulus for settled in classes[residue::modulus])
            landmarks = _as_expressions(patterns[residue], self._family)
            bases.append(ClassBasis(modulus, residue, last_uncovered + modulus, landmarks))
        return bases

    def _steps(self, classes: list[_SettledClass]) -> list[str]:
        constants = self._constants
        steps = [
            f"The distances have the spread B = {constants.spread} and the margin M = {constants.margin}. "
            f"So between rings of at least {constants.least_columns(self._question.k)} columns, a landmark set with "
            f"a gap of G = {constants.gap} columns stays one when {2 * constants.period} columns "
            "are added or taken away."
        ]
        for dimension in sorted({settled.pattern.size for settled in classes}):
            sizes = spans(settled.n for settled in classes if settled.pattern.size == dimension)
            threshold = constants.threshold(self._question.k, dimension)
            steps.append(
                f"At n = {sizes}, the solver proves that {dimension} landmarks are needed, and the checker accepts "
                f"{dimension} that leave such a gap. These rings have at least {threshold} columns, so fewer "
                "landmarks in a larger ring of the class would leave a gap too, and both facts pass from each n to "
                f"n + {self._modulus}."
            )
        return steps


def _as_expressions(pattern: LandmarkPattern, family: LayeredFamily) -> list[tuple[str, str]]:
    landmarks = [(layer, str(column)) for layer, column in pattern.near]
    return landmarks + [(layer, _half_plus(offset, family)) for layer, offset in pattern.opposite]


def _half_plus(offset: int, family: LayeredFamily) -> str:
    """Write half the number of columns, rounded down, plus an offset."""
    if family.slope % 2 == 0:
        return _plus(_times_n(family.slope // 2), family.offset // 2 + offset)
    whole, odd = divmod(family.offset, 2)
    dividend = f"({_times_n(family.slope)} + 1)" if odd else _times_n(family.slope)
    return _plus(f"{dividend}//2", whole + offset)


def _times_n(factor: int) -> str:
    return "n" if factor == 1 else f"{factor}*n"


def _plus(term: str, constant: int) -> str:
    if constant == 0:
        return term
    return f"{term} + {constant}" if constant > 0 else f"{term} - {-constant}"
