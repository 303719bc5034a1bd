"""Time `generic` and the baseline on each instance, one after the other, both on all cores."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path

import psutil

from experiments.benchmarks.instances import Instance, load
from experiments.ranges import Names, names
from experiments.runs.experiment import Experiment
from experiments.runs.records import Fields
from kmetric_ilp import Solution, compiled, limits, named_graph, solve

COLUMNS = (
    "group", "graph", "vertices", "k", "model", "status", "weight", "lower_bound", "listed", "seconds",
    "baseline_status", "baseline_seconds", "speedup", "conflict", "note",
)  # fmt: skip
_BYTES_PER_ENTRY = 200


@dataclass(frozen=True)
class Timing:
    instance: Instance
    time_limit: float
    baseline_limit: float
    rows = 1
    cost = 1.0

    @property
    def name(self) -> str:
        return self.instance.name

    def run(self, wanted: Sequence[int]) -> Iterator[Fields]:
        _warm_up()
        found, seconds = self._time("generic", self.time_limit)
        row = self._identity() | {"status": found.status.value, "seconds": round(seconds, 4)}
        row |= {"weight": found.weight, "lower_bound": found.lower_bound}
        listed, n = self.instance.optimum, len(self.instance.graph)
        if listed is not None and not (found.weight is not None and (found.lower_bound or 0) <= listed <= found.weight):
            row["conflict"] = "the listed optimum"
        if not self.baseline_limit:
            yield row | {"baseline_status": "skipped", "note": "no baseline was asked for"}
        elif n > limits.COMPLETE_VERTICES or n**3 // 2 * _BYTES_PER_ENTRY > psutil.virtual_memory().available:
            yield row | {"baseline_status": "skipped", "note": "the baseline's model would not fit in memory"}
        else:
            baseline, spent = self._time("textbook", self.baseline_limit)
            spent = min(spent, self.baseline_limit) if baseline.proven else self.baseline_limit
            if _exclude(found, baseline) or _exclude(baseline, found):
                row["conflict"] = "the baseline"
            times = {"baseline_seconds": round(spent, 4), "speedup": round(spent / seconds, 2)}
            yield row | {"baseline_status": baseline.status.value} | times

    def failure(self, offset: int, message: str) -> Fields:
        return self._identity() | {"status": "error", "note": message}

    def _identity(self) -> dict[str, object]:
        case = self.instance
        question = {"k": case.k, "model": case.model, "listed": case.optimum}
        return {"group": case.group, "graph": case.name, "vertices": len(case.graph), **question}

    def _time(self, method: str, limit: float) -> tuple[Solution, float]:
        case, started = self.instance, time.perf_counter()
        return solve(case.graph, case.k, case.model, case.weights, method, limit), time.perf_counter() - started


def _exclude(a: Solution, b: Solution) -> bool:
    """Tell whether a's set is lighter than b has proven possible."""
    return a.weight is not None and (b.lower_bound is None or a.weight < b.lower_bound)


@cache
def _warm_up() -> None:
    """Neither side's time includes importing libraries or compiling kernels."""
    for module in compiled.MODULES:
        compiled.prepare(module)
    for library in ("igraph", "scipy.sparse"):
        import_module(library)
    solve(named_graph("petersen"), method="textbook")


def plan(listing: Path | None, group: Names | None, seed: int, time_limit: float, baseline_limit: float) -> Experiment:
    instances = load(listing, seed)
    known = list(dict.fromkeys(instance.group for instance in instances))
    groups = names(known if group is None else group, known, "group")
    jobs = [Timing(instance, time_limit, baseline_limit) for instance in instances if instance.group in groups]
    arguments = {"list": listing and str(listing), "group": groups, "seed": seed}
    caps = {"time_limit": time_limit, "baseline_limit": baseline_limit}
    return Experiment("benchmark", arguments | caps, COLUMNS, "graph", iter(jobs), len(jobs))
