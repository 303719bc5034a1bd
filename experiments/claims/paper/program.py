"""Section 3.5: the dynamic program. Its lists are held against the windows that landmark sets really have."""

from collections.abc import Callable
from functools import reduce
from itertools import product
from operator import and_, or_
from typing import NamedTuple

from analytic import printed
from analytic.instance import needs_all_pairs
from analytic.rim import Automaton, automaton
from analytic.windows import WindowRule, window_rule
from experiments.cases import Case
from experiments.claims.checks import Algorithm, Fact
from experiments.claims.claim import Claim, Correction
from experiments.claims.logic import Machine, Statement, Subset, Truth
from experiments.claims.paper.terms import SLIP, WRONG, strings
from experiments.claims.scope import Over, Span

Pairs = set[tuple[str, str]]


class _Variant(NamedTuple):
    name: str
    k: Span
    model: str
    states: str
    seams: tuple[str, ...]
    """The printed parts, as "first states: last states"; "S -x" is every state but x."""


_VARIANTS = (
    _Variant("NL, k = 3, 4", (3, 4), "NL", "11 10 01", ("11: 11 10 01; 10: 11 01; 01: 11",)),
    _Variant(
        "AP, k = 3",
        3,
        "AP",
        "1111 1110 1101 1011 0111",
        ("1111: S", "1110: 1111 1101 1011 0111; 1101: 1111 1011 0111; 1011: 1111 0111; 0111: 1111"),
    ),
    _Variant(
        "NL, k = 2",
        2,
        "NL",
        "111 110 101 100 011 010 001",
        (
            "110 111: S",
            "101: S -100",
            "100: S -100 -110 -010",
            "011: 011 101 110 111; 010: 101 111 011; 001: 011 111",
        ),
    ),
    _Variant(
        "AP, k = 2",
        2,
        "AP",
        " ".join(s for s in strings(4) if s not in ("0000", "0001", "0010", "0100", "1000")),
        (
            "0101 0110: 0101 0111 1011 1101 1111",
            "1111 1110: S",
            "1101: S -1100",
            "1010 1011: S -1001 -1100",
            "0111: 0101 0111 1011 1101 1110 1111",
            "1001: 0011 0111 1011 1111",
            "1100: S -0110 -1010 -1100 -1110",
            "0011: 0111 1111",
        ),
    ),
)


def _substrings(case: Case, length: int) -> set[str]:
    """Return the strings of that length that stand on the rim of some landmark set without the hub."""
    table = case.definition.landmark_table(case.k, case.model)[: 1 << case.n - 1]
    return {format(subset, f"0{case.n - 1}b")[:length] for subset, valid in enumerate(table) if valid}


def _part(text: str, states: list[str]) -> Pairs:
    pairs: Pairs = set()
    for firsts, lasts in (group.split(":") for group in text.split(";")):
        ends = [s for s in states if f"-{s}" not in lasts.split()] if "S" in lasts else lasts.split()
        pairs.update(product(firsts.split(), ends))
    return pairs


def _seams(variant: _Variant, join: Callable[[Pairs, Pairs], Pairs]) -> Fact:
    def holds(case: Case) -> bool | str:
        states = variant.states.split()
        q = len(states[0]) + 1
        good = _substrings(case, q)
        true = {(a, b) for a, b in product(states, states) if all((b + a)[i : i + q] in good for i in range(q - 1))}
        printed = reduce(join, (_part(text, states) for text in variant.seams))
        return printed == true or f"the list has {len(printed)} pairs, but {len(true)} close the cycle"

    return _on_windows(variant, holds)


def _on_windows(variant: _Variant, holds: Callable[[Case], bool | str]) -> Fact:
    how = "against the windows that occur in landmark sets, over all subsets"
    return Fact(Over("wheel", (11, None), variant.k, variant.model), holds, reach=14, how=how)


def accepted_by(program: Callable[[WindowRule], Automaton]) -> Statement:
    """The dynamic program for L's k and model has a walk that spells the rim and closes the cycle."""

    def statement(L: Subset) -> Truth:
        rule = window_rule(L.k, needs_all_pairs(L.k, L.model))
        assert rule is not None
        return L.rim_is_accepted(_machine(program(rule)))

    return statement


def _machine(program: Automaton) -> Machine:
    """Follow all walks at once, each as its first and its latest state. The first bits only choose where it starts."""
    states, seams = program.states, set(program.seams)

    def step(walks: str | frozenset[tuple[int, int]], bit: int) -> str | frozenset[tuple[int, int]]:
        if not isinstance(walks, str):
            targets = [(j, program.before[j]) for j, (bits, _) in enumerate(states) if bits[-1] == str(bit)]
            return frozenset((first, j) for first, last in walks for j, before in targets if last in before)
        if len(head := walks + str(bit)) < len(states[0][0]):
            return head
        return frozenset((i, i) for i in range(program.fresh) if states[i][0] == head)

    return Machine("", step, lambda walks: not seams.isdisjoint(walks))


CORRECTED = accepted_by(lambda rule: automaton(rule, rule))


def _claims(variant: _Variant) -> tuple[Claim, ...]:
    states, over = variant.states.split(), Over("wheel", (9, None), variant.k, variant.model)
    as_unions = _seams(variant, or_)
    return (
        Claim(
            f"Section 3.5, states for {variant.name}",
            f"The listed {len(states)} strings, never more than 11, are the ends of the good windows.",
            _on_windows(variant, lambda case: _substrings(case, len(states[0])) == set(states)),
        ),
        Claim(
            f"Section 3.5, seams for {variant.name}",
            "The listed pairs of first and last states, joined as printed, are those that close the cycle.",
            _seams(variant, and_),
            Correction(SLIP, "The parts are to be joined by unions, not intersections.", as_unions)
            if len(variant.seams) > 1
            else None,
        ),
        Claim(
            f"Section 3.5, recurrence for {variant.name}",
            "For n >= 9, the recurrence that takes the better of both predecessors in S gives a lightest landmark set.",
            Algorithm(over, Case.as_printed, 13, accepted_by(printed.rim_automaton)),
            Correction(
                WRONG,
                "A predecessor counts only if the window that it forms with the state is good.",
                Algorithm(over, Case.by_paper, 13, CORRECTED),
            ),
        ),
    )


CLAIMS = tuple(claim for variant in _VARIANTS for claim in _claims(variant))
