"""Whether a solve met a list's goals, and after how many seconds.

A list may give the weight of the best known set, and the best known lower bound. Only the final answer, which the
checker has confirmed, decides whether such a goal is met. The time is then that of the first report which met it.
A whole process reports only when it ends, so there the time is the process's own: an upper bound on the true one.
The columns of results.csv have the word "target" for a goal.
"""

from collections.abc import Callable, Sequence
from statistics import median

from experiments.benchmarks.benchmark_lists import BenchmarkInstance
from experiments.benchmarks.measurements import Improvement, Measurement

MET = "yes"
MISSED = "no"
ENDED_AT_GOALS = "it met its goals, and asks for no proof"
"""The note of a row that counts as done although it is not proven."""
NOTES_OF_MET_GOALS = (ENDED_AT_GOALS, "it met its targets, and asks for no proof")
"""Released folders have the second."""


def target_fields(instance: BenchmarkInstance, measurements: Sequence[Measurement]) -> dict[str, object]:
    """Return a row's cells about its goals. A goal is met if there are measurements, and each of them meets it."""
    fields: dict[str, object] = {}
    if instance.target_set is not None:
        seconds = _seconds_until(lambda report: instance.set_is_met(report.weight), measurements)
        fields |= {"target_set": instance.target_set, "set_met": _answer(seconds), "set_seconds": seconds}
    if instance.target_bound is not None:
        seconds = _seconds_until(lambda report: instance.bound_is_met(report.lower_bound), measurements)
        fields |= {"target_bound": instance.target_bound, "bound_met": _answer(seconds), "bound_seconds": seconds}
    return fields


def _seconds_until(meets: Callable[[Improvement], bool], measurements: Sequence[Measurement]) -> float | None:
    """Return the median time to a goal, or None if it was missed."""
    times = []
    for measurement in measurements:
        final = Improvement(measurement.seconds, measurement.weight, measurement.lower_bound)
        if not meets(final):
            return None
        times.append(next(report.seconds for report in (*measurement.improvements, final) if meets(report)))
    return round(median(times), 4) if times else None


def _answer(seconds: float | None) -> str:
    return MISSED if seconds is None else MET
