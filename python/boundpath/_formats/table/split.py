"""Split lines of text into rows of cells."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..._base.messages import shown
from ..._errors import InputError
from ..text.sizes import MAX_LINE, check_columns

SPACES = " "
"""As a separator: any run of spaces and tabs."""
_OPENING = re.compile(r' *"')
_GAP = re.compile(r"[ \t]+|\Z")


class Row(NamedTuple):
    line: int
    """The line on which the row starts, from 1."""
    cells: list[str]
    last_line: int


def is_remark(cells: Sequence[str], width: int) -> bool:
    """Whether a row is a comment or a code fence. A node may be called "#1"."""
    first = cells[0]
    if not first.startswith(("#", "```")):
        return False
    if not any(cells[1:]):
        return True
    return first[:2] in ("#", "# ", "##") and (len(cells) != width or first == "#")


def split_rows(lines: Iterable[str], separator: str, first_line: int = 1) -> Iterator[Row]:
    """Split lines into stripped cells. A quoted cell may hold separators and line ends."""
    numbered = enumerate(lines, first_line)
    for number, line in numbered:
        if '"' in line:
            try:
                yield _split_quoted(number, line, numbered, separator)
            except InputError:
                if not line.startswith("# "):
                    raise
                yield Row(number, ["#"], number)
        elif separator == SPACES:
            yield Row(number, line.split() or [""], number)
        else:
            yield Row(number, list(map(str.strip, line.split(separator))), number)


def _split_quoted(first: int, line: str, more: Iterator[tuple[int, str]], separator: str) -> Row:
    cells: list[str] = []
    gap = _GAP if separator == SPACES else re.compile(re.escape(separator) + r"|\Z")
    number, at = first, 0
    if line.startswith("# "):  # A comment's stray quote must not swallow the rows below it.
        more = iter(())
    line = line.lstrip() if separator == SPACES else line
    while True:
        pieces, size = [], 0
        if opening := _OPENING.match(line, at):
            at = opening.end()
            while (quote := line.find('"', at)) < 0 or line.startswith('""', quote):
                if quote >= 0:
                    pieces.append(line[at : quote + 1])
                    at = quote + 2
                    continue
                pieces.append(line[at:] + "\n")
                size += len(line) - at + 1
                (number, line), at = next(more, (0, "")), 0
                if not number or size > MAX_LINE:
                    raise InputError(
                        "a quote opens here and is not closed; the file may be truncated",
                        line=first,
                    )
            pieces.append(line[at:quote])
            at = quote + 1
        end = gap.search(line, at)
        assert end is not None
        rest = line[at : end.start()]
        if opening and rest.strip():
            raise InputError(
                f"{shown(rest)} follows a closing quote; a quote inside quotes must be doubled",
                line=number,
            )
        cells.append(("".join(pieces) if opening else rest).strip())
        check_columns(len(cells), first)
        if not end[0]:
            return Row(first, cells, number)
        at = end.end()
