"""Prove a dimension for all large n, from a pumping lemma and finitely many solved graphs.

The lemma relates a graph to the one that has a few more columns. So n falls into residue classes, and one n *settles*
its class, with the dimension d, if two facts hold there:

- The solver proves that d landmarks are needed, and the graph has at least the threshold's number of columns for d.
  Fewer landmarks in a larger graph of the class would leave a gap, and could be shrunk to this one.
- The checker accepts a pattern of d landmarks that has a gap. That pattern can be stretched to every larger graph.

Such an n exists if the dimension is bounded, which the lemma's assumptions ensure.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from experiments.language.fitting import Polynomial
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.pumping.patterns import LandmarkPattern
from experiments.proofs.pumping.pump import METHOD, Pump
from experiments.proofs.theorem import ClassBasis, DimensionQuestion, MemberSolver, Theorem
from experiments.ranges import spans
from kmetric_ilp import is_landmark_set, named_graph
from kmetric_ilp.for_experiments import Site


class _SettledClass(NamedTuple):
    n: int
    """Where both facts hold."""
    pattern: LandmarkPattern


def prove_by_pumping(family: LayeredFamily, question: DimensionQuestion, solver: MemberSolver, pump: Pump) -> Theorem:
    """Return the theorem that a lemma gives. Raise `OutOfTime` if the solver does."""
    return _ClassProver(family, question, solver, pump).prove()


class _ClassProver:
    """Settles the residue classes of one family."""

    def __init__(self, family: LayeredFamily, question: DimensionQuestion, solver: MemberSolver, pump: Pump) -> None:
        self._family = family
        self._question = question
        self._solver = solver
        self._pump = pump
        # Adding this to n adds a multiple of the lemma's step to the number of columns.
        self._modulus = pump.step // math.gcd(family.slope, pump.step)
        self._dimensions: dict[int, int | None] = {}
        self._patterns: set[LandmarkPattern] = set()
        """Those of all bases that the solver has given. A small graph's basis often serves in the large ones."""
        self._settled: dict[int, _SettledClass] = {}
        self._graph = cache(lambda n: named_graph(family.name(n)))
        self._labels = cache(lambda n: family.graph(n).labels)
        self._accepts = cache(self._checker_accepts)

    def prove(self) -> Theorem:
        """The largest graphs are solved before the middle ones, so that a proof which is out of reach fails early."""
        least = self._family.least_n_with(self._pump.least_columns)
        wanted = list(range(self._family.first, least + self._modulus))
        while wanted:
            self._solve(wanted)
            unsettled = [residue for residue in range(self._modulus) if residue not in self._settled]
            wanted = [n for n in map(self._settle_or_ask, unsettled) if n is not None]

        classes = [self._settled[residue] for residue in range(self._modulus)]
        start = max(settled.n for settled in classes) - self._modulus + 1
        self._solve([n for n in range(self._family.first, start) if n not in self._dimensions])
        constants = [Polynomial(Fraction(settled.pattern.size), Fraction(0), Fraction(0)) for settled in classes]
        steps = [*self._pump.steps, *self._steps(classes)]
        theorem = Theorem(METHOD, start, tuple(constants), steps, self._bases(classes))
        return replace(theorem, argument=self._pump.argument, attachments=self._pump.attachments)

    def _solve(self, sizes: list[int]) -> None:
        for n, basis in self._solver.solve(sizes).items():
            self._dimensions[n] = None if basis is None else len(basis)
            if basis and n >= self._family.described:
                landmarks = [vertex for vertex, label in self._labels(n).items() if label in basis]
                self._patterns.update(self._pump.patterns_of(landmarks, self._family.columns(n)))

    def _settle_or_ask(self, residue: int) -> int | None:
        """Settle a class and return None, or return the n that must be solved next for it."""
        solved = sorted(n for n in self._dimensions if n % self._modulus == residue)
        dimension = self._dimensions[solved[-1]]
        if dimension is not None:
            least = self._family.least_n_with(self._pump.threshold(dimension))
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
            if pattern.size == dimension and self._pump.gap_of(pattern, columns) >= self._pump.gap
        ]
        candidates.sort(key=lambda pattern: (pattern not in in_use, -self._pump.gap_of(pattern, columns), pattern))
        return next((pattern for pattern in candidates if self._accepts(pattern, n)), None)

    def _checker_accepts(self, pattern: LandmarkPattern, n: int) -> bool:
        """In a small graph, landmarks can coincide, and in a strip they can also fall outside it or be dropped."""
        shape = self._family.shape
        columns = self._family.columns(n)
        vertices = pattern.placed(columns)
        if shape.wraps:
            vertices = [shape.site(*vertex, columns) for vertex in vertices if isinstance(vertex, Site)]
        labels = {self._labels(n)[vertex] for vertex in vertices if vertex in self._labels(n)}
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
            landmarks = patterns[residue].as_expressions(self._family)
            bases.append(ClassBasis(modulus, residue, last_uncovered + modulus, landmarks))
        return bases

    def _steps(self, classes: list[_SettledClass]) -> list[str]:
        steps = []
        for dimension in sorted({settled.pattern.size for settled in classes}):
            sizes = spans(settled.n for settled in classes if settled.pattern.size == dimension)
            threshold = self._pump.threshold(dimension)
            steps.append(
                f"At n = {sizes}, the solver proves that {dimension} landmarks are needed, and the checker accepts "
                f"{dimension} that leave such a gap. These graphs have at least {threshold} columns, so fewer "
                "landmarks in a larger graph of the class would leave a gap too, and both facts pass from each n to "
                f"n + {self._modulus}."
            )
        return steps
