"""The public way to spend a budget on landmarks, so that the fewest pairs are left short of k separators.

The placer is not trusted. The independent checker counts the short pairs of its set, and a set is called optimal only
when that count equals the proven lower bound.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from kmetric_ilp import limits
from kmetric_ilp.checker.short_pair_census import census
from kmetric_ilp.errors import InputError, InternalError, keeping
from kmetric_ilp.notebook import Record, data_frame, html_fields, html_table
from kmetric_ilp.placement.placer import PlacedSet, Placer
from kmetric_ilp.problem import Problem, Weights
from kmetric_ilp.problem.graphs import Graph
from kmetric_ilp.problem.network import Network
from kmetric_ilp.problem.network_building import DistanceOptions
from kmetric_ilp.problem.rationals import exact
from kmetric_ilp.questions.anchor_branching import AnchorBranching
from kmetric_ilp.questions.listings import table_number
from kmetric_ilp.questions.preparation import prepare_graph
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.solution import Status
from kmetric_ilp.tactics.generic_solver import GenericSolver

if TYPE_CHECKING:
    import pandas as pd

Budget = int | float | Fraction | str

_COLUMNS = (
    "budget", "status", "short_count", "lower_bound", "identified", "largest_group", "size", "weight", "landmarks"
)  # fmt: skip


@dataclass(frozen=True)
class Placement:
    """The answer for one budget. A pair is *short* if it needs telling apart and has fewer than k separators.

    Attributes:
        budget: The most that the set was allowed to weigh.
        status: "optimal" if no set within the budget leaves fewer pairs short, and "feasible" if that is not proven.
            It is "infeasible" if the required vertices alone exceed the budget. There is then no set and no count.
        landmarks: The best set found, as the graph's own vertices in its own order.
        weight: The exact weight of that set.
        short_count: How many pairs the set leaves short, as the independent checker counted them.
        lower_bound: It is proven that no set within the budget leaves fewer.
        identified: How many of the targets are in no short pair.
        target_count: How many targets there are. They are the vertices, unless the question names others.
        groups: The other targets, in the groups that short pairs join, the largest first. For k = 1, with no tolerance
            or radius, the members of a group all look alike.
        k: How many separators each pair needed.
        model: "AP" or "NL".
        variant: The name of the variant.
        seconds: The wall time that this budget took.
        interrupted: Whether Ctrl-C ended the search. No further budget is tried then.

    Example:
        >>> import networkx as nx
        >>> placement = place(nx.star_graph(4), 1, forbid=[2, 3, 4])
        >>> placement.landmarks, placement.identified, placement.groups, placement.largest_group
        ((1,), 2, ((2, 3, 4),), 3)
    """

    budget: Fraction
    status: Status
    landmarks: tuple[Hashable, ...]
    weight: Fraction | None
    short_count: int | None
    lower_bound: int | None
    identified: int | None
    target_count: int
    groups: tuple[tuple[Hashable, ...], ...]
    k: int
    model: str
    variant: str
    seconds: float
    interrupted: bool = False

    @property
    def largest_group(self) -> int | None:
        """The size of the largest group. It is 1 if all targets are identified, and None if there is no set."""
        if self.short_count is None:
            return None
        return max(map(len, self.groups), default=min(1, self.target_count))

    @property
    def proven(self) -> bool:
        """Whether the question is settled, as optimal or as infeasible."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def _repr_html_(self) -> str:
        """Show the answer in a notebook."""
        has_set = self.short_count is not None
        return html_fields(
            {
                "question": f"budget {self.budget}, k = {self.k}, model {self.model}, {self.variant}",
                "status": f"{self.status} ({'proven' if self.proven else 'not proven'})",
                "landmarks": self.landmarks if has_set else None,
                "weight": self.weight,
                "short pairs": self.short_count,
                "lower bound": None if self.proven else self.lower_bound,
                "identified": f"{self.identified} of {self.target_count}" if has_set else None,
                "worst group": self.groups[0] if self.groups else None,
            }
        )


