"""Sphinx's settings for the site, which `scripts/docs` builds.

The source folder is the root of the repository, so the pages link to each other in the same way on
the site as in a checkout.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys

from sphinx.application import Sphinx

import boundpath

project = "boundpath"
release = boundpath.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "benchmarks/README.md", "examples/README.md"]
exclude_patterns = [".*", "target", "site"]

myst_enable_extensions = ["html_image"]
myst_heading_anchors = 3

default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "groupwise"
autodoc_default_options = {"members": True}
napoleon_use_ivar = True
napoleon_use_param = False

smartquotes = False  # Quoted values are meant to be copied.
html_theme = "furo"
html_title = "boundpath"
html_show_copyright = False
html_copy_source = False


def _contents(readme: str) -> str:
    """The sidebar, which has the pages of the README's table, in its order."""
    pages = re.findall(
        r"\]\(([\w/-]+)\.md\)", readme.partition("\n## Manual\n")[2].split("\n## ")[0]
    )
    return "\n```{toctree}\n:hidden:\n\n" + "\n".join(pages) + "\n```\n"


def _help(*command: str) -> str:
    arguments = [sys.executable, "-m", "boundpath", *command, "--help"]
    return subprocess.run(arguments, check=True, capture_output=True, encoding="utf-8").stdout


def _options() -> str:
    """What `--help` prints for each subcommand."""
    names = re.findall(r"^    (\w+)", _help().partition("\ncommands:\n")[2], re.MULTILINE)
    sections = (f"\n### boundpath {name}\n\n```text\n{_help(name)}```\n" for name in names)
    return "\n## Every option\n" + "".join(sections)


def _add_generated_parts(_app: Sphinx, page: str, text: list[str]) -> None:
    if page == root_doc:
        text[0] += _contents(text[0])
    elif page == "docs/command":
        text[0] += _options()


def _make_index(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    app.connect("source-read", _add_generated_parts)
    app.connect("build-finished", _make_index)
