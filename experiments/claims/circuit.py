"""A statement as a circuit of "at least" gates, and as a CP-SAT model whose solutions make it true."""

from collections.abc import Sequence
from contextlib import suppress
from operator import invert
from typing import Any

Gate = tuple[int, tuple[int, ...]]
"""At least so many of these values are true."""


class Circuit:
    """A value is the number of an input or a gate, or ~ of that for its negation. Equal gates are one gate."""

    def __init__(self, inputs: int) -> None:
        self.true = inputs
        """The inputs have the numbers below this one, and the gates those above."""
        self._gates: list[Gate] = []
        self._numbers: dict[Gate, int] = {}

    def negate(self, value: int) -> int:
        return ~value

    def at_least(self, values: Sequence[int], count: int) -> int:
        if self.true in values or ~self.true in values:
            count -= values.count(self.true)
            values = [value for value in values if value not in (self.true, ~self.true)]
        if count <= 0 or count > len(values):
            return self.true if count <= 0 else ~self.true
        if len(values) == 1:
            return values[0]
        if (gate := (count, tuple(sorted(values)))) not in self._numbers:
            self._gates.append(gate)
            self._numbers[gate] = self.true + len(self._gates)
        return self._numbers[gate]

    def up_to_symmetry(self, goal: int, permutation: Sequence[int]) -> int:
        """Return a value that implies the goal, and can be made true whenever the goal can.

        It is the goal itself unless permuting the inputs gives that very goal again, which is checked here.
        """
        image = dict(enumerate([*permutation, self.true]))
        image |= {~v: ~w for v, w in image.items()}
        for (count, values), number in self._numbers.items():
            with suppress(KeyError):
                twin = self._numbers[count, tuple(sorted(map(image.__getitem__, values)))]
                image[number], image[~number] = twin, ~twin
        return self._narrow(goal, image)[0]

    def _narrow(self, value: int, image: dict[int, int]) -> tuple[int, int]:
        """Return a stricter value that some power of the permutation makes true, and how many cases it saves.

        An "any" gate keeps one case of each orbit. Of any other gate just one value is narrowed, since two
        might need different powers.
        """
        if image.get(value) != value or (gate := self._gate(value)) is None:
            return value, 0
        count, values = gate
        firsts = _orbit_starts(values, image) if count == 1 else values
        parts = [self._narrow(first, image) for first in firsts]
        if count == 1:
            saved = len(values) - len(firsts) + sum(saved for _, saved in parts)
            return self.at_least([part for part, _ in parts], 1), saved
        best = max(range(len(parts)), key=lambda i: parts[i][1])
        return self.at_least([*values[:best], parts[best][0], *values[best + 1 :]], count), parts[best][1]

    def model(self, goal: int) -> Any:
        """Return a model whose solutions make the goal true. Its first variables are the inputs.

        A gate's variable is tied to it only in the directions that the goal needs.
        """
        from ortools.sat.python import cp_model

        model = cp_model.CpModel()
        variables, constraints = model.proto.variables, model.proto.constraints
        literals: dict[int, int] = {}

        def literal(value: int) -> int:
            if value not in literals:
                literals[value], literals[~value] = len(variables), ~len(variables)
                variables.add().domain.extend((0, 1))
            return literals[value]

        for number in range(self.true + 1):
            literal(number)
        constraints.add().bool_and.literals.extend((self.true, literal(goal)))
        needed, waiting = {goal}, [goal]
        for value in waiting:
            if gate := self._gate(value):
                count, values = gate
                _enforce(constraints.add(), literal(value), count, list(map(literal, values)))
                waiting += sorted(set(values) - needed)
                needed.update(values)
        return model

    def _gate(self, value: int) -> Gate | None:
        """Return the gate behind a value, with any negation moved to the values that it counts."""
        if (index := max(value, ~value) - self.true - 1) < 0:
            return None
        count, values = self._gates[index]
        return (count, values) if value >= 0 else (len(values) - count + 1, tuple(map(invert, values)))


def _orbit_starts(values: Sequence[int], image: dict[int, int]) -> list[int]:
    firsts, seen = [], set()
    for value in values:
        if value not in seen:
            firsts.append(value)
        while value not in seen:
            seen.add(value)
            value = image[value]
    return firsts


def _enforce(constraint: Any, condition: int, count: int, values: Sequence[int]) -> None:
    constraint.enforcement_literal.append(condition)
    if count in (1, len(values)):
        (constraint.bool_or if count == 1 else constraint.bool_and).literals.extend(values)
        return
    linear = constraint.linear
    linear.vars.extend([value if value >= 0 else ~value for value in values])
    linear.coeffs.extend([1 if value >= 0 else -1 for value in values])
    linear.domain.extend((count - sum(value < 0 for value in values), len(values)))
