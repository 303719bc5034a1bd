"""Run an experiment for a command: show its progress, print its findings, and give its exit status."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from experiments.reports.findings import Findings, RunStatus
from experiments.running_experiments import folder_for, run_experiment
from experiments.runs.driver import WorkerSetup
from experiments.runs.experiment import Experiment
from experiments.runs.folder import RunFolder
from kmetric.cli.exit_status import Exit

EXIT_BY_STATUS = {
    RunStatus.PROVEN: Exit.PROVEN,
    RunStatus.RANGE_ONLY: Exit.PROVEN,
    RunStatus.REJECTED: Exit.REJECTED,
    RunStatus.FAILED: Exit.BAD_INPUT,
    RunStatus.UNPROVEN: Exit.UNPROVEN,
}
_SECONDS_BETWEEN_REFRESHES = 0.2


def run_and_print(experiment: Experiment, out: str | None, jobs: int | None, scheduler: str | None = None) -> Exit:
    """Run an experiment, and print what came of it and where its files are."""
    with folder_for(out) as folder:
        found = run_with_progress(experiment, folder, jobs, scheduler)
    return print_findings(found, folder if out is not None else None)


def print_findings(found: Findings, folder: RunFolder | None) -> Exit:
    """Print what came of a run, and where its files are if its folder is kept."""
    print(f"{found.details}\n\n{found.verdict}".lstrip("\n"))
    if folder is not None:
        print(f"results: {folder.results}")
        print(f"summary: {folder.summary}")
        print(f"report:  {folder.report}")
        if folder.outcomes.exists():
            print(f"graphs:  {folder.outcomes}")
        if folder.theorem.exists():
            print(f"LaTeX:   {folder.theorem}")
    return EXIT_BY_STATUS[found.status]


def run_with_progress(experiment: Experiment, folder: RunFolder, jobs: int | None, scheduler: str | None) -> Findings:
    """Run an experiment, with a progress bar if standard error is a terminal."""
    with watched_setup(experiment, jobs, scheduler) as setup:
        return run_experiment(experiment, folder, setup)


@contextmanager
def watched_setup(experiment: Experiment, jobs: int | None, scheduler: str | None) -> Iterator[WorkerSetup]:
    """Give a setup that shows a progress bar if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield WorkerSetup(jobs, scheduler)
    else:
        with _progress_bar(experiment) as show:
            yield WorkerSetup(jobs, scheduler, on_progress=show)


@contextmanager
def _progress_bar(experiment: Experiment) -> Iterator[Callable[[int], None]]:
    """Give a function that shows a number of finished rows. Those of its first call do not count towards the rate."""
    bar = None

    def show(finished_rows: int) -> None:
        nonlocal bar
        if bar is None:
            bar = tqdm(
                desc=experiment.command,
                total=experiment.total,
                initial=finished_rows,
                unit=" rows",
                leave=False,
                mininterval=_SECONDS_BETWEEN_REFRESHES,
            )
        bar.update(finished_rows - bar.n)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
