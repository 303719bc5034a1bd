"""Measure the generic solver on one instance, in each of the ways that the benchmark offers."""

import csv
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from experiments.benchmarks.benchmark_lists import BenchmarkInstance
from experiments.benchmarks.processes import TimedProcess, time_command
from experiments.benchmarks.shuffling import write_dimacs
from experiments.row_status import RowStatus
from experiments.runs.records import Fields
from kmetric_ilp import solve

_EXIT_PROVEN = 0
_EXIT_UNPROVEN = 3


class Improvement(NamedTuple):
    """The best weight and the bound, as a solver reported them after some seconds."""

    seconds: float
    weight: Fraction | None
    lower_bound: Fraction | None


@dataclass(frozen=True)
class Measurement:
    """A solver's answer for one instance, and the time that it took."""

    status: RowStatus
    seconds: float
    weight: Fraction | None
    """That of a checked set, or None if it found none."""
    lower_bound: Fraction | None
    """An exact bound, or None if it proved that there is no landmark set."""
    more_fields: Fields = field(default_factory=dict)
    """Other cells for the instance's row."""
    improvements: Sequence[Improvement] = ()
    """What the solver reported on its way, in order. A process reports nothing until it ends."""


def measure_call(instance: BenchmarkInstance, time_limit: float) -> Measurement:
    """Time a call of `solve` in this process."""
    improvements = []

    def record(weight: Fraction, lower_bound: Fraction) -> None:
        improvements.append(Improvement(round(time.perf_counter() - started, 4), weight, lower_bound))
        if instance.ends_at_targets and instance.targets_are_met(weight, lower_bound):
            raise KeyboardInterrupt  # This ends a solve as Ctrl-C does, with its best set checked.

    started = time.perf_counter()
    solution = solve(
        instance.graph,
        instance.k,
        instance.model,
        instance.weights,
        method="generic",
        time_limit=time_limit,
        variant=instance.variant,
        progress=record,
    )
    seconds = round(time.perf_counter() - started, 4)
    status = RowStatus(solution.status)
    return Measurement(status, seconds, solution.weight, solution.lower_bound, improvements=improvements)


def measure_process(instance: BenchmarkInstance, time_limit: float, other: Path | None = None) -> Measurement:
    """Time `kmetric solve` as a whole process, with starting Python and reading the graph. `other` is a checkout."""
    with TemporaryDirectory() as scratch:
        return _measurement_of(_time_solve(instance, time_limit, Path(scratch), other=other))


def measure_certificate(instance: BenchmarkInstance, time_limit: float) -> Measurement:
    """Time `kmetric solve --certificate` as a whole process, and then `kmetric check` on what it wrote."""
    with TemporaryDirectory() as scratch:
        certificate = Path(scratch, "proof.json")
        solving = _time_solve(instance, time_limit, Path(scratch), "--certificate", str(certificate))
        measurement = _measurement_of(solving)
        if not certificate.exists():
            return measurement
        checking = time_command(["check", str(certificate)], accepted_statuses=[_EXIT_PROVEN])
        fields = {
            "certified": _answer_of(solving)["certified_bound_exact"],
            "certificate_bytes": certificate.stat().st_size,
            "checking_seconds": round(checking.seconds, 2),
        }
    return replace(measurement, more_fields={**measurement.more_fields, **fields})


MEASURES: dict[str | None, Callable[[BenchmarkInstance, float], Measurement]] = {
    None: measure_call,
    "process": measure_process,
    "certificate": measure_certificate,
}
"""Each way to measure, by the value of --measure."""


def _time_solve(
    instance: BenchmarkInstance, time_limit: float, scratch: Path, *options: str, other: Path | None = None
) -> TimedProcess:
    """The files that the command needs are written to `scratch` before the timing starts."""
    graph = instance.source
    if instance.shuffled:
        graph = str(scratch / "shuffled.col")
        write_dimacs(instance.graph, Path(graph))
    arguments = ["solve", graph, "-k", str(instance.k), "--model", instance.model, "--variant", instance.variant]
    arguments += ["--method", "generic", "--time-limit", str(time_limit), "--json", *options]
    if instance.weights is not None:
        weights_file = scratch / "weights.csv"
        with weights_file.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows([("vertex", "weight"), *instance.weights.items()])
        arguments += ["--weights", str(weights_file)]
    return time_command(arguments, accepted_statuses=[_EXIT_PROVEN, _EXIT_UNPROVEN], other=other)


def _answer_of(solving: TimedProcess) -> dict[str, Any]:
    (answer,) = solving.json_objects()
    return answer


def _measurement_of(solving: TimedProcess) -> Measurement:
    answer = _answer_of(solving)
    return Measurement(
        status=RowStatus(answer["status"]),
        seconds=round(solving.seconds, 2),
        weight=_fraction(answer["weight_exact"]),
        lower_bound=_fraction(answer["lower_bound_exact"]),
        more_fields={"megabytes": solving.megabytes},
    )


def _fraction(text: str | None) -> Fraction | None:
    return None if text is None else Fraction(text)
