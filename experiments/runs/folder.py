"""A run folder: the files of one run, and the rules for resuming it.

run.json, the *manifest*, says which experiment the folder holds and whether it is complete. results.csv holds the
rows that are finished. A folder resumes only the same kind of experiment with the same arguments, and a lock keeps
two processes from using it at once. A run that needs further tables keeps each as a run of its own, in a subfolder.
"""

import csv
import json
import platform
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from experiments.runs.experiment import Experiment
from experiments.runs.records import (
    ROW_NUMBER,
    Fields,
    Record,
    attachment_path,
    read_columns,
    read_records,
    write_records,
)
from experiments.runs.results_log import FinishedRows, ResultsLog, open_log, sort_log
from kmetric_ilp.errors import InputError
from kmetric_ilp.for_experiments import replacing

FORMAT_VERSION = 4
"""Older folders open as they are. Resuming one adds the columns that it lacks, and gives its jobs their present names.

Versions 2 and 3 added columns. Version 4 added the subfolders, and names graphs from Python without their hashes.
"""
_LIBRARIES = ("kmetric", "ortools", "highspy", "pulp", "networkx", "numpy", "numba", "igraph", "scipy", "pandas")
"""The manifest records the versions of these."""


class RunFolder:
    """The folder of one run. It need not exist yet.

    Attributes:
        path: The folder itself.
        results, summary, report: The paths of results.csv, summary.csv and report.html.
        proof, theorem: The paths of proof.json and theorem.tex, which only a proof for all n has.
        outcomes: The path of outcomes.csv, which only a sweep with a statement has.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.results = path / "results.csv"
        self.summary = path / "summary.csv"
        self.report = path / "report.html"
        self.proof = path / "proof.json"
        self.theorem = path / "theorem.tex"
        self.outcomes = path / "outcomes.csv"
        self._manifest_file = path / "run.json"

    @property
    def holds_a_run(self) -> bool:
        return self._manifest_file.exists()

    def subfolder(self, relative_path: str) -> "RunFolder":
        return RunFolder(self.path / relative_path)

    def manifest(self) -> dict[str, Any]:
        """Return run.json. Refuse one that is missing, damaged or of a later format."""
        damaged = InputError(f"{self._manifest_file} is damaged, or is not kmetric's")
        try:
            manifest = json.loads(self._manifest_file.read_bytes())
        except FileNotFoundError:
            raise InputError(f"{self.path} holds no run: there is no run.json") from None
        except ValueError:
            raise damaged from None
        match manifest:
            case {"format_version": int(number)} if number > FORMAT_VERSION:
                raise InputError(f"{self._manifest_file} has format version {number}; upgrade kmetric")
            case {"format_version": int(number), "command": str(), "arguments": dict()} if number >= 1:
                return dict(manifest)
        raise damaged

    def records(self) -> Iterator[Record]:
        """Stream the finished rows."""
        return read_records(self.results)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Within this block, turn the errors that a damaged results.csv causes into one message."""
        try:
            yield
        except InputError:
            raise
        except (ValueError, KeyError, csv.Error) as error:
            raise InputError(f"{self.results} is damaged ({type(error).__name__}: {error})") from None

    @contextmanager
    def locked(self) -> Iterator["RunFolder"]:
        """Create the folder and hold its lock. The system releases the lock however this process ends."""
        self.path.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.path / ".lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(f"{self.path} is in use by a live run") from None
        try:
            yield self
        finally:
            lock.release()

    def start(self, experiment: Experiment) -> FinishedRows:
        """Begin a run, or check that the folder holds this one. Return the rows that it has already."""
        self.require_same_run(experiment)
        arguments = _as_read_back(experiment.arguments)
        if not self.holds_a_run:
            self._create_manifest(experiment.command, arguments)
        self._discard_stale_rows(experiment)
        if experiment.for_report:
            self._update_manifest(arguments=arguments | dict(experiment.for_report))
        if not self.results.exists():
            write_records(self.results, [ROW_NUMBER, *experiment.columns], [])
        finished = FinishedRows()
        with self.reading():
            self._migrate(experiment)
            for record in self.records():
                finished.add(int(record[ROW_NUMBER]), record[experiment.key])
        return finished

    def keep_rows(self, is_kept: Callable[[Record], bool]) -> None:
        """Drop the other rows, so that they can be computed again."""
        with self.reading():
            write_records(self.results, read_columns(self.results), (row for row in self.records() if is_kept(row)))

    def replace_rows(self, records: list[Record]) -> None:
        """Put rows in the place of those that have their numbers."""
        newer = {record[ROW_NUMBER]: record for record in records}
        with self.reading():
            rows = (newer.get(row[ROW_NUMBER], row) for row in self.records())
            write_records(self.results, read_columns(self.results), rows)

    def discard(self, attachment_column: str) -> None:
        """Delete a run that has no report yet. Only the files that it wrote are touched."""
        if not self.holds_a_run:
            return
        for row in self.records():
            (self.path / attachment_path(attachment_column, int(row[ROW_NUMBER]))).unlink(missing_ok=True)
        self.results.unlink()
        self._manifest_file.unlink()

    @contextmanager
    def appending(self) -> Iterator[ResultsLog]:
        """Mark the run as unfinished, and open its results for more rows."""
        self.mark_unfinished()
        with open_log(self.results) as log:
            yield log

    def mark_unfinished(self) -> None:
        self._update_manifest(complete=False)

    def finish(self) -> None:
        """Put the rows in order, and mark the run as complete."""
        sort_log(self.results)
        self._update_manifest(complete=True)

    def another_run(self, difference: str) -> InputError:
        """Return the error for a folder that holds some other run."""
        return InputError(f"{self.path} holds another run ({difference}); choose another --out")

    def require_same_run(self, experiment: Experiment) -> None:
        """Refuse a folder that holds some other run."""
        if not self.holds_a_run:
            return
        arguments = _as_read_back(experiment.arguments)
        manifest = self.manifest()
        if manifest["command"] != experiment.command:
            raise self.another_run(f"a {manifest['command']}")
        earlier = {**experiment.added_arguments, **manifest["arguments"]}
        differing = [name for name, value in arguments.items() if earlier.get(name) != value]
        if differing:
            raise self.another_run(f"other {', '.join(differing)}")

    def _create_manifest(self, command: str, arguments: dict[str, Any]) -> None:
        if any(path.exists() for path in (self.results, self.summary, self.report)):
            raise self.another_run("results without a run.json")
        versions = {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}
        manifest = {
            "format_version": FORMAT_VERSION,
            "command": command,
            "arguments": arguments,
            "seed": arguments.get("seed"),
            "versions": versions,
            "complete": False,
        }
        self._save_manifest(manifest)

    def _discard_stale_rows(self, experiment: Experiment) -> None:
        """Empty the results if other code computed them. Without a hash of that code, drop the outdated rows.

        The new hash is saved last, so that no crash can leave it beside the old rows.
        """
        code_changed = self.manifest().get("code", experiment.code) != experiment.code
        if code_changed or not experiment.keeps_rows:
            self.mark_unfinished()
            write_records(self.results, [ROW_NUMBER, *experiment.columns], [])
        elif experiment.is_outdated is not None and "code" not in self.manifest() and self.results.exists():
            with self.reading():
                records = list(self.records())
                kept = [record for record in records if not experiment.is_outdated(record)]
                if len(kept) < len(records):
                    self.mark_unfinished()
                    write_records(self.results, read_columns(self.results), kept)
        if experiment.code is not None:
            self._update_manifest(code=experiment.code)

    def _migrate(self, experiment: Experiment) -> None:
        """Give an older folder's results the present columns and names. After a crash, this is simply done again."""
        columns = [ROW_NUMBER, *experiment.columns]
        present = read_columns(self.results)
        unknown = [name for name in present if name not in columns]
        if unknown:
            raise ValueError(f"it has the unknown column {unknown[0]!r}")
        if ROW_NUMBER not in present:
            raise ValueError("it has no header")

        def migrated(record: Record) -> Fields:
            name = record[experiment.key]
            return {**experiment.added_columns, **record, experiment.key: experiment.renamed_jobs.get(name, name)}

        if present != columns or self.manifest()["format_version"] < FORMAT_VERSION:
            write_records(self.results, columns, map(migrated, self.records()))
        self._update_manifest(format_version=FORMAT_VERSION)

    def _update_manifest(self, **changes: object) -> None:
        manifest = self.manifest()
        updated = manifest | changes
        if updated != manifest:
            self._save_manifest(updated)

    def _save_manifest(self, manifest: dict[str, Any]) -> None:
        with replacing(self._manifest_file) as draft:
            draft.write_text(json.dumps(manifest, indent=1) + "\n")


def _as_read_back(arguments: dict[str, Any]) -> dict[str, Any]:
    """JSON turns tuples into lists, so arguments are compared in that form."""
    return dict(json.loads(json.dumps(arguments)))
