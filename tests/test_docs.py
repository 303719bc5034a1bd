"""The examples in the README, the docs and --help run, and print what they show. The pages' links lead somewhere."""

import doctest
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import kmetric as package
from experiments.runs.driver import WorkerSetup
from kmetric.cli.main import build_parser
from kmetric.commands import COMMANDS
from tests.experiments.conftest import InlineWorkers

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
README = ROOT / "README.md"
every_page = pytest.mark.parametrize("page", [README, *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)


def text_of(page):
    return page.read_text(encoding="utf-8")


def anchors_of(page):
    """The names by which a repository viewer, and the site, link to a page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", text_of(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def in_one_process(monkeypatch):
    """Starting worker processes would take longer than the examples do."""
    monkeypatch.setattr(WorkerSetup, "start_workers", lambda setup: InlineWorkers())


@every_page
def test_the_examples_of_a_page_print_what_it_shows(page, kmetric):
    """They run in the page's order, so each may use the files and the Python names of those above it."""
    names = {}
    for language, block in re.findall(r"(?s)```(console|pycon)\n(.*?)```", text_of(page)):
        if language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            failures = []
            runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
            runner.run(example, out=failures.append, clear_globs=False)
            assert not failures, "".join(failures)
            names = example.globs
            continue
        for command, shown in re.findall(r"\$ kmetric (.*)\n((?:(?!\$ ).*\n)*)", block):
            status, out, _ = kmetric(command)
            assert status in (0, 1), command
            # Windows prints paths with backslashes.
            printed = out.replace("\\", "/")
            assert doctest.OutputChecker().check_output(shown or "...", printed, doctest.ELLIPSIS), out


def test_the_commands_in_the_table_of_the_readme_succeed(kmetric):
    commands = re.findall(r"\| `kmetric (.*)` \|", text_of(README))
    assert commands
    for command in commands:
        assert kmetric(command)[0] == 0, command


@every_page
def test_links_lead_to_files_and_headings(page):
    """A link to a folder would work in a repository viewer, but not on the site."""
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.is_file(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


def test_the_site_lists_every_page():
    listed = re.findall(r"(?m)^\w+$", text_of(DOCS / "index.md"))
    assert sorted([*listed, "index"]) == sorted(page.stem for page in DOCS.glob("*.md"))


def test_the_reference_lists_every_public_name():
    assert sorted(re.findall(r":: kmetric\.(\w+)", text_of(DOCS / "reference.md"))) == sorted(package.__all__)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_examples_in_help_parse(name, kmetric):
    examples = kmetric(f"{name} --help")[1].partition("examples:\n")[2].splitlines()
    assert examples
    for line in examples:
        _, *words = shlex.split(line.partition(" < ")[0])
        assert build_parser().parse_args(words).module.startswith(f"kmetric.commands.{name}_")


def test_the_example_script_draws_the_picture():
    runpy.run_path("examples/ap_and_nl.py", run_name="__main__")
    assert "NL, k = 3" in text_of(Path("ap-and-nl.svg"))
