"""Make examples/tutorial.ipynb from tutorial.md, which is the one source of both. Run this after a change.

The prose becomes Markdown cells, and each example becomes code cells without their outputs. A command runs in the
notebook's own Python, through `%run -m kmetric`, so it needs no activated environment.
"""

import doctest
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

SOURCE = Path(__file__).with_name("tutorial.md")
NOTEBOOK = Path(__file__).parents[1] / "examples" / "tutorial.ipynb"

_EXAMPLE = re.compile(r"(?s)(```(?:pycon|console)\n.*?```)")
_ONLY_ON_THE_PAGE = re.compile(r"(?s)<!-- page only -->.*?<!-- end -->\n*")
_RELATIVE_LINK = re.compile(r"\]\((?!https:)")
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def notebook_text() -> str:
    """Return the notebook's file. It is the same in every run, so a test can tell whether the saved one is current."""
    page = _ONLY_ON_THE_PAGE.sub("", SOURCE.read_text(encoding="utf-8"))
    cells = [cell for part in _EXAMPLE.split(page) for cell in _cells(part.strip())]
    for number, cell in enumerate(cells):
        cell["id"] = str(number)
    return nbformat.writes(new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})) + "\n"


def _cells(part: str) -> Iterator[NotebookNode]:
    if part.startswith("```console"):
        for command in re.findall(r"(?m)^\$ (kmetric .*)", part):
            yield new_code_cell(f"%run -m {command}")
    elif part.startswith("```pycon"):
        yield from _python_cells(part.removesuffix("```"))
    elif part:
        yield new_markdown_cell(_RELATIVE_LINK.sub("](../docs/", part))


def _python_cells(session: str) -> Iterator[NotebookNode]:
    """A cell shows only the value of its last line, so one ends wherever the page shows an output."""
    code = ""
    for example in doctest.DocTestParser().get_examples(session):
        code += example.source
        if example.want:
            yield new_code_cell(code.rstrip())
            code = ""
    if code:
        yield new_code_cell(code.rstrip())


if __name__ == "__main__":
    NOTEBOOK.write_text(notebook_text(), encoding="utf-8")
