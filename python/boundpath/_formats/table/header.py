"""Whether a row at the top of a table is its header, a description of its columns, or an edge."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..._data.numbers import is_missing, is_number
from ..._data.roles import candidates
from .split import Row

_TYPE = re.compile(
    r"[<(\[]?(u?int(eger)?|bigint|smallint|long|float|double|dbl|real|num(ber|eric)?|decimal"
    r"|str(ing)?|text|(var)?char(acter)?|chr|fct|factor|object|category|[iuf](?=(32|64)\W?\Z))"
    r"\d{0,2}(\(\d+\))?[>)\]]?",
    re.IGNORECASE,
)
_RULE = re.compile(":?-*:?")  # Nothing, or the line under the header of a Markdown table.


def describes_columns(cells: Sequence[str], ends: Sequence[int], header: Sequence[str]) -> bool:
    """Whether a row below the header gives units or types, and so names no nodes."""
    if len(cells) != len(header) or any(map(is_number, cells)):
        return False
    return all(_RULE.fullmatch(cells[at]) or _TYPE.fullmatch(cells[at]) for at in ends)


def is_an_edge(cells: Sequence[str], below: Sequence[Row], ends: Sequence[int]) -> bool | None:
    """Whether a first row of words is like the rows below it. None if nothing tells.

    A header has a word above numbers, or a name that we know. An edge shares a node with a later
    edge, or a value with a later cell of the same column.
    """
    rows = [row.cells for row in below if len(row.cells) == len(cells) and row.cells != cells]
    if not rows or candidates(cells, "cost") or candidates(cells, "delay"):
        return False
    columns = [{row[at] for row in rows} for at in range(len(cells))]
    for cell, column in zip(cells, columns, strict=True):
        if not is_missing(cell) and any(map(is_number, column)):
            return False
    nodes = set().union(*(columns[at] for at in ends))
    for at, cell in enumerate(cells):
        if cell and cell in (nodes if at in ends else columns[at]):
            return True
    return None
