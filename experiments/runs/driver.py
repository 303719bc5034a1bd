"""Fill a run folder with the rows that it lacks.

The experiment's jobs are streamed, so that an input of millions of graphs is never in memory at once. The jobs
whose rows the folder has already are compared with those rows by name, and the others go to workers in batches.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import chain

from experiments.runs.dispatcher import Dispatcher
from experiments.runs.experiment import FULL_BATCH, Batch, Experiment, Job, Task
from experiments.runs.folder import RunFolder
from experiments.runs.records import EncodedRows, Record, decode_rows
from experiments.runs.results_log import FinishedRows, row_checksum, save_attachments
from experiments.runs.workers import ClusterWorkers, LocalWorkers, Workers
from kmetric_ilp.for_experiments import cores, parse_count, printable

_FIRST_BATCH_COST = 0.002 * FULL_BATCH
"""The estimated work at which the first batch is sent off."""
_BATCH_GROWTH = 1.3
"""Each batch holds this many times the work of the one before, up to a full batch."""


@dataclass(frozen=True)
class WorkerSetup:
    """Where a run is carried out, and who watches it. Nothing here changes its rows."""

    processes: int | None = None
    """The number of local processes, which users give as `jobs`. None means one for each core."""
    scheduler: str | None = None
    """The address of a Dask scheduler, whose workers are used in place of local processes."""
    on_progress: Callable[[int], object] | None = None
    """Called with the number of finished rows: once at the start, and then whenever it grows."""
    workers: Workers | None = None
    """The workers, once `running` has started them."""

    def local_processes(self) -> int:
        """Return how many processes to start. On a cluster they start only if it fails, and then take over."""
        if self.processes is None:
            return cores()
        return parse_count(self.processes, "jobs")

    def start_workers(self) -> Workers:
        if self.scheduler is None:
            return LocalWorkers(self.local_processes())
        return ClusterWorkers(self.scheduler)

    @contextmanager
    def running(self) -> Iterator["WorkerSetup"]:
        """Give a setup whose workers stay up for the whole block. Blocks within it use the same ones."""
        self.local_processes()  # A bad count is refused before any folder is touched.
        if self.workers is not None:
            yield self
        else:
            with closing(self.start_workers()) as workers:
                yield replace(self, workers=workers)

    def dispatcher(self, columns: Sequence[str], log: Callable[[EncodedRows], object]) -> closing[Dispatcher]:
        """Give a dispatcher for the running workers."""
        assert self.workers is not None
        return closing(Dispatcher(self.workers, self.local_processes(), columns, log))


def fill_folder(folder: RunFolder, experiment: Experiment, setup: WorkerSetup) -> None:
    """Run or resume an experiment and its further tables, in a folder that the caller has locked."""
    with setup.running() as setup:
        finished = folder.start(experiment)
        tasks = _missing_tasks(experiment, finished, folder)
        with computing_rows(folder, experiment, setup, finished.count) as compute:
            compute(task for task in tasks if task.first_row not in experiment.skipped_rows)
        for path, table in experiment.further:
            with folder.subfolder(path).locked() as subfolder:
                fill_folder(subfolder, table, setup)
    folder.finish()


def improve_rows(
    folder: RunFolder,
    experiment: Experiment,
    setup: WorkerSetup,
    tasks: list[Task],
    is_better: Callable[[Record], bool],
) -> None:
    """Compute some rows of a started folder again. An old row gives way only to a new one that is better."""
    results: list[EncodedRows] = []
    with setup.dispatcher(experiment.columns, results.append) as dispatcher:
        for task in tasks:
            dispatcher.submit([task])
        dispatcher.finish()
    for rows in results:
        records = decode_rows(experiment.columns, rows)
        if all(map(is_better, records)):
            save_attachments(folder.path, rows.files)
            folder.replace_rows(records)


@contextmanager
def computing_rows(
    folder: RunFolder,
    experiment: Experiment,
    setup: WorkerSetup,
    row_count: int,
    on_rows: Callable[[EncodedRows], object] | None = None,
) -> Iterator[Callable[[Iterable[Task]], None]]:
    """Give a function that computes tasks and returns once their rows are logged. It may be called many times.

    The workers must be running. The folder must be started, and hold `row_count` rows. `on_rows` is told of rows as
    they are logged, in any thread.
    """
    with folder.appending() as log:

        def show_progress() -> None:
            if setup.on_progress is not None:
                setup.on_progress(row_count)

        def log_rows(rows: EncodedRows) -> None:
            nonlocal row_count
            log.append(rows)
            row_count += rows.row_count
            if on_rows is not None:
                on_rows(rows)
            show_progress()

        def compute(tasks: Iterable[Task]) -> None:
            for batch in _batches(tasks):
                dispatcher.submit(batch)
            dispatcher.finish()

        show_progress()
        with setup.dispatcher(experiment.columns, log_rows) as dispatcher:
            yield compute


def _missing_tasks(experiment: Experiment, finished: FinishedRows, folder: RunFolder) -> Iterator[Task]:
    """Return the tasks that remain, after checking that each finished row's number and name are those of its job.

    The arguments alone cannot show that the input is the same, since the jobs may come from standard input.
    """
    next_row = 0
    checksum = 0
    gaps = []
    while next_row < finished.end:
        job = next(experiment.jobs, None)
        if job is None:
            break
        missing_offsets = []
        for offset in range(job.rows):
            if next_row + offset in finished:
                checksum += row_checksum(next_row + offset, printable(job.name))
            else:
                missing_offsets.append(offset)
        if missing_offsets:
            gaps.append(Task(job, next_row, missing_offsets))
        next_row += job.rows
    if checksum != finished.checksum:
        raise folder.another_run("other input")
    return chain(gaps, _whole_tasks(experiment.jobs, next_row))


def _whole_tasks(jobs: Iterable[Job], first_row: int) -> Iterator[Task]:
    for job in jobs:
        yield Task(job, first_row, range(job.rows))
        first_row += job.rows


def _batches(tasks: Iterable[Task]) -> Iterator[Batch]:
    """Group cheap tasks, and leave costly ones alone. The first batches are small, so that rows appear at once."""
    batch: list[Task] = []
    cost = 0.0
    enough_cost = _FIRST_BATCH_COST
    for task in tasks:
        if batch and task.job.cost >= FULL_BATCH:
            yield batch
            batch = []
            cost = 0.0
        batch.append(task)
        cost += task.job.cost
        if cost >= enough_cost:
            yield batch
            batch = []
            cost = 0.0
            enough_cost = min(FULL_BATCH, enough_cost * _BATCH_GROWTH)
    if batch:
        yield batch
