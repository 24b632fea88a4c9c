"""`docs/api.md` names everything that is public, with the signatures that the code has."""

import dataclasses
import inspect
import re
from fractions import Fraction
from functools import reduce
from pathlib import Path
from types import FunctionType, MethodType

import pytest

import boundpath as bp

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "api.md").read_text("utf-8")
CLASSES = (bp.Network, bp.Path, bp.Batch)


def quoted(text):
    """The words of its code."""
    return set(re.findall(r"\w+", " ".join(re.findall(r"(?s)```.*?```|`[^`]+`", text))))


def section(heading):
    return PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def public(names):
    return {name for name in names if not name.startswith("_")}


def functions():
    """The dotted names of the public functions and methods that the package defines."""
    names = [*bp.__all__, *(f"distributed.{name}" for name in bp.distributed.__all__)]
    names += [
        f"{cls.__name__}.{name}"
        for cls in CLASSES
        for name in sorted(public(dir(cls)))
        if name not in ("index", "count")
    ]
    return [name for name in names if isinstance(find(name), FunctionType | MethodType)]


def find(name):
    return reduce(getattr, name.split("."), bp)


def shown_signatures():
    blocks = "".join(re.findall(r"^```text\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL))
    return dict(re.findall(r"^([\w.]+)\((.*?)\)$", blocks, re.MULTILINE | re.DOTALL))


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [(each.name, each.kind, each.default) for each in found if each.name != "self"]


def test_every_exported_name_is_there():
    assert set(bp.__all__) - quoted(PAGE) == set()


@pytest.mark.parametrize("cls", CLASSES)
def test_every_member_is_in_the_section_of_its_class(cls):
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    members = public([*dir(cls), *(field.name for field in fields)])
    assert members - quoted(section(cls.__name__)) == set()


@pytest.mark.parametrize("cls", [bp.NoPathError, bp.UnknownNodeError, bp.InputError, bp.LimitError])
def test_every_attribute_of_an_error_is_there(cls):
    assert public(vars(cls("why"))) - quoted(section("Errors")) == set()


def test_the_signatures_are_those_of_the_public_functions():
    assert sorted(shown_signatures()) == sorted(functions())


@pytest.mark.parametrize("name", functions())
def test_a_signature_has_every_parameter_and_default(name):
    shown = eval(f"lambda {' '.join(shown_signatures()[name].split())}: 0", {"Fraction": Fraction})
    assert parameters(shown) == parameters(find(name))
