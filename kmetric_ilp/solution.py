"""What a solve gives back."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any


class Status(StrEnum):
    """How much a solve has established. A status is also a string, equal to its name in lower case.

    Attributes:
        OPTIMAL: The checker confirmed the set, and a proven lower bound equals its weight.
        FEASIBLE: The checker confirmed the set, but it is not proven to be the lightest.
        INFEASIBLE: There is no landmark set. The checker confirmed that a pair has too few separators.
        UNKNOWN: The solve ended before it found any set.

    Example:
        >>> import kmetric
        >>> status = kmetric.solve(kmetric.named_graph("cycle:6"), k=5).status
        >>> status is Status.INFEASIBLE, status == "infeasible"
        (True, True)
    """

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class ShortPair:
    """A pair that has too few separators.

    Attributes:
        u: A vertex. In the edge and mixed variants it may be an edge, given as the tuple of its ends.
        v: The other member of the pair.
        separators: How many of the vertices in question lie at different distances from the two.

    Example:
        >>> import kmetric, networkx as nx
        >>> list(kmetric.short_pairs(nx.path_graph("abc"), ["b"]))
        [ShortPair(u='a', v='c', separators=0)]
    """

    u: Hashable
    v: Hashable
    separators: int


@dataclass(frozen=True)
class TacticStatistics:
    """What one tactic, which is one way of finding sets or of proving bounds, did in a solve.

    Attributes:
        tactic: Its name.
        turns: How often it ran.
        seconds: The wall time of its turns. With several threads turns overlap, so the sum may exceed the solve's time.
        effort: The work that was counted for them, in units of roughly a second. Turns are shared out by this.
        best_bound: The best lower bound that it proved by itself, or None if it proves none.
        sets_found: How often it found a better set than the best so far.

    Example:
        >>> import kmetric
        >>> [(row.tactic, row.sets_found) for row in kmetric.solve("wheel:12").statistics]
        [('analytic', 1)]
    """

    tactic: str
    turns: int
    seconds: float
    effort: float
    best_bound: Fraction | None
    sets_found: int


@dataclass(frozen=True)
class Solution:
    """The answer for one graph, k and model.

    Attributes:
        status: How much is established.
        landmarks: The best set found, as the graph's own vertices in its own order. It is empty if there is none.
        weight: The exact weight of that set, or None if there is none.
        lower_bound: No landmark set is lighter. It equals the weight when optimal, and is None when infeasible.
        method: The method that ran. For "auto" it is "analytic" or "generic".
        k: How many separators each pair needed.
        model: "AP" or "NL".
        seconds: The wall time that the solve took.
        limiting_pair: A pair with the fewest separators among the vertices that may be landmarks. It is given when
            infeasible, and for AP in a profile.
        interrupted: Whether Ctrl-C ended the solve. A loop over many solves should stop when this is true.
        variant: The name of the variant.
        max_distance: The distance from which all counted as equal, if there was one.
        certified_bound: The lower bound that the certificate proves, if one was asked for and there is a set. It is
            less than the weight if time ran out.
        tolerance: By how much two values had to differ. None if there was none, or it was too small to matter.
        within: The distance up to which pairs were exempt. None if there was none, or it was too small to matter.
        attainable: Whether a pair with fewer than k allowed separators needed only those.
        relaxed_pairs: With `attainable`, the number of such pairs, if there is a set. Exempt pairs are not counted.
        statistics: A `TacticStatistics` for each tactic that had a turn, in the order of their first turns.

    Example:
        >>> import kmetric, networkx as nx
        >>> solution = kmetric.solve(nx.path_graph("abc"), weight={"a": "1/2", "b": 1, "c": 2})
        >>> solution.landmarks, solution.weight, solution.size, solution.proven
        (('a',), Fraction(1, 2), 1, True)
    """

    status: Status
    landmarks: tuple[Hashable, ...]
    weight: Fraction | None
    lower_bound: Fraction | None
    method: str
    k: int
    model: str
    seconds: float
    limiting_pair: ShortPair | None = None
    interrupted: bool = False
    variant: str = "metric"
    max_distance: Fraction | None = None
    certified_bound: Fraction | None = None
    tolerance: Fraction | None = None
    within: Fraction | None = None
    attainable: bool = False
    relaxed_pairs: int | None = None
    statistics: tuple[TacticStatistics, ...] = field(default=(), repr=False, compare=False)

    @property
    def size(self) -> int | None:
        """The number of landmarks, or None if there is no set."""
        return None if self.weight is None else len(self.landmarks)

    @property
    def max_k(self) -> int | None:
        """The largest k that has a landmark set, or 0 if none has. It is None without a limiting pair."""
        return None if self.limiting_pair is None else self.limiting_pair.separators

    @property
    def proven(self) -> bool:
        """Whether the question is settled, as optimal or as infeasible."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def _repr_html_(self) -> str:
        """A notebook shows this."""
        from kmetric_ilp.output.solution_display import as_html

        return as_html(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython shows this in a terminal."""
        from kmetric_ilp.output.solution_display import as_text

        printer.text(as_text(self))
