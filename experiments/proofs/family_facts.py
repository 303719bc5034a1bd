"""All that is known of a family at any n: from solved graphs, from theorems, and from counting in its layers.

Here n may be a `SymbolicNumber`. Whatever is not known is given the bounds 0 and infinity.
"""

import math
import operator
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from experiments.language.arithmetic import NOTHING_KNOWN, Bounds, Value, exactly, whole_between
from experiments.language.invariants import invariants_of
from experiments.language.statements import Facts, Question
from experiments.language.templates import member
from experiments.proofs.family_proof import FamilyProof
from experiments.proofs.layered_family import LayeredFamily
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp import named_graph

SMALL_GRAPH_VERTICES = 40
"""A statement is tested on the graphs up to this size before any proof is tried."""
COUNTED_INVARIANTS = ("vertices", "edges", "leaves", "min_degree", "max_degree")
"""These follow from the degrees, and so are known for all n. The others are known only on the solved graphs."""


class LayerCounts:
    """The invariants that follow from the degrees, for every n from `start` on.

    Let w be the width of the changes at a strip's ends plus the longest step of a link, and let there be more than 2w
    columns. The degree of a vertex within w columns of an end depends only on its layer and its distance from that end.
    That of any other vertex in a column depends only on its layer, as all do in a ring. So each further column adds the
    same degrees, and raises that of each hub by the same amount. So every count is linear, and two graphs fix it.
    """

    def __init__(self, family: LayeredFamily) -> None:
        shape = family.shape
        self.start = family.least_n_with(2 * (shape.end_width + shape.longest_step) + 1)
        self._graphs = [shape.graph(family.columns(n)) for n in (self.start, self.start + 1)]
        self._hubs = shape.hubs
        self._tallies = [Counter(degree for v, degree in G.degree if v not in self._hubs) for G in self._graphs]

    def at(self, name: str, n: Any) -> Any:
        def linear(at_start: int, one_later: int) -> Any:
            return at_start + (one_later - at_start) * (n - self.start)

        hub_degrees = [linear(*(G.degree[hub] for G in self._graphs)) for hub in self._hubs]
        match name:
            case "vertices":
                return linear(*map(len, self._graphs))
            case "edges":
                return linear(*(G.number_of_edges() for G in self._graphs))
            case "leaves":
                return linear(*(tally[1] for tally in self._tallies)) + sum(degree == 1 for degree in hub_degrees)
            case "min_degree":
                return min([*self._tallies[0], *hub_degrees])
            case "max_degree":
                return max([*self._tallies[0], *hub_degrees])
        raise AssertionError(f"{name} does not follow from the degrees")


def as_asked_of_a_proof(question: Question) -> DimensionQuestion:
    """Distances are whole numbers here, so a maximum distance acts as the next whole number does."""
    cap = None if question.max_distance is None else math.ceil(Fraction(question.max_distance))
    return DimensionQuestion(question.k, question.model, question.variant, cap)


def dimension_by(proof: FamilyProof, n: Any) -> Bounds:
    """Return what a proof says of the dimension. An n before the theorem's start must be an actual number."""
    if n >= proof.theorem.start:
        return proof.theorem.bounds_at(n)
    if n not in proof.below:
        return NOTHING_KNOWN
    dimension = proof.below[n]
    return (math.inf, math.inf) if dimension is None else (dimension, dimension)


class FamilyFacts:
    """The facts about one template.

    Attributes:
        solved: For each dimension, its bounds at the n that were given to the solver.
        proofs: The proof of each dimension that has one.
    """

    def __init__(self, template: str, k: int, m: int | None, family: LayeredFamily | None) -> None:
        """`family` is the template in layers, if it is one."""
        self.solved: dict[Question, Mapping[int, Bounds]] = {}
        self.proofs: dict[Question, FamilyProof] = {}
        self._template = template
        self._k = k
        self._m = m
        self._family = family
        self._invariants: dict[tuple[str, int], float] = {}

    @property
    def last_single_size(self) -> int:
        """Past this n, nothing is known that a theorem does not say."""
        solved = (n for bounds in self.solved.values() for n in bounds)
        return max([0, *solved, *(proof.theorem.start - 1 for proof in self.proofs.values())])

    def at(self, n: Any) -> Facts:
        def value(quantity: str | Question) -> Value:
            if isinstance(quantity, Question):
                return whole_between(*self.dimension(quantity, n))
            if quantity in ("n", "m"):
                return exactly(n if quantity == "n" else self._m)
            return whole_between(*self._invariant(quantity, n))

        return value

    def dimension(self, question: Question, n: Any) -> Bounds:
        proof = self.proofs.get(question)
        if proof is not None and proof.theorem.is_exact and n >= proof.theorem.start:
            return dimension_by(proof, n)
        solved = NOTHING_KNOWN
        if n <= self.last_single_size:
            n = operator.index(n)
            solved = self.solved[question].get(n, NOTHING_KNOWN)
        proved = NOTHING_KNOWN if proof is None else dimension_by(proof, n)
        return max(solved[0], proved[0]), min(solved[1], proved[1])

    @cached_property
    def _counts(self) -> LayerCounts | None:
        return None if self._family is None else LayerCounts(self._family)

    def _invariant(self, name: str, n: Any) -> Bounds:
        if name in COUNTED_INVARIANTS and self._counts is not None:
            value = self._counts.at(name, n) if n >= self._counts.start else self._of_one_graph(name, n)
        elif n <= self.last_single_size and any(n in bounds for bounds in self.solved.values()):
            value = self._of_one_graph(name, n)
        else:
            return NOTHING_KNOWN
        return value, value

    def _of_one_graph(self, name: str, n: Any) -> float:
        n = operator.index(n)
        if (name, n) not in self._invariants:
            self._invariants[name, n] = invariants_of(named_graph(member(self._template, n, self._k)), [name])[name]
        return self._invariants[name, n]


def disagreement(proof: FamilyProof, family: LayeredFamily, solved: Mapping[int, Bounds]) -> str | None:
    """Compare a stored proof with the solved graphs of its run, and say what is wrong, if anything.

    An honest proof has a value for each n before its theorem, and was confirmed by the solver in each residue class.
    """
    theorem = proof.theorem
    for n, (lower, upper) in sorted(solved.items()):
        proved_lower, proved_upper = dimension_by(proof, n)
        if proved_lower > upper or proved_upper < lower:
            return f"they differ at n = {n}"
    covered = sum(n in proof.below for n in range(family.first, min(theorem.start, family.first + len(proof.below))))
    if covered < theorem.start - family.first:
        return "it lacks the dimension at some small n"
    confirmed = [n for n in proof.solver_confirmed if n >= theorem.start and n in solved]
    if len({n % theorem.period for n in confirmed if solved[n][0] == solved[n][1]}) < theorem.period:
        return "some residue class of its theorem is confirmed by no row"
    return None
