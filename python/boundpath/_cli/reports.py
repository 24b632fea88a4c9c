"""Whole tables of results, saved as CSV or JSON so that each appears complete or not at all."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from .._base.system import file_identity
from .._errors import InputError
from .._formats.common.names import name_to_cell
from .._formats.common.output import csv_line
from .._formats.text.atomic import atomic_text
from .answer_file import Answers
from .query import given
from .query_file import show_exactly


def check_outputs(arguments: argparse.Namespace, outputs: list[str]) -> None:
    """Refuse before the search what could not be saved after it."""
    if outputs.count("-") + arguments.json > 1:
        raise InputError("only one result can go to standard output")
    files = [name for name in outputs if name != "-"]
    if len(set(map(file_identity, files))) < len(files):
        raise InputError("two results cannot go to one file")
    inputs = given(arguments, "file", "demands", "delay_file", "coordinates_file", "nodes_file")
    for name in files:
        if os.path.isdir(name) or not os.path.isdir(os.path.dirname(name) or "."):
            raise InputError("cannot write it: it is a folder, or its folder is missing", file=name)
        for other in inputs.values():
            with suppress(OSError):
                if os.path.isfile(name) and os.path.samefile(name, other):
                    raise InputError("it is an input, so it cannot be an output too", file=name)


def is_json(name: str | None) -> bool:
    return name is not None and name.lower().removesuffix(".gz").endswith(".json")


class Numbers(tuple[int, ...]):
    """Numbers that share a cell."""


def write_csv(name: str, rows: Iterable[Sequence[Any]]) -> None:
    def cell(value: Any) -> str:
        if isinstance(value, Numbers):
            return " ".join(map(str, value))
        if value is None or value != value:
            return ""
        return show_exactly(value) if isinstance(value, float) else name_to_cell(value)

    write_text(name, (csv_line(list(map(cell, row))) for row in rows))


def write_text(name: str, pieces: Iterable[str]) -> None:
    if name == "-":
        Answers().write("".join(pieces))
    else:
        with atomic_text(name) as stream:
            stream.writelines(pieces)
