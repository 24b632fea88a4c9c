"""Results for standard output, and messages for standard error."""

from __future__ import annotations

import io
import json
import os
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TextIO

from .._base.json_values import json_ready

_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029]")
# Not inside a quoted name or a file's name, nor where a message gives both spellings itself.
_KEYWORD = re.compile(
    r"(?<![\w'\"/-])(max_delay|time_limit|memory_limit|delay_file|nodes_file|coordinates_file|max_weight"
    r"|delay_factor|max_utilization"
    r"|topology_seed)(?![\w='\"/]|\.\w)"
)


def prepare_streams() -> None:
    """Make printing safe where a stream is closed, or cannot encode a name."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def discard(stream: TextIO) -> None:
    """Drop what a broken stream still holds, or Python would try again at exit and complain."""
    try:
        stream.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(message: str) -> None:
    with suppress(OSError):
        sys.stdout.flush()
    try:
        print(f"boundpath: {printable(message)}", file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def printable(value: object) -> str:
    """With control characters escaped, so that a name in a file cannot drive the terminal."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], str(value))


def in_command_terms(message: object) -> str:
    """A message of the library, with its keyword arguments spelt as options."""
    return _KEYWORD.sub(lambda found: "--" + found[1].replace("_", "-"), str(message))


def counted(count: int, thing: str, things: str | None = None) -> str:
    return f"{count:,} {thing if count == 1 else things or thing + 's'}"


def print_table(rows: Iterable[Sequence[str]], right: range = range(0)) -> None:
    """Print aligned columns, of which those in `right` hold numbers."""
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (
            cell.rjust(width) if at in right else cell.ljust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(padded).rstrip())


def print_json(value: Mapping[str, Any]) -> None:
    print(json_text(value))


def json_text(value: Mapping[str, Any]) -> str:
    return json.dumps(json_ready(value), allow_nan=False)
