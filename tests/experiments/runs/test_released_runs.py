"""Folders that a release wrote still open, and still resume."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from experiments import check_run, load_run
from experiments.runs.folder import FORMAT_VERSION
from tests.experiments.conftest import InlineWorkers
from tests.oracle import SHARED, needs_shared

pytestmark = [needs_shared, pytest.mark.usefixtures("inline_workers")]

# Each folder's command, its exit status, and its number of rows.
WHOLE_RUNS = {
    "claims": ("claims --only 'Corollary 18' --max-n 10", 0, 3),
    "crosscheck": ("crosscheck --family wheel --n 9,10 -k 3 --model nl --trials 8 --as-printed", 1, 16),
    "sweep": ("sweep cycle:5..8 petersen -k 1..3 --model ap,nl --weights random", 0, 30),
    "v2-claims": ("claims --only 'Corollary 18' --max-n 10", 0, 3),
    "v2-crosscheck": ("crosscheck --family wheel --n 9,10 -k 2 --trials 4", 0, 16),
    "v2-formula": ("formula fan:n --n 4..20 -k 2", 0, 17),
    "v2-sweep": ("sweep cycle:5..8 -k 1..2 --model ap,nl --certificates", 0, 16),
    "v3-crosscheck": ("crosscheck --family wheel --n 9,10 -k 2..3 --trials 2", 0, 16),
    "v3-sweep": ("sweep cycle:5..8 petersen -k 1..2 --model ap,nl --certificates", 0, 20),
}
PROOFS = {
    "v3-ring-proof": ("formula prism:n --prove --certificates", "proved: 3 if n % 2 == 0 else 2, for every n >= 3."),
    "v3-hub-proof": ("formula helm:n --prove", "proved: floor((2*n + 2)/5), for every n >= 7."),
}
REPRODUCED = ["claim", "graph", "k", "model", "seed", "distribution", "verdict", "status", "weight", "ilp_weight"]


def copy_of(name):
    parent = SHARED / ("released-d9166b2" if name.startswith("v3-") else "released-runs")
    folder = shutil.copytree(parent / name.removeprefix("v3-"), Path("run"), copy_function=shutil.copyfile)
    for directory in (folder, *folder.glob("*/")):
        directory.chmod(0o755)
    return folder


def table(file):
    return pd.read_csv(file, dtype=str, keep_default_na=False, index_col=False)


def test_the_released_folders_are_there():
    of_format_3 = {f"v3-{path.name}" for path in (SHARED / "released-d9166b2").glob("*/")}
    earlier = {path.name for path in (SHARED / "released-runs").glob("*/")}
    assert {*WHOLE_RUNS, *PROOFS, "v3-claims", "interrupted"} <= earlier | of_format_3


@pytest.mark.parametrize("name", WHOLE_RUNS)
def test_a_whole_folder_opens_and_then_resumes(name, kmetric):
    command, status, rows = WHOLE_RUNS[name]
    folder = copy_of(name)
    results = folder / "results.csv"
    released = table(results)
    released_summary = table(folder / "summary.csv")
    assert len(load_run(folder).results) == rows

    exit_status, out, _ = kmetric("report run")
    assert exit_status == 0 and "Unfinished" not in out and (folder / "report.html").exists()
    assert table(folder / "summary.csv")[released_summary.columns].equals(released_summary)
    assert table(results).equals(released)

    # Without its last row, resuming has to write one beside the released ones.
    results.write_text("".join(results.read_text().splitlines(keepends=True)[:-1]))
    assert kmetric(f"{command} --out run")[0] == status
    resumed = table(results)
    assert resumed[released.columns][:-1].equals(released[:-1])
    reproduced = released.columns.intersection(REPRODUCED)
    assert resumed[reproduced].equals(released[reproduced])
    assert json.loads((folder / "run.json").read_text())["format_version"] == FORMAT_VERSION
    if "--certificates" in command:
        assert check_run(folder) == (rows, 0, [])


@pytest.mark.parametrize("name", PROOFS)
def test_a_proof_opens_and_then_resumes(name, kmetric):
    command, verdict = PROOFS[name]
    folder = copy_of(name)
    released = table(folder / "results.csv").set_index("row")
    assert len(load_run(folder).results) == len(released)
    assert verdict in kmetric("report run")[1]
    sizes = list(load_run(folder).summary.n)
    assert sizes == list(range(3, sizes[-1] + 1))

    status, out, _ = kmetric(f"{command} --out run")
    assert status == 0 and verdict in out
    assert table(folder / "results.csv").set_index("row").loc[released.index].equals(released)


def test_an_audit_opens_and_is_then_judged_anew_by_the_present_code(kmetric):
    released = load_run(copy_of("v3-claims")).results[["claim", "verdict", "scope"]]
    assert kmetric("report run")[0] == 0 and kmetric("claims --only 'Corollary 37' --out run")[0] == 0
    assert load_run("run").results[released.columns].equals(released)


def test_a_released_sweep_serves_a_statement(kmetric):
    folder = copy_of("v3-sweep")
    released = table(folder / "results.csv")
    assert kmetric(f"{WHOLE_RUNS['v3-sweep'][0]} --out run --test 'dim(model=nl) <= dim'")[0] == 0
    assert table(folder / "results.csv").equals(released) and not (folder / "dimensions").exists()


def test_a_folder_that_was_killed_resumes(kmetric, monkeypatch):
    """Its larger graphs take seconds and show nothing more, so the resumed run is interrupted in its turn."""
    folder = copy_of("interrupted")
    before = table(folder / "results.csv").set_index("row")
    assert "Unfinished run" in kmetric("report run")[1]
    rows_wanted = max(map(int, before.index)) + 12
    submit = InlineWorkers.submit

    def submit_until_enough(workers, columns, batch):
        if batch[0].first_row >= rows_wanted:
            raise KeyboardInterrupt
        return submit(workers, columns, batch)

    monkeypatch.setattr(InlineWorkers, "submit", submit_until_enough)
    assert kmetric("sweep petersen:5..45,2 -k 1..3 --model ap,nl --out run")[0] == 130
    after = table(folder / "results.csv").set_index("row")
    assert sorted(map(int, after.index)) == list(range(rows_wanted))
    assert after.loc[before.index, before.columns].equals(before)
    assert set(after.status) == {"optimal"} and set(after.variant) == {"metric"}
