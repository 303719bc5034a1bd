"""Decide a claim for every n in its range, for one k and one model.

The range of n is split into `progressions` on which the claim's functions behave alike. On each of them,
the claim is a question about one regular language (`statement_language`):

- "Every set makes the statement true" holds if the sets that break it have no word of a length in the progression.
- "The least size is f(n)" compares f with the least weights of the language's words, which are periodic.

The hub has no position in a word, so the sets with it and the sets without it are two languages. Every function that
comes from a claim passes `require_safe` here, before it is called on a stand-in.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeVar

from experiments.cases import SMALLEST, Case
from experiments.language.templates import is_template
from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import Language, complement, for_some_set, intersection, union
from experiments.proofs.progressions import by_progressions
from experiments.proofs.set_logic.lightest_sets import as_pattern, first_length, least_weights, lightest_word
from experiments.proofs.set_logic.path_sets import SubsetOfAnyPath
from experiments.proofs.set_logic.safe_code import require_safe
from experiments.proofs.set_logic.scope import Over, ends
from experiments.proofs.set_logic.statement_language import SubsetOfAnySize
from experiments.proofs.set_logic.subsets import Statement
from experiments.proofs.set_logic.word_families import MEMBER, WORD_FAMILIES, WordFamily
from experiments.proofs.symbolic_numbers import Progression
from kmetric_ilp.for_experiments import Model

T = TypeVar("T")

MOST_VERTICES = 20_000
"""A counterexample with more vertices is not written out, and so cannot be confirmed."""


class Refutation(NamedTuple):
    """The smallest size at which a proof finds a claim false."""

    n: int
    case: Case | None
    """None if the graph is too large to write out."""
    chosen: list[int] | None
    """The set that shows it, where one set does."""


class Decision(NamedTuple):
    """What a proof found for one k and model: the argument in words if the claim holds, or else where it fails."""

    argument: str
    refutation: Refutation | None
    method: str = "automata"


def smallest(refutations: list[Refutation | None]) -> Refutation | None:
    """Return the refutation with the least n, or None if there is none."""
    return min(filter(None, refutations), key=lambda refutation: refutation.n, default=None)


class ProofGoal(NamedTuple):
    """The part of a claim's range that one proof covers: all of its sizes, for one k and one model."""

    over: Over
    k: int
    model: Model

    @property
    def family(self) -> WordFamily:
        return WORD_FAMILIES[self.over.family]

    @property
    def hubs(self) -> int:
        """The number of vertices that have no position. A word has n - hubs letters."""
        return 1 if self.family.has_hub else 0

    @property
    def hub_choices(self) -> tuple[bool, ...]:
        """The possible answers to whether the hub is in the set."""
        return (False, True) if self.family.has_hub else (False,)

    @property
    def first_size(self) -> int:
        """The least n of the range that the family has, whether or not it meets the range's further condition."""
        first, _ = ends(self.over.n)
        if first == 0 and is_template(self.over.family):
            raise NotRegular("its range starts at n = 0")
        return max(first, SMALLEST.get(self.over.family, 1))

    def is_empty(self) -> bool:
        """Tell whether no size lies in the range."""
        return not any(self.on_sizes(lambda n: None))

    def on_sizes(self, function: Callable[[Any], T]) -> Iterator[tuple[Progression, T]]:
        """Yield the progressions that make up the range, each with the value of `function(n)`."""
        require_safe(self.over.where)
        _, last = ends(self.over.n)

        def values_within_range(n: Any) -> list[T]:
            return [function(n)] if self.over.where(n, self.k) else []

        for sizes, values in by_progressions(values_within_range, self.first_size, last):
            if values:
                yield sizes, values[0]

    def on_range(self, function: Callable[[Any], T]) -> Iterator[tuple[Progression, T]]:
        """Yield the same as `on_sizes`, with lengths of words in place of sizes."""
        for sizes, value in self.on_sizes(function):
            yield sizes._replace(first=sizes.first - self.hubs), value

    def sets(self, statement: Statement, n: Any, with_hub: bool) -> Language:
        """Return the words of the sets that make a statement true. Only words of n - hubs letters are meaningful."""
        subset = SubsetOfAnyPath if self.family.name == "path" else SubsetOfAnySize
        words: Language = statement(subset(self.family, n, self.k, self.model, with_hub)).value
        graphs = self.family.graphs()
        if set(words.tracks) - {MEMBER, *graphs.tracks}:
            raise NotRegular("it uses a vertex outside the quantifier that gave it")
        return intersection(words, graphs)

    def refutation(self, length: int, words: Language | None, with_hub: bool) -> Refutation:
        """Describe a failure on words of some length. A lightest of `words` is the set that shows it, if one does."""
        n = length + self.hubs
        if n > MOST_VERTICES:
            return Refutation(n, None, None)
        if words is None:
            return Refutation(n, Case(f"{self.family.name}:{n}", self.k, self.model), None)
        word = lightest_word(words, length)
        chosen = [v for v, letter in enumerate(word) if letter.get(MEMBER)]
        if with_hub:
            chosen.append(n - 1)
        return Refutation(n, Case(self.family.graph_name(word), self.k, self.model), chosen)


