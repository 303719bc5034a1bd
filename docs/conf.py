"""Sphinx's settings for the site that `make docs` builds from the README, these pages and the docstrings.

The pages are plain Markdown with relative links, so they also read well in a repository viewer. On the site, a link to
a file outside this folder gives a copy of that file.
"""

import re
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

_README = Path(__file__).parents[1] / "README.md"

project = "kmetric"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]

myst_heading_anchors = 3
smartquotes_action = "D"  # Quotation marks stay straight, since readers copy them into code.

default_role = "code"
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "kmetric"
html_show_copyright = False
html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]


def _make_the_readme_the_first_page(app: Sphinx, page: str, source: list[str]) -> None:
    """Put the README at the top of index.md, and mend the links from it and to it."""
    if page == "index":
        app.env.note_dependency(str(_README))
        readme = re.sub(r"\]\((?!https:|#)", "](../", _README.read_text(encoding="utf-8"))
        # Sphinx would take a link to a Markdown file for one to a page of the site.
        readme = readme.replace("](../CHANGELOG.md", "](path:../CHANGELOG.md")
        source[0] = readme.replace("](../docs/", "](") + "\n" + source[0]
    else:
        source[0] = source[0].replace("](../README.md", "](index.md")


def setup(app: Sphinx) -> None:
    app.connect("source-read", _make_the_readme_the_first_page)
    app.add_lexer("csv", TextLexer)
