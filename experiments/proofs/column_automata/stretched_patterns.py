"""Patterns for the families in which a gap can be stretched: strips, and all with a hub or a maximum distance.

Stretching a *long* gap of a pair, of at least 2R + P columns, repeats P letters of its row (Lemma 2). Where distances
grow, that is so only for the gaps outside the two targets. So a pattern is guessed from one row, by turning what
repeats in each long gap into a loop. It is proved by comparing finitely many instances with the true rows: those in
which no loop is much longer than a long gap (Lemma 3).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.growth import PumpedWord, Word
from experiments.proofs.automata.languages import check_time
from experiments.proofs.column_automata.pair_rows import PairRows, Pairs, TargetPair
from experiments.proofs.column_automata.patterns import (
    EMPTY_LOOP,
    Alphabet,
    Induction,
    Loop,
    Pattern,
    ProvedPattern,
    Row,
    covering_patterns,
    instance,
    loops_of,
)
from experiments.proofs.stretching import Members, MemberTable, Stretch
from experiments.proofs.theorem import DimensionQuestion
from kmetric_ilp.errors import InternalError
from kmetric_ilp.for_experiments import Site, parse_variant

Repeats = tuple[int, ...]
"""How often each loop of a pattern is repeated."""


@dataclass(frozen=True)
class GuessedPattern:
    """A pattern, with the pair whose row each instance is meant to be."""

    pattern: Pattern
    pair: TargetPair
    """The pair of the instance in which no loop is repeated."""
    loops_before: tuple[int, ...]
    """For each of the pair's four ends, the number of loops that come before it."""

    def pair_of(self, repeats: Repeats) -> TargetPair:
        lengths = [len(loop) * count for loop, count in zip(loops_of(self.pattern), repeats)]
        ends = (
            end.moved(sum(lengths[:before])) if isinstance(end, Site) else end
            for end, before in zip(self.pair.ends, self.loops_before)
        )
        return self.pair._replace(ends=tuple(ends))

    def padded(self, repeats: Repeats) -> "GuessedPattern":
        """Return the pattern whose instances have at least these repeats. They are put next to a target."""
        counts = iter(repeats)
        items: list[int | Loop] = []
        for item in self.pattern:
            if isinstance(item, int):
                items.append(item)
                continue
            is_before_targets = not loops_of(tuple(items)) and 0 not in self.loops_before
            padding = item * next(counts)
            items += (item, *padding) if is_before_targets else (*padding, item)
        return replace(self, pattern=tuple(items), pair=self.pair_of(repeats))