def for_every_set(goal: ProofGoal, statement: Statement) -> Decision:
    """Decide whether every set makes the statement true, by a test of emptiness on the sets that break it."""
    require_safe(statement)

    def breaking_sets(with_hub: bool, n: Any) -> Language:
        return goal.sets(lambda L: ~statement(L), n, with_hub)

    found = [_shortest_word(goal, partial(breaking_sets, with_hub), with_hub) for with_hub in goal.hub_choices]
    return Decision("no word breaks it", smallest(found))


def for_least_size(goal: ProofGoal, condition: Statement, holds: Callable[[Any, Any], object]) -> Decision:
    """Decide whether `holds(size, n)` is true of the least size of a set that meets the condition."""
    require_safe(condition)
    require_safe(holds)
    return _compare_least_sizes(goal, condition, lambda size, n: is_true(holds(size, n)))


def for_dimension(goal: ProofGoal, formula: Callable[[Any, int], Any]) -> Decision:
    """Decide whether `formula(n, k)` is the least size of a landmark set, in a family that is not in layers."""
    require_safe(formula)

    def stated(n: Any) -> Any:
        return size_or_infinity(formula(n, goal.k))

    if goal.family.has_sides:
        return _dimension_of_all_sides(goal, stated)
    return _compare_least_sizes(goal, lambda L: L.landmark(), lambda size, n: bool(size == stated(n)))


def size_or_infinity(stated: Any) -> Any:
    """Read a formula's value. None and math.inf both say that there is no landmark set."""
    return math.inf if stated is None else stated


def is_true(answer: object) -> bool:
    """Read a predicate's value. Text is a reason why it is false."""
    return not isinstance(answer, str) and bool(answer)


def _shortest_word(goal: ProofGoal, words_for: Callable[[Any], Language], with_hub: bool) -> Refutation | None:
    """Return the shortest word of `words_for(n)` that has the length of an n in the range, as a refutation."""
    words_by_length = {}
    for lengths, words in goal.on_range(words_for):
        length = first_length(words, lengths)
        if length is not None:
            words_by_length[length] = words
    if not words_by_length:
        return None
    shortest = min(words_by_length)
    return goal.refutation(shortest, words_by_length[shortest], with_hub)


class _LeastSets(NamedTuple):
    """The least size of the sets that meet a condition, and the language that has them."""

    size: Any
    words: Language
    with_hub: bool


def _compare_least_sizes(goal: ProofGoal, condition: Statement, holds: Callable[[Any, Any], bool]) -> Decision:
    if goal.family.has_sides:
        raise NotRegular("this family has several graphs of each size")

    def least_sets(n: Any, with_hub: bool) -> _LeastSets:
        words = goal.sets(condition, n, with_hub)
        size = least_weights(words).least(n - goal.hubs)
        return _LeastSets(size + 1 if with_hub else size, words, with_hub)

    def judged(n: Any) -> tuple[_LeastSets, bool]:
        least = min((least_sets(n, with_hub) for with_hub in goal.hub_choices), key=lambda sets: sets.size)
        return least, holds(least.size, n)

    arguments = []
    # Progressions come by their first members, so the first one that fails has the smallest counterexample.
    for lengths, (least, is_right) in goal.on_range(judged):
        exists = least.size != math.inf
        if not is_right:
            words = least.words if exists else None
            return Decision("", goal.refutation(lengths.first, words, least.with_hub))
        if exists and lengths.length == math.inf:
            arguments.append(_growth_in_words(least))
    return Decision("; ".join(dict.fromkeys(arguments)) or "the least sizes agree", None)


def _dimension_of_all_sides(goal: ProofGoal, stated: Callable[[Any], Any]) -> Decision:
    """Decide a dimension where a size has several graphs. Each must have a set of the stated size, and none smaller.

    Projecting away the set leaves a language of graphs. The wrong graphs must have no word.
    """

    def graphs_with_set_below(size: Any, n: Any) -> Language:
        return for_some_set(MEMBER, goal.sets(lambda L: L.landmark() & ~L.at_least(size), n, with_hub=False))

    def wrong_graphs(n: Any) -> Language:
        size = stated(n)
        if size == math.inf:
            return graphs_with_set_below(n + 1, n)
        too_low = intersection(complement(graphs_with_set_below(size + 1, n)), goal.family.graphs())
        too_high = graphs_with_set_below(size, n)
        return union(too_high, too_low)

    refutation = _shortest_word(goal, wrong_graphs, with_hub=False)
    if refutation is not None:
        refutation = refutation._replace(chosen=None)  # The word is a graph, and has no set.
    return Decision("no graph lacks such a set, or has a smaller one", refutation)


def _growth_in_words(least: _LeastSets) -> str:
    weights = least_weights(least.words)
    rate = weights.rate
    witnesses = ", ".join(as_pattern(least.words, witness) for witness in weights.witnesses.values())
    if least.with_hub:
        witnesses += " with the hub"
    return f"the least size gains {rate.gain} as n gains {rate.period}, attained by {witnesses}"
