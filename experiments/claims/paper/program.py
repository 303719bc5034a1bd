"""Section 3.5: the dynamic program for wheels.

The program reads the rim as a cyclic string of bits, with 1 for a landmark. A *window* is q consecutive bits, and is
*good* if it occurs in some landmark set. A *state* is the last q-1 bits that were read. A *seam* is a pair of a first
and a last state that can be joined to close the cycle. The paper lists the states and seams for four choices of k and
model. Here those lists are held against the windows that landmark sets really have, and the recurrence against brute
force.
"""

from collections.abc import Callable
from functools import reduce
from itertools import product
from typing import NamedTuple

from analytic import printed
from analytic.instance import needs_all_pairs
from analytic.rim import Automaton, automaton
from analytic.windows import WindowRule, window_rule
from experiments.cases import Case
from experiments.claims.checks import Algorithm, Fact
from experiments.claims.claim import SLIP, WRONG, Claim, Correction
from experiments.claims.paper.terms import strings
from experiments.proofs.set_logic.scope import Over, Span
from experiments.proofs.set_logic.subsets import Machine, Subset, Truth
from experiments.proofs.symbolic_numbers import KnownSafe

Seams = set[tuple[str, str]]

_LARGEST_RUN = 13
"""The recurrences are run on wheels of up to so many vertices."""


class _PrintedLists(NamedTuple):
    """The states and seams that the paper prints for one k and model."""

    name: str
    k: Span
    model: str
    states: list[str]
    seam_parts: tuple[str, ...]
    """Each part has groups "first states: last states", divided by ";". "S" is all states, and "S -x" all but x."""