class StretchedPatterns:
    """The `PatternSource` of one family and question, for a stretch that has been proved."""

    def __init__(self, members: Members, stretch: Stretch, question: DimensionQuestion) -> None:
        self.stretch = stretch
        self.long_gap = max(2 * stretch.radius + stretch.period, stretch.least_columns)
        """A graph that has a gap of so many columns is also large enough for Lemma 1."""
        self.last_checked = stretch.induction_columns(members.end_width) + stretch.period - 1
        """The most columns for which Lemma 1 was checked."""
        self.has_distant_pairs = stretch.gain > 0 and not parse_variant(question.variant).only_adjacent
        """Whether some pairs have a gap of any length that is not long, since distances grow across it."""
        self._members = members
        self._shape = members.shape
        self._question = question
        self._alphabet = Alphabet(members.shape)
        self._rows = PairRows(self._alphabet, question)

    def first_patterns(self) -> list[ProvedPattern]:
        """Take the rows without distant separators, from graphs that have room for long gaps in all three places."""
        first = 3 * (self.long_gap + self.stretch.period) + 2 * (self._shape.longest_step + 1)
        patterns = []
        for column_count in range(first, first + self.stretch.period):
            table = self._members.table(column_count)
            found = [self._without_distant_separators(table, pairs) for pairs in self._rows.pairs(table)]
            patterns += self._patterns_of(table, found)
        return patterns

    def missed_by(self, word: Word) -> list[ProvedPattern]:
        table = self._members.table(len(word) - self._alphabet.lead)
        return self._patterns_of(table, [self._rows.missed(table, pairs, word) for pairs in self._rows.pairs(table)])

    def induction(self, words: PumpedWord) -> Induction | None:
        """Lemma 7. Two targets leave, of the columns that the loop fills, an interval of a third."""
        step = math.lcm(self.stretch.period, len(words.loop))
        interval = self.long_gap + step
        if self.has_distant_pairs:
            if not any(words.loop):
                return None
            interval += self._question.k * step
        taken = words.shortest + 2 * self._members.end_width + 2 * (self._shape.longest_step + 1)
        return Induction(taken + 3 * interval - step, step)

    def prove(self, guess: GuessedPattern) -> ProvedPattern | None:
        """Lemma 3. Return the pattern with as few repeats forced as will make it true, or None if no number will."""
        loops = loops_of(guess.pattern)
        long_from = [math.ceil(self.long_gap / len(loop)) for loop in loops]
        all_repeats = product(*(range(long + self.stretch.period // len(loop)) for long, loop in zip(long_from, loops)))
        failures = self._failures(guess, list(all_repeats))
        # An instance with a long loop stands for infinitely many. Any other one stands only for its own graph.
        lasting = [repeats for repeats in failures if any(count >= long for count, long in zip(repeats, long_from))]
        least = _least_repeats_beyond(lasting, long_from)
        if least is None:
            return None
        sizes = [self._columns(guess, repeats) + 1 for repeats in failures if _is_at_least(repeats, least)]
        padded = guess.padded(least)
        proved = ProvedPattern(padded.pattern, max(sizes, default=0), str(padded.pair))
        return self._with_overlaps(padded, proved)

    def _with_overlaps(self, guess: GuessedPattern, proved: ProvedPattern) -> ProvedPattern:
        """Check a ring's pattern of two windows, in both orders, where its last loop has a negative length."""
        has_two_windows = loops_of(guess.pattern) == [EMPTY_LOOP, EMPTY_LOOP] and guess.pattern[-1] == EMPTY_LOOP
        if not (self._shape.wraps and has_two_windows):
            return proved
        sizes = [proved.least_columns]
        for ordered in (guess, self._with_windows_exchanged(guess)):
            first_window = ordered.pattern.index(EMPTY_LOOP) - self._alphabet.lead
            long_from = self.long_gap + first_window
            failures = self._failures(ordered, list(product(range(long_from + 1), range(1 - first_window, 0))))
            if any(between == long_from for between, _ in failures):
                return proved
            sizes += (self._columns(ordered, repeats) + 1 for repeats in failures)
        return proved._replace(least_columns=max(sizes), may_overlap=True)

    def _with_windows_exchanged(self, guess: GuessedPattern) -> GuessedPattern:
        lead, body = guess.pattern[: self._alphabet.lead], guess.pattern[self._alphabet.lead :]
        exchanged = self._alphabet.with_windows_exchanged(body)
        second_window = exchanged.index(EMPTY_LOOP)
        pair = self._rotated(guess.pair, second_window, self._columns(guess, (0, 0)))
        return GuessedPattern(lead + exchanged, pair, tuple(1 - before for before in guess.loops_before))

    def _columns(self, guess: GuessedPattern, repeats: Repeats) -> int:
        loops = loops_of(guess.pattern)
        letters = len(guess.pattern) - len(loops) - self._alphabet.lead
        return letters + sum(len(loop) * count for loop, count in zip(loops, repeats))

    def _failures(self, guess: GuessedPattern, all_repeats: list[Repeats]) -> list[Repeats]:
        """Return the repeats whose instance does not contain the true row of its pair."""
        by_size: dict[int, list[Repeats]] = {}
        for repeats in all_repeats:
            by_size.setdefault(self._columns(guess, repeats), []).append(repeats)
        failures = []
        for column_count, of_this_size in by_size.items():
            check_time()
            holding = set(self._holding(guess, column_count, of_this_size))
            failures += [repeats for repeats in of_this_size if repeats not in holding]
        return failures

    def _holding(self, guess: GuessedPattern, column_count: int, all_repeats: list[Repeats]) -> Iterator[Repeats]:
        if column_count < self._shape.least_columns:
            return
        table = self._members.table(column_count)
        numbered = {}
        for repeats in all_repeats:
            numbers = self._rows.numbered(table, self._rotated(guess.pair_of(repeats), 0, column_count))
            if numbers is not None:
                numbered[repeats] = numbers
        if numbered:
            true_rows = self._rows.rows(table, np.array([*numbered.values()]), np.array([guess.pair.tied]))
            claimed = np.array([self._wrapped(instance(guess.pattern, repeats), column_count) for repeats in numbered])
            exceeds = (true_rows & ~claimed).any(axis=1)
            yield from (repeats for repeats, is_false in zip(numbered, exceeds) if not is_false)

    def _wrapped(self, row: Row, column_count: int) -> list[int]:
        """Lay the letters that run past a ring's last column over its first ones."""
        lead = self._alphabet.lead
        wrapped = list(row[: lead + column_count])
        beyond = row[lead + column_count :]
        while beyond:
            beyond = tuple(map(self._alphabet.twisted, beyond))
            for column, letter in enumerate(beyond[:column_count]):
                wrapped[lead + column] |= letter
            beyond = beyond[column_count:]
        return wrapped

    def _without_distant_separators(self, table: MemberTable, pairs: Pairs) -> tuple[Pairs, NDArray[np.int64]]:
        radius = self.stretch.radius
        if self._shape.wraps:
            # One rotation of each pair is enough.
            last_columns = table.columns[pairs].reshape(-1, 2, 2).max(axis=2)
            pairs = pairs[(last_columns == radius).any(axis=1) | (last_columns < 0).all(axis=1)]
        tied = self._rows.commonest_tie(table, pairs)
        is_distant = (table.columns >= radius) & (table.columns < table.column_count - radius)
        for end in pairs.T:
            is_distant = is_distant & (abs(table.columns - table.columns[end, None]) > radius)
        is_kept = ~(is_distant & (self._rows.differences(table, pairs) != tied[:, None])).any(axis=1)
        return pairs[is_kept], tied[is_kept]

    def _patterns_of(self, table: MemberTable, found: list[tuple[Pairs, NDArray[np.int64]]]) -> list[ProvedPattern]:
        """Return patterns for some pairs, each with a tied value. Of equally small rows, those with more loops lead."""
        if not found:
            return []
        pairs, tied = (np.concatenate(parts) for parts in zip(*found))
        rows = self._rows.rows(table, pairs, tied)
        marks = np.sort(table.columns[pairs])
        long_gaps = (np.diff(marks, prepend=-1, append=table.column_count) > self.long_gap).sum(axis=1)
        order = np.lexsort((-long_gaps, np.bitwise_count(rows).sum(axis=1)))

        def pattern_of(place: int) -> ProvedPattern:
            number = order[place]
            pair = TargetPair(tuple(table.vertices[end] for end in pairs[number]), int(tied[number]))
            return self._pattern_of(table, self._at_start(table, pair) if self._shape.wraps else pair)

        return covering_patterns(self._alphabet, rows[order], pattern_of)

    def _pattern_of(self, table: MemberTable, pair: TargetPair) -> ProvedPattern:
        """A loop of one letter does the work of P patterns, so it is tried first."""
        for period in dict.fromkeys([1, self.stretch.period]):
            guess = self.guess(table, pair, period)
            if not loops_of(guess.pattern):
                raise NotRegular("a pair with a target near each end has too few separators")
            proved = self.prove(guess)
            if proved is not None:
                return proved
        raise InternalError(f"the row of {pair} does not stretch as its lemma says; please report this family")

    def guess(self, table: MemberTable, pair: TargetPair, shortest_loop: int) -> GuessedPattern:
        """Turn all that repeats in each long gap of a pair into a loop."""
        lead = self._alphabet.lead
        row = self._row(table, pair)
        columns = row[lead:]
        items: list[int | Loop] = list(row[:lead])
        removed = []
        done = 0
        for gap in self._long_gaps(table, pair):
            middle = gap.start + self.stretch.radius
            block = columns[middle : middle + self.stretch.period]
            length = shortest_loop if block == block[:shortest_loop] * (len(block) // shortest_loop) else len(block)
            run = _repeating_run(columns, gap, middle, length)
            items += (*columns[done : run.start], columns[run.start : run.start + length])
            removed.append(run)
            done = run.stop
        items += columns[done:]
        before = [[run for run in removed if isinstance(end, Site) and run.start < end.column] for end in pair.ends]
        ends = (
            end.moved(-sum(map(len, runs))) if isinstance(end, Site) else end for end, runs in zip(pair.ends, before)
        )
        return GuessedPattern(tuple(items), pair._replace(ends=tuple(ends)), tuple(map(len, before)))

    def _long_gaps(self, table: MemberTable, pair: TargetPair) -> list[range]:
        marks = sorted(int(table.columns[table.numbers[end]]) for end in pair.ends)
        bounds = list(pairwise([-1, *marks, table.column_count]))
        if self.stretch.gain > 0:
            bounds = [bounds[0], bounds[-1]]
        gaps = (range(left + 1, right) for left, right in bounds)
        return [gap for gap in gaps if len(gap) >= self.long_gap]

    def _at_start(self, table: MemberTable, pair: TargetPair) -> TargetPair:
        """Rotate a ring's pair until its longest gap comes last, and what repeats in that gap ends with the row."""
        column_count = table.column_count
        marks = sorted(end.column for end in pair.ends if isinstance(end, Site))
        if not marks:
            return pair
        _, first_mark = max((right - left, right) for left, right in pairwise([marks[-1] - column_count, *marks]))
        pair = self._rotated(pair, self.stretch.radius - first_mark, column_count)
        columns = self._row(table, pair)[self._alphabet.lead :]
        repeated = next((x for x in range(self.stretch.radius) if columns[x] != columns[-1]), self.stretch.radius)
        return self._rotated(pair, -repeated, column_count)

    def _rotated(self, pair: TargetPair, steps: int, column_count: int) -> TargetPair:
        """With 0 steps, this only brings the columns into their range."""
        site = self._shape.site
        ends = (site(*end.moved(steps), column_count) if isinstance(end, Site) else end for end in pair.ends)
        return pair._replace(ends=tuple(ends))

    def _row(self, table: MemberTable, pair: TargetPair) -> Row:
        numbers = np.array([[table.numbers[end] for end in pair.ends]])
        return tuple(self._rows.rows(table, numbers, np.array([pair.tied]))[0].tolist())


def _repeating_run(letters: Row, gap: range, middle: int, period: int) -> range:
    """Return whole periods of a gap that repeat the one at `middle`, as many as there are."""
    start = middle
    while start > gap.start and letters[start - 1] == letters[start - 1 + period]:
        start -= 1
    stop = start + period
    while stop + period <= gap.stop and letters[stop : stop + period] == letters[start : start + period]:
        stop += period
    return range(start, stop)


def _is_at_least(repeats: Sequence[int], least: Sequence[int]) -> bool:
    return all(count >= lowest for count, lowest in zip(repeats, least))


def _least_repeats_beyond(failures: list[Repeats], long_from: list[int]) -> Repeats | None:
    """Return small numbers of repeats, none above `long_from`, such that each failure has fewer of some loop."""
    least = list(long_from)
    if any(_is_at_least(failure, least) for failure in failures):
        return None
    # The loops are shortened in turns, since what one gives up may be lost to the others.
    for _, place in product(range(max(long_from)), range(len(least))):
        lower = [max(count - 1, 0) if other == place else count for other, count in enumerate(least)]
        if not any(_is_at_least(failure, lower) for failure in failures):
            least = lower
    return tuple(least)