class Placements(list[Placement]):
    """The list of answers that `place` returns for several budgets. A notebook shows it as a table.

    Example:
        >>> import networkx as nx
        >>> place(nx.petersen_graph(), range(4)).to_frame()["short_count"].tolist()
        [45, 18, 5, 0]
    """

    def to_frame(self) -> pd.DataFrame:
        """Return a pandas DataFrame with a line for each budget. It needs pandas."""
        return data_frame(map(_record, self), _COLUMNS)

    def _repr_html_(self) -> str:
        return html_table(map(_record, self))


def _record(placement: Placement) -> Record:
    return {
        "budget": table_number(placement.budget),
        "status": placement.status.value,
        "short_count": placement.short_count,
        "lower_bound": placement.lower_bound,
        "identified": placement.identified,
        "largest_group": placement.largest_group,
        "size": None if placement.weight is None else len(placement.landmarks),
        "weight": table_number(placement.weight),
        "landmarks": placement.landmarks,
    }


def place(
    G: Graph,
    budget: Budget | Iterable[Budget],
    k: int = 1,
    model: str = "AP",
    weight: Weights = None,
    *,
    time_limit: float | None = limits.PLACEMENT_SECONDS,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    forbid_unweighted: bool = False,
    edge_length: str | None = None,
    distances: Any = None,
    tolerance: Any = None,
    within: Any = None,
    variant: str = "metric",
    max_distance: Any = None,
    targets: Iterable[Hashable] | None = None,
    directed: bool = False,
    threads: int | None = None,
    progress: Callable[[int, int], object] | None = None,
    on_placement: Callable[[Placement], object] | None = None,
) -> Placement | Placements:
    """Find a set of weight at most `budget` that leaves the fewest pairs short of k separators.

    Small budgets on small graphs are proven optimal. Elsewhere the answer is a checked set and a proven lower bound.

    Args:
        G: The graph or the table of observations, in any form that `solve` takes.
        budget: A non-negative number; with the default weights, the number of landmarks. Or several such numbers,
            such as `range(1, 31)`. Each then starts from the set of the one before, if that fits.
        k: How many separators each pair needs.
        model: Which pairs need them: "AP" for all pairs, or "NL" for the pairs of non-landmarks.
        weight: The cost of each vertex, in any form that `solve` takes. By default every vertex costs 1.
        time_limit: In seconds, for each budget. Unlike `solve` this has a default, since a proof is out of reach on
            most large graphs. None sets no limit. At the limit, or at Ctrl-C, the best set so far is returned.
        require: Vertices that must be landmarks. Their weight counts towards the budget.
        forbid: Vertices that must not be landmarks. They need no weight.
        forbid_unweighted: Whether the vertices that have no weight are forbidden too.
        edge_length: The name of an edge attribute with the lengths. By default distances count edges.
        distances: A matrix of distances, as in `solve`, to use in place of the graph's own.
        tolerance: A landmark separates a pair only if its two values differ by more than this.
        within: A pair that is at most this far apart need not be told apart.
        variant: Which pairs to tell apart, and how: "metric", "edge", "mixed", "local", "strong" or "doubly".
        max_distance: Each distance, infinite ones too, is replaced by the lesser of it and this.
        targets: Only these vertices need telling apart; by default all do. Landmarks may still be anywhere.
        directed: Keep the graph's directions. Landmark t then sees v at the length of a shortest path from v to t.
        threads: How many threads to use; all cores by default.
        progress: Called, from any thread, with the fewest short pairs so far and the bound whenever either improves.
        on_placement: Called with the answer for each budget as soon as it is known.

    Returns:
        The answer for one budget, or for several a list of the answers in their order, whose `to_frame()` gives a
        DataFrame.

    Raises:
        InputError: For a bad argument, a combination that has no meaning, or a graph past the limits of size.
        InternalError: If the checker rejects a result. That is a bug in kmetric.

    Example:
        >>> import networkx as nx
        >>> placement = place(nx.petersen_graph(), 2)
        >>> print(placement.status, placement.short_count, placement.identified)
        optimal 5 3
        >>> [placement.short_count for placement in place(nx.petersen_graph(), range(4))]
        [45, 18, 5, 0]
    """
    clock = Clock(time_limit)
    is_one_budget = isinstance(budget, str) or not isinstance(budget, Iterable)
    given: Any = [budget] if is_one_budget else budget
    budgets = [_parse_budget(one) for one in given]
    options = DistanceOptions(
        edge_length=edge_length,
        distances=distances,
        tolerance=tolerance,
        within=within,
        variant=variant,
        max_distance=max_distance,
        targets=targets,
        directed=directed,
    )
    prepared = prepare_graph(G, options, threads)
    _refuse_unplaceable(prepared.generic_solver.network)
    problem = prepared.problem(k, model, weight, require, forbid, forbid_unweighted=forbid_unweighted)
    # The question whether no pair need stay short gets one of the threads, like each other prover.
    cover_solver = GenericSolver(problem.network, threads=1)
    is_anchored = problem.network.variant.anchored
    placer = Placer(
        problem, prepared.generic_solver.threads, AnchorBranching(cover_solver) if is_anchored else cover_solver
    )
    # Just after installing, the compiler could otherwise use up all the time, and leave no set worth having.
    if clock.remaining > 0 and placer.wait_for_compiler():
        clock = Clock(time_limit)

    placements = Placements()
    for one_budget in budgets:
        placements.append(_place_within(one_budget, placer, problem, clock, progress))
        if on_placement is not None:
            on_placement(placements[-1])
        if clock.interrupted:
            break
        clock = Clock(time_limit)
    return placements[0] if is_one_budget else placements


