"""A benchmark list of whole commands, each held against a goal in seconds. docs/benchmarking.md has its columns.

A list is of this kind if its header has the column `command`. Each command runs as a process, in the list's folder.
"""

import csv
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.benchmarks.benchmark_lists import table_rows
from experiments.benchmarks.processes import TimedProcess, time_command
from experiments.benchmarks.target_times import MET, MISSED
from experiments.ranges import Names, names
from experiments.runs.experiment import FULL_BATCH, Experiment, digest
from experiments.runs.records import Fields
from kmetric_ilp import named_graph, read_graph
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.for_experiments import approximate, exact, is_name, open_source, prepare_all

COLUMNS = (
    "group", "command", "expect", "target_seconds", "outcome", "seconds", "megabytes", "result", "lower_bound",
    "baseline", "percent_better", "met", "note", "other_seconds", "over_other",
)  # fmt: skip
FAILED = "error"

_OUTCOME_BY_EXIT_STATUS = {0: "proven", 3: "unproven"}
_ACCEPTED_OUTCOMES = {"proof": ("proven",), "answer": ("proven", "unproven")}
"""For each value of the column `expect`."""
_COMMANDS_WITH_A_FOLDER = ("crosscheck", "sweep")
"""These get a new run folder each time, in place of --json, so that they never resume."""
_GREEDY_WITH_SWAPS = "greedy-swaps"
_OPTIONS_WITH_A_BASELINE = {"--budget", "--time-limit", "--edge-length", "--tolerance", "--within"}


@dataclass(frozen=True)
class CommandJob:
    """The row of one command."""

    group: str
    command: str
    folder: Path
    target_seconds: float
    expect: str
    has_baseline: bool
    known_result: str
    """The right value of the column `result`, or the status `infeasible`. It is empty if none is known."""
    other: Path | None = None
    """The folder of another checkout, which runs the command too."""
    rows = 1
    cost = FULL_BATCH

    @property
    def name(self) -> str:
        return self.command

    def run(self, wanted: Sequence[int]) -> Iterator[Fields]:
        prepare_all()
        words = shlex.split(self.command)
        process = self._time(words, None)
        outcome = _OUTCOME_BY_EXIT_STATUS[process.exit_status]
        fields = {"outcome": outcome, "seconds": round(process.seconds, 2), "megabytes": process.megabytes}
        if self.other is not None:
            other_seconds = self._time(words, self.other).seconds
            fields |= {
                "other_seconds": round(other_seconds, 2),
                "over_other": round(other_seconds / process.seconds, 2),
            }
        is_met = outcome in _ACCEPTED_OUTCOMES[self.expect] and process.seconds <= self.target_seconds
        if self.has_baseline:
            ours = process.json_objects()[-1]["short_count"]
            theirs = self._greedy_with_swaps(words)
            fields |= {"baseline": theirs, "percent_better": round(100 * (theirs - ours) / max(1, theirs), 1)}
            is_met = is_met and ours <= theirs
        answer = _answer_fields(process)
        if self.known_result not in ("", str(answer["result"])):
            is_met = False
            fields["note"] = f"the result should be {self.known_result}"
        yield self._question_fields() | fields | answer | {"met": MET if is_met else MISSED}

    def failure(self, offset: int, message: str) -> Fields:
        return self._question_fields() | {"outcome": FAILED, "met": MISSED, "note": message}

    def _time(self, words: list[str], other: Path | None) -> TimedProcess:
        with TemporaryDirectory() as scratch:
            output = ["--out", scratch] if words[0] in _COMMANDS_WITH_A_FOLDER else ["--json"]
            return time_command([*words, *output], _OUTCOME_BY_EXIT_STATUS, self.folder, other)

    def _question_fields(self) -> dict[str, object]:
        return {
            "group": self.group,
            "command": self.command,
            "expect": self.expect,
            "target_seconds": self.target_seconds,
        }

    def _greedy_with_swaps(self, words: list[str]) -> int:
        from experiments.benchmarks.greedy_swaps import greedy_with_swaps

        source, options = _graph_and_options(words)
        path = self.folder / source
        G = named_graph(source) if is_name(source) and not path.exists() else read_graph(path)
        measure = options.get("--edge-length"), options.get("--tolerance", "0"), options.get("--within")
        return greedy_with_swaps(G, int(options["--budget"]), *measure)


