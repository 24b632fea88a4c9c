"""The manual's examples run and print what it shows, and its links lead somewhere.

A `pycon` block is a doctest. In a `console` block, the commands that start with `boundpath`, `cat`
or `head` run, and what they print on both streams must match the lines below them. `...` stands
for any text. A page runs from top to bottom, in one namespace and in a folder with `examples/`.
"""

import doctest
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = (ROOT, ROOT / "docs", ROOT / "benchmarks", ROOT / "examples")
PAGES = [page for folder in FOLDERS for page in sorted(folder.glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:[^\n]*\\\n)*[^\n]*)\n((?:(?!\$ )[^\n]*\n)*)", re.MULTILINE)
LINK = re.compile(r"\]\(<?([^)\s>]+)|^\[[^\]]+\]: +(\S+)|<img [^>]*src=\"([^\"]+)", re.MULTILINE)

each_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix()
)


def run_page(text, name):
    """A report on each example that fails."""
    namespace, failures = {"__name__": "__main__"}, []
    for block in BLOCK.finditer(text):
        indent, language, body = block.groups()
        body = re.sub(f"^{indent}", "", body, flags=re.MULTILINE)
        line = text.count("\n", 0, block.start(3))
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, namespace, name, name, line)
            runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
            runner.run(test, out=failures.append, clear_globs=False)
            namespace = test.globs
        elif language == "console":
            for command, shown in COMMAND.findall(body):
                if command.split()[0] in ("boundpath", "cat", "head"):
                    failures += check_command(command.replace("\\\n", " "), shown, name, line)
    return failures


def check_command(command, shown, name, line):
    status, printed = run_command(command)
    matches = doctest.OutputChecker().check_output(shown, printed, FLAGS)
    # A wildcard must not hide a failure: the page has to show the message.
    if matches and (status == 0 or re.search("^boundpath", shown, re.MULTILINE)):
        return []
    return [f"{name}:{line}: $ {command}\nExpected:\n{shown}Got, with status {status}:\n{printed}"]


def run_command(command):
    words = shlex.shlex(command, posix=True, punctuation_chars=True)
    words.whitespace_split = True
    program, *arguments = words
    if program == "boundpath" and not {"|", ">", "<", "&&", ";"} & set(arguments):
        from boundpath._cli import main

        with redirect_stdout(io.StringIO()) as printed, redirect_stderr(printed):
            return main(arguments), printed.getvalue()
    script = f'boundpath() {{ {shlex.quote(sys.executable)} -m boundpath "$@"; }}; {command}'
    done = subprocess.run(
        ["sh", "-c", script],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    return done.returncode, done.stdout


def anchors(page):
    headings = re.findall(r"^#+ +(.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", text.strip().lower()).replace(" ", "-") for text in headings}


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    broken = []
    for link in map("".join, LINK.findall(prose)):
        address = urlsplit(link)
        if address.scheme:
            continue
        file = page.parent / unquote(address.path) if address.path else page
        if not file.exists() or (
            address.fragment and file.suffix == ".md" and address.fragment not in anchors(file)
        ):
            broken.append(link)
    return broken


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(os.environ, "MPLBACKEND", "Agg")
    return tmp_path


@each_page
def test_examples_print_what_the_page_shows(page, folder):
    failures = run_page(page.read_text("utf-8"), page.name)
    assert not failures, "\n".join(failures)


@each_page
def test_relative_links_resolve(page):
    assert broken_links(page) == []


@pytest.mark.parametrize(
    ("text", "failures"),
    [
        ("```pycon\n>>> x = 2\n```\n- item\n  ```pycon\n  >>> x\n  2\n  ```\n", 0),
        ("```pycon\n>>> 1 + 1\n3\n```\n", 1),
        ("```console\n$ head -n 1 \\\n  examples/queries.csv\nsource,...\n```\n", 0),
        ("```console\n$ head -n 1 examples/queries.csv\nsink,...\n```\n", 1),
        ("```console\n$ cat absent.csv\n...\n```\n", 1),
    ],
)
def test_the_runner_tells_right_from_wrong(text, failures, folder):
    assert len(run_page(text, "page.md")) == failures


def test_the_link_check_tells_right_from_wrong(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b` c?\n[1](#a-b-c) [2](page.md#d) ![3](absent.png) [4](https://x.test)")
    assert broken_links(page) == ["page.md#d", "absent.png"]
