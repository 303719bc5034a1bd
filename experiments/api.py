"""The experiments as Python functions. Each does what the command of its name does, and prints nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import index
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from experiments.cases import FAMILIES
from experiments.claims import Claim
from experiments.claims.audit import plan_audit
from experiments.crosschecks.campaign import plan_crosscheck
from experiments.crosschecks.trial import Sides
from experiments.formulas.conclusion import Conclusion
from experiments.formulas.formula_run import conclusion_of, plan_formula
from experiments.kinds import kind_in
from experiments.language.statements import Outcome
from experiments.ranges import Names, Numbers
from experiments.running_experiments import folder_for, rebuild_report, run_experiment
from experiments.runs.driver import WorkerSetup
from experiments.runs.experiment import Experiment
from experiments.runs.folder import RunFolder
from experiments.runs.records import ROW_NUMBER
from experiments.sweeps.sweep_plan import plan_sweep
from experiments.sweeps.sweep_settings import parse_sweep_settings
from kmetric_ilp import InputError
from kmetric_ilp.for_experiments import FilePath, parse_seconds, unguard

_TEXT_COLUMNS = ("graph", "family", "claim", "statement", "note", "analytic_weight", "ilp_weight", "brute_weight")
"""These stay text in a DataFrame, even where they look like numbers."""


class Run(NamedTuple):
    """The tables of a run folder, as `load_run` returns them.

    Attributes:
        results: results.csv, with a row for each trial, claim or instance.
        summary: summary.csv, with the totals.

    Example:
        >>> results, summary = Run(pd.DataFrame({"size": [2, 2]}), pd.DataFrame({"graphs": [2]}))
        >>> len(results), len(summary)
        (2, 1)
    """

    results: pd.DataFrame
    summary: pd.DataFrame


def crosscheck(
    family: Names = FAMILIES,
    n: Numbers | None = None,
    k: Numbers | None = None,
    model: Names = ("AP", "NL"),
    *,
    trials: int = 10,
    seed: int = 0,
    method: str = "generic",
    as_printed: bool = False,
    time_limit: float | None = 60.0,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Compare the algorithms of the paper (arXiv:1410.4209) with the generic solver, on seeded weights.

    Args:
        family: Some of "path", "complete", "bipartite" and "wheel", as a list or with commas between.
        n: Numbers of vertices: a number, several, or text such as "9..30". By default, sizes up to 300.
        k: Values of k, given in the same way. By default 1 to 6, and on short paths also values near n.
        model: "AP", "NL" or both.
        trials: How many weight vectors each graph, k and model gets. The first has unit weights.
        seed: The seed from which all weights are drawn.
        method: The solver's method, as for `solve`. It may not be "auto" or "analytic", which use the paper.
        as_printed: Whether to test the paper's algorithms without their corrections.
        time_limit: The solver's seconds for each trial, or None for no limit.
        out: A folder in which to keep the run and its report. The same call resumes it.
        jobs: The number of local processes. By default, one for each core.
        scheduler: The address of a Dask scheduler, whose workers are used in place of local processes.

    Returns:
        A row for each trial. Its `verdict` is "agree", "disagree", or "undecided" if the solver had no proof.

    Raises:
        InputError: For a bad argument, or if `out` holds another run or is in use.

    Example:
        >>> trials = crosscheck("path", n=5, k=3, model="NL", trials=2, jobs=1)
        >>> list(trials.distribution), list(trials.verdict)
        (['unit', 'uniform'], ['agree', 'agree'])
    """
    sides = Sides(as_printed, method, parse_seconds(time_limit))
    experiment = plan_crosscheck(family, n, k, model, trials, index(seed), sides)
    return _results_of(experiment, out, WorkerSetup(jobs, scheduler))