def _answer_fields(process: TimedProcess) -> dict[str, object]:
    """Pick the main figure from a command's last line of JSON, and its bound."""
    answers = process.json_objects()
    answer = answers[-1] if answers else {}
    if "candidates" in answer:
        return {"result": len(answer["candidates"])}
    if answer.get("status") == "infeasible":
        return {"result": "infeasible"}
    result = next((answer[field] for field in ("short_count", "weight", "verdict") if field in answer), None)
    return {"result": result, "lower_bound": answer.get("lower_bound")}


def lists_commands(listing: Path) -> bool:
    """Tell whether a list's header has the column `command`."""
    with open_source(listing) as source:
        header = source.text().partition("\n")[0]
    try:
        return "command" in (name.strip().lower() for name in next(csv.reader([header])))
    except csv.Error:
        return False


def plan_commands(listing: Path, group: Names | None, other: Path | None = None) -> Experiment:
    """Read a list of commands, and return the experiment that times them."""
    with open_source(listing) as source:
        optional = ("group", "expect", "baseline", "result")
        jobs = table_rows(source.text(), ("command", "seconds"), optional, lambda row: _parse_job(row, listing.parent))
    if not jobs:
        raise InputError(f"{listing} lists no command")
    listed_groups = list(dict.fromkeys(job.group for job in jobs))
    groups = listed_groups if group is None else names(group, listed_groups, "group")
    chosen = [replace(job, other=other) for job in jobs if job.group in groups]
    fingerprint = digest([_identity(job) for job in chosen])
    arguments: dict[str, object] = {"commands": f"{fingerprint:x}", "list": str(listing), "group": groups}
    arguments["against"] = None if other is None else str(other)
    return Experiment("benchmark", arguments, COLUMNS, key="command", jobs=iter(chosen), total=len(chosen))


def _identity(job: CommandJob) -> dict[str, object]:
    """An unknown result is left out, so that the run folders of lists without that column can still be resumed."""
    fields = vars(job) | {"folder": None}
    return {name: value for name, value in fields.items() if value != "" and name != "other"}


def _parse_job(row: dict[str, str], folder: Path) -> CommandJob:
    try:
        words = shlex.split(row["command"])
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {error}") from None
    if not words or words[0] in ("kmetric", "benchmark"):
        raise InputError("a command starts with a word such as solve or place, without kmetric, and is no benchmark")
    try:
        seconds = float(approximate(exact(row["seconds"])))
    except (InputError, OverflowError) as error:
        raise InputError(f"the goal in seconds {error}") from None
    expect = row["expect"].lower() or "proof"
    if expect not in _ACCEPTED_OUTCOMES:
        raise InputError(f"expect must be {' or '.join(_ACCEPTED_OUTCOMES)}, not {excerpt(row['expect'])}")
    if row["baseline"] not in ("", _GREEDY_WITH_SWAPS):
        raise InputError(f"the baseline must be {_GREEDY_WITH_SWAPS} or empty, not {excerpt(row['baseline'])}")
    if row["baseline"]:
        _graph_and_options(words)
    group = row["group"] or "all"
    return CommandJob(group, row["command"], folder.resolve(), seconds, expect, bool(row["baseline"]), row["result"])


def _graph_and_options(words: list[str]) -> tuple[str, dict[str, str]]:
    """The baseline knows only k = 1 and unit weights, so a command with any other option is refused."""
    options = dict(zip(words[2::2], words[3::2]))
    is_plain = words[0] == "place" and len(words) % 2 == 0 and options.keys() <= _OPTIONS_WITH_A_BASELINE
    if not is_plain or not options.get("--budget", "").isdecimal():
        others = ", ".join(sorted(_OPTIONS_WITH_A_BASELINE - {"--budget"}))
        raise InputError(f"{_GREEDY_WITH_SWAPS} is a baseline only for place GRAPH --budget B, with any of {others}")
    return words[1], options
