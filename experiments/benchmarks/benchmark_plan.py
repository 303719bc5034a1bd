"""Plan a benchmark: a row for each instance, with the times of the generic solver and of the two baselines.

The caller runs it with one worker, so that each solver has all cores to itself. A benchmark is also a check: a row has
a *conflict* if an answer contradicts the list, a baseline, another labelling or another checkout.

The time of a solve can depend much on how the vertices are numbered. So an instance is solved under several
*labellings*. Its row has the median time and the worst, and the answer of the labelling that got least far.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean, median

from experiments.benchmarks.baselines import obstacle_to_baselines, on_cpsat, on_highs
from experiments.benchmarks.benchmark_lists import BenchmarkInstance, load_instances
from experiments.benchmarks.command_lists import lists_commands, plan_commands
from experiments.benchmarks.measurements import MEASURES, Measurement, measure_process
from experiments.benchmarks.processes import other_checkout
from experiments.benchmarks.target_times import ENDED_AT_GOALS, target_fields
from experiments.ranges import Names, names
from experiments.row_status import RowStatus
from experiments.runs.experiment import FULL_BATCH, Experiment, digest
from experiments.runs.records import Fields
from kmetric_ilp import named_graph, solve
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import Exact, prepare_all

COLUMNS = (
    "group", "graph", "vertices", "k", "model", "status", "weight", "lower_bound", "listed", "seconds",
    "baseline_status", "baseline_seconds", "speedup", "conflict", "note",
    "highs_status", "highs_seconds", "speedup_over_best",
    "megabytes", "certified", "certificate_bytes", "checking_seconds",
    "variant", "shuffled", "target_set", "set_met", "set_seconds", "target_bound", "bound_met", "bound_seconds",
    "labellings", "worst_seconds", "other_status", "other_weight", "other_lower_bound", "other_seconds", "over_other",
)  # fmt: skip
_LEAST_SECONDS = 1e-4
"""Times are rounded to this, so a speed-up never divides by less."""
_GENERATED_LABELLINGS = 3


@dataclass(frozen=True)
class BenchmarkJob:
    """The row of one instance."""

    instance: BenchmarkInstance
    time_limit: float
    baseline_limit: float
    """Seconds for each baseline. With 0 they are skipped."""
    measure: str | None
    """A key of `MEASURES`."""
    labellings: int
    seed: int
    other: Path | None
    """The folder of another checkout, which solves each labelling too."""
    rows = 1
    cost = FULL_BATCH

    @property
    def name(self) -> str:
        return self.instance.name

    def run(self, wanted: Sequence[int]) -> Iterator[Fields]:
        _warm_up()
        ours = []
        others = []
        for labelled in self.instance.labellings(self.labellings, self.seed):
            ours.append(MEASURES[self.measure](labelled, self.time_limit))
            if self.other is not None:
                others.append(measure_process(labelled, self.time_limit, self.other))
        overall = _overall(ours)
        answer = {
            "status": overall.status,
            "weight": overall.weight,
            "lower_bound": overall.lower_bound,
            "seconds": overall.seconds,
            "worst_seconds": max(one.seconds for one in ours),
            "conflict": _conflict(ours, others, self.instance),
            **overall.more_fields,
            **target_fields(self.instance, ours),
            **_comparison_fields(ours, others),
        }
        yield self._question_fields() | answer | self._compare_with_baselines(overall, ours)

    def failure(self, offset: int, message: str) -> Fields:
        missed_goals = target_fields(self.instance, [])
        return self._question_fields() | missed_goals | {"status": RowStatus.ERROR, "note": message}

    def _question_fields(self) -> dict[str, object]:
        instance = self.instance
        return {
            "group": instance.group,
            "graph": instance.name,
            "vertices": len(instance.graph),
            "k": instance.k,
            "model": instance.model,
            "variant": instance.variant,
            "shuffled": "yes" if instance.shuffled else None,
            "listed": instance.optimum,
            "labellings": self.labellings,
        }

    def _compare_with_baselines(self, overall: Measurement, ours: list[Measurement]) -> dict[str, object]:
        if self.instance.ends_at_targets:
            is_met = all(self.instance.targets_are_met(one.weight, one.lower_bound) for one in ours)
            return {"baseline_status": "skipped", "note": ENDED_AT_GOALS if is_met else "it missed its goals"}
        obstacle = obstacle_to_baselines(self.instance) if self.baseline_limit else "no baseline was asked for"
        if obstacle is not None:
            return {"baseline_status": "skipped", "note": obstacle}
        cpsat = on_cpsat(self.instance, self.baseline_limit)
        highs = on_highs(self.instance, self.baseline_limit)
        our_seconds = max(_LEAST_SECONDS, overall.seconds)
        fields: dict[str, object] = {
            "baseline_status": cpsat.status,
            "baseline_seconds": round(cpsat.seconds, 4),
            "highs_status": highs.status,
            "highs_seconds": round(highs.seconds, 4),
            "speedup": round(cpsat.seconds / our_seconds, 2),
            "speedup_over_best": round(min(cpsat.seconds, highs.seconds) / our_seconds, 2),
        }
        if _any_contradicts(ours, [cpsat, highs]):
            fields["conflict"] = "the baseline"
        return fields


def _overall(measurements: list[Measurement]) -> Measurement:
    """Return the answer that leaves the widest gap between its bounds, with the median of all times."""

    def gap(one: Measurement) -> Fraction | float:
        if one.lower_bound is None:  # There is no landmark set.
            return 0
        return math.inf if one.weight is None else one.weight - one.lower_bound

    return replace(max(measurements, key=gap), seconds=round(median(one.seconds for one in measurements), 4))


def _comparison_fields(ours: list[Measurement], others: list[Measurement]) -> dict[str, object]:
    """The ratio is a geometric mean over the labellings. A solve without a proof counts for the time that it took."""
    if not others:
        return {}
    overall = _overall(others)
    ratios = [other.seconds / one.seconds for one, other in zip(ours, others)]
    return {
        "other_status": overall.status,
        "other_weight": overall.weight,
        "other_lower_bound": overall.lower_bound,
        "other_seconds": overall.seconds,
        "over_other": round(geometric_mean(ratios), 2),
    }


def _conflict(ours: list[Measurement], others: list[Measurement], instance: BenchmarkInstance) -> str | None:
    """Return what an answer contradicts, apart from the baselines."""
    for one in ours:
        if with_list := _conflict_with_list(one, instance):
            return with_list
    if _any_contradicts(ours, ours):
        return "another labelling"
    return "the other checkout" if _any_contradicts(ours, others) else None


def _any_contradicts(ours: list[Measurement], others: list[Measurement]) -> bool:
    return any(_contradicts(one, other.weight, other.lower_bound) for one in ours for other in others)


def _conflict_with_list(ours: Measurement, instance: BenchmarkInstance) -> str | None:
    if instance.optimum is not None and _contradicts(ours, instance.optimum, instance.optimum):
        return "the listed optimum"
    if _is_below(instance.target_set, ours.lower_bound):
        return "the listed set"
    if instance.target_bound is not None and _is_below(ours.weight, instance.target_bound):
        return "the listed bound"
    return None


def _contradicts(ours: Measurement, other_weight: Exact | None, other_bound: Exact | None) -> bool:
    """Tell whether either side has a set that is lighter than the other side's lower bound allows."""
    return _is_below(ours.weight, other_bound) or _is_below(other_weight, ours.lower_bound)