_PRINTED_LISTS = (
    _PrintedLists("NL, k = 3, 4", (3, 4), "NL", ["11", "10", "01"], ("11: 11 10 01; 10: 11 01; 01: 11",)),
    _PrintedLists(
        "AP, k = 3",
        3,
        "AP",
        ["1111", "1110", "1101", "1011", "0111"],
        ("1111: S", "1110: 1111 1101 1011 0111; 1101: 1111 1011 0111; 1011: 1111 0111; 0111: 1111"),
    ),
    _PrintedLists(
        "NL, k = 2",
        2,
        "NL",
        ["111", "110", "101", "100", "011", "010", "001"],
        (
            "110 111: S",
            "101: S -100",
            "100: S -100 -110 -010",
            "011: 011 101 110 111; 010: 101 111 011; 001: 011 111",
        ),
    ),
    _PrintedLists(
        "AP, k = 2",
        2,
        "AP",
        [bits for bits in strings(4) if bits not in ("0000", "0001", "0010", "0100", "1000")],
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


def _occurring_strings(case: Case, length: int) -> set[str]:
    """Return the strings of that length that stand on the rim of some landmark set without the hub.

    Turning or mirroring a landmark set gives another, so it is enough to read each at one place, in one direction.
    """
    rim = case.n - 1
    table = case.definition.landmark_table(case.k, case.model)
    return {format(subset, f"0{rim}b")[:length] for subset in range(1 << rim) if table[subset]}


def _parse_part(text: str, states: list[str]) -> Seams:
    seams: Seams = set()
    for group in text.split(";"):
        firsts, lasts = (side.split() for side in group.split(":"))
        if "S" in lasts:
            lasts = [state for state in states if f"-{state}" not in lasts]
        seams.update(product(firsts, lasts))
    return seams


def _states_are_right(lists: _PrintedLists) -> Fact:
    return _about_windows(lists, lambda case: _occurring_strings(case, len(lists.states[0])) == set(lists.states))


def _seams_are_right(lists: _PrintedLists, join: Callable[[Seams, Seams], Seams]) -> Fact:
    """The printed parts, joined in this way, are the pairs of states that form only good windows across the seam."""
    width = len(lists.states[0]) + 1

    def holds(case: Case) -> bool | str:
        good = _occurring_strings(case, width)

        def closes(first: str, last: str) -> bool:
            across = last + first
            return all(across[start : start + width] in good for start in range(width - 1))

        actual = {(first, last) for first, last in product(lists.states, repeat=2) if closes(first, last)}
        listed = reduce(join, (_parse_part(part, lists.states) for part in lists.seam_parts))
        if listed != actual:
            return f"the list has {len(listed)} pairs, but {len(actual)} close the cycle"
        return True

    return _about_windows(lists, holds)


def _about_windows(lists: _PrintedLists, holds: Callable[[Case], bool | str]) -> Fact:
    how = "against the windows that occur in landmark sets, over all subsets"
    return Fact(Over("wheel", (11, None), lists.k, lists.model), holds, reach=14, how=how)


_Walks = str | frozenset[tuple[int, int]]
"""The bits so far, while they are too few for a state. Then the first and the latest state of each walk."""


class _AllWalks(KnownSafe):
    """A deterministic machine that follows all the walks of the dynamic program at once (the subset construction)."""

    def __init__(self, program: Automaton) -> None:
        self._program = program
        self._bits = [state.bits for state in program.states]
        self._seams = frozenset(program.seams)

    def step(self, walks: _Walks, bit: int) -> _Walks:
        if isinstance(walks, str):
            head = walks + str(bit)
            if len(head) < len(self._bits[0]):
                return head
            return frozenset((state, state) for state in range(self._program.fresh) if self._bits[state] == head)
        targets = [state for state, bits in enumerate(self._bits) if bits.endswith(str(bit))]
        return frozenset(
            (first, target) for first, latest in walks for target in targets if latest in self._program.before[target]
        )

    def accepts(self, walks: _Walks) -> bool:
        return not isinstance(walks, str) and not self._seams.isdisjoint(walks)


class _AcceptedBy(KnownSafe):
    """The statement that the dynamic program has a walk that spells the rim and closes the cycle.

    It is safe for proofs, since the machine depends on k and the model alone.
    """

    def __init__(self, program_for: Callable[[WindowRule], Automaton]) -> None:
        self._program_for = program_for

    def __call__(self, L: Subset) -> Truth:
        rule = window_rule(L.k, needs_all_pairs(L.k, L.model))
        assert rule is not None
        walks = _AllWalks(self._program_for(rule))
        return L.rim_is_accepted(Machine("", walks.step, walks.accepts))


accepted_by_printed_program = _AcceptedBy(printed.rim_automaton)
accepted_by_corrected_program = _AcceptedBy(lambda rule: automaton(rule, rule))


def _claims(lists: _PrintedLists) -> tuple[Claim, ...]:
    over = Over("wheel", (9, None), lists.k, lists.model)
    by_unions = None
    if len(lists.seam_parts) > 1:
        by_unions = Correction(
            SLIP, "The parts are to be joined by unions, not intersections.", _seams_are_right(lists, set.union)
        )
    return (
        Claim(
            f"Section 3.5, states for {lists.name}",
            f"The listed {len(lists.states)} strings, never more than 11, are the ends of the good windows.",
            _states_are_right(lists),
        ),
        Claim(
            f"Section 3.5, seams for {lists.name}",
            "The listed pairs of first and last states, joined as printed, are those that close the cycle.",
            _seams_are_right(lists, set.intersection),
            by_unions,
        ),
        Claim(
            f"Section 3.5, recurrence for {lists.name}",
            "For n >= 9, the recurrence that takes the better of both predecessors in S gives a lightest landmark set.",
            Algorithm(over, Case.as_printed, _LARGEST_RUN, accepted_by_printed_program),
            Correction(
                WRONG,
                "A predecessor counts only if the window that it forms with the state is good.",
                Algorithm(over, Case.by_paper, _LARGEST_RUN, accepted_by_corrected_program),
            ),
        ),
    )


CLAIMS = tuple(claim for lists in _PRINTED_LISTS for claim in _claims(lists))
