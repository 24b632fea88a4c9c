"""The docstrings are the reference: each public name has one, with an example that runs."""

import dataclasses
import doctest
import inspect
import re
from functools import reduce
from pathlib import Path

import pytest

import boundpath as bp

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "api.md").read_text("utf-8")
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
EXPORTED = [
    *(name for name in bp.__all__ if name not in ("__version__", "distributed")),
    *(f"distributed.{name}" for name in bp.distributed.__all__),
]


def find(name):
    return reduce(getattr, name.split("."), bp)


def members(name):
    """The dotted names of what a class of ours defines in public, fields aside."""
    ours = [cls for cls in find(name).__mro__ if cls.__module__.startswith("boundpath")]
    found = {member for cls in ours for member in vars(cls)} - fields(find(name))
    return [f"{name}.{member}" for member in sorted(found) if not member.startswith("_")]


def fields(cls):
    if dataclasses.is_dataclass(cls):
        return {field.name for field in dataclasses.fields(cls) if not field.name.startswith("_")}
    return set(vars(cls("why"))) if issubclass(cls, Exception) else set()


CLASSES = [name for name in EXPORTED if inspect.isclass(find(name))]
MEMBERS = [member for name in CLASSES for member in members(name)]
CALLABLE = [name for name in EXPORTED + MEMBERS if callable(find(name))]


def run_examples(text, name):
    """How many ran, and a report on each that failed. They must import all that they use."""
    test, failures = doctest.DocTestParser().get_doctest(text, {}, name, name, 0), []
    result = doctest.DocTestRunner(verbose=False, optionflags=FLAGS).run(test, out=failures.append)
    return result.attempted, failures


@pytest.mark.parametrize("name", ["", *EXPORTED, *MEMBERS])
def test_a_public_name_is_described_and_its_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    text = (find(name) if name else bp).__doc__
    assert text
    attempted, failures = run_examples(text, name)
    assert not failures, "\n".join(failures)
    assert attempted > 1 or name not in CALLABLE


@pytest.mark.parametrize("name", CLASSES)
def test_help_shows_every_field(name):
    text = "".join(cls.__doc__ or "" for cls in find(name).__mro__)
    described = " ".join(re.findall(r"^ +([\w, ]+):", text, re.MULTILINE))
    assert fields(find(name)) - set(re.findall(r"\w+", described)) == set()


@pytest.mark.parametrize("name", CALLABLE)
def test_the_described_arguments_exist(name):
    section = re.search(r"^Args:\n((?:    .*\n?)+)", inspect.getdoc(find(name)), re.MULTILINE)
    described = " ".join(re.findall(r"^    (\w[\w, ]*):", section[1] if section else "", re.M))
    taken = inspect.signature(find(name)).parameters if section else ()
    assert set(re.findall(r"\w+", described)) - set(taken) == set()


def test_the_site_renders_every_exported_name():
    rendered = re.findall(r"^\.\. auto(?:function|class|exception):: ([\w.]+)", PAGE, re.MULTILINE)
    assert sorted(name.removeprefix("boundpath.") for name in rendered) == sorted(EXPORTED)


def test_the_runner_tells_right_from_wrong():
    attempted, failures = run_examples(">>> 1 + 1\n3\n>>> bp.__version__\n'0'\n>>> 1\n1", "text")
    assert (attempted, len(failures)) == (3, 2)
