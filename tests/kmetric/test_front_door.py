"""`import kmetric` gives every public name, loads nothing heavy, and survives a user's modules."""

import ast
import inspect
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import experiments
import experiments.claims
import kmetric as front_door
import kmetric_ilp
from kmetric_ilp import for_experiments

ROOT = Path(__file__).parents[2]
HEAVY = ("numpy", "networkx", "pandas", "numba", "ortools", "scipy", "matplotlib", "experiments", "analytic")


def python(folder, *arguments):
    paths = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(ROOT)]))
    environment = os.environ | {"PYTHONPATH": paths}
    return subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)


def test_it_gives_exactly_the_public_names_of_the_other_packages():
    homes = {name: package for package in (kmetric_ilp, experiments, experiments.claims) for name in package.__all__}
    assert sorted(front_door.__all__) == sorted(homes) == dir(front_door)
    for name, package in homes.items():
        assert getattr(front_door, name) is getattr(package, name)
    assert not hasattr(front_door, "nonesuch")


@pytest.mark.parametrize("name", front_door.__all__)
def test_each_public_name_has_an_example_and_describes_its_parameters(name):
    public = getattr(front_door, name)
    text = inspect.getdoc(public)
    assert ">>>" in text
    if inspect.isfunction(public):
        assert [parameter for parameter in inspect.signature(public).parameters if f"{parameter}:" not in text] == []


def test_the_import_and_every_commands_help_load_nothing_heavy(tmp_path):
    code = f"import sys, kmetric.cli.main as m; m.build_parser(); print([x for x in {HEAVY} if x in sys.modules])"
    assert python(tmp_path, "-c", code).stdout == "[]\n"


SCRIPT = """
import sys, kmetric
print(kmetric.solve(kmetric.named_graph("petersen")).size, "experiments" in sys.modules)
solution = kmetric.solve(kmetric.named_graph("wheel:8"))
print(solution.size, solution.method)
for attempt in (lambda: kmetric.solve(kmetric.named_graph("path:4"), method="analytic"), lambda: kmetric.sweep):
    try:
        attempt()
    except kmetric.InputError as error:
        print(error)
"""


@pytest.mark.parametrize("file", ["{}.py", "{}/__init__.py"])
def test_a_users_modules_are_survived_or_named_and_never_run(file, tmp_path):
    for name in ("analytic", "experiments"):
        path = tmp_path / file.format(name)
        path.parent.mkdir(exist_ok=True)
        path.write_text("raise SystemExit('the module of the user was run')")
    (tmp_path / "script.py").write_text(SCRIPT)
    done = python(tmp_path, "script.py")
    petersen, wheel, by_paper, by_sweep = done.stdout.splitlines()
    assert (petersen, wheel) == ("3 False", "3 generic")
    assert str(Path(file.format("analytic"))) in by_paper and "hides it" in by_paper and by_paper in done.stderr
    assert str(Path(file.format("experiments"))) in by_sweep


BESIDE_A_FOLDER = """
import sys
from importlib.machinery import PathFinder
class TriedLast:
    def find_spec(name, path=None, target=None):
        return None if path else PathFinder.find_spec(name, [sys.argv[1]])
if sys.argv[2] == "editable":
    sys.meta_path.append(TriedLast)
else:
    sys.path.append(sys.argv[1])
from experiments import mine
import kmetric
print(kmetric.solve(kmetric.named_graph("wheel:8")).method, kmetric.Over.__name__)
from analytic import Selection, mine
from experiments import also_mine, check_run
"""


@pytest.mark.parametrize("installation", ["wheel", "editable"])
def test_a_users_folders_without_an_init_file_stay_importable(installation, tmp_path):
    """An editable installation is found after the user's folder, and any other before it."""
    for file in ("analytic/mine.py", "experiments/mine.py", "experiments/also_mine.py"):
        (tmp_path / file).parent.mkdir(exist_ok=True)
        (tmp_path / file).touch()
    # Without the site module, the installation that runs these tests is out of the way.
    environment = os.environ | {"PYTHONPATH": sysconfig.get_path("purelib")}
    command = [sys.executable, "-S", "-c", BESIDE_A_FOLDER, ROOT, installation]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("analytic Over\n", "")


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("solve petersen --timelimit 3", "--time-limit"),
        ("solve petersen --k=2", "-k"),
        ("place petersen --budget 2 --tolerence 1", "--tolerance"),
        ("slove petersen", "solve"),
    ],
)
def test_a_slip_gets_a_hint(line, hint, kmetric):
    status, _, err = kmetric(line)
    assert status == 2 and f"did you mean {hint}?" in err and err.count("\n") == 1


def test_python_m_kmetric_ignores_modules_in_the_working_folder(tmp_path):
    (tmp_path / "analytic.py").write_text("raise SystemExit('the module of the user was run')")
    done = python(tmp_path, "-m", "kmetric", "solve", "wheel:8")
    assert (done.returncode, done.stderr) == (0, "") and "analytic" in done.stdout


def test_the_names_shared_with_experiments_are_those_that_it_imports():
    imported = set()
    for path in (ROOT / "experiments").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module == for_experiments.__name__:
                imported.update(alias.name for alias in node.names)
    assert imported == set(for_experiments.__all__)