def sweep(
    graphs: Any,
    k: Numbers = 1,
    model: Names = "AP",
    *,
    test: str | None = None,
    where: str | None = None,
    weights: str = "unit",
    seed: int = 0,
    method: str = "auto",
    time_limit: float | None = None,
    format: str | None = None,
    columns: str | None = None,
    decimal: str | None = None,
    variant: str = "metric",
    max_distance: Any = None,
    certificates: bool = False,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Solve many graphs, each for several values of k and for one model or both, and perhaps test a statement.

    Args:
        graphs: A graph, a file of graphs, a name that may hold ranges, such as "grid:2..8,3", or a class, such as
            "graphs:7", "trees:4..12" or "unicyclic:9". Or a list of these. A graph from Python goes by its `name`.
        k: Values of k: a number, several, or text such as "1..3".
        model: "AP", "NL" or both, as a list or with a comma between.
        test: A statement about each graph, such as 'dim <= vertices - diameter' or 'dim(variant="edge") >= dim'.
        where: A condition in the same language. The graphs on which it is false are left out of the test.
        weights: "unit", or "random" for integers from 1 to 100 that depend on the seed and the graph's name.
        seed: The seed of random weights.
        method: As for `solve`.
        time_limit: Seconds for each row, or None for no limit.
        format: The format of the files, as for `read_graphs`. By default it is detected.
        columns: The two columns of a table that hold an edge's ends, as for `read_graphs`.
        decimal: "point" or "comma", for a table whose numbers leave that open, as for `read_graphs`.
        variant: As for `solve`.
        max_distance: As for `solve`.
        certificates: Whether to keep a proof of each row in `out`, which `check_run` checks.
        out: A folder in which to keep the run and its report. The same call resumes it.
        jobs: The number of local processes. By default, one for each core.
        scheduler: The address of a Dask scheduler, whose workers are used in place of local processes.

    Returns:
        A row for each graph, k and model, with its `status`, `weight`, `lower_bound` and `landmarks`. A graph that
        cannot be read or solved has the status "error", and the reason in `note`.

        With `test`, the rows that `where` leaves in. Each also has its `outcome`, `tight` and the statement's values.
        The table's `attrs` then hold the `verdict`, the smallest `counterexample` and the number of `tight` graphs.

    Raises:
        InputError: For a bad argument or a missing file, or if `out` holds another run or is in use.

    Example:
        >>> rows = sweep("cycle:5..6", k="1..2", jobs=1)
        >>> rows[["graph", "k", "weight"]].values.tolist()
        [['cycle:5', 1, 2], ['cycle:5', 2, 3], ['cycle:6', 1, 2], ['cycle:6', 2, 3]]
        >>> rows = sweep("graphs:2..4", test="dim <= vertices - diameter", jobs=1)
        >>> rows.attrs["verdict"], rows.attrs["tight"]
        ('holds', 9)
    """
    settings = parse_sweep_settings(
        weights=weights,
        seed=index(seed),
        method=method,
        time_limit=time_limit,
        variant=variant,
        max_distance=max_distance,
        certificates=certificates,
    )
    reading = {"format": format, "header": None, "encoding": None, "columns": columns}
    if decimal is not None:  # Otherwise it stays out of run.json, so that older folders can be resumed.
        reading["decimal"] = decimal
    experiment = plan_sweep(graphs, k, model, settings, reading, test=test, where=where)
    with folder_for(out) as folder:
        found = run_experiment(experiment, folder, WorkerSetup(jobs, scheduler))
        rows = _read_table(folder.results)
        if test is None:
            return rows
        outcomes = _read_table(folder.outcomes)
    outcomes = outcomes[outcomes.outcome != Outcome.LEFT_OUT]
    rows = rows.merge(outcomes.drop(columns=rows.columns.drop(ROW_NUMBER), errors="ignore"), on=ROW_NUMBER)
    rows.attrs = found.result.as_json()
    return rows


def formula(
    family: str | Callable[..., Any],
    n: Numbers | None = None,
    k: int = 1,
    model: str = "AP",
    *,
    m: Numbers | None = None,
    test: str | None = None,
    where: str | None = None,
    prove: bool = False,
    method: str = "auto",
    time_limit: float | None = 60.0,
    variant: str = "metric",
    max_distance: Any = None,
    certificates: bool = False,
    out: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Conclusion:
    """Solve a family over a range of n and guess a formula for its dimension, or test or prove a statement.

    Args:
        family: A graph's name with n in it, such as "petersen:n,3" or "circulant:2*n,1,n". Or a function from n
            to a graph, for which nothing is ever proved.
        n: The values of n: several numbers, or text such as "7..60". With `prove` they are optional. The statement
            then starts at the least, and otherwise where the family's links first give a simple graph.
        k: How many separators a pair needs.
        model: "AP" or "NL".
        m: The values of a second parameter, as in "grid:m,n". Each gives one family in n.
        test: A statement to test in place of guessing, such as "dim <= ceil(n/2)". A formula alone, such as
            "3 - n % 2", says that it is the dimension.
        where: A condition in the same language. The n at which it is false are left out of the test.
        prove: Whether to prove the dimension for every n, which needs a family in layers. With `test`, that statement
            is proved, or refuted by its least counterexample.
        method: As for `solve`.
        time_limit: Seconds for each graph, or None for no limit.
        variant: As for `solve`.
        max_distance: As for `solve`.
        certificates: Whether to keep a proof of each value in `out`, which `check_run` checks.
        out: A folder in which to keep the run and its report. A later call reuses its values, even with another `test`.
        jobs: The number of local processes. By default, one for each core.
        scheduler: The address of a Dask scheduler, whose workers are used in place of local processes.

    Returns:
        The verdict, the formula, the n from which it fits, and any counterexample. Without `prove` it says nothing of
        other n. With it, a time-out gives the verdict "undecided".

    Raises:
        InputError: For a bad argument or a graph that cannot be solved, or if `out` holds another run or is in use.
            With `prove`, also for a family that no method covers, or a `test` that cannot be decided.

    Example:
        >>> found = formula("complete:n", "2..8", jobs=1)
        >>> found.verdict, found.formula, found.start
        ('guessed', 'n - 1', 2)
        >>> found = formula("prism:n", prove=True, jobs=1)
        >>> found.verdict, found.formula, found.start
        ('proved', '3 if n % 2 == 0 else 2', 3)
    """
    settings = parse_sweep_settings(
        method=method, time_limit=time_limit, variant=variant, max_distance=max_distance, certificates=certificates
    )
    plan = plan_formula(family, n, k, model, settings, m=m, test=test, where=where, prove=prove)
    with folder_for(out) as folder:
        return conclusion_of(plan.run(folder, WorkerSetup(jobs, scheduler)))


def audit(
    claims: Iterable[Claim] | None = None,
    *,
    only: Sequence[str] = (),
    max_n: int = 200,
    time_limit: float = 60.0,
    out: FilePath | None = None,
    jobs: int | None = None,
) -> pd.DataFrame:
    """Prove or refute the statements of the paper (arXiv:1410.4209), or claims of your own.

    Args:
        claims: Claims made with `experiments.claims`. By default, the paper's.
        only: Check only the claims whose names start with one of these, such as "Lemma 36".
        max_n: The most vertices of a graph that is tested. A proof for all n does not depend on it.
        time_limit: Seconds for each case and for each proof.
        out: A folder in which to keep the run and its report. The same call resumes it.
        jobs: The number of local processes. By default, one for each core.

    Returns:
        A row for each claim. Its `verdict` is "holds", "refuted" or "undecided". Its `scope` is "all n" for a proof,
        and otherwise "range", with the range in `checked`.

    Raises:
        InputError: For a bad argument or a name that picks no claim, or if `out` holds another run or is in use.

    Example:
        >>> rows = audit(only="Corollary 18, dimension", max_n=9, jobs=1)
        >>> rows.verdict[0], rows.scope[0]
        ('holds', 'all n')
    """
    picked = [only] if isinstance(only, str) else only
    return _results_of(plan_audit(claims, picked, max_n, time_limit), out, WorkerSetup(jobs))


def load_run(folder: FilePath) -> Run:
    """Open the tables of a run folder. Text comes back without the apostrophes that guard it from spreadsheets.

    Args:
        folder: The `out` of an earlier run.

    Returns:
        Its results and its summary.

    Raises:
        InputError: If the folder holds no run, or one that was stopped before it had a summary. `report` writes one.
            Also if its rows contradict its proof.json.

    Example:
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     _ = sweep("gnp:6,1,1..3", out=folder, jobs=1)
        ...     run = load_run(folder)
        >>> len(run.results), run.summary[["dimension", "graphs"]].values.tolist()
        (3, [[5, 3]])
    """
    run_folder = RunFolder(Path(folder))
    kind_in(run_folder).check_files(run_folder, run_folder.manifest()["arguments"])
    if not run_folder.summary.exists():
        raise InputError(f"{folder} has no summary.csv; resume the run, or write one with `kmetric report`")
    return Run(_read_table(run_folder.results), _read_table(run_folder.summary))


def report(folder: FilePath) -> Path:
    """Write a run's summary.csv and report.html again, from its results. The run may be unfinished.

    Args:
        folder: The `out` of an earlier run.

    Returns:
        The path of report.html.

    Raises:
        InputError: If the folder holds no run, is damaged, or is in use.

    Example:
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     _ = sweep("petersen", out=folder, jobs=1)
        ...     report(folder).name
        'report.html'
    """
    run_folder = RunFolder(Path(folder))
    rebuild_report(run_folder)
    return run_folder.report


def _results_of(experiment: Experiment, out: FilePath | None, setup: WorkerSetup) -> pd.DataFrame:
    with folder_for(out) as folder:
        run_experiment(experiment, folder, setup)
        return _read_table(folder.results)


def _read_table(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, converters=dict.fromkeys(_TEXT_COLUMNS, unguard), low_memory=False)
