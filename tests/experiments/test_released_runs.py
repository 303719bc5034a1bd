"""Folders that a release wrote still open, and still resume."""

import shutil

import pandas as pd
import pytest

from experiments import load_run
from tests.oracle import SHARED, needs_shared

COMMANDS = {
    "claims": ("claims --only 'Corollary 18' --max-n 10", 0, 3),
    "crosscheck": ("crosscheck --family wheel --n 9,10 -k 3 --model nl --trials 8 --as-printed", 1, 16),
    "sweep": ("sweep cycle:5..8 petersen -k 1..3 --model ap,nl --weights random", 0, 30),
    "interrupted": ("sweep petersen:5..45,2 -k 1..3 --model ap,nl", 0, 246),
}


@needs_shared
@pytest.mark.parametrize("name", COMMANDS)
def test_a_released_folder_opens_and_resumes(name, kmetric, tmp_path):
    command, status, rows = COMMANDS[name]
    folder = shutil.copytree(SHARED / "released-runs" / name, tmp_path / "run", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    if name != "interrupted":
        assert len(load_run(folder).results) == rows
        # Without its last row, so that resuming has to write one beside the released ones.
        lines = (folder / "results.csv").read_text().splitlines(keepends=True)
        (folder / "results.csv").write_text("".join(lines[:-1]))
    before = pd.read_csv(folder / "results.csv", dtype=str).set_index("row")
    assert kmetric("report run")[0] == 0
    assert kmetric(f"{command} --out run")[0] == status
    after = pd.read_csv(folder / "results.csv", dtype=str).set_index("row")
    assert len(load_run(folder).results) == rows
    assert after.loc[before.index, before.columns].equals(before)