def _is_below(weight: Exact | None, bound: Exact | None) -> bool:
    """A weight of None means that no set was found, and a bound of None that no set exists."""
    if weight is None:
        return False
    return bound is None or weight < bound


@cache
def _warm_up() -> None:
    """Import the libraries and compile the kernels once, so that no solver's time includes that."""
    prepare_all()
    for library in ("igraph", "scipy.optimize", "scipy.sparse.csgraph"):
        import_module(library)
    for method in ("textbook", "cuts", "search"):
        solve(named_graph("grid:4,4"), method=method)


def plan_benchmark(
    listing: Path | None,
    group: Names | None,
    seed: int,
    time_limit: float,
    baseline_limit: float,
    measure: str | None,
    labellings: int | None = None,
    against: Path | None = None,
) -> Experiment:
    """Check the arguments of `kmetric benchmark`, load its instances, and return its experiment."""
    if measure not in MEASURES:
        raise InputError(f"the measure must be one of {', '.join(filter(None, MEASURES))}; not {excerpt(measure)}")
    other = other_checkout(against)
    if listing is not None and listing.is_file() and lists_commands(listing):
        if measure is not None or labellings is not None:
            raise InputError("a list of commands times each as it is written, so it takes no --measure or --labellings")
        return plan_commands(listing, group, other)
    if other is not None:
        if measure not in (None, "process"):
            raise InputError(f"--against compares whole solves, so it does not go with --measure {measure}")
        measure = "process"
    if labellings is None:
        labellings = _GENERATED_LABELLINGS if listing is None else 1
    instances = load_instances(listing, seed)
    if not instances:
        raise InputError(f"{listing} lists no instance")
    listed_groups = list(dict.fromkeys(instance.group for instance in instances))
    groups = listed_groups if group is None else names(group, listed_groups, "group")
    chosen = [instance for instance in instances if instance.group in groups]
    jobs = [BenchmarkJob(instance, time_limit, baseline_limit, measure, labellings, seed, other) for instance in chosen]
    fingerprint = _fingerprint(chosen)
    arguments = {
        "instances": fingerprint,
        "list": None if listing is None else str(listing),
        "group": groups,
        "seed": seed,
        "measure": measure,
        "time_limit": time_limit,
        "baseline_limit": baseline_limit,
        "labellings": labellings,
        "against": None if other is None else str(other),
    }
    return Experiment(
        "benchmark",
        arguments,
        COLUMNS,
        key="graph",
        jobs=iter(jobs),
        total=len(jobs),
        # Older folders solved every row in the metric variant, and are compared with the list by graphs' names alone.
        added_columns={"variant": "metric", "labellings": 1},
        added_arguments={"instances": fingerprint, "labellings": 1},
    )


def _fingerprint(instances: list[BenchmarkInstance]) -> str:
    """Hash the instances, so that a list or a file that has been edited does not get the rows of its old form."""
    hashes = []
    for instance in instances:
        G = instance.graph
        fields = vars(instance) | {"graph": (list(G), list(G.edges)), "model": str(instance.model)}
        hashes.append(digest(fields))
    return f"{digest(hashes):x}"