def _place_within(
    budget: Fraction, placer: Placer, problem: Problem, clock: Clock, progress: Callable[[int, int], object] | None
) -> Placement:
    units = int(budget / problem.unit)
    if problem.total_weight(problem.required) > units:
        return _confirmed(problem, budget, None, clock)
    with keeping(lambda: _confirmed(problem, budget, placer.best_so_far, clock)):
        found = placer.place(units, clock, progress)
    return _confirmed(problem, budget, found, clock)


def _parse_budget(budget: object) -> Fraction:
    if isinstance(budget, bool):
        raise InputError(f"the budget must be a number, not {budget}")
    try:
        return Fraction(exact(budget))
    except InputError as error:
        raise InputError(f"the budget {error}") from None


def _refuse_unplaceable(network: Network) -> None:
    if network.variant.rule is not None:
        limits.enforce(network.n, limits.COMPLETE_VERTICES, f"vertices for place in the {network.variant.name} variant")
    what = f"distances between vertices and {network.variant.pairs}, all of which place keeps"
    limits.enforce(network.n * network.target_count, limits.TABLE_CELLS, what)


def _confirmed(problem: Problem, budget: Fraction, found: PlacedSet | None, clock: Clock) -> Placement:
    """Have the checker count a set's short pairs. `found` is None if the required vertices exceed the budget."""
    network = problem.network
    question: dict[str, Any] = {
        "budget": budget,
        "target_count": len(network.asked),
        "k": problem.k,
        "model": problem.model.value,
        "variant": network.variant.name,
    }
    if found is None:
        no_set: dict[str, Any] = dict.fromkeys(("weight", "short_count", "lower_bound", "identified"))
        return Placement(status=Status.INFEASIBLE, landmarks=(), groups=(), seconds=clock.elapsed, **no_set, **question)

    try:
        counted = census(network, found.landmarks, problem.k, problem.model)
    except KeyboardInterrupt:
        # The first Ctrl-C must not lose the set, and no set is given out unchecked. A second one ends the check.
        clock.interrupted = True
        counted = census(network, found.landmarks, problem.k, problem.model)
    weight = problem.total_weight(found.landmarks) * problem.unit
    keeps_the_decisions = problem.required.issubset(found.landmarks) and problem.forbidden.isdisjoint(found.landmarks)
    counts_agree = found.short_count in (None, counted.short_count) and found.lower_bound <= counted.short_count
    if weight > budget or not keeps_the_decisions or not counts_agree:
        raise InternalError("the checker rejects the placement; please report this graph")
    return Placement(
        status=Status.OPTIMAL if counted.short_count == found.lower_bound else Status.FEASIBLE,
        landmarks=tuple(network.labels[v] for v in found.landmarks),
        weight=weight,
        short_count=counted.short_count,
        lower_bound=found.lower_bound,
        identified=len(network.asked) - sum(map(len, counted.groups)),
        groups=tuple(tuple(map(network.target_label, group)) for group in counted.groups),
        seconds=clock.elapsed,
        interrupted=clock.interrupted,
        **question,
    )
