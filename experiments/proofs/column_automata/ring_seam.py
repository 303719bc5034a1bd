"""What the columns before a ring's seam leave open for those after it. The *seam* lies before column 0.

A pattern is *plain* if it has one or two *windows* of letters, and nothing but empty columns between and round them.
Such a pattern need not be written out in each rotation. It is enough to guess the runs that are within their first
window at the seam, and to confirm the guess at the end of the word. That *seam state* depends only on the last few
letters. So round a ring it follows a closed walk, which a rotation makes start in one of a few.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import check_time
from experiments.proofs.column_automata.patterns import EMPTY_LOOP, Alphabet, ProvedPattern, loops_of
from experiments.proofs.column_automata.short_runs import TOO_LARGE, Moves, RunSet, RunSets, ShortRuns, members_of

_MOST_MOVES = 1_000_000


def is_plain(proved: ProvedPattern, alphabet: Alphabet) -> bool:
    """Tell whether the seam states can take care of a pattern."""
    if not alphabet.shape.wraps or any(proved.pattern[: alphabet.lead]):
        return False
    has_one_window = loops_of(proved.pattern) == [EMPTY_LOOP]
    return proved.pattern[-1] == EMPTY_LOOP and (has_one_window or proved.may_overlap)


class SeamStates:
    """The seam states of the plain patterns whose runs start in some states. Without such patterns there is one.

    With each pattern, they must include what a twist turns it into.

    Attributes:
        moves: For each seam state that a long word can leave, the next one after each letter, or None if there is none.
        starts: Seam states that meet every closed walk.
    """

    def __init__(
        self, runs: ShortRuns, simulation: NDArray[np.bool_], first_states: Sequence[int], alphabet: Alphabet
    ) -> None:
        moves = _within_first_windows(runs)
        is_changed = bool(first_states) and not np.array_equal(moves, runs.moves)
        self._runs = runs
        self._alphabet = alphabet
        self._simulation = runs.simulation(moves, within=simulation) if is_changed else simulation
        self._sets = RunSets(runs, moves, self._simulation)
        self._images: dict[int, int] = {}
        self.moves: dict[RunSet, list[RunSet | None]] = {}
        waiting = [self._sets.of(first_states)]
        while waiting:
            check_time()
            state = waiting.pop()
            if state not in self.moves:
                self.moves[state] = self._sets.after_each_letter(state)
                waiting += (target for target in self.moves[state] if target is not None)
            if len(self.moves) * moves.shape[1] > _MOST_MOVES:
                raise NotRegular(TOO_LARGE)
        self._drop_dead_ends()
        self.starts = _cycle_breakers(
            {state: {target for target in targets if target is not None} for state, targets in self.moves.items()}
        )

    def across_seam(self, state: RunSet) -> RunSet:
        """Return the guess in column 0 that a seam state after the last column confirms."""
        return self._sets.of(map(self._run_across_seam, members_of(state)))

    def _run_across_seam(self, number: int) -> int:
        """A state stands for all that are equivalent to it. One is of a plain pattern, so its image is a state too."""
        if number not in self._images:
            equivalent = np.flatnonzero(self._simulation[number] & self._simulation[:, number])
            runs = (self._runs.states[other] for other in equivalent)
            images = (run._replace(rest=self._alphabet.across_seam(run.rest)) for run in runs)
            self._images[number] = next(self._runs.numbers[image] for image in images if image in self._runs.numbers)
        return self._images[number]

    def _drop_dead_ends(self) -> None:
        """A ring's word goes on for ever, so it never passes a state that has no move."""
        while dead_ends := {state for state, targets in self.moves.items() if set(targets) == {None}}:
            check_time()
            self.moves = {
                state: [None if target in dead_ends else target for target in targets]
                for state, targets in self.moves.items()
                if state not in dead_ends
            }


def _within_first_windows(runs: ShortRuns) -> Moves:
    """Return the moves without those that leave a window for the loop before another one."""
    none = len(runs.states)
    waits_for_window = np.array([*(state.is_in_loop and not state.may_end for state in runs.states), False])
    leaves_window = waits_for_window[runs.moves] & (runs.moves != np.arange(none))
    return np.where(leaves_window, none, runs.moves)


def _cycle_breakers(successors: dict[RunSet, set[RunSet]]) -> list[RunSet]:
    """Return states that meet every cycle: a feedback vertex set.

    A ring can be turned so that its walk starts in one of them. They are picked greedily, by the product of in-degree
    and out-degree. A state with at most one way in or one way out is first contracted into its neighbours.
    """
    later = {state: set(targets) for state, targets in successors.items()}
    earlier: dict[int, set[int]] = {state: set() for state in later}
    for state, targets in later.items():
        for target in targets:
            earlier[target].add(state)

    def remove(state: int, bridge: bool) -> None:
        """Take a state out. With `bridge`, each path through it is kept as an arc."""
        sources = earlier.pop(state) - {state}
        targets = later.pop(state) - {state}
        for source in sources:
            later[source].remove(state)
            if bridge:
                later[source] |= targets
        for target in targets:
            earlier[target].remove(state)
            if bridge:
                earlier[target] |= sources

    breakers = []
    while later:
        check_time()
        count_before = len(later)
        for state in list(later):
            if state in later[state]:
                breakers.append(state)
                remove(state, bridge=False)
            elif min(len(earlier[state]), len(later[state])) <= 1:
                remove(state, bridge=True)
        if len(later) == count_before:
            breakers.append(max(later, key=lambda state: len(earlier[state]) * len(later[state])))
            remove(breakers[-1], bridge=False)
    return breakers
