import shlex

import pytest

from experiments.cli.main import main
from kmetric_ilp import compiled


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Have the kernels compiled first, so that every run takes the same path through the solver."""
    for module in compiled.MODULES:
        compiled.prepare(module)


@pytest.fixture
def kmetric(capsys, tmp_path, monkeypatch):
    """Run a command line here, in an empty folder; return its exit status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def save(content, name="graph"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save
