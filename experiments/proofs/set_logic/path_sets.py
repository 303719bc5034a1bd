"""Statements about a set of vertices of a path, for paths of all lengths.

On a path, t fails to separate two vertices only if it is their *midpoint*. No automaton can tell whether t lies midway
between two others. But a pair has at most one midpoint, and that is enough to tell whether L is a landmark set for k.
A pair *counts* if the model asks about it: any pair in AP, and a pair of holes in NL. Suppose that some pair counts.

- With more than k members, L has k separators of every pair. With fewer than k, it has k of none.
- With exactly k, it is a landmark set unless a member t is the midpoint of a pair that counts.

In that last case there is such a pair near t. In AP, take the two neighbours of t. In NL, let the holes be t - j and
t + j, with j > k. Then the k pairs t - i, t + i for i = 1, ..., k all exist. Each of the other k - 1 members lies in at
most one of them, so one is a pair of holes.
"""

from typing import Any, NoReturn

from experiments.definition import exempts_landmarks
from experiments.proofs.automata import NotRegular
from experiments.proofs.set_logic import positions
from experiments.proofs.set_logic.statement_language import Position, SubsetOfAnySize
from experiments.proofs.set_logic.subsets import Truth, Vertex
from experiments.proofs.symbolic_numbers import SymbolicNumber
from kmetric_ilp.for_experiments import Model


class SubsetOfAnyPath(SubsetOfAnySize):
    """A set of vertices in every path at once. A vertex at a fixed distance from an end may be named by its number."""

    def spells(self, start: Vertex, letters: str) -> Truth:
        first, rest = letters[0], letters[1:]
        fits = self._reads_as(start, first)
        if not rest:
            return fits

        def continues(following: Vertex) -> Truth:
            return self._atom(positions.just_before, start, following) & self.spells(following, rest)

        return fits & self._count(self.vertices, continues, 1)

    def separates(self, u: Vertex, v: Vertex, times: int) -> NoReturn:
        raise NotRegular("whether a vertex lies midway between two others is more than an automaton can tell")

    def landmark_for_own_size(self, less: int = 0) -> Truth:
        if less > 0:
            return self._constant(True)
        if less < 0 or exempts_landmarks(self.model):
            raise NotRegular("it is about every k at once, and a member may lie midway between two distant holes")
        return ~self._spells_somewhere(".1.")

    def _is_landmark_set(self, k: int, model: Model) -> Truth:
        if exempts_landmarks(model):
            some_pair_counts = self._count(self.vertices, self.lacks, 2)
            around_a_member = [f"0{'.' * between}1{'.' * between}0" for between in range(k)]
        else:
            some_pair_counts = self._spells_somewhere("..")
            around_a_member = [".1."]
        has_no_midpoint = self.all(~self._spells_somewhere(letters) for letters in around_a_member)
        return some_pair_counts.implies(self.at_least(k + 1) | (self.at_least(k) & has_no_midpoint))

    def _spells_somewhere(self, letters: str) -> Truth:
        return self._count(self.vertices, lambda start: self.spells(start, letters), 1)

    def _position(self, vertex: Any) -> Vertex:
        """Count a numbered vertex from the end at which its distance is the same for all n."""
        if not isinstance(vertex, int | SymbolicNumber):
            return vertex
        if not 0 <= vertex < self.n:
            raise NotRegular("it names a vertex that the path does not have")
        # Steps from the first position go round, so that -1 leads to the last.
        fixed_steps = [steps for steps in (vertex, vertex - self.n) if isinstance(steps, int)]
        if not fixed_steps:
            raise NotRegular("it names a vertex that is far from both ends")
        return Position(None, min(fixed_steps, key=abs))
